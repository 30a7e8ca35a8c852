#include "model/latch-private.h"

#include <string.h>

#define TIMED (PSIM_DATA | PSIM_CONTROLS)

struct psim_latch *psim_latch_new(const struct psim_panel *panel, const struct psim_bus *bus,
				  enum psim_clocking clocking, enum psim_clock_edge edge,
				  const struct psim_latch_observer *observer)
{
	struct psim_latch *latch = g_new0(struct psim_latch, 1);

	latch->observer = *observer;
	latch->clocking = clocking;
	latch->inputs =
		(uint32_t)(panel->pins & (bus->probed | bus->tied)) & (TIMED | PSIM_RL | PSIM_UD);
	latch->inverted = panel->active_low;
	latch->analog = (uint32_t)bus->analog & PSIM_LOGIC;
	latch->latched_ck = edge == PSIM_EDGE_RISING ? PSIM_CK : 0;
	latch->near_ticks = (int64_t)ceil(psim_bus_doubt_ticks(bus));
	if (clocking != PSIM_CLOCKED_BY_CK)
		psim_latch_unclocked_init(latch, panel, bus);
	return latch;
}

void psim_latch_free(struct psim_latch *latch)
{
	g_free(latch);
}

static inline void add_change(struct psim_latch *latch, int64_t tick, uint32_t left,
			      uint32_t arrived)
{
	struct psim_latches *block = &latch->block;
	struct psim_change *change = &block->changes[block->change_count++];
	const int64_t hold_ticks = latch->latch_tick < 0 ? -1 : tick - latch->latch_tick;

	*change = (struct psim_change){
		.tick = tick,
		.hold_ticks = hold_ticks,
		.setup_ticks = -1,
		.latch = block->first + (int64_t)block->count,
		.left = left,
		.arrived = arrived,
		.levels = latch->levels,
	};
	if (G_LIKELY(hold_ticks >= latch->near_ticks || hold_ticks < 0))
		return;
	latch->doubtful |= arrived;
	if ((left & PSIM_DATA) && block->count)
		block->levels[block->count - 1] |= PSIM_PIXEL_DOUBTFUL;
	if (hold_ticks == 0) {
		change->at_edge = TRUE;
		change->setup_ticks = 0;
		latch->waiting = block->change_count;
	}
}

/* Setup times run to @from_tick, which is earlier than @tick only for an analog CK. */
static inline void clock_in(struct psim_latch *latch, int64_t from_tick, int64_t tick)
{
	struct psim_latches *block = &latch->block;
	uint32_t near = 0;

	for (size_t i = latch->waiting; i < block->change_count; i++) {
		struct psim_change *change = &block->changes[i];

		change->setup_ticks = MAX(from_tick - change->tick, 0);
		if (G_UNLIKELY(change->setup_ticks < latch->near_ticks)) {
			near |= change->arrived;
			if (change->setup_ticks == 0) {
				change->at_edge = TRUE;
				change->hold_ticks = 0;
				change->latch++;
			}
		}
	}
	latch->waiting = block->change_count;
	latch->doubtful |= near;
	psim_latch_take(latch, tick, near & PSIM_DATA ? PSIM_PIXEL_DOUBTFUL : 0);
}

static inline void known_edge(struct psim_latch *latch, const struct psim_edge *edge)
{
	const uint32_t changed = edge->levels ^ latch->levels;
	const uint32_t timed = changed & TIMED & latch->inputs;

	if (changed & PSIM_CK) {
		if ((edge->levels & PSIM_CK) == latch->latched_ck)
			clock_in(latch, edge->tick, edge->tick);
		else
			latch->other_tick = latch->latch_tick < 0 ? -1 : edge->tick;
	}
	latch->levels = edge->levels;
	if (!timed)
		return;
	add_change(latch, edge->tick, timed, timed);
	if (G_UNLIKELY(timed & PSIM_CONTROLS))
		psim_latch_note_controls(latch, timed, edge->tick);
}

