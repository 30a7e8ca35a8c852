#include "check/timing/clock.h"

void psim_clock_check_init(struct psim_clock_check *check, struct psim_log *log)
{
	const struct psim_bus *bus = log->bus;

	*check = (struct psim_clock_check){
		.log = log,
		.latches_on_rise = log->result->check->latch_edge == PSIM_EDGE_RISING,
		.shortest_phase = { .value = NAN, .placed = TRUE },
		.longest_phase = { .value = NAN, .placed = TRUE },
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
	locate(&measurement, latches, i, check->last_tick, latches->ticks[i]);
	psim_measurement_judge(&measurement);
	return measurement;
}

static struct psim_measurement duty_of(const struct psim_clock_check *check,
				       const struct psim_latches *latches, size_t i,
				       struct psim_cycle sum, double error_ticks)
{
	const double percent_per_tick = 100 / (double)sum.period_ticks;
	const double high = (double)sum.high_ticks;
	struct psim_measurement measurement =
		psim_measurement_exact(check->log, PSIM_ROW_CLOCK_DUTY, high * percent_per_tick);

	measurement.low = (high - error_ticks) * percent_per_tick;
	measurement.high = (high + error_ticks) * percent_per_tick;
	measurement.exclusive = error_ticks > 0;
	if (check->latches_on_rise)
		locate(&measurement, latches, i, check->last_tick, latches->other_ticks[i]);
	else
		locate(&measurement, latches, i, latches->other_ticks[i], latches->ticks[i]);
	measurement.ticks_per_unit = (double)(latches->ticks[i] - check->last_tick) / 100;
	psim_measurement_judge(&measurement);
	return measurement;
}

static void note_phases(struct psim_clock_check *check, struct psim_measurement measurement,
			struct psim_cycle cycle)
{
	const int64_t low_ticks = cycle.period_ticks - cycle.high_ticks;

	measurement.value = (double)MIN(cycle.high_ticks, low_ticks);
	if (!(measurement.value >= check->shortest_phase.value))
		check->shortest_phase = measurement;
	measurement.value = (double)MAX(cycle.high_ticks, low_ticks);
	if (!(measurement.value <= check->longest_phase.value))
		check->longest_phase = measurement;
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

	return duty_of(check, latches, i, cycle, bus->resolution_ticks).verdict == PSIM_FAIL ||
	       (bus->time == PSIM_TIME_REAL &&
		frequency_of(check, latches, i, period_ticks, 1).verdict == PSIM_FAIL);
}

static void judge_cycle(struct psim_clock_check *check, const struct psim_latches *latches,
			size_t i)
{
	struct psim_log *log = check->log;
	const struct psim_cycle cycle = cycle_of(check, latches->other_ticks[i] - check->last_tick,
						 latches->ticks[i] - latches->other_ticks[i]);
	struct psim_measurement duty =
		duty_of(check, latches, i, cycle, log->bus->resolution_ticks);
	struct psim_measurement frequency = frequency_of(check, latches, i, cycle.period_ticks, 1);
	const gboolean off_rate =
		log->bus->time == PSIM_TIME_REAL && frequency.verdict == PSIM_FAIL;

	if (duty.verdict == PSIM_FAIL)
		psim_log_record(log, PSIM_ROW_CLOCK_DUTY, &duty, PSIM_CK);
	if (off_rate)
		psim_log_record(log, PSIM_ROW_CLOCK_FREQUENCY, &frequency, PSIM_CK);
	if (duty.verdict == PSIM_FAIL || off_rate)
		note_phases(check, duty, cycle);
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

static void judge_mean(struct psim_clock_check *check, const struct psim_latches *latches, size_t i)
{
	struct psim_log *log = check->log;
	const struct psim_bus *bus = log->bus;
	double share = 1;

	/* Each of the two edges has its own error; the span's is one sample in all. */
	if (bus->on_grid && psim_cycles_are_steady(check->shortest_ticks, check->longest_ticks))
		share = fmin(2 * psim_sampling_phase_discrepancy(&check->phases,
								 check->sum.period_ticks) +
				     1.0 / PSIM_MEAN_CYCLES,
			     1);

	struct psim_measurement duty = duty_of(check, latches, i, check->sum,
					       PSIM_MEAN_CYCLES * bus->resolution_ticks * share);

	psim_log_record(log, PSIM_ROW_CLOCK_DUTY, &duty, PSIM_CK);
	if (bus->time == PSIM_TIME_REAL) {
		struct psim_measurement frequency =
			frequency_of(check, latches, i, check->sum.period_ticks, PSIM_MEAN_CYCLES);

		psim_log_record(log, PSIM_ROW_CLOCK_FREQUENCY, &frequency, PSIM_CK);
	}
}

/* The whole cycles from latch @first on, up to @end. Returns the latch at which they stop. */
static size_t measure_run(const struct psim_clock_check *check, const struct psim_latches *latches,
			  size_t first, size_t end, struct psim_cycle_range *range,
			  int64_t *second_sum)
{
	struct psim_cycle_range seen = { { INT64_MAX, INT64_MAX, INT64_MAX }, { 0, 0, 0 } };
	int64_t last_tick = check->last_tick;
	int64_t sum = 0;
	size_t i = first;

	for (; i < end && latches->other_ticks[i] >= 0; last_tick = latches->ticks[i++]) {
		const int64_t parts[] = { latches->other_ticks[i] - last_tick,
					  latches->ticks[i] - latches->other_ticks[i],
					  latches->ticks[i] - last_tick };

#pragma GCC unroll 3
		for (size_t part = 0; part < G_N_ELEMENTS(parts); part++) {
			seen.shortest[part] = MIN(seen.shortest[part], parts[part]);
			seen.longest[part] = MAX(seen.longest[part], parts[part]);
		}
		sum += parts[1];
	}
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
		check, latches->ticks[end - 1] - check->last_tick - second_ticks, second_ticks);
	const gboolean good = is_good(check, latches, first, &range);

	for (size_t i = good ? end - 1 : first; i < end; i++) {
		check->last_tick = i > first ? latches->ticks[i - 1] : check->last_tick;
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
	check->cycles = (uint32_t)(check->cycles + end - first) % PSIM_MEAN_CYCLES;
	if (!check->cycles)
		judge_mean(check, latches, end - 1);
	return end;
}

void psim_clock_check_feed(struct psim_clock_check *check, const struct psim_latches *latches)
{
	for (size_t i = 0; i < latches->count; check->last_tick = latches->ticks[i - 1]) {
		if (latches->other_ticks[i] >= 0) {
			i = add_run(check, latches, i);
		} else {
			check->cycles = 0;
			i++;
		}
	}
}

void psim_clock_check_place(struct psim_clock_check *check, const struct psim_line *line)
{
	struct psim_measurement *extremes[] = { &check->shortest_phase, &check->longest_phase };

	for (size_t i = 0; i < G_N_ELEMENTS(extremes); i++)
		if (!extremes[i]->placed && extremes[i]->latch < line->end.latch)
			psim_measurement_place(extremes[i], line);
}
