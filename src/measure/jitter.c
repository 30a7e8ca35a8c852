/*
 * A mean over many cycles is free of the sampling, but also of a fast swing. So the period is
 * averaged over each power of two, and the swing is the largest that the sampling cannot explain.
 * The record starts with single cycles. Each time that it fills, it is searched and then halved.
 */
#include "measure/jitter.h"

#include <math.h>

#define KEPT 8192
#define FEWEST_MEANS 16

/* A fixed number of cycles of CK. Each new piece of them adds the doubt of a sample. */
struct span {
	double ticks;
	double pieces;
};

struct psim_jitter_finder {
	double doubt_ticks;
	struct psim_jitter best;
	size_t span_cycles;
	size_t count; /* The span after these is still open, */
	size_t open_cycles; /* and has so many. */
	struct span spans[KEPT];
};

struct psim_jitter_finder *psim_jitter_finder_new(double resolution_ticks)
{
	struct psim_jitter_finder *finder = g_new0(struct psim_jitter_finder, 1);

	finder->doubt_ticks = psim_fmax(resolution_ticks, 1);
	finder->span_cycles = 1;
	return finder;
}

static struct span joined(const struct span *spans, size_t count)
{
	struct span all = { 0, 0 };

	for (size_t i = 0; i < count; i++)
		all = (struct span){ all.ticks + spans[i].ticks, all.pieces + spans[i].pieces };
	return all;
}

/* The swing of the means of @size spans each. */
static struct psim_jitter swing_over(const struct psim_jitter_finder *finder, size_t size)
{
	const double cycles = (double)(size * finder->span_cycles);
	struct psim_jitter jitter = { .shortest_ticks = INFINITY, .mean_of_cycles = cycles };
	double turn_ticks[2] = { 0, 0 }; /* Of the first, and of the last that went the same way. */
	double ticks = 0;
	double last_place = 0;
	size_t turns = 0;
	int side = 0;

	for (size_t i = 0; i + size <= finder->count; i += size) {
		const struct span span = joined(finder->spans + i, size);
		const double doubt_ticks = (span.pieces + 1) * finder->doubt_ticks;

		jitter.shortest_ticks =
			psim_fmin(jitter.shortest_ticks, (span.ticks + doubt_ticks) / cycles);
		jitter.longest_ticks =
			psim_fmax(jitter.longest_ticks, (span.ticks - doubt_ticks) / cycles);
	}

	const double range = jitter.longest_ticks - jitter.shortest_ticks;

	for (size_t i = 0; range > 0 && i + size <= finder->count; i += size) {
		const struct span span = joined(finder->spans + i, size);
		const double place = (span.ticks / cycles - jitter.shortest_ticks) / range;
		const int now = (place > 0.7) - (place < 0.3);

		ticks += span.ticks;
		/* A mean may be a good part of the swing, so the crossing is placed within it. */
		if (now && side && now != side && turns++ % 2 == 0)
			turn_ticks[turns > 1] = ticks - span.ticks *
								(place - (now > 0 ? 0.7 : 0.3)) /
								(place - last_place);
		last_place = place;
		side = now ? now : side;
	}
	jitter.share = 2 * range / (jitter.longest_ticks + jitter.shortest_ticks);
	jitter.swing_ticks =
		turns > 2 ? (turn_ticks[1] - turn_ticks[0]) / floor((double)(turns - 1) / 2) : NAN;
	return jitter;
}

/* The longest mean that keeps most of the swing shows its rate best. */
struct psim_jitter psim_jitter_finder_finish(struct psim_jitter_finder *finder)
{
	struct psim_jitter *best = &finder->best;

	for (size_t size = 1; size * FEWEST_MEANS <= finder->count; size *= 2) {
		const struct psim_jitter jitter = swing_over(finder, size);

		if (jitter.share > 1.05 * best->share) {
			*best = jitter;
		} else if (jitter.share > 0.85 * best->share &&
			   jitter.mean_of_cycles >= best->mean_of_cycles &&
			   !isnan(jitter.swing_ticks)) {
			best->swing_ticks = jitter.swing_ticks;
			best->mean_of_cycles = jitter.mean_of_cycles;
		}
	}
	return *best;
}

static void close_span(struct psim_jitter_finder *finder)
{
	if (++finder->count == KEPT) {
		psim_jitter_finder_finish(finder);
		finder->count /= 2;
		finder->span_cycles *= 2;
		for (size_t i = 0; i < finder->count; i++)
			finder->spans[i] = joined(finder->spans + 2 * i, 2);
	}
	finder->spans[finder->count] = (struct span){ 0, 0 };
	finder->open_cycles = 0;
}

/* Runts, stalls and gaps are no jitter. */
static gboolean are_whole_cycles(const uint32_t *clocks, size_t cycles, double period,
				 double doubt_ticks)
{
	for (size_t i = 0; i < 2 * cycles; i += 2)
		if (fabs(clocks[i + 2] - clocks[i] - period) >= 0.3 * period + doubt_ticks)
			return FALSE;
	return TRUE;
}

void psim_jitter_finder_feed(struct psim_jitter_finder *finder, struct psim_block_cursor last,
			     double period_ticks, gboolean regular)
{
	const size_t first =
		last.block->places->clock + ((last.block->marks->levels & PSIM_CK) != 0);
	const uint32_t *rise = last.block->clocks + first;
	size_t left = (MAX(psim_block_next_clock(last), first + 1) - first - 1) / 2;

	if (!(period_ticks > 0 && period_ticks < INT32_MAX / 2) ||
	    (!regular && !are_whole_cycles(rise, left, period_ticks, finder->doubt_ticks)))
		return;
	finder->spans[finder->count].pieces += left > 0;
	for (size_t cycles; left; left -= cycles, rise += 2 * cycles) {
		cycles = MIN(MIN(left, finder->span_cycles - finder->open_cycles),
			     (size_t)(INT32_MAX / period_ticks));
		finder->spans[finder->count].ticks += rise[2 * cycles] - rise[0];
		finder->open_cycles += cycles;
		if (finder->open_cycles == finder->span_cycles)
			close_span(finder);
	}
}
