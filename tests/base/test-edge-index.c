#include "base/edge-index.h"
#include "support/test.h"

#define EDGES 1001

static void fill(struct psim_edge *edges, GRand *random)
{
	edges[0] = (struct psim_edge){ (INT64_C(1) << 32) - 900, g_rand_int(random), 0 };
	for (size_t i = 1; i < EDGES; i++) {
		const int kind = g_rand_int_range(random, 0, 12);

		edges[i] = (struct psim_edge){
			edges[i - 1].tick + g_rand_int_range(random, 1, 9),
			edges[i - 1].levels ^ (kind > 1 ? PSIM_CK : 0) ^
				(kind == 1 || kind == 2 ? g_rand_int(random) & PSIM_DATA : 0),
			kind == 3 ? PSIM_ENAB : 0
		};
	}
}

TEST(both_ways_of_indexing_list_each_edge_where_it_belongs)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(1);
	g_autofree struct psim_edge_index *index = g_new(struct psim_edge_index, 1);
	struct psim_edge edges[EDGES];

	for (int trial = 0; trial < 40; trial++) {
		const size_t count = EDGES - (size_t)trial / 2;
		const int32_t *clock = index->clocks;
		const uint32_t *other = index->others;

		fill(edges, random);
		assert_true(psim_edge_index_build(index, edges, count, trial % 2));
		for (size_t i = 1; i < count; i++) {
			const uint32_t flips = edges[i].levels ^ edges[i - 1].levels;

			if (flips & PSIM_CK)
				assert_int_equal(index->base_tick + *clock++, edges[i].tick);
			if (flips != PSIM_CK || edges[i].unknown)
				assert_int_equal(*other++, i);
		}
		assert_int_equal(*other, count);
	}
	edges[EDGES - 1].tick += INT32_MAX;
	assert_false(psim_edge_index_build(index, edges, EDGES, FALSE));
}

/* The phases are 2, 3, 2, 3, 2, 7, 1, 3, 2, 3 and 4, after one of 3. */
TEST(phases_are_ranged_by_the_edge_that_ends_them)
{
	static const int32_t clocks[] = { 0, 3, 5, 8, 10, 13, 15, 22, 23, 26, 28, 31, 35 };
	const struct psim_phase_range expected = {
		{ 1, 3 }, { 4, 7 }, { 5, 4 }, { 8, 9 }, { 13, 19 }
	};
	const struct psim_phase_range range = psim_phase_range_of(clocks + 2, 11);

	assert_memory_equal(&range, &expected, sizeof(range));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(both_ways_of_indexing_list_each_edge_where_it_belongs),
		cmocka_unit_test(phases_are_ranged_by_the_edge_that_ends_them),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
