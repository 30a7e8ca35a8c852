#include "capture/pinmap/names.h"
#include "support/streaming.h"

/* A VCD of signals such as "tb.red[5:0]". One that starts with = shares the id before it. */
static const char *vcd_of(const char *signals)
{
	g_autoptr(GString) text = g_string_new("$timescale 1ns $end\n");
	g_auto(GStrv) names = g_strsplit(signals, " ", -1);
	int id = 0;

	for (char **name = names; *name; name++) {
		const gboolean shared = **name == '=';
		const char *colon = strchr(*name, ':');
		const gint64 left = colon ? g_ascii_strtoll(strchr(*name, '[') + 1, NULL, 10) : 0;
		const gint64 right = colon ? g_ascii_strtoll(colon + 1, NULL, 10) : 0;

		id += !shared;
		g_string_append_printf(text, "$var %s %d i%d %s $end\n",
				       g_str_has_prefix(*name, "volts") ? "real" : "wire",
				       (int)ABS(left - right) + 1, id, *name + shared);
	}
	g_string_append(text, "$enddefinitions $end\n#0 b0 i1\n#10\n");
	return scratch_file("a.vcd", text->str);
}

static void assert_wired(const char *signals, const char *options, const char *expected)
{
	g_autoptr(test_streaming) streaming = must_stream(vcd_of(signals), options);

	assert_string_equal(streaming->wires, expected);
}

static void assert_refused(const char *signals, const char *options, const char *part)
{
	assert_stream_refused(vcd_of(signals), options, PSIM_ERROR_WIRING, part);
}

static void assert_named(const char *names, uint32_t width, enum psim_pin pin, int32_t number)
{
	g_auto(GStrv) list = g_strsplit(names, ",", -1);

	for (char **name = list; *name; name++) {
		const struct psim_name_match match = psim_name_match(*name, width);

		if (match.pin != pin || match.number != number)
			fail_msg("%s gives pin %d, bit %d", *name, match.pin, match.number);
	}
}

TEST(usual_names_find_their_pins)
{
	assert_named("CK,clk,lcd_clk,PCLK,DOTCLK,clk_lcd,tb.dut.pix_clk,LCDCLK,oVGA_CLOCK,clk_25m",
		     1, PSIM_PIN_CK, -1);
	assert_named("LTDC_CLK,CK (V),CH1 CK,top/pclk_OBUF,pclko,PixelClock", 1, PSIM_PIN_CK, -1);
	assert_named("hs,hsyncx,HSYNC#,/HSYNC,nHSYNC,H-Sync,VGA_HS,vid_pHSync,ohsync,u:i|hsync_n",
		     1, PSIM_PIN_HSYNC, -1);
	assert_named("VS,vsync_n,VSYNCb,v_sync,lcdvsync,v_axi4s_vid_out_0_vid_io_out_VSYNC_1_OBUF",
		     1, PSIM_PIN_VSYNC, -1);
	assert_named("DE,ENAB,lcd_den,DataEnable,data_en,vid_pVDE,de_o", 1, PSIM_PIN_ENAB, -1);
	assert_named("R/L,rl,LCD_R/L,L/R,tb.r_l", 1, PSIM_PIN_RL, -1);
	assert_named("U/D,ud,top/lcd_ud", 1, PSIM_PIN_UD, -1);
	assert_named("BLEN,bl_en,backlight_enable", 1, PSIM_PIN_BLEN, -1);
	assert_named("VDD,VDD 3.3V,lcd_vdd", 1, PSIM_PIN_VDD, -1);
	assert_named("R3,LCD_R3,red3,red_3,red<3>,RED(3),D7: R3,LTDC_R3,lcdr3", 1, PSIM_PIN_R0, 3);
	assert_named("g,green,VGA_G,oGreen,r_green,grn_o", 6, PSIM_PIN_G0, -1);
	assert_named("B,blue,lcd_b,b_out,tb.r.blu", 8, PSIM_PIN_B0, -1);
}

