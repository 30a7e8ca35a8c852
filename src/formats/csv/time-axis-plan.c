/* Choosing a table's time axis from what stands above it, and from its first records. */
#include "formats/csv/time-axis.h"

#include "base/text.h"
#include "formats/text/digits.h"
#include "formats/text/header-comment.h"

#include <math.h>

#define PS_PER_S 1e12
/* Rounding to 100 ps is far below any limit of a panel. */
#define HARMLESS_ORDER 2
/* Digits are expected to last for 0.1 s, some frames. */
#define EXPECTED_SIZE_ORDER 11
/* No instrument writes so few: 1.23E-05 is how a spreadsheet shows a time. */
#define SPREADSHEET_DIGITS 4
/* With no trigger times to show it, only so long a step between so many rows parts waveforms. */
#define BREAK_PERIODS 16
#define WAVEFORM_RECORDS 32

struct record_time {
	int64_t elapsed_ps;
	int last_order;
};

struct plan {
	struct psim_csv_table *table;
	struct psim_header *header;
	struct psim_time_axis *axis;
	double rate_hz; /* As stated; else 0. */
	GArray *times;
	int64_t grid_ps; /* The greatest common divisor of their times. */
	int64_t least_step_ps;
	unsigned int repeats; /* Records with the levels of the record before. */
	unsigned int copies; /* Those with its volts too. */
	gboolean times_lost;
};

/* The first times, as bare numbers. */
struct first_times {
	gboolean own_units;
	gboolean whole;
	gboolean counting;
	int finest_exponent;
	double least_step;
};

static struct first_times read_first_times(struct psim_csv_table *table)
{
	struct first_times first = { .whole = TRUE, .counting = TRUE, .least_step = INFINITY };
	const char *at = table->cursor.at;
	struct psim_decimal decimal;
	double last = NAN;

	for (int i = 0; i < 1024 && psim_csv_next_record(table, &at) &&
			psim_cell_decimal(psim_csv_cell(table, table->time), &decimal);
	     i++) {
		const double value = psim_decimal_value(&decimal);

		if (i && psim_csv_record_is_unterminated(table) &&
		    table->record.count < table->needed_cells)
			break;
		first.own_units |= i < 2 && decimal.unit.length;
		first.whole &= value == floor(value);
		first.counting &= i == 0 || value == last + 1;
		first.finest_exponent = MIN(first.finest_exponent, decimal.exponent);
		if (value > last)
			first.least_step = MIN(first.least_step, value - last);
		last = value;
	}
	return first;
}

static uint64_t hash_cells(const struct psim_csv_table *table, enum psim_column_role role)
{
	uint64_t hash = 0;

	for (size_t i = 0; i < MIN(table->record.count, table->column_count); i++) {
		const struct psim_cell cell = table->record.cells[i];

		for (size_t j = 0; table->columns[i].role == role && j < cell.length; j++)
			hash = hash * 131 + (uint8_t)cell.text[j];
	}
	return hash;
}

static gboolean has_volts(const struct psim_csv_table *table)
{
	for (size_t i = 0; i < table->column_count; i++)
		if (table->columns[i].role == PSIM_COLUMN_ANALOG)
			return TRUE;
	return FALSE;
}

static const struct record_time *time_at(const struct plan *plan, unsigned int index)
{
	return &g_array_index(plan->times, struct record_time, index);
}

static gboolean add_time(struct plan *plan, const struct psim_stamp *stamp)
{
	struct record_time time = { .last_order = stamp->last_order };
	const unsigned int count = plan->times->len;
	const int64_t last_ps = count ? time_at(plan, count - 1)->elapsed_ps : 0;

	if (!count)
		plan->axis->first = *stamp;
	if (!psim_time_axis_elapsed(plan->axis, stamp, &time.elapsed_ps) ||
	    time.elapsed_ps < last_ps)
		return FALSE;
	if (time.elapsed_ps > last_ps)
		plan->least_step_ps = MIN(plan->least_step_ps, time.elapsed_ps - last_ps);
	plan->grid_ps = psim_gcd(time.elapsed_ps - last_ps, plan->grid_ps);
	/* A bare 0 is exact, and says nothing of the writer's digits. */
	if (stamp->size_order || stamp->dated)
		psim_time_axis_note_digits(plan->axis, stamp);
	g_array_append_val(plan->times, time);
	return TRUE;
}

