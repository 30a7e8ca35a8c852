/* The dialects of Linux, Zephyr, ST and NXP. Each level is worked out from the driver's source. */
#include "support/config.h"

#define FLAGS(de, edge)                                                                          \
	"hsync-active = <0>; vsync-active = <1>; de-active = <" de ">; pixelclk-active = <" edge \
	">;"

TEST(a_devicetree_may_hold_a_camera_and_any_flag)
{
	assert_reads(
		"panel-timing {" DT FLAGS(
			"2",
			"0xff") "};\nport { endpoint@1 { hsync-active = <1>; }; };\n&cam_out { vsync-active = <0>; };",
		"0 " VGA " LHHR");
}

#define TILCDC(info, flags)                                            \
	"lcd { compatible = \"ti,tilcdc,panel\"; i: panel-info {" info \
	"}; display-timings { t {" DT flags "}; }; };"

TEST(tilcdc_takes_its_edge_from_panel_info)
{
	assert_reads(TILCDC("", FLAGS("0", "0")), "0 " VGA " LHHR");
	assert_reads(TILCDC("invert-pxl-clk;", FLAGS("1", "1")), "0 " VGA " LHHF");
	assert_reads(TILCDC("invert-pxl-clk;", "") "&i { /delete-property/ invert-pxl-clk; };",
		     "0 " VGA " HHHR");
	assert_reads(
		"panel-info { ac-bias = <255>; }; display-timings { t {" DT FLAGS("1", "0") "}; };",
		"0 " VGA " LHHR");
}

#define ZEPHYR(owner, more)                                                                                                                 \
	owner " { width = <640>; height = <480>;" more                                                                                      \
	      "display-timings { compatible = \"zephyr,panel-timing\"; clock-frequency = <DT_FREQ_M(9)>;"                                   \
	      "hfront-porch = <16>; hsync-len = <96>; hback-porch = <48>; vfront-porch = <10>; vsync-len = <2>; vback-porch = <33>;" FLAGS( \
		      "1", "0") "}; };"

TEST(zephyr_flags_depend_on_the_controller)
{
	assert_reads(ZEPHYR("&zephyr_lcdif", ""), "9000000 " VGA " LHHF");
	assert_reads(ZEPHYR("&ltdc", ""), "9000000 " VGA " LHLR");
	assert_reads(ZEPHYR("lcd@0", "compatible = \"st,stm32-ltdc\";"), "9000000 " VGA " LHLR");
	assert_reads(ZEPHYR("&zephyr_lcd_controller", "def-back-color-red = <0>;"),
		     "9000000 " VGA " LHLR");
	assert_reads(ZEPHYR("&lcd", ""), "9000000 " VGA " LH??");
	assert_notes(ZEPHYR("&lcd", ""), "does not show the controller");
	assert_refused(
		"display-timings { compatible = \"zephyr,panel-timing\"; hsync-len = <4>; };",
		"lacks width, hfront-porch");
}

TEST(an_ioc_leaves_out_its_defaults)
{
	assert_reads(
		"#MicroXplorer Configuration settings\nDSIHOST.HSPolarity=X\nLTDC.ActiveH=272\nLTDC.HSync=41\nLTDC.IPParameters=HSync,ActiveH\n"
		"LTDC.TotalWidth=693\nNVIC.LTDC_IRQn=true\\:5\nRCC.LCDTFToutputFreq_Value=9333333.333\n",
		"9333333 640/6/41/7 272/2/4/2 LLHR");
	assert_reads(
		"LTDC.VSPolarity=LTDC_VSPOLARITY_AH\nLTDC.DEPolarity=LTDC_DEPOLARITY_AH\nLTDC.PCPolarity=LTDC_PCPOLARITY_IIPC\n",
		"0 640/6/8/7 480/2/4/2 LHLF");
	assert_reads("LTDC.HBP=13\ngave:\n" LTDC_H LTDC_V, "0 " VGA " ????");
	assert_refused("LTDC.ActiveW=WIDE\n", "in:1: cannot work out ActiveW");
}

#define ELCDIF(more)                                                                                                                                     \
	"elcdif_rgb_mode_config_t c = { .panelWidth = 640, .panelHeight = 480,\n.hfp = 16, .hsw = 96, .hbp = 48, .vfp = 10, .vsw = 2, .vbp = 33,\n" more \
	"};"

