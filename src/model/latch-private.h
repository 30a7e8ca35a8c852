/* What the latch's two halves share: latch.c follows CK, and latch-unclocked.c does without. */
#ifndef PSIM_MODEL_LATCH_PRIVATE_H
#define PSIM_MODEL_LATCH_PRIVATE_H

#include "model/line.h"

struct psim_latch {
	struct psim_model_observer observer;
	struct psim_lines *lines;
	enum psim_clocking clocking;
	uint32_t inputs; /* The pins that are latched: the panel's, less those nothing drives. */
	uint32_t inverted;
	uint32_t analog;
	uint32_t latched_ck; /* CK's bit after a latching edge. */
	int64_t near_ticks; /* Closer than this, the order of two edges is unknown; 0 if exact. */

	gboolean running;
	uint32_t levels; /* On the wire. An unknown pin keeps its last level. */
	uint32_t unknown;
	uint32_t never_known;
	int64_t latch_tick; /* -1 before the first. */
	int64_t other_tick;
	int64_t ck_left_tick; /* When an analog CK left its level. */
	int64_t control_ticks[3];
	uint32_t doubtful;
	uint32_t seen_unknown; /* Since the last latch. */
	uint32_t last_controls; /* Both as of the last event. */
	uint32_t last_unknown;
	uint32_t unclocked; /* Controls whose pulses count even where CK is gated off, */
	uint32_t pulsed; /* and those of them that have had one since the last latch. */
	int64_t skipped;
	size_t waiting; /* The first change whose setup time is not known yet. */

	/* Without CK. */
	uint32_t line_pin; /* The pin whose pulses pace the lines. */
	double line_clocks;
	double clock_ticks;
	double next_tick;
	int64_t line_tick;
	uint32_t unlatched;
	int64_t steady_latches; /* Made since a sync or ENAB last changed. */

	struct psim_latches block;
};

/* A pin that was never known is inactive, so that leaving X at start-up is no edge. */
static inline uint32_t psim_latch_active_levels(const struct psim_latch *latch)
{
	return (latch->levels ^ latch->inverted) & latch->inputs & ~latch->never_known;
}

static inline void psim_latch_note_controls(struct psim_latch *latch, uint32_t changed,
					    int64_t tick)
{
	for (size_t i = 0; i < G_N_ELEMENTS(latch->control_ticks); i++)
		if (changed & PSIM_HSYNC << i)
			latch->control_ticks[i] = tick;
	latch->pulsed |= changed & latch->unclocked & psim_latch_active_levels(latch);
}

/* Add an event if there is one. Returns the flags of the pixel. */
uint32_t psim_latch_note_news(struct psim_latch *latch, uint32_t controls, uint32_t unknown);

/* Take the present levels. The block must have room. */
static inline void psim_latch_take(struct psim_latch *latch, int64_t tick, uint32_t flags)
{
	struct psim_latches *block = &latch->block;
	const uint32_t levels = psim_latch_active_levels(latch) | latch->pulsed;
	const uint32_t unknown = latch->seen_unknown | (latch->unknown & PSIM_DATA & latch->inputs);

	if (G_UNLIKELY((levels & PSIM_CONTROLS) != latch->last_controls ||
		       (unknown | latch->last_unknown) || latch->skipped))
		flags |= psim_latch_note_news(latch, levels & PSIM_CONTROLS, unknown);
	block->ticks[block->count] = latch->latch_tick = tick;
	block->other_ticks[block->count] = latch->other_tick;
	block->levels[block->count++] = levels | flags;
	latch->doubtful = latch->pulsed = 0;
}

/* Move to the levels of @edge, and return the pins that changed between known levels. */
uint32_t psim_latch_follow(struct psim_latch *latch, const struct psim_edge *edge);
void psim_latch_flush(struct psim_latch *latch);

void psim_latch_unclocked_init(struct psim_latch *latch, const struct psim_survey *survey);
void psim_latch_unclocked_edge(struct psim_latch *latch, const struct psim_edge *edge);
/* Make the latches that are due before the recording stops at @tick. */
void psim_latch_unclocked_stop(struct psim_latch *latch, int64_t tick);

#endif
