#include "measure/monitor.h"

#include "measure/alias.h"
#include "measure/deglitch.h"
#include "measure/gaps.h"
#include "measure/jitter.h"
#include "measure/mode.h"
#include "measure/stops.h"
#include "measure/stretches.h"
#include "measure/event.h"

#include <math.h>
#include <string.h>

#define LOOK_AHEAD 512
#define CAPACITY (PSIM_BLOCK_SIZE + LOOK_AHEAD)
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
	psim_monitor_func observer;
	void *data;
	struct psim_clock_tracker clock;
	struct psim_deglitcher deglitcher;
	struct psim_alias_finder alias;
	struct psim_stop_finder stops;
	struct psim_splitter *splitter;
	struct psim_jitter_finder *jitter;
	struct psim_gap_finder *gaps; /* May be NULL. */

	uint32_t pins;
	uint32_t known; /* Pins that have had a level since the start or a gap. */
	uint32_t raw; /* An unknown pin keeps its last level. */
	uint32_t clean; /* With glitches left out. */
	uint32_t moved;
	gboolean running;
	uint32_t detail_left;
	uint64_t event_edges; /* CK's, at the last event. */

	struct psim_wire_lines lines;
	gboolean clock_lost;
	struct psim_episodes lines_before_clock;

	struct psim_block *block; /* It is cut at the same edges, however they arrive. */
	struct psim_block *spare;
	struct psim_edge masked[PSIM_BLOCK_SIZE];
};

struct psim_monitor *psim_monitor_new(const struct psim_bus *bus,
				      const struct psim_bus_hints *hints,
				      struct psim_bus_activity *activity,
				      psim_monitor_func observer, void *data)
{
	struct psim_monitor *monitor = g_new0(struct psim_monitor, 1);

	monitor->bus = *bus;
	/* Where each record is a clock, a column for CK shows nothing. */
	monitor->bus.probed &= bus->time == PSIM_TIME_CLOCKS ? ~(uint64_t)PSIM_CK : UINT64_MAX;

	monitor->hints = *hints;
	monitor->activity = monitor->stops.activity = activity;
	monitor->observer = observer;
	monitor->data = data;
	activity->probed = (uint32_t)bus->probed & ~bus->spare & (PSIM_DATA | PSIM_TIMING_PINS);
	monitor->pins = activity->probed & (uint32_t)monitor->bus.probed;
	psim_clock_tracker_init(&monitor->clock, bus, activity);
	psim_deglitcher_init(&monitor->deglitcher, bus, hints, &monitor->clock, activity);
	psim_alias_finder_init(&monitor->alias, bus, &monitor->clock, hints);
	monitor->splitter = psim_splitter_new(bus, hints->unused, activity);
	monitor->jitter = psim_jitter_finder_new(bus->resolution_ticks);
	monitor->gaps = psim_gap_finder_new(bus, (monitor->pins & PSIM_CK) && !hints->without_clock,
					    activity, monitor->splitter);
	monitor->block = psim_block_new(CAPACITY);
	monitor->spare = psim_block_new(CAPACITY);
	return monitor;
}

void psim_monitor_free(struct psim_monitor *monitor)
{
	if (!monitor)
		return;
	psim_deglitcher_clear(&monitor->deglitcher);
	psim_splitter_free(monitor->splitter);
	g_free(monitor->jitter);
	g_free(monitor->gaps);
	g_free(monitor->block);
	g_free(monitor->spare);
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
	monitor->activity->last_edge_tick = MAX(monitor->activity->last_edge_tick, tick);
}

/* HSYNC, unless it is static or the panel goes by ENAB. A reset may move a pin once or twice. */
static enum psim_pin line_pin_of(const struct psim_monitor *monitor)
{
	const struct psim_pin_activity *pins = monitor->activity->pins;
	const gboolean prefers_enab =
		(monitor->hints.unused & PSIM_HSYNC) && pins[PSIM_PIN_ENAB].edges > 2;