TEST(elcdif_flags_are_bits_of_one_word)
{
	assert_reads(ELCDIF(".dataBus = ELSEWHERE"), "0 " VGA " LLLF");
	assert_reads(
		"#define POL (kELCDIF_VsyncActiveHigh | kELCDIF_DriveDataOnRisingClkEdge)\n" ELCDIF(
			".polarityFlags = POL"),
		"0 " VGA " LHLR");
	assert_reads(ELCDIF(".polarityFlags = 5 << 24"), "0 " VGA " HLHF");
	assert_refused(ELCDIF(".dataBus = kELCDIF_DataBus8Bit"),
		       "in:3: kELCDIF_DataBus8Bit is serial RGB");
}

#define MODE(name, flags)                                                                                \
	"static const struct drm_display_mode " name                                                     \
	" = {\n.clock = 25175,\n.hdisplay = 640, .hsync_start = 656, .hsync_end = 752, .htotal = 800,\n" \
	".vdisplay = 480, .vsync_start = 490, .vsync_end = 492, .vtotal = 525,\n.flags = " flags         \
	" };\n"
#define RANGES                                                                                                                     \
	"static const struct display_timing ranges = { .pixelclock = { 5000000, 6000000, 7000000 },\n"                             \
	".hactive = { 320, 320, 320 }, .hfront_porch = { 2, 20, 40 }, .hsync_len = { 1, 30, 67 }, .hback_porch = { 67, 38, 1 },\n" \
	".vactive = { 240, 240, 240 }, .vfront_porch = { 1, 4, 9 }, .vsync_len = { 3, 3, 3 }, .vback_porch = { 15, 15, 15 },\n"    \
	".flags = DISPLAY_FLAGS_HSYNC_LOW | DISPLAY_FLAGS_DE_LOW | DISPLAY_FLAGS_PIXDATA_NEGEDGE | DISPLAY_FLAGS_SYNC_NEGEDGE };\n"

TEST(the_kernel_has_khz_ranges_and_periods)
{
	assert_reads(
		MODE("m",
		     "DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC") "struct spi s = { .flags = X, .clock = 5 };\nvoid f() { dsi->flags |= Y; }",
		"25175000 " VGA " LH??");
	assert_reads(
		"{ DRM_MODE(\"vga\", DRM_MODE_TYPE_DRIVER, 25175, 640, 656, 752, 800, 0, 480, 490, 492, 525, 0, DRM_MODE_FLAG_PHSYNC) }",
		"25175000 " VGA " H???");
	assert_reads(RANGES, "6000000 " QVGA " L?LF");
	assert_reads(
		"t = { .hactive.typ = 320, .hfront_porch.typ = 20, .hsync_len.typ = 30, .hback_porch.typ = 38,\n.vactive.typ = 240, .vfront_porch.typ = 4, .vsync_len.typ = 3, .vback_porch.typ = 15 };",
		"0 " QVGA " ????");
	assert_reads(
		"struct fb_videomode m = { .xres = 640, .yres = 480, .pixclock = KHZ2PICOS(25000), .left_margin = 48, .right_margin = 16,\n"
		".upper_margin = 33, .lower_margin = 10, .hsync_len = 96, .vsync_len = 2, .sync = FB_SYNC_VERT_HIGH_ACT | FB_SYNC_CLK_LAT_FALL };",
		"25000000 " VGA " LH??");
	assert_reads(
		"struct fb_videomode db[] = { { \"VGA\", 60, 640, 480, 50000, 48, 16, 33, 10, 96, 2, FB_SYNC_HOR_HIGH_ACT, FB_VMODE_NONINTERLACED, 0, }, };",
		"20000000 " VGA " HL??");
}

TEST(kernel_mistakes_are_named)
{
	assert_refused(MODE("m", "DRM_MODE_FLAG_INTERLACE"),
		       "in:5: DRM_MODE_FLAG_INTERLACE is not supported");
	assert_refused(MODE("m", "0") "void f() { m.htotal += 8; }", "changed as the program runs");
	assert_refused("t = { .hsync_len = { 1, 2 } };", "hsync_len is cut short");
	assert_refused(
		"struct fb_videomode m = { NULL, 60, 640, 480, 50000, 48, 16, 33, 10, 96, 2, 0, FB_VMODE_DOUBLE };",
		"FB_VMODE_DOUBLE is not supported");
}

#define DESC(name, rest) "static const struct panel_desc " name " = { " rest " };\n"
#define ID(name) "{ .compatible = \"acme," name "\", .data = &" name " },\n"

