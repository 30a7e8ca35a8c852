#include "check/verdict.h"

#include "check/gaps.h"
#include "check/reason.h"
#include "check/timing/average.h"

uint64_t psim_verdict_rows(const struct psim_panel *panel, uint32_t classes)
{
	uint64_t rows = 0;

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		if ((classes & PSIM_BIT(psim_row_types[id].class)) && psim_panel_has_row(panel, id))
			rows |= PSIM_SET(id);
	return rows;
}

static void forget(struct psim_row *row)
{
	psim_trace_free(row->trace);
	*row = psim_row_empty(row->id);
}

static void decide_open_row(const struct psim_log *log, struct psim_row *row,
			    const struct psim_verdict_rules *rules)
{
	enum psim_verdict verdict = PSIM_INCONCLUSIVE;
	double margin = NAN;

	if (psim_row_has(row->id, PSIM_SETUP_OR_HOLD))
		verdict =
			psim_average_verdict(log, row->id, (uint32_t)row->undecided_pins, &margin);
	row->by_average = rules->trust_average && verdict != PSIM_INCONCLUSIVE;
	if (row->by_average)
		psim_reason_by_average(row, verdict, margin, log->result->check->windows);
	else
		psim_reason_undecided(log, row, margin);
}

/* With no CK and about one sample a line, the two rates beat, and pulses may look any length. */
static gboolean loses_lines(const struct psim_log *log)
{
	const double active_us =
		log->panel->width / psim_panel_typical(log->panel, PSIM_ROW_CLOCK_FREQUENCY, NAN);

	return log->clocking == PSIM_CLOCKED_BY_GUESS &&
	       2e6 * log->bus->resolution_ticks * log->tick_s > active_us;
}

/* Whether @row is counted across a pulse that the panel may or may not have latched. */
static gboolean spans_doubtful_pulse(const struct psim_log *log, enum psim_row_id row)
{
	if (!log->survey || !psim_log_measures(log, row))
		return FALSE;

	const uint32_t *by_level = log->result->activity->doubtful.pins;
	const uint32_t in_vsync = by_level[!(log->panel->active_low & PSIM_VSYNC)];
	const uint32_t any = (by_level[0] | by_level[1]) & (uint32_t)log->bus->probed;

	if (row == PSIM_ROW_VSYNC_WIDTH)
		return (any & PSIM_VSYNC) || (in_vsync & PSIM_HSYNC);
	return (any & (psim_panel_row_pins(log->panel, row) |
		       (row == PSIM_ROW_DISPLAY_LINES ? PSIM_HSYNC : 0))) != 0;
}

static void decide_row(struct psim_log *log, struct psim_row *row,
		       const struct psim_verdict_rules *rules)
{
	const struct psim_row_type *type = &psim_row_types[row->id];
	const struct psim_measurement *worst = &row->worst[0];

	if (rules->unfixed & PSIM_SET(row->id)) {
		forget(row);
		psim_row_rule(row, PSIM_NOT_APPLICABLE, "A configuration does not fix it.");
		return;
	}
	if ((rules->contradiction.rows & PSIM_SET(row->id)) &&
	    !psim_log_missing_pins(log, row->id)) {
		forget(row);
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"The start of the capture and the rest disagree on %s. A pipe or a device cannot be read again: save the capture as a file, and check that.",
			rules->contradiction.what);
		return;
	}
	if (psim_gaps_excuse_row(log->result, row)) {
		forget(row);
		psim_row_rule(row, PSIM_INCONCLUSIVE,
			      "It is out of its limits only where samples were lost.");
		row->spans_gap = TRUE;
		return;
	}
	if (loses_lines(log) && psim_log_measures(log, row->id) &&
	    (psim_panel_row_pins(log->panel, row->id) & PSIM_CONTROLS)) {
		forget(row);
		psim_reason_undersampled(log, row);
		return;
	}
	if (!row->count ||
	    (log->mode_matters && row->id == PSIM_ROW_VSYNC_PERIOD && !row->violations)) {
		psim_reason_no_measurement(log, row);
		return;
	}
	row->uncertainty = fmin(worst->value - worst->low, worst->high - worst->value);
	if (row->uncertainty == 0 && !worst->cut_off)
		row->uncertainty = fmax(worst->value - worst->low, worst->high - worst->value);
	row->uncertainty = fmax(row->uncertainty, worst->lasting_error);
	row->verdict = row->violations ? PSIM_FAIL : PSIM_PASS;
	if (!row->violations && row->undecided)
		decide_open_row(log, row, rules);
	if (row->violations &&
	    row->max - worst->lasting_error > log->panel->limits[row->id].absolute_max)
		psim_row_rule(row, PSIM_FAIL,
			      "It is past the absolute maximum of %s, which may damage the panel.",
			      psim_quantity_label(log->panel->limits[row->id].absolute_max /
							  type->per_base_unit,
						  type->dimension)
				      .text);
	else if (row->violations && worst->either_side)
		psim_row_rule(
			row, PSIM_FAIL,
			"It is setup or hold: the change is so near the latching edge that one is broken, but the capture does not show which.");
}

void psim_verdict_decide(struct psim_log *log, const struct psim_verdict_rules *rules)
{
	struct psim_result *result = log->result;

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		struct psim_row *row = &result->rows[id];

		if (!(rules->reported & PSIM_SET(id)))
			continue;
		decide_row(log, row, rules);
		if (spans_doubtful_pulse(log, id) &&
		    (row->verdict == PSIM_PASS || row->verdict == PSIM_NOT_MEASURED))
			psim_reason_doubtful_pulse(log, row);
		row->reported = TRUE;
		row->unwaived = row->verdict;
		if (rules->waived & PSIM_SET(id))
			row->verdict = PSIM_WAIVED;
	}
	psim_result_conclude(result);
}

static void add_stated(struct psim_log *log, enum psim_row_id row, uint32_t pin, gboolean wrong)
{
	struct psim_measurement measurement = psim_measurement_exact(log, row, wrong);

	psim_log_add(log, row, &measurement, pin);
}

uint64_t psim_stated_judge(struct psim_log *log, const struct psim_timing *timing)
{
	const struct psim_result *result = log->result;
	uint64_t open =
		PSIM_PHASE_ROWS | PSIM_ROW_BIT(VSYNC_DELAY) | psim_rows_with(PSIM_SETUP_OR_HOLD);

	if (timing->drive != PSIM_DRIVE_UNSTATED)
		add_stated(log, PSIM_ROW_CONFIG_CLOCK_EDGE, PSIM_CK,
			   timing->drive != psim_drive_edge_for(result->check->latch_edge));
	PSIM_EACH_PIN (pin, PSIM_CONTROLS & log->panel->pins & ~log->bus->tied) {
		const enum psim_polarity stated = psim_timing_polarity_of(*timing, pin);

		if (stated != PSIM_POLARITY_UNSTATED)
			add_stated(log, PSIM_ROW_CONFIG_POLARITY, PSIM_BIT(pin),
				   stated != psim_panel_polarity(log->panel, PSIM_BIT(pin)));
	}
	PSIM_EACH_ROW (row, psim_rows_with(PSIM_TRAIT_STATED))
		open |= result->rows[row].count ? 0 : PSIM_SET(row);
	return open;
}
