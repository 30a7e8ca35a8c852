/* Causes that show in when the pins move: dead pins, stops, changes of mode and glitches. */
#include "diagnose/causes.h"

#include "base/text.h"
#include "check/fit.h"

#define LISTED_MODES 4
#define NEAR_CYCLES 16

/* The rows that are measured on any of @pins. */
static uint64_t rows_of(const struct psim_result *result, uint64_t pins)
{
	uint64_t rows = 0;

	PSIM_EACH_ROW (id, PSIM_TIMING_ROWS | PSIM_ROW_BIT(PICTURE_MATCH)) {
		const uint64_t needed = psim_panel_row_pins(result->panel, id);

		/* Everything is counted on latches, and in lines, but a pin's own setup and hold.
		 */
		if ((needed & pins) ||
		    (!psim_row_has(id, PSIM_SETUP_OR_HOLD | PSIM_TRAIT_CLOCK) &&
		     (pins & (PSIM_CK | PSIM_HSYNC))) ||
		    id == PSIM_ROW_PICTURE_MATCH)
			rows |= PSIM_SET(id);
	}
	return rows;
}

/* An ENAB that is low may be meant to be, and one that is stuck high has a finding of its own. */
static uint32_t dead_pins(const struct psim_result *result)
{
	const struct psim_panel *panel = result->panel;
	uint32_t dead = result->activity->dead;

	if (panel->limitless)
		return dead & ~PSIM_ENAB;
	/* A sync that is held active is wrong long before its next pulse is due. */
	dead |= ((psim_rows_fail(result, PSIM_ROW_BIT(HSYNC_WIDTH)) ? PSIM_HSYNC : 0) |
		 (psim_rows_fail(result, PSIM_ROW_BIT(VSYNC_WIDTH)) ? PSIM_VSYNC : 0)) &
		~psim_moving_pins(result->activity);

	if (panel->first_clock >= 0 ||
	    ((result->activity->last_levels ^ panel->active_low) & PSIM_ENAB))
		return dead & (uint32_t)(panel->pins | PSIM_CK) & ~PSIM_ENAB;
	return dead & (uint32_t)(panel->pins | PSIM_CK);
}

void psim_find_dead_pins(struct psim_result *result)
{
	const struct psim_bus_activity *activity = result->activity;
	const uint32_t moving = psim_moving_pins(activity) & PSIM_TIMING_PINS;
	g_autofree char *others = psim_pins_text(moving);
	g_autofree char *from = psim_result_time_text(result, activity->first_tick);
	g_autofree char *to = psim_result_time_text(result, activity->end_tick);

	PSIM_EACH_PIN (pin, dead_pins(result)) {
		const char *name = psim_pin_name(pin);

		psim_finding_add(
			result, PSIM_FINDING_DEAD_PIN, rows_of(result, PSIM_BIT(pin)),
			psim_text_printf("%s stays %s from %s to %s, while %s %s.", name,
					 activity->last_levels & PSIM_BIT(pin) ? "high" : "low",
					 from, to, moving ? others : "the clock",
					 moving & (moving - 1) ? "run" : "runs"),
			psim_bus_is_simulated(&result->bus)
				? psim_text_printf(
					  "Look at what drives %s in the design: a counter held in reset or never enabled, a count that is never reached, or an output that is not connected.",
					  name)
				: psim_text_printf(
					  "Check that the probe is on %s. If it is, check the pin multiplexing: the pad may still be a GPIO.",
					  name));
	}
}

gboolean psim_clock_rests_between_lines(const struct psim_result *result)
{
	const struct psim_bus_activity *activity = result->activity;
	uint64_t rests = activity->stalls.count;

	for (unsigned int i = 0; i < activity->stops->len; i++)
		if (g_array_index(activity->stops, struct psim_stop, i).pins == PSIM_CK)
			rests += g_array_index(activity->stops, struct psim_stop, i).count;
	/* A passive panel's does, and that is no fault unless the panel limits the clock. */
	return result->panel->limitless && rests > 8 &&
	       4 * rests >
		       activity->pins[PSIM_PIN_HSYNC].edges + activity->pins[PSIM_PIN_ENAB].edges;
}

