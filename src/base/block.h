/*
 * Edges, with CK's kept apart. Nearly every edge of a steady bus is CK's alone, so those are only
 * listed by time, and a stage can take a whole run of cycles at once. The rest are marks, which are
 * written out in full. Nothing is lost: a cursor gives each edge as it was.
 */
#ifndef PSIM_BASE_BLOCK_H
#define PSIM_BASE_BLOCK_H

#include "base/edge.h"

struct psim_mark_place {
	uint32_t edge; /* Its number among all the edges. */
	uint32_t clock; /* The first of CK's edges that is after it. */
};

/*
 * Any edge may be a mark. These must be: the first, each that changes another pin, each at which a
 * level is or was unknown, and each that is 2^31 ticks or more after the last mark.
 */
struct psim_block {
	size_t count;
	size_t mark_count;
	uint32_t clock_bits; /* PSIM_CK. Before lanes are moved to pins, the lanes that stand for
				it. */
	struct psim_edge *marks;
	struct psim_mark_place *places; /* One more follows, whose edge is at least `count`. */
	uint32_t *clocks; /* The low halves of the ticks of CK's edges after the first mark. */
};

/* One edge of a block. */
struct psim_block_cursor {
	const struct psim_block *block;
	uint32_t edge;
	uint32_t mark; /* The last that is not after it. */
};

/* A vector may reach this many entries past the end of `clocks`. */
#define PSIM_BLOCK_SLACK 16

/* With room for @capacity edges. Release it with g_free(). */
struct psim_block *psim_block_new(size_t capacity);
struct psim_block *psim_block_copy(const struct psim_block *block);
void psim_block_add_edges(struct psim_block *block, const struct psim_edge *edges, size_t count);
/* Adds @count edges of another block, from @first on. */
void psim_block_add(struct psim_block *block, struct psim_block_cursor first, size_t count);
/* The same as a block of their own, which shares the clocks, and keeps its marks in those of @room.
 */
struct psim_block psim_block_part(struct psim_block_cursor first, size_t count,
				  const struct psim_block *room);
/* Writes out @count edges from @first on. */
void psim_block_write(struct psim_block_cursor first, size_t count, struct psim_edge *edges);
/* Gives all its edges to @take, written out. */
gboolean psim_block_send_edges(const struct psim_block *block, psim_edges_func take, void *data,
			       GError **error);

static inline size_t psim_block_bytes(const struct psim_block *block)
{
	return block->count * sizeof(*block->clocks) +
	       block->mark_count * (sizeof(*block->marks) + sizeof(*block->places));
}

static inline int64_t psim_tick_after(int64_t tick, uint32_t low_half)
{
	return tick + (uint32_t)(low_half - (uint32_t)tick);
}

/* The first of CK's edges that is after @at. */
static inline size_t psim_block_next_clock(struct psim_block_cursor at)
{
	const struct psim_mark_place *place = &at.block->places[at.mark];

	return place->clock + (at.edge - place->edge);
}

static inline struct psim_edge psim_block_edge(struct psim_block_cursor at)
{
	const struct psim_edge *mark = &at.block->marks[at.mark];
	const uint32_t clocks = at.edge - at.block->places[at.mark].edge;

	if (!clocks)
		return *mark;
	return (struct psim_edge){ psim_tick_after(mark->tick,
						   at.block->clocks[psim_block_next_clock(at) - 1]),
				   mark->levels ^ (clocks % 2 ? at.block->clock_bits : 0), 0 };
}

/* FALSE, and no step, at the last edge. */
static inline gboolean psim_block_step(struct psim_block_cursor *at)
{
	if (at->edge + 1 >= at->block->count)
		return FALSE;
	at->edge++;
	at->mark += at->block->places[at->mark + 1].edge == at->edge;
	return TRUE;
}

/* The edge with that number, which is not before @from. */
static inline struct psim_block_cursor psim_block_seek(struct psim_block_cursor from, size_t edge)
{
	const struct psim_mark_place *places = from.block->places;

	for (size_t count = from.block->mark_count - from.mark; count > 1; count -= count / 2)
		from.mark += places[from.mark + count / 2].edge <= edge ? (uint32_t)(count / 2) : 0;
	from.edge = (uint32_t)edge;
	return from;
}

/* The mark at which any of @pins next changes, if within @window_ticks of the mark @at; or NULL. */
static inline const struct psim_edge *psim_block_next_change(struct psim_block_cursor at,
							     uint32_t pins, int64_t window_ticks)
{
	const struct psim_edge *mark = &at.block->marks[at.mark];
	const size_t step =
		psim_edges_next_change(mark, at.block->mark_count - at.mark, pins, window_ticks);

	return step ? mark + step : NULL;
}

static inline struct psim_block_cursor psim_block_first(const struct psim_block *block)
{
	return (struct psim_block_cursor){ block, 0, 0 };
}

static inline struct psim_block_cursor psim_block_last(const struct psim_block *block)
{
	return (struct psim_block_cursor){ block, (uint32_t)block->count - 1,
					   (uint32_t)block->mark_count - 1 };
}

/* The edges up to and with @last. It shares the block's memory. */
static inline struct psim_block psim_block_head(struct psim_block_cursor last)
{
	struct psim_block head = *last.block;

	head.count = (size_t)last.edge + 1;
	head.mark_count = (size_t)last.mark + 1;
	return head;
}

/* Only in a short block can CK's edges be taken without the marks between them. */
static inline gboolean psim_block_is_short(const struct psim_block *block)
{
	return psim_block_edge(psim_block_last(block)).tick - block->marks->tick <= INT32_MAX;
}

/* The tick of one of CK's edges in a short block. */
static inline int64_t psim_block_clock_tick(const struct psim_block *block, size_t clock)
{
	return psim_tick_after(block->marks->tick, block->clocks[clock]);
}

#endif
