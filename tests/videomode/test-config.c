/* Reading timings from pasted text. */
#include "support/config.h"

TEST(a_panel_timing_is_found_in_a_whole_tree)
{
	assert_reads("/dts-v1/;\n#include \"soc.dtsi\"\n#define BACK (40 + 8)\n"
		     "&i2c1 { clock-frequency = <400000>; };\n"
		     "/ {\n\t#address-cells = <1>;\n\tlcd: panel@0 {\n"
		     "\t\tcompatible = \"acme,lcd\", \"panel-dpi\"; // it's \"hactive = <1>\"\n"
		     "\t\tt0: panel-timing {\n"
		     "\t\t\t/* clock-frequency = <9000000>;\n\t\t\t   was too slow */\n"
		     "\t\t\tclock-frequency = <25175000>;\n"
		     "\t\t\tHACTIVE=<0x280>;hfront-porch = < 16 >;\n"
		     "\t\t\thsync-len = <(192 >> 1)>;\n\t\t\thback-porch = <BACK>;\n" DT_V
		     "\t\t\thsync-active = <0>; vsync-active = <1>;\n"
		     "\t\t\tde-active = <1>; pixelclk-active = <0>;\n\t\t};\n\t};\n"
		     "\t__overrides__ { hactive = <&t0>, \"hactive:0\"; };\n};\n",
		     "25175000 " VGA " LHHF");
}

TEST(bare_properties_leave_the_rest_unstated)
{
	assert_reads(DT, "0 " VGA " ????");
	assert_reads(DT "de-active = <0>; pixelclk-active = <1>", "0 " VGA " ??LR");
}

TEST(triplets_give_the_limits)
{
	g_autoptr(psim_config) config =
		parse("panel-timing {\nclock-frequency = <26400000 33300000 46800000>;\n"
		      "hactive = <800>; hfront-porch = <16 210 354>; hsync-len = <0>;\n"
		      "hback-porch = <40>, <46>, <50>; vactive = <480>; vsync-len = <0>;\n"
		      "vfront-porch = <7 22\n147\n>; vback-porch = <23>; de-active = <1>;\n};");

	assert_ptr_equal(config->dialect, dialect_called("devicetree"));
	assert_timing(&config->min, "26400000 800/16/0/40 480/7/0/23 ??H?");
	assert_timing(&config->timing, "33300000 800/210/0/46 480/22/0/23 ??H?");
	assert_timing(&config->max, "46800000 800/354/0/50 480/147/0/23 ??H?");
}

#define TWO_MODES "a: timing-0 {\n" DT "};\nb: timing-1 { phandle = <0x2d>;\n" DT_QVGA "};\n"

TEST(native_mode_chooses_else_the_first_counts)
{
	assert_reads("display-timings {\n" TWO_MODES "};", "0 " VGA " ????");
	assert_notes("display-timings {\n" TWO_MODES "};", "timing-0 on line 2 is read");
	assert_reads("display-timings { native-mode = <&b>;" TWO_MODES "};", "0 " QVGA " ????");
	assert_reads("display-timings { native-mode = <45>;" TWO_MODES "};", "0 " QVGA " ????");
	assert_reads("native-mode = <&b>;" TWO_MODES, "0 " QVGA " ????");
	assert_reads("display-timings { a {" DT "}; b { hactive = <WHAT>; }; };", "0 " VGA " ????");
	assert_refused("display-timings {\nnative-mode = <&c>;" TWO_MODES "};",
		       "in:2: native-mode names none");
}

TEST(a_label_overrides_what_came_before)
{
	assert_reads("t: panel-timing { clock-frequency = <9000000>;" DT "};\n"
		     "&t { clock-frequency = <25000000>; };",
		     "25000000 " VGA " ????");
	assert_reads("l: display-timings { native-mode = <&a>;" TWO_MODES "};\n"
		     "&l { native-mode = <&b>; };",
		     "0 " QVGA " ????");
	assert_refused("t: panel-timing {" DT "de-active = <0>; };\n"
		       "&t { /delete-property/ de-active; };",
		       "in:4: de-active has no value");
}

