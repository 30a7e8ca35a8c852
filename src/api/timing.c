/* timing: a configuration that passes, from the datasheet or from the user's. */
#include "api/config.h"
#include "base/text.h"
#include "check/fit.h"
#include "diagnose/finding.h"
#include "stimulus/source.h"
#include "videomode/dialect.h"
#include "videomode/solve.h"

static void note_changes(struct psim_result *result, const struct psim_timing *to)
{
	const struct psim_timing *from = &result->config->timing;
	const unsigned int before = result->notes->len;

	if (from->clock_hz == 0)
		psim_text_add(result->notes, "It states no clock, so it is given %s.",
			      psim_quantity_label(to->clock_hz, PSIM_FREQUENCY).text);
	else if (from->clock_hz != to->clock_hz)
		psim_text_add(result->notes, "Changed %s from %s to %s.",
			      psim_findings_setting(result, PSIM_SETTING_CLOCK),
			      psim_quantity_label(from->clock_hz, PSIM_FREQUENCY).text,
			      psim_quantity_label(to->clock_hz, PSIM_FREQUENCY).text);
	for (enum psim_setting setting = PSIM_SETTING_HACTIVE; setting < PSIM_SETTING_COUNT;
	     setting++) {
		const int old = (int)psim_timing_setting(from, setting);
		const int new = (int)psim_timing_setting(to, setting);
		const char *name = psim_findings_setting(result, setting);

		if (old != new &&psim_setting_is_count(setting))
			psim_text_add(result->notes, "Changed %s from %d to %d.", name, old, new);
		else if (old && old != new &&setting == PSIM_SETTING_DRIVE_EDGE)
			psim_text_add(result->notes,
				      "Changed %s, to drive the pins on the %s edge.", name,
				      psim_drive_edge_name(to->drive));
		else if (old && old != new)
			psim_text_add(result->notes, "Changed %s to active %s.", name,
				      psim_polarity_name((enum psim_polarity) new));
	}
	if (result->notes->len == before)
		psim_text_add(result->notes, "Nothing changed: %s already meets every row.",
			      result->config->path);
}

/* What is printed is read back and run through the model, so that no format's rounding can spoil
 * it. */
static gboolean prove(const struct psim_panel *panel, const char *text, gboolean enab_low,
		      GError **error)
{
	g_autoptr(psim_config) config = psim_config_parse(text, "the timing found", error);
	g_autoptr(psim_result) check =
		config ? psim_simulate_timing(panel, &config->timing, enab_low, error) : NULL;

	if (!check)
		return FALSE;

	const uint64_t open = psim_result_rows_with(check, PSIM_FAIL) |
			      psim_result_rows_with(check, PSIM_NOT_MEASURED);

	return !open ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_TIMING,
		       "no timing was found that meets %s of %s in this format; try another with --as, or check the panel's limits",
		       psim_row_types[__builtin_ctzll(open)].id, panel->name);
}

static gboolean print(struct psim_result *result, struct psim_timing *timing,
		      const struct psim_dialect *dialect, gboolean enab_low, GError **error)
{
	/* A clock right on a limit may be rounded past it; a step of 0.01 % inwards then mends it.
	 */
	static const double nudges[] = { 1, 1 - 1e-4, 1 + 1e-4 };
	const double clock_hz = timing->clock_hz;

	for (size_t i = 0; i < G_N_ELEMENTS(nudges); i++) {
		timing->clock_hz = i ? round(clock_hz * nudges[i]) : clock_hz;
		g_free(result->text);
		result->text =
			psim_config_print(timing, dialect, result->panel->name, result->notes);
		if (prove(result->panel, result->text, enab_low,
			  i + 1 == G_N_ELEMENTS(nudges) ? error : NULL))
			return TRUE;
	}
	return FALSE;
}

/* The solver insists on the panel's own size, which a panel with loose rows does not. */
static gboolean mend(struct psim_result *result, gboolean enab_low, struct psim_timing *timing,
		     GError **error)
{
	const struct psim_panel *panel = result->panel;
	const gboolean may_pass = result->config && timing->clock_hz > 0 && !enab_low;
	g_autoptr(psim_result) check =
		may_pass ? psim_simulate_timing(panel, timing, FALSE, NULL) : NULL;
	struct psim_source source;

	if (!check || check->verdict != PSIM_PASS)
		return psim_timing_solve(panel, enab_low, timing, error);
	psim_source_init(&source, panel, timing);
	*timing = source.timing;
	psim_config_note_size(result);
	return TRUE;
}

struct psim_result *psim_timing_suggest(const struct psim_panel *family,
					const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(family, NULL);

	options = psim_options_or_defaults(options);

	g_autoptr(psim_panel) stated = psim_config_panel(family, options, error);

	if (!stated)
		return NULL;

	/* A new timing suits every mode, but one that exists is changed no more than its own needs.
	 */
	g_autoptr(psim_panel) panel = stated->modes && options->timing_path
					      ? psim_panel_in_mode(stated, stated->usual_mode, TRUE)
					      : psim_panel_ref(stated);
	g_autoptr(psim_result) result = psim_result_new(PSIM_RESULT_TEXT, panel);
	const struct psim_dialect *dialect = psim_dialect_at((size_t)MAX(options->as, 0));
	gboolean enab_low;
	uint32_t levels;

	if (!psim_config_ties(family, options, &enab_low, &levels, error))
		return NULL;

	struct psim_timing timing = psim_timing_typical(panel, enab_low);

	if (options->timing_path) {
		g_autoptr(psim_config) config = psim_config_of_options(options, FALSE, error);

		if (!config)
			return NULL;
		psim_config_summarise(config, options->timing_path, result);
		timing = config->timing;
		dialect = options->as < 0 ? config->dialect : dialect;
	} else if (!isnan(options->clock_hz)) {
		timing.clock_hz = options->clock_hz;
	}

	const double asked_hz = timing.clock_hz;

	if (!mend(result, enab_low, &timing, error) ||
	    !print(result, &timing, dialect, enab_low, error))
		return NULL;
	if (result->config)
		note_changes(result, &timing);
	else if (!isnan(options->clock_hz) && asked_hz != timing.clock_hz)
		psim_text_add(result->notes,
			      "The panel cannot take the clock that was given; the nearest is %s.",
			      psim_quantity_label(timing.clock_hz, PSIM_FREQUENCY).text);
	if (psim_panel_has_row(panel, PSIM_ROW_VSYNC_DELAY) && !enab_low)
		psim_text_add(
			result->notes,
			"No configuration sets vsync.delay, and coincident sync edges would fail it: check it in a capture.");
	if (stated->modes && options->timing_path)
		psim_text_add(result->assumptions,
			      "The panel is set to mode %s; --input-mode states another.",
			      psim_input_mode_names[panel->mode]);

	g_autofree char *choice = psim_panel_edge_choice(panel);

	if (panel->edge_is_open)
		psim_text_add(
			result->assumptions,
			"The panel latches on the clock edge that this drives for. Its own is %s.",
			choice);
	if (panel->note)
		psim_text_add(result->assumptions, "%s", panel->note);
	psim_panel_assume(panel, "input", NULL, result->assumptions);
	return psim_options_warn(options, "timing", NULL, NULL, g_steal_pointer(&result));
}
