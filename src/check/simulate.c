#include "check/config.h"

#include "base/text.h"
#include "check/findings/comparison.h"
#include "check/run.h"
#include "check/survey.h"
#include "stimulus/pattern.h"
#include "stimulus/solve.h"

static void add_stated(struct psim_ledger *ledger, enum psim_row_id row, uint32_t pin,
		       gboolean wrong)
{
	struct psim_sample sample = psim_sample_exact(ledger, row, wrong);

	psim_ledger_add(ledger, row, &sample, pin);
}

uint64_t psim_config_judge(struct psim_ledger *ledger, const struct psim_timing *timing)
{
	const enum psim_polarity stated[] = { timing->hsync, timing->vsync, timing->enab };
	const struct psim_result *result = ledger->result;
	uint64_t open = PSIM_ROW_BIT(CLOCK_DUTY) | PSIM_ROW_BIT(VSYNC_DELAY);

	for (enum psim_row_id row = PSIM_ROW_DATA_SETUP; row <= PSIM_ROW_ENAB_HOLD; row++)
		open |= PSIM_SET(row);
	if (timing->drive != PSIM_DRIVE_UNSTATED)
		add_stated(ledger, PSIM_ROW_CONFIG_CLOCK_EDGE, PSIM_CK,
			   timing->drive != psim_drive_edge_for(result->latch_edge));
	for (size_t i = 0; i < G_N_ELEMENTS(stated); i++) {
		const uint32_t pin = PSIM_HSYNC << i;

		if (stated[i] != PSIM_POLARITY_UNSTATED &&
		    (ledger->panel->pins & pin & ~ledger->bus->tied))
			add_stated(ledger, PSIM_ROW_CONFIG_POLARITY, pin,
				   stated[i] != psim_panel_polarity(ledger->panel, pin));
	}
	for (enum psim_row_id row = PSIM_ROW_CONFIG_CLOCK_EDGE; row <= PSIM_ROW_CONFIG_POLARITY;
	     row++)
		open |= result->rows[row].count ? 0 : PSIM_SET(row);
	return open;
}

gboolean psim_config_ties(const struct psim_panel *panel, const struct psim_options *options,
			  gboolean *enab_low, uint32_t *levels, GError **error)
{
	const struct psim_capture_request request = psim_options_request(options, NULL, panel);
	const uint32_t scan = PSIM_RL | PSIM_UD;
	struct psim_bus bus = { 0 };
	uint32_t high = 0;

	if (!psim_capture_tie(&request, &bus, &high, error))
		return FALSE;
	if ((bus.tied & ~(uint64_t)(scan | PSIM_ENAB)) ||
	    (bus.tied & PSIM_ENAB & (high ^ panel->active_low)))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"--tie: with no capture, tie only R/L, U/D, or ENAB to its idle level");
	*enab_low = (bus.tied & PSIM_ENAB) || !(panel->pins & PSIM_ENAB) ||
		    options->source.enab == PSIM_ENAB_HELD_LOW;
	*levels = scan & (high | (panel->active_low & ~(uint32_t)bus.tied));
	return TRUE;
}

struct psim_config *psim_config_of_options(const struct psim_options *options, gboolean needs_clock,
					   GError **error)
{
	const char *path = options->check.timing_path;
	PSIM_AUTO(psim_config) config = psim_config_load(path, error);

	if (!config)
		return NULL;
	if (!isnan(options->capture.clock_hz))
		config->timing.clock_hz = options->capture.clock_hz;
	if (needs_clock && config->timing.clock_hz == 0) {
		psim_error_set(
			error, PSIM_ERROR_TIMING,
			"%s: it does not state the pixel clock; give it with --clock, such as --clock 25.175MHz",
			path);
		return NULL;
	}
	return g_steal_pointer(&config);
}

static struct psim_run *simulate(const struct psim_source *source,
				 const struct psim_options *options,
				 const struct psim_run_plan *plan, GError **error)
{
	PSIM_AUTO(psim_run) run = psim_run_new(source->panel, options, plan, error);

	if (!run)
		return NULL;

	const struct psim_sink sink = psim_run_sink(run);

	return psim_source_run(source, &sink, error) ? g_steal_pointer(&run) : NULL;
}

