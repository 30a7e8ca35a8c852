/* An analog channel's own noise and step, from the flat stretches of its signal. */
#ifndef PSIM_CHECK_POWER_NOISE_H
#define PSIM_CHECK_POWER_NOISE_H

#include "base/base.h"

#define PSIM_NOISE_BINS 48

/* Sizes of one order of difference, by half octaves. */
struct psim_differences {
	double counts[PSIM_NOISE_BINS];
	double squares[PSIM_NOISE_BINS];
};

/* Start it zeroed. One that is never fed has no noise. */
struct psim_noise {
	double rms_v;
	double step_v; /* Of the converter. */
	double samples;
	float last_v[4];
	struct psim_differences second;
	struct psim_differences fourth;
	double flicker_v; /* The least by which a lone sample has left a steady level, */
	uint64_t flickers; /* and how often that was. */
};

void psim_noise_feed(struct psim_noise *noise, const float *volts, size_t count);
/* How far it may have moved the mean of @samples, taking the worst such mean of the capture. */
double psim_noise_error_v(const struct psim_noise *noise, double samples);
/* How much of a true peak it may have hidden. A peak of one sample is not vouched for. */
double psim_noise_cover_v(const struct psim_noise *noise);

#endif
