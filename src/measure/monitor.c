#include "measure/monitor.h"

#include "measure/alias.h"
#include "measure/deglitch.h"
#include "measure/jitter.h"
#include "measure/mode.h"
#include "measure/stops.h"
#include "measure/stretches.h"

#include <math.h>
#include <string.h>

#define LOOK_AHEAD 512
/* The changes of the colour pins whose phases are looked at, after each event. */
#define DETAILED_CHANGES 12
/* An event is made at least this often, so that a bus with no lines is measured too. */
#define EVENT_EDGES 4096
/* A still CK with no pulse longer than so many samples, or this part of a line, has only spikes. */
#define SPIKE 3
#define SPIKES_A_LINE 500

struct psim_monitor {
	struct psim_bus bus;
	struct psim_bus_hints hints;
	struct psim_bus_activity *activity;
	struct psim_monitor_observer observer;
	struct psim_clock_tracker clock;
	struct psim_deglitcher deglitcher;
	struct psim_alias_finder alias;
	struct psim_stop_finder stops;
	struct psim_splitter *splitter;
	struct psim_jitter_finder *jitter;

	uint32_t pins;
	uint32_t known; /* Pins that have had a level since the start or a gap. */
	uint32_t raw; /* An unknown pin keeps its last level. */
	uint32_t clean; /* With glitches left out. */
	uint32_t moved;
	gboolean running;
	gboolean ended;
	uint32_t detail_left;
	uint64_t event_edges; /* CK's, at the last event. */

	struct psim_seen_line line; /* The open one; its end is its start until then. */
	enum psim_pin line_pin;
	gboolean clock_lost;
	struct psim_episodes lines_before_clock;

	size_t count;
	struct psim_edge edges[PSIM_BLOCK_SIZE + LOOK_AHEAD];
	const struct psim_edge_index *index; /* NULL, or that of the edges. */
	struct psim_edge_index own_index;
};

struct psim_monitor *psim_monitor_new(const struct psim_bus *bus,
				      const struct psim_bus_hints *hints,
				      struct psim_bus_activity *activity,
				      const struct psim_monitor_observer *observer)
{
	struct psim_monitor *monitor = g_new0(struct psim_monitor, 1);

	monitor->bus = *bus;
	/* Where each record is a clock, a column for CK shows nothing. */
	monitor->bus.probed &= bus->time == PSIM_TIME_CLOCKS ? ~(uint64_t)PSIM_CK : UINT64_MAX;

	monitor->hints = *hints;
	monitor->activity = monitor->stops.activity = activity;
	monitor->observer = *observer;
	monitor->pins = (uint32_t)monitor->bus.probed & (PSIM_DATA | PSIM_TIMING_PINS);
	psim_clock_tracker_init(&monitor->clock, bus, activity);
	psim_deglitcher_init(&monitor->deglitcher, bus, &monitor->clock, activity);
	psim_alias_finder_init(&monitor->alias, bus, &monitor->clock, hints);
	monitor->splitter = psim_splitter_new(bus, activity);
	monitor->jitter = psim_jitter_finder_new(bus->resolution_ticks);
	return monitor;
}

void psim_monitor_free(struct psim_monitor *monitor)
{
	if (!monitor)
		return;
	psim_splitter_free(monitor->splitter);
	psim_jitter_finder_free(monitor->jitter);
	g_free(monitor);
}

static void note_moves(struct psim_monitor *monitor, uint32_t pins, int64_t tick)
{
	for (uint32_t rest = pins; rest; rest &= rest - 1) {
		struct psim_pin_activity *pin = &monitor->activity->pins[psim_pins_first(rest)];

		pin->first_tick = pin->first_tick < 0 ? tick : pin->first_tick;
		pin->last_tick = tick;
	}
	monitor->moved |= pins;
}

