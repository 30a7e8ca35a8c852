#ifndef PSIM_BASE_MEDIAN_H
#define PSIM_BASE_MEDIAN_H

#include <stddef.h>

/* In each of these there is at least one value, and the order of the values is lost. */

/* The middle one of @values, or the lower of two. */
double psim_median(double *values, size_t count);
/*
 * The period of pulses of which some may be left out, as a camera that scales its picture leaves
 * out lines. It is the median of @periods, unless a tenth of them are a whole fraction of that.
 * Each is uncertain by @slack.
 */
double psim_base_period(double *periods, size_t count, double slack);

#endif
