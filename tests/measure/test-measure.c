/* Measuring a bus with no panel, from files that the hand-built source gives. */
#include "base/text.h"
#include "support/findings.h"
#include "videomode/config.h"

#define SYNCS (PSIM_HSYNC | PSIM_VSYNC)
#define PROBES (PSIM_CK | SYNCS | PSIM_ENAB | 0x202020)

/* Lines of 50 clocks: sync 4, back porch 6, 32 shown. Frames of 40: sync 2, back porch 5, 30 shown.
 */
static struct bus small_bus(void)
{
	return (struct bus){ 100000,	       45000,	   50, 4, 10, 32, 40, 2, 0, 7, 30,
			     .colour_bits = 6, .frames = 2 };
}

static const char *save_vcd(const GArray *edges, const char *timescale, uint32_t probed)
{
	g_autoptr(GString) text = g_string_new(NULL);
	uint32_t levels = ~g_array_index(edges, struct psim_edge, 0).levels;

	g_string_append_printf(text, "$timescale %s $end\n", timescale);
	for (uint32_t rest = probed; rest; rest &= rest - 1)
		g_string_append_printf(text, "$var wire 1 %c %s $end\n",
				       'A' + psim_pins_first(rest),
				       psim_pin_name(psim_pins_first(rest)));
	g_string_append(text, "$enddefinitions $end\n");
	for (unsigned int i = 0; i < edges->len; i++) {
		const struct psim_edge *edge = &g_array_index(edges, struct psim_edge, i);
		const uint32_t changed = (edge->levels ^ levels) & probed;

		levels = edge->levels;
		if (changed || i + 1 == edges->len)
			g_string_append_printf(text, "#%" G_GINT64_FORMAT "\n", edge->tick);
		for (uint32_t rest = changed; rest; rest &= rest - 1)
			g_string_append_printf(text, "%d%c\n", (levels & rest & -rest) != 0,
					       'A' + psim_pins_first(rest));
	}
	return scratch_file("bus.vcd", text->str);
}

static struct psim_result *measure_file(const char *path, const char *options)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_options) given = options_of(options);
	struct psim_result *result = psim_capture_measure(path, given, &error);

	assert_no_error(error);
	return result;
}

static struct psim_result *measure(const struct bus *bus, uint32_t probed, const char *options)
{
	g_autoptr(GArray) edges = bus_edges(bus);

	return measure_file(save_vcd(edges, "1ps", probed), options);
}

/* Total, active, front porch, sync and back porch, as "50 32 8 4 6" with "nan" for unknown. */
static void assert_axis(const struct psim_mode_axis *axis, const char *expected)
{
	g_autofree char *text =
		psim_text_printf("%g %g %g %g %g", fabs(axis->total), fabs(axis->active),
				 fabs(axis->front), fabs(axis->sync), fabs(axis->back));

	assert_string_equal(text, expected);
	assert_false(axis->front < 0 || axis->back < 0);
}

static enum psim_polarity polarity(gboolean high)
{
	return high ? PSIM_ACTIVE_HIGH : PSIM_ACTIVE_LOW;
}

TEST(the_figures_hold_for_each_polarity_and_edge)
{
	struct bus bus = small_bus();

	for (uint32_t way = 0; way < 16; way++) {
		bus.inverted = way << PSIM_PIN_CK;

		g_autoptr(psim_result) result = measure(&bus, PROBES, NULL);
		const struct psim_mode *mode = &result->mode;

		assert_near(mode->clock_hz, 10e6, 1e-3);
		assert_near(mode->line_s, 5e-6, 1e-15);
		assert_near(mode->frame_s, 200e-6, 1e-15);
		assert_near(mode->duty_percent, bus.inverted & PSIM_CK ? 55 : 45, 1e-6);
		assert_near(mode->clock_jitter_s + mode->line_jitter_s, 0, 1e-15);
		assert_axis(&mode->horizontal, "50 32 8 4 6");
		assert_axis(&mode->vertical, "40 30 3 2 5");
		assert_int_equal(mode->horizontal.polarity,
				 polarity((bus.inverted & PSIM_HSYNC) != 0));
		assert_int_equal(mode->vertical.polarity,
				 polarity((bus.inverted & PSIM_VSYNC) != 0));
		assert_int_equal(mode->enab, polarity(!(bus.inverted & PSIM_ENAB)));
		assert_int_equal(mode->drive,
				 bus.inverted & PSIM_CK ? PSIM_DRIVE_FALLING : PSIM_DRIVE_RISING);
	}
}

