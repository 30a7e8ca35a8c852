/* The sample grid that an analyzer's timestamps lie on, though they were rounded. */
#ifndef PSIM_CAPTURE_TIMEBASE_GRID_H
#define PSIM_CAPTURE_TIMEBASE_GRID_H

#include "base/base.h"

/* The period lies from one to the other, in the timestamps' ticks. */
struct psim_grid {
	double low_ticks;
	double high_ticks;
};

/*
 * The coarsest grid that fits. @steps (int64_t) are the times between edges, in order;
 * @off_grid_steps are more of them, which missed an earlier grid. Each is less than
 * @rounding_ticks off. Zeroed if @steps is empty.
 */
struct psim_grid psim_grid_find(const GArray *steps, const GArray *off_grid_steps,
				double rounding_ticks);

/* Whether an analyzer is likely to have such a rate; */
gboolean psim_grid_is_common(struct psim_grid grid, double tick_s);
/* and the lowest of those rates that fits, or 0. This finds grids too fine for psim_grid_find(). */
double psim_grid_common_rate_hz(const GArray *steps, const GArray *off_grid_steps,
				double rounding_ticks, double tick_s, double longest_ticks);
/* The coarsest grid that fits with no rounding at all. */
struct psim_grid psim_grid_of_divisor(const GArray *steps, const GArray *off_grid_steps);

/* The number from @low to @high that has the fewest digits; @digits gets how many. */
double psim_grid_roundest(double low, double high, int *digits);

#endif
