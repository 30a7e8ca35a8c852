/*
 * Sampling may leave a row undecided, but must never change its verdict. The truth is the verdict
 * on exact times, which test-limits ties to the datasheets. PANELSIM_TRIALS makes the run longer.
 */
#include "support/rig.h"

#include <stdlib.h>

/* Of the small panel: 40 % of a cycle at 28 MHz. */
#define SHORTEST_LEGAL_PHASE_PS 14286

struct trial {
	struct bus bus;
	struct rig rig;
	double phase;
};

static double real(GRand *rand, double from, double to)
{
	return g_rand_double_range(rand, from, to);
}

static int whole(GRand *rand, int from, int to)
{
	return g_rand_int_range(rand, from, to + 1);
}

/* Anywhere from @from to @to, or close to one of two limits. */
static double about(GRand *rand, double from, double to, double min, double max)
{
	const double limit = g_rand_boolean(rand) ? min : max;

	return g_rand_boolean(rand)
		       ? real(rand, from, to)
		       : limit + real(rand, -1, 1) * (to - from) / whole(rand, 20, 400);
}

static double random_delay_ps(GRand *rand, const struct bus *bus)
{
	switch (whole(rand, 0, 4)) {
	case 0:
		return bus->high_ps + real(rand, -2000, 2000);
	case 1:
		return about(rand, 0, bus->period_ps, bus->high_ps - 10000, bus->high_ps + 10000);
	default:
		return real(rand, 0, 4000);
	}
}

/* Each count runs from one below its limits to one above. */
static struct bus random_bus(GRand *rand, gboolean from_rise)
{
	struct bus bus = small_bus();

	bus.period_ps = round(1e6 / about(rand, 21, 29, 22, 28));
	bus.high_ps = bus.period_ps * about(rand, 0.36, 0.64, 0.4, 0.6);
	bus.line_clocks = whole(rand, 29, 35);
	bus.hsync_clocks = whole(rand, 2, 6);
	bus.first_clock = whole(rand, 7, 15);
	bus.width += whole(rand, -4, 4) / 4;
	bus.frame_lines = whole(rand, 14, 18) - (whole(rand, 0, 9) ? 0 : 5);
	bus.vsync_lines = whole(rand, 1, 4);
	bus.vsync_clock = whole(rand, -2, 5) + (from_rise ? whole(rand, -4, 2) : 0);
	bus.first_line = whole(rand, 2, 6);
	bus.height += whole(rand, -4, 4) / 4;
	bus.enab_low = !whole(rand, 0, 3);
	bus.delays_ps[PSIM_PIN_R0 + 2] = random_delay_ps(rand, &bus);
	for (int pin = PSIM_PIN_HSYNC; pin <= PSIM_PIN_ENAB; pin++)
		bus.delays_ps[pin] = random_delay_ps(rand, &bus);
	return bus;
}

static double random_rate_hz(GRand *rand, const struct bus *bus)
{
	const double clock_hz = 1e12 / bus->period_ps;

	switch (whole(rand, 0, 5)) {
	case 0:
		return clock_hz * whole(rand, 1, 12);
	case 1:
		return clock_hz * whole(rand, 7, 24) / whole(rand, 1, 4) *
		       (1 + real(rand, -1e-3, 1e-3));
	case 2:
		return exp(real(rand, log(2e5), log(7e7)));
	default:
		return exp(real(rand, log(7e7), log(2e9)));
	}
}

/* With no CK, syncs in one sample are assumed to be latched together. These may not be. */
static gboolean belies_assumption(const struct trial *trial, gboolean from_rise)
{
	const struct bus *bus = &trial->bus;
	const double sample_ps = 1e12 / trial->rig.rate_hz;
	const double hsync_ps = (from_rise ? bus->hsync_clocks : 0) * bus->period_ps +
				bus->delays_ps[PSIM_PIN_HSYNC] - bus->high_ps;
	const double vsync_ps =
		bus->vsync_clock * bus->period_ps + bus->delays_ps[PSIM_PIN_VSYNC] - bus->high_ps;
	const double first_ps = fmin(hsync_ps, vsync_ps) - 1;
	const double last_ps = fmax(hsync_ps, vsync_ps) + 1;

	return (sample_ps > SHORTEST_LEGAL_PHASE_PS || !(trial->rig.probed & PSIM_CK)) &&
	       last_ps - first_ps < sample_ps + 4 &&
	       floor(first_ps / bus->period_ps) != floor(last_ps / bus->period_ps);
}

static struct trial random_trial(uint32_t seed, const char *const panels[2])
{
	g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
	struct trial trial = { .bus = random_bus(rand, seed % 2 != 0) };
	const double shortest_ps = fmin(trial.bus.high_ps, trial.bus.period_ps - trial.bus.high_ps);

