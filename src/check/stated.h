/* The rows that judge what a configuration states. */
#ifndef PSIM_CHECK_STATED_H
#define PSIM_CHECK_STATED_H

#include "check/log.h"

/* Record the edge and polarities that @timing states. Returns the rows that it leaves open. */
uint64_t psim_stated_judge(struct psim_log *log, const struct psim_timing *timing);

#endif
