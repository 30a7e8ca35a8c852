/*
 * A delay of 1.3 samples reads as 1 on seven edges in ten and as 2 on the rest, if the clock's
 * edges fall evenly over the sample period. A picture may favour some phases, so each edge's phase
 * is found from a straight line through its neighbours, and every phase is given the same weight.
 */
#include "check/timing/average.h"

#include "measure/sampling-phase.h"

#include <string.h>

enum {
	BINS = 64,
	STRETCH_EDGES = 512,
	/* Unless the means are to be trusted, one block in so many is looked at: at first, and
	 * later. */
	EARLY_STRIDE = 32,
	LATE_STRIDE = 256,
	EARLY_BLOCKS = 1024,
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

/* Of one pin and direction. */
struct delays {
	struct psim_average worst; /* Of the stretches so far. */
	uint64_t unsteady; /* Edges of the stretches that had no one delay. */
	uint64_t seen;
	uint64_t used; /* The rest is of the open stretch. */
	double range_samples[2];
	double period_sum; /* Of CK, at each of its edges. Spread spectrum moves it. */
	double first_samples; /* Later ones count from whichever edge puts them nearest to it. */
	struct bin bins[BINS];
};

struct fit {
	gboolean usable;
	size_t first; /* The latch of the block that it starts from. */
	double sample_ticks;
	double start; /* In samples after that latch. */
	double slope;
};

struct psim_averager {
	double sample_ticks;
	double sample_ns;
	double skew_ns;
	gboolean thorough;
	uint64_t blocks;
	uint32_t pins;
	struct psim_sampling_phase phases;
	uint32_t unmeasured[2]; /* Pins that have no stretch yet, by direction. */
	struct delays delays[TIMED_PINS][2];
};

struct psim_averager *psim_averager_new(const struct psim_log *log, gboolean thorough)
{
	if (!log->bus->on_grid || isnan(log->tick_s) || log->clocking != PSIM_CLOCKED_BY_CK)
		return NULL;

	struct psim_averager *averager = g_new0(struct psim_averager, 1);

	averager->sample_ticks = log->bus->resolution_ticks;
	averager->sample_ns = averager->sample_ticks * log->tick_s * 1e9;
	averager->skew_ns = log->bus->skew_ticks * log->tick_s * 1e9;
	averager->thorough = thorough;
	for (size_t i = 0; i < 2 * (size_t)TIMED_PINS; i++)
		averager->delays[i / 2][i % 2].worst =
			(struct psim_average){ 0, NAN, NAN, NAN, NAN };
	/* An analog pin's edges take time, which the rows allow for and a mean would not. */
	if (!(log->bus->analog & PSIM_CK))
		averager->pins = averager->unmeasured[0] = averager->unmeasured[1] =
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
	const int64_t first_tick = psim_latches_tick(latches, first);
	const double middle = PSIM_MEAN_CYCLES / 2.0;
	const double points = PSIM_MEAN_CYCLES + 1;
	const double sample = averager->sample_ticks;
	struct fit fit = { .first = first, .sample_ticks = sample };
	int64_t shortest = INT64_MAX;
	int64_t longest = 0;
	int64_t ticks = 0;
	double sum = 0;
	double moment = 0;

