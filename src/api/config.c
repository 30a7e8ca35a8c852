#include "api/config.h"

#include "base/text.h"
#include "stimulus/source.h"

gboolean psim_config_ties(const struct psim_panel *panel, const struct psim_options *options,
			  gboolean *enab_low, uint32_t *levels, GError **error)
{
	const struct psim_capture_request request = psim_options_request(options, NULL, panel);
	const uint32_t scan = PSIM_RL | PSIM_UD;
	struct psim_bus bus = { 0 };
	uint32_t high = 0;

	if (!psim_capture_tie(&request, &bus, &high, error))
		return FALSE;
	if ((bus.tied & ~(uint64_t)(scan | PSIM_ENAB)) ||
	    (bus.tied & PSIM_ENAB & (high ^ panel->active_low)))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"--tie: with no capture, tie only R/L, U/D, or ENAB to its idle level");
	*enab_low = (bus.tied & PSIM_ENAB) || !(panel->pins & PSIM_ENAB) ||
		    options->enab == PSIM_ENAB_HELD_LOW;
	*levels = scan & (high | (panel->active_low & ~(uint32_t)bus.tied));
	return TRUE;
}

struct psim_panel *psim_config_panel(const struct psim_panel *panel,
				     const struct psim_options *options, GError **error)
{
	const enum psim_input_mode given = (enum psim_input_mode)options->input_mode;
	gboolean enab_low;
	uint32_t levels;

	if (!psim_panel_takes_mode(panel, given, error) ||
	    !psim_config_ties(panel, options, &enab_low, &levels, error))
		return NULL;
	if (given != PSIM_INPUT_ANY)
		return psim_panel_in_mode(panel, given, TRUE);
	if (enab_low && (panel->modes & PSIM_BIT(PSIM_INPUT_SYNC)))
		return psim_panel_in_mode(panel, PSIM_INPUT_SYNC, TRUE);
	return psim_panel_ref(panel);
}

struct psim_config *psim_config_of_options(const struct psim_options *options, gboolean needs_clock,
					   GError **error)
{
	const char *path = options->timing_path;
	g_autoptr(psim_config) config = psim_config_load(path, options->select, error);

	if (!config)
		return NULL;
	if (!isnan(options->clock_hz))
		config->timing.clock_hz = options->clock_hz;
	if (needs_clock && config->timing.clock_hz == 0) {
		psim_error_set(
			error, PSIM_ERROR_TIMING,
			"%s: it does not state the pixel clock; give it with --clock, such as --clock 25.175MHz",
			path);
		return NULL;
	}
	return g_steal_pointer(&config);
}

void psim_config_note_size(struct psim_result *result)
{
	const struct psim_panel *panel = result->panel;
	const int32_t width = result->config->timing.horizontal.active;
	const int32_t height = result->config->timing.vertical.active;

	if (width != panel->width || height != panel->height)
		psim_text_add(result->notes,
			      "The picture is %dx%d, but the panel has %dx%d pixels.", width,
			      height, panel->width, panel->height);
}

void psim_config_summarise(const struct psim_config *config, const char *path,
			   struct psim_result *result)
{
	struct psim_config_summary *summary = result->config =
		g_new0(struct psim_config_summary, 1);

	summary->path = g_strdup(path);
	summary->dialect = psim_dialect_name(config->dialect);
	summary->timing = config->timing;
	for (enum psim_setting setting = 0; setting < PSIM_SETTING_COUNT; setting++)
		summary->settings[setting] = psim_setting_name(setting, config->dialect);
	for (unsigned int i = 0; i < config->notes->len; i++)
		g_ptr_array_add(result->notes, g_strdup(config->notes->pdata[i]));
	psim_text_add(result->inputs, "%s", path);
	for (unsigned int i = 0; i < config->headers->len; i++)
		psim_text_add(result->inputs, "%s", (char *)config->headers->pdata[i]);
}
