#include "api/watch.h"

#include "result/query.h"

static void on_frame(void *data, const struct psim_frame *frame,
		     const struct psim_frame_summary *summary)
{
	const struct psim_watch *watch = data;

	if (!summary || !watch->options->on_frame)
		return;

	const struct psim_frame_info info =
		psim_frame_info_of(watch->result, summary, frame->image);

	watch->options->on_frame(&info, watch->options->frame_data);
}

static void on_violation(void *data, enum psim_row_id row,
			 const struct psim_measurement *measurement)
{
	const struct psim_watch *watch = data;
	const struct psim_reading reading = psim_reading_of(watch->result, row, measurement);

	if (!(watch->waived & PSIM_SET(row)))
		watch->options->on_violation(&reading, watch->options->violation_data);
}

static void begin(void *data, struct psim_log *log)
{
	struct psim_watch *watch = data;

	watch->result = log->result;
	log->on_violation = watch->options->on_violation ? on_violation : NULL;
	log->data = watch;
}

struct psim_check_observer psim_watch_init(struct psim_watch *watch,
					   const struct psim_options *options, uint64_t waived)
{
	*watch = (struct psim_watch){ options, NULL, waived };
	return (struct psim_check_observer){ begin, NULL, on_frame, .data = watch };
}
