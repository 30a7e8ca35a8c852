#include "videomode/solve.h"

/* How far above the wish a count is sought where the panel sets it no limit. */
#define REACH 256
/* Limits that contradict one another must not make the search endless. */
#define MOST_TRIALS 30000000
/* Changing one more value costs as much as moving one by this many clocks or lines. */
#define COST_OF_A_CHANGE 8
#define USUAL_REFRESH_HZ 60
/* A format's rounding, or a divider's, must not take a clock that was moved back over its limit. */
#define CLOCK_MARGIN 1e-3

struct range {
	int32_t min;
	int32_t max;
};

/* One axis. */
struct search {
	const struct psim_panel *panel;
	gboolean horizontal;
	gboolean enab_low;
	struct psim_axis wish;
	double wish_hz;
	struct range sync;
	struct range back;
	struct range front;
	struct range total;
	struct psim_axis best;
	double best_hz;
	double best_cost;
	int64_t trials;
};

static double limit_of(const struct psim_bound *bound, double otherwise)
{
	const double value = psim_bound_value(bound, NULL);

	return isnan(value) ? otherwise : value;
}

static struct range range_of(const struct psim_panel *panel, enum psim_row_id row, int32_t least,
			     int32_t wish)
{
	const struct psim_limit *limit = &panel->limits[row];
	const double min =
		fmin(fmax(ceil(limit_of(&limit->min, least)), least), PSIM_TIMING_MAX_COUNT);
	const double max =
		fmax(fmin(floor(limit_of(&limit->max, INFINITY)), PSIM_TIMING_MAX_COUNT), -1);
	const double near = fmin(fmax(wish, min), max);

	return (struct range){ (int32_t)min, (int32_t)fmin(max, near + REACH) };
}

static gboolean allows(const struct psim_panel *panel, enum psim_row_id row, int32_t value,
		       const double *terms)
{
	const struct psim_limit *limit = &panel->limits[row];

	return !(value < psim_bound_value(&limit->min, terms)) &&
	       !(value > psim_bound_value(&limit->max, terms));
}

int32_t psim_timing_first_clock(const struct psim_panel *panel, const struct psim_axis *across)
{
	return across->back + (panel->line_starts_after_pulse ? 0 : across->sync);
}

int32_t psim_timing_first_line(const struct psim_panel *panel, const struct psim_axis *down)
{
	/* VSYNC starts with HSYNC's pulse, which may be the end of the line before. */
	return down->sync + down->back +
	       (panel->line_starts_after_pulse && !panel->frame_starts_on_next_line);
}

static gboolean start_fits(const struct search *search, const struct psim_axis *axis,
			   const double *terms)
{
	const struct psim_panel *panel = search->panel;

	if (!search->horizontal) {
		const int32_t first = psim_timing_first_line(panel, axis);

		if (search->enab_low || panel->rows_are_fixed)
			return first == panel->first_line;
		return allows(panel, PSIM_ROW_DISPLAY_FIRST_LINE, first, NULL);
	}

	const int32_t first = psim_timing_first_clock(panel, axis);

	if (!allows(panel, PSIM_ROW_VSYNC_LEAD, panel->line_starts_after_pulse ? axis->sync : 0,
		    terms))
		return FALSE;
	if (search->enab_low)
		return first == panel->first_clock;
	return allows(panel, PSIM_ROW_ENAB_START, first, terms) &&
	       allows(panel, PSIM_ROW_ENAB_WIDTH, axis->active, terms);
}

/* The legal clock nearest the wish, for a line of @total clocks; NAN if there is none. */
static double clock_for(const struct search *search, int32_t total)
{
	const struct psim_limit *frequency = &search->panel->limits[PSIM_ROW_CLOCK_FREQUENCY];
	const struct psim_limit *line = &search->panel->limits[PSIM_ROW_HSYNC_PERIOD_TIME];
	const double low_hz =
		1e6 * fmax(limit_of(&frequency->min, 0), total / limit_of(&line->max, INFINITY));
	const double high_hz = 1e6 * fmin(limit_of(&frequency->max, INFINITY),
					  total / fmax(limit_of(&line->min, 0), 0));
	const double margin_hz = fmin(CLOCK_MARGIN * fmin(fmax(search->wish_hz, low_hz), high_hz),
				      (high_hz - low_hz) / 2);

	if (low_hz > high_hz * (1 + 1e-14))
		return NAN;
	if (search->wish_hz >= low_hz * (1 - 1e-14) && search->wish_hz <= high_hz * (1 + 1e-14))
		return search->wish_hz;

	const double hz = search->wish_hz < low_hz ? low_hz + margin_hz : high_hz - margin_hz;

	return margin_hz > 1e3 ? round(hz / 1e3) * 1e3 : hz;
}

