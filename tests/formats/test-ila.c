#include "support/binary.h"

#define HEADINGS \
	"Sample in Buffer,Sample in Window,TRIGGER,top/de,top/red[1:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX\n"
#define WAVEFORM(text) TEXT("waveform.csv", text)

TEST(the_table_inside_gives_a_record_a_clock)
{
	g_autoptr(test_reading) reading =
		must_read(ZIP("a.ila", { TEXT("probes.ltx", "") },
			      { WAVEFORM(HEADINGS "0,0,1,1,0\n1,1,0,0,3\n") }),
			  NULL);

	assert_string_equal(reading->format, "ila");
	assert_int_equal(reading->header.stamps, PSIM_STAMPS_RECORDS);
	assert_channel_names(reading, "top/de,top/red");
	assert_edge_list(reading, "0:1 1:6 end:2");
}

TEST(damage_is_refused_with_the_member)
{
	must_refuse(ZIP("a.ila", { WAVEFORM(HEADINGS "0,0,1,1,0\n"), .crc_error = 1 }), NULL,
		    "waveform.csv is corrupt");
	must_refuse(ZIP("a.ila", { WAVEFORM(HEADINGS "0,0,1,1,0\n1,1,0,0,?\n2,2,0,0,0\n") }), NULL,
		    "waveform.csv");
	must_refuse(ZIP("a.ila", { WAVEFORM("\x1f\x8b\x08") }), NULL,
		    "waveform.csv: line 1: text in no known");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_table_inside_gives_a_record_a_clock),
		cmocka_unit_test(damage_is_refused_with_the_member),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