TEST(other_names_find_nothing)
{
	assert_named("D3,Channel 3,reset,enable,clk_en,clk_div,hsync_cnt,hs_pol,CLK_PERIOD,spi_clk,"
		     "sdram_clk,SCLK,TCK,led_r,led_red,R/W,redo,hsi,ide,debug,hs_or_vs,vsync.x,",
		     1, PSIM_PIN_NONE, -1);
	assert_named("clk,hsync,rgb,lcd_d,red_count,data", 8, PSIM_PIN_NONE, -1);
}

TEST(a_letter_is_a_colour_only_beside_another)
{
	assert_wired("clk r_reg[2:0] data_b[1:0] valid_r", NULL, "CK=clk");
	assert_wired("clk out_r[0:0] out_g[1:0] data_r[7:0]", NULL,
		     "CK=clk R5=out_r[0] G5=out_g[1] G4=out_g[0]");
	assert_wired("my_r my_b", NULL, "R5=my_r B5=my_b");
}

TEST(a_bus_gives_its_top_bits)
{
	assert_wired("red[7:0]", NULL,
		     "R5=red[7] R4=red[6] R3=red[5] R2=red[4] R1=red[3] R0=red[2]");
	assert_wired("r[1:0] g[5:4] b[23:22]", NULL,
		     "R5=r[1] R4=r[0] G5=g[5] G4=g[4] B5=b[23] B4=b[22]");
	assert_wired("red[1] red[0] red[2] green[4]", NULL,
		     "R5=red[2] R4=red[1] R3=red[0] G4=green[4]");
}

TEST(numbered_bits_keep_their_numbers_unless_the_source_has_eight)
{
	assert_wired("R5 R0 G3", NULL, "R5=R5 R0=R0 G3=G3");
	assert_wired("LCD_R7 LCD_R2 LCD_R1 LCD_G5", NULL, "R5=LCD_R7 R0=LCD_R2 G3=LCD_G5");
}

TEST(an_ascending_bus_goes_by_index_and_says_so)
{
	const char *path = scratch_file(
		"a.vcd",
		"$timescale 1ns $end $var wire 6 ! red [0:5] $end $enddefinitions $end #0 b110000 ! #9\n");
	g_autoptr(test_streaming) named = must_stream(path, NULL);
	g_autoptr(test_streaming) mapped = must_stream(path, "map=R[5:0]=red[0:5]");

	assert_int_equal(g_array_index(named->edges, struct psim_edge, 0).levels, 0x03);
	assert_contains(named->warnings, "red[0:5] ascends");
	assert_int_equal(g_array_index(mapped->edges, struct psim_edge, 0).levels, 0x30);
}

TEST(one_wire_under_two_names_is_one_candidate)
{
	assert_wired("tb.clk =tb.dut.pclk red[1:0] =dut.r[1:0]", NULL,
		     "CK=tb.clk R5=red[1] R4=red[0]");
	assert_wired("red =green =blue", NULL, "R5=red G5=green B5=blue");
}

TEST(an_analyzers_pod_b_is_not_blue)
{
	assert_wired("clk A0 B0 B1", NULL, "CK=clk");
	assert_wired("clk B0 B15", NULL, "CK=clk");
	assert_wired("clk A0 R1 B1", NULL, "CK=clk R1=R1 B1=B1");
}

static void assert_advice_works(const char *signals, const char *rivals, const char *expected)
{
	g_autoptr(GError) error = NULL;
	g_auto(GStrv) words = NULL;

	assert_null(streaming_load(vcd_of(signals), NULL, &error));
	assert_contains(error->message, rivals);
	assert_true(g_shell_parse_argv(strstr(error->message, "--map "), NULL, &words, NULL));

	g_autofree char *option = g_strconcat("map=", words[1], NULL);

	assert_wired(signals, option, expected);
}

