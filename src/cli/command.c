/* From a command line to a call of the library, and from its result to files and an exit status. */
#include "cli/cli.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define MOST_FLAGS 64

struct invocation {
	const struct command *command;
	struct flag flags[MOST_FLAGS];
	GPtrArray *texts; /* The help of the library's options. */
	char **values[MOST_FLAGS]; /* Of each use of each flag. */
	gboolean switches[MOST_FLAGS];
	size_t count;
	char **operands;

	struct psim_options *options;
	struct psim_panel *panel;
	struct psim_result *result;
	const char *file;
	const char *select;
	const char *size;
	gboolean stdout_taken;
};

#define USAGE(error, ...) (g_set_error(error, PSIM_ERROR, PSIM_ERROR_USAGE, __VA_ARGS__), FALSE)

static gboolean has_flag(const struct command *command, const char *name)
{
	for (const struct flag *flag = command->flags; flag->name; flag++)
		if (strcmp(flag->name, name) == 0)
			return TRUE;
	return FALSE;
}

static void list_flags(struct invocation *invocation)
{
	const struct command *command = invocation->command;
	struct flag option = { .use = FLAG_OPTION };
	char *help;

	for (const struct flag *flag = command->flags; flag->name; flag++)
		invocation->flags[invocation->count++] = *flag;
	for (unsigned int i = 0;
	     (option.name = psim_options_list(command->name, i, &option.value, &help)); i++) {
		g_assert(invocation->count < MOST_FLAGS);
		g_ptr_array_add(invocation->texts, help);
		option.help = help;
		if (!has_flag(command, option.name))
			invocation->flags[invocation->count++] = option;
	}
}

static gboolean parse(struct invocation *invocation, char **argv, GError **error)
{
	const struct command *command = invocation->command;
	g_autofree char *name = g_strconcat("panelsim ", command->name, NULL);
	g_autofree char *operand =
		g_strdup_printf(command->operand_need == OPTIONAL ? "[%s]" : "%s",
				command->operand ? command->operand : "");
	g_autofree char *example = g_strdup_printf("Example:\n  %s %s\n", name, command->example);
	g_autoptr(GOptionContext) context = g_option_context_new(operand);
	g_auto(GStrv) words = g_strdupv(argv);
	GOptionEntry entries[MOST_FLAGS + 2] = { { 0 } };

	list_flags(invocation);
	/* As file names, so that the bytes arrive as they were typed, whatever the locale. */
	for (size_t i = 0; i < invocation->count; i++) {
		const struct flag *flag = &invocation->flags[i];

		entries[i] = (GOptionEntry){
			flag->name,
			flag->letter,
			0,
			flag->value ? G_OPTION_ARG_FILENAME_ARRAY : G_OPTION_ARG_NONE,
			flag->value ? (void *)&invocation->values[i] : &invocation->switches[i],
			flag->help,
			flag->value
		};
	}
	entries[invocation->count] =
		(GOptionEntry){ G_OPTION_REMAINING, .arg = G_OPTION_ARG_FILENAME_ARRAY,
				.arg_data = &invocation->operands };
	g_set_prgname(name);
	g_option_context_set_summary(context, command->summary);
	g_option_context_set_description(context, example);
	g_option_context_add_main_entries(context, entries, NULL);
	return g_option_context_parse_strv(context, &words, error);
}

static const char *last_value(const struct invocation *invocation, size_t index)
{
	char **values = invocation->values[index];

	return values ? values[g_strv_length(values) - 1] : NULL;
}

static gboolean is_written(const struct invocation *invocation, size_t index)
{
	return invocation->values[index] && invocation->flags[index].use == FLAG_OUTPUT;
}

/* Said now, so that a slip does not cost the wait for a long capture. */
static gboolean check_outputs(struct invocation *invocation, GError **error)
{
	for (size_t i = 0; i < invocation->count; i++) {
		if (!is_written(invocation, i))
			continue;

		const char *path = last_value(invocation, i);
		g_autofree char *whole = g_canonicalize_filename(path, NULL);
		g_autofree char *folder = g_path_get_dirname(path);

		invocation->stdout_taken |= strcmp(path, "-") == 0;
		if (!g_file_test(folder, G_FILE_TEST_IS_DIR))
			return USAGE(error, "%s: there is no folder %s; make it first", path,
				     folder);
		for (size_t j = 0; j < i && strcmp(path, "/dev/null") != 0; j++) {
			g_autofree char *other =
				is_written(invocation, j)
					? g_canonicalize_filename(last_value(invocation, j), NULL)
					: NULL;

			if (g_strcmp0(whole, other) == 0)
				return USAGE(error,
					     "--%s and --%s both write %s; give each its own file",
					     invocation->flags[j].name, invocation->flags[i].name,
					     path);
		}
	}
	return TRUE;
}

static gboolean check_needs(const struct invocation *invocation, GError **error)
{
	const struct command *command = invocation->command;
	const unsigned int operands =
		invocation->operands ? g_strv_length(invocation->operands) : 0;

	if (operands > (command->operand_need != NEVER))
		return USAGE(error, "unexpected argument \"%s\"",
			     invocation->operands[operands - 1]);
	if (!operands && command->operand_need == REQUIRED)
		return USAGE(error, "%s is missing", command->operand);
	for (size_t i = 0; i < invocation->count; i++) {
		const struct flag *flag = &invocation->flags[i];
		const enum need need =
			flag->use == FLAG_PANEL ? command->panel_need : command->file_need;

		if ((flag->use == FLAG_PANEL || flag->use == FLAG_FILE) && need == REQUIRED &&
		    !invocation->values[i])
			return USAGE(error, "--%s %s is missing%s", flag->name, flag->value,
				     flag->use == FLAG_PANEL ? " (\"panelsim panels\" lists them)"
							     : "");
	}
	return TRUE;
}

