#include "api/regress/expectation.h"

#include "api/stored.h"
#include "base/text.h"

#include <string.h>

#define FORMAT 1
#define HEADING "expectation"
#define USUAL_TOLERANCE_PERCENT 5
#define MARGIN_DIGITS 6
#define LISTED_FRAME_CHANGES 5
#define MOST_FRAMES 20000000
/* Release 1.0.0 kept no more frames than this, and did not say how many there were. */
#define ONCE_KEPT 10000

static struct psim_expectation *expectation_new(const char *path)
{
	struct psim_expectation *expectation = g_new0(struct psim_expectation, 1);

	expectation->folder = g_path_get_dirname(path);
	expectation->options = g_ptr_array_new_with_free_func(g_free);
	expectation->tolerance_percent = USUAL_TOLERANCE_PERCENT;
	expectation->frames = g_array_new(FALSE, FALSE, sizeof(struct psim_expected_frame));
	return expectation;
}

void psim_expectation_free(struct psim_expectation *expectation)
{
	g_free(expectation->folder);
	g_free(expectation->panel);
	g_free(expectation->faults);
	g_ptr_array_unref(expectation->options);
	g_array_unref(expectation->frames);
	g_free(expectation);
}

static void add_option(struct psim_expectation *expectation, const struct psim_option *option,
		       char *value)
{
	GPtrArray *options = expectation->options;

	for (unsigned int i = 0; i < options->len; i += 2) {
		g_autofree char *old =
			strcmp(options->pdata[i], option->name) == 0 ? options->pdata[i + 1] : NULL;

		if (old) {
			g_autofree char *new = value;

			options->pdata[i + 1] = option->type == PSIM_OPTION_LIST
							? g_strconcat(old, ",", new, NULL)
							: g_strdup(new);
			return;
		}
	}
	g_ptr_array_add(options, g_strdup(option->name));
	g_ptr_array_add(options, value);
}

struct psim_expectation *psim_expectation_new(const char *path, const char *panel,
					      const struct psim_options *options)
{
	struct psim_expectation *expectation = expectation_new(path);

	expectation->panel = g_file_test(panel, G_FILE_TEST_IS_REGULAR)
				     ? psim_path_relative(panel, expectation->folder)
				     : g_strdup(panel);
	for (unsigned int i = 0; i < options->given->len; i++) {
		const struct psim_given *given =
			&g_array_index(options->given, struct psim_given, i);

		if (!psim_option_is_stored(given->option))
			continue;
		if (given->option->type == PSIM_OPTION_INPUT)
			add_option(expectation, given->option,
				   psim_path_relative(given->value, expectation->folder));
		else
			add_option(expectation, given->option,
				   g_strdup(given->value ? given->value : "yes"));
	}
	return expectation;
}

static gboolean read_verdict(const char *text, enum psim_verdict *verdict, GError **error)
{
	const char *names[PSIM_WAIVED + 2] = { NULL };

	for (enum psim_verdict each = PSIM_PASS; each <= PSIM_WAIVED; each++)
		names[each] = psim_verdict_name(each);

	const int index = psim_text_choose(text, names, error);

	*verdict = (enum psim_verdict)MAX(index, 0);
	return index >= 0;
}

/* "pass", or "pass, margin 67.3 ns". */
static gboolean read_row(struct psim_expectation *expectation, const struct psim_key *key,
			 GError **error)
{
	g_autofree char *text = g_ascii_strdown(key->value, -1);
	const char *margin = strstr(text, "margin");
	g_autofree char *verdict = g_strndup(text, margin ? (size_t)(margin - text) : strlen(text));
	enum psim_row_id id;

	if (!psim_row_find(key->name, &id, error))
		return FALSE;

	const struct psim_row_type *type = &psim_row_types[id];
	struct psim_expected_row *row = &expectation->rows[id];

	*row = (struct psim_expected_row){ .listed = TRUE, .margin = NAN };
	if (margin && !psim_quantity_parse(margin + strlen("margin"), type->dimension,
					   PSIM_UNIT_REQUIRED, &row->margin, error))
		return FALSE;
	row->margin *= type->per_base_unit;
	return read_verdict(g_strstrip(g_strdelimit(verdict, ",;", ' ')), &row->verdict, error);
}

