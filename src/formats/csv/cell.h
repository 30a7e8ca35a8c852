/* The cells of a table, and the numbers, times and levels that they hold. */
#ifndef PSIM_FORMATS_CSV_CELL_H
#define PSIM_FORMATS_CSV_CELL_H

#include "formats/text/lanes.h"

/* In a cursor's window, without its quotes and the blanks around it. */
struct psim_cell {
	const char *text;
	size_t length;
};

/* For "%.*s". */
#define PSIM_CELL_SHOW(cell) (int)MIN((cell).length, 40), (cell).text

struct psim_record {
	const char *start;
	const char *end; /* After the LF. */
	struct psim_cell *cells; /* The owner frees them. */
	size_t count; /* Without the empty ones at the end. */
	size_t written_count;
	size_t room;
	gboolean bare_quotes; /* A quote inside a quoted cell is not doubled. */
};

struct psim_cell psim_cell_trim(const char *start, const char *end);
/* Split the line at @start. A space as @separator stands for any run of blanks. */
void psim_record_split(struct psim_record *record, const char *start, char separator);
gboolean psim_record_is_comment(const struct psim_record *record, char separator);

static inline struct psim_cell psim_record_cell(const struct psim_record *record, size_t index)
{
	return index < record->count ? record->cells[index]
				     : (struct psim_cell){ record->end - 1, 0 };
}

gboolean psim_cell_equal(struct psim_cell one, struct psim_cell other);
/* Whether @cell is one of @words in any letter case; they have "|" between them. */
gboolean psim_cell_is(struct psim_cell cell, const char *words);
/* Whether it starts as an identifier does. */
gboolean psim_cell_is_name(struct psim_cell cell);

/* A decimal number as written: digits times ten to the exponent. Only 19 digits are kept. */
struct psim_decimal {
	uint64_t digits;
	int digit_count; /* From the first that is not 0. */
	int exponent;
	gboolean negative;
	gboolean floating; /* It has a point or an exponent. */
	gboolean padded; /* It ends in a 0 that a writer of the fewest digits would drop. */
	struct psim_cell unit; /* Whatever follows. */
};

/* The point may be a comma. FALSE unless @cell starts with a number. */
gboolean psim_cell_decimal(struct psim_cell cell, struct psim_decimal *decimal);
double psim_decimal_value(const struct psim_decimal *decimal);
/* The volts in a unit such as "mV"; else 0. */
double psim_cell_volt_unit(struct psim_cell cell);
/* A number, with or without such a unit. NAN for "nan" and "inf". */
gboolean psim_cell_volts(struct psim_cell cell, double scale, float *volts);

/* Powers of ten of a picosecond are called orders: a nanosecond's is 3. */
#define PSIM_ORDER_SECOND 12
#define PSIM_NO_ORDER INT16_MIN

/* The order of "ns" or "microseconds"; else PSIM_NO_ORDER. */
int psim_cell_time_unit(struct psim_cell cell);

/* A time is the sum of its seconds and picoseconds, either of which may be large. */
struct psim_stamp {
	int64_t seconds;
	int64_t ps;
	int last_order; /* Of the last digit written. */
	int size_order; /* Of the least power of ten above it; 0 for a date, or for zero. */
	gboolean padded;
	gboolean dated;
};

/* A date in ISO 8601, or a number in its own unit or else that of @unit_order. */
gboolean psim_cell_stamp(struct psim_cell cell, int unit_order, struct psim_stamp *stamp);

enum psim_radix {
	PSIM_RADIX_BINARY,
	PSIM_RADIX_OCTAL,
	PSIM_RADIX_DECIMAL,
	PSIM_RADIX_HEX,
	PSIM_RADIX_COUNT,
};

struct psim_radix_type {
	const char *name;
	char letter; /* As in "6'h3f". */
	unsigned int base;
	unsigned int digit_bits; /* 0 if a digit is no whole number of bits. */
};

extern const struct psim_radix_type psim_radix_types[PSIM_RADIX_COUNT];

/* The value of a bit or a bus. */
struct psim_cell_word {
	uint64_t number;
	struct psim_bits bits; /* In place of the number, if it is wide or partly unknown. */
	uint32_t width; /* The bits that it needs. */
	uint32_t digit_count; /* As written. */
};

/* '0', '1' or 'x' for a cell that is one level, such as "H", "Z" or "true"; else 0. */
char psim_cell_level(struct psim_cell cell);
/*
 * A marked number, such as "0x3f" or "6'b11", is valid only in its own radix. A negative one needs
 * the @width of its bus, which is 0 if unknown. The bits of @word may point into @scratch.
 */
gboolean psim_cell_word(struct psim_cell cell, enum psim_radix radix, uint32_t width,
			GString *scratch, struct psim_cell_word *word);

#endif
