/* Changes of the syncs and ENAB, and how surely one of VSYNC lies in its line. */
#ifndef PSIM_MODEL_EDGE_POSITION_H
#define PSIM_MODEL_EDGE_POSITION_H

#include "base/base.h"

/* A change of a sync or ENAB, as the latch saw it. */
struct psim_edge_position {
	gboolean seen;
	gboolean doubtful; /* It may truly have been latched one clock earlier or later. */
	int64_t latch;
	int64_t tick; /* Of the edge on the wire. */
};

/* How well a capture shows the order in which the panel latched two changes. */
struct psim_edge_uncertainty {
	gboolean clocked;
	gboolean skewed;
	double resolution_ticks;
	double clock_ticks; /* With no CK: the longest that a clock is likely to be. */
};

/* Where a position lies in its line. */
struct psim_line_offset {
	gboolean line_doubtful; /* It may truly have been latched in a neighbouring line. */
	gboolean next_doubtful; /* Which line is the first to start at or after it is open. */
	gboolean near_end; /* It may have been latched with the start of the next line. */
	int64_t offset_ticks; /* From the nearer end of the line: negative from the later one. */
	double slack_ticks; /* Offsets closer than this are alike. 0 where CK leaves no need. */
};

/* @start and @end are those of the line in which @position was seen. */
struct psim_line_offset psim_line_offset_of(const struct psim_edge_uncertainty *uncertainty,
					    const struct psim_edge_position *position,
					    const struct psim_edge_position *start,
					    const struct psim_edge_position *end);

/* With no CK, two positions that lie alike in their lines are taken to be latched alike. */
static inline gboolean psim_line_offsets_are_alike(const struct psim_line_offset *a,
						   const struct psim_line_offset *b)
{
	return (double)ABS(a->offset_ticks - b->offset_ticks) < a->slack_ticks;
}

#endif