struct psim_result *psim_config_rows(const struct psim_panel *panel,
				     const struct psim_timing *timing, gboolean enab_low,
				     GError **error)
{
	const struct psim_run_plan plan = { .timing = timing, .rows_only = TRUE };
	struct psim_source source;

	psim_source_init(&source, panel, timing);
	source.enab = enab_low ? PSIM_ENAB_HELD_LOW : source.enab;

	PSIM_AUTO(psim_run) run = simulate(&source, psim_options_or_defaults(NULL), &plan, error);

	return run ? psim_run_finish(run) : NULL;
}

void psim_config_note_size(struct psim_result *result)
{
	const struct psim_panel *panel = result->panel;
	const int32_t width = result->config->timing.horizontal.active;
	const int32_t height = result->config->timing.vertical.active;

	if (width != panel->width || height != panel->height)
		psim_text_add(result->notes,
			      "The picture is %dx%d, but the panel has %dx%d pixels.", width,
			      height, panel->width, panel->height);
}

/* How far from its place the picture lies, where the syncs place it rather than ENAB. */
static struct psim_distortion shift_of(const struct psim_panel *panel,
				       const struct psim_timing *timing, gboolean enab_low)
{
	struct psim_distortion shift = { .kind = PSIM_SHIFTED };

	if (enab_low && panel->first_clock >= 0)
		shift.x = psim_timing_first_clock(panel, &timing->horizontal) - panel->first_clock;
	if ((enab_low || panel->rows_are_fixed) && panel->first_line >= 0)
		shift.y = psim_timing_first_line(panel, &timing->vertical) - panel->first_line;
	return shift;
}

static void add_notes(struct psim_result *result, gboolean enab_low)
{
	const struct psim_panel *panel = result->panel;
	const struct psim_timing *timing = &result->config->timing;
	const struct psim_distortion shift = shift_of(panel, timing, enab_low);

	if (psim_panel_has_row(panel, PSIM_ROW_VSYNC_DELAY) && !enab_low)
		psim_text_add(
			result->notes,
			"Most controllers change both syncs on one clock edge. Coincident sync edges would fail vsync.delay: check it in a capture.");
	if (timing->drive == PSIM_DRIVE_UNSTATED || timing->enab == PSIM_POLARITY_UNSTATED ||
	    timing->hsync == PSIM_POLARITY_UNSTATED || timing->vsync == PSIM_POLARITY_UNSTATED)
		psim_text_add(
			result->assumptions,
			"A polarity or clock edge that the configuration does not state suits the panel.");
	psim_config_note_size(result);
	if (shift.x || shift.y) {
		g_autofree char *text = psim_shift_text(shift);

		psim_text_add(result->notes,
			      "The panel's fixed start shows the picture %s of its place.", text);
	}
	if (result->verdict == PSIM_FAIL)
		psim_text_add(
			result->notes,
			"\"panelsim timing\" with the same --panel and --timing, and --as %s, prints the smallest change that passes.",
			psim_config_format_names[result->config->format]);
}

