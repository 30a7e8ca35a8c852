/*
 * A delay of 1.3 samples reads as 1 on seven edges in ten and as 2 on the rest, if the clock's
 * edges fall evenly over the sample period. A picture may favour some phases, so each edge's phase
 * is found from a straight line through its neighbours, and every phase is given the same weight.
 */
#include "check/timing/average.h"

#include "measure/sampling-phase.h"

enum {
	BINS = 64,
	ENOUGH_EDGES = 1024,
	FEWEST_EDGES = 32,
	TIMED_PINS = PSIM_PIN_ENAB + 1,
};

#define WIDEST_GAP 0.25
#define WORST_DISCREPANCY 0.25

struct bin {
	double count;
	double sum;
	double squares;
};

struct delays {
	uint64_t seen;
	uint64_t used;
	double first_ticks; /* Later ones count from whichever edge puts them nearest to it. */
	struct bin bins[BINS];
};

struct fit {
	gboolean usable;
	size_t first; /* The latch of the block that it starts from. */
	double start; /* In ticks after that latch. */
	double slope;
};

struct psim_averager {
	double tick_ns;
	struct psim_sampling_phase phases;
	double period_sum;
	double periods;
	uint32_t hungry[2];
	struct delays delays[TIMED_PINS][2];
};

struct psim_averager *psim_averager_new(const struct psim_log *log)
{
	if (!log->bus->on_grid || isnan(log->tick_s) || log->clocking != PSIM_CLOCKED_BY_CK)
		return NULL;

	struct psim_averager *averager = g_new0(struct psim_averager, 1);

	averager->tick_ns = log->tick_s * 1e9;
	/* An analog pin's edges take time, which the rows allow for and a mean would not. */
	if (!(log->bus->analog & PSIM_CK))
		averager->hungry[0] = averager->hungry[1] =
			(PSIM_DATA | PSIM_CONTROLS) &
			(uint32_t)(log->bus->probed & ~log->bus->analog);
	return averager;
}

void psim_averager_free(struct psim_averager *averager)
{
	g_free(averager);
}

static struct fit fit_line(struct psim_averager *averager, const struct psim_latches *latches,
			   size_t first)
{
	const int64_t *ticks = latches->ticks + first;
	const double middle = PSIM_MEAN_CYCLES / 2.0;
	const double points = PSIM_MEAN_CYCLES + 1;
	struct fit fit = { .first = first };
	int64_t shortest = INT64_MAX;
	int64_t longest = 0;
	double sum = 0;
	double moment = 0;

	for (size_t i = 1; i <= PSIM_MEAN_CYCLES; i++) {
		shortest = MIN(shortest,
			       latches->other_ticks[first + i] < 0 ? -9 : ticks[i] - ticks[i - 1]);
		longest = MAX(longest, ticks[i] - ticks[i - 1]);
		sum += (double)(ticks[i] - ticks[0]);
		moment += (double)(ticks[i] - ticks[0]) * ((double)i - middle);
	}
	fit.usable = psim_cycles_are_steady(shortest, longest) &&
		     psim_sampling_phase_discrepancy(&averager->phases,
						     ticks[PSIM_MEAN_CYCLES] - ticks[0]) <=
			     WORST_DISCREPANCY;
	fit.slope = moment / (points * (points * points - 1) / 12);
	fit.start = sum / points - fit.slope * middle;
	averager->period_sum += fit.usable ? fit.slope : 0;
	averager->periods += fit.usable;
	return fit;
}

/* A change in the sample of a latching edge may lie on either side of it, as its fellows show. */
static void add_delay(struct delays *delays, const struct psim_latches *latches,
		      const struct fit *fit, int64_t tick)
{
	const double since = (double)(tick - latches->ticks[fit->first]) - fit->start;

	if (!delays->used)
		delays->first_ticks = remainder(since, fit->slope);

	const double cycle = round((since - delays->first_ticks) / fit->slope);

	if (cycle < 0 || cycle > PSIM_MEAN_CYCLES)
		return;

	const double ticks = (double)(tick - latches->ticks[fit->first + (size_t)cycle]);
	const double phase = fit->start + fit->slope * cycle;
	struct bin *bin = &delays->bins[(size_t)((phase - floor(phase)) * BINS) % BINS];

	bin->count++;
	bin->sum += ticks;
	bin->squares += ticks * ticks;
	delays->used++;
}

/* @fit is NULL where the clock around @change is of no use. */
static void add_change(struct psim_averager *averager, const struct psim_latches *latches,
		       const struct fit *fit, const struct psim_change *change, enum psim_pin pin)
{
	const enum psim_clock_edge edge =
		change->levels & PSIM_BIT(pin) ? PSIM_EDGE_RISING : PSIM_EDGE_FALLING;
	struct delays *delays = &averager->delays[pin][edge];

	if (fit)
		add_delay(delays, latches, fit, change->tick);
	/* Give up on a pin whose edges are of no use, as with a locked clock. */
	if (++delays->seen == 4 * (uint64_t)ENOUGH_EDGES || delays->used == ENOUGH_EDGES)
		averager->hungry[edge] &= ~PSIM_BIT(pin);
}

