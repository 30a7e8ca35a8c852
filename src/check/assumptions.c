#include "check/assumptions.h"

#include "base/text.h"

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
		else if (psim_row_find(assumption->group, &row, NULL))
			leaned_on = result->rows[row].count > 0;
		else if (g_ascii_strcasecmp(assumption->group, "backlight") == 0 ||
			 g_ascii_strcasecmp(assumption->group, "optics") == 0)
			leaned_on = FALSE;
		if (leaned_on)
			psim_text_add(result->assumptions, "%s", assumption->text);
	}
	if (edge_given)
		psim_text_add(result->assumptions,
			      "The panel latches on CK's %s edge, as --latch-edge says.",
			      psim_clock_edge_names[result->check->latch_edge]);
}

static void about_picture(const struct psim_log *log)
{
	const struct psim_bus *bus = log->bus;
	struct psim_result *result = log->result;
	const uint64_t unknown = log->panel->pins & ~(bus->probed | bus->tied);
	g_autofree char *scan = psim_pins_text(unknown & (PSIM_RL | PSIM_UD));
	g_autofree char *data = psim_pins_text(bus->probed & PSIM_DATA);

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
	if (unknown & PSIM_DATA)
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
	if (log->clocking == PSIM_CLOCKED_BY_GUESS && bus->resolution_ticks > 0 &&
	    (log->moved & PSIM_SYNCS) == PSIM_SYNCS)
		psim_text_add(
			log->result->assumptions,
			"With no usable CK, sync edges in one sample are taken to be latched together.");
	if (bus->time != PSIM_TIME_REAL && bus->clock_hz > 0)
		psim_text_add(log->result->assumptions, "The pixel clock is %s, as --clock says.",
			      psim_quantity_label(bus->clock_hz, PSIM_FREQUENCY).text);
}
