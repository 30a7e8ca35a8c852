/*
 * Two passes over each slice: list the samples that differ from the one before, 64 bytes at a step,
 * then look up the lanes of only those.
 */
#include "formats/binary/edge-scan.h"

#include "base/simd.h"
#include "formats/binary/dense-scan.h"
#include "formats/binary/little-endian.h"

#include <string.h>

#define STEP_BYTES 64
#define SLICE_SAMPLES 8192
#define BATCH 4

/* A byte of the sample that holds tapped bits, and the lanes that each of its values sets. */
struct tapped_byte {
	size_t offset;
	uint32_t lanes[256];
};

struct psim_scanner {
	struct psim_collector *collector;
	size_t unit_bytes;
	size_t (*list_steps)(struct psim_scanner *scanner, const uint8_t *samples, size_t steps);
	uint8_t *watched; /* The bits whose changes matter, repeated to fill a step. */
	uint32_t *channel_at; /* By bit. */
	struct tapped_byte *tapped;
	size_t tapped_count;
	uint32_t tap_bits[PSIM_LOGIC_PINS];
	struct psim_dense_scanner *dense; /* NULL unless it can do the work. */

	uint32_t step_samples; /* The whole ones in a step. */
	uint64_t last_bytes; /* A bit for each byte of a step that ends a sample. */
	uint64_t other_bytes;
	uint8_t sample_at[STEP_BYTES];

	uint8_t *seam; /* The last whole sample, then what has come of the next. */
	size_t seam_bytes;
	int64_t tick;
	uint32_t levels;
	uint32_t changes[SLICE_SAMPLES + BATCH];
};

/* A bit for each of a step's bytes that differs in a watched bit. */
typedef uint64_t (*compare_func)(const uint8_t *now, const uint8_t *before, const uint8_t *watched);

PSIM_INLINE size_t list_steps(struct psim_scanner *scanner, const uint8_t *samples, size_t steps,
			      compare_func compare)
{
	const size_t unit_bytes = scanner->unit_bytes;
	const uint32_t step_samples = scanner->step_samples;
	const uint64_t last = scanner->last_bytes;
	const uint64_t other = scanner->other_bytes;
	uint32_t *change = scanner->changes;
	uint8_t watched[STEP_BYTES];

	memcpy(watched, scanner->watched, STEP_BYTES);
	for (uint32_t first = 0; steps--; first += step_samples) {
		const uint8_t *now = samples + first * unit_bytes;
		const uint64_t bytes = compare(now, now - unit_bytes, watched);

		/* The sum carries a change in any byte of a sample up to its last. */
		uint64_t ends = (((bytes & other) + other) | bytes) & last;
		uint32_t *const end = change + __builtin_popcountll(ends);

		/* Their number varies, so a fixed few are always written, to spare a branch. */
		for (; change < end; change += BATCH) {
#pragma GCC unroll 4
			for (size_t i = 0; i < BATCH; i++, ends &= ends - 1)
				change[i] = first + scanner->sample_at[__builtin_ctzll(
							    ends | UINT64_C(1) << 63)];
		}
		change = end;
	}
	return (size_t)(change - scanner->changes);
}

PSIM_INLINE uint64_t compare_portable(const uint8_t *now, const uint8_t *before,
				      const uint8_t *watched)
{
	const uint64_t low = UINT64_C(0x7f7f7f7f7f7f7f7f);
	uint64_t bytes = 0;

	for (size_t at = 0; at < STEP_BYTES; at += 8) {
		const uint64_t word =
			(psim_le64(now + at) ^ psim_le64(before + at)) & psim_le64(watched + at);
		const uint64_t tops = (((word & low) + low) | word) & ~low;

		/* The product gathers the eight top bits in its highest byte. */
		bytes |= (tops * UINT64_C(0x0002040810204081)) >> 56 << at;
	}
	return bytes;
}

