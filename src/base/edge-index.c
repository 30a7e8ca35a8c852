#include "base/edge-index.h"

#include "base/simd.h"

#include <pthread.h>

#define LANES 8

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

PSIM_AVX2 static struct psim_edge_cursor build_avx2(struct psim_edge_index *index,
						    const struct psim_edge *edges, size_t count)
{
	const uint64_t *places = psim_bit_places();
	const __m256i base = _mm256_set1_epi32((int)(uint32_t)index->base_tick);
	const __m256i rotate = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
	__m256i carried = _mm256_set1_epi32((int)edges->levels);
	struct psim_edge_cursor at = { .edge = 1 };

	for (; at.edge + LANES <= count; at.edge += LANES) {
		const __m256i rows[] = { load_pair(edges + at.edge), load_pair(edges + at.edge + 1),
					 load_pair(edges + at.edge + 2),
					 load_pair(edges + at.edge + 3) };
		const __m256i ticks =
			_mm256_unpacklo_epi64(_mm256_unpacklo_epi32(rows[0], rows[1]),
					      _mm256_unpacklo_epi32(rows[2], rows[3]));
		const __m256i early = _mm256_unpackhi_epi32(rows[0], rows[1]);
		const __m256i late = _mm256_unpackhi_epi32(rows[2], rows[3]);
		const __m256i levels = _mm256_unpacklo_epi64(early, late);
		const __m256i rotated = _mm256_permutevar8x32_epi32(levels, rotate);
		const __m256i flips =
			_mm256_xor_si256(levels, _mm256_blend_epi32(rotated, carried, 1));
		const __m256i rest =
			_mm256_or_si256(_mm256_xor_si256(flips, _mm256_set1_epi32(PSIM_CK)),
					_mm256_unpackhi_epi64(early, late));
		const unsigned int clocks = (unsigned int)_mm256_movemask_ps(
			_mm256_castsi256_ps(_mm256_slli_epi32(flips, 31 - PSIM_PIN_CK)));
		const unsigned int others =
			0xff ^ (unsigned int)_mm256_movemask_ps(_mm256_castsi256_ps(
				       _mm256_cmpeq_epi32(rest, _mm256_setzero_si256())));

		carried = rotated;
		psim_store256(index->clocks + at.clock,
			      _mm256_permutevar8x32_epi32(_mm256_sub_epi32(ticks, base),
							  psim_places256(places + clocks)));
		psim_store256(index->others + at.other,
			      _mm256_add_epi32(psim_places256(places + others),
					       _mm256_set1_epi32((int)at.edge)));
		at.clock += (size_t)__builtin_popcount(clocks);
		at.other += (size_t)__builtin_popcount(others);
	}
	return at;
}

/* Lanes alternate between the two kinds of edge, so these leave one of each in the lowest two. */
#define FOLD(op, vector, to)                                                                     \
	do {                                                                                     \
		const __m128i half =                                                             \
			op(_mm256_castsi256_si128(vector), _mm256_extracti128_si256(vector, 1)); \
		_mm_storel_epi64((void *)(to), op(half, _mm_unpackhi_epi64(half, half)));        \
	} while (0)

PSIM_AVX2 static size_t range_avx2(const int32_t *clocks, size_t count,
				   struct psim_phase_range *range)
{
	__m256i shortest = _mm256_set1_epi32(INT32_MAX);
	__m256i shortest_period = shortest;
	__m256i longest = _mm256_setzero_si256();
	__m256i longest_period = longest;
	__m256i sum = longest;
	size_t i = 0;

