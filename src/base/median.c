#include "base/median.h"

#include <math.h>
#include <stdbool.h>

#define MOST_LEFT_OUT 7
/* Of a period: spread spectrum moves it by up to this share. */
#define WANDER 0.02

/* The value that would have the index @middle if all were sorted. Faster than qsort(). */
static double select_value(double *values, size_t count, ptrdiff_t middle)
{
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
	return select_value(values, count, (ptrdiff_t)(count - 1) / 2);
}

double psim_base_period(double *periods, size_t count, double slack)
{
	const double median = psim_median(periods, count);
	const double low = select_value(periods, count, (ptrdiff_t)count / 10);
	const double multiple = round(median / low);
	const bool divides = fabs(median - multiple * low) <= multiple * slack + WANDER * median;

	return count >= 10 && multiple >= 2 && multiple <= MOST_LEFT_OUT + 1 && divides ? low
											: median;
}
