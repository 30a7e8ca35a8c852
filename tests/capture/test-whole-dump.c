/* Choosing the pins among all the signals of a synthetic design. */
#include "base/image.h"
#include "support/streaming.h"

#define PIXEL_NS 40
#define LINE_PIXELS 400
#define FRAME_LINES 52
#define FRAMES 2

/*
 * A letter, and a number that is a clock's period in ns or else a pipeline stage. h, v and e are
 * HSYNC, VSYNC and ENAB, and H is HSYNC inverted; c is a clock, and k its inverse; p and q are two
 * pictures; t is uo_out in TinyVGA's order, and u another port; n counts; 0 is low; x is undriven.
 */
static int value_of(const char *kind, int time_ns)
{
	const int number = (int)g_ascii_strtoll(kind + 1, NULL, 10);
	const int pixel = time_ns / PIXEL_NS + LINE_PIXELS * FRAME_LINES - number;
	const int x = pixel % LINE_PIXELS;
	const int y = pixel / LINE_PIXELS % FRAME_LINES;
	const int hsync = x < 30 || x >= 60;
	const int vsync = y != 1;
	const int enab = x >= 70 && x < 390 && y >= 3;

	switch (*kind) {
	case 'c':
	case 'k':
		return (time_ns % number < number / 2) == (*kind == 'c');
	case 'h':
	case 'H':
		return hsync == (*kind == 'h');
	case 'v':
		return vsync;
	case 'e':
		return enab;
	case 'p':
	case 'q':
		return enab * (*kind == 'p' ? x : x / 3) % 2;
	case 't':
		return hsync << 7 | vsync << 3 | enab * (x & 0x77);
	case 'u':
		return enab * (x * 7 & 0xf8) | vsync << 2 | hsync << 1;
	case 'n':
		return x % 256;
	default:
		return 0;
	}
}

/* @signals is like "tb.clk=c40 tb.hs=h0". */
static const char *dump_of(const char *signals)
{
	g_autoptr(GString) text =
		g_string_new("$version Icarus Verilog $end $timescale 1ns $end\n");
	g_auto(GStrv) words = g_strsplit_set(signals, " =", -1);
	int values[128];

	for (int i = 0; words[i]; i += 2)
		g_string_append_printf(text, "$var wire %d i%d %s $end\n",
				       strchr("tun", *words[i + 1]) ? 8 : 1, i, words[i]);
	g_string_append(text, "$enddefinitions $end\n");
	for (int time_ns = 0; time_ns < FRAMES * FRAME_LINES * LINE_PIXELS * PIXEL_NS;
	     time_ns += 5) {
		g_string_append_printf(text, "#%d\n", time_ns);
		for (int i = 0; words[i]; i += 2) {
			const int value = value_of(words[i + 1], time_ns);

			if (*words[i + 1] == 'x' || (time_ns && value == values[i]))
				continue;
			values[i] = value;
			g_string_append_c(text, 'b');
			for (int bit = (int)g_bit_storage((gulong)value); bit--;)
				g_string_append_c(text, value >> bit & 1 ? '1' : '0');
			g_string_append_printf(text, " i%d\n", i);
		}
	}
	return scratch_file("a.vcd", text->str);
}

/* With a NULL @note, there must be none. */
static void assert_chosen(const char *signals, const char *options, const char *wires,
			  const char *note)
{
	g_autoptr(test_streaming) streaming = must_stream(dump_of(signals), options);

	assert_string_equal(streaming->wires, wires);
	if (note)
		assert_contains(streaming->warnings, note);
	else
		assert_string_equal(streaming->warnings, "");
}

