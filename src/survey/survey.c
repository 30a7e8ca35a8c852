#include "survey/survey-private.h"

#include "base/text.h"

/* Aliasing shows only over many lines. All else shows in a few. */
#define SAMPLED_LINES 96
#define EXACT_LINES 16
/* With no lines, so many edges of CK must do. */
#define CLOCK_EDGES 200000
/* The longest line that is expected of a panel that states none, in widths of its picture. */
#define USUAL_LINE_WIDTHS 1.5

static struct psim_bus_hints limits_of(const struct psim_panel *panel, const struct psim_bus *bus)
{
	const struct psim_limit *line = &panel->limits[PSIM_ROW_HSYNC_PERIOD];
	const struct psim_limit *frame = &panel->limits[PSIM_ROW_VSYNC_PERIOD];
	const double frame_lines = fmax(frame->max.constant, frame->max_enab_low.constant);
	const double tick_s = bus->time == PSIM_TIME_REAL ? psim_tick_seconds(bus->tick, 1) : NAN;

	return (struct psim_bus_hints){
		.min_line_clocks = fmax(line->min.constant, panel->width),
		.max_line_clocks = isnan(line->max.constant)
					   ? fmax(line->typ, USUAL_LINE_WIDTHS * panel->width)
					   : line->max.constant,
		.width = panel->width,
		.max_frame_lines = fmax(frame_lines, 0),
		.max_blank_lines = fmax(frame_lines - panel->height, 0),
		.shortest_phase_ticks = fmax(psim_panel_shortest_phase_s(panel) / tick_s, 0),
	};
}

struct psim_bus_hints psim_survey_hints(const struct psim_survey_request *request,
					const struct psim_bus *bus,
					const struct psim_survey *survey)
{
	const struct psim_panel *panel = survey ? survey->panel : request->panel;
	struct psim_bus_hints hints = { 0 };

	if (request->panel) {
		hints = limits_of(panel, bus);
		hints.unused = PSIM_CONTROLS & ~(uint32_t)panel->pins;
	}
	if (request->configured)
		hints.set_line_clocks = psim_axis_total(&request->configured->horizontal);
	hints.without_clock = survey && survey->clocking == PSIM_CLOCKED_BY_GUESS;
	return hints;
}

gboolean psim_survey_has_enough(const struct psim_survey_request *request,
				const struct psim_bus *bus,
				const struct psim_bus_activity *activity)
{
	const struct psim_pin_activity *pins = activity->pins;
	const uint64_t lines = MAX(pins[PSIM_PIN_HSYNC].edges, pins[PSIM_PIN_ENAB].edges) / 2;
	const gboolean may_alias = (bus->probed & PSIM_CK) && bus->resolution_ticks > 0;

	if (!(bus->probed & (PSIM_HSYNC | PSIM_ENAB)))
		return !(bus->probed & PSIM_CK) || pins[PSIM_PIN_CK].edges >= CLOCK_EDGES;
	if (lines < (may_alias ? SAMPLED_LINES : EXACT_LINES))
		return FALSE;
	return request->panel ? psim_input_mode_is_shown(request->panel, bus, activity)
			      : psim_no_panel_is_shown(request, bus, activity);
}

static enum psim_clocking clocking_of(const struct psim_bus *bus,
				      const struct psim_bus_activity *activity)
{
	if (bus->time == PSIM_TIME_CLOCKS)
		return PSIM_CLOCKED_BY_RECORDS;
	return (bus->probed & ~(uint64_t)activity->dead & PSIM_CK) && !activity->aliasing
		       ? PSIM_CLOCKED_BY_CK
		       : PSIM_CLOCKED_BY_GUESS;
}

struct psim_survey *psim_survey_new(const struct psim_survey_request *request,
				    const struct psim_bus *bus,
				    const struct psim_bus_activity *activity)
{
	const struct psim_mode *mode = &psim_longest_stretch(activity)->mode;
	struct psim_survey *survey = g_new(struct psim_survey, 1);

	*survey = (struct psim_survey){
		.captured = *bus,
		.bus = *bus,
		.foreign = request->panel ? bus->probed & ~request->panel->pins : 0,
		.clocking = clocking_of(bus, activity),
		.aliasing = activity->aliasing,
		.alias_hz = activity->alias_hz,
		.line_ticks = mode->line_ticks,
		.line_clocks = mode->horizontal.total,
		.draws = (bus->probed & PSIM_DATA) != 0,
	};

	g_autoptr(psim_panel) panel =
		request->panel
			? psim_input_mode_choose(request, bus, activity, &survey->mode_reason)
			: psim_no_panel_fit(request, mode, survey);

	survey->edge_shown =
		!request->edge_given && panel->edge_is_open && mode->drive != PSIM_DRIVE_UNSTATED;
	survey->latch_edge = request->edge_given ? request->latch_edge : panel->latch_edge;
	if (survey->edge_shown)
		survey->latch_edge = psim_latch_edge_for(mode->drive);
	survey->panel = psim_panel_on_edge(panel, panel->edge_is_open ? survey->latch_edge
								      : panel->latch_edge);
	survey->bus.probed &= panel->pins;
	survey->bus.analog &= panel->pins;
	survey->bus.tied &= panel->pins;
	survey->dead = activity->dead & (PSIM_CK | PSIM_HSYNC);
	if (panel->first_clock < 0 && !panel->limitless)
		survey->dead |= PSIM_ENAB & ~psim_moving_pins(activity);
	survey->dead &= (uint32_t)survey->bus.probed;
	return survey;
}

