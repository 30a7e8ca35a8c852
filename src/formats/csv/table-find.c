/* Where a table starts among titles and settings, what separates its cells, and its headings. */
#include "formats/csv/table.h"

#include "formats/text/header-comment.h"

#include <string.h>

#define MAX_PREAMBLE_LINES 4096
/* So many data records together are the table, and not a setting with a number in it. */
#define CONVINCING_RECORDS 16
/* Old Tektronix scopes write their settings beside the samples, in this many columns. */
#define SETTING_COLUMNS 3

/* The starts of lines; NULL for one that is absent. */
struct place {
	const char *names;
	const char *units;
	const char *data;
	const char *damaged;
	size_t name_cells;
	size_t data_cells;
	gboolean timed; /* A heading says "time". */
	gboolean sure; /* What follows can only be units or data. */
	gboolean settings_beside;
};

static const struct psim_record *split(struct psim_csv_table *table, const char *line)
{
	psim_record_split(&table->record, line, table->separator);
	return &table->record;
}

static struct psim_cell first_filled(const struct psim_record *record)
{
	size_t i = 0;

	while (i + 1 < record->count && !record->cells[i].length)
		i++;
	return record->cells[i];
}

static gboolean is_word(struct psim_cell cell, GString *scratch)
{
	struct psim_cell_word word;

	return psim_cell_level(cell) || psim_cell_word(cell, PSIM_RADIX_HEX, 0, scratch, &word) ||
	       psim_cell_word(cell, PSIM_RADIX_BINARY, 0, scratch, &word);
}

static gboolean is_number(struct psim_cell cell, GString *scratch)
{
	struct psim_decimal decimal;
	struct psim_stamp stamp;

	return psim_cell_decimal(cell, &decimal) &&
	       (!decimal.unit.length || psim_cell_stamp(cell, 0, &stamp) || is_word(cell, scratch));
}

static gboolean has_settings_beside(const struct psim_record *record, GString *scratch)
{
	return record->count > SETTING_COLUMNS + 1 &&
	       psim_cell_is(record->cells[0], "record length") &&
	       is_number(record->cells[SETTING_COLUMNS], scratch) &&
	       !is_number(record->cells[SETTING_COLUMNS - 1], scratch);
}

/* Names such as DE, B0 and H are values too, so a record of data needs a number, or only levels. */
static gboolean is_data(const struct psim_record *record, GString *scratch)
{
	gboolean numbers = FALSE;
	gboolean levels = TRUE;

	if (is_number(first_filled(record), scratch) || has_settings_beside(record, scratch))
		return TRUE;
	for (size_t i = 0; i < record->count; i++) {
		const struct psim_cell cell = record->cells[i];
		const gboolean number = is_number(cell, scratch);

		if (cell.length && !number && !is_word(cell, scratch))
			return FALSE;
		numbers |= number;
		levels = levels && (psim_cell_level(cell) || g_ascii_tolower(cell.text[0]) == 'x' ||
				    (g_ascii_tolower(cell.text[0]) == 'h' && cell.length > 2));
	}
	return numbers || levels;
}

static gboolean is_units(const struct psim_record *record, GString *scratch)
{
	const struct psim_cell first = first_filled(record);

	if (g_ascii_strncasecmp(first.text, "radix", 5) == 0)
		return TRUE;
	for (size_t i = 0; i < record->count; i++)
		if (record->cells[i].length && !psim_heading_is_unit(record->cells[i]) &&
		    !is_number(record->cells[i], scratch))
			return FALSE;
	return psim_heading_is_unit(first);
}

static gboolean names_time(const struct psim_record *record)
{
	for (size_t i = 0; i < record->count; i++)
		if (psim_heading_is_time(record->cells[i], FALSE))
			return TRUE;
	if (psim_cell_is(record->cells[0], "#|%|//"))
		return psim_heading_is_time(psim_record_cell(record, 1), TRUE);
	return psim_heading_is_time(first_filled(record), TRUE);
}

/* As in "Time,12:00:00" or "Scale,0.5". */
static gboolean is_setting(const struct psim_record *record)
{
	return record->count == 2 && record->cells[1].length > 1 &&
	       g_ascii_isdigit(record->cells[1].text[0]);
}

/* A bad first record must be reported, and not be taken for a title or the heading. */
static gboolean is_damaged(const struct psim_record *record, const struct place *place)
{
	if (place->sure)
		return TRUE;
	for (size_t i = 0; i < record->count; i++)
		if (psim_cell_is(record->cells[i], "0|1"))
			return record->count == place->name_cells && record->count > 2;
	return FALSE;
}

