#include "check/checker.h"

#include "check/assumptions.h"
#include "check/coverage.h"
#include "check/fallback.h"
#include "check/frame-list.h"
#include "check/pipeline.h"
#include "check/prelude.h"
#include "check/stated.h"
#include "check/timing/average.h"
#include "check/timing/clock.h"
#include "check/timing/defined.h"
#include "check/trace.h"
#include "check/verdict.h"
#include "measure/monitor.h"

/* How much of the start shows whether CK is aliased, and so how the picture is to be drawn. */
#define HELD_BLOCKS 48
#define HELD_LINES 96

/* All that starts afresh with the stream. */
struct pass {
	const struct psim_check_plan *plan;
	struct psim_result *result;
	struct psim_log log;
	struct psim_monitor *monitor;
	struct psim_power *power; /* May be NULL. */
	GPtrArray *held; /* struct psim_block; NULL once the rest has been set up. */

	struct psim_pipeline *pipeline;
	struct psim_fallback *fallbacks[2]; /* Each of these four may be NULL. */
	struct psim_averager *averager;
	struct psim_tracer *tracer;
	struct psim_clock_check clock;
	struct psim_setup_hold setup_hold;
	struct psim_defined defined;
	struct psim_frame_output *output;
	struct psim_picture_match *match;
	uint32_t blank_crc32;
	gboolean has_blank_crc32;
	GError *error;
	struct psim_edge edges[PSIM_BLOCK_SIZE]; /* For those that need a block written out. */
};

struct psim_checker {
	struct psim_panel *panel;
	struct psim_check_plan plan;
	struct psim_prelude *prelude; /* NULL if nothing about the panel is open. */
	struct pass *pass;
};

