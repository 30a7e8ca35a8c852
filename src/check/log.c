#include "check/log.h"

/* Absorbs the rounding of a conversion to the row's unit; 1 fs in 50 us is 200 times as much. */
#define ROUNDING 1e-13

#define MAX_FAULTS 500000
/* With no lines, nothing would place them. */
#define MOST_UNTOLD 16384

struct violation {
	enum psim_row_id row;
	uint64_t pins;
	struct psim_measurement measurement;
};

uint64_t psim_log_missing_pins(const struct psim_log *log, enum psim_row_id row)
{
	const struct psim_bus *bus = log->bus;
	uint64_t needed = psim_panel_row_pins(log->panel, row);
	uint64_t known = bus->probed | bus->tied;

	if (psim_row_types[row].mode != PSIM_ANY_MODE)
		needed |= log->panel->pins & PSIM_ENAB;
	if (bus->probed & PSIM_DATA)
		known |= PSIM_DATA;
	else
		known &= ~(uint64_t)PSIM_DATA;
	if (bus->time == PSIM_TIME_CLOCKS)
		known |= PSIM_CK;
	return needed & ~known;
}

gboolean psim_log_lacks_time(const struct psim_log *log, enum psim_row_id row)
{
	const struct psim_bus *bus = log->bus;

	if (bus->time == PSIM_TIME_REAL)
		return FALSE;
	if (row == PSIM_ROW_CLOCK_FREQUENCY || row == PSIM_ROW_HSYNC_PERIOD_TIME)
		return bus->clock_hz <= 0 || log->clocking == PSIM_CLOCKED_BY_GUESS;
	if (row == PSIM_ROW_CLOCK_DUTY)
		return bus->time == PSIM_TIME_CLOCKS;
	return psim_row_types[row].dimension == PSIM_TIME;
}

void psim_log_init(struct psim_log *log, struct psim_result *result,
		   const struct psim_survey *survey)
{
	const struct psim_bus *bus = &result->bus;
	const double tick_s = bus->time == PSIM_TIME_REAL ? psim_tick_seconds(bus->tick, 1) : NAN;

	*log = (struct psim_log){
		.result = result,
		.panel = result->panel,
		.bus = bus,
		.survey = survey,
		.clocking = survey ? survey->clocking : PSIM_CLOCKED_BY_CK,
		.tick_s = tick_s,
		.round = 1,
	};
	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++) {
		const gboolean lacks_clock = log->clocking == PSIM_CLOCKED_BY_GUESS &&
					     (psim_row_types[row].pins & PSIM_CK);
		/* A tied ENAB is a mode, but a tied sync leaves nothing to count. */
		const gboolean lacks_sync =
			(psim_panel_row_pins(log->panel, row) & bus->tied & PSIM_SYNCS) != 0;

		if (lacks_clock || lacks_sync || psim_log_missing_pins(log, row) ||
		    psim_log_lacks_time(log, row))
			continue;
		log->bounded |= PSIM_SET(row);
		if (!survey || !(psim_panel_row_pins(log->panel, row) & survey->dead & PSIM_HSYNC))
			log->measurable |= PSIM_SET(row);
	}
}

struct psim_measurement psim_measurement_exact(const struct psim_log *log, enum psim_row_id row,
					       double value)
{
	const struct psim_limit *limit = &log->panel->limits[row];

	return (struct psim_measurement){
		.value = value,
		.low = value,
		.high = value,
		.min = limit->min.constant,
		.max = limit->max.constant,
		.pin = PSIM_PIN_NONE,
		.tick = -1,
		.latch = -1,
		.place = { -1, -1, -1 },
	};
}

void psim_measurement_widen(struct psim_measurement *measurement, double error)
{
	measurement->low -= error;
	measurement->high += error;
	measurement->lasting_error += error;
}

