/*
 * The records of a table. Most records differ from the one before only in their time and in some
 * digits that are levels, so each is first compared with that record, eight bytes at a time.
 */
#include "formats/csv/time-axis.h"

#include "formats/text/digits.h"
#include "formats/text/edge-writer.h"
#include "formats/text/header-comment.h"

#include <math.h>

#define PATTERN_BYTES 512

/* What followed the time in the last record, with its line end. */
struct pattern {
	size_t length; /* 0 if there is none. */
	uint64_t words[PATTERN_BYTES / 8];
	uint64_t fixed[PATTERN_BYTES / 8]; /* The bits that must stay as they are. */
	uint64_t levels[PATTERN_BYTES / 8]; /* The lowest bit of each digit that is a level. */
	struct psim_column *columns[PATTERN_BYTES]; /* By the place of such a digit. */
};

struct scanner {
	struct psim_csv_table *table;
	struct psim_edge_writer edges;
	struct psim_activity *activity;
	uint64_t *counted; /* For channel statistics: the last known value of each channel. */
	const struct psim_column **analog;
	float *volts;
	struct psim_lanes lanes;
	gboolean changed; /* This record differs from the one before. */
	int64_t settled_tick; /* -1 before the first record. */
	gboolean cut_short;
	uint64_t checked_rows; /* Against sigrok-cli's lines for analog channels. */
	GString *last_cell;
	struct pattern pattern;
};

static void count_word(struct scanner *scanner, const struct psim_column *column)
{
	const uint32_t channels = column->pod ? column->width : 1;

	for (uint32_t i = 0; i < channels; i++) {
		const gboolean split = column->pod && column->value != PSIM_NO_VALUE;

		psim_activity_note_value(&scanner->activity[column->channel + i],
					 &scanner->counted[column->channel + i],
					 split ? column->value >> i & 1 : column->value,
					 column->pod ? 1 : column->width,
					 scanner->table->axis->tick);
	}
}

static void set_word(struct scanner *scanner, struct psim_column *column,
		     const struct psim_cell_word *word)
{
	const uint64_t value = word->bits.length ? psim_bits_digest(word->bits)
						 : word->number - (word->number == PSIM_NO_VALUE);
	struct psim_lanes lanes = { 0 };

	if (column->route && word->bits.length)
		lanes = psim_route_bits(column->route, word->bits);
	else if (column->route)
		lanes.high = psim_route_number(column->route, word->number);
	psim_lanes_set(&scanner->lanes, column->lanes, lanes);
	scanner->changed |= value != column->value;
	column->value = value;
	if (scanner->activity)
		count_word(scanner, column);
}

static gboolean fail_word(struct psim_csv_table *table, const struct psim_column *column,
			  struct psim_cell cell, GError **error)
{
	if (column->width == 1)
		return PSIM_CSV_FAIL(
			table, error,
			"\"%.*s\" in column %.60s is not a level (0, 1 or X); correct it, or head a bus like red[5:0] and a voltage like VDD (V)",
			PSIM_CELL_SHOW(cell), column->name);
	return PSIM_CSV_FAIL(
		table, error,
		"\"%.*s\" in column %.60s is not a %s number of %u bits; correct it, or state the column's width and radix in its heading, like red[5:0] (hex)",
		PSIM_CELL_SHOW(cell), column->name, psim_radix_types[column->radix].name,
		column->width);
}

static gboolean read_word(struct scanner *scanner, struct psim_column *column,
			  struct psim_cell cell, GError **error)
{
	struct psim_csv_table *table = scanner->table;
	const char level = (char)(column->pod && !cell.length ? 'x' : psim_cell_level(cell));
	struct psim_cell_word word = { .number = level == '1' };