/* A panel of 320 by 240 behind a register stage, with another block and a dead one beside it. */
static const char design[] =
	"`timescale 1ns/1ps\n"
	"module sweep(input clk, input run, output reg [8:0] x = 0, output reg [8:0] y = 0,\n"
	"             output hsync, output vsync, output de);\n"
	"  always @(posedge clk) if (run) begin\n"
	"    x <= x == 399 ? 0 : x + 1;\n"
	"    if (x == 399) y <= y == 261 ? 0 : y + 1;\n"
	"  end\n"
	"  assign hsync = x >= 30, vsync = y < 2 || y >= 5;\n"
	"  assign de = x >= 68 && x < 388 && y >= 20 && y < 260;\n"
	"endmodule\n"
	"module adder(input clk, input [3:0] a, input [3:0] b, output reg [3:0] sum);\n"
	"  always @(posedge clk) sum <= a + b;\n"
	"endmodule\n"
	"module top(input clk, output lcd_clk, output reg lcd_hs = 1, output reg lcd_vs = 1,\n"
	"           output reg lcd_de = 0, output reg [5:0] lcd_r = 0,\n"
	"           output reg [5:0] lcd_g = 0, output reg [5:0] lcd_b = 0);\n"
	"  reg pclk = 0;\n"
	"  wire [8:0] x, y;\n"
	"  wire hsync, vsync, de;\n"
	"  wire [5:0] r = de && x == 68 ? 63 : 0, g = de ? 21 : 0, b = de && x == 387 ? 63 : 0;\n"
	"  always @(posedge clk) pclk <= !pclk;\n"
	"  sweep spare(.clk(1'b0), .run(1'b0));\n"
	"  sweep main(pclk, 1'b1, x, y, hsync, vsync, de);\n"
	"  adder add(.clk(clk), .a(y[3:0]), .b(y[7:4]));\n"
	"  assign lcd_clk = pclk;\n"
	"  always @(posedge pclk)\n"
	"    {lcd_hs, lcd_vs, lcd_de, lcd_r, lcd_g, lcd_b} <= {hsync, vsync, de, r, g, b};\n"
	"endmodule\n"
	"module tb;\n"
	"  reg clk = 0;\n"
	"  always #40 clk = !clk;\n"
	"  top dut(.clk(clk));\n"
	"  initial begin $dumpfile(\"whole.vcd\"); $dumpvars(0); #34000000 $finish; end\n"
	"endmodule\n";

TEST(copies_of_one_net_are_one_candidate)
{
	assert_chosen("tb.u.clk=c40 tb.u.hs=h0 tb.clk=c40 tb.hs=h0", NULL, "CK=tb.clk HSYNC=tb.hs",
		      NULL);
}

TEST(a_channel_that_never_changes_loses)
{
	assert_chosen("a.clk=0 a.hs=0 a.vs=0 a.de=0 b.c.clk=c40 b.c.hs=h0 b.c.vs=v0", NULL,
		      "CK=b.c.clk HSYNC=b.c.hs VSYNC=b.c.vs",
		      "HSYNC could also be a.hs (never changes)");
	assert_chosen("t.clk=c40 t.hs=h0 t.vs=v0 t.de=x t.u.de=e0", NULL,
		      "CK=t.clk HSYNC=t.hs VSYNC=t.vs ENAB=t.u.de", "ENAB=t.u.de");
}

TEST(a_stuck_port_is_not_hidden_by_a_live_signal_inside)
{
	assert_chosen("t.lcd_clk=0 t.lcd_hs=h0 t.lcd_vs=v0 t.lcd_de=0 t.u.clk=c40 t.u.de=e0", NULL,
		      "CK=t.lcd_clk HSYNC=t.lcd_hs VSYNC=t.lcd_vs ENAB=t.lcd_de",
		      "CK could also be t.u.clk");
}

