#include "support/bus.h"
#include "support/test.h"

#define VGA "TCG057VGL"
#define STRING "STCG"
#define TUBE "TCG057VG1"

static struct psim_result *point(const char *name, const char *given)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_options) options = options_of(given);
	g_autoptr(psim_panel) panel = psim_panel_load(name, NULL);
	struct psim_result *result = psim_backlight_check(panel, options, &error);

	assert_no_error(error);
	return result;
}

static gboolean has_note(const struct psim_result *result, const char *part)
{
	for (unsigned int i = 0; i < result->notes->len; i++)
		if (strstr(result->notes->pdata[i], part))
			return TRUE;
	return FALSE;
}

TEST(the_current_meets_the_datasheet_and_is_straight_between)
{
	static const struct {
		const char *options;
		struct psim_spread ma;
	} points[] = {
		{ "vbrt=0V", { 14, 15, 16 } },
		{ "vbrt=1.4V", { 14, 15, 16 } },
		{ "vbrt=2.1V", { 8.4, 9, 9.6 } },
		{ "vbrt=2.8V", { 2.8, 3, 3.2 } },
	};
	static const char *const panels[] = { VGA, "TCG057QVL", "TCG062" };

	for (size_t i = 0; i < G_N_ELEMENTS(points); i++) {
		for (size_t j = 0; j < G_N_ELEMENTS(panels); j++) {
			g_autoptr(psim_result) result = point(panels[j], points[i].options);

			assert_int_equal(result->verdict, PSIM_PASS);
			assert_near(1e3 * result->light->current_a.min, points[i].ma.min, 1e-6);
			assert_near(1e3 * result->light->current_a.typ, points[i].ma.typ, 1e-6);
			assert_near(1e3 * result->light->current_a.max, points[i].ma.max, 1e-6);
		}
	}
}

TEST(luminance_meets_each_datasheet)
{
	static const struct {
		const char *panel;
		const char *options;
		double min;
		double typ;
	} points[] = {
		{ VGA, "vbrt=1V", 175, 250 },	       { VGA, "vbrt=2.1V", 105, 150 },
		{ "TCG057QVL", "vbrt=1V", 210, 300 },  { "TCG062", "vbrt=1V", 210, 300 },
		{ STRING, "current=100mA", 210, 300 }, { STRING, "current=50mA", 105, 150 },
		{ TUBE, "current=4mA", 250, 350 },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(points); i++) {
		g_autoptr(psim_result) result = point(points[i].panel, points[i].options);

		assert_near(result->light->luminance_cd_m2.min, points[i].min, 1e-6);
		assert_near(result->light->luminance_cd_m2.typ, points[i].typ, 1e-6);
	}
}

TEST(the_supply_current_meets_each_datasheet)
{
	static const struct {
		const char *panel;
		const char *options;
		double typ_a;
		double max_a;
	} points[] = {
		{ VGA, "vinb=3.3V", 0.44, 0.57 },	    { VGA, "vinb=5V", 0.28, 0.36 },
		{ "TCG057QVL", "vinb=3.3V", 0.44, 0.57 },   { "TCG057QVL", "vinb=5V", 0.28, 0.36 },
		{ "TCG062", "vinb=3.3V", 0.5, 0.65 },	    { "TCG062", "vinb=5V", 0.32, 0.42 },
		{ VGA, "vinb=5V vbrt=2.8V", 0.056, 0.072 },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(points); i++) {
		g_autoptr(psim_result) result = point(points[i].panel, points[i].options);

		assert_near(result->light->supply_a.typ, points[i].typ_a, 1e-9);
		assert_near(result->light->supply_a.max, points[i].max_a, 1e-9);
		assert_near(psim_light_power_w(result->light).typ,
			    points[i].typ_a * result->light->vinb_v, 1e-9);
	}
}