static size_t list_portable(struct psim_scanner *scanner, const uint8_t *samples, size_t steps)
{
	return list_steps(scanner, samples, steps, compare_portable);
}

#ifdef __x86_64__
PSIM_AVX2 PSIM_INLINE uint64_t compare_avx2(const uint8_t *now, const uint8_t *before,
					    const uint8_t *watched)
{
	uint64_t same = 0;

	for (size_t at = 0; at < STEP_BYTES; at += 32) {
		const __m256i flips =
			_mm256_xor_si256(psim_load256(now + at), psim_load256(before + at));
		const __m256i seen = _mm256_and_si256(flips, psim_load256(watched + at));
		const __m256i zero = _mm256_cmpeq_epi8(seen, _mm256_setzero_si256());

		same |= (uint64_t)(uint32_t)_mm256_movemask_epi8(zero) << at;
	}
	return ~same;
}

PSIM_AVX2 static size_t list_avx2(struct psim_scanner *scanner, const uint8_t *samples,
				  size_t steps)
{
	return list_steps(scanner, samples, steps, compare_avx2);
}
#endif

static void choose_path(struct psim_scanner *scanner)
{
	scanner->list_steps = list_portable;
#ifdef __x86_64__
	if (!psim_has_avx2())
		return;
	scanner->list_steps = list_avx2;
	if (scanner->unit_bytes <= PSIM_DENSE_MAX_UNIT_BYTES && !scanner->collector->activity &&
	    scanner->collector->pack)
		scanner->dense = psim_dense_scanner_new(scanner->collector, scanner->unit_bytes,
							scanner->tap_bits);
#endif
}

static gboolean differs(const struct psim_scanner *scanner, const uint8_t *sample)
{
	const uint8_t *before = sample - scanner->unit_bytes;
	int flips = 0;

	for (size_t i = 0; i < scanner->unit_bytes; i++)
		flips |= (sample[i] ^ before[i]) & scanner->watched[i];
	return flips != 0;
}

static size_t list_changes(struct psim_scanner *scanner, const uint8_t *samples, size_t count)
{
	const size_t size = count * scanner->unit_bytes;
	const size_t stride = scanner->step_samples * scanner->unit_bytes;
	const size_t steps = stride && size >= STEP_BYTES ? (size - STEP_BYTES) / stride + 1 : 0;
	size_t found = scanner->list_steps(scanner, samples, steps);

	for (size_t i = steps * scanner->step_samples; i < count; i++)
		if (differs(scanner, samples + i * scanner->unit_bytes))
			scanner->changes[found++] = (uint32_t)i;
	return found;
}

static void note_activity(const struct psim_scanner *scanner, const uint8_t *samples,
			  uint32_t index)
{
	const uint8_t *sample = samples + index * scanner->unit_bytes;
	const uint8_t *before = sample - scanner->unit_bytes;

	for (size_t i = 0; i < scanner->unit_bytes; i++)
		for (unsigned int flips = (sample[i] ^ before[i]) & scanner->watched[i]; flips;
		     flips &= flips - 1) {
			const size_t bit = (size_t)__builtin_ctz(flips);
			const uint32_t channel = scanner->channel_at[i * 8 + bit];

			psim_activity_note(&scanner->collector->activity[channel],
					   scanner->tick + index, sample[i] >> bit & 1);
		}
}

PSIM_INLINE uint32_t look_up(const struct tapped_byte *tapped, size_t tapped_count,
			     const uint8_t *sample)
{
	uint32_t levels = 0;

#pragma GCC unroll 4
	for (size_t i = 0; i < tapped_count; i++)
		levels |= tapped[i].lanes[sample[tapped[i].offset]];
	return levels;
}

