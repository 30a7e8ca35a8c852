#include "measure/phase-range.h"

#include "base/simd.h"

#ifdef __x86_64__
#define LANES 8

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
