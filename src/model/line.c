#include "model/scan.h"

#include <string.h>

enum control {
	HSYNC,
	VSYNC,
	ENAB,
	CONTROLS
};

struct psim_lines {
	struct psim_model_observer observer;
	struct psim_scan *scan;
	const struct psim_panel *panel;
	gboolean paced_by_enab;
	struct psim_edge_uncertainty uncertainty;

	gboolean open;
	struct psim_line line;
	int64_t skipped; /* Added to a latch's number in the block, it gives its number in time. */
	uint32_t unknown;
	struct psim_edge_position pulse_starts[CONTROLS];
	uint32_t pulse_unknown[CONTROLS];
	int64_t vsync_lines;
	struct psim_edge_position
		changes[CONTROLS]; /* The last of each; else where the capture starts. */
	int64_t lines_since_vsync; /* Since that. */
	uint32_t active; /* The latched levels. */
	struct psim_line_offset vsync_offset; /* Of its start, once that line has ended. */
	struct psim_edge_position
		vsync_end; /* Its pulse waits for the next line, which may be near. */
	int64_t period_ticks; /* Of the last line, leaving vertical blanking out; else 0. */
	/* Where ENAB paces the lines. Lengths are in clocks, or with no usable CK in ticks. */
	double usual_length; /* By the survey; NAN if it saw no line. */
	double length_sum; /* Of the lines since vertical blanking. */
	double length_count;
	uint32_t levels[PSIM_LINE_CAPACITY];
};

/* The slowest legal clock, or else the typical one. 0 if neither is known in ticks. */
static double slow_clock_ticks(const struct psim_panel *panel, const struct psim_bus *bus)
{
	const double clock_mhz =
		psim_fmin(panel->limits[PSIM_ROW_CLOCK_FREQUENCY].min.constant,
			  psim_panel_typical(panel, PSIM_ROW_CLOCK_FREQUENCY, NAN));

	return bus->time == PSIM_TIME_REAL && clock_mhz > 0
		       ? 1e-6 / clock_mhz / psim_tick_seconds(bus->tick, 1)
		       : 0;
}

struct psim_lines *psim_lines_new(const struct psim_survey *survey,
				  const struct psim_model_observer *observer)
{
	const struct psim_panel *panel = survey->panel;
	const struct psim_bus *bus = &survey->bus;
	const gboolean clocked = survey->clocking != PSIM_CLOCKED_BY_GUESS;
	struct psim_lines *lines = g_new0(struct psim_lines, 1);

	lines->observer = *observer;
	lines->scan = psim_scan_new(survey, observer);
	lines->panel = panel;
	lines->paced_by_enab = psim_survey_paces_by_enab(survey);
	lines->usual_length = clocked ? survey->line_clocks : survey->line_ticks;
	lines->uncertainty = (struct psim_edge_uncertainty){ clocked, bus->skew_ticks > 0,
							     psim_bus_doubt_ticks(bus),
							     slow_clock_ticks(panel, bus) };
	return lines;
}

void psim_lines_free(struct psim_lines *lines)
{
	psim_scan_free(lines->scan);
	g_free(lines);
}

static void open_line(struct psim_lines *lines, struct psim_edge_position start)
{
	lines->open = TRUE;
	lines->line = (struct psim_line){
		.start = start,
		.hsync_clocks = -1,
		.span_lines = 1,
		.enab_always = TRUE,
		.levels = lines->levels,
	};
}

/* Of a position in the open line, which runs to @end. */
static struct psim_line_offset offset_of(const struct psim_lines *lines,
					 const struct psim_edge_position *position,
					 const struct psim_edge_position *end)
{
	struct psim_edge_uncertainty uncertainty = lines->uncertainty;

	/* A line has at least as many clocks as the panel has pixels, however slow the bus is. */
	uncertainty.clock_ticks = psim_fmax(
		uncertainty.clock_ticks,
		lines->panel->limitless ? 0 : (double)lines->period_ticks / lines->panel->width);
	return psim_line_offset_of(&uncertainty, position, &lines->line.start, end);
}

static void give_pulse(struct psim_lines *lines, enum control control, struct psim_pulse *pulse)
{
	const uint32_t counted_by = control == VSYNC ? PSIM_HSYNC : 0;
	const uint32_t spoilers = PSIM_CK | PSIM_HSYNC << control | counted_by;

	pulse->pin = (enum psim_pin)(PSIM_PIN_HSYNC + control);
	if (pulse->start.seen && !(lines->pulse_unknown[control] & spoilers))
		lines->observer.pulse(lines->observer.data, pulse);
	lines->pulse_starts[control].seen = FALSE;
}