static char *command_line(char **argv)
{
	GString *line = g_string_new("panelsim");

	for (; *argv; argv++) {
		g_autofree char *quoted = g_shell_quote(*argv);
		const gboolean plain =
			**argv && !(*argv)[strspn(*argv, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS
						  "-_=+/.,:%@")];

		g_string_append_printf(line, " %s", plain ? *argv : quoted);
	}
	return g_string_free(line, FALSE);
}

static gboolean apply(struct invocation *invocation, size_t index, GError **error)
{
	const struct flag *flag = &invocation->flags[index];
	const char *last = last_value(invocation, index);

	if (invocation->switches[index])
		return psim_options_set(invocation->options, flag->name, NULL, error);
	for (char **value = invocation->values[index]; value && *value && flag->use == FLAG_OPTION;
	     value++)
		if (!psim_options_set(invocation->options, flag->name, *value, error))
			return FALSE;
	if (last && flag->use == FLAG_FILE)
		invocation->file = last;
	if (last && flag->use == FLAG_SELECT)
		invocation->select = last;
	if (last && flag->use == FLAG_SIZE)
		invocation->size = last;
	if (last && flag->use == FLAG_PANEL)
		return (invocation->panel = psim_panel_load(last, error)) != NULL;
	/* The panel's flag comes first. With none, the picture is the raw raster. */
	if (last && flag->use == FLAG_OUTPUT &&
	    (flag->output == PSIM_OUTPUT_HTML ||
	     (flag->output == PSIM_OUTPUT_PNG && !invocation->panel)))
		return psim_options_set(invocation->options, "details", NULL, error);
	return TRUE;
}

static gboolean is_given(const struct invocation *invocation, const char *name)
{
	for (size_t i = 0; i < invocation->count; i++)
		if (strcmp(invocation->flags[i].name, name) == 0)
			return invocation->values[i] || invocation->switches[i];
	return FALSE;
}

static gboolean work(struct invocation *invocation, char **argv, GError **error)
{
	g_autofree char *line = command_line(argv);

	if (!check_outputs(invocation, error) ||
	    !psim_options_set(invocation->options, "command", line, error))
		return FALSE;
	for (size_t i = 0; i < invocation->count; i++)
		if (!apply(invocation, i, error))
			return FALSE;
	if (is_given(invocation, "until-fail"))
		watch_begin(invocation->options);
	else if (isatty(STDERR_FILENO))
		psim_options_set_progress(invocation->options, progress_show, NULL);

	const struct request request = { invocation->operands ? invocation->operands[0] : NULL,
					 invocation->panel,
					 invocation->file,
					 invocation->options,
					 invocation->select,
					 invocation->size,
					 is_given(invocation, "driver") };

	invocation->result = invocation->command->run(&request, error);
	watch_end();
	progress_clear();
	return invocation->result != NULL;
}

static gboolean wants_colour(void)
{
	const char *refusal = g_getenv("NO_COLOR");

	return isatty(STDOUT_FILENO) && !(refusal && *refusal) &&
	       g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

static gboolean write_all(const struct invocation *invocation, GError **error)
{
	const struct psim_result *result = invocation->result;

	for (size_t i = 0; i < invocation->count; i++)
		if (is_written(invocation, i) &&
		    !psim_result_write(result, invocation->flags[i].output,
				       last_value(invocation, i), error))
			return FALSE;
	if (!invocation->stdout_taken &&
	    !psim_result_write(result, wants_colour() ? PSIM_OUTPUT_COLOUR_TEXT : PSIM_OUTPUT_TEXT,
			       "-", error))
		return FALSE;

	g_autofree char *remarks = psim_result_remarks(result);

	fputs(remarks, stderr);
	return TRUE;
}

static enum status status_of(enum psim_verdict verdict)
{
	switch (verdict) {
	case PSIM_PASS:
		return STATUS_PASS;
	case PSIM_FAIL:
		return STATUS_FAIL;
	case PSIM_INCONCLUSIVE:
		return STATUS_INCONCLUSIVE;
	default:
		return complain("some captures could not be judged; the report says why");
	}
}

enum status command_run(const struct command *command, char **argv)
{
	g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
	struct invocation invocation = { .command = command,
					 .texts = texts,
					 .options = psim_options_new() };
	g_autoptr(GError) error = NULL;
	enum status status;

	if (!parse(&invocation, argv, &error) || !check_needs(&invocation, &error))
		status = complain("%s; see \"panelsim %s --help\"", error->message, command->name);
	else if (!work(&invocation, argv, &error) || !write_all(&invocation, &error))
		status = complain("%s", error->message);
	else
		status = status_of(psim_result_verdict(invocation.result));
	if (error && has_flag(command, "junit"))
		junit_write_error(argv, error->message);
	for (size_t i = 0; i < invocation.count; i++)
		g_strfreev(invocation.values[i]);
	g_strfreev(invocation.operands);
	psim_result_free(invocation.result);
	psim_panel_free(invocation.panel);
	psim_options_free(invocation.options);
	return status;
}
