#include "base/block.h"

#include "base/simd.h"

#include <pthread.h>
#include <string.h>

#define LANES 8

gboolean psim_simd_is_off;

#ifdef __x86_64__
static uint64_t bit_places[256];

static void list_places(void)
{
	for (unsigned int byte = 0; byte < 256; byte++)
		for (unsigned int bit = 8; bit-- > 0;)
			if (byte >> bit & 1)
				bit_places[byte] = bit_places[byte] << 8 | bit;
}

const uint64_t *psim_bit_places(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, list_places);
	return bit_places;
}

PSIM_AVX2 static inline __m256i load_pair(const struct psim_edge *edge)
{
	return _mm256_loadu2_m128i((const void *)(edge + LANES / 2), (const void *)edge);
}

/* Adds edges eight at a step while none is unknown. Returns how many, the first included. */
PSIM_AVX2 static size_t add_avx2(struct psim_block *block, const struct psim_edge *edges,
				 size_t count)
{
	const uint64_t *places = psim_bit_places();
	const __m256i rotate = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
	const uint32_t first = (uint32_t)block->count - 1;
	__m256i carried = _mm256_set1_epi32((int)edges->levels);
	size_t mark = block->mark_count;
	uint32_t clock = (uint32_t)psim_block_next_clock(psim_block_last(block));
	uint32_t i = 1;

	for (; i + LANES <= count; i += LANES) {
		const __m256i rows[] = { load_pair(edges + i), load_pair(edges + i + 1),
					 load_pair(edges + i + 2), load_pair(edges + i + 3) };
		const __m256i ticks =
			_mm256_unpacklo_epi64(_mm256_unpacklo_epi32(rows[0], rows[1]),
					      _mm256_unpacklo_epi32(rows[2], rows[3]));
		const __m256i early = _mm256_unpackhi_epi32(rows[0], rows[1]);
		const __m256i late = _mm256_unpackhi_epi32(rows[2], rows[3]);
		const __m256i levels = _mm256_unpacklo_epi64(early, late);
		const __m256i unknown = _mm256_unpackhi_epi64(early, late);
		const __m256i rotated = _mm256_permutevar8x32_epi32(levels, rotate);
		const __m256i flips =
			_mm256_xor_si256(levels, _mm256_blend_epi32(rotated, carried, 1));
		const unsigned int clocks = (unsigned int)_mm256_movemask_ps(
			_mm256_castsi256_ps(_mm256_slli_epi32(flips, 31 - PSIM_PIN_CK)));
		const unsigned int plain = (unsigned int)_mm256_movemask_ps(
			_mm256_castsi256_ps(_mm256_cmpeq_epi32(flips, _mm256_set1_epi32(PSIM_CK))));

		if (!_mm256_testz_si256(unknown, unknown))
			break;
		carried = rotated;
		psim_store256(block->clocks + clock,
			      _mm256_permutevar8x32_epi32(ticks, psim_places256(places + clocks)));
		for (unsigned int rest = plain ^ 0xff; rest; rest &= rest - 1, mark++) {
			const uint32_t at = i + (uint32_t)__builtin_ctz(rest);

			block->marks[mark] = edges[at];
			block->places[mark] = (struct psim_mark_place){
				first + at,
				clock + (uint32_t)__builtin_popcount(clocks & (rest ^ (rest - 1)))
			};
		}
		clock += (uint32_t)__builtin_popcount(clocks);
	}
	block->count = first + i;
	block->mark_count = mark;
	return i;
}

/* Lanes alternate between the two kinds of edge, so these leave one of each in the lowest two. */
#define FOLD(op, vector, to)                                                                     \
	do {                                                                                     \
		const __m128i half =                                                             \
			op(_mm256_castsi256_si128(vector), _mm256_extracti128_si256(vector, 1)); \
		_mm_storel_epi64((void *)(to), op(half, _mm_unpackhi_epi64(half, half)));        \
	} while (0)

struct lane_range {
	__m256i shortest;
	__m256i longest;
	__m256i shortest_period;
	__m256i longest_period;
	__m256i sum;
};

/* The lanes that are set in @beyond are left out. */
PSIM_AVX2 static inline void widen_lanes(struct lane_range *range, __m256i now, __m256i last,
					 __m256i last_but_one, __m256i beyond)
{
	const __m256i phase = _mm256_andnot_si256(beyond, _mm256_sub_epi32(now, last));
	const __m256i period = _mm256_andnot_si256(beyond, _mm256_sub_epi32(now, last_but_one));
	const __m256i most = _mm256_srli_epi32(beyond, 1);

	range->shortest = _mm256_min_epi32(range->shortest, _mm256_or_si256(phase, most));
	range->longest = _mm256_max_epi32(range->longest, phase);
	range->shortest_period =
		_mm256_min_epi32(range->shortest_period, _mm256_or_si256(period, most));
	range->longest_period = _mm256_max_epi32(range->longest_period, period);
	range->sum = _mm256_add_epi32(range->sum, phase);
}