/* The collector has room for @count edges. */
PSIM_INLINE void put_run(struct psim_scanner *scanner, const uint8_t *samples,
			 const uint32_t *changes, size_t count, size_t tapped_count)
{
	const struct tapped_byte *restrict tapped = scanner->tapped;
	struct psim_edge *restrict next = scanner->collector->next;
	const size_t unit_bytes = scanner->unit_bytes;
	const int64_t tick = scanner->tick;
	uint32_t before = scanner->levels;

	for (size_t i = 0; i < count; i++) {
		const uint32_t levels =
			look_up(tapped, tapped_count, samples + changes[i] * unit_bytes);

		*next = (struct psim_edge){ tick + changes[i], levels, 0 };
		next += levels != before;
		before = levels;
	}
	scanner->levels = before;
	scanner->collector->next = next;
}

static gboolean put_changes(struct psim_scanner *scanner, const uint8_t *samples, size_t count)
{
	struct psim_collector *collector = scanner->collector;

	for (size_t done = 0, run; done < count; done += run) {
		const uint32_t *changes = scanner->changes + done;

		if (collector->next == collector->end && !collector->flush(collector))
			return FALSE;
		run = MIN(count - done, (size_t)(collector->end - collector->next));
		/* The usual widths get loops of their own, unrolled. */
		if (scanner->tapped_count == 1)
			put_run(scanner, samples, changes, run, 1);
		else if (scanner->tapped_count == 2)
			put_run(scanner, samples, changes, run, 2);
		else if (scanner->tapped_count == 3)
			put_run(scanner, samples, changes, run, 3);
		else
			put_run(scanner, samples, changes, run, scanner->tapped_count);
	}
	return TRUE;
}

/* In these three, the sample before @samples lies before it in memory. */
static ssize_t scan_slice(struct psim_scanner *scanner, const uint8_t *samples, size_t count)
{
	const size_t found = list_changes(scanner, samples, count);

	for (size_t i = 0; scanner->collector->activity && i < found; i++)
		note_activity(scanner, samples, scanner->changes[i]);
	return put_changes(scanner, samples, found) ? (ssize_t)count : -1;
}

/* Returns how many samples it took, or -1 if the collector wants no more. */
static ssize_t scan_some(struct psim_scanner *scanner, const uint8_t *samples, size_t count)
{
#ifdef __x86_64__
	const ssize_t packed =
		scanner->dense ? psim_dense_scan(scanner->dense, samples, count, scanner->tick) : 0;

	if (packed > 0)
		scanner->levels = look_up(scanner->tapped, scanner->tapped_count,
					  samples + (size_t)(packed - 1) * scanner->unit_bytes);
	if (packed)
		return packed;
#endif
	return scan_slice(scanner, samples, MIN(count, SLICE_SAMPLES));
}

static gboolean scan(struct psim_scanner *scanner, const uint8_t *samples, size_t count)
{
	for (size_t done = 0; done < count;) {
		const ssize_t taken =
			scan_some(scanner, samples + done * scanner->unit_bytes, count - done);

		if (taken < 0)
			return FALSE;
		scanner->tick += taken;
		done += (size_t)taken;
	}
	return TRUE;
}

/* Add at most the rest of one sample to the seam, and scan it once it is whole. */
static gboolean feed_seam(struct psim_scanner *scanner, const uint8_t *bytes, size_t size)
{
	uint8_t *sample = scanner->seam + scanner->unit_bytes;
	gboolean more;

	memcpy(sample + scanner->seam_bytes, bytes, size);
	scanner->seam_bytes += size;
	if (scanner->seam_bytes < scanner->unit_bytes)
		return TRUE;
	if (scanner->tick) {
		more = scan(scanner, sample, 1);
	} else {
		scanner->levels = look_up(scanner->tapped, scanner->tapped_count, sample);
		more = psim_collector_put(scanner->collector, scanner->tick++, scanner->levels, 0);
	}
	memcpy(scanner->seam, sample, scanner->unit_bytes);
	scanner->seam_bytes = 0;
	return more;
}

