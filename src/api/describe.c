/* info and panels: what is in a capture or a panel file. */
#include "api/saving.h"
#include "api/spares.h"
#include "api/config.h"
#include "base/text.h"
#include "api/options.h"
#include "videomode/panel-draft.h"

struct psim_result *psim_capture_describe(const char *path, const struct psim_panel *panel,
					  const struct psim_options *options, GError **error)
{
	static const struct psim_sink nowhere = { .data = NULL };
	struct psim_options own = *psim_options_or_defaults(options);

	own.until_fail = FALSE;
	if (!psim_source_is_usable(path, panel, &own, error) ||
	    (own.expect_path && !psim_needs_file(path, "info --expect", error)))
		return NULL;

	struct psim_capture_request request = psim_options_request(&own, path, panel);

	request.channel_statistics = TRUE;

	struct psim_capture_summary *capture = psim_capture_stream(&request, &nowhere, error);
	struct psim_result *result = capture ? psim_result_new(PSIM_RESULT_INFO, panel) : NULL;

	if (result)
		psim_result_take_capture(result, capture);
	if (result && own.expect_path && !psim_identify_spares(result, path, &own, error))
		g_clear_pointer(&result, psim_result_free);
	return psim_options_warn(&own, "info", path ? psim_only_save : NULL, PSIM_ONLY_CHECK_SAVES,
				 result);
}

struct psim_result *psim_panel_list(void)
{
	return psim_panel_list_sized(0, 0);
}

struct psim_result *psim_panel_list_sized(int32_t width, int32_t height)
{
	struct psim_result *result = psim_result_new(PSIM_RESULT_CATALOG, NULL);

	result->panels = psim_panel_catalog(result->notes);
	for (unsigned int i = 0; i < result->panels->len; i++)
		if (psim_panel_path(result->panels->pdata[i]))
			psim_text_add(result->inputs, "%s",
				      psim_panel_path(result->panels->pdata[i]));
	for (unsigned int i = result->panels->len; i-- > 0;) {
		const struct psim_panel *panel = result->panels->pdata[i];

		if ((width && width != panel->width) || (height && height != panel->height))
			g_ptr_array_remove_index(result->panels, i);
	}
	if (!result->panels->len)
		psim_text_add(
			result->notes,
			"No panel has that size; panelsim-panel(5) says how to describe one.");
	return result;
}

struct psim_result *psim_panel_describe(const struct psim_panel *panel)
{
	g_return_val_if_fail(panel, NULL);

	struct psim_result *result = psim_result_new(PSIM_RESULT_PANEL, panel);

	if (panel->note)
		psim_text_add(result->notes, "%s", panel->note);
	for (unsigned int i = 0; i < panel->assumptions->len; i++)
		psim_text_add(result->assumptions, "%s",
			      g_array_index(panel->assumptions, struct psim_assumption, i).text);
	return result;
}

struct psim_result *psim_panel_draft(const char *timing_path, GError **error)
{
	return psim_panel_draft_one(timing_path, NULL, error);
}

struct psim_result *psim_panel_draft_one(const char *path, const char *select, GError **error)
{
	g_return_val_if_fail(path, NULL);

	g_autoptr(psim_config) config = psim_config_load(path, select, error);
	g_autofree char *text = config ? psim_panel_draft_text(config, path, select) : NULL;
	/* A timing may be larger than a panel can be, and that is better said now. */
	g_autoptr(psim_panel) panel = text ? psim_panel_parse(text, "the draft", error) : NULL;

	if (!panel) {
		if (text)
			psim_error_prefix(error, "%s: ", path);
		return NULL;
	}

	struct psim_result *result = psim_result_new(PSIM_RESULT_TEXT, NULL);

	result->text = g_steal_pointer(&text);
	psim_config_summarise(config, path, result);
	return result;
}
