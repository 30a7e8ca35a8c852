#include "measure/series.h"

#include "base/median.h"
#include "base/quantity.h"

#include <math.h>
#include <string.h>

void psim_series_add(struct psim_series *series, double value)
{
	if (isnan(value))
		return;
	series->min = series->count ? psim_fmin(series->min, value) : value;
	series->max = series->count ? psim_fmax(series->max, value) : value;
	if (series->count++ & ((UINT64_C(1) << series->thinnings) - 1))
		return;
	series->values[series->kept++] = value;
	if (series->kept < PSIM_SERIES_KEPT)
		return;
	series->kept /= 2;
	series->thinnings++;
	for (size_t i = 0; i < series->kept; i++)
		series->values[i] = series->values[2 * i];
}

double psim_series_median(const struct psim_series *series, double tolerance)
{
	double values[PSIM_SERIES_KEPT];
	double sum = 0;
	double count = 0;

	if (!series->kept)
		return NAN;
	memcpy(values, series->values, series->kept * sizeof(*values));

	const double median = psim_median(values, series->kept);

	for (size_t i = 0; i < series->kept; i++) {
		if (fabs(values[i] - median) <= tolerance) {
			sum += values[i] - median;
			count++;
		}
	}
	return median + sum / count;
}
