/* What the first records show each column to hold: a level, a bus in some radix, or volts. */
#include "formats/csv/table.h"

#include "base/text.h"

#include <string.h>

/* How far to look for the width of a bus that starts with the blanking of a frame. */
#define LONGEST_LOOK_AHEAD_BYTES (16 * PSIM_CSV_LOOK_AHEAD_BYTES)
#define PANEL_COLOUR_BITS 6

static gboolean may_be(const struct psim_column *column, enum psim_radix radix)
{
	return (column->seen.radixes & PSIM_BIT(radix)) != 0;
}

/* FALSE, with nothing changed, if @cell is valid in none of the radixes that are left. */
static gboolean note_word(struct psim_column *column, struct psim_cell cell, GString *scratch)
{
	/* So that `last` is the value in the largest radix that is left. */
	static const enum psim_radix rising[] = { PSIM_RADIX_BINARY, PSIM_RADIX_OCTAL,
						  PSIM_RADIX_DECIMAL, PSIM_RADIX_HEX };
	struct psim_column_evidence *seen = &column->seen;
	struct psim_cell_word word;
	struct psim_cell_word last = { 0 };
	uint32_t radixes = 0;

	for (size_t i = 0; i < G_N_ELEMENTS(rising); i++) {
		const enum psim_radix radix = rising[i];

		if (!may_be(column, radix) ||
		    !psim_cell_word(cell, radix, column->width, scratch, &word) ||
		    (column->width && word.width > column->width))
			continue;
		seen->radix_matters |= radixes && word.number != last.number;
		seen->widths[radix] = MAX(seen->widths[radix], word.width);
		seen->digit_counts[radix] = MAX(seen->digit_counts[radix], word.digit_count);
		radixes |= PSIM_BIT(radix);
		last = word;
	}
	if (!radixes)
		return FALSE;
	/* In binary, "0x01" would have an unknown bit. */
	if (radixes & PSIM_BIT(PSIM_RADIX_HEX) && last.digit_count < cell.length) {
		radixes = PSIM_BIT(PSIM_RADIX_HEX);
		seen->marked = TRUE;
	}
	seen->radixes = radixes;
	seen->known |= !last.bits.length || last.width;
	seen->ones += last.width == 1;
	seen->others += last.width > 1;
	seen->zero_padded |=
		cell.length > 1 && cell.text[0] == '0' && g_ascii_isxdigit(cell.text[1]);
	seen->floats |= memchr(cell.text, '.', cell.length) || memchr(cell.text, ',', cell.length);
	return TRUE;
}

void psim_column_note(struct psim_column *column, struct psim_cell cell, GString *scratch)
{
	struct psim_column_evidence *seen = &column->seen;
	const char level = psim_cell_level(cell);
	float volts;

	if (!cell.length)
		return;
	if (level) {
		seen->known |= level != 'x';
		seen->ones += level == '1';
	} else if (!note_word(column, cell, scratch)) {
		if (column->width || !psim_cell_volts(cell, 1, &volts)) {
			seen->texts++;
			seen->names |= psim_cell_is_name(cell);
			return;
		}
		seen->fractions = seen->known = TRUE;
		seen->others++;
	}
	seen->values++;
	if (level != 'x')
		seen->shortest = MIN(seen->shortest, cell.length);
}

static gboolean is_open(const struct psim_column *column)
{
	return column->role == PSIM_COLUMN_UNDECIDED ||
	       (column->role == PSIM_COLUMN_LOGIC && column->width > 1 && !column->radix_chosen);
}

/* Note the records from @offset in the window, up to about @bytes. Gives the offset after them. */
static size_t note_records(struct psim_csv_table *table, size_t offset, size_t bytes)
{
	const char *start = table->cursor.at;
	const char *at = start + offset;

	while ((size_t)(at - start) < bytes && psim_csv_next_record(table, &at)) {
		const gboolean unterminated = psim_csv_record_is_unterminated(table);

		for (size_t i = 0; i < MIN(table->record.count, table->column_count); i++) {
			struct psim_column *column = &table->columns[i];
			const struct psim_cell cell = table->record.cells[i];
			const gboolean may_be_cut = unterminated &&
						    i + 1 == table->record.written_count &&
						    cell.length < column->seen.longest;

			if (is_open(column) && !may_be_cut)
				psim_column_note(column, cell, table->scratch);
			if (!unterminated)
				column->seen.longest = MAX(column->seen.longest, cell.length);
		}
	}
	return (size_t)(at - start);
}

