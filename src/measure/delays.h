/* The delays between channels that all carry one clock, finer than a sample. */
#ifndef PSIM_MEASURE_DELAYS_H
#define PSIM_MEASURE_DELAYS_H

#include "base/edge.h"

/* The clock is on R0, and the other channels on the colour pins after it. Start it zeroed. */
struct psim_delay_finder {
	uint32_t pins;
	gboolean running;
	uint32_t levels;
	int64_t ticks[PSIM_PIN_CK][2]; /* When each pin last reached each level. */
	uint32_t seen[2];
	int64_t first_rise_tick;
	uint64_t rises;
	uint64_t edges; /* Of R0, that the others were sought for. */
	uint64_t found[PSIM_PIN_CK][2];
	int64_t sums[PSIM_PIN_CK][2];
};

void psim_delay_finder_feed(struct psim_delay_finder *finder, const struct psim_edge *edges,
			    size_t count);
double psim_delay_finder_period(const struct psim_delay_finder *finder);
/* In ticks, of its edges to @level. NAN unless the pin follows R0. */
double psim_delay_finder_delay(const struct psim_delay_finder *finder, enum psim_pin pin,
			       size_t level);
/* In samples: how far the phases that were visited may have moved a delay. */
double psim_delay_finder_error(const struct psim_delay_finder *finder, double sample_ticks);

#endif
