#include "support/binary.h"

#define CK_AND_RED "$var reg 1 ! ck $end $var reg 4 \" red [3:0] $end $enddefinitions $end\n"
#define HEAD "$timescale 1ns $end " CK_AND_RED

static struct reading *read_vcd(const char *text)
{
	return must_read(scratch_file("a.vcd", text), NULL);
}

static void check_edges(const char *text, const char *edges)
{
	g_autoptr(test_reading) reading = read_vcd(text);

	assert_edge_list(reading, edges);
	assert_int_equal(reading->header.warnings->len, 0);
}

static void refuse(const char *text, const char *part)
{
	must_refuse(scratch_file("a.vcd", text), NULL, part);
}

static void check_stamps(const char *head, enum psim_stamps stamps, double samplerate_hz)
{
	g_autofree char *text = g_strconcat(head, " " CK_AND_RED "#0 0!\n", NULL);
	g_autoptr(test_reading) reading = read_vcd(text);

	assert_int_equal(reading->header.stamps, stamps);
	assert_near(reading->header.samplerate_hz, samplerate_hz, 0);
}

/* Takes @text. */
static void refuse_repeated(GString *text, const char *piece, int count, const char *part)
{
	while (count--)
		g_string_append(text, piece);
	must_refuse(scratch_string("a.vcd", text), NULL, part);
}

TEST(scopes_repeat_and_codes_are_shared)
{
	g_autoptr(test_reading) reading = read_vcd(
		"$scope module tb $end $var reg 1 ! ck $end $upscope $end\n"
		"$scope module tb $end $scope module dut $end\n"
		" $var wire 1 ! clk $end $var wire 1 $end \\a.b $end $var wire 1 % Channel 2 $end\n"
		" $var parameter 32 & N $end $var event 1 ' go $end $var string 1 ( state $end\n"
		"$upscope $end $upscope $end $enddefinitions $end\n"
		"#0 0! 1$end 0% b11 & 1' sIDLE (\n#5 1!\n");

	assert_channel_names(reading, "tb.ck,tb.dut.clk,tb.dut.a.b,tb.dut.Channel 2");
	assert_int_equal(CHANNEL(reading, 1).signal, 0);
	assert_edge_list(reading, "0:4 5:7 end:5");
}

TEST(ranges_may_ascend_or_be_split)
{
	g_autoptr(test_reading) reading = read_vcd(
		"$var reg 3 ! up[0:2] $end $var wire 1 # d [2] $end $enddefinitions $end #0 b100 ! 1#\n");

	assert_channel_names(reading, "up,d");
	assert_int_equal(CHANNEL(reading, 0).right, 2);
	assert_int_equal(CHANNEL(reading, 1).left, 2);
	assert_edge_list(reading, "0:c end:0");
}

TEST(short_vectors_extend_to_the_left)
{
	g_autoptr(test_reading) reading = read_vcd(
		HEAD "#0 L! b1 \"\n#1 bx1 \"\n#2 b1z \"\n#3 H! bHLU- \"\n#4 W! B0011\n\"\n");
	const struct psim_edge expected[] = {
		{ 0, 0x02, 0 },	   { 1, 0x02, 0x1c }, { 2, 0x04, 0x02 },
		{ 3, 0x11, 0x06 }, { 4, 0x06, 1 },
	};

	assert_int_equal(reading->edges->len, G_N_ELEMENTS(expected));
	assert_memory_equal(reading->edges->data, expected, sizeof(expected));
}

TEST(taps_reach_any_bit_of_a_wide_vector_with_a_long_code)
{
	const struct psim_tap taps[] = {
		{ 0, 69, 0 }, { 0, 0, 9 }, { 0, 0, 4 }, { 1, 1, 1 }, { 1, 0, 2 }
	};
	const char *path = scratch_file(
		"a.vcd",
		"$var reg 70 aaaaa w $end $var reg 2 ab v $end $enddefinitions $end\n#0 b1 aaaaa b10 ab\n"
		"#1 b1000000000000000000000000000000000000000000000000000000000000000000000 aaaaa b1 ab\n");
	g_autoptr(test_reading) reading =
		reading_load_taps(path, NULL, taps, G_N_ELEMENTS(taps), NULL);

	assert_edge_list(reading, "0:212 1:5 end:1");
}

TEST(the_last_change_at_a_time_counts)
{
	g_autoptr(test_reading) reading =
		read_vcd(HEAD "#0 0! b0 \"\n#5 1! 0!\n#7 0!\n#7 1!\n#9 0!\n");

	assert_edge_list(reading, "0:0 7:1 9:0 end:9");
	assert_int_equal(reading->activity[0].edges, 2);
	assert_int_equal(reading->activity[0].first_rise_tick, 7);
}

