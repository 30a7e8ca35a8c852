#include "measure/mode-private.h"

#include <math.h>

static const struct psim_mode_axis unknown_axis = {
	NAN, NAN, NAN, NAN, NAN, PSIM_POLARITY_UNSTATED
};

static double whole(const struct psim_series *series)
{
	return round(psim_series_median(series, 0.5));
}

static enum psim_polarity polarity_of(size_t active_level)
{
	return active_level ? PSIM_ACTIVE_HIGH : PSIM_ACTIVE_LOW;
}

static double ticks_of(const struct psim_mode_detector *detector, const struct psim_series *series)
{
	return psim_series_median(series, detector->bus.resolution_ticks + 0.5);
}

/* A sync's pulse is the shorter of its two levels; seen but once, it is the one seen whole. */
static struct psim_mode_axis axis_of(const struct psim_mode_detector *detector,
				     const struct psim_control_timing *sync)
{
	const double low = psim_series_median(&sync->ticks[0], 0);
	const double high = psim_series_median(&sync->ticks[1], 0);
	const size_t level = high < low || isnan(low);
	const gboolean brief = fmin(low, high) < (detector->now.tick - detector->start.tick) / 2;
	struct psim_mode_axis axis = unknown_axis;

	if (!isnan(low + high) || brief) {
		axis.polarity = polarity_of(level);
		axis.sync = whole(&sync->counts[level]);
	}
	return axis;
}

static uint64_t blanking_count(const struct psim_blanking *blanking)
{
	return blanking->counts[0] + blanking->counts[1];
}

/* Short pauses of ENAB are vertical blanking only on a bus that has no long ones. */
static const struct psim_blanking *blanking_of(const struct psim_mode_detector *detector)
{
	return blanking_count(&detector->long_blanking) ? &detector->long_blanking
							: &detector->any_blanking;
}

static const struct psim_frame_series *frames_of(const struct psim_mode_detector *detector)
{
	const struct psim_frame_series *by_enab = &blanking_of(detector)->frames;
	const gboolean prefers_enab = (detector->unused & PSIM_VSYNC) && by_enab->ticks.count;

	return detector->vsync_frames.ticks.count && !prefers_enab ? &detector->vsync_frames
								   : by_enab;
}

/* ENAB rests through vertical blanking, and else it rests as HSYNC's pulse begins. */
static enum psim_polarity enab_polarity(const struct psim_mode_detector *detector,
					enum psim_polarity hsync)
{
	const uint64_t *rests = detector->any_blanking.counts;
	const uint64_t *at_sync = detector->enab_at_hsync[hsync == PSIM_ACTIVE_HIGH];

	if (detector->enab_edges < 4 || detector->enab_edges < 4 * MIN(rests[0], rests[1]) ||
	    detector->enab_edges < 4 * blanking_count(&detector->long_blanking))
		return PSIM_POLARITY_UNSTATED;
	if (rests[0] != rests[1])
		return polarity_of(rests[0] > rests[1]);
	if (hsync != PSIM_POLARITY_UNSTATED)
		return polarity_of(at_sync[0] > at_sync[1]);
	return polarity_of(psim_series_median(&detector->enab.ticks[1], 0) >
			   psim_series_median(&detector->enab.ticks[0], 0));
}

/* ENAB overlaps the sync, or the figures are of different lines. TRUE if so. */
static gboolean withhold_negative(struct psim_mode_axis *axis)
{
	const gboolean negative = axis->front < 0 || axis->back < 0;

	if (negative)
		axis->front = axis->back = NAN;
	return negative;
}

static void find_vsync(const struct psim_mode_detector *detector, struct psim_mode *mode)
{
	const size_t active = mode->vertical.polarity == PSIM_ACTIVE_HIGH;
	const double delay = whole(
		&detector->vsync_offsets[mode->horizontal.polarity == PSIM_ACTIVE_HIGH][active]);

	mode->vsync_lines =
		mode->vertical.polarity
			? ticks_of(detector, &detector->vsync.ticks[active]) / mode->line_ticks
			: NAN;
	mode->vsync_delay_clocks = mode->vertical.polarity && mode->horizontal.polarity
					   ? fmod(delay, mode->horizontal.total)
					   : NAN;
}