	trial.rig.panel = panels[seed % 2];
	trial.rig.probed = whole(rand, 0, 7) ? EVERY_PIN : EVERY_PIN & ~PSIM_CK;
	trial.phase = real(rand, 0, 1);
	/* A phase that is shorter than the datasheet allows can hide from a rate that would do. */
	do
		trial.rig.rate_hz = random_rate_hz(rand, &trial.bus);
	while (1e12 / trial.rig.rate_hz >= shortest_ps - 1 &&
	       1e12 / trial.rig.rate_hz <= SHORTEST_LEGAL_PHASE_PS);
	return trial;
}

static gboolean truly_fails(const struct psim_result *truth, const struct psim_result *sampled,
			    enum psim_row_id row)
{
	const gboolean at_edge = sampled->rows[row].worst[0].value == 0;

	/* A change in the latching edge's sample is 0 for setup and hold, and truly fails one. */
	if (at_edge && row >= PSIM_ROW_DATA_SETUP && row <= PSIM_ROW_ENAB_HOLD &&
	    truth->rows[row ^ 1].verdict == PSIM_FAIL)
		return TRUE;
	/* Syncs in one sample have no delay, though a latch between them makes it a whole line. */
	if (at_edge && row == PSIM_ROW_VSYNC_DELAY && truth->rows[row].min > 1000)
		return truth->rows[PSIM_ROW_VSYNC_SETUP].verdict == PSIM_FAIL;
	return truth->rows[row].verdict == PSIM_FAIL;
}

static gboolean may_pass(const struct psim_result *truth, const struct psim_result *sampled,
			 enum psim_row_id row)
{
	/* With line 0 in doubt, the last frame may seem to be cut off before its first pulse. */
	if (row == PSIM_ROW_DISPLAY_FIRST_LINE && !truth->rows[row].worst[0].place.line &&
	    sampled->rows[row].count < truth->rows[row].count)
		return TRUE;
	return truth->rows[row].verdict != PSIM_FAIL;
}

static void run_trial(uint32_t seed, const char *const panels[2], int seen[][PSIM_WAIVED])
{
	const struct trial trial = random_trial(seed, panels);

	if (belies_assumption(&trial, seed % 2 != 0))
		return;

	g_autoptr(GArray) edges = bus_edges(&trial.bus);
	g_autoptr(GArray) samples = bus_sample(edges, trial.rig.rate_hz, trial.phase);
	g_autoptr(psim_result) truth = rig_check(&(struct rig){ .panel = trial.rig.panel }, edges);
	g_autoptr(psim_result) sampled = rig_check(&trial.rig, samples);

	for (enum psim_row_id row = 0; row < PSIM_ROW_SIGNAL_DEFINED; row++) {
		const enum psim_verdict verdict = sampled->rows[row].verdict;

		if (!sampled->rows[row].reported)
			continue;
		seen[row][verdict]++;
		assert_int_not_equal(truth->rows[row].verdict, PSIM_INCONCLUSIVE);
		if ((verdict == PSIM_PASS && !may_pass(truth, sampled, row)) ||
		    (verdict == PSIM_FAIL && !truly_fails(truth, sampled, row)))
			fail_msg("seed %u at %g S/s: %s is a false %s: %g to %g, truly %g to %g",
				 seed, trial.rig.rate_hz, psim_row_types[row].id,
				 psim_verdict_name(verdict), sampled->rows[row].min,
				 sampled->rows[row].max, truth->rows[row].min,
				 truth->rows[row].max);
	}
}

TEST(no_rate_or_phase_makes_a_false_pass_or_a_false_fail)
{
	const char *const panels[] = { small_panel(""), small_panel(FROM_RISE) };
	const char *asked = getenv("PANELSIM_TRIALS");
	const uint32_t trials = asked ? (uint32_t)strtoul(asked, NULL, 10) : 2000;
	int seen[PSIM_ROW_COUNT][PSIM_WAIVED] = { { 0 } };
	int rows = 0;

	for (uint32_t seed = 0; seed < trials; seed++)
		run_trial(seed, panels, seen);
	for (enum psim_row_id row = 0; row < PSIM_ROW_SIGNAL_DEFINED; row++)
		rows += seen[row][PSIM_PASS] && seen[row][PSIM_FAIL] &&
			seen[row][PSIM_INCONCLUSIVE];
	/* All 24 rows had each verdict, but that ENAB is never held here. */
	assert_int_equal(rows, 23);
}

static struct psim_result *check_small(const struct bus *bus, double rate_hz)
{
	return rig_check_bus(&(struct rig){ .panel = small_panel(""), .rate_hz = rate_hz }, bus);
}