TEST(a_signal_is_unknown_until_it_has_a_value)
{
	g_autoptr(test_reading) reading = read_vcd(HEAD "#100 1!\n#120 b0 \"\n");

	assert_int_equal(EDGE(reading, 0).tick, 100);
	assert_int_equal(EDGE(reading, 0).unknown, 0x1e);
	assert_int_equal(EDGE(reading, 1).unknown, 0);
	assert_int_equal(reading->activity[1].edges, 0);
}

TEST(changes_before_the_first_time_are_at_zero)
{
	check_edges(HEAD
		    "$DUMPVARS 0! b0 \" $END\n#4.0 1!\n$Comment #1 0! $end #8 $dumpall 1! $end",
		    "0:0 4:1 end:8");
}

TEST(hours_of_idle_time_are_one_step)
{
	check_edges(HEAD "#0 0! b0 \"\n#1234567890123456 1!\n#123456789012345678 0!\n",
		    "0:0 1234567890123456:1 123456789012345678:0 end:123456789012345678");
}

TEST(dumpoff_is_a_gap)
{
	check_edges(HEAD
		    "#0 1! b0 \"\n#3 $dumpoff x! bx \" $end\n#8 $dumpon 1! b0 \" $end\n#9 0!\n",
		    "0:1 3:gap 8:1 9:0 end:9");
}

TEST(a_real_is_an_analog_channel_that_steps)
{
	g_autoptr(test_reading) reading = read_vcd(
		"$timescale 1us $end $var real 64 ! vdd $end $enddefinitions $end\n#0 r0 !\n#10 r3.25 !\n#20\n");

	assert_true(CHANNEL(reading, 0).analog);
	assert_volt_list(reading, "0:0 9:0 10:3.25 20:3.25");
	assert_near(reading->activity[0].max_v, 3.25, 0);
}

TEST(the_timescale_sets_the_tick)
{
	g_autoptr(test_reading) fine = read_vcd("$timescale\n 1 fs\n$end " CK_AND_RED "#0 0!\n");
	g_autoptr(test_reading) odd =
		read_vcd("$timescale 250NS $end $timezero -4 $end " CK_AND_RED "#0 0!\n");

	assert_int_equal(fine->header.tick.numerator, 1);
	assert_int_equal(fine->header.tick.denominator, 1000000000000000);
	assert_int_equal(odd->header.tick.denominator, 4000000);
	assert_near(odd->header.origin_s, -1e-6, 1e-18);
}

TEST(the_writer_decides_what_times_mean)
{
	check_stamps("$timescale 1ps $end $comment clock at 25 MHz, sampled at 12:30 $end",
		     PSIM_STAMPS_EXACT, 0);
	check_stamps("$version Vivado Simulator $end $timescale 1ps $end $scope module dut $end",
		     PSIM_STAMPS_EXACT, 0);
	check_stamps("$version Vivado v2020.1 $end $timescale 1ps $end $scope module top $end",
		     PSIM_STAMPS_RECORDS, 0);
	check_stamps("$version Icarus Verilog $end $timescale 1s $end", PSIM_STAMPS_UNITLESS, 0);
	check_stamps("$date today $end", PSIM_STAMPS_UNITLESS, 0);
	check_stamps("$version QUARTUS_VCD_EXPORT $end $timescale 1ps $end", PSIM_STAMPS_UNITLESS,
		     0);
	check_stamps("$version Saleae Logic $end $timescale 1ns $end", PSIM_STAMPS_ROUNDED, 0);
	check_stamps("$comment Acquisition with 2/8 channels at 24 MHz $end $timescale 1ns $end",
		     PSIM_STAMPS_ROUNDED, 24e6);
	check_stamps("$comment Sample rate: 2.5 GS/s $end $timescale 1ps $end", PSIM_STAMPS_ROUNDED,
		     2.5e9);
}

TEST(an_ila_has_gaps_between_windows_and_where_marked)
{
	check_edges("$version Vivado v2020.1 $end $timescale 1ps $end $var reg 1 ! de $end\n"
		    "$var reg 1 a _TRIGGER $end $var reg 1 b _WINDOW $end $var reg 1 c _GAP $end\n"
		    "$enddefinitions $end #0 0! 0a 1b 0c #2 1! 0b #4 1c #6 0c #7\n",
		    "0:0 2:gap 3:1 5:gap 7:1 end:9");
}

TEST(signaltap_marks_its_records_in_comments)
{
	check_edges(
		"$version QUARTUS_VCD_EXPORT 1.0 $end $var reg 1 ! de $end $enddefinitions $end\n"
		"#0\nX!\n#10\n$comment Sample -1 (Start) $end\n0!\n#50\n1!\n"
		"#70\n$comment Sample 2 (End) $end\n#100\n",
		"0:0 2:1 end:4");
}

