/*
 * SignalTap writes its records at a period that the user makes up. Comments such as "Sample -16
 * (Start)" and "Sample 111 (End)" among the changes tell which times are records.
 */
#include "formats/vcd/vcd.h"

#include "base/text.h"

#include <string.h>

#define LOOK_AHEAD_BYTES ((size_t)16 << 20)

struct numbered_record {
	int64_t number;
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

static gboolean find_record(const struct psim_cursor *cursor, const char *label,
			    struct numbered_record *record)
{
	const char *end = find_before(cursor->at, cursor->end, label);
	const char *number = end ? find_before(cursor->at, end, "sample ") : NULL;
	const char *time = number ? find_before(cursor->at, number, "\n#") : NULL;

	if (!time || !g_ascii_isdigit(*time) || !g_ascii_isdigit(number[*number == '-']))
		return FALSE;
	*record = (struct numbered_record){ g_ascii_strtoll(number, NULL, 10),
					    g_ascii_strtoll(time, NULL, 10) };
	return record->number > INT32_MIN && record->number < INT32_MAX;
}

gboolean psim_vcd_find_signaltap_records(struct psim_vcd *vcd, GError **error)
{
	struct numbered_record start;
	struct numbered_record end;

	if (!psim_cursor_look_ahead(&vcd->cursor, LOOK_AHEAD_BYTES, error))
		return FALSE;
	if (find_record(&vcd->cursor, "(start)", &start) &&
	    find_record(&vcd->cursor, "(end)", &end) && end.number > start.number &&
	    end.time > start.time && (end.time - start.time) % (end.number - start.number) == 0) {
		vcd->header->stamps = PSIM_STAMPS_RECORDS;
		vcd->records.first_time = start.time;
		vcd->records.last_time = end.time;
		vcd->records.period = (end.time - start.time) / (end.number - start.number);
		return TRUE;
	}
	vcd->header->stamps = PSIM_STAMPS_UNITLESS;
	psim_text_add(
		vcd->header->warnings,
		"Quartus exports times that are not real, and this file does not number its records; export SignalTap's data as CSV.");
	return TRUE;
}
