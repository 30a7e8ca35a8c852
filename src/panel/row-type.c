#include "panel/row-type.h"

#include "base/text.h"

#define NS "ns", 1e9, PSIM_TIME
#define CLOCKS "clocks", 1, PSIM_CLOCKS
#define LINES "lines", 1, PSIM_LINES
#define VOLTS "V", 1, PSIM_VOLTAGE
#define FAULTS "faults", 1, PSIM_NUMBER

#define TIMING PSIM_CLASS_TIMING, PSIM_ANY_MODE
#define WITH_ENAB PSIM_CLASS_TIMING, PSIM_WITH_ENAB
#define ENAB_LOW PSIM_CLASS_TIMING, PSIM_ENAB_LOW
#define OWN PSIM_CLASS_OWN, PSIM_ANY_MODE
#define POWER PSIM_CLASS_POWER, PSIM_ANY_MODE
#define LAMP PSIM_CLASS_LAMP, PSIM_ANY_MODE

#define CK PSIM_CK
#define HS PSIM_HSYNC
#define VS PSIM_VSYNC
#define DE PSIM_ENAB
#define PIN(name) PSIM_SET(PSIM_PIN_##name)

#define TRAIT(name) PSIM_TRAIT_##name
#define ROW(name, ...) [PSIM_ROW_##name] = { __VA_ARGS__ },

const struct psim_row_type psim_row_types[PSIM_ROW_COUNT] = {
#include "panel/row-list.h"
};

double psim_row_value(const struct psim_row_type *type, double base_value)
{
	char text[G_ASCII_DTOSTR_BUF_SIZE];

	g_ascii_formatd(text, sizeof(text), "%.14g", base_value * type->per_base_unit);
	return g_ascii_strtod(text, NULL);
}

enum psim_row_id psim_row_of_pin(enum psim_pin pin, enum psim_side side)
{
	const uint32_t trait = side == PSIM_SETUP ? PSIM_TRAIT_SETUP : PSIM_TRAIT_HOLD;

	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++)
		if (psim_row_has(row, trait) && (psim_row_types[row].pins & PSIM_SET(pin)))
			return row;
	g_return_val_if_reached(PSIM_ROW_DATA_SETUP);
}

uint64_t psim_rows_with(uint32_t traits)
{
	uint64_t rows = 0;

	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++)
		rows |= psim_row_has(row, traits) ? PSIM_SET(row) : 0;
	return rows;
}

gboolean psim_row_find(const char *id, enum psim_row_id *row, GError **error)
{
	const char *ids[PSIM_ROW_COUNT + 1] = { NULL };

	for (enum psim_row_id each = 0; each < PSIM_ROW_COUNT; each++) {
		ids[each] = psim_row_types[each].id;
		if (g_ascii_strcasecmp(id, ids[each]) == 0) {
			*row = each;
			return TRUE;
		}
	}
	return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE, "no row is called \"%s\"; did you mean %s?",
			      id, psim_text_nearest(id, ids));
}
