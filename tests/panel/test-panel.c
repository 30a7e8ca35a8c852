#include "panel/panel.h"
#include "support/test.h"

#define HEADING(name) \
	"[panel]\nformat = 1\nname = " name "\nwidth = 8 px\nheight = 4 px\ncolour-bits = 6\n"
#define INPUT \
	"[input]\nlatch-edge = falling\nhsync-active = low\nvsync-active = low\nenab-active = high\n"
/* Eleven lines. */
#define LEAST HEADING("mine") INPUT

static void assert_name_finds(const char *name, const char *expected)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_panel) panel = psim_panel_load(name, &error);

	assert_no_error(error);
	assert_string_equal(panel->name, expected);
}

static void assert_name_refused(const char *name, enum psim_error code, const char *part)
{
	GError *error = NULL;

	assert_null(psim_panel_load(name, &error));
	assert_error(&error, code, part);
}

TEST(the_five_panels_differ_as_their_datasheets_do)
{
	static const struct {
		const char *name;
		int32_t width, height, first_clock, first_line;
		gboolean from_rise;
		uint32_t mirrors_low;
		enum psim_backlight_kind backlight;
	} panels[] = {
		{ "TCG057VGLBA-G20", 640, 480, 144, 35, FALSE, PSIM_UD, PSIM_BACKLIGHT_LED_DRIVER },
		{ "TCG057QVLBA-G20", 320, 240, 68, 18, FALSE, PSIM_UD, PSIM_BACKLIGHT_LED_DRIVER },
		{ "STCG057QVLAB-G00", 320, 240, 68, 18, FALSE, PSIM_UD, PSIM_BACKLIGHT_LED_STRING },
		{ "TCG057VG1CA-G00", 640, 480, 104, 34, TRUE, PSIM_UD, PSIM_BACKLIGHT_CFL },
		{ "TCG062HVLDA-G20", 640, 240, 104, 34, TRUE, PSIM_UD | PSIM_RL,
		  PSIM_BACKLIGHT_LED_DRIVER },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
		g_autoptr(psim_panel) panel = psim_panel_load(panels[i].name, NULL);

		assert_true(panel->built_in);
		assert_int_equal(panel->width, panels[i].width);
		assert_int_equal(panel->height, panels[i].height);
		assert_int_equal(panel->first_clock, panels[i].first_clock);
		assert_int_equal(panel->first_line, panels[i].first_line);
		assert_int_equal(panel->line_starts_after_pulse, panels[i].from_rise);
		assert_int_equal(panel->active_low,
				 PSIM_HSYNC | PSIM_VSYNC | panels[i].mirrors_low);
		assert_int_equal(panel->backlight.kind, panels[i].backlight);
		assert_contains(g_array_index(panel->assumptions, struct psim_assumption, 0).text,
				"falling");
	}
}

