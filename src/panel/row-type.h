/* The rows that a panel can be checked on. A row has the same id on every panel. */
#ifndef PSIM_PANEL_ROW_H
#define PSIM_PANEL_ROW_H

#include "base/pin.h"
#include "base/quantity.h"

/* In the order of reports. A hold row follows its setup row, and two porches their sync width. */
enum psim_row_id {
	PSIM_ROW_CLOCK_FREQUENCY,
	PSIM_ROW_CLOCK_DUTY,
	PSIM_ROW_DATA_SETUP,
	PSIM_ROW_DATA_HOLD,
	PSIM_ROW_HSYNC_SETUP,
	PSIM_ROW_HSYNC_HOLD,
	PSIM_ROW_VSYNC_SETUP,
	PSIM_ROW_VSYNC_HOLD,
	PSIM_ROW_ENAB_SETUP,
	PSIM_ROW_ENAB_HOLD,
	PSIM_ROW_HSYNC_PERIOD,
	PSIM_ROW_HSYNC_PERIOD_TIME,
	PSIM_ROW_HSYNC_WIDTH,
	PSIM_ROW_HSYNC_BACK_PORCH,
	PSIM_ROW_HSYNC_FRONT_PORCH,
	PSIM_ROW_ENAB_WIDTH,
	PSIM_ROW_ENAB_START,
	PSIM_ROW_ENAB_IDLE,
	PSIM_ROW_VSYNC_PERIOD,
	PSIM_ROW_VSYNC_WIDTH,
	PSIM_ROW_VSYNC_BACK_PORCH,
	PSIM_ROW_VSYNC_FRONT_PORCH,
	PSIM_ROW_VSYNC_PHASE,
	PSIM_ROW_VSYNC_DELAY,
	PSIM_ROW_VSYNC_LEAD,
	PSIM_ROW_DISPLAY_FIRST_LINE,
	PSIM_ROW_DISPLAY_COLUMNS,
	PSIM_ROW_DISPLAY_LINES,
	PSIM_ROW_SIGNAL_DEFINED,
	PSIM_ROW_CONFIG_CLOCK_EDGE,
	PSIM_ROW_CONFIG_POLARITY,
	PSIM_ROW_PICTURE_MATCH,
	PSIM_ROW_SUPPLY_VDD,
	PSIM_ROW_SUPPLY_RIPPLE,
	PSIM_ROW_SIGNAL_LEVELS,
	PSIM_ROW_BACKLIGHT_SUPPLY,
	PSIM_ROW_BACKLIGHT_ENABLE_LEVEL,
	PSIM_ROW_BACKLIGHT_VBRT,
	PSIM_ROW_BACKLIGHT_SEQUENCE,
	PSIM_ROW_BACKLIGHT_CURRENT,
	PSIM_ROW_BACKLIGHT_VOLTAGE,
	PSIM_ROW_BACKLIGHT_FREQUENCY,
	PSIM_ROW_BACKLIGHT_START_VOLTAGE,
	PSIM_ROW_COUNT,
};

/* A row's bit in a set of rows. */
#define PSIM_ROW_BIT(name) (UINT64_C(1) << PSIM_ROW_##name)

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

struct psim_row_type {
	const char *id;
	const char *title;
	const char *unit;
	double per_base_unit; /* Values and limits are held in `unit`. */
	enum psim_dimension dimension;
	enum psim_row_class class;
	enum psim_row_mode mode;
	uint64_t pins; /* All of these are needed; of the data pins, any one. */
};

extern const struct psim_row_type psim_row_types[PSIM_ROW_COUNT];

/* From the base unit to the row's. A decimal such as 0.1 ns comes out exactly as it was written. */
double psim_row_value(const struct psim_row_type *type, double base_value);

/* The setup row of a data pin, a sync or ENAB. The hold row is the next. */
enum psim_row_id psim_setup_row(enum psim_pin pin);

/* Ignores case. FALSE, and an error that suggests the nearest, for an unknown @id. */
gboolean psim_row_find(const char *id, enum psim_row_id *row, GError **error);

#endif