	if (level == 'x')
		word.bits = (struct psim_bits){ "x", 1 };
	if (!level && (!psim_cell_word(cell, column->radix, column->width, table->scratch, &word) ||
		       word.width > column->width)) {
		/* A name among a probe's values matters only if the probe is wanted. */
		if (!psim_csv_is_clocked(table) || !psim_cell_is_name(cell) ||
		    (column->route && !scanner->activity))
			return fail_word(table, column, cell, error);
		word = (struct psim_cell_word){ .bits = { "x", 1 } };
	}
	set_word(scanner, column, &word);
	return TRUE;
}

/* An empty cell is no sample, so the last one stands. */
static gboolean read_volts(struct scanner *scanner, struct psim_column *column,
			   struct psim_cell cell, GError **error)
{
	float volts = column->volts;

	if (cell.length && !psim_cell_volts(cell, column->scale_v, &volts))
		return PSIM_CSV_FAIL(
			scanner->table, error,
			"\"%.*s\" in column %.60s is not a voltage; correct it, or export the capture again",
			PSIM_CELL_SHOW(cell), column->name);
	if (column->presumed_analog && volts == 1)
		return PSIM_CSV_FAIL(
			scanner->table, error,
			"\"%.*s\" in column %.60s may be a level or a voltage; end its heading in (V) for volts, or in (bin) for levels",
			PSIM_CELL_SHOW(cell), column->name);
	column->presumed_analog &= !islessgreater(volts, 0);
	scanner->changed |= islessgreater(volts, column->volts);
	column->volts = volts;
	if (scanner->activity)
		psim_activity_note_volts(&scanner->activity[column->channel], volts);
	return TRUE;
}

static gboolean read_cell(struct scanner *scanner, struct psim_column *column, GError **error)
{
	struct psim_csv_table *table = scanner->table;
	const struct psim_cell cell = psim_csv_cell(table, column);

	column->seen.longest = MAX(column->seen.longest, cell.length);
	if (column->role == PSIM_COLUMN_LOGIC)
		return read_word(scanner, column, cell, error);
	if (column->role == PSIM_COLUMN_ANALOG)
		return read_volts(scanner, column, cell, error);
	return column->role != PSIM_COLUMN_TIME_COPY ||
	       psim_cell_equal(cell, psim_csv_cell(table, table->time)) ||
	       PSIM_CSV_FAIL(
		       table, error,
		       "two time columns disagree; export the digital and the analog channels to files of their own");
}

/* An analyzer marks what it did not record with X in every column, or in a column of its own. */
static gboolean is_gap(const struct psim_csv_table *table)
{
	gboolean marked = FALSE;
	gboolean filled = FALSE;

	for (size_t i = 0; i < table->needed_cells; i++) {
		const struct psim_column *column = &table->columns[i];

		marked |= column->role == PSIM_COLUMN_GAP &&
			  psim_cell_level(psim_csv_cell(table, column)) == '1';
		filled |= (column->role == PSIM_COLUMN_LOGIC && column->value != PSIM_NO_VALUE) ||
			  (column->role == PSIM_COLUMN_ANALOG && !isnan(column->volts));
	}
	return marked || !filled;
}

static inline gboolean put_record(struct scanner *scanner, enum psim_time_axis_step step,
				  struct psim_cell time, gboolean gap, GError **error)
{
	struct psim_edge_writer *edges = &scanner->edges;
	const int64_t tick = scanner->table->axis->tick;

	scanner->table->sigrok.rows++;
	if (step == PSIM_STEP_SAME_TIME && scanner->changed)
		return psim_time_axis_fail_same_time(scanner->table, time, error);
	if (tick == scanner->settled_tick)
		return TRUE;
	if (step == PSIM_STEP_AFTER_GAP)
		psim_edge_writer_gap(edges, scanner->settled_tick + 1);
	scanner->settled_tick = tick;
	if (gap) {
		psim_edge_writer_gap(edges, tick);
		return TRUE;
	}
	if (edges->collector->analog_count) {
		for (size_t i = 0; i < edges->collector->analog_count; i++)
			scanner->volts[i] = scanner->analog[i]->volts;
		psim_edge_writer_volts(edges, tick, scanner->volts);
	}
	psim_edge_writer_put(edges, tick, scanner->lanes);
	return TRUE;
}

