/* The reader of tables: which files it takes, and the steps of opening one. */
#include "formats/csv/csv.h"

#include "formats/csv/time-axis.h"

#include <string.h>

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

static gboolean inspect(struct psim_csv_table *table, GError **error)
{
	if (!psim_cursor_look_ahead(&table->cursor, PSIM_CSV_LOOK_AHEAD_BYTES, error) ||
	    !psim_csv_find_table(table, error))
		return FALSE;
	psim_csv_read_headings(table);
	if (!psim_csv_add_channels(table, error))
		return FALSE;
	psim_csv_warn_of_idle_channels(table);
	table->axis = psim_time_axis_plan(table, error);
	table->header->has_unknowns = TRUE;
	return table->axis != NULL;
}

static void *csv_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
		      struct psim_header *header, GError **error)
{
	if (!refuse_decoded(input, error))
		return NULL;

	g_autoptr(psim_csv_table) table = psim_csv_table_new(header);

	if (!psim_cursor_init(&table->cursor, input, error) || !inspect(table, error))
		return NULL;
	return g_steal_pointer(&table);
}

static void csv_close(void *state)
{
	psim_csv_table_free(state);
}

const struct psim_reader psim_csv_reader = {
	.name = "csv",
	.text = TRUE,
	.recognise = csv_recognise,
	.open = csv_open,
	.read = psim_csv_read_records,
	.close = csv_close,
};