/* Up to the first that reading will refuse. */
static void collect_times(struct plan *plan, int unit_order)
{
	struct psim_csv_table *table = plan->table;
	const char *at = table->cursor.at;
	struct psim_stamp stamp;
	uint64_t last_hash = 0;
	uint64_t last_volts_hash = 0;

	*plan->axis = (struct psim_time_axis){ .unit_order = unit_order };
	g_array_set_size(plan->times, 0);
	plan->grid_ps = 0;
	plan->least_step_ps = INT64_MAX;
	plan->repeats = plan->copies = 0;
	while ((size_t)(at - table->cursor.at) < PSIM_CSV_LOOK_AHEAD_BYTES &&
	       psim_csv_next_record(table, &at)) {
		const uint64_t hash = hash_cells(table, PSIM_COLUMN_LOGIC);
		const uint64_t volts_hash = hash_cells(table, PSIM_COLUMN_ANALOG);

		if (plan->times->len && psim_csv_record_is_unterminated(table) &&
		    table->time + 1 >= table->columns + table->record.count)
			break;
		if (!psim_cell_stamp(psim_csv_cell(table, table->time), unit_order, &stamp) ||
		    !add_time(plan, &stamp))
			break;
		plan->repeats += plan->times->len > 1 && hash == last_hash;
		plan->copies +=
			plan->times->len > 1 && hash == last_hash && volts_hash == last_volts_hash;
		last_hash = hash;
		last_volts_hash = volts_hash;
	}
}

static double first_seconds(const struct psim_time_axis *axis)
{
	return axis->first.dated ? 0
				 : (double)axis->first.seconds + (double)axis->first.ps / PS_PER_S;
}

static void describe_samples(struct plan *plan, enum psim_time_axis_kind kind, double rate_hz)
{
	plan->axis->kind = kind;
	plan->axis->allowed_order = INT_MAX;
	plan->header->stamps = PSIM_STAMPS_SAMPLES;
	plan->header->samplerate_hz = rate_hz;
	if (rate_hz > 0)
		plan->header->tick = psim_tick_of(1 / rate_hz);
}

static gboolean is_even(const struct plan *plan, double period_ps)
{
	struct psim_time_axis *axis = plan->axis;
	const struct psim_decade *decade = &axis->decades[MAX(axis->first.size_order, 0)];

	axis->period_ps = period_ps;
	axis->first_slack_ps =
		psim_time_axis_slack_ps(axis, decade->records ? decade->finest_order : 0);
	axis->last_slack_ps = axis->first_slack_ps;
	for (unsigned int i = 1; i < plan->times->len; i++) {
		const struct record_time *time = time_at(plan, i);
		const double slack_ps = psim_time_axis_slack_ps(axis, time->last_order);
		const double before_ps = psim_time_axis_slack_ps(axis, time[-1].last_order);

		if (!psim_time_axis_spans(axis, time->elapsed_ps, i,
					  slack_ps + axis->first_slack_ps) ||
		    !psim_time_axis_spans(axis, time->elapsed_ps - time[-1].elapsed_ps, 1,
					  slack_ps + (i > 1 ? before_ps : axis->first_slack_ps)))
			return FALSE;
	}
	return TRUE;
}

