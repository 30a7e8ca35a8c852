#include "check/timing/clock.h"

#include "measure/phase-range.h"

void psim_clock_check_init(struct psim_clock_check *check, struct psim_log *log)
{
	*check = (struct psim_clock_check){
		.log = log,
		.rows = PSIM_ROW_BIT(CLOCK_DUTY),
		.latches_on_rise = log->result->check->latch_edge == PSIM_EDGE_RISING,
	};
	if (log->bus->time != PSIM_TIME_REAL) {
		struct psim_measurement given = psim_measurement_exact(
			log, PSIM_ROW_CLOCK_FREQUENCY, log->bus->clock_hz / 1e6);

		psim_log_add(log, PSIM_ROW_CLOCK_FREQUENCY, &given, PSIM_CK);
		return;
	}
	check->rows |= PSIM_ROW_BIT(CLOCK_FREQUENCY);
	if (psim_panel_has_row(log->panel, PSIM_ROW_CLOCK_HIGH) ||
	    psim_panel_has_row(log->panel, PSIM_ROW_CLOCK_LOW))
		check->rows |= PSIM_ROW_BIT(CLOCK_HIGH) | PSIM_ROW_BIT(CLOCK_LOW);
}

static struct psim_measurement frequency_of(const struct psim_log *log,
					    const struct psim_cycles_sum *sum)
{
	const double resolution = log->bus->resolution_ticks;
	const double mhz_ticks = sum->cycles / log->tick_s / 1e6;
	const double ticks = (double)sum->period_ticks;
	struct psim_measurement measurement =
		psim_measurement_exact(log, PSIM_ROW_CLOCK_FREQUENCY, mhz_ticks / ticks);

	measurement.low = mhz_ticks / (ticks + resolution);
	measurement.high = ticks > resolution ? mhz_ticks / (ticks - resolution) : INFINITY;
	psim_measurement_widen(&measurement, log->bus->timebase_error * measurement.value);
	measurement.from_tick = sum->last[0];
	measurement.to_tick = sum->last[2];
	return measurement;
}

/* The high or the low time, or the duty, which is the high time in other units. */
static struct psim_measurement phase_of(const struct psim_clock_check *check, enum psim_row_id row,
					const struct psim_cycles_sum *sum)
{
	const struct psim_log *log = check->log;
	const gboolean is_duty = row == PSIM_ROW_CLOCK_DUTY;
	const size_t phase = (row != PSIM_ROW_CLOCK_LOW) != check->latches_on_rise;
	const double ticks = (double)sum->phase_ticks[phase] / sum->cycles;
	const double per_tick =
		is_duty ? 100.0 * sum->cycles / (double)(sum->phase_ticks[0] + sum->phase_ticks[1])
			: 1e9 * log->tick_s;
	struct psim_measurement measurement = psim_measurement_exact(log, row, ticks * per_tick);

	measurement.low = (ticks - log->bus->resolution_ticks * sum->error_share) * per_tick;
	measurement.high = (ticks + log->bus->resolution_ticks * sum->error_share) * per_tick;
	measurement.per_skew_s = fmax(per_tick / log->tick_s, 0);
	psim_measurement_widen(&measurement, log->bus->skew_ticks * per_tick);
	measurement.from_tick = sum->last[phase];
	measurement.to_tick = sum->last[phase + 1];
	measurement.ticks_per_unit =
		is_duty ? (double)(sum->last[2] - sum->last[0]) / 100 : 1 / per_tick;
	return measurement;
}

/* It is drawn as, and placed at, the last of the cycles. */
static struct psim_measurement judge(const struct psim_clock_check *check, enum psim_row_id row,
				     const struct psim_cycles_sum *sum)
{
	struct psim_measurement measurement = row == PSIM_ROW_CLOCK_FREQUENCY
						      ? frequency_of(check->log, sum)
						      : phase_of(check, row, sum);

	measurement.exclusive = check->log->bus->resolution_ticks > 0;
	measurement.tick = measurement.from_tick;
	measurement.latch = sum->latch;
	psim_measurement_judge(&measurement);
	return measurement;
}

/* The cycle that ends at latch @i. */
static struct psim_cycles_sum cycle_at(const struct psim_latches *latches, size_t i,
				       int64_t from_tick)
{
	const int64_t other_tick = psim_latches_other_tick(latches, i);
	const int64_t tick = psim_latches_tick(latches, i);

	return (struct psim_cycles_sum){ 1,
					 { other_tick - from_tick, tick - other_tick },
					 tick - from_tick,
					 1,
					 { from_tick, other_tick, tick },
					 latches->first + (int64_t)i };
}

