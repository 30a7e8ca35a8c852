#include "base/median.h"

#include <math.h>
#include <string.h>

#define MOST_LEFT_OUT 7
/* Of a period: spread spectrum moves it by up to this share. */
#define WANDER 0.02

/* By selection, which is faster than sorting. */
double psim_quantile(double *values, size_t count, double share)
{
	const ptrdiff_t middle = (ptrdiff_t)(share * (double)(count - 1));

	for (ptrdiff_t first = 0, last = (ptrdiff_t)count - 1; first < last;) {
		const double pivot = values[middle];
		ptrdiff_t low = first;
		ptrdiff_t high = last;

		while (low <= high) {
			while (values[low] < pivot)
				low++;
			while (values[high] > pivot)
				high--;
			if (low > high)
				break;

			const double value = values[low];

			values[low++] = values[high];
			values[high--] = value;
		}
		first = high < middle ? low : first;
		last = low > middle ? high : last;
	}
	return values[middle];
}

double psim_median(double *values, size_t count)
{
	return psim_quantile(values, count, 0.5);
}

double psim_base_period(double *periods, size_t count, double slack)
{
	const double median = psim_median(periods, count);
	const double low = psim_quantile(periods, count, 0.1);
	const double multiple = round(median / low);
	const gboolean divides =
		fabs(median - multiple * low) <= multiple * slack + WANDER * median;

	return count >= 10 && multiple >= 2 && multiple <= MOST_LEFT_OUT + 1 && divides ? low
											: median;
}

double psim_mean_near(const double *values, size_t count, double centre, double tolerance,
		      size_t *near)
{
	double sum = 0;

	*near = 0;
	for (size_t i = 0; i < count; i++) {
		if (fabs(values[i] - centre) <= tolerance) {
			sum += values[i] - centre;
			++*near;
		}
	}
	return centre + sum / (double)*near;
}

void psim_series_add(struct psim_series *series, double value)
{
	if (isnan(value) || (series->count++ & ((UINT64_C(1) << series->thinnings) - 1)))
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
	size_t near;

	if (!series->kept)
		return NAN;
	memcpy(values, series->values, series->kept * sizeof(*values));
	return psim_mean_near(values, series->kept, psim_median(values, series->kept), tolerance,
			      &near);
}
