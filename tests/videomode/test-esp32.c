/* The libraries that drive an ESP32's RGB bus. Each level is worked out from their source. */
#include "support/config.h"

#define PINS "1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20"
#define BUS(rest) "auto *bus = new Arduino_ESP32RGBPanel(" PINS ",\n" rest ");\n"
#define DISPLAY "Arduino_GFX *lcd = new Arduino_RGB_Display(640, 480, bus);\n"

TEST(serial_rgb_is_refused_by_name)
{
	assert_refused("c = { .timings = {" ESP "},\n.data_width = 8, .bits_per_pixel = 24 };",
		       "in:4: a data_width of 8 with more bits to a pixel is serial RGB");
	assert_refused("#define N 8\nc.data_width = N; c.bits_per_pixel = 16; t = {" ESP "};",
		       "serial RGB");
	assert_refused("c.data_width = 8; c.in_color_format = F; t = {" ESP "};", "serial RGB");
	assert_notes("c.data_width = CONFIG_LINES; t = {" ESP "};", "taken to be parallel");
	assert_reads("c = { .data_width = 8, .bits_per_pixel = 8, .timings = {" ESP "} };",
		     "0 " VGA " LLHF");
	assert_reads("c = { .data_width = 16, .bits_per_pixel = 24, .timings = {" ESP "} };",
		     "0 " VGA " LLHF");
}

TEST(arduino_gfx_polarities_are_idle_levels)
{
	assert_reads(BUS("1 /* polarity */, 16, 96, 48, 0,10,2,33") DISPLAY, "0 " VGA " LHHF");
	assert_reads(BUS("LOW, 16, 96, 48, HIGH, 10, 2, 33, 1, 14000000L, true, 1, 0, 640 * 8")
			     DISPLAY,
		     "14000000 " VGA " HLLR");
	assert_reads(
		"static Arduino_ESP32RGBPanel bus(" PINS ", 1, 16, 96, 48, 1, 10, 2, 33);\n"
		"Arduino_RGB_Display lcd(600, 470, &bus, 1, true, nullptr, GFX_NOT_DEFINED, ops, sizeof(ops), 30, 4, 10, 6);",
		"0 " VGA " LLHF");
}

TEST(arduino_gfx_takes_the_clock_of_begin_if_it_has_no_other)
{
	assert_reads(BUS("1, 16, 96, 48, 1, 10, 2, 33, 0, GFX_NOT_DEFINED") DISPLAY
		     "void setup() { Serial.begin(115200); lcd->begin(9000000); }",
		     "9000000 " VGA " LLHF");
	assert_reads(BUS("1, 16, 96, 48, 1, 10, 2, 33, 0, 8000000") DISPLAY "lcd->begin(9000000);",
		     "8000000 " VGA " LLHF");
}

TEST(older_arduino_gfx_has_the_timing_in_the_display)
{
	assert_reads(
		"b = new Arduino_ESP32RGBPanel(-1, -1, -1, " PINS ");\n"
		"g = new Arduino_RPi_DPI_RGBPanel(b, 640, 0, 16, 96, 48, 480, 1, 10, 2, 33, 1, 16000000, true);",
		"16000000 " VGA " HLHR");
	assert_reads(
		"g = new Arduino_ST7701_RGBPanel(b, -1, 0, true, 640, 480, ops, sizeof(ops), true, 16, 96, 48, 10, 2, 33);",
		"0 " VGA " LLHF");
	assert_reads("g = new Arduino_GC9503V_RGBPanel(b, GFX_NOT_DEFINED, 480, 480);",
		     "0 480/6/18/24 480/4/10/16 LLHF");
}

TEST(arguments_that_may_be_out_of_place_are_refused)
{
	assert_refused(BUS("1, 16, 96, 48, 1, 10, 2, 33"), "lacks width, height");
	assert_refused(BUS("1, 16, 96, 48, 1, 10, 2, 33, 0, 0, 0, 0, 0, 0, 0") DISPLAY,
		       "more than 34 values");
	assert_refused("new Arduino_ESP32RGBPanel(" PINS ", 1, 16, 96, 48, 1, 10, 2, 33,",
		       "not closed");
	assert_refused(BUS("#ifdef V2\n21,\n#endif\n1, 16, 96, 48, 1, 10, 2, 33") DISPLAY,
		       "in:2: part of the timing depends on this condition");
}

