#include "capture/timebase/grid.h"

#include "base/quantity.h"

#include <math.h>

/* On a grid finer than this, rounding hides how many periods a step holds. */
#define FINEST_ROUNDINGS 4.5
/* Any timestamps at all fit a grid finer than this. */
#define FINEST_COMMON_ROUNDINGS 1.6
/* Analyzers divide their rates from 48 MHz, 400 MHz, 1 GHz and the like, which all divide this. */
#define COMMON_MULTIPLE_HZ 24e9
#define MOST_TRIES 1000000

static int64_t step_at(const GArray *steps, unsigned int index)
{
	return g_array_index(steps, int64_t, index);
}

static int compare(const void *a, const void *b)
{
	return (*(const int64_t *)a > *(const int64_t *)b) -
	       (*(const int64_t *)a < *(const int64_t *)b);
}

static GArray *distinct_sorted(const GArray *steps, const GArray *off_grid_steps)
{
	GArray *all = g_array_new(FALSE, FALSE, sizeof(int64_t));
	unsigned int kept = 0;

	g_array_append_vals(all, steps->data, steps->len);
	g_array_append_vals(all, off_grid_steps->data, off_grid_steps->len);
	g_array_sort(all, compare);
	for (unsigned int i = 0; i < all->len; i++)
		if (!kept || step_at(all, i) != step_at(all, kept - 1))
			g_array_index(all, int64_t, kept++) = step_at(all, i);
	return g_array_set_size(all, kept);
}

/* Of @steps and @divisor, which is 0 to begin with. */
static int64_t common_divisor(const GArray *steps, int64_t divisor)
{
	for (unsigned int i = 0; i < steps->len; i++)
		divisor = psim_gcd(divisor, step_at(steps, i));
	return divisor;
}

enum grid_fit {
	MISFIT,
	FITS,
	TOO_FAR
};

/* Narrow @grid so that @span is a whole number of periods, if that number can be told. */
static enum grid_fit narrow(struct psim_grid *grid, double span, double rounding)
{
	const double fewest = ceil((span - rounding) / grid->high_ticks);
	const double most = floor((span + rounding) / grid->low_ticks);

	if (most < fmax(fewest, 1))
		return MISFIT;
	if (most > fewest)
		return TOO_FAR;
	grid->low_ticks = fmax(grid->low_ticks, (span - rounding) / most);
	grid->high_ticks = fmin(grid->high_ticks, (span + rounding) / most);
	return FITS;
}

static gboolean fits_all(struct psim_grid *grid, const GArray *sorted, const GArray *steps,
			 double rounding)
{
	double span = 0;

	for (unsigned int i = 0; i < sorted->len; i++)
		if (narrow(grid, (double)step_at(sorted, i), rounding) == MISFIT)
			return FALSE;
	/* Rounding does not add up, so the time from one early edge pins the period down. */
	for (unsigned int i = 0; i < steps->len; i++) {
		span += (double)step_at(steps, i);

		const enum grid_fit fit = narrow(grid, span, rounding);

		if (fit == MISFIT)
			return FALSE;
		if (fit == TOO_FAR)
			span = 0;
	}
	return TRUE;
}

/*
 * Rounded times scatter about their grid by one rounding in all. A fit to within one rounding
 * either side of an edge allows twice that, and so lets in grids that are not there.
 */
static gboolean scatters_little(const struct psim_grid *grid, const GArray *steps, double rounding)
{
	const double period = (grid->low_ticks + grid->high_ticks) / 2;
	const double doubt = grid->high_ticks - grid->low_ticks;
	double span = 0;
	double earliest = 0;
	double latest = 0;

	for (unsigned int i = 0; i < steps->len; i++) {
		if ((double)step_at(steps, i) < period - rounding)
			return FALSE;
		span += (double)step_at(steps, i);

		const double periods = round(span / period);

		/* Start afresh before the doubt in the period adds up. */
		if (periods * doubt > rounding / 10) {
			span = earliest = latest = 0;
			continue;
		}
		earliest = fmin(earliest, span - periods * period);
		latest = fmax(latest, span - periods * period);
		if (latest - earliest > rounding + periods * doubt)
			return FALSE;
	}
	return TRUE;
}

