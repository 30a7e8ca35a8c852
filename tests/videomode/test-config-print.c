/* Printing timings, and reading them back. */
#include "support/dialect.h"
#include "videomode/config.h"
#include "support/test.h"

static const struct psim_timing vga = {
	.clock_hz = 25175000,
	.horizontal = { .active = 640, .front = 16, .sync = 96, .back = 48 },
	.vertical = { .active = 480, .front = 10, .sync = 2, .back = 33 },
	.hsync = PSIM_ACTIVE_LOW,
	.vsync = PSIM_ACTIVE_LOW,
	.enab = PSIM_ACTIVE_HIGH,
	.drive = PSIM_DRIVE_RISING,
};

/* The text, and after it each note behind "note: ". */
static char *print_with_notes(const struct psim_timing *timing, const struct psim_dialect *format)
{
	g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
	g_autofree char *text = psim_config_print(timing, format, "VGA", notes);
	GString *all = g_string_new(text);

	for (guint i = 0; i < notes->len; i++)
		g_string_append_printf(all, "note: %s\n", (char *)g_ptr_array_index(notes, i));
	return g_string_free(all, FALSE);
}

static void assert_prints(const struct psim_timing *timing, const struct psim_dialect *format,
			  const char *part)
{
	g_autofree char *text = print_with_notes(timing, format);

	assert_contains(text, part);
}

static struct psim_timing read_back(const struct psim_timing *timing,
				    const struct psim_dialect *format)
{
	g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
	g_autofree char *text = psim_config_print(timing, format, "a \"name\" */\n#if 0", notes);
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_config) config = psim_config_parse(text, "printed", &error);

	assert_no_error(error);
	assert_ptr_equal(config->dialect, format);
	return config->timing;
}

TEST(each_format_is_printed_as_its_users_write_it)
{
	assert_prints(&vga, dialect_called("devicetree"),
		      "panel-timing {\n\tclock-frequency = <25175000>;\n\thactive = <640>;\n"
		      "\thfront-porch = <16>;\n\thsync-len = <96>;\n\thback-porch = <48>;\n"
		      "\tvactive = <480>;\n\tvfront-porch = <10>;\n\tvsync-len = <2>;\n"
		      "\tvback-porch = <33>;\n\thsync-active = <0>;\n\tvsync-active = <0>;\n"
		      "\tde-active = <1>;\n\tpixelclk-active = <1>;\n};\n");
	assert_prints(&vga, dialect_called("modeline"),
		      "Modeline \"VGA\" 25.175  640 656 752 800  480 490 492 525 -hsync -vsync\n");
	assert_prints(&vga, dialect_called("fb.modes"),
		      "    geometry 640 480 640 480 32\n    timings 39722 48 16 33 10 96 2\n"
		      "    hsync low\n    vsync low\nendmode\n");
	assert_prints(
		&vga, dialect_called("raspberry-pi"),
		"dtoverlay=vc4-kms-dpi-generic\ndtparam=clock-frequency=25175000\n"
		"dtparam=hactive=640,hfp=16,hsync=96,hbp=48\n"
		"dtparam=vactive=480,vfp=10,vsync=2,vbp=33\ndtparam=hsync-invert,vsync-invert\n");
	assert_prints(
		&vga, dialect_called("esp-idf"),
		"        .de_idle_high = 0,\n"
		"        /* 1 is taken to drive on the rising edge; not confirmed on hardware. */\n"
		"        .pclk_active_neg = 1,\n    },\n};\nnote: pclk_active_neg = 1 is taken");
	assert_prints(&vga, dialect_called("stm32-ltdc"),
		      "LTDC_DEPOLARITY_AL; /* active high, despite the name */\n"
		      "hltdc.Init.PCPolarity = LTDC_PCPOLARITY_IPC;\n"
		      "hltdc.Init.HorizontalSync = 95; /* sync 96 */\n"
		      "hltdc.Init.AccumulatedHBP = 143; /* back porch 48 */\n");
}

