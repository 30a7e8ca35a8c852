/* Captures that lack pins, speed or real times. */
#include "support/rig.h"

#define CK PSIM_CK
#define HS PSIM_HSYNC
#define VS PSIM_VSYNC
#define DE PSIM_ENAB

static const char *reason_of(const struct psim_result *result, enum psim_row_id row)
{
	assert_non_null(result->rows[row].reason);
	return result->rows[row].reason;
}

static struct psim_result *check_pins(const char *changes, const struct bus *bus, uint32_t probed,
				      const char *options)
{
	return rig_check_bus(&(struct rig){ small_panel(changes), options, .probed = probed }, bus);
}

TEST(each_row_is_judged_by_exactly_the_sets_of_pins_that_hold_its_own)
{
	static const struct {
		const char *id;
		uint32_t pins;
	} rows[] = {
		{ "clock.frequency", CK },
		{ "clock.duty", CK },
		{ "data.setup", CK },
		{ "hsync.hold", CK | HS },
		{ "vsync.setup", CK | VS },
		{ "enab.setup", CK | DE },
		{ "hsync.period", CK | HS },
		{ "hsync.period-time", HS },
		{ "hsync.width", CK | HS },
		{ "enab.width", CK | DE },
		{ "enab.start", CK | HS | DE },
		{ "enab.idle", HS | DE },
		{ "vsync.period", HS | VS },
		{ "vsync.width", HS | VS },
		{ "vsync.delay", HS | VS | DE },
		{ "display.first-line", HS | VS | DE },
		{ "display.columns", CK | HS | DE },
		{ "display.lines", VS | DE },
	};
	struct bus bus = small_bus();

	bus.frames = 2;
	for (uint32_t pins = 0; pins <= (CK | CONTROL_PINS); pins += CK) {
		g_autoptr(psim_result) result = check_pins("", &bus, pins | PSIM_DATA, NULL);
		g_autoptr(psim_result) other = check_pins(FROM_RISE, &bus, pins | PSIM_DATA, NULL);

		for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
			assert_verdict(result, rows[i].id,
				       rows[i].pins & ~pins ? "not-measured" : "pass");
		assert_int_equal(result->verdict,
				 pins == (CK | CONTROL_PINS) ? PSIM_PASS : PSIM_INCONCLUSIVE);
		assert_int_equal(other->verdict, result->verdict);
	}
}

TEST(a_row_that_is_not_measured_names_the_probe_that_would_add_it)
{
	const struct bus bus = small_bus();
	g_autoptr(psim_result) syncs = check_pins("", &bus, SYNC_PINS, NULL);
	g_autoptr(psim_result) no_vsync = check_pins(FROM_RISE, &bus, CK | HS | DE, NULL);

	assert_contains(reason_of(syncs, PSIM_ROW_DATA_HOLD), "add CK and a colour pin");
	assert_contains(reason_of(syncs, PSIM_ROW_VSYNC_DELAY), "--tie ENAB=0");
	assert_contains(reason_of(no_vsync, PSIM_ROW_DISPLAY_COLUMNS), "add VSYNC");
}

TEST(a_pin_that_never_moves_fails_the_period_that_it_should_end)
{
	for (uint32_t pin = CK; pin <= VS; pin <<= 1) {
		struct bus bus = small_bus();

		bus.frames = 3;

		g_autoptr(GArray) edges = bus_edges(&bus);

		for (unsigned int i = 0; i < edges->len; i++)
			EDGE_AT(edges, i).levels |= pin;

		g_autoptr(psim_result) result =
			rig_check(&(struct rig){ .panel = small_panel("") }, edges);

		assert_fails(result, pin == CK	 ? "clock.frequency, hsync.period"
				     : pin == VS ? "vsync.period"
						 : "hsync.period");
		assert_int_equal(result->activity->dead, pin);
	}
}

TEST(a_tied_sync_is_not_counted_from)
{
	const struct bus bus = small_bus();
	g_autoptr(psim_result) result = check_pins("", &bus, EVERY_PIN & ~HS, "tie=HSYNC=1");

	assert_fails(result, "");
	assert_verdict(result, "hsync.period", "not-measured");
}

