#include "model/scan.h"

#include "model/draw.h"

struct psim_scan {
	struct psim_model_observer observer;
	const struct psim_panel *panel;
	struct psim_palette palette;
	gboolean clocked;
	gboolean draws;
	gboolean paced_by_enab;
	gboolean has_vsync;
	gboolean enab_known;
	gboolean enab_tied;

	gboolean open;
	gboolean has_top; /* The frame began at the picture's top, if not at a proven line 0. */
	gboolean enab_seen;
	struct psim_frame frame;
	struct psim_line previous;
	gboolean starts_next; /* The previous line's VSYNC makes the next one line 0. */
	int64_t next_index;
	enum psim_enab_mode last_mode;
};

struct psim_scan *psim_scan_new(const struct psim_survey *survey,
				const struct psim_model_observer *observer)
{
	const struct psim_panel *panel = survey->panel;
	const struct psim_bus *bus = &survey->bus;
	struct psim_scan *scan = g_new0(struct psim_scan, 1);
	const uint64_t known = bus->probed | bus->tied;

	scan->observer = *observer;
	scan->panel = panel;
	scan->clocked = survey->clocking != PSIM_CLOCKED_BY_GUESS;
	scan->draws = scan->clocked || survey->draws;
	scan->paced_by_enab = psim_survey_paces_by_enab(survey);
	scan->has_vsync = (bus->probed & PSIM_VSYNC) != 0;
	scan->enab_tied = (bus->tied & PSIM_ENAB) || !(panel->pins & PSIM_ENAB);
	scan->enab_known = scan->enab_tied || (known & PSIM_ENAB);
	psim_palette_init(&scan->palette, (unsigned int)panel->colour_bits, (uint32_t)known);
	scan->frame.image = psim_image_new((uint32_t)panel->width, (uint32_t)panel->height);
	scan->frame.shown = g_new(struct psim_shown_line, (size_t)panel->height);
	return scan;
}

void psim_scan_free(struct psim_scan *scan)
{
	psim_image_free(scan->frame.image);
	g_free(scan->frame.shown);
	g_free(scan);
}

/* Whether the picture's rows are the lines with an ENAB pulse. */
static gboolean rows_follow_enab(const struct psim_scan *scan)
{
	const gboolean counts_lines = !scan->paced_by_enab && scan->frame.has_start;

	return scan->panel->first_line < 0 ||
	       (scan->enab_seen && !(scan->panel->rows_are_fixed && counts_lines));
}

static enum psim_enab_mode mode_of(const struct psim_scan *scan)
{
	const struct psim_frame *frame = &scan->frame;

	if (!scan->enab_known)
		return PSIM_MODE_UNKNOWN;
	if (scan->enab_seen || scan->panel->first_line < 0)
		return PSIM_MODE_WITH_ENAB;
	if (scan->enab_tied ||
	    (frame->has_start && frame->has_end && !(frame->unknown & PSIM_ENAB)))
		return PSIM_MODE_ENAB_LOW;
	return scan->last_mode;
}

static void close_frame(struct psim_scan *scan, struct psim_edge_position end, gboolean at_line_0)
{
	const struct psim_panel *panel = scan->panel;
	struct psim_frame *frame = &scan->frame;
	const gboolean by_enab = rows_follow_enab(scan);

	frame->end = end;
	frame->has_end = at_line_0;
	frame->mode = scan->last_mode = mode_of(scan);
	/* Rows drawn from the fixed start are void in a frame that keeps the mode with ENAB. */
	if (!by_enab && frame->mode == PSIM_MODE_WITH_ENAB && !panel->rows_are_fixed)
		psim_draw_clear(frame);
	if (!scan->has_top && end.seen)
		psim_draw_align_bottom(frame);
	frame->complete =
		scan->has_top && scan->clocked &&
		(end.seen || frame->pixels == (uint64_t)panel->width * (uint64_t)panel->height);
	frame->position_proven =
		scan->has_top && scan->clocked && frame->mode != PSIM_MODE_UNKNOWN &&
		by_enab == (frame->mode == PSIM_MODE_WITH_ENAB && !panel->rows_are_fixed) &&
		(by_enab || (frame->has_start && !frame->start_doubtful));
	scan->observer.frame(scan->observer.data, frame);
	scan->open = FALSE;
}

static void open_frame(struct psim_scan *scan, gboolean at_top)
{
	struct psim_frame *frame = &scan->frame;

	psim_draw_clear(frame);
	*frame = (struct psim_frame){
		.index = at_top ? scan->next_index++ : -1,
		.first_pulse_line.number = -1,
		.image = frame->image,
		.shown = frame->shown,
	};
	scan->open = TRUE;
	scan->has_top = at_top;
	scan->enab_seen = FALSE;
}

/* Whether the VSYNC that starts in @line makes the next line line 0, rather than this one. */
static gboolean defers_line_0(const struct psim_scan *scan, const struct psim_line *line)
{
	if (scan->paced_by_enab || scan->panel->frame_starts_on_next_line)
		return !line->start.seen || psim_line_clock(line, &line->vsync_start) > 0;
	/* With no CK, a VSYNC just ahead of HSYNC was most likely latched with it. */
	return !scan->clocked && line->vsync_offset.near_end;
}