TEST(devicetree_mistakes_are_named)
{
	assert_refused("\npanel-timing {\n" DT_H "vactive = <480>; vsync-len = <2>; };",
		       "in:2: the timing lacks vfront-porch, vback-porch;");
	assert_refused(DT "hactive = <800>;",
		       "in:3: hactive is given twice with different values, on lines 1 and 3");
	assert_refused(DT "clock-frequency = <30000 20000 10000>;", "in:3: clock-frequency is <3");
	assert_refused(DT "clock-frequency = <20000 30000>;", "has 2 values");
	assert_refused(DT "clock-frequency = <PCLK>;",
		       "in:3: cannot work out clock-frequency: PCLK is not defined");
	assert_refused(DT "clock-frequency = <25.175>;", "no fractions");
	assert_refused(DT "clock-frequency = <25000", "not between < and >");
	assert_refused("a {" DT "de-active = 1; };", "not between < and >");
	assert_refused("a {" DT "interlaced; };", "in:3: interlaced is not supported");
}

TEST(limits_hold_on_both_sides)
{
	assert_reads(DT "clock-frequency = <1000>;", "1000 " VGA " ????");
	assert_refused(DT "clock-frequency = <999>;", "999 Hz, outside 1 kHz to 10 GHz");
	assert_reads(DT "clock-frequency = <0>;", "0 " VGA " ????");
	assert_reads("Modeline x 10000 " SUMS, "10000000000 " VGA " ????");
	assert_refused("Modeline x 25175 " SUMS, "check its unit");
	assert_reads("Modeline x 9 16383 16383 16383 16383 1 1 1 1",
		     "9000000 16383/0/0/0 1/0/0/0 ????");
	assert_refused("Modeline x 9 16384 16384 16384 16384 1 1 1 1",
		       "the active width is 16384; it must be from 1 to 16383");
	assert_refused("Modeline x 9 1 1 1 1 0 1 1 1", "the active height is 0");
}

TEST(modelines_are_found_where_x_and_its_tools_put_them)
{
	assert_reads("Section \"Monitor\"\n  # Modeline \"old\" 9 1 2 3 4 1 2 3 4\n"
		     "  ModeLine \"my #1 mode\" 25.175 " SUMS
		     " -HSync +VSync # 60 Hz\nEndSection\n",
		     "25175000 " VGA " LH??");
	assert_reads(
		"$ cvt 640 480\n# 640x480 59.38 Hz (CVT 0.31M3) hsync: 29.69 kHz\n"
		"Modeline \"640x480_60.00\"   23,75  640 664 720 800  480 483 487 500 -hsync +vsync",
		"23750000 640/24/56/80 480/3/4/13 LH??");
	assert_reads("root@imx:~# xrandr --newmode 640x480 25.2 \\\n " SUMS " +hsync\n"
		     "root@imx:~# xrandr --addmode DPI-1 640x480\n",
		     "25200000 " VGA " H???");
	assert_reads("[ 7.120] (II) modeset(0): Modeline \"640x480\"x59.9   25.18  " SUMS
		     " -hsync -vsync (31.5 kHz e)\n",
		     "25180000 " VGA " LL??");
	assert_reads("\"vga\" 25 " SUMS "\n-hsync -vsync.\nThat's it.", "25000000 " VGA " LL??");
	assert_reads("Modeline \"current\"x0.0 0.00 " SUMS, "0 " VGA " ????");
}

