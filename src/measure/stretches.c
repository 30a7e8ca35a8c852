/*
 * Events wait here until some frames have followed them. So an odd line is known to be the first of
 * a new mode, or only odd, before it is counted towards either.
 */
#include "measure/stretches.h"

#include "base/median.h"
#include "measure/mode.h"

#include <math.h>
#include <string.h>

/* Half of these are looked ahead at: 2,000 lines. */
#define WAITING 16384
#define NONE SIZE_MAX
/* Fewer lines are no mode. One that does not end the capture must last through a frame. */
#define FEWEST_LINES 12
#define FRAME_LINES 900
/* Lines that differ by more than this share are nothing alike. */
#define FAR 0.15
/* The usual line is found from so many edges. */
#define PACE_EDGES 128

/* A line from any edge of the pin that paces them to the next like edge; or a frame, in lines. */
struct shape {
	double length; /* 0 if there is none. */
	double high;
	double clocks; /* NAN unless CK was regular. */
};

struct psim_splitter {
	struct psim_bus bus;
	struct psim_bus_activity *activity;
	struct psim_mode_detector *detector;
	uint32_t unused;
	enum psim_pin pacer;

	/* Of the open stretch. */
	int64_t from_tick;
	int64_t to_tick; /* Where its last usual line ended. */
	struct shape line;
	uint64_t lines; /* These three count at both edges. */
	uint64_t odd_lines; /* Those that usual ones have followed, */
	uint64_t last_odd_lines; /* and those since. */
	struct shape frame;
	uint64_t frames;
	uint64_t odd_frames; /* Since the last usual one. */

	size_t count;
	struct psim_bus_event events[WAITING];
};

struct psim_splitter *psim_splitter_new(const struct psim_bus *bus, uint32_t unused,
					struct psim_bus_activity *activity)
{
	struct psim_splitter *splitter = g_new0(struct psim_splitter, 1);

	splitter->bus = *bus;
	splitter->unused = unused;
	splitter->activity = activity;
	splitter->detector = psim_mode_detector_new(bus, unused);
	splitter->from_tick = -1;
	return splitter;
}

void psim_splitter_free(struct psim_splitter *splitter)
{
	g_free(splitter->detector);
	g_free(splitter);
}

static gboolean is_edge(const struct psim_bus_event *event, enum psim_pin pin)
{
	return event->kind == PSIM_EVENT_EDGE && event->pin == pin;
}

static size_t next_edge(const struct psim_splitter *splitter, size_t after, enum psim_pin pin)
{
	for (size_t i = after + 1;
	     after != NONE && i < splitter->count && splitter->events[i].kind != PSIM_EVENT_START;
	     i++)
		if (is_edge(&splitter->events[i], pin))
			return i;
	return NONE;
}

/* The line that starts at the event @first. @end gets the event that ends it, or NONE. */
static struct shape line_at(const struct psim_splitter *splitter, size_t first, size_t *end)
{
	*end = next_edge(splitter, next_edge(splitter, first, splitter->pacer), splitter->pacer);
	if (*end == NONE)
		return (struct shape){ .length = 0 };

	const struct psim_wire_line *line = &splitter->events[*end].line;
	const double ticks = (double)line->ticks;
	const gboolean clocked =
		splitter->bus.time == PSIM_TIME_CLOCKS ||
		(line->regular && (double)line->regular_ticks >= ticks - 2 * ticks / line->clocks &&
		 2 * line->regular_ticks > line->ticks);

	return (struct shape){ ticks, (double)line->high_ticks, clocked ? line->clocks : NAN };
}

/* Tells the detector how long the lines are that follow the event @first. */
static void set_pace(const struct psim_splitter *splitter, size_t first)
{
	double periods[PACE_EDGES];
	size_t count = 0;
	size_t near;

	for (size_t i = first; i < splitter->count && count < PACE_EDGES; i++)
		if (is_edge(&splitter->events[i], splitter->pacer) &&
		    splitter->events[i].line.ticks)
			periods[count++] = (double)splitter->events[i].line.ticks;

	const double usual =
		count ? psim_base_period(periods, count, splitter->bus.resolution_ticks) : NAN;

	/* Their mean is free of the sampling and of spread spectrum. */
	psim_mode_detector_pace(splitter->detector, splitter->pacer,
				psim_mean_near(periods, count, usual, FAR * usual, &near));
}

