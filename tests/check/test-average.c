/* A steady delay, found more finely than one sample. */
#include "support/rig.h"

#define PANEL "TCG057VGLBA"
#define PERIOD_PS (1e6 / 25.175)
#define PIN (PSIM_PIN_G0 + 5)

/* The top @lines lines of a VGA picture, with one pin @hold_ps after the latching edge. */
static struct bus vga_lines(int lines, double period_ps, double hold_ps)
{
	struct bus bus = bus_for(PANEL);

	bus.period_ps = period_ps;
	bus.high_ps = period_ps / 2;
	bus.first_line = 0;
	bus.frame_lines = bus.height = lines;
	bus.delays_ps[PIN] = fmod(bus.high_ps + hold_ps, period_ps);
	return bus;
}

/* Edges keep their order, so those of the tests that use this lie well apart. */
static void add_jitter(GArray *edges, GRand *rand, int most_ps)
{
	for (unsigned int i = 1; i < edges->len; i++)
		EDGE_AT(edges, i).tick += g_rand_int_range(rand, -most_ps, most_ps + 1);
}

static struct psim_result *sample(const struct bus *bus, uint32_t seed, int jitter_ps,
				  const char *options)
{
	g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
	g_autoptr(GArray) edges = bus_edges(bus);

	add_jitter(edges, rand, jitter_ps);

	g_autoptr(GArray) samples = bus_sample(edges, 100e6, g_rand_double(rand));

	return rig_check(&(struct rig){ .panel = PANEL, .rate_hz = 100e6, .options = options },
			 samples);
}

static void assert_finds(const struct psim_result *result, double hold_ps)
{
	for (size_t edge = 0; edge < 2; edge++) {
		const struct psim_average *average = &result->check->windows[PIN].averages[edge];
		/* Just after one edge is the same as a whole cycle after the one before. */
		const double off_ns = remainder(average->hold_ns - hold_ps / 1e3, PERIOD_PS / 1e3);

		assert_near(off_ns, 0, 0.5);
		assert_near(off_ns, 0, average->error_ns);
		assert_true(average->error_ns < 1.5);
		assert_near(average->hold_ns + average->setup_ns, PERIOD_PS / 1e3, 0.01);
	}
}

TEST(any_delay_is_found_to_half_a_nanosecond_at_four_samples_a_clock)
{
	for (uint32_t seed = 0; seed < 40; seed++) {
		const double hold_ps = PERIOD_PS * seed / 40;
		const struct bus bus = vga_lines(12, PERIOD_PS, hold_ps);
		g_autoptr(psim_result) result = sample(&bus, seed, 0, NULL);

		assert_finds(result, hold_ps);
	}
}

TEST(jitter_does_not_move_the_average)
{
	for (uint32_t seed = 0; seed < 10; seed++) {
		const double hold_ps = 23000 + 1300 * seed;
		const struct bus bus = vga_lines(12, PERIOD_PS, hold_ps);
		g_autoptr(psim_result) result = sample(&bus, seed, 1000, NULL);

		assert_finds(result, hold_ps);
	}
}

static uint32_t bars(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	const gboolean lit = (levels & PSIM_ENAB) && (at.clock - bus->first_clock) / 80 % 2;

	return (levels & ~PSIM_DATA) | (lit ? PSIM_DATA : 0);
}

TEST(colour_bars_give_edges_enough)
{
	for (uint32_t seed = 0; seed < 4; seed++) {
		const double hold_ps = 4000 + 9700 * seed;
		struct bus bus = vga_lines(120, PERIOD_PS, hold_ps);

		bus.alter = bars;

		g_autoptr(psim_result) result = sample(&bus, seed, 0, NULL);

		assert_finds(result, hold_ps);
	}
}

