#include "stimulus/faults.h"

#include "base/text.h"

#define DRIVEN (PSIM_DATA | PSIM_CONTROLS)

enum operand {
	NOTHING,
	PINS,
	PAIR,
};

static const struct {
	const char *name;
	enum operand operand;
	uint32_t pins; /* Those that it acts on, or that may be named. */
	int32_t frames;
} types[PSIM_FAULT_COUNT] = {
	[PSIM_FAULT_RUNT_CLOCK] = { "runt-clock", NOTHING, PSIM_CK, 1 },
	[PSIM_FAULT_DROPPED_CLOCK] = { "dropped-clock", NOTHING, PSIM_CK, 1 },
	[PSIM_FAULT_INVERTED_HSYNC] = { "inverted-hsync", NOTHING, PSIM_HSYNC, 1 },
	[PSIM_FAULT_INVERTED_VSYNC] = { "inverted-vsync", NOTHING, PSIM_VSYNC, 1 },
	[PSIM_FAULT_INVERTED_ENAB] = { "inverted-enab", NOTHING, PSIM_ENAB, 1 },
	[PSIM_FAULT_INVERTED_SYNCS] = { "inverted-syncs", NOTHING, PSIM_SYNCS, 1 },
	[PSIM_FAULT_SWAPPED_SYNCS] = { "swapped-syncs", NOTHING, PSIM_SYNCS, 1 },
	[PSIM_FAULT_WRONG_CLOCK_EDGE] = { "wrong-clock-edge", NOTHING, PSIM_CK, 1 },
	[PSIM_FAULT_STUCK_LOW] = { "stuck-low", PINS, DRIVEN | PSIM_CK, 1 },
	[PSIM_FAULT_STUCK_HIGH] = { "stuck-high", PINS, DRIVEN | PSIM_CK, 1 },
	[PSIM_FAULT_CROSSED] = { "crossed", PAIR, DRIVEN, 1 },
	[PSIM_FAULT_BRIDGED] = { "bridged", PAIR, DRIVEN, 1 },
	[PSIM_FAULT_STOP] = { "stop", PINS, DRIVEN | PSIM_CK, 4 },
	[PSIM_FAULT_PAUSE] = { "pause", PINS, DRIVEN | PSIM_CK, 4 },
	[PSIM_FAULT_SPIKE] = { "spike", PINS, DRIVEN, 1 },
	[PSIM_FAULT_CHATTER] = { "chatter", PINS, DRIVEN | PSIM_CK, 1 },
	[PSIM_FAULT_MODE_CHANGE] = { "mode-change", NOTHING, PSIM_CK, 4 },
	[PSIM_FAULT_NARROW_VSYNC] = { "narrow-vsync", NOTHING, PSIM_VSYNC, 1 },
	[PSIM_FAULT_GATED_ENAB] = { "gated-enab", NOTHING, PSIM_ENAB, 1 },
	[PSIM_FAULT_WANDERING_CLOCK] = { "wandering-clock", NOTHING, PSIM_CK, 1 },
	[PSIM_FAULT_STRETCHED_LINES] = { "stretched-lines", NOTHING, PSIM_CK, 1 },
	[PSIM_FAULT_UNDERRUN] = { "underrun", NOTHING, PSIM_CK, 1 },
	[PSIM_FAULT_RGB565] = { "rgb565", NOTHING, PSIM_CK, 1 },
	[PSIM_FAULT_DITHER] = { "dither", NOTHING, PSIM_CK, 1 },
};

gboolean psim_faults_read_pins(const struct psim_panel *panel, const char *name, uint32_t allowed,
			       uint32_t *pins, GError **error)
{
	static const char *const groups[] = { "R", "G", "B", "data", "syncs", "all", "bus", NULL };
	static const uint32_t members[] = { 0xff,	0xff00, 0xff0000,	 PSIM_DATA,
					    PSIM_SYNCS, DRIVEN, DRIVEN | PSIM_CK };
	const int group = psim_text_choose(name, groups, NULL);
	const enum psim_pin pin = psim_pin_find(name);

	*pins = group >= 0 ? members[group] : 0;
	if (pin != PSIM_PIN_NONE && pin <= PSIM_PIN_ENAB)
		*pins = PSIM_BIT(pin);
	*pins &= (uint32_t)panel->pins & allowed;
	return *pins ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_USAGE,
		       "\"%s\" is none of this panel's colour pins, syncs%s or ENAB, nor R, G, B, data, syncs%s or all",
		       name, allowed & PSIM_CK ? ", CK" : "", allowed & PSIM_CK ? ", bus" : "");
}