static void learn_pattern(struct scanner *scanner)
{
	struct psim_csv_table *table = scanner->table;
	struct pattern *pattern = &scanner->pattern;
	const struct psim_record *record = &table->record;
	const char *start = record->start;

	if (table->time)
		start = memchr(start, table->separator, (size_t)(record->end - start));
	if (!start || record->end - start > PATTERN_BYTES || table->separator == ' ' ||
	    (table->time && (table->time != table->columns ||
			     start < record->cells[0].text + record->cells[0].length)))
		return;
	pattern->length = (size_t)(record->end - start);
	for (size_t i = 0; 8 * i < pattern->length; i++) {
		pattern->words[i] = psim_le64(start + 8 * i);
		pattern->fixed[i] = UINT64_MAX >> 8 * (8 - MIN(pattern->length - 8 * i, 8));
		pattern->levels[i] = 0;
	}
	for (size_t i = 0; i < MIN(record->count, table->column_count); i++) {
		const struct psim_cell cell = record->cells[i];
		const size_t place = (size_t)(cell.text - start);

		if (table->columns[i].role == PSIM_COLUMN_TIME_COPY ||
		    table->columns[i].role == PSIM_COLUMN_WINDOW)
			pattern->length = 0;
		if (table->columns[i].role != PSIM_COLUMN_LOGIC || table->columns[i].width != 1 ||
		    cell.length != 1 || (cell.text[0] | 1) != '1')
			continue;
		pattern->levels[place / 8] |= UINT64_C(1) << 8 * (place % 8);
		pattern->fixed[place / 8] &= ~pattern->levels[place / 8];
		pattern->columns[place] = &table->columns[i];
	}
}

static inline gboolean fits_pattern(const struct pattern *pattern, const char *text)
{
	uint64_t misfits = 0;

	for (size_t i = 0; 8 * i < pattern->length; i++)
		misfits |= (psim_le64(text + 8 * i) ^ pattern->words[i]) & pattern->fixed[i];
	return !misfits;
}

/* Toggle the levels that differ from the pattern's. One loop serves 64 bytes, to save branches. */
static inline void follow_pattern(struct scanner *scanner, const char *text)
{
	struct pattern *pattern = &scanner->pattern;

	for (size_t base = 0; base < pattern->length; base += 64) {
		uint64_t places = 0;

		for (size_t i = base / 8; 8 * i < MIN(pattern->length, base + 64); i++) {
			const uint64_t flips =
				(psim_le64(text + 8 * i) ^ pattern->words[i]) & pattern->levels[i];

			pattern->words[i] ^= flips;
			places |= (flips * UINT64_C(0x0102040810204080)) >> 56 << (8 * i - base);
		}
		scanner->changed |= places != 0;
		for (; places; places &= places - 1) {
			struct psim_column *column =
				pattern->columns[base + (size_t)__builtin_ctzll(places)];

			column->value ^= 1;
			scanner->lanes.high ^= column->lanes;
			if (G_UNLIKELY(scanner->activity))
				count_word(scanner, column);
		}
	}
}

/* The end of the first cell, if it is a time. NULL if that cannot be told quickly. */
static inline const char *skip_time(const struct psim_csv_table *table, const char *at)
{
	if (!table->time)
		return at;
	for (int i = 0; i < PSIM_CURSOR_SLACK / 8 - 1; i++, at += 8) {
		const unsigned int length = psim_find8(at, table->separator);

		if (psim_find8(at, '\n') < length)
			return NULL;
		if (length < 8)
			return at + length;
	}
	return NULL;
}

