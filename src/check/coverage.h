/* What a verdict rests on, beyond its rows: which pins, how long a bus, and how little skew. */
#ifndef PSIM_CHECK_COVERAGE_H
#define PSIM_CHECK_COVERAGE_H

#include "check/log.h"

/* Call once the rows are decided. It may turn a pass into inconclusive. */
void psim_coverage_conclude(const struct psim_log *log, gboolean all_pins);

#endif
