#include "check/survey-private.h"

static const struct psim_axis_survey unknown_axis = { NAN, NAN, NAN,
						      NAN, NAN, PSIM_POLARITY_UNSTATED };

static double whole(const struct psim_series *series)
{
	return round(psim_series_median(series, 0.5));
}

static enum psim_polarity polarity_of(size_t active_level)
{
	return active_level ? PSIM_ACTIVE_HIGH : PSIM_ACTIVE_LOW;
}

static double ticks_of(const struct psim_surveyor *surveyor, const struct psim_series *series)
{
	return psim_series_median(series, surveyor->bus.resolution_ticks + 0.5);
}

/* A sync's pulse is the shorter of its two levels; seen but once, it is the one seen whole. */
static struct psim_axis_survey axis_of(const struct psim_surveyor *surveyor,
				       const struct psim_control_survey *sync)
{
	const double low = psim_series_median(&sync->ticks[0], 0);
	const double high = psim_series_median(&sync->ticks[1], 0);
	const size_t level = high < low || isnan(low);
	const gboolean brief = fmin(low, high) < (surveyor->last_tick - surveyor->start_tick) / 2;
	struct psim_axis_survey axis = unknown_axis;

	axis.total = whole(&sync->period_counts);
	if (!isnan(low + high) || brief) {
		axis.polarity = polarity_of(level);
		axis.sync = whole(&sync->counts[level]);
	}
	return axis;
}

/* ENAB rests through vertical blanking, and else it rests as HSYNC's pulse begins. */
static enum psim_polarity enab_polarity(const struct psim_surveyor *surveyor,
					enum psim_polarity hsync)
{
	const uint64_t *stays = surveyor->long_stays;
	const uint64_t *at_sync = surveyor->enab_at_hsync[hsync == PSIM_ACTIVE_HIGH];

	if (surveyor->edges[PSIM_PIN_ENAB] < 4 ||
	    surveyor->edges[PSIM_PIN_ENAB] < 4 * (stays[0] + stays[1]))
		return PSIM_POLARITY_UNSTATED;
	if (stays[0] != stays[1])
		return polarity_of(stays[0] > stays[1]);
	if (hsync != PSIM_POLARITY_UNSTATED)
		return polarity_of(at_sync[0] > at_sync[1]);
	return polarity_of(psim_series_median(&surveyor->enab.ticks[1], 0) >
			   psim_series_median(&surveyor->enab.ticks[0], 0));
}

static void find_window(const struct psim_surveyor *surveyor, struct psim_survey *survey)
{
	struct psim_axis_survey *across = &survey->horizontal;
	struct psim_axis_survey *down = &survey->vertical;
	const size_t active = survey->enab == PSIM_ACTIVE_HIGH;
	const double start =
		whole(&surveyor->enab_offsets[across->polarity == PSIM_ACTIVE_HIGH][active]);
	const double top =
		psim_series_median(&surveyor->top_offsets[down->polarity == PSIM_ACTIVE_HIGH], 0.5);

	across->active = whole(&surveyor->enab.counts[active]);
	across->back = start - across->sync;
	across->front = across->total - start - across->active;
	down->active = whole(&surveyor->active_lines);
	/* ENAB starts part of the way along its line; with no clock, a quarter is near enough. */
	down->back = round(top - (isnan(start) ? 0.25 : start / across->total)) - down->sync;
	down->front = down->total - down->sync - down->back - down->active;
}

static void find_lines(const struct psim_surveyor *surveyor, struct psim_survey *survey,
		       double tick_s)
{
	const gboolean by_hsync = surveyor->hsync.period_ticks.count > 0;
	const struct psim_control_survey *pacer = by_hsync ? &surveyor->hsync : &surveyor->enab;
	const double clocks = psim_series_median(&pacer->period_counts, 1);
	double frame_ticks = ticks_of(surveyor, &surveyor->vsync.period_ticks);

	survey->horizontal = axis_of(surveyor, &surveyor->hsync);
	survey->vertical = axis_of(surveyor, &surveyor->vsync);
	survey->horizontal.total = round(clocks);
	survey->line_ticks = ticks_of(surveyor, &pacer->period_ticks);
	survey->clock_adrift =
		pacer->period_counts.count >= 32 && fabs(clocks - round(clocks)) > 0.15;
	if (isnan(frame_ticks))
		frame_ticks = ticks_of(surveyor, &surveyor->frame_ticks);
	if (!by_hsync || isnan(survey->vertical.total))
		survey->vertical.total = round(frame_ticks / survey->line_ticks);
	survey->line_s = survey->line_ticks * tick_s;
	survey->frame_s = frame_ticks * tick_s;
	survey->line_jitter_s =
		by_hsync ? (pacer->period_ticks.max - pacer->period_ticks.min) * tick_s : NAN;
	survey->enab = enab_polarity(surveyor, survey->horizontal.polarity);
	if (survey->enab != PSIM_POLARITY_UNSTATED)
		find_window(surveyor, survey);
}

