#include "survey/survey-private.h"

#include "base/text.h"

/* Fewer edges may be those of a reset, or noise. */
#define FEWEST_EDGES 4
/* The longest vertical blanking that is assumed, if the panel states no longest frame. */
#define USUAL_BLANK_LINES 300

/* Whether HSYNC has run for so long that vertical blanking cannot explain a static ENAB. */
static gboolean enab_is_overdue(const struct psim_panel *panel,
				const struct psim_bus_activity *activity)
{
	const struct psim_limit *frame = &panel->limits[PSIM_ROW_VSYNC_PERIOD];
	const double longest = fmax(frame->max.constant, frame->maxes[PSIM_INPUT_DE].constant);
	const double blank_lines = isnan(longest) ? USUAL_BLANK_LINES : longest - panel->height;

	return (double)activity->pins[PSIM_PIN_HSYNC].edges / 2 > blank_lines + FEWEST_EDGES ||
	       activity->pins[PSIM_PIN_VSYNC].edges > 2;
}

gboolean psim_input_mode_is_shown(const struct psim_panel *panel, const struct psim_bus *bus,
				  const struct psim_bus_activity *activity)
{
	const gboolean depends =
		(panel->modes || panel->first_clock < 0) && (bus->probed & PSIM_ENAB);

	return !depends || activity->pins[PSIM_PIN_ENAB].edges >= FEWEST_EDGES ||
	       enab_is_overdue(panel, activity);
}

struct psim_panel *psim_input_mode_choose(const struct psim_survey_request *request,
					  const struct psim_bus *bus,
					  const struct psim_bus_activity *activity,
					  const char **reason)
{
	const struct psim_panel *family = request->panel;
	const struct psim_pin_activity *pins = activity->pins;
	const uint64_t known = bus->probed | bus->tied;
	const gboolean enab = pins[PSIM_PIN_ENAB].edges >= FEWEST_EDGES;
	const gboolean syncs =
		pins[PSIM_PIN_HSYNC].edges >= FEWEST_EDGES || pins[PSIM_PIN_VSYNC].edges >= 2;
	/* In SYNC mode ENAB is strapped to its idle level. Held active, it is a fault. */
	const gboolean enab_idles =
		!enab && !((activity->last_levels ^ family->active_low) & bus->probed & PSIM_ENAB);
	const gboolean is_strapped = (bus->tied & PSIM_ENAB) ||
				     ((known & PSIM_ENAB) && enab_is_overdue(family, activity));
	enum psim_input_mode mode = family->usual_mode;

	if (!family->modes)
		return psim_panel_ref(family);
	if (request->input_mode != PSIM_INPUT_ANY)
		return psim_panel_in_mode(family, request->input_mode, enab);
	*reason = "which is taken for its usual one";
	if (enab_idles && is_strapped && (family->modes & PSIM_BIT(PSIM_INPUT_SYNC))) {
		mode = PSIM_INPUT_SYNC;
		*reason = "since ENAB is static";
	} else if (!syncs && (enab || (bus->tied & PSIM_SYNCS)) &&
		   (family->modes & PSIM_BIT(PSIM_INPUT_DE))) {
		mode = PSIM_INPUT_DE;
		*reason = known & PSIM_SYNCS ? "since the syncs are static"
					     : "since only ENAB is probed";
	} else if (syncs && enab_idles && !is_strapped && !pins[PSIM_PIN_ENAB].edges) {
		*reason =
			known & PSIM_ENAB
				? "since the capture is too short to show whether ENAB pulses; capture a whole frame"
				: "since ENAB is not probed; probe it";
		return psim_panel_in_any_mode(family);
	}
	return psim_panel_in_mode(family, mode, enab);
}

void psim_input_mode_explain(const struct psim_survey *survey, struct psim_result *result)
{
	const struct psim_panel *panel = survey->panel;

	if (panel->mode == PSIM_INPUT_ANY) {
		psim_text_add(
			result->notes,
			"Only the limits that hold in every input mode are judged, %s, or give --input-mode.",
			survey->mode_reason);
		return;
	}

	g_autofree char *name = g_ascii_strup(psim_input_mode_names[panel->mode], -1);

	if (survey->mode_reason)
		psim_text_add(
			result->assumptions,
			"The panel is set to %s mode, %s. Check how it is strapped; --input-mode states that.",
			name, survey->mode_reason);
	if (panel->mode == PSIM_INPUT_SYNC && (panel->pins & PSIM_ENAB))
		psim_text_add(
			result->notes,
			"In SYNC mode the panel ignores ENAB. Here it marks where the source puts the picture, which is drawn from there.");
}