/* A line runs from one rise of HSYNC to the next, or of ENAB while HSYNC has not moved. */
static void end_line(struct psim_monitor *monitor, enum psim_pin pin, int64_t tick)
{
	struct psim_seen_line *line = &monitor->line;
	const int64_t start_tick = line->end_tick;
	const int64_t edges = (int64_t)monitor->clock.edges;

	if (pin == monitor->line_pin && (monitor->pins & PSIM_CK)) {
		*line = (struct psim_seen_line){ tick, tick - start_tick, edges - line->clock_edges,
						 line->regular_ticks, line->regular };
		psim_alias_finder_line(&monitor->alias, line);
		monitor->clock_lost = !line->clock_edges;
		if (!psim_alias_finder_saw_clock(&monitor->alias))
			psim_episodes_add(&monitor->lines_before_clock, start_tick, tick);
		else if (monitor->clock_lost && edges)
			psim_episodes_add(&monitor->activity->clockless_lines, start_tick, tick);
	}
	monitor->line_pin = pin;
	*line = (struct psim_seen_line){ .end_tick = tick, .clock_edges = edges, .regular = TRUE };
}

static void add_event(struct psim_monitor *monitor, enum psim_bus_event_kind kind,
		      enum psim_pin pin, int64_t tick, double early_clocks)
{
	psim_jitter_finder_event(monitor->jitter, &monitor->clock);

	struct psim_bus_event event = { kind, pin, monitor->clean,
					tick, NAN, psim_clock_tracker_take_tally(&monitor->clock) };
	const gboolean paces =
		pin == (monitor->moved & PSIM_HSYNC ? PSIM_PIN_HSYNC : PSIM_PIN_ENAB);

	monitor->clock_lost &= monitor->clock.edges == monitor->event_edges;
	monitor->line.regular &= !event.tally.irregular;
	monitor->line.regular_ticks += event.tally.ticks[0] + event.tally.ticks[1];
	if (paces && psim_event_level(&event))
		end_line(monitor, pin, tick);
	if (monitor->bus.time == PSIM_TIME_CLOCKS)
		event.clocks = (double)tick;
	else if (!monitor->clock_lost)
		event.clocks = psim_clock_position(&monitor->clock, tick) + early_clocks;
	psim_splitter_add(monitor->splitter, &event);
	monitor->event_edges = monitor->clock.edges;
	monitor->detail_left = DETAILED_CHANGES;
}

static void take_clock_edge(struct psim_monitor *monitor, const struct psim_edge *edge,
			    size_t count)
{
	if (psim_clock_tracker_edge(&monitor->clock, edge, count))
		psim_stop_finder_edge(&monitor->stops, PSIM_PIN_CK, edge->tick);
	monitor->activity->pins[PSIM_PIN_CK].edges++;
	note_moves(monitor, PSIM_CK, edge->tick);
	monitor->clean ^= PSIM_CK;
	if (monitor->clock.edges - monitor->event_edges >= EVENT_EDGES)
		add_event(monitor, PSIM_EVENT_TIME, PSIM_PIN_CK, edge->tick, 0);
}

/* @pins leave their de-glitched levels. */
static void take_departures(struct psim_monitor *monitor, uint32_t pins, uint32_t before,
			    const struct psim_edge *edge, size_t count)
{
	const int64_t window = psim_deglitcher_data_window(&monitor->deglitcher);
	const gboolean plain = !psim_edges_next_change(edge, count, pins & PSIM_DATA, window);
	uint32_t true_edges = plain ? pins & PSIM_DATA : 0;
	const uint32_t colours = monitor->clean & PSIM_DATA;
	gboolean burst_ends = FALSE;

	for (uint32_t rest = pins & ~true_edges; rest; rest &= rest - 1) {
		const enum psim_edge_kind kind = psim_deglitcher_judge(
			&monitor->deglitcher, psim_pins_first(rest), before, edge, count);

		true_edges |= kind == PSIM_GLITCH_EDGE ? 0 : rest & -rest;
		burst_ends |= kind == PSIM_BURST_END;
	}
	if (true_edges)
		psim_clock_tracker_change(&monitor->clock, edge, count,
					  (monitor->raw & PSIM_CK) != 0);
	monitor->clean ^= true_edges;
	note_moves(monitor, true_edges, edge->tick);
	PSIM_EACH_PIN (pin, true_edges & PSIM_CONTROLS) {
		psim_stop_finder_edge(&monitor->stops, pin, edge->tick);
		/* The first edges may be those of a reset. */
		if (monitor->activity->pins[pin].edges++ >= 2)
			monitor->activity
				->high_before[pin - PSIM_PIN_HSYNC][monitor->clean >> pin & 1] |=
				colours;
		add_event(monitor, PSIM_EVENT_EDGE, pin, edge->tick,
			  pin == PSIM_PIN_ENAB && burst_ends ? 0.5 : 0);
	}
}