static gboolean read_quickly(struct scanner *scanner, GError **error)
{
	struct psim_csv_table *table = scanner->table;
	struct psim_cursor *cursor = &table->cursor;
	const struct pattern *pattern = &scanner->pattern;

	while (pattern->length && cursor->at < cursor->end && !scanner->edges.stopped) {
		const char *rest = skip_time(table, cursor->at);

		if (!rest ||
		    (size_t)(cursor->end - rest) < pattern->length + !!cursor->unterminated ||
		    !fits_pattern(pattern, rest) || (table->time && strchr("#;%/", *cursor->at)))
			break;

		const struct psim_cell time = psim_cell_trim(cursor->at, rest);

		table->record.start = cursor->at;

		const enum psim_time_axis_step step = psim_time_axis_advance(table, time, error);

		if (step == PSIM_STEP_FAILED)
			return FALSE;
		scanner->changed = FALSE;
		follow_pattern(scanner, rest);
		if (!put_record(scanner, step, time, FALSE, error))
			return FALSE;
		cursor->at = rest + pattern->length;
	}
	return TRUE;
}

/* Whether no digit can follow @cell, in the style of its column or within the width of its bus. */
static gboolean is_whole_word(const struct psim_csv_table *table, const struct psim_column *column,
			      struct psim_cell cell)
{
	const struct psim_column_evidence *seen = &column->seen;
	const double base = psim_radix_types[column->radix].base;
	struct psim_cell_word word;

	if (seen->zero_padded || seen->floats || (seen->marked && seen->shortest >= seen->longest))
		return cell.length >= seen->longest;
	if (column->width == 1 || psim_cell_is(cell, "x"))
		return psim_cell_level(cell) != 0;
	if (psim_cell_is(cell, "0"))
		return !seen->marked;
	return psim_cell_word(cell, column->radix, column->width, table->scratch, &word) &&
	       (double)word.number * base >= ldexp(1, (int)column->width);
}

/* A time that has grown by a digit, and lost it, is as long as the last but looks earlier. */
static gboolean is_whole_number(const struct psim_csv_table *table,
				const struct psim_column *column, struct psim_cell cell)
{
	struct psim_decimal decimal;

	if (column == table->time && !psim_time_axis_may_follow(table->axis, cell))
		return FALSE;
	if (cell.length >= MAX(column->seen.longest, 2))
		return TRUE;
	if (!psim_cell_decimal(cell, &decimal))
		return FALSE;
	if (decimal.unit.length)
		return psim_cell_time_unit(decimal.unit) != PSIM_NO_ORDER;
	return cell.length > 4 && g_ascii_tolower(cell.text[cell.length - 4]) == 'e';
}

/* Whether the last cell of a record with no line end is sure to be all there. */
static gboolean ends_whole(const struct scanner *scanner)
{
	const struct psim_csv_table *table = scanner->table;
	const struct psim_column *column = &table->columns[table->needed_cells - 1];
	const struct psim_cell cell = psim_csv_cell(table, column);
	const struct psim_cell before = { scanner->last_cell->str, scanner->last_cell->len };

	if (!cell.length || cell.text[0] == '"')
		return FALSE;
	if (cell.text[cell.length] != '\n' ||
	    (column != table->time && psim_cell_equal(cell, before)))
		return TRUE;
	return column->role == PSIM_COLUMN_LOGIC ? is_whole_word(table, column, cell)
						 : is_whole_number(table, column, cell);
}

static gboolean check_count(struct psim_csv_table *table, GError **error)
{
	size_t cells = table->record.count;

	/* Scopes leave cells empty where a channel has no sample. */
	while (cells < table->needed_cells &&
	       (table->columns[cells].role == PSIM_COLUMN_ANALOG || table->columns[cells].pod) &&
	       cells < table->record.written_count)
		cells++;
	if (cells >= table->needed_cells && cells <= table->column_count)
		return TRUE;
	return PSIM_CSV_FAIL(
		table, error,
		"%zu cells in a table of %zu columns, starting \"%.*s\"; correct the row, or export the capture again",
		table->record.count, table->column_count, PSIM_CELL_SHOW(table->record.cells[0]));
}

