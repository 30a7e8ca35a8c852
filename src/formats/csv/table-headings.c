/* What the names and units of a table's columns say of them. */
#include "formats/csv/table.h"

#include "formats/text/header-comment.h"

#include <string.h>

static const char time_names[] =
	"time|times|timestamp|time stamp|time_stamp|x-axis|time unit|sim_time|simtime|sim time|realtime|$time|$realtime|abs time|absolute time|elapsed|elapsed time|zeit|temps";
/* Elsewhere these are signals. */
static const char first_time_names[] = "t|x";
static const char index_names[] =
	"sample|samples|sample number|sample_number|sample index|sample_index|sample #|sample no|sample in buffer|index|idx|sequence|counter|row|#";
/* A column in one of these must not pass for volts. */
static const char other_units[] =
	"a|ma|ua|µa|amp|amps|ampere|amperes|a dc|ma dc|w|mw|db|dbv|dbm|hz|khz|mhz|%|°c|ohm|div|lsb|counts";

static const char *const radix_words[PSIM_RADIX_COUNT] = {
	[PSIM_RADIX_BINARY] = "bin|binary",
	[PSIM_RADIX_OCTAL] = "oct|octal",
	[PSIM_RADIX_DECIMAL] =
		"dec|decimal|unsigned|signed|unsigned dec|signed dec|unsigned decimal|signed decimal",
	[PSIM_RADIX_HEX] = "hex|hexadecimal",
};

static struct psim_cell cell_of(const char *text)
{
	return (struct psim_cell){ text, strlen(text) };
}

static int radix_of(struct psim_cell cell)
{
	for (int radix = 0; radix < PSIM_RADIX_COUNT; radix++)
		if (psim_cell_is(cell, radix_words[radix]))
			return radix;
	return -1;
}

static gboolean is_volts(struct psim_cell unit)
{
	return psim_cell_volt_unit(unit) > 0;
}

/* DSView writes "Unit: mV". */
static struct psim_cell without_lead(struct psim_cell unit)
{
	static const char *const leads[] = { "unit:", "units:", "unit=", "in " };

	for (size_t i = 0; i < G_N_ELEMENTS(leads); i++)
		if (unit.length > strlen(leads[i]) &&
		    g_ascii_strncasecmp(unit.text, leads[i], strlen(leads[i])) == 0)
			return psim_cell_trim(unit.text + strlen(leads[i]),
					      unit.text + unit.length);
	return unit;
}

static struct psim_cell unbracket(struct psim_cell cell)
{
	const char *last = cell.text + cell.length - 1;

	if (cell.length >= 2 && strchr("([", cell.text[0]) && strchr(")]", *last))
		return without_lead(psim_cell_trim(cell.text + 1, last));
	return cell;
}

/* What is in the brackets that end the name, whether or not it is known as a unit. */
static struct psim_cell bracketed_unit(const struct psim_column *column)
{
	const char *round = strrchr(column->name, '(');
	const char *square = strrchr(column->name, '[');
	const char *open = !round || (square && square > round) ? square : round;

	return open ? unbracket(cell_of(open)) : cell_of("");
}

gboolean psim_column_has_other_unit(const struct psim_column *column)
{
	return psim_cell_is(bracketed_unit(column), other_units) ||
	       psim_equals_any(column->unit, other_units);
}

gboolean psim_heading_is_unit(struct psim_cell heading)
{
	const struct psim_cell unit = unbracket(heading);

	return psim_cell_time_unit(unit) != PSIM_NO_ORDER || is_volts(unit) ||
	       psim_cell_is(unit, "logic|samples|sequence|counter|value|trigger");
}

/* "Time (us)", "time_ns", "t/s", "time unit: ns", "VDD [mV]", "red[5:0] (hex)"; not "sync_v". */
static struct psim_cell split_unit(struct psim_cell *name)
{
	const char *end = name->text + name->length;
	const gboolean bracketed = name->length && strchr(")]", end[-1]);
	const char *at = end;

