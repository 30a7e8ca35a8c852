#include "formats/zip/archive.h"
#include "support/binary.h"

#include <pthread.h>
#include <stdio.h>

#define FORMAT_2                     \
	{                            \
		TEXT("version", "2") \
	}
#define METADATA(keys)                                                                \
	{                                                                             \
		TEXT("metadata", "[global]\nsigrok version=0.5.2\n[device 1]\n" keys) \
	}
#define LOGIC "capturefile=logic-1\ntotal probes=2\nunitsize=1\nprobe1=CK\nprobe2=DE\n"
#define CHUNK(number, bytes) TEXT("logic-1-" #number, bytes)
#define PLAIN FORMAT_2, METADATA(LOGIC)

/* CK toggles every 65536 samples, in a chunk that is longer than libsigrok's packets. */
static const char *long_capture(const char *name, uint32_t crc_error)
{
	const size_t size = 12u << 20;
	g_autofree uint8_t *samples = g_malloc(size);

	for (size_t i = 0; i < size; i += 65536)
		memset(samples + i, (int)(i >> 16 & 1), 65536);
	return ZIP(name, PLAIN, { "logic-1-1", samples, size, .crc_error = crc_error });
}

TEST(chunks_join_in_the_order_of_their_numbers)
{
	g_autoptr(test_reading) reading =
		must_read(ZIP("a.sr", { CHUNK(3, "\3\2") }, { CHUNK(2, "") },
			      { CHUNK(1, "\1\1\0\3") }, PLAIN),
			  NULL);

	assert_string_equal(reading->format, "sr");
	assert_channel_names(reading, "CK,DE");
	assert_edge_list(reading, "0:1 2:0 3:3 5:2 end:6");
	assert_int_equal(reading->activity[0].edges, 3);
	assert_int_equal(reading->header.tick.denominator, 0);
}

TEST(version_1_may_declare_more_probes_than_a_sample_holds)
{
	g_autoptr(test_reading) reading = must_read(
		ZIP("a.sr", { TEXT("version", "1") },
		    METADATA(
			    "capturefile = logic-1\nunitsize = 1\ntotal probes = 32\nprobe1 = A\nprobe3 = A\nprobe9 = B\n"),
		    { TEXT("logic-1", "\0\2\4") }),
		NULL);

	assert_channel_names(reading, "A,A");
	assert_edge_list(reading, "0:0 2:2 end:3");
	assert_one_warning(reading, "than the 8 that its samples hold");
}

TEST(probes_are_numbered_if_none_is_named)
{
	g_autoptr(test_reading) reading = must_read(
		ZIP("a.sr", FORMAT_2, METADATA("capturefile=logic-1\ntotal probes=3\nunitsize=1\n"),
		    { CHUNK(1, "\4") }),
		NULL);

	assert_channel_names(reading, "0,1,2");
	assert_edge_list(reading, "0:4 end:1");
}

TEST(a_fractional_rate_is_exact)
{
	g_autoptr(test_reading) reading =
		must_read(ZIP("a.sr", FORMAT_2, METADATA(LOGIC "samplerate=25.175 MHz\n"),
			      { CHUNK(1, "\0") }),
			  NULL);

	assert_int_equal(reading->header.tick.numerator, 1);
	assert_int_equal(reading->header.tick.denominator, 25175000);
	assert_near(reading->header.samplerate_hz, 25175000, 0);
}

TEST(a_sample_may_span_chunks_but_not_be_cut)
{
	const struct member wide =
		METADATA("capturefile=logic-1\ntotal probes=24\nunitsize=3\nprobe1=A\nprobe24=B\n");
	g_autoptr(test_reading) reading = must_read(
		ZIP("a.sr", FORMAT_2, wide, { CHUNK(1, "\1\0\0\0") }, { CHUNK(2, "\0\x80") }),
		NULL);

	assert_edge_list(reading, "0:1 1:2 end:2");
	must_refuse(ZIP("a.sr", FORMAT_2, wide, { CHUNK(1, "\1\0\0\0") }, { CHUNK(2, "\0\0\0") }),
		    NULL, "logic-1-1 ends inside a sample");
}

TEST(a_missing_member_is_named)
{
	must_refuse(ZIP("a.sr", PLAIN, { CHUNK(1, "\0") }, { CHUNK(3, "\0") }), NULL,
		    "logic-1-2 is missing");
	must_refuse(ZIP("a.sr", PLAIN, { CHUNK(2, "\0") }), NULL, "logic-1-1 is missing");
	must_refuse(ZIP("a.sr", PLAIN), NULL, "logic-1-1 is missing");
	must_refuse(ZIP("a.sr", FORMAT_2, { CHUNK(1, "\0") }), NULL, "metadata is missing");
}

