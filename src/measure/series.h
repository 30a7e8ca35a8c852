/* The median of any number of values, from an evenly thinned few. */
#ifndef PSIM_MEASURE_SERIES_H
#define PSIM_MEASURE_SERIES_H

#include "base/base.h"

#define PSIM_SERIES_KEPT 2048

/* Start it zeroed. */
struct psim_series {
	uint64_t count;
	uint32_t thinnings;
	uint32_t kept;
	double min;
	double max;
	double values[PSIM_SERIES_KEPT];
};

/* NAN is left out. */
void psim_series_add(struct psim_series *series, double value);
/* The mean of the values within @tolerance of the median, which undoes sampling. NAN if empty. */
double psim_series_median(const struct psim_series *series, double tolerance);

#endif
