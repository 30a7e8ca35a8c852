/* Setting a source up, from a timing and from options. */
#include "stimulus/source.h"

#include "base/text.h"

#include <string.h>

/* In clock periods: the generator looks no further ahead than these allow. */
#define LONGEST_DELAY 1.0
#define WIDEST_JITTER 0.2

const char *const psim_enab_style_names[] = { [PSIM_ENAB_PULSED] = "pulse",
					      [PSIM_ENAB_HELD_LOW] = "low",
					      [PSIM_ENAB_EVERY_LINE] = "every-line",
					      NULL };

void psim_source_init(struct psim_source *source, const struct psim_panel *panel,
		      const struct psim_timing *timing)
{
	enum psim_polarity *polarities[] = { &source->timing.hsync, &source->timing.vsync,
					     &source->timing.enab };

	*source = (struct psim_source){
		.panel = panel,
		.timing = *timing,
		.frames = 1,
		.enab = panel->pins & PSIM_ENAB ? PSIM_ENAB_PULSED : PSIM_ENAB_HELD_LOW,
		.steady_levels = panel->active_low & (PSIM_RL | PSIM_UD),
		.duty_percent = psim_panel_typical(panel, PSIM_ROW_CLOCK_DUTY, 50),
		.seed = 1,
		/* Edges then fall on whole ticks, so that a clock set at a limit is exactly on it.
		 */
		.ticks_per_s = 1000 * timing->clock_hz,
	};
	for (size_t i = 0; i < G_N_ELEMENTS(polarities); i++)
		if (*polarities[i] == PSIM_POLARITY_UNSTATED)
			*polarities[i] = psim_panel_polarity(panel, PSIM_HSYNC << i);
	if (timing->drive == PSIM_DRIVE_UNSTATED)
		source->timing.drive = psim_drive_edge_for(panel->latch_edge);
}

struct psim_image *psim_source_picture(const struct psim_source *source, enum psim_pattern pattern)
{
	const uint32_t width = (uint32_t)source->timing.horizontal.active;
	const uint32_t height = (uint32_t)source->timing.vertical.active;

	if (width * height > PSIM_SOURCE_MAX_FRAME_CLOCKS)
		return NULL;
	return psim_pattern_draw(pattern, width, height, (unsigned int)source->panel->colour_bits);
}

static gboolean read_pins(const struct psim_source *source, const char *name, uint32_t *pins,
			  GError **error)
{
	static const char *const groups[] = { "R", "G", "B", "data", "all", NULL };
	static const uint32_t members[] = { 0xff, 0xff00, 0xff0000, PSIM_DATA,
					    PSIM_DATA | PSIM_HSYNC | PSIM_VSYNC | PSIM_ENAB };
	const int group = psim_text_choose(name, groups, NULL);
	const enum psim_pin pin = psim_pin_find(name);

	*pins = group >= 0 ? members[group] : 0;
	if (pin != PSIM_PIN_NONE && pin != PSIM_PIN_CK && pin <= PSIM_PIN_ENAB)
		*pins = PSIM_BIT(pin);
	*pins &= (uint32_t)source->panel->pins;
	return *pins ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_USAGE,
		       "\"%s\" is none of this panel's colour pins, syncs or ENAB, nor R, G, B, data or all",
		       name);
}

static gboolean set_delay(struct psim_source *source, const char *name, const char *value,
			  GError **error)
{
	const double period_s = 1 / source->timing.clock_hz;
	uint32_t pins;
	double delay_s;

	if (!read_pins(source, name, &pins, error) ||
	    !psim_quantity_parse(value, PSIM_TIME, PSIM_UNIT_OPTIONAL, &delay_s, error))
		return FALSE;
	if (fabs(delay_s) > LONGEST_DELAY * period_s)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "give at most one clock, %s, either way",
				      psim_quantity_label(period_s, PSIM_TIME).text);
	for (; pins; pins &= pins - 1)
		source->delays_s[psim_pins_first(pins)] = delay_s;
	return TRUE;
}

static gboolean join_pins(struct psim_source *source, enum psim_wire_fault fault, const char *pair,
			  GError **error)
{
	g_auto(GStrv) names = g_strsplit_set(pair, ":+", 2);
	uint32_t pins[2];

	if (g_strv_length(names) != 2)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "name two pins, as in crossed=G1:G4");
	if (!read_pins(source, names[0], &pins[0], error) ||
	    !read_pins(source, names[1], &pins[1], error))
		return FALSE;
	if ((pins[0] & pins[1]) || __builtin_popcount(pins[0]) != __builtin_popcount(pins[1]))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "name two different pins, or two colours");
	for (; pins[0]; pins[0] &= pins[0] - 1, pins[1] &= pins[1] - 1) {
		for (size_t side = 0; side < 2; side++) {
			source->wire_faults[psim_pins_first(pins[side])] = fault;
			source->other_pins[psim_pins_first(pins[side])] =
				psim_pins_first(pins[!side]);
		}
	}
	return TRUE;
}

static gboolean stick_pins(struct psim_source *source, enum psim_wire_fault fault, const char *name,
			   GError **error)
{
	uint32_t pins;

	if (!read_pins(source, name, &pins, error))
		return FALSE;
	for (; pins; pins &= pins - 1)
		source->wire_faults[psim_pins_first(pins)] = fault;
	return TRUE;
}

