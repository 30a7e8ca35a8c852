#include "capture/timebase/timebase.h"

#include "base/text.h"
#include "capture/timebase/grid.h"

#include <math.h>

#define GRID_STEPS 65536
/* Fewer edges than this say less about the grid than analog samples beside them do. */
#define FEWEST_STEPS 64
/* A test bench may well round its delays to a nanosecond. */
#define FINEST_UNSTATED_S 1.9e-9

gboolean psim_timebase_is_rounded(const struct psim_header *header,
				  const struct psim_options *options)
{
	return header->stamps == PSIM_STAMPS_ROUNDED ||
	       (header->stamps == PSIM_STAMPS_EXACT && !isnan(options->samplerate_hz));
}

gboolean psim_timebase_seeks_grid(const struct psim_header *header,
				  const struct psim_options *options)
{
	return header->stamps == PSIM_STAMPS_ROUNDED && header->samplerate_hz == 0 &&
	       isnan(options->samplerate_hz) && isnan(options->resolution_s);
}

gboolean psim_timebase_needs_edges(const struct psim_header *header,
				   const struct psim_options *options)
{
	return psim_timebase_is_rounded(header, options) || header->anonymous ||
	       header->stamps == PSIM_STAMPS_ROWS ||
	       (header->stamps == PSIM_STAMPS_SAMPLES &&
		(!header->tick.denominator || !isnan(options->clock_hz)));
}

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
	    all_fit(evidence->strays, snap))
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
 * Where the last digit is the sample period, the pixel clock's own beat is the coarsest grid that
 * fits. It is told from a locked analyzer's by a rate that no analyzer has.
 */
static struct psim_grid find_grid(const struct psim_timebase_evidence *evidence,
				  const GArray *steps, double rounding_ticks)
{
	const struct psim_grid grid = psim_grid_find(steps, evidence->strays, rounding_ticks);

	if (grid.low_ticks == grid.high_ticks ||
	    psim_grid_is_common(grid, psim_tick_seconds(evidence->header->tick, 1)) ||
	    !clock_keeps_step(evidence->chunks, grid))
		return grid;
	return psim_grid_of_divisor(steps, evidence->strays);
}