/* A few long steps, as of syncs alone, can share a small divisor by chance. */
static gboolean shows_grid(double divisor, const GArray *sorted, double rounding)
{
	return divisor >= 1.5 * rounding && ((double)step_at(sorted, 0) < 256 * divisor ||
					     pow(divisor / rounding, sorted->len) >= 100);
}

struct psim_grid psim_grid_find(const GArray *steps, const GArray *off_grid_steps,
				double rounding_ticks)
{
	g_autoptr(GArray) sorted = distinct_sorted(steps, off_grid_steps);
	const double divisor = (double)common_divisor(sorted, 0);
	const double rounding = 1.01 * rounding_ticks;

	if (!steps->len)
		return (struct psim_grid){ 0 };

	const double shortest = (double)step_at(sorted, 0);
	const int tries = shows_grid(divisor, sorted, rounding) ? 0 : MOST_TRIES;

	for (int periods = 1; periods <= tries; periods++) {
		struct psim_grid grid = { (shortest - rounding) / periods,
					  (shortest + rounding) / periods };

		if (shortest / periods < fmax(FINEST_ROUNDINGS * rounding, divisor))
			break;
		if (fits_all(&grid, sorted, steps, rounding) &&
		    scatters_little(&grid, steps, rounding))
			return grid;
	}
	return (struct psim_grid){ divisor, divisor };
}

gboolean psim_grid_is_common(struct psim_grid grid, double tick_s)
{
	const double scale = tick_s * COMMON_MULTIPLE_HZ;

	return floor(grid.high_ticks * scale) >= grid.low_ticks * scale;
}

static gboolean off_grid_steps_fit(const GArray *off_grid_steps, double period, double rounding)
{
	for (unsigned int i = 0; i < off_grid_steps->len; i++)
		if ((double)step_at(off_grid_steps, i) < period - rounding ||
		    fabs(remainder((double)step_at(off_grid_steps, i), period)) > rounding)
			return FALSE;
	return TRUE;
}

double psim_grid_common_rate_hz(const GArray *steps, const GArray *off_grid_steps,
				double rounding_ticks, double tick_s, double longest_ticks)
{
	const double unit_ticks = 1 / (tick_s * COMMON_MULTIPLE_HZ);
	const double rounding = 1.01 * rounding_ticks;
	const double longest = fmax(longest_ticks, (FINEST_ROUNDINGS + 1) * rounding);

	for (int units = (int)fmin(longest / unit_ticks, MOST_TRIES);
	     units * unit_ticks >= FINEST_COMMON_ROUNDINGS * rounding; units--) {
		const struct psim_grid grid = { units * unit_ticks, units * unit_ticks };

		/* A whole number of roundings would have shown as a common divisor. */
		if (fabs(remainder(grid.low_ticks / rounding_ticks, 1)) > 1e-6 &&
		    off_grid_steps_fit(off_grid_steps, grid.low_ticks, rounding) &&
		    scatters_little(&grid, steps, rounding))
			return COMMON_MULTIPLE_HZ / units;
	}
	return 0;
}

struct psim_grid psim_grid_of_divisor(const GArray *steps, const GArray *off_grid_steps)
{
	const double divisor = (double)common_divisor(steps, common_divisor(off_grid_steps, 0));

	return (struct psim_grid){ divisor, divisor };
}

double psim_grid_roundest(double low, double high, int *digits)
{
	const double middle = (low + high) / 2;

	for (*digits = 1; *digits < 15; ++*digits) {
		const double unit = pow(10, floor(log10(middle)) - *digits + 1);
		const double value = round(middle / unit) * unit;

		if (value >= low * (1 - 1e-14) && value <= high * (1 + 1e-14))
			return value;
	}
	return middle;
}
