/*
 * With no usable CK, nothing shows whether the panel latched a very short pulse. This makes its pin
 * unknown for that time, so that nothing is counted across it.
 */
#ifndef PSIM_CHECK_TIMING_STRAY_PULSES_H
#define PSIM_CHECK_TIMING_STRAY_PULSES_H

#include "check/log.h"

#define PSIM_STRAY_LOOK_AHEAD 64

struct psim_stray_filter {
	struct psim_log *log;
	int64_t window_ticks;
	uint32_t levels; /* Of the syncs and ENAB, with strays left out. */
	uint32_t known;
	size_t done;
	size_t count;
	struct psim_edge edges[PSIM_BLOCK_SIZE + PSIM_STRAY_LOOK_AHEAD];
};

void psim_stray_filter_init(struct psim_stray_filter *filter, struct psim_log *log);
/*
 * Returns how many of the filter's `edges` are ready, until the next call. A @count of 0 gives the
 * rest.
 */
size_t psim_stray_filter_feed(struct psim_stray_filter *filter, const struct psim_edge *edges,
			      size_t count);

#endif
