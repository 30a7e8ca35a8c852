/* Every command that the manual or a message prints must run as printed. */
#include "support/test.h"

#define PANEL "TCG057QVLBA"

/* The files that the examples name. The bench's channels are numbered. */
static int prepare(void **state G_GNUC_UNUSED)
{
	return run_shell(
		       "panelsim generate -p " PANEL
		       " -o board.sr --samplerate 100M && panelsim generate -p " PANEL
		       " -o sent.png && "
		       "panelsim generate -p " PANEL " -o bench.vcd --samplerate 100M && "
		       "sed -E 's/ CK / D0 /; s/ HSYNC / D1 /; s/ VSYNC / D2 /; s/ ENAB / D3 /; s/ RL / D4 /; s/ UD / D5 /; "
		       "s/^.upscope/$var wire 1 x D6 $end $var wire 1 y D7 $end &/' bench.vcd >bench.sr && "
		       "panelsim timing -p " PANEL
		       " --as devicetree >board.dts && mkdir traces && cp board.sr traces && "
		       "sed s/chosen/innolux,at043tn24/ '%s' >panel-simple.c && "
		       "panelsim regress traces --update -p " PANEL " && ln -s '%s' captures && "
		       "cp captures/board/blank-screen.sr captures/tcg057vglba-late-g3.sr . && "
		       "example() { sed -n '/^\\.\\\\\" example/,/^\\.EE/p' '%s'/panelsim-$1.5 | sed '/^\\./d; s/\\\\-/-/g'; } && "
		       "example panel >ex7000.panel && example probes >bench.probes",
		       source_path("tests/fuzz/cases/config/kernel.txt"), source_path("captures"),
		       source_path("man"))
		.status;
}

/* Runs each line of @commands, and returns how many there were. */
static unsigned int run_each(const char *commands)
{
	g_auto(GStrv) lines = g_strsplit(commands, "\n", -1);
	unsigned int count = 0;

	for (; lines[count] && *lines[count]; count++) {
		const struct run run = run_shell("%s", lines[count]);

		if (run.status != 0 && run.status != 1 && run.status != 3)
			fail_msg("%s: %s", lines[count], run.err);
	}
	return count;
}

TEST(the_readmes_commands_run)
{
	assert_true(
		run_each(
			run_shell(
				"sed -nE 's/^    (panelsim .*)/\\1/p' '%s' | sed 's/  .*//' | grep -v -e --driver",
				source_path("README"))
				.out) >= 10);
}

TEST(the_manuals_commands_run)
{
	assert_true(
		run_each(
			run_shell(
				"find '%s' -name '*.[157]' ! -name '*tutorial*' | xargs -d '\\n' cat | sed -n '/^.EX/,/^.EE/p' | sed -E ':a; /\\\\e$/ { N; s/\\\\e\\n//; ba }' | "
				"sed -nE 's/\\\\-/-/g; s/ [|]$//; s/^ *(- |\\$ )?(panelsim .*)/\\2/p' | grep -v -e --driver",
				source_path("man"))
				.out) >= 5);
}

/* Those that name a panel or a file are tried with the messages that print them. */
TEST(the_commands_in_messages_run)
{
	assert_true(
		run_each(
			run_shell(
				"grep -rhoE '\\\\\"panelsim [^\"%%]*\\\\\"' '%s' | tr -d '\\\\\"' | sed s/COMMAND/check/ | sort -u",
				source_path("src"))
				.out) >= 3);
}

TEST(the_command_that_mends_a_configuration_runs)
{
	const struct run run =
		run_shell("sed 's/hsync-len = <30>/hsync-len = <2>/' board.dts >'my board.dts'; "
			  "panelsim check --timing 'my board.dts' -p " PANEL
			  " | grep -o '\"panelsim [^\"]*\"' | tr -d '\"' | sh");

	assert_int_equal(run.status, 0);
	assert_contains(run.out, "hsync-len = <5>");
}

/* Each line that @page shows as a command's output must be in it. "..." stands for anything. */
static unsigned int follow(const char *page, const char *folder)
{
	g_auto(GStrv) lines = g_strsplit(page, "\n", -1);
	const char *out = NULL;
	unsigned int commands = 0;

	for (char **line = lines; *line; line++) {
		g_auto(GStrv) parts = g_strsplit(*line, "...", -1);

		if (g_str_has_prefix(*line, "$ ")) {
			const struct run run = run_shell("cd %s && %s", folder, *line + 2);

			assert_true(run.status == 0 || run.status == 1 || run.status == 3);
			out = run.out;
			commands++;
			continue;
		}
		for (char **part = parts; out && *part; part++)
			assert_contains(out, g_strstrip(*part));
	}
	return commands;
}

TEST(the_tutorial_gives_what_it_shows)
{
	run_shell("cp -r captures/board tutorial && chmod -R u+w tutorial");
	assert_true(
		follow(run_shell(
			       "sed -n '/^.EX/,/^.EE/p' '%s' | sed '/^\\./d; s/\\\\-/-/g; s/\\\\&//'",
			       source_path("man/panelsim-tutorial.7"))
			       .out,
		       "tutorial") >= 9);
	assert_contains(file_contents(scratch_path("tutorial/report.html"), NULL), "</html>");
}

TEST(the_readme_gives_what_it_shows)
{
	assert_int_equal(follow(run_shell("sed -n '/^    \\$ /,/^[^ ]/s/^    //p' '%s'",
					  source_path("README"))
					.out,
				"."),
			 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_readmes_commands_run),
		cmocka_unit_test(the_manuals_commands_run),
		cmocka_unit_test(the_commands_in_messages_run),
		cmocka_unit_test(the_command_that_mends_a_configuration_runs),
		cmocka_unit_test(the_tutorial_gives_what_it_shows),
		cmocka_unit_test(the_readme_gives_what_it_shows),
	};

	return cmocka_run_group_tests(tests, prepare, NULL);
}
