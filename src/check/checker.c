#include "check/checker.h"

#include "check/assumptions.h"
#include "check/frame-list.h"
#include "check/picture/match.h"
#include "check/stated.h"
#include "measure/mode.h"
#include "check/timing/average.h"
#include "check/timing/undersampled-pulses.h"
#include "check/timing/counts.h"
#include "check/timing/defined.h"
#include "check/trace.h"
#include "check/verdict.h"

/* Findings rest on medians, for which two frames of the largest panels are enough. */
#define DETECTED_FRAMES 2
#define DETECTED_CHANGES 8192

/* All that starts afresh with the stream. */
struct pass {
	const struct psim_check_observer *observer;
	struct psim_result *result;
	struct psim_log log;
	struct psim_latch *latch;
	struct psim_lines *lines;
	struct psim_scan *scan;
	struct psim_clock_check clock;
	struct psim_setup_hold setup_hold;
	struct psim_counts counts;
	struct psim_undersampled undersampled;
	struct psim_defined defined;
	struct psim_mode_detector *detector;
	struct psim_frame_output *output;
	struct psim_picture_match *match;
	struct psim_averager *averager; /* These three may be NULL. */
	struct psim_power *power;
	struct psim_tracer *tracer;
	int64_t whole_frames;
	uint32_t blank_crc32;
	gboolean has_blank_crc32;
	GError *error;
};

struct psim_checker {
	struct psim_panel *panel;
	struct psim_check_plan plan;
	struct pass *pass;
};

static void pass_free(struct pass *pass)
{
	psim_latch_free(pass->latch);
	psim_lines_free(pass->lines);
	psim_scan_free(pass->scan);
	psim_mode_detector_free(pass->detector);
	psim_frame_output_free(pass->output);
	psim_picture_match_free(pass->match);
	psim_averager_free(pass->averager);
	g_clear_pointer(&pass->power, psim_power_free);
	g_clear_pointer(&pass->tracer, psim_tracer_free);
	psim_result_free(pass->result);
	g_clear_error(&pass->error);
	g_free(pass);
}

void psim_checker_free(struct psim_checker *checker)
{
	g_clear_pointer(&checker->pass, pass_free);

	psim_panel_free(checker->panel);
	g_free(checker);
}

struct psim_checker *psim_checker_new(const struct psim_panel *panel,
				      const struct psim_check_plan *plan)
{
	struct psim_checker *checker = g_new0(struct psim_checker, 1);

	checker->panel = psim_panel_ref(panel);
	checker->plan = *plan;
	return checker;
}

static void on_latches(void *data, const struct psim_latches *latches)
{
	struct pass *pass = data;

	if (pass->log.clocking == PSIM_CLOCKED_BY_CK) {
		psim_clock_check_feed(&pass->clock, latches);
		psim_setup_hold_feed(&pass->setup_hold, latches);
		pass->log.moved |= latches->count ? PSIM_CK : 0;
	}
	if (pass->averager)
		psim_averager_feed(pass->averager, latches);
	for (size_t i = 0; i < latches->event_count; i++)
		pass->log.moved |= latches->events[i].changed;
	psim_undersampled_feed(&pass->undersampled, &pass->log, latches);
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
	psim_log_place(&pass->log, line);
	psim_clock_check_place(&pass->clock, line);
	psim_frame_output_line(pass->output, line);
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
		frame->has_start && frame->has_end && frame->lines > pass->log.panel->height / 2;
	psim_counts_frame(&pass->counts, frame);
	psim_defined_frame(&pass->defined, frame);
	psim_picture_match_frame(pass->match, frame);
	if (pass->observer->frame)
		pass->observer->frame(pass->observer->data, frame, crc32);
	if (frame->index >= 0)
		psim_frame_list_add(pass->result, frame, crc32);
	if (!pass->error)
		psim_frame_output_frame(pass->output, frame, &pass->error);
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	struct psim_checker *checker = data;
	const struct psim_check_plan *plan = &checker->plan;
	const struct psim_panel *panel = checker->panel;

	g_clear_pointer(&checker->pass, pass_free);

	struct pass *pass = checker->pass = g_new0(struct pass, 1);
	struct psim_result *result = pass->result = psim_result_new(PSIM_RESULT_CHECK, panel);
	struct psim_log *log = &pass->log;

	result->bus = *bus;
	result->check->latch_edge = plan->edge_given ? plan->latch_edge : panel->latch_edge;
	pass->observer = &plan->observer;
	if (plan->keeps_distinct)
		psim_frame_list_keep_pictures(result);
	psim_log_init(log, result);
	pass->latch = psim_latch_new(panel, bus, log->clocking, result->check->latch_edge,
				     &(struct psim_latch_observer){ on_latches, on_stop, pass });
	pass->lines = psim_lines_new(panel, bus, log->clocking,
				     &(struct psim_line_observer){ on_raw_line, on_pulse, pass });
	pass->scan = psim_scan_new(panel, bus, log->clocking,
				   &(struct psim_scan_observer){ on_line, on_frame, pass });
	psim_clock_check_init(&pass->clock, log);
	pass->setup_hold.log = log;
	psim_counts_init(&pass->counts, log);
	psim_defined_init(&pass->defined, log);
	pass->detector = psim_mode_detector_new(bus, !log->aliased, DETECTED_CHANGES);
	pass->averager = psim_averager_new(log);
	pass->power = psim_power_new(log);
	pass->tracer = plan->traces ? psim_tracer_new(log) : NULL;
	pass->output = psim_frame_output_new(log, pass->power, &checker->plan.frames);
	pass->match = psim_picture_match_new(log, plan->expected);
	if (pass->observer->begin)
		pass->observer->begin(pass->observer->data, log);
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
	const struct psim_checker *checker = data;
	struct pass *pass = checker->pass;

	if (pass->power)
		psim_power_edges(pass->power, edges, count);
	if (pass->tracer)
		psim_tracer_keep(pass->tracer, edges, count);
	if (pass->whole_frames < DETECTED_FRAMES && !checker->plan.rows_only)
		psim_mode_detector_feed(pass->detector, edges, count);
	psim_defined_edges(&pass->defined, edges, count);
	psim_latch_feed(pass->latch, edges, count);
	return end_block(pass, error);
}

