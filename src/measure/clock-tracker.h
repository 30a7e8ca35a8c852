/* Follows CK: its usual phases, its cycles with runts left out, and what is irregular. */
#ifndef PSIM_MEASURE_CLOCK_TRACKER_H
#define PSIM_MEASURE_CLOCK_TRACKER_H

#include "base/block.h"
#include "result/activity.h"

/* A clock that rests for this many cycles has paused. */
#define PSIM_PAUSE_CYCLES 32
/* A phase of a sound clock is assumed to be at most this share shorter than its mean. */
#define PSIM_PHASE_JITTER 0.1

/* What CK did since the tally was last taken. Arrays of two are by CK's level. */
struct psim_clock_tally {
	int64_t ticks[2]; /* The sum of its regular phases, */
	uint64_t phases[2]; /* and how many there were. */
	int64_t shortest_period;
	int64_t longest_period;
	uint64_t irregular;
	uint64_t changes_at[2]; /* Of the other pins, by the edge that seems to drive them. */
	int64_t earliest_ticks[2]; /* How soon after CK reached this level another pin changed. */
	int64_t latest_ticks[2];
};

#define PSIM_EMPTY_TALLY                                          \
	((struct psim_clock_tally){ .shortest_period = INT64_MAX, \
				    .earliest_ticks = { INT64_MAX, INT64_MAX } })

struct psim_clock_tracker {
	struct psim_bus_activity *activity;
	double resolution_ticks;
	double usual_ticks[2]; /* Of each level; 0 until CK has been seen to run evenly. */
	int64_t shortest_ticks[2]; /* A regular phase lies from this to the sum of the two. */
	uint64_t spread_ticks[2];
	uint64_t next_lock; /* The edge before which no new period is sought. */

	uint64_t edges;
	uint64_t cycles;
	int64_t edge_tick; /* The last edge's; -1 if there is none since the start or a gap. */
	int64_t phase_ticks; /* The phase that it ended, if that was regular; else 0. */
	gboolean in_runt;
	int64_t rise_tick; /* The last that began a cycle. */

	struct psim_clock_tally tally;
	uint64_t irregular; /* Phases, since the start, */
	uint64_t tallied_irregular; /* and when the tally was last taken. */
	uint64_t missed; /* Irregularities that a missed pulse of a thin level would explain. */
	int64_t longest_ticks[2]; /* Of the phases that were not regular. */
};

void psim_clock_tracker_init(struct psim_clock_tracker *tracker, const struct psim_bus *bus,
			     struct psim_bus_activity *activity);
/* Nothing is measured across a gap. */
void psim_clock_tracker_gap(struct psim_clock_tracker *tracker);
/* CK changes @at that edge; the rest of the block shows how it goes on. TRUE if a pause ends. */
gboolean psim_clock_tracker_edge(struct psim_clock_tracker *tracker, struct psim_block_cursor at);
/*
 * The same for all of CK's edges after @from and up to @to in a short block, in two steps. The
 * first tallies them, or gives FALSE if any is irregular. The second follows them, in any number of
 * parts.
 */
gboolean psim_clock_tracker_tally_run(struct psim_clock_tracker *tracker,
				      struct psim_block_cursor from, struct psim_block_cursor to);
void psim_clock_tracker_skip(struct psim_clock_tracker *tracker, struct psim_block_cursor from,
			     struct psim_block_cursor to);
/* Another pin changes at @edge. */
void psim_clock_tracker_change(struct psim_clock_tracker *tracker, const struct psim_edge *edge);
struct psim_clock_tally psim_clock_tracker_take_tally(struct psim_clock_tracker *tracker);

static inline double psim_clock_period(const struct psim_clock_tracker *tracker)
{
	return tracker->usual_ticks[0] + tracker->usual_ticks[1];
}

static inline double psim_clock_shorter_phase(const struct psim_clock_tracker *tracker)
{
	return MIN(tracker->usual_ticks[0], tracker->usual_ticks[1]);
}

/* Whether one level of CK is so short that, with jitter, it may fall between two samples. */
static inline gboolean psim_clock_has_thin_level(const struct psim_clock_tracker *tracker)
{
	return psim_clock_period(tracker) > 0 &&
	       (1 - PSIM_PHASE_JITTER) * psim_clock_shorter_phase(tracker) <
		       tracker->resolution_ticks;
}

/* At a plausible duty, that level can then lie between samples for any length of time. */
static inline gboolean psim_clock_may_vanish(const struct psim_clock_tracker *tracker)
{
	return psim_clock_has_thin_level(tracker) &&
	       psim_clock_period(tracker) < 3.4 * tracker->resolution_ticks;
}

/* The share of a cycle since CK rose; NAN unless CK is running evenly. */
double psim_clock_phase(const struct psim_clock_tracker *tracker, int64_t tick);
/* Cycles since the start. The fraction keeps a count right when an edge wavers about CK's. */
double psim_clock_position(const struct psim_clock_tracker *tracker, int64_t tick);

static inline gboolean psim_clock_is_regular(const struct psim_clock_tracker *tracker, size_t level,
					     int64_t ticks)
{
	return (uint64_t)(ticks - tracker->shortest_ticks[level]) < tracker->spread_ticks[level];
}

#endif
