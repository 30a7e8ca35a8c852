#include "support/test.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static int make_capture(void **state G_GNUC_UNUSED)
{
	return run_shell("panelsim generate -p TCG057Q -o good.vcd").status;
}

TEST(each_verdict_has_its_exit_status)
{
	assert_int_equal(run_shell("panelsim check good.vcd -p tcg057q").status, 0);
	assert_int_equal(run_shell("panelsim check good.vcd -p tcg057vgl").status, 1);
	assert_int_equal(run_shell("panelsim check absent.vcd -p tcg057q").status, 2);
	assert_int_equal(run_shell("panelsim check good.vcd -p tcg057q --to 1ms").status, 3);
}

TEST(bad_usage_is_named_on_standard_error_with_status_2)
{
	static const char *const cases[][2] = {
		{ "", "Usage: panelsim COMMAND" },
		{ "chek", "there is no command \"chek\"" },
		{ "render good.vcd -o x.png", "--panel PANEL is missing" },
		{ "check -p tcg057q", "give a capture, or a configuration with --timing" },
		{ "check good.vcd other.vcd -p tcg057q", "unexpected argument \"other.vcd\"" },
		{ "check good.vcd -p tcg057q --pngg x", "--pngg" },
		{ "check good.vcd -p TCG057QVLBB", "did you mean TCG057QVLBA-G20?" },
		{ "check good.vcd -p tcg057q --waive data.setp", "did you mean data.setup?" },
		{ "check good.vcd -p tcg057q --resolution 2", "--resolution: \"2\" has no unit" },
		{ "check good.vcd -p tcg057q --latch-edge up", "not one of: falling, rising" },
		{ "check good.vcd -p tcg057q --json x --junit ./x",
		  "--json and --junit both write" },
		{ "check good.vcd -p tcg057q --png nowhere/x.png", "there is no folder nowhere" },
		{ "check good.vcd -p tcg057q --diff x.png", "--expect" },
		{ "render good.vcd -p tcg057q", "--output FILE is missing" },
		{ "render", "CAPTURE is missing" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		const struct run run = run_shell("panelsim %s", cases[i][0]);

		assert_int_equal(run.status, 2);
		assert_contains(run.err, cases[i][1]);
		assert_string_equal(run.out, "");
	}
}

TEST(no_output_replaces_an_input_under_any_name)
{
	static const char *const outputs[] = { "--json good.vcd", "--png link", "--html hard",
					       "--junit own.panel" };

	assert_int_equal(
		run_shell(
			"ln -s good.vcd link && ln good.vcd hard && cp '%s' own.panel && cksum good.vcd own.panel >sums",
			source_path("panels/TCG057QVLBA-G20.panel"))
			.status,
		0);
	for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++) {
		const struct run run =
			run_shell("panelsim check good.vcd -p own.panel --to 1ms %s", outputs[i]);

		assert_int_equal(run.status, 2);
		assert_contains(run.err, "is an input");
	}
	assert_int_equal(
		run_shell("panelsim check - -p own.panel --to 1ms --json good.vcd <good.vcd")
			.status,
		2);
	assert_int_equal(run_shell("cksum good.vcd own.panel | cmp - sums").status, 0);
}

TEST(a_write_that_fails_leaves_the_old_file_and_no_other)
{
	const struct run run = run_shell(
		"mkdir full && cd full && echo old >r.html && ulimit -f 8 && panelsim check ../good.vcd -p tcg057q --html r.html");

	assert_int_equal(run.status, 2);
	assert_contains(run.err, "r.html: cannot write");
	assert_string_equal(run_shell("ls -A full; cat full/r.html").out, "r.html\nold\n");
}

static char *on_a_terminal(const char *environment)
{
	const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);

	/* A bare chroot has no /dev/pts. */
	if (terminal < 0)
		skip();

	char *text = g_malloc0(4096);

	assert_true(grantpt(terminal) == 0 && unlockpt(terminal) == 0);
	run_shell("env -u NO_COLOR TERM=xterm %s panelsim backlight -p tcg057q --vinb 6V >%s",
		  environment, ptsname(terminal));
	assert_true(read(terminal, text, 4095) > 0);
	close(terminal);
	return text;
}

TEST(colour_is_for_a_terminal_without_no_color)
{
	g_autofree char *coloured = on_a_terminal("");
	g_autofree char *plain = on_a_terminal("NO_COLOR=1");

	assert_contains(coloured, "\033[1;31mFAIL\033[0m");
	assert_contains(plain, "FAIL");
	assert_lacks(plain, "\033");
}

TEST(the_manual_has_every_flag_of_every_command)
{
	const struct run run = run_shell(
		"sed 's/\\\\-/-/g' '%s' >page; for command in $(panelsim --help | awk '/^  [a-z]/ { print $1 }'); do "
		"panelsim $command --help | grep -o -e '--[a-z-]*'; done | sort -u | grep -vx -e --help >flags; "
		"wc -l <flags >&2; while read -r flag; do grep -q -e \"$flag\" page || echo \"$flag\"; done <flags",
		source_path("man/panelsim.1"));

	assert_true(strtol(run.err, NULL, 10) > 50);
	assert_string_equal(run.out, "");
}

TEST(the_manuals_example_files_work)
{
	static const char extract[] =
		"sed -n '/^\\.\\\\\" example/,/^\\.EE/p' '%s' | sed '/^\\./d; s/\\\\-/-/g' >%s";

	run_shell(extract, source_path("man/panelsim-panel.5"), "example.panel");
	run_shell(extract, source_path("man/panelsim-probes.5"), "example.probes");
	scratch_file(
		"eight.csv",
		"Time [s],D0,D1,D2,D3,D4,D5,D6,D7\n0,0,0,0,0,0,0,0,0\n0.000001,1,1,1,1,1,1,1,1\n");
	assert_contains(run_shell("panelsim timing -p example.panel --as modeline").out, "33.3");
	assert_contains(run_shell("panelsim info eight.csv -p tcg057q --probes example.probes").out,
			"B5=!D4");
}

TEST(panels_lists_all_and_shows_one)
{
	const struct run list = run_shell(
		"env -u PANELSIM_PANEL_PATH XDG_DATA_HOME=/nonexistent panelsim panels | grep -c 'built in'");
	const struct run one = run_shell("panelsim panels tcg062 | tr -s ' '");

	assert_string_equal(list.out, "13\n");
	assert_contains(one.out, "\nenab.start The clocks 44..TH-664 section 8-2\n");
	assert_contains(one.out, "R/L high, U/D high");
	assert_contains(one.out, " 27 ENAB ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_verdict_has_its_exit_status),
		cmocka_unit_test(bad_usage_is_named_on_standard_error_with_status_2),
		cmocka_unit_test(no_output_replaces_an_input_under_any_name),
		cmocka_unit_test(a_write_that_fails_leaves_the_old_file_and_no_other),
		cmocka_unit_test(colour_is_for_a_terminal_without_no_color),
		cmocka_unit_test(the_manual_has_every_flag_of_every_command),
		cmocka_unit_test(the_manuals_example_files_work),
		cmocka_unit_test(panels_lists_all_and_shows_one),
	};

	return cmocka_run_group_tests(tests, make_capture, NULL);
}
