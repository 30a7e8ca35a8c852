/*
 * Lost samples show as a jump: among steady lines, the line pin falls out of step for good. A
 * source can jump too, by a line that is too long or too short. But its clock stays in step, and
 * its frame is then longer or shorter by just that much. So a jump is a gap if
 *
 *   - CK's phase jumps with it; or
 *   - against a frame with no jump, its frame has lost more than the jump accounts for, or has lost
 *     a whole number of USB packets; or
 *   - there is no such frame, it is the only jump, and it cuts into ENAB's pulse. That proves
 *     neither side, so the source is not blamed.
 */
#include "measure/gaps.h"

#include <string.h>

/* A packet of 512 bytes, in samples of two. Those of four bytes make it half as many. */
#define PACKET_SAMPLES 256
#define FEWEST_SAMPLES (PACKET_SAMPLES / 2.0)
/* So many like lines come before a jump, and so many after it. */
#define LINES_BEFORE 3
#define LINES_AFTER 2
/* A gap may make an edge of its own, and so end a line early. */
#define MOST_ODD_LINES 3
#define MOST_JUMPS 64

/* One line, or several as one. */
struct span {
	int64_t from_tick;
	int64_t to_tick;
	double length; /* In clocks, or with no CK in ticks. */
	int64_t enab_ticks; /* For how long ENAB was high. */
	unsigned int lines;
	gboolean clock_is_regular;
};

struct jump {
	int64_t from_tick;
	int64_t to_tick;
	gboolean is_large; /* It moves the lines by a packet or more. */
	double excess_ticks; /* Against one line. */
	gboolean is_gap;
	gboolean cuts_enab;
	gboolean starts_frame; /* As when the source is restarted. */
	int64_t frame_ticks[2]; /* The frame starts on either side of it, or -1. */
};

struct psim_gap_finder {
	struct psim_bus_activity *activity;
	struct psim_splitter *splitter;
	double sample_ticks;
	gboolean has_clock;

	int64_t enab_tick; /* Its last rise, while it is high; else -1. */
	int64_t enab_ticks; /* In the open line. */
	int64_t vsync_tick; /* Its last edge. */

	struct span usual; /* The steady lines so far, or the last few of them. */
	struct span last;
	struct span odd; /* The lines since, if they were not like those. */
	unsigned int lines_after;
	int64_t upset_tick; /* Of the last odd lines that made no jump; -1 if there were none. */

	int64_t start_tick; /* Of the capture, until its first lines are steady; then -1. */
	int64_t frame_ticks[2]; /* The last two frame starts, the later first, or -1. */
	gboolean frame_is_steady; /* The open one has had no odd line. */
	gboolean last_frame_was_steady; /* Once the next line is too, it gives the usual frame. */
	int64_t usual_frame_ticks; /* 0 until there is one. */
	size_t count;
	struct jump jumps[MOST_JUMPS]; /* Those that are not yet judged. */
};

struct psim_gap_finder *psim_gap_finder_new(const struct psim_bus *bus, gboolean has_clock,
					    struct psim_bus_activity *activity,
					    struct psim_splitter *splitter)
{
	if (bus->time != PSIM_TIME_REAL || !(bus->resolution_ticks > 0) ||
	    (bus->analog & PSIM_TIMING_PINS))
		return NULL;

	struct psim_gap_finder *finder = g_new(struct psim_gap_finder, 1);

	*finder = (struct psim_gap_finder){ activity,	     splitter,	      bus->resolution_ticks,
					    has_clock,	     .enab_tick = -1, .vsync_tick = -1,
					    .upset_tick = -1 };
	return finder;
}

static double ticks_of(const struct span *span)
{
	return (double)(span->to_tick - span->from_tick);
}

static double line_ticks(const struct psim_gap_finder *finder)
{
	return ticks_of(&finder->usual) / MAX(finder->usual.lines, 1);
}

static void add_gap(struct psim_gap_finder *finder, const struct jump *jump)
{
	struct psim_bus_activity *activity = finder->activity;
	const struct psim_gap gap = { jump->from_tick, jump->to_tick };

	/* Past the limit, the last one stands for all the rest. */
	if (activity->gap_count++ < PSIM_GAPS_KEPT)
		g_array_append_val(activity->gaps, gap);
	else
		g_array_index(activity->gaps, struct psim_gap, PSIM_GAPS_KEPT - 1).to_tick =
			gap.to_tick;
	activity->gap_is_proven |= jump->is_gap;
	psim_splitter_break(finder->splitter, gap.from_tick, gap.to_tick);
}

