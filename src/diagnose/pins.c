/* Causes in single pins: their levels, and when they settle. */
#include "diagnose/causes.h"

#include "base/text.h"

/* Of a cycle: a colour pin that keeps its limits is remarked on only if it is this far from the
 * rest. */
#define FAR 0.2

static gboolean is_weak(const struct psim_measurement *level, double supply_v)
{
	return level->verdict == PSIM_FAIL &&
	       (level->value < level->min ? level->min > 0 : level->max < supply_v / 2);
}

static const struct psim_channel_summary *channel_of(const struct psim_result *result,
						     enum psim_pin pin)
{
	const GArray *channels = result->capture ? result->capture->channels : NULL;

	for (unsigned int i = 0; channels && i < channels->len; i++)
		if (g_array_index(channels, struct psim_channel_summary, i).pins & PSIM_SET(pin))
			return &g_array_index(channels, struct psim_channel_summary, i);
	return NULL;
}

void psim_find_weak_swing(struct psim_result *result)
{
	const struct psim_row *row = &result->rows[PSIM_ROW_SIGNAL_LEVELS];
	const double supply_v = psim_panel_typical(result->panel, PSIM_ROW_SUPPLY_VDD, 3.3);
	uint64_t said = 0;

	for (const struct psim_measurement *level = row->worst;
	     level < row->worst + row->worst_count; level++) {
		if (!is_weak(level, supply_v) || (said & PSIM_SET(level->pin)))
			continue;

		const struct psim_channel_summary *channel = channel_of(result, level->pin);
		const gboolean high = level->value < level->min;
		GString *text = g_string_new(NULL);

		said |= PSIM_SET(level->pin);
		psim_text_append(text, "%s does not reach %s, %.2f V: it stays at %.2f V",
				 psim_pin_name(level->pin), high ? "VIH" : "VIL",
				 high ? level->min : level->max, level->value);
		if (channel && channel->max_v > channel->min_v)
			psim_text_append(text, ", and swings from %.2f V to %.2f V in all",
					 channel->min_v, channel->max_v);
		psim_finding_add(
			result, PSIM_FINDING_WEAK_SWING,
			PSIM_ROW_BIT(SIGNAL_LEVELS) |
				(level->pin == PSIM_PIN_CK ? PSIM_PHASE_ROWS : 0),
			g_string_free(g_string_append_c(text, '.'), FALSE),
			g_strdup(
				"Check first that the probe and the scope are fast enough, and set to the same ratio. Then check the I/O bank's voltage, raise the pad's drive strength, and look for too large a series resistor or a second driver."));
	}
}

/*
 * A source that holds its last pixel keeps the bits of a plain background high. So some other pin
 * must show that this source does not: high at a line's last pixel, and low after it.
 */
void psim_find_stuck_pins(struct psim_result *result, const struct psim_data_span *span)
{
	const struct psim_bus_activity *activity = result->activity;
	const uint32_t probed = activity->probed & (uint32_t)result->bus.probed & PSIM_DATA;
	const uint32_t moving = psim_moving_pins(activity) & probed;
	const uint32_t spare = probed & psim_pins_below(5, 6, 5, result->panel->colour_bits);
	const uint32_t stuck = probed & ~moving & activity->last_levels;

	/* RGB565's spare pins may be tied. */
	if (!stuck || (stuck == spare && (stuck & (stuck - 1))) || !(span->high_at_end & moving) ||
	    (span->high_in_blanking & moving) ||
	    psim_finding_is_made(result, PSIM_FINDING_STUCK_PIN) ||
	    psim_finding_is_made(result, PSIM_FINDING_RGB565_SOURCE))
		return;

	g_autofree char *pins = psim_pins_text(stuck);

	psim_finding_add(
		result, PSIM_FINDING_STUCK_PIN,
		result->rows[PSIM_ROW_PICTURE_MATCH].faulty_pins & ~(uint64_t)stuck
			? 0
			: PSIM_ROW_BIT(PICTURE_MATCH),
		psim_text_printf(
			"Always high, even in blanking, where the other colour pins go low: %s.",
			pins),
		psim_bus_is_simulated(&result->bus)
			? psim_text_printf("Look at what drives %s in the design.", pins)
			: psim_text_printf(
				  "Check the pin multiplexing of %s, since a pad that is still a GPIO is often pulled up; then for an open joint, or a loose probe.",
				  pins));
}

