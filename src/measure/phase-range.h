/* The shortest and the longest of many phases of CK, taken at once. */
#ifndef PSIM_MEASURE_PHASE_RANGE_H
#define PSIM_MEASURE_PHASE_RANGE_H

#include "base/base.h"

/* Of CK's phases and periods, by whether they end at an even or an odd edge of those given. */
struct psim_phase_range {
	int32_t shortest[2];
	int32_t longest[2];
	int32_t shortest_period[2];
	int32_t longest_period[2];
	int32_t sum[2];
};

/* Of the @count edges from @clocks on, which come after the two in @before. */
struct psim_phase_range psim_phase_range_of(const uint32_t *clocks, size_t count,
					    const uint32_t before[2]);

#endif
