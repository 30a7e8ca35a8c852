#include "check/timing/setup-hold.h"

/* What a change's measurement rests on, besides its own interval. */
enum context {
	CLEAR,
	AT_EDGE,
	NEAR_OTHER_EDGE,
};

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
	PSIM_EACH_PIN (pin, PSIM_DATA | PSIM_CONTROLS) {
		check->rows[pin][PSIM_SETUP] = psim_row_of_pin(pin, PSIM_SETUP);
		check->rows[pin][PSIM_HOLD] = psim_row_of_pin(pin, PSIM_HOLD);
		if (must_break(log, pin, PSIM_SETUP, doubt_ticks) &&
		    must_break(log, pin, PSIM_HOLD, doubt_ticks))
			check->breakable |= PSIM_BIT(pin);
	}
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
static void record(struct psim_setup_hold *check, const struct psim_change *change,
		   enum psim_side side, uint32_t pins, struct psim_measurement_key key)
{
	struct psim_log *log = check->log;
	const enum psim_row_id row = check->rows[psim_pins_first(pins)][side];
	const int64_t tick = change->tick;
	const double doubt_ticks = psim_bus_doubt_ticks(log->bus);
	const double beyond_ticks = doubt_ticks - (double)key.value;

	struct psim_measurement measurement =
		side == PSIM_SETUP
			? psim_measurement_interval(log, row, tick, tick + change->setup_ticks)
			: psim_measurement_interval(log, row, tick - change->hold_ticks, tick);

	measurement.tick = tick;
	measurement.latch = MAX(change->latch - (side == PSIM_HOLD || change->at_edge), 0);
	measurement.ticks_per_unit *= side == PSIM_SETUP ? -1 : 1;
	measurement.at_edge = change->at_edge;
	/* A change too near one edge may truly lie on its other side, with no time to spare. */
	if (key.context == NEAR_OTHER_EDGE)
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
	/* These are counted pin by pin, for psim_setup_hold_finish(). */
	if (!change->at_edge || !(pins & check->breakable))
		psim_log_remember(log, row, key, &measurement, pins);
}

static inline struct psim_measurement_key key_of(const struct psim_change *change,
						 enum psim_side side, uint64_t near_ticks)
{
	const int64_t other_ticks = side == PSIM_SETUP ? change->hold_ticks : change->setup_ticks;
	const enum context off_edge = (uint64_t)other_ticks < near_ticks ? NEAR_OTHER_EDGE : CLEAR;

	return (struct psim_measurement_key){ side == PSIM_SETUP ? change->setup_ticks
								 : change->hold_ticks,
					      change->at_edge ? AT_EDGE : off_edge };
}

static inline void take(struct psim_setup_hold *check, const struct psim_change *change,
			enum psim_side side, uint64_t near_ticks)
{
	const uint32_t changed = side == PSIM_SETUP ? change->arrived : change->left;
	const struct psim_measurement_key key = key_of(change, side, near_ticks);

	for (uint32_t rest = key.value < 0 ? 0 : changed; rest;) {
		/* The data pins share a row, and each of the others has its own. */
		const uint32_t pins = rest & PSIM_CONTROLS
					      ? rest & PSIM_CONTROLS & -(rest & PSIM_CONTROLS)
					      : rest;

		if (!psim_log_repeat(check->log, check->rows[psim_pins_first(pins)][side], key,
				     pins))
			record(check, change, side, pins, key);
		rest &= ~pins;
	}
}

/* Counts the changes of the data from @change on that only repeat it. Returns the next. */
static const struct psim_change *count_alike(struct psim_log *log, const struct psim_change *change,
					     const struct psim_change *end, uint64_t near_ticks)
{
	const struct psim_change like = *change;
	const struct psim_known_measurement *setup = psim_log_recall(
		log, PSIM_ROW_DATA_SETUP, key_of(&like, PSIM_SETUP, near_ticks), like.arrived);
	const struct psim_known_measurement *hold =
		setup ? psim_log_recall(log, PSIM_ROW_DATA_HOLD,
					key_of(&like, PSIM_HOLD, near_ticks), like.arrived)
		      : NULL;

	if (!hold)
		return change;

	const uint32_t strangers = ~(setup->pins & hold->pins);
	const gboolean counts = setup->counter || hold->counter;
	uint64_t times = 0;

	for (; change < end && change->setup_ticks == like.setup_ticks &&
	       change->hold_ticks == like.hold_ticks && change->at_edge == like.at_edge &&
	       change->left == change->arrived && !(change->left & strangers);
	     change++)
		times += counts ? psim_pins_count(change->left) : 0;
	if (setup->counter)
		*setup->counter += times;
	if (hold->counter)
		*hold->counter += times;
	return change;
}

void psim_setup_hold_feed(struct psim_setup_hold *check, const struct psim_latches *latches)
{
	const uint64_t near_ticks = (uint64_t)ceil(psim_bus_doubt_ticks(check->log->bus));
	const struct psim_change *end = latches->changes + latches->change_count;

	if (check->log->bus->time != PSIM_TIME_REAL)
		return;
	for (const struct psim_change *change = latches->changes, *next; change < end;
	     change = next) {
		next = change->left & PSIM_CONTROLS
			       ? change
			       : count_alike(check->log, change, end, near_ticks);
		if (next > change)
			continue;
		take(check, change, PSIM_SETUP, near_ticks);
		take(check, change, PSIM_HOLD, near_ticks);
		next++;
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

	return own &&
	       (double)own <= psim_one_sample_ticks(bus->resolution_ticks) + bus->skew_ticks &&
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