static void unknown_clock(struct psim_latch *latch, const struct psim_edge *edge)
{
	const gboolean was_unknown = (latch->unknown & PSIM_CK) != 0;

	if (edge->unknown & PSIM_CK) {
		latch->ck_left_tick = was_unknown ? latch->ck_left_tick : edge->tick;
		/* Cycles may hide behind an X, but an analog CK is only on its way. */
		if (!(latch->analog & PSIM_CK)) {
			latch->latch_tick = latch->other_tick = -1;
			latch->waiting = latch->block.change_count;
		}
	} else if (!((edge->levels ^ latch->levels) & PSIM_CK & ~latch->never_known) ||
		   (was_unknown && !(latch->analog & PSIM_CK))) {
		return;
	} else if ((edge->levels & PSIM_CK) != latch->latched_ck) {
		latch->other_tick = latch->latch_tick < 0 ? -1 : edge->tick;
	} else {
		const uint32_t midway =
			latch->unknown & latch->analog & TIMED & ~latch->never_known;

		clock_in(latch, was_unknown ? latch->ck_left_tick : edge->tick, edge->tick);
		if (midway)
			add_change(latch, edge->tick, midway, midway);
	}
}

static void unknown_edge(struct psim_latch *latch, const struct psim_edge *edge)
{
	const uint32_t watched = TIMED & latch->inputs & ~latch->never_known;
	const uint32_t was_unknown = latch->unknown;

	unknown_clock(latch, edge);

	const uint32_t changed = psim_latch_follow(latch, edge);
	const uint32_t left = (changed | edge->unknown) & ~was_unknown & watched;
	const uint32_t arrived = (changed | was_unknown) & ~edge->unknown & watched;

	if (left | arrived)
		add_change(latch, edge->tick, left, arrived);
}

static void start(struct psim_latch *latch, const struct psim_edge *edge)
{
	latch->running = TRUE;
	latch->never_known = PSIM_LOGIC;
	latch->latch_tick = latch->other_tick = latch->line_tick = -1;
	latch->levels = latch->doubtful = latch->seen_unknown = latch->unlatched = 0;
	latch->last_controls = latch->last_unknown = 0;
	latch->next_tick = (double)edge->tick;
	latch->steady_latches = 0;
	psim_latch_follow(latch, edge);
}

static void stop(struct psim_latch *latch, int64_t tick)
{
	if (!latch->running)
		return;
	if (latch->clocking != PSIM_CLOCKED_BY_CK)
		psim_latch_unclocked_stop(latch, tick);
	latch->running = FALSE;
	latch->skipped = 0;
	latch->waiting = latch->block.change_count;
	psim_latch_flush(latch);
	latch->observer.stop(latch->observer.data, tick);
}

static void unusual_edge(struct psim_latch *latch, const struct psim_edge *edge)
{
	if (edge->unknown & PSIM_GAP)
		stop(latch, edge->tick);
	else if (!latch->running)
		start(latch, edge);
	else if (latch->clocking != PSIM_CLOCKED_BY_CK)
		psim_latch_unclocked_edge(latch, edge);
	else
		unknown_edge(latch, edge);
}

/* Writes a little past the end, where a block has room, since it has two edges for each latch. */
static inline void fill_levels(uint32_t *levels, uint32_t word, size_t count)
{
	const uint32_t words[] = { word, word, word, word, word, word, word, word };

	for (size_t i = 0; i < count; i += G_N_ELEMENTS(words))
		memcpy(levels + i, words, sizeof(words));
}

/* Gives their times to the latches of a run, whose first latching edge is CK's edge @first. */
static void close_run(struct psim_latch *latch, const struct psim_edge_index *index,
		      size_t from_clock, size_t first, size_t end_clock, size_t taken)
{
	struct psim_latches *block = &latch->block;

	if (first > from_clock && end_clock > from_clock)
		latch->other_tick = index->base_tick + index->clocks[from_clock];
	if (taken == block->count)
		return;

	const size_t more = taken - block->count - 1;

	block->other_ticks[block->count] = latch->other_tick;
	block->ticks[block->count] = index->base_tick + index->clocks[first];
	psim_edge_index_cycles(index, first + 1, more, block->other_ticks + block->count + 1,
			       block->ticks + block->count + 1);
	block->count = taken;
	latch->latch_tick = block->ticks[taken - 1];
	latch->other_tick = first + 2 * more + 1 < end_clock
				    ? index->base_tick + index->clocks[end_clock - 1]
				    : block->other_ticks[taken - 1];
}