/* A comment is passed over, unless a script has put the names in it. */
static void note_heading(struct psim_csv_table *table, struct place *place, size_t least_cells)
{
	const struct psim_record *record = &table->record;
	const gboolean comment = psim_record_is_comment(record, table->separator);
	const gboolean timed = names_time(record);
	const gboolean under_names = place->sure && !place->units && !place->damaged;

	if (comment && (!timed || record->count < 2))
		return;
	if (is_units(record, table->scratch) ||
	    (under_names && psim_heading_is_unit(record->cells[0]))) {
		place->units = record->start;
		place->timed |= timed;
		place->sure = TRUE;
		place->damaged = NULL;
	} else if (!timed && is_damaged(record, place)) {
		place->damaged = place->damaged ? place->damaged : record->start;
	} else {
		*place = (struct place){
			.names = record->count >= least_cells ? record->start : NULL,
			.name_cells = record->count,
			.timed = timed,
			.sure = timed && record->count > 1 && !is_setting(record),
		};
	}
}

/* The first data under a heading of time, or else the first of all. */
static struct place locate(struct psim_csv_table *table, size_t least_cells)
{
	const char *at = table->cursor.at;
	struct place first = { 0 };
	struct place place = { 0 };
	int run = 0;

	for (int i = 0;
	     i < MAX_PREAMBLE_LINES && run < CONVINCING_RECORDS && at < table->cursor.end; i++) {
		const struct psim_record *record = split(table, at);
		/* There may be thousands of these, and they do not count as a preamble. */
		const gboolean analog_line = psim_is_analog_line(record->start);

		at = record->end;
		i -= analog_line;
		if (!record->count || analog_line)
			continue;
		if (record->count < least_cells ||
		    psim_record_is_comment(record, table->separator) ||
		    !is_data(record, table->scratch)) {
			note_heading(table, &place, least_cells);
			run = 0;
			continue;
		}
		place.data = place.damaged ? place.damaged : record->start;
		place.data_cells = record->count;
		place.settings_beside = has_settings_beside(record, table->scratch);
		if ((place.timed && (place.names || place.units)) || place.settings_beside)
			return place;
		first = first.data ? first : place;
		run++;
	}
	return first;
}

static gboolean choose_separator(struct psim_csv_table *table, struct place *place)
{
	for (const char *separator = "\t;,| "; *separator; separator++) {
		table->separator = *separator;
		*place = locate(table, 2);
		if (place->data)
			return TRUE;
	}
	table->separator = ',';
	*place = locate(table, 1);
	return place->data != NULL;
}

static char *copy_cell(struct psim_cell cell)
{
	return g_strstrip(psim_cursor_copy(cell.text, cell.length));
}

static void add_cells(struct psim_csv_table *table, const char *line, GPtrArray *list)
{
	if (!line)
		return;

	const struct psim_record *record = split(table, line);
	const gboolean comment = psim_record_is_comment(record, table->separator);

	for (size_t i = 0; i < record->count; i++) {
		struct psim_cell cell = record->cells[i];

		if (comment && i == 0 && cell.length > 1)
			cell = psim_cell_trim(cell.text + strspn(cell.text, "#;%/"),
					      cell.text + cell.length);
		if (!comment || i > 0 || table->separator != ' ' || record->cells[0].length > 1)
			g_ptr_array_add(list, copy_cell(cell));
	}
}

/* The line above the data that starts with @key, as "Source,CH1,CH2" does. */
static const char *find_setting(struct psim_csv_table *table, const char *key, const char *end)
{
	for (const char *at = table->cursor.at; at < end && psim_csv_next_record(table, &at);)
		if (psim_cell_is(table->record.cells[0], key))
			return table->record.start;
	return NULL;
}

/* "; Channels (2/8): CK, DE", which a spreadsheet may have split and quoted. */
static gboolean list_sigrok_channels(const struct psim_csv_table *table, const struct place *place,
				     GPtrArray *names)
{
	const char *comments = table->header_comments->str;
	const char *key = strstr(comments, "channels (");
	const char *colon = key ? key + strcspn(key, ":\n") : "";

	if (*colon != ':' || (place->names && place->names > table->cursor.at + (key - comments)))
		return FALSE;

	const char *list = table->cursor.at + (colon + 1 - comments);
	g_autofree char *text = psim_cursor_copy(list, strcspn(list, "\r\n"));
	g_auto(GStrv) words = g_strsplit_set(g_strdelimit(text, "\"", ' '), ",;\t", -1);

	for (char **word = words; *word; word++)
		if (*g_strstrip(*word))
			g_ptr_array_add(names, g_strdup(*word));

	const gboolean timed = place->units ? place->timed : place->data_cells > names->len;

	if (timed)
		g_ptr_array_insert(names, 0, g_strdup("Time"));
	if (place->data_cells > names->len)
		g_ptr_array_add(names, g_strdup("Trigger"));
	return TRUE;
}

