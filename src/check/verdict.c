#include "check/verdict.h"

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

static void decide_row(struct psim_log *log, struct psim_row *row,
		       const struct psim_verdict_rules *rules)
{
	const struct psim_measurement *worst = &row->worst[0];

	if (rules->unfixed & PSIM_SET(row->id)) {
		forget(row);
		psim_reason_not_configured(row);
		return;
	}
	if (log->undersampled && psim_log_measures(log, row->id) &&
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
		psim_reason_absolute_max(row, log->panel->limits[row->id].absolute_max);
	else if (row->violations && worst->either_side)
		psim_reason_either_side(row);
}

void psim_verdict_decide(struct psim_log *log, const struct psim_verdict_rules *rules)
{
	struct psim_result *result = log->result;
	gboolean fails = FALSE;
	gboolean open = FALSE;

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		struct psim_row *row = &result->rows[id];

		if (!(rules->reported & PSIM_SET(id)))
			continue;
		decide_row(log, row, rules);
		if ((log->across_strays & PSIM_SET(id)) &&
		    (row->verdict == PSIM_PASS ||
		     (row->verdict == PSIM_NOT_MEASURED && !psim_log_missing_pins(log, id))))
			psim_reason_stray(log, row);
		row->reported = TRUE;
		row->unwaived = row->verdict;
		if (rules->waived & PSIM_SET(id))
			row->verdict = PSIM_WAIVED;
		fails |= row->verdict == PSIM_FAIL;
		open |= row->verdict == PSIM_INCONCLUSIVE ||
			(row->verdict == PSIM_NOT_MEASURED && psim_row_holds_back(id));
	}
	result->verdict = open ? PSIM_INCONCLUSIVE : PSIM_PASS;
	if (fails)
		result->verdict = PSIM_FAIL;
}