TEST(a_tied_enab_sets_the_mode)
{
	const struct bus bus = small_bus();
	g_autoptr(psim_result) low = check_pins("", &bus, EVERY_PIN & ~DE, "tie=ENAB=0");
	g_autoptr(psim_result) high = check_pins("", &bus, EVERY_PIN & ~DE, "tie=ENAB=1");

	assert_int_equal(low->verdict, PSIM_PASS);
	assert_verdict(low, "enab.width", "not-applicable");
	assert_verdict(low, "vsync.phase", "pass");
	assert_verdict(high, "enab.idle", "fail");
}

TEST(a_frame_length_that_only_one_mode_allows_needs_enab)
{
	static const char *const verdicts[] = { "pass", "not-measured", "fail" };
	struct bus bus = small_bus();

	for (int i = 0; i < 3; i++) {
		bus.frame_lines = 16 + i;

		g_autoptr(psim_result) result =
			check_pins("vsync.period max-enab-low 16 lines", &bus, SYNC_PINS, NULL);

		assert_verdict(result, "vsync.period", verdicts[i]);
	}
}

TEST(syncs_that_fall_together_give_line_counts_on_their_limits_with_no_ck)
{
	static const double rates_hz[] = { 0, 16e6, 24e6, 100e6 };
	struct bus bus = small_bus();

	bus.period_ps = 39722;
	bus.vsync_clock = 0;
	bus.frames = 3;
	for (size_t i = 0; i < 2 * G_N_ELEMENTS(rates_hz); i++) {
		const struct rig rig = { .panel = small_panel(""),
					 .rate_hz = rates_hz[i / 2],
					 .probed = CONTROL_PINS };

		bus.frame_lines = i % 2 ? 18 : 17;
		bus.vsync_lines = i % 2 ? 4 : 3;
		bus.first_line = i % 2 ? 6 : 5;

		g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);

		assert_verdict(result, "vsync.period", i % 2 ? "fail" : "pass");
		assert_verdict(result, "vsync.width", i % 2 ? "fail" : "pass");
		/* Within one sample VSYNC may have come first, and be latched in the line before.
		 */
		assert_verdict(result, "display.first-line",
			       i % 2		 ? "fail"
			       : rig.rate_hz > 0 ? "inconclusive"
						 : "pass");
	}
}

TEST(a_vsync_seen_ahead_of_the_line_start_leaves_line_0_sure_with_no_ck)
{
	const struct rig rig = { .panel = small_panel(FROM_RISE), .rate_hz = 24e6 };
	const struct bus bus = small_bus();
	g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);

	assert_verdict(result, "display.first-line", "pass");
}

static uint32_t late_vsync_end(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			       uint32_t levels)
{
	return at.line == 3 && at.clock < 3 ? levels & ~VS : levels;
}

TEST(a_vsync_that_outlasts_a_line_start_is_not_rounded_down_with_no_ck)
{
	struct bus bus = small_bus();

	bus.vsync_clock = 0;
	bus.vsync_lines = 3;
	bus.alter = late_vsync_end;

	g_autoptr(psim_result) result = check_pins("", &bus, SYNC_PINS, NULL);

	assert_fails(result, "vsync.width");
}

TEST(an_aliased_ck_leaves_the_lines_to_be_judged)
{
	struct bus bus = bus_for("TCG057QVL");
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GArray) slow = bus_sample(edges, 8.7e6, 0.5);
	g_autoptr(GArray) enough = bus_sample(edges, 17.6e6, 0.5);
	g_autoptr(psim_result) aliased = check_edges("TCG057QVL", slow, 8.7e6, EVERY_PIN, NULL);
	g_autoptr(psim_result) sound = check_edges("TCG057QVL", enough, 17.6e6, EVERY_PIN, NULL);

	assert_fails(aliased, "");
	assert_verdict(aliased, "hsync.period", "inconclusive");
	assert_contains(reason_of(aliased, PSIM_ROW_CLOCK_FREQUENCY), "aliased");
	assert_near(aliased->rows[PSIM_ROW_CLOCK_FREQUENCY].needed_rate_hz, 20e6, 0);
	assert_verdict(aliased, "hsync.period-time", "pass");
	assert_verdict(aliased, "vsync.period", "pass");
	assert_verdict(aliased, "display.lines", "pass");
	assert_verdict(sound, "hsync.period", "pass");
}

