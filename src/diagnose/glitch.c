/* Spikes and chatter on the syncs, ENAB and the colour pins. */
#include "diagnose/causes.h"

#include "base/text.h"

static struct psim_glitches glitches_of(const struct psim_bus_activity *activity, uint32_t pins)
{
	struct psim_glitches all = { .narrowest_ticks = INT64_MAX, .first_tick = INT64_MAX };

	PSIM_EACH_PIN (pin, pins) {
		const struct psim_glitches *own = &activity->pins[pin].glitches;

		all.count += own->count;
		all.chatter += own->chatter;
		for (size_t edge = 0; edge < 2; edge++) {
			all.latched[edge] += own->latched[edge];
			all.maybe_latched[edge] += own->maybe_latched[edge];
		}
		all.narrowest_ticks = MIN(all.narrowest_ticks, own->narrowest_ticks);
		all.widest_ticks = MAX(all.widest_ticks, own->widest_ticks);
		all.first_tick = MIN(all.first_tick, own->first_tick);
	}
	return all;
}

static gboolean has_clock(const struct psim_result *result)
{
	return !isnan(result->mode.clock_ticks) && result->bus.time != PSIM_TIME_CLOCKS;
}

static char *evidence_of(const struct psim_result *result, uint32_t pins,
			 const struct psim_glitches *glitches, enum psim_clock_edge edge)
{
	const gboolean chatters = 2 * glitches->chatter > glitches->count;
	g_autofree char *names = psim_pins_text(pins);
	g_autofree char *first = psim_result_time_text(result, glitches->first_tick);
	GString *text = g_string_new(NULL);
	const struct psim_label narrowest =
		psim_ticks_label(result, (double)glitches->narrowest_ticks);
	const struct psim_label widest = psim_ticks_label(result, (double)glitches->widest_ticks);

	psim_text_append(text, "%s: %" G_GUINT64_FORMAT " %s%s%s, %s", names, glitches->count,
			 chatters ? "bounce" : "spike", glitches->count == 1 ? "" : "s",
			 chatters ? " beside true edges" : "", narrowest.text);
	if (!g_str_equal(narrowest.text, widest.text))
		psim_text_append(text, " to %s", widest.text);
	psim_text_append(text, " wide, %sat %s. ", glitches->count == 1 ? "" : "first ", first);
	if (result->bus.time == PSIM_TIME_CLOCKS)
		g_string_append(text, "All were latched.");
	else if (!has_clock(result))
		g_string_append(text, "With no usable CK, nothing shows whether any was latched.");
	else if (glitches->latched[edge])
		psim_text_append(text, "CK's %s edge latched %" G_GUINT64_FORMAT ".",
				 psim_clock_edge_names[edge], glitches->latched[edge]);
	else if (glitches->maybe_latched[edge])
		psim_text_append(text,
				 "CK's %s edge shares a sample with %" G_GUINT64_FORMAT
				 ", and may have latched them.",
				 psim_clock_edge_names[edge], glitches->maybe_latched[edge]);
	else
		psim_text_append(text, "CK's %s edge latched none.", psim_clock_edge_names[edge]);
	return g_string_free(text, FALSE);
}

static const char *remedy_of(const struct psim_result *result, const struct psim_glitches *glitches)
{
	if (psim_bus_is_simulated(&result->bus))
		return "A decoded output glitches while its inputs change: drive it from a register.";
	if (2 * glitches->chatter > glitches->count)
		return "The edge is slow or rings at the analyzer's threshold. Shorten the probe's ground and set the threshold to half the supply; if it stays, add a series resistor at the source.";
	return "Look for crosstalk: give the probe a ground of its own, and if they stay, part this wire from the colour wires or put a ground between them.";
}

/* Setup and hold, if the true edges keep their limits; and the counts, if any was latched. */
static uint64_t rows_of(const struct psim_result *result, uint32_t pins, gboolean latched,
			enum psim_clock_edge edge)
{
	uint64_t rows = 0;

	for (enum psim_side side = PSIM_SETUP; side <= PSIM_HOLD; side++) {
		const enum psim_row_id id = psim_row_of_pin(psim_pins_first(pins), side);
		const double true_ns = 1e9 * (side == PSIM_SETUP ? result->mode.setup_s
								 : result->mode.hold_s)[edge];

		if (true_ns >= result->panel->limits[id].min.constant &&
		    !(result->rows[id].faulty_pins & ~(uint64_t)pins))
			rows |= PSIM_SET(id);
	}
	if (!latched)
		return rows;
	if (pins & PSIM_DATA)
		return rows | PSIM_ROW_BIT(PICTURE_MATCH);
	rows |= psim_rows_unsteady(result, pins & PSIM_VSYNC ? PSIM_FRAME_ROWS : PSIM_COUNT_ROWS) |
		PSIM_ROW_BIT(PICTURE_MATCH);
	return has_clock(result) ? rows
				 : rows | (PSIM_FRAME_ROWS &
					   psim_result_rows_with(result, PSIM_INCONCLUSIVE));
}

static void add(struct psim_result *result, uint32_t pins)
{
	const enum psim_clock_edge edge = result->check->latch_edge;
	const struct psim_glitches glitches = glitches_of(result->activity, pins);
	const gboolean latched = glitches.latched[edge] || result->bus.time == PSIM_TIME_CLOCKS;

	if (!pins)
		return;

	struct psim_finding *finding = psim_finding_add(
		result, PSIM_FINDING_SIGNAL_GLITCH,
		rows_of(result, pins, latched || !has_clock(result) || glitches.maybe_latched[edge],
			edge),
		evidence_of(result, pins, &glitches, edge), g_strdup(remedy_of(result, &glitches)));

	finding->is_fault = latched;
}

void psim_find_glitches(struct psim_result *result)
{
	const struct psim_bus_activity *activity = result->activity;
	uint32_t pins = 0;

	PSIM_EACH_PIN (pin, (PSIM_DATA | PSIM_CONTROLS) & result->panel->pins &
				    ~(activity->enab_follows_clock ? PSIM_ENAB : 0))
		pins |= psim_is_only_at_breaks(result, activity->pins[pin].glitches.count,
					       activity->pins[pin].glitches.first_tick)
				? 0
				: PSIM_BIT(pin);
	PSIM_EACH_PIN (pin, pins & PSIM_CONTROLS)
		add(result, PSIM_BIT(pin));
	add(result, pins & PSIM_DATA);
}

void psim_find_gated_enab(struct psim_result *result)
{
	if (!result->activity->enab_follows_clock || !(result->panel->pins & PSIM_ENAB))
		return;

	g_autofree char *first =
		psim_result_time_text(result, result->activity->pins[PSIM_PIN_ENAB].first_tick);

	psim_finding_add(
		result, PSIM_FINDING_ENAB_GATED_BY_CLOCK,
		PSIM_ROW_BIT(ENAB_SETUP) | PSIM_ROW_BIT(ENAB_HOLD) | PSIM_ROW_BIT(PICTURE_MATCH) |
			psim_rows_unsteady(result, PSIM_WINDOW_ROWS),
		psim_text_printf(
			"ENAB pulses with each cycle of CK, from %s on, where it should stay active through the line.",
			first),
		g_strdup(
			"ENAB is combined with the clock: drive it from a register, or look for a short between the two. If the probe is on a gated clock, move it."));
}