struct psim_result *psim_timing_check(const struct psim_panel *panel,
				      const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(panel, NULL);

	options = psim_options_or_defaults(options);
	if (!options->check.timing_path || options->check.expect_path) {
		psim_error_set(error, PSIM_ERROR_USAGE,
			       options->check.timing_path
				       ? "--expect needs a capture"
				       : "give a capture, or a configuration with --timing");
		return NULL;
	}

	PSIM_AUTO(psim_config) config = psim_config_of_options(options, TRUE, error);
	struct psim_source source;
	gboolean enab_low;

	if (!config)
		return NULL;
	psim_source_init(&source, panel, &config->timing);
	if (!psim_config_ties(panel, options, &enab_low, &source.steady_levels, error))
		return NULL;

	const struct psim_timing timing = config->timing;
	const struct psim_run_plan plan = { .gallery = { .views = PSIM_BIT(PSIM_VIEW_DATA),
							 .frame = PSIM_BEST_FRAME },
					    .timing = &timing };
	PSIM_AUTO(psim_image) image = psim_source_picture(&source, PSIM_PATTERN_BRING_UP);

	source.image = image;
	source.enab = enab_low ? PSIM_ENAB_HELD_LOW : source.enab;
	if (timing.drive == PSIM_DRIVE_UNSTATED && options->check.latch_edge >= 0)
		source.timing.drive =
			psim_drive_edge_for((enum psim_clock_edge)options->check.latch_edge);

	PSIM_AUTO(psim_run) run = simulate(&source, options, &plan, error);

	if (!run)
		return NULL;
	psim_result_take_config(psim_run_result(run), g_steal_pointer(&config),
				options->check.timing_path);

	struct psim_result *result = psim_run_finish(run);

	add_notes(result, enab_low);
	return result;
}

/* With no ENAB only the syncs matter. */
static gboolean syncs_alone(const struct psim_axis_survey *survey, struct psim_axis *axis)
{
	const double total = survey->total;
	const double sync = survey->sync;

	if (!(total >= 2 && total <= PSIM_TIMING_MAX_COUNT && sync >= 0 && sync < total))
		return FALSE;
	*axis = (struct psim_axis){ .active = (int32_t)total - (int32_t)sync,
				    .sync = (int32_t)sync };
	return survey->polarity != PSIM_POLARITY_UNSTATED;
}

/* A sync that was not probed is taken to be the panel's typical one. */
static void assume_sync(struct psim_axis_survey *survey, const struct psim_axis *typical,
			enum psim_polarity polarity)
{
	const double blanking = survey->total - survey->active;

	if (survey->polarity != PSIM_POLARITY_UNSTATED || isnan(blanking))
		return;
	survey->polarity = polarity;
	survey->sync = fmin(typical->sync, blanking);
	survey->back = fmin(typical->back, blanking - survey->sync);
	survey->front = blanking - survey->sync - survey->back;
}

/* With no clock, the panel's typical line stands in for the one that was not counted. */
static gboolean fits(const struct psim_panel *panel, const struct psim_survey *probed)
{
	const struct psim_timing typical = psim_timing_typical(panel, FALSE);
	const struct psim_axis *line = &typical.horizontal;
	struct psim_survey survey = *probed;
	struct psim_axis_survey *across = &survey.horizontal;
	struct psim_axis_survey *down = &survey.vertical;
	struct psim_timing timing;

	if (isnan(across->total))
		*across = (struct psim_axis_survey){
			psim_axis_total(line), line->active, line->front, line->sync, line->back,
			across->polarity
		};
	assume_sync(across, line, psim_panel_polarity(panel, PSIM_HSYNC));
	assume_sync(down, &typical.vertical, psim_panel_polarity(panel, PSIM_VSYNC));

	const gboolean whole = psim_survey_timing(&survey, &timing);

	if (fabs(across->active - panel->width) > 0 || fabs(down->active - panel->height) > 0 ||
	    across->total > 4 * panel->width || down->total > 4 * panel->height)
		return FALSE;
	if (!whole && (panel->first_clock < 0 || !syncs_alone(across, &timing.horizontal) ||
		       !syncs_alone(down, &timing.vertical)))
		return FALSE;
	if (timing.clock_hz == 0)
		timing.clock_hz =
			isnan(survey.line_s) ? typical.clock_hz : across->total / survey.line_s;

	PSIM_AUTO(psim_result) result = psim_config_rows(panel, &timing, !whole, NULL);

	return result && result->verdict == PSIM_PASS;
}

GPtrArray *psim_config_fitting_panels(const struct psim_survey *survey)
{
	g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func(g_free);
	GPtrArray *panels = psim_panel_catalog(problems);

	for (unsigned int i = panels->len; i-- > 0;)
		if (!fits(panels->pdata[i], survey))
			g_ptr_array_remove_index(panels, i);
	return panels;
}
