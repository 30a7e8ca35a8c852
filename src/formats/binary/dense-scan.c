/* Work is for each 64 samples and for each mark, and never for an edge of the clock. */
#include "formats/binary/dense-scan.h"

#include "base/simd.h"

#include <pthread.h>
#include <string.h>

#ifdef __x86_64__
#define WORD_SAMPLES 64
#define HALF_BYTES 16
/* A clock has an edge at least once in so many samples. */
#define LONGEST_PHASE 128
#define NO_CLOCK UINT32_MAX

/* Sixteen samples lie in as many halves of a vector as each has bytes. These arrays are by half. */
struct shuffles {
	/* Then by a byte of the sample: they move that byte of each to the sample's own place. */
	uint8_t bytes[PSIM_DENSE_MAX_UNIT_BYTES][PSIM_DENSE_MAX_UNIT_BYTES][HALF_BYTES];
	uint8_t others[PSIM_DENSE_MAX_UNIT_BYTES][HALF_BYTES]; /* Tapped bits, less the clock's. */
};

struct psim_dense_scanner {
	struct psim_collector *collector;
	size_t unit_bytes;
	uint32_t tapped;
	uint32_t lanes[PSIM_DENSE_MAX_UNIT_BYTES]
		      [256]; /* By a byte of the sample, and its value. */
	uint32_t clock_bit;
	struct shuffles shuffles;
	struct psim_pack own; /* Small stores are slow to lines that another core has read. */
};

/* For each byte, the places of its set bits, one to a byte from the lowest. */
static uint64_t bit_places[256];

static void list_places(void)
{
	for (unsigned int byte = 0; byte < 256; byte++)
		for (unsigned int bit = 8; bit-- > 0;)
			if (byte >> bit & 1)
				bit_places[byte] = bit_places[byte] << 8 | bit;
}

struct psim_dense_scanner *psim_dense_scanner_new(struct psim_collector *collector,
						  size_t unit_bytes, const uint32_t *bits)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	struct psim_dense_scanner *scanner = g_new0(struct psim_dense_scanner, 1);

	pthread_once(&once, list_places);
	scanner->collector = collector;
	scanner->unit_bytes = unit_bytes;
	scanner->clock_bit = NO_CLOCK;
	for (size_t i = 0; i < collector->tap_count; i++) {
		scanner->tapped |= PSIM_BIT(bits[i]);
		for (uint32_t value = 0; value < 256; value++)
			scanner->lanes[bits[i] / 8][value] |= (value >> bits[i] % 8 & 1)
							      << collector->taps[i].lane;
	}
	/* A shuffle gives 0 where the top bit is set. */
	memset(scanner->shuffles.bytes, 0x80, sizeof(scanner->shuffles.bytes));
	for (size_t at = 0; at < unit_bytes * HALF_BYTES; at++)
		scanner->shuffles.bytes[at / HALF_BYTES][at % unit_bytes][at / unit_bytes] =
			at % HALF_BYTES;
	return scanner;
}

/* Takes for the clock the bit that changes most in the first samples, if any changes enough. */
static void elect(struct psim_dense_scanner *scanner, const uint8_t *samples)
{
	const size_t unit_bytes = scanner->unit_bytes;
	uint32_t edges[8 * PSIM_DENSE_MAX_UNIT_BYTES] = { 0 };
	uint32_t most = PSIM_DENSE_MIN_SAMPLES / LONGEST_PHASE;

	scanner->clock_bit = NO_CLOCK;
	if (memcmp(samples, samples - unit_bytes, PSIM_DENSE_MIN_SAMPLES / 4 * unit_bytes) == 0)
		return;
	for (size_t byte = 0; byte < unit_bytes; byte++)
		for (size_t i = 0; i < PSIM_DENSE_MIN_SAMPLES; i++) {
			const uint8_t *now = samples + i * unit_bytes + byte;
			const uint32_t flips = (uint32_t)(*now ^ *(now - unit_bytes)) << 8 * byte;

			for (uint32_t rest = flips & scanner->tapped; rest; rest &= rest - 1)
				edges[__builtin_ctz(rest)]++;
		}
	for (uint32_t bit = 0; bit < G_N_ELEMENTS(edges); bit++) {
		scanner->clock_bit = edges[bit] > most ? bit : scanner->clock_bit;
		most = MAX(most, edges[bit]);
	}
	for (size_t at = 0; scanner->clock_bit != NO_CLOCK && at < unit_bytes * HALF_BYTES; at++)
		scanner->shuffles.others[at / HALF_BYTES][at % HALF_BYTES] =
			(uint8_t)((scanner->tapped & ~PSIM_BIT(scanner->clock_bit)) >>
				  8 * (at % unit_bytes));
}

