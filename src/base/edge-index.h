/*
 * Nearly every edge of a steady bus is CK's alone. An index lists CK's times apart from the few
 * other edges, so that a stage can take a whole run of cycles at once.
 */
#ifndef PSIM_BASE_EDGE_INDEX_H
#define PSIM_BASE_EDGE_INDEX_H

#include "base/edge.h"

#define PSIM_INDEX_EDGES (2 * PSIM_BLOCK_SIZE)
#define PSIM_INDEX_SLACK 16

/* The first edge is in neither list, since what it changes is not known. */
struct psim_edge_index {
	int64_t base_tick;
	int32_t clocks[PSIM_INDEX_EDGES + PSIM_INDEX_SLACK]; /* CK's edges, from base_tick. */
	/* The place of each edge that is not just one of CK, and then the number of edges. */
	uint32_t others[PSIM_INDEX_EDGES + PSIM_INDEX_SLACK];
};

/* An edge, and the first entry of each list that is not before it. */
struct psim_edge_cursor {
	size_t edge;
	size_t clock;
	size_t other;
};

/* Of CK's phases and periods, by whether they end at an even or an odd edge of those given. */
struct psim_phase_range {
	int32_t shortest[2];
	int32_t longest[2];
	int32_t shortest_period[2];
	int32_t longest_period[2];
	int32_t sum[2];
};

/* FALSE if the edges span too many ticks. With @portable, no vector instruction is used. */
gboolean psim_edge_index_build(struct psim_edge_index *index, const struct psim_edge *edges,
			       size_t count, gboolean portable);
/* Of the @count edges from @clocks on. The two before them must be there too. */
struct psim_phase_range psim_phase_range_of(const int32_t *clocks, size_t count);
/* Widens @count pairs of CK's edges to ticks, the first of each pair to @firsts. */
void psim_edge_index_cycles(const struct psim_edge_index *index, size_t clock, size_t count,
			    int64_t *firsts, int64_t *seconds);

static inline void psim_edge_cursor_step(struct psim_edge_cursor *cursor,
					 const struct psim_edge_index *index,
					 const struct psim_edge *edges)
{
	const size_t at = cursor->edge++;

	if (!index || !at)
		return;
	cursor->clock += ((edges[at].levels ^ edges[at - 1].levels) & PSIM_CK) != 0;
	cursor->other += index->others[cursor->other] == at;
}

#endif
