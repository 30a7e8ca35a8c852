#include "cli/cli.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static const struct command *const commands[] = {
	&check_command,	 &render_command,    &info_command,	 &measure_command,
	&plan_command,	 &signoff_command,   &calibrate_command, &generate_command,
	&timing_command, &backlight_command, &panels_command,	 &regress_command,
};

static void print_usage(FILE *to)
{
	fputs("Usage: panelsim COMMAND [OPTION...]\n\n"
	      "Check a parallel RGB bus against a panel's datasheet, and draw its frames.\n\n",
	      to);
	for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
		fprintf(to, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
	fputs("\n\"panelsim COMMAND --help\" lists a command's options; \"man panelsim\" has the rest.\n"
	      "Exit status: 0 pass, 1 fail, 2 bad usage or unusable input, 3 inconclusive.\n",
	      to);
}

static enum status dispatch(char **argv)
{
	const gboolean helps = strcmp(argv[0], "help") == 0 || strcmp(argv[0], "--help") == 0 ||
			       strcmp(argv[0], "-h") == 0;
	const char *name = argv[helps];
	char *help[] = { argv[helps], "--help", NULL };

	if (!name) {
		print_usage(stdout);
		return STATUS_PASS;
	}
	if (strcmp(name, "--version") == 0) {
		printf("panelsim %s\n", psim_version());
		return STATUS_PASS;
	}
	for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
		if (strcmp(name, commands[i]->name) == 0)
			return command_run(commands[i], helps ? help : argv);
	return complain("there is no command \"%s\"; \"panelsim --help\" lists them", name);
}

int main(int argc, char **argv)
{
	/* For the help's character set only: numbers are read and written alike everywhere. */
	setlocale(LC_CTYPE, "");
	/* Past a file size limit, a write must fail and be cleaned up, not end the program. */
	signal(SIGXFSZ, SIG_IGN);
	if (argc < 2) {
		print_usage(stderr);
		return STATUS_UNUSABLE;
	}
	return (int)dispatch(argv + 1);
}
