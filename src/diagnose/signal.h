/* Causes that the signal alone shows, each with its evidence and its remedy. */
#ifndef PSIM_DIAGNOSE_SIGNAL_H
#define PSIM_DIAGNOSE_SIGNAL_H

#include "check/timing/clock.h"

/* Call once the rows are decided. */
void psim_findings_from_signal(const struct psim_log *log, const struct psim_clock_check *clock);
/* Where a capture differs from the configuration that the result holds, if it holds both. */
void psim_findings_from_config(struct psim_result *result);

#endif
