/* Value change dumps: what the declarations hand to the reader of the changes. */
#ifndef PSIM_FORMATS_VCD_VCD_H
#define PSIM_FORMATS_VCD_VCD_H

#include "formats/text/lanes.h"
#include "formats/text/cursor.h"

enum psim_vcd_kind {
	PSIM_VCD_SKIPPED,
	PSIM_VCD_LOGIC,
	PSIM_VCD_REAL,
	PSIM_VCD_WINDOW, /* An ILA's marker, which toggles between windows. */
	PSIM_VCD_GAP, /* An ILA's marker, which is high on records that hold nothing. */
};

/* All that is declared with one identifier code. */
struct psim_vcd_wire {
	enum psim_vcd_kind kind;
	uint32_t width;
	uint32_t channel;
	uint32_t lanes;
	struct psim_route *route; /* NULL unless it is tapped. */
	uint64_t value; /* For channel statistics and the markers. */
	uint64_t counted_value;
	float volts;
	gboolean changed; /* At the present time. */
};

struct psim_vcd {
	struct psim_cursor cursor;
	struct psim_header *header;
	GArray *wires; /* struct psim_vcd_wire; 0 stands for an undeclared code. */
	uint32_t *short_codes; /* The wire of each code of up to three characters. */
	GHashTable *long_codes;
	size_t longest_code;
	gboolean from_sigrok;
	struct {
		int64_t first_time;
		int64_t last_time;
		int64_t period; /* 0 where times are ticks as they stand. */
	} records;
};

/* In the cursor's window, until the next one is asked for. A blank follows it. */
struct psim_vcd_word {
	const char *text;
	size_t length;
};

/* For "%.*s". */
#define PSIM_VCD_SHOW(word) (int)MIN((word).length, 40), (word).text

/* An escape may be part of a name. */
static inline gboolean psim_vcd_is_blank(char c)
{
	return (uint8_t)c <= ' ' && c != '\033';
}

static inline size_t psim_vcd_word_length(const char *text)
{
	size_t length = 0;

	while (!psim_vcd_is_blank(text[length]))
		length++;
	return length;
}

/* FALSE at the end of the file, or if the cursor has failed. */
gboolean psim_vcd_next(struct psim_vcd *vcd, struct psim_vcd_word *word, GError **error);
gboolean psim_vcd_is(struct psim_vcd_word word, const char *keyword);

#define PSIM_VCD_CODE_BASE 95u
#define PSIM_VCD_SHORT_CODES (PSIM_VCD_CODE_BASE * PSIM_VCD_CODE_BASE * PSIM_VCD_CODE_BASE)

/* The place in `short_codes` of the code at *@at, which moves past it. 0 if it has none. */
static inline uint32_t psim_vcd_short_code(const char **at)
{
	uint32_t place = 0;

	for (int i = 0; i <= 3; i++, (*at)++) {
		const uint32_t digit = (uint8_t)(*at)[0] - (uint32_t)'!';

		if (digit >= PSIM_VCD_CODE_BASE - 1)
			return psim_vcd_is_blank(**at) ? place : 0;
		place = place * PSIM_VCD_CODE_BASE + digit + 1;
	}
	return 0;
}

void psim_vcd_wires_init(struct psim_vcd *vcd);
void psim_vcd_wires_clear(struct psim_vcd *vcd);
/* The wire of the code at @code, which a blank ends; NULL if there is none. */
struct psim_vcd_wire *psim_vcd_find(const struct psim_vcd *vcd, const char *code);
/* The same, but a new code gets a skipped wire. The pointer lasts until the next call. */
struct psim_vcd_wire *psim_vcd_declare(struct psim_vcd *vcd, const char *code);

extern const struct psim_reader psim_vcd_reader;

gboolean psim_vcd_read_declarations(struct psim_vcd *vcd, GError **error);
/* Set the stamps of a file from Quartus, by looking ahead. */
gboolean psim_vcd_find_signaltap_records(struct psim_vcd *vcd, GError **error);
gboolean psim_vcd_read_changes(void *state, struct psim_collector *collector, GError **error);

#endif
