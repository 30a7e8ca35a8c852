/* Follows a check as it runs: for the caller's functions, and to know when --until-fail is over. */
#ifndef PSIM_API_WATCH_H
#define PSIM_API_WATCH_H

#include "api/options.h"
#include "check/checker.h"

struct psim_watch {
	const struct psim_options *options;
	const struct psim_result *result; /* NULL until the survey is over. */
	uint64_t waived;
	int64_t fault_tick; /* The first; -1 until there is one. */
	int64_t frame_end_tick; /* Of the last frame, */
	int64_t frame_ticks; /* and the length of the last complete one; 0 until there is one. */
};

struct psim_check_observer psim_watch_init(struct psim_watch *watch,
					   const struct psim_options *options, uint64_t waived);
/* Whether a fault has come, and a frame after it. @from_s then gets a time more than a frame before
 * it. */
gboolean psim_watch_has_caught(void *data, double *from_s);

#endif
