#include "check/run.h"

#include "base/text.h"
#include "check/assumptions.h"
#include "check/config.h"
#include "check/findings/findings.h"
#include "check/findings/picture.h"
#include "check/survey.h"
#include "check/timing/average.h"
#include "check/timing/blur.h"
#include "check/timing/counts.h"
#include "check/timing/defined.h"
#include "check/trace.h"
#include "check/verdict.h"

/* Findings rest on medians, for which two frames of the largest panels are enough. */
#define SURVEYED_FRAMES 2
#define SURVEYED_CHANGES 8192

/* All that starts afresh with the stream. */
struct pass {
	struct psim_result *result;
	struct psim_ledger ledger;
	struct psim_latch *latch;
	struct psim_lines *lines;
	struct psim_scan *scan;
	struct psim_clock_check clock;
	struct psim_setup_hold setup_hold;
	struct psim_counts counts;
	struct psim_blur blur;
	struct psim_defined defined;
	struct psim_surveyor *surveyor;
	struct psim_gallery *gallery;
	struct psim_pictures *pictures;
	struct psim_averager *averager; /* These three may be NULL. */
	struct psim_power *power;
	struct psim_tracer *tracer;
	int64_t whole_frames;
	uint32_t blank_crc32;
	gboolean has_blank_crc32;
	GError *error;
};

struct psim_run {
	struct psim_panel *panel;
	const struct psim_options *options;
	struct psim_run_plan plan;
	uint64_t waived;
	struct psim_image *expected;
	struct pass *pass;
};

static void pass_free(struct pass *pass)
{
	psim_latch_free(pass->latch);
	psim_lines_free(pass->lines);
	psim_scan_free(pass->scan);
	psim_surveyor_free(pass->surveyor);
	psim_gallery_free(pass->gallery);
	psim_pictures_free(pass->pictures);
	psim_averager_free(pass->averager);
	g_clear_pointer(&pass->power, psim_power_free);
	g_clear_pointer(&pass->tracer, psim_tracer_free);
	psim_result_free(pass->result);
	g_clear_error(&pass->error);
	g_free(pass);
}

void psim_run_free(struct psim_run *run)
{
	g_clear_pointer(&run->pass, pass_free);
	psim_image_free(run->expected);
	psim_panel_free(run->panel);
	g_free(run);
}

struct psim_run *psim_run_new(const struct psim_panel *panel, const struct psim_options *options,
			      const struct psim_run_plan *plan, GError **error)
{
	PSIM_AUTO(psim_run) run = g_new0(struct psim_run, 1);
	const char *expect_path = options->check.expect_path;

	run->panel = psim_panel_ref(panel);
	run->options = options;
	run->plan = *plan;
	if (options->check.details && !plan->rows_only)
		run->plan.gallery.views = PSIM_BIT(PSIM_VIEW_COUNT) - 1;
	if (!psim_options_waivers(options, &run->waived, error))
		return NULL;
	if (expect_path &&
	    !(run->expected = psim_pictures_load_expected(expect_path, panel, error)))
		return NULL;
	return g_steal_pointer(&run);
}

static void on_latches(void *data, const struct psim_latches *latches)
{
	struct pass *pass = data;

	if (pass->ledger.clocking == PSIM_CLOCKED_BY_CK) {
		psim_clock_check_feed(&pass->clock, latches);
		psim_setup_hold_feed(&pass->setup_hold, latches);
		pass->ledger.moved |= latches->count ? PSIM_CK : 0;
	}
	if (pass->averager)
		psim_averager_feed(pass->averager, latches);
	for (size_t i = 0; i < latches->event_count; i++)
		pass->ledger.moved |= latches->events[i].changed;
	psim_blur_feed(&pass->blur, &pass->ledger, latches);
	psim_lines_feed(pass->lines, latches);
}

static void on_stop(void *data, int64_t tick)
{
	psim_lines_stop(((struct pass *)data)->lines, tick);
}

static void on_pulse(void *data, const struct psim_pulse *pulse)
{
	psim_counts_pulse(&((struct pass *)data)->counts, pulse);
}

static void on_raw_line(void *data, struct psim_line *line)
{
	psim_scan_line(((struct pass *)data)->scan, line);
}

