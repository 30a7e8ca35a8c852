#include "support/binary.h"

TEST(content_tells_what_to_export_or_unpack)
{
	static const struct member files[] = {
		{ TEXT("--vcd=FILE", "GHDLwave\n\x10") },
		{ TEXT("Logic 1", "\x7f\x01\x13\x01\nData save2\x01") },
		{ TEXT("Kingst", "<settings/>\nkvdat\0\0\0") },
		{ TEXT("7z e -so", "7z\xbc\xaf\x27\x1c") },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
		must_refuse(scratch_bytes("capture", files[i].bytes, files[i].size), NULL,
			    files[i].name);
}

TEST(a_zip_is_known_by_its_members)
{
	must_refuse(ZIP("capture", { TEXT("meta.json", "{}") }), NULL, "Export Raw Data");
	must_refuse(ZIP("capture", { TEXT("xl/workbook.xml", "") }), NULL, "save it as CSV");
	must_refuse(ZIP("capture", { TEXT("dump.vcd", "") }), NULL, "unzip it");
	must_refuse(scratch_file("capture", "PK\3\4 and no more"), NULL, "damaged zip file");
}

TEST(an_extension_counts_only_if_the_content_is_unknown)
{
	g_autoptr(test_reading) reading =
		must_read(scratch_file("a.ghw", "META samplerate: 1\n0"), "channels=1");

	assert_string_equal(reading->format, "binary");
	must_refuse(scratch_file("a.logicdata", "\1\2"), NULL, "Export Data");
	must_refuse(scratch_file("a.kvdat", "\1\2"), NULL, "KingstVIS");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(content_tells_what_to_export_or_unpack),
		cmocka_unit_test(a_zip_is_known_by_its_members),
		cmocka_unit_test(an_extension_counts_only_if_the_content_is_unknown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
