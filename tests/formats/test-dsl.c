#include "support/binary.h"

#define HEADER(keys)                                                      \
	{                                                                 \
		TEXT("header", "[version]\nversion = 3\n[header]\n" keys) \
	}
#define PROBES "total probes = 2\nsamplerate = 400 MHz\nprobe0 = CK\nprobe5 = DE\n"
#define THREE_BLOCKS                                                              \
	HEADER("device mode = 0\ntotal samples = 36\ntotal blocks = 3\n" PROBES), \
		{ TEXT("L-0/0", "\x03\x80") }, { TEXT("L-0/1", "\xff\x00") },     \
		{ TEXT("L-0/2", "\x28") },                                        \
	{                                                                         \
		TEXT("L-5/0", "\0\0")                                             \
	}

TEST(blocks_join_and_probe_numbers_may_have_holes)
{
	g_autoptr(test_reading) reading =
		must_read(ZIP("a.dsl", THREE_BLOCKS, { TEXT("L-5/1", "\xff\xff") },
			      { TEXT("L-5/2", "\x07") }),
			  NULL);

	assert_string_equal(reading->format, "dsl");
	assert_channel_names(reading, "CK,DE");
	assert_edge_list(reading, "0:1 2:0 15:1 16:3 24:2 35:1 end:36");
	assert_int_equal(reading->header.tick.denominator, 400000000);
	assert_int_equal(reading->activity[0].edges, 4);
	assert_int_equal(reading->activity[0].last_rise_tick, 35);
}

TEST(levels_carry_across_words_and_slices)
{
	static uint8_t bits[40000];
	const struct psim_tap taps[] = { { 1, 0, 2 }, { 1, 0, 4 } };

	memset(bits + 8, 0xff, 32768 - 8);

	const char *path = ZIP("a.dsl", HEADER("total samples = 320003\ntotal blocks = 1\n" PROBES),
			       { ARRAY("L-0/0", bits) }, { ARRAY("L-5/0", bits) });
	g_autoptr(test_reading) reading = reading_load_taps(path, NULL, taps, 2, NULL);

	assert_edge_list(reading, "0:0 64:14 262144:0 end:320000");
}

TEST(a_missing_short_or_corrupt_block_is_named)
{
	const struct member second = { TEXT("L-5/1", "\0\0") };
	const struct member third = { TEXT("L-5/2", "\0") };

	must_refuse(ZIP("a.dsl", THREE_BLOCKS, third), NULL, "L-5/1 is missing");
	must_refuse(ZIP("a.dsl", THREE_BLOCKS, second), NULL, "L-5/2 is missing");
	must_refuse(ZIP("a.dsl", THREE_BLOCKS, { TEXT("L-5/1", "\0") }, third), NULL,
		    "L-5/1 is too short");
	must_refuse(ZIP("a.dsl", THREE_BLOCKS, second, { TEXT("L-5/2", "") }), NULL,
		    "L-5/2 is too short");
	must_refuse(ZIP("a.dsl", THREE_BLOCKS, { TEXT("L-5/1", "\0\0"), .crc_error = 1 }, third),
		    NULL, "L-5/1 is corrupt");
}

TEST(a_huge_count_is_refused_at_once)
{
	const struct member first = { TEXT("L-0/0", "\0") };

	must_refuse(ZIP("a.dsl", HEADER("total samples = 8\ntotal blocks = 4000000000\n" PROBES),
			first),
		    NULL, "L-0/1 is missing");
}

TEST(stopping_early_still_proves_the_open_blocks)
{
	static const uint8_t bits[40000] = { 0x55 };
	GError *error = NULL;

	assert_false(read_and_stop(
		ZIP("a.dsl", HEADER("total samples = 320000\ntotal blocks = 1\nprobe0 = CK\n"),
		    { ARRAY("L-0/0", bits), .crc_error = 1 }),
		&error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "L-0/0 is corrupt");
}

TEST(an_oscilloscope_capture_is_refused_with_advice)
{
	must_refuse(ZIP("a.dsl", HEADER("device mode = 1\n")), NULL, "export the capture as CSV");
}

TEST(a_capture_between_cursors_or_stopped_by_hand_is_read_as_far_as_it_goes)
{
	g_autoptr(test_reading) cursors = must_read(
		ZIP("a.dsl", HEADER("total samples = 4000\ntotal blocks = 3\nprobe0 = CK\n"),
		    { TEXT("L-0/0", "\x01") }, { TEXT("L-0/1", "\x00\x80") },
		    { TEXT("L-0/2", "\x01") }),
		NULL);
	g_autoptr(test_reading) stopped = must_read(
		ZIP("a.dsl",
		    HEADER("total samples = 1000000000000000\ntotal blocks = 1\nprobe0 = CK\n"),
		    { TEXT("L-0/0", "\xf0") }),
		NULL);

	assert_edge_list(cursors, "0:1 1:0 23:1 25:0 end:32");
	assert_one_warning(cursors, "holds 32 of the 4000 samples");
	assert_edge_list(stopped, "0:0 4:1 end:8");
	assert_one_warning(stopped, "stopped by hand");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blocks_join_and_probe_numbers_may_have_holes),
		cmocka_unit_test(levels_carry_across_words_and_slices),
		cmocka_unit_test(a_missing_short_or_corrupt_block_is_named),
		cmocka_unit_test(a_huge_count_is_refused_at_once),
		cmocka_unit_test(stopping_early_still_proves_the_open_blocks),
		cmocka_unit_test(an_oscilloscope_capture_is_refused_with_advice),
		cmocka_unit_test(
			a_capture_between_cursors_or_stopped_by_hand_is_read_as_far_as_it_goes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
