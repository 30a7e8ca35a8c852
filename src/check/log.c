#include "check/ledger.h"

/* Absorbs the rounding of a conversion to the row's unit; 1 fs in 50 us is 200 times as much. */
#define ROUNDING 1e-13

#define MAX_FAULTS 500000

uint64_t psim_ledger_missing_pins(const struct psim_ledger *ledger, enum psim_row_id row)
{
	const struct psim_bus *bus = ledger->bus;
	uint64_t needed = psim_panel_row_pins(ledger->panel, row);
	uint64_t known = bus->probed | bus->tied;

	if (psim_row_types[row].mode != PSIM_ANY_MODE)
		needed |= ledger->panel->pins & PSIM_ENAB;
	if (bus->probed & PSIM_DATA)
		known |= PSIM_DATA;
	else
		known &= ~(uint64_t)PSIM_DATA;
	if (bus->time == PSIM_TIME_CLOCKS)
		known |= PSIM_CK;
	return needed & ~known;
}

gboolean psim_ledger_lacks_time(const struct psim_ledger *ledger, enum psim_row_id row)
{
	const struct psim_bus *bus = ledger->bus;

	if (bus->time == PSIM_TIME_REAL)
		return FALSE;
	if (row == PSIM_ROW_CLOCK_FREQUENCY || row == PSIM_ROW_HSYNC_PERIOD_TIME)
		return bus->clock_hz <= 0 || ledger->clocking == PSIM_CLOCKED_BY_GUESS;
	if (row == PSIM_ROW_CLOCK_DUTY)
		return bus->time == PSIM_TIME_CLOCKS;
	return psim_row_types[row].dimension == PSIM_TIME;
}

void psim_ledger_init(struct psim_ledger *ledger, struct psim_result *result)
{
	const struct psim_bus *bus = &result->bus;
	const double tick_s = bus->time == PSIM_TIME_REAL ? psim_tick_seconds(bus->tick, 1) : NAN;

	*ledger = (struct psim_ledger){
		.result = result,
		.panel = result->panel,
		.bus = bus,
		.clocking = PSIM_CLOCKED_BY_GUESS,
		.tick_s = tick_s,
		.aliased =
			(bus->probed & PSIM_CK) &&
			bus->resolution_ticks * tick_s > psim_panel_shortest_phase_s(result->panel),
	};
	if (bus->time == PSIM_TIME_CLOCKS)
		ledger->clocking = PSIM_CLOCKED_BY_ROWS;
	else if ((bus->probed & PSIM_CK) && !ledger->aliased)
		ledger->clocking = PSIM_CLOCKED_BY_CK;
	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++) {
		const gboolean lacks_clock = ledger->clocking == PSIM_CLOCKED_BY_GUESS &&
					     (psim_row_types[row].pins & PSIM_CK);
		/* A tied ENAB is a mode, but a tied sync leaves nothing to count. */
		const gboolean lacks_sync =
			(psim_panel_row_pins(ledger->panel, row) & bus->tied & PSIM_SYNCS) != 0;

		if (!lacks_clock && !lacks_sync && !psim_ledger_missing_pins(ledger, row) &&
		    !psim_ledger_lacks_time(ledger, row))
			ledger->measurable |= PSIM_SET(row);
	}
}

