/*
 * What libsigrok's CSV writer does to analog channels, in 0.5 and 0.6. It gathers one packet of
 * each channel and then writes rows. Packets that do not pair up are dropped, and sigrok-cli prints
 * each analog packet that gave no rows as lines of its own.
 */
#include "formats/csv/table.h"

#include "base/text.h"

#include <string.h>

void psim_csv_drop_misplaced_volts(struct psim_csv_table *table, struct psim_column *column)
{
	gboolean after_logic = FALSE;

	if (table->writer != PSIM_WRITER_SIGROK || column->role != PSIM_COLUMN_ANALOG)
		return;
	for (const struct psim_column *other = column; !after_logic && other-- > table->columns;) {
		if (other->role == PSIM_COLUMN_ANALOG)
			break;
		after_logic = other->role == PSIM_COLUMN_LOGIC;
	}
	table->sigrok.analog_columns++;
	if (!after_logic)
		return;
	/* The writer looks a value up by its place among all channels, not among the analog ones.
	 */
	column->role = PSIM_COLUMN_SKIPPED;
	psim_text_add(
		table->header->warnings,
		"libsigrok puts the wrong values in analog columns that follow logic ones, so those were left out; save the capture as .sr.");
}

/*
 * The writer waits for analog channels that are switched off too. The file only says how many
 * channels the device has, as in "Channels (2/13)", and logic ones mostly come in eights.
 */
void psim_csv_warn_of_idle_channels(const struct psim_csv_table *table)
{
	const char *key = strstr(table->header_comments->str, "channels (");
	char *slash = NULL;

	if (table->writer != PSIM_WRITER_SIGROK || !key)
		return;

	const uint64_t used = g_ascii_strtoull(strchr(key, '(') + 1, &slash, 10);
	const uint64_t all = *slash == '/' ? g_ascii_strtoull(slash + 1, NULL, 10) : 0;

	if (used < all && all % 8)
		psim_text_add(
			table->header->warnings,
			"If the device has analog channels that were off, libsigrok has dropped packets of samples without a trace; save the capture as .sr.");
}

gboolean psim_csv_fail_analog_lines(struct psim_csv_table *table, const char *place, GError **error)
{
	return PSIM_CURSOR_FAIL(
		&table->cursor, place, error,
		"sigrok-cli's lines for analog channels do not pair up with the rows, so it has dropped or mixed up samples; save the capture as .sr, with -o FILE.sr");
}

/* Where nothing is lost, every analog channel but the last has a line for each row. */
gboolean psim_csv_check_analog_lines(struct psim_csv_table *table, const char *place,
				     GError **error)
{
	const struct psim_sigrok_counts *counts = &table->sigrok;

	return !counts->analog_lines ||
	       counts->analog_lines + counts->rows == counts->analog_columns * counts->rows ||
	       psim_csv_fail_analog_lines(table, place, error);
}
