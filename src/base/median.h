#ifndef PSIM_BASE_MEDIAN_H
#define PSIM_BASE_MEDIAN_H

#include <stddef.h>

/* The middle one of @values, or the lower of two. There is at least one, and their order is lost.
 */
double psim_median(double *values, size_t count);

#endif
