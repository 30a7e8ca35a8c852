/* Where pixels land, and in which colour. */
#include "support/rig.h"

/* How the source's picture is expected on the glass. */
struct view {
	int right; /* It lands so many pixels late, */
	int down;
	gboolean mirrored; /* and is then turned. */
	gboolean upside_down;
};

static void assert_pixel(const struct psim_image *image, int x, int y, uint32_t levels, int bits)
{
	const struct psim_pixel pixel = PSIM_PIXEL(image, x, y);

	for (int colour = 0; colour < PSIM_COLOURS; colour++) {
		const uint32_t value = levels >> 8 * colour & 0xff;

		if (pixel.rgb[colour] != (value << (8 - bits) | value >> (2 * bits - 8)) ||
		    pixel.alpha != 0xff)
			fail_msg("pixel %d,%d is not from levels %06x", x, y, levels);
	}
}

static void assert_row(const struct psim_result *result, const struct bus *bus, int row,
		       struct view view)
{
	const struct psim_image *image = result->check->views[PSIM_VIEW_DATA];
	const int width = (int)image->width;
	const int y = row - view.down;

	for (int column = 0; column < width; column++) {
		const int x = column - view.right;
		const gboolean inside = x >= 0 && x < bus->width && y >= 0 && y < bus->height;

		assert_pixel(image, view.mirrored ? width - 1 - column : column,
			     view.upside_down ? (int)image->height - 1 - row : row,
			     inside ? bus_pixel(x, y, bus->colour_bits) : 0, bus->colour_bits);
	}
}

static void assert_picture(const struct psim_result *result, const struct bus *bus,
			   struct view view)
{
	for (int row = 0; row < result->panel->height; row++)
		assert_row(result, bus, row, view);
}

static void assert_shows(const struct rig *rig, const struct bus *bus, struct view view)
{
	g_autoptr(psim_result) result = rig_check_bus(rig, bus);

	assert_true(FRAME_AT(result, 0).complete);
	assert_picture(result, bus, view);
}

/* A bus whose picture starts where the panel's does with ENAB low. */
static struct bus aligned_bus(gboolean from_rise)
{
	struct bus bus = small_bus();

	bus.vsync_clock = from_rise ? 0 : 2;
	return bus;
}

static const char *panel_of(gboolean from_rise)
{
	return small_panel(from_rise ? FROM_RISE : "");
}

TEST(each_direction_in_each_mode_on_both_kinds_of_panel)
{
	for (int bits = 0; bits < 16; bits++) {
		const struct view view = { .mirrored = bits & 1, .upside_down = bits & 2 };
		struct bus bus = aligned_bus(bits & 4);

		bus.enab_low = bits & 8;
		bus.steady_levels =
			(view.mirrored ? PSIM_RL : 0) | (view.upside_down ? 0 : PSIM_UD);
		assert_shows(&(struct rig){ .panel = panel_of(bits & 4) }, &bus, view);
	}
}

TEST(each_built_in_panel_has_its_own_fixed_start_and_normal_levels)
{
	static const struct {
		const char *panel;
		int first_clock; /* From HSYNC's fall. */
		int first_line;
		gboolean mirrors_when_low;
	} cases[] = {
		{ "TCG057VGL", 144, 35, FALSE },  { "TCG057QVL", 68, 18, FALSE },
		{ "STCG057QVL", 68, 18, FALSE },  { "TCG057VG1", 96 + 104, 34, FALSE },
		{ "TCG062", 96 + 104, 34, TRUE },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		struct bus bus = bus_for(cases[i].panel);

		bus.enab_low = TRUE;
		bus.steady_levels = PSIM_UD;
		bus.first_clock = cases[i].first_clock;
		bus.first_line = cases[i].first_line;
		bus.line_clocks = bus.first_clock + bus.width + 2;
		bus.frame_lines = bus.first_line + 3;

		g_autoptr(psim_result) result = check_bus(cases[i].panel, &bus, NULL);

		for (int row = 0; row < 3; row++)
			assert_row(result, &bus, row,
				   (struct view){ .mirrored = cases[i].mirrors_when_low });
	}
}