static void find_window(const struct psim_mode_detector *detector, struct psim_mode *mode)
{
	struct psim_mode_axis *across = &mode->horizontal;
	struct psim_mode_axis *down = &mode->vertical;
	const size_t active = mode->enab == PSIM_ACTIVE_HIGH;
	const double start =
		whole(&detector->enab_offsets[across->polarity == PSIM_ACTIVE_HIGH][active]);
	const double top = psim_series_median(
		&blanking_of(detector)->from_vsync[down->polarity == PSIM_ACTIVE_HIGH], 0.5);

	across->active = whole(&detector->enab.counts[active]);
	across->back = start - across->sync;
	across->front = across->total - start - across->active;
	down->active = whole(&frames_of(detector)->enab_pulses);
	/* ENAB starts part of the way along its line; with no clock, a quarter is near enough. */
	down->back = round(top - (isnan(start) ? 0.25 : start / across->total)) - down->sync;
	down->front = down->total - down->sync - down->back - down->active;
	mode->skips_lines =
		blanking_count(&detector->any_blanking) > blanking_count(blanking_of(detector)) + 2;
	if (mode->skips_lines)
		down->front = NAN;
	mode->porch_withheld = withhold_negative(across) | withhold_negative(down);
}

static void find_lines(const struct psim_mode_detector *detector, struct psim_mode *mode,
		       double tick_s)
{
	const struct psim_frame_series *frames = frames_of(detector);

	mode->horizontal = axis_of(detector, &detector->hsync);
	mode->vertical = axis_of(detector, &detector->vsync);
	mode->horizontal.total = round(psim_series_median(&detector->line_clocks, 1));
	mode->vertical.total = whole(&frames->lines);
	if (isnan(detector->usual_line_ticks))
		mode->vertical.total = mode->vertical.sync = NAN;
	mode->line_ticks = ticks_of(detector, &detector->line_ticks);
	mode->line_s = mode->line_ticks * tick_s;
	mode->frame_ticks = ticks_of(detector, &frames->ticks);
	mode->frame_s = mode->frame_ticks * tick_s;
	mode->shortest_line_ticks = detector->ticks_range[0];
	mode->longest_line_ticks = detector->ticks_range[1];
	mode->shortest_line_clocks = detector->clocks_range[0];
	mode->longest_line_clocks = detector->clocks_range[1];
	mode->line_jitter_s = (mode->longest_line_ticks - mode->shortest_line_ticks) * tick_s;
	find_vsync(detector, mode);
	mode->enab = enab_polarity(detector, mode->horizontal.polarity);
	if (mode->enab != PSIM_POLARITY_UNSTATED)
		find_window(detector, mode);
}

static double mean_phase(const struct psim_clock_tally *clock, size_t level)
{
	return (double)clock->ticks[level] / (double)clock->phases[level];
}

static double seconds_of(int64_t ticks, double tick_s)
{
	return ticks == INT64_MAX ? NAN : (double)ticks * tick_s;
}

/* How near the true edges of the other pins come to each edge of CK, by its mean phases. */
static void find_margins(const struct psim_mode_detector *detector, struct psim_mode *mode,
			 double tick_s)
{
	double phase_s[2];
	double since_s[2];
	double until_s[2];

	for (size_t level = 0; level < 2; level++) {
		phase_s[level] = mean_phase(&detector->clock, level) * tick_s;
		since_s[level] = seconds_of(detector->clock.earliest_ticks[level], tick_s);
		until_s[level] =
			isnan(since_s[level])
				? NAN
				: fmax(phase_s[level] -
					       (double)detector->clock.latest_ticks[level] * tick_s,
				       0);
	}
	for (size_t edge = 0; edge < 2; edge++) {
		mode->hold_s[edge] = fmin(since_s[edge], phase_s[edge] + since_s[!edge]);
		mode->setup_s[edge] = fmin(until_s[!edge], until_s[edge] + phase_s[!edge]);
		/* A change in the edge's own sample may lie on either side of it. */
		if (since_s[edge] == 0 && detector->bus.resolution_ticks > 0)
			mode->setup_s[edge] = 0;
	}
}

