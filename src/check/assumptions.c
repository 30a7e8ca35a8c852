#include "check/assumptions.h"

#include "base/text.h"

/* Fifty times what a crystal is usually off by. */
#define NEAR_A_LIMIT 5e-3

/* The terminal leaves out what is not @leaned_on. The other reports are the full record. */
static void assume(struct psim_result *result, const char *text, gboolean leaned_on)
{
	const unsigned int count = result->assumptions->len;

	psim_text_add(result->assumptions, "%s", text);
	if (!leaned_on && result->assumptions->len > count)
		g_ptr_array_add(result->asides, result->assumptions->pdata[count]);
}

/* Whether some row with one of @traits is measured, and within @share of its value from a limit. */
static gboolean has_row_near(const struct psim_result *result, uint32_t traits, double share)
{
	PSIM_EACH_ROW (id, psim_rows_with(traits)) {
		const struct psim_row *row = &result->rows[id];

		if (row->reported && row->count &&
		    !(fabs(row->worst[0].margin) > share * fabs(row->worst[0].value)))
			return TRUE;
	}
	return FALSE;
}

static void from_panel(const struct psim_log *log, gboolean edge_given)
{
	const struct psim_panel *panel = log->panel;
	struct psim_result *result = log->result;
	const gboolean on_bus = (log->bus->probed & (PSIM_CK | PSIM_CONTROLS)) != 0;

	if (panel->note)
		psim_text_add(result->assumptions, "%s", panel->note);
	for (unsigned int i = 0; i < panel->assumptions->len; i++) {
		const struct psim_assumption *assumption =
			&g_array_index(panel->assumptions, struct psim_assumption, i);
		enum psim_row_id row;
		gboolean leaned_on = on_bus;

		if (g_ascii_strcasecmp(assumption->key, "latch-edge") == 0)
			leaned_on = log->clocking == PSIM_CLOCKED_BY_CK && !edge_given;
		else if (g_ascii_strcasecmp(assumption->key, "first-clock") == 0 ||
			 g_ascii_strcasecmp(assumption->key, "first-line") == 0)
			leaned_on = on_bus && panel->first_clock >= 0;
		else if (psim_row_find(assumption->group, &row, NULL))
			leaned_on = result->rows[row].count > 0 && panel->limits[row].listed;
		else if (g_ascii_strcasecmp(assumption->group, "backlight") == 0 ||
			 g_ascii_strcasecmp(assumption->group, "optics") == 0)
			leaned_on = FALSE;
		else if (g_ascii_strcasecmp(assumption->key, "modes") == 0)
			leaned_on = on_bus && panel->mode == panel->usual_mode;
		if (leaned_on)
			assume(result, assumption->text,
			       g_ascii_strcasecmp(assumption->key, "line-start") != 0 ||
				       has_row_near(result, PSIM_TRAIT_WINDOW, INFINITY));
	}
}

static void about_picture(const struct psim_log *log)
{
	const struct psim_bus *bus = log->bus;
	struct psim_result *result = log->result;
	const uint64_t unknown = log->panel->pins & ~(bus->probed | bus->tied);
	g_autofree char *scan = psim_pins_text(unknown & (PSIM_RL | PSIM_UD));

	if (!(bus->probed & PSIM_DATA) || !(bus->probed & (PSIM_HSYNC | PSIM_ENAB)))
		return;
	if (*scan)
		psim_text_add(
			result->assumptions,
			"The scan direction is normal, since it is neither probed nor tied (%s).",
			scan);
	if (unknown & PSIM_ENAB)
		psim_text_add(
			result->assumptions,
			"The picture is drawn from the fixed start, since ENAB is neither probed nor tied.");
	if (unknown & PSIM_VSYNC)
		psim_text_add(result->assumptions,
			      "The picture's top is a guess, since VSYNC is not probed.");
	if (log->clocking == PSIM_CLOCKED_BY_GUESS)
		psim_text_add(
			result->assumptions,
			"With no usable CK, the picture is drawn by time, as if lines had the panel's typical length.");
}

