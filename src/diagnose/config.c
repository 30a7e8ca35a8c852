/* Where the wire differs from the configuration that was meant to drive it. */
#include "diagnose/causes.h"

#include "base/text.h"
#include "measure/sampling-phase.h"

#define ID PSIM_FINDING_DIFFERS_FROM_CONFIG
/* Two crystals may differ by this much. */
#define CLOCK_TOLERANCE 5e-4

/* With no CK, the time of a line tells the clock, if the line is as long as it was set. */
static void compare_clock(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const struct psim_timing *timing = &result->config->timing;
	const gboolean counted = !isnan(mode->clock_hz);
	const double set_hz = timing->clock_hz;
	const double seen_hz =
		counted ? mode->clock_hz : psim_axis_total(&timing->horizontal) / mode->line_s;
	const double error = result->bus.resolution_ticks /
			     (counted ? PSIM_MEAN_CYCLES * mode->clock_ticks : mode->line_ticks);

	if (set_hz > 0 && fabs(seen_hz / set_hz - 1) > CLOCK_TOLERANCE + error)
		psim_finding_add(
			result, ID, PSIM_ROW_BIT(CLOCK_FREQUENCY) | PSIM_ROW_BIT(HSYNC_PERIOD_TIME),
			psim_text_printf("The clock is %s %s, but %s is %s: %+.1f %%.",
					 psim_quantity_label(seen_hz, PSIM_FREQUENCY).text,
					 counted ? "on the wire" : "by the time of a line",
					 psim_findings_setting(result, PSIM_SETTING_CLOCK),
					 psim_quantity_label(set_hz, PSIM_FREQUENCY).text,
					 100 * (seen_hz / set_hz - 1)),
			g_strdup(
				"The divider probably cannot make that rate from its parent clock. Change the parent, or ask for a rate that it can make."));
}

static void differs(struct psim_result *result, char *evidence)
{
	psim_finding_add(
		result, ID, 0, evidence,
		g_strdup(
			"Check that this configuration is the one loaded, and what the driver makes of it."));
}

static void compare_axis(struct psim_result *result, const struct psim_axis *set,
			 const struct psim_mode_axis *seen, enum psim_setting first)
{
	const int32_t set_values[] = { set->active, set->front, set->sync, set->back };
	const double seen_values[] = { seen->active, seen->front, seen->sync, seen->back };
	const enum psim_dimension dimension =
		first == PSIM_SETTING_HACTIVE ? PSIM_CLOCKS : PSIM_LINES;

	for (unsigned int i = 0; i < G_N_ELEMENTS(set_values); i++)
		if (fabs(seen_values[i] - set_values[i]) > 0)
			differs(result,
				psim_text_printf(
					"The wire has %s where %s is %d.",
					psim_quantity_label(seen_values[i], dimension).text,
					psim_findings_setting(result, psim_axis_setting(first, i)),
					set_values[i]));
	if (isnan(seen->front) && fabs(seen->total - psim_axis_total(set)) > 0)
		differs(result,
			psim_text_printf(
				"The wire has %s in all where the configuration adds up to %d.",
				psim_quantity_label(seen->total, dimension).text,
				psim_axis_total(set)));
}

static const char *what_is_left_out(const struct psim_result *result)
{
	if (isnan(result->mode.clock_hz))
		return "; with no usable CK, only the time of a line speaks for the clock and the counts";
	return result->bus.probed & PSIM_ENAB & ~psim_moving_pins(result->activity)
		       ? "; but ENAB never moves, so the porches and the picture's size are not compared"
		       : "";
}

void psim_find_config_differences(struct psim_result *result)
{
	if (!result->config || !result->capture)
		return;

	const struct psim_timing *timing = &result->config->timing;
	const struct psim_mode *mode = &result->mode;
	const enum psim_polarity set[] = { timing->hsync, timing->vsync, timing->enab };
	const enum psim_polarity seen[] = { mode->horizontal.polarity, mode->vertical.polarity,
					    mode->enab };

	compare_clock(result);
	compare_axis(result, &timing->horizontal, &mode->horizontal, PSIM_SETTING_HACTIVE);
	compare_axis(result, &timing->vertical, &mode->vertical, PSIM_SETTING_VACTIVE);
	for (unsigned int i = 0; i < G_N_ELEMENTS(set); i++)
		if (set[i] && seen[i] && set[i] != seen[i])
			differs(result,
				psim_text_printf("%s is active %s on the wire, against %s.",
						 psim_pin_name(psim_control_pin(i)),
						 seen[i] == PSIM_ACTIVE_HIGH ? "high" : "low",
						 psim_findings_setting(
							 result, psim_polarity_setting(
									 psim_control_pin(i)))));
	if (timing->drive && mode->drive && timing->drive != mode->drive)
		differs(result,
			psim_text_printf("The pins change on CK's %s edge, against %s.",
					 mode->drive == PSIM_DRIVE_RISING ? "rising" : "falling",
					 psim_findings_setting(result, PSIM_SETTING_DRIVE_EDGE)));
	if (!psim_finding_is_made(result, ID) && !isnan(mode->line_ticks) &&
	    !(result->activity->dead & ~PSIM_ENAB) && !result->activity->stops->len &&
	    result->activity->stretches->len == 1)
		psim_text_add(result->notes, "As far as it is probed, the wire agrees with %s%s.",
			      result->config->path, what_is_left_out(result));
}

/* A bus that dies, pauses or changes is not what any configuration sets. */
void psim_config_match_judge(struct psim_result *result, uint64_t waived)
{
	static const enum psim_finding_id faults[] = {
		PSIM_FINDING_DIFFERS_FROM_CONFIG, PSIM_FINDING_DEAD_PIN,
		PSIM_FINDING_MODE_CHANGE,	  PSIM_FINDING_SWAPPED_SYNCS,
		PSIM_FINDING_UNSTABLE_LINE,	  PSIM_FINDING_SIGNAL_STOPS
	};
	const struct psim_bus_activity *activity = result->activity;
	const gboolean only_switched_off = activity->switched_off && activity->stops->len == 1;
	struct psim_row *row = &result->rows[PSIM_ROW_CONFIG_MATCH];

	for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
		if (!(faults[i] == PSIM_FINDING_SIGNAL_STOPS && only_switched_off))
			row->violations += psim_finding_blame(result, faults[i],
							      PSIM_ROW_BIT(CONFIG_MATCH)) != 0;
	row->reported = TRUE;
	row->unwaived = row->violations ? PSIM_FAIL : PSIM_PASS;
	if (!row->violations &&
	    (isnan(result->mode.line_ticks + result->mode.vertical.total) || only_switched_off)) {
		row->unwaived = PSIM_INCONCLUSIVE;
		row->reason = g_strdup(
			only_switched_off
				? "The bus stops; --to leaves that out."
				: "Nothing differs so far, but it takes lines and a whole frame: capture HSYNC and VSYNC, or ENAB, for two frames' time.");
	} else {
		row->count = 1;
		row->min = row->max = (double)row->violations;
		row->worst[0] = (struct psim_measurement){
			.min = NAN, .max = 0, .margin = -row->max, .verdict = row->unwaived
		};
	}
	row->verdict = waived & PSIM_ROW_BIT(CONFIG_MATCH) ? PSIM_WAIVED : row->unwaived;
}