/* Locate the edges of VSYNC that lie in the open line up to @end, and give a pulse that is over. */
static void settle_vsync(struct psim_lines *lines, const struct psim_edge_position *end)
{
	struct psim_pulse pulse = {
		.width = lines->vsync_lines,
		.start = lines->pulse_starts[VSYNC],
		.end = lines->vsync_end,
	};
	const struct psim_line_offset *first = &lines->vsync_offset;

	if (pulse.start.seen && pulse.start.latch >= lines->line.start.latch)
		lines->vsync_offset = offset_of(lines, &pulse.start, end);
	lines->vsync_end.seen = FALSE;
	/* Lines cannot be counted before HSYNC has moved. */
	if (!pulse.end.seen || !(lines->line.start.seen || end->seen))
		return;

	const struct psim_line_offset last = offset_of(lines, &pulse.end, end);

	pulse.doubtful = first->next_doubtful || last.next_doubtful;
	/* A pulse that lasts a whole number of lines spans that many starts, wherever it lies. */
	if (pulse.doubtful && psim_line_offsets_are_alike(&last, first)) {
		pulse.width += (first->offset_ticks > 0) - (last.offset_ticks > 0);
		pulse.doubtful = FALSE;
	}
	give_pulse(lines, VSYNC, &pulse);
}

static double length_of(const struct psim_lines *lines, const struct psim_edge_position *from,
			const struct psim_edge_position *to)
{
	return (double)(lines->uncertainty.clocked ? to->latch - from->latch
						   : to->tick - from->tick);
}

/*
 * Where ENAB paces the lines, it is idle for less than a line between two lines, and for a line or
 * more between two frames. That pause is counted in the mean of the frame's own lines.
 */
static void find_blanking(struct psim_lines *lines, struct psim_line *line)
{
	const double length = length_of(lines, &line->start, &line->end);
	const struct psim_edge_position *idle =
		line->enab_end.seen ? &line->enab_end : &line->start;

	line->ends_in_blanking = (line->enab_end.seen || !line->enab_ever) &&
				 length_of(lines, idle, &line->end) >= lines->usual_length;
	if (line->ends_in_blanking) {
		if (line->start.seen)
			line->span_lines =
				length / (lines->length_count > 0
						  ? lines->length_sum / lines->length_count
						  : lines->usual_length);
		lines->length_sum = lines->length_count = 0;
	} else if (psim_line_is_whole(line)) {
		lines->length_sum += length;
		lines->length_count++;
	}
}

static void close_line(struct psim_lines *lines, struct psim_edge_position end)
{
	struct psim_line *line = &lines->line;

	line->end = end;
	line->clocks = end.latch - line->start.latch;
	if (lines->paced_by_enab)
		find_blanking(lines, line);

	const gboolean blanking = line->ends_in_blanking;

	if (psim_line_is_whole(line) && !blanking)
		lines->period_ticks = end.tick - line->start.tick;
	if (line->vsync_start.seen)
		line->vsync_offset = offset_of(lines, &line->vsync_start, &end);
	settle_vsync(lines, &end);
	psim_scan_line(lines->scan, line);
	open_line(lines, end);
	line->after_blanking = blanking;
}

static void end_pulse(struct psim_lines *lines, enum control control, struct psim_edge_position end)
{
	const struct psim_edge_position start = lines->pulse_starts[control];
	struct psim_pulse pulse = {
		.width = end.latch - start.latch,
		.doubtful = start.doubtful || end.doubtful,
		.start = start,
		.end = end,
	};

	if (control == VSYNC) {
		lines->vsync_end = end;
		return;
	}
	if (control == HSYNC && start.seen) {
		lines->line.hsync_clocks = pulse.width;
		lines->line.hsync_doubtful = pulse.doubtful;
	}
	if (control == ENAB &&
	    (lines->line.enab_start.seen || (lines->paced_by_enab && !lines->line.start.seen)) &&
	    !lines->line.enab_end.seen)
		lines->line.enab_end = end;
	give_pulse(lines, control, &pulse);
}

static void start_pulse(struct psim_lines *lines, enum control control,
			struct psim_edge_position start)
{
	struct psim_line *line = &lines->line;

	if (control == VSYNC) {
		settle_vsync(lines, &(struct psim_edge_position){ .latch = start.latch,
								  .tick = start.tick });
		lines->vsync_lines = 0;
		if (!line->vsync_start.seen)
			line->vsync_start = start;
	}
	if (control == ENAB && !line->enab_pulses++)
		line->enab_start = start;
	lines->pulse_starts[control] = start;
	lines->pulse_unknown[control] = 0;
}

