#include "api/stored.h"

#include <string.h>

gboolean psim_options_read_group(struct psim_options *options, struct psim_keyfile *file,
				 const char *group, const char *folder, GError **error)
{
	static const char *const answers[] = { "no", "yes", NULL };
	const gboolean is_heading = strcmp(group, "plan") == 0;

	for (const struct psim_option *option = psim_option_table; option->name; option++) {
		/* In the group that heads a file, "format" is the file's own. */
		if (!psim_option_is_stored(option) ||
		    (is_heading && strcmp(option->name, "format") == 0))
			continue;

		const gboolean is_switch = option->type == PSIM_OPTION_SWITCH;
		const char *text = psim_keyfile_text(file, group, option->name);
		g_autofree char *value = text && option->type == PSIM_OPTION_INPUT
						 ? psim_path_from(folder, text)
						 : g_strdup(text);
		g_autoptr(GError) cause = NULL;
		int32_t wanted = text != NULL;

		if (is_switch &&
		    !psim_keyfile_choice(file, group, option->name, answers, &wanted, error))
			return FALSE;
		if (wanted &&
		    !psim_options_set(options, option->name, is_switch ? NULL : value, &cause))
			return psim_keyfile_fail(file, group, option->name, error, "%s",
						 cause->message);
	}
	return TRUE;
}

char *psim_path_from(const char *folder, const char *path)
{
	return !folder || g_path_is_absolute(path) || strcmp(folder, ".") == 0
		       ? g_strdup(path)
		       : g_build_filename(folder, path, NULL);
}

char *psim_path_relative(const char *path, const char *folder)
{
	g_autofree char *whole = g_canonicalize_filename(path, NULL);
	g_autofree char *from = g_canonicalize_filename(folder, NULL);
	GString *relative = g_string_new("./");

	while (strcmp(from, "/") != 0 &&
	       !(g_str_has_prefix(whole, from) && whole[strlen(from)] == '/')) {
		char *slash = strrchr(from, '/');

		slash[slash == from] = '\0';
		g_string_append(relative, "../");
	}
	g_string_append(relative, whole + strlen(from) + (strcmp(from, "/") != 0));
	return g_string_free(
		g_string_erase(relative, 0, g_str_has_prefix(relative->str, "./../") ? 2 : 0),
		FALSE);
}

struct psim_panel *psim_panel_load_from(const char *folder, const char *name, GError **error)
{
	g_autofree char *path =
		g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(folder, name, NULL);

	return psim_panel_load(
		strchr(name, '/') || g_file_test(path, G_FILE_TEST_IS_REGULAR) ? path : name,
		error);
}
