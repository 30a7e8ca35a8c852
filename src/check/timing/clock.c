#include "check/timing/clock.h"

static const enum psim_row_id mean_rows[] = { PSIM_ROW_CLOCK_DUTY, PSIM_ROW_CLOCK_FREQUENCY,
					      PSIM_ROW_CLOCK_HIGH, PSIM_ROW_CLOCK_LOW };

void psim_clock_check_init(struct psim_clock_check *check, struct psim_log *log)
{
	const struct psim_bus *bus = log->bus;

	*check = (struct psim_clock_check){
		.log = log,
		.limits_phases = psim_panel_has_row(log->panel, PSIM_ROW_CLOCK_HIGH) ||
				 psim_panel_has_row(log->panel, PSIM_ROW_CLOCK_LOW),
		.latches_on_rise = log->result->check->latch_edge == PSIM_EDGE_RISING,
	};
	if (bus->time == PSIM_TIME_REAL)
		return;

	struct psim_measurement given =
		psim_measurement_exact(log, PSIM_ROW_CLOCK_FREQUENCY, bus->clock_hz / 1e6);

	psim_log_add(log, PSIM_ROW_CLOCK_FREQUENCY, &given, PSIM_CK);
}

/* Measurements are drawn as, and placed at, the cycle that latch @i ends. */
static void locate(struct psim_measurement *measurement, const struct psim_latches *latches,
		   size_t i, int64_t from_tick, int64_t to_tick)
{
	measurement->tick = measurement->from_tick = from_tick;
	measurement->to_tick = to_tick;
	measurement->latch = latches->first + (int64_t)i;
}

static struct psim_measurement frequency_of(const struct psim_clock_check *check,
					    const struct psim_latches *latches, size_t i,
					    int64_t span_ticks, double cycles)
{
	const struct psim_log *log = check->log;
	const double resolution = log->bus->resolution_ticks;
	const double mhz_ticks = cycles / log->tick_s / 1e6;
	const double ticks = (double)span_ticks;
	struct psim_measurement measurement =
		psim_measurement_exact(log, PSIM_ROW_CLOCK_FREQUENCY, mhz_ticks / ticks);

	measurement.low = mhz_ticks / (ticks + resolution);
	measurement.high = ticks > resolution ? mhz_ticks / (ticks - resolution) : INFINITY;
	measurement.exclusive = resolution > 0;
	psim_measurement_widen(&measurement, log->bus->timebase_error * measurement.value);
	locate(&measurement, latches, i, check->last_tick, psim_latches_tick(latches, i));
	psim_measurement_judge(&measurement);
	return measurement;
}

static struct psim_measurement duty_of(const struct psim_clock_check *check,
				       const struct psim_latches *latches, size_t i,
				       struct psim_cycle sum, double cycles, double share)
{
	const struct psim_log *log = check->log;
	const double error_ticks = cycles * log->bus->resolution_ticks * share;
	const double percent_per_tick = 100 / (double)sum.period_ticks;
	const double high = (double)sum.high_ticks;
	struct psim_measurement measurement =
		psim_measurement_exact(check->log, PSIM_ROW_CLOCK_DUTY, high * percent_per_tick);

	measurement.low = (high - error_ticks) * percent_per_tick;
	measurement.high = (high + error_ticks) * percent_per_tick;
	measurement.exclusive = error_ticks > 0;
	measurement.per_skew_s = fmax(cycles * percent_per_tick / log->tick_s, 0);
	psim_measurement_widen(&measurement, cycles * log->bus->skew_ticks * percent_per_tick);
	if (check->latches_on_rise)
		locate(&measurement, latches, i, check->last_tick,
		       psim_latches_other_tick(latches, i));
	else
		locate(&measurement, latches, i, psim_latches_other_tick(latches, i),
		       psim_latches_tick(latches, i));
	measurement.ticks_per_unit =
		(double)(psim_latches_tick(latches, i) - check->last_tick) / 100;
	psim_measurement_judge(&measurement);
	return measurement;
}

static enum psim_row_id phase_row(size_t phase)
{
	return phase ? PSIM_ROW_CLOCK_LOW : PSIM_ROW_CLOCK_HIGH;
}

static size_t phase_count(const struct psim_clock_check *check)
{
	return check->limits_phases && check->log->bus->time == PSIM_TIME_REAL ? 2 : 0;
}

