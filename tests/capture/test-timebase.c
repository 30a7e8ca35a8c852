/* What times mean, how well they are known, and which of them are passed on. */
#include "base/text.h"
#include "support/streaming.h"

#define EDGE(streaming, index) g_array_index((streaming)->edges, struct psim_edge, index)
#define STEP(streaming, index) (EDGE(streaming, index).tick - EDGE(streaming, (index)-1).tick)

/* Records of CK, which changes after each of @steps (in samples, ending in 0) in turn. */
struct dump {
	double rate_hz;
	int digits;
	double origin_s;
	int records;
	int steps[5];
	int last_step; /* One more record, unless 0. */
};

static const char *csv_of(struct dump dump)
{
	g_autoptr(GString) text = g_string_new("Time [s],CK\n");
	int64_t sample = 0;

	for (int record = 0, step = 0; record < dump.records + (dump.last_step > 0); record++) {
		psim_text_append(text, "%.*f,%d\n", dump.digits,
				 dump.origin_s + (double)sample / dump.rate_hz, record % 2);
		sample += record == dump.records - 1 ? dump.last_step : dump.steps[step];
		step = dump.steps[step + 1] ? step + 1 : 0;
	}
	return scratch_file("a.csv", text->str);
}

static double resolution_ns(const struct streaming *streaming)
{
	const struct psim_bus *bus = &streaming->summary->bus;

	return 1e9 * psim_tick_seconds(bus->tick, bus->resolution_ticks);
}

static void assert_resolution(const char *path, const char *options, double expected_ns,
			      const char *origin)
{
	g_autoptr(test_streaming) streaming = must_stream(path, options);

	assert_near(resolution_ns(streaming), expected_ns, 1e-3);
	assert_contains(streaming->summary->resolution_origin, origin);
}

static const struct dump at_24_mhz = { 24e6, 9, -0.001, 400, { 2, 2, 1, 2 }, 0 };

TEST(rounded_times_become_sample_numbers)
{
	g_autoptr(test_streaming) streaming = must_stream(csv_of(at_24_mhz), NULL);
	const struct psim_bus *bus = &streaming->summary->bus;

	assert_near(streaming->summary->samplerate_hz, 24e6, 1e-3);
	assert_true(bus->on_grid);
	assert_near(bus->resolution_ticks, 1, 0);
	/* 399 steps are 99 rounds of 7 samples, and 2 + 2 + 1. */
	assert_int_equal(EDGE(streaming, 399).tick, 698);
	assert_near(psim_bus_seconds(bus, 698), -0.001 + 698 / 24e6, 1e-12);
	assert_string_equal(streaming->warnings, "");
}

TEST(the_grid_of_each_common_rate_is_found)
{
	static const double rates_hz[] = {
		1e6, 6.25e6, 12e6, 16e6, 48e6, 80e6, 1e8, 2e8, 4e8, 5e8
	};

	for (size_t i = 0; i < G_N_ELEMENTS(rates_hz); i++)
		assert_resolution(
			csv_of((struct dump){ rates_hz[i], 10, 1, 500, { 7, 8, 8, 30 }, 0 }), NULL,
			1e9 / rates_hz[i], "grid");
}

TEST(a_few_long_steps_never_show_a_finer_grid_than_the_true_one)
{
	/* The steps are 4708 ns and 57792 ns, which are both multiples of 4. */
	g_autoptr(test_streaming) streaming =
		must_stream(csv_of((struct dump){ 24e6, 9, 0, 99, { 113, 1387 }, 0 }), NULL);

	assert_true(resolution_ns(streaming) > 41.6);
}

TEST(a_last_digit_that_is_the_grid_adds_nothing)
{
	const char *path = csv_of((struct dump){ 1e8, 8, 0, 99, { 1, 7, 8 }, 0 });

	assert_resolution(path, NULL, 10, "grid");
	assert_resolution(path, "samplerate=100MHz", 10, "--samplerate");
	/* Times that are coarser than the samples add their own error. */
	assert_resolution(path, "samplerate=500MHz", 12, "--samplerate");
}

TEST(a_locked_clock_shows_only_its_own_grid)
{
	const char *path = csv_of((struct dump){ 1e8, 9, 0, 99, { 2 }, 0 });

	assert_resolution(path, NULL, 20, "grid");
	assert_resolution(path, "samplerate=100MHz", 10, "--samplerate");
}

