/*
 * Many verdicts and all findings come only once a stream has ended. So beside the check of the
 * whole, the stream is cut into windows that overlap, and each is checked to its end as a file
 * would be. The first with a failure or a fault stops the capture, and is what --save keeps.
 */
#include "api/until-fail.h"

#include "base/text.h"

/* In frames. An overlap of three holds two whole ones, as a picture that slips needs. */
#define STEP 4
#define OVERLAP 3

struct window {
	struct psim_run *run; /* NULL if it is not open. */
	struct psim_sink sink;
	int64_t from_tick;
};

struct hunt {
	const struct psim_panel *panel;
	struct psim_options quiet; /* The caller hears of each frame once, from the whole. */
	const struct psim_survey *survey;
	int64_t first_tick;
	int64_t last_tick;
	int64_t frame_ticks; /* 0 until a frame is complete. */
	int64_t last_frame_ticks;
	struct window older;
	struct window newer;
	struct psim_result *caught; /* The window's. */
	int64_t from_tick; /* Of what is worth saving. */
};

static void begin(void *data, struct psim_log *log)
{
	((struct hunt *)data)->survey = log->survey;
}

/* A lone odd frame, as at a gap, does not set the pace. */
static void on_frame(void *data, const struct psim_frame *frame,
		     const struct psim_frame_summary *summary)
{
	struct hunt *hunt = data;

	if (!summary || !frame->complete)
		return;

	const int64_t ticks = frame->end.tick - summary->tick;

	if (!hunt->frame_ticks || 10 * ABS(ticks - hunt->last_frame_ticks) < ticks)
		hunt->frame_ticks = ticks;
	hunt->last_frame_ticks = ticks;
}

/* Until a frame is seen the windows grow, so that they come to hold one however slow it is. */
static double frame_ticks(const struct hunt *hunt)
{
	if (hunt->frame_ticks)
		return (double)hunt->frame_ticks;
	return fmax(PSIM_USUAL_FRAME_S / psim_tick_seconds(hunt->survey->bus.tick, 1),
		    (double)(hunt->last_tick - hunt->first_tick) / (2 * STEP));
}

/* 2 for a failure, 1 for a fault, and 0 for neither. */
static int gravity_of(const struct psim_result *result)
{
	g_autoptr(GPtrArray) faults = psim_result_faults(result);

	return result->verdict == PSIM_FAIL ? 2 : faults->len > 0;
}

static struct window open_window(struct hunt *hunt, int64_t tick)
{
	struct psim_check_plan plan = psim_usual_plan;
	struct window window = { .from_tick = tick };

	plan.survey = hunt->survey;
	/* The check of the whole has taken the same options. */
	window.run = psim_run_new(hunt->panel, &hunt->quiet, &plan, NULL);
	if (window.run) {
		window.sink = psim_run_sink(window.run);
		window.sink.begin(window.sink.data, &hunt->survey->captured, NULL);
	}
	return window;
}

static void close_older(struct hunt *hunt)
{
	g_autoptr(psim_run) run = g_steal_pointer(&hunt->older.run);

	hunt->older.sink.end(hunt->older.sink.data, hunt->last_tick, NULL);

	g_autoptr(psim_result) result = psim_run_finish(run);

	hunt->from_tick = hunt->older.from_tick;
	if (gravity_of(result))
		hunt->caught = g_steal_pointer(&result);
}

static void on_block(void *data, const struct psim_block *block)
{
	struct hunt *hunt = data;
	const int64_t tick = psim_block_edge(psim_block_first(block)).tick;
	const double frames = (double)(tick - hunt->newer.from_tick) / frame_ticks(hunt);

	if (hunt->older.run && frames >= OVERLAP)
		close_older(hunt);
	if (hunt->caught)
		return;
	if (!hunt->newer.run || frames >= STEP) {
		hunt->first_tick = hunt->newer.run ? hunt->first_tick : tick;
		hunt->older = hunt->newer;
		hunt->newer = open_window(hunt, tick);
	}
	if (hunt->older.run)
		hunt->older.sink.block(hunt->older.sink.data, block, NULL);
	if (hunt->newer.run)
		hunt->newer.sink.block(hunt->newer.sink.data, block, NULL);
	hunt->last_tick = psim_block_edge(psim_block_last(block)).tick;
}

static gboolean has_caught(void *data, double *from_s)
{
	const struct hunt *hunt = data;

	*from_s = hunt->survey ? psim_tick_seconds(hunt->survey->bus.tick,
						   (double)(hunt->older.run ? hunt->older.from_tick
									    : hunt->from_tick))
			       : 0;
	return hunt->caught != NULL;
}

/* Over a long run, gaps may hide a rare violation, and a picture is not searched without end. */
static struct psim_result *prefer_window(struct psim_result *whole, struct psim_result *window)
{
	g_autofree char *from = psim_result_time_text(window, window->activity->first_tick);
	g_autofree char *to = psim_result_time_text(window, window->activity->end_tick);

	psim_result_take_capture(window, g_steal_pointer(&whole->capture));
	psim_text_add(
		window->notes,
		"This report is of the frames around the fault, from %s to %s, which it counts from 0. The whole run had %" G_GUINT64_FORMAT
		" complete frames, and lost samples %" G_GUINT64_FORMAT " times.",
		from, to, whole->check->frame_count, whole->activity->gap_count);
	psim_result_free(whole);
	return window;
}

struct psim_result *psim_run_until_fail(const struct psim_panel *panel,
					const struct psim_options *options, GError **error)
{
	struct hunt hunt = { .panel = panel, .quiet = *options };
	struct psim_check_plan plan = psim_usual_plan;

	hunt.quiet.on_frame = NULL;
	hunt.quiet.on_violation = NULL;
	plan.observers[0] =
		(struct psim_check_observer){ begin, NULL, on_frame, &hunt, on_block, has_caught };

	struct psim_result *whole = psim_run_capture(NULL, panel, options, &plan, error);
	g_autoptr(psim_result) window = hunt.caught;

	g_clear_pointer(&hunt.older.run, psim_run_free);
	g_clear_pointer(&hunt.newer.run, psim_run_free);
	if (whole && window && gravity_of(window) > gravity_of(whole))
		whole = prefer_window(whole, g_steal_pointer(&window));
	if (whole && !options->save_path && gravity_of(whole))
		psim_text_add(whole->notes, "--save would have kept the frames around the fault.");
	return whole;
}