	while (at > name->text && !strchr(bracketed ? "([" : "_ /:", at[-1]))
		at--;
	if (at <= name->text + 1)
		return (struct psim_cell){ end, 0 };

	const struct psim_cell unit = without_lead(psim_cell_trim(at, end - bracketed));
	struct psim_cell rest = psim_cell_trim(name->text, at - 1);

	rest.length -= rest.length && strchr(":_", rest.text[rest.length - 1]);

	const gboolean timed =
		psim_cell_is(rest, time_names) || psim_cell_is(rest, first_time_names);
	const gboolean fits =
		bracketed ? is_volts(unit) || radix_of(unit) >= 0 || psim_cell_is(rest, time_names)
			  : unit.length > 1 && is_volts(unit);

	if (!fits && (!timed || psim_cell_time_unit(unit) == PSIM_NO_ORDER))
		return (struct psim_cell){ end, 0 };
	*name = rest;
	return unit;
}

gboolean psim_heading_is_time(struct psim_cell heading, gboolean first)
{
	while (heading.length > 1 && strchr("#;%/ ", heading.text[0]))
		heading = (struct psim_cell){ heading.text + 1, heading.length - 1 };
	split_unit(&heading);
	if (psim_cell_is(heading, time_names))
		return TRUE;
	return first && (psim_cell_is(heading, first_time_names) ||
			 (heading.length > 1 && psim_cell_is(heading, index_names)) ||
			 psim_cell_time_unit(unbracket(heading)) != PSIM_NO_ORDER);
}

/* Whether the first or, with @last, the last word of the name is one of @words. */
static gboolean has_word(const char *name, gboolean last, const char *words)
{
	const char *end = name + strlen(name);
	const char *start = name;

	for (const char *at = name; at < end; at++) {
		if (g_ascii_isalnum(*at))
			continue;
		if (last)
			start = at + 1;
		else
			end = at;
	}
	return psim_cell_is((struct psim_cell){ start, (size_t)(end - start) }, words);
}

gboolean psim_column_is_colour(const struct psim_column *column)
{
	static const char colours[] = "r|g|b|red|green|blue|grn|blu";

	return has_word(column->name, TRUE, colours) ||
	       (has_word(column->name, FALSE, colours) &&
		has_word(column->name, TRUE, "o|out|data|bus"));
}

gboolean psim_column_is_bus(const struct psim_column *column)
{
	return psim_column_is_colour(column) ||
	       has_word(column->name, TRUE, "bus|data|d|rgb|pixel|colour|color");
}

gboolean psim_column_is_supply(const struct psim_column *column)
{
	static const char supplies[] = "vdd|vcc|vin|vinb|vbrt|vled|vbl|3v3|5v|12v|supply";

	return has_word(column->name, TRUE, supplies) ||
	       (has_word(column->name, FALSE, supplies) &&
		has_word(column->name, TRUE, "v|lcd|panel"));
}

static gboolean read_number(const char **at, uint64_t *number)
{
	char *end;

	if (!g_ascii_isdigit(**at))
		return FALSE;
	*number = g_ascii_strtoull(*at, &end, 10);
	*at = end;
	return *number < 1024;
}

/* "D0-D7" or "D15-D8". Either way, the lowest channel is the lowest bit. */
static void read_pod(struct psim_column *column)
{
	const char *at = column->name;
	uint64_t from;
	uint64_t to;

	if (g_ascii_tolower(*at++) != 'd' || !read_number(&at, &from) || *at++ != '-' ||
	    g_ascii_tolower(*at++) != 'd' || !read_number(&at, &to) || *at ||
	    MAX(from, to) - MIN(from, to) >= 32)
		return;
	column->pod = TRUE;
	column->first_bit = (uint32_t)MIN(from, to);
	column->width = (uint32_t)MAX(from, to) - column->first_bit + 1;
}