static void start(struct psim_monitor *monitor, int64_t tick)
{
	monitor->running = TRUE;
	monitor->known = 0;
	monitor->line_pin = PSIM_PIN_NONE;
	if (monitor->activity->first_tick < 0)
		monitor->activity->first_tick = tick;
	psim_clock_tracker_gap(&monitor->clock);
	psim_stop_finder_start(&monitor->stops, tick);
	add_event(monitor, PSIM_EVENT_START, PSIM_PIN_CK, tick, 0);
}

/* Edges may hide behind an X, so its pin has not stopped, and its line is not counted. */
static void lose_track(struct psim_monitor *monitor, const struct psim_edge *edge)
{
	monitor->line_pin = PSIM_PIN_NONE;
	if (edge->unknown & PSIM_CK)
		psim_clock_tracker_gap(&monitor->clock);
	PSIM_EACH_PIN (pin, edge->unknown & PSIM_CONTROLS)
		psim_stop_finder_unknown(&monitor->stops, pin, edge->tick);
}

/* @count edges are at hand from @edge on. */
static void take(struct psim_monitor *monitor, const struct psim_edge *edge, size_t count)
{
	if (edge->unknown & PSIM_GAP) {
		monitor->running = FALSE;
		psim_stop_finder_start(&monitor->stops, edge->tick);
		return;
	}
	if (!monitor->running)
		start(monitor, edge->tick);

	const uint32_t before = monitor->raw;
	const uint32_t levels = (edge->levels | (before & edge->unknown)) & monitor->pins;
	const uint32_t changed = (levels ^ before) & monitor->known;

	monitor->clean = (monitor->clean & monitor->known) | (levels & ~monitor->known);
	monitor->known |= monitor->pins & ~edge->unknown;
	monitor->raw = levels;
	if (edge->unknown & monitor->known & PSIM_TIMING_PINS & ~monitor->bus.analog)
		lose_track(monitor, edge);
	if (changed)
		monitor->activity->last_edge_tick = edge->tick;
	if (changed & PSIM_CK)
		take_clock_edge(monitor, edge, count);
	if ((changed & PSIM_DATA) && monitor->detail_left) {
		monitor->detail_left--;
		psim_alias_finder_change(&monitor->alias, changed & PSIM_DATA, edge, count);
	}
	if (changed & (levels ^ monitor->clean))
		take_departures(monitor, changed & (levels ^ monitor->clean), before, edge, count);
}

/* Regular edges of CK and plain changes of the colours, which need less than take() does. */
struct plain_run {
	struct psim_clock_tally tally;
	int64_t edge_tick;
	int64_t phase_ticks;
	uint32_t levels;
	uint32_t moved;
	int64_t moved_tick;
};

static struct plain_run start_run(const struct psim_monitor *monitor)
{
	const struct psim_clock_tracker *clock = &monitor->clock;

	return (struct plain_run){
		clock->tally, clock->edge_tick, clock->phase_ticks, monitor->raw, 0, 0
	};
}

static uint32_t special_pins(const struct psim_monitor *monitor)
{
	return ~PSIM_CK & (monitor->detail_left ? UINT32_MAX : PSIM_CONTROLS | ~monitor->moved);
}

/* CK leaves the level @left at @tick. FALSE, with nothing done, if that is not regular. */
static inline gboolean add_phase(struct plain_run *run, const struct psim_clock_tracker *clock,
				 size_t left, int64_t tick)
{
	const int64_t ticks = tick - run->edge_tick;

	if (!psim_clock_is_regular(clock, left, ticks) || !run->phase_ticks)
		return FALSE;
	run->tally.ticks[left] += ticks;
	run->tally.phases[left]++;
	if (!left) {
		run->tally.shortest_period =
			MIN(run->tally.shortest_period, ticks + run->phase_ticks);
		run->tally.longest_period =
			MAX(run->tally.longest_period, ticks + run->phase_ticks);
	}
	run->phase_ticks = ticks;
	run->edge_tick = tick;
	return TRUE;
}