TEST(a_corrupt_chunk_is_named)
{
	static const struct member faults[] = {
		{ CHUNK(2, "\0\1"), .crc_error = 1 },
		{ CHUNK(2, "\0\1"), .size_error = 1 },
		{ CHUNK(2, "\0\1"), .size_error = -1 },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
		must_refuse(ZIP("a.sr", PLAIN, { CHUNK(1, "\0") }, faults[i]), NULL,
			    "logic-1-2 is corrupt");
		must_refuse(ZIP("a.sr", PLAIN, { CHUNK(1, "\0") }, faults[i], { CHUNK(3, "\0") }),
			    NULL, "logic-1-2 is corrupt");
	}
}

TEST(no_flipped_bit_and_no_cut_changes_what_is_read)
{
	size_t size = 0;
	const char *sound = file_contents(
		ZIP("sound.sr", PLAIN, { CHUNK(1, "\0\1\1") }, { CHUNK(2, "\2\3") }), &size);

	for (size_t at = 0; at < size; at++) {
		GString *flipped = g_string_new_len(sound, (gssize)size);

		flipped->str[at] = (char)(flipped->str[at] ^ 1 << at % 7);

		g_autoptr(test_reading) reading =
			reading_load(scratch_string("a.sr", flipped), NULL, NULL);

		if (reading)
			assert_edge_list(reading, "0:0 1:1 3:2 4:3 end:5");
		if (at >= 4)
			must_refuse(scratch_bytes("a.sr", sound, at), NULL, "damaged zip file");
	}
}

TEST(a_directory_that_cannot_be_true_is_refused)
{
	must_refuse(ZIP("a.sr", PLAIN, { CHUNK(1, "\0"), .size_error = INT32_MAX }), NULL,
		    "logic-1-1 declares more data");
	must_refuse(ZIP("a.sr", PLAIN, { CHUNK(1, "\0") }, { CHUNK(1, "\1") }), NULL,
		    "damaged zip file");
	must_refuse(ZIP("a.sr", PLAIN, { CHUNK(1, "\0") }, { TEXT("logic-1", "\1") }), NULL,
		    "both logic-1 and logic-1-1");
	must_refuse(ZIP("a.sr", PLAIN, { CHUNK(1, "") }), NULL, "holds no samples");
	must_refuse(ZIP("a.sr", { TEXT("version", "3") }, METADATA(LOGIC)), NULL, "format 1 or 2");
}

TEST(metadata_is_vetted_before_libsigrok_sees_it)
{
	static const struct {
		struct member metadata;
		const char *cause;
	} cases[] = {
		{ METADATA("total probes=2000000000\n"), "limit of 1024" },
		{ METADATA(LOGIC "total analog=1025\n"), "limit of 1024" },
		{ METADATA(LOGIC "total probes=2\n"), "given twice" },
		{ METADATA(LOGIC "[device 2]\n"), "only one can be read" },
		{ METADATA(LOGIC "samplerate=fast\n"), "not a sample rate" },
		{ METADATA(LOGIC "nonsense\n"), "not a list of sections" },
		{ METADATA(LOGIC "\0"), "not text" },
		{ METADATA(LOGIC "probe3=X\n"), "libsigrok cannot load it" },
		{ METADATA("capturefile=logic-1\ntotal probes=2\n"), "\"unitsize\" is missing" },
		{ METADATA("capturefile=logic-1\ntotal probes=2\nunitsize=0\n"),
		  "\"unitsize\" is 0" },
	};
	g_autofree char *huge = g_strnfill(PSIM_MAX_ZIP_HEADER_BYTES + 1, '\n');

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
		must_refuse(ZIP("a.sr", FORMAT_2, cases[i].metadata, { CHUNK(1, "\0") }), NULL,
			    cases[i].cause);
	must_refuse(ZIP("a.sr", FORMAT_2, { "metadata", huge, .size = strlen(huge) }), NULL,
		    "limit of 1 MiB");
}

/* As little-endian floats. */
#define ONE "\0\0\x80\x3f"
#define TWO "\0\0\0\x40"
#define MIXED                                                                    \
	FORMAT_2, METADATA(LOGIC "total analog=2\nanalog3=VDD\nanalog4=VINB\n"), \
		{ CHUNK(1, "\0\1\0") }, { TEXT("analog-1-3-1", ONE) },           \
	{                                                                        \
		TEXT("analog-1-3-2", TWO ONE)                                    \
	}

TEST(analog_channels_come_in_step_with_the_edges)
{
	g_autoptr(test_reading) reading =
		must_read(ZIP("a.sr", MIXED, { TEXT("analog-1-4-1", TWO TWO ONE) }), NULL);

	assert_channel_names(reading, "CK,DE,VDD,VINB");
	assert_edge_list(reading, "0:0 1:1 2:0 end:3");
	assert_volt_list(reading, "0:1,2 1:2,2 2:1,1");
	assert_near(reading->activity[2].min_v, 1, 0);
	assert_near(reading->activity[2].max_v, 2, 0);
}

