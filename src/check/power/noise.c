/*
 * White noise shows in the differences between neighbouring samples, where a signal that changes
 * slowly does not. The fourth difference is the blinder to ripple, and the second needs the shorter
 * flat stretch, so the lesser of their two estimates is taken.
 */
#include "check/power/noise.h"

#include <math.h>
#include <string.h>

/* A greater swing within five samples is an edge, and a greater flicker no converter's step. */
#define FLAT_V 0.8
#define COARSEST_STEP_V 0.13
#define FEWEST 16

static void add(struct psim_differences *differences, double volts)
{
	const double square = volts * volts;
	const int bin = square < 1e-12 ? 0 : CLAMP(ilogb(square) + 41, 1, PSIM_NOISE_BINS - 1);

	differences->counts[bin]++;
	differences->squares[bin] += bin ? square : 0;
}

/* From the lower half outwards, while that takes in values within four times the RMS so far. */
static double mean_square(const struct psim_differences *differences)
{
	double all = 0;
	double count = 0;
	double sum = 0;

	for (size_t bin = 0; bin < PSIM_NOISE_BINS; bin++)
		all += differences->counts[bin];
	for (int bin = 0;
	     bin < PSIM_NOISE_BINS && (2 * count <= all || ldexp(count, bin - 41) <= 16 * sum);
	     bin++) {
		count += differences->counts[bin];
		sum += differences->squares[bin];
	}
	return all >= FEWEST ? sum / count : NAN;
}

static void add_sample(struct psim_noise *noise, float volts)
{
	const double x[] = { volts, noise->last_v[0], noise->last_v[1], noise->last_v[2],
			     noise->last_v[3] };
	const double flicker_v = fabs(x[1] - x[0]);
	const double near_v = fmax(flicker_v, fabs(x[1] - x[2]));

	memmove(noise->last_v + 1, noise->last_v, 3 * sizeof(float));
	noise->last_v[0] = volts;
	if (++noise->samples < 5 || !isfinite(x[0] + x[1] + x[2] + x[3] + x[4]) ||
	    near_v > FLAT_V / 2)
		return;
	add(&noise->second, x[0] - 2 * x[1] + x[2]);
	if (fmax(fabs(x[3] - x[0]), fabs(x[4] - x[0])) < FLAT_V)
		add(&noise->fourth, x[0] - 4 * x[1] + 6 * x[2] - 4 * x[3] + x[4]);
	if (x[0] == x[2] && flicker_v > 0 && flicker_v <= COARSEST_STEP_V)
		noise->flicker_v =
			noise->flickers++ ? fmin(noise->flicker_v, flicker_v) : flicker_v;
}

void psim_noise_feed(struct psim_noise *noise, const float *volts, size_t count)
{
	for (size_t i = 0; i < count; i++)
		add_sample(noise, volts[i]);
	noise->rms_v = sqrt(
		fmax(fmin(mean_square(&noise->second) / 6, mean_square(&noise->fourth) / 70), 0));
	noise->step_v = noise->flickers >= FEWEST ? noise->flicker_v : 0;
}

double psim_noise_error_v(const struct psim_noise *noise, double samples)
{
	/* The largest of n normal values seldom exceeds this, in standard deviations. */
	const double reach = sqrt(2 * log(fmax(noise->samples / fmax(samples, 1), 1000))) + 0.7;

	return reach * noise->rms_v / sqrt(fmax(samples, 1)) + noise->step_v / 2;
}

double psim_noise_cover_v(const struct psim_noise *noise)
{
	return 2 * noise->rms_v + noise->step_v / 2;
}