/* Narrow down the radixes in doubt. TRUE if one that is not yet chosen has come to matter. */
static gboolean needs_radix(struct psim_csv_table *table)
{
	gboolean needed = FALSE;

	for (size_t i = 0; i < table->needed_cells; i++) {
		struct psim_column *column = &table->columns[i];
		const uint32_t radixes = column->seen.radixes;

		if (column->role != PSIM_COLUMN_LOGIC || column->width == 1 ||
		    column->radix_stated || !(radixes & (radixes - 1)))
			continue;
		psim_column_note(column, psim_csv_cell(table, column), table->scratch);
		needed |= !column->radix_chosen &&
			  (column->seen.radix_matters ||
			   !(column->seen.radixes & PSIM_BIT(column->radix)));
	}
	return needed;
}

/* An ILA numbers its records without a break, but starts each window at 0. */
static enum psim_time_axis_step step_over_window(struct scanner *scanner,
						 enum psim_time_axis_step step)
{
	struct psim_csv_table *table = scanner->table;
	struct psim_column *column = &table->columns[table->column_count > 1];
	struct psim_decimal number;

	if (column->role != PSIM_COLUMN_WINDOW ||
	    !psim_cell_decimal(psim_csv_cell(table, column), &number))
		return step;

	const gboolean restarted = scanner->settled_tick >= 0 && number.digits <= column->value;

	column->value = number.digits;
	if (!restarted || step != PSIM_STEP_NEXT)
		return step;
	table->axis->tick++;
	return PSIM_STEP_AFTER_GAP;
}

static gboolean read_record(struct scanner *scanner, GError **error)
{
	struct psim_csv_table *table = scanner->table;
	const struct psim_cell time =
		psim_csv_cell(table, table->time ? table->time : table->columns);
	const struct psim_cell last = psim_record_cell(&table->record, table->needed_cells - 1);
	const enum psim_time_axis_step step =
		step_over_window(scanner, psim_time_axis_advance(table, time, error));

	if (step == PSIM_STEP_FAILED)
		return FALSE;
	scanner->changed = FALSE;
	scanner->pattern.length = 0;
	for (size_t i = 0; i < table->needed_cells; i++)
		if (!read_cell(scanner, &table->columns[i], error))
			return FALSE;
	g_string_append_len(g_string_truncate(scanner->last_cell, 0), last.text,
			    (gssize)last.length);

	const gboolean gap = is_gap(table);

	if (!gap)
		learn_pattern(scanner);
	return put_record(scanner, step, time, gap, error);
}

static gboolean count_analog_lines(struct scanner *scanner, GError **error)
{
	struct psim_csv_table *table = scanner->table;
	struct psim_cursor *cursor = &table->cursor;

	for (; cursor->at < cursor->end && psim_is_analog_line(cursor->at);
	     cursor->at += strcspn(cursor->at, "\n") + 1) {
		if (scanner->checked_rows < table->sigrok.rows &&
		    !psim_csv_check_analog_lines(table, cursor->at, error))
			return FALSE;
		scanner->checked_rows = table->sigrok.rows;
		table->sigrok.analog_lines++;
	}
	return TRUE;
}

static gboolean read_carefully(struct scanner *scanner, GError **error)
{
	struct psim_csv_table *table = scanner->table;
	struct psim_cursor *cursor = &table->cursor;

	if (table->writer == PSIM_WRITER_SIGROK && !count_analog_lines(scanner, error))
		return FALSE;
	if (!psim_csv_next_record(table, &cursor->at))
		return TRUE;
	if (psim_csv_record_is_unterminated(table) && !ends_whole(scanner)) {
		scanner->cut_short = TRUE;
		table->sigrok.rows++;
		return TRUE;
	}
	if (!check_count(table, error))
		return FALSE;
	if (needs_radix(table)) {
		cursor->at = table->record.start;
		if (!psim_csv_choose_radixes(table, error))
			return FALSE;
		psim_csv_next_record(table, &cursor->at);
	}
	return read_record(scanner, error);
}