static char *stop_evidence(const struct psim_result *result, const struct psim_stop *stop)
{
	const gboolean several = !stop->whole_bus && (stop->pins & (stop->pins - 1));
	g_autofree char *pins =
		stop->whole_bus ? g_strdup("The whole bus") : psim_pins_text(stop->pins);
	g_autofree char *from = psim_result_time_text(result, stop->from_tick);
	const struct psim_label length =
		psim_ticks_label(result, (double)(stop->to_tick - stop->from_tick));
	const char *rest = stop->whole_bus ? "" : ", while the rest of the bus runs";

	if (!stop->resumes)
		return psim_text_printf("%s stop%s at %s, for the remaining %s%s.", pins,
					several ? "" : "s", from, length.text, rest);
	if (stop->count == 1)
		return psim_text_printf("%s pause%s for %s from %s%s.", pins, several ? "" : "s",
					length.text, from, rest);
	return psim_text_printf("%s pause%s %" G_GUINT64_FORMAT
				" times or more; the longest is for %s from %s.",
				pins, several ? "" : "s", stop->count, length.text, from);
}

static char *stop_remedy(const struct psim_result *result, const struct psim_stop *stop)
{
	const gboolean simulated = psim_bus_is_simulated(&result->bus);
	const char *leave_out =
		stop->whole_bus && !stop->resumes && result->bus.time == PSIM_TIME_REAL
			? " If that was meant, leave it out with --to "
			: NULL;
	const struct psim_label to =
		leave_out ? psim_flag_time(result, stop->from_tick - 1) : (struct psim_label){ "" };
	const char *advice =
		"See what reconfigures the controller or the pad then, and check the probe's contact.";

	if (simulated)
		advice =
			"See what the design does then: a reset, a stalled counter, or the end of its stimulus.";
	else if (stop->whole_bus && stop->resumes)
		advice =
			"The panel needs a signal that never rests: make the controller refresh continuously, and not on demand, and see what halts it.";
	else if (stop->whole_bus)
		advice =
			"The source was switched off, or has hung: see what its driver did then, such as blanking the screen.";
	else if (stop->pins == PSIM_CK && stop->count > 1)
		advice = "The controller gates the clock: make it run through blanking too.";
	return psim_text_printf("%s%s%s%s", advice, leave_out ? leave_out : "", to.text,
				leave_out ? "." : "");
}

void psim_find_stops(struct psim_result *result, gboolean supply_fell)
{
	const GArray *stops = result->activity->stops;

	for (unsigned int i = 0; i < stops->len; i++) {
		const struct psim_stop *stop = &g_array_index(stops, struct psim_stop, i);
		const gboolean switched_off = stop->whole_bus && !stop->resumes;
		const uint64_t rows =
			rows_of(result, stop->whole_bus ? PSIM_TIMING_PINS : stop->pins) &
			~PSIM_SETUP_HOLD_ROWS;

		/* With no CK, the pulses of a gated ENAB pass for lines, and its lines for frames.
		 */
		if ((switched_off && supply_fell) ||
		    (stop->pins == PSIM_ENAB && stop->count > 1 &&
		     (result->activity->dead & PSIM_CK)) ||
		    (stop->pins == PSIM_CK && stop->resumes &&
		     psim_clock_rests_between_lines(result)) ||
		    psim_gap_lies_in(result->activity, (double)stop->from_tick,
				     (double)stop->to_tick) ||
		    !(stop->pins & result->panel->pins))
			continue;
		psim_finding_add(result, PSIM_FINDING_SIGNAL_STOPS,
				 switched_off ? 0 : psim_rows_unsteady(result, rows),
				 stop_evidence(result, stop), stop_remedy(result, stop));
	}
}

