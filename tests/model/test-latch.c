/* What the latch makes of cuts, gaps, unknown levels, slow edges and block boundaries. */
#include "support/rig.h"

#define G3 PSIM_BIT(PSIM_PIN_G0 + 3)

static struct psim_result *check_small(const GArray *edges)
{
	return rig_check(&(struct rig){ .panel = small_panel("") }, edges);
}

/* Every count is on a limit, so that losing one clock or line would fail. */
static struct bus tight_bus(gboolean from_rise, gboolean enab_low)
{
	struct bus bus = small_bus();

	bus.line_clocks = 30;
	bus.period_ps = 41000;
	bus.hsync_clocks = 3;
	bus.frame_lines = 15;
	bus.vsync_lines = 1;
	bus.vsync_clock = from_rise ? 1 : 4;
	bus.enab_low = enab_low;
	bus.frames = 2;
	return bus;
}

static void assert_sound(const struct rig *rig, const GArray *edges)
{
	g_autoptr(psim_result) result = rig_check(rig, edges);

	assert_fails(result, "");
}

TEST(a_capture_cut_anywhere_has_no_violation)
{
	for (int kind = 0; kind < 8; kind++) {
		const struct bus bus = tight_bus(kind & 1, kind & 2);
		const struct rig rig = { .panel = small_panel(kind & 1 ? FROM_RISE : ""),
					 .probed = kind & 4 ? CONTROL_PINS : EVERY_PIN };
		g_autoptr(GArray) edges = bus_edges(&bus);
		const int64_t frame_ps = bus_time_ps(&bus, 15, 0) - bus_time_ps(&bus, 0, 0);

		/* Finely about VSYNC, and then in steps that visit each part of a line. */
		for (int64_t cut = bus_time_ps(&bus, 0, -2); cut < bus_time_ps(&bus, 15, 0);
		     cut += cut < bus_time_ps(&bus, 0, 6) ? 13000 : 283000) {
			g_autoptr(GArray) part = edges_between(edges, cut, cut + frame_ps);

			assert_sound(&rig, part);
		}
	}
}

TEST(nothing_is_measured_across_a_gap)
{
	for (int kind = 0; kind < 4; kind++) {
		const struct bus bus = tight_bus(kind & 1, kind & 2);
		const struct rig rig = { .panel = small_panel(kind & 1 ? FROM_RISE : "") };

		for (int64_t from = 90000; from < bus_time_ps(&bus, 14, 0); from += 433000) {
			g_autoptr(GArray) edges = bus_edges(&bus);

			edges_blot(edges, from, from + 30000 + from % 1100000, PSIM_GAP);

			g_autoptr(psim_result) result = rig_check(&rig, edges);

			assert_fails(result, "");
			assert_int_equal(result->verdict, PSIM_PASS);
		}
	}
}

TEST(leaving_x_at_start_up_is_no_edge)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);

	/* HSYNC comes up in its pulse, and the data 1 ps before a latching edge. */
	edges_blot(edges, 0, bus_time_ps(&bus, -2, 1) + 19000, PSIM_CK);
	edges_blot(edges, 0, bus_time_ps(&bus, -1, 3), CONTROL_PINS | PSIM_RL | PSIM_UD);
	edges_blot(edges, 0, bus_time_ps(&bus, 2, 0) + 19999, PSIM_DATA);

	g_autoptr(psim_result) result = check_small(edges);

	assert_fails(result, "");
	assert_int_equal(result->verdict, PSIM_PASS);
}

TEST(a_later_x_on_a_control_pin_fails_one_row_and_spoils_no_count)
{
	const struct bus bus = tight_bus(FALSE, FALSE);

	for (enum psim_pin pin = PSIM_PIN_CK; pin <= PSIM_PIN_UD; pin++) {
		g_autoptr(GArray) edges = bus_edges(&bus);

		edges_blot(edges, bus_time_ps(&bus, 6, 5), bus_time_ps(&bus, 8, 5), PSIM_BIT(pin));

		g_autoptr(psim_result) result = check_small(edges);
		const struct psim_measurement *worst =
			&result->rows[PSIM_ROW_SIGNAL_DEFINED].worst[0];

		assert_fails(result, "signal.defined");
		assert_int_equal(worst->pin, pin);
		assert_int_equal(worst->tick, bus_time_ps(&bus, 6, 5));
		assert_int_equal(worst->place.line, 6);
	}
}

