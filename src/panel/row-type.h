/* The rows that a panel can be checked on. A row has the same id on every panel. */
#ifndef PSIM_PANEL_ROW_TYPE_H
#define PSIM_PANEL_ROW_TYPE_H

#include "base/pin.h"
#include "base/quantity.h"

/* In the order of reports. */
enum psim_row_id {
#define ROW(name, ...) PSIM_ROW_##name,
#include "panel/row-list.h"
#undef ROW
	PSIM_ROW_COUNT,
};

_Static_assert(PSIM_ROW_COUNT <= 64, "a set of rows is a uint64_t");

/* A row's bit in a set of rows. */
#define PSIM_ROW_BIT(name) (UINT64_C(1) << PSIM_ROW_##name)
#define PSIM_PHASE_ROWS \
	(PSIM_ROW_BIT(CLOCK_DUTY) | PSIM_ROW_BIT(CLOCK_HIGH) | PSIM_ROW_BIT(CLOCK_LOW))

enum psim_row_class {
	PSIM_CLASS_TIMING, /* From the panel file. Unless measured, it holds back a pass. */
	PSIM_CLASS_OWN, /* Not from a datasheet: counts faults, of which there may be none. */
	PSIM_CLASS_POWER,
	PSIM_CLASS_LAMP, /* Not on the connector, so that only `backlight` judges it. */
};

enum psim_row_mode {
	PSIM_ANY_MODE,
	PSIM_WITH_ENAB,
	PSIM_ENAB_LOW,
};

enum psim_row_trait {
	/* What it is about. */
	PSIM_TRAIT_CLOCK = 1 << 0,
	PSIM_TRAIT_SETUP = 1 << 1,
	PSIM_TRAIT_HOLD = 1 << 2,
	PSIM_TRAIT_LINE = 1 << 3, /* A length within a line. */
	PSIM_TRAIT_FRAME = 1 << 4, /* A length or a place within a frame. */
	PSIM_TRAIT_WINDOW = 1 << 5, /* The size or the place of the picture. */
	PSIM_TRAIT_STATED = 1 << 6, /* What a configuration says. */
	/* On a panel with no syncs, it is counted from ENAB. */
	PSIM_TRAIT_BY_ENAB_ALONE = 1 << 7,
	/* What its limits may rest on: TH and THp, or a supply. */
	PSIM_TRAIT_ON_LINE = 1 << 8,
	PSIM_TRAIT_ON_VDD = 1 << 9,
	PSIM_TRAIT_ON_VINB = 1 << 10,
	/* Further keys of its group in a panel file. */
	PSIM_TRAIT_ENAB_LOW_LIMITS = 1 << 11,
	PSIM_TRAIT_LEVELS = 1 << 12,
	PSIM_TRAIT_ABSOLUTE_MAX = 1 << 13,
	/* The instrument's errors that widen it, beside the sample period. */
	PSIM_TRAIT_SKEW = 1 << 14,
	PSIM_TRAIT_TIMEBASE = 1 << 15,
};

#define PSIM_SETUP_OR_HOLD (PSIM_TRAIT_SETUP | PSIM_TRAIT_HOLD)

/* The two sides of the latching edge. */
enum psim_side {
	PSIM_SETUP,
	PSIM_HOLD,
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it is in the order of the list. */
struct psim_row_type {
	const char *id;
	const char *title;
	const char *unit;
	double per_base_unit; /* Values and limits are held in `unit`. */
	enum psim_dimension dimension;
	enum psim_row_class class;
	enum psim_row_mode mode;
	uint64_t pins; /* All of these are needed; of the data pins, any one. */
	uint32_t traits;
};

extern const struct psim_row_type psim_row_types[PSIM_ROW_COUNT];

/* From the base unit to the row's. A decimal such as 0.1 ns comes out exactly as it was written. */
double psim_row_value(const struct psim_row_type *type, double base_value);

/* The setup or hold row of a data pin, a sync or ENAB. */
enum psim_row_id psim_row_of_pin(enum psim_pin pin, enum psim_side side);
/* The set of rows that have any of @traits. */
uint64_t psim_rows_with(uint32_t traits);

static inline gboolean psim_row_has(enum psim_row_id row, uint32_t traits)
{
	return (psim_row_types[row].traits & traits) != 0;
}

/* Whether it holds back a pass unless it is measured. */
static inline gboolean psim_row_holds_back(enum psim_row_id row)
{
	return psim_row_types[row].class == PSIM_CLASS_TIMING ||
	       psim_row_types[row].class == PSIM_CLASS_OWN;
}

static inline enum psim_side psim_row_side(enum psim_row_id row)
{
	return psim_row_has(row, PSIM_TRAIT_HOLD) ? PSIM_HOLD : PSIM_SETUP;
}

/* Each row of a set in turn. */
#define PSIM_EACH_ROW(row, set)                                                              \
	for (enum psim_row_id row = 0; ((row) = psim_rows_next(set, row)) != PSIM_ROW_COUNT; \
	     (row)++)

static inline enum psim_row_id psim_rows_next(uint64_t rows, enum psim_row_id from)
{
	return from < PSIM_ROW_COUNT && rows >> from
		       ? from + (unsigned int)__builtin_ctzll(rows >> from)
		       : PSIM_ROW_COUNT;
}

/* Ignores case. FALSE, and an error that suggests the nearest, for an unknown @id. */
gboolean psim_row_find(const char *id, enum psim_row_id *row, GError **error);

#endif