TEST(locked_clocks_give_no_average_and_decide_nothing)
{
	static const double periods_ps[] = { 40000, 40000.4, 45000 };

	for (uint32_t i = 0; i < G_N_ELEMENTS(periods_ps); i++) {
		const struct bus bus = vga_lines(12, periods_ps[i], periods_ps[i] - 12000);
		g_autoptr(psim_result) result = sample(&bus, i, 0, "trust-average");

		assert_true(isnan(result->check->windows[PIN].averages[0].hold_ns));
		assert_true(isnan(result->check->windows[PIN].averages[1].hold_ns));
		assert_false(result->rows[PSIM_ROW_DATA_SETUP].by_average);
	}
}

TEST(the_average_decides_a_row_only_when_trusted_and_the_row_says_so)
{
	const struct bus bus = vga_lines(12, PERIOD_PS, PERIOD_PS - 13000);
	g_autoptr(psim_result) plain = sample(&bus, 1, 0, NULL);
	g_autoptr(psim_result) trusted = sample(&bus, 1, 0, "trust-average");

	assert_verdict(plain, "data.setup", "inconclusive");
	assert_verdict(trusted, "data.setup", "pass");
	assert_contains(trusted->rows[PSIM_ROW_DATA_SETUP].reason, "--trust-average");
}

TEST(an_average_astride_the_limit_decides_nothing)
{
	const struct bus bus = vga_lines(12, PERIOD_PS, PERIOD_PS - 10100);
	g_autoptr(psim_result) result = sample(&bus, 1, 0, "trust-average");

	assert_verdict(result, "data.setup", "inconclusive");
}

TEST(a_trusted_average_can_fail_a_row)
{
	struct bus bus = bus_for("TCG057QVLBA");
	const struct rig rig = { "TCG057QVLBA", "trust-average", .rate_hz = 24e6 };

	bus.period_ps = 1e6 / 6.3;
	bus.frame_lines = 40;
	bus.delays_ps[PIN] = bus.high_ps - 6000;

	g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);

	assert_verdict(result, "data.setup", "fail");
	assert_true(result->rows[PSIM_ROW_DATA_SETUP].by_average);
	assert_verdict(result, "data.hold", "pass");
}

TEST(a_trusted_average_goes_by_the_worst_stretch_of_the_whole_capture)
{
	const struct bus good = vga_lines(60, PERIOD_PS, 25000);
	const struct bus bad = vga_lines(60, PERIOD_PS, 7000);
	g_autoptr(GArray) edges = bus_edges(&good);
	g_autoptr(GArray) later = bus_edges(&bad);
	const int64_t joint = bus_time_ps(&good, 40, 20);
	unsigned int kept = 0;

	while (EDGE_AT(edges, kept).tick < joint)
		kept++;
	g_array_set_size(edges, kept);
	for (unsigned int i = 0; i < later->len; i++)
		if (EDGE_AT(later, i).tick >= joint)
			g_array_append_val(edges, EDGE_AT(later, i));

	g_autoptr(GArray) samples = bus_sample(edges, 100e6, 0.3);
	g_autoptr(psim_result) result = rig_check(
		&(struct rig){ .panel = PANEL, .rate_hz = 100e6, .options = "trust-average" },
		samples);
	const struct psim_average *average = &result->check->windows[PIN].averages[0];

	assert_verdict(result, "data.hold", "fail");
	assert_near(average->hold_ns, 7, 0.7);
	assert_near(average->scatter_ns, 18, 1.5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_delay_is_found_to_half_a_nanosecond_at_four_samples_a_clock),
		cmocka_unit_test(jitter_does_not_move_the_average),
		cmocka_unit_test(colour_bars_give_edges_enough),
		cmocka_unit_test(locked_clocks_give_no_average_and_decide_nothing),
		cmocka_unit_test(the_average_decides_a_row_only_when_trusted_and_the_row_says_so),
		cmocka_unit_test(an_average_astride_the_limit_decides_nothing),
		cmocka_unit_test(a_trusted_average_can_fail_a_row),
		cmocka_unit_test(a_trusted_average_goes_by_the_worst_stretch_of_the_whole_capture),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