static void name_beside_settings(struct psim_csv_table *table, GPtrArray *names)
{
	const char *end = table->cursor.at + MIN(table->cursor.end - table->cursor.at, 4096);
	const gboolean has_source = find_setting(table, "source", end) != NULL;

	for (int i = 0; i < SETTING_COLUMNS; i++)
		g_ptr_array_add(names, g_strdup(""));
	g_ptr_array_add(names, g_strdup("Time (s)"));
	g_ptr_array_add(names, has_source ? copy_cell(psim_record_cell(&table->record, 1))
					  : g_strdup("CH1"));
}

/* Channels that are named by number: "0,1,2,3". */
static gboolean counts_up(const struct psim_record *record)
{
	struct psim_decimal decimal;
	uint64_t first = 0;

	for (size_t i = 0; i < record->count; i++) {
		if (!psim_cell_decimal(record->cells[i], &decimal) || decimal.floating)
			return FALSE;
		first = i ? first : decimal.digits;
		if (decimal.digits != first + i)
			return FALSE;
	}
	return record->count >= 3;
}

/* Above a line of units may stand any setting, and the names further up. */
static const char *names_above_units(struct psim_csv_table *table, const struct place *place)
{
	if (place->names && names_time(split(table, place->names)))
		return place->names;

	const char *source = find_setting(table, "source", place->units);

	if (source || !place->names || place->name_cells < place->data_cells)
		return source;
	return is_setting(split(table, place->names)) ? NULL : place->names;
}

static void list_names(struct psim_csv_table *table, struct place *place, GPtrArray *names)
{
	if (place->settings_beside) {
		name_beside_settings(table, names);
		return;
	}
	if (!place->names && !place->units && counts_up(split(table, place->data))) {
		place->names = place->data;
		place->data = table->record.end;
	}
	if (!list_sigrok_channels(table, place, names))
		add_cells(table, place->units ? names_above_units(table, place) : place->names,
			  names);
}

/* Rigol puts the start and the increment among the headings, with no data below them. */
static gboolean take_setting(struct psim_csv_table *table, const struct psim_column *column)
{
	g_autofree char *name = g_ascii_strdown(column->name, -1);

	if (!psim_equals_any(name, "start|increment") || !strpbrk(column->unit, "0123456789"))
		return strchr(name, '=') &&
		       (g_str_has_prefix(name, "t0") || g_str_has_prefix(name, "tinc"));
	g_string_append_printf(table->header_comments, "%s=%s\n", name[0] == 's' ? "t0" : "tinc",
			       column->unit);
	return TRUE;
}

static void make_columns(struct psim_csv_table *table, struct place *place)
{
	g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GPtrArray) units = g_ptr_array_new_with_free_func(g_free);

	list_names(table, place, names);
	add_cells(table, place->units, units);
	table->column_count = names->len ? names->len : place->data_cells;
	table->columns = g_new0(struct psim_column, table->column_count);
	for (size_t i = 0; i < table->column_count; i++) {
		struct psim_column *column = &table->columns[i];

		column->name = g_strdup(i < names->len ? names->pdata[i] : "");
		column->unit = g_ascii_strdown(i < units->len ? units->pdata[i] : "", -1);
		if (take_setting(table, column) || (place->settings_beside && i < SETTING_COLUMNS))
			column->role = PSIM_COLUMN_SKIPPED;
	}
}

static gboolean fail_without_data(struct psim_csv_table *table, GError **error)
{
	const char *at = table->cursor.at;
	g_autofree char *start = g_ascii_strdown(at, MIN(table->cursor.end - at, 4096));
	const char *last = at;

	while (psim_csv_next_record(table, &at))
		last = table->record.start;
	if (strstr(start, "libsigrok") && psim_is_analog_line(last))
		return psim_csv_fail_analog_lines(table, last, error);
	if (psim_contains_any(start, "time|x-axis|logic|sample|sync"))
		return PSIM_CURSOR_FAIL(&table->cursor, last, error,
					"a header with no data after it; export the capture again");
	return PSIM_CURSOR_FAIL(
		&table->cursor, table->cursor.at, error,
		"text in no known capture format, with no data in rows; export .sr, VCD or CSV");
}

gboolean psim_csv_find_table(struct psim_csv_table *table, GError **error)
{
	struct place place;

	if (!choose_separator(table, &place))
		return fail_without_data(table, error);
	g_string_append_len(table->header_comments, table->cursor.at,
			    place.data - table->cursor.at);
	g_string_ascii_down(table->header_comments);
	make_columns(table, &place);
	for (const char *at = table->cursor.at; at < place.data; at += strcspn(at, "\n") + 1)
		table->sigrok.analog_lines += psim_is_analog_line(at) != 0;
	table->cursor.at = place.data;
	return TRUE;
}