#define PORCHES                                                                          \
	"c.hsync_front_porch = 16; c.hsync_pulse_width = 96; c.hsync_back_porch = 48;\n" \
	"c.vsync_front_porch = 10; c.vsync_pulse_width = 2; c.vsync_back_porch = 33;\n"
#define LGFX(name, width, more)                                                                 \
	"class " name " { " name                                                                \
	"(void) {\n{ auto p = panel.config(); p.panel_width = p.memory_width = " width          \
	"; p.panel_height = 480; }\n{ auto c = bus.config(); c.pin_henable = 4;\n" PORCHES more \
	"}\n} };\n"

TEST(lovyangfx_takes_its_edge_from_pclk_idle_high)
{
	assert_reads(LGFX("A", "640", "c.pclk_active_neg = 1;"), "16000000 " VGA " HHHF");
	assert_reads(
		LGFX("A", "640",
		     "c.freq_write = 12e6; c.pclk_idle_high = true; c.pclk_active_neg = 0; c.hsync_polarity = 1; c.de_idle_high = 1;"),
		"12000000 " VGA " LHLR");
	assert_refused("c.freq_write = 9000000; c.pclk_active_neg = 1;" PORCHES,
		       "lacks panel_width, panel_height");
	assert_selects(LGFX("Small", "320", "") LGFX(
			       "Large", "640",
			       "") "void spi() { s.freq_write = 80000000; s.panel_width = 240; }",
		       "Large", "16000000 " VGA " HHHF");
	assert_notes(LGFX("A", "640", "c.freq_write = 40000001;"), "holds the clock to 40 MHz");
}

#define YAML_PORCHES                                                                       \
	"    hsync_front_porch: 16\n    hsync_pulse_width: 96\n    hsync_back_porch: 48\n" \
	"    vsync_front_porch: 10\n    vsync_pulse_width: 2\n    vsync_back_porch: 33\n"
#define YAML(platform) "display:\n  - platform: " platform "\n    dimensions: 640x480\n"

TEST(esphome_is_found_in_a_whole_file_or_a_post)
{
	assert_reads(
		"substitutions:\n  mhz: \"14\"\n  wide: 640\n  w: $wide\nwifi:\n  password: !secret pw\n"
		"output:\n  - {platform: ledc, frequency: 1kHz}\ndisplay:\n  - platform: ili9xxx\n    dimensions: 320x240\n"
		"  - platform: st7701s\n    dimensions: {width: $w, height: 480}\n    pclk_frequency: ${mhz}MHz # was 16\n"
		"    pclk_inverted: False\n" YAML_PORCHES
		"    lambda: |-\n      // it's\n      width: 3\n",
		"14000000 " VGA " LLHF");
	assert_reads("It's blank: why?\n```yaml\n" YAML("rpi_dpi_rgb") YAML_PORCHES
		     "```\nThanks: me: too",
		     "16000000 " VGA " LLHR");
	assert_selects(
		YAML("st7701s") "    id: a\n  - platform: st7701s\n    id: b\n    dimensions: 8x4\n",
		"b", "16000000 8/20/10/10 4/10/10/10 LLHR");
}

TEST(esphome_gets_defaults_only_where_they_are_known)
{
	assert_reads(YAML("rpi_dpi_rgb"), "16000000 640/20/10/10 480/10/10/10 LLHR");
	assert_reads(YAML("mipi_rgb") "    model: RPI\n" YAML_PORCHES, "40000000 " VGA " LLHR");
	assert_reads(YAML("mipi_rgb") "    model: ACME-7\n" YAML_PORCHES, "0 " VGA " LLH?");
	assert_refused(YAML("mipi_rgb") "    model: ACME-7\n",
		       "the model ACME-7 takes its timing from");
	assert_refused(YAML("st7701s") "    <<: !include porches.yaml\n",
		       "lacks hsync_front_porch");
}

TEST(esphome_mistakes_are_named)
{
	g_autofree char *brackets = g_strnfill(100000, '[');
	g_autofree char *deep = g_strconcat(YAML("st7701s") "    a: ", brackets, NULL);

	assert_refused(YAML("st7701s") "    hsync_back_porch: ${back}\n",
		       "in:4: hsync_back_porch is \"${back}\"");
	assert_refused(YAML("st7701s") "    hsync_back_porch: !secret 5\n", "write a whole number");
	assert_refused(YAML("st7701s") "    pclk_inverted: maybe\n", "write true or false");
	assert_refused(YAML("st7701s") "    pclk_frequency: fast\n", "in:4: pclk_frequency: ");
	assert_refused(YAML("st7701s") "   hsync_back_porch: 4\n", "in:4: this is not valid YAML");
	assert_refused(YAML("mipi_dsi") YAML_PORCHES, "the platform mipi_dsi is not known");
	assert_refused(deep, "nested too deeply");
}

