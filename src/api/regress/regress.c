/* regress: each stored capture against its expectation. */
#include "base/outfile.h"
#include "base/text.h"
#include "api/regress/expectation.h"
#include "api/regress/inventory.h"
#include "check/picture/comparison.h"
#include "api/run.h"

#include <glib/gstdio.h>
#include <string.h>

struct job {
	const struct psim_entry *entry;
	const struct psim_options *options;
	struct psim_case *outcome;
	GPtrArray *inputs;
};

static struct psim_result *run(const struct job *job, const struct psim_expectation *expectation,
			       GError **error)
{
	static const struct psim_check_plan plan = { .keeps_distinct = TRUE };
	g_autoptr(psim_panel) panel = psim_expectation_panel(expectation, error);
	g_autoptr(psim_options) options =
		panel ? psim_expectation_options(expectation, error) : NULL;

	return options ? psim_run_capture(job->entry->capture, panel, options, &plan, error) : NULL;
}

/* A panel that the capture's name mentions, by its part number up to the dash. */
static gboolean is_named(const struct psim_panel *panel, const char *name)
{
	g_autofree char *part = g_ascii_strdown(panel->name, (gssize)strcspn(panel->name, "-"));
	g_autofree char *lower = g_ascii_strdown(name, -1);
	const char *at = strstr(lower, part);

	return at && (at == lower || !g_ascii_isalpha(at[-1]));
}

/* With no --panel: the one that the name mentions, or else the first with the fewest failing rows.
 */
static char *choose_panel(const struct job *job, GError **error)
{
	g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) panels = psim_panel_catalog(problems);
	const struct psim_panel *best = NULL;
	int fewest = INT_MAX;

	for (unsigned int i = 0; i < panels->len; i++)
		if (is_named(panels->pdata[i], job->entry->name))
			return g_strdup(((const struct psim_panel *)panels->pdata[i])->name);
	for (unsigned int i = 0; i < panels->len; i++) {
		const struct psim_panel *panel = panels->pdata[i];
		g_autoptr(psim_expectation) trial =
			psim_expectation_new(job->entry->expectation, panel->name, job->options);
		g_autoptr(psim_result) result =
			run(job, trial, best || i + 1 < panels->len ? NULL : error);
		/* Of equals, a panel whose figures are provisional comes last. */
		const int failures = result ? 2 * __builtin_popcountll(psim_result_rows_with(
							  result, PSIM_FAIL)) +
						      (panel->note != NULL)
					    : INT_MAX;

		if (failures < fewest) {
			fewest = failures;
			best = panel;
		}
	}
	if (best)
		psim_text_add(
			job->outcome->details,
			"%s fits it best. If it is for another panel, correct that in the file and update again.",
			best->name);
	return best ? g_strdup(best->name) : NULL;
}

/* A file that goes with the expectation: "a.expect" gives "a.WHAT.png". */
static char *picture_path(const char *expectation, const char *what)
{
	return g_strdup_printf("%.*s.%s.png",
			       (int)(strlen(expectation) - strlen(PSIM_EXPECTATION_SUFFIX)),
			       expectation, what);
}

static char *reference_path(const struct job *job, uint32_t crc32)
{
	char what[16];

	g_snprintf(what, sizeof(what), "%08x", crc32);
	return picture_path(job->entry->expectation, what);
}

static char *difference_path(const struct job *job, unsigned int frame)
{
	const char *folder = job->options->diff_folder;
	g_autofree char *what = g_strdup_printf("diff-%u", frame);
	g_autofree char *flat = g_strdelimit(
		g_strconcat(job->entry->name, PSIM_EXPECTATION_SUFFIX, NULL), "/", '_');
	g_autofree char *base =
		folder ? g_build_filename(folder, flat, NULL) : g_strdup(job->entry->expectation);

	if (folder)
		g_mkdir_with_parents(folder, 0777);
	return picture_path(base, what);
}