TEST(each_mistake_is_named_with_its_file_line_and_key)
{
	static const char *const cases[][2] = {
		{ "", "f: [panel] format: missing" },
		{ "[panel]\nformat = 2\n", "f:2: [panel] format: version 2 is newer" },
		{ HEADING("mine"), "f: [input] latch-edge: missing" },
		{ HEADING("") INPUT, "f:3: [panel] name: missing" },
		{ "[panel]\nformat = 1\nwidth = 0 px\n",
		  "f:3: [panel] width: give a whole number from 1" },
		{ LEAST "line-start = fall\n", "f:12: [input] line-start: \"fall\" is not one of" },
		{ LEAST "first-clock = 9 clocks\n", "[input] first-line: missing" },
		{ LEAST "first-clok = 9 clocks\n", "unknown key; remove it, or write first-clock" },
		{ LEAST "line-start.assumed = So.\n", "there is no key line-start to assume" },
		{ LEAST "[data.setpu]\n",
		  "f:12: [data.setpu]: unknown group; remove it, or write data.setup" },
		{ LEAST "[data.setup]\nmin = 12\n", "f:13: [data.setup] min: \"12\" has no unit" },
		{ LEAST "[data.setup]\nmin = 12 V\n",
		  "[data.setup] min: \"12 V\" has the wrong unit" },
		{ LEAST "[data.setup]\nmin = 2 ns\nmax = 1 ns\n",
		  "f:13: [data.setup] min: min is above max" },
		{ LEAST "[data.setup]\ntyp = 2 ns\nmax = 1 ns\n", "typ is above max" },
		{ LEAST "[data.setup]\nmax = TH\n", "cannot rest on TH; give it in ns" },
		{ LEAST "[clock.frequency]\nmax = 0 MHz\n", "give frequencies above 0" },
		{ LEAST "[signal.levels]\nmin = 0 V\n", "[signal.levels] low-max: missing" },
		{ LEAST "[backlight]\nkind = cfl\n", "[backlight] rated-current: missing" },
		{ LEAST "[backlight.vbrt]\nmin = 0 V\n", "needs VBRT, which this panel lacks" },
		{ HEADING("mine") "[input]\nlatch-edge = rising\nhsync-active = none\nvsync-active = low\nenab-active = high\n",
		  "both syncs or neither" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		GError *error = NULL;

		assert_null(psim_panel_parse(cases[i][0], "f", &error));
		assert_error(&error, PSIM_ERROR_PANEL, cases[i][1]);
	}
}

TEST(a_limit_may_rest_on_what_is_measured)
{
	g_autoptr(psim_panel) panel = psim_panel_parse(
		LEAST "[enab.start]\nmin = 1e+1 clocks\nmax = TH - 0.5 thp - 664 clocks\n", "f",
		NULL);
	const struct psim_limit *limit = &panel->limits[PSIM_ROW_ENAB_START];

	assert_near(psim_bound_value(&limit->min, NULL), 10, 0);
	assert_near(psim_bound_value(&limit->max, (const double[PSIM_TERM_COUNT]){ 800, 96 }), 88,
		    0);
	assert_true(isnan(psim_bound_value(&limit->max, NULL)));
	assert_string_equal(psim_bound_label(&limit->max).text, "TH-0.5THp-664");
}

/* Limits are inclusive, so 15 ns must not become a hair more on its way through seconds. */
TEST(a_limit_is_exactly_the_number_written)
{
	for (int tenths = 1; tenths < 400; tenths++) {
		g_autofree char *text = g_strdup_printf(
			LEAST
			"[data.setup]\nmin = %de-1 ns\ntyp = %d00 ps\n[clock.frequency]\nmax = %de-1 MHz\n",
			tenths, tenths, tenths);
		g_autoptr(GError) error = NULL;
		g_autoptr(psim_panel) panel = psim_panel_parse(text, "f", &error);

		assert_no_error(error);
		assert_near(panel->limits[PSIM_ROW_DATA_SETUP].min.constant, tenths / 10.0, 0);
		assert_near(panel->limits[PSIM_ROW_CLOCK_FREQUENCY].max.constant, tenths / 10.0, 0);
	}
}

TEST(a_panel_is_named_in_any_case_by_a_prefix_or_by_a_path)
{
	assert_name_finds("tcg057vglba-g20", "TCG057VGLBA-G20");
	assert_name_finds("stcg", "STCG057QVLAB-G00");
	assert_name_finds(scratch_file("any.txt", LEAST), "mine");
	assert_name_refused("TCG057V", PSIM_ERROR_PANEL,
			    "could be TCG057VG1CA-G00, TCG057VGLBA-G20;");
	assert_name_refused("TCG057VGLAB", PSIM_ERROR_PANEL, "did you mean TCG057VGLBA-G20?");
	assert_name_refused("none.panel", PSIM_ERROR_FILE, "none.panel: ");
}

TEST(the_users_folders_come_before_the_built_in_panels)
{
	scratch_file("one/a.panel", HEADING("TCG057QVLBA-G20") INPUT);
	scratch_file("two/b.panel", HEADING("second") INPUT);
	scratch_file("two/TCG062HVLDA-G20.panel", "[panel]\n");
	scratch_file("two/README", "Not a panel.\n");
	scratch_file("data/panelsim/panels/c.panel", HEADING("third") INPUT);

#define PANELS "PANELSIM_PANEL_PATH=none::one:two XDG_DATA_HOME=$PWD/data panelsim panels "
	assert_contains(run_shell(PANELS "tcg057q").out, "8x4");
	assert_contains(run_shell(PANELS "sec").out, "second");
	assert_contains(run_shell(PANELS "third").out, "third");
	assert_contains(run_shell(PANELS "TCG062").err,
			"two/TCG062HVLDA-G20.panel:1: [panel] format");
	assert_lacks(run_shell(PANELS "2>&1").out, "README");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_five_panels_differ_as_their_datasheets_do),
		cmocka_unit_test(each_mistake_is_named_with_its_file_line_and_key),
		cmocka_unit_test(a_limit_may_rest_on_what_is_measured),
		cmocka_unit_test(a_limit_is_exactly_the_number_written),
		cmocka_unit_test(a_panel_is_named_in_any_case_by_a_prefix_or_by_a_path),
		cmocka_unit_test(the_users_folders_come_before_the_built_in_panels),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
