/* Packed files and FST, made by the real tools from a synthetic dump. */
#include "support/binary.h"

#define DUMP                                                                                           \
	"$timescale 1ns $end\n$scope module tb $end\n$var wire 1 ! ck $end\n"                          \
	"$var wire 2 \" red [1:0] $end\n$upscope $end\n$enddefinitions $end\n#0\n0!\nb10 \"\n#5\n1!\n" \
	"#9\n0!\n"
#define EDGES "0:4 5:5 9:4 end:9"

static const char *const packers[] = { "gzip", "xz", "zstd", "bzip2" };

/* Runs @command, with the dump in a.vcd, and gives the file "made". */
static const char *make(const char *command, const char *tool)
{
	scratch_file("a.vcd", DUMP);
	assert_int_equal(run_shell("tool=%s; rm -f made; %s", tool, command).status, 0);
	return scratch_path("made");
}

static void assert_read(const char *path, const char *format)
{
	g_autoptr(test_reading) reading = must_read(path, NULL);

	assert_string_equal(reading->format, format);
	assert_channel_names(reading, "tb.ck,tb.red");
	assert_edge_list(reading, EDGES);
}

TEST(each_packing_is_undone_even_in_several_parts)
{
	for (size_t i = 0; i < G_N_ELEMENTS(packers); i++) {
		assert_read(make("$tool <a.vcd >made", packers[i]), "vcd");
		assert_read(make("{ head -n 3 a.vcd | $tool; tail -n +4 a.vcd | $tool; } >made",
				 packers[i]),
			    "vcd");
	}
}

TEST(a_file_longer_than_any_buffer_is_read_whole)
{
	for (size_t i = 0; i < G_N_ELEMENTS(packers); i++) {
		g_autoptr(test_reading) reading = must_read(
			make("{ cat a.vcd; seq 10 200009 | awk '{ print \"#\" $1, $1 % 2 \"!\" }'; } | $tool -1 >made",
			     packers[i]),
			NULL);

		assert_int_equal(reading->end_tick, 200009);
		assert_int_equal(reading->activity[0].rises, 100001);
	}
}

TEST(damage_to_packed_data_is_refused)
{
	for (size_t i = 1; i < G_N_ELEMENTS(packers); i++) {
		must_refuse(make("$tool <a.vcd | head -c -3 >made", packers[i]), NULL, "damaged");
		must_refuse(
			make("$tool <a.vcd >made; printf UU | dd of=made bs=1 seek=70 conv=notrunc",
			     packers[i]),
			NULL, "damaged");
		must_refuse(make("$tool <a.vcd | $tool >made", packers[i]), NULL,
			    "packed more than once");
	}
	must_refuse(make("$tool </dev/null >made", "xz"), NULL, "empty");
}

TEST(fst_is_read_plain_wrapped_or_packed)
{
	assert_read(make("vcd2fst a.vcd made", ""), "fst");
	assert_read(make("vcd2fst --compress a.vcd made", ""), "fst");
	assert_read(make("vcd2fst a.vcd a.fst; xz <a.fst >made", ""), "fst");
}

TEST(an_fst_name_is_never_a_command_or_an_option)
{
	make("vcd2fst a.vcd made; cp made './-o $(touch ran); x'", "");
	assert_contains(run_shell("panelsim info -- '-o $(touch ran); x'").out, "tb.red[1:0]");
	assert_false(g_file_test(scratch_path("ran"), G_FILE_TEST_EXISTS));
}

TEST(an_unfinished_fst_is_refused)
{
	must_refuse(make("vcd2fst a.vcd a.fst; head -c -5 a.fst >made", ""), NULL, "is unfinished");
	must_refuse(make("vcd2fst a.vcd a.fst; head -c 330 a.fst >made", ""), NULL,
		    "fst2vcd cannot read it");
}

TEST(a_converter_that_is_missing_or_fails_late_is_named)
{
	make("vcd2fst a.vcd made; mkdir -p bin; printf '#!/bin/sh\\ncat a.vcd; exit 1\\n' >bin/fst2vcd; chmod +x bin/fst2vcd",
	     "");

	const struct run missing = run_shell("p=$(command -v panelsim); PATH=/none $p info made");
	const struct run failing = run_shell("PATH=$PWD/bin:$PATH panelsim info made");

	assert_int_equal(missing.status, 2);
	assert_contains(missing.err, "install the package gtkwave");
	assert_int_equal(failing.status, 2);
	assert_contains(failing.err, "made: fst2vcd cannot read it");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_packing_is_undone_even_in_several_parts),
		cmocka_unit_test(a_file_longer_than_any_buffer_is_read_whole),
		cmocka_unit_test(damage_to_packed_data_is_refused),
		cmocka_unit_test(fst_is_read_plain_wrapped_or_packed),
		cmocka_unit_test(an_fst_name_is_never_a_command_or_an_option),
		cmocka_unit_test(an_unfinished_fst_is_refused),
		cmocka_unit_test(a_converter_that_is_missing_or_fails_late_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
