#include "measure/mode-private.h"

#include "measure/sampling-phase.h"

/* ENAB that rests for longer than this is in vertical blanking. */
#define BLANKING_LINES 1.1
/* Edges that are taken one by one before a sync's, to place it within its clock. */
#define IN_DETAIL 8

static const struct psim_moment never = { NAN, NAN, NAN };

/* Nothing is measured across a gap. */
static void forget(struct psim_mode_detector *detector)
{
	struct psim_control_timing *controls[] = { &detector->hsync, &detector->vsync,
						   &detector->enab };

	detector->known = detector->run_cycles = 0;
	detector->ck_ticks[0] = detector->ck_ticks[1] = detector->change_tick = -1;
	detector->line_tick = NAN;
	detector->top = never;
	for (size_t i = 0; i < G_N_ELEMENTS(controls); i++)
		controls[i]->reached[0] = controls[i]->reached[1] = never;
}

struct psim_mode_detector *psim_mode_detector_new(const struct psim_bus *bus, gboolean trust_clock,
						  uint64_t detailed_changes)
{
	struct psim_mode_detector *detector = g_new0(struct psim_mode_detector, 1);

	detector->bus = *bus;
	detector->pins =
		(uint32_t)bus->probed & (PSIM_DATA | PSIM_CONTROLS | (trust_clock ? PSIM_CK : 0));
	detector->detailed_changes = detailed_changes;
	detector->shortest_period = INT64_MAX;
	detector->line_ticks = NAN;
	for (size_t level = 0; level < 2; level++)
		detector->setup_ticks[level] = detector->hold_ticks[level] = INT64_MAX;
	forget(detector);
	return detector;
}

void psim_mode_detector_free(struct psim_mode_detector *detector)
{
	g_free(detector);
}

static void end_run(struct psim_mode_detector *detector)
{
	if (detector->run_cycles >= 4) {
		psim_series_add(&detector->clock_ticks,
				(double)detector->run_ticks / detector->run_cycles);
		psim_series_add(&detector->duties,
				(double)detector->run_high_ticks / (double)detector->run_ticks);
	}
	detector->run_cycles = 0;
}

/* A clock that stops between lines, or glitches, is measured where it runs evenly. */
static inline void add_cycle(struct psim_mode_detector *detector, int64_t period)
{
	const int64_t last = detector->period_ticks;

	detector->period_ticks = period;
	if (ABS(period - last) > last / 4 + 1) {
		end_run(detector);
		return;
	}
	if (!detector->run_cycles)
		detector->run_ticks = detector->run_high_ticks = 0;
	detector->run_ticks += period;
	detector->run_high_ticks += detector->phase_ticks[1];
	detector->shortest_period = MIN(detector->shortest_period, period);
	detector->longest_period = MAX(detector->longest_period, period);
	if (++detector->run_cycles == PSIM_MEAN_CYCLES)
		end_run(detector);
}

static inline void clock_edge(struct psim_mode_detector *detector, int64_t tick, size_t level)
{
	if (detector->ck_ticks[!level] >= 0)
		detector->phase_ticks[!level] = tick - detector->ck_ticks[!level];
	if (level && detector->ck_ticks[1] >= 0)
		add_cycle(detector, tick - detector->ck_ticks[1]);
	if (detector->change_tick >= 0)
		detector->setup_ticks[level] =
			MIN(detector->setup_ticks[level], tick - detector->change_tick);
	detector->ck_ticks[level] = tick;
	detector->edges[PSIM_PIN_CK]++;
}

/* Outputs lag the edge that drives them, so a change is put down to the next only if it is close.
 */
static inline void other_change(struct psim_mode_detector *detector, int64_t tick)
{
	const size_t level = (detector->levels & PSIM_CK) != 0;

	detector->change_tick = tick;
	if (detector->ck_ticks[0] < 0 || detector->ck_ticks[1] < 0)
		return;

	const int64_t since = tick - detector->ck_ticks[level];
	const int64_t phase = detector->phase_ticks[level];

	detector->changes_at[since > phase - phase / 4 && since <= phase ? !level : level]++;
	for (size_t edge = 0; edge < 2; edge++)
		detector->hold_ticks[edge] =
			MIN(detector->hold_ticks[edge], tick - detector->ck_ticks[edge]);
}

/* Fractions keep a count right when an edge wavers about the one that it is counted by. */
static struct psim_moment moment_at(const struct psim_mode_detector *detector, int64_t tick)
{
	const size_t level = (detector->levels & PSIM_CK) != 0;
	struct psim_moment now = { (double)tick, NAN, NAN };

