#include "check/pass.h"

#include "check/frame-list.h"

static void on_latches(void *data, const struct psim_latches *latches)
{
	struct psim_pass *pass = data;

	if (pass->log.clocking == PSIM_CLOCKED_BY_CK) {
		psim_clock_check_feed(&pass->clock, latches);
		psim_setup_hold_feed(&pass->setup_hold, latches);
	}
	if (pass->averager)
		psim_averager_feed(pass->averager, latches);
	psim_lines_feed(pass->lines, latches);
}

static void on_stop(void *data, int64_t tick)
{
	psim_lines_stop(((struct psim_pass *)data)->lines, tick);
}

static void on_pulse(void *data, const struct psim_pulse *pulse)
{
	psim_counts_pulse(&((struct psim_pass *)data)->counts, pulse);
}

static void on_rest(void *data, const struct psim_pulse *rest, gboolean active)
{
	psim_counts_rest(&((struct psim_pass *)data)->counts, rest, active);
}

static void on_unnumbered_line(void *data, struct psim_line *line)
{
	psim_scan_line(((struct psim_pass *)data)->scan, line);
}

static void on_line(void *data, const struct psim_line *line)
{
	struct psim_pass *pass = data;

	psim_counts_line(&pass->counts, line);
	psim_log_place(&pass->log, line);
	psim_setup_hold_place(&pass->setup_hold, line);
	psim_frame_output_line(pass->output, line);
	if (pass->plan->observer.line)
		pass->plan->observer.line(pass->plan->observer.data, line);
}

/* A faulty VSYNC can make a frame of each line, and then nearly all of them are blank. */
static uint32_t crc32_of(struct psim_pass *pass, const struct psim_frame *frame)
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
	struct psim_pass *pass = data;
	const struct psim_check_observer *observer = &pass->plan->observer;
	const uint32_t crc32 = frame->index >= 0 ? crc32_of(pass, frame) : 0;

	psim_counts_frame(&pass->counts, frame);
	psim_defined_frame(&pass->defined, frame);
	psim_picture_match_frame(pass->match, frame);
	if (observer->frame)
		observer->frame(observer->data, frame, crc32);
	if (frame->index >= 0) {
		const struct psim_frame_summary summary =
			psim_frame_list_add(pass->result, frame, crc32);

		if (pass->plan->listener.frame)
			pass->plan->listener.frame(pass->plan->listener.data, &summary, frame);
	}
	if (!pass->error)
		psim_frame_output_frame(pass->output, frame, &pass->error);
}

static void on_block(void *data, const struct psim_block *block, const struct psim_edge *marks)
{
	struct psim_pass *pass = data;
	const gboolean singly =
		pass->plan->edge_by_edge || pass->log.clocking == PSIM_CLOCKED_BY_RECORDS;

	if (singly || pass->tracer)
		psim_block_write(psim_block_first(block), block->count, pass->edges);
	if (pass->tracer)
		psim_tracer_keep(pass->tracer, pass->edges, block->count);
	psim_defined_edges(&pass->defined, block->marks, block->mark_count);
	if (marks)
		psim_latch_feed(pass->latch, marks, block->mark_count);
	else if (singly)
		psim_latch_feed(pass->latch, pass->edges, block->count);
	else
		psim_latch_feed_block(pass->latch, block);
	if (pass->tracer)
		psim_tracer_cut(pass->tracer);
}

struct psim_monitor_observer psim_pass_observer(struct psim_pass *pass)
{
	return (struct psim_monitor_observer){ on_block, pass };
}

/* With no panel, the measured size may not be that of the expected picture. */
static const struct psim_image *comparable(const struct psim_image *expected,
					   const struct psim_panel *panel)
{
	return expected && expected->width == (uint32_t)panel->width &&
			       expected->height == (uint32_t)panel->height
		       ? expected
		       : NULL;
}

struct psim_pass *psim_pass_new(const struct psim_check_plan *plan, struct psim_survey *survey)
{
	struct psim_pass *pass = g_new0(struct psim_pass, 1);
	struct psim_result *result = pass->result =
		psim_result_new(PSIM_RESULT_CHECK, survey->panel);
	struct psim_log *log = &pass->log;

	pass->plan = plan;
	pass->survey = survey;
	result->bus = survey->bus;
	result->activity = psim_bus_activity_new();
	result->check->latch_edge = survey->latch_edge;
	if (plan->keeps_distinct)
		psim_frame_list_keep_all(result);
	psim_log_init(log, result, survey);
	log->forgets = plan->edge_by_edge;
	log->on_violation = plan->listener.violation;
	log->data = plan->listener.data;

	pass->latch =
		psim_latch_new(survey, &(struct psim_latch_observer){ on_latches, on_stop, pass });
	pass->lines = psim_lines_new(survey, &(struct psim_line_observer){
						     on_unnumbered_line, on_pulse, on_rest, pass });
	pass->scan = psim_scan_new(survey, &(struct psim_scan_observer){ on_line, on_frame, pass });

	psim_clock_check_init(&pass->clock, log);
	psim_setup_hold_init(&pass->setup_hold, log);
	psim_counts_init(&pass->counts, log);
	psim_defined_init(&pass->defined, log);
	pass->power = survey->panel->limitless ? NULL : psim_power_new(log);
	pass->averager = psim_averager_new(log, plan->trust_average);
	pass->tracer = plan->traces ? psim_tracer_new(log) : NULL;
	pass->output = psim_frame_output_new(log, pass->power, &plan->frames);
	pass->match = psim_picture_match_new(log, comparable(plan->stated.expected, survey->panel),
					     plan->tolerance);
	if (plan->observer.begin)
		plan->observer.begin(plan->observer.data, log);
	return pass;
}

void psim_pass_free(struct psim_pass *pass)
{
	psim_latch_free(pass->latch);
	psim_lines_free(pass->lines);
	psim_scan_free(pass->scan);
	psim_frame_output_free(pass->output);
	psim_picture_match_free(pass->match);
	g_clear_pointer(&pass->power, psim_power_free);
	g_clear_pointer(&pass->tracer, psim_tracer_free);
	psim_averager_free(pass->averager);
	psim_result_free(pass->result);
	psim_survey_free(pass->survey);
	g_clear_error(&pass->error);
	g_free(pass);
}

gboolean psim_pass_is_sound(struct psim_pass *pass, GError **error)
{
	if (!pass->error)
		return TRUE;
	g_propagate_error(error, g_steal_pointer(&pass->error));
	return FALSE;
}

void psim_pass_finish(struct psim_pass *pass, int64_t end_tick)
{
	if (pass->power)
		psim_power_finish(pass->power, end_tick, pass->plan->traces);
	psim_latch_finish(pass->latch, end_tick);
	psim_defined_finish(&pass->defined);
	if (pass->averager)
		psim_averager_finish(pass->averager, pass->result);
	psim_clock_check_finish(&pass->clock);
	if (pass->tracer)
		psim_tracer_cut(pass->tracer);
	psim_setup_hold_finish(&pass->setup_hold);
	pass->result->mode = psim_longest_stretch(pass->result->activity)->mode;
}

void psim_pass_void_frames(struct psim_pass *pass)
{
	struct psim_check_result *check = pass->result->check;

	check->frame_count = 0;
	check->shown_is_sure = FALSE;
	for (unsigned int i = 0; i < check->frames->len; i++)
		g_array_index(check->frames, struct psim_frame_summary, i).complete = FALSE;
}
