#include "model/latch-private.h"

#include <string.h>

#define TIMED (PSIM_DATA | PSIM_CONTROLS)

struct psim_latch *psim_latch_new(const struct psim_survey *survey,
				  const struct psim_model_observer *observer)
{
	const struct psim_bus *bus = &survey->bus;
	struct psim_latch *latch = g_new0(struct psim_latch, 1);

	latch->observer = *observer;
	latch->lines = psim_lines_new(survey, observer);
	latch->clocking = survey->clocking;
	latch->inputs = (uint32_t)(bus->probed | bus->tied) & (TIMED | PSIM_RL | PSIM_UD);
	latch->inverted = survey->panel->active_low;
	latch->analog = (uint32_t)bus->analog & PSIM_LOGIC;
	latch->unclocked = survey->gated_clock ? PSIM_SYNCS : 0;
	latch->latched_ck = survey->latch_edge == PSIM_EDGE_RISING ? PSIM_CK : 0;
	latch->near_ticks = (int64_t)ceil(psim_bus_doubt_ticks(bus));
	if (survey->clocking != PSIM_CLOCKED_BY_CK)
		psim_latch_unclocked_init(latch, survey);
	return latch;
}

void psim_latch_free(struct psim_latch *latch)
{
	psim_lines_free(latch->lines);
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
	psim_lines_stop(latch->lines, tick);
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
	const uint32_t words __attribute__((vector_size(16))) = { word, word, word, word };

	for (size_t i = 0; i < count; i += 16)
#pragma GCC unroll 4
		for (size_t part = 0; part < 16; part += 4)
			memcpy(levels + i + part, &words, sizeof(words));
}

/* Gives their times to the latches of a run, whose first latching edge is CK's edge @first. */
static void close_run(struct psim_latch *latch, const struct psim_block *edges, size_t from_clock,
		      size_t first, size_t end_clock, size_t taken)
{
	struct psim_latches *block = &latch->block;

	if (first > from_clock && end_clock > from_clock)
		latch->other_tick = psim_block_clock_tick(edges, from_clock);
	if (taken == block->count)
		return;

	const size_t last = first + 2 * (taken - block->count - 1);

	block->other_ticks[block->count] = latch->other_tick;
	block->ticks[block->count] = psim_block_clock_tick(edges, first);
	for (size_t i = block->count + 1, clock = first + 2; !block->clocks && i < taken;
	     i++, clock += 2) {
		block->other_ticks[i] = psim_block_clock_tick(edges, clock - 1);
		block->ticks[i] = psim_block_clock_tick(edges, clock);
	}
	block->count = taken;
	latch->latch_tick = psim_block_clock_tick(edges, last);
	/* Else it is set again before the next latch. */
	if (last + 1 < end_clock)
		latch->other_tick = psim_block_clock_tick(edges, last + 1);
}

/* Gives setup times to the changes that wait, now that a run has had its latches or has ended. */
static void settle_changes(struct psim_latch *latch, size_t old_count, int64_t first_tick)
{
	struct psim_latches *block = &latch->block;
	const int64_t next = block->first + (int64_t)block->count;

	if (first_tick >= 0) {
		for (size_t i = latch->waiting; i < old_count; i++)
			block->changes[i].setup_ticks = first_tick - block->changes[i].tick;
		latch->waiting = old_count;
	}

	size_t waiting = block->change_count;

	for (; waiting > old_count && block->changes[waiting - 1].latch == next; waiting--)
		block->changes[waiting - 1].setup_ticks = -1;
	latch->waiting = waiting > old_count ? waiting : latch->waiting;
}

/*
 * Most edges only move CK or the data, well clear of the latching edge. This does for a run of
 * those after @at what known_edge() would, with one step for each mark and none for CK's edges.
 * Returns the last that it took.
 */
static struct psim_block_cursor take_run(struct psim_latch *latch, struct psim_block_cursor at)
{
	const struct psim_block *edges = at.block;
	struct psim_latches *block = &latch->block;
	const size_t from_clock = psim_block_next_clock(at);
	const size_t first = from_clock + ((latch->levels & PSIM_CK) == latch->latched_ck);
	const size_t all = (psim_block_next_clock(psim_block_last(edges)) + 1 - first) / 2;
	const int64_t first_tick = all ? psim_block_clock_tick(edges, first) : PSIM_MAX_TICK;
	const size_t old_count = block->change_count;

	if (latch->waiting < old_count &&
	    first_tick - block->changes[old_count - 1].tick < latch->near_ticks)
		return at;