static double cost_of(double change)
{
	return change == 0 ? 0 : COST_OF_A_CHANGE + fabs(change);
}

static void try_fronts(struct search *search, struct psim_axis axis, double cost)
{
	const int32_t rest = axis.sync + axis.back + axis.active;
	const int32_t last = MIN(search->front.max, search->total.max - rest);

	for (axis.front = MAX(search->front.min, search->total.min - rest); axis.front <= last;
	     axis.front++) {
		const int32_t total = rest + axis.front;
		const double terms[PSIM_TERM_COUNT] = {
			[PSIM_TERM_TH] = total, [PSIM_TERM_THP] = axis.sync
		};
		double all = cost + cost_of(axis.front - search->wish.front);

		search->trials++;
		if (all >= search->best_cost || !start_fits(search, &axis, terms))
			continue;

		const double hz = search->horizontal ? clock_for(search, total) : search->wish_hz;

		/* A change of the clock weighs as a change of the line by the same share. */
		all += cost_of((hz / search->wish_hz - 1) * psim_axis_total(&search->wish));
		if (all < search->best_cost) {
			search->best = axis;
			search->best_hz = hz;
			search->best_cost = all;
		}
	}
}

/* The values of @range, nearest to @wish first, so that good answers soon cut the search short. */
static gboolean nth_nearest(struct range range, int32_t wish, int32_t step, int32_t *value)
{
	const int32_t middle = CLAMP(wish, range.min, range.max);
	const int32_t both = MIN(middle - range.min, range.max - middle);

	if (step <= 2 * both)
		*value = middle + (step % 2 ? -(step + 1) / 2 : step / 2);
	else
		*value =
			middle - range.min > both ? middle - (step - both) : middle + (step - both);
	return step <= range.max - range.min;
}

static void search_axis(struct search *search)
{
	struct psim_axis axis = search->wish;

	search->best_cost = INFINITY;
	for (int32_t i = 0; nth_nearest(search->sync, search->wish.sync, i, &axis.sync); i++) {
		for (int32_t j = 0; nth_nearest(search->back, search->wish.back, j, &axis.back);
		     j++) {
			/* Of two equal changes, that to a porch is the one users expect. */
			const double cost = 1.001 * cost_of(axis.sync - search->wish.sync) +
					    cost_of(axis.back - search->wish.back);

			if (cost >= search->best_cost || search->trials++ > MOST_TRIALS)
				break;
			if (start_fits(search, &axis, NULL))
				try_fronts(search, axis, cost);
		}
	}
}

static struct search search_for(const struct psim_panel *panel, gboolean horizontal,
				gboolean enab_low, const struct psim_timing *timing)
{
	const struct psim_limit *period = &panel->limits[PSIM_ROW_VSYNC_PERIOD];
	const enum psim_row_id width = horizontal ? PSIM_ROW_HSYNC_WIDTH : PSIM_ROW_VSYNC_WIDTH;
	struct search search = { panel, horizontal, enab_low,
				 horizontal ? timing->horizontal : timing->vertical,
				 .wish_hz = timing->clock_hz };
	const int32_t start = (int32_t)psim_panel_typical(
		panel, horizontal ? PSIM_ROW_ENAB_START : PSIM_ROW_DISPLAY_FIRST_LINE, 0);

	search.wish.active = horizontal ? panel->width : panel->height;
	search.sync = range_of(panel, width, (panel->pins & PSIM_HSYNC) != 0, search.wish.sync);
	search.back = range_of(
		panel, horizontal ? PSIM_ROW_HSYNC_BACK_PORCH : PSIM_ROW_VSYNC_BACK_PORCH, 0,
		MAX(search.wish.back, MAX(start, MAX(panel->first_clock, panel->first_line))));
	search.total = range_of(panel, horizontal ? PSIM_ROW_HSYNC_PERIOD : PSIM_ROW_VSYNC_PERIOD,
				search.wish.active + 1, psim_axis_total(&search.wish));
	search.front = range_of(
		panel, horizontal ? PSIM_ROW_HSYNC_FRONT_PORCH : PSIM_ROW_VSYNC_FRONT_PORCH, 0,
		MAX(search.wish.front, search.total.max - search.wish.active));
	search.sync.max = MIN(search.sync.max, search.total.max - search.wish.active);
	search.back.max = MIN(search.back.max, search.total.max - search.wish.active);
	if (enab_low && !horizontal) {
		search.total.min = (int32_t)fmax(
			search.wish.active + 1,
			fmin(limit_of(&period->min_enab_low, 0), PSIM_TIMING_MAX_COUNT));
		search.total.max = (int32_t)fmax(
			fmin(search.total.max, limit_of(&period->max_enab_low, INFINITY)), -1);
	}
	return search;
}