static void about_clock(const struct psim_log *log)
{
	const struct psim_result *result = log->result;
	const uint32_t moving = psim_moving_pins(result->activity);

	if (log->clocking == PSIM_CLOCKED_BY_GUESS && (moving & PSIM_SYNCS) == PSIM_SYNCS)
		psim_text_add(
			result->assumptions,
			"With no usable CK, edges of VSYNC that lie alike in their lines are taken to be latched alike.");
	if (log->clocking == PSIM_CLOCKED_BY_CK && (moving & PSIM_CK) &&
	    isnan(result->mode.line_ticks) && log->bus->resolution_ticks * log->tick_s > 2.5e-9)
		psim_text_add(
			result->assumptions,
			"CK is as it is seen. With no lines in the capture, a faster clock that aliases would hardly show.");
}

static gboolean is_sampled(const struct psim_bus *bus)
{
	return bus->time == PSIM_TIME_REAL && psim_bus_doubt_ticks(bus) > 0 &&
	       (bus->probed & PSIM_TIMING_PINS);
}

static void about_instrument(const struct psim_log *log)
{
	g_autofree char *text = psim_text_printf(
		"The analyzer's crystal is right to %s; --timebase states another figure.",
		psim_quantity_label(1e6 * log->bus->timebase_error, PSIM_PPM).text);

	if (is_sampled(log->bus))
		assume(log->result, text,
		       has_row_near(log->result, PSIM_TRAIT_TIMEBASE,
				    NEAR_A_LIMIT + log->bus->timebase_error));
}

void psim_assumptions_list_skew(struct psim_result *result, const struct psim_bus *bus)
{
	const double survives_s = result->check->survives_skew_s;
	g_autoptr(GString) text = g_string_new(NULL);

	if (!is_sampled(bus))
		return;
	if (bus->skew_ticks > 0)
		psim_text_append(
			text, "The skew between channels is at most %s.",
			psim_time_label(psim_tick_seconds(bus->tick, bus->skew_ticks)).text);
	else
		g_string_append(text, "There is no skew between channels; state it with --skew.");
	if (isinf(survives_s))
		g_string_append(text, " The verdict would survive any skew.");
	else if (isnan(survives_s))
		g_string_append(text, " The verdict is open even so.");
	else if (survives_s < 1e-10)
		g_string_append(text, " Any more could change the verdict.");
	else
		psim_text_append(text, " The verdict would survive up to %s.",
				 psim_time_label(floor(survives_s * 1e10 + 1e-6) / 1e10).text);
	assume(result, text->str,
	       !isinf(survives_s) && has_row_near(result, PSIM_TRAIT_SKEW, INFINITY));
}

void psim_assumptions_list_extent(struct psim_result *result)
{
	const struct psim_bus *bus = &result->bus;
	g_autofree char *data = psim_pins_text(bus->probed & PSIM_DATA);

	psim_assumptions_list_skew(result, bus);
	if (*data && (bus->probed & (PSIM_HSYNC | PSIM_ENAB)) &&
	    (result->panel->pins & PSIM_DATA & ~(bus->probed | bus->tied)))
		psim_text_add(
			result->notes,
			"Of the colour pins only %s are probed; a colour's top bits repeat downwards in the picture.",
			data);
}

void psim_assumptions_list(const struct psim_log *log, gboolean edge_given)
{
	const struct psim_bus *bus = log->bus;

	from_panel(log, edge_given);
	about_picture(log);
	about_clock(log);
	about_instrument(log);
	if (bus->time != PSIM_TIME_REAL && bus->clock_hz > 0)
		psim_text_add(log->result->assumptions, "The pixel clock is %s, as --clock says.",
			      psim_quantity_label(bus->clock_hz, PSIM_FREQUENCY).text);
}