/* A bus with no range in its name is as wide as its largest value, which may come late. */
static gboolean hides_its_width(const struct psim_csv_table *table,
				const struct psim_column *column)
{
	const struct psim_column_evidence *seen = &column->seen;

	if (column->role != PSIM_COLUMN_UNDECIDED || column->width || !seen->values ||
	    seen->fractions || column->scale_v > 0)
		return FALSE;
	return !seen->known || seen->others > 1 ||
	       (!seen->ones &&
		(psim_column_is_bus(column) || table->writer == PSIM_WRITER_WAVEFORMS));
}

static gboolean note_first_records(struct psim_csv_table *table, GError **error)
{
	size_t offset = 0;
	gboolean further = TRUE;

	for (size_t bytes = PSIM_CSV_LOOK_AHEAD_BYTES; further && bytes <= LONGEST_LOOK_AHEAD_BYTES;
	     bytes *= 2) {
		if (!psim_cursor_look_ahead(&table->cursor, bytes, error))
			return FALSE;
		offset = note_records(table, offset, bytes);
		further = FALSE;
		for (size_t i = 0; i < table->column_count; i++)
			further |= hides_its_width(table, &table->columns[i]);
	}
	return TRUE;
}

/* What the other columns show of the writer's conventions. */
struct conventions {
	uint32_t proven_radixes;
	gboolean levels_as_floats;
	gboolean fractions;
};

static struct conventions conventions_of(const struct psim_csv_table *table)
{
	struct conventions conventions = { 0 };

	for (size_t i = 0; i < table->column_count; i++) {
		const struct psim_column_evidence *seen = &table->columns[i].seen;

		if (seen->others && !seen->fractions && !seen->floats && !seen->marked &&
		    __builtin_popcount(seen->radixes) == 1)
			conventions.proven_radixes |= seen->radixes;
		conventions.fractions |= seen->fractions;
		conventions.levels_as_floats |= seen->floats && seen->ones && !seen->others;
	}
	return conventions;
}

static gboolean has_length(const struct psim_column *column, enum psim_radix radix, uint32_t digits)
{
	return column->seen.digit_counts[radix] == digits && column->seen.shortest >= digits;
}

static enum psim_radix likeliest_radix(const struct psim_csv_table *table,
				       const struct psim_column *column,
				       struct conventions conventions)
{
	const struct psim_column_evidence *seen = &column->seen;
	const uint32_t usual = seen->radixes & conventions.proven_radixes;
	const uint32_t binary_digits = seen->digit_counts[PSIM_RADIX_BINARY];

	if (may_be(column, PSIM_RADIX_BINARY) &&
	    (column->width ? has_length(column, PSIM_RADIX_BINARY, column->width)
			   : binary_digits > 3))
		return PSIM_RADIX_BINARY;
	if (__builtin_popcount(usual) == 1)
		return (enum psim_radix)__builtin_ctz(usual);
	if (may_be(column, PSIM_RADIX_HEX) && (!may_be(column, PSIM_RADIX_DECIMAL) ||
					       seen->zero_padded || psim_csv_is_clocked(table)))
		return PSIM_RADIX_HEX;
	return may_be(column, PSIM_RADIX_DECIMAL) ? PSIM_RADIX_DECIMAL
						  : (enum psim_radix)__builtin_ctz(seen->radixes);
}

/* The choice waits until a value depends on it. */
static void choose_radix(const struct psim_csv_table *table, struct psim_column *column,
			 struct conventions conventions)
{
	if (column->radix_chosen)
		return;
	column->radix = likeliest_radix(table, column, conventions);
	column->radix_chosen =
		column->seen.radix_matters || __builtin_popcount(column->seen.radixes) == 1;
	/* These writers mark every radix but decimal. */
	column->radix_stated = column->radix_chosen && column->radix == PSIM_RADIX_DECIMAL &&
			       (column->pod || table->writer == PSIM_WRITER_WAVEFORMS);
}