/* If its extremes are not certainly out, no cycle of a run is. */
static gboolean is_good(struct psim_clock_check *check, const struct psim_cycle_range *range)
{
	const struct psim_cycles_sum extremes[] = {
		{ 1,
		  { range->shortest[0], range->longest[1] },
		  range->shortest[2],
		  .error_share = 1 },
		{ 1,
		  { range->longest[0], range->shortest[1] },
		  range->longest[2],
		  .error_share = 1 },
	};
	gboolean known = TRUE;

	for (size_t part = 0; part < G_N_ELEMENTS(range->shortest); part++)
		known &= range->shortest[part] >= check->good.shortest[part] &&
			 range->longest[part] <= check->good.longest[part];
	PSIM_EACH_ROW (row, known ? 0 : check->rows)
		if (judge(check, row, &extremes[0]).verdict == PSIM_FAIL ||
		    judge(check, row, &extremes[1]).verdict == PSIM_FAIL)
			return FALSE;
	if (!known)
		check->good = *range;
	return TRUE;
}

/* A sampled clock has only a few kinds of cycle, so those that were not out are remembered. */
static void record_if_out(struct psim_clock_check *check, const struct psim_cycles_sum *cycle)
{
	int64_t *fine = check->fine_cycles[cycle->phase_ticks[0] & 3][cycle->phase_ticks[1] & 3];
	gboolean out = FALSE;

	if (fine[0] == cycle->phase_ticks[0] && fine[1] == cycle->phase_ticks[1])
		return;
	PSIM_EACH_ROW (row, check->rows) {
		struct psim_measurement measurement = judge(check, row, cycle);

		out |= measurement.verdict == PSIM_FAIL;
		if (measurement.verdict == PSIM_FAIL)
			psim_log_record(check->log, row, &measurement, PSIM_CK);
	}
	for (size_t phase = 0; phase < 2 && !out; phase++)
		fine[phase] = cycle->phase_ticks[phase];
}

/* With @steady, the sum is a whole mean of a clock that kept its period. */
static void record_mean(struct psim_clock_check *check, struct psim_cycles_sum *sum,
			gboolean steady)
{
	struct psim_log *log = check->log;
	const struct psim_measurement_key key = {
		sum->period_ticks, 2 * (uint64_t)sum->phase_ticks[0] + (uint64_t)steady
	};

	PSIM_EACH_ROW (row, check->rows) {
		if (sum->cycles == PSIM_MEAN_CYCLES && psim_log_repeat(log, row, key, PSIM_CK))
			continue;
		/* Each of the two edges has its own error; the span's is one sample in all. */
		if (steady && log->bus->on_grid)
			sum->error_share = fmin(
				2 * psim_sampling_phase_discrepancy(
					    &check->phases, llround((double)sum->period_ticks /
								    log->bus->resolution_ticks)) +
					1.0 / PSIM_MEAN_CYCLES,
				1);

		struct psim_measurement measurement = judge(check, row, sum);

		psim_log_record(log, row, &measurement, PSIM_CK);
		psim_log_remember(log, row, key, &measurement, PSIM_CK);
	}
}

/* The cycles that end at the latches from @first, which is not 0, up to @end. */
static void measure_at_once(const struct psim_latches *latches, size_t first, size_t end,
			    struct psim_cycle_range *range, int64_t *sum)
{
	const uint32_t before = (uint32_t)psim_latches_tick(latches, first - 1);
	const struct psim_phase_range phases =
		psim_phase_range_of(latches->clocks + 2 * (first - 1), 2 * (end - first),
				    (const uint32_t[]){ before, before });

	*range = (struct psim_cycle_range){
		{ phases.shortest[0], phases.shortest[1], phases.shortest_period[1] },
		{ phases.longest[0], phases.longest[1], phases.longest_period[1] }
	};
	*sum = phases.sum[1];
}

static inline void measure_cycle(const struct psim_latches *latches, size_t i, int64_t last_tick,
				 struct psim_cycle_range *range, int64_t *sum)
{
	const int64_t parts[] = { psim_latches_other_tick(latches, i) - last_tick,
				  psim_latches_tick(latches, i) -
					  psim_latches_other_tick(latches, i),
				  psim_latches_tick(latches, i) - last_tick };

#pragma GCC unroll 3
	for (size_t part = 0; part < G_N_ELEMENTS(parts); part++) {
		range->shortest[part] = MIN(range->shortest[part], parts[part]);
		range->longest[part] = MAX(range->longest[part], parts[part]);
	}
	*sum += parts[1];
}