static void join(struct psim_faults *faults, enum psim_fault fault, uint32_t these, uint32_t those)
{
	faults->pins[fault] |= these | those;
	for (; these; these &= these - 1, those &= those - 1) {
		faults->partners[psim_pins_first(these)] = psim_pins_first(those);
		faults->partners[psim_pins_first(those)] = psim_pins_first(these);
	}
}

static gboolean add_pair(struct psim_faults *faults, const struct psim_panel *panel,
			 enum psim_fault fault, const char *pair, GError **error)
{
	g_auto(GStrv) names = g_strsplit_set(pair, ":+", 2);
	uint32_t pins[2];

	if (g_strv_length(names) != 2)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "name two pins, as in crossed=G1:G4");
	if (!psim_faults_read_pins(panel, names[0], DRIVEN, &pins[0], error) ||
	    !psim_faults_read_pins(panel, names[1], DRIVEN, &pins[1], error))
		return FALSE;
	if ((pins[0] & pins[1]) || __builtin_popcount(pins[0]) != __builtin_popcount(pins[1]))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "name two different pins, or two colours");
	if ((pins[0] | pins[1]) &
	    faults->pins[fault == PSIM_FAULT_CROSSED ? PSIM_FAULT_BRIDGED : PSIM_FAULT_CROSSED])
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "a pin may be crossed or bridged, but not both");
	join(faults, fault, pins[0], pins[1]);
	return TRUE;
}

gboolean psim_faults_add(struct psim_faults *faults, const struct psim_panel *panel,
			 const char *name, const char *value, GError **error)
{
	const char *names[PSIM_FAULT_COUNT + 1] = { NULL };

	for (size_t i = 0; i < PSIM_FAULT_COUNT; i++)
		names[i] = types[i].name;

	const int fault = psim_text_choose(name, names, error);

	if (fault < 0)
		return FALSE;
	if ((types[fault].operand != NOTHING) != (*value != '\0'))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			*value ? "it takes no pin"
			       : "it needs pins, as in stuck-low=G3 or crossed=G1:G4");

	uint32_t pins = types[fault].pins;

	faults->frames = MAX(faults->frames, types[fault].frames);
	if (types[fault].operand == PAIR)
		return add_pair(faults, panel, (enum psim_fault)fault, value, error);
	if (types[fault].operand == PINS &&
	    !psim_faults_read_pins(panel, value, pins, &pins, error))
		return FALSE;
	if (pins & ~panel->pins)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "this panel has no %s; choose another fault",
				      psim_pin_name(psim_pins_first(pins & ~panel->pins)));
	if (fault == PSIM_FAULT_SWAPPED_SYNCS)
		join(faults, PSIM_FAULT_CROSSED, PSIM_HSYNC, PSIM_VSYNC);
	faults->pins[fault] |= pins;
	return TRUE;
}

uint32_t psim_faults_on_wires(const struct psim_faults *faults, uint32_t levels)
{
	const uint32_t crossed = faults->pins[PSIM_FAULT_CROSSED];
	const uint32_t bridged = faults->pins[PSIM_FAULT_BRIDGED];
	uint32_t theirs = 0;

	for (uint32_t rest = crossed | bridged; rest; rest &= rest - 1)
		theirs |= levels >> faults->partners[psim_pins_first(rest)] & 1 ? rest & -rest : 0;
	/* Of two bridged pins, the low one wins. */
	levels = ((levels & ~crossed) | (theirs & crossed)) & (theirs | ~bridged);
	return (levels | faults->pins[PSIM_FAULT_STUCK_HIGH]) & ~faults->pins[PSIM_FAULT_STUCK_LOW];
}
