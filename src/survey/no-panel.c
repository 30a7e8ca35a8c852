/* With no panel given, a limitless one stands in, and shows what any panel would latch. */
#include "survey/survey-private.h"

/* With no VSYNC to count frames by, so many lines hold a whole frame of any panel. */
#define TWO_FRAMES_LINES 2600
/* With no CK, a line is drawn with a column for each sample; a simulation has no samples. */
#define EXACT_COLUMNS 1024
#define MOST_COLUMNS 2048
/* A CK that fills less of a line than this share is gated. */
#define GATED 0.98

gboolean psim_no_panel_is_shown(const struct psim_survey_request *request,
				const struct psim_bus *bus,
				const struct psim_bus_activity *activity)
{
	const gboolean needs_frame =
		request->draws_raster || ((bus->probed & PSIM_DATA) && (bus->probed & PSIM_ENAB));

	return !needs_frame || activity->pins[PSIM_PIN_VSYNC].edges > 2 ||
	       activity->pins[activity->line_pin].edges / 2 > TWO_FRAMES_LINES;
}

static gboolean is_side(double count)
{
	return count >= 1 && count <= PSIM_PANEL_MAX_SIDE;
}

gboolean psim_mode_has_size(const struct psim_mode *mode)
{
	return is_side(mode->horizontal.active) && is_side(mode->vertical.active);
}

struct psim_panel *psim_no_panel_fit(const struct psim_survey_request *request,
				     const struct psim_mode *mode, struct psim_survey *survey)
{
	const struct psim_bus *bus = &survey->bus;
	const enum psim_polarity polarities[] = { mode->horizontal.polarity,
						  mode->vertical.polarity, mode->enab };
	struct psim_panel *panel = psim_panel_new_limitless();

	/* The highest pin that is probed is taken for the top bit. */
	panel->colour_bits = bus->probed & 0xc0c0c0 ? 8 : 6;
	panel->pins = PSIM_CK | (bus->probed & PSIM_CONTROLS) |
		      psim_pins_data((unsigned int)panel->colour_bits);
	panel->edge_is_open = TRUE;
	if (psim_mode_has_size(mode)) {
		panel->width = (int32_t)mode->horizontal.active;
		panel->height = (int32_t)mode->vertical.active;
	} else if (request->expected && is_side(request->expected->width) &&
		   is_side(request->expected->height)) {
		panel->width = (int32_t)request->expected->width;
		panel->height = (int32_t)request->expected->height;
	}
	survey->draws =
		request->draws_raster || (survey->clocking != PSIM_CLOCKED_BY_GUESS &&
					  (bus->probed & PSIM_DATA) && (bus->probed & PSIM_ENAB));
	for (size_t i = 0; i < G_N_ELEMENTS(polarities); i++)
		if (polarities[i] ==
		    (panel->active_low & PSIM_HSYNC << i ? PSIM_ACTIVE_HIGH : PSIM_ACTIVE_LOW))
			panel->active_low ^= PSIM_HSYNC << i;
	panel->limits[PSIM_ROW_HSYNC_PERIOD].typ = mode->horizontal.total;
	if (survey->clocking == PSIM_CLOCKED_BY_GUESS)
		panel->limits[PSIM_ROW_HSYNC_PERIOD].typ =
			bus->resolution_ticks > 0
				? fmin(round(mode->line_ticks / bus->resolution_ticks),
				       MOST_COLUMNS)
				: EXACT_COLUMNS;
	survey->gated_clock = survey->clocking == PSIM_CLOCKED_BY_CK &&
			      mode->horizontal.total * mode->clock_ticks < GATED * mode->line_ticks;
	return panel;
}