TEST(modeline_mistakes_are_named)
{
	assert_refused("\nModeline \"x\" 25 " SUMS " -hsync Interlace", "in:2: interlace is not");
	assert_refused("Modeline \"x\" 25 " SUMS " DoubleScan", "doublescan is not supported");
	assert_refused("Modeline \"x\" 25 " SUMS " VScan 2", "vscan is not supported");
	assert_refused("Modeline \"x\" 25 " SUMS " +hsync -hsync", "given twice");
	assert_refused("Modeline \"x\" 25 640 656 752 800 480", "too few numbers");
	assert_refused("Modeline \"x\" 60 25175 " SUMS, "too many numbers");
	assert_refused("Modeline \"x\" $CLK " SUMS, "the pixel clock is \"$CLK\"");
	assert_refused("Modeline \"x\" 25 640 656 HS 800 480 490 492 525",
		       "\"HS\" is not a number");
	assert_refused("Modeline \"x\" 25 640 16 96 48 480 10 2 33",
		       "hsyncstart (16) is less than hdisplay (640)");
	assert_notes("Modeline \"x\" 25 " SUMS " HSkew 4 +CSync", "composite sync on line 1");
	assert_notes("Modeline \"x\" 25 " SUMS " -hsnyc", "\"-hsnyc\" on line 1 is no flag");
}

TEST(fb_modes_has_a_period_and_low_syncs)
{
	assert_reads("# fbset -i\n\nmode \"640x480 60\"\n    # D: 25.176 MHz, H: 31.469 kHz\n"
		     "    geometry 640 480 640 960 32\n    timings 39721 48 16 33 10 96 2\n"
		     "    VSYNC High\n    laced false\n    rgba 8/16,8/8,8/0,0/0\nendmode\n\n"
		     "Frame buffer device information:\n    Name : mxs\nhsync high didn't help\n",
		     "25175600 " VGA " LH??");
	assert_reads(FB "hsync high", "25000000 " VGA " HL??");
	assert_reads("geometry 640 480 640 480 16\ntimings 0 48 16 33 10 96 2", "0 " VGA " LL??");
}

TEST(fb_modes_mistakes_are_named)
{
	assert_refused("mode \"a\"\n" FB "laced true\nendmode", "in:4: laced is not supported");
	assert_refused("mode \"a\"\n" FB "double true\nendmode", "double is not supported");
	assert_refused("mode \"a\"\n" FB "hsync up\nendmode", "write low or high");
	assert_refused("mode \"a\"\ngeometry 640 480 640 480 16\nendmode", "lacks right, hslen");
	assert_refused(
		"mode \"a\"\n" FB "endmode\nmode \"b\"\n" FB "hsync high\nendmode",
		"give --select the name, size or line of one: a 640x480 on line 1; b 640x480 on line 5");
}

TEST(a_pi_overlay_goes_on_over_dtparam_lines)
{
	assert_reads("dtparam=audio=on\ndtoverlay=vc4-kms-v3d\n[pi4]\n#dtparam=hfp=20\n" PI
		     "dtparam=clock-frequency=25175000,rgb666-padhi # was 9000000\n"
		     "dtparam=hsync-invert,vsync-invert=on\ndtparam=de-invert=0,pixclk-invert=1\n"
		     "[none]\ndtparam=de-invert\n[all]\ndtoverlay=gpio-fan,temp=60000\n",
		     "25175000 " VGA " LLLF");
	assert_reads(PI, "29500000 " VGA " HHHR");
	assert_reads("dtoverlay = vc4-kms-dpi-generic, hactive = 640, hfp=16,\nhsync=96,hbp=48,"
		     "vactive=480,vfp=10\n,vsync=2,vbp=33,\nde-invert\n",
		     "29500000 " VGA " HHLR");
	assert_reads("dtoverlay=vc4-kms-dpi-generic,hactive=640",
		     "29500000 640/24/72/96 480/3/10/7 HHHR");
}