TEST(two_candidates_are_listed_with_a_map_that_works)
{
	assert_advice_works("tb.clk tb.lcd_clk hs", "CK could be tb.clk or tb.lcd_clk",
			    "CK=tb.lcd_clk HSYNC=hs");
	assert_advice_works("CLK CLK", "CLK (@0) or CLK (@1)", "CK=@0");
	assert_advice_works("hs,1 hs,2", "HSYNC could be", "HSYNC=@0");
	assert_advice_works("red[5:0] lcd_r[1:0]", "R could be red or lcd_r",
			    "R5=lcd_r[1] R4=lcd_r[0]");
	assert_advice_works("red[1:0] red[2:0]", "red (@0) or red (@1)", "R5=@0[1] R4=@0[0]");
	assert_advice_works("a.red[0] a.red[1] b.red[0] b.red[1]", "a.red or b.red",
			    "R5=a.red[1] R4=a.red[0]");
	assert_advice_works("R5 R4 LCD_R5", "R5 or LCD_R5", "R5=LCD_R5");
}

TEST(map_takes_slices_scopes_numbers_and_inversion)
{
	assert_wired("tb.d[17:0] tb.Pix x", "map=R[5:4]=d[17:16],pclk=pix,DE=!@2",
		     "CK=tb.Pix ENAB=!x R5=tb.d[17] R4=tb.d[16]");
	assert_wired("CH0 CH1 A1", "map=CK=D1 map=hsync=0", "CK=CH1 HSYNC=CH0");
	assert_wired("d[1:0] m", "map=G=d,B[1:0]=m", "G5=d[1] G4=d[0] B1=m B0=m");
	assert_wired("clk de", "map=ENAB=none", "CK=clk");
	assert_wired("G1 G2 G4", "map=G1=G4,G4=G1", "G4=G1 G2=G2 G1=G4");
	assert_wired("red[1:0]", "map=R5=none", "R4=red[0]");
}

TEST(map_and_tie_reach_the_levels)
{
	const char *path = scratch_file("a.csv", "Time [s],a,b\n0,1,0\n0.001,0,1\n0.002,0,0\n");
	g_autoptr(test_streaming) streaming =
		must_stream(path, "map=HSYNC=!a,B1=b tie=U/D=high,R/L=0");
	const struct psim_edge *edges = (const void *)streaming->edges->data;

	assert_int_equal(edges[0].levels, PSIM_UD);
	assert_int_equal(edges[1].levels, PSIM_UD | PSIM_HSYNC | 0x020000);
	assert_int_equal(streaming->summary->bus.tied, PSIM_UD | PSIM_RL);
	assert_wired("clk de", "tie=ENAB=0,VBRT=2,1V,BLEN=3.3V",
		     "CK=clk ENAB=low BLEN=3.3 V VBRT=2.1 V");
}