gboolean psim_scanner_feed(struct psim_scanner *scanner, const uint8_t *bytes, size_t size)
{
	const size_t unit_bytes = scanner->unit_bytes;
	size_t done = 0;

	g_assert(unit_bytes > 0);
	while (done < MIN(size, unit_bytes)) {
		const size_t part = MIN(size - done, unit_bytes - scanner->seam_bytes);

		if (!feed_seam(scanner, bytes + done, part))
			return FALSE;
		done += part;
	}

	const size_t count = (size - done) / unit_bytes;

	if (!scan(scanner, bytes + done, count))
		return FALSE;
	done += count * unit_bytes;
	if (count)
		memcpy(scanner->seam, bytes + done - unit_bytes, unit_bytes);
	return feed_seam(scanner, bytes + done, size - done);
}

gboolean psim_scanner_feed_at(struct psim_scanner *scanner, const uint8_t *sample, int64_t tick)
{
	scanner->tick = tick;
	return feed_seam(scanner, sample, scanner->unit_bytes);
}

static void add_tap(struct psim_scanner *scanner, uint32_t bit, uint32_t lane)
{
	struct tapped_byte *tapped = scanner->tapped;

	while (tapped < scanner->tapped + scanner->tapped_count && tapped->offset != bit / 8)
		tapped++;
	if (tapped == scanner->tapped + scanner->tapped_count)
		scanner->tapped_count++;
	tapped->offset = bit / 8;
	for (uint32_t value = 0; value < G_N_ELEMENTS(tapped->lanes); value++)
		tapped->lanes[value] |= (value >> bit % 8 & 1) << lane;
}

static void watch(struct psim_scanner *scanner, uint32_t bit, uint32_t channel)
{
	scanner->channel_at[bit] = channel;
	scanner->watched[bit / 8] |= (uint8_t)(1u << bit % 8);
}

static void lay_out_step(struct psim_scanner *scanner)
{
	const size_t unit_bytes = scanner->unit_bytes;

	scanner->step_samples = (uint32_t)(STEP_BYTES / unit_bytes);
	for (size_t at = 0; at < scanner->step_samples * unit_bytes; at++) {
		scanner->watched[at] = scanner->watched[at % unit_bytes];
		scanner->sample_at[at] = (uint8_t)(at / unit_bytes);
		if ((at + 1) % unit_bytes)
			scanner->other_bytes |= UINT64_C(1) << at;
		else
			scanner->last_bytes |= UINT64_C(1) << at;
	}
}

struct psim_scanner *psim_scanner_new(struct psim_collector *collector, size_t unit_bytes,
				      const uint32_t *bits, uint32_t count)
{
	struct psim_scanner *scanner = g_new0(struct psim_scanner, 1);

	scanner->collector = collector;
	scanner->unit_bytes = unit_bytes;
	scanner->watched = g_malloc0(MAX(unit_bytes, STEP_BYTES));
	scanner->channel_at = g_new0(uint32_t, unit_bytes * 8);
	scanner->tapped = g_new0(struct tapped_byte, collector->tap_count + 1);
	scanner->seam = g_malloc0(2 * unit_bytes);
	for (size_t i = 0; i < collector->tap_count; i++) {
		const uint32_t channel = collector->taps[i].channel;
		const uint32_t bit = bits ? bits[channel] : channel;

		scanner->tap_bits[i] = bit;
		add_tap(scanner, bit, collector->taps[i].lane);
		watch(scanner, bit, channel);
	}
	for (uint32_t channel = 0; collector->activity && channel < count; channel++)
		watch(scanner, bits ? bits[channel] : channel, channel);
	lay_out_step(scanner);
	choose_path(scanner);
	return scanner;
}

void psim_scanner_free(struct psim_scanner *scanner)
{
	g_free(scanner->watched);
	g_free(scanner->channel_at);
	g_free(scanner->tapped);
	g_free(scanner->seam);
	g_free(scanner->dense);
	g_free(scanner);
}
