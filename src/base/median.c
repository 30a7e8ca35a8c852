#include "base/median.h"

/* By selection, which is several times faster than qsort(). */
double psim_median(double *values, size_t count)
{
	const ptrdiff_t middle = (ptrdiff_t)(count - 1) / 2;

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