/* Within @share of a line's time. A clock that wanders leaves the count alone. */
static gboolean lines_agree(const struct psim_splitter *splitter, struct shape a, struct shape b,
			    double share)
{
	const double ticks = 2 * splitter->bus.resolution_ticks + 1 + share * a.length;

	return fabs(a.length - b.length) <= ticks && fabs(a.high - b.high) <= ticks &&
	       !(fabs(a.clocks - b.clocks) > 1.9);
}

/* A starved controller stretches the lines of the picture, and the capture may end among them. */
static gboolean may_end_capture(const struct psim_splitter *splitter, struct shape line)
{
	const double ratio = line.length / splitter->line.length;

	if (!splitter->lines || ratio < 0.7 || ratio > 1.4 ||
	    fabs(line.clocks / splitter->line.clocks / ratio - 1) > 0.01)
		return TRUE;
	return splitter->frames && !splitter->odd_lines;
}

/* Whether lines like the one at @first go on for long enough to be a mode. */
static gboolean lasts(const struct psim_splitter *splitter, size_t first, gboolean final,
		      size_t enough)
{
	size_t at;
	const struct shape line = line_at(splitter, first, &at);
	/* Lines that are nothing like those before need not be very like one another. */
	const gboolean far =
		!splitter->lines || fabs(line.length / splitter->line.length - 1) > FAR;
	size_t alike = 1;

	size_t unlike = 0;
	size_t vsync_edges = 0;

	while (alike < enough && !(vsync_edges >= 3 && alike >= FEWEST_LINES)) {
		const size_t from = at;
		const struct shape next = line_at(splitter, from, &at);

		if (at == NONE)
			return final && alike >= FEWEST_LINES && may_end_capture(splitter, line);
		if (splitter->lines && lines_agree(splitter, splitter->line, next, 0.002))
			return FALSE;
		if (lines_agree(splitter, line, next,
				far && !isnan(line.clocks + next.clocks) ? FAR / 2 : 0.002))
			alike++;
		else if ((far ? 4 : 10) * ++unlike > alike + (far ? 4 : 0))
			return FALSE;
		for (size_t i = from; i < at; i++)
			vsync_edges += (size_t)is_edge(&splitter->events[i], PSIM_PIN_VSYNC);
	}
	return TRUE;
}

static void close_stretch(struct psim_splitter *splitter, int64_t to_tick)
{
	const struct psim_stretch stretch = { MAX(splitter->from_tick, 0), to_tick,
					      psim_mode_detector_finish(splitter->detector) };

	g_array_append_val(splitter->activity->stretches, stretch);
}

static void split(struct psim_splitter *splitter, int64_t to_tick, size_t first)
{
	struct psim_bus_event start = splitter->events[first];

	splitter->lines = splitter->odd_lines = splitter->last_odd_lines = splitter->frames =
		splitter->odd_frames = 0;
	if (splitter->activity->stretches->len + 1 == PSIM_STRETCHES_KEPT) {
		splitter->activity->more_stretches = TRUE;
		return;
	}
	close_stretch(splitter, MIN(to_tick, start.tick - 1));
	g_free(splitter->detector);
	splitter->detector = psim_mode_detector_new(&splitter->bus, splitter->unused);
	/* Just ahead of the edge, so that a check from there on sees it. */
	splitter->from_tick = start.tick - 1;
	start.kind = PSIM_EVENT_START;
	set_pace(splitter, first);
	psim_mode_detector_feed(splitter->detector, &start);
}

static void follow_line(struct psim_splitter *splitter, size_t first, gboolean final)
{
	size_t end;
	const struct shape line = line_at(splitter, first, &end);

	if (line.length == 0)
		return;
	if (!splitter->lines || !lines_agree(splitter, splitter->line, line, 0.01)) {
		if (!lasts(splitter, first, final, splitter->lines ? FRAME_LINES : FEWEST_LINES)) {
			splitter->last_odd_lines += splitter->lines > 0;
			return;
		}
		if (splitter->lines)
			split(splitter, splitter->to_tick, first);
		splitter->line = line;
	}
	splitter->lines++;
	/* A stray line or two do not show a habit. */
	splitter->odd_lines += splitter->last_odd_lines > 8 ? splitter->last_odd_lines : 0;
	splitter->last_odd_lines = 0;
	splitter->to_tick = splitter->events[end].tick;
}

