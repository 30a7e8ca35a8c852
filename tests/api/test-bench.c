/* The public test bench, against the same edges checked as a capture. */
#include "support/bus.h"
#include "support/test.h"

static struct psim_levels levels_of(uint32_t word)
{
	return (struct psim_levels){ (word & PSIM_CK) != 0,
				     (word & PSIM_HSYNC) != 0,
				     (word & PSIM_VSYNC) != 0,
				     (word & PSIM_ENAB) != 0,
				     (uint8_t)word,
				     (uint8_t)(word >> 8),
				     (uint8_t)(word >> 16) };
}

/* Each edge is driven twice, wrongly at first, as a simulator settles within one time step. */
static struct psim_result *drive(const struct bus *bus, const char *options)
{
	g_autoptr(GArray) edges = bus_edges(bus);
	struct psim_options *given = options_of(options);
	struct psim_panel *panel = psim_panel_load("TCG057QVL", NULL);
	struct psim_bench *bench = psim_bench_new(panel, 1000000000000, given, NULL);

	psim_options_free(given);
	psim_panel_free(panel);
	for (unsigned int i = 0; i < edges->len; i++) {
		const struct psim_edge *edge = &g_array_index(edges, struct psim_edge, i);
		const struct psim_levels unsettled = levels_of(~edge->levels);
		const struct psim_levels settled = levels_of(edge->levels);

		psim_bench_drive(bench, edge->tick, &unsettled);
		psim_bench_drive(bench, edge->tick, &settled);
	}
	return psim_bench_finish(bench);
}

TEST(a_bench_gives_the_frame_that_a_capture_does)
{
	struct bus bus = bus_for("TCG057QVL");

	bus.steady_levels |= PSIM_RL;

	g_autoptr(psim_result) driven = drive(&bus, "tie=R/L=1");
	g_autoptr(psim_result) captured = check_bus("TCG057QVL", &bus, NULL);

	assert_int_equal(psim_result_verdict(driven), PSIM_PASS);
	assert_int_equal(psim_image_crc32(driven->check->views[PSIM_VIEW_DATA]),
			 psim_image_crc32(captured->check->views[PSIM_VIEW_DATA]));
}

TEST(a_bench_fails_a_pin_that_is_one_picosecond_late)
{
	struct bus bus = bus_for("TCG057QVL");

	bus.delays_ps[PSIM_PIN_ENAB] = 68001;

	g_autoptr(psim_result) result = drive(&bus, "details");

	assert_fails(result, "enab.setup");
	assert_true(psim_result_write(result, PSIM_OUTPUT_HTML, scratch_path("bench.html"), NULL));
	assert_contains(file_contents(scratch_path("bench.html"), NULL), "11.999 ns");
}

TEST(a_bench_that_is_never_driven_is_inconclusive)
{
	g_autoptr(psim_panel) panel = psim_panel_load("TCG057QVL", NULL);
	g_autoptr(psim_result) result =
		psim_bench_finish(psim_bench_new(panel, 1000000000, NULL, NULL));
	g_autoptr(GError) error = NULL;

	assert_int_equal(psim_result_verdict(result), PSIM_INCONCLUSIVE);
	assert_false(psim_result_write(result, PSIM_OUTPUT_SVG, scratch_path("x.svg"), &error));
	assert_error(&error, PSIM_ERROR_USAGE, "has no such form");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_bench_gives_the_frame_that_a_capture_does),
		cmocka_unit_test(a_bench_fails_a_pin_that_is_one_picosecond_late),
		cmocka_unit_test(a_bench_that_is_never_driven_is_inconclusive),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