struct psim_survey *psim_survey_copy(const struct psim_survey *survey)
{
	struct psim_survey *copy = g_memdup2(survey, sizeof(*survey));

	copy->panel = psim_panel_ref(survey->panel);
	return copy;
}

void psim_survey_free(struct psim_survey *survey)
{
	psim_panel_free(survey->panel);
	g_free(survey);
}

static gboolean have_same_shape(const struct psim_panel *one, const struct psim_panel *other)
{
	return one->width == other->width && one->height == other->height &&
	       one->active_low == other->active_low;
}

struct psim_contradiction psim_survey_compare(const struct psim_survey *used,
					      const struct psim_survey *whole)
{
	const uint64_t counts =
		psim_rows_with(PSIM_TRAIT_LINE | PSIM_TRAIT_FRAME | PSIM_TRAIT_WINDOW) |
		PSIM_ROW_BIT(PICTURE_MATCH);
	const uint64_t latched = counts | psim_rows_with(PSIM_SETUP_OR_HOLD);

	if (used->clocking != whole->clocking)
		return (struct psim_contradiction){ latched | psim_rows_with(PSIM_TRAIT_CLOCK),
						    "whether CK is usable" };
	if (used->panel->limitless && !used->draws)
		return (struct psim_contradiction){ 0, NULL };
	if (used->panel->mode != whole->panel->mode || used->panel->pins != whole->panel->pins)
		return (struct psim_contradiction){ latched, "the input mode" };
	if (whole->edge_shown && used->latch_edge != whole->latch_edge)
		return (struct psim_contradiction){ latched, "the latching edge" };
	if (used->dead != whole->dead)
		return (struct psim_contradiction){ counts, "which pins are dead" };
	if (psim_survey_paces_by_enab(used) && isnan(used->line_ticks) && !isnan(whole->line_ticks))
		return (struct psim_contradiction){ counts, "the length of a line" };
	if (!have_same_shape(used->panel, whole->panel))
		return (struct psim_contradiction){ counts, "the picture's size and polarities" };
	return (struct psim_contradiction){ 0, NULL };
}

static void note_foreign_pins(const struct psim_survey *survey, struct psim_result *result)
{
	g_autofree char *pins = psim_pins_text(survey->foreign);
	g_autofree char *top = psim_text_printf(
		" Its top colour bit is number %d: map the source's top bits from there down.",
		survey->panel->colour_bits - 1);

	psim_text_add(result->notes,
		      "Probed, but not judged, since this panel has no such pin: %s.%s", pins,
		      survey->foreign & PSIM_DATA ? top : "");
}

void psim_survey_explain(const struct psim_survey_request *request,
			 const struct psim_survey *survey, struct psim_result *result)
{
	const struct psim_panel *family = request->panel;

	if (!family)
		return;
	if (survey->foreign)
		note_foreign_pins(survey, result);
	if (family->modes && (survey->bus.probed & PSIM_CONTROLS))
		psim_input_mode_explain(survey, result);

	g_autofree char *choice = psim_panel_edge_choice(family);

	result->check->edge_is_assumed =
		!request->edge_given && family->edge_is_open && (survey->bus.probed & PSIM_CK);
	if (request->edge_given)
		psim_text_add(result->assumptions,
			      "The panel latches on CK's %s edge, as --latch-edge says.",
			      psim_clock_edge_names[survey->latch_edge]);
	if (!result->check->edge_is_assumed)
		return;
	psim_text_add(
		result->notes,
		"If text looks blurred or colours fringe, the panel is probably set to latch on the other edge, which no capture shows: invert the pixel clock at the source.");
	psim_text_add(
		result->assumptions,
		"The panel latches on CK's %s edge, %s. Its own edge is %s; --latch-edge states it.",
		psim_clock_edge_names[survey->latch_edge],
		survey->edge_shown ? "which is the one that the source drives for"
				   : "though nothing shows which the source drives for",
		choice);
}
