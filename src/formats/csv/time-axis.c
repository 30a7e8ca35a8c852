/* Holding each record's time to the planned axis. */
#include "formats/csv/time-axis.h"

#include "base/text.h"
#include "formats/text/digits.h"

#include <math.h>

/* So many consecutive times show how a writer rounds. Without padding, chance takes far more. */
#define CONVINCING_PADDED 4
#define CONVINCING_UNPADDED 64

#define COARSE_ADVICE \
	"as when a spreadsheet has saved the file; use the original export, or write every digit of the times"

#define STEP_FAIL(table, error, ...) \
	((void)PSIM_CSV_FAIL(table, error, __VA_ARGS__), PSIM_STEP_FAILED)

gboolean psim_time_axis_elapsed(const struct psim_time_axis *axis, const struct psim_stamp *stamp,
				int64_t *elapsed_ps)
{
	return !__builtin_mul_overflow(stamp->seconds - axis->first.seconds,
				       psim_tens[PSIM_ORDER_SECOND], elapsed_ps) &&
	       !__builtin_add_overflow(*elapsed_ps, stamp->ps - axis->first.ps, elapsed_ps) &&
	       *elapsed_ps > -PSIM_MAX_TICK && *elapsed_ps < PSIM_MAX_TICK;
}

gboolean psim_time_axis_may_follow(const struct psim_time_axis *axis, struct psim_cell cell)
{
	struct psim_stamp stamp;
	int64_t elapsed_ps;

	return psim_cell_stamp(cell, axis->unit_order, &stamp) &&
	       psim_time_axis_elapsed(axis, &stamp, &elapsed_ps) &&
	       (!axis->started || elapsed_ps > axis->last_ps);
}

void psim_time_axis_note_digits(struct psim_time_axis *axis, const struct psim_stamp *stamp)
{
	struct psim_decade *decade = &axis->decades[MAX(stamp->size_order, 0)];

	if (!decade->records++ || stamp->last_order < decade->finest_order)
		decade->finest_order = stamp->last_order;
	decade->padded |= stamp->padded;
}

const struct psim_decade *psim_time_axis_capped_decade(const struct psim_time_axis *axis)
{
	const struct psim_decade *capped = NULL;
	int most_digits = 0;

	for (int order = 1; order < PSIM_TIME_AXIS_DECADES; order++) {
		const struct psim_decade *decade = &axis->decades[order];
		const int digits = order - decade->finest_order;

		if (!decade->records || digits < most_digits)
			continue;
		if (digits > most_digits)
			capped = NULL;
		else if (decade->records >=
			 (decade->padded ? CONVINCING_PADDED : CONVINCING_UNPADDED))
			capped = decade;
		most_digits = digits;
	}
	return capped;
}

double psim_time_axis_slack_ps(const struct psim_time_axis *axis, int order)
{
	const int64_t digit_ps = psim_tens[CLAMP(order, 0, 18)];
	const int64_t period_ps = (int64_t)axis->period_ps;

	return (double)period_ps == axis->period_ps && period_ps % digit_ps == 0
		       ? 0.5
		       : (double)digit_ps / 2 + 0.5;
}

/* A stated rate may have only six digits. */
gboolean psim_time_axis_spans(const struct psim_time_axis *axis, int64_t interval_ps,
			      int64_t records, double slack_ps)
{
	const double expected_ps = (double)records * axis->period_ps;

	return fabs((double)interval_ps - expected_ps) <=
	       axis->period_ps / 4 + slack_ps + expected_ps * 1e-5;
}

gboolean psim_time_axis_fail_same_time(struct psim_csv_table *table, struct psim_cell cell,
				       GError **error)
{
	return PSIM_CSV_FAIL(
		table, error,
		"this row differs from the one before but has the same time, %.*s: the times are rounded too coarsely, " COARSE_ADVICE,
		PSIM_CELL_SHOW(cell));
}

/* Each waveform has a trigger of its own, so it need not lie on the grid of the one before. */
static enum psim_time_axis_step start_waveform(struct psim_csv_table *table, int64_t elapsed_ps,
					       double slack_ps)
{
	struct psim_time_axis *axis = table->axis;
	const double tick = fmin((double)elapsed_ps / axis->period_ps, (double)PSIM_MAX_TICK / 2);

	axis->waveform_tick = axis->tick = MAX(axis->tick + 2, llround(tick));
	axis->waveform_ps = elapsed_ps;
	axis->first_slack_ps = axis->last_slack_ps = slack_ps;
	psim_text_add(table->header->warnings,
		      "The file holds several waveforms; nothing is measured between them.");
	return PSIM_STEP_AFTER_GAP;
}