	const uint32_t *const latching = edges->clocks + first;
	const uint32_t inputs = latch->inputs;
	const uint32_t steady = psim_latch_active_levels(latch) & ~PSIM_DATA;
	const int64_t near_ticks = MAX(latch->near_ticks, 1);
	const int64_t first_latch = block->first + (int64_t)block->count;
	const struct psim_edge *mark = edges->marks + at.mark + 1;
	const struct psim_edge *const end = edges->marks + edges->mark_count;
	const struct psim_mark_place *place = edges->places + at.mark + 1;
	struct psim_change *change = block->changes + old_count;
	uint32_t *const levels = block->levels + block->count;
	size_t taken = 0;

	for (; mark < end; mark++, place++) {
		const uint32_t data = (mark->levels ^ mark[-1].levels) & inputs;
		const size_t before = (place->clock + 1 - first) / 2;
		/* In a short block, the low halves of two ticks give the time between them. */
		const int64_t hold_ticks = before ? (uint32_t)mark->tick - latching[2 * before - 2]
						  : mark->tick - latch->latch_tick;
		const int64_t setup_ticks =
			before < all ? latching[2 * before] - (uint32_t)mark->tick : PSIM_MAX_TICK;

		if (mark->unknown || (data & ~PSIM_DATA) ||
		    (data && MIN(hold_ticks, setup_ticks) < near_ticks))
			break;
		fill_levels(levels + taken, (mark[-1].levels & inputs & PSIM_DATA) | steady,
			    before - taken);
		taken = before;
		*change = (struct psim_change){ mark->tick,   hold_ticks,
						setup_ticks,  first_latch + (int64_t)before,
						data,	      data,
						mark->levels, FALSE };
		change += data != 0;
	}
	at.mark = (uint32_t)(mark - edges->marks) - 1;
	at.edge = (uint32_t)MIN(place->edge, edges->count) - 1;

	const size_t end_clock = psim_block_next_clock(at);
	const size_t count = (end_clock + 1 - first) / 2;

	fill_levels(levels + taken, (mark[-1].levels & inputs & PSIM_DATA) | steady, count - taken);
	close_run(latch, edges, from_clock, first, end_clock, block->count + count);
	block->change_count = (size_t)(change - block->changes);
	settle_changes(latch, old_count, count ? first_tick : -1);
	latch->levels = psim_block_edge(at).levels;
	return at;
}

/* The next latch has nothing to note but its data. */
static gboolean is_plain(const struct psim_latch *latch)
{
	return latch->latch_tick >= 0 &&
	       !(latch->doubtful | latch->pulsed | latch->seen_unknown | latch->last_unknown) &&
	       (psim_latch_active_levels(latch) & PSIM_CONTROLS) == latch->last_controls;
}

static gboolean is_known(const struct psim_latch *latch)
{
	return latch->running && !latch->unknown && latch->clocking == PSIM_CLOCKED_BY_CK;
}

static void take_edge(struct psim_latch *latch, const struct psim_edge *edge)
{
	if (is_known(latch) && !edge->unknown)
		known_edge(latch, edge);
	else
		unusual_edge(latch, edge);
}

/* After the first edge. If no level is ever unknown, every second edge of CK is a latch. */
static void borrow_clocks(struct psim_latch *latch, const struct psim_block *block)
{
	const size_t first = (latch->levels & PSIM_CK) == latch->latched_ck;
	uint32_t unknown = 0;

	for (size_t i = 0; i < block->mark_count; i++)
		unknown |= block->marks[i].unknown;
	if (!unknown)
		latch->block.clocks =
			block->clocks + block->places->clock + (latch->block.count ? 0 : first + 1);
}

void psim_latch_feed(struct psim_latch *latch, const struct psim_block *block,
		     gboolean edge_by_edge)
{
	g_return_if_fail(block->count <= PSIM_BLOCK_SIZE);

	const gboolean at_once = !edge_by_edge && psim_block_is_short(block);
	struct psim_block_cursor at = psim_block_first(block);

	do {
		const struct psim_edge edge = psim_block_edge(at);

		take_edge(latch, &edge);
		if (!at.edge && at_once && is_known(latch))
			borrow_clocks(latch, block);
		if (at_once && is_known(latch) && is_plain(latch))
			at = take_run(latch, at);
		/* If CK is not followed, only the marks matter. */
		if (latch->clocking != PSIM_CLOCKED_BY_CK)
			at.edge = block->places[at.mark + 1].edge - 1;
	} while (psim_block_step(&at));
	psim_latch_flush(latch);
}

void psim_latch_finish(struct psim_latch *latch, int64_t end_tick)
{
	stop(latch, end_tick);
}