static const char panels[] = MODE("vga", "DRM_MODE_FLAG_NHSYNC") RANGES DESC(
	"one",
	".modes = &vga, .bpc = 8, .size = { .width = 9 }, .bus_format = MEDIA_BUS_FMT_RGB666_1X18, .bus_flags = DRM_BUS_FLAG_DE_HIGH | DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE | DRM_BUS_FLAG_SYNC_SAMPLE_POSEDGE")
	DESC("two", ".modes = &vga, .bus_flags = DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE") DESC(
		"wide",
		".timings = &ranges, .bus_format = MEDIA_BUS_FMT_RGB888_1X24, .bus_flags = DRM_BUS_FLAG_DE_HIGH")
		DESC("lvds", ".modes = &vga, .bus_format = MEDIA_BUS_FMT_RGB888_1X7X4_SPWG") DESC(
			"dsi",
			".desc = { .modes = &vga, .connector_type = DRM_MODE_CONNECTOR_DSI }")
			DESC("thin", ".modes = &vga, .bus_format = MEDIA_BUS_FMT_RGB888_3X8") "static const struct of_device_id ids[] = {\n" ID(
				"one") ID("two") ID("wide") ID("lvds") ID("dsi") ID("thin") "};";

TEST(a_compatible_string_selects_a_panel_with_its_own_bus_flags)
{
	assert_selects(panels, "acme,one", "25175000 " VGA " L?HR");
	assert_selects(panels, "acme,two", "25175000 " VGA " L??F");
	assert_selects(panels, "vga", "25175000 " VGA " L???");
	assert_selects(panels, "acme,wide", "6000000 " QVGA " L?HF");
	assert_select_refused(panels, NULL,
			      "acme,one 640x480 on line 2; acme,two 640x480 on line 2");
	assert_select_refused(panels, "acme,lvds", "1X7X4_SPWG, which is no parallel RGB bus");
	assert_select_refused(panels, "acme,dsi", "CONNECTOR_DSI, which is no parallel RGB bus");
	assert_select_refused(panels, "acme,thin", "is serial RGB");
}

TEST(a_draft_has_the_ranges_and_the_bus_of_its_panel)
{
	scratch_file("panels.c", panels);

	const struct run run = run_shell("panelsim panels --from panels.c --select acme,wide");

	assert_int_equal(run.status, 0);
	assert_contains(
		run.out,
		"name = acme_wide\nwidth = 320 pixels\nheight = 240 pixels\ncolour-bits = 8\nnote = This panel is a draft from a driver's ranges, not from a datasheet.\n");
	assert_contains(run.out, "latch-edge = rising\n");
	assert_contains(run.out, "min = 5 MHz\ntyp = 6 MHz\nmax = 7 MHz\n");
	assert_contains(run.out,
			"[hsync.period]\nmin = 390 clocks\ntyp = 408 clocks\nmax = 428 clocks\n");
	assert_contains(run.out,
			"[hsync.back-porch]\nmin = 1 clock\ntyp = 38 clocks\nmax = 67 clocks\n");
	assert_contains(run.err, "disagree on the ENAB polarity");
	assert_int_equal(run_shell("panelsim panels --select acme,wide").status, 2);
}

TEST(a_draft_from_one_timing_says_so_in_each_report)
{
	scratch_file("panels.c", panels);

	const struct run run =
		run_shell("panelsim panels --from panels.c --select acme,one | tee one.panel");

	assert_contains(run.out,
			"colour-bits = 6\nnote = This panel is a draft from a single timing");
	assert_contains(run.err, "syncs on the other clock edge");
	assert_contains(
		run_shell(
			"panelsim check --timing panels.c --select acme,one -p ./one.panel --clock 28MHz --json -")
			.out,
		"Its clock has no limits, so any frequency passes.");
	assert_contains(
		run_shell(
			"panelsim check --timing panels.c --select acme,one -p ./one.panel --junit -")
			.out,
		"a draft from a single timing");
	assert_contains(run_shell("panelsim timing -p ./one.panel 2>&1").out,
			"a draft from a single timing");
	assert_contains(run_shell("panelsim panels ./one.panel 2>&1").out,
			"a draft from a single timing");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_devicetree_may_hold_a_camera_and_any_flag),
		cmocka_unit_test(tilcdc_takes_its_edge_from_panel_info),
		cmocka_unit_test(zephyr_flags_depend_on_the_controller),
		cmocka_unit_test(an_ioc_leaves_out_its_defaults),
		cmocka_unit_test(elcdif_flags_are_bits_of_one_word),
		cmocka_unit_test(the_kernel_has_khz_ranges_and_periods),
		cmocka_unit_test(kernel_mistakes_are_named),
		cmocka_unit_test(a_compatible_string_selects_a_panel_with_its_own_bus_flags),
		cmocka_unit_test(a_draft_has_the_ranges_and_the_bus_of_its_panel),
		cmocka_unit_test(a_draft_from_one_timing_says_so_in_each_report),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