TEST(each_limit_passes_and_a_little_past_it_fails)
{
	static const char *const limits[][4] = {
		{ VGA, "vinb=3V", "vinb=2.99V", "backlight.supply" },
		{ VGA, "vinb=5.5V", "vinb=5.51V", "backlight.supply" },
		{ VGA, "vinb=5V blen=0V", "vinb=5V blen=-0.01V", "backlight.enable-level" },
		{ VGA, "vinb=3.3V blen=0.66V", "vinb=3.3V blen=0.67V", "backlight.enable-level" },
		{ VGA, "vinb=3.3V blen=2.64V", "vinb=3.3V blen=2.63V", "backlight.enable-level" },
		{ VGA, "vinb=5V blen=5V", "vinb=5V blen=5.01V", "backlight.enable-level" },
		{ VGA, "vbrt=0V", "vbrt=-0.01V", "backlight.vbrt" },
		{ VGA, "vinb=3V vbrt=3V", "vinb=3V vbrt=3.01V", "backlight.vbrt" },
		{ STRING, "current=150mA", "current=151mA", "backlight.current" },
		{ STRING, "voltage=13V", "voltage=13.1V", "backlight.voltage" },
		{ TUBE, "current=3mA", "current=2.9mA", "backlight.current" },
		{ TUBE, "current=5mA", "current=5.1mA", "backlight.current" },
		{ TUBE, "frequency=30kHz", "frequency=29.9kHz", "backlight.frequency" },
		{ TUBE, "frequency=100kHz", "frequency=100.1kHz", "backlight.frequency" },
		{ TUBE, "start-voltage=2158V", "start-voltage=2157V", "backlight.start-voltage" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
		g_autoptr(psim_result) at = point(limits[i][0], limits[i][1]);
		g_autoptr(psim_result) past = point(limits[i][0], limits[i][2]);

		assert_fails(at, "");
		assert_fails(past, limits[i][3]);
	}
}

TEST(no_figure_is_claimed_where_the_datasheet_gives_none)
{
	static const char *const cases[][2] = {
		{ "vbrt=2.81V", "silent on VBRT" },   { "vinb=5V blen=2.5V", "undefined" },
		{ "vinb=2.9V", "outside its range" }, { "luminance=251", "No VBRT gives" },
		{ "luminance=49", "No VBRT gives" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		g_autoptr(psim_result) result = point(VGA, cases[i][0]);

		assert_int_not_equal(result->verdict, PSIM_PASS);
		assert_true(isnan(result->light->current_a.typ));
		assert_true(isnan(result->light->luminance_cd_m2.typ));
		assert_true(has_note(result, cases[i][1]));
	}
}

TEST(blen_low_is_dark_and_blen_alone_is_undecided)
{
	g_autoptr(psim_result) low = point(VGA, "vinb=5V blen=0V vbrt=1V");
	g_autoptr(psim_result) alone = point(VGA, "blen=3.3V");

	assert_near(low->light->luminance_cd_m2.typ, 0, 0);
	assert_int_equal(alone->verdict, PSIM_INCONCLUSIVE);
}

TEST(uniformity_is_warned_of_below_5_ma)
{
	g_autoptr(psim_result) at = point(VGA, "current=5mA");
	g_autoptr(psim_result) below = point(VGA, "vbrt=2.57V");

	assert_false(has_note(at, "uniformity"));
	assert_true(has_note(below, "uniformity"));
	assert_int_equal(below->verdict, PSIM_PASS);
}

TEST(a_luminance_gives_its_vbrt_or_its_current)
{
	g_autoptr(psim_result) driver = point(VGA, "luminance=150");
	g_autoptr(psim_result) string = point(STRING, "luminance=150");

	assert_near(driver->light->vbrt_v, 2.1, 1e-9);
	assert_near(string->light->current_a.typ, 0.05, 1e-9);
}

TEST(a_tube_beats_with_the_nearest_harmonic_of_hsync)
{
	g_autoptr(psim_result) close = point(TUBE, "frequency=62.8kHz hsync=31.5kHz");
	g_autoptr(psim_result) far = point(TUBE, "frequency=78.75kHz hsync=31.5kHz");
	g_autoptr(psim_result) cornered = point(TUBE, "frequency=50kHz hsync=250kHz");

	assert_near(close->light->beat.harmonic, 2, 0);
	assert_near(close->light->beat.beat_hz, 200, 1e-6);
	assert_near(close->light->beat.best_hz, 47250, 1e-6);
	assert_true(has_note(close, "stripes"));
	assert_near(far->light->beat.beat_hz, 15750, 1e-6);
	assert_false(has_note(far, "stripes"));
	assert_near(cornered->light->beat.best_hz, 30000, 1e-6);
}

TEST(the_command_prints_the_curve_and_writes_each_output)
{
	const struct run curve = run_shell("panelsim backlight --panel " VGA " --svg curve.svg");
	const struct run json = run_shell("panelsim backlight --panel " STRING
					  " --current 100mA --json - --svg point.svg");

	assert_int_equal(curve.status, 0);
	assert_contains(curve.out, "2.80");
	assert_contains(file_contents(scratch_path("curve.svg"), NULL), "class=\"band\"");
	assert_contains(json.out, "\"luminance_cd_m2\"");
	assert_contains(file_contents(scratch_path("point.svg"), NULL), "100.0 mA, 300 cd/m2");
}

TEST(options_that_do_not_fit_are_refused)
{
	const struct run kind = run_shell("panelsim backlight --panel " TUBE " --vbrt 2V");
	const struct run both =
		run_shell("panelsim backlight --panel " VGA " --vbrt 2V --luminance 99");

	assert_int_equal(kind.status, 2);
	assert_contains(kind.err, "has a CFL");
	assert_int_equal(both.status, 2);
	assert_contains(both.err, "give one");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_current_meets_the_datasheet_and_is_straight_between),
		cmocka_unit_test(luminance_meets_each_datasheet),
		cmocka_unit_test(the_supply_current_meets_each_datasheet),
		cmocka_unit_test(each_limit_passes_and_a_little_past_it_fails),
		cmocka_unit_test(no_figure_is_claimed_where_the_datasheet_gives_none),
		cmocka_unit_test(blen_low_is_dark_and_blen_alone_is_undecided),
		cmocka_unit_test(uniformity_is_warned_of_below_5_ma),
		cmocka_unit_test(a_luminance_gives_its_vbrt_or_its_current),
		cmocka_unit_test(a_tube_beats_with_the_nearest_harmonic_of_hsync),
		cmocka_unit_test(the_command_prints_the_curve_and_writes_each_output),
		cmocka_unit_test(options_that_do_not_fit_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
