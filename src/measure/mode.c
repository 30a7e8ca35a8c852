#include "check/survey-private.h"

#include "check/timing/slide.h"
#include "model/latch.h"

/* ENAB that rests for longer than this is in vertical blanking. */
#define BLANKING_LINES 1.1
/* Edges that are taken one by one before a sync's, to place it within its clock. */
#define IN_DETAIL 8

static const struct psim_moment never = { NAN, NAN, NAN };

/* Nothing is measured across a gap. */
static void forget(struct psim_surveyor *surveyor)
{
	struct psim_control_survey *controls[] = { &surveyor->hsync, &surveyor->vsync,
						   &surveyor->enab };

	surveyor->known = surveyor->run_cycles = 0;
	surveyor->ck_ticks[0] = surveyor->ck_ticks[1] = surveyor->change_tick = -1;
	surveyor->line_tick = NAN;
	surveyor->top = never;
	for (size_t i = 0; i < G_N_ELEMENTS(controls); i++)
		controls[i]->reached[0] = controls[i]->reached[1] = never;
}

struct psim_surveyor *psim_surveyor_new(const struct psim_bus *bus, gboolean trust_clock,
					uint64_t detailed_changes)
{
	struct psim_surveyor *surveyor = g_new0(struct psim_surveyor, 1);

	surveyor->bus = *bus;
	surveyor->pins =
		(uint32_t)bus->probed & (PSIM_DATA | PSIM_CONTROLS | (trust_clock ? PSIM_CK : 0));
	surveyor->detailed_changes = detailed_changes;
	surveyor->shortest_period = INT64_MAX;
	surveyor->line_ticks = NAN;
	for (size_t level = 0; level < 2; level++)
		surveyor->setup_ticks[level] = surveyor->hold_ticks[level] = INT64_MAX;
	forget(surveyor);
	return surveyor;
}

void psim_surveyor_free(struct psim_surveyor *surveyor)
{
	g_free(surveyor);
}

static void end_run(struct psim_surveyor *surveyor)
{
	if (surveyor->run_cycles >= 4) {
		psim_series_add(&surveyor->clock_ticks,
				(double)surveyor->run_ticks / surveyor->run_cycles);
		psim_series_add(&surveyor->duties,
				(double)surveyor->run_high_ticks / (double)surveyor->run_ticks);
	}
	surveyor->run_cycles = 0;
}

/* A clock that stops between lines, or glitches, is measured where it runs evenly. */
static inline void add_cycle(struct psim_surveyor *surveyor, int64_t period)
{
	const int64_t last = surveyor->period_ticks;

	surveyor->period_ticks = period;
	if (ABS(period - last) > last / 4 + 1) {
		end_run(surveyor);
		return;
	}
	if (!surveyor->run_cycles)
		surveyor->run_ticks = surveyor->run_high_ticks = 0;
	surveyor->run_ticks += period;
	surveyor->run_high_ticks += surveyor->phase_ticks[1];
	surveyor->shortest_period = MIN(surveyor->shortest_period, period);
	surveyor->longest_period = MAX(surveyor->longest_period, period);
	if (++surveyor->run_cycles == PSIM_MEAN_CYCLES)
		end_run(surveyor);
}

static inline void clock_edge(struct psim_surveyor *surveyor, int64_t tick, size_t level)
{
	if (surveyor->ck_ticks[!level] >= 0)
		surveyor->phase_ticks[!level] = tick - surveyor->ck_ticks[!level];
	if (level && surveyor->ck_ticks[1] >= 0)
		add_cycle(surveyor, tick - surveyor->ck_ticks[1]);
	if (surveyor->change_tick >= 0)
		surveyor->setup_ticks[level] =
			MIN(surveyor->setup_ticks[level], tick - surveyor->change_tick);
	surveyor->ck_ticks[level] = tick;
	surveyor->edges[PSIM_PIN_CK]++;
}

/* Outputs lag the edge that drives them, so a change is put down to the next only if it is close.
 */
