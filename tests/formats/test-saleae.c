#include "support/binary.h"

#define NS 1e-9
/* Two arguments: an array of numbers, and its length. */
#define LIST(...) \
	(const double[]){ __VA_ARGS__ }, sizeof((const double[]){ __VA_ARGS__ }) / sizeof(double)

static void append_double(GString *file, double value)
{
	uint64_t word;

	memcpy(&word, &value, sizeof(word));
	append_le(file, word, 8);
}

/* Version 0 if @stretches is 0. */
static GString *start(gboolean analog, uint64_t stretches)
{
	GString *file = g_string_new("<SALEAE>");

	append_le(file, stretches > 0, 4);
	append_le(file, (uint64_t)analog, 4);
	if (stretches)
		append_le(file, stretches, 8);
	return file;
}

/* In ns: the begin, the transitions, the end. Version 1 states 500 MS/s. */
static GString *add_levels(GString *file, uint32_t level, const double *times_ns, size_t count)
{
	append_le(file, level, 4);
	if (file->str[8])
		append_double(file, 500e6);
	append_double(file, times_ns[0] * NS);
	append_double(file, times_ns[count - 1] * NS);
	append_le(file, count - 2, 8);
	for (size_t i = 1; i < count - 1; i++)
		append_double(file, times_ns[i] * NS);
	return file;
}

/* At 1 GS/s, less the samples that @step_ns leaves out. */
static GString *add_volts(GString *file, double begin_ns, uint64_t step_ns, const double *volts,
			  size_t count)
{
	append_double(file, begin_ns * NS);
	if (file->str[8]) {
		append_double(file, 0);
		append_double(file, 1e9);
	} else {
		append_le(file, 1000000000, 8);
	}
	append_le(file, step_ns, 8);
	append_le(file, count, 8);
	for (size_t i = 0; i < count; i++) {
		const union {
			float value;
			uint32_t word;
		} sample = { (float)volts[i] };

		append_le(file, sample.word, 4);
	}
	return file;
}

#define DIGITAL(level, ...) add_levels(start(FALSE, 0), level, LIST(__VA_ARGS__))
#define ANALOG(begin_ns, step_ns, ...) \
	add_volts(start(TRUE, 0), begin_ns, step_ns, LIST(__VA_ARGS__))

TEST(files_merge_in_numeric_order_until_the_earliest_end)
{
	scratch_string("merge/digital_10.bin", DIGITAL(1, -4, 2, 90));
	scratch_string("merge/digital_2.bin", DIGITAL(0, -4, -2, 2, 6, 8));
	scratch_file("merge/notes.txt", "");

	g_autoptr(test_reading) reading = must_read(scratch_path("merge"), NULL);

	assert_string_equal(reading->format, "saleae");
	assert_channel_names(reading, "Channel 2,Channel 10");
	assert_edge_list(reading, "0:2 2000:3 6000:0 10000:1 end:12000");
	assert_int_equal(reading->header.stamps, PSIM_STAMPS_ROUNDED);
	assert_near(reading->header.origin_s, -4 * NS, 0);
	assert_near(reading->header.samplerate_hz, 0, 0);
	assert_int_equal(reading->header.inputs->len, 2);
	assert_int_equal(reading->header.warnings->len, 0);
	assert_int_equal(reading->activity[0].edges, 3);
}

TEST(only_the_time_that_channels_share_is_read)
{
	scratch_string("share/digital_0.bin", DIGITAL(0, 0, 3, 9, 10));
	scratch_string("share/digital_1.bin", DIGITAL(0, 1, 5));

	g_autoptr(test_reading) reading = must_read(scratch_path("share"), NULL);

	assert_edge_list(reading, "1000:0 3000:1 end:5000");
	assert_one_warning(reading, "only the time that all share");
	scratch_string("share/digital_1.bin", DIGITAL(0, 20, 30));
	must_refuse(scratch_path("share"), NULL, "share no time");
}

TEST(a_break_between_chunks_is_a_gap)
{
	GString *file = start(FALSE, 3);

	add_levels(file, 0, LIST(0, 2, 4));
	add_levels(file, 1, LIST(4, 6, 8));
	add_levels(file, 1, LIST(20, 22, 24));

	g_autoptr(test_reading) reading = must_read(scratch_string("digital_7.bin", file), NULL);

	assert_channel_names(reading, "Channel 7");
	assert_edge_list(reading, "0:0 2000:1 6000:0 8000:gap 20000:1 22000:0 end:24000");
	assert_near(reading->header.samplerate_hz, 500e6, 0);
	assert_int_equal(reading->activity[0].edges, 3);
}