static void on_line(void *data, const struct psim_line *line)
{
	struct pass *pass = data;

	psim_counts_line(&pass->counts, line);
	psim_ledger_place(&pass->ledger, line);
	psim_clock_check_place(&pass->clock, line);
	psim_gallery_line(pass->gallery, line);
}

/* A faulty VSYNC can make a frame of each line, and then nearly all of them are blank. */
static uint32_t crc32_of(struct pass *pass, const struct psim_frame *frame)
{
	if (frame->pixels)
		return psim_image_crc32(frame->image);
	if (!pass->has_blank_crc32)
		pass->blank_crc32 = psim_image_crc32(frame->image);
	pass->has_blank_crc32 = TRUE;
	return pass->blank_crc32;
}

static void on_frame(void *data, const struct psim_frame *frame)
{
	struct pass *pass = data;
	const uint32_t crc32 = frame->index >= 0 ? crc32_of(pass, frame) : 0;

	pass->whole_frames +=
		frame->has_start && frame->has_end && frame->lines > pass->ledger.panel->height / 2;
	psim_counts_frame(&pass->counts, frame);
	psim_defined_frame(&pass->defined, frame);
	psim_pictures_frame(pass->pictures, frame, crc32);
	if (!pass->error)
		psim_gallery_frame(pass->gallery, frame, crc32, &pass->error);
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	struct psim_run *run = data;
	const struct psim_check_options *options = &run->options->check;
	const struct psim_panel *panel = run->panel;

	g_clear_pointer(&run->pass, pass_free);

	struct pass *pass = run->pass = g_new0(struct pass, 1);
	struct psim_result *result = pass->result = psim_result_new(PSIM_RESULT_CHECK, panel);
	struct psim_ledger *ledger = &pass->ledger;

	result->bus = *bus;
	result->latch_edge = options->latch_edge < 0 ? panel->latch_edge
						     : (enum psim_clock_edge)options->latch_edge;
	psim_ledger_init(ledger, result);
	pass->latch = psim_latch_new(panel, bus, ledger->clocking, result->latch_edge,
				     &(struct psim_latch_observer){ on_latches, on_stop, pass });
	pass->lines = psim_lines_new(panel, bus, ledger->clocking,
				     &(struct psim_line_observer){ on_raw_line, on_pulse, pass });
	pass->scan = psim_scan_new(panel, bus, ledger->clocking,
				   &(struct psim_scan_observer){ on_line, on_frame, pass });
	psim_clock_check_init(&pass->clock, ledger);
	pass->setup_hold.ledger = ledger;
	psim_counts_init(&pass->counts, ledger);
	psim_defined_init(&pass->defined, ledger);
	pass->surveyor = psim_surveyor_new(bus, !ledger->aliased, SURVEYED_CHANGES);
	pass->averager = psim_averager_new(ledger);
	pass->power = psim_power_new(ledger);
	pass->tracer = options->details ? psim_tracer_new(ledger) : NULL;
	pass->gallery = psim_gallery_new(ledger, pass->power, &run->plan.gallery);
	pass->pictures = psim_pictures_new(ledger, run->expected);
	return TRUE;
}

static gboolean end_block(struct pass *pass, GError **error)
{
	if (pass->tracer)
		psim_tracer_cut(pass->tracer);
	if (!pass->error)
		return TRUE;
	g_propagate_error(error, g_steal_pointer(&pass->error));
	return FALSE;
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	const struct psim_run *run = data;
	struct pass *pass = run->pass;

	if (pass->power)
		psim_power_edges(pass->power, edges, count);
	if (pass->tracer)
		psim_tracer_keep(pass->tracer, edges, count);
	if (pass->whole_frames < SURVEYED_FRAMES && !run->plan.rows_only)
		psim_surveyor_feed(pass->surveyor, edges, count);
	psim_defined_edges(&pass->defined, edges, count);
	psim_latch_feed(pass->latch, edges, count);
	return end_block(pass, error);
}