static inline void other_change(struct psim_surveyor *surveyor, int64_t tick)
{
	const size_t level = (surveyor->levels & PSIM_CK) != 0;

	surveyor->change_tick = tick;
	if (surveyor->ck_ticks[0] < 0 || surveyor->ck_ticks[1] < 0)
		return;

	const int64_t since = tick - surveyor->ck_ticks[level];
	const int64_t phase = surveyor->phase_ticks[level];

	surveyor->changes_at[since > phase - phase / 4 && since <= phase ? !level : level]++;
	for (size_t edge = 0; edge < 2; edge++)
		surveyor->hold_ticks[edge] =
			MIN(surveyor->hold_ticks[edge], tick - surveyor->ck_ticks[edge]);
}

/* Fractions keep a count right when an edge wavers about the one that it is counted by. */
static struct psim_moment moment_at(const struct psim_surveyor *surveyor, int64_t tick)
{
	const size_t level = (surveyor->levels & PSIM_CK) != 0;
	struct psim_moment now = { (double)tick, NAN, NAN };

	if (surveyor->bus.time == PSIM_TIME_CLOCKS)
		now.clocks = now.tick;
	else if (surveyor->ck_ticks[level] >= 0 && surveyor->phase_ticks[level])
		now.clocks = ((double)surveyor->edges[PSIM_PIN_CK] +
			      fmin((double)(tick - surveyor->ck_ticks[level]) /
					   (double)surveyor->phase_ticks[level],
				   1)) /
			     2;
	if (surveyor->pins & PSIM_HSYNC)
		now.lines = surveyor->lines +
			    (now.tick == surveyor->line_tick
				     ? 0
				     : (now.tick - surveyor->line_tick) / surveyor->line_ticks);
	else
		now.lines = now.tick / surveyor->line_ticks;
	return now;
}

