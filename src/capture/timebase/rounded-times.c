#include "capture/timebase/timebase.h"

#include "base/text.h"
#include "capture/timebase/grid.h"

#include <math.h>

#define GRID_STEPS 65536
/* Fewer edges than this say less about the grid than analog samples beside them do. */
#define FEWEST_STEPS 64
/* On a finer grid, unequal cycles are a simulator rounding the period to its time step. */
#define FINEST_UNSTATED_S 0.19e-9

/* The first edge only states the levels, at a time that need not be a sample's. */
static GArray *edge_steps(const GPtrArray *chunks)
{
	GArray *steps = g_array_new(FALSE, FALSE, sizeof(int64_t));
	struct psim_walk walk = { .chunks = chunks };

	for (int64_t last_tick = -1; steps->len < GRID_STEPS && psim_walk_next(&walk);) {
		const int64_t step = walk.tick - last_tick;

		if (walk.changed && last_tick >= 0)
			g_array_append_val(steps, step);
		last_tick = walk.changed ? walk.tick : last_tick;
	}
	return steps;
}

/* The time between analog samples: the mean if they are even, and else the longest. */
struct spacing {
	double ticks; /* 0 if there are none. */
	gboolean exact;
};

static struct spacing analog_spacing(const GPtrArray *chunks, double rounding_ticks)
{
	int64_t last_tick = -1;
	double longest = 0;
	double sum = 0;
	double count = 0;

	for (unsigned int i = 0; i < chunks->len; i++) {
		const struct psim_chunk *chunk = chunks->pdata[i];

		for (size_t sample = 0; sample < chunk->sample_count; sample++) {
			const double step =
				last_tick < 0 ? 0 : (double)(chunk->ticks[sample] - last_tick);

			longest = fmax(longest, step);
			sum += step;
			count += last_tick >= 0;
			last_tick = isnan(chunk->volts[sample]) ? -1 : chunk->ticks[sample];
		}
	}

	const double mean = sum / fmax(count, 1);

	return (struct spacing){ longest > mean + rounding_ticks ? longest : mean,
				 longest == mean };
}

static gboolean all_fit(const GArray *steps, const struct psim_snap *snap)
{
	for (unsigned int i = 0; i < steps->len; i++)
		if (!psim_snap_samples(snap, g_array_index(steps, int64_t, i)))
			return FALSE;
	return TRUE;
}

static void use_rate(struct psim_timebase *timebase, const struct psim_timebase_evidence *evidence,
		     const GArray *steps)
{
	struct psim_snap *snap = &timebase->snap;
	const double period =
		1 / (timebase->samplerate_hz * psim_tick_seconds(timebase->bus.tick, 1));
	const double digits = period / snap->rounding_ticks;
	const gboolean whole = fabs(digits - fmax(round(digits), 1)) < 1e-9;

	snap->period_ticks = period;
	snap->drift = 1e-12;
	if (whole)
		snap->rounding_ticks = MIN(snap->rounding_ticks, period / 4);
	timebase->bus.resolution_ticks = period;
	if (period >= 2.5 * snap->rounding_ticks && all_fit(steps, snap) &&
	    all_fit(evidence->off_grid_steps, snap))
		return;
	snap->period_ticks = 0;
	timebase->bus.resolution_ticks += whole ? 0 : snap->rounding_ticks;
	if (period >= 2.5 * snap->rounding_ticks)
		psim_text_add(
			evidence->warnings,
			"The file's times do not lie on a grid of %s. Is that the analyzer's rate?",
			psim_quantity_label(timebase->samplerate_hz, PSIM_SAMPLE_RATE).text);
}

/* A clock that is not the sampler's own gains or loses a sample now and then. */
static gboolean clock_keeps_step(const GPtrArray *chunks, struct psim_grid grid)
{
	const struct psim_cycles cycles = psim_cycles_measure(chunks, grid.high_ticks);

	return cycles.usual >= FEWEST_STEPS && cycles.steps <= 8 && !cycles.slipped;
}

/*
 * Where the last digit is the sample period, the pixel clock's own period is the coarsest grid that
 * fits. It is told from a locked analyzer's by a rate that no analyzer has.
 */
static struct psim_grid find_grid(const struct psim_timebase_evidence *evidence,
				  const GArray *steps, double rounding_ticks)
{
	const struct psim_grid grid =
		psim_grid_find(steps, evidence->off_grid_steps, rounding_ticks);

	if (grid.low_ticks == grid.high_ticks ||
	    psim_grid_is_common(grid, psim_tick_seconds(evidence->header->tick, 1)) ||
	    !clock_keeps_step(evidence->chunks, grid))
		return grid;
	return psim_grid_of_divisor(steps, evidence->off_grid_steps);
}

