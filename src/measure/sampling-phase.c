#include "measure/sampling-phase.h"

#include "base/quantity.h"

#include <math.h>

enum {
	BINS = 256,
	STEPS = 64
};

/* The largest gap between the share of phases in an arc and the arc's length, or a little more. */
static double discrepancy_at(double period_samples)
{
	const double step = period_samples - floor(period_samples);
	uint16_t bins[BINS] = { 0 };
	double phase = 0;

	for (size_t i = 0; i < PSIM_MEAN_CYCLES; i++) {
		bins[(size_t)(phase * BINS) % BINS]++;
		phase += step - (phase + step >= 1);
	}

	double below = 0;
	double most = 0;
	double least = 0;

	for (size_t i = 0; i < BINS; i++) {
		least = psim_fmin(least, below - (double)(i + 1) / BINS);
		below += (double)bins[i] / PSIM_MEAN_CYCLES;
		most = psim_fmax(most, below - (double)i / BINS);
	}
	return most - least;
}

/*
 * The true length is known to within a sample, so the worst of that range counts. Between two of
 * the steps tried, no phase moves by more than 1 / STEPS.
 */
double psim_sampling_phase_discrepancy(struct psim_sampling_phase *phases, int64_t samples)
{
	const size_t slot = (size_t)samples % G_N_ELEMENTS(phases->samples);
	double worst = 0;

	if (phases->samples[slot] == samples)
		return phases->discrepancies[slot];
	for (int step = 0; step <= STEPS; step++)
		worst = psim_fmax(worst, discrepancy_at(((double)samples - 1 + 2.0 * step / STEPS) /
							PSIM_MEAN_CYCLES));
	phases->samples[slot] = samples;
	return phases->discrepancies[slot] = psim_fmin(worst + 1.0 / STEPS, 1);
}