/* By the @count jumps from @jumps on, which are all that lie between two frame starts. */
static gboolean frame_has_gap(const struct psim_gap_finder *finder, const struct jump *jumps,
			      size_t count)
{
	const double frame = (double)finder->usual_frame_ticks;
	const double lost =
		remainder((double)(jumps->frame_ticks[0] - jumps->frame_ticks[1]), frame);
	const double packet = PACKET_SAMPLES * finder->sample_ticks;
	double most = line_ticks(finder) / 2;
	double least = -most;
	gboolean is_large = FALSE;

	for (const struct jump *jump = jumps; jump < jumps + count; jump++) {
		most += jump->starts_frame ? INFINITY : fmax(-jump->excess_ticks, 0);
		least -= jump->starts_frame ? INFINITY : fmax(jump->excess_ticks, 0);
		is_large |= jump->is_large;
	}
	if (lost > most || lost < least)
		return TRUE;
	return is_large && (lost > packet / 2 || lost < -2 * line_ticks(finder)) &&
	       fabs(remainder(lost > 0 ? lost : lost + frame, packet)) <=
		       psim_one_sample_ticks(finder->sample_ticks);
}

/* Judges the jumps whose frames have ended, once there is a frame to compare with or this is
 * @final. */
static void judge(struct psim_gap_finder *finder, gboolean final)
{
	struct jump *jumps = finder->jumps;
	gboolean any = finder->activity->gap_count > 0;
	size_t done = 0;

	for (size_t i = 0; i < finder->count; i++)
		any |= jumps[i].is_gap;
	for (size_t end; done < finder->count &&
			 (final || (finder->usual_frame_ticks && jumps[done].frame_ticks[1] >= 0));
	     done = end) {
		/* Lines that stall at random change their frame by more than its jumps show. */
		const gboolean compares = finder->usual_frame_ticks &&
					  jumps[done].frame_ticks[0] > finder->upset_tick &&
					  jumps[done].frame_ticks[1] >= 0;
		gboolean proven = FALSE;

		for (end = done;
		     end < finder->count && jumps[end].frame_ticks[1] == jumps[done].frame_ticks[1];
		     end++)
			proven |= jumps[end].is_gap;
		proven |= compares && frame_has_gap(finder, jumps + done, end - done);
		for (struct jump *jump = jumps + done; jump < jumps + end; jump++) {
			jump->is_gap = proven;
			if (proven ||
			    (!compares && (any ? jump->is_large
					       : finder->count == 1 && finder->upset_tick < 0 &&
							   jump->cuts_enab)))
				add_gap(finder, jump);
		}
	}
	finder->count -= done;
	memmove(jumps, jumps + done, finder->count * sizeof(*jumps));
}

static void start_frame(struct psim_gap_finder *finder, int64_t tick)
{
	for (size_t i = 0; i < finder->count; i++)
		if (finder->jumps[i].frame_ticks[1] < 0)
			finder->jumps[i].frame_ticks[1] = tick;
	finder->last_frame_was_steady = finder->frame_is_steady && finder->frame_ticks[0] >= 0;
	finder->frame_is_steady = TRUE;
	finder->frame_ticks[1] = finder->frame_ticks[0];
	finder->frame_ticks[0] = tick;
}

/* The odd lines lie between steady ones. */
static void add_jump(struct psim_gap_finder *finder)
{
	const struct span *odd = &finder->odd;
	const int64_t *starts = finder->frame_ticks;
	const double unit_ticks = ticks_of(&finder->usual) / finder->usual.length;
	const double line = line_ticks(finder);
	const double error = psim_one_sample_ticks(finder->sample_ticks);
	/* The last line's clock is the nearest measure of one that wanders. */
	const double wander = fabs(ticks_of(&finder->last) - finder->last.length * unit_ticks);
	const double off_clock = fabs(ticks_of(odd) - odd->length * unit_ticks);
	const double enab_error = error + unit_ticks + 0.02 * line;
	struct jump jump = {
		odd->from_tick,
		odd->to_tick,
		fmax(fabs(remainder(odd->length * unit_ticks, line)), line - ticks_of(odd)) >=
			FEWEST_SAMPLES * finder->sample_ticks,
		ticks_of(odd) - line,
		.cuts_enab = (double)odd->enab_ticks > enab_error &&
			     fabs((double)(odd->enab_ticks - finder->last.enab_ticks)) > enab_error,
		.starts_frame = finder->vsync_tick >= odd->from_tick,
		.frame_ticks = { starts[starts[0] > odd->from_tick],
				 starts[0] > odd->to_tick ? starts[0] : -1 },
	};

	/* A pause of the source stops CK too. */
	if (off_clock > 3 * unit_ticks + 0.02 * ticks_of(odd)) {
		finder->upset_tick = odd->to_tick;
		return;
	}
	jump.is_gap = finder->has_clock && jump.is_large &&
		      (!odd->clock_is_regular ||
		       (wander < error && fabs(remainder(off_clock, unit_ticks)) > error + wander));
	if (finder->count == MOST_JUMPS)
		judge(finder, TRUE);
	finder->jumps[finder->count++] = jump;
}

