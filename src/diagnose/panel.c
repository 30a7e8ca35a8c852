/* A signal that is meant for another panel. */
#include "diagnose/causes.h"

#include "base/text.h"
#include "check/fit.h"
#include "check/simulate.h"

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
	if (!result->config || !result->capture || !result->panel)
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

	g_autofree char *word =
		psim_shell_word(psim_panel_path(panel) ? psim_panel_path(panel) : panel->name);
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
