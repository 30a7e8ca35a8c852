#include "api/run.h"

#include "api/config.h"
#include "api/watch.h"
#include "base/text.h"
#include "diagnose/causes.h"
#include "diagnose/diagnosis.h"
#include "model/backlight.h"

const struct psim_check_plan psim_usual_plan = { .frames = { .views = PSIM_BIT(PSIM_VIEW_DATA),
							     .frame = PSIM_BEST_FRAME } };

struct psim_run {
	const struct psim_options *options;
	struct psim_image *expected;
	struct psim_diagnosis *diagnosis; /* NULL if only the rows are wanted. */
	struct psim_checker *checker;
	struct psim_waivers waivers;
	struct psim_watch watch;
};

void psim_run_free(struct psim_run *run)
{
	g_clear_pointer(&run->checker, psim_checker_free);
	g_clear_pointer(&run->diagnosis, psim_diagnosis_free);
	psim_image_free(run->expected);
	g_free(run);
}

struct psim_run *psim_run_new(const struct psim_panel *panel, const struct psim_options *options,
			      const struct psim_check_plan *plan, GError **error)
{
	g_autoptr(psim_run) run = g_new0(struct psim_run, 1);
	struct psim_check_plan whole = *plan;

	run->options = options;
	if (!psim_options_waivers(options, &run->waivers, error) ||
	    (panel &&
	     !psim_panel_takes_mode(panel, (enum psim_input_mode)options->input_mode, error)))
		return NULL;
	if (options->expect_path &&
	    !(run->expected = psim_picture_match_load(options->expect_path, panel, error)))
		return NULL;
	whole.waived = run->waivers.rows;
	whole.stated.panel = panel;
	whole.stated.expected = run->expected;
	whole.tolerance = (uint8_t)MAX(options->picture_tolerance, 0);
	whole.stated.edge_given = options->latch_edge >= 0;
	whole.stated.latch_edge = (enum psim_clock_edge)MAX(options->latch_edge, 0);
	whole.stated.input_mode = (enum psim_input_mode)options->input_mode;
	whole.trust_average = options->trust_average;
	whole.all_pins = options->all_pins;
	whole.traces = options->details && panel;
	if (options->details && !plan->rows_only && !plan->is_part)
		whole.frames.views =
			panel ? PSIM_BIT(PSIM_VIEW_COUNT) - 1 : PSIM_BIT(PSIM_VIEW_RASTER);
	whole.stated.draws_raster = (whole.frames.views & PSIM_BIT(PSIM_VIEW_RASTER)) != 0;
	if (!plan->rows_only) {
		run->diagnosis = psim_diagnosis_new();
		whole.observers[1] = psim_diagnosis_observer(run->diagnosis);
	}
	whole.observers[2] = psim_watch_init(&run->watch, options, whole.waived);
	run->checker = psim_checker_new(&whole);
	return g_steal_pointer(&run);
}

struct psim_sink psim_run_sink(struct psim_run *run)
{
	return psim_checker_sink(run->checker);
}

struct psim_result *psim_run_result(const struct psim_run *run)
{
	return psim_checker_result(run->checker);
}

struct psim_result *psim_run_finish(struct psim_run *run)
{
	const struct psim_options *options = run->options;
	const struct psim_evidence evidence = psim_checker_decide(run->checker);
	struct psim_result *result = psim_checker_take_result(run->checker);

	if (run->diagnosis) {
		result->check->difference = psim_picture_match_difference(evidence.match);
		psim_diagnosis_conclude(run->diagnosis, &evidence);
	}
	if (result->panel->limitless && result->config)
		psim_config_match_judge(result, run->waivers.rows);
	psim_findings_weigh(result, run->waivers.findings);
	if (run->diagnosis)
		psim_find_skew_sensitive(result);
	if (result->panel->backlight.kind != PSIM_BACKLIGHT_NONE)
		result->curve = psim_backlight_curve(result->panel);
	result->check->detailed = options->details;
	psim_result_entitle(result, options->title, options->note, options->command);
	if (options->expect_path)
		psim_text_add(result->inputs, "%s", options->expect_path);
	return result;
}

struct psim_result *psim_run_capture(const char *path, const struct psim_panel *panel,
				     const struct psim_options *options,
				     const struct psim_check_plan *plan, GError **error)
{
	const char *timing_path = options->timing_path;
	g_autoptr(psim_config) config =
		timing_path ? psim_config_load(timing_path, options->select, error) : NULL;
	struct psim_check_plan whole = *plan;

	whole.stated.configured = config ? &config->timing : NULL;

	g_autoptr(psim_run) run =
		config || !timing_path ? psim_run_new(panel, options, &whole, error) : NULL;

	if (!run)
		return NULL;

	const struct psim_sink sink = psim_run_sink(run);
	struct psim_capture_request request = psim_options_request(options, path, panel);

	request.checksum = (options->details && panel) || plan->is_part;
	request.spares_as_data = options->details && !panel && !plan->rows_only;
	request.has_caught = plan->observers[0].has_caught;
	request.watch = plan->observers[0].data;

	struct psim_capture_summary *capture = psim_capture_stream(&request, &sink, error);

	if (!capture)
		return NULL;
	psim_result_take_capture(psim_run_result(run), capture);
	if (config)
		psim_config_summarise(config, timing_path, psim_run_result(run));
	return psim_run_finish(run);
}