TEST(pi_pitfalls_are_noted)
{
	assert_notes(PI, "default is taken for what is left out: clock-frequency.");
	assert_notes(PI "[pi5]\ndtparam=de-invert", "The filter on line 3 is taken to hold");
	assert_notes(PI "dtparam=hsync-invert=off", "leave it out to turn it off");
	assert_notes(PI "dtparam=hsync_invert", "hsync_invert on line 3 is not a timing flag");
	assert_notes("dtoverlay=vc4-kms-dpi-generic,hactive=640,hfp=16,hsync=96,hbp=48,vactive=480,"
		     "vfp=10,vsync=2,vbp=33,hsync-invert",
		     "Line 1 is read whole, but a Raspberry Pi ignores what is past 98");
}

TEST(dpi_timings_state_no_polarity)
{
	assert_reads(
		"dpi_mode=87\ndpi_timings=640 1 16 96 48 480 0 10 2 33 0 0 0 60 0 25175000 1\n",
		"25175000 " VGA " ????");
	assert_reads(
		"enable_dpi_lcd=1\nhdmi_timings 640 1 16 96 48 480 0 10 2 33 0 0 0 60 0 9000000",
		"9000000 " VGA " ????");
	assert_refused("hdmi_timings=640 1 16 96 48 480 0 10 2 33 0 0 0 60 0 9000000 1",
		       "no timing found");
}

TEST(pi_mistakes_are_named)
{
	assert_refused("dtparam=hactive=640", "lacks hfp, hsync, hbp, vactive");
	assert_refused(PI "dtoverlay=spi1\ndtparam=de-invert",
		       "in:4: de-invert goes to the overlay on line 3");
	assert_refused(PI "dtparam=clock-frequency=25MHz", "clock-frequency is \"25MHz\"");
	assert_refused(PI "dtparam=clock-frequency=25175,000", "\"000\" has no name");
	assert_refused(PI "dtparam=clock-frequency", "has no value");
	assert_refused(PI "dtparam=hfp=016", "may be read as octal");
	assert_refused(PI "dtparam=de-invert=maybe", "write the name alone");
	assert_refused(PI "dtparam=interlaced", "interlace is not supported");
	assert_refused("dpi_timings=640 1 16 96 48 480 0 10 2 33", "too few numbers");
	assert_refused("dpi_timings=640 1 16 96 48 480 0 10 2 33 0 0 0 60 1 25175000 1",
		       "interlace");
	assert_refused("dpi_timings=640 1 16 96 48 480 0 10 2 33 0 0 2 60 0 25175000 1",
		       "repetition");
}

TEST(an_esp_idf_timing_is_found_in_a_program)
{
	assert_reads("#include \"esp_lcd_panel_rgb.h\"\n#define LCD_HZ (18 * 1000 * 1000)\n"
		     "#define W 640U // pixels\nstatic const uint16_t height = 960 / 2;\n"
		     "void app_main(void)\n{\n\tint h_res = 3;\n"
		     "\tesp_lcd_panel_io_spi_config_t io = { .pclk_hz = SPI_HZ, .flags = F };\n"
		     "\tESP_LOGI(TAG, \"can't use .h_res = %d\", '\"');\n"
		     "\tesp_lcd_rgb_panel_config_t config = {\n\t\t.data_width = 16,\n"
		     "\t\t.timings = {\n\t\t\t.pclk_hz = LCD_HZ,\n\t\t\t.h_res = W,\n"
		     "\t\t\t.v_res = height,\n\t\t\t// .hsync_back_porch = 40,\n"
		     "\t\t\t.hsync_back_porch = 48, .hsync_front_porch = 0x10,\n"
		     "\t\t\t.hsync_pulse_width = (uint32_t)96, .vsync_back_porch = 33,\n"
		     "\t\t\t.vsync_front_porch = 10, .vsync_pulse_width = 2,\n"
		     "\t\t\t.flags = { .pclk_active_neg = true, .de_idle_high = false },\n"
		     "\t\t},\n\t\t.flags.fb_in_psram = 1,\n\t};\n"
		     "\tconfig.timings.flags.vsync_idle_low = 1;\n}\n",
		     "18000000 " VGA " LHHR");
}