	if (detector->bus.time == PSIM_TIME_CLOCKS)
		now.clocks = now.tick;
	else if (detector->ck_ticks[level] >= 0 && detector->phase_ticks[level])
		now.clocks = ((double)detector->edges[PSIM_PIN_CK] +
			      fmin((double)(tick - detector->ck_ticks[level]) /
					   (double)detector->phase_ticks[level],
				   1)) /
			     2;
	if (detector->pins & PSIM_HSYNC)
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

static void hsync_edge(struct psim_mode_detector *detector, int64_t tick, size_t level)
{
	/* Either edge counts lines. The first to come is taken, so that a count begins soonest. */
	if (isnan(detector->line_tick))
		detector->line_level = level;
	if (level == detector->line_level) {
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
	if (!isnan(detector->top.tick) && !(detector->pins & PSIM_VSYNC))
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

static void enab_edge(struct psim_mode_detector *detector, int64_t tick, size_t level)
{
	struct psim_control_timing *enab = &detector->enab;
	const struct psim_moment now = moment_at(detector, tick);
	const double since = isnan(enab->reached[!level].tick) ? detector->start_tick
							       : enab->reached[!level].tick;
	const double period = now.tick - enab->reached[level].tick;

	if (isnan(enab->reached[0].tick) && isnan(enab->reached[1].tick))
		detector->first_wake = now;
	if (now.tick - since > BLANKING_LINES * detector->line_ticks)
		reach_top(detector, now, !level, detector->edges[PSIM_PIN_ENAB]);
	else if (!(detector->pins & PSIM_HSYNC) && !(period > 1.5 * detector->line_ticks))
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
	control_edge(&detector->vsync, moment_at(detector, tick), level, TRUE);
}

static void control_edges(struct psim_mode_detector *detector, int64_t tick, uint32_t changed)
{
	static void (*const handlers[])(struct psim_mode_detector *, int64_t, size_t) = {
		hsync_edge,
		vsync_edge,
		enab_edge,
	};

	for (; changed; changed &= changed - 1) {
		const enum psim_pin pin = psim_pins_first(changed);

		detector->edges[pin]++;
		handlers[pin - PSIM_PIN_HSYNC](detector, tick,
					       (detector->levels & PSIM_BIT(pin)) != 0);
	}
}

/* Once the clock and the data have been seen in enough detail, CK's edges need only be counted. */
static size_t skim(struct psim_mode_detector *detector, const struct psim_edge *edges, size_t count)
{
	uint32_t levels = detector->levels;
	uint64_t ck_edges = 0;
	size_t plain = 0;

	while (plain < count &&
	       !(edges[plain].unknown | ((edges[plain].levels ^ levels) & PSIM_CONTROLS)))
		plain++;
	plain -= MIN(plain, IN_DETAIL);
	for (size_t i = 0; i < plain; levels = edges[i++].levels)
		ck_edges += ((edges[i].levels ^ levels) & detector->known & PSIM_CK) != 0;
	if (plain) {
		detector->levels = levels;
		detector->edges[PSIM_PIN_CK] += ck_edges;
		detector->ck_ticks[0] = detector->ck_ticks[1] = detector->change_tick = -1;
		detector->run_cycles = 0;
	}
	return plain;
}

/* TRUE if a sync or ENAB changed. */
static gboolean take(struct psim_mode_detector *detector, const struct psim_edge *edge)
{
	const uint32_t levels = edge->levels | (detector->levels & edge->unknown);
	const uint32_t changed = (levels ^ detector->levels) & detector->known;

	if (edge->unknown & PSIM_GAP) {
		forget(detector);
		return FALSE;
	}
	if (!detector->known)
		detector->start_tick = (double)edge->tick;
	detector->levels = levels;
	detector->known |= detector->pins & ~edge->unknown;
	if (changed & PSIM_CK)
		clock_edge(detector, edge->tick, (levels & PSIM_CK) != 0);
	if (changed & ~PSIM_CK)
		other_change(detector, edge->tick);
	if (changed & PSIM_CONTROLS)
		control_edges(detector, edge->tick, changed & PSIM_CONTROLS);
	return (changed & PSIM_CONTROLS) != 0;
}

void psim_mode_detector_feed(struct psim_mode_detector *detector, const struct psim_edge *edges,
			     size_t count)
{
	const gboolean skims =
		detector->changes_at[0] + detector->changes_at[1] >= detector->detailed_changes &&
		detector->known == detector->pins;
	gboolean moved = TRUE;

	for (size_t i = 0; i < count; i++) {
		if (skims && moved)
			i += skim(detector, edges + i, count - i);
		moved = take(detector, &edges[i]);
		detector->last_tick = (double)edges[i].tick;
	}
}
