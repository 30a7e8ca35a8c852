/* Headers, conditions, markup and --select: how a timing is found, whatever its dialect. */
#include "support/config.h"

#define CLOCK(macro) ESP ".pclk_hz = " macro ",\n"
#define AT(hz) hz " " VGA " LLHF"

TEST(a_header_beside_the_source_is_followed)
{
	scratch_file(
		"board.h",
		"#ifndef BOARD_H\n#define BOARD_H\n#include \"board.h\"\n#include \"clock.h\"\n#define GLASS 2\n#endif\n");
	scratch_file("clock.h", "#pragma once\nnamespace pll { constexpr auto slow = 4000; }\n");
	assert_selects(
		"#include \"absent.h\"\n#include \"board.h\"\n#if GLASS == 1\n#define HZ 1000\n#else\n#define HZ (pll::slow * 2)\n#endif\n" CLOCK(
			"HZ"),
		NULL, AT("8000"));
	assert_select_refused("#if 0\n#include \"clock.h\"\n#endif\n" CLOCK("slow"), NULL,
			      "slow is not defined");
	assert_select_refused("#include <clock.h>\n" CLOCK("slow"), NULL, "slow is not defined");
	assert_select_refused("#include \"board.h\"\n#define GLASS 3\n" CLOCK("GLASS"), NULL,
			      "on lines 5 of board.h and 2");
}

TEST(only_plain_files_beside_or_below_are_included)
{
	g_autofree char *absolute = g_strdup_printf("#include \"%s\"\n" CLOCK("HZ"),
						    scratch_file("hz.h", "#define HZ 5000\n"));

	assert_int_equal(run_shell("mkdir sub && cp hz.h sub && mkfifo pipe.h").status, 0);
	assert_selects("#include \"pipe.h\"\n#include \"sub/hz.h\"\n" CLOCK("HZ"), NULL,
		       AT("5000"));
	assert_select_refused("#include \"sub/../hz.h\"\n" CLOCK("HZ"), NULL, "HZ is not defined");
	assert_select_refused(absolute, NULL, "HZ is not defined");
}

TEST(headers_are_followed_eight_deep)
{
	for (int i = 1; i <= 9; i++) {
		g_autofree char *name = g_strdup_printf("h%d.h", i);
		g_autofree char *text =
			g_strdup_printf("#define L%d %d000\n#include \"h%d.h\"\n", i, i, i + 1);

		scratch_file(name, text);
	}

	g_autoptr(psim_config) config =
		load(scratch_file("in", "#include \"h1.h\"\n" CLOCK("L8")), NULL);

	assert_timing(&config->timing, AT("8000"));
	assert_contains(config->notes->pdata[0], "#include on line 2 of h8.h is not followed");
	assert_select_refused("#include \"h1.h\"\n" CLOCK("L9"), NULL, "L9 is not defined");
}

TEST(an_included_timing_counts_if_the_source_has_none)
{
	scratch_file("som.dtsi",
		     "/ { lcd { display-timings { a {" DT "}; b: b {" DT_QVGA "}; }; }; };");
	scratch_file("bad.dtsi", "\n\npanel-timing {" DT_H "};");
	assert_selects("#include \"som.dtsi\"\n", NULL, "0 " VGA " ????");
	assert_selects(
		"#include \"som.dtsi\"\n/ { lcd { display-timings { native-mode = <&b>; }; }; };",
		NULL, "0 " QVGA " ????");
	assert_selects(
		"#include \"som.dtsi\"\n/ { lcd { /delete-node/ display-timings; display-timings { c {" DT_QVGA
		"}; }; }; };",
		NULL, "0 " QVGA " ????");
	assert_selects("#include \"bad.dtsi\"\npanel {" DT_QVGA "};", NULL, "0 " QVGA " ????");
	assert_select_refused("#include \"bad.dtsi\"\n", NULL, "bad.dtsi:3: the timing lacks");
}

TEST(a_header_is_never_written_over)
{
	const char *header = scratch_file("keep.h", "#define HZ 25175000\n");

	scratch_file("main.c", "#include \"keep.h\"\n" CLOCK("HZ"));
	assert_int_equal(
		run_shell("panelsim check --timing main.c -p TCG057VGLBA-G20 --json keep.h").status,
		2);
	assert_string_equal(file_contents(header, NULL), "#define HZ 25175000\n");
}

#define BOARDS                                                                                                               \
	"#if defined(SLOW)\n#define HZ 1000\n#elif FAST || FASTER\n#define HZ 2000\n#else\n#define HZ 3000\n#endif\n" CLOCK( \
		"HZ")

TEST(conditions_are_settled_as_far_as_their_macros_are_known)
{
	assert_reads("#ifndef HZ\n#define HZ 7000\n#endif\n" CLOCK("HZ"), AT("7000"));
	assert_notes("#ifndef HZ\n#define HZ 7000\n#endif\n" CLOCK("HZ"),
		     "HZ is taken from line 2, whose #if");
	assert_notes("#ifdef OPEN\n#define HZ 7000\n#endif\n" CLOCK("HZ"),
		     "HZ is taken from line 2, whose #if");
	assert_reads("#define HZ 6000\n#ifndef HZ\n#define HZ 7000\n#endif\n" CLOCK("HZ"),
		     AT("6000"));
	assert_reads("// #define SLOW // the old one\n#define FASTER 1\n" BOARDS, AT("2000"));
	assert_reads(ESP "#if 0 && OPEN\n.flags.de_idle_high = 1,\n#endif\n", AT("0"));
	assert_refused("#define FASTER 1\n" BOARDS, "HZ is defined differently on lines 3 and 5");
	assert_refused(ESP "#if !(OPEN > 1) ? 1 : 0\n.flags.de_idle_high = 1,\n#endif\n",
		       "depends on this condition");
}

