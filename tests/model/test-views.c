/*
 * The colours were worked apart from the library: both sets of chromaticities to XYZ matrices by
 * elimination, the panel's white scaled to just fit, and sRGB's transfer curve.
 */
#include "base/colour.h"
#include "model/glass.h"
#include "support/bus.h"
#include "support/test.h"

#define QVGA "TCG057QVL"

static void assert_colour(const struct psim_image *image, int x, int y, uint32_t expected)
{
	for (unsigned int i = 0; i < PSIM_COLOURS; i++)
		assert_near(PSIM_PIXEL(image, x, y).rgb[i], expected >> (16 - 8 * i) & 0xff, 1);
	assert_int_equal(PSIM_PIXEL(image, x, y).alpha, 0xff);
}

/* The first pixel is driven with @from, and then with @to for @seconds. */
static void assert_glass(const char *name, uint32_t from, uint32_t to, double seconds,
			 uint32_t expected)
{
	g_autoptr(psim_panel) panel = psim_panel_load(name, NULL);
	g_autoptr(psim_image) data =
		psim_image_new((uint32_t)panel->width, (uint32_t)panel->height);
	struct psim_glass *glass = psim_glass_new(panel);

	data->pixels[0] = psim_pixel_tint(data->pixels[0], from, 100);
	psim_glass_drive(glass, data, 1e-3);
	data->pixels[0] = psim_pixel_tint(data->pixels[0], to, 100);
	psim_glass_drive(glass, data, seconds);

	g_autoptr(psim_image) view = psim_glass_view(glass, 1);

	psim_glass_free(glass);
	assert_colour(view, 0, 0, expected);
	assert_int_equal(view->pixels[1].alpha, 0);
}

TEST(the_glass_has_the_panels_primaries_white_and_contrast)
{
	static const uint32_t colours[][3] = {
		{ 0xffffff, 0xfffef3, 0xfff8e3 }, { 0x000000, 0x070706, 0x070605 },
		{ 0xff0000, 0xf94700, 0xe94409 }, { 0x00ff00, 0x67ee00, 0x8de000 },
		{ 0x0000ff, 0x004ff7, 0x0068e6 }, { 0x828282, 0x84837d, 0x848074 },
		{ 0xcb6534, 0xca6d21, 0xc0682a },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(colours); i++) {
		assert_glass(QVGA, colours[i][0], colours[i][0], 1e-3, colours[i][1]);
		assert_glass("TCG062", colours[i][0], colours[i][0], 1e-3, colours[i][2]);
	}
}

TEST(a_ninth_of_a_step_is_left_after_the_response_time)
{
	assert_glass(QVGA, 0xffffff, 0x000000, 10e-3, 0x5e5e59);
	assert_glass(QVGA, 0x000000, 0xffffff, 25e-3, 0xf2f1e6);
}

/* A white picture, with BLEN high for the first quarter of each line. */
static uint32_t white_and_pulsed(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	return levels | PSIM_DATA | (4 * at.clock < bus->line_clocks ? PSIM_BLEN : 0);
}

TEST(the_glass_is_lit_by_the_mean_backlight_of_its_frame)
{
	struct bus bus = bus_for(QVGA);

	bus.alter = white_and_pulsed;

	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(psim_result) pulsed = check_edges(QVGA, edges, 0, PSIM_LOGIC, "details");
	g_autoptr(psim_result) dim =
		check_edges(QVGA, edges, 0, EVERY_PIN, "details tie=VBRT=2.8V");
	g_autoptr(psim_result) dark = check_edges(QVGA, edges, 0, EVERY_PIN, "details tie=BLEN=0");

	assert_colour(pulsed->check->views[PSIM_VIEW_GLASS], 9, 9, 0x898882);
	assert_colour(dim->check->views[PSIM_VIEW_GLASS], 9, 9, 0x7c7b75);
	assert_colour(dark->check->views[PSIM_VIEW_GLASS], 9, 9, 0);
	assert_colour(dark->check->views[PSIM_VIEW_DATA], 9, 9, 0xffffff);
}

TEST(a_voltage_that_is_set_once_lights_each_frame)
{
	assert_int_equal(
		run_shell(
			"panelsim generate -p " QVGA " --pattern white --frames 2 -o bus.vcd && "
			"awk '/^.upscope/ && !v++ { print \"$var real 1 vb VBRT $end\" } { print } "
			"/^#/ && !t++ { print \"r2.1 vb\" }' bus.vcd >lit.vcd && "
			"panelsim render lit.vcd -p " QVGA " --view glass --frame all -o lit.png")
			.status,
		0);

	g_autoptr(psim_image) first = psim_png_load(scratch_path("lit-0000.png"), NULL);
	g_autoptr(psim_image) second = psim_png_load(scratch_path("lit-0001.png"), NULL);
	const struct run beyond =
		run_shell("panelsim render lit.vcd -p " QVGA " --frame 9 -o no.png");

	assert_colour(first, 9, 9, 0xcbcbc1);
	assert_colour(second, 9, 9, 0xcbcbc1);
	assert_int_equal(beyond.status, 2);
	assert_contains(beyond.err, "has no frame 9");
}

/* A black picture, whose line 100 has an ENAB pulse that is one clock short. */
static uint32_t black_and_short(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	const gboolean cut = at.line == 100 && at.clock == bus->first_clock + bus->width - 1;

	return levels & ~PSIM_DATA & ~(cut ? PSIM_ENAB : 0);
}

TEST(the_raster_tints_the_syncs_outlines_the_window_and_marks_faults)
{
	struct bus bus = bus_for(QVGA);

	bus.alter = black_and_short;

	g_autoptr(psim_result) result = check_bus(QVGA, &bus, "details");
	const struct psim_image *raster = result->check->views[PSIM_VIEW_RASTER];

	assert_int_equal(raster->width, bus.line_clocks);
	assert_int_equal(raster->height, bus.frame_lines);
	assert_colour(raster, bus.hsync_clocks, 50, 0x1a1a1e);
	assert_colour(raster, bus.hsync_clocks - 1, 50, 0x2654a5);
	assert_colour(raster, 200, 0, 0x7438a5);
	assert_colour(raster, 200, 50, 0x04170b);
	assert_colour(raster, bus.first_clock - 1, 50, 0xffe020);
	assert_colour(raster, bus.first_clock + bus.width, 50, 0xffe020);
	assert_colour(raster, 200, bus.first_line - 1, 0xffe020);
	assert_colour(raster, 200, bus.first_line + bus.height, 0xffe020);
	assert_colour(raster, bus.first_clock, 100, 0xff2020);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_glass_has_the_panels_primaries_white_and_contrast),
		cmocka_unit_test(a_ninth_of_a_step_is_left_after_the_response_time),
		cmocka_unit_test(the_glass_is_lit_by_the_mean_backlight_of_its_frame),
		cmocka_unit_test(a_voltage_that_is_set_once_lights_each_frame),
		cmocka_unit_test(the_raster_tints_the_syncs_outlines_the_window_and_marks_faults),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