struct psim_sample psim_sample_exact(const struct psim_ledger *ledger, enum psim_row_id row,
				     double value)
{
	const struct psim_limit *limit = &ledger->panel->limits[row];

	return (struct psim_sample){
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

struct psim_sample psim_sample_interval(const struct psim_ledger *ledger, enum psim_row_id row,
					int64_t from_tick, int64_t to_tick)
{
	const double per_tick = ledger->tick_s * psim_row_types[row].per_base_unit;
	const double ticks = (double)(to_tick - from_tick);
	const double resolution = ledger->bus->resolution_ticks;
	struct psim_sample sample = psim_sample_exact(ledger, row, ticks * per_tick);

	sample.low = (ticks - resolution) * per_tick;
	sample.high = (ticks + resolution) * per_tick;
	sample.exclusive = resolution > 0;
	sample.tick = sample.to_tick = to_tick;
	sample.from_tick = from_tick;
	sample.ticks_per_unit = 1 / per_tick;
	return sample;
}

struct psim_sample psim_sample_count(const struct psim_ledger *ledger, enum psim_row_id row,
				     int64_t count, gboolean doubtful, const struct psim_mark *from,
				     const struct psim_mark *to)
{
	struct psim_sample sample = psim_sample_exact(ledger, row, (double)count);

	sample.low -= doubtful;
	sample.high += doubtful;
	sample.tick = sample.from_tick = from->tick;
	sample.to_tick = to->tick;
	sample.latch = from->latch;
	sample.ticks_per_unit = count ? (double)(to->tick - from->tick) / (double)count : 0;
	return sample;
}

void psim_sample_place(struct psim_sample *sample, const struct psim_line *line)
{
	const double ticks = (double)MAX(line->end.tick - line->start.tick, 1);
	const double share = (double)(sample->tick - line->start.tick) / ticks;
	const int64_t clock = sample->latch >= 0
				      ? sample->latch - line->start.latch
				      : (int64_t)(CLAMP(share, 0, 1) * (double)line->clocks);

	sample->placed = TRUE;
	sample->place = (struct psim_place){ line->frame, line->number,
					     line->start.seen && clock >= 0 ? clock : -1 };
}

static gboolean at_least(double value, double limit)
{
	return isnan(limit) || value >= limit - ROUNDING * fabs(limit);
}

void psim_sample_judge(struct psim_sample *sample)
{
	const double min = sample->min;
	const double max = sample->max;
	const gboolean below = sample->exclusive ? !isnan(min) && at_least(-sample->high, -min)
						 : !at_least(sample->high, min);
	const gboolean above = sample->exclusive ? !isnan(max) && at_least(sample->low, max)
						 : !at_least(-sample->low, -max);

	if (below || above)
		sample->verdict = PSIM_FAIL;
	else if (at_least(sample->low, min) && at_least(-sample->high, -max))
		sample->verdict = PSIM_PASS;
	else
		sample->verdict = PSIM_INCONCLUSIVE;
	sample->margin = fmin(sample->value - min, max - sample->value);
	if (fabs(sample->margin) <= ROUNDING * fabs(sample->value))
		sample->margin = 0;
}

static gboolean is_worse(enum psim_verdict verdict, double rank, const struct psim_sample *than)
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

gboolean psim_ledger_only_counts(const struct psim_ledger *ledger, enum psim_row_id row,
				 enum psim_verdict verdict, double margin)
{
	return !(ledger->faults && verdict == PSIM_FAIL) &&
	       !would_keep(&ledger->result->rows[row], verdict, margin);
}

static void keep(struct psim_ledger *ledger, struct psim_row *row, const struct psim_sample *sample)
{
	size_t at = MIN(row->worst_count, PSIM_WORST_KEPT - 1);

	row->worst_count = at + 1;
	for (; at > 0 && is_worse(sample->verdict, sample->rank, &row->worst[at - 1]); at--)
		row->worst[at] = row->worst[at - 1];
	row->worst[at] = *sample;
	if (at == 0 && sample->verdict != PSIM_PASS)
		ledger->worsened |= PSIM_SET(row->id);
	if (!sample->placed)
		ledger->unplaced |= PSIM_SET(row->id);
}

void psim_ledger_book(struct psim_ledger *ledger, enum psim_row_id id, struct psim_sample *sample,
		      uint64_t pins)
{
	struct psim_row *row = &ledger->result->rows[id];
	const uint64_t times = (uint64_t)MAX(__builtin_popcountll(pins), 1);

	if (!psim_ledger_measures(ledger, id))
		return;
	if (!row->count || sample->value < row->min)
		row->min = sample->value;
	if (!row->count || sample->value > row->max)
		row->max = sample->value;
	row->count += times;
	row->pins |= pins;
	row->undecided += sample->verdict == PSIM_INCONCLUSIVE ? times : 0;
	if (sample->verdict == PSIM_FAIL) {
		row->violations += times;
		row->faulty_pins |= pins;
		if (ledger->faults && sample->latch >= 0 && ledger->faults->len < MAX_FAULTS &&
		    psim_panel_has_row(ledger->panel, id))
			g_array_append_val(ledger->faults, sample->latch);
	}
	sample->rank = sample->margin;
	for (uint64_t i = 0; i < times && would_keep(row, sample->verdict, sample->rank); i++) {
		sample->pin = pins ? psim_pins_first(pins) : PSIM_PIN_NONE;
		pins &= pins - 1;
		keep(ledger, row, sample);
	}
}

void psim_ledger_add(struct psim_ledger *ledger, enum psim_row_id row, struct psim_sample *sample,
		     uint64_t pins)
{
	psim_sample_judge(sample);
	psim_ledger_book(ledger, row, sample, pins);
}

/* FALSE if @sample lies beyond @line. */
static gboolean place(struct psim_sample *sample, const struct psim_line *line)
{
	const gboolean beyond = sample->latch >= 0 ? sample->latch >= line->end.latch
						   : sample->tick >= line->end.tick;

	if (sample->placed || sample->tick < 0)
		return TRUE;
	if (beyond && line->end.seen)
		return FALSE;
	psim_sample_place(sample, line);
	if (line->number < 0 && line->frame <= 0)
		sample->rank = nextafter(sample->margin, INFINITY);
	return TRUE;
}

void psim_ledger_place(struct psim_ledger *ledger, const struct psim_line *line)
{
	for (uint64_t rest = ledger->unplaced; rest; rest &= rest - 1) {
		struct psim_row *row = &ledger->result->rows[__builtin_ctzll(rest)];
		gboolean all = TRUE;

		for (size_t i = 0; i < row->worst_count; i++)
			all &= place(&row->worst[i], line);
		if (all)
			ledger->unplaced &= ~PSIM_SET(row->id);
	}
}
