/* What a sample period proves, case by case. test-sampling.c tries it at random. */
#include "support/rig.h"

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

		cmocka_unit_test(an_interval_is_known_to_less_than_a_sample_either_way),
		cmocka_unit_test(
			a_change_at_the_latching_edge_fails_both_sides_unless_times_are_exact),
		cmocka_unit_test(a_count_from_such_a_change_is_uncertain_by_one),
		cmocka_unit_test(duty_is_sharpened_only_by_a_clock_whose_sampling_phase_moves),
		cmocka_unit_test(the_rate_that_a_report_names_settles_the_row),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