TEST(esp_idf_flags_are_0_unless_set)
{
	assert_reads(ESP, "0 " VGA " LLHF");
	assert_reads("t = {" ESP ".flags = { 0 } };", "0 " VGA " LLHF");
	assert_reads(ESP ".flags.hsync_idle_low = 1, .flags.de_idle_high = 1\nAny ideas?",
		     "0 " VGA " HLLF");
	assert_refused("t = {" ESP ".flags = { 0, 0, 0, 1 } };", "in:3: cannot work out flags");
	assert_refused("t = {" ESP ".flags = MY_FLAGS };", "cannot work out flags");
	assert_notes(ESP, "not confirmed on hardware");
}

TEST(esp_idf_timings_come_in_macros_and_assignments)
{
	assert_reads("#define TIMING() { .pclk_hz = 9000000, /* two\nlines */ \\\n"
		     ".h_res = 640, .hsync_front_porch = 16, .hsync_pulse_width = 96, \\\n"
		     ".hsync_back_porch = 48, .v_res = 480, .vsync_front_porch = 10, \\\n"
		     ".vsync_pulse_width = 2, .vsync_back_porch = 33 }\n",
		     "9000000 " VGA " LLHF");
	assert_reads("t->h_res = 640; t->hsync_front_porch = 16; t->hsync_pulse_width = 96;\n"
		     "t->hsync_back_porch = 48; t->v_res = 480; t->vsync_front_porch = 10;\n"
		     "t->vsync_pulse_width = 2; t->vsync_back_porch = 33; if (t->h_res == 1) f();\n"
		     "t->flags.pclk_active_neg = 1;",
		     "0 " VGA " LLHR");
	assert_refused("t = {" ESP "};\nt.h_res += 8;",
		       "in:4: cannot work out h_res: it is changed");
	assert_refused("t = {" ESP "};\nt.h_res = 800;", "h_res is given twice");
	assert_refused("a = {" ESP "};\nb = {" ESP ".flags = { .de_idle_high = 1 } };",
		       "a 640x480 on line 1; b 640x480 on line 4");
}

static void assert_clock(const char *prelude, const char *expression, const char *hz)
{
	g_autofree char *text = g_strconcat(prelude, ESP ".pclk_hz = ", expression, ",", NULL);
	g_autofree char *expected = g_strconcat(hz, " " VGA " LLHF", NULL);

	assert_reads(text, expected);
}

TEST(expressions_follow_c)
{
	assert_clock("", "1000 + 2 * 3000 - 7 / 2 % 2", "6999");
	assert_clock("", "16.5 * 1e6", "16500000");
	assert_clock("", "(unsigned long)(7.9f) * 1'000UL", "7000");
	assert_clock("", "(float)7 / 2 * 1000", "3500");
	assert_clock("", "1 << 12 | 0b11 ^ 7 & 010 + 1", "4098");
	assert_clock("", "2 > 1 && 2 <= 2 && !(1 != 1 || 1 >= 2) ? - -5000 : 6000", "5000");
	assert_clock("#define A 1000 + 500\n", "A * 2", "2000");
	assert_clock("const int a = 1000 + 500;\n", "a * 2", "3000");
	assert_clock("#define A B\n#define B 4000\n#define B 4000\n", "A\n+ 1", "4001");
}