/* "3 = 1c291ca3", "0-59 = 1c291ca3" or "60 = 00000000 partial". */
static gboolean read_frames(struct psim_expectation *expectation, const struct psim_key *key,
			    GError **error)
{
	char *end = NULL;
	const uint64_t first = g_ascii_strtoull(key->name, &end, 10);
	const uint64_t last = *end == '-' ? g_ascii_strtoull(end + 1, &end, 10) : first;
	const gboolean numbered = g_ascii_isdigit(*key->name) && !*end;
	const uint64_t crc32 = g_ascii_strtoull(key->value, &end, 16);
	const gboolean has_crc32 = end == key->value + 8;
	const char *rest = end + strspn(end, ", \t");
	const struct psim_expected_frame frame = { (uint32_t)crc32, !*rest };

	if (!numbered || first != expectation->frames->len || last < first || last >= MOST_FRAMES)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_FILE,
				      "frames go in order from 0, so frame %u comes next",
				      expectation->frames->len);
	if (!has_crc32 || (*rest && g_ascii_strcasecmp(rest, "partial") != 0))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_FILE,
			"give 8 hex digits, and then \"partial\" if the frame is not complete");
	for (uint64_t index = first; index <= last; index++)
		g_array_append_val(expectation->frames, frame);
	return TRUE;
}

static gboolean read_options(struct psim_expectation *expectation, struct psim_keyfile *file,
			     GError **error)
{
	g_autoptr(psim_options) options = psim_options_new();

	if (!psim_options_read_group(options, file, "options", NULL, error))
		return FALSE;
	for (unsigned int i = 0; i < options->given->len; i++) {
		const struct psim_given *given =
			&g_array_index(options->given, struct psim_given, i);

		add_option(expectation, given->option,
			   g_strdup(given->value ? given->value : "yes"));
	}
	return TRUE;
}

static char *list_text(const GPtrArray *ids)
{
	GString *text = g_string_new(ids->len ? NULL : "none");

	for (unsigned int i = 0; i < ids->len; i++)
		psim_text_append(text, "%s%s", i ? ", " : "", (const char *)ids->pdata[i]);
	return g_string_free(text, FALSE);
}

/* A list as it was typed, in the form of list_text(). @text may be NULL. */
static char *sorted_ids(const char *text)
{
	g_autofree char *lower = text ? g_ascii_strdown(text, -1) : NULL;
	g_auto(GStrv) words = text ? g_strsplit_set(lower, ",; \t", -1) : NULL;
	g_autoptr(GPtrArray) ids = g_ptr_array_new_with_free_func(g_free);

	for (char **word = words; text && *word; word++)
		if (**word)
			psim_text_add(ids, "%s", *word);
	g_ptr_array_sort(ids, psim_text_compare);
	return text ? list_text(ids) : NULL;
}

char *psim_expectation_faults(const struct psim_result *result)
{
	g_autoptr(GPtrArray) ids = psim_result_faults(result);

	return list_text(ids);
}

static gboolean read_results(struct psim_expectation *expectation, struct psim_keyfile *file,
			     GError **error)
{
	const char *verdict = psim_keyfile_text(file, HEADING, "verdict");
	g_autoptr(GError) cause = NULL;

	psim_keyfile_find(file, "rows", NULL);
	psim_keyfile_find(file, "frames", NULL);
	expectation->has_results = verdict != NULL;
	expectation->faults = sorted_ids(psim_keyfile_text(file, HEADING, "faults"));
	if (verdict && !read_verdict(verdict, &expectation->verdict, &cause))
		return psim_keyfile_fail(file, HEADING, "verdict", error, "%s", cause->message);
	for (unsigned int i = 0; i < file->keys->len; i++) {
		struct psim_key *key = file->keys->pdata[i];
		const gboolean is_row = g_ascii_strcasecmp(key->group, "rows") == 0;

		if (!key->name || !(is_row || g_ascii_strcasecmp(key->group, "frames") == 0))
			continue;
		key->used = TRUE;
		if (!(is_row ? read_row : read_frames)(expectation, key, &cause))
			return psim_keyfile_fail(file, key->group, key->name, error, "%s",
						 cause->message);
	}
	return TRUE;
}