/* For the first changed frame of which both pictures are at hand. */
static void draw_difference(const struct job *job, const struct psim_expectation *expectation,
			    const struct psim_result *result)
{
	for (unsigned int i = 0; i < MIN(result->check->frames->len, expectation->frames->len);
	     i++) {
		const uint32_t was =
			g_array_index(expectation->frames, struct psim_expected_frame, i).crc32;
		const uint32_t is =
			g_array_index(result->check->frames, struct psim_frame_summary, i).crc32;
		const struct psim_image *seen =
			was == is ? NULL
				  : g_hash_table_lookup(result->check->pictures,
							GUINT_TO_POINTER(is));
		g_autofree char *old_path = reference_path(job, was);
		g_autoptr(GError) error = NULL;

		if (!seen)
			continue;

		g_autoptr(psim_image) old = psim_png_load(old_path, NULL);
		const gboolean comparable =
			old && old->width == seen->width && old->height == seen->height;
		g_autoptr(psim_image) image =
			comparable ? psim_comparison_draw(&(struct psim_comparison){
					     seen, old, PSIM_ALL_BITS, .whole = TRUE })
				   : psim_image_copy(seen);
		g_autofree char *path = difference_path(job, i);

		if (!psim_png_save(image, path, result->inputs, &error))
			psim_text_add(job->outcome->details, "%s", error->message);
		else if (comparable)
			psim_text_add(job->outcome->details,
				      "%s shows in red where frame %u differs.", path, i);
		else
			psim_text_add(
				job->outcome->details,
				"%s is frame %u as it is now; there is no old picture to compare it with.",
				path, i);
		return;
	}
}

static gboolean save_references(const struct job *job, const struct psim_expectation *expectation,
				const struct psim_result *result, GError **error)
{
	GHashTableIter pictures;
	void *crc32;
	void *image;

	for (g_hash_table_iter_init(&pictures, result->check->pictures);
	     g_hash_table_iter_next(&pictures, &crc32, &image);) {
		g_autofree char *path = reference_path(job, GPOINTER_TO_UINT(crc32));

		if (!g_file_test(path, G_FILE_TEST_EXISTS) &&
		    !psim_png_save(image, path, result->inputs, error))
			return FALSE;
	}
	/* Only a picture that the old expectation named, and that this run did not read, is
	 * removed. */
	for (unsigned int i = 0; i < expectation->frames->len; i++) {
		const uint32_t old =
			g_array_index(expectation->frames, struct psim_expected_frame, i).crc32;
		g_autofree char *path = reference_path(job, old);

		if (!g_hash_table_contains(result->check->pictures, GUINT_TO_POINTER(old)) &&
		    !psim_outfile_is_input(path, result->inputs))
			g_remove(path);
	}
	return TRUE;
}

static gboolean update(const struct job *job, const struct psim_expectation *expectation,
		       const struct psim_result *result, GError **error)
{
	g_autofree char *text = psim_expectation_text(expectation, result);

	if (strlen(text) > PSIM_TEXT_MAX_BYTES)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_FILE,
			"%s: its %u frames would take it past the limit of 4 MiB; keep a part of the capture with --to",
			job->entry->expectation, result->check->frames->len);
	job->outcome->outcome = PSIM_OUTCOME_WRITTEN;
	if (!expectation->has_results)
		psim_text_add(job->outcome->details, "New, on %s: %s.", result->panel->name,
			      psim_verdict_name(result->verdict));
	return psim_outfile_save(job->entry->expectation, result->inputs, text, strlen(text),
				 error) &&
	       save_references(job, expectation, result, error);
}

static struct psim_expectation *find_expectation(const struct job *job, GError **error)
{
	const struct psim_entry *entry = job->entry;
	const struct psim_options *options = job->options;

	if (!entry->capture)
		psim_error_set(
			error, PSIM_ERROR_FILE,
			"%s: an expectation with no capture; restore the capture, or remove this file",
			entry->expectation);
	else if (entry->expected)
		return psim_expectation_load(entry->expectation, error);
	else if (!options->update)
		psim_error_set(
			error, PSIM_ERROR_FILE,
			"%s: a capture with no expectation; make one with --update --panel PANEL",
			entry->capture);
	if (*error)
		return NULL;

	g_autofree char *panel =
		options->panel ? g_strdup(options->panel) : choose_panel(job, error);

	return panel ? psim_expectation_new(entry->expectation, panel, job->options) : NULL;
}

/* What an expectation from an earlier release lacks is no change. Returns whether it lacks
 * anything. */
static gboolean tell_of_omissions(const struct job *job, const struct psim_expectation *expectation,
				  const struct psim_result *result)
{
	const gboolean updates = job->options->update;
	g_autofree char *faults = psim_expectation_faults(result);

	if (psim_expectation_is_cut_short(expectation, result))
		psim_text_add(
			job->outcome->details,
			updates ? "It now has all %u frames, and not only the first %u."
				: "Of its %u frames the expectation has only the first %u; --update adds the rest.",
			result->check->frames->len, expectation->frames->len);
	if (!expectation->faults && result->verdict != psim_result_verdict_of_rows(result))
		psim_text_add(
			job->outcome->details,
			updates ? "It now lists the faults that no row shows: %s."
				: "It would not pass a check, for a fault that the expectation does not list: %s. --update adds that.",
			faults);
	return job->outcome->details->len > 0;
}