	for (; i + LANES <= count; i += LANES) {
		const __m256i now = psim_load256(clocks + i);
		const __m256i phase = _mm256_sub_epi32(now, psim_load256(clocks + i - 1));
		const __m256i period = _mm256_sub_epi32(now, psim_load256(clocks + i - 2));

		shortest = _mm256_min_epi32(shortest, phase);
		longest = _mm256_max_epi32(longest, phase);
		shortest_period = _mm256_min_epi32(shortest_period, period);
		longest_period = _mm256_max_epi32(longest_period, period);
		sum = _mm256_add_epi32(sum, phase);
	}
	FOLD(_mm_min_epi32, shortest, range->shortest);
	FOLD(_mm_max_epi32, longest, range->longest);
	FOLD(_mm_min_epi32, shortest_period, range->shortest_period);
	FOLD(_mm_max_epi32, longest_period, range->longest_period);
	FOLD(_mm_add_epi32, sum, range->sum);
	return i;
}

PSIM_AVX2 static size_t cycles_avx2(const int32_t *clocks, int64_t base_tick, size_t count,
				    int64_t *firsts, int64_t *seconds)
{
	const __m256i base = _mm256_set1_epi64x(base_tick);
	const __m256i low_half = _mm256_set1_epi64x(UINT32_MAX);
	size_t i = 0;

	for (; i + LANES / 2 <= count; i += LANES / 2) {
		const __m256i pairs = psim_load256(clocks + 2 * i);

		psim_store256(firsts + i,
			      _mm256_add_epi64(base, _mm256_and_si256(pairs, low_half)));
		psim_store256(seconds + i, _mm256_add_epi64(base, _mm256_srli_epi64(pairs, 32)));
	}
	return i;
}
#endif

gboolean psim_edge_index_build(struct psim_edge_index *index, const struct psim_edge *edges,
			       size_t count, gboolean portable G_GNUC_UNUSED)
{
	struct psim_edge_cursor at = { .edge = 1 };

	if (!count || edges[count - 1].tick - edges->tick > INT32_MAX)
		return FALSE;
	index->base_tick = edges->tick;
#ifdef __x86_64__
	if (!portable && psim_has_avx2())
		at = build_avx2(index, edges, count);
#endif
	for (; at.edge < count; at.edge++) {
		const struct psim_edge *edge = &edges[at.edge];
		const uint32_t flips = edge->levels ^ edge[-1].levels;

		index->clocks[at.clock] = (int32_t)(edge->tick - index->base_tick);
		index->others[at.other] = (uint32_t)at.edge;
		at.clock += (flips & PSIM_CK) != 0;
		at.other += flips != PSIM_CK || edge->unknown;
	}
	index->others[at.other] = (uint32_t)count;
	return TRUE;
}

struct psim_phase_range psim_phase_range_of(const int32_t *clocks, size_t count)
{
	struct psim_phase_range range = { .shortest = { INT32_MAX, INT32_MAX },
					  .shortest_period = { INT32_MAX, INT32_MAX } };
	size_t i = 0;

#ifdef __x86_64__
	if (psim_has_avx2())
		i = range_avx2(clocks, count, &range);
#endif
	for (; i < count; i++) {
		const int32_t phase = clocks[i] - *(clocks + i - 1);
		const int32_t period = clocks[i] - *(clocks + i - 2);

		range.shortest[i % 2] = MIN(range.shortest[i % 2], phase);
		range.longest[i % 2] = MAX(range.longest[i % 2], phase);
		range.shortest_period[i % 2] = MIN(range.shortest_period[i % 2], period);
		range.longest_period[i % 2] = MAX(range.longest_period[i % 2], period);
		range.sum[i % 2] += phase;
	}
	return range;
}

void psim_edge_index_cycles(const struct psim_edge_index *index, size_t clock, size_t count,
			    int64_t *firsts, int64_t *seconds)
{
	const int32_t *clocks = index->clocks + clock;
	size_t i = 0;

#ifdef __x86_64__
	if (psim_has_avx2())
		i = cycles_avx2(clocks, index->base_tick, count, firsts, seconds);
#endif
	for (; i < count; i++) {
		firsts[i] = index->base_tick + clocks[2 * i];
		seconds[i] = index->base_tick + clocks[2 * i + 1];
	}
}
