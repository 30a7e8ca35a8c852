#include "check/fit.h"

#include "check/checker.h"
#include "measure/mode.h"
#include "stimulus/source.h"
#include "videomode/solve.h"

struct psim_result *psim_simulate_timing(const struct psim_panel *panel,
					 const struct psim_timing *timing, gboolean enab_low,
					 GError **error)
{
	const struct psim_check_plan plan = { .stated = { panel, .input_mode = PSIM_INPUT_ANY },
					      .timing = timing,
					      .rows_only = TRUE };
	struct psim_source source;

	psim_source_init(&source, panel, timing);
	source.enab = enab_low ? PSIM_ENAB_HELD_LOW : source.enab;

	g_autoptr(psim_checker) checker = psim_checker_new(&plan);
	const struct psim_sink sink = psim_checker_sink(checker);

	if (!psim_source_run(&source, &sink, error))
		return NULL;
	psim_checker_decide(checker);
	return psim_checker_take_result(checker);
}

/* With no ENAB only the syncs matter. */
static gboolean syncs_alone(const struct psim_mode_axis *mode, struct psim_axis *axis)
{
	const double total = mode->total;
	const double sync = mode->sync;

	if (!(total >= 2 && total <= PSIM_TIMING_MAX_COUNT && sync >= 0 && sync < total))
		return FALSE;
	*axis = (struct psim_axis){ .active = (int32_t)total - (int32_t)sync,
				    .sync = (int32_t)sync };
	return mode->polarity != PSIM_POLARITY_UNSTATED;
}

/* A sync that was not probed is taken to be the panel's typical one. */
static void assume_sync(struct psim_mode_axis *mode, const struct psim_axis *typical,
			enum psim_polarity polarity)
{
	const double blanking = mode->total - mode->active;

	if (mode->polarity != PSIM_POLARITY_UNSTATED || isnan(blanking))
		return;
	mode->polarity = polarity;
	mode->sync = fmin(typical->sync, blanking);
	mode->back = fmin(typical->back, blanking - mode->sync);
	mode->front = blanking - mode->sync - mode->back;
}

/*
 * With no clock, the panel's typical line stands in for the one that was not counted. NULL if too
 * little is known, or the mode is far too large.
 */
static struct psim_result *simulate(const struct psim_panel *panel, const struct psim_mode *probed)
{
	const struct psim_timing typical = psim_timing_typical(panel, FALSE);
	const struct psim_axis *line = &typical.horizontal;
	struct psim_mode mode = *probed;
	struct psim_mode_axis *across = &mode.horizontal;
	struct psim_mode_axis *down = &mode.vertical;
	struct psim_timing timing;

	if (isnan(across->total))
		*across = psim_mode_axis_of(line, across->polarity);
	assume_sync(across, line, psim_panel_polarity(panel, PSIM_HSYNC));
	assume_sync(down, &typical.vertical, psim_panel_polarity(panel, PSIM_VSYNC));

	const gboolean whole = psim_mode_timing(&mode, &timing);

	if (across->total > 4 * panel->width || down->total > 4 * panel->height)
		return NULL;
	if (!whole && (panel->first_clock < 0 || !syncs_alone(across, &timing.horizontal) ||
		       !syncs_alone(down, &timing.vertical)))
		return NULL;
	if (timing.clock_hz == 0)
		timing.clock_hz =
			isnan(mode.line_s) ? typical.clock_hz : across->total / mode.line_s;

	return psim_simulate_timing(panel, &timing, !whole, NULL);
}

gboolean psim_panel_fits(const struct psim_panel *panel, const struct psim_mode *mode)
{
	if (fabs(mode->horizontal.active - panel->width) > 0 ||
	    fabs(mode->vertical.active - panel->height) > 0)
		return FALSE;

	g_autoptr(psim_result) result = simulate(panel, mode);

	return result && result->verdict == PSIM_PASS;
}

