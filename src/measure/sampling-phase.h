/* How well a clock's edges spread over the phases of the sample clock. */
#ifndef PSIM_MEASURE_SAMPLING_PHASE_H
#define PSIM_MEASURE_SAMPLING_PHASE_H

#include "base/base.h"

/* The cycles in one mean of the clock. */
#define PSIM_MEAN_CYCLES 256

/* Remembers recent answers. Start it zeroed. */
struct psim_sampling_phase {
	int64_t samples[8];
	double discrepancies[8];
};

/*
 * A bound, from 0 to 1, on the discrepancy of the phases of PSIM_MEAN_CYCLES steady cycles that
 * took @samples. The mean of their sampling errors is then known to within that share of one.
 */
double psim_sampling_phase_discrepancy(struct psim_sampling_phase *phases, int64_t samples);

/* Whether cycles from @shortest to @longest ticks are a steady clock's, give or take jitter. */
static inline gboolean psim_cycles_are_steady(int64_t shortest, int64_t longest,
					      double sample_ticks)
{
	return (double)(longest - shortest) <= 2 * sample_ticks;
}

#endif