static enum psim_time_axis_step step_even(struct psim_csv_table *table, struct psim_cell cell,
					  const struct psim_stamp *stamp, int64_t elapsed_ps,
					  GError **error)
{
	struct psim_time_axis *axis = table->axis;
	const double slack_ps = psim_time_axis_slack_ps(axis, stamp->last_order);

	if (axis->break_periods > 0 &&
	    (double)(elapsed_ps - axis->last_ps) >
		    axis->break_periods * axis->period_ps + slack_ps + axis->last_slack_ps)
		return start_waveform(table, elapsed_ps, slack_ps);
	if (!psim_time_axis_spans(axis, elapsed_ps - axis->last_ps, 1,
				  slack_ps + axis->last_slack_ps) ||
	    !psim_time_axis_spans(axis, elapsed_ps - axis->waveform_ps,
				  ++axis->tick - axis->waveform_tick,
				  slack_ps + axis->first_slack_ps))
		return STEP_FAIL(
			table, error,
			"the time %.*s breaks the even spacing of %s that the rows have kept; export one unbroken capture",
			PSIM_CELL_SHOW(cell),
			psim_quantity_label(axis->period_ps / 1e12, PSIM_TIME).text);
	axis->last_slack_ps = slack_ps;
	return elapsed_ps == axis->last_ps && !axis->period_stated ? PSIM_STEP_SAME_TIME
								   : PSIM_STEP_NEXT;
}

static gboolean watch_digits(struct psim_csv_table *table, struct psim_cell cell,
			     const struct psim_stamp *stamp, GError **error)
{
	struct psim_time_axis *axis = table->axis;
	struct psim_decade *decade = &axis->decades[MAX(stamp->size_order, 0)];

	if (!decade->records)
		decade->first_line = psim_cursor_line(&table->cursor, table->record.start);
	psim_time_axis_note_digits(axis, stamp);
	if (stamp->last_order <= axis->allowed_order) {
		axis->coarse_run = 0;
		axis->coarse_run_padded = FALSE;
		return TRUE;
	}
	axis->coarse_run_padded |= stamp->padded;
	return ++axis->coarse_run < 2 * CONVINCING_PADDED || !axis->coarse_run_padded ||
	       PSIM_CSV_FAIL(
		       table, error,
		       "the time %.*s has too few digits: the times are rounded too coarsely, " COARSE_ADVICE,
		       PSIM_CELL_SHOW(cell));
}

static enum psim_time_axis_step step_stamped(struct psim_csv_table *table, struct psim_cell cell,
					     const struct psim_stamp *stamp, int64_t elapsed_ps,
					     GError **error)
{
	struct psim_time_axis *axis = table->axis;

	if (!watch_digits(table, cell, stamp, error))
		return PSIM_STEP_FAILED;
	axis->tick = elapsed_ps;
	if (axis->divisor > 1 && elapsed_ps % axis->divisor)
		return STEP_FAIL(
			table, error,
			"the time %.*s falls between two samples; export the capture again",
			PSIM_CELL_SHOW(cell));
	if (axis->divisor > 1)
		axis->tick /= axis->divisor;
	return elapsed_ps == axis->last_ps ? PSIM_STEP_SAME_TIME : PSIM_STEP_NEXT;
}

static enum psim_time_axis_step step(struct psim_csv_table *table, struct psim_cell cell,
				     const struct psim_stamp *stamp, int64_t elapsed_ps,
				     GError **error)
{
	struct psim_time_axis *axis = table->axis;

	if (axis->kind == PSIM_TIME_AXIS_STAMPED)
		return step_stamped(table, cell, stamp, elapsed_ps, error);
	if (axis->kind == PSIM_TIME_AXIS_EVEN)
		return step_even(table, cell, stamp, elapsed_ps, error);

	const gboolean jumped = axis->kind == PSIM_TIME_AXIS_CLOCKED &&
				(double)(elapsed_ps - axis->last_ps) > 1.5 * axis->period_ps;

	axis->tick += 1 + jumped;
	return jumped ? PSIM_STEP_AFTER_GAP : PSIM_STEP_NEXT;
}

enum psim_time_axis_step psim_time_axis_advance(struct psim_csv_table *table, struct psim_cell cell,
						GError **error)
{
	struct psim_time_axis *axis = table->axis;
	const gboolean first = !axis->started;
	struct psim_stamp stamp;
	int64_t elapsed_ps;

	axis->started = TRUE;
	if (!table->time) {
		axis->tick += !first;
		return PSIM_STEP_NEXT;
	}
	if (!psim_cell_stamp(cell, axis->unit_order, &stamp))
		return STEP_FAIL(
			table, error,
			"\"%.*s\" is not a time; export the capture again, with times like 0.000012345 or 12.345 us",
			PSIM_CELL_SHOW(cell));
	if (first)
		return PSIM_STEP_NEXT;
	if (!psim_time_axis_elapsed(axis, &stamp, &elapsed_ps))
		return STEP_FAIL(
			table, error,
			"the time %.*s is past the limit of 53 days from the first row; export a shorter capture",
			PSIM_CELL_SHOW(cell));
	if (elapsed_ps < axis->last_ps)
		return STEP_FAIL(
			table, error,
			"time runs backwards, to %.*s; export one capture to a file, with its rows in order",
			PSIM_CELL_SHOW(cell));

	const enum psim_time_axis_step result = step(table, cell, &stamp, elapsed_ps, error);

	axis->last_ps = elapsed_ps;
	return result;
}

gboolean psim_time_axis_finish(struct psim_csv_table *table, GError **error)
{
	const struct psim_decade *decade = psim_time_axis_capped_decade(table->axis);

	if (!decade || decade->finest_order <= table->axis->allowed_order)
		return TRUE;
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_CAPTURE,
		"%s: line %" G_GUINT64_FORMAT
		": from here on the times have too few digits: they are rounded too coarsely, " COARSE_ADVICE,
		table->cursor.input->name, decade->first_line);
}
