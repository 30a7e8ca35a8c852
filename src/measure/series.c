#include "measure/series.h"

#include "base/median.h"

#include <math.h>
#include <string.h>

void psim_series_add(struct psim_series *series, double value)
{
	if (isnan(value))
		return;
	series->min = series->count ? fmin(series->min, value) : value;
	series->max = series->count ? fmax(series->max, value) : value;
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
	double sorted[PSIM_SERIES_KEPT];
	double sum = 0;
	double count = 0;

	if (!series->kept)
		return NAN;
	memcpy(sorted, series->values, series->kept * sizeof(*sorted));

	const double median = psim_median(sorted, series->kept);

	for (size_t i = 0; i < series->kept; i++) {
		if (fabs(sorted[i] - median) <= tolerance) {
			sum += sorted[i] - median;
			count++;
		}
	}
	return median + sum / count;
}
