#include "api/watch.h"

#include "result/query.h"

#define FRAMES_BEFORE 2
#define OVERDUE_FRAMES 3
#define FIRST_FRAME_S 1.0

static void on_frame(void *data, const struct psim_frame *frame,
		     const struct psim_frame_summary *summary)
{
	struct psim_watch *watch = data;

	if (!summary)
		return;

	const struct psim_frame_info info =
		psim_frame_info_of(watch->result, summary, frame->image);

	watch->frame_end_tick = frame->end.tick;
	if (frame->complete && watch->fault_tick < 0)
		watch->frame_ticks = frame->end.tick - summary->tick;
	if (watch->options->on_frame)
		watch->options->on_frame(&info, watch->options->frame_data);
}

static void on_violation(void *data, enum psim_row_id row,
			 const struct psim_measurement *measurement)
{
	struct psim_watch *watch = data;
	const struct psim_result *result = watch->result;

	if (watch->waived & PSIM_SET(row))
		return;
	if (watch->fault_tick < 0)
		watch->fault_tick = MAX(measurement->tick, 0);
	if (watch->options->on_violation) {
		const struct psim_reading reading = psim_reading_of(result, row, measurement);

		watch->options->on_violation(&reading, watch->options->violation_data);
	}
}

static void begin(void *data, struct psim_log *log)
{
	struct psim_watch *watch = data;

	watch->result = log->result;
	log->on_violation =
		watch->options->on_violation || watch->options->until_fail ? on_violation : NULL;
	log->data = watch;
}

struct psim_check_observer psim_watch_init(struct psim_watch *watch,
					   const struct psim_options *options, uint64_t waived)
{
	*watch = (struct psim_watch){ options, NULL, waived, .fault_tick = -1 };
	return (struct psim_check_observer){ begin, NULL, on_frame, watch };
}

/* A frame that never ends fails a row only once the stream does, so that counts as a fault too. */
gboolean psim_watch_has_caught(void *data, double *from_s)
{
	const struct psim_watch *watch = data;
	const struct psim_result *result = watch->result;

	if (!result)
		return FALSE;

	const double tick_s = psim_tick_seconds(result->bus.tick, 1);
	const double frame =
		watch->frame_ticks ? (double)watch->frame_ticks : PSIM_USUAL_FRAME_S / tick_s;
	const double now = (double)result->activity->last_edge_tick;
	const double since_frame =
		now -
		(double)MAX(watch->frame_end_tick, result->activity->pins[PSIM_PIN_CK].first_tick);
	const gboolean overdue = watch->frame_ticks ? since_frame > OVERDUE_FRAMES * frame
						    : (result->bus.probed & PSIM_VSYNC) &&
							      since_frame * tick_s > FIRST_FRAME_S;
	const double fault = watch->fault_tick >= 0 ? (double)watch->fault_tick : now - since_frame;

	*from_s = (fault - FRAMES_BEFORE * frame) * tick_s;
	return watch->fault_tick >= 0 ? now > fault + frame : overdue;
}