/* The same for @count edges of the index. With FALSE, @run is spoilt. */
static gboolean add_phases(struct plain_run *run, const struct psim_monitor *monitor, size_t first,
			   size_t count)
{
	const struct psim_clock_tracker *clock = &monitor->clock;
	const int32_t *clocks = monitor->index->clocks + first;
	const size_t left = (run->levels & PSIM_CK) != 0;
	/* The phases before these may lie in the last block. */
	const size_t singly = count < 4 ? count : 2;

	for (size_t i = 0; i < singly; i++)
		if (!add_phase(run, clock, left ^ i % 2, monitor->index->base_tick + clocks[i]))
			return FALSE;
	if (singly == count)
		return TRUE;

	const struct psim_phase_range range = psim_phase_range_of(clocks + 2, count - 2);

	for (size_t i = 0; i < 2; i++) {
		if (!psim_clock_is_regular(clock, left ^ i, range.shortest[i]) ||
		    !psim_clock_is_regular(clock, left ^ i, range.longest[i]))
			return FALSE;
		run->tally.ticks[left ^ i] += range.sum[i];
		run->tally.phases[left ^ i] += (uint32_t)((count - 1 - i) / 2);
	}
	run->tally.shortest_period = MIN(run->tally.shortest_period, range.shortest_period[left]);
	run->tally.longest_period = MAX(run->tally.longest_period, range.longest_period[left]);
	run->phase_ticks = clocks[count - 1] - clocks[count - 2];
	run->edge_tick = monitor->index->base_tick + clocks[count - 1];
	return TRUE;
}

static void end_run(struct psim_monitor *monitor, const struct plain_run *run)
{
	struct psim_clock_tracker *clock = &monitor->clock;
	const uint32_t rises = run->tally.phases[0] - clock->tally.phases[0];
	const uint32_t falls = run->tally.phases[1] - clock->tally.phases[1];

	if (!run->moved)
		return;
	clock->cycles += rises;
	clock->edges += rises + falls;
	if (rises)
		clock->rise_tick = run->edge_tick - (run->levels & PSIM_CK ? 0 : run->phase_ticks);
	clock->tally = run->tally;
	clock->edge_tick = run->edge_tick;
	clock->phase_ticks = run->phase_ticks;
	monitor->raw = monitor->clean = run->levels;
	monitor->activity->pins[PSIM_PIN_CK].edges += rises + falls;
	monitor->activity->last_edge_tick = run->moved_tick;
	note_moves(monitor, run->moved & PSIM_DATA, run->moved_tick);
	note_moves(monitor, run->moved & PSIM_CK, run->edge_tick);
}

static void take_plain_edges(struct psim_monitor *monitor, struct psim_edge_cursor *at, size_t end)
{
	const uint32_t special = special_pins(monitor);
	const int64_t window = psim_deglitcher_data_window(&monitor->deglitcher);
	struct plain_run run = start_run(monitor);

	for (; at->edge < end; psim_edge_cursor_step(at, monitor->index, monitor->edges)) {
		const struct psim_edge *edge = &monitor->edges[at->edge];
		const uint32_t changed = (edge->levels & monitor->pins) ^ run.levels;

		if (edge->unknown || (changed & special) ||
		    ((changed & PSIM_DATA) &&
		     psim_edges_next_change(edge, monitor->count - at->edge, changed & PSIM_DATA,
					    window)) ||
		    ((changed & PSIM_CK) &&
		     !add_phase(&run, &monitor->clock, (run.levels & PSIM_CK) != 0, edge->tick)))
			break;
		run.levels ^= changed;
		run.moved |= changed;
		run.moved_tick = changed ? edge->tick : run.moved_tick;
	}
	end_run(monitor, &run);
}

/*
 * The same, with CK's edges taken all at once. If one of them is not regular it does nothing, and
 * returns the edge before which that lies; else 0.
 */