/* The time that a pin leaves on each side of the latching edge. */
struct window {
	double ns[2]; /* By enum psim_side. */
	double error_ns;
};

/* By the mean of its edges if @finely, which gives NAN where there is none. */
static struct window window_of(const struct psim_result *result, enum psim_pin pin, gboolean finely)
{
	const struct psim_pin_window *own = &result->check->windows[pin];
	const struct psim_average *means = own->averages;

	if (finely)
		return (struct window){ { fmin(means[0].setup_ns, means[1].setup_ns),
					  fmin(means[0].hold_ns, means[1].hold_ns) },
					fmax(means[0].error_ns, means[1].error_ns) };
	return (struct window){ { own->setup_ns, own->hold_ns },
				0.51e9 * psim_tick_seconds(result->bus.tick,
							   psim_bus_doubt_ticks(&result->bus)) };
}

/* The window of the middle one of @pins; of two, the wider. */
static struct window usual_window(const struct psim_result *result, uint32_t pins, gboolean finely)
{
	struct window windows[PSIM_LOGIC_PINS];
	size_t count = 0;

	PSIM_EACH_PIN (pin, pins) {
		const struct window own = window_of(result, pin, finely);
		size_t at = count;

		if (isnan(own.ns[0] + own.ns[1]))
			continue;
		for (count++; at > 0 && MIN(windows[at - 1].ns[0], windows[at - 1].ns[1]) >
						MIN(own.ns[0], own.ns[1]);
		     at--)
			windows[at] = windows[at - 1];
		windows[at] = own;
	}
	return count ? windows[count / 2] : (struct window){ { NAN, NAN }, NAN };
}

/* How much later @pin settles than @others do; negative if sooner, and 0 if that is not certain. */
static double lateness_ns(const struct psim_result *result, enum psim_pin pin, uint32_t others)
{
	for (gboolean finely = TRUE; finely >= FALSE; finely--) {
		const struct window own = window_of(result, pin, finely);
		const struct window usual = usual_window(result, others, finely);
		const double late_ns = usual.ns[PSIM_SETUP] - own.ns[PSIM_SETUP];
		const double soon_ns = usual.ns[PSIM_HOLD] - own.ns[PSIM_HOLD];

		if (isnan(late_ns + soon_ns))
			continue;
		if (fmax(late_ns, soon_ns) <= own.error_ns + usual.error_ns)
			return 0;
		return late_ns >= soon_ns ? late_ns : -soon_ns;
	}
	return 0;
}

static uint64_t rows_of(uint32_t pins)
{
	return PSIM_SET(psim_row_of_pin(psim_pins_first(pins), PSIM_SETUP)) |
	       PSIM_SET(psim_row_of_pin(psim_pins_first(pins), PSIM_HOLD));
}

static uint32_t failing_pins(const struct psim_result *result, uint64_t rows)
{
	uint32_t pins = 0;

	PSIM_EACH_ROW (id, rows & psim_result_rows_with(result, PSIM_FAIL))
		pins |= (uint32_t)(result->rows[id].by_average ? result->rows[id].undecided_pins
							       : result->rows[id].faulty_pins);
	return pins;
}

static void add_late(struct psim_result *result, uint32_t pins, uint64_t rows, GString *evidence)
{
	g_autofree char *names = psim_pins_text(pins);

	psim_finding_add(
		result, PSIM_FINDING_LATE_PIN, rows, g_string_free(evidence, FALSE),
		psim_bus_is_simulated(&result->bus)
			? psim_text_printf(
				  "Drive %s from a register on the same clock edge as the other pins, with no logic after it.",
				  names)
			: psim_text_printf(
				  "Swap its probe with a good pin's: if the delay goes with the probe, give --deskew. If not, compare the length, series resistor, load and drive strength of %s with the other pins'.",
				  names));
}