TEST(one_family_gives_all_the_pins)
{
	assert_chosen("clk=c40 hs=h0 vs=v0 red=p0 vga_hs=h1 vga_vs=v1 vga_r=p1", NULL,
		      "CK=clk HSYNC=vga_hs VSYNC=vga_vs R5=vga_r", "R could also be red");
	assert_chosen("clk=c40 i_hsync=h0 i_vsync=v0 o_hsync=h1 o_vsync=v1 o_red_video=p1 i_red=p0",
		      NULL, "CK=clk HSYNC=o_hsync VSYNC=o_vsync R5=o_red_video", "chosen");
	assert_chosen("clk=c40 hs_s1=h1 vs_s1=v1 hs_s2=h2 vs_s2=v2 hs_s0=h0 vs_s0=v0", NULL,
		      "CK=clk HSYNC=hs_s2 VSYNC=vs_s2", "chosen");
	assert_chosen("clk=c40 hs_tp=h0 red_tp=p0 hs_porch=h2 red_porch=p2", NULL,
		      "CK=clk HSYNC=hs_porch R5=red_porch", "HSYNC could also be hs_tp");
	assert_chosen("clk=c40 want_hs=h0 want_red=q0 hs=h0 red=p0", NULL, "CK=clk HSYNC=hs R5=red",
		      "chosen");
	assert_chosen("clk=c40 hs_d=h1 vs_d=v1 hs=h0 vs=v0", NULL, "CK=clk HSYNC=hs VSYNC=vs",
		      "chosen");
	assert_chosen("t.clk=c40 t.hs_q=h2 t.u.hs=h1 t.u.vs=v1 t.u.g.hs=h0 t.u.g.vs=v0", NULL,
		      "CK=t.clk HSYNC=t.u.hs VSYNC=t.u.vs", "chosen");
}

TEST(a_mapped_pin_leads_the_others)
{
	assert_chosen("t.clk=c40 t.hs=h1 t.vs=v1 t.u.hs=h0 t.u.vs=v0", "map=HSYNC=t.u.hs",
		      "CK=t.clk HSYNC=t.u.hs VSYNC=t.u.vs", "VSYNC could also be t.vs");
}

TEST(pipeline_stages_are_not_mixed_in_silence)
{
	assert_chosen("t.clk=c40 t.hs=h1 t.vs=v1 t.a.hs=h0 t.a.de=e0 t.b.hs=H1 t.b.de=e1", NULL,
		      "CK=t.clk HSYNC=t.hs VSYNC=t.vs ENAB=t.b.de", "ENAB could also be t.a.de");
	assert_chosen("t.clk=c40 t.hs=h1 t.vs=v1 t.a.hs=h0 t.a.de=e0", NULL,
		      "CK=t.clk HSYNC=t.hs VSYNC=t.vs", "t.a.de, which fits ENAB, is not used");
	assert_chosen("t.clk=c40 t.de=e1 t.red=p1 t.a.hs=h0 t.a.de=e0", NULL,
		      "CK=t.clk HSYNC=t.a.hs ENAB=t.de R5=t.red",
		      "t.a.hs, which fits HSYNC, seems to be");
	assert_chosen("t.clk=c40 t.hs=h1 t.vs=v1 t.a.hs=h0 t.alu.b=q0", NULL,
		      "CK=t.clk HSYNC=t.hs VSYNC=t.vs", "t.alu.b, which fits B, is not used");
}

TEST(the_clock_is_the_one_that_the_pins_change_on)
{
	assert_chosen("clk_a=c10 clk_b=c30 clk_c=c40 clk_d=c80 hs=h0 red=p0", NULL,
		      "CK=clk_c HSYNC=hs R5=red", "CK could also be clk_a or clk_b or clk_d");
	assert_chosen("clk_a=k40 clk_b=c40 hs=h0 vs=v0", NULL, "CK=clk_b HSYNC=hs VSYNC=vs",
		      "chosen");
	/* The syncs are in step with a tenth of the clock too, but a line is then too short. */
	assert_chosen("clk_a=c400 clk_b=c40 hs=h0 vs=v0", NULL, "CK=clk_b HSYNC=hs VSYNC=vs",
		      "chosen");
	assert_chosen("t.clk=c40 t.lcd_clk=k40 t.hs=h0 t.vs=v0", NULL,
		      "CK=t.lcd_clk HSYNC=t.hs VSYNC=t.vs", "chosen");
}