/* From the start of a pulse of VSYNC. A frame in which lines paused has no shape. */
static struct shape frame_at(const struct psim_splitter *splitter, size_t first, size_t *end)
{
	const struct psim_bus_event *events = splitter->events;
	const size_t middle = next_edge(splitter, first, PSIM_PIN_VSYNC);
	double edges = 0;

	*end = next_edge(splitter, middle, PSIM_PIN_VSYNC);
	if (*end == NONE || !splitter->lines)
		return (struct shape){ .length = 0 };
	for (size_t i = first; i < *end; i++)
		edges += is_edge(&events[i], splitter->pacer);

	const double lines =
		(double)(events[*end].tick - events[first].tick) / splitter->line.length;
	const double pulse =
		(double)(events[middle].tick - events[first].tick) / splitter->line.length;
	const gboolean counted = splitter->pacer == PSIM_PIN_HSYNC;

	if (2 * pulse > lines || lines < FEWEST_LINES ||
	    (counted && fabs(edges / 2 - lines) > 1 + lines / 50))
		return (struct shape){ .length = 0 };

	const double length = counted ? edges / 2 : lines;

	return (struct shape){ length, psim_event_level(&events[first]) ? pulse : length - pulse,
			       NAN };
}

static gboolean frames_agree(struct shape a, struct shape b)
{
	return fabs(a.length - b.length) <= 1.5 && fabs(a.high - b.high) <= 1.5;
}

static void follow_frame(struct psim_splitter *splitter, size_t first)
{
	size_t end;
	const struct shape frame = frame_at(splitter, first, &end);

	if (frame.length == 0)
		return;
	if (splitter->frames && !frames_agree(splitter->frame, frame)) {
		/* A lone frame is no mode if a pulse was missed in it, or one too many came after.
		 */
		const gboolean was_mode =
			splitter->frames > 1 ||
			(!splitter->odd_frames &&
			 !(splitter->frame.length > frame.length &&
			   fabs(remainder(splitter->frame.length, frame.length)) <= 1.5));

		if (!frames_agree(frame, frame_at(splitter, end, &end))) {
			splitter->odd_frames++;
			return;
		}
		if (was_mode)
			split(splitter, INT64_MAX, first);
		splitter->frames = 0;
	}
	if (!splitter->frames++)
		splitter->frame = frame;
	splitter->odd_frames = 0;
}

static void drain(struct psim_splitter *splitter, gboolean final)
{
	const size_t end = final ? splitter->count : splitter->count / 2;

	splitter->pacer = splitter->activity->line_pin;
	set_pace(splitter, 0);
	for (size_t i = 0; i < end; i++) {
		const struct psim_bus_event *event = &splitter->events[i];

		if (splitter->from_tick < 0)
			splitter->from_tick = event->tick;
		if (is_edge(event, splitter->pacer))
			follow_line(splitter, i, final);
		else if (is_edge(event, PSIM_PIN_VSYNC) && !(splitter->unused & PSIM_VSYNC))
			follow_frame(splitter, i);
		psim_mode_detector_feed(splitter->detector, event);
	}
	splitter->count -= end;
	memmove(splitter->events, splitter->events + end,
		splitter->count * sizeof(*splitter->events));
}

void psim_splitter_add(struct psim_splitter *splitter, const struct psim_bus_event *event)
{
	if (splitter->count == WAITING)
		drain(splitter, FALSE);
	splitter->events[splitter->count++] = *event;
}

void psim_splitter_break(struct psim_splitter *splitter, int64_t from_tick, int64_t to_tick)
{
	for (size_t i = splitter->count; i-- && splitter->events[i].tick > from_tick;)
		if (splitter->events[i].tick <= to_tick)
			splitter->events[i].kind = PSIM_EVENT_START;
}

void psim_splitter_finish(struct psim_splitter *splitter, int64_t end_tick)
{
	drain(splitter, TRUE);
	close_stretch(splitter, end_tick);
}