/* A file that names no maker is an analyzer's if its clock slides against a coarse grid. */
static gboolean is_sampled(const struct psim_timebase_evidence *evidence)
{
	const struct psim_header *header = evidence->header;

	if (psim_timebase_is_rounded(header, evidence->request->options))
		return TRUE;
	if (!header->anonymous)
		return FALSE;

	g_autoptr(GArray) steps = edge_steps(evidence->chunks);
	const struct psim_grid grid = find_grid(evidence, steps, 1);

	if (psim_tick_seconds(header->tick, grid.low_ticks) < FINEST_UNSTATED_S)
		return FALSE;

	const struct psim_cycles cycles = psim_cycles_measure(evidence->chunks, grid.high_ticks);

	return cycles.slipped >= MAX(cycles.count / 100, FEWEST_STEPS) &&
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
			? psim_grid_common_rate_hz(steps, evidence->strays, snap->rounding_ticks,
						   tick_s, grid.high_ticks)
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

static void find_rounded(struct psim_timebase *timebase,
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

/* A source that is sampled by its own clock repeats exactly, in a little more than its width. */
static gboolean looks_clocked(const struct psim_timebase_evidence *evidence,
			      const struct psim_pulses *pulses)
{
	const int lane = evidence->lanes[evidence->lanes[PSIM_PIN_HSYNC] >= 0 ? PSIM_PIN_HSYNC
									      : PSIM_PIN_ENAB];
	const double width = evidence->request->width;

	return lane >= 0 && pulses[lane].exact_periods > 0.95 &&
	       pulses[lane].period_ticks > width && pulses[lane].period_ticks < 1.9 * width;
}

/* With CK still or absent. A stated rate may mean nothing, but --clock alone does not show that. */
static gboolean is_clocked(const struct psim_timebase *timebase,
			   const struct psim_timebase_evidence *evidence,
			   const struct psim_pulses *pulses)
{
	const double clock_hz = evidence->request->options->clock_hz;
	const gboolean rows = evidence->header->stamps == PSIM_STAMPS_ROWS;

	if (isnan(timebase->samplerate_hz))
		return rows || !isnan(clock_hz) || looks_clocked(evidence, pulses);
	return !isnan(clock_hz) && (rows || fabs(timebase->samplerate_hz / clock_hz - 1) < 1e-6 ||
				    looks_clocked(evidence, pulses));
}

/* Samples or rows: of a known rate, of an unknown one, or one for each pixel clock. */
static gboolean find_counted(struct psim_timebase *timebase,
			     const struct psim_timebase_evidence *evidence, GError **error)
{
	const struct psim_capture_request *request = evidence->request;
	const gboolean rows = evidence->header->stamps == PSIM_STAMPS_ROWS;
	const gboolean has_rate = !isnan(timebase->samplerate_hz);
	const gboolean has_clock = !isnan(request->options->clock_hz);
	const int clock_lane = evidence->lanes[PSIM_PIN_CK];
	struct psim_pulses pulses[PSIM_LOGIC_PINS];
	struct psim_bus *bus = &timebase->bus;

	psim_pulses_measure(evidence->chunks, 0, pulses);

	const gboolean clock_moves =
		evidence->has_analog_clock || (clock_lane >= 0 && pulses[clock_lane].edges > 1);

	bus->resolution_ticks = 1;
	if (!clock_moves && is_clocked(timebase, evidence, pulses)) {
		*timebase = (struct psim_timebase){ .bus.time = PSIM_TIME_CLOCKS,
						    .samplerate_hz = NAN,
						    .origin = "since each row is one clock",
						    .drops_clock = TRUE };
		if (!rows && !has_clock)
			psim_text_add(
				evidence->warnings,
				"The file has neither a rate nor CK, and its lines are as long as the panel's, so each row is taken as one clock.");
	} else if (has_rate) {
		bus->tick = bus->tick.denominator && !rows
				    ? bus->tick
				    : psim_tick_of_rate(timebase->samplerate_hz);
		bus->on_grid = TRUE;
	} else if (rows || has_clock || !request->width || request->channel_statistics) {
		bus->time = PSIM_TIME_UNITLESS;
		bus->on_grid = TRUE;
		timebase->origin = "at a rate that is not known";
	} else {
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: the file does not state its sample rate; give --samplerate RATE, or if it has one row for each pixel clock, --clock RATE",
			evidence->file);
	}
	return TRUE;
}

static void take_rate(struct psim_timebase *timebase, const struct psim_timebase_evidence *evidence)
{
	const struct psim_header *header = evidence->header;
	const double given_hz = evidence->request->options->samplerate_hz;
	double own_hz = header->samplerate_hz;

	if (own_hz == 0 && header->stamps == PSIM_STAMPS_SAMPLES && header->tick.denominator)
		own_hz = 1 / psim_tick_seconds(header->tick, 1);
	timebase->samplerate_hz = own_hz > 0 ? own_hz : given_hz;
	timebase->origin = own_hz > 0 ? "from the file's sample rate" : "from --samplerate";
	if (own_hz > 0 && fabs(given_hz / own_hz - 1) > 1e-6)
		psim_text_add(
			evidence->warnings,
			"--samplerate is not used, since the file states %s. To judge by another uncertainty, give --resolution.",
			psim_quantity_label(own_hz, PSIM_SAMPLE_RATE).text);
}

static gboolean find_in_file_ticks(struct psim_timebase *timebase,
				   const struct psim_timebase_evidence *evidence, GError **error)
{
	const struct psim_header *header = evidence->header;

	*timebase = (struct psim_timebase){ .bus = { .tick = header->tick,
						     .origin_s = header->origin_s } };
	take_rate(timebase, evidence);
	if (is_sampled(evidence)) {
		find_rounded(timebase, evidence);
	} else if (header->stamps == PSIM_STAMPS_SAMPLES || header->stamps == PSIM_STAMPS_ROWS) {
		return find_counted(timebase, evidence, error);
	} else {
		timebase->samplerate_hz = NAN;
		timebase->bus.time =
			header->stamps == PSIM_STAMPS_EXACT ? PSIM_TIME_REAL : PSIM_TIME_UNITLESS;
		timebase->origin = header->stamps == PSIM_STAMPS_EXACT
					   ? "as a simulator's are"
					   : "since the simulation has no timescale";
	}
	return TRUE;
}

double psim_timebase_resolution(const struct psim_timebase_evidence *evidence)
{
	struct psim_timebase timebase = { .bus.tick = evidence->header->tick };

	if (!is_sampled(evidence))
		return evidence->header->stamps == PSIM_STAMPS_SAMPLES ||
		       evidence->header->stamps == PSIM_STAMPS_ROWS;
	take_rate(&timebase, evidence);
	find_rounded(&timebase, evidence);
	return timebase.bus.resolution_ticks;
}

static void override_resolution(struct psim_timebase *timebase, double resolution_s)
{
	struct psim_bus *bus = &timebase->bus;
	const double ticks = fmin(resolution_s / psim_tick_seconds(bus->tick, 1), 1e17);

	timebase->origin = "from --resolution";
	if (fabs(ticks - bus->resolution_ticks) <= 1e-6 * ticks)
		return;
	/* A decimal such as 2 ns must not come out a hair above a whole number of ticks. */
	bus->resolution_ticks = fabs(ticks - round(ticks)) < 1e-9 * ticks ? round(ticks) : ticks;
	bus->on_grid = FALSE;
	timebase->snap.period_ticks = 0;
}

gboolean psim_timebase_find(struct psim_timebase *timebase,
			    const struct psim_timebase_evidence *evidence, GError **error)
{
	const struct psim_options *options = evidence->request->options;
	struct psim_bus *bus = &timebase->bus;

	if (!find_in_file_ticks(timebase, evidence, error))
		return FALSE;
	if (bus->time != PSIM_TIME_REAL) {
		bus->tick = (struct psim_tick){ 1, 1 };
		bus->clock_hz = isnan(options->clock_hz) ? 0 : options->clock_hz;
		return TRUE;
	}
	if (!isnan(options->clock_hz))
		psim_text_add(evidence->warnings,
			      "--clock is not used, since the file has real times.");
	if (!isnan(options->resolution_s))
		override_resolution(timebase, options->resolution_s);
	if (timebase->snap.period_ticks > 0) {
		const double samples = bus->resolution_ticks / timebase->snap.period_ticks;

		bus->tick = psim_tick_of_rate(timebase->samplerate_hz);
		bus->on_grid = fabs(samples - 1) < 1e-6;
		bus->resolution_ticks = bus->on_grid ? 1 : samples;
	}
	return TRUE;
}
