#include "base/block.h"
#include "base/colour.h"
#include "base/median.h"
#include "base/simd.h"
#include "measure/phase-range.h"
#include "support/test.h"

#define EDGES 1001

/* The ticks cross 2^32. Some trials have unknown levels, and some a pause of over 2^32 ticks. */
static void fill(struct psim_edge *edges, int trial, GRand *random)
{
	edges[0] = (struct psim_edge){ (INT64_C(1) << 32) - 900, g_rand_int(random), 0 };
	for (size_t i = 1; i < EDGES; i++) {
		const int kind = g_rand_int_range(random, 0, 12);
		const int64_t pause_ticks = trial % 5 == 4 && i == 700 ? INT64_C(5) << 30 : 0;

		edges[i] = (struct psim_edge){
			edges[i - 1].tick + g_rand_int_range(random, 1, 9) + pause_ticks,
			edges[i - 1].levels ^ (kind > 1 ? PSIM_CK : 0) ^
				(kind == 1 || kind == 2 ? g_rand_int(random) & PSIM_DATA : 0),
			kind == 3 && trial % 3 == 2 && i > 100 ? PSIM_ENAB : 0
		};
	}
}

static void assert_holds(const struct psim_block *block, const struct psim_edge *edges,
			 size_t count)
{
	struct psim_block_cursor at = psim_block_first(block);
	struct psim_edge written[EDGES];

	assert_int_equal(block->count, count);
	psim_block_write(at, count, written);
	assert_memory_equal(written, edges, count * sizeof(*edges));
	for (size_t i = 1, clock = psim_block_next_clock(at); i < count; i++) {
		assert_true(psim_block_step(&at));

		const struct psim_edge edge = psim_block_edge(at);

		assert_memory_equal(&edge, &edges[i], sizeof(edge));
		if ((edges[i].levels ^ edges[i - 1].levels) & PSIM_CK)
			assert_int_equal(block->clocks[clock++], (uint32_t)edges[i].tick);
		assert_int_equal(psim_block_next_clock(at), clock);
	}
	assert_false(psim_block_step(&at));
}

TEST(a_block_gives_back_its_edges_however_it_was_put_together)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(1);
	struct psim_edge edges[EDGES];

	for (int trial = 0; trial < 60; trial++) {
		const size_t cut = (size_t)g_rand_int_range(random, 1, EDGES - 1);
		const size_t first = (size_t)g_rand_int_range(random, 0, (int32_t)cut);
		g_autofree struct psim_block *block = psim_block_new(EDGES);
		g_autofree struct psim_block *copy = psim_block_new(EDGES);

		fill(edges, trial, random);
		psim_block_add_edges(block, edges, cut);
		psim_block_add_edges(block, edges + cut, EDGES - cut);
		assert_holds(block, edges, EDGES);
		assert_int_equal(psim_block_is_short(block), trial % 5 != 4);
		/* A quarter of the edges are more than CK's, and a sixth are at an unknown level.
		 */
		assert_true(trial % 5 == 4 || block->mark_count < EDGES / 2);

		const struct psim_block_cursor from =
			psim_block_seek(psim_block_first(block), first);

		psim_block_add(copy, from, cut - first);
		psim_block_add(copy, psim_block_seek(from, cut), EDGES - cut);
		assert_holds(copy, edges + first, EDGES - first);

		const struct psim_block part = psim_block_part(from, cut - first, copy);

		assert_holds(&part, edges + first, cut - first);
	}
}

/* The phases are 2, 3, 2, 3, 2, 7, 1, 3, 2, 3 and 4, after one of 3. */
TEST(phases_are_ranged_by_the_edge_that_ends_them)
{
	static const uint32_t clocks[11 + PSIM_BLOCK_SLACK] = { 1,  4,	6,  9,	11, 18,
								19, 22, 24, 27, 31 };
	static const uint32_t before[] = { UINT32_MAX - 3, UINT32_MAX };
	const struct psim_phase_range of_all = {
		{ 1, 3 }, { 4, 7 }, { 5, 4 }, { 8, 9 }, { 13, 19 }
	};
	const struct psim_phase_range of_three = {
		{ 2, 3 }, { 2, 3 }, { 5, 5 }, { 5, 5 }, { 4, 3 }
	};

	for (int portable = 1; portable >= 0; portable--) {
		psim_simd_is_off = portable;

		const struct psim_phase_range all = psim_phase_range_of(clocks, 11, before);
		const struct psim_phase_range three = psim_phase_range_of(clocks, 3, before);

		assert_memory_equal(&all, &of_all, sizeof(all));
		assert_memory_equal(&three, &of_three, sizeof(three));
	}
}

TEST(a_row_of_pixels_is_each_of_them_whichever_pins_are_probed)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(2);
	struct psim_palette palette;
	uint32_t levels[43];
	struct psim_pixel pixels[G_N_ELEMENTS(levels)];

	for (unsigned int trial = 0; trial < 200; trial++) {
		uint32_t any = 0;

		psim_palette_init(&palette, 1 + trial % 8,
				  trial % 5 ? g_rand_int(random) : PSIM_DATA);
		for (size_t i = 0; i < G_N_ELEMENTS(levels); i++)
			any |= levels[i] =
				(g_rand_int(random) & PSIM_DATA) | (i == trial % 43 ? PSIM_GAP : 0);
		assert_int_equal(
			psim_palette_pixels(&palette, levels, G_N_ELEMENTS(levels), pixels), any);
		for (size_t i = 0; i < G_N_ELEMENTS(levels); i++) {
			const struct psim_pixel pixel = psim_palette_pixel(&palette, levels[i]);

			assert_memory_equal(&pixels[i], &pixel, sizeof(pixel));
		}
	}
}

TEST(the_median_has_half_of_the_values_on_either_side)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(3);
	double values[40];

	for (size_t trial = 0; trial < 2000; trial++) {
		const size_t count = 1 + trial % G_N_ELEMENTS(values);
		size_t below = 0;
		size_t above = 0;

		for (size_t i = 0; i < count; i++)
			values[i] = g_rand_int_range(random, 0, trial % 3 ? 100 : 3);

		const double median = psim_median(values, count);

		for (size_t i = 0; i < count; i++) {
			below += values[i] < median;
			above += values[i] > median;
		}
		assert_true(below <= (count - 1) / 2 && above <= count / 2);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_block_gives_back_its_edges_however_it_was_put_together),
		cmocka_unit_test(phases_are_ranged_by_the_edge_that_ends_them),
		cmocka_unit_test(a_row_of_pixels_is_each_of_them_whichever_pins_are_probed),
		cmocka_unit_test(the_median_has_half_of_the_values_on_either_side),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