	return pins[PSIM_PIN_HSYNC].edges > 2 && !prefers_enab ? PSIM_PIN_HSYNC : PSIM_PIN_ENAB;
}

static void follow_clock_in_line(struct psim_monitor *monitor, const struct psim_bus_event *event)
{
	const int64_t start_tick = event->tick - event->line.ticks;

	psim_alias_finder_line(&monitor->alias, event);
	monitor->clock_lost = !event->line.clock_edges;
	if (!psim_alias_finder_saw_clock(&monitor->alias))
		psim_episodes_add(&monitor->lines_before_clock, start_tick, event->tick);
	else if (monitor->clock_lost && monitor->clock.edges)
		psim_episodes_add(&monitor->activity->clockless_lines, start_tick, event->tick);
}

static void add_event(struct psim_monitor *monitor, enum psim_bus_event_kind kind,
		      enum psim_pin pin, int64_t tick, double early_clocks)
{
	struct psim_bus_event event = {
		kind, pin, monitor->clean,
		tick, NAN, .tally = psim_clock_tracker_take_tally(&monitor->clock)
	};

	monitor->clock_lost &= monitor->clock.edges == monitor->event_edges;
	if (monitor->bus.time == PSIM_TIME_CLOCKS)
		event.clocks = (double)tick;
	else if (!monitor->hints.without_clock)
		event.clocks = psim_clock_position(&monitor->clock, tick) + early_clocks;
	psim_wire_lines_count(&monitor->lines, &event, monitor->clock.edges);
	monitor->activity->line_pin = line_pin_of(monitor);
	if (pin == monitor->activity->line_pin && psim_event_level(&event) && event.line.ticks &&
	    (monitor->pins & PSIM_CK))
		follow_clock_in_line(monitor, &event);
	if (monitor->clock_lost)
		event.clocks = event.line.clocks = NAN;
	psim_splitter_add(monitor->splitter, &event);
	if (monitor->gaps)
		psim_gap_finder_add(monitor->gaps, &event);
	monitor->event_edges = monitor->clock.edges;
	monitor->detail_left =
		psim_alias_finder_wants_changes(&monitor->alias) ? DETAILED_CHANGES : 0;
}

static void take_clock_edge(struct psim_monitor *monitor, struct psim_block_cursor at, int64_t tick)
{
	if (psim_clock_tracker_edge(&monitor->clock, at))
		psim_stop_finder_edge(&monitor->stops, PSIM_PIN_CK, tick);
	monitor->activity->pins[PSIM_PIN_CK].edges++;
	note_moves(monitor, PSIM_CK, tick);
	monitor->clean ^= PSIM_CK;
}

/* Colour @pins change at a mark, whose phase is worth a look. */
static void take_detail(struct psim_monitor *monitor, uint32_t pins, struct psim_block_cursor at)
{
	monitor->detail_left--;
	psim_alias_finder_change(&monitor->alias, pins, at.block->marks + at.mark,
				 at.block->mark_count - at.mark);
}

/* @pins leave their de-glitched levels. */
static void take_departures(struct psim_monitor *monitor, uint32_t pins, uint32_t before,
			    struct psim_block_cursor at, gboolean detailed)
{
	const struct psim_edge *edge = &at.block->marks[at.mark];
	const gboolean plain =
		(pins & PSIM_DATA) &&
		!psim_block_next_change(at, pins & PSIM_DATA,
					psim_deglitcher_data_window(&monitor->deglitcher));
	uint32_t true_edges = plain ? pins & PSIM_DATA : 0;
	gboolean burst_ends = FALSE;

