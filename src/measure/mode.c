#include "measure/mode-private.h"

#include <math.h>

/* ENAB that rests for longer than this is in vertical blanking. */
#define BLANKING_LINES 1.1
/* A shorter rest may be a skipped line or two. */
#define LONG_BLANKING_LINES 3.5
#define OUTLIER 1.75

static const struct psim_moment never = { NAN, NAN, NAN };

/* Nothing is measured across a gap. */
static void forget(struct psim_mode_detector *detector)
{
	struct psim_control_timing *controls[] = { &detector->hsync, &detector->vsync,
						   &detector->enab };

	detector->line_tick = NAN;
	detector->top = never;
	for (size_t i = 0; i < G_N_ELEMENTS(controls); i++)
		controls[i]->reached[0] = controls[i]->reached[1] = never;
}

struct psim_mode_detector *psim_mode_detector_new(const struct psim_bus *bus)
{
	struct psim_mode_detector *detector = g_new0(struct psim_mode_detector, 1);

	detector->bus = *bus;
	detector->shortest_period = INT64_MAX;
	detector->line_ticks = NAN;
	detector->clocks_range[0] = detector->clocks_range[1] = detector->ticks_range[0] =
		detector->ticks_range[1] = NAN;
	for (size_t level = 0; level < 2; level++)
		detector->setup_ticks[level] = detector->hold_ticks[level] = INT64_MAX;
	forget(detector);
	return detector;
}

void psim_mode_detector_free(struct psim_mode_detector *detector)
{
	g_free(detector);
}

static void add_tally(struct psim_mode_detector *detector, const struct psim_clock_tally *tally)
{
	for (size_t level = 0; level < 2; level++) {
		detector->phase_ticks[level] += (double)tally->ticks[level];
		detector->phases[level] += tally->phases[level];
		detector->changes_at[level] += tally->changes_at[level];
		detector->setup_ticks[level] =
			MIN(detector->setup_ticks[level], tally->setup_ticks[level]);
		detector->hold_ticks[level] =
			MIN(detector->hold_ticks[level], tally->hold_ticks[level]);
	}
	detector->clock_irregular |= tally->irregular > 0;
	detector->shortest_period = MIN(detector->shortest_period, tally->shortest_period);
	detector->longest_period = MAX(detector->longest_period, tally->longest_period);
}

/* A pin that has not moved counts for no more than one that is not probed. */
static gboolean has_moved(const struct psim_mode_detector *detector, enum psim_pin pin)
{
	return detector->edges[pin] > 0;
}

static struct psim_moment moment_at(const struct psim_mode_detector *detector, int64_t tick)
{
	struct psim_moment now = { (double)tick, detector->clocks, NAN };

	if (has_moved(detector, PSIM_PIN_HSYNC))
		now.lines = detector->lines +
			    (now.tick == detector->line_tick
				     ? 0
				     : (now.tick - detector->line_tick) / detector->line_ticks);
	else
		now.lines = now.tick / detector->line_ticks;
	return now;
}

static void control_edge(struct psim_control_timing *control, struct psim_moment now, size_t level,
			 gboolean in_lines)
{
	const struct psim_moment *left = &control->reached[!level];
	const struct psim_moment *last = &control->reached[level];

	psim_series_add(&control->ticks[!level], now.tick - left->tick);
	psim_series_add(&control->counts[!level],
			in_lines ? now.lines - left->lines : now.clocks - left->clocks);
	psim_series_add(&control->period_ticks, now.tick - last->tick);
	psim_series_add(&control->period_counts,
			in_lines ? now.lines - last->lines : now.clocks - last->clocks);
	control->reached[level] = now;
}

/* A line that is far from the one before has paused, or has lost or gained a pulse. */
static void note_line(struct psim_mode_detector *detector, double ticks)
{
	const double clocks = detector->clocks - detector->line_clocks;

	if (ticks < OUTLIER * detector->line_ticks && OUTLIER * ticks > detector->line_ticks &&
	    !detector->clock_irregular) {
		detector->ticks_range[0] = psim_fmin(detector->ticks_range[0], ticks);
		detector->ticks_range[1] = psim_fmax(detector->ticks_range[1], ticks);
		detector->clocks_range[0] = psim_fmin(detector->clocks_range[0], clocks);
		detector->clocks_range[1] = psim_fmax(detector->clocks_range[1], clocks);
	}
	detector->line_clocks = detector->clocks;
	detector->clock_irregular = FALSE;
}

static void hsync_edge(struct psim_mode_detector *detector, int64_t tick, size_t level)
{
	/* Either edge counts lines. The first to come is taken, so that a count begins soonest. */
	if (isnan(detector->line_tick))
		detector->line_level = level;
	if (level == detector->line_level) {
		note_line(detector, (double)tick - detector->line_tick);
		if (!isnan(detector->line_tick))
			detector->line_ticks = (double)tick - detector->line_tick;
		detector->line_tick = (double)tick;
		detector->lines++;
	}
	control_edge(&detector->hsync, moment_at(detector, tick), level, FALSE);
	detector->enab_at_hsync[level][(detector->levels & PSIM_ENAB) != 0]++;
}

