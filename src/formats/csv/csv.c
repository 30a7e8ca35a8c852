/* The reader of tables: its life, its rows, and the tables that it refuses. */
#include "formats/csv/csv.h"

#include "formats/csv/time-axis.h"

#include <string.h>

gboolean psim_table_next_row(struct psim_table *table, const char **at)
{
	while (*at < table->cursor.end) {
		psim_row_split(&table->row, *at, table->separator);
		*at = table->row.end;
		if (table->row.count && !psim_row_is_comment(&table->row, table->separator))
			return TRUE;
	}
	return FALSE;
}

gboolean psim_table_row_is_ragged(const struct psim_table *table)
{
	return table->cursor.ragged && table->row.end == table->cursor.end;
}

static gboolean is_decoded(const char *preview)
{
	static const char pattern[] =
		/* Saleae Logic 2. */
		"^\\W*name\\W+type\\W+start.?time|^\\W*start.?time\\W+duration"
		/* Saleae Logic 1 and Kingst. */
		"|^\\W*time.{0,12}(packet id|analyzer name|value\\W+parity error)"
		"|^\\W*time ?\\[s\\]\\W+value\\W+[-0-9.,e]+\\W+0x"
		/* DSView. */
		"|^\\W*id\\W+time ?\\[.?s\\]"
		/* PulseView and sigrok-cli. */
		"|^\\d+-\\d+ [^:\\n,;]{1,40}: |^[a-z][a-z0-9_]*-\\d+: .*\\n[a-z][a-z0-9_]*-\\d+: ";
	g_autofree char *start = g_strndup(preview, 2048);

	return g_regex_match_simple(pattern, start, G_REGEX_RAW | G_REGEX_MULTILINE, 0);
}

static gboolean refuse_decoded(const struct psim_input *input, GError **error)
{
	g_autofree char *preview = psim_cursor_preview(input);

	if (!preview || !is_decoded(preview))
		return TRUE;
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_CAPTURE,
		"%s: line 1: a protocol decoder's export, which holds no levels; export the raw channels instead (Saleae Logic: File > Export Raw Data, as CSV or binary; DSView or Kingst: File > Export, as CSV; PulseView: save the session as .sr)",
		input->name);
}

static gboolean csv_recognise(struct psim_input *input)
{
	g_autofree char *text = psim_cursor_preview(input);

	if (!text)
		return FALSE;

	const size_t length = strlen(text);

	/* Damage further on is better reported with its line. A name may hold an escape. */
	for (size_t i = 0; i < MIN(length, 64); i++)
		if (g_ascii_iscntrl(text[i]) && !g_ascii_isspace(text[i]) &&
		    !strchr("\a\x1a\x1b", text[i]))
			return FALSE;
	if (length < MIN(input->head_size / 8, 64) && !strchr(text, '\n'))
		return FALSE;
	for (const char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n'))
		if (g_ascii_isdigit(end[1 + strspn(end + 1, " -")]))
			return TRUE;
	return strpbrk(text, ",;\t") || is_decoded(text);
}

static void csv_close(void *state)
{
	struct psim_table *table = state;

	for (size_t i = 0; i < table->column_count; i++) {
		g_free(table->columns[i].name);
		g_free(table->columns[i].unit);
		g_free(table->columns[i].route);
	}
	psim_cursor_clear(&table->cursor);
	g_string_free(table->remarks, TRUE);
	g_string_free(table->scratch, TRUE);
	g_free(table->columns);
	g_free(table->row.cells);
	g_free(table->axis);
	g_free(table);
}

static gboolean study(struct psim_table *table, GError **error)
{
	if (!psim_cursor_look_ahead(&table->cursor, PSIM_TABLE_SURVEY_BYTES, error) ||
	    !psim_table_find(table, error))
		return FALSE;
	psim_table_read_headings(table);
	if (!psim_table_add_channels(table, error))
		return FALSE;
	table->axis = psim_axis_plan(table);
	table->header->has_unknowns = TRUE;
	return TRUE;
}

static void *csv_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
		      struct psim_header *header, GError **error)
{
	if (!refuse_decoded(input, error))
		return NULL;

	struct psim_table *table = g_new0(struct psim_table, 1);

	table->header = header;
	table->remarks = g_string_new(NULL);
	table->scratch = g_string_new(NULL);
	if (psim_cursor_init(&table->cursor, input, error) && study(table, error))
		return table;
	csv_close(table);
	return NULL;
}

const struct psim_reader psim_csv_reader = {
	.name = "csv",
	.text = TRUE,
	.recognise = csv_recognise,
	.open = csv_open,
	.read = psim_table_read_rows,
	.close = csv_close,
};