static void extend(struct span *span, const struct span *line)
{
	*span = span->lines ? (struct span){ span->from_tick,
					     line->to_tick,
					     span->length + line->length,
					     span->enab_ticks + line->enab_ticks,
					     span->lines + line->lines,
					     span->clock_is_regular && line->clock_is_regular }
			    : *line;
}

/* How many usual lines @line is, as ENAB's blanking is several; 0 if it is no whole number. */
static unsigned int whole_lines(const struct psim_gap_finder *finder, const struct span *line)
{
	const double mean = finder->usual.length / finder->usual.lines;
	const double usual = finder->has_clock ? round(mean) : mean;
	const double lines = round(line->length / usual);
	const double error =
		finder->has_clock ? 0.75 : lines * (2 * finder->sample_ticks + 0.01 * usual);

	return fabs(line->length - lines * usual) <= error &&
			       (line->clock_is_regular || !finder->has_clock)
		       ? (unsigned int)fmin(lines, INT32_MAX)
		       : 0;
}

static void follow(struct psim_gap_finder *finder, struct span line)
{
	const unsigned int lines = finder->usual.lines ? whole_lines(finder, &line) : 0;
	struct span *usual = &finder->usual;

	if (lines && finder->odd.lines && ++finder->lines_after == LINES_AFTER) {
		add_jump(finder);
		finder->odd.lines = 0;
	}
	if (lines) {
		/* The odd lines are left out of its time. */
		usual->from_tick += line.from_tick - usual->to_tick;
		line.lines = lines;
		extend(usual, &line);
		finder->last = finder->odd.lines || lines > 1 ? finder->last : line;
	} else if (usual->lines >= LINES_BEFORE && !isnan(line.length) &&
		   finder->odd.lines < MOST_ODD_LINES &&
		   !(finder->odd.lines && finder->lines_after)) {
		extend(&finder->odd, &line);
		finder->lines_after = 0;
	} else {
		finder->upset_tick =
			usual->lines >= LINES_BEFORE ? line.to_tick : finder->upset_tick;
		finder->odd.lines = 0;
		*usual = finder->last = line;
	}
	finder->frame_is_steady &= lines > 0;
	if (finder->last_frame_was_steady && lines)
		finder->usual_frame_ticks = finder->frame_ticks[0] - finder->frame_ticks[1];
	finder->last_frame_was_steady = FALSE;
	if (finder->count && !finder->odd.lines)
		judge(finder, FALSE);
}

/* With no VSYNC, a frame starts when ENAB has rested, as it may have from the capture's start. */
static void follow_blanking(struct psim_gap_finder *finder, const struct psim_bus_event *event)
{
	if (finder->vsync_tick >= 0 || event->pin != PSIM_PIN_ENAB ||
	    finder->usual.lines < LINES_BEFORE)
		return;
	if (finder->start_tick >= 0 &&
	    (double)(finder->usual.from_tick - finder->start_tick) > 1.5 * line_ticks(finder))
		start_frame(finder, finder->usual.from_tick);
	finder->start_tick = -1;
	if ((double)event->line.ticks > 2.5 * line_ticks(finder))
		start_frame(finder, event->tick);
}

void psim_gap_finder_add(struct psim_gap_finder *finder, const struct psim_bus_event *event)
{
	if (event->kind == PSIM_EVENT_START) {
		finder->usual.lines = finder->odd.lines = 0;
		finder->frame_ticks[0] = finder->frame_ticks[1] = -1;
		finder->last_frame_was_steady = FALSE;
		finder->start_tick = event->tick;
	}
	if (event->kind != PSIM_EVENT_EDGE)
		return;
	if (finder->enab_tick >= 0)
		finder->enab_ticks += event->tick - finder->enab_tick;
	finder->enab_tick = event->levels & PSIM_ENAB ? event->tick : -1;
	if (event->pin == PSIM_PIN_VSYNC)
		finder->vsync_tick = event->tick;
	if (event->pin == PSIM_PIN_VSYNC && psim_event_level(event))
		start_frame(finder, event->tick);
	if (event->pin != finder->activity->line_pin || !psim_event_level(event))
		return;
	if (event->line.ticks)
		follow(finder, (struct span){ event->tick - event->line.ticks, event->tick,
					      finder->has_clock ? event->line.clocks
								: (double)event->line.ticks,
					      finder->enab_ticks, 1, event->line.regular });
	finder->enab_ticks = 0;
	follow_blanking(finder, event);
}

void psim_gap_finder_finish(struct psim_gap_finder *finder)
{
	if (finder->odd.lines && finder->lines_after)
		add_jump(finder);
	judge(finder, TRUE);
}