/* The width of "d[7:0]" or "d[2]"; else 0. */
static uint32_t declared_width(const char *name)
{
	struct psim_header header;

	if (!g_str_has_suffix(name, "]"))
		return 0;
	psim_header_init(&header);

	const struct psim_channel *channel = psim_header_add(&header, name, 0, NULL);
	const uint32_t width = !channel ? UINT32_MAX : channel->indexed ? channel->width : 0;

	psim_header_clear(&header);
	return width;
}

static void state_radix(struct psim_column *column, int radix)
{
	if (radix < 0)
		return;
	column->radix = (enum psim_radix)radix;
	column->radix_stated = column->radix_chosen = TRUE;
	column->seen.radixes = PSIM_BIT(radix);
}

static void read_heading(struct psim_column *column)
{
	struct psim_cell name = cell_of(column->name);
	const struct psim_cell own_unit = split_unit(&name);
	const struct psim_cell unit = own_unit.length ? own_unit : unbracket(cell_of(column->unit));
	char *unit_text = g_ascii_strdown(unit.text, (gssize)unit.length);
	char *name_text = g_strndup(name.text, name.length);

	g_free(column->unit);
	g_free(column->name);
	column->unit = unit_text;
	column->name = name_text;
	column->seen.radixes = PSIM_BIT(PSIM_RADIX_BINARY) | PSIM_BIT(PSIM_RADIX_DECIMAL) |
			       PSIM_BIT(PSIM_RADIX_HEX);
	column->seen.shortest = SIZE_MAX;
	column->width = strcmp(column->unit, "logic") == 0 ? 1 : declared_width(column->name);
	read_pod(column);
	state_radix(column, radix_of(cell_of(column->unit)));
	if (!column->pod)
		column->scale_v = psim_cell_volt_unit(cell_of(column->unit));
}

static enum psim_column_role role_of(const struct psim_csv_table *table,
				     const struct psim_column *column, gboolean first)
{
	const struct psim_cell name = cell_of(column->name);
	const gboolean ila = table->writer == PSIM_WRITER_ILA;

	if (column->role == PSIM_COLUMN_SKIPPED ||
	    ((ila || table->writer == PSIM_WRITER_SIGROK) &&
	     (psim_cell_is(name, "trigger") || strcmp(column->unit, "trigger") == 0)))
		return PSIM_COLUMN_SKIPPED;
	if (ila && psim_cell_is(name, "sample in window|gap"))
		return name.length == 3 ? PSIM_COLUMN_GAP : PSIM_COLUMN_WINDOW;
	if (first &&
	    (psim_cell_is(name, index_names) || psim_equals_any(column->unit, index_names)))
		return PSIM_COLUMN_INDEX;
	if (!first && psim_csv_is_clocked(table))
		return PSIM_COLUMN_UNDECIDED;
	if (psim_cell_is(name, time_names) ||
	    psim_cell_time_unit(cell_of(column->unit)) != PSIM_NO_ORDER ||
	    (first &&
	     (psim_cell_is(name, first_time_names) || psim_cell_time_unit(name) != PSIM_NO_ORDER)))
		return PSIM_COLUMN_TIME;
	return psim_cell_is(name, "sample number|sample index") ? PSIM_COLUMN_INDEX
								: PSIM_COLUMN_UNDECIDED;
}

static enum psim_csv_writer writer_of(const struct psim_csv_table *table)
{
	const struct psim_cell first = cell_of(table->columns[0].name);
	const char *comments = table->header_comments->str;

	if (psim_cell_is(first, "sample in buffer"))
		return PSIM_WRITER_ILA;
	if (psim_cell_is(first, "time unit"))
		return PSIM_WRITER_SIGNALTAP;
	if (psim_contains_any(comments, "digilent"))
		return PSIM_WRITER_WAVEFORMS;
	if (psim_contains_any(comments, "libsigrok ") ||
	    (strstr(comments, "channels (") && strstr(comments, "samplerate")) ||
	    strcmp(table->columns[table->column_count > 1].unit, "logic") == 0)
		return PSIM_WRITER_SIGROK;
	return PSIM_WRITER_OTHER;
}