TEST(x_on_data_fails_only_in_a_shown_pixel)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);

	edges_blot(edges, bus_time_ps(&bus, 5, 26), bus_time_ps(&bus, 6, 10), PSIM_DATA);
	edges_blot(edges, bus_time_ps(&bus, 12, 0), bus_time_ps(&bus, 14, 0), PSIM_DATA);
	assert_sound(&(struct rig){ .panel = small_panel("") }, edges);
	edges_blot(edges, bus_time_ps(&bus, 9, 25), bus_time_ps(&bus, 9, 26), G3);

	g_autoptr(psim_result) result = check_small(edges);
	const struct psim_measurement *worst = &result->rows[PSIM_ROW_SIGNAL_DEFINED].worst[0];

	assert_fails(result, "signal.defined");
	assert_int_equal(worst->pin, PSIM_PIN_G0 + 3);
	assert_int_equal(worst->place.line, 9);
	assert_int_equal(worst->place.clock, 25);
}

TEST(a_pin_that_stays_x_through_a_frame_is_past_start_up)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);

	edges_blot(edges, 0, bus_time_ps(&bus, 18, 0), PSIM_RL);

	g_autoptr(psim_result) result = check_small(edges);

	assert_fails(result, "signal.defined");
}

/* Each change of @pin spends @each_side_ps between VIL and VIH on either side of its time. */
static void slow_down(GArray *edges, uint32_t pin, int64_t each_side_ps)
{
	g_autoptr(GArray) sharp = g_array_copy(edges);

	for (unsigned int i = 1; i < sharp->len; i++)
		if ((EDGE_AT(sharp, i).levels ^ EDGE_AT(sharp, i - 1).levels) & pin)
			edges_blot(edges, EDGE_AT(sharp, i).tick - each_side_ps,
				   EDGE_AT(sharp, i).tick + each_side_ps, pin);
}

static struct psim_result *check_analog(double delay_ps, double rate_hz)
{
	const struct rig rig = { small_panel(""), .rate_hz = rate_hz, .analog = PSIM_CK | G3 };
	struct bus bus = small_bus();

	bus.delays_ps[PSIM_PIN_G0 + 3] = delay_ps;

	g_autoptr(GArray) edges = bus_edges(&bus);

	slow_down(edges, PSIM_CK, 1000);
	slow_down(edges, G3, 3000);
	return rig_check(&rig, edges);
}

TEST(the_time_between_vil_and_vih_counts_for_neither_setup_nor_hold)
{
	g_autoptr(psim_result) on_limit = check_analog(6000, 0);
	g_autoptr(psim_result) past_it = check_analog(6001, 0);

	assert_int_equal(on_limit->verdict, PSIM_PASS);
	assert_near(on_limit->check->windows[PSIM_PIN_G0 + 3].setup_ns, 14 - 3 - 1, 1e-9);
	assert_near(on_limit->check->windows[PSIM_PIN_G0 + 3].hold_ns, 26 - 3 - 1, 1e-9);
	assert_near(on_limit->rows[PSIM_ROW_CLOCK_DUTY].min, 50, 1e-9);
	assert_fails(past_it, "data.setup");
}

TEST(an_analog_pin_caught_midway_has_no_setup_and_no_hold)
{
	g_autoptr(psim_result) result = check_analog(20500, 1e12);

	assert_fails(result, "data.setup, data.hold");
	assert_near(result->rows[PSIM_ROW_DATA_SETUP].min, 0, 0);
	assert_near(result->rows[PSIM_ROW_DATA_HOLD].min, 0, 0);
}

/* A pulse of G3 that starts 4 ns before the latching edge of frame 1, line 13, clock 20. */
static GArray *edges_with_one_fault(const struct bus *bus, int64_t *tick)
{
	GArray *edges = bus_edges(bus);

	*tick = bus_time_ps(bus, 16 + 13, 20) + 16000;
	edges_blot(edges, *tick, *tick + 24000, G3);
	for (unsigned int i = 0; i < edges->len; i++) {
		EDGE_AT(edges, i).levels |= EDGE_AT(edges, i).unknown;
		EDGE_AT(edges, i).unknown = 0;
	}
	return edges;
}

