/* Channels that are stored apart, each as a list of its levels, merged by time into edges. */
#ifndef PSIM_FORMATS_SALEAE_LEVEL_MERGE_H
#define PSIM_FORMATS_SALEAE_LEVEL_MERGE_H

#include "formats/binary/analog-merge.h"

/* A channel's level where nothing was recorded. */
#define PSIM_SALEAE_NO_LEVEL 2

/* Give the next levels, at ticks that never fall: how many, 0 at the end, or -1 and @error. */
typedef ssize_t (*psim_levels_func)(void *channel, int64_t ticks[PSIM_TRACE_BLOCK],
				    uint8_t levels[PSIM_TRACE_BLOCK], GError **error);

struct psim_level_merge {
	const char *name; /* Of the capture, for messages. */
	GPtrArray *warnings;
	psim_levels_func read;
	void *const *channels; /* For the header's first `count`. */
	uint32_t count;
	int64_t last_tick; /* No later edge is put. `read` may lower it, on finding an end. */
	double *fraction; /* Kept at the share of that time that is done; may be NULL. */
};

/*
 * Put the channels that @wants taps into @edges, and read all to their ends. FALSE with no error if
 * @edges wants no more.
 */
gboolean psim_level_merge_run(const struct psim_level_merge *merge,
			      const struct psim_collector *wants, struct psim_collector *edges,
			      GError **error);

#endif