/* @value with as few digits as its @tolerance allows, if they are too few for chance; else 0. */
static double round_number(double value, double tolerance, double *evidence)
{
	for (int order = (int)floor(log10(value)); order > -6 && pow(10, order) >= 20 * tolerance;
	     order--) {
		const double rounded = round(value / pow(10, order)) * pow(10, order);

		if (fabs(rounded - value) <= tolerance) {
			*evidence = pow(10, order) / value;
			return rounded;
		}
	}
	*evidence = 0;
	return 0;
}

/* The rate of the records, if their times are on a line whose slope is a round number; else 0. */
static double proven_rate_hz(const struct plan *plan)
{
	const unsigned int steps = plan->times->len - 1;
	const double period_ps = (double)time_at(plan, steps)->elapsed_ps / steps;
	double deviation_ps = 0;
	double by_period;
	double by_rate;

	for (unsigned int i = 1; i < steps; i++)
		deviation_ps = MAX(deviation_ps,
				   fabs((double)time_at(plan, i)->elapsed_ps - i * period_ps));
	if (period_ps < 1 || deviation_ps > period_ps / 2)
		return 0;

	const double doubt = 2 * deviation_ps / steps / period_ps + 1e-13;
	const double round_ps = round_number(period_ps, period_ps * doubt, &by_period);
	const double round_hz =
		round_number(PS_PER_S / period_ps, PS_PER_S / period_ps * doubt, &by_rate);

	return by_period > by_rate ? PS_PER_S / round_ps : round_hz;
}

/* Records that all differ may be changes, which are evenly spaced only while the bus is blank. */
static gboolean plan_even(struct plan *plan)
{
	const gboolean sampled = plan->repeats >= 2 || plan->table->writer == PSIM_WRITER_WAVEFORMS;
	const gboolean whole_file = plan->table->cursor.drained;
	double rate_hz = plan->rate_hz;

	plan->axis->period_stated = rate_hz > 0 && (sampled || whole_file) &&
				    plan->times->len > 1 && is_even(plan, PS_PER_S / rate_hz);
	/* Coarse times fit any rate, so they are no proof that no record was left out. */
	if (!sampled && plan->times->len > 1 &&
	    (double)time_at(plan, plan->times->len - 1)->elapsed_ps >
		    (plan->times->len - 0.5) * plan->axis->period_ps)
		plan->axis->period_stated = FALSE;
	if (!plan->axis->period_stated) {
		rate_hz = sampled && plan->times->len >= 3 ? proven_rate_hz(plan) : 0;
		if (rate_hz == 0 || !is_even(plan, PS_PER_S / rate_hz))
			return FALSE;
	}
	describe_samples(plan, PSIM_TIME_AXIS_EVEN, rate_hz);
	return TRUE;
}

static int order_below(double ps)
{
	return (int)floor(log10(ps) + 1e-9);
}

/* The order of the coarsest digit that holds every multiple of @grid_ps. */
static int order_dividing(int64_t grid_ps)
{
	int order = 0;

	while (grid_ps && order < 18 && grid_ps % psim_tens[order + 1] == 0)
		order++;
	return order;
}

/* Of the last digit that the times can be trusted to, all through the file. */
static int rounding_order(const struct plan *plan, int grid_order, gboolean *padded)
{
	const struct psim_time_axis *axis = plan->axis;
	const struct psim_decade *capped = psim_time_axis_capped_decade(axis);
	int finest = INT_MAX;

	for (int i = 0; i < PSIM_TIME_AXIS_DECADES; i++) {
		if (axis->decades[i].records)
			finest = MIN(finest, axis->decades[i].finest_order);
		*padded |= axis->decades[i].padded;
	}
	if (!capped)
		return finest == INT_MAX ? 0 : finest;

	/* Later times will have coarser digits. They must stay well below the shortest interval. */
	const int size_order = (int)(capped - axis->decades);
	const int growth = MAX(EXPECTED_SIZE_ORDER - size_order, 0);
	const int order = capped->finest_order + (plan->table->cursor.drained ? 0 : growth);
	const int bearable = order_below((double)plan->least_step_ps / 4);

	if (grid_order > MAX(capped->finest_order, 0))
		return capped->finest_order;
	if (size_order - capped->finest_order <= SPREADSHEET_DIGITS)
		return MAX(finest, grid_order);
	return MAX(finest, MIN(order, MAX(bearable, grid_order)));
}

