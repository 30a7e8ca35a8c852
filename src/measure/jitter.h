/* How far, and how fast, CK's period moves. */
#ifndef PSIM_MEASURE_JITTER_H
#define PSIM_MEASURE_JITTER_H

#include "measure/clock-tracker.h"

struct psim_jitter_finder;

struct psim_jitter_finder *psim_jitter_finder_new(double resolution_ticks);
/* Every edge, in order. Only the first cycles are looked at one by one. */
void psim_jitter_finder_edges(struct psim_jitter_finder *finder, const struct psim_block *block);
/* At each event, before the tracker's tally is taken. */
void psim_jitter_finder_event(struct psim_jitter_finder *finder,
			      const struct psim_clock_tracker *clock);
struct psim_jitter psim_jitter_finder_finish(const struct psim_jitter_finder *finder,
					     const struct psim_clock_tracker *clock);
void psim_jitter_finder_free(struct psim_jitter_finder *finder);

#endif