static void control_edge(struct psim_control_survey *control, struct psim_moment now, size_t level,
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

static void hsync_edge(struct psim_surveyor *surveyor, int64_t tick, size_t level)
{
	/* Either edge counts lines. The first to come is taken, so that a count begins soonest. */
	if (isnan(surveyor->line_tick))
		surveyor->line_level = level;
	if (level == surveyor->line_level) {
		if (!isnan(surveyor->line_tick))
			surveyor->line_ticks = (double)tick - surveyor->line_tick;
		surveyor->line_tick = (double)tick;
		surveyor->lines++;
	}
	control_edge(&surveyor->hsync, moment_at(surveyor, tick), level, FALSE);
	surveyor->enab_at_hsync[level][(surveyor->levels & PSIM_ENAB) != 0]++;
}

/* ENAB wakes after vertical blanking. */
static void reach_top(struct psim_surveyor *surveyor, struct psim_moment now, size_t idle_level,
		      uint64_t edges)
{
	surveyor->long_stays[idle_level]++;
	psim_series_add(&surveyor->frame_ticks, now.tick - surveyor->top.tick);
	if (!isnan(surveyor->top.tick) && !(surveyor->pins & PSIM_VSYNC))
		psim_series_add(&surveyor->active_lines, (double)(edges - surveyor->top_edges) / 2);
	for (size_t level = 0; level < 2; level++)
		psim_series_add(&surveyor->top_offsets[level],
				now.lines - surveyor->vsync.reached[level].lines);
	surveyor->top = now;
	surveyor->top_edges = edges;
}

/* Only ENAB's third edge gives a line, and so tells whether its first ended vertical blanking. */
static void pace_by_enab(struct psim_surveyor *surveyor, double line_ticks, size_t level)
{
	if (isnan(surveyor->line_ticks) &&
	    surveyor->first_wake.tick - surveyor->start_tick > BLANKING_LINES * line_ticks)
		reach_top(surveyor, surveyor->first_wake, !level,
			  surveyor->edges[PSIM_PIN_ENAB] - 2);
	surveyor->line_ticks = line_ticks;
}

static void enab_edge(struct psim_surveyor *surveyor, int64_t tick, size_t level)
{
	struct psim_control_survey *enab = &surveyor->enab;
	const struct psim_moment now = moment_at(surveyor, tick);
	const double since = isnan(enab->reached[!level].tick) ? surveyor->start_tick
							       : enab->reached[!level].tick;
	const double period = now.tick - enab->reached[level].tick;

	if (isnan(enab->reached[0].tick) && isnan(enab->reached[1].tick))
		surveyor->first_wake = now;
	if (now.tick - since > BLANKING_LINES * surveyor->line_ticks)
		reach_top(surveyor, now, !level, surveyor->edges[PSIM_PIN_ENAB]);
	else if (!(surveyor->pins & PSIM_HSYNC) && !(period > 1.5 * surveyor->line_ticks))
		pace_by_enab(surveyor, period, level);
	control_edge(enab, now, level, FALSE);
	for (size_t sync = 0; sync < 2; sync++)
		psim_series_add(&surveyor->enab_offsets[sync][level],
				now.clocks - surveyor->hsync.reached[sync].clocks);
}

static void vsync_edge(struct psim_surveyor *surveyor, int64_t tick, size_t level)
{
	const uint64_t edges = surveyor->edges[PSIM_PIN_ENAB];

	if (!isnan(surveyor->vsync.reached[level].tick) &&
	    edges > surveyor->vsync_enab_edges[level])
		psim_series_add(&surveyor->active_lines,
				(double)(edges - surveyor->vsync_enab_edges[level]) / 2);
	surveyor->vsync_enab_edges[level] = edges;
	control_edge(&surveyor->vsync, moment_at(surveyor, tick), level, TRUE);
}

static void control_edges(struct psim_surveyor *surveyor, int64_t tick, uint32_t changed)
{
	static void (*const handlers[])(struct psim_surveyor *, int64_t, size_t) = {
		hsync_edge,
		vsync_edge,
		enab_edge,
	};

	for (; changed; changed &= changed - 1) {
		const enum psim_pin pin = psim_pins_first(changed);

		surveyor->edges[pin]++;
		handlers[pin - PSIM_PIN_HSYNC](surveyor, tick,
					       (surveyor->levels & PSIM_BIT(pin)) != 0);
	}
}

/* Once the clock and the data have been seen in enough detail, CK's edges need only be counted. */
static size_t skim(struct psim_surveyor *surveyor, const struct psim_edge *edges, size_t count)
{
	uint32_t levels = surveyor->levels;
	uint64_t ck_edges = 0;
	size_t plain = 0;

	while (plain < count &&
	       !(edges[plain].unknown | ((edges[plain].levels ^ levels) & PSIM_CONTROLS)))
		plain++;
	plain -= MIN(plain, IN_DETAIL);
	for (size_t i = 0; i < plain; levels = edges[i++].levels)
		ck_edges += ((edges[i].levels ^ levels) & surveyor->known & PSIM_CK) != 0;
	if (plain) {
		surveyor->levels = levels;
		surveyor->edges[PSIM_PIN_CK] += ck_edges;
		surveyor->ck_ticks[0] = surveyor->ck_ticks[1] = surveyor->change_tick = -1;
		surveyor->run_cycles = 0;
	}
	return plain;
}

/* TRUE if a sync or ENAB changed. */
static gboolean take(struct psim_surveyor *surveyor, const struct psim_edge *edge)
{
	const uint32_t levels = edge->levels | (surveyor->levels & edge->unknown);
	const uint32_t changed = (levels ^ surveyor->levels) & surveyor->known;

	if (edge->unknown & PSIM_GAP) {
		forget(surveyor);
		return FALSE;
	}
	if (!surveyor->known)
		surveyor->start_tick = (double)edge->tick;
	surveyor->levels = levels;
	surveyor->known |= surveyor->pins & ~edge->unknown;
	if (changed & PSIM_CK)
		clock_edge(surveyor, edge->tick, (levels & PSIM_CK) != 0);
	if (changed & ~PSIM_CK)
		other_change(surveyor, edge->tick);
	if (changed & PSIM_CONTROLS)
		control_edges(surveyor, edge->tick, changed & PSIM_CONTROLS);
	return (changed & PSIM_CONTROLS) != 0;
}

void psim_surveyor_feed(struct psim_surveyor *surveyor, const struct psim_edge *edges, size_t count)
{
	const gboolean skims =
		surveyor->changes_at[0] + surveyor->changes_at[1] >= surveyor->detailed_changes &&
		surveyor->known == surveyor->pins;
	gboolean moved = TRUE;

	for (size_t i = 0; i < count; i++) {
		if (skims && moved)
			i += skim(surveyor, edges + i, count - i);
		moved = take(surveyor, &edges[i]);
		surveyor->last_tick = (double)edges[i].tick;
	}
}