TEST(a_late_source_moves_the_picture_only_where_enab_does_not_place_it)
{
	for (int bits = 0; bits < 4; bits++) {
		const gboolean from_rise = bits & 1;
		struct bus bus = aligned_bus(from_rise);

		bus.enab_low = bits & 2;
		bus.first_clock += 2;
		bus.first_line += 1;
		assert_shows(&(struct rig){ .panel = panel_of(from_rise) }, &bus,
			     (struct view){ .right = bus.enab_low ? 2 : 0,
					    .down = bus.enab_low || from_rise });
	}
}

static uint32_t one_clock_of_enab(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	return (levels & ~PSIM_ENAB) | (at.clock == bus->first_clock ? PSIM_ENAB : 0);
}

TEST(a_short_pulse_on_every_line_starts_a_whole_row)
{
	struct bus bus = aligned_bus(TRUE);

	bus.first_clock = 12;
	bus.alter = one_clock_of_enab;

	g_autoptr(psim_result) result = check_bus(panel_of(TRUE), &bus, NULL);

	assert_picture(result, &bus, (struct view){ 0 });
	assert_verdict(result, "display.first-line", "not-applicable");
}

/* `data` points to the pin that changes as row 3 starts. */
static uint32_t turn_at_row_3(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	return at.frame == 0 && at.line >= 7 ? levels ^ *(const uint32_t *)bus->data : levels;
}

static struct psim_result *check_turn(gboolean from_rise, uint32_t pin)
{
	struct bus bus = aligned_bus(from_rise);

	bus.alter = turn_at_row_3;
	bus.data = &pin;
	return check_bus(panel_of(from_rise), &bus, NULL);
}

TEST(rl_and_ud_act_from_the_line_at_which_they_change)
{
	const struct bus bus = small_bus();

	for (int from_rise = 0; from_rise < 2; from_rise++) {
		g_autoptr(psim_result) rl = check_turn(from_rise, PSIM_RL);
		g_autoptr(psim_result) ud = check_turn(from_rise, PSIM_UD);

		for (int row = 0; row < 8; row++)
			assert_row(rl, &bus, row, (struct view){ .mirrored = row >= 3 });
		/* Rows 3 to 7 go back up over the first three, and never reach the bottom. */
		for (int row = 3; row < 8; row++)
			assert_row(ud, &bus, row, (struct view){ .upside_down = TRUE });
		for (int y = 5; y < 8; y++)
			assert_int_equal(PSIM_PIXEL(ud->check->views[PSIM_VIEW_DATA], 0, y).alpha,
					 0);
	}
}

TEST(directions_are_normal_unless_probed_or_tied)
{
	const struct bus bus = small_bus();
	struct rig rig = { .panel = panel_of(FALSE), .probed = EVERY_PIN & ~(PSIM_RL | PSIM_UD) };

	assert_shows(&rig, &bus, (struct view){ 0 });
	rig.options = "tie=R/L=1";
	assert_shows(&rig, &bus, (struct view){ .mirrored = TRUE });
	rig.options = "tie=R/L=0,U/D=0";
	assert_shows(&rig, &bus, (struct view){ .upside_down = TRUE });
}

static uint32_t enab_low_in_frame_1(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
				    uint32_t levels)
{
	return at.frame == 1 ? levels & ~PSIM_ENAB : levels;
}

TEST(each_frame_has_its_own_mode)
{
	static const char *const modes[] = { "enab", "fixed", "enab", "enab" };
	struct rig rig = { .panel = panel_of(FALSE) };
	struct bus bus = small_bus();

	bus.frames = 3;
	bus.first_clock += 1;
	bus.alter = enab_low_in_frame_1;
	for (rig.frame = 1; rig.frame <= 3; rig.frame++) {
		g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);

		assert_picture(result, &bus, (struct view){ .right = rig.frame == 2 });
		assert_int_equal(result->check->frames->len, 4);
		for (size_t i = 0; i < 4; i++)
			assert_string_equal(FRAME_AT(result, i).mode, modes[i]);
		assert_int_equal(result->rows[PSIM_ROW_VSYNC_PHASE].count, 1);
		assert_int_equal(result->rows[PSIM_ROW_VSYNC_DELAY].count, 3);
		assert_int_equal(result->verdict, PSIM_PASS);
	}
}