static gboolean finish(struct scanner *scanner, GError **error)
{
	struct psim_csv_table *table = scanner->table;

	if (scanner->settled_tick < 0)
		return PSIM_CURSOR_FAIL(&table->cursor, table->cursor.end, error,
					"a header with no data after it; export the capture again");
	if (scanner->cut_short || psim_input_cut_short(table->cursor.input))
		psim_cursor_warn_short(&table->cursor, table->header);
	return (table->writer != PSIM_WRITER_SIGROK ||
		psim_csv_check_analog_lines(table, table->cursor.end, error)) &&
	       psim_time_axis_finish(table, error);
}

static gboolean scan(struct scanner *scanner, GError **error)
{
	struct psim_cursor *cursor = &scanner->table->cursor;

	do {
		while (cursor->at < cursor->end && !scanner->edges.stopped)
			if (!read_carefully(scanner, error) || !read_quickly(scanner, error))
				return FALSE;
		scanner->edges.collector->fraction = psim_input_fraction(cursor->input);
	} while (!scanner->edges.stopped && psim_cursor_fill(cursor, error));
	return !cursor->failed && (scanner->edges.stopped || finish(scanner, error));
}

static void attach(struct scanner *scanner, const struct psim_collector *collector)
{
	const struct psim_csv_table *table = scanner->table;
	g_autofree struct psim_column **columns =
		g_new0(struct psim_column *, table->header->channels->len);

	for (size_t i = 0; i < table->column_count; i++) {
		struct psim_column *column = &table->columns[i];

		column->value = PSIM_NO_VALUE;
		column->volts = NAN;
		if (column->role != PSIM_COLUMN_LOGIC && column->role != PSIM_COLUMN_ANALOG)
			continue;
		for (uint32_t bit = 0; bit < (column->pod ? column->width : 1); bit++) {
			columns[column->channel + bit] = column;
			scanner->counted[column->channel + bit] = PSIM_NO_VALUE;
		}
	}
	for (size_t i = 0; i < collector->tap_count; i++) {
		const struct psim_tap *tap = &collector->taps[i];
		struct psim_column *column = columns[tap->channel];

		psim_route_add(&column->route, tap->channel - column->channel + tap->bit,
			       tap->lane);
		column->lanes = column->route->lanes;
	}
	for (size_t i = 0; i < collector->analog_count; i++)
		scanner->analog[i] = columns[collector->analog_channels[i]];
}

gboolean psim_csv_read_records(void *state, struct psim_collector *collector, GError **error)
{
	struct psim_csv_table *table = state;
	const enum psim_stamps stamps = table->header->stamps;
	g_autoptr(GString) last_cell = g_string_new(NULL);
	g_autofree uint64_t *counted = g_new(uint64_t, table->header->channels->len);
	g_autofree const struct psim_column **analog =
		g_new(const struct psim_column *, collector->analog_count);
	g_autofree float *volts = g_new(float, collector->analog_count);
	struct scanner scanner = {
		.table = table,
		.edges = psim_edge_writer_for(collector),
		.activity = collector->activity,
		.counted = counted,
		.analog = analog,
		.volts = volts,
		.settled_tick = -1,
		.last_cell = last_cell,
	};

	attach(&scanner, collector);
	if (!scan(&scanner, error))
		return FALSE;
	psim_csv_warn_of_radixes(table);
	collector->end_tick = table->axis->tick +
			      (stamps == PSIM_STAMPS_SAMPLES || stamps == PSIM_STAMPS_RECORDS);
	return TRUE;
}
