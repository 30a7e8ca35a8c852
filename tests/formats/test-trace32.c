#include "support/binary.h"

static GString *start(const char *title, size_t header_bytes)
{
	GString *file = g_string_new(title);

	append_le(file, 0x1a, header_bytes - file->len);
	return file;
}

static GString *iprobe(char count, uint64_t second_stamp)
{
	GString *file = start("trace32 iprobe data", 0x50);

	file->str[0x36] = 0x0a;
	file->str[0x38] = 11;
	file->str[0x3c] = count;
	append_le(file, 1000, 8);
	append_le(file, 0x008001, 3);
	append_le(file, second_stamp, 8);
	append_le(file, 0x010001, 3);
	append_le(file, 1000 + 128000000000, 8);
	append_le(file, 0, 3);
	return g_string_append(file, "(\n NAME.SET IP.00 IP.DE  +\n NAME.SET IP.CLK IP.CK  +\n)");
}

TEST(records_keep_their_own_times)
{
	g_autoptr(test_reading) reading = must_read(scratch_string("a.ad", iprobe(3, 1051)), NULL);

	assert_string_equal(reading->format, "trace32");
	assert_channel_names(reading, "DE,A1,A2,A3,A4,A5,A6,A7,A8,A9,A10,A11,A12,A13,A14,A15,CK");
	assert_edge_list(reading, "0:8001 51:10001 128000000000:0 end:128000000000");
	assert_near(psim_tick_seconds(reading->header.tick, 128000000000), 10, 0);
	assert_near(reading->header.samplerate_hz, 250e6, 0);
}

TEST(a_power_integrator_has_twelve_pods)
{
	const struct psim_tap taps[] = { { 17, 0, 0 },
					 { 6 * 17 + 9, 0, 1 },
					 { 12 * 17 - 1, 0, 2 } };
	GString *file = start("trace32 power integrator data", 0xca);
	char records[3][45] = { { 0, [0x0a] = 1 }, { 51, [0x19] = 2 }, { 102, [0x29] = 32 } };

	file->str[0x48] = 45;
	file->str[0x58] = 3;
	g_string_append_len(file, (const char *)records, sizeof(records));
	g_string_append(file, "(\n NAME.SET I.J09 I.HSYNC  +\n)");

	g_autoptr(test_reading) reading =
		reading_load_taps(scratch_string("a.ad", file), NULL, taps, 3, NULL);

	assert_string_equal(CHANNEL(reading, 17).name, "B0");
	assert_string_equal(CHANNEL(reading, 6 * 17 + 9).name, "HSYNC");
	assert_string_equal(CHANNEL(reading, 12 * 17 - 1).name, "CLKO");
	assert_edge_list(reading, "0:1 51:2 102:4 end:102");
}

TEST(damage_is_refused_with_its_offset)
{
	must_refuse(scratch_string("a.ad", iprobe(3, 999)), NULL, "offset 91: time runs backwards");
	must_refuse(scratch_string("a.ad", iprobe(99, 1051)), NULL, "offset 60: the header counts");
	must_refuse(scratch_string("a.ad", g_string_overwrite(iprobe(3, 1051), 0x30, "\6")), NULL,
		    "/NoCompress");
	must_refuse(scratch_file("a.ad", "trace32 iprobe data"), NULL, "ends too early");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(records_keep_their_own_times),
		cmocka_unit_test(a_power_integrator_has_twelve_pods),
		cmocka_unit_test(damage_is_refused_with_its_offset),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