static uint32_t flat_colour(const struct bus *bus G_GNUC_UNUSED,
			    struct bus_position at G_GNUC_UNUSED, uint32_t levels)
{
	return (levels & ~PSIM_DATA) | 0x3f2c27;
}

TEST(top_bits_repeat_downwards)
{
	/* R5 and R4 are 10, G5 to G3 are 101, and blue is not probed. */
	const struct rig rig = { .panel = panel_of(FALSE),
				 .probed = PSIM_CK | CONTROL_PINS | 0x003830 };
	struct bus bus = small_bus();

	bus.alter = flat_colour;

	g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);

	assert_pixel(result->check->views[PSIM_VIEW_DATA], 5, 5, 0x002d2a, 6);
}

TEST(pixels_that_never_came_are_transparent)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GArray) part = edges_between(edges, 0, bus_time_ps(&bus, 6, 15));
	g_autoptr(psim_result) result = rig_check(&(struct rig){ .panel = panel_of(FALSE) }, part);
	const struct psim_image *image = result->check->views[PSIM_VIEW_DATA];

	assert_false(FRAME_AT(result, 0).complete);
	assert_row(result, &bus, 1, (struct view){ 0 });
	for (int i = 0; i < 16 * 8; i++)
		assert_int_equal(image->pixels[i].alpha, i < 2 * 16 + 5 ? 0xff : 0);
}

TEST(a_frame_whose_top_was_missed_is_drawn_from_the_bottom)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GArray) part =
		edges_between(edges, bus_time_ps(&bus, 8, 20), bus_time_ps(&bus, 17, 0));
	g_autoptr(psim_result) result = rig_check(&(struct rig){ .panel = panel_of(FALSE) }, part);

	assert_int_equal(FRAME_AT(result, 0).pixels, 3 * 16);
	for (int row = 5; row < 8; row++)
		assert_row(result, &bus, row, (struct view){ 0 });
}

static void assert_accepts(const char *changes, const struct bus *bus)
{
	g_autoptr(psim_result) result = check_bus(small_panel(changes), bus, NULL);

	assert_fails(result, "");
	assert_int_equal(result->verdict, PSIM_PASS);
	assert_picture(result, bus, (struct view){ 0 });
}

TEST(a_panel_may_have_five_or_eight_bits)
{
	struct bus bus = small_bus();

	bus.colour_bits = 5;
	assert_accepts("panel colour-bits 5", &bus);
	bus.colour_bits = 8;
	assert_accepts("panel colour-bits 8", &bus);
}

TEST(a_panel_may_have_either_edge_and_any_polarities)
{
	static const char *const changes[] = { "input latch-edge rising", "input hsync-active high",
					       "input vsync-active high", "input enab-active low" };

	for (unsigned int i = 0; i < G_N_ELEMENTS(changes); i++) {
		struct bus bus = small_bus();

		bus.inverted = PSIM_CK << i;
		assert_accepts(changes[i], &bus);

		g_autoptr(psim_result) usual = check_bus(panel_of(FALSE), &bus, NULL);

		assert_int_equal(usual->verdict, PSIM_FAIL);
	}
}

TEST(duty_is_the_high_phase_whichever_edge_latches)
{
	struct bus bus = small_bus();

	bus.high_ps = 18000;

	g_autoptr(psim_result) result = check_bus(panel_of(FALSE), &bus, "latch-edge=rising");

	assert_near(result->rows[PSIM_ROW_CLOCK_DUTY].max, 45, 1e-9);
}