	for (uint32_t rest = pins & ~true_edges; rest; rest &= rest - 1) {
		const enum psim_edge_kind kind = psim_deglitcher_judge(
			&monitor->deglitcher, psim_pins_first(rest), before, at);

		true_edges |= kind == PSIM_GLITCH_EDGE ? 0 : rest & -rest;
		burst_ends |= kind == PSIM_BURST_END;
	}
	if (true_edges & (detailed ? UINT32_MAX : PSIM_CONTROLS))
		psim_clock_tracker_change(&monitor->clock, edge);
	monitor->clean ^= true_edges;
	note_moves(monitor, true_edges, edge->tick);
	PSIM_EACH_PIN (pin, true_edges & PSIM_CONTROLS) {
		psim_stop_finder_edge(&monitor->stops, pin, edge->tick);
		monitor->activity->pins[pin].edges++;
		add_event(monitor, PSIM_EVENT_EDGE, pin, edge->tick,
			  pin == PSIM_PIN_ENAB && burst_ends ? 0.5 : 0);
	}
}

static void start(struct psim_monitor *monitor, int64_t tick)
{
	monitor->running = TRUE;
	monitor->known = 0;
	psim_wire_lines_drop(&monitor->lines, PSIM_CONTROLS);
	if (monitor->activity->first_tick < 0)
		monitor->activity->first_tick = tick;
	psim_clock_tracker_gap(&monitor->clock);
	psim_stop_finder_start(&monitor->stops, tick);
	add_event(monitor, PSIM_EVENT_START, PSIM_PIN_CK, tick, 0);
}

/* Edges may hide behind an X, so its pin has not stopped, and its line is not counted. */
static void lose_track(struct psim_monitor *monitor, const struct psim_edge *edge)
{
	psim_wire_lines_drop(&monitor->lines,
			     edge->unknown & PSIM_CK ? PSIM_CONTROLS : edge->unknown);
	if (edge->unknown & PSIM_CK)
		psim_clock_tracker_gap(&monitor->clock);
	PSIM_EACH_PIN (pin, edge->unknown & PSIM_CONTROLS)
		psim_stop_finder_unknown(&monitor->stops, pin, edge->tick);
}

static void take(struct psim_monitor *monitor, struct psim_block_cursor at)
{
	const struct psim_edge edge = psim_block_edge(at);

	if (edge.unknown & PSIM_GAP) {
		monitor->running = FALSE;
		psim_stop_finder_start(&monitor->stops, edge.tick);
		return;
	}
	if (!monitor->running)
		start(monitor, edge.tick);

	const uint32_t before = monitor->raw;
	const uint32_t levels = (edge.levels | (before & edge.unknown)) & monitor->pins;
	const uint32_t changed = (levels ^ before) & monitor->known;
	const gboolean detailed = (changed & PSIM_DATA) && monitor->detail_left;

	monitor->clean = (monitor->clean & monitor->known) | (levels & ~monitor->known);
	monitor->known |= monitor->pins & ~edge.unknown;
	monitor->raw = levels;
	if (edge.unknown & monitor->known & PSIM_TIMING_PINS & ~monitor->bus.analog)
		lose_track(monitor, &edge);
	if (changed)
		monitor->activity->last_edge_tick = edge.tick;
	if (changed & PSIM_CK)
		take_clock_edge(monitor, at, edge.tick);
	if (detailed)
		take_detail(monitor, changed & PSIM_DATA, at);
	if (changed & (levels ^ monitor->clean))
		take_departures(monitor, changed & (levels ^ monitor->clean), before, at, detailed);
}

/* The first mark after @last that needs take(): all but plain changes of the colours do. */
static uint32_t end_of_run(const struct psim_monitor *monitor, struct psim_block_cursor last,
			   size_t end, uint32_t *moved)
{
	const struct psim_block *block = last.block;
	const struct psim_edge *marks = block->marks;
	const uint32_t others = monitor->pins & ~PSIM_CK;
	const uint32_t special = PSIM_CONTROLS | ~monitor->moved;
	const int64_t window_ticks = psim_deglitcher_data_window(&monitor->deglitcher);
	uint32_t mark = last.mark + 1;
	uint32_t all = 0;

	for (; block->places[mark].edge < end; mark++) {
		const uint32_t changed = (marks[mark].levels ^ marks[mark - 1].levels) & others;

		if ((marks[mark].unknown | (changed & special)) ||
		    psim_edges_next_change(marks + mark, block->mark_count - mark, changed,
					   window_ticks))
			break;
		all |= changed;
	}
	*moved = all;
	return mark;
}