TEST(pulses_that_can_fall_between_samples_are_not_counted)
{
	/* HSYNC's pulse is 160 ns, and a line 1.28 us. */
	static const double rates_hz[] = { 5.1e6, 1.9e6, 0.79e6, 0.3e6 };
	struct bus bus = small_bus();

	bus.frames = 3;
	for (size_t i = 0; i < G_N_ELEMENTS(rates_hz); i++) {
		const struct rig rig = { .panel = small_panel(""), .rate_hz = rates_hz[i] };
		g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);

		assert_fails(result, "");
		assert_verdict(result, "vsync.period", "inconclusive");
		assert_contains(reason_of(result, PSIM_ROW_VSYNC_PERIOD),
				i == 0 ? "HSYNC has a pulse" : "between two samples");
	}
}

/* One row for each falling edge of CK at which something is new. */
static GArray *rows_of(const struct bus *bus)
{
	g_autoptr(GArray) edges = bus_edges(bus);
	GArray *rows = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));

	for (unsigned int i = 2; i < edges->len; i += 2) {
		const struct psim_edge row = { i / 2 - 1, EDGE_AT(edges, i).levels, 0 };

		if (!rows->len || i + 2 >= edges->len ||
		    row.levels != EDGE_AT(rows, rows->len - 1).levels)
			g_array_append_val(rows, row);
	}
	return rows;
}

TEST(one_row_a_clock_gives_every_count_and_the_picture)
{
	const struct bus bus = small_bus();
	struct rig rig = { small_panel(""), .time = PSIM_TIME_CLOCKS, .probed = EVERY_PIN & ~CK };
	g_autoptr(GArray) rows = rows_of(&bus);
	g_autoptr(psim_result) timed = check_bus(rig.panel, &bus, NULL);
	g_autoptr(psim_result) result = rig_check(&rig, rows);

	for (enum psim_row_id id = 0; id < PSIM_ROW_SIGNAL_DEFINED; id++) {
		const enum psim_dimension dimension = psim_row_types[id].dimension;

		if (dimension == PSIM_CLOCKS || dimension == PSIM_LINES)
			assert_memory_equal(&result->rows[id].min, &timed->rows[id].min,
					    sizeof(double));
		else if (result->rows[id].reported)
			assert_int_equal(result->rows[id].verdict, PSIM_NOT_MEASURED);
	}
	assert_int_equal(FRAME_AT(result, 0).crc32, FRAME_AT(timed, 0).crc32);
	assert_contains(reason_of(result, PSIM_ROW_CLOCK_FREQUENCY), "--clock");

	rig.clock_hz = 27e6;

	g_autoptr(psim_result) clocked = rig_check(&rig, rows);

	assert_verdict(clocked, "clock.frequency", "pass");
	assert_fails(clocked, "hsync.period-time");
	assert_near(clocked->rows[PSIM_ROW_HSYNC_PERIOD_TIME].min, 32 / 27.0, 1e-9);
}

TEST(times_with_no_unit_give_duty_and_counts_but_no_nanoseconds)
{
	const struct rig rig = { .panel = small_panel(""), .time = PSIM_TIME_UNITLESS };
	struct bus bus = small_bus();

	bus.period_ps = 4;
	bus.high_ps = 3;

	g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);

	assert_fails(result, "clock.duty");
	assert_verdict(result, "hsync.period", "pass");
	assert_verdict(result, "clock.frequency", "not-measured");
	assert_verdict(result, "vsync.delay", "not-measured");
	assert_contains(reason_of(result, PSIM_ROW_DATA_SETUP), "no real times");
}

static void pause_from(GArray *edges, int64_t tick, int64_t ticks)
{
	for (unsigned int i = 0; i < edges->len; i++)
		EDGE_AT(edges, i).tick += EDGE_AT(edges, i).tick >= tick ? ticks : 0;
}