TEST(porches_are_the_same_however_a_panel_counts_its_lines)
{
	static const char porches[] = "hsync.back-porch min 6 clocks\n"
				      "hsync.front-porch min 6 clocks\n"
				      "vsync.back-porch min 2 lines\n"
				      "vsync.front-porch min 4 lines\n";

	for (int from_rise = 0; from_rise < 2; from_rise++) {
		g_autofree char *changes = g_strconcat(porches, from_rise ? FROM_RISE : "", NULL);
		const char *panel = small_panel(changes);
		struct bus bus = aligned_bus(from_rise);

		assert_accepts(changes, &bus);
		bus.line_clocks--;
		bus.vsync_lines++;

		g_autoptr(psim_result) first = check_bus(panel, &bus, NULL);

		assert_fails(first, "hsync.front-porch, vsync.back-porch");
		bus = aligned_bus(from_rise);
		bus.hsync_clocks++;
		bus.frame_lines--;

		g_autoptr(psim_result) second = check_bus(panel, &bus, NULL);

		assert_fails(second, "hsync.back-porch, vsync.front-porch");
	}
}

static const char *enab_only_panel(void)
{
	return scratch_file("enab-only.panel",
			    "[panel]\nformat=1\nname=DE\nwidth=16 pixels\nheight=8 pixels\n"
			    "colour-bits=6\n[input]\nlatch-edge=falling\nhsync-active=none\n"
			    "vsync-active=none\nenab-active=high\n"
			    "[hsync.period]\nmin=24 clocks\nmax=28 clocks\n"
			    "[vsync.period]\nmin=9 lines\nmax=16 lines\n"
			    "[display.lines]\nmin=8 lines\nmax=8 lines\n");
}

static struct bus enab_only_bus(void)
{
	struct bus bus = small_bus();

	bus.line_clocks = 27;
	bus.first_line = 1;
	bus.frames = 3;
	return bus;
}

TEST(enab_alone_gives_lines_and_frames)
{
	struct bus bus = enab_only_bus();

	for (bus.frame_lines = 9; bus.frame_lines <= 17; bus.frame_lines++) {
		g_autoptr(psim_result) result = check_bus(enab_only_panel(), &bus, NULL);

		assert_fails(result, bus.frame_lines == 17 ? "vsync.period" : "");
		assert_near(result->rows[PSIM_ROW_VSYNC_PERIOD].min, bus.frame_lines, 0);
		assert_near(result->rows[PSIM_ROW_HSYNC_PERIOD].max, 27, 0);
		assert_picture(result, &bus, (struct view){ 0 });
	}
}

static uint32_t notch_in_enab(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
			      uint32_t levels)
{
	return at.frame == 0 && at.line == 3 && at.clock == 12 ? levels & ~PSIM_ENAB : levels;
}

TEST(one_glitch_of_enab_spoils_only_its_own_frame)
{
	struct bus bus = enab_only_bus();

	bus.alter = notch_in_enab;

	g_autoptr(psim_result) result =
		rig_check_bus(&(struct rig){ .panel = enab_only_panel(), .frame = 2 }, &bus);

	assert_int_equal(result->check->frames->len, 3);
	assert_int_equal(result->rows[PSIM_ROW_DISPLAY_LINES].violations, 1);
	assert_picture(result, &bus, (struct view){ 0 });
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_direction_in_each_mode_on_both_kinds_of_panel),
		cmocka_unit_test(each_built_in_panel_has_its_own_fixed_start_and_normal_levels),
		cmocka_unit_test(a_late_source_moves_the_picture_only_where_enab_does_not_place_it),
		cmocka_unit_test(a_short_pulse_on_every_line_starts_a_whole_row),
		cmocka_unit_test(rl_and_ud_act_from_the_line_at_which_they_change),
		cmocka_unit_test(directions_are_normal_unless_probed_or_tied),
		cmocka_unit_test(each_frame_has_its_own_mode),
		cmocka_unit_test(top_bits_repeat_downwards),
		cmocka_unit_test(pixels_that_never_came_are_transparent),
		cmocka_unit_test(a_frame_whose_top_was_missed_is_drawn_from_the_bottom),
		cmocka_unit_test(a_panel_may_have_five_or_eight_bits),
		cmocka_unit_test(a_panel_may_have_either_edge_and_any_polarities),
		cmocka_unit_test(duty_is_the_high_phase_whichever_edge_latches),
		cmocka_unit_test(porches_are_the_same_however_a_panel_counts_its_lines),
		cmocka_unit_test(enab_alone_gives_lines_and_frames),
		cmocka_unit_test(one_glitch_of_enab_spoils_only_its_own_frame),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
