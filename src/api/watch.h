/* Tells the caller's functions of frames and violations as a check runs. */
#ifndef PSIM_API_WATCH_H
#define PSIM_API_WATCH_H

#include "api/options.h"
#include "check/checker.h"

struct psim_watch {
	const struct psim_options *options;
	const struct psim_result *result; /* NULL until the survey is over. */
	uint64_t waived;
};

struct psim_check_observer psim_watch_init(struct psim_watch *watch,
					   const struct psim_options *options, uint64_t waived);

#endif
