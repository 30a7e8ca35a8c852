/* The levels that the latch holds, and the block that it fills with them. */
#include "model/latch-private.h"

#include <string.h>

/* Neither start-up nor an analog pin's way between levels spoils a count. */
static uint32_t unknown_controls(const struct psim_latch *latch)
{
	return latch->unknown & (PSIM_CK | (PSIM_CONTROLS & latch->inputs)) &
	       ~(latch->never_known | latch->analog);
}

static void add_event(struct psim_latch *latch, uint32_t controls, uint32_t unknown)
{
	struct psim_latches *block = &latch->block;
	struct psim_latch_event *event = &block->events[block->event_count++];

	event->index = (uint32_t)block->count;
	event->changed = controls ^ latch->last_controls;
	event->doubtful = latch->doubtful;
	event->unknown = unknown;
	event->skipped = latch->skipped;
	memcpy(event->ticks, latch->control_ticks, sizeof(event->ticks));
	latch->last_controls = controls;
	latch->last_unknown = unknown;
	latch->skipped = 0;
}

uint32_t psim_latch_note_news(struct psim_latch *latch, uint32_t controls, uint32_t unknown)
{
	if (controls != latch->last_controls || unknown != latch->last_unknown || latch->skipped)
		add_event(latch, controls, unknown);
	latch->seen_unknown = unknown_controls(latch);
	if (!(unknown & PSIM_DATA))
		return 0;
	return unknown & PSIM_DATA & ~latch->analog ? PSIM_PIXEL_UNKNOWN : PSIM_PIXEL_DOUBTFUL;
}

uint32_t psim_latch_follow(struct psim_latch *latch, const struct psim_edge *edge)
{
	const uint32_t fresh = latch->never_known & ~edge->unknown;
	const uint32_t levels = edge->levels | (latch->levels & edge->unknown);
	const uint32_t changed = (levels ^ latch->levels) & ~fresh;

	latch->levels = levels;
	latch->unknown = edge->unknown;
	latch->never_known &= ~fresh;
	latch->seen_unknown |= unknown_controls(latch);
	latch->last_controls |= psim_latch_active_levels(latch) & fresh & PSIM_CONTROLS;
	psim_latch_note_controls(latch, changed, edge->tick);
	return changed;
}

/* Changes still waiting for their latch stay behind; of very many, the earliest cannot matter. */
void psim_latch_flush(struct psim_latch *latch)
{
	struct psim_latches *block = &latch->block;
	const size_t kept = MIN(block->change_count - latch->waiting, PSIM_WAITING_CHANGES);

	block->change_count -= kept;
	latch->observer.latches(latch->observer.data, block);
	psim_lines_feed(latch->lines, block);
	memmove(block->changes, block->changes + block->change_count,
		kept * sizeof(*block->changes));
	block->first += (int64_t)block->count;
	block->count = block->event_count = latch->waiting = 0;
	block->change_count = kept;
	block->clocks = NULL;
}