static size_t take_plain_block(struct psim_monitor *monitor, struct psim_edge_cursor *at,
			       size_t end)
{
	const struct psim_edge *edges = monitor->edges;
	const uint32_t *other = monitor->index->others + at->other;
	const uint32_t pins = monitor->pins;
	const uint32_t special = special_pins(monitor);
	const int64_t window = psim_deglitcher_data_window(&monitor->deglitcher);
	size_t clockless = 0;
	uint32_t moved = 0;

	for (; *other < end; other++) {
		const struct psim_edge *edge = &edges[*other];
		const uint32_t changed = (edge->levels ^ edge[-1].levels) & pins;
		const gboolean alone =
			other[1] < monitor->count && edges[other[1]].tick - edge->tick > window;

		if (edge->unknown || (changed & special) ||
		    (!alone && psim_edges_next_change(edge, monitor->count - *other,
						      changed & PSIM_DATA, window)))
			break;
		moved |= changed;
		clockless += !(changed & PSIM_CK);
	}

	const size_t stop = MIN(*other, end);
	const size_t clocks = stop - at->edge - clockless;
	struct plain_run run = start_run(monitor);
	size_t last = stop - 1;

	if (!add_phases(&run, monitor, at->clock, clocks))
		return stop;
	run.levels = edges[last].levels & pins;
	run.moved = moved | (clocks ? PSIM_CK : 0);
	while (run.moved && !((edges[last].levels ^ edges[last - 1].levels) & pins))
		last--;
	run.moved_tick = edges[last].tick;
	end_run(monitor, &run);
	*at = (struct psim_edge_cursor){ stop, at->clock + clocks,
					 (size_t)(other - monitor->index->others) };
	return 0;
}

static void take_all(struct psim_monitor *monitor, size_t end)
{
	/* The last few are taken in full, so that events are made while only CK moves. */
	const size_t plain_end = end - MIN(end, 4);
	const gboolean indexed =
		(monitor->pins & PSIM_CK) && !monitor->hints.edge_by_edge &&
		psim_edge_index_build(&monitor->own_index, monitor->edges, monitor->count, FALSE);
	size_t irregular_end = 0;

	monitor->index = indexed ? &monitor->own_index : NULL;
	if (monitor->pins & PSIM_CK)
		psim_jitter_finder_edges(monitor->jitter, monitor->edges, end);
	for (struct psim_edge_cursor at = { 0 }; at.edge < end;
	     psim_edge_cursor_step(&at, monitor->index, monitor->edges)) {
		if (at.edge && at.edge < plain_end && monitor->running &&
		    monitor->known == monitor->pins && monitor->raw == monitor->clean &&
		    !monitor->clock.in_runt) {
			const gboolean tries = indexed && at.edge >= irregular_end &&
					       !monitor->edges[at.edge - 1].unknown;

			irregular_end =
				tries ? take_plain_block(monitor, &at, plain_end) : irregular_end;
			if (!tries || irregular_end)
				take_plain_edges(monitor, &at, plain_end);
		}
		take(monitor, &monitor->edges[at.edge], monitor->count - at.edge);
	}
}

static void pass_on(const struct psim_monitor *monitor, size_t count)
{
	for (size_t done = 0; monitor->observer.edges && done < count; done += PSIM_BLOCK_SIZE)
		monitor->observer.edges(monitor->observer.data, monitor->edges + done,
					MIN(count - done, PSIM_BLOCK_SIZE),
					done ? NULL : monitor->index);
}

void psim_monitor_feed(struct psim_monitor *monitor, const struct psim_edge *edges, size_t count)
{
	while (count) {
		const size_t part = MIN(count, G_N_ELEMENTS(monitor->edges) - monitor->count);

		memcpy(monitor->edges + monitor->count, edges, part * sizeof(*edges));
		monitor->count += part;
		edges += part;
		count -= part;
		if (monitor->count < G_N_ELEMENTS(monitor->edges))
			return;
		take_all(monitor, PSIM_BLOCK_SIZE);
		pass_on(monitor, PSIM_BLOCK_SIZE);
		monitor->count = LOOK_AHEAD;
		memcpy(monitor->edges, monitor->edges + PSIM_BLOCK_SIZE,
		       LOOK_AHEAD * sizeof(*edges));
	}
}

/* A CK that is not driven may still pick up spikes from its neighbours. */
static gboolean clock_moves(const struct psim_monitor *monitor)
{
	const struct psim_clock_tracker *clock = &monitor->clock;
	const size_t spike_level = !(monitor->raw & PSIM_CK);
	const double longest =
		fmax((double)clock->longest_ticks[spike_level], clock->usual_ticks[spike_level]);
	const double span =
		(double)(monitor->activity->last_edge_tick - monitor->activity->first_tick);

	return clock->edges &&
	       (psim_alias_finder_saw_clock(&monitor->alias) || clock->edges % 2 ||
		longest > fmax(SPIKE * monitor->bus.resolution_ticks,
			       span / (double)MAX(monitor->alias.lines, 1) / SPIKES_A_LINE *
				       (monitor->alias.lines > 8)) ||
		50 * longest * (double)clock->edges / 2 > span);
}

