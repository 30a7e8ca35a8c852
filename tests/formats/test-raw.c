#include "support/binary.h"

#define RAW(text) scratch_bytes("a.bin", text, sizeof(text) - 1)

TEST(channels_set_the_width_of_a_sample)
{
	g_autoptr(test_reading) reading =
		must_read(RAW("\1\0\1\4\1\2\0\0"), "format=binary channels=10");

	assert_channel_names(reading, "0,1,2,3,4,5,6,7,8,9");
	assert_edge_list(reading, "0:1 2:201 3:0 end:4");
	assert_near(reading->header.samplerate_hz, 0, 0);
}

TEST(a_meta_line_gives_the_format_and_rate_but_no_samples)
{
	const char *path = RAW("META samplerate: 24000000\nMETA other: 1\n\0\1");
	g_autoptr(test_reading) reading = must_read(path, "channels=8");
	GError *error = NULL;

	assert_string_equal(reading->format, "binary");
	assert_edge_list(reading, "0:0 1:1 end:2");
	assert_near(reading->header.samplerate_hz, 24e6, 0);
	assert_null(reading_load(path, NULL, &error));
	assert_error(&error, PSIM_ERROR_USAGE, "--channels N");
	must_refuse(RAW("META samplerate: x\n\0"), "channels=8", "offset 0: a META line");
	must_refuse(RAW("META samplerate: 1\n"), "channels=8", "before its first sample");
}

TEST(text_among_the_samples_is_refused)
{
	GString *late = g_string_new(NULL);

	must_refuse(RAW("\0\1A0: -1.50 V DC\n\0"), "format=binary channels=8",
		    "offset 4: sigrok-cli has mixed text");
	must_refuse(RAW("FRAME-BEGIN\n\0"), "format=binary channels=8", "mixed text");
	append_le(late, 0, 300000);
	g_string_append(late, "A1: 12.5 mV DC\n");
	must_refuse(scratch_string("a.bin", late), "format=binary channels=8", "offset 300002");
}

TEST(part_of_a_last_sample_is_dropped_with_a_warning)
{
	g_autoptr(test_reading) reading = must_read(RAW("\1\0\2"), "format=binary channels=16");

	assert_edge_list(reading, "0:1 end:1");
	assert_one_warning(reading, "--channels is wrong");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(channels_set_the_width_of_a_sample),
		cmocka_unit_test(a_meta_line_gives_the_format_and_rate_but_no_samples),
		cmocka_unit_test(text_among_the_samples_is_refused),
		cmocka_unit_test(part_of_a_last_sample_is_dropped_with_a_warning),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
