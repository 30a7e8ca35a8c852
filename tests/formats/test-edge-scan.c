#include "base/simd.h"
#include "formats/binary/edge-scan.h"
#include "support/test.h"

#define SAMPLES 60000
#define TAPS 9

/* Random samples and taps, and what one way of scanning them gave. */
struct trial {
	struct psim_collector collector;
	size_t unit_bytes;
	uint8_t *samples;
	struct psim_tap taps[TAPS];
	struct psim_edge edges[SAMPLES + 16];
	struct psim_pack pack;
	gboolean has_pack;
	size_t packed_edges;
	struct psim_activity activity[70 * 8];
};

static uint32_t bit_of(const struct trial *trial, size_t sample, size_t bit)
{
	return trial->samples[sample * trial->unit_bytes + bit / 8] >> bit % 8 & 1;
}

static gboolean is_still(size_t sample, GRand *random)
{
	return sample / 9000 % 3 ? g_rand_int_range(random, 0, 20) > 0 : sample / 1500 % 2 > 0;
}

/* Stretches that are idle, busy on every channel, or busy on a clock, which moves half way. */
static void fill(struct trial *trial, GRand *random)
{
	const int32_t bits = (int32_t)trial->unit_bytes * 8;

	for (uint32_t i = 0; i < TAPS; i++)
		trial->taps[i] =
			(struct psim_tap){ (uint32_t)g_rand_int_range(random, 0, bits), 0, 3 * i };
	for (size_t i = 1; i < SAMPLES; i++) {
		uint8_t *sample = trial->samples + i * trial->unit_bytes;
		const uint32_t clock = trial->taps[2 * i / SAMPLES].channel;

		memcpy(sample, sample - trial->unit_bytes, trial->unit_bytes);
		if (i / 9000 % 3 && g_rand_int_range(random, 0, 3))
			sample[clock / 8] ^= (uint8_t)(1 << clock % 8);
		for (int flips = is_still(i, random) ? 0 : g_rand_int_range(random, 0, 4); flips;
		     flips--) {
			const int32_t bit = g_rand_int_range(random, 0, bits);

			sample[bit / 8] ^= (uint8_t)(1 << bit % 8);
		}
	}
}

static void unpack(struct trial *trial)
{
	g_autofree struct psim_block *block = psim_block_new(PSIM_PACK_EDGES);

	if (!trial->has_pack)
		return;
	trial->pack.unpack(&trial->pack, block);
	psim_block_write(psim_block_first(block), block->count, trial->collector.next);
	trial->collector.end = trial->collector.next += block->count;
	trial->packed_edges += block->count - block->mark_count;
	trial->has_pack = FALSE;
}

static struct psim_pack *give_pack(struct psim_collector *collector)
{
	struct trial *trial = (struct trial *)collector;

	unpack(trial);
	collector->end = collector->next;
	trial->has_pack = TRUE;
	return &trial->pack;
}

static gboolean give_room(struct psim_collector *collector)
{
	struct trial *trial = (struct trial *)collector;

	unpack(trial);

	collector->end += MIN(100, trial->edges + SAMPLES - collector->end);
	return TRUE;
}

static void scan_in_pieces(struct trial *trial, gboolean statistics, GRand *random)
{
	const size_t size = SAMPLES * trial->unit_bytes;

	trial->packed_edges = 0;
	memset(trial->activity, 0, sizeof(trial->activity));
	trial->collector = (struct psim_collector){
		.taps = trial->taps,
		.tap_count = TAPS,
		.activity = statistics ? trial->activity : NULL,
		.next = trial->edges,
		.end = trial->edges,
		.flush = give_room,
		.pack = give_pack,
	};

	g_autoptr(psim_scanner) scanner = psim_scanner_new(&trial->collector, trial->unit_bytes,
							   NULL, (uint32_t)trial->unit_bytes * 8);

	for (size_t done = 0, piece; done < size; done += piece) {
		piece = g_rand_int(random) % (g_rand_int_range(random, 0, 9) ? 9 : size);
		piece = MIN(piece, size - done);

		/* A copy, so that a sanitizer sees any read outside the piece. */
		g_autofree uint8_t *copy =
			memcpy(g_malloc(MAX(piece, 1)), trial->samples + done, piece);

		assert_true(psim_scanner_feed(scanner, copy, piece));
	}
	unpack(trial);
}

static void check_edges(const struct trial *trial)
{
	const struct psim_edge *edge = trial->edges;

	for (size_t i = 0; i < SAMPLES; i++) {
		uint32_t levels = 0;

		for (size_t tap = 0; tap < TAPS; tap++)
			levels |= bit_of(trial, i, trial->taps[tap].channel)
				  << trial->taps[tap].lane;
		if (i && levels == edge[-1].levels)
			continue;
		assert_int_equal(edge->tick, i);
		assert_int_equal(edge->levels, levels);
		edge++;
	}
	assert_ptr_equal(edge, trial->collector.next);
}

static void check_statistics(const struct trial *trial)
{
	for (size_t bit = 0; bit < trial->unit_bytes * 8; bit += 3) {
		struct psim_activity expected = { 0 };

		for (size_t i = 1; i < SAMPLES; i++)
			if (bit_of(trial, i, bit) != bit_of(trial, i - 1, bit))
				psim_activity_note(&expected, (int64_t)i,
						   (gboolean)bit_of(trial, i, bit));
		assert_int_equal(trial->activity[bit].edges, expected.edges);
		assert_int_equal(trial->activity[bit].last_rise_tick, expected.last_rise_tick);
	}
}

TEST(every_path_equals_a_plain_loop_at_any_unit_size)
{
	static const size_t units[] = { 1, 2, 3, 4, 5, 8, 13, 33, 64, 70 };
	g_autoptr(GRand) random = g_rand_new_with_seed(1);
	g_autofree struct trial *trial = g_new0(struct trial, 1);

	for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
		g_autofree uint8_t *samples = g_malloc0(SAMPLES * units[i]);

		trial->unit_bytes = units[i];
		trial->samples = samples;
		fill(trial, random);
		for (int portable = 1; portable >= 0; portable--) {
			psim_simd_is_off = portable;
			scan_in_pieces(trial, FALSE, random);
			check_edges(trial);
#ifdef __x86_64__
			assert_int_equal(trial->packed_edges > 1000,
					 psim_has_avx2() && units[i] <= 4);
#endif
			scan_in_pieces(trial, TRUE, random);
			check_edges(trial);
			check_statistics(trial);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_path_equals_a_plain_loop_at_any_unit_size),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