static void pass_free(struct pass *pass)
{
	for (size_t i = 0; i < G_N_ELEMENTS(pass->fallbacks); i++)
		g_clear_pointer(&pass->fallbacks[i], psim_fallback_free);
	g_clear_pointer(&pass->held, g_ptr_array_unref);
	g_clear_pointer(&pass->pipeline, psim_pipeline_free);
	g_clear_pointer(&pass->output, psim_frame_output_free);
	g_clear_pointer(&pass->match, psim_picture_match_free);
	g_clear_pointer(&pass->power, psim_power_free);
	g_clear_pointer(&pass->tracer, psim_tracer_free);
	psim_averager_free(pass->averager);
	psim_monitor_free(pass->monitor);
	psim_result_free(pass->result);
	g_clear_error(&pass->error);
	g_free(pass);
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

struct psim_checker *psim_checker_new(const struct psim_panel *panel,
				      const struct psim_check_plan *plan)
{
	struct psim_checker *checker = g_new0(struct psim_checker, 1);

	checker->panel = psim_panel_ref(panel);
	checker->plan = *plan;
	return checker;
}

void psim_checker_free(struct psim_checker *checker)
{
	g_clear_pointer(&checker->pass, pass_free);

	g_clear_pointer(&checker->prelude, psim_prelude_free);
	psim_panel_free(checker->panel);
	g_free(checker);
}

static void on_latches(void *data, const struct psim_latches *latches)
{
	struct pass *pass = data;

	if (pass->log.clocking == PSIM_CLOCKED_BY_CK) {
		psim_clock_check_feed(&pass->clock, latches);
		psim_setup_hold_feed(&pass->setup_hold, latches);
	}
	if (pass->averager)
		psim_averager_feed(pass->averager, latches);
}

static void on_line(void *data, const struct psim_line *line)
{
	struct pass *pass = data;

	psim_setup_hold_place(&pass->setup_hold, line);
	psim_frame_output_line(pass->output, line);
	if (pass->plan->observer.line)
		pass->plan->observer.line(pass->plan->observer.data, line);
}

static void on_frame(void *data, const struct psim_frame *frame)
{
	struct pass *pass = data;
	const struct psim_check_observer *observer = &pass->plan->observer;
	const uint32_t crc32 = frame->index >= 0 ? crc32_of(pass, frame) : 0;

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

static void judge_block(struct pass *pass, const struct psim_block *block)
{
	const gboolean singly =
		pass->plan->edge_by_edge || pass->log.clocking != PSIM_CLOCKED_BY_CK;

	if (singly || pass->tracer)
		psim_block_write(psim_block_first(block), block->count, pass->edges);
	if (pass->tracer)
		psim_tracer_keep(pass->tracer, pass->edges, block->count);
	psim_defined_edges(&pass->defined, block->marks, block->mark_count);
	if (singly)
		psim_pipeline_feed(pass->pipeline, pass->edges, block->count);
	else
		psim_pipeline_feed_block(pass->pipeline, block);
	for (size_t i = 0; i < G_N_ELEMENTS(pass->fallbacks); i++)
		if (pass->fallbacks[i])
			psim_fallback_feed(pass->fallbacks[i], block->marks, block->mark_count);
	if (pass->tracer)
		psim_tracer_cut(pass->tracer);
}

static void start_judging(struct pass *pass)
{
	const struct psim_check_plan *plan = pass->plan;
	struct psim_log *log = &pass->log;
	g_autoptr(GPtrArray) held = g_steal_pointer(&pass->held);

	psim_log_init(log, pass->result, psim_monitor_sees_aliasing(pass->monitor));
	log->forgets = plan->edge_by_edge;
	log->on_violation = plan->listener.violation;
	log->data = plan->listener.data;
	pass->pipeline = psim_pipeline_new(
		log, &(struct psim_pipeline_observer){ on_latches, on_line, on_frame, pass });
	pass->fallbacks[0] = psim_fallback_new(log, PSIM_PIN_CK);
	pass->fallbacks[1] = psim_fallback_new(log, PSIM_PIN_HSYNC);
	psim_clock_check_init(&pass->clock, log);
	psim_setup_hold_init(&pass->setup_hold, log);
	psim_defined_init(&pass->defined, log);
	pass->averager = psim_averager_new(log, plan->trust_average);
	pass->tracer = plan->traces ? psim_tracer_new(log) : NULL;
	pass->output = psim_frame_output_new(log, pass->power, &plan->frames);
	pass->match = psim_picture_match_new(log, plan->expected, plan->tolerance);
	if (plan->observer.begin)
		plan->observer.begin(plan->observer.data, log);
	for (unsigned int i = 0; i < held->len; i++)
		judge_block(pass, held->pdata[i]);
}

static void on_block(void *data, const struct psim_block *block)
{
	struct pass *pass = data;
	const struct psim_bus *bus = &pass->result->bus;
	const struct psim_pin_activity *pins = pass->result->activity->pins;

	if (!pass->held) {
		judge_block(pass, block);
		return;
	}

	g_ptr_array_add(pass->held, psim_block_copy(block));
	/* The backlight is followed as the edges arrive, and only its recent past is kept. */
	if (!(bus->probed & PSIM_CK) || bus->resolution_ticks == 0 || pass->power ||
	    pass->held->len >= HELD_BLOCKS ||
	    MAX(pins[PSIM_PIN_HSYNC].edges, pins[PSIM_PIN_ENAB].edges) >= 2 * (uint64_t)HELD_LINES)
		start_judging(pass);
}

static struct psim_bus_hints hints_of(const struct psim_panel *panel,
				      const struct psim_timing *configured)
{
	const struct psim_limit *line = &panel->limits[PSIM_ROW_HSYNC_PERIOD];
	const struct psim_limit *frame = &panel->limits[PSIM_ROW_VSYNC_PERIOD];

	return (struct psim_bus_hints){
		.min_line_clocks = fmax(line->min.constant, panel->width),
		.max_line_clocks =
			isnan(line->max.constant) ? fmax(line->typ, 0) : line->max.constant,
		.max_frame_lines = fmax(fmax(frame->max.constant, frame->max_enab_low.constant), 0),
		.set_line_clocks = configured ? psim_axis_total(&configured->horizontal) : 0,
	};
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	struct psim_checker *checker = data;
	const struct psim_check_plan *plan = &checker->plan;
	const struct psim_panel *panel =
		checker->prelude ? psim_prelude_panel(checker->prelude) : checker->panel;
	struct psim_bus_hints hints = hints_of(panel, plan->configured);

	g_clear_pointer(&checker->pass, pass_free);

	struct pass *pass = checker->pass = g_new0(struct pass, 1);
	struct psim_result *result = pass->result = psim_result_new(PSIM_RESULT_CHECK, panel);

	hints.edge_by_edge = plan->edge_by_edge;
	pass->plan = plan;
	result->bus = *bus;
	result->activity = psim_bus_activity_new();
	result->check->latch_edge = plan->edge_given ? plan->latch_edge : panel->latch_edge;
	if (plan->keeps_distinct)
		psim_frame_list_keep_all(result);
	psim_log_init(&pass->log, result, FALSE);
	pass->power = psim_power_new(&pass->log);
	pass->monitor = psim_monitor_new(bus, &hints, result->activity,
					 &(struct psim_monitor_observer){ on_block, pass });
	pass->held = g_ptr_array_new_with_free_func(g_free);
	return TRUE;
}

static gboolean is_sound(struct pass *pass, GError **error)
{
	if (!pass->error)
		return TRUE;
	g_propagate_error(error, g_steal_pointer(&pass->error));
	return FALSE;
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	struct pass *pass = ((struct psim_checker *)data)->pass;

	if (pass->power)
		psim_power_edges(pass->power, edges, count);
	psim_monitor_feed(pass->monitor, edges, count);
	return is_sound(pass, error);
}

static gboolean take_block(void *data, const struct psim_block *block, GError **error)
{
	struct pass *pass = ((struct psim_checker *)data)->pass;

	if (pass->power)
		return psim_block_send_edges(block, take_edges, data, error);
	psim_monitor_feed_block(pass->monitor, block);
	return is_sound(pass, error);
}

static gboolean take_volts(void *data, const struct psim_volts *volts, GError **error G_GNUC_UNUSED)
{
	psim_power_volts(((struct psim_checker *)data)->pass->power, volts);
	return TRUE;
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	struct pass *pass = ((struct psim_checker *)data)->pass;

	psim_monitor_finish(pass->monitor, end_tick);
	if (pass->held)
		start_judging(pass);
	if (pass->power)
		psim_power_finish(pass->power, end_tick, pass->plan->traces);
	psim_pipeline_finish(pass->pipeline, end_tick);
	psim_clock_check_finish(&pass->clock);
	psim_defined_finish(&pass->defined);
	if (pass->averager)
		psim_averager_finish(pass->averager, pass->result);
	if (pass->tracer)
		psim_tracer_cut(pass->tracer);
	psim_setup_hold_finish(&pass->setup_hold);
	for (size_t i = 0; i < G_N_ELEMENTS(pass->fallbacks); i++)
		if (pass->fallbacks[i])
			psim_fallback_finish(pass->fallbacks[i], &pass->log, end_tick);
	psim_clock_check_stops(&pass->log);
	pass->result->mode = psim_longest_stretch(pass->result->activity)->mode;
	return is_sound(pass, error);
}

struct psim_sink psim_checker_sink(struct psim_checker *checker)
{
	const struct psim_sink own = { begin, take_edges, take_volts, end, checker, take_block };
	const struct psim_check_plan *plan = &checker->plan;

	if (!checker->prelude && (checker->panel->modes || checker->panel->edge_is_open))
		checker->prelude = psim_prelude_new(
			checker->panel, plan->mode_given ? plan->input_mode : PSIM_INPUT_ANY,
			plan->edge_given, &own);
	return checker->prelude ? psim_prelude_sink(checker->prelude) : own;
}

struct psim_result *psim_checker_result(const struct psim_checker *checker)
{
	return checker->pass ? checker->pass->result : NULL;
}

static struct psim_verdict_rules rules_of(const struct psim_checker *checker)
{
	const struct psim_panel *panel = checker->pass->result->panel;
	struct psim_verdict_rules rules = {
		.reported = psim_verdict_rows(panel, PSIM_BIT(PSIM_CLASS_TIMING)),
		.waived = checker->plan.waived,
		.trust_average = checker->plan.trust_average,

	};

	if (checker->plan.timing) {
		rules.reported |= psim_rows_with(PSIM_TRAIT_STATED);
		rules.unfixed = psim_stated_judge(&checker->pass->log, checker->plan.timing);
	} else {
		rules.reported |= PSIM_ROW_BIT(SIGNAL_DEFINED) |
				  psim_verdict_rows(panel, PSIM_BIT(PSIM_CLASS_POWER));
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
	if (!checker->plan.timing)
		psim_coverage_conclude(&pass->log, checker->plan.all_pins);
	if (checker->prelude)
		psim_prelude_conclude(checker->prelude, pass->result);
	psim_assumptions_list(&pass->log, checker->plan.edge_given);
	if (!checker->plan.is_part)
		psim_assumptions_list_extent(pass->result);
	return (struct psim_evidence){ &pass->log, pass->match };
}

struct psim_result *psim_checker_take_result(struct psim_checker *checker)
{
	return g_steal_pointer(&checker->pass->result);
}