TEST(sampling_a_late_bus_in_mid_frame_changes_no_count)
{
	struct bus bus = small_bus();

	bus.period_ps = 39722;
	bus.high_ps = 19861;
	bus.vsync_clock = 2;
	bus.frames = 3;
	for (int pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		bus.delays_ps[pin] = pin == PSIM_PIN_HSYNC ? 1000 : 6000;

	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GArray) samples = bus_sample(edges, 100e6, 0.5);
	g_autoptr(psim_result) result =
		measure_file(save_vcd(samples, "10ns", PROBES), "from=41us samplerate=100MHz");

	assert_near(result->mode.clock_hz, 25.175e6, 5e3);
	assert_axis(&result->mode.horizontal, "50 32 8 4 6");
	assert_axis(&result->mode.vertical, "40 30 3 2 5");
	assert_int_equal(result->mode.drive, PSIM_DRIVE_RISING);
}

TEST(what_is_not_probed_is_not_given)
{
	const struct bus bus = small_bus();
	g_autoptr(psim_result) syncs = measure(&bus, SYNCS, NULL);
	g_autoptr(psim_result) clocked = measure(&bus, PSIM_CK | SYNCS, NULL);
	g_autoptr(psim_result) enab = measure(&bus, PSIM_CK | PSIM_ENAB, NULL);

	assert_true(isnan(syncs->mode.clock_hz));
	assert_near(syncs->mode.line_s, 5e-6, 1e-15);
	assert_axis(&syncs->mode.horizontal, "nan nan nan nan nan");
	assert_axis(&syncs->mode.vertical, "40 nan nan 2 nan");
	assert_axis(&clocked->mode.horizontal, "50 nan nan 4 nan");
	assert_axis(&enab->mode.horizontal, "50 32 nan nan nan");
	assert_axis(&enab->mode.vertical, "40 30 nan nan nan");
	assert_near(enab->mode.frame_s, 200e-6, 1e-15);
}

TEST(one_row_a_clock_gives_counts_and_with_a_clock_rates)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GString) text = g_string_new("hsync,vsync,de\n");

	for (unsigned int i = 0; i < edges->len; i++) {
		const uint32_t levels = g_array_index(edges, struct psim_edge, i).levels;

		if (levels & PSIM_CK)
			g_string_append_printf(text, "%d,%d,%d\n", (levels & PSIM_HSYNC) != 0,
					       (levels & PSIM_VSYNC) != 0,
					       (levels & PSIM_ENAB) != 0);
	}

	g_autoptr(psim_result) result =
		measure_file(scratch_file("rows.csv", text->str), "clock=10MHz details");

	assert_axis(&result->mode.horizontal, "50 32 8 4 6");
	assert_axis(&result->mode.vertical, "40 30 3 2 5");
	assert_near(result->mode.frame_s, 200e-6, 1e-12);
	assert_int_equal(result->check->views[PSIM_VIEW_RASTER]->width, 50);
}