/* A configuration has no word for where in its line VSYNC starts, so these are worked out here. */
static uint64_t vsync_failures(const struct psim_panel *panel, const struct psim_mode *mode)
{
	const struct psim_mode_axis *across = &mode->horizontal;
	const gboolean from_end = panel->line_starts_after_pulse !=
				  (across->polarity != psim_panel_polarity(panel, PSIM_HSYNC));
	const gboolean as_needed =
		mode->vertical.polarity == psim_panel_polarity(panel, PSIM_VSYNC);
	const double clock =
		fmod(mode->vsync_delay_clocks - (from_end ? across->sync : 0) + across->total,
		     across->total);
	const double terms[PSIM_TERM_COUNT] = {
		[PSIM_TERM_TH] = across->total, [PSIM_TERM_THP] = across->sync
	};
	const struct {
		enum psim_row_id row;
		double value;
	} figures[] = {
		{ PSIM_ROW_VSYNC_PHASE, clock },
		{ PSIM_ROW_VSYNC_LEAD, fmod(across->total - clock, across->total) },
		{ PSIM_ROW_VSYNC_DELAY, 1e9 * clock / mode->clock_hz },
		{ PSIM_ROW_VSYNC_WIDTH, as_needed ? round(mode->vsync_lines) : NAN },
	};
	uint64_t rows = 0;

	for (size_t i = 0; i < G_N_ELEMENTS(figures); i++) {
		const struct psim_limit *limit = &panel->limits[figures[i].row];

		if (figures[i].value < psim_bound_value(&limit->min, terms) ||
		    figures[i].value > psim_bound_value(&limit->max, terms))
			rows |= PSIM_SET(figures[i].row);
	}
	return rows;
}

gboolean psim_mode_failures(const struct psim_panel *panel, const struct psim_mode *mode,
			    uint64_t *rows)
{
	struct psim_mode whole_lines = *mode;

	if (mode->vertical.sync < 1) {
		whole_lines.vertical.sync++;
		whole_lines.vertical.back--;
	}

	g_autoptr(psim_result) result = simulate(panel, &whole_lines);

	*rows = vsync_failures(panel, mode);
	if (result)
		*rows |= psim_result_rows_with(result, PSIM_FAIL) &
			 ~(PSIM_ROW_BIT(VSYNC_PHASE) | PSIM_ROW_BIT(VSYNC_LEAD));
	return result != NULL;
}

GPtrArray *psim_fitting_panels(const struct psim_mode *mode)
{
	g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func(g_free);
	GPtrArray *panels = psim_panel_catalog(problems);

	for (unsigned int i = panels->len; i-- > 0;)
		if (!psim_panel_fits(panels->pdata[i], mode))
			g_ptr_array_remove_index(panels, i);
	return panels;
}

/* How far the mode's size is from the panel's, as a share. */
static double distance(const struct psim_panel *panel, const struct psim_mode *mode)
{
	const struct psim_timing typical = psim_timing_typical(panel, FALSE);
	const double ratios[] = {
		mode->horizontal.active / panel->width,
		mode->vertical.active / panel->height,
		mode->horizontal.total / psim_axis_total(&typical.horizontal),
		mode->vertical.total / psim_axis_total(&typical.vertical),
		mode->line_s * typical.clock_hz / psim_axis_total(&typical.horizontal),
	};
	double sum = 0;

	for (size_t i = 0; i < G_N_ELEMENTS(ratios); i++)
		sum += ratios[i] > 0 ? fabs(log(ratios[i])) : 0.1;
	return sum;
}

const struct psim_stretch *psim_likeliest_stretch(const struct psim_panel *panel,
						  const struct psim_bus_activity *activity)
{
	const struct psim_stretch *best = psim_stretch_at(activity, 0);
	double least = INFINITY;

	for (unsigned int i = 0; i < activity->stretches->len && activity->stretches->len > 1;
	     i++) {
		const struct psim_stretch *stretch = psim_stretch_at(activity, i);
		/* Of those that fit, the longest. */
		const double score = psim_panel_fits(panel, &stretch->mode)
					     ? (double)(stretch->from_tick - stretch->to_tick)
					     : distance(panel, &stretch->mode);

		if (score < least) {
			least = score;
			best = stretch;
		}
	}
	return best;
}