struct psim_expectation *psim_expectation_load(const char *path, GError **error)
{
	g_autoptr(psim_keyfile) file = psim_keyfile_load(path, PSIM_ERROR_FILE, error);
	g_autoptr(psim_expectation) expectation = expectation_new(path);

	if (!file || !psim_keyfile_check_format(file, HEADING, FORMAT, error))
		return NULL;
	expectation->panel = g_strdup(psim_keyfile_text(file, HEADING, "panel"));
	if (psim_keyfile_quantity(file, HEADING, "tolerance", PSIM_PERCENT,
				  &expectation->tolerance_percent, error) &&
	    psim_keyfile_count(file, HEADING, "frame-count", PSIM_NUMBER, 0, MOST_FRAMES,
			       &expectation->frame_count, error) &&
	    read_options(expectation, file, error) && read_results(expectation, file, error) &&
	    psim_keyfile_check_all_used(file, error) &&
	    psim_keyfile_require(file, HEADING, "panel", error))
		return g_steal_pointer(&expectation);
	return NULL;
}

struct psim_panel *psim_expectation_panel(const struct psim_expectation *expectation,
					  GError **error)
{
	return psim_panel_load_from(expectation->folder, expectation->panel, error);
}

struct psim_options *psim_expectation_options(const struct psim_expectation *expectation,
					      GError **error)
{
	g_autoptr(psim_options) options = psim_options_new();

	for (unsigned int i = 0; i < expectation->options->len; i += 2) {
		const struct psim_option *option =
			psim_options_lookup(expectation->options->pdata[i]);
		const char *text = expectation->options->pdata[i + 1];
		g_autofree char *value = option->type == PSIM_OPTION_INPUT
						 ? psim_path_from(expectation->folder, text)
						 : g_strdup(text);

		if (!psim_options_set(options, option->name,
				      option->type == PSIM_OPTION_SWITCH ? NULL : value, error))
			return NULL;
	}
	return g_steal_pointer(&options);
}

static double margin_of(const struct psim_row *row)
{
	return row->count && psim_row_types[row->id].dimension != PSIM_NUMBER ? row->worst[0].margin
									      : NAN;
}

static struct psim_label margin_label(enum psim_row_id id, double margin)
{
	struct psim_label label = { "none" };

	if (!isnan(margin))
		g_snprintf(label.text, sizeof(label.text), "%s %s",
			   psim_number_label(margin, MARGIN_DIGITS).text, psim_row_types[id].unit);
	return label;
}

static void compare_rows(const struct psim_expectation *expectation,
			 const struct psim_result *result, GPtrArray *changes)
{
	const double tolerance = expectation->tolerance_percent / 100 + pow(10, 1 - MARGIN_DIGITS);

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		const struct psim_expected_row *expected = &expectation->rows[id];
		const struct psim_row *row = &result->rows[id];
		const char *name = psim_row_types[id].id;

		if (!expected->listed)
			continue;
		if (!row->reported)
			psim_text_add(changes, "%s is no longer checked; it was %s.", name,
				      psim_verdict_name(expected->verdict));
		else if (row->verdict != expected->verdict)
			psim_text_add(changes, "%s was %s, and is %s with a margin of %s.", name,
				      psim_verdict_name(expected->verdict),
				      psim_verdict_name(row->verdict),
				      margin_label(id, margin_of(row)).text);
		else if (!isnan(expected->margin) && !(fabs(margin_of(row) - expected->margin) <=
						       tolerance * fabs(expected->margin) + 1e-9))
			psim_text_add(changes, "%s had a margin of %s, and has %s.", name,
				      margin_label(id, expected->margin).text,
				      margin_label(id, margin_of(row)).text);
	}
}

gboolean psim_expectation_is_cut_short(const struct psim_expectation *expectation,
				       const struct psim_result *result)
{
	return expectation->frames->len == ONCE_KEPT && !expectation->frame_count &&
	       result->check->frames->len > ONCE_KEPT;
}

