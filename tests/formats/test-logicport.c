#include "support/binary.h"

#define START \
	"Version|1.2|300| CAUTION: Do not change the contents of this file.\r\nAcquiredSamplePeriod|2E-09\r\n"
#define TABLE(count, records) "SampleData|3|" #count "\r\n{\r\n D0,D1,D2,Count\r\n" records "}\r\n"
#define END "NotesString/||/\r\n"

/* Bars stand for the control character between fields. */
static const char *project(const char *text)
{
	g_autofree char *copy = g_strdelimit(g_strdup(text), "|", '\x11');

	return scratch_file("a.lpf", copy);
}

TEST(records_last_their_count_however_long)
{
	g_autoptr(test_reading) reading = must_read(
		project(START TABLE(
			4, " 0,1,0,5\r\n 1,1,1,0\r\n 1,1,0,3600000000000\r\n 0,0,1,1\r\n") END),
		NULL);

	assert_string_equal(reading->format, "logicport");
	assert_channel_names(reading, "D0,D1,D2");
	assert_edge_list(reading, "0:2 5:3 3600000000005:4 end:3600000000006");
	assert_int_equal(reading->header.tick.denominator, 500000000);
}

TEST(wires_are_named_switched_off_and_inverted)
{
	g_autoptr(test_reading) reading = must_read(
		project(START TABLE(
			2,
			"0,U,0,1\r\n1,U,0,1\r\n") "Signals|CK|x|\r\nAcquiredChannelList|True|False|True\r\nInvertedChannelList|False|False|True\r\n" END),
		NULL);

	assert_channel_names(reading, "CK,D2");
	assert_edge_list(reading, "0:2 1:3 end:2");
	assert_int_equal(reading->header.warnings->len, 0);
}

TEST(an_undefined_level_is_not_taken_for_low)
{
	g_autoptr(test_reading) reading =
		must_read(project(START TABLE(2, "0,1,0,1\r\n0,U,1,1\r\n") END), NULL);

	assert_channel_names(reading, "D0,D2");
	assert_one_warning(reading, "level is U");
}

TEST(a_long_table_is_read_whole)
{
	g_autoptr(GString) text = g_string_new(START "SampleData|1|2000\r\n{\r\nD0,Count\r\n");

	for (int i = 0; i < 1000; i++)
		g_string_append(text, "0,1\r\n1,2\r\n");

	g_autoptr(test_reading) reading =
		must_read(project(g_string_append(text, "}\r\n" END)->str), NULL);

	assert_int_equal(reading->edges->len, 2000);
	assert_int_equal(EDGE(reading, 1999).tick, 2998);
}

TEST(damage_is_refused_with_its_line)
{
	must_refuse(project(START TABLE(1, "0,2,0,1\r\n") END), NULL, "line 6: not a level");
	must_refuse(project(START TABLE(1, "0,1,0,-1\r\n") END), NULL,
		    "line 6: the record's count");
	must_refuse(project(START TABLE(2000000000, "0,1,0,1\r\n") END), NULL,
		    "line 7: not a level");
	must_refuse(project(START TABLE(1, "0,1,0,1\r\n0,1,0,1\r\n") END), NULL,
		    "line 7: the table");
	must_refuse(project(START TABLE(1, "0,1,0,1\r\n")), NULL, "stops short");
	must_refuse(project(START "SampleData|35|1\r\n"), NULL, "line 3: SampleData must");
	must_refuse(project(START TABLE(1, "0,1,0,1\r\n") "Signals|CK\r\n" END), NULL,
		    "Signals does not list");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(records_last_their_count_however_long),
		cmocka_unit_test(wires_are_named_switched_off_and_inverted),
		cmocka_unit_test(an_undefined_level_is_not_taken_for_low),
		cmocka_unit_test(a_long_table_is_read_whole),
		cmocka_unit_test(damage_is_refused_with_its_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