static uint32_t find_late_colours(struct psim_result *result, uint32_t colours)
{
	const uint32_t failing = failing_pins(result, rows_of(PSIM_DATA));
	const double far_ns = FAR * 1e9 / result->mode.clock_hz;
	GString *evidence = g_string_new(NULL);
	uint32_t late = 0;

	PSIM_EACH_PIN (pin, colours & (colours - 1) ? colours : 0) {
		const double ns = lateness_ns(result, pin, colours);

		if (ns == 0 || !((failing & PSIM_BIT(pin)) || fabs(ns) >= far_ns))
			continue;
		psim_text_append(evidence, "%s%s settles %s %s", late ? ", " : "",
				 psim_pin_name(pin), psim_time_label(fabs(ns) / 1e9).text,
				 ns > 0 ? "later" : "sooner");
		late |= PSIM_BIT(pin);
	}
	g_string_append(evidence, " than the other colour pins.");
	if (!late || (failing & colours) == colours) {
		g_string_free(evidence, TRUE);
		return 0;
	}
	add_late(result, late,
		 (failing & ~late ? 0 : rows_of(PSIM_DATA)) |
			 (result->rows[PSIM_ROW_PICTURE_MATCH].faulty_pins & ~(uint64_t)late
				  ? 0
				  : PSIM_ROW_BIT(PICTURE_MATCH)),
		 evidence);
	return late;
}

static void add_late_control(struct psim_result *result, enum psim_pin pin, uint32_t others)
{
	const double ns = lateness_ns(result, pin, others);
	const gboolean by_setup =
		psim_rows_fail(result, PSIM_SET(psim_row_of_pin(pin, PSIM_SETUP)));
	const struct psim_row *row =
		&result->rows[psim_row_of_pin(pin, by_setup ? PSIM_SETUP : PSIM_HOLD)];
	GString *evidence = g_string_new(NULL);

	psim_text_append(evidence, "%s alone fails its limit", psim_pin_name(pin));
	if (!row->by_average && !row->worst[0].at_edge)
		psim_text_append(evidence, " for %s, by %s", by_setup ? "setup" : "hold",
				 psim_time_label(-row->worst[0].margin / 1e9).text);
	if (ns != 0)
		psim_text_append(evidence, ": it settles %s %s than the other pins",
				 psim_time_label(fabs(ns) / 1e9).text, ns > 0 ? "later" : "sooner");
	add_late(result, PSIM_BIT(pin),
		 rows_of(PSIM_BIT(pin)) |
			 (PSIM_COUNT_ROWS & psim_result_rows_with(result, PSIM_INCONCLUSIVE)),
		 g_string_append_c(evidence, '.'));
}

/* The edges of glitches spoil a pin's window, and those of CK spoil them all. */
void psim_find_late_pins(struct psim_result *result)
{
	const struct psim_bus_activity *activity = result->activity;
	uint32_t timed = 0;

	PSIM_EACH_PIN (pin, activity->probed & ~(activity->enab_follows_clock ? PSIM_ENAB : 0))
		if (!isnan(result->check->windows[pin].setup_ns) &&
		    !activity->pins[pin].glitches.count)
			timed |= PSIM_BIT(pin);
	if (activity->pins[PSIM_PIN_CK].glitches.count || activity->stretches->len > 1)
		return;

	const uint32_t late = find_late_colours(result, timed & PSIM_DATA);
	const uint32_t failing = failing_pins(result, PSIM_SETUP_HOLD_ROWS) & timed & ~late;
	const uint32_t others = timed & ~failing & ~late;

	if ((failing & PSIM_CONTROLS) && !(failing & (failing - 1)) && others &&
	    (lateness_ns(result, psim_pins_first(failing), others) != 0 ||
	     !(psim_result_rows_with(result, PSIM_INCONCLUSIVE) & PSIM_SETUP_HOLD_ROWS &
	       ~rows_of(failing))))
		add_late_control(result, psim_pins_first(failing), others);
}