TEST(a_real_choice_is_asked)
{
	assert_stream_refused(dump_of("clk=c40 a.hs=h0 a.vs=v0 a.red=p0 b.hs=h0 b.vs=v0 b.red=q0"),
			      NULL, PSIM_ERROR_WIRING, "pin:\n  R could be a.red or b.red\nChoose");
	assert_stream_refused(dump_of("clk=c40 a.hs=h0 a.vs=v0 b.hs=h200 b.vs=v200"), NULL,
			      PSIM_ERROR_WIRING, "--map HSYNC=a.hs,VSYNC=a.vs");
}

TEST(tiny_tapeouts_port_gives_syncs_and_colours)
{
	assert_chosen(
		"clk=c40 uo_out=t1 u.hsync=h0 u.vsync=v0", NULL,
		"CK=clk HSYNC=uo_out[7] VSYNC=uo_out[3] R5=uo_out[0] R4=uo_out[4] G5=uo_out[1] G4=uo_out[5] B5=uo_out[2] B4=uo_out[6]",
		"Tiny Tapeout's VGA order");
}

TEST(syncs_are_found_inside_any_port_but_not_a_counter)
{
	assert_chosen("clk=c40 uo_out=u0", NULL, "CK=clk HSYNC=uo_out[1] VSYNC=uo_out[2]",
		      "inferred");
	assert_chosen("t.clk=c40 t.j=n0 t.u.gpio=u0 t.u.v.pins=u1", NULL,
		      "CK=t.clk HSYNC=t.u.gpio[1] VSYNC=t.u.gpio[2]", "inferred");
	assert_chosen("clk=c40 uo_out=n0", NULL, "CK=clk", NULL);
}

TEST(a_pipe_is_read_twice_and_hashed_once)
{
	dump_of("clk_a=c10 clk_b=c40 t.hs=h1 t.vs=v1 t.u.hs=h0");

	const struct run run = run_shell("gzip -f <a.vcd | tee a.gz | panelsim measure - --json -");

	assert_contains(run.out, "\"clocks_per_line\" : 400");
	run_shell("cat a.gz | panelsim check - --panel TCG057QVLBA-G20 --html a.html");
	assert_int_equal(run_shell("grep -q $(sha256sum <a.gz | cut -c1-64) a.html").status, 0);
}

TEST(a_simulated_design_passes_with_the_picture_at_its_ports)
{
	scratch_file("whole.v", design);
	assert_int_equal(run_shell("iverilog -o whole whole.v && vvp whole").status, 0);

	const struct run run =
		run_shell("panelsim check whole.vcd --panel TCG057QVLBA-G20 --png whole.png");
	g_autoptr(psim_image) frame = psim_png_load(scratch_path("whole.png"), NULL);

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "CK=tb.dut.lcd_clk,HSYNC=tb.dut.lcd_hs,VSYNC=tb.dut.lcd_vs,");
	/* Red in the first column alone, and blue in the last. */
	assert_int_equal(frame->pixels[0].rgb[0], 255);
	assert_int_equal(frame->pixels[1].rgb[0], 0);
	assert_int_equal(frame->pixels[318].rgb[2], 0);
	assert_int_equal(frame->pixels[319].rgb[2], 255);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(copies_of_one_net_are_one_candidate),
		cmocka_unit_test(a_channel_that_never_changes_loses),
		cmocka_unit_test(a_stuck_port_is_not_hidden_by_a_live_signal_inside),
		cmocka_unit_test(one_family_gives_all_the_pins),
		cmocka_unit_test(a_mapped_pin_leads_the_others),
		cmocka_unit_test(pipeline_stages_are_not_mixed_in_silence),
		cmocka_unit_test(the_clock_is_the_one_that_the_pins_change_on),
		cmocka_unit_test(a_real_choice_is_asked),
		cmocka_unit_test(tiny_tapeouts_port_gives_syncs_and_colours),
		cmocka_unit_test(syncs_are_found_inside_any_port_but_not_a_counter),
		cmocka_unit_test(a_pipe_is_read_twice_and_hashed_once),
		cmocka_unit_test(a_simulated_design_passes_with_the_picture_at_its_ports),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