TEST(an_interval_is_known_to_less_than_a_sample_either_way)
{
	static const struct {
		double setup_ps;
		const char *verdict;
	} cases[] = { { 12000, "pass" }, { 10000, "inconclusive" }, { 8000, "fail" } };
	struct bus bus = small_bus();

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		bus.delays_ps[PSIM_PIN_B0] = 20000 - cases[i].setup_ps;

		g_autoptr(psim_result) result = check_small(&bus, 500e6);

		assert_verdict(result, "data.setup", cases[i].verdict);
		assert_near(result->rows[PSIM_ROW_DATA_SETUP].uncertainty, 2, 1e-9);
	}
}

TEST(a_change_at_the_latching_edge_fails_both_sides_unless_times_are_exact)
{
	struct bus bus = small_bus();

	bus.delays_ps[PSIM_PIN_B0] = 20000;

	g_autoptr(psim_result) exact = check_small(&bus, 0);
	g_autoptr(psim_result) sampled = check_small(&bus, 500e6);

	assert_fails(exact, "data.hold");
	assert_fails(sampled, "data.setup, data.hold");
}

TEST(a_count_from_such_a_change_is_uncertain_by_one)
{
	struct bus bus = small_bus();

	bus.delays_ps[PSIM_PIN_ENAB] = 20000;

	g_autoptr(psim_result) result = check_small(&bus, 500e6);

	assert_verdict(result, "enab.width", "inconclusive");
	assert_verdict(result, "enab.start", "pass");
	assert_near(result->rows[PSIM_ROW_ENAB_START].worst[0].low, 10, 0);
	assert_near(result->rows[PSIM_ROW_ENAB_START].worst[0].high, 12, 0);
}

TEST(duty_is_sharpened_only_by_a_clock_whose_sampling_phase_moves)
{
	struct bus bus = small_bus();
	g_autoptr(psim_result) locked = check_small(&bus, 100e6);

	bus.period_ps = 1e6 / 25.175;
	bus.high_ps = bus.period_ps / 2;

	g_autoptr(psim_result) unlocked = check_small(&bus, 100e6);

	assert_verdict(locked, "clock.duty", "inconclusive");
	assert_contains(locked->rows[PSIM_ROW_CLOCK_DUTY].reason, "not a simple multiple");
	assert_verdict(unlocked, "clock.duty", "pass");
}

TEST(the_rate_that_a_report_names_settles_the_row)
{
	static const struct {
		double period_ps;
		double high_ps;
		double delay_ps;
		enum psim_pin pin;
		enum psim_row_id row;
		const char *verdict;
	} cases[] = {
		{ 39722, 19861, 0, PSIM_PIN_R0, PSIM_ROW_DATA_SETUP, "pass" },
		{ 39722, 19861, 7000, PSIM_PIN_R0, PSIM_ROW_DATA_SETUP, "pass" },
		{ 39722, 19861, 9000, PSIM_PIN_R0, PSIM_ROW_DATA_SETUP, "pass" },
		{ 40000, 20000, 14000, PSIM_PIN_R0, PSIM_ROW_DATA_SETUP, "fail" },
		{ 40000, 20000, 35000, PSIM_PIN_HSYNC, PSIM_ROW_HSYNC_HOLD, "pass" },
		{ 40000, 20000, 0, PSIM_PIN_R0, PSIM_ROW_CLOCK_DUTY, "pass" },
		{ 40000, 27000, 0, PSIM_PIN_R0, PSIM_ROW_CLOCK_DUTY, "fail" },
		{ 39722, 19861, 16000, PSIM_PIN_ENAB, PSIM_ROW_ENAB_WIDTH, "pass" },
		{ 37680, 18840, 0, PSIM_PIN_R0, PSIM_ROW_HSYNC_PERIOD_TIME, "pass" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		const char *id = psim_row_types[cases[i].row].id;
		struct bus bus = small_bus();

		bus.frames = 12;
		bus.period_ps = cases[i].period_ps;
		bus.high_ps = cases[i].high_ps;
		bus.delays_ps[cases[i].pin] = cases[i].delay_ps;

		g_autoptr(psim_result) first = check_small(&bus, 100e6);
		const struct psim_row *row = &first->rows[cases[i].row];

		assert_verdict(first, id, "inconclusive");
		assert_contains(row->reason,
				psim_quantity_label(row->needed_rate_hz, PSIM_SAMPLE_RATE).text);

		g_autoptr(psim_result) second = check_small(&bus, row->needed_rate_hz);

		assert_verdict(second, id, cases[i].verdict);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_rate_or_phase_makes_a_false_pass_or_a_false_fail),
		cmocka_unit_test(an_interval_is_known_to_less_than_a_sample_either_way),
		cmocka_unit_test(
			a_change_at_the_latching_edge_fails_both_sides_unless_times_are_exact),
		cmocka_unit_test(a_count_from_such_a_change_is_uncertain_by_one),
		cmocka_unit_test(duty_is_sharpened_only_by_a_clock_whose_sampling_phase_moves),
		cmocka_unit_test(the_rate_that_a_report_names_settles_the_row),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