/*
 * Does what take() would for the run of plain edges after @last, with CK's taken all at once. If
 * one of those is not regular it does nothing, and returns the edge before which that lies; else 0.
 */
static size_t take_run(struct psim_monitor *monitor, struct psim_block_cursor *last, size_t end)
{
	const struct psim_block *block = last->block;
	const struct psim_edge *marks = block->marks;
	const uint64_t clock_edges = monitor->clock.edges;
	uint32_t moved;
	const uint32_t next = end_of_run(monitor, *last, end, &moved);
	const struct psim_block_cursor stop = { block,
						(uint32_t)MIN(block->places[next].edge, end) - 1,
						next - 1 };

	if (!psim_clock_tracker_tally_run(&monitor->clock, *last, stop))
		return stop.edge + 1;
	for (uint32_t mark = last->mark + 1; monitor->detail_left && mark < next; mark++) {
		const struct psim_block_cursor at = { block, block->places[mark].edge, mark };
		const uint32_t changed = (marks[mark].levels ^ marks[mark - 1].levels) & moved;

		if (!changed)
			continue;
		psim_clock_tracker_skip(&monitor->clock, *last, at);
		take_detail(monitor, changed, at);
		psim_clock_tracker_change(&monitor->clock, &marks[mark]);
		*last = at;
	}
	psim_clock_tracker_skip(&monitor->clock, *last, stop);
	for (uint32_t mark = stop.mark; moved; mark--) {
		const uint32_t changed = (marks[mark].levels ^ marks[mark - 1].levels) & moved;

		if (changed)
			note_moves(monitor, changed, marks[mark].tick);
		moved &= ~changed;
	}
	if (monitor->clock.edges > clock_edges)
		note_moves(monitor, PSIM_CK, monitor->clock.edge_tick);
	monitor->activity->pins[PSIM_PIN_CK].edges = monitor->clock.edges;
	monitor->raw = monitor->clean = psim_block_edge(stop).levels & monitor->pins;
	*last = stop;
	return 0;
}

/* Returns the last of the @count edges. */
static struct psim_block_cursor take_all(struct psim_monitor *monitor,
					 const struct psim_block *block, size_t count)
{
	const gboolean has_clocks =
		psim_block_next_clock(psim_block_last(block)) > block->places->clock;
	const gboolean at_once =
		!monitor->hints.edge_by_edge &&
		(!has_clocks || ((monitor->pins & PSIM_CK) && psim_block_is_short(block)));
	const uint64_t irregular = monitor->clock.irregular;
	struct psim_block_cursor at = psim_block_first(block);
	size_t irregular_end = 0;

	do {
		take(monitor, at);
		if (at_once && at.edge + 1 >= irregular_end && monitor->running &&
		    monitor->known == monitor->pins && monitor->raw == monitor->clean &&
		    !monitor->clock.in_runt && !block->marks[at.mark].unknown)
			irregular_end = take_run(monitor, &at, count);
	} while (at.edge + 1 < count && psim_block_step(&at));
	psim_jitter_finder_feed(monitor->jitter, at, psim_clock_period(&monitor->clock),
				monitor->clock.irregular == irregular);
	if (monitor->clock.edges - monitor->event_edges >= EVENT_EDGES)
		add_event(monitor, PSIM_EVENT_TIME, PSIM_PIN_CK, psim_block_edge(at).tick, 0);
	return at;
}

static void show(struct psim_monitor *monitor, struct psim_block_cursor last)
{
	const struct psim_block head = psim_block_head(last);
	struct psim_edge *marks = monitor->hints.without_clock ? monitor->masked : head.marks;

	if (marks != head.marks)
		psim_deglitcher_mask(&monitor->deglitcher,
				     memcpy(marks, head.marks, head.mark_count * sizeof(*marks)),
				     head.mark_count);
	if (monitor->observer)
		monitor->observer(monitor->data, &head, marks);
}

