#include "check/pass.h"

#include "base/text.h"
#include "check/gaps.h"

#define DISTINCT_KEPT 8

#define NOTIFY(pass, event, ...)                                                             \
	for (const struct psim_check_observer *each = (pass)->plan->observers;               \
	     each < (pass)->plan->observers + G_N_ELEMENTS((pass)->plan->observers); each++) \
	(each->event ? each->event(each->data, __VA_ARGS__) : (void)0)

static void on_latches(void *data, const struct psim_latches *latches)
{
	struct psim_pass *pass = data;

	if (pass->log.clocking == PSIM_CLOCKED_BY_CK) {
		psim_clock_check_feed(&pass->clock, latches);
		psim_setup_hold_feed(&pass->setup_hold, latches);
	}
	if (pass->averager)
		psim_averager_feed(pass->averager, latches);
}

static void on_pulse(void *data, const struct psim_pulse *pulse)
{
	psim_counts_pulse(&((struct psim_pass *)data)->counts, pulse);
}

static void on_rest(void *data, const struct psim_pulse *rest, gboolean active)
{
	psim_counts_rest(&((struct psim_pass *)data)->counts, rest, active);
}

static void on_line(void *data, const struct psim_line *line)
{
	struct psim_pass *pass = data;

	psim_counts_line(&pass->counts, line);
	psim_log_place(&pass->log, line);
	psim_setup_hold_place(&pass->setup_hold, line);
	psim_frame_output_line(pass->output, line);
	NOTIFY(pass, line, line);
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

static struct psim_frame_summary list_frame(struct psim_result *result,
					    const struct psim_frame *frame, uint32_t crc32)
{
	static const char *const modes[] = {
		[PSIM_MODE_WITH_ENAB] = "enab", [PSIM_MODE_ENAB_LOW] = "fixed"
	};
	const struct psim_frame_summary summary = {
		frame->index,  frame->complete,		crc32,
		frame->pixels, frame->first.start.tick, modes[frame->mode],
	};

	result->check->frame_count += frame->complete != FALSE;
	if (result->check->frames->len < PSIM_FRAMES_LISTED || result->check->pictures)
		g_array_append_val(result->check->frames, summary);
	else if (frame->index == PSIM_FRAMES_LISTED)
		psim_text_add(result->notes,
			      "Every frame was checked, but only the first %d are listed.",
			      PSIM_FRAMES_LISTED);
	if (result->check->pictures && frame->complete &&
	    g_hash_table_size(result->check->pictures) < DISTINCT_KEPT &&
	    !g_hash_table_contains(result->check->pictures, GUINT_TO_POINTER(crc32)))
		g_hash_table_insert(result->check->pictures, GUINT_TO_POINTER(crc32),
				    psim_image_copy(frame->image));
	return summary;
}

static void on_frame(void *data, const struct psim_frame *frame)
{
	struct psim_pass *pass = data;
	struct psim_frame_summary summary;

	psim_counts_frame(&pass->counts, frame);
	psim_defined_frame(&pass->defined, frame);
	psim_picture_match_frame(pass->match, frame);
	if (frame->index >= 0)
		summary = list_frame(pass->result, frame, crc32_of(pass, frame));
	NOTIFY(pass, frame, frame, frame->index >= 0 ? &summary : NULL);
	if (!pass->error)
		psim_frame_output_frame(pass->output, frame, &pass->error);
}

void psim_pass_block(void *data, const struct psim_block *block, struct psim_edge *marks)
{
	struct psim_pass *pass = data;
	struct psim_block masked = *block;

	masked.marks = marks;
	if (pass->tracer)
		psim_tracer_keep(pass->tracer, block);
	psim_defined_edges(&pass->defined, block->marks, block->mark_count);
	psim_latch_feed(pass->latch, &masked, pass->plan->edge_by_edge);
	if (pass->tracer)
		psim_tracer_cut(pass->tracer);
	NOTIFY(pass, block, block);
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
		result->check->pictures = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	psim_log_init(log, result, survey);
	log->forgets = plan->edge_by_edge;

	pass->latch =
		psim_latch_new(survey, &(struct psim_model_observer){ on_latches, on_pulse, on_rest,
								      on_line, on_frame, pass });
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
	NOTIFY(pass, begin, log);
	return pass;
}

void psim_pass_free(struct psim_pass *pass)
{
	g_clear_pointer(&pass->log.untold, g_array_unref);
	psim_latch_free(pass->latch);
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
	psim_log_flush(&pass->log);
	pass->result->mode = psim_longest_stretch(pass->result->activity)->mode;
	psim_gaps_void_frames(pass->result);
}

void psim_pass_void_frames(struct psim_pass *pass)
{
	struct psim_check_result *check = pass->result->check;

	check->frame_count = 0;
	check->shown_is_sure = FALSE;
	for (unsigned int i = 0; i < check->frames->len; i++)
		g_array_index(check->frames, struct psim_frame_summary, i).complete = FALSE;
}
