/* The state of a table that is being read, and stepping from one record to the next. */
#include "formats/csv/table.h"

#include "formats/text/header-comment.h"

struct psim_csv_table *psim_csv_table_new(struct psim_header *header)
{
	struct psim_csv_table *table = g_new0(struct psim_csv_table, 1);

	table->header = header;
	table->header_comments = g_string_new(NULL);
	table->scratch = g_string_new(NULL);
	return table;
}

void psim_csv_table_free(struct psim_csv_table *table)
{
	for (size_t i = 0; i < table->column_count; i++) {
		g_free(table->columns[i].name);
		g_free(table->columns[i].unit);
		g_free(table->columns[i].route);
	}
	psim_cursor_clear(&table->cursor);
	g_string_free(table->header_comments, TRUE);
	g_string_free(table->scratch, TRUE);
	g_free(table->columns);
	g_free(table->record.cells);
	g_free(table->axis);
	g_free(table);
}

gboolean psim_csv_next_record(struct psim_csv_table *table, const char **at)
{
	while (*at < table->cursor.end) {
		psim_record_split(&table->record, *at, table->separator);
		*at = table->record.end;
		if (table->record.count &&
		    !(table->writer == PSIM_WRITER_SIGROK &&
		      psim_is_analog_line(table->record.start)) &&
		    !psim_record_is_comment(&table->record, table->separator))
			return TRUE;
	}
	return FALSE;
}

gboolean psim_csv_record_is_unterminated(const struct psim_csv_table *table)
{
	return table->cursor.unterminated && table->record.end == table->cursor.end;
}
