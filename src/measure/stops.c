#include "measure/stops.h"

#include "measure/clock-tracker.h"

#include <math.h>

/* A pin has stopped once it is this many of its own periods overdue. */
#define OVERDUE_LINES 1.75
#define OVERDUE_FRAMES 1.5
/* No line or frame is taken to be longer, where nothing says how long they are. */
#define LONGEST_LINE_CLOCKS 4096
#define LONGEST_FRAME_LINES 1300
/* With fewer edges a pin may only be going to its idle level. */
#define RUNNING_EDGES 4

static size_t index_of(enum psim_pin pin)
{
	return (size_t)(pin - PSIM_PIN_CK);
}

static void open_silence(struct psim_stop_finder *finder, enum psim_pin pin, int64_t tick)
{
	struct psim_silence *open = &finder->open[index_of(pin)];

	open->from_tick = tick;
	PSIM_EACH_PIN (each, PSIM_TIMING_PINS)
		open->edges[index_of(each)] = finder->activity->pins[each].edges;
}

/* CK's edges are not all told, so its silence opens when another pin finds that it has moved. */
static void follow_clock(struct psim_stop_finder *finder)
{
	const int64_t tick = finder->activity->pins[PSIM_PIN_CK].last_tick;

	if (tick != finder->open[index_of(PSIM_PIN_CK)].from_tick)
		open_silence(finder, PSIM_PIN_CK, tick);
}

static struct psim_silence silence_until(const struct psim_stop_finder *finder, enum psim_pin pin,
					 int64_t tick)
{
	struct psim_silence silence = finder->open[index_of(pin)];

	silence.to_tick = tick;
	/* Start-up, and what a gap hides, is no silence. */
	if (silence.from_tick < finder->start_tick)
		silence.from_tick = tick;
	PSIM_EACH_PIN (each, PSIM_TIMING_PINS)
		silence.edges[index_of(each)] =
			finder->activity->pins[each].edges - silence.edges[index_of(each)];
	return silence;
}

static int64_t length_of(const struct psim_silence *silence)
{
	return silence->to_tick - silence->from_tick;
}

void psim_stop_finder_start(struct psim_stop_finder *finder, int64_t tick)
{
	finder->start_tick = tick;
	for (size_t i = 0; i < PSIM_TIMING_PIN_COUNT; i++)
		finder->open[i].from_tick = -1;
}

static void keep_if_long(struct psim_silence longest[PSIM_SILENCES_KEPT],
			 struct psim_silence silence)
{
	size_t at = PSIM_SILENCES_KEPT - 1;

	if (length_of(&silence) <= length_of(&longest[at]))
		return;
	for (; at > 0 && length_of(&silence) > length_of(&longest[at - 1]); at--)
		longest[at] = longest[at - 1];
	longest[at] = silence;
}

void psim_stop_finder_edge(struct psim_stop_finder *finder, enum psim_pin pin, int64_t tick)
{
	struct psim_silence *longest = finder->longest[index_of(pin)];

	follow_clock(finder);
	/* A pin may go to its idle level long before the bus starts. */
	if (tick - finder->open[index_of(pin)].from_tick >
		    length_of(&longest[PSIM_SILENCES_KEPT - 1]) &&
	    finder->activity->pins[pin].edges >= 2)
		keep_if_long(longest, silence_until(finder, pin, tick));
	finder->clock_pauses += pin == PSIM_PIN_CK;
	open_silence(finder, pin, tick);
}

void psim_stop_finder_unknown(struct psim_stop_finder *finder, enum psim_pin pin, int64_t tick)
{
	open_silence(finder, pin, tick);
}

struct judge {
	struct psim_bus_activity *activity;
	const struct psim_bus_hints *hints;
	uint32_t running;
};

static const struct psim_mode *mode_at(const struct psim_bus_activity *activity, int64_t tick)
{
	unsigned int index = activity->stretches->len - 1;

	while (index > 0 && psim_stretch_at(activity, index)->from_tick > tick)
		index--;
	return &psim_stretch_at(activity, index)->mode;
}

/* The panel's longest frame counts only if the lines are the panel's too. */
static double frame_lines(const struct judge *judge, const struct psim_mode *mode)
{
	const double clocks = mode->horizontal.total;

	if (mode->vertical.total > 0)
		return OVERDUE_FRAMES * mode->vertical.total;
	if (judge->hints->max_frame_lines > 0 && psim_hints_allow_line(judge->hints, clocks))
		return judge->hints->max_frame_lines;
	return LONGEST_FRAME_LINES;
}

