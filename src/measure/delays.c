#include "measure/delays.h"

#include <math.h>

#define MOST_PHASES 1024
#define FOLLOWS 0.99

/* Half a cycle after an edge of R0, each other channel has had its own. */
static void pair_edges(struct psim_delay_finder *finder, size_t level, int64_t now)
{
	const int64_t tick = finder->ticks[PSIM_PIN_R0][level];

	finder->edges++;
	PSIM_EACH_PIN (pin, finder->pins & finder->seen[level]) {
		const int64_t delay = finder->ticks[pin][level] - tick;

		if (2 * ABS(delay) <= now - tick + 1) {
			finder->found[pin][level]++;
			finder->sums[pin][level] += delay;
		}
	}
}

void psim_delay_finder_feed(struct psim_delay_finder *finder, const struct psim_edge *edges,
			    size_t count)
{
	for (const struct psim_edge *edge = edges; edge < edges + count; edge++) {
		const uint32_t changed =
			finder->running ? (edge->levels ^ finder->levels) & finder->pins : 0;
		const size_t level = edge->levels & 1;

		finder->running = !edge->unknown;
		finder->levels = edge->levels;
		PSIM_EACH_PIN (pin, changed) {
			finder->ticks[pin][edge->levels >> pin & 1] = edge->tick;
			finder->seen[edge->levels >> pin & 1] |= PSIM_BIT(pin);
		}
		if (!(changed & 1))
			continue;
		if (level && !finder->rises++)
			finder->first_rise_tick = edge->tick;
		if (finder->seen[!level] & 1)
			pair_edges(finder, !level, edge->tick);
	}
}

double psim_delay_finder_period(const struct psim_delay_finder *finder)
{
	return finder->rises > 1
		       ? (double)(finder->ticks[PSIM_PIN_R0][1] - finder->first_rise_tick) /
				 (double)(finder->rises - 1)
		       : NAN;
}

double psim_delay_finder_delay(const struct psim_delay_finder *finder, enum psim_pin pin,
			       size_t level)
{
	const double found = (double)finder->found[pin][level];

	return found >= FOLLOWS * (double)finder->edges / 2 - 1
		       ? (double)finder->sums[pin][level] / found
		       : NAN;
}

/*
 * A period of p/q samples visits q phases, and leaves 1/q of a sample open. Near such a period they
 * drift, and each sweep of the gap between them evens the mean out. The drift is known to a sample.
 */
double psim_delay_finder_error(const struct psim_delay_finder *finder, double sample_ticks)
{
	const double period = psim_delay_finder_period(finder) / sample_ticks;
	const double cycles = (double)finder->rises - 1;
	double error = isnan(period) ? 1 : 1 / cycles;

	for (int phases = 1; phases <= MOST_PHASES; phases++) {
		const double sweeps = fabs(remainder(phases * period, 1)) * cycles - phases;

		error = fmax(error, 1 / (phases * fmax(sweeps, 1)));
	}
	return error;
}