static gboolean invert(struct psim_source *source, uint32_t pins, GError **error)
{
	enum psim_polarity *polarities[] = { &source->timing.hsync, &source->timing.vsync,
					     &source->timing.enab };

	if (pins & ~source->panel->pins)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "this panel has no %s; choose another fault",
				      psim_pin_name(psim_pins_first(pins & ~source->panel->pins)));
	for (size_t i = 0; i < G_N_ELEMENTS(polarities); i++)
		if (pins & PSIM_HSYNC << i)
			*polarities[i] = *polarities[i] == PSIM_ACTIVE_LOW ? PSIM_ACTIVE_HIGH
									   : PSIM_ACTIVE_LOW;
	return TRUE;
}

/* Those from STUCK_LOW on name pins. */
enum fault {
	RUNT_CLOCK,
	DROPPED_CLOCK,
	INVERTED_HSYNC,
	INVERTED_VSYNC,
	INVERTED_ENAB,
	INVERTED_SYNCS,
	SWAPPED_SYNCS,
	WRONG_CLOCK_EDGE,
	STUCK_LOW,
	STUCK_HIGH,
	CROSSED,
	BRIDGED
};

static const char *const fault_names[] = { "runt-clock",
					   "dropped-clock",
					   "inverted-hsync",
					   "inverted-vsync",
					   "inverted-enab",
					   "inverted-syncs",
					   "swapped-syncs",
					   "wrong-clock-edge",
					   "stuck-low",
					   "stuck-high",
					   "crossed",
					   "bridged",
					   NULL };

static gboolean set_fault(struct psim_source *source, const char *name, const char *value,
			  GError **error)
{
	const int fault = psim_text_choose(name, fault_names, error);

	if (fault < 0)
		return FALSE;
	if ((fault >= STUCK_LOW) != (*value != '\0'))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			*value ? "it takes no pin"
			       : "it needs pins, as in stuck-low=G3 or crossed=G1:G4");
	switch ((enum fault)fault) {
	case RUNT_CLOCK:
		source->runt_clock = TRUE;
		break;
	case DROPPED_CLOCK:
		source->dropped_clock = TRUE;
		break;
	case WRONG_CLOCK_EDGE:
		source->timing.drive = source->panel->latch_edge == PSIM_EDGE_RISING
					       ? PSIM_DRIVE_RISING
					       : PSIM_DRIVE_FALLING;
		break;
	case INVERTED_HSYNC:
	case INVERTED_VSYNC:
	case INVERTED_ENAB:
		return invert(source, PSIM_HSYNC << (fault - INVERTED_HSYNC), error);
	case INVERTED_SYNCS:
		return invert(source, PSIM_HSYNC | PSIM_VSYNC, error);
	case SWAPPED_SYNCS:
		return join_pins(source, PSIM_WIRE_OTHER, "HSYNC:VSYNC", error);
	case STUCK_LOW:
	case STUCK_HIGH:
		return stick_pins(source, fault == STUCK_LOW ? PSIM_WIRE_LOW : PSIM_WIRE_HIGH,
				  value, error);
	case CROSSED:
	case BRIDGED:
		return join_pins(source, fault == CROSSED ? PSIM_WIRE_OTHER : PSIM_WIRE_BRIDGED,
				 value, error);
	}
	return TRUE;
}

static gboolean set_all(struct psim_source *source, const char *option, const GPtrArray *lists,
			gboolean (*set)(struct psim_source *, const char *, const char *,
					GError **),
			GError **error)
{
	g_autoptr(GPtrArray) pairs = psim_option_pairs(lists);

	for (unsigned int i = 0; i < pairs->len; i++) {
		char **pair = pairs->pdata[i];

		if (!set(source, pair[0], pair[1], error)) {
			psim_error_prefix(error, "--%s %s: ", option, pair[0]);
			return FALSE;
		}
	}
	return TRUE;
}

gboolean psim_source_configure(struct psim_source *source, const struct psim_options *options,
			       GError **error)
{
	const double widest_s = WIDEST_JITTER / source->timing.clock_hz;

	source->frames = options->frames > 0 ? options->frames : source->frames;
	source->seed = options->seed >= 0 ? (uint32_t)options->seed : source->seed;
	source->enab = options->enab >= 0 ? (enum psim_enab_style)options->enab : source->enab;
	source->duty_percent =
		isnan(options->duty_percent) ? source->duty_percent : options->duty_percent;
	source->jitter_s = fmax(options->jitter_s, 0);
	if (options->vsync_delay_clocks >= 0)
		source->vsync_delay_clocks = options->vsync_delay_clocks;
	if (source->vsync_delay_clocks >= psim_axis_total(&source->timing.horizontal))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "--vsync-delay: give less than a line");
	if (source->jitter_s > widest_s)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "--jitter: give at most %s, a fifth of a clock",
				      psim_quantity_label(widest_s, PSIM_TIME).text);
	return set_all(source, "delay", options->delays, set_delay, error) &&
	       set_all(source, "fault", options->faults, set_fault, error);
}