	for (size_t i = 1; i <= PSIM_MEAN_CYCLES; i++) {
		const int64_t period = psim_latches_tick(latches, first + i) - first_tick - ticks;

		shortest = MIN(shortest, psim_latches_other_tick(latches, first + i) < 0
						 ? -PSIM_MAX_TICK
						 : period);
		longest = MAX(longest, period);
		ticks += period;
		sum += (double)ticks;
		moment += (double)ticks * ((double)i - middle);
	}
	fit.usable = psim_cycles_are_steady(shortest, longest, sample) &&
		     psim_sampling_phase_discrepancy(&averager->phases,
						     llround((double)ticks / sample)) <=
			     WORST_DISCREPANCY;
	fit.slope = moment / sample / (points * (points * points - 1) / 12);
	fit.start = sum / sample / points - fit.slope * middle;
	return fit;
}

/* A change in the sample of a latching edge may lie on either side of it, as its fellows show. */
static void add_delay(struct delays *delays, const struct psim_latches *latches,
		      const struct fit *fit, const struct psim_change *change)
{
	const size_t last = (size_t)(change->latch - 1 - latches->first);
	const double since =
		(double)(change->tick - psim_latches_tick(latches, last)) / fit->sample_ticks;

	if (!delays->used)
		delays->first_samples = remainder(since, fit->slope);

	/* The cycle is found from the latches themselves, since the clock may stray from the line.
	 */
	const size_t latch = last + (since - delays->first_samples > fit->slope / 2);
	const double samples =
		(double)(change->tick - psim_latches_tick(latches, latch)) / fit->sample_ticks;
	const double phase = fit->start + fit->slope * (double)(latch - fit->first);
	struct bin *bin = &delays->bins[(size_t)((phase - floor(phase)) * BINS) % BINS];

	delays->range_samples[0] = delays->used ? fmin(delays->range_samples[0], samples) : samples;
	delays->range_samples[1] = delays->used ? fmax(delays->range_samples[1], samples) : samples;
	bin->count++;
	bin->sum += samples;
	bin->squares += samples * samples;
	delays->period_sum += fit->slope;
	delays->used++;
}

/* The distance in bins from @from to the next that holds an edge, going by @step. */
static size_t distance(const struct delays *delays, size_t from, size_t step)
{
	size_t bins = 1;

	while (bins < BINS && delays->bins[(from + bins * step) % BINS].count == 0)
		bins++;
	return bins;
}

/* No mean describes edges that fall over half of the cycle, one sample's uncertainty aside. */
static gboolean is_steady(const struct delays *delays)
{
	const double period = delays->period_sum / (double)delays->used;

	return !delays->used ||
	       delays->range_samples[1] - delays->range_samples[0] <
		       fmax(psim_one_sample_ticks(1), fmin(period / 2 + 1, period - 1));
}

static struct psim_average average_of(const struct psim_averager *averager,
				      const struct delays *delays)
{
	struct psim_average average = { 0, NAN, NAN, NAN, NAN };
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
	if (delays->used < FEWEST_EDGES || (double)widest > WIDEST_GAP * BINS || !is_steady(delays))
		return average;

	const double period = delays->period_sum / (double)delays->used;
	/* With too few repeats to tell, allow the most that a reading of two values can vary. */
	const double variance = freedom >= FEWEST_EDGES ? fmax(scatter, 0) / freedom : 0.25;
	const double hold = mean - period * floor(mean / period);

	average.edges = delays->used;
	average.hold_ns = hold * averager->sample_ns;
	average.setup_ns = (period - hold) * averager->sample_ns;
	/* The reading steps twice in a sample period; a step may lie anywhere in the widest gap. */
	average.error_ns =
		((double)(widest + 1) / BINS + 5 * sqrt(variance * weights)) * averager->sample_ns +
		averager->skew_ns;
	return average;
}

/* With @partial, too few edges were left for a fair mean: it counts only if it is surely worse. */
static void end_stretch(const struct psim_averager *averager, struct delays *delays,
			gboolean partial)
{
	const struct psim_average mean = average_of(averager, delays);
	struct psim_average *worst = &delays->worst;
	const double allowance_ns = partial ? mean.error_ns : 0;
	const gboolean first = isnan(worst->hold_ns);

	delays->unsteady += is_steady(delays) ? 0 : delays->used;
	delays->used = 0;
	delays->period_sum = 0;
	memset(delays->bins, 0, sizeof(delays->bins));
	if (isnan(mean.hold_ns) ||
	    (!first && partial && mean.hold_ns + allowance_ns >= worst->hold_ns &&
	     mean.setup_ns + allowance_ns >= worst->setup_ns))
		return;
	worst->edges += mean.edges;
	worst->hold_ns = fmin(worst->hold_ns, mean.hold_ns);
	worst->setup_ns = fmin(worst->setup_ns, mean.setup_ns);
	worst->error_ns = fmax(worst->error_ns, mean.error_ns);
	worst->scatter_ns =
		fmax(mean.hold_ns + mean.setup_ns - worst->hold_ns - worst->setup_ns, 0);
}

/* @fit is NULL where the clock around @change is of no use. */
static void add_change(struct psim_averager *averager, const struct psim_latches *latches,
		       const struct fit *fit, const struct psim_change *change, uint32_t pins)
{
	PSIM_EACH_PIN (pin, pins) {
		const enum psim_clock_edge edge =
			change->levels & PSIM_BIT(pin) ? PSIM_EDGE_RISING : PSIM_EDGE_FALLING;
		struct delays *delays = &averager->delays[pin][edge];

		if (fit)
			add_delay(delays, latches, fit, change);
		/* Give up on a pin whose edges are of no use, as with a locked clock. */
		if (++delays->seen == 4 * (uint64_t)STRETCH_EDGES || delays->used == STRETCH_EDGES)
			averager->unmeasured[edge] &= ~PSIM_BIT(pin);
		if (delays->used == STRETCH_EDGES)
			end_stretch(averager, delays, FALSE);
	}
}

void psim_averager_feed(struct psim_averager *averager, const struct psim_latches *latches)
{
	const uint32_t all[] = { averager->pins, averager->pins };
	const uint64_t stride = ++averager->blocks < EARLY_BLOCKS ? EARLY_STRIDE : LATE_STRIDE;
	const gboolean in_full = averager->thorough || averager->blocks % stride == 0;
	const uint32_t *wanted = in_full ? all : averager->unmeasured;
	const size_t windows = latches->count ? (latches->count - 1) / PSIM_MEAN_CYCLES : 0;
	struct fit fit = { .first = SIZE_MAX };
	uint32_t moving = PSIM_DATA;

	for (size_t i = 0; i < latches->event_count; i++)
		moving |= latches->events[i].changed;
	for (size_t i = 0; i < latches->change_count && ((wanted[0] | wanted[1]) & moving); i++) {
		const struct psim_change *change = &latches->changes[i];
		const uint32_t pins = change->left & change->arrived &
				      ((change->levels & wanted[PSIM_EDGE_RISING]) |
				       (~change->levels & wanted[PSIM_EDGE_FALLING]));
		const size_t window =
			(size_t)(change->latch - 1 - latches->first) / PSIM_MEAN_CYCLES;

		if (pins && window < windows && fit.first != window * PSIM_MEAN_CYCLES)
			fit = fit_line(averager, latches, window * PSIM_MEAN_CYCLES);
		if (pins)
			add_change(averager, latches, window < windows && fit.usable ? &fit : NULL,
				   change, pins);
	}
}

void psim_averager_finish(struct psim_averager *averager, struct psim_result *result)
{
	for (size_t i = 0; i < 2 * (size_t)TIMED_PINS; i++) {
		struct delays *delays = &averager->delays[i / 2][i % 2];

		end_stretch(averager, delays, TRUE);
		if (4 * delays->unsteady > delays->worst.edges || isnan(delays->worst.hold_ns))
			delays->worst = (struct psim_average){ delays->seen, NAN, NAN, NAN, NAN };
		result->check->windows[i / 2].averages[i % 2] = delays->worst;
	}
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