TEST(any_encoding_and_line_end_reads_the_same)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE" };
	g_autoptr(GString) text = g_string_new("\ufeff$comment µ $end\r" HEAD "#0 0! b0 \"\r\n");

	for (int time = 1; time <= 30001; time++)
		g_string_append_printf(text, "#%d\r%d!%s", time, time % 2,
				       time % 3 ? "\r\n" : "\r");
	for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
		gsize size;
		g_autofree char *bytes =
			g_convert(text->str, -1, encodings[i], "UTF-8", NULL, &size, NULL);
		g_autoptr(test_reading) reading =
			must_read(scratch_bytes("a.vcd", bytes, size), NULL);

		assert_int_equal(reading->activity[0].edges, 30001);
		assert_int_equal(reading->end_tick, 30001);
		assert_int_equal(reading->header.warnings->len, 0);
	}
	refuse(g_string_append(text, "oops\n")->str, "line 60006: \"oops\"");
}

TEST(a_cut_record_is_dropped_with_a_warning)
{
	static const char *const ends[] = { "#1", "#",	"b1",	  "b1 ",
					    "0",  "0!", "$dumpo", "$comment a\n" };

	for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
		g_autofree char *text = g_strconcat(
			"$var reg 1 ! a $end $var reg 1 !! b $end $enddefinitions $end\n#0 0! 0!!\n#10 1!\n",
			ends[i], NULL);
		g_autoptr(test_reading) reading = read_vcd(text);

		assert_edge_list(reading, "0:0 10:1 end:10");
		assert_one_warning(reading, "cut short at line 4");
	}
}

TEST(damage_is_named_with_its_line)
{
	static const char nul[] = HEAD "#0 0!\n#1\0\n";

	refuse(HEAD "#0 0!\n#20 1!\n#10 0!\n", "line 4: time runs backwards, from #20 to #10");
	refuse(HEAD "#0 0!\n#2x\n", "line 3: \"#2x\" is not a time");
	refuse(HEAD "#0 0!\n#99999999999999999999\n", "line 3: the time");
	refuse(HEAD "#0 0!\n1?\n", "line 3: no $var declares");
	refuse(HEAD "#0 0!\nb12 \"\n", "line 3: \"b12\" is not a time or a value change");
	refuse(HEAD "#0 0!\nb10000 \"\n", "line 3: the value 10000 is wider than the 4 bits");
	refuse(HEAD "#0 0!\nr1.5 !\n", "line 3: the value 1.5 does not suit");
	refuse(HEAD "#0 0!\n$date\n", "line 3: $date does not belong");
	refuse(HEAD "#0\n", "line 2: a header with no data");
	refuse("$date\n$end\n$var reg 1 ! a $end\n",
	       "line 3: the file ends before $enddefinitions");
	refuse("$var reg 1 ! a $end\n#0\n", "line 2: \"#0\" where a declaration");
	refuse("$var reg ! a $end\n", "line 1: not of the form");
	refuse("$var reg 1 ! a $end $var reg 2 ! b $end\n", "b shares its identifier code");
	refuse("$var port 1 <0 a $end\n", "$dumpports");
	refuse("$timescale 1 $end\n", "the timescale \"1\"");
	refuse("$date $end $enddefinitions $end\n", "no signal is declared");
	must_refuse(scratch_bytes("a.vcd", nul, sizeof(nul) - 1), NULL, "line 3: a NUL byte");
}

TEST(limits_are_refused)
{
	g_autofree char *name = g_strnfill(900000, 'n');
	g_autofree char *scope = g_strconcat("$scope module ", name, " $end\n", NULL);

	refuse("$var reg 65537 ! a $end\n", "limit of 65536 bits");
	refuse_repeated(g_string_new(NULL), "$scope module a $end\n", 257, "line 257: scopes nest");
	refuse_repeated(g_string_new("$comment\n"), name, 2,
			"line 2: longer than the limit of 1 MiB");
	refuse_repeated(g_string_new(scope), "$var reg 1 ! a $end\n", 150, "limit of 128 MiB");
}

TEST(reading_stops_when_asked)
{
	assert_true(
		read_and_stop(scratch_file("a.vcd", HEAD "#0 0!\n#1 1!\n#2 0!\n#3 oops\n"), NULL));
}

TEST(python_simulators_are_read_as_they_write)
{
	g_autoptr(test_reading) pymtl =
		read_vcd("$version PyMTL 3 $end $timescale 10ps $end " CK_AND_RED
			 "#0\nb0b1 !\nb0b0110 \"\n#50\nb0b0 !\n#100\n");

	assert_edge_list(pymtl, "0:d 50:c end:100");
	assert_int_equal(pymtl->header.stamps, PSIM_STAMPS_UNITLESS);
	check_edges("$var wire 1 ! ck $end\n$dumpvars\n1!\n$end\n#0\n#3.0\n0!\n#6.0\n",
		    "0:1 3:0 end:6");
}

