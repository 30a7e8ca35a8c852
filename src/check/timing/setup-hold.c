#include "check/timing/setup-hold.h"

static enum psim_side other_side(enum psim_side side)
{
	return side == PSIM_SETUP ? PSIM_HOLD : PSIM_SETUP;
}

/* Whether a change less than @ticks to that @side of the edge is certain to break the limit. */
static gboolean must_break(const struct psim_log *log, enum psim_pin pin, enum psim_side side,
			   double ticks)
{
	return log->panel->limits[psim_row_of_pin(pin, side)].min.constant >=
	       ticks * log->tick_s * 1e9 * (1 - 1e-12);
}

void psim_setup_hold_init(struct psim_setup_hold *check, struct psim_log *log)
{
	const double doubt_ticks = psim_bus_doubt_ticks(log->bus);

	check->log = log;
	PSIM_EACH_PIN (pin, PSIM_DATA | PSIM_CONTROLS)
		if (must_break(log, pin, PSIM_SETUP, doubt_ticks) &&
		    must_break(log, pin, PSIM_HOLD, doubt_ticks))
			check->breakable |= PSIM_BIT(pin);
}

static struct psim_known_interval *known_of(struct psim_setup_hold *check, enum psim_side side,
					    int64_t ticks)
{
	/* Deskewed times are multiples of a large number, so the low bits alone would collide. */
	return &check->known[side][(uint64_t)ticks * UINT64_C(0x9e3779b97f4a7c15) >> 56];
}

static void note_nearness(struct psim_setup_hold *check, const struct psim_measurement *measurement,
			  enum psim_side side, uint32_t pins)
{
	const int64_t ticks = measurement->to_tick - measurement->from_tick;

	PSIM_EACH_PIN (pin, pins & check->breakable) {
		struct psim_changes_at_edge *changes = &check->at_edge[pin];

		if (!measurement->at_edge) {
			changes->nearest_ticks[side] =
				changes->nearest_ticks[side]
					? MIN(changes->nearest_ticks[side], ticks)
					: ticks;
		} else if (!changes->counts[side]++) {
			changes->first[side] = *measurement;
			changes->first[side].pin = pin;
			check->unplaced |= PSIM_BIT(pin);
		}
	}
}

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
	const double doubt_ticks = psim_bus_doubt_ticks(log->bus);
	const double beyond_ticks = doubt_ticks - (double)(side == PSIM_SETUP ? change->setup_ticks
									      : change->hold_ticks);
	const int64_t other_ticks = side == PSIM_SETUP ? change->hold_ticks : change->setup_ticks;
	struct psim_measurement measurement =
		side == PSIM_SETUP
			? psim_measurement_interval(log, row, tick, tick + change->setup_ticks)
			: psim_measurement_interval(log, row, tick - change->hold_ticks, tick);

	measurement.tick = tick;
	measurement.latch = MAX(change->latch - (side == PSIM_HOLD || change->at_edge), 0);
	measurement.ticks_per_unit *= side == PSIM_SETUP ? -1 : 1;
	measurement.at_edge = change->at_edge;
	/* A change too near one edge may truly lie on its other side, with no time to spare. */
	if (!change->at_edge && other_ticks >= 0 && (double)other_ticks < doubt_ticks)
		measurement.low = 0;
	/* Or with much, and then it is the other limit that may or may not be broken. */
	measurement.either_side = beyond_ticks > 0 && !change->at_edge;
	if (change->at_edge || (beyond_ticks > 0 && !must_break(log, psim_pins_first(pins),
								other_side(side), beyond_ticks)))
		measurement.high = INFINITY;
	psim_log_add(log, row, &measurement, pins);
	if (change->at_edge && (pins & check->breakable) && side == PSIM_HOLD)
		psim_log_mark_fault(log, measurement.latch);
	note_nearness(check, &measurement, side, pins);
	narrow_windows(log->result, side, pins, measurement.value);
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
	struct psim_known_interval *known = known_of(check, side, ticks);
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
	const struct psim_known_interval *known = known_of(check, side, ticks);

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
static inline gboolean passed_before(struct psim_setup_hold *check, enum psim_side side,
				     int64_t ticks, uint32_t pins)
{
	const struct psim_known_interval *entry = known_of(check, side, ticks);

	return entry->ticks == ticks && !(pins & ~entry->pins) && entry->verdict == PSIM_PASS;
}

void psim_setup_hold_feed(struct psim_setup_hold *check, const struct psim_latches *latches)
{
	const uint64_t near_ticks = (uint64_t)ceil(psim_bus_doubt_ticks(check->log->bus));

	if (check->log->bus->time != PSIM_TIME_REAL)
		return;
	for (size_t i = 0; i < latches->change_count; i++) {
		const struct psim_change *change = &latches->changes[i];
		/* Otherwise one side's verdict depends on the other side too. */
		const gboolean ordinary =
			change->at_edge ? !(check->breakable & PSIM_DATA)
					: (uint64_t)change->hold_ticks >= near_ticks &&
						  (uint64_t)change->setup_ticks >= near_ticks;

		if (!ordinary ||
		    !passed_before(check, PSIM_SETUP, change->setup_ticks, change->arrived))
			take(check, change, PSIM_SETUP, ordinary);
		if (!ordinary || !passed_before(check, PSIM_HOLD, change->hold_ticks, change->left))
			take(check, change, PSIM_HOLD, ordinary);
	}
}

void psim_setup_hold_place(struct psim_setup_hold *check, const struct psim_line *line)
{
	PSIM_EACH_PIN (pin, check->unplaced) {
		struct psim_measurement *first = check->at_edge[pin].first;

		if (MAX(first[PSIM_SETUP].latch, first[PSIM_HOLD].latch) >= line->end.latch &&
		    line->end.seen)
			continue;
		psim_measurement_place(&first[PSIM_SETUP], line);
		psim_measurement_place(&first[PSIM_HOLD], line);
		check->unplaced &= ~PSIM_BIT(pin);
	}
}

/* Whether the pin's other changes that are near the edge are nearest on @side. */
static gboolean lie_on(const struct psim_bus *bus, const int64_t nearest_ticks[2],
		       enum psim_side side)
{
	const int64_t own = nearest_ticks[side];
	const int64_t other = nearest_ticks[other_side(side)];

	return own && (double)own <= 1.5 * bus->resolution_ticks + bus->skew_ticks &&
	       (!other || own < other);
}

void psim_setup_hold_finish(struct psim_setup_hold *check)
{
	const struct psim_bus *bus = check->log->bus;

	PSIM_EACH_PIN (pin, check->breakable) {
		const struct psim_changes_at_edge *changes = &check->at_edge[pin];

		for (enum psim_side side = PSIM_SETUP; side <= PSIM_HOLD; side++) {
			struct psim_measurement example = changes->first[side];

			if (!changes->counts[side] ||
			    lie_on(bus, changes->nearest_ticks, other_side(side)))
				continue;
			example.verdict = PSIM_FAIL;
			example.high = -example.low;
			/* Skew moves all of a pin's changes alike, and may have moved them across.
			 */
			example.either_side =
				bus->skew_ticks > 0 || !lie_on(bus, changes->nearest_ticks, side);
			psim_log_convict(check->log, psim_row_of_pin(pin, side), &example,
					 changes->counts[side]);
		}
	}
}