/* CK alone, as an analyzer at @rate_hz sees it. Its times are in @unit_s, rounded. */
static const char *sampled_clock(const char *heading, double clock_hz, double rate_hz,
				 double unit_s)
{
	g_autoptr(GString) text = g_string_new(heading);

	g_string_append(text, " $var wire 1 ! clk $end $enddefinitions $end\n");
	for (int edge = 0; edge < 4000; edge++)
		psim_text_append(text, "#%.0f %d!\n",
				 ceil(edge * rate_hz / (2 * clock_hz) + 0.37) / rate_hz / unit_s,
				 edge % 2);
	return scratch_file("a.vcd", text->str);
}

#define SALEAE "$version Saleae $end "

TEST(the_clocks_own_period_is_not_taken_for_the_grid)
{
	assert_resolution(sampled_clock(SALEAE "$timescale 10ns $end", 6.3e6, 1e8, 1e-8), NULL, 10,
			  "grid");
	assert_resolution(sampled_clock(SALEAE "$timescale 1ns $end", 25.175e6, 1e9, 1e-9), NULL, 1,
			  "grid");

	/* This beat could be an analyzer's, so nothing finer is proved. */
	g_autoptr(test_streaming) locked =
		must_stream(sampled_clock(SALEAE "$timescale 1ns $end", 6e6, 48e6, 1e-9), NULL);

	assert_near(resolution_ns(locked), 83.333, 1e-3);
	assert_contains(locked->warnings, "If the analyzer sampled faster, give --samplerate");
}