static void plan_rounded(struct plan *plan)
{
	const double period_ps = plan->rate_hz > 0 ? PS_PER_S / plan->rate_hz : 0;
	const gboolean whole_period = period_ps >= 1 && period_ps == round(period_ps);
	const int grid_order = order_dividing(whole_period ? (int64_t)period_ps : plan->grid_ps);
	gboolean padded = FALSE;
	const int order = rounding_order(plan, grid_order, &padded);
	const gboolean past_period = period_ps > 0 && order > order_below(period_ps);

	plan->axis->kind = PSIM_TIME_AXIS_STAMPED;
	plan->axis->allowed_order = MAX(MAX(order, grid_order), HARMLESS_ORDER);
	if (past_period && padded)
		plan->axis->allowed_order = order_below(period_ps);
	plan->header->stamps = PSIM_STAMPS_ROUNDED;
	plan->header->tick = (struct psim_tick){ 1, (uint64_t)PS_PER_S };
	plan->header->samplerate_hz = plan->rate_hz;
	/* Digits that hold a stated period lose nothing, nor do zeros that were left off. */
	if (order > 0 && !(past_period && !padded) && !(whole_period && order <= grid_order))
		plan->header->rounding_ticks = pow(10, order);
}

static double step_ps(const struct plan *plan, unsigned int index)
{
	return (double)(time_at(plan, index)->elapsed_ps - time_at(plan, index - 1)->elapsed_ps);
}

/* The records of the first waveform, if all are in even runs with breaks between; else all. */
static unsigned int first_waveform(const struct plan *plan)
{
	const unsigned int count = plan->times->len;
	const unsigned int fewest = plan->table->has_trigger_times ? 3 : WAVEFORM_RECORDS;
	unsigned int first = count;

	for (unsigned int i = 2, start = 0; i < count; i++) {
		const double periods = step_ps(plan, i) / fmax(step_ps(plan, 1), 1);

		if (fabs(periods - 1) < 0.5)
			continue;
		if (periods < plan->axis->break_periods || i - start < fewest)
			return count;
		first = MIN(first, i);
		start = i;
	}
	return first;
}

static void plan_real(struct plan *plan, int unit_order)
{
	collect_times(plan, unit_order);
	plan->header->origin_s = first_seconds(plan->axis);
	if (plan->table->has_trigger_times || has_volts(plan->table)) {
		plan->axis->break_periods = plan->table->has_trigger_times ? 1.5 : BREAK_PERIODS;
		g_array_set_size(plan->times, first_waveform(plan));
	}
	if (!plan_even(plan))
		plan_rounded(plan);
}

/* Each tick is one of the file's own units, or its last digit. */
static void plan_numbered(struct plan *plan, int unit_order, double rate_hz)
{
	collect_times(plan, unit_order);
	describe_samples(plan, PSIM_TIME_AXIS_STAMPED, rate_hz);
	if (rate_hz > 0)
		plan->header->origin_s = (double)plan->axis->first.ps / rate_hz;
}

/*
 * Whether each time is its row's number times the period, cut down to the unit, in steps that
 * differ. With no rate, the period is the mean step.
 */
static gboolean has_uneven_sample_times(const struct plan *plan, double period)
{
	const unsigned int count = plan->times->len;
	double least = INFINITY;
	double most = 0;

	if (count < 3)
		return FALSE;
	if (isinf(period))
		period = (double)time_at(plan, count - 1)->elapsed_ps / (count - 1);
	for (unsigned int i = 1; i < count; i++) {
		if (fabs((double)time_at(plan, i)->elapsed_ps - i * period) > 1.5)
			return FALSE;
		least = fmin(least, step_ps(plan, i));
		most = fmax(most, step_ps(plan, i));
	}
	return most > least;
}