TEST(each_mistake_in_map_or_tie_is_named)
{
	static const char *const cases[][2] = {
		{ "map=XY=a", "--map XY=a: there is no pin \"XY\"; the pins are CK, HSYNC" },
		{ "map=R[8:1]=d", "there is no pin \"R8\"" },
		{ "map=CK", "nothing follows the =" },
		{ "map=CK=q", "has no channel \"q\"; it has a, b, d[7:0], x.s, y.s, A3, volts" },
		{ "map=CK=D3", "has no channel \"D3\"" },
		{ "map=CK=@9", "has no channel \"@9\"" },
		{ "map=CK=d[8]", "has no channel \"d[8]\"" },
		{ "map=CK=d", "d has 8 bits; name one, as in d[7]" },
		{ "map=CK=s", "could be x.s or y.s" },
		{ "map=R[5:0]=d[3:0]", "6 pins cannot take 4 bits" },
		{ "map=CK=a,CK=b", "CK is given twice" },
		{ "map=R/L=a tie=RL=1", "R/L is given twice" },
		{ "map=CK=a,VSYNC=a", "CK and VSYNC are both mapped to a" },
		{ "map=VDD=a", "VDD is a voltage, but a is a logic channel" },
		{ "map=VDD=!volts", "cannot be inverted" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_refused("a b d[7:0] x.s y.s A3 volts", cases[i][0], cases[i][1]);
	assert_stream_refused(vcd_of("clk"), "tie=R/L=2", PSIM_ERROR_USAGE, "not one of: 0, 1");
	assert_stream_refused(vcd_of("clk"), "tie=VDD=3.3", PSIM_ERROR_USAGE, "has no unit");
	assert_refused("a b", NULL, "say so with --map");
}

static char *probes_option(const char *text, const char *more)
{
	return g_strconcat("probes=", scratch_file("bench.probes", text), more, NULL);
}

TEST(a_probe_file_holds_both_and_the_command_line_wins)
{
	g_autofree char *options = probes_option(
		"Bench 2\r\n[Probes]\r\nformat = 1\r\n[map]\r\nck = a # grey lead\r\nR[5:4] = \"d[1:0]\"\r\n"
		"HSYNC = a\r\n[TIE]\r\nR/L = 1\r\n",
		" map=HSYNC=b");

	assert_wired("a b d[1:0]", options, "CK=a HSYNC=b R/L=high R5=d[1] R4=d[0]");
}

TEST(a_mistake_in_a_probe_file_is_named_with_its_line)
{
	static const char *const cases[][2] = {
		{ "[map]\nCK = a\n", "bench.probes: [probes] format: missing" },
		{ "[probes]\nformat = 2\n", "upgrade panelsim" },
		{ "[probes]\nformat = 1\n[map]\nCK = q\n", "bench.probes:4: [map] CK: " },
		{ "[probes]\nformat = 1\n[maps]\n",
		  ":3: [maps]: unknown group; remove it, or write map" },
		{ "[probes]\nformat = 1\n[tie]\nRL = 1\nR/L = 0\n",
		  ":5: [tie] R/L: R/L is given twice" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		g_autofree char *options = probes_option(cases[i][0], NULL);

		assert_refused("a", options, cases[i][1]);
	}
}

TEST(thousands_of_rivals_give_a_short_error)
{
	g_autoptr(GString) signals = g_string_new("clk");
	g_autoptr(GError) error = NULL;

	for (int i = 0; i < 5000; i++)
		g_string_append_printf(signals, " u%d.clk u%d.red[5:0]", i, i);
	assert_null(streaming_load(vcd_of(signals->str), NULL, &error));
	assert_contains(error->message, "u6.clk or others");
	assert_in_range(strlen(error->message), 100, 500);
	assert_wired(signals->str, "map=CK=u4999.clk,R=none", "CK=u4999.clk");
}

TEST(a_place_is_never_taken_for_a_number)
{
	assert_wired("CH1 CH2", "map=CK=@1", "CK=CH2");
	assert_refused("CH1 CH2", "map=CK=@1,R5=@2", "has no channel \"@2\"");
}

TEST(two_columns_of_one_name_are_told_apart)
{
	const char *path =
		scratch_file("twins.csv", "Time [s],CK,CK\n0,1,0\n0.000001,1,1\n0.000002,1,0\n");
	g_autoptr(test_streaming) streaming = must_stream(path, NULL);

	assert_string_equal(streaming->wires, "CK=@1");
	assert_contains(run_shell("panelsim info twins.csv").out, "\nCK (@1)  logic      2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(usual_names_find_their_pins),
		cmocka_unit_test(other_names_find_nothing),
		cmocka_unit_test(a_letter_is_a_colour_only_beside_another),
		cmocka_unit_test(a_bus_gives_its_top_bits),
		cmocka_unit_test(numbered_bits_keep_their_numbers_unless_the_source_has_eight),
		cmocka_unit_test(an_ascending_bus_goes_by_index_and_says_so),
		cmocka_unit_test(one_wire_under_two_names_is_one_candidate),
		cmocka_unit_test(an_analyzers_pod_b_is_not_blue),
		cmocka_unit_test(two_candidates_are_listed_with_a_map_that_works),
		cmocka_unit_test(map_takes_slices_scopes_numbers_and_inversion),
		cmocka_unit_test(map_and_tie_reach_the_levels),
		cmocka_unit_test(each_mistake_in_map_or_tie_is_named),
		cmocka_unit_test(a_probe_file_holds_both_and_the_command_line_wins),
		cmocka_unit_test(a_mistake_in_a_probe_file_is_named_with_its_line),
		cmocka_unit_test(thousands_of_rivals_give_a_short_error),
		cmocka_unit_test(a_place_is_never_taken_for_a_number),
		cmocka_unit_test(two_columns_of_one_name_are_told_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