void psim_expectation_compare(const struct psim_expectation *expectation,
			      const struct psim_result *result, GPtrArray *changes)
{
	const enum psim_verdict verdict =
		expectation->faults ? result->verdict : psim_result_verdict_of_rows(result);
	g_autofree char *faults = psim_expectation_faults(result);
	unsigned int changed = 0;

	if (verdict != expectation->verdict)
		psim_text_add(changes, "The verdict was %s, and is %s.",
			      psim_verdict_name(expectation->verdict), psim_verdict_name(verdict));
	if (expectation->faults && strcmp(faults, expectation->faults) != 0)
		psim_text_add(changes, "Its faults were %s, and are %s.", expectation->faults,
			      faults);
	compare_rows(expectation, result, changes);
	if (result->check->frames->len != expectation->frames->len &&
	    !psim_expectation_is_cut_short(expectation, result))
		psim_text_add(changes, "It had %u frames, and has %u.", expectation->frames->len,
			      result->check->frames->len);
	for (unsigned int i = 0; i < MIN(result->check->frames->len, expectation->frames->len);
	     i++) {
		const struct psim_expected_frame *was =
			&g_array_index(expectation->frames, struct psim_expected_frame, i);
		const struct psim_frame_summary *is =
			&g_array_index(result->check->frames, struct psim_frame_summary, i);

		if ((was->crc32 != is->crc32 || was->complete != is->complete) &&
		    ++changed <= LISTED_FRAME_CHANGES)
			psim_text_add(changes, "The CRC of frame %u was %08x%s, and is %08x%s.", i,
				      was->crc32, was->complete ? "" : " (partial)", is->crc32,
				      is->complete ? "" : " (partial)");
	}
	if (changed > LISTED_FRAME_CHANGES)
		psim_text_add(changes, "%u more frames changed.", changed - LISTED_FRAME_CHANGES);
}

static void put_frames(GString *text, const GArray *frames)
{
	g_string_append(text, "\n[frames]\n");
	for (unsigned int first = 0, last = 0; first < frames->len; first = ++last) {
		const struct psim_frame_summary *frame =
			&g_array_index(frames, struct psim_frame_summary, first);

		while (last + 1 < frames->len && frame[last + 1 - first].crc32 == frame->crc32 &&
		       frame[last + 1 - first].complete == frame->complete)
			last++;
		psim_text_append(text, "%u", first);
		if (last > first)
			psim_text_append(text, "-%u", last);
		psim_text_append(text, " = %08x%s\n", frame->crc32,
				 frame->complete ? "" : " partial");
	}
}

static void put_value(GString *text, const char *key, const char *value)
{
	const char *quote = strchr(value, '#') ? "\"" : "";
	g_autofree char *line = g_strdelimit(g_strdup(value), "\r\n", ' ');

	psim_text_append(text, "%s = %s%s%s\n", key, quote, line, quote);
}

char *psim_expectation_text(const struct psim_expectation *expectation,
			    const struct psim_result *result)
{
	g_autofree char *faults = psim_expectation_faults(result);
	GString *text = g_string_new(NULL);

	psim_text_append(text,
			 "# For panelsim regress; see panelsim-expect(5).\n\n[" HEADING
			 "]\nformat = %d\n",
			 FORMAT);
	/* In full, so that a prefix cannot come to mean another panel. */
	put_value(text, "panel",
		  result->panel->built_in ? result->panel->name : expectation->panel);
	psim_text_append(text, "tolerance = %s %%\nverdict = %s\nfaults = %s\n",
			 psim_number_label(expectation->tolerance_percent, MARGIN_DIGITS).text,
			 psim_verdict_name(result->verdict), faults);
	if (result->check->frames->len == ONCE_KEPT)
		psim_text_append(text, "frame-count = %d\n", ONCE_KEPT);
	g_string_append(text, "\n[options]\n");
	for (unsigned int i = 0; i < expectation->options->len; i += 2)
		put_value(text, expectation->options->pdata[i], expectation->options->pdata[i + 1]);
	g_string_append(text, "\n[rows]\n");
	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT; row++)
		if (row->reported)
			psim_text_append(text, "%s = %s%s%s\n", psim_row_types[row->id].id,
					 psim_verdict_name(row->verdict),
					 isnan(margin_of(row)) ? "" : ", margin ",
					 isnan(margin_of(row))
						 ? ""
						 : margin_label(row->id, margin_of(row)).text);
	put_frames(text, result->check->frames);
	return g_string_free(text, FALSE);
}
