#include "support/binary.h"

#define SAMPLE_BYTES (8 << 20)

/* Every bit is low for the first six bytes, and bit 0 of each byte is high from there. */
static GString *make_file(gssize settings_at, const char settings[5])
{
	GString *file = g_string_set_size(g_string_new(NULL), SAMPLE_BYTES);

	memset(file->str, 1, SAMPLE_BYTES);
	memset(file->str, 0, 6);
	return g_string_insert_len(file, settings_at, settings, 5);
}

TEST(the_divider_sets_the_rate)
{
	g_autoptr(test_reading) reading =
		must_read(scratch_string("a.kdt", make_file(SAMPLE_BYTES, "\2\x10\0\0\0")), NULL);

	assert_string_equal(reading->format, "chronovu-la8");
	assert_channel_names(reading, "0,1,2,3,4,5,6,7");
	assert_edge_list(reading, "0:0 6:1 end:8388608");
	assert_near(psim_tick_seconds(reading->header.tick, 1), 30e-9, 1e-20);
}

TEST(an_la16_is_known_by_its_extension)
{
	g_autoptr(test_reading) reading =
		must_read(scratch_string("a.KD1", make_file(SAMPLE_BYTES, "\0\0\0\0\0")), NULL);

	assert_edge_list(reading, "0:0 3:101 end:4194304");
	assert_near(reading->header.samplerate_hz, 200e6, 0);
}

TEST(settings_may_come_first_as_sigrok_writes_them)
{
	g_autoptr(test_reading) reading =
		must_read(scratch_string("a.kdt", make_file(0, "\3\0\0\0\0")), NULL);

	assert_edge_list(reading, "0:0 6:1 end:8388608");
	assert_near(reading->header.samplerate_hz, 25e6, 0);
}

TEST(another_size_is_refused)
{
	must_refuse(scratch_file("a.kdt", "short"), "format=chronovu-la8",
		    "offset 5: a ChronoVu file ends at 8388613");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_divider_sets_the_rate),
		cmocka_unit_test(an_la16_is_known_by_its_extension),
		cmocka_unit_test(settings_may_come_first_as_sigrok_writes_them),
		cmocka_unit_test(another_size_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