gboolean psim_monitor_sees_aliasing(struct psim_monitor *monitor)
{
	struct psim_bus_activity *activity = monitor->activity;
	const gboolean moves = clock_moves(monitor);
	const enum psim_aliasing sign =
		psim_alias_finder_judge(&monitor->alias, moves, &activity->alias_hz);

	/* A CK that has hardly moved may be about to start. */
	if (sign && (monitor->ended || (sign != PSIM_ALIASED_TOO_SLOW && moves)))
		activity->aliasing = sign;
	return activity->aliasing != PSIM_NOT_ALIASED;
}

/* What was counted by an aliased CK, or by the spikes on a dead one, means nothing. */
static void forget_clock(struct psim_bus_activity *activity)
{
	const struct psim_episodes none = { 0 };

	for (unsigned int i = 0; i < activity->stretches->len; i++)
		psim_mode_forget_clock(
			&g_array_index(activity->stretches, struct psim_stretch, i).mode);
	PSIM_EACH_PIN (pin, PSIM_DATA | PSIM_CK)
		activity->pins[pin].glitches.count = 0;
	activity->clockless_lines = activity->stalls = none;
	activity->enab_follows_clock = FALSE;
}

/* Whether other pins move before CK's first edge, or after its last. */
static gboolean runs_without_clock(const struct psim_monitor *monitor)
{
	const struct psim_pin_activity *pins = monitor->activity->pins;
	const struct psim_pin_activity *clock = &pins[PSIM_PIN_CK];
	int64_t ticks = monitor->activity->last_edge_tick - clock->last_tick;

	PSIM_EACH_PIN (pin, monitor->moved)
		ticks = MAX(ticks, clock->first_tick - pins[pin].first_tick);
	return (double)ticks > 2 * psim_clock_period(&monitor->clock);
}

static void conclude_clock(struct psim_monitor *monitor)
{
	struct psim_bus_activity *activity = monitor->activity;
	const gboolean moves = clock_moves(monitor);

	if (!(monitor->pins & PSIM_CK))
		return;
	activity->enab_follows_clock =
		4 * monitor->deglitcher.bursts > activity->pins[PSIM_PIN_ENAB].edges;
	monitor->ended = TRUE;
	monitor->clock.missed +=
		psim_clock_may_vanish(&monitor->clock) && runs_without_clock(monitor);
	psim_monitor_sees_aliasing(monitor);
	if (activity->aliasing || !moves)
		forget_clock(activity);
	else if (activity->stretches->len == 1)
		activity->jitter = psim_jitter_finder_finish(monitor->jitter, &monitor->clock);
	if (activity->aliasing || moves)
		return;
	activity->pins[PSIM_PIN_CK] =
		(struct psim_pin_activity){ .first_tick = -1, .last_tick = -1 };
	activity->clockless_lines = monitor->lines_before_clock;
}

/* From CK's last edge on, or with no CK the last edge of all. */
static size_t before_switch_off(const struct psim_monitor *monitor)
{
	const struct psim_bus_activity *activity = monitor->activity;
	const struct psim_pin_activity *clock = &activity->pins[PSIM_PIN_CK];
	const int64_t tick =
		clock->edges && !activity->aliasing ? clock->last_tick : activity->last_edge_tick;
	size_t count = monitor->count;

	while (count > 1 && monitor->edges[count - 1].tick >= tick)
		count--;
	return count;
}

void psim_monitor_finish(struct psim_monitor *monitor, int64_t end_tick)
{
	struct psim_bus_activity *activity = monitor->activity;

	take_all(monitor, monitor->count);
	activity->first_tick = MAX(activity->first_tick, 0);
	activity->end_tick = MAX(end_tick, activity->last_edge_tick);
	activity->last_levels = monitor->clean;
	add_event(monitor, PSIM_EVENT_TIME, PSIM_PIN_CK,
		  MAX(activity->last_edge_tick, activity->first_tick), 0);
	psim_splitter_finish(monitor->splitter, activity->end_tick);
	conclude_clock(monitor);
	psim_stop_finder_finish(&monitor->stops, &monitor->bus, &monitor->hints);
	pass_on(monitor, activity->switched_off ? before_switch_off(monitor) : monitor->count);
}