static int compare_names(const void *one, const void *other)
{
	return g_ascii_strcasecmp(one, other);
}

/* "bus[1..0] =, bit1, bit0, hex". Where the bits have columns too, they stand for the group. */
static void read_group(GTree *columns, char *line)
{
	g_auto(GStrv) words = g_strsplit_set(g_strdelimit(line, "\"", ' '), "=,;\t", -1);
	struct psim_column *group = words[0] ? g_tree_lookup(columns, g_strstrip(words[0])) : NULL;
	uint32_t members = 0;
	uint32_t present = 0;

	if (!group || !words[1])
		return;
	for (char **word = words + 1; *word; word++) {
		const int radix = radix_of(cell_of(g_strstrip(*word)));

		state_radix(group, radix);
		members += **word && radix < 0;
		present += **word && g_tree_lookup(columns, *word);
	}
	if (present && present + !group->radix_stated >= members)
		group->role = PSIM_COLUMN_SKIPPED;
	else if (!group->width && group->radix_stated)
		group->width = members;
}

static void read_groups(struct psim_csv_table *table)
{
	g_autoptr(GTree) columns = g_tree_new(compare_names);
	g_auto(GStrv) lines = g_strsplit(table->header_comments->str, "\n", -1);

	for (size_t i = 1; i < table->column_count; i++) {
		struct psim_column *column = &table->columns[i];

		if (!g_tree_lookup(columns, column->name))
			g_tree_insert(columns, column->name, column);
	}
	for (char **line = lines; *line; line++)
		if (strchr(*line, '='))
			read_group(columns, *line);
}

/* One column gives the time. An index is needed only where there is none. */
static void choose_time(struct psim_csv_table *table)
{
	struct psim_column *time = NULL;

	for (size_t i = 0; i < table->column_count; i++) {
		struct psim_column *column = &table->columns[i];

		if (column->role != PSIM_COLUMN_TIME && column->role != PSIM_COLUMN_INDEX)
			continue;
		if (time && time->role == PSIM_COLUMN_INDEX && column->role == PSIM_COLUMN_TIME)
			time->role = PSIM_COLUMN_SKIPPED;
		if (!time || time->role == PSIM_COLUMN_SKIPPED)
			time = column;
		else if (column->role == PSIM_COLUMN_TIME)
			column->role = PSIM_COLUMN_TIME_COPY;
		else
			column->role = PSIM_COLUMN_SKIPPED;
	}
	table->time = time;
}

/* Beside the time, Saleae's MSO gives "Trigger [s]", which starts again with each waveform. */
static void skip_other_times(struct psim_csv_table *table)
{
	for (size_t i = 0; i < table->column_count; i++) {
		struct psim_column *column = &table->columns[i];

		if (column->role == PSIM_COLUMN_UNDECIDED &&
		    psim_cell_time_unit(bracketed_unit(column)) != PSIM_NO_ORDER) {
			column->role = PSIM_COLUMN_SKIPPED;
			table->has_trigger_times = TRUE;
		}
	}
}

void psim_csv_read_headings(struct psim_csv_table *table)
{
	gboolean first = TRUE;

	for (size_t i = 0; i < table->column_count; i++)
		read_heading(&table->columns[i]);
	table->writer = writer_of(table);
	for (size_t i = 0; i < table->column_count; i++) {
		struct psim_column *column = &table->columns[i];

		column->role = role_of(table, column, first);
		first = first && (column->role == PSIM_COLUMN_INDEX ||
				  (!column->name[0] && !column->unit[0]));
	}
	if (table->writer == PSIM_WRITER_SIGNALTAP)
		read_groups(table);
	choose_time(table);
	if (table->time && table->time->role == PSIM_COLUMN_TIME)
		skip_other_times(table);
	for (size_t i = 0; i < table->column_count; i++)
		table->record.bare_quotes |= strcmp(table->columns[i].unit, "ascii") == 0;
}