gboolean psim_csv_choose_radixes(struct psim_csv_table *table, GError **error)
{
	if (!psim_cursor_look_ahead(&table->cursor, PSIM_CSV_LOOK_AHEAD_BYTES, error))
		return FALSE;
	note_records(table, 0, PSIM_CSV_LOOK_AHEAD_BYTES);

	const struct conventions conventions = conventions_of(table);

	for (size_t i = 0; i < table->column_count; i++)
		if (is_open(&table->columns[i]))
			choose_radix(table, &table->columns[i], conventions);
	return TRUE;
}

/* A table may have a great many columns. */
static gboolean may_warn(const struct psim_csv_table *table)
{
	return table->header->warnings->len < 32;
}

void psim_csv_warn_of_radixes(const struct psim_csv_table *table)
{
	for (size_t i = 0; i < table->column_count && may_warn(table); i++) {
		const struct psim_column *column = &table->columns[i];

		if (column->role == PSIM_COLUMN_LOGIC && column->seen.radix_matters &&
		    !column->radix_stated && __builtin_popcount(column->seen.radixes) > 1)
			psim_text_add(
				table->header->warnings,
				"The radix of column %.60s is assumed to be %s; to state it, end its heading in (hex), (dec) or (bin).",
				column->name, psim_radix_types[column->radix].name);
	}
}

/* One odd cell among levels is damage, which reading will report. */
static gboolean holds_levels(const struct psim_column *column)
{
	const struct psim_column_evidence *seen = &column->seen;

	if (seen->others == 1 && seen->values >= 3 && !seen->floats)
		return !psim_column_is_colour(column) && !psim_column_is_supply(column) &&
		       seen->shortest == 1;
	return !seen->others &&
	       (seen->floats || seen->digit_counts[PSIM_RADIX_HEX] <= 1 || seen->shortest == 1);
}

static gboolean holds_volts(struct psim_column *column, struct conventions conventions)
{
	const struct psim_column_evidence *seen = &column->seen;
	const gboolean supply = psim_column_is_supply(column);

	if (column->scale_v > 0)
		return TRUE;
	if (column->width || column->radix_stated)
		return FALSE;
	column->presumed_analog =
		!seen->ones && !seen->others &&
		(supply || (seen->floats && conventions.fractions &&
			    !conventions.levels_as_floats && !psim_column_is_colour(column)));
	if (holds_levels(column))
		return column->presumed_analog;
	return seen->fractions || supply || (seen->floats && !psim_column_is_colour(column));
}

/* A colour's top bits go to the pins, so it must not be taken for wider than it is. */
static uint32_t likeliest_width(const struct psim_column *column)
{
	const uint32_t needed = column->seen.widths[column->radix];
	const uint32_t digits = column->seen.digit_counts[column->radix];
	const uint32_t written = digits * psim_radix_types[column->radix].digit_bits;

	if (column->radix == PSIM_RADIX_BINARY && column->seen.shortest >= digits)
		return MAX(written, 1);
	if (psim_column_is_colour(column) && needed <= PANEL_COLOUR_BITS)
		return PANEL_COLOUR_BITS;
	if (needed > 16 && needed <= 3 * PANEL_COLOUR_BITS)
		return 3 * PANEL_COLOUR_BITS;
	return MAX(MAX(written, 8), (needed + 7) / 8 * 8);
}

static void settle_logic(struct psim_csv_table *table, struct psim_column *column,
			 struct conventions conventions)
{
	column->role = PSIM_COLUMN_LOGIC;
	if (!column->width && holds_levels(column))
		column->width = 1;
	choose_radix(table, column, conventions);
	if (column->width)
		return;
	column->width = likeliest_width(column);
	if (column->radix != PSIM_RADIX_BINARY && may_warn(table))
		psim_text_add(
			table->header->warnings,
			"Column %.60s is assumed to be %u bits wide; to state its width, head it like %.60s[5:0].",
			column->name, column->width, column->name);
}

/* WaveForms puts what its protocol decoders say in columns of their own. */
static gboolean holds_text(const struct psim_csv_table *table, const struct psim_column *column)
{
	const struct psim_column_evidence *seen = &column->seen;

	if (table->writer == PSIM_WRITER_ILA && column->unit[0] &&
	    (!column->radix_stated || (column->radix == PSIM_RADIX_DECIMAL && column->width > 64)))
		return TRUE;
	/* Some of a probe's values may have names, and a name such as ADD may pass for a number. */
	if (psim_csv_is_clocked(table) && seen->names)
		return TRUE;
	if (table->writer == PSIM_WRITER_WAVEFORMS)
		return seen->texts > 1 || (seen->texts && !seen->known);
	return seen->texts && !seen->values;
}