TEST(select_takes_the_branch_that_tests_its_macro)
{
	assert_selects(BOARDS, "SLOW", AT("1000"));
	assert_selects(BOARDS, "FASTER", AT("2000"));
	assert_selects("#define SLOW\n" BOARDS, "FAST", AT("2000"));
	assert_select_refused(
		"#if SIZE == 4\n#define HZ 1000\n#else\n#define HZ 2000\n#endif\n" CLOCK("HZ"),
		"SIZE", "no timing is called \"SIZE\"");
}

#define MODES                                                                         \
	"Modeline \"my vga\" 25 " SUMS                                                \
	"\nModeline small 6 320 340 370 408 240 244 247 262\nModeline woven 25 " SUMS \
	" interlace\n"

TEST(select_goes_by_name_size_or_line)
{
	assert_selects(MODES, "My VGA", "25000000 " VGA " ????");
	assert_selects(MODES, "320x240", "6000000 " QVGA " ????");
	assert_selects(MODES, "2", "6000000 " QVGA " ????");
	assert_selects("display-timings { a {" DT "}; t: b {" DT_QVGA "}; };", "t",
		       "0 " QVGA " ????");
	assert_selects("x { panel-timing {" DT "}; }; y { panel-timing {" DT_QVGA "}; };", "y",
		       "0 " QVGA " ????");
	assert_selects(
		"a = {" ESP "};\n#define B() {"
		".flags.de_idle_high = 1, .h_res = 320, .hsync_front_porch = 20, .hsync_pulse_width = 30, .hsync_back_porch = 38, .v_res = 240, .vsync_front_porch = 4, .vsync_pulse_width = 3, .vsync_back_porch = 15 }",
		"B", "0 " QVGA " LLLF");
	assert_select_refused(MODES, "woven", "in:3: interlace is not supported");
	assert_select_refused(MODES, "640x480", "several different timings");
	assert_select_refused(
		MODES, "big",
		"no timing is called \"big\"; give --select the name, size or line of one: my vga 640x480 on line 1; small 320x240 on line 2; woven");
}

TEST(forum_markup_is_seen_through)
{
	assert_reads("[quote=\"a\"][B][color=#f00]Modeline x 25 " SUMS
		     "[/color] -hsync[/B][/quote]",
		     "25000000 " VGA " L???");
	assert_reads("<pre><span style=\"color:#00f\">de-active</span> = &lt;1&gt;;<br>\n" DT
		     "</pre>",
		     "0 " VGA " ??H?");
	assert_reads("/** a **/ **de-active = <0>;**\n" DT, "0 " VGA " ??L?");
	assert_reads("#define b 1\nde-active = <b>;" DT, "0 " VGA " ??H?");
}

TEST(what_is_not_read_is_told_the_modeline_to_write)
{
	static const char edid[128] = "\0\xff\xff\xff\xff\xff\xff";
	GError *error = NULL;

	assert_refused("module vga;\nlocalparam H_RES = 640, HSYNC_BACK_PORCH = 48;\nendmodule",
		       "Verilog and VHDL are not read; write the timing as one line: Modeline");
	assert_refused("00 ff ff ff ff ff ff 00 10 ac", "an EDID is not read; write the timing");
	assert_refused("#define HBP 48\n#define HFP 16\n",
		       "#defines alone do not say what each number is for; write the timing");
	assert_null(psim_config_load(scratch_bytes("edid", edid, sizeof(edid)), NULL, &error));
	assert_error(&error, PSIM_ERROR_TIMING, "an EDID is not read");
}

TEST(the_reports_show_what_was_read)
{
	scratch_file("x.conf", "Modeline x 25.175 " SUMS " -hsync");

	const char *text =
		run_shell(
			"panelsim check --timing x.conf -p TCG057VGLBA-G20 --html x.html --json x.json")
			.out;
	const char *json = run_shell("tr -d ' \\n' <x.json").out;

	assert_contains(text, "640 active, front porch 16, sync 96, back porch 48 clocks");
	assert_contains(text, "HSYNC low, VSYNC not stated, ENAB not stated");
	assert_contains(file_contents(scratch_path("x.html"), NULL),
			"480 active, front porch 10, sync 2, back porch 33 lines");
	assert_contains(
		json,
		"\"timing\":{\"dialect\":\"modeline\",\"clock_hz\":25175000,\"horizontal\":{\"active\":640,\"front_porch\":16,\"sync\":96,\"back_porch\":48},");
	assert_contains(
		json,
		"\"hsync_active\":\"low\",\"vsync_active\":null,\"enab_active\":null,\"data_changes_on\":null}");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_header_beside_the_source_is_followed),
		cmocka_unit_test(only_plain_files_beside_or_below_are_included),
		cmocka_unit_test(headers_are_followed_eight_deep),
		cmocka_unit_test(an_included_timing_counts_if_the_source_has_none),
		cmocka_unit_test(a_header_is_never_written_over),
		cmocka_unit_test(conditions_are_settled_as_far_as_their_macros_are_known),
		cmocka_unit_test(select_takes_the_branch_that_tests_its_macro),
		cmocka_unit_test(select_goes_by_name_size_or_line),
		cmocka_unit_test(forum_markup_is_seen_through),
		cmocka_unit_test(what_is_not_read_is_told_the_modeline_to_write),
		cmocka_unit_test(the_reports_show_what_was_read),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
