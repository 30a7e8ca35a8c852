/* Finds how far CK's period swings, and how fast. */
#ifndef PSIM_MEASURE_JITTER_H
#define PSIM_MEASURE_JITTER_H

#include "base/block.h"
#include "result/activity.h"

struct psim_jitter_finder;

/* Release it with g_free(). */
struct psim_jitter_finder *psim_jitter_finder_new(double resolution_ticks);
/* Takes a block up to @last. With @regular, its cycles are known to be near @period_ticks. */
void psim_jitter_finder_feed(struct psim_jitter_finder *finder, struct psim_block_cursor last,
			     double period_ticks, gboolean regular);
struct psim_jitter psim_jitter_finder_finish(struct psim_jitter_finder *finder);

#endif