static gboolean judge(struct job *job, GError **error)
{
	g_autoptr(psim_expectation) expectation = find_expectation(job, error);
	const gboolean updates = job->options->update;

	if (expectation && !expectation->has_results && !updates)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_FILE,
				      "%s: it has no verdict yet; complete it with --update",
				      job->entry->expectation);

	g_autoptr(psim_result) result = expectation ? run(job, expectation, error) : NULL;

	if (!result)
		return FALSE;
	job->inputs = g_ptr_array_ref(result->inputs);
	if (expectation->has_results)
		psim_expectation_compare(expectation, result, job->outcome->details);
	/* An expectation that still holds is left as it is, with its comments. */
	if (expectation->has_results && !job->outcome->details->len) {
		if (!tell_of_omissions(job, expectation, result))
			return !updates || save_references(job, expectation, result, error);
		if (!updates)
			return TRUE;
	}
	if (updates)
		return update(job, expectation, result, error);
	job->outcome->outcome = PSIM_OUTCOME_CHANGED;
	draw_difference(job, expectation, result);
	return TRUE;
}

static void work(void *data, void *done)
{
	struct job *job = data;
	g_autoptr(GError) error = NULL;

	judge(job, &error);
	if (error) {
		job->outcome->outcome = PSIM_OUTCOME_ERROR;
		psim_text_add(job->outcome->details, "%s", error->message);
	}
	g_async_queue_push(done, job);
}

static void collect(struct psim_result *result, struct job *job)
{
	const enum psim_outcome outcome = job->outcome->outcome;

	g_ptr_array_add(result->inputs, g_strdup(job->entry->expectation));
	if (job->entry->capture)
		g_ptr_array_add(result->inputs, g_strdup(job->entry->capture));
	for (unsigned int i = 0; job->inputs && i < job->inputs->len; i++)
		g_ptr_array_add(result->inputs, g_strdup(job->inputs->pdata[i]));
	g_clear_pointer(&job->inputs, g_ptr_array_unref);
	if (outcome == PSIM_OUTCOME_ERROR)
		result->verdict = PSIM_NOT_MEASURED;
	else if (outcome == PSIM_OUTCOME_CHANGED && result->verdict == PSIM_PASS)
		result->verdict = PSIM_FAIL;
}

static void run_all(struct psim_result *result, struct job *jobs, unsigned int count,
		    const struct psim_options *options)
{
	g_autoptr(GAsyncQueue) done = g_async_queue_new();
	GThreadPool *pool = g_thread_pool_new(work, done, (int)g_get_num_processors(), FALSE, NULL);

	for (unsigned int i = 0; i < count; i++)
		g_thread_pool_push(pool, &jobs[i], NULL);
	for (unsigned int i = 0; i < count; i++) {
		collect(result, g_async_queue_pop(done));
		if (options->progress)
			options->progress((double)(i + 1) / count, options->progress_data);
	}
	g_thread_pool_free(pool, FALSE, TRUE);
}

struct psim_result *psim_regression_run(const char *folder, const struct psim_options *options,
					GError **error)
{
	g_return_val_if_fail(folder, NULL);

	options = psim_options_or_defaults(options);

	g_autoptr(GArray) entries = psim_inventory_take(folder, error);

	if (entries && !entries->len)
		psim_error_set(
			error, PSIM_ERROR_FILE,
			"%s: it holds no captures; put some there, and run this with --update",
			folder);
	if (!entries || !entries->len)
		return NULL;

	struct psim_result *result = psim_result_new(PSIM_RESULT_REGRESSION, NULL);
	g_autofree struct job *jobs = g_new0(struct job, entries->len);

	result->regression->folder = g_strdup(folder);
	g_array_set_size(result->regression->cases, entries->len);
	for (unsigned int i = 0; i < entries->len; i++) {
		const struct psim_entry *entry = &g_array_index(entries, struct psim_entry, i);

		jobs[i] = (struct job){
			entry, options,
			&g_array_index(result->regression->cases, struct psim_case, i), NULL
		};
		*jobs[i].outcome = (struct psim_case){ g_strdup(entry->name), PSIM_OUTCOME_SAME,
						       g_ptr_array_new_with_free_func(g_free) };
	}
	run_all(result, jobs, entries->len, options);
	if (!psim_options_go_on(options, error))
		g_clear_pointer(&result, psim_result_free);
	return psim_options_warn(options, "regress", NULL, NULL, result);
}