/* The longest that @pin may be still. NAN if that is not known. */
static double allowance(const struct judge *judge, enum psim_pin pin, const struct psim_mode *mode)
{
	if (pin == PSIM_PIN_CK)
		return PSIM_PAUSE_CYCLES * mode->clock_ticks;
	if (pin == PSIM_PIN_HSYNC)
		return OVERDUE_LINES * mode->line_ticks;
	return isnan(mode->line_ticks) ? OVERDUE_FRAMES * mode->frame_ticks
				       : frame_lines(judge, mode) * mode->line_ticks;
}

static gboolean was_still(const struct psim_silence *silence, enum psim_pin pin,
			  const struct psim_mode *mode)
{
	const double edges = (double)silence->edges[index_of(pin)];

	return pin == PSIM_PIN_CK ? !(edges * mode->clock_ticks > (double)length_of(silence))
				  : edges <= 2;
}

/* What is left of @silence once the stops that are known already are taken off. */
static double unexplained_ticks(const struct judge *judge, enum psim_pin pin,
				const struct psim_silence *silence, const struct psim_mode *mode)
{
	const GArray *stops = judge->activity->stops;
	const double lines = (double)silence->edges[index_of(PSIM_PIN_HSYNC)] / 2;
	double ticks = (double)length_of(silence);

	if (pin != PSIM_PIN_CK && lines > 1)
		return fmin(ticks, lines * mode->line_ticks);
	for (unsigned int i = 0; i < stops->len; i++) {
		const struct psim_stop *stop = &g_array_index(stops, struct psim_stop, i);
		const int64_t shared = MIN(stop->to_tick, silence->to_tick) -
				       MAX(stop->from_tick, silence->from_tick);

		if (stop->whole_bus && stop->count > 1 && pin == PSIM_PIN_HSYNC &&
		    was_still(silence, PSIM_PIN_CK, mode))
			return 0;
		if (stop->whole_bus || (stop->pins & PSIM_BIT(pin)))
			ticks -= (double)MAX(shared, 0);
	}
	return ticks;
}

/* A pause between two modes is part of the change. */
static gboolean is_overdue(const struct judge *judge, enum psim_pin pin,
			   const struct psim_silence *silence)
{
	const struct psim_mode *mode = mode_at(judge->activity, silence->from_tick);

	for (unsigned int i = 1;
	     i < judge->activity->stretches->len && silence->to_tick < judge->activity->end_tick;
	     i++)
		if (silence->from_tick <= psim_stretch_at(judge->activity, i)->from_tick &&
		    silence->to_tick >= psim_stretch_at(judge->activity, i - 1)->to_tick)
			return FALSE;
	return unexplained_ticks(judge, pin, silence, mode) > allowance(judge, pin, mode);
}

static void add_stop(const struct judge *judge, enum psim_pin pin,
		     const struct psim_silence *silence, uint64_t count)
{
	const struct psim_mode *mode = mode_at(judge->activity, silence->from_tick);
	struct psim_stop stop = { PSIM_BIT(pin),    TRUE,	  count > 0, silence->from_tick,
				  silence->to_tick, MAX(count, 1) };

	PSIM_EACH_PIN (other, judge->running & ~PSIM_BIT(pin)) {
		const gboolean still = was_still(silence, other, mode);

		stop.whole_bus &= still;
		if (still && (double)length_of(silence) > allowance(judge, other, mode))
			stop.pins |= PSIM_BIT(other);
	}
	/* If no other pin was due, nothing shows that it paused too. */
	stop.whole_bus &=
		!stop.resumes || stop.pins != PSIM_BIT(pin) || stop.pins == judge->running;
	/* With only the syncs probed, the colour pins may still show that the source runs. */
	if (!stop.resumes && (double)(judge->activity->last_edge_tick - stop.from_tick) >
				     fmax(allowance(judge, pin, mode), 2 * mode->line_ticks))
		stop.whole_bus = FALSE;
	judge->activity->switched_off |= stop.whole_bus && !stop.resumes;
	g_array_append_val(judge->activity->stops, stop);
}