/* Shows the observer the waiting edges up to @last, and keeps the rest. */
static void pass_on(struct psim_monitor *monitor, struct psim_block_cursor last)
{
	struct psim_block *rest = monitor->spare;

	show(monitor, last);
	rest->count = rest->mark_count = 0;
	if (psim_block_step(&last))
		psim_block_add(rest, last, monitor->block->count - last.edge);
	monitor->spare = monitor->block;
	monitor->block = rest;
}

static void take_if_full(struct psim_monitor *monitor)
{
	if (monitor->block->count == CAPACITY)
		pass_on(monitor, take_all(monitor, monitor->block, PSIM_BLOCK_SIZE));
}

void psim_monitor_feed(struct psim_monitor *monitor, const struct psim_edge *edges, size_t count)
{
	for (size_t done = 0, part; done < count; done += part) {
		part = MIN(count - done, CAPACITY - monitor->block->count);
		psim_block_add_edges(monitor->block, edges + done, part);
		take_if_full(monitor);
	}
}

void psim_monitor_feed_block(struct psim_monitor *monitor, const struct psim_block *block)
{
	struct psim_block_cursor at = psim_block_first(block);
	size_t done = 0;

	/* Until all the edges that wait are this block's own. The rest can then be taken in place.
	 */
	while (monitor->block->count > done) {
		const size_t count = MIN(block->count - done, CAPACITY - monitor->block->count);

		if (!count)
			return;
		psim_block_add(monitor->block, psim_block_seek(at, done), count);
		take_if_full(monitor);
		done += count;
	}
	for (done -= monitor->block->count; block->count - done >= CAPACITY;
	     done += PSIM_BLOCK_SIZE) {
		at = psim_block_seek(at, done);

		const struct psim_block part = psim_block_part(at, CAPACITY, monitor->spare);

		show(monitor, take_all(monitor, &part, PSIM_BLOCK_SIZE));
	}
	monitor->block->count = monitor->block->mark_count = 0;
	psim_block_add(monitor->block, psim_block_seek(at, done), block->count - done);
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
	monitor->clock.missed +=
		psim_clock_may_vanish(&monitor->clock) && runs_without_clock(monitor);

	const enum psim_aliasing sign = psim_alias_finder_judge(
		&monitor->alias, &psim_longest_stretch(activity)->mode, moves, &activity->alias_hz);

	activity->aliasing = sign ? sign : activity->aliasing;
	if (activity->aliasing || !moves)
		forget_clock(activity);
	else if (activity->stretches->len == 1 && !activity->gap_count)
		activity->jitter = psim_jitter_finder_finish(monitor->jitter);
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
	struct psim_block_cursor at = psim_block_first(monitor->block);

	while (psim_block_step(&at))
		if (psim_block_edge(at).tick >= tick)
			return at.edge;
	return monitor->block->count;
}

void psim_monitor_finish(struct psim_monitor *monitor, int64_t end_tick)
{
	struct psim_bus_activity *activity = monitor->activity;

	if (monitor->block->count)
		take_all(monitor, monitor->block, monitor->block->count);
	activity->first_tick = MAX(activity->first_tick, 0);
	activity->end_tick = MAX(end_tick, activity->last_edge_tick);
	activity->last_levels = monitor->clean;
	activity->thin = psim_deglitcher_thin_pins(&monitor->deglitcher);
	add_event(monitor, PSIM_EVENT_TIME, PSIM_PIN_CK,
		  MAX(activity->last_edge_tick, activity->first_tick), 0);
	if (monitor->gaps)
		psim_gap_finder_finish(monitor->gaps);
	psim_splitter_finish(monitor->splitter, activity->end_tick);
	conclude_clock(monitor);
	psim_stop_finder_finish(&monitor->stops, &monitor->bus, &monitor->hints);
	for (size_t left = activity->switched_off ? before_switch_off(monitor)
						  : monitor->block->count,
		    part;
	     left; left -= part) {
		part = MIN(left, PSIM_BLOCK_SIZE);
		pass_on(monitor, psim_block_seek(psim_block_first(monitor->block), part - 1));
	}
}