/* The shuffles as vectors, which stay in registers as far as they fit. */
struct sieve {
	__m256i bytes[PSIM_DENSE_MAX_UNIT_BYTES][PSIM_DENSE_MAX_UNIT_BYTES];
	__m256i others[PSIM_DENSE_MAX_UNIT_BYTES];
	__m256i clock_bytes[PSIM_DENSE_MAX_UNIT_BYTES];
	__m128i clock_shift; /* To the top of its byte. */
};

PSIM_AVX2 PSIM_INLINE void set_sieve(struct sieve *sieve, const struct psim_dense_scanner *scanner,
				     size_t unit_bytes)
{
	const struct shuffles *shuffles = &scanner->shuffles;

	for (size_t half = 0; half < unit_bytes; half++) {
		for (size_t byte = 0; byte < unit_bytes; byte++)
			sieve->bytes[half][byte] = psim_in_both_halves(shuffles->bytes[half][byte]);
		sieve->others[half] = psim_in_both_halves(shuffles->others[half]);
		sieve->clock_bytes[half] =
			psim_in_both_halves(shuffles->bytes[half][scanner->clock_bit / 8]);
	}
	sieve->clock_shift = _mm_cvtsi32_si128((int)(7 - scanner->clock_bit % 8));
}

/* Half of a word, from 32 samples. */
PSIM_AVX2 PSIM_INLINE struct psim_pack_word sift(const struct sieve *sieve, const uint8_t *samples,
						 size_t unit_bytes)
{
	__m256i clocks = _mm256_setzero_si256();
	__m256i others = clocks;

#pragma GCC unroll 4
	for (size_t half = 0; half < unit_bytes; half++) {
		const uint8_t *early = samples + half * HALF_BYTES;
		const uint8_t *late = early + unit_bytes * HALF_BYTES;
		const __m256i flips = _mm256_xor_si256(
			_mm256_loadu2_m128i((const void *)late, (const void *)early),
			_mm256_loadu2_m128i((const void *)(late - unit_bytes),
					    (const void *)(early - unit_bytes)));
		const __m256i seen = _mm256_and_si256(flips, sieve->others[half]);

		clocks = _mm256_or_si256(clocks,
					 _mm256_shuffle_epi8(flips, sieve->clock_bytes[half]));
#pragma GCC unroll 4
		for (size_t byte = 0; byte < unit_bytes; byte++)
			others = _mm256_or_si256(
				others, _mm256_shuffle_epi8(seen, sieve->bytes[half][byte]));
	}
	return (struct psim_pack_word){
		(uint32_t)_mm256_movemask_epi8(_mm256_sll_epi16(clocks, sieve->clock_shift)),
		~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(others, _mm256_setzero_si256()))
	};
}

struct tally {
	size_t edges;
	size_t marks;
};

/* Fills the scanner's own pack from at most @words of samples. */
PSIM_AVX2 PSIM_INLINE struct tally fill(struct psim_dense_scanner *scanner, const uint8_t *samples,
					size_t words, size_t unit_bytes)
{
	struct psim_pack *pack = &scanner->own;
	struct tally tally = { 0, 0 };
	struct sieve sieve;
	size_t word = 0;

	set_sieve(&sieve, scanner, unit_bytes);
	for (; word < words && tally.edges + WORD_SAMPLES <= PSIM_PACK_EDGES &&
	       tally.marks + WORD_SAMPLES <= PSIM_PACK_MARKS;
	     word++, samples += WORD_SAMPLES * unit_bytes) {
		const struct psim_pack_word early = sift(&sieve, samples, unit_bytes);
		const struct psim_pack_word late =
			sift(&sieve, samples + WORD_SAMPLES / 2 * unit_bytes, unit_bytes);
		const uint64_t clocks = early.clocks | late.clocks << 32;
		uint64_t marks = early.marks | late.marks << 32;
		const uint64_t edges = clocks | marks;

		marks |= tally.edges ? 0 : edges & -edges;
		pack->words[word] = (struct psim_pack_word){ clocks, marks };
		tally.edges += (size_t)__builtin_popcountll(edges);
		for (; marks; marks &= marks - 1) {
			const uint8_t *sample =
				samples + (size_t)__builtin_ctzll(marks) * unit_bytes;
			uint32_t levels = 0;

#pragma GCC unroll 4
			for (size_t byte = 0; byte < unit_bytes; byte++)
				levels |= scanner->lanes[byte][sample[byte]];
			pack->levels[tally.marks++] = levels;
		}
	}
	pack->word_count = word;
	return tally;
}