/* With dedup, only the first and the last row of a packet repeat the row before. */
static void look_for_dedup(struct plan *plan)
{
	if (plan->times->len < 16 || plan->copies >= plan->times->len / 16)
		return;
	plan->times_lost = !has_volts(plan->table);
	psim_text_add(
		plan->header->warnings,
		"Hardly any row repeats the one before. If libsigrok wrote the file with dedup, its times are wrong; save the capture as .sr.");
}

/*
 * libsigrok 0.5 adds the period, cut down to whole units, for each sample: 83 ns at 12 MHz. So its
 * times count samples, and are not true. 0.6 cuts down each true time, but takes it from the count
 * of rows that it has written. The unit is the first in which the period is at least 1.
 */
static void plan_sigrok(struct plan *plan)
{
	int unit_order = PSIM_ORDER_SECOND;

	while (pow(10, PSIM_ORDER_SECOND - unit_order) < plan->rate_hz)
		unit_order -= 3;
	collect_times(plan, 0);

	const double true_period = pow(10, PSIM_ORDER_SECOND - unit_order) / plan->rate_hz;
	const int64_t period = plan->rate_hz > 0
				       ? (int64_t)true_period
				       : psim_gcd(plan->grid_ps, llabs(plan->axis->first.ps));
	const gboolean uneven = has_uneven_sample_times(plan, true_period);
	const gboolean unbroken =
		plan->grid_ps && (double)time_at(plan, plan->times->len - 1)->elapsed_ps <=
					 (double)period * (plan->times->len - 1) + 1;
	const char *comments = plan->table->header_comments->str;

	/* 0.5's first time is one period, and 0.6's is 0. */
	if (uneven || (unbroken && !strstr(comments, "libsigrok 0.5") &&
		       (strstr(comments, "libsigrok ") || !plan->axis->first.ps)))
		look_for_dedup(plan);
	if (!plan->grid_ps || (uneven && plan->rate_hz == 0)) {
		describe_samples(plan, PSIM_TIME_AXIS_COUNTED, plan->rate_hz);
	} else if (uneven) {
		describe_samples(plan, PSIM_TIME_AXIS_EVEN, plan->rate_hz);
		plan->axis->period_ps = true_period;
		plan->axis->period_stated = TRUE;
		plan->axis->first_slack_ps = plan->axis->last_slack_ps = 0.5;
	} else if (plan->grid_ps % period == 0) {
		describe_samples(plan, PSIM_TIME_AXIS_STAMPED, plan->rate_hz);
		plan->axis->divisor = period;
	} else {
		plan_real(plan, unit_order);
	}
}

static void plan_clocked(struct plan *plan)
{
	collect_times(plan, 3);
	plan->axis->kind = PSIM_TIME_AXIS_CLOCKED;
	plan->axis->period_ps = (double)plan->least_step_ps;
	/* SignalTap's first record is empty, and may be only half a clock before the next. */
	if (plan->table->writer == PSIM_WRITER_SIGNALTAP && plan->times->len > 2)
		plan->axis->period_ps =
			(double)(time_at(plan, 2)->elapsed_ps - time_at(plan, 1)->elapsed_ps);
	plan->header->stamps = PSIM_STAMPS_RECORDS;
}

static int stated_unit_order(const struct psim_column *time)
{
	const char *unit = time->unit[0] ? time->unit : time->name;

	return psim_cell_time_unit((struct psim_cell){ unit, strlen(unit) });
}