TEST(hours_of_idle_bus_are_counted_and_not_walked)
{
	const int64_t hours_ps = INT64_C(5) * 3600 * 1000000000000;
	const struct bus bus = small_bus();
	const char *panel = small_panel("");
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GArray) rows = rows_of(&bus);

	pause_from(edges, bus_time_ps(&bus, 13, 8), hours_ps);
	pause_from(rows, 15 * 32 + 8, 1000000000000);

	g_autoptr(psim_result) stopped = rig_check(&(struct rig){ .panel = panel }, edges);
	g_autoptr(psim_result) guessed =
		rig_check(&(struct rig){ panel, .probed = EVERY_PIN & ~CK }, edges);
	g_autoptr(psim_result) counted =
		rig_check(&(struct rig){ panel, .time = PSIM_TIME_CLOCKS }, rows);

	assert_fails(stopped, "clock.frequency, clock.duty");
	assert_near(guessed->rows[PSIM_ROW_HSYNC_PERIOD_TIME].max, 18e9 + 1.28, 1e-3);
	assert_verdict(guessed, "vsync.period", "pass");
	assert_near(counted->rows[PSIM_ROW_HSYNC_PERIOD].max, 1e12 + 32, 0);
	assert_near(counted->rows[PSIM_ROW_HSYNC_PERIOD].min, 32, 0);
}

TEST(with_no_ck_the_picture_is_drawn_by_time_and_the_report_says_so)
{
	const struct bus bus = small_bus();
	g_autoptr(psim_result) clocked = check_pins("", &bus, EVERY_PIN, NULL);
	g_autoptr(psim_result) guessed = check_pins("", &bus, EVERY_PIN & ~CK, NULL);

	assert_int_equal(FRAME_AT(guessed, 0).crc32, FRAME_AT(clocked, 0).crc32);
	assert_int_equal(clocked->assumptions->len, 0);
	assert_contains(guessed->assumptions->pdata[0], "drawn by time");
}

static gboolean assumes(uint32_t probed, const char *options, const char *part)
{
	struct bus bus = bus_for("TCG057QVL");

	bus.frame_lines = 5;

	g_autoptr(psim_result) result =
		rig_check_bus(&(struct rig){ "TCG057QVL", options, .probed = probed }, &bus);

	for (unsigned int i = 0; i < result->assumptions->len; i++)
		if (strstr(result->assumptions->pdata[i], part))
			return TRUE;
	return FALSE;
}

TEST(an_assumption_is_listed_only_where_it_is_leaned_on)
{
	assert_true(assumes(EVERY_PIN, NULL, "falling edge"));
	assert_false(assumes(SYNC_PINS, NULL, "falling edge"));
	assert_false(assumes(EVERY_PIN, "latch-edge=rising", "falling edge"));
	assert_true(assumes(EVERY_PIN & ~PSIM_UD, NULL, "nor tied (U/D)"));
	assert_false(assumes(EVERY_PIN & ~PSIM_UD, "tie=U/D=1", "nor tied"));
	assert_false(assumes(EVERY_PIN, NULL, "gamma"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_row_is_judged_by_exactly_the_sets_of_pins_that_hold_its_own),
		cmocka_unit_test(a_row_that_is_not_measured_names_the_probe_that_would_add_it),
		cmocka_unit_test(a_pin_that_never_moves_fails_the_period_that_it_should_end),
		cmocka_unit_test(a_tied_sync_is_not_counted_from),
		cmocka_unit_test(a_tied_enab_sets_the_mode),
		cmocka_unit_test(a_frame_length_that_only_one_mode_allows_needs_enab),
		cmocka_unit_test(
			syncs_that_fall_together_give_line_counts_on_their_limits_with_no_ck),
		cmocka_unit_test(
			a_vsync_seen_ahead_of_the_line_start_leaves_line_0_sure_with_no_ck),
		cmocka_unit_test(a_vsync_that_outlasts_a_line_start_is_not_rounded_down_with_no_ck),
		cmocka_unit_test(an_aliased_ck_leaves_the_lines_to_be_judged),
		cmocka_unit_test(pulses_that_can_fall_between_samples_are_not_counted),
		cmocka_unit_test(one_row_a_clock_gives_every_count_and_the_picture),
		cmocka_unit_test(times_with_no_unit_give_duty_and_counts_but_no_nanoseconds),
		cmocka_unit_test(hours_of_idle_bus_are_counted_and_not_walked),
		cmocka_unit_test(with_no_ck_the_picture_is_drawn_by_time_and_the_report_says_so),
		cmocka_unit_test(an_assumption_is_listed_only_where_it_is_leaned_on),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
