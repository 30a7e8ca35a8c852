/* The panel's input latch: from edges to the levels taken at each clock. */
#ifndef PSIM_MODEL_LATCH_H
#define PSIM_MODEL_LATCH_H

#include "base/block.h"
#include "model/observer.h"

/* The most clocks of one line whose levels are kept. */
#define PSIM_LINE_CAPACITY 16384

/*
 * In latched levels a sync or ENAB is 1 when active, and R/L or U/D when it mirrors. Two bits that
 * no latched pin uses describe the data pins.
 */
#define PSIM_PIXEL_UNKNOWN PSIM_BIT(30)
/* One changed too near the edge to tell on which side. */
#define PSIM_PIXEL_DOUBTFUL PSIM_BIT(31)

/* A latch at which a sync or ENAB is new, or a pin's being unknown is. */
struct psim_latch_event {
	uint32_t index; /* In the block. */
	uint32_t changed;
	uint32_t doubtful; /* Of those, any that a latch either side may truly have seen first. */
	uint32_t unknown;
	int64_t ticks[3]; /* When HSYNC, VSYNC and ENAB last changed. */
	int64_t skipped; /* Clocks with nothing new that came before this one, and were left out. */
};

/* Pins that changed together. An interval is -1 where the capture cuts it off. */
struct psim_change {
	int64_t tick;
	int64_t hold_ticks; /* Since the last latching edge, for the pins in `left`. */
	int64_t setup_ticks; /* To the next, for the pins in `arrived`. */
	int64_t latch; /* The number of that next one. */
	uint32_t left; /* The two differ only around an unknown level. */
	uint32_t arrived;
	uint32_t levels; /* As on the wire, after the change. */
	gboolean at_edge; /* At the latching edge, as far as the capture can tell: both are 0. */
};

#define PSIM_WAITING_CHANGES 64

struct psim_latches {
	int64_t first; /* The number of the first latch; they count from 0 through the capture. */
	size_t count;
	size_t event_count;
	size_t change_count;
	/*
	 * NULL, or CK's edges after the first latch, as in a short block: the other edge, then the
	 * latching one, and so on. Then the two arrays of ticks are good only for that first latch.
	 */
	const uint32_t *clocks;
	int64_t ticks[PSIM_BLOCK_SIZE];
	int64_t other_ticks[PSIM_BLOCK_SIZE];
	uint32_t levels[PSIM_BLOCK_SIZE];
	struct psim_latch_event events[PSIM_BLOCK_SIZE];
	struct psim_change changes[2 * PSIM_BLOCK_SIZE + PSIM_WAITING_CHANGES];
};

static inline int64_t psim_latches_tick(const struct psim_latches *latches, size_t i)
{
	return latches->clocks && i ? psim_tick_after(latches->ticks[0], latches->clocks[2 * i - 1])
				    : latches->ticks[i];
}

/* CK's other edge before that; -1 in a broken cycle. */
static inline int64_t psim_latches_other_tick(const struct psim_latches *latches, size_t i)
{
	return latches->clocks && i ? psim_tick_after(latches->ticks[0], latches->clocks[2 * i - 2])
				    : latches->other_ticks[i];
}

struct psim_latch;

struct psim_latch *psim_latch_new(const struct psim_survey *survey,
				  const struct psim_model_observer *observer);
/* At most PSIM_BLOCK_SIZE edges. With @edge_by_edge it takes no run at once, to the same result. */
void psim_latch_feed(struct psim_latch *latch, const struct psim_block *block,
		     gboolean edge_by_edge);
void psim_latch_finish(struct psim_latch *latch, int64_t end_tick);
void psim_latch_free(struct psim_latch *latch);

#endif