TEST(the_newer_formats_have_their_drivers_senses)
{
	assert_prints(
		&vga, dialect_called("arduino-gfx"),
		"    1 /* vsync_polarity */, 10 /* front porch */, 2 /* pulse width */, 33 /* back porch */,\n    1 /* pclk_active_neg */, 25175000 /* prefer_speed */,\n");
	assert_prints(
		&vga, dialect_called("lovyangfx"),
		"  cfg.hsync_polarity = 1;\n  cfg.vsync_polarity = 1;\n  cfg.de_idle_high = 0;\n  cfg.pclk_idle_high = 1;\n");
	assert_prints(&vga, dialect_called("esphome"),
		      "    vsync_back_porch: 33\n    pclk_inverted: true\n");
	assert_prints(&vga, dialect_called("zephyr"),
		      "\t\tde-active = <1>;\n\t\tpixelclk-active = <1>;\n");
	assert_prints(&vga, dialect_called("zephyr-ltdc"),
		      "\t\tde-active = <0>;\n\t\tpixelclk-active = <0>;\n");
	assert_prints(
		&vga, dialect_called("drm_display_mode"),
		"\t.clock = 25175,\n\t.hdisplay = 640,\n\t.hsync_start = 656,\n\t.hsync_end = 752,\n\t.htotal = 800,\n");
	assert_prints(&vga, dialect_called("drm_display_mode"),
		      ".bus_flags = DRM_BUS_FLAG_DE_HIGH | DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE,\n");
}

TEST(every_format_reads_back_with_every_polarity)
{
	for (unsigned int i = 0; psim_dialect_names()[i / 16]; i++) {
		const struct psim_dialect *format = psim_dialect_at(i / 16);
		const gboolean syncs_only = dialect_in(format, " modeline fb.modes fb_videomode ");
		struct psim_timing timing = vga;

		timing.clock_hz = 6293751;
		timing.hsync = i & 1 ? PSIM_ACTIVE_HIGH : PSIM_ACTIVE_LOW;
		timing.vsync = i & 2 ? PSIM_ACTIVE_HIGH : PSIM_ACTIVE_LOW;
		timing.enab = i & 4 ? PSIM_ACTIVE_HIGH : PSIM_ACTIVE_LOW;
		timing.drive = i & 8 ? PSIM_DRIVE_RISING : PSIM_DRIVE_FALLING;

		const struct psim_timing back = read_back(&timing, format);

		/* Half a picosecond is 20 Hz here. */
		assert_near(back.clock_hz,
			    format == dialect_called("drm_display_mode") ? 6294000 : 6293751,
			    dialect_in(format, " fb.modes fb_videomode ") ? 20 : 0);
		/* What these drivers fix, whatever is asked. */
		if (format == dialect_called("esphome"))
			timing.hsync = PSIM_ACTIVE_LOW;
		if (dialect_in(format, " esphome circuitpython "))
			timing.vsync = timing.hsync;
		if (dialect_in(format, " esphome tilcdc "))
			timing.enab = PSIM_ACTIVE_HIGH;
		assert_memory_equal(&back.horizontal, &vga.horizontal, sizeof(vga.horizontal));
		assert_memory_equal(&back.vertical, &vga.vertical, sizeof(vga.vertical));
		assert_int_equal(back.hsync, timing.hsync);
		assert_int_equal(back.vsync, timing.vsync);
		assert_int_equal(back.enab, syncs_only ? PSIM_POLARITY_UNSTATED : timing.enab);
		assert_int_equal(back.drive, syncs_only ? PSIM_DRIVE_UNSTATED : timing.drive);
	}
}

TEST(what_a_format_cannot_state_is_a_comment_and_a_note)
{
	assert_prints(&vga, dialect_called("modeline"),
		      "# Set the clock edge in the driver: drive on the rising edge.\n");
	assert_prints(&vga, dialect_called("fb.modes"),
		      "note: This format cannot state the ENAB polarity");
	assert_prints(&vga, dialect_called("stm32-ltdc"), "/* LTDC pixel clock: 25.175 MHz */\n");
	assert_prints(&vga, dialect_called("stm32-ltdc"), "set its PLL to give 25.175 MHz");
}

TEST(unstated_values_are_left_out_or_noted)
{
	const struct psim_timing bare = { .horizontal = vga.horizontal, .vertical = vga.vertical };

	for (size_t n = 0; psim_dialect_at(n); n++) {
		const struct psim_dialect *format = psim_dialect_at(n);
		const struct psim_timing back = read_back(&bare, format);
		const gboolean must_state = dialect_in(
			format,
			" fb.modes raspberry-pi esp-idf arduino-gfx lovyangfx esphome tilcdc stm32-cubemx nxp-elcdif fb_videomode ");

		/* These drivers have a clock of their own. */
		assert_int_equal(back.clock_hz > 0,
				 dialect_in(format, " raspberry-pi lovyangfx esphome "));
		assert_prints(&bare, format, "note: The pixel clock is not known");
		assert_int_equal(back.hsync, must_state ? PSIM_ACTIVE_LOW : PSIM_POLARITY_UNSTATED);
		if (must_state && format != dialect_called("esphome"))
			assert_prints(&bare, format, "the usual is printed: active low");
	}
	assert_int_equal(read_back(&bare, dialect_called("esp-idf")).drive, PSIM_DRIVE_RISING);
}