static void find_clock(const struct psim_mode_detector *detector, struct psim_mode *mode,
		       double tick_s)
{
	const uint64_t *changes = detector->clock.changes_at;
	const double high = mean_phase(&detector->clock, 1);
	const double period = high + mean_phase(&detector->clock, 0);

	mode->clock_ticks = detector->bus.time == PSIM_TIME_CLOCKS ? 1 : period;
	mode->duty_percent = 100 * high / period;
	mode->clock_jitter_s = (double)detector->clock.longest_period * tick_s -
			       seconds_of(detector->clock.shortest_period, tick_s);
	if (MAX(changes[0], changes[1]) > 4 * MIN(changes[0], changes[1]))
		mode->drive = changes[1] > changes[0] ? PSIM_DRIVE_RISING : PSIM_DRIVE_FALLING;
	find_margins(detector, mode, tick_s);
}

void psim_mode_forget_clock(struct psim_mode *mode)
{
	const enum psim_polarity polarity = mode->horizontal.polarity;

	mode->horizontal = unknown_axis;
	mode->horizontal.polarity = polarity;
	mode->clock_ticks = mode->clock_hz = mode->duty_percent = mode->clock_jitter_s = NAN;
	mode->shortest_line_clocks = mode->longest_line_clocks = NAN;
	mode->vsync_delay_clocks = NAN;
	mode->drive = PSIM_DRIVE_UNSTATED;
	for (size_t edge = 0; edge < 2; edge++)
		mode->setup_s[edge] = mode->hold_s[edge] = NAN;
}

struct psim_mode psim_mode_detector_finish(const struct psim_mode_detector *detector)
{
	const struct psim_bus *bus = &detector->bus;
	const gboolean real = bus->time == PSIM_TIME_REAL;
	double tick_s = real ? psim_tick_seconds(bus->tick, 1) : NAN;
	struct psim_mode mode = { 0 };

	find_clock(detector, &mode, tick_s);
	if (!real && bus->clock_hz > 0)
		tick_s = 1 / (bus->clock_hz * mode.clock_ticks);
	mode.clock_hz = 1 / (mode.clock_ticks * tick_s);
	find_lines(detector, &mode, tick_s);

	return mode;
}

static gboolean axis_timing(const struct psim_mode_axis *mode, struct psim_axis *axis)
{
	/* With no sync, all blanking is front porch. */
	const gboolean bare = mode->polarity == PSIM_POLARITY_UNSTATED;
	const double values[] = { mode->active, bare ? mode->total - mode->active : mode->front,
				  bare ? 0 : mode->sync, bare ? 0 : mode->back };
	int32_t *fields[] = { &axis->active, &axis->front, &axis->sync, &axis->back };
	gboolean all = TRUE;

	for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
		const gboolean usable = values[i] >= 0 && values[i] <= PSIM_TIMING_MAX_COUNT;

		*fields[i] = usable ? (int32_t)values[i] : 0;
		all &= usable;
	}
	return all;
}

gboolean psim_mode_timing(const struct psim_mode *mode, struct psim_timing *timing)
{
	*timing = (struct psim_timing){
		.clock_hz = isnan(mode->clock_hz) ? 0 : mode->clock_hz,
		.hsync = mode->horizontal.polarity,
		.vsync = mode->vertical.polarity,
		.enab = mode->enab,
		.drive = mode->drive,
	};

	const gboolean across = axis_timing(&mode->horizontal, &timing->horizontal);

	return axis_timing(&mode->vertical, &timing->vertical) && across;
}