static double seconds_of(int64_t ticks, double tick_s)
{
	return ticks == INT64_MAX ? NAN : (double)ticks * tick_s;
}

static void find_clock(const struct psim_surveyor *surveyor, struct psim_survey *survey,
		       double tick_s)
{
	const uint64_t *changes = surveyor->changes_at;
	const double median = psim_series_median(&surveyor->clock_ticks, 0);

	survey->clock_ticks = psim_series_median(&surveyor->clock_ticks, median / 100);
	if (surveyor->bus.time == PSIM_TIME_CLOCKS)
		survey->clock_ticks = 1;
	else if (isnan(median) && surveyor->run_cycles)
		survey->clock_ticks = (double)surveyor->run_ticks / surveyor->run_cycles;
	survey->duty_percent = 100 * psim_series_median(&surveyor->duties, 0.05);
	survey->clock_jitter_s = (double)surveyor->longest_period * tick_s -
				 seconds_of(surveyor->shortest_period, tick_s);
	if (MAX(changes[0], changes[1]) > 4 * MIN(changes[0], changes[1]))
		survey->drive = changes[1] > changes[0] ? PSIM_DRIVE_RISING : PSIM_DRIVE_FALLING;
	for (size_t edge = 0; edge < 2; edge++) {
		survey->hold_s[edge] = seconds_of(surveyor->hold_ticks[edge], tick_s);
		survey->setup_s[edge] = seconds_of(surveyor->setup_ticks[edge], tick_s);
		if (surveyor->hold_ticks[edge] == 0 && surveyor->bus.resolution_ticks > 0)
			survey->setup_s[edge] = 0 * tick_s;
	}
}

static void drop_clock(struct psim_survey *survey)
{
	const enum psim_polarity polarity = survey->horizontal.polarity;

	survey->horizontal = unknown_axis;
	survey->horizontal.polarity = polarity;
	survey->clock_ticks = survey->clock_hz = survey->duty_percent = survey->clock_jitter_s =
		NAN;
	survey->drive = PSIM_DRIVE_UNSTATED;
}

struct psim_survey psim_surveyor_finish(const struct psim_surveyor *surveyor)
{
	const struct psim_bus *bus = &surveyor->bus;
	const gboolean real = bus->time == PSIM_TIME_REAL;
	double tick_s = real ? psim_tick_seconds(bus->tick, 1) : NAN;
	struct psim_survey survey = { 0 };

	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		survey.edges[pin] = surveyor->edges[pin];
	find_clock(surveyor, &survey, tick_s);
	if (!real && bus->clock_hz > 0)
		tick_s = 1 / (bus->clock_hz * survey.clock_ticks);
	survey.clock_hz = 1 / (survey.clock_ticks * tick_s);
	find_lines(surveyor, &survey, tick_s);
	if (survey.clock_adrift)
		drop_clock(&survey);
	return survey;
}

static gboolean axis_timing(const struct psim_axis_survey *survey, struct psim_axis *axis)
{
	/* With no sync, all blanking is front porch. */
	const gboolean bare = survey->polarity == PSIM_POLARITY_UNSTATED;
	const double values[] = { survey->active,
				  bare ? survey->total - survey->active : survey->front,
				  bare ? 0 : survey->sync, bare ? 0 : survey->back };
	int32_t *fields[] = { &axis->active, &axis->front, &axis->sync, &axis->back };
	gboolean all = TRUE;

	for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
		const gboolean usable = values[i] >= 0 && values[i] <= PSIM_TIMING_MAX_COUNT;

		*fields[i] = usable ? (int32_t)values[i] : 0;
		all &= usable;
	}
	return all;
}

gboolean psim_survey_timing(const struct psim_survey *survey, struct psim_timing *timing)
{
	*timing = (struct psim_timing){
		.clock_hz = isnan(survey->clock_hz) ? 0 : survey->clock_hz,
		.hsync = survey->horizontal.polarity,
		.vsync = survey->vertical.polarity,
		.enab = survey->enab,
		.drive = survey->drive,
	};

	const gboolean across = axis_timing(&survey->horizontal, &timing->horizontal);

	return axis_timing(&survey->vertical, &timing->vertical) && across;
}