struct psim_measurement psim_measurement_interval(const struct psim_log *log, enum psim_row_id row,
						  int64_t from_tick, int64_t to_tick)
{
	const double per_tick = log->tick_s * psim_row_types[row].per_base_unit;
	const double ticks = (double)(to_tick - from_tick);
	const double resolution = log->bus->resolution_ticks;
	struct psim_measurement measurement = psim_measurement_exact(log, row, ticks * per_tick);

	measurement.low = (ticks - resolution) * per_tick;
	measurement.high = (ticks + resolution) * per_tick;
	measurement.exclusive = resolution > 0;
	measurement.tick = measurement.to_tick = to_tick;
	measurement.from_tick = from_tick;
	measurement.ticks_per_unit = 1 / per_tick;
	if (psim_row_has(row, PSIM_TRAIT_SKEW)) {
		measurement.per_skew_s = psim_row_types[row].per_base_unit;
		psim_measurement_widen(&measurement, log->bus->skew_ticks * per_tick);
	}
	if (psim_row_has(row, PSIM_TRAIT_TIMEBASE))
		psim_measurement_widen(&measurement, log->bus->timebase_error * measurement.high);
	return measurement;
}

struct psim_measurement psim_measurement_count(const struct psim_log *log, enum psim_row_id row,
					       int64_t count, gboolean doubtful,
					       const struct psim_edge_position *from,
					       const struct psim_edge_position *to)
{
	const struct psim_limit *limit = &log->panel->limits[row];
	/* Sampling can only make a change look late. Skew may move the two ends opposite ways. */
	const int doubt = doubtful + (doubtful && from->doubtful && to->doubtful &&
				      log->bus->skew_ticks > 0 &&
				      psim_row_types[row].dimension != PSIM_LINES);

	/* In one piece: every line has several, and amending a copy takes three times as long. */
	return (struct psim_measurement){
		.value = (double)count,
		.low = (double)(count - doubt),
		.high = (double)(count + doubt),
		.min = limit->min.constant,
		.max = limit->max.constant,
		.pin = PSIM_PIN_NONE,
		.tick = from->tick,
		.from_tick = from->tick,
		.to_tick = to->tick,
		.latch = from->latch,
		.place = { -1, -1, -1 },
		.ticks_per_unit = count ? (double)(to->tick - from->tick) / (double)count : 0,
	};
}

void psim_measurement_place(struct psim_measurement *measurement, const struct psim_line *line)
{
	const double ticks = (double)MAX(line->end.tick - line->start.tick, 1);
	const double share = (double)(measurement->tick - line->start.tick) / ticks;
	const int64_t clock = measurement->latch >= 0
				      ? measurement->latch - line->start.latch
				      : (int64_t)(CLAMP(share, 0, 1) * (double)line->clocks);

	measurement->placed = TRUE;
	measurement->place = (struct psim_place){ line->frame, line->number,
						  line->start.seen && clock >= 0 ? clock : -1 };
}

static gboolean at_least(double value, double limit)
{
	return isnan(limit) || value >= limit - ROUNDING * fabs(limit);
}

void psim_measurement_judge(struct psim_measurement *measurement)
{
	const double min = measurement->min;
	const double max = measurement->max;
	const gboolean below = measurement->exclusive
				       ? !isnan(min) && at_least(-measurement->high, -min)
				       : !at_least(measurement->high, min);
	const gboolean above = measurement->exclusive
				       ? !isnan(max) && at_least(measurement->low, max)
				       : !at_least(-measurement->low, -max);

	if (below || above)
		measurement->verdict = PSIM_FAIL;
	else if (at_least(measurement->low, min) && at_least(-measurement->high, -max))
		measurement->verdict = PSIM_PASS;
	else
		measurement->verdict = PSIM_INCONCLUSIVE;
	measurement->margin = psim_fmin(measurement->value - min, max - measurement->value);
	if (fabs(measurement->margin) <= ROUNDING * fabs(measurement->value))
		measurement->margin = 0;
}

static gboolean is_worse(enum psim_verdict verdict, double rank,
			 const struct psim_measurement *than)
{
	static const int severity[] = { [PSIM_PASS] = 0, [PSIM_INCONCLUSIVE] = 1, [PSIM_FAIL] = 2 };

	return verdict == than->verdict ? rank < than->rank
					: severity[verdict] > severity[than->verdict];
}

static gboolean would_keep(const struct psim_row *row, enum psim_verdict verdict, double margin)
{
	if (verdict == PSIM_PASS)
		return !row->worst_count || is_worse(verdict, margin, &row->worst[0]);
	return row->worst_count < PSIM_WORST_KEPT ||
	       is_worse(verdict, margin, &row->worst[PSIM_WORST_KEPT - 1]);
}