/*
 * Most edges only move CK or the data, well clear of the latching edge. This does for a run of
 * those what known_edge() would, with one step for each change of the data and none for CK's.
 */
static struct psim_edge_cursor take_run(struct psim_latch *latch, const struct psim_edge *edges,
					size_t count, const struct psim_edge_index *index,
					struct psim_edge_cursor at)
{
	struct psim_latches *block = &latch->block;
	const uint32_t inputs = latch->inputs;
	const uint32_t steady = psim_latch_active_levels(latch) & ~PSIM_DATA;
	const int64_t near_ticks = latch->near_ticks;
	const size_t from_clock = at.clock;
	const size_t first = at.clock + ((latch->levels & PSIM_CK) == latch->latched_ck);
	struct psim_change *change = block->changes + block->change_count;
	struct psim_change *waiting = block->changes + latch->waiting;
	int64_t latch_tick = latch->latch_tick;
	size_t next = first; /* Of CK's edges, the next that latches. */
	size_t taken = block->count;

	for (;; at.edge++, at.other++) {
		size_t clocks = MIN(index->others[at.other], count) - at.edge;
		const size_t latches = (at.clock + clocks + 1 - next) / 2;
		const int64_t next_tick = latches ? index->base_tick + index->clocks[next] : 0;
		const gboolean near =
			latches && waiting < change && next_tick - change[-1].tick < near_ticks;

		if (near) {
			clocks = next - at.clock;
		} else if (latches) {
			for (; waiting < change; waiting++)
				waiting->setup_ticks = next_tick - waiting->tick;
			fill_levels(block->levels + taken,
				    (edges[at.edge - 1].levels & inputs & PSIM_DATA) | steady,
				    latches);
			taken += latches;
			next += 2 * latches;
			latch_tick = index->base_tick + index->clocks[next - 2];
		}
		at.clock += clocks;
		at.edge += clocks;
		if (near || at.edge == count)
			break;

		const struct psim_edge *edge = &edges[at.edge];
		const uint32_t flips = edge->levels ^ edge[-1].levels;
		const uint32_t data = flips & inputs;

		if (edge->unknown || (data & ~PSIM_DATA) ||
		    ((flips & PSIM_CK) && at.clock == next) ||
		    (data && edge->tick - latch_tick < near_ticks))
			break;
		if (data)
			*change++ =
				(struct psim_change){ edge->tick,   edge->tick - latch_tick,
						      -1,	    block->first + (int64_t)taken,
						      data,	    data,
						      edge->levels, FALSE };
		at.clock += (flips & PSIM_CK) != 0;
	}
	close_run(latch, index, from_clock, first, at.clock, taken);
	block->change_count = (size_t)(change - block->changes);
	latch->waiting = (size_t)(waiting - block->changes);
	latch->levels = edges[at.edge - 1].levels;
	return at;
}

/* The next latch has nothing to note but its data. */
static gboolean is_plain(const struct psim_latch *latch)
{
	return latch->latch_tick >= 0 &&
	       !(latch->doubtful | latch->seen_unknown | latch->last_unknown) &&
	       (psim_latch_active_levels(latch) & PSIM_CONTROLS) == latch->last_controls;
}

void psim_latch_feed(struct psim_latch *latch, const struct psim_edge *edges, size_t count,
		     const struct psim_edge_index *index)
{
	g_return_if_fail(count <= PSIM_BLOCK_SIZE);

	for (struct psim_edge_cursor at = { 0 }; at.edge < count;) {
		const gboolean known =
			latch->running && !latch->unknown && latch->clocking == PSIM_CLOCKED_BY_CK;

		if (index && at.edge && known && is_plain(latch))
			at = take_run(latch, edges, count, index, at);
		if (at.edge == count)
			break;
		(known && !edges[at.edge].unknown ? known_edge : unusual_edge)(latch,
									       &edges[at.edge]);
		psim_edge_cursor_step(&at, index, edges);
	}
	psim_latch_flush(latch);
}

void psim_latch_finish(struct psim_latch *latch, int64_t end_tick)
{
	stop(latch, end_tick);
}