/* The whole cycles from latch @first on, up to @end. Returns the latch at which they stop. */
static size_t measure_run(const struct psim_clock_check *check, const struct psim_latches *latches,
			  size_t first, size_t end, struct psim_cycle_range *range,
			  int64_t *second_sum)
{
	struct psim_cycle_range seen = { { INT64_MAX, INT64_MAX, INT64_MAX }, { 0, 0, 0 } };
	int64_t sum = 0;
	size_t i = first + 1;

	if (latches->clocks && i < end) {
		measure_at_once(latches, i, end, &seen, &sum);
		i = end;
	}
	measure_cycle(latches, first, check->last_tick, &seen, &sum);
	for (; i < end && psim_latches_other_tick(latches, i) >= 0; i++)
		measure_cycle(latches, i, psim_latches_tick(latches, i - 1), &seen, &sum);
	*range = seen;
	*second_sum = sum;
	return i;
}

/* Takes no more than completes the mean. Returns the next latch to take. */
static size_t add_run(struct psim_clock_check *check, const struct psim_latches *latches,
		      size_t first)
{
	const struct psim_cycles_sum before = check->sum;
	struct psim_cycles_sum *sum = &check->sum;
	struct psim_cycle_range range;
	int64_t second_ticks;
	const size_t end =
		measure_run(check, latches, first,
			    MIN(latches->count, first + PSIM_MEAN_CYCLES - before.cycles), &range,
			    &second_ticks);
	const gboolean good = is_good(check, &range);

	for (size_t i = good ? end - 1 : first; i < end; i++) {
		*sum = cycle_at(latches, i,
				i > first ? psim_latches_tick(latches, i - 1) : check->last_tick);
		if (!good)
			record_if_out(check, sum);
	}
	check->shortest_ticks =
		MIN(before.cycles ? check->shortest_ticks : INT64_MAX, range.shortest[2]);
	check->longest_ticks = MAX(before.cycles ? check->longest_ticks : 0, range.longest[2]);
	sum->cycles = before.cycles + (uint32_t)(end - first);
	sum->period_ticks = before.period_ticks + sum->last[2] - check->last_tick;
	sum->phase_ticks[1] = before.phase_ticks[1] + second_ticks;
	sum->phase_ticks[0] = sum->period_ticks - sum->phase_ticks[1];
	if (sum->cycles > check->longest_sum.cycles)
		check->longest_sum = *sum;
	if (sum->cycles == PSIM_MEAN_CYCLES) {
		record_mean(check, sum,
			    psim_cycles_are_steady(check->shortest_ticks, check->longest_ticks,
						   check->log->bus->resolution_ticks));
		*sum = (struct psim_cycles_sum){ .cycles = 0 };
	}
	return end;
}

void psim_clock_check_feed(struct psim_clock_check *check, const struct psim_latches *latches)
{
	for (size_t i = 0; i < latches->count;
	     check->last_tick = psim_latches_tick(latches, i - 1)) {
		if (psim_latches_other_tick(latches, i) >= 0) {
			i = add_run(check, latches, i);
		} else {
			check->sum = (struct psim_cycles_sum){ .cycles = 0 };
			i++;
		}
	}
}

/* A CK that stays still while lines go by is slower than a cycle of that length. */
static void judge_stop(struct psim_log *log, const struct psim_bus_activity *activity)
{
	const struct psim_episodes *lines = &activity->clockless_lines;
	const double ticks = (double)(lines->to_tick - lines->from_tick);
	struct psim_measurement clocks = psim_measurement_exact(log, PSIM_ROW_HSYNC_PERIOD, 0);
	struct psim_measurement frequency =
		psim_measurement_exact(log, PSIM_ROW_CLOCK_FREQUENCY, 1e-6 / (ticks * log->tick_s));
	struct psim_measurement *both[] = { &clocks, &frequency };

	for (size_t i = 0; i < G_N_ELEMENTS(both); i++) {
		both[i]->tick = both[i]->from_tick = lines->from_tick;
		both[i]->to_tick = lines->to_tick;
		both[i]->placed = TRUE;
	}
	/* A dead CK leaves these rows with no other measurement. */
	log->bounded |= PSIM_ROW_BIT(CLOCK_FREQUENCY);
	if (!psim_log_missing_pins(log, PSIM_ROW_HSYNC_PERIOD))
		log->measurable |= PSIM_ROW_BIT(HSYNC_PERIOD);
	psim_measurement_judge(&clocks);
	if (clocks.verdict == PSIM_FAIL)
		psim_log_record(log, PSIM_ROW_HSYNC_PERIOD, &clocks, PSIM_CK);
	if (log->bus->time == PSIM_TIME_REAL)
		psim_log_add_cut_off(log, PSIM_ROW_CLOCK_FREQUENCY, &frequency, PSIM_CK);
}

void psim_clock_check_finish(struct psim_clock_check *check)
{
	const struct psim_bus_activity *activity = check->log->result->activity;

	if (check->longest_sum.cycles && check->longest_sum.cycles < PSIM_MEAN_CYCLES)
		record_mean(check, &check->longest_sum, FALSE);
	if (activity->clockless_lines.count)
		judge_stop(check->log, activity);
}