void psim_log_remember(struct psim_log *log, enum psim_row_id row, struct psim_measurement_key key,
		       const struct psim_measurement *measurement, uint32_t pins)
{
	struct psim_known_measurement *known = psim_log_known(log, row, key);

	if (!log->forgets)
		*known = (struct psim_known_measurement){
			key,
			measurement->margin,
			NULL,
			0,
			pins | (psim_known_is(known, row, key) ? known->pins : 0),
			(uint16_t)row,
			(uint16_t)measurement->verdict
		};
}

gboolean psim_log_settle(struct psim_log *log, struct psim_known_measurement *known)
{
	struct psim_row *row = &log->result->rows[known->row];
	const enum psim_verdict verdict = known->verdict;
	uint64_t *const counters[] = { [PSIM_PASS] = NULL,
				       [PSIM_INCONCLUSIVE] = &row->undecided,
				       [PSIM_FAIL] = &row->violations };

	if (((log->faults || log->on_violation) && verdict == PSIM_FAIL) ||
	    would_keep(row, verdict, known->margin))
		return FALSE;
	known->counter = counters[verdict];
	known->settled_in = log->round;
	return TRUE;
}

static void keep(struct psim_log *log, struct psim_row *row,
		 const struct psim_measurement *measurement)
{
	size_t at = MIN(row->worst_count, PSIM_WORST_KEPT - 1);

	row->worst_count = at + 1;
	for (; at > 0 && is_worse(measurement->verdict, measurement->rank, &row->worst[at - 1]);
	     at--)
		row->worst[at] = row->worst[at - 1];
	row->worst[at] = *measurement;
	log->round++;
	if (at == 0 && measurement->verdict != PSIM_PASS)
		log->worsened |= PSIM_SET(row->id);
	if (!measurement->placed)
		log->unplaced |= PSIM_SET(row->id);
}

void psim_log_mark_fault(struct psim_log *log, int64_t latch)
{
	if (log->faults && latch >= 0 && log->faults->len < MAX_FAULTS)
		g_array_append_val(log->faults, latch);
}

static void note_slack(struct psim_row *row, const struct psim_measurement *measurement)
{
	const double inside = psim_fmin(measurement->low - measurement->min,
					measurement->max - measurement->high);
	const double outside = psim_fmax(measurement->min - measurement->high,
					 measurement->low - measurement->max);

	if (measurement->verdict == PSIM_PASS && measurement->per_skew_s > 0)
		row->pass_slack_s = psim_fmin(row->pass_slack_s, inside / measurement->per_skew_s);
	if (measurement->verdict == PSIM_FAIL)
		row->fail_slack_s = psim_fmax(
			row->fail_slack_s,
			measurement->per_skew_s > 0 ? outside / measurement->per_skew_s : INFINITY);
}

static void tell(const struct psim_log *log, struct violation violation)
{
	do {
		violation.measurement.pin =
			violation.pins ? psim_pins_first(violation.pins) : PSIM_PIN_NONE;
		if (log->on_violation)
			log->on_violation(log->data, violation.row, &violation.measurement);
		violation.pins &= violation.pins - 1;
	} while (violation.pins);
}

void psim_log_flush(struct psim_log *log)
{
	for (unsigned int i = 0; log->untold && i < log->untold->len; i++)
		tell(log, g_array_index(log->untold, struct violation, i));
	g_clear_pointer(&log->untold, g_array_unref);
}

static void announce(struct psim_log *log, struct violation violation)
{
	if (violation.measurement.placed || violation.measurement.tick < 0) {
		tell(log, violation);
		return;
	}
	if (!log->untold)
		log->untold = g_array_new(FALSE, FALSE, sizeof(violation));
	if (g_array_append_val(log->untold, violation)->len == MOST_UNTOLD)
		psim_log_flush(log);
}

static void record(struct psim_log *log, enum psim_row_id id, struct psim_measurement *measurement,
		   uint64_t pins)
{
	struct psim_row *row = &log->result->rows[id];
	const uint64_t times = (uint64_t)MAX(__builtin_popcountll(pins), 1);

	if (!row->count || measurement->value < row->min)
		row->min = measurement->value;
	if (!row->count || measurement->value > row->max)
		row->max = measurement->value;
	row->count += times;
	row->pins |= pins;
	note_slack(row, measurement);
	if (measurement->verdict == PSIM_INCONCLUSIVE) {
		row->undecided += times;
		row->undecided_pins |= pins;
	}
	if (measurement->verdict == PSIM_FAIL) {
		row->violations += times;
		row->faulty_pins |= pins;
		if (psim_panel_has_row(log->panel, id))
			psim_log_mark_fault(log, measurement->latch);
		if (log->on_violation)
			announce(log, (struct violation){ id, pins, *measurement });
	}
	measurement->rank = measurement->margin;
	for (uint64_t i = 0; i < times && would_keep(row, measurement->verdict, measurement->rank);
	     i++) {
		measurement->pin = pins ? psim_pins_first(pins) : PSIM_PIN_NONE;
		pins &= pins - 1;
		keep(log, row, measurement);
	}
}

