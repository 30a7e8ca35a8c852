#include "report/layout.h"

#include "base/text.h"

#define MOST_COLUMNS 8
/* One long name must not push every other row off the screen. */
#define WIDEST_COLUMN 60

enum psim_ink psim_ink_of(enum psim_verdict verdict)
{
	static const enum psim_ink inks[] = { PSIM_INK_GOOD,   PSIM_INK_BAD,   PSIM_INK_UNSURE,
					      PSIM_INK_UNSURE, PSIM_INK_FAINT, PSIM_INK_FAINT };

	return inks[verdict];
}

void psim_layout_put(struct psim_report *report, enum psim_ink ink, const char *text)
{
	static const char *const codes[] = { NULL, "1", "2", "32", "1;31", "33" };
	g_autofree char *safe = psim_text_harmless(text);

	if (report->colour && codes[ink])
		g_string_append_printf(report->text, "\033[%sm%s\033[0m", codes[ink], safe);
	else
		g_string_append(report->text, safe);
}

void psim_layout_line(struct psim_report *report, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *text = psim_text_vprintf(format, args);
	va_end(args);
	psim_layout_put(report, PSIM_INK_PLAIN, text);
	g_string_append_c(report->text, '\n');
}

static void leave_a_line(struct psim_report *report)
{
	if (report->text->len)
		g_string_append_c(report->text, '\n');
}

void psim_layout_heading(struct psim_report *report, const char *text)
{
	leave_a_line(report);
	psim_layout_put(report, PSIM_INK_BOLD, text);
	g_string_append_c(report->text, '\n');
}

void psim_layout_list(struct psim_report *report, const char *heading, const GPtrArray *sentences)
{
	if (sentences->len)
		psim_layout_heading(report, heading);
	for (unsigned int i = 0; i < sentences->len; i++) {
		g_auto(GStrv) lines = g_strsplit(sentences->pdata[i], "\n", -1);

		for (char **line = lines; *line; line++)
			psim_layout_line(report, "  %s %s", line == lines ? "-" : " ", *line);
	}
}

static size_t width_of(const char *text)
{
	g_autofree char *safe = psim_text_harmless(text);
	size_t width = 0;

	for (const char *at = safe; *at; at = g_utf8_next_char(at))
		width += g_unichar_iszerowidth(g_utf8_get_char(at))
				 ? 0
				 : 1 + (size_t)g_unichar_iswide(g_utf8_get_char(at));
	return width;
}

void psim_layout_facts(struct psim_report *report, GPtrArray *facts)
{
	size_t width = 0;

	for (unsigned int i = 0; i < facts->len; i += 2)
		width = MAX(width, width_of(facts->pdata[i]));
	for (unsigned int i = 0; i < facts->len; i += 2)
		psim_layout_line(report, "%-*s  %s", (int)width, (const char *)facts->pdata[i],
				 (const char *)facts->pdata[i + 1]);
	g_ptr_array_unref(facts);
}

struct cell {
	char *text;
	enum psim_ink ink;
};

struct psim_table {
	size_t columns;
	size_t widths[MOST_COLUMNS];
	gboolean flush_right[MOST_COLUMNS];
	GArray *cells;
};

struct psim_table *psim_table_new(const char *const *headings)
{
	struct psim_table *table = g_new0(struct psim_table, 1);

	table->columns = MIN(g_strv_length((char **)headings), MOST_COLUMNS);
	table->cells = g_array_new(FALSE, FALSE, sizeof(struct cell));
	for (size_t i = 0; i < table->columns; i++) {
		table->flush_right[i] = *headings[i] == '>';
		psim_table_add(table, PSIM_INK_BOLD, headings[i] + table->flush_right[i]);
	}
	return table;
}

void psim_table_add(struct psim_table *table, enum psim_ink ink, const char *text)
{
	const struct cell cell = { g_strdup(text), ink };
	const size_t width = width_of(text);
	size_t *widest = &table->widths[table->cells->len % table->columns];

	*widest = MAX(*widest, MIN(width, WIDEST_COLUMN));
	g_array_append_val(table->cells, cell);
}

void psim_table_take(struct psim_table *table, char *text)
{
	psim_table_add(table, PSIM_INK_PLAIN, text);
	g_free(text);
}

void psim_table_finish(struct psim_table *table, struct psim_report *report)
{
	size_t owed = 0;

	leave_a_line(report);
	for (unsigned int i = 0; i < table->cells->len; i++) {
		const struct cell *cell = &g_array_index(table->cells, struct cell, i);
		const size_t column = i % table->columns;
		const size_t width = width_of(cell->text);
		const size_t spare = table->widths[column] - MIN(width, table->widths[column]);

		/* Spaces are written only before text, so that no line ends in them. */
		owed += table->flush_right[column] ? spare : 0;
		if (width) {
			g_string_append_printf(report->text, "%*s", (int)owed, "");
			psim_layout_put(report, cell->ink, cell->text);
			owed = 0;
		}
		owed += table->widths[column] ? 2 + (table->flush_right[column] ? 0 : spare) : 0;
		if (column + 1 == table->columns) {
			g_string_append_c(report->text, '\n');
			owed = 0;
		}
		g_free(cell->text);
	}
	g_array_unref(table->cells);
	g_free(table);
}

void psim_report_notes(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	g_autoptr(GPtrArray) leaned_on = g_ptr_array_new();

	for (unsigned int i = 0; i < result->assumptions->len; i++)
		if (!g_ptr_array_find(result->asides, result->assumptions->pdata[i], NULL))
			g_ptr_array_add(leaned_on, result->assumptions->pdata[i]);
	psim_layout_list(report, "Notes", result->notes);
	psim_layout_list(report, "Assumptions", leaned_on);
}