static gboolean take_volts(void *data, const struct psim_volts *volts, GError **error G_GNUC_UNUSED)
{
	psim_power_volts(((struct psim_run *)data)->pass->power, volts);
	return TRUE;
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	struct pass *pass = ((struct psim_run *)data)->pass;

	if (pass->power)
		psim_power_finish(pass->power, end_tick, pass->tracer != NULL);
	psim_latch_finish(pass->latch, end_tick);
	pass->ledger.blurred = psim_blur_pins(&pass->blur, &pass->ledger);
	psim_defined_finish(&pass->defined);
	if (pass->averager)
		psim_averager_finish(pass->averager, pass->result);
	pass->result->survey = psim_surveyor_finish(pass->surveyor);
	return end_block(pass, error);
}

struct psim_sink psim_run_sink(struct psim_run *run)
{
	return (struct psim_sink){ begin, take_edges, take_volts, end, run };
}

struct psim_result *psim_run_result(const struct psim_run *run)
{
	return run->pass->result;
}

static struct psim_verdict_rules rules_of(const struct psim_run *run)
{
	const uint64_t of_config = PSIM_ROW_BIT(CONFIG_CLOCK_EDGE) | PSIM_ROW_BIT(CONFIG_POLARITY);
	const uint32_t *undecided = run->pass->setup_hold.undecided_pins;
	struct psim_verdict_rules rules = {
		.reported = psim_verdict_rows(run->panel, PSIM_BIT(PSIM_CLASS_TIMING)),
		.waived = run->waived,
		.trust_average = run->options->check.trust_average,
		.undecided_pins = { undecided[0], undecided[1] },
	};

	if (run->plan.timing) {
		rules.reported |= of_config;
		rules.unfixed = psim_config_judge(&run->pass->ledger, run->plan.timing);
	} else {
		rules.reported |= PSIM_ROW_BIT(SIGNAL_DEFINED) |
				  psim_verdict_rows(run->panel, PSIM_BIT(PSIM_CLASS_POWER));
	}
	if (run->expected)
		rules.reported |= PSIM_ROW_BIT(PICTURE_MATCH);
	return rules;
}

struct psim_result *psim_run_finish(struct psim_run *run)
{
	const struct psim_check_options *options = &run->options->check;
	struct pass *pass = run->pass;
	struct psim_result *result = pass->result;
	const struct psim_verdict_rules rules = rules_of(run);

	psim_verdict_decide(&pass->ledger, &rules);
	psim_assumptions_list(&pass->ledger, options->latch_edge >= 0);
	if (!run->plan.rows_only) {
		psim_findings_from_signal(&pass->ledger, &pass->clock);
		psim_pictures_explain(pass->pictures);
		psim_findings_from_config(result);
	}
	result->detailed = options->details;
	result->title = g_strdup(options->title);
	result->note = g_strdup(options->note);
	result->command = g_strdup(options->command);
	if (options->expect_path)
		psim_text_add(result->inputs, "%s", options->expect_path);
	return g_steal_pointer(&pass->result);
}

struct psim_result *psim_run_capture(const char *path, const struct psim_panel *panel,
				     const struct psim_options *options,
				     const struct psim_run_plan *plan, GError **error)
{
	const char *timing_path = options->check.timing_path;
	PSIM_AUTO(psim_config) config = timing_path ? psim_config_load(timing_path, error) : NULL;
	PSIM_AUTO(psim_run)
	run = config || !timing_path ? psim_run_new(panel, options, plan, error) : NULL;

	if (!run)
		return NULL;

	const struct psim_sink sink = psim_run_sink(run);
	struct psim_capture_request request = psim_options_request(options, path, panel);

	request.checksum = options->check.details;

	struct psim_capture_summary *capture = psim_capture_stream(&request, &sink, error);

	if (!capture)
		return NULL;
	psim_result_take_capture(psim_run_result(run), capture);
	if (config)
		psim_result_take_config(psim_run_result(run), g_steal_pointer(&config),
					timing_path);
	return psim_run_finish(run);
}

struct psim_result *psim_capture_check(const char *path, const struct psim_panel *panel,
				       const struct psim_options *options, GError **error)
{
	const struct psim_run_plan plan = { .gallery = { .views = PSIM_BIT(PSIM_VIEW_DATA),
							 .frame = PSIM_BEST_FRAME } };

	g_return_val_if_fail(path && panel, NULL);
	return psim_run_capture(path, panel, psim_options_or_defaults(options), &plan, error);
}