void psim_log_record(struct psim_log *log, enum psim_row_id id,
		     struct psim_measurement *measurement, uint64_t pins)
{
	if (psim_log_measures(log, id))
		record(log, id, measurement, pins);
}

void psim_log_add(struct psim_log *log, enum psim_row_id row, struct psim_measurement *measurement,
		  uint64_t pins)
{
	psim_measurement_judge(measurement);
	psim_log_record(log, row, measurement, pins);
}

void psim_log_add_cut_off(struct psim_log *log, enum psim_row_id row,
			  struct psim_measurement *measurement, uint64_t pins)
{
	measurement->cut_off = TRUE;
	if (psim_row_types[row].dimension == PSIM_FREQUENCY)
		measurement->low = 0;
	else
		measurement->high = INFINITY;
	psim_measurement_judge(measurement);
	if (measurement->verdict == PSIM_FAIL && (log->bounded & PSIM_SET(row)))
		record(log, row, measurement, pins);
}

void psim_log_convict(struct psim_log *log, enum psim_row_id id,
		      const struct psim_measurement *example, uint64_t count)
{
	struct psim_row *row = &log->result->rows[id];
	const struct psim_row old = *row;
	gboolean kept = FALSE;

	if (!psim_log_measures(log, id))
		return;
	row->undecided -= count;
	row->violations += count;
	row->faulty_pins |= PSIM_SET(example->pin);
	note_slack(row, example);
	if (log->on_violation)
		announce(log, (struct violation){ id, PSIM_SET(example->pin), *example });
	row->worst_count = 0;
	for (size_t i = 0; i <= old.worst_count; i++) {
		struct psim_measurement each = i < old.worst_count ? old.worst[i] : *example;
		const gboolean convicted = each.at_edge && each.pin == example->pin;

		if (convicted) {
			each.verdict = PSIM_FAIL;
			each.either_side = example->either_side;
			each.high = example->high;
		}
		if ((i < old.worst_count || !kept) &&
		    (!row->worst_count || would_keep(row, each.verdict, each.rank)))
			keep(log, row, &each);
		kept |= convicted;
	}
	if (row->worst[0].tick != old.worst[0].tick)
		g_clear_pointer(&row->trace, psim_trace_free);
}

/* FALSE if @measurement lies beyond @line. */
static gboolean place(struct psim_log *log, struct psim_measurement *measurement,
		      const struct psim_line *line)
{
	const gboolean beyond = measurement->latch >= 0 ? measurement->latch >= line->end.latch
							: measurement->tick >= line->end.tick;

	if (measurement->placed || measurement->tick < 0)
		return TRUE;
	if (beyond && line->end.seen)
		return FALSE;
	psim_measurement_place(measurement, line);
	if (line->number < 0 && line->frame <= 0) {
		measurement->rank = nextafter(measurement->margin, INFINITY);
		log->round++;
	}
	return TRUE;
}

static void tell_placed(struct psim_log *log, const struct psim_line *line)
{
	struct violation *all = (struct violation *)log->untold->data;
	unsigned int left = 0;

	for (unsigned int i = 0; i < log->untold->len; i++) {
		if (place(log, &all[i].measurement, line))
			tell(log, all[i]);
		else
			all[left++] = all[i];
	}
	g_array_set_size(log->untold, left);
}

void psim_log_place(struct psim_log *log, const struct psim_line *line)
{
	if (log->untold)
		tell_placed(log, line);
	for (uint64_t rest = log->unplaced; rest; rest &= rest - 1) {
		struct psim_row *row = &log->result->rows[__builtin_ctzll(rest)];
		gboolean all = TRUE;

		for (size_t i = 0; i < row->worst_count; i++)
			all &= place(log, &row->worst[i], line);
		if (all)
			log->unplaced &= ~PSIM_SET(row->id);
	}
}
