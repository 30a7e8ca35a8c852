/*
 * SignalTap writes its rows at a period that the user makes up. Comments such as "Sample -16
 * (Start)" and "Sample 111 (End)" among the changes tell which times are rows.
 */
#include "formats/vcd/vcd.h"

#include "base/text.h"

#include <string.h>

#define LOOK_AHEAD_BYTES ((size_t)16 << 20)

struct landmark {
	int64_t row;
	int64_t time;
};

static const char *find_before(const char *start, const char *end, const char *text)
{
	const size_t length = strlen(text);

	for (; (size_t)(end - start) >= length; end--)
		if (g_ascii_strncasecmp(end - length, text, length) == 0)
			return end;
	return NULL;
}

static gboolean find_landmark(const struct psim_cursor *cursor, const char *label,
			      struct landmark *landmark)
{
	const char *end = find_before(cursor->at, cursor->end, label);
	const char *row = end ? find_before(cursor->at, end, "sample ") : NULL;
	const char *time = row ? find_before(cursor->at, row, "\n#") : NULL;

	if (!time || !g_ascii_isdigit(*time) || !g_ascii_isdigit(row[*row == '-']))
		return FALSE;
	*landmark = (struct landmark){ g_ascii_strtoll(row, NULL, 10),
				       g_ascii_strtoll(time, NULL, 10) };
	return landmark->row > INT32_MIN && landmark->row < INT32_MAX;
}

gboolean psim_vcd_find_signaltap_rows(struct psim_vcd *vcd, GError **error)
{
	struct landmark start;
	struct landmark end;

	if (!psim_cursor_look_ahead(&vcd->cursor, LOOK_AHEAD_BYTES, error))
		return FALSE;
	if (find_landmark(&vcd->cursor, "(start)", &start) &&
	    find_landmark(&vcd->cursor, "(end)", &end) && end.row > start.row &&
	    end.time > start.time && (end.time - start.time) % (end.row - start.row) == 0) {
		vcd->header->stamps = PSIM_STAMPS_ROWS;
		vcd->rows.first_time = start.time;
		vcd->rows.last_time = end.time;
		vcd->rows.period = (end.time - start.time) / (end.row - start.row);
		return TRUE;
	}
	vcd->header->stamps = PSIM_STAMPS_UNITLESS;
	psim_text_add(
		vcd->header->warnings,
		"Quartus exports times that are not real, and this file does not mark its rows; export SignalTap's data as CSV.");
	return TRUE;
}