TEST(a_long_channel_is_read_whole)
{
	double times_ns[3002];

	for (size_t i = 0; i < G_N_ELEMENTS(times_ns); i++)
		times_ns[i] = (double)i;

	const char *path = scratch_string(
		"long.bin", add_levels(start(FALSE, 0), 0, times_ns, G_N_ELEMENTS(times_ns)));
	g_autoptr(test_reading) reading = must_read(path, NULL);

	assert_int_equal(reading->edges->len, 3001);
	assert_int_equal(EDGE(reading, 2999).tick, 2999000);
	assert_int_equal(EDGE(reading, 2999).levels, 1);
	assert_true(read_and_stop(path, NULL));
}

TEST(analog_channels_of_different_rates_hold_their_last_sample)
{
	scratch_string("mixed/digital_0.bin", DIGITAL(0, 0, 3, 7));
	scratch_string("mixed/analog_0.bin", ANALOG(-2, 2, 9, 1, 2, 3, 4));
	scratch_string("mixed/analog_1.bin", ANALOG(1, 3, 5, 6));

	g_autoptr(test_reading) reading = must_read(scratch_path("mixed"), NULL);

	assert_channel_names(reading, "Channel 0,Channel 0 (analog),Channel 1");
	assert_edge_list(reading, "0:0 3000:1 end:7000");
	assert_volt_list(reading, "0:1,nan 1000:1,5 2000:2,5 4000:3,6 6000:4,6");
}

TEST(a_break_between_waveforms_has_no_voltage)
{
	GString *file = start(TRUE, 3);

	add_volts(file, 0, 2, LIST(1));
	add_volts(file, 2, 2, LIST(2));
	add_volts(file, 10, 1, LIST(3, 4));

	g_autoptr(test_reading) reading = must_read(scratch_string("analog_0.bin", file), NULL);

	assert_volt_list(reading, "0:1 2000:2 4000:nan 10000:3 11000:4");
	assert_edge_list(reading, "0:0 end:12000");
	assert_near(reading->header.samplerate_hz, 500e6, 0);
}

static void refuse(GString *file, const char *part)
{
	must_refuse(scratch_string("bad.bin", file), NULL, part);
}

TEST(impossible_times_are_refused_with_their_offset)
{
	refuse(DIGITAL(0, 0, 5, 4, 9), "offset 52: time runs backwards");
	refuse(DIGITAL(0, 3, 2, 9), "offset 44: time runs backwards");
	refuse(DIGITAL(0, 0, 1, NAN, 9), "offset 52: a time is not a number");
	refuse(DIGITAL(0, 0, 10, 9), "offset 44: a time lies after");
	refuse(DIGITAL(0, NAN, 9), "offset 16: the header here has a time that is not a number");
	refuse(DIGITAL(0, 0, 1e16), "limit of 50 days");
	refuse(add_levels(add_levels(start(FALSE, 2), 0, LIST(0, 9)), 0, LIST(5, 12)),
	       "offset 60: time runs backwards");
}

TEST(a_header_must_agree_with_its_file)
{
	refuse(g_string_truncate(DIGITAL(0, 0, 1, 2, 9), 59),
	       "offset 16: the header here counts more");
	refuse(g_string_append(DIGITAL(0, 0, 1, 9), "12345678"), "offset 52: more data follows");
	refuse(add_levels(start(FALSE, UINT64_MAX), 0, LIST(0, 9)),
	       "offset 60: the file ends too early");
	refuse(DIGITAL(2, 0, 9), "neither 0 nor 1");
	refuse(ANALOG(0, 0, 1), "impossible sample rate");
	refuse(g_string_overwrite(DIGITAL(0, 0, 9), 8, "\2"), "version 2, type 0 is not a known");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(files_merge_in_numeric_order_until_the_earliest_end),
		cmocka_unit_test(only_the_time_that_channels_share_is_read),
		cmocka_unit_test(a_break_between_chunks_is_a_gap),
		cmocka_unit_test(a_long_channel_is_read_whole),
		cmocka_unit_test(analog_channels_of_different_rates_hold_their_last_sample),
		cmocka_unit_test(a_break_between_waveforms_has_no_voltage),
		cmocka_unit_test(impossible_times_are_refused_with_their_offset),
		cmocka_unit_test(a_header_must_agree_with_its_file),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