#define DICT(width, more)                                                                          \
	"t = {\n'frequency': 6_500_000, \"width\": " width ", \"height\": 480,  # \"height\": 4\n" \
	"\"hsync_front_porch\": 16, \"hsync_pulse_width\": 96, \"hsync_back_porch\": 48,\n"        \
	"\"vsync_front_porch\": 10, \"vsync_pulse_width\": 2, \"vsync_back_porch\": 33,\n" more    \
	"}\n"

TEST(circuitpython_is_read_as_python)
{
	assert_reads(
		"# if it's blank, see below\nHALF = const(300 + 20)\ninit = b')\\x01{#'\n" DICT(
			"HALF * 2",
			"'hsync_idle_low': False, 'vsync_idle_low': False, 'de_idle_high': True, 'pclk_active_high': False") "icon = Bitmap(width=8, height=8)\nicon.width = 9\n",
		"6500000 " VGA " LLLR");
	assert_reads(
		"fb = DotClockFramebuffer(**pins, frequency=9000000, width=640, height=480,\n"
		"  hsync_front_porch=16, hsync_pulse_width=96, hsync_back_porch=48,\n"
		"  vsync_front_porch=10, vsync_pulse_width=2, vsync_back_porch=33, pclk_active_high=True)",
		"9000000 " VGA " ???F");
	assert_refused(DICT("1280 // 2", ""), "in:2: cannot work out width");
	assert_refused(DICT("640", "") "t['frequency'] = 9000000", "frequency is given twice");
}

TEST(circuitpython_widens_a_line_and_has_one_sync_level)
{
	assert_reads(DICT("600", "'overscan_left': 25"), "6500000 " VGA " ????");
	assert_reads(DICT("560", "") "fb = DotClockFramebuffer(**t, overscan_left=80)",
		     "6500000 " VGA " ????");
	assert_reads(DICT("640", "'hsync_idle_low': True, 'vsync_idle_low': False"),
		     "6500000 " VGA " HH??");
}

#define ENTRY(key, value) "{ MP_ROM_QSTR(MP_QSTR_" key "), " value " },\n"

TEST(a_circuitpython_board_has_its_dict_in_c)
{
	assert_reads(
		"static const mp_rom_map_elem_t table[] = {\n" ENTRY(
			"width", "MP_ROM_INT(640)") ENTRY("height", "MP_ROM_INT(480)")
			ENTRY("hsync_front_porch", "MP_ROM_INT(16)") ENTRY(
				"hsync_pulse_width", "MP_ROM_INT(96)") ENTRY("hsync_back_porch",
									     "MP_ROM_INT(48)")
				ENTRY("vsync_front_porch",
				      "MP_ROM_INT(10)") ENTRY("vsync_pulse_width", "MP_ROM_INT(2)")
					ENTRY("vsync_back_porch", "MP_ROM_INT(33)") "// " ENTRY(
						"de_idle_high", "MP_ROM_TRUE")
						ENTRY("pclk_active_high", "MP_ROM_FALSE") "};",
		"0 " VGA " ???R");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(serial_rgb_is_refused_by_name),
		cmocka_unit_test(arduino_gfx_polarities_are_idle_levels),
		cmocka_unit_test(arduino_gfx_takes_the_clock_of_begin_if_it_has_no_other),
		cmocka_unit_test(older_arduino_gfx_has_the_timing_in_the_display),
		cmocka_unit_test(arguments_that_may_be_out_of_place_are_refused),
		cmocka_unit_test(lovyangfx_takes_its_edge_from_pclk_idle_high),
		cmocka_unit_test(esphome_is_found_in_a_whole_file_or_a_post),
		cmocka_unit_test(esphome_gets_defaults_only_where_they_are_known),
		cmocka_unit_test(esphome_mistakes_are_named),
		cmocka_unit_test(circuitpython_is_read_as_python),
		cmocka_unit_test(circuitpython_widens_a_line_and_has_one_sync_level),
		cmocka_unit_test(a_circuitpython_board_has_its_dict_in_c),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
