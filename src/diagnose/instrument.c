/* What the instrument leaves open, and what would settle it. */
#include "diagnose/causes.h"

#include "base/text.h"

/* Probes and thresholds commonly differ by this much. */
#define USUAL_SKEW_S 2e-9

gboolean psim_find_misplaced_clock(struct psim_result *result)
{
	if (!psim_result_misplaces_clock(result))
		return FALSE;

	const struct psim_capture_summary *capture = result->capture;
	const enum psim_pin pin = capture->stray_clock_pin;
	g_autofree char *path = psim_shell_word(capture->path);

	psim_finding_add(
		result, PSIM_FINDING_MISPLACED_CLOCK,
		PSIM_TIMING_ROWS | PSIM_ROW_BIT(PICTURE_MATCH),
		psim_text_printf(
			"%s, which is taken for %s, carries an unbroken clock, and %s, which is taken for CK, does not. So the figures here mean nothing.",
			capture->wires[pin].source, psim_pin_name(pin),
			capture->wires[PSIM_PIN_CK].source),
		psim_text_printf(
			"Correct the map: \"panelsim info %s\" finds CK, the syncs and ENAB by their waveforms. If the map is as the probes are, wires are crossed.",
			path));
	return TRUE;
}

void psim_find_capture_gaps(struct psim_result *result)
{
	const struct psim_bus_activity *activity = result->activity;
	uint64_t rows = 0;

	if (!activity->gap_count)
		return;

	const struct psim_gap *first = &g_array_index(activity->gaps, struct psim_gap, 0);
	g_autofree char *time = psim_result_time_text(result, first->from_tick);
	g_autofree char *more =
		activity->gap_count > 1
			? psim_text_printf(", the first of %" G_GUINT64_FORMAT " such places",
					   activity->gap_count)
			: NULL;

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		rows |= result->rows[id].spans_gap ? PSIM_SET(id) : 0;
	psim_finding_add(
		result, PSIM_FINDING_CAPTURE_GAP, rows,
		psim_text_printf(
			"Every pin jumps ahead together in the line that starts at %s%s. %s", time,
			more ? more : "",
			activity->gap_is_proven
				? "The analyzer lost samples there, so that says nothing about the board."
				: "The analyzer may have lost samples there, or the source may have skipped; a capture of four frames would tell."),
		psim_text_printf(
			"Capture again at a lower rate or with fewer channels, on a USB port with no hub and no other traffic. --to %s judges the part before it.",
			psim_flag_time(result, first->from_tick).text));
}

static void add_aliased(struct psim_result *result, uint64_t rows, double rate_hz)
{
	const struct psim_bus_activity *activity = result->activity;
	g_autoptr(GString) evidence = g_string_new(NULL);

	psim_text_append(evidence, "CK may be aliased, since %s, so nothing is counted by it.",
			 psim_aliasing_text(activity->aliasing));
	if (!isnan(activity->alias_hz))
		psim_text_append(evidence, " A clock of %s would look like this.",
				 psim_quantity_label(activity->alias_hz, PSIM_FREQUENCY).text);
	psim_finding_add(
		result, PSIM_FINDING_UNDERSAMPLED, rows, g_strdup(evidence->str),
		rate_hz > 0
			? psim_text_printf(
				  "Capture at %s or more; most analyzers go faster with fewer channels.",
				  psim_quantity_label(rate_hz, PSIM_SAMPLE_RATE).text)
			: g_strdup(
				  "Capture at three times the pixel clock or more; most analyzers go faster with fewer channels."));
}

void psim_find_undersampled(struct psim_result *result)
{
	uint64_t rows = 0;
	double rate_hz = 0;

	PSIM_EACH_ROW (id, psim_result_rows_with(result, PSIM_INCONCLUSIVE)) {
		if (result->rows[id].verdict == PSIM_INCONCLUSIVE &&
		    !isnan(result->rows[id].needed_rate_hz)) {
			rows |= PSIM_SET(id);
			rate_hz = fmax(rate_hz, result->rows[id].needed_rate_hz);
		}
	}
	if (result->activity->aliasing)
		add_aliased(result, rows, rate_hz);
	else if (psim_rows_unexplained(result, rows) &&
		 (psim_moving_pins(result->activity) & PSIM_CK) &&
		 !psim_finding_is_made(result, PSIM_FINDING_WRONG_CLOCK_EDGE))
		psim_finding_add(
			result, PSIM_FINDING_UNDERSAMPLED, rows,
			psim_text_printf(
				"A sample takes %s, which is more than these rows have to spare.",
				psim_ticks_label(result, result->bus.resolution_ticks).text),
			psim_text_printf(
				"Capture at %s or more; most analyzers go faster with fewer channels.%s",
				psim_quantity_label(rate_hz, PSIM_SAMPLE_RATE).text,
				rows & PSIM_SETUP_HOLD_ROWS
					? " --trust-average judges setup and hold by the mean of many edges instead."
					: ""));
}

void psim_find_skew_sensitive(struct psim_result *result)
{
	const double survives_s = result->check->survives_skew_s;

	if (!(survives_s < USUAL_SKEW_S * (1 - 1e-9)) || psim_bus_is_simulated(&result->bus) ||
	    result->verdict == PSIM_INCONCLUSIVE || psim_result_misplaces_clock(result))
		return;
	psim_finding_add(
		result, PSIM_FINDING_SKEW_SENSITIVE, 0,
		psim_text_printf(
			"The %s holds only if the channels' skew is at most %s, and 2 ns is common.",
			psim_verdict_name(result->verdict),
			psim_time_label(floor(survives_s * 1e10 + 1e-6) / 1e10).text),
		g_strdup(
			"Measure each channel's delay with panelsim calibrate, and give its file to --probes; or state the analyzer's own figure with --skew. A plan takes both as keys."));
}