static void find_stops(const struct psim_stop_finder *finder, const struct judge *judge,
		       enum psim_pin pin)
{
	const struct psim_silence *longest = finder->longest[index_of(pin)];
	const struct psim_silence last = silence_until(finder, pin, judge->activity->end_tick);
	const struct psim_silence *worst = NULL;
	uint64_t count = 0;

	/* Pulses that fall between the samples look like a pause. */
	for (size_t i = judge->activity->thin & PSIM_BIT(pin) ? 0 : PSIM_SILENCES_KEPT; i-- > 0;) {
		if (is_overdue(judge, pin, &longest[i])) {
			worst = &longest[i];
			count++;
		}
	}
	if (worst)
		add_stop(judge, pin, worst,
			 pin == PSIM_PIN_CK && count == PSIM_SILENCES_KEPT ? finder->clock_pauses
									   : count);
	/* The capture may end in one more pause of a pin that often does, or of a gated CK. */
	if (is_overdue(judge, pin, &last) && !(count > 1 && length_of(&last) <= length_of(worst)) &&
	    !((double)length_of(&last) <
	      OVERDUE_LINES * mode_at(judge->activity, last.from_tick)->line_ticks))
		add_stop(judge, pin, &last, 0);
}

/* The longest time from a colour pin's first change to its last. */
static double colour_ticks(const struct psim_bus_activity *activity)
{
	int64_t ticks = 0;

	PSIM_EACH_PIN (pin, PSIM_DATA)
		ticks = MAX(ticks, activity->pins[pin].last_tick - activity->pins[pin].first_tick);
	return (double)ticks;
}

/* Whether the other pins ran for so long that @pin should have moved. */
static gboolean was_due(const struct judge *judge, enum psim_pin pin, const struct psim_bus *bus)
{
	const struct psim_bus_activity *activity = judge->activity;
	const struct psim_pin_activity *pins = activity->pins;
	const struct psim_mode *mode = &psim_longest_stretch(activity)->mode;
	const double clocks = bus->time == PSIM_TIME_CLOCKS
				      ? (double)(activity->end_tick - activity->first_tick)
				      : (double)pins[PSIM_PIN_CK].edges / 2;
	const double line_clocks = judge->hints->max_line_clocks > 0
					   ? 2.5 * judge->hints->max_line_clocks
					   : LONGEST_LINE_CLOCKS;
	const double lines = (double)MAX(pins[PSIM_PIN_HSYNC].edges, pins[PSIM_PIN_ENAB].edges) / 2;
	const double blank_clocks = judge->hints->max_line_clocks * judge->hints->max_blank_lines;
	const gboolean saw_frame = pins[PSIM_PIN_VSYNC].edges >= 3;

	if (pin == PSIM_PIN_CK)
		return lines >= 2 || saw_frame;
	if (pin == PSIM_PIN_HSYNC)
		return lines >= 3 || saw_frame || clocks > line_clocks;
	/* CK may run before the source starts, but then the colours do not. */
	if (pin == PSIM_PIN_ENAB && lines < 1 && blank_clocks > 0)
		return saw_frame ||
		       clocks > judge->hints->max_line_clocks * judge->hints->max_frame_lines ||
		       colour_ticks(activity) >
			       (blank_clocks + judge->hints->max_line_clocks) * mode->clock_ticks;
	return saw_frame || lines > frame_lines(judge, mode) ||
	       (lines < 1 && clocks > line_clocks * LONGEST_FRAME_LINES / 2.5);
}

void psim_stop_finder_finish(struct psim_stop_finder *finder, const struct psim_bus *bus,
			     const struct psim_bus_hints *hints)
{
	struct psim_bus_activity *activity = finder->activity;
	const uint32_t watched =
		(uint32_t)bus->probed & PSIM_TIMING_PINS & ~(activity->aliasing ? PSIM_CK : 0);
	struct judge judge = { activity, hints, 0 };

	follow_clock(finder);
	PSIM_EACH_PIN (pin, watched)
		judge.running |=
			activity->pins[pin].edges >= (pin == PSIM_PIN_VSYNC ? 2 : RUNNING_EDGES)
				? PSIM_BIT(pin)
				: 0;
	PSIM_EACH_PIN (pin, judge.running)
		find_stops(finder, &judge, pin);
	PSIM_EACH_PIN (pin, watched)
		if (!activity->pins[pin].edges && was_due(&judge, pin, bus))
			activity->dead |= PSIM_BIT(pin);
}