/* Each width gets a loop of its own, unrolled. */
PSIM_AVX2 static struct tally fill_any(struct psim_dense_scanner *scanner, const uint8_t *samples,
				       size_t words)
{
	switch (scanner->unit_bytes) {
	case 1:
		return fill(scanner, samples, words, 1);
	case 2:
		return fill(scanner, samples, words, 2);
	case 3:
		return fill(scanner, samples, words, 3);
	default:
		return fill(scanner, samples, words, 4);
	}
}

PSIM_AVX2 static void unpack(const struct psim_pack *pack, struct psim_block *block)
{
	const struct psim_block to = *block;
	const size_t word_count = pack->word_count;
	int64_t tick = pack->tick;
	__m256i ticks = _mm256_set1_epi32((int)(uint32_t)tick);
	uint32_t edge = 0;
	size_t clock = 0;
	size_t mark = 0;

	for (size_t i = 0; i < word_count; i++, tick += WORD_SAMPLES) {
		const struct psim_pack_word word = pack->words[i];
		const uint64_t edges = word.clocks | word.marks;

		for (uint64_t rest = word.marks; rest; rest &= rest - 1, mark++) {
			const uint64_t so_far = rest ^ (rest - 1);

			to.marks[mark] = (struct psim_edge){ tick + __builtin_ctzll(rest),
							     pack->levels[mark], 0 };
			to.places[mark] = (struct psim_mark_place){
				edge + (uint32_t)__builtin_popcountll(edges & so_far) - 1,
				(uint32_t)clock +
					(uint32_t)__builtin_popcountll(word.clocks & so_far)
			};
		}
		edge += (uint32_t)__builtin_popcountll(edges);
#pragma GCC unroll 8
		for (unsigned int shift = 0; shift < WORD_SAMPLES; shift += 8) {
			const uint64_t byte = word.clocks >> shift & 0xff;
			const __m128i places = _mm_loadl_epi64((const void *)(bit_places + byte));

			psim_store256(to.clocks + clock,
				      _mm256_add_epi32(ticks, _mm256_cvtepu8_epi32(places)));
			clock += (size_t)__builtin_popcountll(byte);
			ticks = _mm256_add_epi32(ticks, _mm256_set1_epi32(8));
		}
	}
	block->count = to.places[mark].edge = edge;
	block->mark_count = mark;
	block->clock_bits = pack->clock_lanes;
}

static gboolean hand_over(struct psim_dense_scanner *scanner, size_t marks, int64_t tick)
{
	const struct psim_pack *own = &scanner->own;
	struct psim_pack *pack = scanner->collector->pack(scanner->collector);

	if (!pack)
		return FALSE;
	pack->tick = tick;
	pack->clock_lanes = scanner->lanes[scanner->clock_bit / 8][1U << scanner->clock_bit % 8];
	pack->word_count = own->word_count;
	pack->unpack = unpack;
	memcpy(pack->words, own->words, own->word_count * sizeof(*own->words));
	memcpy(pack->levels, own->levels, marks * sizeof(*own->levels));
	return TRUE;
}

ssize_t psim_dense_scan(struct psim_dense_scanner *scanner, const uint8_t *samples, size_t count,
			int64_t tick)
{
	size_t done = 0;

	while (count - done >= PSIM_DENSE_MIN_SAMPLES) {
		const uint8_t *first = samples + done * scanner->unit_bytes;

		if (scanner->clock_bit == NO_CLOCK)
			elect(scanner, first);
		if (scanner->clock_bit == NO_CLOCK)
			break;

		const struct tally tally = fill_any(
			scanner, first, MIN(count - done, PSIM_PACK_SAMPLES) / WORD_SAMPLES);
		const size_t taken = scanner->own.word_count * WORD_SAMPLES;

		if (tally.edges && !hand_over(scanner, tally.marks, tick + (int64_t)done))
			return -1;
		/* The clock has stopped, or another channel may be busier. */
		if (tally.edges * LONGEST_PHASE < taken || 4 * tally.marks > 3 * tally.edges)
			scanner->clock_bit = NO_CLOCK;
		done += taken;
	}
	return (ssize_t)done;
}
#endif
