#include "api/regress/inventory.h"

#include "formats/reader.h"
#include "api/regress/expectation.h"

#include <string.h>

static void entry_clear(void *data)
{
	struct psim_entry *entry = data;

	g_free(entry->name);
	g_free(entry->capture);
	g_free(entry->expectation);
}

/* "a.vcd.gz" gives "a". */
static char *stem_of(const char *name)
{
	char *stem =
		g_strndup(name, strlen(name) - (g_str_has_suffix(name, ".gz") ? strlen(".gz") : 0));
	char *dot = strrchr(stem, '.');

	if (dot)
		*dot = '\0';
	return stem;
}

/* By its ending, so that a damaged capture is an error and is not passed over; else by content. */
static gboolean is_capture(const char *path, const char *name)
{
	static const char *const captures[] = { ".sr",	".vcd",	      ".csv",	".tsv", ".dsl",
						".ila", ".bin",	      ".raw",	".gz",	".sal",
						".fst", ".logicdata", ".kvdat", NULL };
	static const char *const others[] = { PSIM_EXPECTATION_SUFFIX,
					      ".png",
					      ".panel",
					      ".probes",
					      ".plan",
					      ".md",
					      ".json",
					      ".xml",
					      ".html",
					      NULL };
	g_autofree char *ending = g_ascii_strdown(strrchr(name, '.') ? strrchr(name, '.') : "", -1);
	const gboolean is_file = g_file_test(path, G_FILE_TEST_IS_REGULAR);

	if (is_file && (g_strv_contains(captures, ending) || g_strv_contains(others, ending)))
		return g_strv_contains(captures, ending);
	if (!is_file && !g_file_test(path, G_FILE_TEST_IS_DIR))
		return FALSE;

	g_autoptr(psim_input) input = psim_input_open(path, FALSE, NULL);
	const struct psim_reader *reader = input ? psim_reader_choose(input, NULL, NULL) : NULL;

	/* Any prose with commas in it may pass for a table. */
	return reader && strcmp(reader->name, "csv") != 0;
}

struct listing {
	const char *folder;
	const char *prefix;
	GPtrArray *names;
	GPtrArray *captures;
	GHashTable *unclaimed; /* The names of expectations. */
};

/* The expectation has the capture's stem; where two captures share that, their whole names. */
static void add_capture(GArray *entries, const struct listing *listing, const char *name)
{
	g_autofree char *path = g_build_filename(listing->folder, name, NULL);
	g_autofree char *stem =
		g_file_test(path, G_FILE_TEST_IS_DIR) ? g_strdup(name) : stem_of(name);
	g_autofree char *by_name = g_strconcat(name, PSIM_EXPECTATION_SUFFIX, NULL);
	g_autofree char *by_stem = g_strconcat(stem, PSIM_EXPECTATION_SUFFIX, NULL);
	gboolean shared = g_hash_table_contains(listing->unclaimed, by_name);

	for (unsigned int i = 0; i < listing->captures->len; i++) {
		const char *other = listing->captures->pdata[i];
		g_autofree char *other_stem =
			g_str_has_prefix(other, stem) && other != name ? stem_of(other) : NULL;

		shared |= g_strcmp0(other_stem, stem) == 0;
	}

	const char *own = shared ? by_name : by_stem;
	const struct psim_entry entry = {
		g_strconcat(listing->prefix, name, NULL),
		g_steal_pointer(&path),
		g_build_filename(listing->folder, own, NULL),
		g_hash_table_remove(listing->unclaimed, own),
	};

	g_array_append_val(entries, entry);
}

static void sort_out(const struct listing *listing, GPtrArray *folders)
{
	for (unsigned int i = 0; i < listing->names->len; i++) {
		char *name = listing->names->pdata[i];

		if (g_str_has_suffix(name, PSIM_EXPECTATION_SUFFIX))
			g_hash_table_add(listing->unclaimed, name);
	}
	for (unsigned int i = 0; i < listing->names->len; i++) {
		char *name = listing->names->pdata[i];
		g_autofree char *path = g_build_filename(listing->folder, name, NULL);
		g_autofree char *by_name = g_strconcat(name, PSIM_EXPECTATION_SUFFIX, NULL);

		if (g_hash_table_contains(listing->unclaimed, by_name) || is_capture(path, name))
			g_ptr_array_add(listing->captures, name);
		else if (g_file_test(path, G_FILE_TEST_IS_DIR) &&
			 !g_file_test(path, G_FILE_TEST_IS_SYMLINK))
			g_ptr_array_add(folders, g_strconcat(listing->prefix, name, "/", NULL));
	}
}

/* @prefix leads from @top to the folder; those below it are added to @folders. */
static gboolean list_folder(GArray *entries, const char *top, const char *prefix,
			    GPtrArray *folders, GError **error)
{
	g_autofree char *folder = g_build_filename(top, prefix, NULL);
	g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
	g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) captures = g_ptr_array_new();
	g_autoptr(GHashTable) unclaimed = g_hash_table_new(g_str_hash, g_str_equal);
	const struct listing listing = { folder, prefix, names, captures, unclaimed };

	if (!dir)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_FILE,
				      "%s: not a folder that can be read; check the path", folder);
	for (const char *name; (name = g_dir_read_name(dir));)
		if (*name != '.')
			g_ptr_array_add(names, g_strdup(name));
	sort_out(&listing, folders);
	for (unsigned int i = 0; i < captures->len; i++)
		add_capture(entries, &listing, captures->pdata[i]);
	for (unsigned int i = 0; i < names->len; i++) {
		if (g_hash_table_contains(unclaimed, names->pdata[i])) {
			const struct psim_entry orphan = {
				g_strconcat(prefix, names->pdata[i], NULL), NULL,
				g_build_filename(folder, names->pdata[i], NULL), TRUE
			};

			g_array_append_val(entries, orphan);
		}
	}
	return TRUE;
}

static int by_name(const void *a, const void *b)
{
	return strcmp(((const struct psim_entry *)a)->name, ((const struct psim_entry *)b)->name);
}

GArray *psim_inventory_take(const char *folder, GError **error)
{
	g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(struct psim_entry));
	g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);

	g_array_set_clear_func(entries, entry_clear);
	g_ptr_array_add(folders, g_strdup(""));
	for (unsigned int i = 0; i < folders->len; i++)
		if (!list_folder(entries, folder, folders->pdata[i], folders, error))
			return NULL;
	g_array_sort(entries, by_name);
	return g_steal_pointer(&entries);
}