/* Only in seconds do the steps of a video bus come out so small. */
static void plan_without_unit(struct plan *plan, struct first_times first)
{
	const struct psim_csv_table *table = plan->table;
	const gboolean instrument = table->writer != PSIM_WRITER_OTHER || plan->rate_hz > 0;

	if (!first.whole && !table->time->unit[0] && (first.least_step < 1e-3 || instrument)) {
		plan_real(plan, PSIM_ORDER_SECOND);
		if (!instrument)
			psim_text_add(
				plan->header->warnings,
				"The time column has no unit, and is assumed to be in seconds; to state it, head the column like time_s or time_ns.");
	} else if (first.whole && first.counting) {
		plan_numbered(plan, 0, plan->rate_hz);
	} else {
		plan_numbered(plan, first.whole ? 0 : CLAMP(-first.finest_exponent, 3, 9), 0);
		plan->header->stamps = PSIM_STAMPS_UNITLESS;
		psim_text_add(
			plan->header->warnings,
			"The time column has no unit, so its times are not taken as real; to state it, head the column like time_s or time_ns.");
	}
}

static void plan_by_column(struct plan *plan)
{
	struct psim_csv_table *table = plan->table;
	const struct first_times first = read_first_times(table);
	const int unit_order = stated_unit_order(table->time);
	/* sigrok's own headings are "Time", or the unit in full. */
	const gboolean sigrok_heading = strlen(table->time->unit) > 2 || !table->time->unit[0];

	if (table->writer == PSIM_WRITER_SIGROK && first.whole && !first.own_units &&
	    sigrok_heading && (table->time->role == PSIM_COLUMN_TIME || isinf(first.least_step)))
		plan_sigrok(plan);
	else if (table->time->role == PSIM_COLUMN_INDEX)
		plan_numbered(plan, 0, plan->rate_hz);
	else if (unit_order != PSIM_NO_ORDER || first.own_units)
		plan_real(plan, unit_order);
	else
		plan_without_unit(plan, first);
}

static double stated_rate_hz(const char *comments)
{
	const double period_s = psim_header_comment_value(
		comments,
		"tinc|sample interval|sample period|sampling period|sampling interval|xincrement",
		PSIM_TIME);

	return period_s >= 1e-15 && period_s <= 1 ? 1 / period_s
						  : psim_header_comment_rate_hz(comments);
}

/* Rigol gives the start and the increment, and times that are too short to trust. */
static void plan_from_increment(struct plan *plan, double start_s)
{
	const struct psim_column *time = plan->table->time;

	if (time && time->role == PSIM_COLUMN_INDEX) {
		plan_numbered(plan, 0, plan->rate_hz);
	} else {
		if (time)
			collect_times(plan, PSIM_ORDER_SECOND);
		describe_samples(plan, PSIM_TIME_AXIS_COUNTED, plan->rate_hz);
	}
	plan->header->origin_s += isnan(start_s) ? 0 : start_s;
}

struct psim_time_axis *psim_time_axis_plan(struct psim_csv_table *table, GError **error)
{
	const char *comments = table->header_comments->str;
	g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(struct record_time));
	struct plan plan = { .table = table,
			     .header = table->header,
			     .axis = g_new0(struct psim_time_axis, 1),
			     .rate_hz = stated_rate_hz(comments),
			     .times = times };

	if (table->time && psim_csv_is_clocked(table))
		plan_clocked(&plan);
	else if (!table->time || (plan.rate_hz > 0 && psim_contains_any(comments, "tinc")))
		plan_from_increment(&plan, psim_header_comment_value(comments, "t0", PSIM_TIME));
	else
		plan_by_column(&plan);
	memset(plan.axis->decades, 0, sizeof(plan.axis->decades));
	if (!plan.times_lost)
		return plan.axis;
	g_free(plan.axis);
	(void)PSIM_CURSOR_FAIL(
		&table->cursor, table->cursor.at, error,
		"the rows are changes, but their times only count the rows, as libsigrok 0.6 writes them with dedup; export without dedup, or save the capture as .sr");
	return NULL;
}
