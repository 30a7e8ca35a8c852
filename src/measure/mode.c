#include "measure/mode-private.h"

#include <math.h>

/* A shorter pause of ENAB may be a skipped line or two. */
#define LONG_BLANKING_LINES 3.5
/* A line that is this many times as long as another has paused, or has lost a pulse. */
#define OUTLIER 1.75

static const struct psim_moment never = { NAN, NAN, NAN, NAN };

/* Nothing is measured across a gap. */
static void restart(struct psim_mode_detector *detector, int64_t tick)
{
	detector->start = (struct psim_moment){ (double)tick, NAN, 0, 0 };
	detector->now = detector->line_start = detector->start;
	detector->line_level = -1;
	detector->any_blanking.end = detector->long_blanking.end = never;
	for (size_t i = 0; i < 2; i++)
		detector->hsync.reached[i] = detector->vsync.reached[i] =
			detector->enab.reached[i] = never;
}

struct psim_mode_detector *psim_mode_detector_new(const struct psim_bus *bus, uint32_t unused)
{
	struct psim_mode_detector *detector = g_new0(struct psim_mode_detector, 1);

	detector->bus = *bus;
	detector->unused = unused;
	detector->clock = PSIM_EMPTY_TALLY;
	detector->usual_line_ticks = detector->last_line_ticks = NAN;
	for (size_t i = 0; i < 2; i++)
		detector->clocks_range[i] = detector->ticks_range[i] = NAN;
	restart(detector, 0);
	return detector;
}

void psim_mode_detector_pace(struct psim_mode_detector *detector, enum psim_pin pacer,
			     double line_ticks)
{
	detector->pacer = pacer;
	if (!isnan(line_ticks))
		detector->usual_line_ticks = line_ticks;
}

static void add_tally(struct psim_clock_tally *sum, const struct psim_clock_tally *tally)
{
	for (size_t level = 0; level < 2; level++) {
		sum->ticks[level] += tally->ticks[level];
		sum->phases[level] += tally->phases[level];
		sum->changes_at[level] += tally->changes_at[level];
		sum->earliest_ticks[level] =
			MIN(sum->earliest_ticks[level], tally->earliest_ticks[level]);
		sum->latest_ticks[level] =
			MAX(sum->latest_ticks[level], tally->latest_ticks[level]);
	}
	sum->shortest_period = MIN(sum->shortest_period, tally->shortest_period);
	sum->longest_period = MAX(sum->longest_period, tally->longest_period);
}

/* HSYNC's pulses count the lines. ENAB has none in vertical blanking, so its lines go by time. */
static void advance(struct psim_mode_detector *detector, const struct psim_bus_event *event)
{
	const gboolean by_hsync = detector->pacer == PSIM_PIN_HSYNC;
	const struct psim_moment from = by_hsync ? detector->line_start : detector->now;
	const double lines =
		psim_fmax(((double)event->tick - from.tick) / detector->usual_line_ticks, 0);
	const int level = (int)psim_event_level(event);
	struct psim_moment *now = &detector->now;

	now->tick = (double)event->tick;
	now->clocks = event->clocks;
	now->lines = from.lines + (by_hsync ? psim_fmin(lines, 1) : lines);
	if (!by_hsync) {
		detector->line_start = *now;
	} else if (event->kind == PSIM_EVENT_EDGE && event->pin == PSIM_PIN_HSYNC &&
		   (detector->line_level < 0 || detector->line_level == level)) {
		now->lines = detector->line_level < 0 ? now->lines : from.lines + 1;
		detector->line_start = *now;
		detector->line_level = level;
	}
}

