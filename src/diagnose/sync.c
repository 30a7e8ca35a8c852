/* Causes in the polarities and the porches of the syncs and ENAB. */
#include "diagnose/causes.h"

#include "base/text.h"
#include "check/fit.h"

/* Longer than any line, and shorter than any frame. */
#define SHORTEST_FRAME_S 1e-3

/* Beside a dead HSYNC a sound VSYNC is also the busier, so it must have the pace of lines. */
gboolean psim_find_swapped_syncs(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const uint64_t hsync = result->activity->pins[PSIM_PIN_HSYNC].edges;
	const uint64_t vsync = result->activity->pins[PSIM_PIN_VSYNC].edges;
	const double frame_clocks =
		isnan(mode->frame_ticks) && hsync
			? (double)result->activity->pins[PSIM_PIN_CK].edges / (double)MAX(vsync, 1)
			: mode->frame_ticks / mode->clock_ticks;
	const gboolean like_lines =
		isnan(frame_clocks)
			? mode->frame_s < SHORTEST_FRAME_S
			: frame_clocks <= (result->panel->limitless ? PSIM_PANEL_MAX_SIDE
								    : 4 * result->panel->width);

	if (!(result->bus.probed & PSIM_HSYNC) || vsync < 8 * MAX(hsync, 1) || !like_lines)
		return FALSE;
	psim_finding_add(
		result, PSIM_FINDING_SWAPPED_SYNCS,
		PSIM_COUNT_ROWS | PSIM_ROW_BIT(CONFIG_POLARITY) | PSIM_ROW_BIT(PICTURE_MATCH),
		psim_text_printf("VSYNC changes %" G_GUINT64_FORMAT
				 " times while HSYNC changes %" G_GUINT64_FORMAT
				 " times, so each carries the other's signal.",
				 vsync, hsync),
		g_strdup(
			"Swap the HSYNC and VSYNC wires. If it is the probes that are swapped, correct --map."));
	return TRUE;
}

static void find_inverted(struct psim_result *result, enum psim_pin pin, enum psim_polarity seen,
			  uint64_t rows)
{
	static const enum psim_finding_id ids[] = { PSIM_FINDING_INVERTED_HSYNC,
						    PSIM_FINDING_INVERTED_VSYNC,
						    PSIM_FINDING_INVERTED_ENAB };
	const enum psim_polarity wanted = psim_panel_polarity(result->panel, PSIM_BIT(pin));
	const int index = pin - PSIM_PIN_HSYNC;

	if (seen == PSIM_POLARITY_UNSTATED || wanted == PSIM_POLARITY_UNSTATED || seen == wanted)
		return;

	const char *level = wanted == PSIM_ACTIVE_HIGH ? "high" : "low";
	g_autofree char *how =
		psim_advice_flip(result, psim_polarity_setting(pin), wanted == PSIM_ACTIVE_HIGH);

	psim_finding_add(
		result, ids[index], rows | PSIM_ROW_BIT(CONFIG_POLARITY),
		psim_text_printf(
			pin == PSIM_PIN_ENAB
				? "%s rests %s through blanking, which the panel takes as active."
				: "%s rests %s and pulses the other way, but the panel takes that resting level as the pulse.",
			psim_pin_name(pin), level),
		psim_text_printf("Make %s active %s: %s.", psim_pin_name(pin), level, how));
}

static uint64_t failures_with_right_polarities(const struct psim_result *result)
{
	struct psim_mode mode = result->mode;
	enum psim_polarity *seen[] = { &mode.horizontal.polarity, &mode.vertical.polarity,
				       &mode.enab };
	gboolean changed = FALSE;
	uint64_t rows = 0;

	for (unsigned int i = 0; i < G_N_ELEMENTS(seen); i++) {
		const enum psim_polarity wanted =
			psim_panel_polarity(result->panel, PSIM_HSYNC << i);

		changed |= *seen[i] && wanted && *seen[i] != wanted;
		*seen[i] = *seen[i] && wanted ? wanted : *seen[i];
	}
	if (changed)
		psim_mode_failures(result->panel, &mode, &rows);
	return rows;
}

void psim_find_polarities(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;

	/* A pulse on every line may be of either width, so only a row that fails makes it wrong. */
	const gboolean enab_suspect =
		psim_rows_fail(result, PSIM_WINDOW_ROWS | PSIM_ROW_BIT(CONFIG_POLARITY)) ||
		!isnan(mode->vertical.back);

	const uint64_t mended = ~failures_with_right_polarities(result);

	find_inverted(result, PSIM_PIN_ENAB, enab_suspect ? mode->enab : PSIM_POLARITY_UNSTATED,
		      (PSIM_WINDOW_ROWS & mended) | PSIM_ROW_BIT(PICTURE_MATCH));
	find_inverted(result, PSIM_PIN_VSYNC, mode->vertical.polarity, PSIM_FRAME_ROWS & mended);
	find_inverted(result, PSIM_PIN_HSYNC, mode->horizontal.polarity,
		      PSIM_COUNT_ROWS & mended &
			      ~(PSIM_ROW_BIT(HSYNC_PERIOD) | PSIM_ROW_BIT(HSYNC_PERIOD_TIME) |
				PSIM_ROW_BIT(ENAB_WIDTH) | PSIM_ROW_BIT(VSYNC_PERIOD)));
}