static void leave_out(struct psim_csv_table *table, struct psim_column *column, const char *reason)
{
	column->role = PSIM_COLUMN_SKIPPED;
	if (column->name[0] && may_warn(table))
		psim_text_add(table->header->warnings, "Column %.60s %s, and was left out.",
			      column->name, reason);
}

static void decide(struct psim_csv_table *table, struct psim_column *column,
		   struct conventions conventions)
{
	const gboolean empty = !column->seen.values && !column->seen.texts;

	if (holds_text(table, column) || (empty && column->scale_v == 0 && !column->width)) {
		leave_out(table, column, "holds neither levels nor numbers that can be read");
	} else if (!psim_csv_is_clocked(table) && holds_volts(column, conventions)) {
		column->role = PSIM_COLUMN_ANALOG;
		column->scale_v = column->scale_v > 0 ? column->scale_v : 1;
		psim_csv_drop_misplaced_volts(table, column);
		if (psim_column_has_other_unit(column))
			leave_out(table, column, "is not in volts");
	} else {
		settle_logic(table, column, conventions);
	}
}

/* Whether the column's first values rise as only a time or a record number does. */
static gboolean always_rises(struct psim_csv_table *table, const struct psim_column *column)
{
	const char *at = table->cursor.at;
	struct psim_decimal decimal;
	double last = 0;
	int records = 0;

	for (; records < 4096 && psim_csv_next_record(table, &at); records++) {
		if (!psim_cell_decimal(psim_csv_cell(table, column), &decimal) ||
		    (records && psim_decimal_value(&decimal) <= last))
			return records >= 3 && psim_csv_record_is_unterminated(table);
		last = psim_decimal_value(&decimal);
	}
	return records >= 3;
}

/* A first column with no known name may be the time, or the index of a data frame. */
static void find_unnamed_time(struct psim_csv_table *table)
{
	struct psim_column *first = &table->columns[0];

	if (first->role != PSIM_COLUMN_UNDECIDED || table->column_count < 2 || first->width ||
	    first->scale_v > 0 || psim_column_is_colour(first) || psim_column_is_supply(first) ||
	    !always_rises(table, first))
		return;
	first->role = table->time ? PSIM_COLUMN_SKIPPED : PSIM_COLUMN_TIME;
	table->time = table->time ? table->time : first;
}

static gboolean add_channel(struct psim_csv_table *table, struct psim_column *column,
			    GError **error)
{
	struct psim_header *header = table->header;

	column->channel = header->channels->len;
	if (!column->name[0]) {
		g_free(column->name);
		column->name = g_strdup_printf("%u", column->channel);
	}
	for (uint32_t bit = 0; column->pod && bit < column->width; bit++) {
		g_autofree char *name = g_strdup_printf("D%u", column->first_bit + bit);

		if (!psim_header_add(header, name, 1, error))
			return FALSE;
	}
	if (column->pod)
		return TRUE;

	const gboolean analog = column->role == PSIM_COLUMN_ANALOG;
	struct psim_channel *channel =
		psim_header_add(header, column->name, analog ? 1 : column->width, error);

	if (channel)
		channel->analog = analog;
	return channel != NULL;
}

gboolean psim_csv_add_channels(struct psim_csv_table *table, GError **error)
{
	find_unnamed_time(table);
	if (!note_first_records(table, error))
		return FALSE;

	const struct conventions conventions = conventions_of(table);
	const char *place = table->cursor.at;

	for (size_t i = 0; i < table->column_count; i++) {
		struct psim_column *column = &table->columns[i];

		if (column->role == PSIM_COLUMN_UNDECIDED)
			decide(table, column, conventions);
		if ((column->role == PSIM_COLUMN_LOGIC || column->role == PSIM_COLUMN_ANALOG) &&
		    !add_channel(table, column, error))
			return psim_cursor_locate_error(&table->cursor, place, error);
		if (column->role != PSIM_COLUMN_SKIPPED)
			table->needed_cells = i + 1;
	}
	return table->header->channels->len ||
	       PSIM_CURSOR_FAIL(
		       &table->cursor, place, error,
		       "no column holds levels or volts; export the raw channels, not a decoder's results");
}