TEST(what_cannot_be_worked_out_is_named)
{
	assert_refused(ESP ".pclk_hz = CONFIG_PCLK * 2",
		       "in:3: cannot work out pclk_hz: CONFIG_PCLK is not defined");
	assert_refused("#define MHZ(x) x##000000\n" ESP ".pclk_hz = MHZ(9)", "MHZ is not defined");
	assert_refused("#define A 1\n#define A 2\n" ESP ".pclk_hz = A",
		       "A is defined differently on lines 1 and 2");
	assert_refused("#define A (A + 1)\n" ESP ".pclk_hz = A", "circular");
	assert_refused("int a = 9000;\n" ESP ".pclk_hz = a", "a is not defined");
	assert_refused(ESP ".pclk_hz = 9000 / 0", "divides by zero");
	assert_refused(ESP ".pclk_hz = 1 << 70", "overflows");
	assert_refused(ESP ".pclk_hz = (uint16_t)9000000", "does not fit in uint16_t");
	assert_refused(ESP ".pclk_hz = 9000,000", "a comma splits the number");
	assert_refused(ESP ".pclk_hz = 9MHz", "\"9MHz\" is not understood");
	assert_refused(ESP ".pclk_hz = (9000 +", "missing or unfinished");
	assert_refused(ESP ".flags.de_idle_high = 0.5", "write a whole number");
}

TEST(work_is_bounded)
{
	g_autoptr(GString) doubling = g_string_new("#define M0 1\n");
	g_autoptr(GString) many = g_string_new(NULL);
	g_autofree char *braces = g_strnfill(100001, '{');
	g_autofree char *brackets = g_strnfill(10000, '(');
	g_autofree char *nested = g_strconcat(ESP ".pclk_hz = ", brackets, NULL);

	for (int i = 1; i <= 40; i++)
		g_string_append_printf(doubling, "#define M%d M%d + M%d\n", i, i - 1, i - 1);
	assert_refused(g_string_append(doubling, ESP ".pclk_hz = M40")->str,
		       "too long to work out");
	g_string_assign(doubling, ESP ".pclk_hz = 1000");
	for (int i = 0; i < 511; i++)
		g_string_append(doubling, " + 1");
	assert_reads(doubling->str, "1511 " VGA " LLHF");
	assert_refused(g_string_append(doubling, " + 1")->str, "too long to work out");
	assert_refused(nested, "nested too deeply");
	assert_refused(braces, "more than 100000 blocks");
	for (int i = 0; i < 4096; i++)
		g_string_append(many, "Modeline x 25 " SUMS "\n");
	assert_reads(many->str, "25000000 " VGA " ????");
	assert_refused(g_string_append(many, DT)->str, "more than 4096 timings");
}

TEST(conditions_are_followed_where_the_text_settles_them)
{
	assert_clock(
		"#if 0\n.h_res = 1,\n#if 1\n#define A 1\n#endif\n#else\n#define A 2000\n#endif\n",
		"A", "2000");
	assert_clock("#define P 2\n#if P == 1\n#define A 1000\n#elif defined(P) && P == 2\n"
		     "#define A 2000\n#else\n#define A 3000\n#endif\n",
		     "A", "2000");
	assert_clock("#ifndef BOARD_H\n#define BOARD_H\n#define FAST\n#ifdef FAST\n#define A 9000\n"
		     "#else\n#define A 1000\n#endif\n#endif\n#if SOC_HAS_LCD\n",
		     "A", "9000");
}

TEST(conditions_that_the_text_leaves_open_are_refused)
{
	assert_refused(ESP "#if CONFIG_NEG\n.flags.pclk_active_neg = 1,\n#endif\n",
		       "in:3: part of the timing depends on this condition");
	assert_refused("#ifdef X\n#define Y\n#endif\n" DT "#ifdef Y\nde-active = <0>;\n#endif\n",
		       "in:6: part of the timing depends");
	assert_refused("#if X\n#define A 1000\n#else\n#define A 2000\n#endif\n" ESP ".pclk_hz = A",
		       "A is defined differently on lines 2 and 4");
}

