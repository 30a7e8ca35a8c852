#include "base/block.h"

#include <string.h>

struct psim_block *psim_block_new(size_t capacity)
{
	struct psim_block *block = g_malloc(sizeof(*block) + capacity * sizeof(*block->marks) +
					    (capacity + 1) * sizeof(*block->places) +
					    (capacity + PSIM_BLOCK_SLACK) * sizeof(*block->clocks));

	block->count = block->mark_count = 0;
	block->clock_bits = PSIM_CK;
	block->marks = (struct psim_edge *)(block + 1);
	block->places = (struct psim_mark_place *)(block->marks + capacity);
	block->clocks = (uint32_t *)(block->places + capacity + 1);
	return block;
}

/* Returns the next place in `clocks`. */
static uint32_t add_mark(struct psim_block *block, struct psim_edge edge)
{
	uint32_t clock = 0;

	if (block->count) {
		const struct psim_block_cursor last = psim_block_last(block);

		clock = (uint32_t)psim_block_next_clock(last);
		block->clocks[clock] = (uint32_t)edge.tick;
		clock += ((edge.levels ^ psim_block_edge(last).levels) & PSIM_CK) != 0;
	}
	block->marks[block->mark_count] = edge;
	block->places[block->mark_count++] =
		(struct psim_mark_place){ (uint32_t)block->count++, clock };
	return clock;
}

void psim_block_add_edges(struct psim_block *block, const struct psim_edge *edges, size_t count)
{
	if (!count)
		return;

	const gboolean all_marks = edges[count - 1].tick - edges->tick > INT32_MAX;
	uint32_t clock = add_mark(block, *edges);
	uint32_t number = (uint32_t)block->count;
	size_t mark = block->mark_count;

	for (const struct psim_edge *edge = edges + 1; edge < edges + count; edge++) {
		const uint32_t flips = edge->levels ^ edge[-1].levels;

		block->clocks[clock] = (uint32_t)edge->tick;
		clock += (flips & PSIM_CK) != 0;
		block->marks[mark] = *edge;
		block->places[mark] = (struct psim_mark_place){ number++, clock };
		mark += ((flips ^ PSIM_CK) | edge->unknown | edge[-1].unknown |
			 (uint32_t)all_marks) != 0;
	}
	block->count = block->places[mark].edge = number;
	block->mark_count = mark;
}

/* The block ends in the edge @first, and its `clocks` go on as that edge's do. */
static void add_marks(struct psim_block *block, struct psim_block_cursor first,
		      struct psim_block_cursor last)
{
	const struct psim_mark_place *places = first.block->places + first.mark + 1;
	struct psim_mark_place *moved = block->places + block->mark_count;
	const uint32_t edge_shift = moved[-1].edge - first.edge;
	const uint32_t clock_shift = moved[-1].clock - (uint32_t)psim_block_next_clock(first);
	const size_t count = last.mark - first.mark;

	memcpy(block->marks + block->mark_count, first.block->marks + first.mark + 1,
	       count * sizeof(*block->marks));
	for (size_t i = 0; i < count; i++)
		moved[i] = (struct psim_mark_place){ places[i].edge + edge_shift,
						     places[i].clock + clock_shift };
	block->mark_count += count;
	block->count += last.edge - first.edge;
	moved[count].edge = (uint32_t)block->count;
}

void psim_block_add(struct psim_block *block, struct psim_block_cursor first, size_t count)
{
	const struct psim_block_cursor last = psim_block_seek(first, first.edge + count - 1);
	const size_t from_clock = psim_block_next_clock(first);
	const uint32_t clock = add_mark(block, psim_block_edge(first));

	memcpy(block->clocks + clock, first.block->clocks + from_clock,
	       (psim_block_next_clock(last) - from_clock) * sizeof(*block->clocks));
	add_marks(block, first, last);
}

struct psim_block *psim_block_copy(const struct psim_block *block)
{
	struct psim_block *copy = psim_block_new(block->count);

	psim_block_add(copy, psim_block_first(block), block->count);
	copy->clock_bits = block->clock_bits;
	return copy;
}

struct psim_block psim_block_part(struct psim_block_cursor first, size_t count,
				  const struct psim_block *room)
{
	struct psim_block part = { .clock_bits = PSIM_CK,
				   .marks = room->marks,
				   .places = room->places,
				   .clocks = first.block->clocks + psim_block_next_clock(first) };

	add_mark(&part, psim_block_edge(first));
	add_marks(&part, first, psim_block_seek(first, first.edge + count - 1));
	return part;
}

void psim_block_write(struct psim_block_cursor first, size_t count, struct psim_edge *edges)
{
	const struct psim_block *block = first.block;
	const uint32_t clock_bits = block->clock_bits;
	const size_t end = first.edge + count;

	for (struct psim_block_cursor at = first; at.edge < end; at.mark++) {
		const uint32_t *clock = block->clocks + psim_block_next_clock(at);
		const uint32_t run_end = (uint32_t)MIN(block->places[at.mark + 1].edge, end);
		const struct psim_edge start = psim_block_edge(at);
		uint32_t levels = start.levels;

		*edges++ = start;
		while (++at.edge < run_end)
			*edges++ = (struct psim_edge){ psim_tick_after(start.tick, *clock++),
						       levels ^= clock_bits, 0 };
	}
}

gboolean psim_block_send_edges(const struct psim_block *block, psim_edges_func take, void *data,
			       GError **error)
{
	struct psim_block_cursor at = psim_block_first(block);
	struct psim_edge edges[PSIM_BLOCK_SIZE];

	for (size_t done = 0; done < block->count; done += PSIM_BLOCK_SIZE) {
		const size_t count = MIN(block->count - done, PSIM_BLOCK_SIZE);

		at = psim_block_seek(at, done);
		psim_block_write(at, count, edges);
		if (!take(data, edges, count, error))
			return FALSE;
	}
	return TRUE;
}
