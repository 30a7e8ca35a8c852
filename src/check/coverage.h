/* What a verdict rests on, beyond its rows: which pins, how long a bus, and how little skew. */
#ifndef PSIM_CHECK_COVERAGE_H
#define PSIM_CHECK_COVERAGE_H

#include "check/log.h"

uint64_t psim_row_decided_pins(const struct psim_row *row);
/* Sets the proven and the unproven pins. @decided has the pins of each row; NULL takes their own.
 */
void psim_coverage_sort_pins(const struct psim_result *result, const uint64_t *decided);
/* Call once the rows are decided. It may turn a pass into inconclusive. */
void psim_coverage_conclude(const struct psim_log *log, gboolean all_pins);

#endif
