/* Changes of the syncs and ENAB, and how surely one of VSYNC lies in its line. */
#ifndef PSIM_MODEL_MARK_H
#define PSIM_MODEL_MARK_H

#include "base/base.h"

/* A change of a sync or ENAB, as the latch saw it. */
struct psim_mark {
	gboolean seen;
	gboolean doubtful; /* It may truly have been latched one clock earlier or later. */
	int64_t latch;
	int64_t tick; /* Of the edge on the wire. */
};

/* How well a capture shows the order in which the panel latched two changes. */
struct psim_sight {
	gboolean clocked;
	double resolution_ticks;
	double clock_ticks; /* With no CK: the longest that a clock is likely to be. */
};

/* Where a mark lies in its line. */
struct psim_seat {
	gboolean line_doubtful; /* It may truly have been latched in a neighbouring line. */
	gboolean next_doubtful; /* Which line is the first to start at or after it is open. */
	gboolean near_end; /* It may have been latched with the start of the next line. */
	int64_t offset_ticks; /* From the nearer end of the line: negative from the later one. */
	double slack_ticks; /* Offsets closer than this are alike. 0 where CK leaves no need. */
};

/* @start and @end are those of the line in which @mark was seen. */
struct psim_seat psim_seat_of(const struct psim_sight *sight, const struct psim_mark *mark,
			      const struct psim_mark *start, const struct psim_mark *end);

/* With no CK, two marks that lie alike in their lines are taken to be latched alike. */
static inline gboolean psim_seats_are_alike(const struct psim_seat *a, const struct psim_seat *b)
{
	return (double)ABS(a->offset_ticks - b->offset_ticks) < a->slack_ticks;
}

#endif