TEST(a_vector_of_no_bits_is_no_channel)
{
	g_autoptr(test_reading) reading = read_vcd("$var wire 0 e none [-1:0] $end " HEAD
						   "#0\nb e\n1!\nb0 \"\n#5\nb0 e\n0!\n#9\n");

	assert_channel_names(reading, "ck,red");
	assert_edge_list(reading, "0:1 5:0 end:9");
	refuse(HEAD "#0\n1!\nb \"\n#5\n", "line 4: a value has no bits");
}

TEST(sigrok_clis_analog_lines_cost_no_edge)
{
	g_autoptr(test_reading) reading =
		read_vcd("$version libsigrok 0.5.2 $end " HEAD
			 "#0 1! b0 \"\nA0: -10.0000 V DC\n1V8 rail: 0.0 mV DC\n#5 0!\n#9\n");

	assert_edge_list(reading, "0:1 5:0 end:9");
	assert_one_warning(reading, "lines for analog channels");
	refuse(HEAD "#0 1!\nA0: 1.0 V DC\n#5\n", "\"A0:\" is not a time");
}

/* With taps and no statistics, the reader takes its short cut. */
TEST(a_clock_that_repeats_is_read_through_every_break_in_its_pattern)
{
	static const struct psim_tap taps[] = { { 0, 0, 0 }, { 1, 0, 1 } };
	static const char *const layouts[] = { "#%d\n%d!\n", "#%d %d!\n", "#%d\r\n%d!\r\n" };

	for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++) {
		g_autoptr(GString) text = g_string_new(HEAD "#0 0! b0 \"\n");
		g_autoptr(GString) edges = g_string_new("0:0");
		int level = 0;
		int red = 0;

		for (int tick = 7; tick < 2000; tick += 7) {
			const gboolean stays = tick % 13 == 0;

			if (tick % 17 == 0)
				g_string_append_printf(text, layouts[i], tick, level);
			level ^= !stays;
			g_string_append_printf(text, layouts[i], tick, level);
			if (tick % 19 == 0)
				g_string_append_printf(text, "b%d \"\n", red ^= 1);
			if (!stays || tick % 19 == 0)
				g_string_append_printf(edges, " %d:%d", tick, level | red << 1);
		}
		g_string_append(edges, " end:1995");
		check_edges(text->str, edges->str);

		g_autoptr(test_reading) tapped =
			reading_load_taps(scratch_file("a.vcd", text->str), NULL, taps, 2, NULL);
		g_autoptr(GError) error = NULL;

		assert_edge_list(tapped, edges->str);
		g_string_append_printf(text, layouts[i], 1994, !level);
		g_string_append_printf(text, layouts[i], 2002, level);
		assert_null(
			reading_load_taps(scratch_file("a.vcd", text->str), NULL, taps, 2, &error));
		assert_contains(error->message, "time runs backwards, from #1995 to #1994");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(scopes_repeat_and_codes_are_shared),
		cmocka_unit_test(ranges_may_ascend_or_be_split),
		cmocka_unit_test(short_vectors_extend_to_the_left),
		cmocka_unit_test(taps_reach_any_bit_of_a_wide_vector_with_a_long_code),
		cmocka_unit_test(the_last_change_at_a_time_counts),
		cmocka_unit_test(a_signal_is_unknown_until_it_has_a_value),
		cmocka_unit_test(changes_before_the_first_time_are_at_zero),
		cmocka_unit_test(hours_of_idle_time_are_one_step),
		cmocka_unit_test(dumpoff_is_a_gap),
		cmocka_unit_test(a_real_is_an_analog_channel_that_steps),
		cmocka_unit_test(the_timescale_sets_the_tick),
		cmocka_unit_test(the_writer_decides_what_times_mean),
		cmocka_unit_test(an_ila_has_gaps_between_windows_and_where_marked),
		cmocka_unit_test(signaltap_marks_its_records_in_comments),
		cmocka_unit_test(any_encoding_and_line_end_reads_the_same),
		cmocka_unit_test(a_cut_record_is_dropped_with_a_warning),
		cmocka_unit_test(damage_is_named_with_its_line),
		cmocka_unit_test(limits_are_refused),
		cmocka_unit_test(reading_stops_when_asked),
		cmocka_unit_test(python_simulators_are_read_as_they_write),
		cmocka_unit_test(a_vector_of_no_bits_is_no_channel),
		cmocka_unit_test(sigrok_clis_analog_lines_cost_no_edge),
		cmocka_unit_test(a_clock_that_repeats_is_read_through_every_break_in_its_pattern),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