static void append_window(GString *text, const struct psim_result *result,
			  const struct psim_stretch *stretch)
{
	const struct psim_bus_activity *activity = result->activity;
	const gboolean first = stretch == psim_stretch_at(activity, 0);

	if (!first)
		psim_text_append(text, "--from %s",
				 psim_flag_time(result, stretch->from_tick).text);
	if (stretch != psim_stretch_at(activity, activity->stretches->len - 1))
		psim_text_append(text, "%s--to %s", first ? "" : " ",
				 psim_flag_time(result, stretch->to_tick).text);
}

static char *mode_remedy(const struct psim_result *result, const struct psim_stretch *chosen)
{
	const unsigned int number =
		(unsigned int)(chosen - psim_stretch_at(result->activity, 0)) + 1;
	GString *text = g_string_new(NULL);

	if (result->panel->limitless)
		psim_text_append(text, "The figures are those of the longest, number %u", number);
	else if (psim_panel_fits(result->panel, &chosen->mode))
		psim_text_append(text, "Number %u suits the panel", number);
	else
		psim_text_append(text, "None suits the panel, but number %u comes nearest", number);
	if (result->bus.time == PSIM_TIME_REAL) {
		g_string_append(text, "; to take it alone, give ");
		append_window(text, result, chosen);
	}
	return g_string_free(
		g_string_append(text,
				". A boot loader or a splash screen often sets a mode of its own."),
		FALSE);
}

void psim_find_mode_change(struct psim_result *result, const struct psim_stretch *chosen)
{
	const struct psim_bus_activity *activity = result->activity;
	const unsigned int count = activity->stretches->len;
	g_autoptr(GString) text = g_string_new(NULL);

	if (count < 2)
		return;
	psim_text_append(text, "The bus goes through %s%u modes.",
			 activity->more_stretches ? "more than " : "", count);
	for (unsigned int i = 0; i < count; i++) {
		const struct psim_stretch *stretch = psim_stretch_at(activity, i);
		g_autofree char *from = psim_result_time_text(result, stretch->from_tick);
		g_autofree char *to = psim_result_time_text(result, stretch->to_tick);
		g_autofree char *mode = psim_mode_text(&stretch->mode);

		if (i < LISTED_MODES || stretch == chosen)
			psim_text_append(text, " (%u) From %s to %s: %s.", i + 1, from, to, mode);
	}
	psim_finding_add(result, PSIM_FINDING_MODE_CHANGE,
			 psim_rows_unsteady(result, PSIM_TIMING_ROWS) | PSIM_ROW_BIT(PICTURE_MATCH),
			 g_strdup(text->str), mode_remedy(result, chosen));
}

/* The last pulse before a change of mode, a stop or a gap may be cut anywhere. */
gboolean psim_is_only_at_breaks(const struct psim_result *result, uint64_t count,
				int64_t first_tick)
{
	const struct psim_bus_activity *activity = result->activity;
	const double near_ticks =
		2 * fmax(result->mode.line_ticks, NEAR_CYCLES * result->mode.clock_ticks);
	gboolean near = FALSE;

	/* A gap may cut a pulse on each side. */
	if (count <= 2 * activity->gap_count &&
	    psim_gap_lies_in(activity, (double)first_tick - near_ticks,
			     (double)first_tick + near_ticks))
		return TRUE;
	for (unsigned int i = 1; i < activity->stretches->len; i++)
		near |= (double)first_tick >=
				(double)psim_stretch_at(activity, i - 1)->to_tick - near_ticks &&
			(double)first_tick <=
				(double)psim_stretch_at(activity, i)->from_tick + near_ticks;
	for (unsigned int i = 0; i < activity->stops->len; i++) {
		const struct psim_stop *stop = &g_array_index(activity->stops, struct psim_stop, i);

		near |= fmin(fabs((double)(first_tick - stop->from_tick)),
			     fabs((double)(first_tick - stop->to_tick))) <= near_ticks;
	}
	return !count || (near && count <= activity->stretches->len - 1 + activity->stops->len);
}