TEST(a_capture_may_be_analog_only)
{
	g_autoptr(test_reading) reading =
		must_read(ZIP("a.sr", FORMAT_2, METADATA("total analog=1\nanalog1=CH1\n"),
			      { TEXT("analog-1-1-1", ONE TWO) }),
			  NULL);

	assert_edge_list(reading, "0:0 end:2");
	assert_volt_list(reading, "0:1 1:2");
}

TEST(channels_that_end_early_are_unknown_from_there)
{
	g_autoptr(test_reading) reading =
		must_read(ZIP("a.sr", MIXED, { TEXT("analog-1-4-1", TWO TWO ONE TWO) }), NULL);

	assert_edge_list(reading, "0:0 1:1 2:0 3:gap end:4");
	assert_volt_list(reading, "0:1,2 1:2,2 2:1,1 3:nan,2");
	assert_contains(reading->header.warnings->pdata[0],
			"logic-1 holds only 3 of the capture's 4");
}

TEST(analog_chunks_are_checked_too)
{
	must_refuse(ZIP("a.sr", MIXED), NULL, "analog-1-4-1 is missing");
	must_refuse(
		ZIP("a.sr", MIXED, { TEXT("analog-1-4-1", ONE) }, { TEXT("analog-1-4-2", ONE) }),
		NULL, "analog-1-4-3 is missing");
	must_refuse(ZIP("a.sr", MIXED, { TEXT("analog-1-4-1", ONE ONE ONE), .crc_error = 1 }), NULL,
		    "analog-1-4-1 is corrupt");
}

TEST(stopping_early_still_proves_what_was_passed_on)
{
	GError *error = NULL;

	assert_true(read_and_stop(long_capture("a.sr", 0), NULL));
	assert_false(read_and_stop(long_capture("a.sr", 1), &error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "logic-1-1 is corrupt");
	assert_true(read_and_stop(
		ZIP("a.sr", PLAIN, { CHUNK(1, "\0\1") }, { CHUNK(2, "\0"), .crc_error = 1 }),
		NULL));
}

static void *load(void *path)
{
	return reading_load(path, NULL, NULL);
}

TEST(several_captures_are_read_at_once)
{
	const char *path = long_capture("a.sr", 0);
	pthread_t threads[4];

	for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
		assert_int_equal(pthread_create(&threads[i], NULL, load, (void *)path), 0);
	for (size_t i = 0; i < G_N_ELEMENTS(threads); i++) {
		g_autoptr(test_reading) reading = NULL;

		pthread_join(threads[i], (void **)&reading);
		assert_non_null(reading);
		assert_int_equal(reading->edges->len, 192);
		assert_int_equal(EDGE(reading, 191).tick, 191 * 65536);
	}
}

TEST(standard_input_and_names_that_are_not_utf8_work)
{
	const char *path = ZIP("caf\xe9.sr", PLAIN, { CHUNK(1, "\0\1") });

	assert_non_null(freopen(path, "r", stdin));

	g_autoptr(test_reading) named = must_read(path, NULL);
	g_autoptr(test_reading) piped = must_read("-", NULL);

	assert_edge_list(named, "0:0 1:1 end:2");
	assert_edge_list(piped, "0:0 1:1 end:2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(chunks_join_in_the_order_of_their_numbers),
		cmocka_unit_test(version_1_may_declare_more_probes_than_a_sample_holds),
		cmocka_unit_test(probes_are_numbered_if_none_is_named),
		cmocka_unit_test(a_fractional_rate_is_exact),
		cmocka_unit_test(a_sample_may_span_chunks_but_not_be_cut),
		cmocka_unit_test(a_missing_member_is_named),
		cmocka_unit_test(a_corrupt_chunk_is_named),
		cmocka_unit_test(no_flipped_bit_and_no_cut_changes_what_is_read),
		cmocka_unit_test(a_directory_that_cannot_be_true_is_refused),
		cmocka_unit_test(metadata_is_vetted_before_libsigrok_sees_it),
		cmocka_unit_test(analog_channels_come_in_step_with_the_edges),
		cmocka_unit_test(a_capture_may_be_analog_only),
		cmocka_unit_test(channels_that_end_early_are_unknown_from_there),
		cmocka_unit_test(analog_chunks_are_checked_too),
		cmocka_unit_test(stopping_early_still_proves_what_was_passed_on),
		cmocka_unit_test(several_captures_are_read_at_once),
		cmocka_unit_test(standard_input_and_names_that_are_not_utf8_work),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
