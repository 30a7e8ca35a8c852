/* Packs the samples that changed, and then makes edges of them sixteen at a time, with no branch.
 */
#include "formats/binary/dense-scan.h"

#include "base/simd.h"

#include <string.h>

#ifdef __x86_64__
#define MOST_SAMPLES 65536
#define STEP PSIM_DENSE_STEP
#define NIBBLES 4

struct psim_dense_scanner {
	uint16_t watched;
	uint8_t lanes[NIBBLES][4]
		     [16]; /* By a sample's nibble, the byte of the levels, and the value. */
	uint8_t packings[256][16]; /* For each set of eight samples, the shuffle that packs them. */
	struct psim_packed_edges
		own; /* Small stores are slow to lines that another core has read. */
};

struct psim_dense_scanner *psim_dense_scanner_new(const struct psim_tap *taps, const uint32_t *bits,
						  size_t count)
{
	struct psim_dense_scanner *scanner = g_new0(struct psim_dense_scanner, 1);
	const uint64_t *places = psim_bit_places();

	for (size_t i = 0; i < count; i++) {
		scanner->watched |= (uint16_t)(1U << bits[i]);
		for (unsigned int value = 0; value < 16; value++)
			scanner->lanes[bits[i] / 4][taps[i].lane / 8][value] |=
				(uint8_t)((value >> bits[i] % 4 & 1) << taps[i].lane % 8);
	}
	for (size_t set = 0; set < 256; set++)
		for (size_t byte = 0; byte < 16; byte++)
			scanner->packings[set][byte] =
				(uint8_t)(2 * (places[set] >> 8 * (byte / 2) & 7) + byte % 2);
	return scanner;
}

/* Returns how many samples it took before @packed was full. */
PSIM_AVX2 static size_t pack_changes(const struct psim_dense_scanner *scanner,
				     const uint8_t *samples, size_t count,
				     struct psim_packed_edges *packed)
{
	const __m256i watched = _mm256_set1_epi16((short)scanner->watched);
	__m256i places = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
	const uint8_t *at = samples;
	size_t found = 0;

	for (; at < samples + 2 * count && found + STEP <= PSIM_BLOCK_SIZE;
	     at += (size_t)2 * STEP) {
		const __m256i now = psim_load256(at);
		const __m256i same = _mm256_cmpeq_epi16(
			_mm256_and_si256(_mm256_xor_si256(now, psim_load256(at - 2)), watched),
			_mm256_setzero_si256());
		const uint32_t changed =
			~(uint32_t)_mm256_movemask_epi8(_mm256_packs_epi16(same, same));
		const uint32_t low = changed & 0xff;
		const uint32_t high = changed >> 24;
		const __m256i packing = _mm256_loadu2_m128i((const void *)scanner->packings[high],
							    (const void *)scanner->packings[low]);
		const size_t middle = found + (size_t)__builtin_popcount(low);

		_mm256_storeu2_m128i((void *)(packed->samples + middle),
				     (void *)(packed->samples + found),
				     _mm256_shuffle_epi8(now, packing));
		_mm256_storeu2_m128i((void *)(packed->places + middle),
				     (void *)(packed->places + found),
				     _mm256_shuffle_epi8(places, packing));
		found = middle + (size_t)__builtin_popcount(high);
		places = _mm256_add_epi16(places, _mm256_set1_epi16(STEP));
	}
	packed->count = found;
	return (size_t)(at - samples) / 2;
}

/* Four edges, from four of each. */
PSIM_AVX2 static inline void put_four(struct psim_edge *edges, __m256i base, const uint16_t *places,
				      __m128i levels)
{
	const __m256i ticks = _mm256_add_epi64(
		base, _mm256_cvtepu16_epi64(_mm_loadl_epi64((const void *)places)));
	const __m256i words = _mm256_cvtepu32_epi64(levels);
	const __m256i even = _mm256_unpacklo_epi64(ticks, words);
	const __m256i odd = _mm256_unpackhi_epi64(ticks, words);

	psim_store256(edges, _mm256_permute2x128_si256(even, odd, 0x20));
	psim_store256(edges + 2, _mm256_permute2x128_si256(even, odd, 0x31));
}

PSIM_AVX2 static inline void put_step(const struct psim_packed_edges *packed, size_t first,
				      int64_t tick, struct psim_edge *edges)
{
	const __m256i values = psim_load256(packed->samples + first);
	const __m256i base = _mm256_set1_epi64x(tick);
	const uint16_t *places = packed->places + first;
	__m256i bytes[4] = { _mm256_setzero_si256() };

#pragma GCC unroll 4
	for (int nibble = 0; nibble < NIBBLES; nibble++) {
		/* The upper byte of each is 0, which looks up 0. */
		const __m256i keys = _mm256_and_si256(_mm256_srli_epi16(values, 4 * nibble),
						      _mm256_set1_epi16(15));

#pragma GCC unroll 4
		for (int byte = 0; byte < 4; byte++)
			bytes[byte] = _mm256_or_si256(
				bytes[byte],
				_mm256_shuffle_epi8(
					_mm256_broadcastsi128_si256(_mm_loadu_si128(
						(const void *)packed->lanes[nibble][byte])),
					keys));
	}

	const __m256i low = _mm256_or_si256(bytes[0], _mm256_slli_epi16(bytes[1], 8));
	const __m256i high = _mm256_or_si256(bytes[2], _mm256_slli_epi16(bytes[3], 8));
	const __m256i early = _mm256_unpacklo_epi16(low, high);
	const __m256i late = _mm256_unpackhi_epi16(low, high);

	put_four(edges, base, places, _mm256_castsi256_si128(early));
	put_four(edges + 4, base, places + 4, _mm256_castsi256_si128(late));
	put_four(edges + 8, base, places + 8, _mm256_extracti128_si256(early, 1));
	put_four(edges + 12, base, places + 12, _mm256_extracti128_si256(late, 1));
}

PSIM_AVX2 static void unpack(const struct psim_packed_edges *packed, struct psim_edge *edges)
{
	const size_t count = packed->count;

	for (size_t done = 0; done < count; done += STEP)
		put_step(packed, done, packed->tick, edges + done);
}

gboolean psim_dense_scan(struct psim_dense_scanner *scanner, struct psim_collector *collector,
			 const uint8_t *samples, size_t count, int64_t tick)
{
	struct psim_packed_edges *own = &scanner->own;

	for (size_t done = 0; done < count;) {
		struct psim_packed_edges *packed = collector->pack(collector);

		if (!packed)
			return FALSE;
		memcpy(packed->lanes, scanner->lanes, sizeof(packed->lanes));
		packed->unpack = unpack;
		packed->tick = tick + (int64_t)done;
		done += pack_changes(scanner, samples + 2 * done, MIN(count - done, MOST_SAMPLES),
				     own);
		packed->count = own->count;
		/* Unpacking reads to the end of its last step. */
		memcpy(packed->places, own->places, (own->count + STEP) * sizeof(*own->places));
		memcpy(packed->samples, own->samples, (own->count + STEP) * sizeof(*own->samples));
	}
	return TRUE;
}
#endif