void psim_averager_feed(struct psim_averager *averager, const struct psim_latches *latches)
{
	const uint32_t *hungry = averager->hungry;
	const size_t windows = latches->count ? (latches->count - 1) / PSIM_MEAN_CYCLES : 0;
	struct fit fit = { .first = SIZE_MAX };
	uint32_t moving = PSIM_DATA;

	for (size_t i = 0; i < latches->event_count; i++)
		moving |= latches->events[i].changed;
	for (size_t i = 0; i < latches->change_count && ((hungry[0] | hungry[1]) & moving); i++) {
		const struct psim_change *change = &latches->changes[i];
		const uint32_t pins = change->left & change->arrived &
				      ((change->levels & hungry[PSIM_EDGE_RISING]) |
				       (~change->levels & hungry[PSIM_EDGE_FALLING]));
		const size_t window =
			(size_t)(change->latch - 1 - latches->first) / PSIM_MEAN_CYCLES;

		if (pins && window < windows && fit.first != window * PSIM_MEAN_CYCLES)
			fit = fit_line(averager, latches, window * PSIM_MEAN_CYCLES);
		for (uint32_t rest = pins; rest; rest &= rest - 1)
			add_change(averager, latches, window < windows && fit.usable ? &fit : NULL,
				   change, psim_pins_first(rest));
	}
}

/* The distance in bins from @from to the next that holds an edge, going by @step. */
static size_t distance(const struct delays *delays, size_t from, size_t step)
{
	size_t bins = 1;

	while (bins < BINS && delays->bins[(from + bins * step) % BINS].count == 0)
		bins++;
	return bins;
}

static struct psim_average average_of(const struct psim_averager *averager,
				      const struct delays *delays)
{
	struct psim_average average = { delays->seen, NAN, NAN, NAN };
	double mean = 0;
	double weights = 0;
	double scatter = 0;
	double freedom = 0;
	size_t widest = 0;

	for (size_t i = 0; i < BINS; i++) {
		const struct bin *bin = &delays->bins[i];

		if (bin->count == 0)
			continue;

		const size_t ahead = distance(delays, i, 1);
		const double weight = (double)(ahead + distance(delays, i, BINS - 1)) / 2 / BINS;

		widest = MAX(widest, ahead);
		mean += weight * bin->sum / bin->count;
		weights += weight * weight / bin->count;
		scatter += bin->squares - bin->sum * bin->sum / bin->count;
		freedom += bin->count - 1;
	}
	if (delays->used < FEWEST_EDGES || (double)widest > WIDEST_GAP * BINS)
		return average;

	const double period = averager->period_sum / averager->periods;
	/* With too few repeats to tell, allow the most that a reading of two values can vary. */
	const double variance = freedom >= FEWEST_EDGES ? fmax(scatter, 0) / freedom : 0.25;
	const double hold = mean - period * floor(mean / period);

	average.edges = delays->used;
	average.hold_ns = hold * averager->tick_ns;
	average.setup_ns = (period - hold) * averager->tick_ns;
	/* The reading steps twice in a sample period; a step may lie anywhere in the widest gap. */
	average.error_ns =
		((double)(widest + 1) / BINS + 4 * sqrt(variance * weights)) * averager->tick_ns;
	return average;
}

void psim_averager_finish(const struct psim_averager *averager, struct psim_result *result)
{
	for (size_t pin = 0; pin < TIMED_PINS; pin++)
		for (size_t edge = 0; edge < 2; edge++)
			result->check->windows[pin].averages[edge] =
				average_of(averager, &averager->delays[pin][edge]);
}

static struct psim_measurement judged(const struct psim_log *log, enum psim_row_id row,
				      const struct psim_average *average)
{
	const gboolean is_hold = psim_row_side(row) == PSIM_HOLD;
	struct psim_measurement measurement =
		psim_measurement_exact(log, row, is_hold ? average->hold_ns : average->setup_ns);

	measurement.low -= average->error_ns;
	measurement.high += average->error_ns;
	psim_measurement_judge(&measurement);
	/* Astride the latching edge, the change may belong to either side of it. */
	if (isnan(measurement.value) ||
	    fmin(average->hold_ns, average->setup_ns) < average->error_ns)
		measurement.verdict = PSIM_INCONCLUSIVE;
	return measurement;
}

enum psim_verdict psim_average_verdict(const struct psim_log *log, enum psim_row_id row,
				       uint32_t pins, double *margin_ns)
{
	gboolean fails = FALSE;
	gboolean passes = pins != 0;
	gboolean lacking = FALSE;

	*margin_ns = NAN;
	for (; pins; pins &= pins - 1) {
		const struct psim_average *averages =
			log->result->check->windows[psim_pins_first(pins)].averages;

		passes &= averages[0].edges || averages[1].edges;
		for (size_t edge = 0; edge < 2; edge++) {
			const struct psim_measurement measurement =
				judged(log, row, &averages[edge]);

			fails |= measurement.verdict == PSIM_FAIL;
			passes &= measurement.verdict == PSIM_PASS || !averages[edge].edges;
			lacking |= averages[edge].edges && isnan(measurement.value);
			*margin_ns = fmin(*margin_ns, measurement.margin);
		}
	}
	if (fails)
		return PSIM_FAIL;
	if (lacking)
		*margin_ns = NAN;
	return passes ? PSIM_PASS : PSIM_INCONCLUSIVE;
}