gboolean psim_rounded_times_look_sampled(const struct psim_timebase_evidence *evidence)
{
	const struct psim_header *header = evidence->header;
	g_autoptr(GArray) steps = edge_steps(evidence->chunks);
	const struct psim_grid grid = find_grid(evidence, steps, 1);

	if (psim_tick_seconds(header->tick, grid.low_ticks) < FINEST_UNSTATED_S)
		return FALSE;

	const struct psim_cycles cycles = psim_cycles_measure(evidence->chunks, grid.high_ticks);

	/* A clock that is nearly locked to the analyzer's may slip only once. */
	return cycles.slipped && cycles.usual >= FEWEST_STEPS &&
	       cycles.usual + cycles.slipped >= cycles.count - cycles.count / 100;
}

static void use_grid(struct psim_timebase *timebase, const struct psim_timebase_evidence *evidence,
		     const GArray *steps)
{
	struct psim_snap *snap = &timebase->snap;
	const double tick_s = psim_tick_seconds(timebase->bus.tick, 1);
	const struct psim_grid grid = find_grid(evidence, steps, snap->rounding_ticks);
	int rate_digits;
	int period_digits;

	timebase->origin = "from the grid that its times lie on";
	timebase->bus.resolution_ticks = snap->rounding_ticks;
	if (grid.low_ticks == 0)
		return;

	const gboolean vague = grid.high_ticks > 1.02 * grid.low_ticks;
	const double common_hz =
		vague || (grid.low_ticks < 1.5 * snap->rounding_ticks && steps->len >= FEWEST_STEPS)
			? psim_grid_common_rate_hz(steps, evidence->off_grid_steps,
						   snap->rounding_ticks, tick_s, grid.high_ticks)
			: 0;

	if (common_hz > 0) {
		timebase->samplerate_hz = common_hz;
		use_rate(timebase, evidence, steps);
		return;
	}
	if (vague) {
		timebase->bus.resolution_ticks += grid.high_ticks;
		psim_text_add(
			evidence->warnings,
			"The file's times are rounded too coarsely to show its sample rate; give --samplerate.");
		return;
	}

	const double rate_hz = psim_grid_roundest(1 / (grid.high_ticks * tick_s),
						  1 / (grid.low_ticks * tick_s), &rate_digits);
	const double period_s = psim_grid_roundest(grid.low_ticks * tick_s,
						   grid.high_ticks * tick_s, &period_digits);

	timebase->samplerate_hz = rate_digits <= period_digits ? rate_hz : 1 / period_s;
	snap->period_ticks = timebase->bus.resolution_ticks =
		1 / (timebase->samplerate_hz * tick_s);
	snap->drift = grid.high_ticks / grid.low_ticks - 1 + 1e-12;
	if (clock_keeps_step(evidence->chunks, grid))
		psim_text_add(
			evidence->warnings,
			"The clock keeps step with the grid of %s that the file's times lie on. If the analyzer sampled faster, give --samplerate.",
			psim_quantity_label(timebase->samplerate_hz, PSIM_SAMPLE_RATE).text);
	if (grid.low_ticks != grid.high_ticks)
		return;
	if (grid.low_ticks < 1.5 * snap->rounding_ticks) {
		timebase->bus.resolution_ticks = fmax(snap->period_ticks, snap->rounding_ticks);
		psim_text_add(
			evidence->warnings,
			"The file's times show no grid coarser than their last digit. If the analyzer sampled more slowly, give --samplerate.");
	}
	snap->rounding_ticks = 0.25;
}

void psim_rounded_times_find(struct psim_timebase *timebase,
			     const struct psim_timebase_evidence *evidence)
{
	g_autoptr(GArray) steps = edge_steps(evidence->chunks);
	const double rounding_ticks = fmax(evidence->header->rounding_ticks, 1);
	const struct spacing spacing = analog_spacing(evidence->chunks, rounding_ticks);
	const double analog_ticks = spacing.ticks;
	struct psim_bus *bus = &timebase->bus;

	timebase->snap.rounding_ticks = rounding_ticks;
	if (!isnan(timebase->samplerate_hz)) {
		use_rate(timebase, evidence, steps);
	} else if (analog_ticks > 0 && steps->len < FEWEST_STEPS) {
		timebase->origin = "from the spacing of its samples";
		timebase->samplerate_hz = 1 / psim_tick_seconds(bus->tick, analog_ticks);
		bus->resolution_ticks = analog_ticks + (spacing.exact ? 0 : rounding_ticks);
	} else {
		use_grid(timebase, evidence, steps);
	}
	/* Analog samples must not be thinned by a coarser grid. */
	if (analog_ticks > 0 && analog_ticks < 0.99 * timebase->snap.period_ticks)
		timebase->snap.period_ticks = 0;
	/* A simulator's reals are levels that hold, and not samples. */
	if (evidence->has_analog_logic && evidence->header->stamps == PSIM_STAMPS_ROUNDED &&
	    analog_ticks > 1.01 * bus->resolution_ticks) {
		timebase->origin = "from the spacing of its analog samples";
		bus->resolution_ticks = analog_ticks;
	}
}