TEST(ltdc_sums_are_taken_apart)
{
	assert_reads(
		"static void MX_LTDC_Init(void)\n{\n  /* 25 MHz from PLLSAI */\n"
		"  hltdc.Instance = LTDC;\n  hltdc.Init.HSPolarity = LTDC_HSPOLARITY_AL;\n"
		"  hltdc.Init.VSPolarity = LTDC_VSPOLARITY_AH;\n"
		"  hltdc.Init.DEPolarity = LTDC_DEPOLARITY_AL;\n"
		"  hltdc.Init.PCPolarity = LTDC_PCPOLARITY_IPC;\n"
		"  hltdc.Init.HorizontalSync = (HS - 1);\n  hltdc.Init.VerticalSync = 2;\n"
		"  hltdc.Init.AccumulatedHBP = HS + 38 - 1;\n  hltdc.Init.AccumulatedVBP = 17;\n"
		"  hltdc.Init.AccumulatedActiveW = 387;\n  hltdc.Init.AccumulatedActiveH = 257;\n"
		"  hltdc.Init.TotalWidth = 407;\n  hltdc.Init.TotalHeigh = 261;\n"
		"  hltdc.Init.Backcolor.Blue = 0;\n}\n#define HS ((uint16_t)30)\n",
		"0 " QVGA " LHHR");
	assert_reads(
		"s.LTDC_DEPolarity = LTDC_DEPolarity_AH; s.LTDC_PCPolarity = LTDC_PCPolarity_IIPC;\n"
		"s.LTDC_HorizontalSync = 95; s.LTDC_AccumulatedHBP = 143;\n"
		"s.LTDC_AccumulatedActiveW = 783; s.LTDC_TotalWidth = 799;\n" LTDC_V,
		"0 " VGA " ??LF");
	assert_reads(
		"HorizontalSync = 95\nAccumulatedHBP = 143\nAccumulatedActiveW = 783\n"
		"TotalWidth = 799\nVerticalSync = 1\nAccumulatedVBP = 34\n"
		"AccumulatedActiveH = 514\nTotalHeight = 524\n/* LTDC pixel clock: 25.2 MHz */",
		"25200000 " VGA " ????");
}

TEST(ltdc_mistakes_are_named)
{
	assert_refused(LTDC_H "i.VerticalSync = 1; i.AccumulatedVBP = 34;\n"
			      "i.AccumulatedActiveH = 514; i.TotalHeigh = 480;",
		       "in:3: TotalHeigh (480) is less than AccumulatedActiveH (514)");
	assert_refused(LTDC_H "i.VerticalSync = 0 - 1; i.AccumulatedVBP = 34;\n"
			      "i.AccumulatedActiveH = 514; i.TotalHeigh = 524;",
		       "VerticalSync is -1");
	assert_refused(LTDC_H, "lacks AccumulatedActiveH, TotalHeigh");
	assert_refused(LTDC_H LTDC_V "i.VSPolarity = LTDC_HSPOLARITY_AH;",
		       "write LTDC_VSPOLARITY_AL or LTDC_VSPOLARITY_AH");
	assert_refused(LTDC_H LTDC_V "/* LTDC pixel clock: fast */", "in:3: the pixel clock");
}

TEST(prose_quotes_and_diffs_are_seen_through)
{
	assert_reads("My 5.7\" panel's blank :( see https://example.org/a and dts/*.dts. The\n"
		     "modeline for 640x480 didn't work, nor did dtoverlay=vc4-kms-dpi-generic or\n"
		     "`hback-porch = <40>`.\n```dts\npanel-timing { /* mine */\n" DT
		     "};\n```\nThanks!",
		     "0 " VGA " ????");
	assert_reads("Ann wrote:\n> > " DT_H "> > vactive = <480>; vfront-porch = <10>;\n"
		     ">>vsync-len = <2>; vback-porch =\n> > <33>;\nLooks right.",
		     "0 " VGA " ????");
	assert_reads("--- a/b.dts\n+++ b/b.dts\n@@ -1,4 +1,4 @@ panel {\n " DT_H " " DT_V
		     "-de-active = <0>;\n-hsync-active = <1>;\n+de-active = <1>;\n",
		     "0 " VGA " ??H?");
	assert_reads(DT "-\tde-active = <0>;\n", "0 " VGA " ????");
	assert_reads(DT "- de-active = <0>;\n", "0 " VGA " ??L?");
	assert_notes("hback-porch = <40>\npanel-timing {" DT "};", "Line 1 holds only part");
}

