/* One pass over a stream: the model from edges to frames, and the checks of each of its stages. */
#ifndef PSIM_CHECK_PASS_H
#define PSIM_CHECK_PASS_H

#include "check/checker.h"
#include "check/timing/average.h"
#include "check/timing/clock.h"
#include "check/timing/counts.h"
#include "check/timing/defined.h"
#include "check/trace.h"
#include "measure/monitor.h"

struct psim_pass {
	const struct psim_check_plan *plan;
	struct psim_survey *survey;
	struct psim_result *result;
	struct psim_log log;

	struct psim_latch *latch;
	struct psim_power *power; /* Each of these three may be NULL. */
	struct psim_averager *averager;
	struct psim_tracer *tracer;
	struct psim_clock_check clock;
	struct psim_setup_hold setup_hold;
	struct psim_counts counts;
	struct psim_defined defined;
	struct psim_frame_output *output;
	struct psim_picture_match *match;
	uint32_t blank_crc32;
	gboolean has_blank_crc32;
	GError *error; /* Set once a frame could not be written. */
};

/* Takes @survey. */
struct psim_pass *psim_pass_new(const struct psim_check_plan *plan, struct psim_survey *survey);
/* The pass takes its edges from a monitor that fills in the activity of its result. */
void psim_pass_block(void *data, const struct psim_block *block, struct psim_edge *marks);
/* After the monitor has finished. */
void psim_pass_finish(struct psim_pass *pass, int64_t end_tick);
/* The survey was wrong, so no frame counts as complete. */
void psim_pass_void_frames(struct psim_pass *pass);
void psim_pass_free(struct psim_pass *pass);

#endif