static struct psim_measurement phase_of(const struct psim_clock_check *check, enum psim_row_id row,
					const struct psim_latches *latches, size_t i,
					struct psim_cycle sum, double cycles, double share)
{
	const struct psim_log *log = check->log;
	const gboolean high = row == PSIM_ROW_CLOCK_HIGH;
	const double ns = 1e9 * log->tick_s;
	const double ticks =
		(double)(high ? sum.high_ticks : sum.period_ticks - sum.high_ticks) / cycles;
	struct psim_measurement measurement = psim_measurement_exact(log, row, ticks * ns);

	measurement.low = (ticks - log->bus->resolution_ticks * share) * ns;
	measurement.high = (ticks + log->bus->resolution_ticks * share) * ns;
	measurement.exclusive = log->bus->resolution_ticks > 0;
	measurement.per_skew_s = 1e9;
	psim_measurement_widen(&measurement, log->bus->skew_ticks * ns);
	if (high == check->latches_on_rise)
		locate(&measurement, latches, i, check->last_tick,
		       psim_latches_other_tick(latches, i));
	else
		locate(&measurement, latches, i, psim_latches_other_tick(latches, i),
		       psim_latches_tick(latches, i));
	measurement.ticks_per_unit = 1 / ns;
	psim_measurement_judge(&measurement);
	return measurement;
}

static struct psim_cycle cycle_of(const struct psim_clock_check *check, int64_t first_ticks,
				  int64_t second_ticks)
{
	return (struct psim_cycle){ first_ticks + second_ticks,
				    check->latches_on_rise ? first_ticks : second_ticks };
}

static gboolean is_out(const struct psim_clock_check *check, const struct psim_latches *latches,
		       size_t i, struct psim_cycle cycle, int64_t period_ticks)
{
	const struct psim_bus *bus = check->log->bus;

	for (size_t phase = 0; phase < phase_count(check); phase++)
		if (phase_of(check, phase_row(phase), latches, i, cycle, 1, 1).verdict == PSIM_FAIL)
			return TRUE;
	return duty_of(check, latches, i, cycle, 1, 1).verdict == PSIM_FAIL ||
	       (bus->time == PSIM_TIME_REAL &&
		frequency_of(check, latches, i, period_ticks, 1).verdict == PSIM_FAIL);
}

static void judge_cycle(struct psim_clock_check *check, const struct psim_latches *latches,
			size_t i)
{
	struct psim_log *log = check->log;
	const struct psim_cycle cycle =
		cycle_of(check, psim_latches_other_tick(latches, i) - check->last_tick,
			 psim_latches_tick(latches, i) - psim_latches_other_tick(latches, i));
	struct psim_measurement duty = duty_of(check, latches, i, cycle, 1, 1);
	struct psim_measurement frequency = frequency_of(check, latches, i, cycle.period_ticks, 1);
	const gboolean off_rate =
		log->bus->time == PSIM_TIME_REAL && frequency.verdict == PSIM_FAIL;

	if (duty.verdict == PSIM_FAIL)
		psim_log_record(log, PSIM_ROW_CLOCK_DUTY, &duty, PSIM_CK);
	if (off_rate)
		psim_log_record(log, PSIM_ROW_CLOCK_FREQUENCY, &frequency, PSIM_CK);
	for (size_t phase = 0; phase < phase_count(check); phase++) {
		struct psim_measurement time =
			phase_of(check, phase_row(phase), latches, i, cycle, 1, 1);

		if (time.verdict == PSIM_FAIL)
			psim_log_record(log, phase_row(phase), &time, PSIM_CK);
	}
}

/* If its extremes are not certainly out, no cycle of a run is. */
static gboolean is_good(struct psim_clock_check *check, const struct psim_latches *latches,
			size_t i, const struct psim_cycle_range *range)
{
	gboolean known = TRUE;

	for (size_t part = 0; part < G_N_ELEMENTS(range->shortest); part++)
		known &= range->shortest[part] >= check->good.shortest[part] &&
			 range->longest[part] <= check->good.longest[part];
	if (known)
		return TRUE;
	if (is_out(check, latches, i, cycle_of(check, range->shortest[0], range->longest[1]),
		   range->shortest[2]) ||
	    is_out(check, latches, i, cycle_of(check, range->longest[0], range->shortest[1]),
		   range->longest[2]))
		return FALSE;
	check->good = *range;
	return TRUE;
}