TEST(each_format_reads_back_as_the_bus_that_was_measured)
{
	const struct psim_axis across = { 32, 8, 4, 6 };
	const struct psim_axis down = { 30, 3, 2, 5 };
	struct bus bus = small_bus();

	bus.inverted = PSIM_VSYNC;
	for (const char *const *name = psim_dialect_names(); *name; name++) {
		g_autofree char *as = g_strconcat("as=", *name, NULL);
		g_autoptr(psim_result) result = measure(&bus, PROBES, as);
		g_autoptr(psim_config) config = psim_config_parse(result->text, "text", NULL);

		assert_near(config->timing.clock_hz, 10e6, 0);
		assert_memory_equal(&config->timing.horizontal, &across, sizeof(across));
		assert_memory_equal(&config->timing.vertical, &down, sizeof(down));
		assert_int_equal(config->timing.hsync, PSIM_ACTIVE_LOW);
		/* These two drivers cannot make VSYNC differ from HSYNC. */
		if (strcmp(*name, "esphome") != 0 && strcmp(*name, "circuitpython") != 0)
			assert_int_equal(config->timing.vsync, PSIM_ACTIVE_HIGH);
	}
}

TEST(a_configuration_needs_enab_and_any_figure_needs_a_signal)
{
	const struct bus bus = small_bus();
	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(psim_options) as = options_of("as=modeline");
	GError *error = NULL;

	assert_null(psim_capture_measure(save_vcd(edges, "1ps", PSIM_CK | SYNCS), as, &error));
	assert_error(&error, PSIM_ERROR_TIMING, "capture CK and ENAB");
	g_array_set_size(edges, 3);
	assert_null(psim_capture_measure(save_vcd(edges, "1ps", PROBES), NULL, &error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "check the probes");
}

static void assert_raster(const struct psim_image *image, uint32_t columns_a_clock)
{
	assert_int_equal(image->height, 40);
	for (int y = 0; y < 30; y++) {
		for (int x = 0; x < 32; x++) {
			const uint32_t column = (uint32_t)(2 * (x + 10) + 1) * image->width / 100;

			assert_int_equal(PSIM_PIXEL(image, column, y + 7).rgb[1],
					 bus_pixel(x, y, 6) & 0x2000 ? 255 : 0);
		}
	}
	assert_int_equal(image->width / 50, columns_a_clock);
}

TEST(the_raster_is_drawn_by_the_clock_or_else_by_time)
{
	const struct bus bus = small_bus();
	g_autoptr(psim_result) clocked = measure(&bus, PROBES, "details");
	g_autoptr(psim_result) timed = measure(&bus, PROBES & ~PSIM_CK, "details resolution=0");

	assert_raster(clocked->check->views[PSIM_VIEW_RASTER], 1);
	assert_raster(timed->check->views[PSIM_VIEW_RASTER], 20);
}

TEST(the_panels_that_fit_are_judged_on_what_was_probed)
{
	static const uint32_t probes[] = { PSIM_CK | SYNCS | PSIM_ENAB, SYNCS, PSIM_ENAB };
	struct bus bus = bus_for(QVGA);

	bus.frames = 2;
	for (size_t i = 0; i < G_N_ELEMENTS(probes); i++) {
		g_autoptr(psim_result) result = measure(&bus, probes[i], NULL);
		g_autofree char *names = psim_panel_names(result->panels);

		assert_string_equal(names, "STCG057QVLAB-G00, TCG057QVLBA-G20");
	}
	bus.vsync_lines = 6;

	g_autoptr(psim_result) wide = measure(&bus, SYNCS, NULL);

	assert_int_equal(wide->panels->len, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_figures_hold_for_each_polarity_and_edge),
		cmocka_unit_test(sampling_a_late_bus_in_mid_frame_changes_no_count),
		cmocka_unit_test(what_is_not_probed_is_not_given),
		cmocka_unit_test(one_row_a_clock_gives_counts_and_with_a_clock_rates),
		cmocka_unit_test(each_format_reads_back_as_the_bus_that_was_measured),
		cmocka_unit_test(a_configuration_needs_enab_and_any_figure_needs_a_signal),
		cmocka_unit_test(the_raster_is_drawn_by_the_clock_or_else_by_time),
		cmocka_unit_test(the_panels_that_fit_are_judged_on_what_was_probed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