static void on_event(struct psim_lines *lines, const struct psim_latch_event *event, int64_t latch,
		     uint32_t levels)
{
	const uint32_t begun = event->changed & levels;
	const uint32_t ended = event->changed & ~levels;
	const enum control pacer = lines->paced_by_enab ? ENAB : HSYNC;
	const uint32_t starters =
		pacer == HSYNC && lines->panel->line_starts_after_pulse ? ended : begun;
	const gboolean new_line = (starters & PSIM_HSYNC << pacer) != 0;
	struct psim_edge_position positions[CONTROLS];

	for (enum control control = HSYNC; control < CONTROLS; control++) {
		positions[control] =
			(struct psim_edge_position){ TRUE,
						     (event->doubtful & PSIM_HSYNC << control) != 0,
						     latch, event->ticks[control] };
		if (event->changed & PSIM_HSYNC << control)
			lines->changes[control] = positions[control];
		if (ended & PSIM_HSYNC << control)
			end_pulse(lines, control, positions[control]);
	}
	if (new_line)
		close_line(lines, positions[pacer]);
	else if (event->changed & PSIM_HSYNC)
		lines->line.hsync_edge = positions[HSYNC];
	for (enum control control = HSYNC; control < CONTROLS; control++)
		if (begun & PSIM_HSYNC << control)
			start_pulse(lines, control, positions[control]);
	lines->vsync_lines += new_line && (levels & PSIM_VSYNC);
	lines->lines_since_vsync =
		event->changed & PSIM_VSYNC ? 0 : lines->lines_since_vsync + new_line;
	lines->unknown = event->unknown;
}

/* A run of latches in which no sync or ENAB changes. */
static void keep(struct psim_lines *lines, const uint32_t *levels, size_t count)
{
	struct psim_line *line = &lines->line;
	const size_t kept = MIN(count, PSIM_LINE_CAPACITY - line->kept);

	if (!count)
		return;
	/* A line that lies in one block of latches is never copied. */
	if (!line->kept)
		line->levels = levels;
	else if (line->levels == lines->levels)
		memcpy(lines->levels + line->kept, levels, kept * sizeof(*levels));
	line->kept += kept;
	lines->active = *levels;
	line->clocks += (int64_t)count;
	line->enab_ever |= (*levels & PSIM_ENAB) != 0;
	line->enab_always &= (*levels & PSIM_ENAB) != 0;
	line->unknown |= lines->unknown;
	for (enum control control = HSYNC; control < CONTROLS; control++)
		lines->pulse_unknown[control] |= lines->unknown;
}

void psim_lines_feed(struct psim_lines *lines, const struct psim_latches *latches)
{
	size_t done = 0;

	if (!lines->open && latches->count) {
		open_line(lines,
			  (struct psim_edge_position){ .latch = latches->first + lines->skipped,
						       .tick = latches->ticks[0] });
		for (enum control control = HSYNC; control < CONTROLS; control++)
			lines->changes[control] = lines->line.start;
		lines->lines_since_vsync = 0;
	}
	for (size_t i = 0; i < latches->event_count; i++) {
		const struct psim_latch_event *event = &latches->events[i];

		keep(lines, latches->levels + done, event->index - done);
		done = event->index;
		lines->skipped += event->skipped;
		lines->line.clocks += event->skipped;
		on_event(lines, event, latches->first + (int64_t)done + lines->skipped,
			 latches->levels[done]);
	}
	keep(lines, latches->levels + done, latches->count - done);
	if (lines->open && lines->line.levels != lines->levels)
		lines->line.levels = memcpy(lines->levels, lines->line.levels,
					    lines->line.kept * sizeof(*lines->levels));
}

static void give_rests(const struct psim_lines *lines, struct psim_edge_position end)
{
	for (enum control control = HSYNC; control < CONTROLS; control++) {
		const struct psim_edge_position *start = &lines->changes[control];
		const struct psim_pulse rest = {
			.pin = psim_control_pin(control),
			.width = control == VSYNC ? lines->lines_since_vsync
						  : end.latch - start->latch,
			.doubtful = TRUE,
			.start = *start,
			.end = end,
		};

		if (!(lines->pulse_unknown[control] &
		      (PSIM_CK | PSIM_HSYNC | PSIM_HSYNC << control)))
			lines->observer.rest(lines->observer.data, &rest,
					     (lines->active & PSIM_HSYNC << control) != 0);
	}
}

void psim_lines_stop(struct psim_lines *lines, int64_t tick)
{
	const struct psim_edge_position end = {
		.latch = lines->line.start.latch + lines->line.clocks, .tick = tick
	};

	if (lines->open) {
		give_rests(lines, end);
		close_line(lines, end);
	}
	lines->open = FALSE;
	lines->unknown = 0;
	memset(lines->pulse_starts, 0, sizeof(lines->pulse_starts));
}
