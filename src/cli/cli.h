/* A subcommand is a table of flags and one call of the library. The rest is shared. */
#ifndef PSIM_CLI_CLI_H
#define PSIM_CLI_CLI_H

#include <panelsim.h>

enum status {
	STATUS_PASS,
	STATUS_FAIL,
	STATUS_UNUSABLE,
	STATUS_INCONCLUSIVE,
};

enum flag_use {
	FLAG_OPTION, /* Passed to psim_options_set(). */
	FLAG_OUTPUT, /* Names a file for one form of the result. */
	FLAG_PANEL,
	FLAG_FILE, /* The command's own: -o, or --from. */
	FLAG_SELECT, /* These two are for panels, whose functions take no options. */
	FLAG_SIZE,
};

/* A table ends in an entry with no name. */
struct flag {
	const char *name;
	const char *value; /* What to call it in the help; NULL for a switch. */
	const char *help;
	enum flag_use use;
	enum psim_output output;
	char letter;
};

enum need {
	NEVER,
	OPTIONAL,
	REQUIRED
};

struct request {
	const char *operand;
	const struct psim_panel *panel;
	const char *file;
	const struct psim_options *options;
	const char *select;
	const char *size;
	gboolean live; /* --driver stands for the operand. */
};

struct command {
	const char *name;
	const char *operand; /* As the help calls it. */
	const char *summary;
	const char *example;
	enum need operand_need;
	enum need panel_need;
	enum need file_need;
	/* The library lists its options. These are the other flags, and options worded anew. */
	const struct flag *flags;
	struct psim_result *(*run)(const struct request *request, GError **error);
};

extern const struct command backlight_command;
extern const struct command calibrate_command;
extern const struct command check_command;
extern const struct command generate_command;
extern const struct command info_command;
extern const struct command measure_command;
extern const struct command panels_command;
extern const struct command plan_command;
extern const struct command regress_command;
extern const struct command render_command;
extern const struct command signoff_command;
extern const struct command timing_command;

#define PANEL_FLAG                                                                               \
	{                                                                                        \
		"panel", "PANEL", "A part number, a prefix of one, or a panel file", FLAG_PANEL, \
			.letter = 'p'                                                            \
	}
#define JSON_FLAG                                                                              \
	{                                                                                      \
		"json", "FILE", "Write the result as JSON; - is standard output", FLAG_OUTPUT, \
			.output = PSIM_OUTPUT_JSON                                             \
	}

#define OUTPUT_FLAG(name, form, help)                                         \
	{                                                                     \
		name, "FILE", help, FLAG_OUTPUT, .output = PSIM_OUTPUT_##form \
	}
#define REPORT_FLAGS                                                                    \
	JSON_FLAG, OUTPUT_FLAG("junit", JUNIT, "Write a JUnit test case for each row"), \
		OUTPUT_FLAG("html", HTML, "Write a report to attach or print"),         \
		OUTPUT_FLAG("diff", DIFF_PNG, "Draw where the frame differs from --expect")

/* @argv starts at the command's name. */
enum status command_run(const struct command *command, char **argv);
/* Puts @message in the file that --junit names among @argv, if there is one. */
void junit_write_error(char **argv, const char *message);

/* @text with its control characters spelt out. The caller frees it. */
char *harmless(const char *text);
/* Print an error on standard error. The text may be the user's. */
enum status complain(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* A psim_progress_func that shows work of over a second on a terminal, and the call that ends it.
 */
void progress_show(double fraction, void *data);
void progress_clear(void);
/* For --until-fail: count the frames as they pass, and have Ctrl-C end the wait. */
void watch_begin(struct psim_options *options);
void watch_end(void);

#endif