static int32_t typical(const struct psim_panel *panel, enum psim_row_id row, double otherwise)
{
	return (int32_t)fmin(fmax(round(psim_panel_typical(panel, row, otherwise)), 0),
			     PSIM_TIMING_MAX_COUNT);
}

static struct psim_axis typical_axis(const struct psim_panel *panel, gboolean horizontal)
{
	const enum psim_row_id width = horizontal ? PSIM_ROW_HSYNC_WIDTH : PSIM_ROW_VSYNC_WIDTH;
	const enum psim_row_id start =
		horizontal ? PSIM_ROW_ENAB_START : PSIM_ROW_DISPLAY_FIRST_LINE;
	const int32_t active = horizontal ? panel->width : panel->height;
	const int32_t total =
		typical(panel, horizontal ? PSIM_ROW_HSYNC_PERIOD : PSIM_ROW_VSYNC_PERIOD,
			active * (horizontal ? 1.25 : 1.1) + 4);
	const int32_t sync = typical(panel, width, horizontal ? MAX(total - active, 8) / 8 : 2);
	const int32_t lead = horizontal && panel->line_starts_after_pulse ? 0 : sync;
	const int32_t usual_back =
		typical(panel, horizontal ? PSIM_ROW_HSYNC_BACK_PORCH : PSIM_ROW_VSYNC_BACK_PORCH,
			0.75 * (total - active - sync));
	const int32_t back = MAX(typical(panel, start, lead + usual_back) - lead, 0);

	return (struct psim_axis){
		active,
		typical(panel, horizontal ? PSIM_ROW_HSYNC_FRONT_PORCH : PSIM_ROW_VSYNC_FRONT_PORCH,
			total - active - sync - back),
		sync, back
	};
}

struct psim_timing psim_timing_typical(const struct psim_panel *panel, gboolean enab_low)
{
	struct psim_timing timing = { .horizontal = typical_axis(panel, TRUE),
				      .vertical = typical_axis(panel, FALSE) };
	const double usual_mhz =
		round(USUAL_REFRESH_HZ * 1e-4 * psim_axis_total(&timing.horizontal) *
		      psim_axis_total(&timing.vertical)) /
		100;

	/* A fixed start that counts from the pulse's end takes its room from the pulse. */
	if (enab_low && panel->line_starts_after_pulse) {
		timing.horizontal.sync = MAX(
			timing.horizontal.sync + timing.horizontal.back - panel->first_clock, 1);
		timing.horizontal.back = MAX(panel->first_clock, 0);
	}
	timing.clock_hz = fmax(
		round(1e6 * psim_panel_typical(panel, PSIM_ROW_CLOCK_FREQUENCY, usual_mhz)), 1e3);
	return timing;
}

gboolean psim_timing_solve(const struct psim_panel *panel, gboolean enab_low,
			   struct psim_timing *timing, GError **error)
{
	enum psim_polarity *polarities[] = { &timing->hsync, &timing->vsync, &timing->enab };

	if (enab_low && panel->first_clock < 0)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_TIMING,
				      "%s has no fixed start, so it needs ENAB pulses",
				      panel->name);
	if (timing->clock_hz == 0)
		timing->clock_hz = psim_timing_typical(panel, enab_low).clock_hz;

	struct search across = search_for(panel, TRUE, enab_low, timing);
	struct search down = search_for(panel, FALSE, enab_low, timing);

	search_axis(&across);
	search_axis(&down);
	if (isinf(across.best_cost + down.best_cost))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_TIMING,
			"no %s timing meets all the limits of %s; check them against one another with \"panelsim panels\"",
			isinf(across.best_cost) ? "horizontal" : "vertical", panel->name);
	timing->horizontal = across.best;
	timing->vertical = down.best;
	timing->clock_hz = across.best_hz;
	if (!panel->edge_is_open || timing->drive == PSIM_DRIVE_UNSTATED)
		timing->drive = psim_drive_edge_for(panel->latch_edge);
	for (size_t i = 0; i < G_N_ELEMENTS(polarities); i++)
		if (panel->pins & PSIM_HSYNC << i)
			*polarities[i] = psim_panel_polarity(panel, PSIM_HSYNC << i);
	return TRUE;
}