TEST(a_grid_shows_through_coarse_rounding)
{
	static const struct {
		double rate_hz;
		double resolution_ns;
	} cases[] = {
		{ 16e6, 62.5 },
		{ 24e6, 41.667 },
		{ 32e6, 31.25 },
		/* Too fine to number the samples by, so the rounding adds to it. */
		{ 48e6, 20.833 + 10 },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		assert_resolution(
			sampled_clock(SALEAE "$timescale 10ns $end", 6.3e6, cases[i].rate_hz, 1e-8),
			NULL, cases[i].resolution_ns, "grid");
}

TEST(an_anonymous_dump_is_an_analyzers_if_its_sampling_phase_drifts)
{
	assert_resolution(sampled_clock("$timescale 1ns $end", 6.3e6, 24e6, 1e-9), NULL, 41.667,
			  "grid");
	assert_resolution(sampled_clock("$timescale 1ps $end", 25.175e6, 2e8, 1e-12), NULL, 5,
			  "grid");
	assert_resolution(sampled_clock("$timescale 1ns $end", 6.3e6, 1e9, 1e-9), NULL, 1, "grid");
	assert_resolution(sampled_clock("$timescale 1ns $end", 6.25e6, 1e8, 1e-9), NULL, 0,
			  "simulator");
	assert_resolution(
		sampled_clock("$version Icarus $end $timescale 1ns $end", 6.3e6, 1e8, 1e-9), NULL,
		0, "simulator");
}

TEST(the_grid_is_that_of_every_channel)
{
	assert_resolution(scratch_file("a.csv",
				       "Time [s],HSYNC,other\n0.000000000,0,0\n"
				       "0.000001000,1,0\n0.000001010,1,1\n0.000002000,0,1\n"
				       "0.000002030,0,0\n0.000003000,1,0\n"),
			  NULL, 10, "grid");
}

/* More records than are looked at first lie on a grid of 125 ns. */
static const struct dump late_off_grid = { 24e6, 9, 0, 150000, { 3, 6 }, 4 };

TEST(a_late_edge_off_the_grid_starts_it_afresh)
{
	g_autoptr(test_streaming) streaming = must_stream(csv_of(late_off_grid), NULL);

	assert_int_equal(streaming->begins, 2);
	assert_near(resolution_ns(streaming), 41.667, 1e-3);
	assert_int_equal(streaming->edges->len, 150001);
	assert_int_equal(STEP(streaming, 150000), 4);

	static const char *const pipes[] = { "cat a.csv |", "gzip -1 <a.csv |", "<a.csv" };

	for (size_t i = 0; i < G_N_ELEMENTS(pipes); i++) {
		const struct run run = run_shell("%s panelsim info -", pipes[i]);

		assert_contains(run.out, "24 MS/s");
		assert_contains(run.out, "150000");
	}
	assert_contains(run_shell("cat a.csv | TMPDIR=none panelsim info -").err,
			"off the grid of 8 MS/s");
}

TEST(a_wrong_samplerate_is_questioned)
{
	g_autoptr(test_streaming) streaming = must_stream(csv_of(at_24_mhz), "samplerate=25MHz");

	assert_contains(streaming->warnings, "do not lie on a grid of 25 MS/s");
	assert_false(streaming->summary->bus.on_grid);
	assert_near(resolution_ns(streaming), 40, 1e-3);
}

TEST(resolution_overrides_and_zero_is_exact)
{
	assert_resolution(csv_of(at_24_mhz), "resolution=2ns", 2, "--resolution");
	assert_resolution(csv_of(at_24_mhz), "resolution=0", 0, "--resolution");
}

#define VCD(heading)                                                                   \
	scratch_file("a.vcd", heading " $var wire 1 ! clk $end $enddefinitions $end\n" \
				      "#0 0! #100 1! #200 0! #310 1! #400 0! #500\n")

TEST(a_simulation_is_exact_and_an_analyzers_dump_is_not)
{
	assert_resolution(VCD("$timescale 1ns $end"), NULL, 0, "simulator");
	assert_resolution(VCD("$timescale 1ns $end"), "samplerate=100MHz", 10, "--samplerate");
	assert_resolution(VCD("$timescale 1ns $end"), "resolution=500ps", 0.5, "--resolution");

	g_autoptr(test_streaming) stated = must_stream(
		VCD("$comment Acquisition with 1/8 channels at 100 MHz $end $timescale 1ns $end"),
		"samplerate=1GHz");
	g_autoptr(test_streaming) unitless = must_stream(VCD("$timescale 1s $end"), "clock=5MHz");

	assert_near(resolution_ns(stated), 10, 1e-9);
	assert_contains(stated->warnings, "--samplerate is not used");
	assert_int_equal(unitless->summary->bus.time, PSIM_TIME_UNITLESS);
	assert_near(unitless->summary->bus.clock_hz, 5e6, 0);
}

TEST(a_window_starts_with_the_levels_before_it)
{
	g_autoptr(test_streaming) streaming =
		must_stream(VCD("$timescale 1ns $end"), "from=150ns to=310ns");

	assert_int_equal(streaming->edges->len, 3);
	assert_int_equal(EDGE(streaming, 0).tick, 150);
	assert_int_equal(EDGE(streaming, 0).levels, PSIM_CK);
	assert_int_equal(streaming->summary->end_tick, 310);

	g_autoptr(test_streaming) negative =
		must_stream(csv_of(at_24_mhz), "from=-999us to=-998us");

	assert_int_equal(negative->summary->first_tick, 24);
	assert_int_equal(negative->summary->end_tick, 48);
}

TEST(an_empty_or_meaningless_window_is_refused)
{
	const char *path = VCD("$timescale 1ns $end");

	assert_stream_refused(path, "from=1us", PSIM_ERROR_USAGE, "nothing lies between");
	assert_stream_refused(path, "to=-1ns", PSIM_ERROR_USAGE, "nothing lies between");
	assert_stream_refused(path, "from=9ns to=9ns", PSIM_ERROR_USAGE, "--from is not before");
	assert_stream_refused(VCD("$timescale 1s $end"), "to=1s", PSIM_ERROR_USAGE,
			      "no real times");
}

/* Raw samples of HSYNC alone, in lines of @samples. */
static struct streaming *stream_lines(size_t samples, const char *more, GError **error)
{
	g_autofree uint8_t *bytes = g_malloc(10 * samples);
	g_autofree char *options = g_strconcat("format=binary channels=1 map=HSYNC=0", more, NULL);

	for (size_t i = 0; i < 10 * samples; i++)
		bytes[i] = i % samples > 30;
	return streaming_load(scratch_bytes("a.bin", bytes, 10 * samples), options, error);
}

TEST(records_are_clocks_only_where_that_is_said_or_plain)
{
	GError *error = NULL;
	g_autoptr(test_streaming) plain = stream_lines(400, "", NULL);
	g_autoptr(test_streaming) said = stream_lines(900, " clock=6.3MHz from=100us", NULL);
	g_autoptr(test_streaming) sampled =
		stream_lines(1526, " samplerate=24MHz clock=6.3MHz", NULL);

	assert_int_equal(plain->summary->bus.time, PSIM_TIME_CLOCKS);
	assert_contains(plain->warnings, "each sample is taken as one clock");
	assert_int_equal(said->summary->bus.time, PSIM_TIME_CLOCKS);
	assert_int_equal(said->summary->first_tick, 630);
	assert_int_equal(sampled->summary->bus.time, PSIM_TIME_REAL);
	assert_contains(sampled->warnings, "--clock is not used");
	assert_null(stream_lines(1526, "", &error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "give --samplerate RATE");
}

TEST(volts_become_levels_through_vil_and_vih)
{
	/* At 3.3 V they are 0.99 V and 2.31 V. */
	const char *path = scratch_file(
		"a.csv",
		"Time (s),CK (V)\n0,0.99\n1e-9,1.0\n2e-9,2.3\n3e-9,2.31\n4e-9,3.3\n5e-9,0.1\n");
	g_autoptr(test_streaming) streaming = must_stream(path, NULL);
	g_autoptr(test_streaming) lowered = must_stream(path, "tie=VDD=3V map=CK=!@0");

	assert_near(resolution_ns(streaming), 1, 1e-9);
	assert_int_equal(streaming->edges->len, 4);
	assert_int_equal(EDGE(streaming, 0).unknown | EDGE(streaming, 0).levels, 0);
	assert_int_equal(EDGE(streaming, 1).unknown, PSIM_CK);
	assert_int_equal(EDGE(streaming, 2).levels, PSIM_CK);
	assert_int_equal(STEP(streaming, 2), 2 * STEP(streaming, 1));
	assert_int_equal(EDGE(lowered, 0).unknown, PSIM_CK);
	assert_int_equal(EDGE(lowered, 2).levels, PSIM_CK);
}

TEST(uneven_volts_are_known_to_their_longest_step)
{
	g_autoptr(test_streaming) streaming = must_stream(
		scratch_file("a.csv", "Time (s),CK (V)\n0.000000000,0.1\n0.000000001,3.2\n"
				      "0.000000002,3.3\n0.000000032,0.1\n0.000000033,0.2\n"),
		NULL);

	assert_in_range(resolution_ns(streaming), 30, 31);
}

TEST(missing_volts_are_a_gap)
{
	g_autoptr(test_streaming) streaming = must_stream(
		scratch_file("a.csv",
			     "Time (s),CK (V),R5 (V)\n0,0.1,0.1\n1e-9,3.2,0.1\n2e-9,nan,0.2\n"
			     "3e-9,0.1,0.1\n4e-9,0.2,0.1\n"),
		NULL);

	assert_int_equal(EDGE(streaming, 2).unknown, PSIM_GAP);
	assert_int_equal(EDGE(streaming, 3).unknown, 0);
}

TEST(a_window_over_many_volts_opens_once)
{
	g_autoptr(GString) text = g_string_new("Time (s),CK (V)\n");

	for (int i = 0; i < 9000; i++)
		g_string_append_printf(text, "%de-9,%s\n", i, i > 100 && i < 8500 ? "3.3" : "0.1");

	g_autoptr(test_streaming) streaming =
		must_stream(scratch_file("a.csv", text->str), "from=1us");
	const struct psim_bus *bus = &streaming->summary->bus;

	assert_int_equal(EDGE(streaming, 0).levels, PSIM_CK);
	assert_near(psim_bus_seconds(bus, EDGE(streaming, 0).tick), 1e-6, 1e-15);
	assert_near(psim_bus_seconds(bus, EDGE(streaming, streaming->edges->len - 1).tick), 8.5e-6,
		    1e-15);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rounded_times_become_sample_numbers),
		cmocka_unit_test(the_grid_of_each_common_rate_is_found),
		cmocka_unit_test(a_few_long_steps_never_show_a_finer_grid_than_the_true_one),
		cmocka_unit_test(a_last_digit_that_is_the_grid_adds_nothing),
		cmocka_unit_test(a_locked_clock_shows_only_its_own_grid),
		cmocka_unit_test(the_clocks_own_period_is_not_taken_for_the_grid),
		cmocka_unit_test(a_grid_shows_through_coarse_rounding),
		cmocka_unit_test(an_anonymous_dump_is_an_analyzers_if_its_sampling_phase_drifts),
		cmocka_unit_test(the_grid_is_that_of_every_channel),
		cmocka_unit_test(a_late_edge_off_the_grid_starts_it_afresh),
		cmocka_unit_test(a_wrong_samplerate_is_questioned),
		cmocka_unit_test(resolution_overrides_and_zero_is_exact),
		cmocka_unit_test(a_simulation_is_exact_and_an_analyzers_dump_is_not),
		cmocka_unit_test(a_window_starts_with_the_levels_before_it),
		cmocka_unit_test(an_empty_or_meaningless_window_is_refused),
		cmocka_unit_test(records_are_clocks_only_where_that_is_said_or_plain),
		cmocka_unit_test(volts_become_levels_through_vil_and_vih),
		cmocka_unit_test(uneven_volts_are_known_to_their_longest_step),
		cmocka_unit_test(missing_volts_are_a_gap),
		cmocka_unit_test(a_window_over_many_volts_opens_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
