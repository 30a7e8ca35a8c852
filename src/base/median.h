/* Medians, and other figures that a few odd values do not spoil. */
#ifndef PSIM_BASE_MEDIAN_H
#define PSIM_BASE_MEDIAN_H

#include "base/base.h"

/* These three need at least one value, and lose the order of the values. */

/* The value that has @share of the others below it. */
double psim_quantile(double *values, size_t count, double share);
/* The middle one of @values, or the lower of two. */
double psim_median(double *values, size_t count);
/*
 * The period of pulses of which some may be left out, as a camera that scales its picture leaves
 * out lines. It is the median of @periods, unless a tenth of them are a whole fraction of that.
 * Each is uncertain by @slack.
 */
double psim_base_period(double *periods, size_t count, double slack);

/* The mean of the values within @tolerance of @centre, or NAN. @near gets their number. */
double psim_mean_near(const double *values, size_t count, double centre, double tolerance,
		      size_t *near);

#define PSIM_SERIES_KEPT 2048

/* Any number of values, of which an evenly thinned few are kept. Start it zeroed. */
struct psim_series {
	uint64_t count;
	uint32_t thinnings;
	uint32_t kept;
	double values[PSIM_SERIES_KEPT];
};

/* NAN is left out. */
void psim_series_add(struct psim_series *series, double value);
/* The mean of the values within @tolerance of the median, which undoes sampling. NAN if empty. */
double psim_series_median(const struct psim_series *series, double tolerance);

#endif
