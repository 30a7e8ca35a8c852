#include "panel/row.h"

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

/* In the order of enum psim_row_id. */
const struct psim_row_type psim_row_types[PSIM_ROW_COUNT] = {
	{ "clock.frequency", "Clock frequency", "MHz", 1e-6, PSIM_FREQUENCY, TIMING, CK },
	{ "clock.duty", "Clock duty", "%", 1, PSIM_PERCENT, TIMING, CK },
	{ "data.setup", "Data setup time", NS, TIMING, CK | PSIM_DATA },
	{ "data.hold", "Data hold time", NS, TIMING, CK | PSIM_DATA },
	{ "hsync.setup", "HSYNC setup time", NS, TIMING, CK | HS },
	{ "hsync.hold", "HSYNC hold time", NS, TIMING, CK | HS },
	{ "vsync.setup", "VSYNC setup time", NS, TIMING, CK | VS },
	{ "vsync.hold", "VSYNC hold time", NS, TIMING, CK | VS },
	{ "enab.setup", "ENAB setup time", NS, WITH_ENAB, CK | DE },
	{ "enab.hold", "ENAB hold time", NS, WITH_ENAB, CK | DE },
	{ "hsync.period", "Line length", CLOCKS, TIMING, CK | HS },
	{ "hsync.period-time", "Line time", "us", 1e6, PSIM_TIME, TIMING, HS },
	{ "hsync.width", "HSYNC pulse width", CLOCKS, TIMING, CK | HS },
	{ "hsync.back-porch", "Horizontal back porch", CLOCKS, WITH_ENAB, CK | HS | DE },
	{ "hsync.front-porch", "Horizontal front porch", CLOCKS, WITH_ENAB, CK | HS | DE },
	{ "enab.width", "ENAB pulse width", CLOCKS, WITH_ENAB, CK | DE },
	{ "enab.start", "Line start to ENAB", CLOCKS, WITH_ENAB, CK | HS | DE },
	{ "enab.idle", "Lines on end with ENAB held active", LINES, TIMING, HS | DE },
	{ "vsync.period", "Frame length", LINES, TIMING, HS | VS },
	{ "vsync.width", "VSYNC pulse width", LINES, TIMING, HS | VS },
	{ "vsync.back-porch", "Vertical back porch", LINES, WITH_ENAB, HS | VS | DE },
	{ "vsync.front-porch", "Vertical front porch", LINES, WITH_ENAB, HS | VS | DE },
	{ "vsync.phase", "Line start to VSYNC, ENAB low", CLOCKS, ENAB_LOW, CK | HS | VS },
	{ "vsync.delay", "HSYNC to VSYNC, with ENAB", NS, WITH_ENAB, HS | VS },
	{ "vsync.lead", "VSYNC to the start of line 0", CLOCKS, TIMING, CK | HS | VS },
	{ "display.first-line", "First line with ENAB", LINES, WITH_ENAB, HS | VS | DE },
	{ "display.columns", "Pixels a shown line gets", CLOCKS, TIMING, CK | HS },
	{ "display.lines", "Lines shown", LINES, TIMING, VS },
	{ "signal.defined", "Unknown levels", FAULTS, OWN, 0 },
	{ "config.clock-edge", "Wrong clock edge stated", FAULTS, OWN, 0 },
	{ "config.polarity", "Wrong polarities stated", FAULTS, OWN, 0 },
	{ "picture.match", "Pixels that differ", "pixels", 1, PSIM_PIXELS, OWN, CK | PSIM_DATA },
	{ "supply.vdd", "Logic supply", VOLTS, POWER, PIN(VDD) },
	{ "supply.ripple", "Logic supply ripple", "mV", 1e3, PSIM_VOLTAGE, POWER, PIN(VDD) },
	{ "signal.levels", "Input levels", VOLTS, POWER, 0 },
	{ "backlight.supply", "Backlight supply", VOLTS, POWER, PIN(VINB) },
	{ "backlight.enable-level", "BLEN level", VOLTS, POWER, PIN(BLEN) | PIN(VINB) },
	{ "backlight.vbrt", "Brightness voltage", VOLTS, POWER, PIN(VBRT) },
	{ "backlight.sequence", "VINB ahead of BLEN and VBRT", "ms", 1e3, PSIM_TIME, POWER,
	  PIN(VINB) },
	{ "backlight.current", "Backlight current", "mA", 1e3, PSIM_CURRENT, LAMP, 0 },
	{ "backlight.voltage", "Backlight voltage", VOLTS, LAMP, 0 },
	{ "backlight.frequency", "Tube drive frequency", "kHz", 1e-3, PSIM_FREQUENCY, LAMP, 0 },
	{ "backlight.start-voltage", "Inverter starting voltage", VOLTS, LAMP, 0 },
};

double psim_row_value(const struct psim_row_type *type, double base_value)
{
	char text[G_ASCII_DTOSTR_BUF_SIZE];

	g_ascii_formatd(text, sizeof(text), "%.14g", base_value * type->per_base_unit);
	return g_ascii_strtod(text, NULL);
}

enum psim_row_id psim_setup_row(enum psim_pin pin)
{
	return (enum psim_row_id)(PSIM_ROW_DATA_SETUP +
				  (pin < PSIM_PIN_CK ? 0 : 2 * (pin - PSIM_PIN_CK)));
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