TEST(several_timings_must_agree)
{
	assert_reads("Modeline x 25 " SUMS " -hsync\n" DT "clock-frequency = <25000000>;\n"
		     "hsync-active = <0>; de-active = <1>;",
		     "25000000 " VGA " L?H?");
	assert_refused("panel-timing {" DT "};\nModeline x 25 " SUMS "\npanel-timing {" DT_QVGA
		       "};",
		       "in: there are several different timings");
}

TEST(text_with_no_timing_is_told_what_to_write)
{
	assert_refused("", "in: no timing found");
	assert_refused("// Modeline x 25 " SUMS "\n/*" DT
		       "*/ &i2c { clock-frequency = <100000>; };",
		       "write the timing as one line: Modeline");
}

TEST(a_file_is_decoded_and_named)
{
	GError *error = NULL;
	g_autoptr(psim_config) config = psim_config_load(
		scratch_file("a.conf", "\xef\xbb\xbfModeline\xc2\xa0x 25 " SUMS " -hsync\r\n"),
		NULL, &error);

	assert_no_error(error);
	assert_timing(&config->timing, "25000000 " VGA " L???");
	assert_null(psim_config_load(scratch_file("b.dts", DT_H), NULL, &error));
	assert_error(&error, PSIM_ERROR_TIMING, "b.dts:1: the timing lacks");
	assert_null(psim_config_load(scratch_path("absent"), NULL, &error));
	assert_error(&error, PSIM_ERROR_FILE, "absent");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_panel_timing_is_found_in_a_whole_tree),
		cmocka_unit_test(bare_properties_leave_the_rest_unstated),
		cmocka_unit_test(triplets_give_the_limits),
		cmocka_unit_test(native_mode_chooses_else_the_first_counts),
		cmocka_unit_test(a_label_overrides_what_came_before),
		cmocka_unit_test(devicetree_mistakes_are_named),
		cmocka_unit_test(limits_hold_on_both_sides),
		cmocka_unit_test(modelines_are_found_where_x_and_its_tools_put_them),
		cmocka_unit_test(modeline_mistakes_are_named),
		cmocka_unit_test(fb_modes_has_a_period_and_low_syncs),
		cmocka_unit_test(fb_modes_mistakes_are_named),
		cmocka_unit_test(a_pi_overlay_goes_on_over_dtparam_lines),
		cmocka_unit_test(pi_pitfalls_are_noted),
		cmocka_unit_test(dpi_timings_state_no_polarity),
		cmocka_unit_test(pi_mistakes_are_named),
		cmocka_unit_test(an_esp_idf_timing_is_found_in_a_program),
		cmocka_unit_test(esp_idf_flags_are_0_unless_set),
		cmocka_unit_test(esp_idf_timings_come_in_macros_and_assignments),
		cmocka_unit_test(expressions_follow_c),
		cmocka_unit_test(what_cannot_be_worked_out_is_named),
		cmocka_unit_test(work_is_bounded),
		cmocka_unit_test(conditions_are_followed_where_the_text_settles_them),
		cmocka_unit_test(conditions_that_the_text_leaves_open_are_refused),
		cmocka_unit_test(ltdc_sums_are_taken_apart),
		cmocka_unit_test(ltdc_mistakes_are_named),
		cmocka_unit_test(prose_quotes_and_diffs_are_seen_through),
		cmocka_unit_test(several_timings_must_agree),
		cmocka_unit_test(text_with_no_timing_is_told_what_to_write),
		cmocka_unit_test(a_file_is_decoded_and_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
