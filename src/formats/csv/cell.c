/* Lines into cells. */
#include "formats/csv/cell.h"

#include "formats/text/header-comment.h"

#include <string.h>

static gboolean is_blank(char c)
{
	return c == ' ' || c == '\t' || c == '\r';
}

static gboolean is_no_break_space(const char *at)
{
	return at[0] == '\xc2' && at[1] == '\xa0';
}

static struct psim_cell strip(const char *start, const char *end)
{
	while (start < end && (is_blank(*start) || (end - start > 1 && is_no_break_space(start))))
		start += is_blank(*start) ? 1 : 2;
	while (start < end &&
	       (is_blank(end[-1]) || (end - start > 1 && is_no_break_space(end - 2))))
		end -= is_blank(end[-1]) ? 1 : 2;
	return (struct psim_cell){ start, (size_t)(end - start) };
}

struct psim_cell psim_cell_trim(const char *start, const char *end)
{
	const struct psim_cell cell = strip(start, end);
	const char *last = cell.text + cell.length - 1;

	if (cell.length >= 2 && (*cell.text == '"' || *cell.text == '\'') && *last == *cell.text)
		return strip(cell.text + 1, last);
	return cell;
}

/* Of a quoted cell that holds at least one character, which may be a quote or the separator. */
static const char *bare_cell_end(const char *at, char separator)
{
	for (const char *end = at + 2; at[0] == '"' && end[-1] != '\n' && *end != '\n'; end++)
		if (*end == '"' && (end[1] == separator || end[1] == '\r' || end[1] == '\n'))
			return end + 1 + (end[1] == '\r' && end[2] == '\n');
	return NULL;
}

static const char *cell_end(const char *at, char separator)
{
	const char other = (char)(separator == ' ' ? '\t' : separator);
	gboolean quoted = FALSE;

	while (*at == ' ' || (separator == ' ' && *at == '\t'))
		at++;
	for (const gboolean quotable = *at == '"'; *at != '\n'; at++) {
		if (!quoted && (*at == separator || *at == other))
			break;
		quoted ^= quotable && *at == '"';
	}
	return at;
}

void psim_record_split(struct psim_record *record, const char *start, char separator)
{
	const char *at = start;
	size_t count = 0;

	record->start = start;
	record->count = 0;
	do {
		/* Most cells are one digit. */
		const gboolean digit = g_ascii_isdigit(at[0]) && at[1] == separator;
		const char *end = digit ? at + 1 : NULL;

		if (!end && record->bare_quotes)
			end = bare_cell_end(at, separator);
		if (!end)
			end = cell_end(at, separator);
		if (count == record->room) {
			record->room = 2 * record->room + 32;
			record->cells = g_renew(struct psim_cell, record->cells, record->room);
		}
		record->cells[count] =
			digit ? (struct psim_cell){ at, 1 } : psim_cell_trim(at, end);
		if (record->cells[count++].length)
			record->count = count;
		at = end + 1;
	} while (at[-1] != '\n');
	record->written_count = count;
	record->end = at;
}

/*
 * Where semicolons separate, one that starts a line may only end an empty cell. A spreadsheet's
 * marks for a cell in error, or too narrow, start like a comment.
 */
gboolean psim_record_is_comment(const struct psim_record *record, char separator)
{
	const char *text = record->cells[0].text;

	if (!record->cells[0].length)
		return separator == ';' && record->start[0] == ';' && record->start[1] == ' ' &&
		       g_ascii_isalpha(record->start[2]);
	if (text[0] == '#')
		return !psim_cell_is(record->cells[0],
				     "#div/0!|#value!|#ref!|#num!|#n/a|#name?|#null!") &&
		       (record->count < 2 || strspn(text, "#") < MAX(record->cells[0].length, 3));
	return text[0] == ';' || text[0] == '%' || (text[0] == '/' && text[1] == '/');
}

gboolean psim_cell_equal(struct psim_cell one, struct psim_cell other)
{
	return one.length == other.length && memcmp(one.text, other.text, one.length) == 0;
}

gboolean psim_cell_is(struct psim_cell cell, const char *words)
{
	char lower[32] = { 0 };

	if (cell.length >= sizeof(lower))
		return FALSE;
	for (size_t i = 0; i < cell.length; i++)
		lower[i] = g_ascii_tolower(cell.text[i]);
	return psim_equals_any(lower, words);
}

gboolean psim_cell_is_name(struct psim_cell cell)
{
	return cell.length > 1 && (g_ascii_isalpha(cell.text[0]) || cell.text[0] == '_');
}
