/*
 * What the parts of the CSV reader share. Opening finds the table, reads the names of its columns,
 * takes the column types from the first records, and plans the time axis. Reading then holds every
 * record to what was decided.
 */
#ifndef PSIM_FORMATS_CSV_TABLE_H
#define PSIM_FORMATS_CSV_TABLE_H

#include "formats/csv/cell.h"
#include "formats/text/cursor.h"

#define PSIM_CSV_LOOK_AHEAD_BYTES ((size_t)1 << 20)

/* The writers whose files mean something that their cells do not show. */
enum psim_csv_writer {
	PSIM_WRITER_OTHER,
	PSIM_WRITER_SIGROK,
	PSIM_WRITER_WAVEFORMS,
	PSIM_WRITER_ILA,
	PSIM_WRITER_SIGNALTAP,
};

enum psim_column_role {
	PSIM_COLUMN_UNDECIDED,
	PSIM_COLUMN_SKIPPED,
	PSIM_COLUMN_LOGIC,
	PSIM_COLUMN_ANALOG,
	PSIM_COLUMN_TIME,
	PSIM_COLUMN_TIME_COPY,
	PSIM_COLUMN_INDEX, /* It numbers the records. */
	PSIM_COLUMN_WINDOW, /* It numbers an ILA's records within each window. */
	PSIM_COLUMN_GAP,
};

/* What a column's cells have shown so far. */
struct psim_column_evidence {
	uint64_t values;
	uint64_t texts; /* Cells that are no value. */
	uint64_t ones;
	uint64_t others; /* Values besides 0, 1 and unknown. */
	gboolean names; /* Some cell is a name, such as IDLE. */
	gboolean known;
	gboolean floats;
	gboolean fractions; /* Or negative numbers, or volts. */
	gboolean zero_padded;
	gboolean marked; /* As hex, which says nothing of the columns with no mark. */
	gboolean radix_matters;
	uint32_t radixes; /* The set of those in which every value is valid and fits. */
	uint32_t widths[PSIM_RADIX_COUNT]; /* What the largest value needs. */
	uint32_t digit_counts[PSIM_RADIX_COUNT];
	size_t shortest;
	size_t longest;
};

struct psim_column {
	char *name; /* Without its unit. */
	char *unit; /* Or radix, from the name or the line below it, in lower case. */
	enum psim_column_role role;
	uint32_t width; /* 0 until it is known. */
	gboolean pod; /* Each bit is a channel, named D and a number from `first_bit` on. */
	uint32_t first_bit;
	gboolean radix_chosen;
	gboolean radix_stated;
	enum psim_radix radix;
	double scale_v; /* 0 unless it has a unit of voltage. */
	gboolean presumed_analog; /* Only zeros were seen. */
	struct psim_column_evidence seen;

	uint32_t channel;
	struct psim_route *route;
	uint32_t lanes;
	uint64_t value;
	float volts;
};

struct psim_sigrok_counts {
	uint64_t analog_columns;
	uint64_t analog_lines;
	uint64_t rows;
};

struct psim_csv_table {
	struct psim_cursor cursor;
	struct psim_header *header;
	char separator;
	enum psim_csv_writer writer;
	GString *header_comments; /* All that stands above the data, in lower case. */
	struct psim_column *columns;
	size_t column_count;
	size_t needed_cells; /* Up to the last column that a record cannot leave empty. */
	const struct psim_column *time; /* Or the index that stands for it; NULL if neither. */
	gboolean has_trigger_times; /* So it may hold several waveforms. */
	struct psim_sigrok_counts sigrok;
	struct psim_record record;
	GString *scratch;
	struct psim_time_axis *axis;
};

/* The caller then starts the cursor. */
struct psim_csv_table *psim_csv_table_new(struct psim_header *header);
void psim_csv_table_free(struct psim_csv_table *table);
typedef struct psim_csv_table psim_csv_table;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_csv_table, psim_csv_table_free)

#define PSIM_CSV_FAIL(table, error, ...) \
	PSIM_CURSOR_FAIL(&(table)->cursor, (table)->record.start, error, __VA_ARGS__)

/* Whether a record is a clock. */
static inline gboolean psim_csv_is_clocked(const struct psim_csv_table *table)
{
	return table->writer == PSIM_WRITER_ILA || table->writer == PSIM_WRITER_SIGNALTAP;
}

static inline struct psim_cell psim_csv_cell(const struct psim_csv_table *table,
					     const struct psim_column *column)
{
	return psim_record_cell(&table->record, (size_t)(column - table->columns));
}

/*
 * Split the next line of the window that is a record, and move *@at past it. Empty lines, comments
 * and sigrok-cli's lines for analog channels are not.
 */
gboolean psim_csv_next_record(struct psim_csv_table *table, const char **at);
/* Whether the record is the file's last, and has no line end. */
gboolean psim_csv_record_is_unterminated(const struct psim_csv_table *table);

/* Make the columns, with their names and units, and leave the cursor at the first data record. */
gboolean psim_csv_find_table(struct psim_csv_table *table, GError **error);

/* Whether a column with this heading holds times or, as the @first, sample numbers. */
gboolean psim_heading_is_time(struct psim_cell heading, gboolean first);
gboolean psim_heading_is_unit(struct psim_cell heading);
/* Whether the name is that of a colour, of any bus, or of a supply. */
gboolean psim_column_is_colour(const struct psim_column *column);
gboolean psim_column_is_bus(const struct psim_column *column);
gboolean psim_column_is_supply(const struct psim_column *column);
/* Whether its heading gives a unit such as mA. */
gboolean psim_column_has_other_unit(const struct psim_column *column);
/* Set all that the names and units decide. */
void psim_csv_read_headings(struct psim_csv_table *table);

/* Decide the other columns from the first records, and add the channels. */
gboolean psim_csv_add_channels(struct psim_csv_table *table, GError **error);
/* Look ahead again, for buses whose radix has only now come to matter. */
gboolean psim_csv_choose_radixes(struct psim_csv_table *table, GError **error);
void psim_column_note(struct psim_column *column, struct psim_cell cell, GString *scratch);
/* Warn of each radix that the whole file has left in doubt. */
void psim_csv_warn_of_radixes(const struct psim_csv_table *table);

/* For each column of libsigrok's in turn, once its role is known. */
void psim_csv_drop_misplaced_volts(struct psim_csv_table *table, struct psim_column *column);
void psim_csv_warn_of_idle_channels(const struct psim_csv_table *table);
/* Call where a run of rows has ended: fails if lines for analog channels show that some are lost.
 */
gboolean psim_csv_check_analog_lines(struct psim_csv_table *table, const char *place,
				     GError **error);
gboolean psim_csv_fail_analog_lines(struct psim_csv_table *table, const char *place,
				    GError **error);

gboolean psim_csv_read_records(void *state, struct psim_collector *collector, GError **error);

#endif