TEST(a_violation_has_its_time_frame_line_clock_and_pin_in_blocks_of_any_size)
{
	static const unsigned int sizes[] = { 1, 2, 3, 61, 4096 };
	struct bus bus = small_bus();
	int64_t tick;

	bus.frames = 2;

	g_autoptr(GArray) edges = edges_with_one_fault(&bus, &tick);

	for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
		const struct rig rig = { .panel = small_panel(""), .block_size = sizes[i] };
		g_autoptr(psim_result) result = rig_check(&rig, edges);
		const struct psim_row *row = &result->rows[PSIM_ROW_DATA_SETUP];

		assert_fails(result, "data.setup");
		assert_int_equal(row->violations, 1);
		assert_near(row->worst[0].value, 4, 1e-9);
		assert_int_equal(row->worst[0].tick, tick);
		assert_int_equal(row->worst[0].pin, PSIM_PIN_G0 + 3);
		assert_memory_equal(&row->worst[0].place, (&(struct psim_place){ 1, 13, 20 }),
				    sizeof(struct psim_place));
	}
}

static uint32_t late_enab(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			  uint32_t levels)
{
	return at.line == 7 && at.clock < 13 ? levels & ~PSIM_ENAB : levels;
}

TEST(a_count_is_placed_from_the_edge_that_starts_its_panels_lines)
{
	struct bus bus = small_bus();

	bus.alter = late_enab;
	for (int from_rise = 0; from_rise < 2; from_rise++) {
		g_autoptr(psim_result) result =
			check_bus(small_panel(from_rise ? FROM_RISE : ""), &bus, NULL);
		const struct psim_measurement *worst = &result->rows[PSIM_ROW_ENAB_WIDTH].worst[0];

		assert_near(worst->value, 13, 0);
		assert_int_equal(worst->tick, bus_time_ps(&bus, 7, 13));
		assert_int_equal(worst->pin, PSIM_PIN_ENAB);
		assert_int_equal(worst->place.line, 7);
		assert_int_equal(worst->place.clock, from_rise ? 9 : 13);
	}
}

static void assert_same(const struct psim_result *a, const struct psim_result *b)
{
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		assert_int_equal(a->rows[id].verdict, b->rows[id].verdict);
		assert_int_equal(a->rows[id].violations, b->rows[id].violations);
		assert_int_equal(a->rows[id].undecided, b->rows[id].undecided);
		assert_memory_equal(&a->rows[id].min, &b->rows[id].min, sizeof(double));
		assert_memory_equal(&a->rows[id].max, &b->rows[id].max, sizeof(double));
	}
	assert_int_equal(a->check->frames->len, b->check->frames->len);
	for (unsigned int i = 0; i < a->check->frames->len; i++)
		assert_int_equal(FRAME_AT(a, i).crc32, FRAME_AT(b, i).crc32);
}

TEST(block_boundaries_change_no_figure_and_no_pixel)
{
	static const double rates_hz[] = { 0, 24e6, 100e6, 333e6 };
	struct bus bus = small_bus();

	bus.frames = 6;
	bus.period_ps = 39722;
	bus.high_ps = 24500;
	bus.delays_ps[PSIM_PIN_R0] = 23000;
	bus.delays_ps[PSIM_PIN_ENAB] = 26000;
	for (size_t i = 0; i < G_N_ELEMENTS(rates_hz); i++) {
		struct rig rig = { .panel = small_panel(""), .rate_hz = rates_hz[i] };
		g_autoptr(psim_result) whole = rig_check_bus(&rig, &bus);

		for (rig.block_size = 1; rig.block_size < 2000; rig.block_size *= 5) {
			g_autoptr(psim_result) split = rig_check_bus(&rig, &bus);

			assert_same(whole, split);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_capture_cut_anywhere_has_no_violation),
		cmocka_unit_test(nothing_is_measured_across_a_gap),
		cmocka_unit_test(leaving_x_at_start_up_is_no_edge),
		cmocka_unit_test(a_later_x_on_a_control_pin_fails_one_row_and_spoils_no_count),
		cmocka_unit_test(x_on_data_fails_only_in_a_shown_pixel),
		cmocka_unit_test(a_pin_that_stays_x_through_a_frame_is_past_start_up),
		cmocka_unit_test(the_time_between_vil_and_vih_counts_for_neither_setup_nor_hold),
		cmocka_unit_test(an_analog_pin_caught_midway_has_no_setup_and_no_hold),
		cmocka_unit_test(
			a_violation_has_its_time_frame_line_clock_and_pin_in_blocks_of_any_size),
		cmocka_unit_test(a_count_is_placed_from_the_edge_that_starts_its_panels_lines),
		cmocka_unit_test(block_boundaries_change_no_figure_and_no_pixel),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
