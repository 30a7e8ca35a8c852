/* What release 1.0.0 gave its users still works. .ci/abi holds the library to it as well. */
#include "support/test.h"

#define RELEASE "tests/release/1.0.0"

/* No function's type names this enum, so the description of the ABI lacks it. */
TEST(the_error_codes_keep_their_numbers)
{
	static const enum psim_error released[] = { PSIM_ERROR_USAGE,	PSIM_ERROR_FILE,
						    PSIM_ERROR_CAPTURE, PSIM_ERROR_WIRING,
						    PSIM_ERROR_PANEL,	PSIM_ERROR_TIMING };

	for (size_t i = 0; i < G_N_ELEMENTS(released); i++)
		assert_int_equal(released[i], i);
}

TEST(an_expectation_with_its_panel_and_probe_files_still_holds)
{
	const struct run run =
		run_shell("panelsim regress '%s' --diff-dir .", source_path(RELEASE));

	assert_contains(run.out, "1 as expected, 0 changed, 0 in error");
	assert_int_equal(run.status, 0);
}

TEST(each_command_keeps_its_flags)
{
	g_auto(GStrv) lines =
		g_strsplit(file_contents(source_path(RELEASE "/flags"), NULL), "\n", -1);

	assert_int_equal(g_strv_length(lines), 9 + 1);
	for (char **line = lines; **line; line++) {
		g_auto(GStrv) words = g_strsplit(*line, " ", -1);
		g_autofree char *help = g_strdelimit(
			g_strdup(run_shell("panelsim %s --help", words[0]).out), "=,", ' ');

		for (char **flag = words + 1; *flag; flag++) {
			g_autofree char *entry = g_strconcat(" ", *flag, " ", NULL);

			assert_contains(help, entry);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_error_codes_keep_their_numbers),
		cmocka_unit_test(an_expectation_with_its_panel_and_probe_files_still_holds),
		cmocka_unit_test(each_command_keeps_its_flags),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
