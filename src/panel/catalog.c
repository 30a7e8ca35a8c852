/* Finding panels: built in, in the user's folders, or by path. */
#include "panel/panel.h"

#include "base/text.h"

#include <pthread.h>
#include <string.h>

#define SUFFIX ".panel"

static struct psim_panel *load_file(const char *path, GError **error)
{
	g_autofree char *text = psim_text_load(path, error);

	return text ? psim_panel_parse(text, path, error) : NULL;
}

struct catalog {
	GPtrArray *panels;
	GPtrArray *problems; /* Messages, */
	GPtrArray *problem_files; /* and the names of their files. */
};

static const struct psim_panel *panel_at(const GPtrArray *panels, unsigned int index)
{
	return panels->pdata[index];
}

/* The first panel of a name hides the rest. */
static void add(GPtrArray *panels, struct psim_panel *panel)
{
	for (unsigned int i = 0; i < panels->len; i++) {
		if (g_ascii_strcasecmp(panel_at(panels, i)->name, panel->name) == 0) {
			psim_panel_free(panel);
			return;
		}
	}
	g_ptr_array_add(panels, panel);
}

static void add_folder(struct catalog *catalog, const char *folder)
{
	g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
	g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);

	for (const char *name; dir && (name = g_dir_read_name(dir));)
		if (name[0] != '.' && !g_str_has_suffix(name, "~"))
			g_ptr_array_add(names, g_strdup(name));
	g_ptr_array_sort(names, psim_text_compare);
	for (unsigned int i = 0; i < names->len; i++) {
		const char *name = names->pdata[i];
		g_autofree char *path = g_build_filename(folder, name, NULL);
		g_autoptr(GError) error = NULL;

		if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
			continue;

		struct psim_panel *panel = load_file(path, &error);

		/* A file of another name counts if it is a panel, and is passed over if not. */
		if (panel) {
			add(catalog->panels, panel);
		} else if (g_str_has_suffix(name, SUFFIX)) {
			g_ptr_array_add(catalog->problems, g_strdup(error->message));
			g_ptr_array_add(catalog->problem_files, g_strdup(name));
		}
	}
}

static GPtrArray *built_in; /* Read once, and shared by all callers. */

static void read_built_in(void)
{
	g_auto(GStrv) names = psim_resource_list("panels");

	built_in = g_ptr_array_new();

	for (char **name = names; name && *name; name++) {
		g_autofree char *path = g_strconcat("panels/", *name, NULL);
		g_autoptr(GError) error = NULL;
		struct psim_panel *panel = psim_panel_parse(psim_resource_text(path), path, &error);

		if (!panel) {
			g_critical("%s", error->message);
			continue;
		}
		panel->built_in = TRUE;
		g_ptr_array_add(built_in, panel);
	}
}

static void add_built_in(GPtrArray *panels)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, read_built_in);
	for (unsigned int i = 0; i < built_in->len; i++)
		add(panels, psim_panel_ref(panel_at(built_in, i)));
}

static int by_name(const void *a, const void *b)
{
	return g_ascii_strcasecmp((*(const struct psim_panel *const *)a)->name,
				  (*(const struct psim_panel *const *)b)->name);
}

static void free_panel(void *panel)
{
	psim_panel_free(panel);
}

static GPtrArray *gather(GPtrArray *problems, GPtrArray *problem_files)
{
	struct catalog catalog = { g_ptr_array_new_with_free_func(free_panel), problems,
				   problem_files };
	const char *search = g_getenv("PANELSIM_PANEL_PATH");
	g_auto(GStrv) folders = g_strsplit(search ? search : "", G_SEARCHPATH_SEPARATOR_S, -1);
	g_autofree char *own = g_build_filename(g_get_user_data_dir(), "panelsim", "panels", NULL);

	for (char **folder = folders; *folder; folder++)
		if (**folder)
			add_folder(&catalog, *folder);
	add_folder(&catalog, own);
	add_built_in(catalog.panels);
	g_ptr_array_sort(catalog.panels, by_name);
	return catalog.panels;
}

GPtrArray *psim_panel_catalog(GPtrArray *problems)
{
	g_autoptr(GPtrArray) problem_files = g_ptr_array_new_with_free_func(g_free);

	return gather(problems, problem_files);
}

char *psim_panel_names(const GPtrArray *panels)
{
	GString *names = g_string_new(NULL);

	for (unsigned int i = 0; i < panels->len; i++)
		g_string_append_printf(names, "%s%s", i ? ", " : "", panel_at(panels, i)->name);
	return g_string_free(names, FALSE);
}

static gboolean has_prefix(const char *name, const char *prefix)
{
	return g_ascii_strncasecmp(name, prefix, strlen(prefix)) == 0;
}

/* What named one panel in release 1.0 still does, whatever has been built in since. */
static const struct psim_panel *choose_as_first_released(const GPtrArray *panels, const char *name)
{
	static const char *const first[] = { "STCG057QVLAB-G00", "TCG057QVLBA-G20",
					     "TCG057VG1CA-G00",	 "TCG057VGLBA-G20",
					     "TCG062HVLDA-G20",	 NULL };
	const struct psim_panel *found = NULL;

	for (unsigned int i = 0; i < panels->len; i++) {
		const struct psim_panel *panel = panel_at(panels, i);

		if (!has_prefix(panel->name, name) ||
		    (panel->built_in && !g_strv_contains(first, panel->name)))
			continue;
		if (found)
			return NULL;
		found = panel;
	}
	return found;
}

static struct psim_panel *choose(const GPtrArray *panels, const char *name,
				 const GPtrArray *problems, GError **error)
{
	g_autofree const char **names = g_new0(const char *, panels->len + 1);
	g_autoptr(GPtrArray) matches = g_ptr_array_new();

	for (unsigned int i = 0; i < panels->len; i++) {
		names[i] = panel_at(panels, i)->name;
		if (g_ascii_strcasecmp(names[i], name) == 0)
			return psim_panel_ref(panel_at(panels, i));
		if (has_prefix(names[i], name))
			g_ptr_array_add(matches, panels->pdata[i]);
	}
	if (matches->len == 1)
		return psim_panel_ref(panel_at(matches, 0));

	g_autofree char *rivals = psim_panel_names(matches);

	if (matches->len)
		psim_error_set(error, PSIM_ERROR_PANEL, "\"%s\" could be %s; give more of the name",
			       name, rivals);
	else
		psim_error_set(
			error, PSIM_ERROR_PANEL,
			"no panel is called \"%s\"; did you mean %s? \"panelsim panels\" lists them%s%s",
			name, psim_text_nearest(name, names), problems->len ? "\nnot read: " : "",
			problems->len ? (const char *)problems->pdata[0] : "");
	return NULL;
}

struct psim_panel *psim_panel_load(const char *name, GError **error)
{
	g_return_val_if_fail(name, NULL);

	if (strchr(name, '/') || g_str_has_suffix(name, SUFFIX) ||
	    g_file_test(name, G_FILE_TEST_IS_REGULAR))
		return load_file(name, error);

	g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) problem_files = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) panels = gather(problems, problem_files);

	/* A broken file that was meant must not give way to a built-in panel of the same name. */
	for (unsigned int i = 0; i < problems->len; i++) {
		if (has_prefix(problem_files->pdata[i], name)) {
			psim_error_set(error, PSIM_ERROR_PANEL, "%s", (char *)problems->pdata[i]);
			return NULL;
		}
	}

	const struct psim_panel *known = choose_as_first_released(panels, name);

	return known ? psim_panel_ref(known) : choose(panels, name, problems, error);
}