/* ENAB wakes after vertical blanking. */
static void reach_top(struct psim_mode_detector *detector, struct psim_moment now,
		      size_t idle_level, uint64_t edges)
{
	detector->long_rests[idle_level]++;
	psim_series_add(&detector->frame_ticks, now.tick - detector->top.tick);
	if (!isnan(detector->top.tick) && !has_moved(detector, PSIM_PIN_VSYNC))
		psim_series_add(&detector->active_lines, (double)(edges - detector->top_edges) / 2);
	for (size_t level = 0; level < 2; level++)
		psim_series_add(&detector->top_offsets[level],
				now.lines - detector->vsync.reached[level].lines);
	detector->top = now;
	detector->top_edges = edges;
}

/* Only ENAB's third edge gives a line, and so tells whether its first ended vertical blanking. */
static void pace_by_enab(struct psim_mode_detector *detector, double line_ticks, size_t level)
{
	if (isnan(detector->line_ticks) &&
	    detector->first_wake.tick - detector->start_tick > BLANKING_LINES * line_ticks)
		reach_top(detector, detector->first_wake, !level,
			  detector->edges[PSIM_PIN_ENAB] - 2);
	detector->line_ticks = line_ticks;
}

/* What was taken for vertical blanking was not. */
static void forget_tops(struct psim_mode_detector *detector)
{
	detector->top = never;
	detector->frame_ticks = (struct psim_series){ .count = 0 };
	for (size_t level = 0; level < 2; level++)
		detector->top_offsets[level] = detector->frame_ticks;
	if (!has_moved(detector, PSIM_PIN_VSYNC))
		detector->active_lines = detector->frame_ticks;
}

/* A glitch may have been taken for a line, and every true line since for a frame. */
static void follow_enab_lines(struct psim_mode_detector *detector, double period, size_t level)
{
	const gboolean too_long = period > 1.5 * detector->line_ticks &&
				  fabs(period / detector->last_period - 1) < 0.1;

	detector->long_periods = too_long ? detector->long_periods + 1 : 0;
	detector->last_period = period;
	if (detector->long_periods >= 4) {
		forget_tops(detector);
		detector->line_ticks = period;
		detector->long_rests[0] = detector->long_rests[1] = detector->short_rests = 0;
		detector->saw_long_blanking = FALSE;
	}
	if (level)
		note_line(detector, period);
}

static void end_rest(struct psim_mode_detector *detector, struct psim_moment now, size_t idle_level,
		     double lines)
{
	const gboolean is_long = lines >= LONG_BLANKING_LINES;

	if (is_long && !detector->saw_long_blanking && detector->short_rests)
		forget_tops(detector);
	detector->saw_long_blanking |= is_long;
	detector->short_rests += !is_long;
	if (is_long || !detector->saw_long_blanking)
		reach_top(detector, now, idle_level, detector->edges[PSIM_PIN_ENAB]);
}

static void enab_edge(struct psim_mode_detector *detector, int64_t tick, size_t level)
{
	struct psim_control_timing *enab = &detector->enab;
	const struct psim_moment now = moment_at(detector, tick);
	const double since = isnan(enab->reached[!level].tick) ? detector->start_tick
							       : enab->reached[!level].tick;
	const double period = now.tick - enab->reached[level].tick;
	const gboolean by_enab = !has_moved(detector, PSIM_PIN_HSYNC);

	if (by_enab)
		follow_enab_lines(detector, period, level);
	if (isnan(enab->reached[0].tick) && isnan(enab->reached[1].tick))
		detector->first_wake = now;
	if (now.tick - since > BLANKING_LINES * detector->line_ticks)
		end_rest(detector, now, !level, (now.tick - since) / detector->line_ticks);
	else if (by_enab && !(period > 1.5 * detector->line_ticks))
		pace_by_enab(detector, period, level);
	control_edge(enab, now, level, FALSE);
	for (size_t sync = 0; sync < 2; sync++)
		psim_series_add(&detector->enab_offsets[sync][level],
				now.clocks - detector->hsync.reached[sync].clocks);
}

static void vsync_edge(struct psim_mode_detector *detector, int64_t tick, size_t level)
{
	const uint64_t edges = detector->edges[PSIM_PIN_ENAB];

	if (!isnan(detector->vsync.reached[level].tick) &&
	    edges > detector->vsync_enab_edges[level])
		psim_series_add(&detector->active_lines,
				(double)(edges - detector->vsync_enab_edges[level]) / 2);
	detector->vsync_enab_edges[level] = edges;
	for (size_t sync = 0; sync < 2; sync++)
		psim_series_add(&detector->vsync_offsets[sync][level],
				detector->clocks - detector->hsync.reached[sync].clocks);
	control_edge(&detector->vsync, moment_at(detector, tick), level, TRUE);
}

void psim_mode_detector_feed(struct psim_mode_detector *detector,
			     const struct psim_bus_event *event)
{
	const size_t level = psim_event_level(event);

	if (event->kind == PSIM_EVENT_START) {
		forget(detector);
		detector->start_tick = (double)event->tick;
	}
	/* What CK did before a stretch is no part of it. */
	if (event->kind != PSIM_EVENT_START && (double)event->tick > detector->start_tick)
		add_tally(detector, &event->tally);
	detector->last_tick = (double)event->tick;
	detector->levels = event->levels;
	detector->clocks = event->clocks;
	if (event->kind != PSIM_EVENT_EDGE)
		return;
	detector->edges[event->pin]++;
	if (event->pin == PSIM_PIN_HSYNC)
		hsync_edge(detector, event->tick, level);
	else if (event->pin == PSIM_PIN_VSYNC)
		vsync_edge(detector, event->tick, level);
	else
		enab_edge(detector, event->tick, level);
}