static void add_line(struct psim_mode_detector *detector, const struct psim_bus_event *event)
{
	const struct psim_wire_line *line = &event->line;
	const double ticks = (double)line->ticks;

	if (!line->ticks || detector->now.tick - ticks < detector->start.tick ||
	    (event->pin == PSIM_PIN_ENAB && ticks > OUTLIER * detector->usual_line_ticks))
		return;
	psim_series_add(&detector->line_ticks, ticks);
	psim_series_add(&detector->line_clocks, line->clocks);
	if (!psim_event_level(event))
		return;
	if (ticks < OUTLIER * detector->last_line_ticks &&
	    OUTLIER * ticks > detector->last_line_ticks && line->regular) {
		detector->ticks_range[0] = psim_fmin(detector->ticks_range[0], ticks);
		detector->ticks_range[1] = psim_fmax(detector->ticks_range[1], ticks);
		detector->clocks_range[0] = psim_fmin(detector->clocks_range[0], line->clocks);
		detector->clocks_range[1] = psim_fmax(detector->clocks_range[1], line->clocks);
	}
	detector->last_line_ticks = ticks;
}

static void add_frame(struct psim_frame_series *frames, struct psim_moment from,
		      struct psim_moment to)
{
	psim_series_add(&frames->ticks, to.tick - from.tick);
	psim_series_add(&frames->lines, to.lines - from.lines);
	if (to.enab_pulses > from.enab_pulses)
		psim_series_add(&frames->enab_pulses, to.enab_pulses - from.enab_pulses);
}

static void end_blanking(const struct psim_mode_detector *detector, struct psim_blanking *blanking,
			 size_t idle_level)
{
	blanking->counts[idle_level]++;
	add_frame(&blanking->frames, blanking->end, detector->now);
	for (size_t level = 0; level < 2; level++)
		psim_series_add(&blanking->from_vsync[level],
				detector->now.lines - detector->vsync.reached[level].lines);
	blanking->end = detector->now;
}

static void enab_edge(struct psim_mode_detector *detector, size_t level)
{
	const double since_lines = detector->enab.reached[!level].lines;
	const double pause_lines = detector->now.lines - (isnan(since_lines) ? 0 : since_lines);

	detector->enab_edges++;
	detector->now.enab_pulses += 0.5;
	if (pause_lines > 1)
		end_blanking(detector, &detector->any_blanking, !level);
	if (pause_lines >= LONG_BLANKING_LINES)
		end_blanking(detector, &detector->long_blanking, !level);
}

static void add_edge(struct psim_mode_detector *detector, const struct psim_bus_event *event)
{
	struct psim_control_timing *controls[] = { &detector->hsync, &detector->vsync,
						   &detector->enab };
	struct psim_control_timing *control = controls[event->pin - PSIM_PIN_HSYNC];
	const gboolean is_vsync = event->pin == PSIM_PIN_VSYNC;
	const size_t level = psim_event_level(event);
	const struct psim_moment *now = &detector->now;
	const struct psim_moment *left = &control->reached[!level];

	if (event->pin == detector->pacer)
		add_line(detector, event);
	if (event->pin == PSIM_PIN_HSYNC)
		detector->enab_at_hsync[level][(event->levels & PSIM_ENAB) != 0]++;
	else if (is_vsync)
		add_frame(&detector->vsync_frames, control->reached[level], *now);
	else
		enab_edge(detector, level);
	for (size_t sync = 0; sync < 2 && event->pin != PSIM_PIN_HSYNC; sync++)
		psim_series_add(
			&(is_vsync ? detector->vsync_offsets : detector->enab_offsets)[sync][level],
			now->clocks - detector->hsync.reached[sync].clocks);
	psim_series_add(&control->ticks[!level], now->tick - left->tick);
	psim_series_add(&control->counts[!level],
			is_vsync ? now->lines - left->lines : now->clocks - left->clocks);
	control->reached[level] = *now;
}

void psim_mode_detector_feed(struct psim_mode_detector *detector,
			     const struct psim_bus_event *event)
{
	if (event->kind == PSIM_EVENT_START)
		restart(detector, event->tick);
	/* What CK did before a stretch is no part of it. */
	if ((double)event->tick > detector->start.tick)
		add_tally(&detector->clock, &event->tally);
	advance(detector, event);
	if (event->kind == PSIM_EVENT_EDGE)
		add_edge(detector, event);
}
