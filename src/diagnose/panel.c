/* A signal that is meant for another panel, or is set wrongly for this one. */
#include "diagnose/causes.h"

#include "base/text.h"
#include "check/fit.h"

/* A figure this far outside its limits is another format's, and not a slip. */
#define GROSS 0.15

static gboolean is_gross(const struct psim_result *result, enum psim_row_id row, double value)
{
	const struct psim_limit *limit = &result->panel->limits[row];

	return value < (1 - GROSS) * psim_bound_value(&limit->min, NULL) ||
	       value > (1 + GROSS) * psim_bound_value(&limit->max, NULL);
}

gboolean psim_config_suits_panel(const struct psim_result *result)
{
	if (!result->config || !result->capture || result->panel->limitless)
		return FALSE;

	g_autoptr(psim_result) alone =
		psim_simulate_timing(result->panel, &result->config->timing, FALSE, NULL);

	return alone && alone->verdict == PSIM_PASS;
}

gboolean psim_find_wrong_panel(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const struct psim_panel *panel = result->panel;
	const int counts = is_gross(result, PSIM_ROW_HSYNC_PERIOD, mode->horizontal.total) +
			   is_gross(result, PSIM_ROW_VSYNC_PERIOD, mode->vertical.total);
	const int rates = is_gross(result, PSIM_ROW_CLOCK_FREQUENCY, mode->clock_hz / 1e6) +
			  is_gross(result, PSIM_ROW_HSYNC_PERIOD_TIME, mode->line_s * 1e6);
	const int sizes = is_gross(result, PSIM_ROW_ENAB_WIDTH, mode->horizontal.active) +
			  (!panel->rows_are_fixed &&
			   is_gross(result, PSIM_ROW_DISPLAY_LINES, mode->vertical.active));

	if (!psim_rows_fail(result, psim_rows_unexplained(result, PSIM_COUNT_ROWS)) ||
	    !(counts + sizes) || result->activity->enab_follows_clock)
		return FALSE;
	/* Then the panel is the right one, and it is the wire that differs. */
	if (psim_config_suits_panel(result))
		return TRUE;

	g_autofree char *word = psim_panel_word(panel);
	g_autoptr(GPtrArray) others = psim_fitting_panels(mode);
	g_autofree char *names = psim_panel_names(others);
	g_autofree char *signal = psim_mode_text(mode);

	if (!others->len && counts + sizes + MIN(rates, 1) < 2)
		return FALSE;
	psim_finding_add(
		result, PSIM_FINDING_WRONG_PANEL,
		PSIM_COUNT_ROWS | PSIM_ROW_BIT(CLOCK_FREQUENCY) | PSIM_ROW_BIT(PICTURE_MATCH),
		psim_text_printf("The signal has %s, and this panel is %dx%d. It fits %s.", signal,
				 panel->width, panel->height,
				 others->len ? names : "no known panel"),
		psim_text_printf(
			"Check --panel against the label on the module. If that is right, load the timing that \"panelsim timing --panel %s --as devicetree\" prints.",
			word));
	return TRUE;
}

static char *advice_for(const struct psim_result *result, const struct psim_row *row,
			gboolean steady)
{
	const struct psim_mode *mode = &result->mode;
	g_autofree char *word = psim_panel_word(result->panel);

	if (row->id == PSIM_ROW_VSYNC_DELAY &&
	    fabs(row->worst[0].value) * 1e-9 * mode->clock_hz < 0.5)
		return g_strdup(
			"Both syncs change on one clock edge, as with most controllers. Delay VSYNC by a clock if yours can; else ask the panel's maker, and give --waive vsync.delay.");
	if (!steady)
		return NULL;
	if (row->id == PSIM_ROW_CLOCK_FREQUENCY)
		return psim_text_printf("The clock runs at %s: change %s.",
					psim_quantity_label(mode->clock_hz, PSIM_FREQUENCY).text,
					psim_findings_setting(result, PSIM_SETTING_CLOCK));
	return psim_text_printf(
		"The source is set so: \"panelsim timing --panel %s\" prints a timing that passes, and with --timing mends yours.",
		word);
}

void psim_advise_settings(struct psim_result *result)
{
	PSIM_EACH_ROW (id, psim_rows_unexplained(result, psim_result_rows_with(result, PSIM_FAIL) &
								 PSIM_TIMING_ROWS)) {
		struct psim_row *row = &result->rows[id];

		if (!row->reason)
			row->reason = advice_for(
				result, row, (result->check->mode_failures & PSIM_SET(id)) != 0);
	}
}