static gboolean take_volts(void *data, const struct psim_volts *volts, GError **error G_GNUC_UNUSED)
{
	psim_power_volts(((struct psim_checker *)data)->pass->power, volts);
	return TRUE;
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	struct pass *pass = ((struct psim_checker *)data)->pass;

	if (pass->power)
		psim_power_finish(pass->power, end_tick, pass->tracer != NULL);
	psim_latch_finish(pass->latch, end_tick);
	pass->log.undersampled = psim_undersampled_pins(&pass->undersampled, &pass->log);
	psim_defined_finish(&pass->defined);
	if (pass->averager)
		psim_averager_finish(pass->averager, pass->result);
	pass->result->mode = psim_mode_detector_finish(pass->detector);
	return end_block(pass, error);
}

struct psim_sink psim_checker_sink(struct psim_checker *checker)
{
	return (struct psim_sink){ begin, take_edges, take_volts, end, checker };
}

struct psim_result *psim_checker_result(const struct psim_checker *checker)
{
	return checker->pass->result;
}

static struct psim_verdict_rules rules_of(const struct psim_checker *checker)
{
	const uint32_t *undecided = checker->pass->setup_hold.undecided_pins;
	struct psim_verdict_rules rules = {
		.reported = psim_verdict_rows(checker->panel, PSIM_BIT(PSIM_CLASS_TIMING)),
		.waived = checker->plan.waived,
		.trust_average = checker->plan.trust_average,
		.undecided_pins = { undecided[0], undecided[1] },
	};

	if (checker->plan.timing) {
		rules.reported |= psim_rows_with(PSIM_TRAIT_STATED);
		rules.unfixed = psim_stated_judge(&checker->pass->log, checker->plan.timing);
	} else {
		rules.reported |= PSIM_ROW_BIT(SIGNAL_DEFINED) |
				  psim_verdict_rows(checker->panel, PSIM_BIT(PSIM_CLASS_POWER));
	}
	if (checker->plan.expected)
		rules.reported |= PSIM_ROW_BIT(PICTURE_MATCH);
	return rules;
}

struct psim_evidence psim_checker_decide(struct psim_checker *checker)
{
	struct pass *pass = checker->pass;
	const struct psim_verdict_rules rules = rules_of(checker);

	psim_verdict_decide(&pass->log, &rules);
	psim_assumptions_list(&pass->log, checker->plan.edge_given);
	return (struct psim_evidence){ &pass->log, &pass->clock, pass->match };
}

struct psim_result *psim_checker_take_result(struct psim_checker *checker)
{
	return g_steal_pointer(&checker->pass->result);
}
