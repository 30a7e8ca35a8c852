#include "check/timing/setup-hold.h"

static void narrow_windows(struct psim_result *result, enum psim_side side, uint32_t pins,
			   double value_ns)
{
	for (; pins; pins &= pins - 1) {
		struct psim_pin_window *window = &result->check->windows[psim_pins_first(pins)];
		double *least_ns = side == PSIM_SETUP ? &window->setup_ns : &window->hold_ns;

		if (!(value_ns >= *least_ns))
			*least_ns = value_ns;
	}
}

/* @pins are those of one row. */
static struct psim_measurement record(struct psim_setup_hold *check,
				      const struct psim_change *change, enum psim_side side,
				      uint32_t pins)
{
	struct psim_log *log = check->log;
	const enum psim_row_id row = psim_row_of_pin(psim_pins_first(pins), side);
	const int64_t tick = change->tick;
	const int64_t other_ticks = side == PSIM_SETUP ? change->hold_ticks : change->setup_ticks;
	struct psim_measurement measurement =
		side == PSIM_SETUP
			? psim_measurement_interval(log, row, tick, tick + change->setup_ticks)
			: psim_measurement_interval(log, row, tick - change->hold_ticks, tick);

	measurement.tick = tick;
	measurement.latch = MAX(change->latch - (side == PSIM_HOLD || change->at_edge), 0);
	measurement.ticks_per_unit *= side == PSIM_SETUP ? -1 : 1;
	/* A change too near one edge may truly lie on its other side, with no time to spare. */
	if (!change->at_edge && other_ticks >= 0 &&
	    (double)other_ticks < log->bus->resolution_ticks)
		measurement.low = 0;
	psim_log_add(log, row, &measurement, pins);
	narrow_windows(log->result, side, pins, measurement.value);
	check->undecided_pins[side] |= measurement.verdict == PSIM_INCONCLUSIVE ? pins : 0;
	return measurement;
}

static gboolean count_repeat(struct psim_log *log, enum psim_row_id id,
			     const struct psim_known_interval *known, uint32_t pins)
{
	struct psim_row *row = &log->result->rows[id];
	const uint64_t times = (uint64_t)__builtin_popcount(pins);

	if (!psim_log_only_counts(log, id, known->verdict, known->margin))
		return FALSE;
	*(known->verdict == PSIM_FAIL ? &row->violations : &row->undecided) += times;
	return TRUE;
}

static void record_data(struct psim_setup_hold *check, const struct psim_change *change,
			enum psim_side side, int64_t ticks, uint32_t pins)
{
	struct psim_known_interval *known = &check->known[side][ticks & 0xff];
	const struct psim_measurement measurement = record(check, change, side, pins);

	*known = (struct psim_known_interval){ ticks,
					       pins | (known->ticks == ticks ? known->pins : 0),
					       measurement.verdict, measurement.margin };
}

static void take(struct psim_setup_hold *check, const struct psim_change *change,
		 enum psim_side side, gboolean ordinary)
{
	const int64_t ticks = side == PSIM_SETUP ? change->setup_ticks : change->hold_ticks;
	const uint32_t changed = side == PSIM_SETUP ? change->arrived : change->left;
	const uint32_t pins = changed & PSIM_DATA;
	const struct psim_known_interval *known = &check->known[side][ticks & 0xff];

	if (ticks < 0)
		return;
	for (uint32_t rest = changed & PSIM_CONTROLS; G_UNLIKELY(rest); rest &= rest - 1)
		record(check, change, side, rest & -rest);
	if (!pins)
		return;
	if (G_UNLIKELY(!ordinary))
		record(check, change, side, pins);
	else if (G_UNLIKELY(known->ticks != ticks || (pins & ~known->pins)) ||
		 (known->verdict != PSIM_PASS &&
		  !count_repeat(check->log,
				side == PSIM_HOLD ? PSIM_ROW_DATA_HOLD : PSIM_ROW_DATA_SETUP, known,
				pins)))
		record_data(check, change, side, ticks, pins);
}

/* Data pins that were recorded with this interval before, and passed. */
static inline gboolean passed_before(const struct psim_known_interval *known, int64_t ticks,
				     uint32_t pins)
{
	const struct psim_known_interval *entry = &known[ticks & 0xff];

	return entry->ticks == ticks && !(pins & ~entry->pins) && entry->verdict == PSIM_PASS;
}

void psim_setup_hold_feed(struct psim_setup_hold *check, const struct psim_latches *latches)
{
	const uint64_t near_ticks = (uint64_t)ceil(check->log->bus->resolution_ticks);

	if (check->log->bus->time != PSIM_TIME_REAL)
		return;
	for (size_t i = 0; i < latches->change_count; i++) {
		const struct psim_change *change = &latches->changes[i];
		/* Otherwise one side's verdict depends on the other side too. */
		const gboolean ordinary =
			change->at_edge || ((uint64_t)change->hold_ticks >= near_ticks &&
					    (uint64_t)change->setup_ticks >= near_ticks);

		if (!ordinary ||
		    !passed_before(check->known[PSIM_SETUP], change->setup_ticks, change->arrived))
			take(check, change, PSIM_SETUP, ordinary);
		if (!ordinary ||
		    !passed_before(check->known[PSIM_HOLD], change->hold_ticks, change->left))
			take(check, change, PSIM_HOLD, ordinary);
	}
}