TEST(only_the_ltdc_needs_a_sync_width)
{
	struct psim_timing timing = vga;

	timing.horizontal.sync = 0;
	timing.vertical = (struct psim_axis){ .active = 480, .front = 45 };
	for (size_t n = 0; psim_dialect_at(n); n++) {
		const struct psim_dialect *format = psim_dialect_at(n);
		const struct psim_timing back = read_back(&timing, format);
		const int borrowed = format == dialect_called("stm32-ltdc");

		assert_int_equal(back.horizontal.sync, borrowed);
		assert_int_equal(back.horizontal.back, 48 - borrowed);
		assert_int_equal(back.vertical.front, 45 - borrowed);
	}
	assert_prints(&timing, dialect_called("stm32-ltdc"),
		      "the HSYNC width is 1, taken from the horizontal back porch");
}

TEST(pi_lines_fit_config_txt)
{
	const struct psim_axis widest = { 16383, 16383, 16383, 16383 };
	const struct psim_timing timing = { 1e10,
					    widest,
					    widest,
					    PSIM_ACTIVE_LOW,
					    PSIM_ACTIVE_HIGH,
					    PSIM_ACTIVE_LOW,
					    PSIM_DRIVE_FALLING };
	g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
	g_autofree char *name = g_strnfill(200, 'x');
	g_autofree char *text =
		psim_config_print(&timing, dialect_called("raspberry-pi"), name, notes);
	g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

	for (char **line = lines; *line; line++)
		assert_in_range(strlen(*line), 0, 78);
	assert_contains(text, "dtparam=hsync-invert,de-invert,pixclk-invert\n");
}

TEST(dtc_compiles_the_devicetree_and_its_decompiled_form_reads_back)
{
	if (run_shell("command -v dtc").status != 0)
		skip();

	g_autofree char *node = print_with_notes(&vga, dialect_called("devicetree"));
	g_autofree char *tree = g_strconcat("/dts-v1/;\n/ {\n", node, "};\n", NULL);
	const struct run run = run_shell("dtc -o t.dtb '%s' && dtc -I dtb -O dts t.dtb",
					 scratch_file("t.dts", tree));
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_config) config = psim_config_parse(run.out, "dtc", &error);

	assert_int_equal(run.status, 0);
	assert_string_equal(run.err, "");
	assert_no_error(error);
	assert_near(config->timing.clock_hz, 25175000, 0);
	assert_memory_equal(&config->timing.vertical, &vga.vertical, sizeof(vga.vertical));
}

TEST(settings_have_the_formats_own_word_unless_that_is_another_number)
{
	assert_string_equal(psim_setting_name(PSIM_SETTING_HBACK, dialect_called("devicetree")),
			    "hback-porch");
	assert_string_equal(psim_setting_name(PSIM_SETTING_HBACK, dialect_called("raspberry-pi")),
			    "hbp");
	assert_string_equal(psim_setting_name(PSIM_SETTING_HBACK, dialect_called("stm32-ltdc")),
			    "the horizontal back porch");
	assert_string_equal(
		psim_setting_name(PSIM_SETTING_DRIVE_EDGE, dialect_called("stm32-ltdc")),
		"PCPolarity");
	assert_string_equal(psim_setting_name(PSIM_SETTING_CLOCK, dialect_called("fb.modes")),
			    "the pixel clock");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_format_is_printed_as_its_users_write_it),
		cmocka_unit_test(the_newer_formats_have_their_drivers_senses),
		cmocka_unit_test(every_format_reads_back_with_every_polarity),
		cmocka_unit_test(what_a_format_cannot_state_is_a_comment_and_a_note),
		cmocka_unit_test(unstated_values_are_left_out_or_noted),
		cmocka_unit_test(only_the_ltdc_needs_a_sync_width),
		cmocka_unit_test(pi_lines_fit_config_txt),
		cmocka_unit_test(dtc_compiles_the_devicetree_and_its_decompiled_form_reads_back),
		cmocka_unit_test(settings_have_the_formats_own_word_unless_that_is_another_number),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