static void start_by_vsync(struct psim_scan *scan, const struct psim_line *line,
			   const struct psim_line *vsync_line)
{
	struct psim_frame *frame = &scan->frame;
	const struct psim_line_offset *offset = &vsync_line->vsync_offset;
	const gboolean doubtful = !scan->paced_by_enab &&
				  (scan->panel->frame_starts_on_next_line ? offset->next_doubtful
									  : offset->line_doubtful);
	const gboolean pulse_astride =
		doubtful && (line->enab_pulses || scan->previous.enab_pulses);
	/* The true line 0 may have begun unseen in VSYNC's line. */
	const uint32_t unknown = vsync_line->unknown & (PSIM_CK | PSIM_HSYNC);

	if (scan->open) {
		/* Two starts that are off alike leave the length between them sure. */
		const int64_t drift_ticks =
			(vsync_line->vsync_start.tick - line->start.tick) -
			(frame->vsync_line.vsync_start.tick - frame->first.start.tick);

		frame->length_doubtful = (doubtful || frame->start_doubtful) &&
					 (double)ABS(drift_ticks) >= offset->slack_ticks;
		frame->pulse_at_end = pulse_astride;
		frame->unknown |= unknown;

		close_frame(scan, line->start, TRUE);
	}
	open_frame(scan, TRUE);
	frame->has_start = TRUE;
	frame->start_doubtful = doubtful;
	frame->pulse_at_start = pulse_astride;
	frame->vsync_line = *vsync_line;
	frame->unknown = unknown;
}

/* With no VSYNC, the first ENAB pulse after a pause starts the picture. */
static void start_by_enab(struct psim_scan *scan, const struct psim_line *line)
{
	const gboolean proven = !(scan->panel->pins & PSIM_VSYNC);

	/* Vertical blanking that lasts no whole number of lines may be counted either way. */
	scan->frame.length_doubtful = fabs(remainder(scan->previous.span_lines, 1)) > 0.25;
	if (scan->open)
		close_frame(scan, line->start, proven);
	open_frame(scan, TRUE);
	scan->frame.has_start = proven;
}

static void find_frame(struct psim_scan *scan, const struct psim_line *line)
{
	const gboolean after_pause = scan->paced_by_enab
					     ? line->after_blanking
					     : scan->open && psim_line_is_whole(&scan->previous) &&
						       !scan->previous.enab_ever;
	const gboolean deferred = line->vsync_start.seen && defers_line_0(scan, line);

	if (scan->starts_next)
		start_by_vsync(scan, line, &scan->previous);
	else if (line->vsync_start.seen && !deferred)
		start_by_vsync(scan, line, line);
	else if (!scan->has_vsync && line->enab_pulses && after_pause)
		start_by_enab(scan, line);
	else if (!scan->open)
		open_frame(scan, FALSE);
	scan->starts_next = deferred && line->end.seen;
}

static void show(struct psim_scan *scan, const struct psim_line *line, int64_t number)
{
	const struct psim_panel *panel = scan->panel;
	struct psim_frame *frame = &scan->frame;
	int64_t row = (int64_t)frame->shown_count;

	if (rows_follow_enab(scan)) {
		if (!line->enab_pulses)
			return;
	} else if (!line->start.seen || (!frame->has_start && scan->has_vsync)) {
		return;
	} else if (frame->has_start) {
		row = number - panel->first_line;
	}
	if (row < 0 || row >= panel->height || !scan->draws)
		return;
	psim_draw_line(frame, &scan->palette, line, (uint32_t)row,
		       line->enab_pulses ? psim_line_clock(line, &line->enab_start)
					 : panel->first_clock);
}

void psim_scan_line(struct psim_scan *scan, struct psim_line *line)
{
	struct psim_frame *frame = &scan->frame;

	find_frame(scan, line);
	if (line->enab_ever && !scan->enab_seen) {
		scan->enab_seen = TRUE;
		if (rows_follow_enab(scan))
			psim_draw_clear(frame);
	}
	line->number =
		frame->has_start && (!scan->paced_by_enab || !scan->has_vsync) ? frame->lines : -1;

	const size_t shown_count = frame->shown_count;

	show(scan, line, frame->lines);
	if (frame->index < 0 && frame->shown_count)
		frame->index = scan->next_index++;
	line->frame = frame->index;
	/* Only now has the line its place, which each copy of it needs. */
	if (frame->shown_count > shown_count)
		frame->shown[shown_count].line.frame = line->frame;
	if (!frame->lines)
		frame->first = *line;
	if (!frame->lines && frame->has_start && frame->vsync_line.start.latch == line->start.latch)
		frame->vsync_line = *line;
	if (line->enab_pulses) {
		if (!frame->pulses)
			frame->first_pulse_line = *line;
		frame->last_pulse_line = frame->lines;
	}
	frame->pulses += line->enab_pulses;
	frame->lines_without_pulse += !line->enab_pulses && psim_line_is_whole(line);
	frame->unknown |= line->unknown;
	frame->lines +=
		line->end.seen ? llround(line->span_lines) : (int64_t)ceil(line->span_lines);
	scan->observer.line(scan->observer.data, line);
	scan->previous = *line;
	if (!line->end.seen)
		close_frame(scan, line->end, FALSE);
}