PSIM_AVX2 static inline __m256i lanes_from(size_t first)
{
	return _mm256_cmpgt_epi32(_mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8),
				  _mm256_set1_epi32((int)first));
}

PSIM_AVX2 static void range_avx2(const uint32_t *clocks, size_t count, const uint32_t before[2],
				 struct psim_phase_range *range)
{
	const __m256i none = _mm256_setzero_si256();
	const __m256i most = _mm256_set1_epi32(INT32_MAX);
	const __m256i rotate = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
	const __m256i first = psim_load256(clocks);
	const __m256i last = _mm256_blend_epi32(_mm256_permutevar8x32_epi32(first, rotate),
						_mm256_set1_epi32((int)before[1]), 1);
	struct lane_range lanes = { most, none, most, none, none };
	size_t i = LANES;

	widen_lanes(&lanes, first, last,
		    _mm256_blend_epi32(_mm256_permutevar8x32_epi32(last, rotate),
				       _mm256_set1_epi32((int)before[0]), 1),
		    lanes_from(count));
#pragma GCC unroll 2
	for (; i + LANES <= count; i += LANES)
		widen_lanes(&lanes, psim_load256(clocks + i), psim_load256(clocks + i - 1),
			    psim_load256(clocks + i - 2), none);
	if (i < count)
		widen_lanes(&lanes, psim_load256(clocks + i), psim_load256(clocks + i - 1),
			    psim_load256(clocks + i - 2), lanes_from(count - i));
	FOLD(_mm_min_epi32, lanes.shortest, range->shortest);
	FOLD(_mm_max_epi32, lanes.longest, range->longest);
	FOLD(_mm_min_epi32, lanes.shortest_period, range->shortest_period);
	FOLD(_mm_max_epi32, lanes.longest_period, range->longest_period);
	FOLD(_mm_add_epi32, lanes.sum, range->sum);
}

#endif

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

/* The edge before @edges is the block's last. */
static void add_singly(struct psim_block *block, const struct psim_edge *edges, size_t count,
		       gboolean all_marks)
{
	uint32_t clock = (uint32_t)psim_block_next_clock(psim_block_last(block));
	uint32_t number = (uint32_t)block->count;
	size_t mark = block->mark_count;

	for (const struct psim_edge *edge = edges; edge < edges + count; edge++) {
		const uint32_t flips = edge->levels ^ edge[-1].levels;

		block->clocks[clock] = (uint32_t)edge->tick;
		clock += (flips & PSIM_CK) != 0;
		block->marks[mark] = *edge;
		block->places[mark] = (struct psim_mark_place){ number++, clock };
		mark += ((flips ^ PSIM_CK) | edge->unknown | edge[-1].unknown |
			 (uint32_t)all_marks) != 0;
	}
	block->count = number;
	block->mark_count = mark;
}

void psim_block_add_edges(struct psim_block *block, const struct psim_edge *edges, size_t count)
{
	size_t done = 1;

	if (!count)
		return;

	const gboolean too_long = edges[count - 1].tick - edges->tick > INT32_MAX;

	add_mark(block, *edges);
#ifdef __x86_64__
	if (!too_long && !edges->unknown && psim_has_avx2())
		done = add_avx2(block, edges, count);
#endif
	add_singly(block, edges + done, count - done, too_long);
	block->places[block->mark_count].edge = (uint32_t)block->count;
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

gboolean psim_block_send(const struct psim_block *block, const struct psim_sink *sink,
			 GError **error)
{
	return sink->block ? sink->block(sink->data, block, error)
			   : psim_block_send_edges(block, sink->edges, sink->data, error);
}

struct psim_phase_range psim_phase_range_of(const uint32_t *clocks, size_t count,
					    const uint32_t before[2])
{
	struct psim_phase_range range = { .shortest = { INT32_MAX, INT32_MAX },
					  .shortest_period = { INT32_MAX, INT32_MAX } };

#ifdef __x86_64__
	if (psim_has_avx2()) {
		range_avx2(clocks, count, before, &range);
		return range;
	}
#endif
	for (size_t i = 0; i < count; i++) {
		const int32_t phase = (int32_t)(clocks[i] - (i ? clocks[i - 1] : before[1]));
		const int32_t period = (int32_t)(clocks[i] - (i > 1 ? clocks[i - 2] : before[i]));

		range.shortest[i % 2] = MIN(range.shortest[i % 2], phase);
		range.longest[i % 2] = MAX(range.longest[i % 2], phase);
		range.shortest_period[i % 2] = MIN(range.shortest_period[i % 2], period);
		range.longest_period[i % 2] = MAX(range.longest_period[i % 2], period);
		range.sum[i % 2] += phase;
	}
	return range;
}