void psim_find_stuck_enab(struct psim_result *result)
{
	/* With no HSYNC there are no lines to count, and it shows as one endless pulse. */
	const gboolean endless =
		!(result->panel->pins & PSIM_HSYNC) && !result->activity->pins[PSIM_PIN_ENAB].edges;
	const struct psim_row *idle =
		&result->rows[endless ? PSIM_ROW_ENAB_WIDTH : PSIM_ROW_ENAB_IDLE];

	if (idle->violations && !psim_finding_is_made(result, PSIM_FINDING_INVERTED_ENAB) &&
	    psim_rows_unexplained(result, PSIM_SET(idle->id)))
		psim_finding_add(
			result, PSIM_FINDING_ENAB_STUCK_HIGH,
			PSIM_WINDOW_ROWS | PSIM_ROW_BIT(PICTURE_MATCH),
			psim_text_printf(
				"ENAB stays active for %s without a break, where it should pulse once a line.",
				psim_quantity_label(idle->max, endless ? PSIM_CLOCKS : PSIM_LINES)
					.text),
			psim_text_printf(
				"Drive ENAB from the controller's DE output: check its pin multiplexing, and for a pull-up or a short.%s",
				result->panel->first_clock >= 0
					? " With no DE, tie it low and the panel uses its fixed start."
					: ""));
}

static void find_narrow(struct psim_result *result, enum psim_pin pin, double width)
{
	const gboolean horizontal = pin == PSIM_PIN_HSYNC;
	const enum psim_row_id row = horizontal ? PSIM_ROW_HSYNC_WIDTH : PSIM_ROW_VSYNC_WIDTH;
	const enum psim_dimension dimension = horizontal ? PSIM_CLOCKS : PSIM_LINES;
	const double least = result->panel->limits[row].min.constant;
	const double clocks = round(width * result->mode.horizontal.total);
	const gboolean in_clocks = !horizontal && width < 0.9 && clocks > 0;

	/* A count that sampling leaves open by one proves nothing. */
	if (!(round(width) < least) ||
	    result->rows[row].unwaived == (horizontal ? PSIM_INCONCLUSIVE : PSIM_NOT_APPLICABLE))
		return;
	psim_finding_add(
		result, PSIM_FINDING_NARROW_SYNC, PSIM_SET(row),
		psim_text_printf(
			"%s's pulse lasts %s, and the panel needs at least %s.", psim_pin_name(pin),
			in_clocks ? psim_quantity_label(clocks, PSIM_CLOCKS).text
				  : psim_quantity_label(round(100 * width) / 100, dimension).text,
			psim_quantity_label(least, dimension).text),
		psim_text_printf(
			"Set %s to %.0f or more, and take as much off %s.%s",
			psim_findings_setting(result,
					      horizontal ? PSIM_SETTING_HSYNC : PSIM_SETTING_VSYNC),
			least,
			psim_findings_setting(result,
					      horizontal ? PSIM_SETTING_HBACK : PSIM_SETTING_VBACK),
			in_clocks
				? " If it is set so, the controller counts it in clocks: change that unit to lines."
				: ""));
}

void psim_find_narrow_syncs(struct psim_result *result)
{
	find_narrow(result, PSIM_PIN_HSYNC, result->mode.horizontal.sync);
	find_narrow(result, PSIM_PIN_VSYNC, result->mode.vsync_lines);
}

/* The datasheet counts from the sync's beginning, and a controller adds the sync itself. */
static void find_porch(struct psim_result *result, gboolean horizontal)
{
	if (psim_finding_is_made(result, horizontal ? PSIM_FINDING_INVERTED_HSYNC
						    : PSIM_FINDING_INVERTED_VSYNC))
		return;

	const struct psim_panel *panel = result->panel;
	const struct psim_mode_axis *axis =
		horizontal ? &result->mode.horizontal : &result->mode.vertical;
	const enum psim_row_id id = horizontal ? PSIM_ROW_ENAB_START : PSIM_ROW_DISPLAY_FIRST_LINE;
	const enum psim_row_id period = horizontal ? PSIM_ROW_HSYNC_PERIOD : PSIM_ROW_VSYNC_PERIOD;
	const enum psim_row_id porch =
		horizontal ? PSIM_ROW_HSYNC_BACK_PORCH : PSIM_ROW_VSYNC_BACK_PORCH;
	const struct psim_row *row = &result->rows[psim_panel_has_row(panel, id) ? id : porch];
	const struct psim_measurement *worst = &row->worst[0];
	const double mended = row->min - axis->sync;
	const double fixed = horizontal ? panel->first_clock : panel->first_line;
	const gboolean telling = mended == panel->limits[row->id].typ ||
				 (row->id == id && mended == fixed) ||
				 axis->total - axis->sync == panel->limits[period].typ;
	const uint64_t rows = PSIM_SET(id) | PSIM_SET(porch) | PSIM_SET(period) |
			      (horizontal ? PSIM_ROW_BIT(DISPLAY_COLUMNS) : 0);
	const char *unit = horizontal ? "clocks" : "lines";

	if (!row->count || row->min != row->max || !telling ||
	    !psim_rows_fail(result, psim_rows_unexplained(result, rows)) || mended < worst->min ||
	    mended > worst->max || !(axis->back >= axis->sync))
		return;
	psim_finding_add(
		result, PSIM_FINDING_PORCH_INCLUDES_SYNC, rows,
		psim_text_printf(
			"The picture starts late by just the width of %s, %.0f %s: the back porch of %.0f seems to include the sync, which the controller adds again.",
			horizontal ? "HSYNC" : "VSYNC", axis->sync, unit, axis->back),
		psim_text_printf("Set %s to %.0f.",
				 psim_findings_setting(result, horizontal ? PSIM_SETTING_HBACK
									  : PSIM_SETTING_VBACK),
				 axis->back - axis->sync));
}

void psim_find_porches(struct psim_result *result)
{
	find_porch(result, TRUE);
	find_porch(result, FALSE);
}