/* The mean of @cycles, of which the last ends at latch @i. */
static void judge_mean(struct psim_clock_check *check, const struct psim_latches *latches, size_t i,
		       uint32_t cycles)
{
	struct psim_log *log = check->log;
	const struct psim_bus *bus = log->bus;
	const double sample = bus->resolution_ticks;
	double share = 1;

	/* Each of the two edges has its own error; the span's is one sample in all. */
	if (bus->on_grid && cycles == PSIM_MEAN_CYCLES &&
	    psim_cycles_are_steady(check->shortest_ticks, check->longest_ticks, sample))
		share = fmin(2 * psim_sampling_phase_discrepancy(
					 &check->phases,
					 llround((double)check->sum.period_ticks / sample)) +
				     1.0 / PSIM_MEAN_CYCLES,
			     1);
	check->means[0] = duty_of(check, latches, i, check->sum, cycles, share);
	check->means[1] = frequency_of(check, latches, i, check->sum.period_ticks, cycles);
	for (size_t phase = 0; phase < phase_count(check); phase++)
		check->means[2 + phase] =
			phase_of(check, phase_row(phase), latches, i, check->sum, cycles, share);
}

static size_t mean_count(const struct psim_clock_check *check)
{
	return check->log->bus->time == PSIM_TIME_REAL ? 2 + phase_count(check) : 1;
}

static void record_mean(struct psim_clock_check *check)
{
	for (size_t i = 0; i < mean_count(check); i++)
		psim_log_record(check->log, mean_rows[i], &check->means[i], PSIM_CK);
}

/* A whole mean, which ends at latch @i. */
static void add_mean(struct psim_clock_check *check, const struct psim_latches *latches, size_t i)
{
	struct psim_log *log = check->log;
	const uint64_t steady = (uint64_t)psim_cycles_are_steady(
		check->shortest_ticks, check->longest_ticks, log->bus->resolution_ticks);
	const struct psim_measurement_key key = { check->sum.period_ticks,
						  2 * (uint64_t)check->sum.high_ticks + steady };
	gboolean judged = FALSE;

	for (size_t mean = 0; mean < mean_count(check); mean++) {
		if (psim_log_repeat(log, mean_rows[mean], key, PSIM_CK))
			continue;
		if (!judged)
			judge_mean(check, latches, i, PSIM_MEAN_CYCLES);
		judged = TRUE;
		psim_log_record(log, mean_rows[mean], &check->means[mean], PSIM_CK);
		psim_log_remember(log, mean_rows[mean], key, &check->means[mean], PSIM_CK);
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
	struct psim_cycle_range range;
	int64_t second_ticks;
	const size_t end =
		measure_run(check, latches, first,
			    MIN(latches->count, first + PSIM_MEAN_CYCLES - check->cycles), &range,
			    &second_ticks);
	const struct psim_cycle run = cycle_of(
		check, psim_latches_tick(latches, end - 1) - check->last_tick - second_ticks,
		second_ticks);
	const gboolean good = is_good(check, latches, first, &range);

	for (size_t i = good ? end - 1 : first; i < end; i++) {
		check->last_tick = i > first ? psim_latches_tick(latches, i - 1) : check->last_tick;
		if (!good)
			judge_cycle(check, latches, i);
	}
	if (!check->cycles)
		check->sum = (struct psim_cycle){ 0 };
	check->shortest_ticks =
		check->cycles ? MIN(check->shortest_ticks, range.shortest[2]) : range.shortest[2];
	check->longest_ticks =
		check->cycles ? MAX(check->longest_ticks, range.longest[2]) : range.longest[2];
	check->sum.period_ticks += run.period_ticks;
	check->sum.high_ticks += run.high_ticks;
	check->cycles += (uint32_t)(end - first);
	if (check->cycles > check->most_cycles && check->cycles < PSIM_MEAN_CYCLES)
		judge_mean(check, latches, end - 1, check->cycles);
	check->most_cycles = MAX(check->most_cycles, check->cycles);
	if (check->cycles == PSIM_MEAN_CYCLES) {
		add_mean(check, latches, end - 1);
		check->cycles = 0;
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
			check->cycles = 0;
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

	if (check->most_cycles && check->most_cycles < PSIM_MEAN_CYCLES)
		record_mean(check);
	if (activity->clockless_lines.count)
		judge_stop(check->log, activity);
}
