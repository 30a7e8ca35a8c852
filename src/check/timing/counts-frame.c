/* What is known only when a frame ends, since it depends on the frame's ENAB mode or its length. */
#include "check/timing/counts.h"

static void add_lines(struct psim_counts *counts, enum psim_row_id row, int64_t lines,
		      gboolean doubtful, uint32_t pin, const struct psim_frame *frame)
{
	struct psim_measurement measurement = psim_measurement_count(
		counts->log, row, lines, doubtful, &frame->first.start, &frame->end);

	/* These are counted over the frame, but are not one stretch of it. */
	measurement.ticks_per_unit = 0;
	psim_counts_add(counts, row, measurement, pin, &frame->first, NULL);
}

/* Where the mode is unknown, a length counts if both modes' limits agree on it. */
static void check_period(struct psim_counts *counts, const struct psim_frame *frame)
{
	struct psim_log *log = counts->log;
	const struct psim_limit *limit = &log->panel->limits[PSIM_ROW_VSYNC_PERIOD];
	struct psim_measurement with_enab =
		psim_measurement_count(log, PSIM_ROW_VSYNC_PERIOD, frame->lines,
				       frame->length_doubtful, &frame->first.start, &frame->end);

	psim_measurement_place(&with_enab, &frame->first);

	struct psim_measurement enab_low = with_enab;

	enab_low.min = limit->min_enab_low.constant;
	enab_low.max = limit->max_enab_low.constant;
	psim_measurement_judge(&with_enab);
	psim_measurement_judge(&enab_low);
	if (frame->mode == PSIM_MODE_UNKNOWN && with_enab.verdict != enab_low.verdict)
		log->mode_matters = TRUE;
	else
		psim_log_record(log, PSIM_ROW_VSYNC_PERIOD,
				frame->mode == PSIM_MODE_ENAB_LOW ? &enab_low : &with_enab,
				log->panel->pins & PSIM_VSYNC ? PSIM_VSYNC : PSIM_ENAB);
}

/* It is too long only if it is so for whichever mode it may have. */
static void check_cut_off_period(struct psim_counts *counts, const struct psim_frame *frame)
{
	const struct psim_limit *limit = &counts->log->panel->limits[PSIM_ROW_VSYNC_PERIOD];
	const struct psim_pulse *rest = &counts->vsync_rest;
	const gboolean by_vsync = (counts->log->panel->pins & PSIM_VSYNC) != 0;
	const gboolean from_line_0 = frame->has_start || !by_vsync;
	const double maxes[] = { frame->mode == PSIM_MODE_ENAB_LOW ? 0 : limit->max.constant,
				 frame->mode == PSIM_MODE_WITH_ENAB
					 ? 0
					 : limit->max_enab_low.constant };
	struct psim_measurement period = psim_measurement_count(
		counts->log, PSIM_ROW_VSYNC_PERIOD, from_line_0 ? frame->lines - 1 : rest->width,
		!frame->has_start || frame->start_doubtful,
		from_line_0 ? &frame->first.start : &rest->start, &frame->end);

	period.max = fmax(maxes[0], maxes[1]);
	psim_measurement_place(&period, &frame->first);
	/* With no CK, ENAB's last pause is counted by time, which goes on after the source is off.
	 */
	if (!isnan(maxes[0] + maxes[1]) &&
	    (by_vsync || counts->log->clocking != PSIM_CLOCKED_BY_GUESS ||
	     !counts->log->result->activity->switched_off))
		psim_log_add_cut_off(counts->log, PSIM_ROW_VSYNC_PERIOD, &period,
				     by_vsync ? PSIM_VSYNC : PSIM_ENAB);
}

/* From line 0's start to VSYNC's. If line 0 is in doubt, VSYNC may lie at the line's other end. */
static void check_vsync_offset(struct psim_counts *counts, const struct psim_frame *frame)
{
	const struct psim_log *log = counts->log;
	const struct psim_line *line = &frame->first;
	const struct psim_edge_position *vsync = &frame->vsync_line.vsync_start;
	const gboolean by_clocks = frame->mode == PSIM_MODE_ENAB_LOW;
	const enum psim_row_id row = by_clocks ? PSIM_ROW_VSYNC_PHASE : PSIM_ROW_VSYNC_DELAY;
	struct psim_measurement measurement =
		by_clocks ? psim_measurement_count(log, row, psim_line_clock(line, vsync),
						   vsync->doubtful || line->start.doubtful,
						   &line->start, vsync)
			  : psim_measurement_interval(log, row, line->start.tick, vsync->tick);

	if (frame->mode == PSIM_MODE_UNKNOWN || !line->start.seen)
		return;
	if (frame->vsync_line.vsync_offset.near_end && vsync->latch >= line->start.latch)
		measurement.low = fmin(measurement.low, 0);
	else if (frame->start_doubtful &&
		 (vsync->tick < line->start.tick || !frame->vsync_line.vsync_offset.near_end))
		measurement.high = INFINITY;
	measurement.tick = vsync->tick;
	measurement.latch = vsync->latch;
	psim_counts_add(counts, row, measurement, PSIM_VSYNC, line, NULL);
}

static void check_lead(struct psim_counts *counts, const struct psim_frame *frame)
{
	const struct psim_line *line = &frame->vsync_line;
	const struct psim_edge_position *vsync = &line->vsync_start;
	const struct psim_edge_position *start = &frame->first.start;

	if (start->seen)
		psim_counts_add(counts, PSIM_ROW_VSYNC_LEAD,
				psim_measurement_count(counts->log, PSIM_ROW_VSYNC_LEAD,
						       start->latch - vsync->latch,
						       start->doubtful || vsync->doubtful, vsync,
						       start),
				PSIM_VSYNC, line, psim_line_is_whole(line) ? line : &frame->first);
}

static void check_first_line(struct psim_counts *counts, const struct psim_frame *frame)
{
	struct psim_log *log = counts->log;
	const struct psim_line *line = &frame->first_pulse_line;
	const gboolean doubtful = frame->start_doubtful;

	if (line->number < 0 || !line->start.seen)
		return;
	if (log->panel->rows_are_fixed && !frame->lines_without_pulse) {
		log->enab_on_every_line = TRUE;
		return;
	}

	struct psim_measurement measurement =
		psim_measurement_count(log, PSIM_ROW_DISPLAY_FIRST_LINE, line->number, doubtful,
				       &frame->first.start, &line->start);

	/* With no CK the later of the two lines is taken for line 0, so the count is no less. */
	if (log->clocking == PSIM_CLOCKED_BY_GUESS && !log->panel->frame_starts_on_next_line)
		measurement.low = measurement.value;
	/* If line 0 is the other one, the first pulse may be another too. */
	if (frame->pulse_at_start && line->number > 0)
		measurement.low = 0;
	else if (frame->pulse_at_start && frame->lines_without_pulse)
		measurement.high = (double)frame->lines;
	measurement.tick = line->enab_start.tick;
	measurement.latch = line->enab_start.latch;
	psim_counts_add(counts, PSIM_ROW_DISPLAY_FIRST_LINE, measurement, PSIM_ENAB, line, NULL);
	if (counts->vsync_lines >= 0)
		add_lines(counts, PSIM_ROW_VSYNC_BACK_PORCH, line->number - counts->vsync_lines,
			  doubtful || counts->vsync_doubtful, PSIM_ENAB, frame);
	if (frame->has_end)
		add_lines(counts, PSIM_ROW_VSYNC_FRONT_PORCH,
			  frame->lines - 1 - frame->last_pulse_line,
			  doubtful || frame->length_doubtful, PSIM_ENAB, frame);
}

/* What the panel takes of @measurement is at most @most. */
static struct psim_measurement capped(struct psim_measurement measurement, double most)
{
	measurement.value = CLAMP(measurement.value, 0, most);
	measurement.low = CLAMP(measurement.low, 0, most);
	measurement.high = CLAMP(measurement.high, 0, most);
	return measurement;
}

static void check_lines(struct psim_counts *counts, const struct psim_frame *frame)
{
	const struct psim_log *log = counts->log;
	const struct psim_panel *panel = log->panel;
	const enum psim_row_id row = PSIM_ROW_DISPLAY_LINES;

	if (frame->mode == PSIM_MODE_WITH_ENAB && !panel->rows_are_fixed) {
		/* The time before ENAB's first pulse is start-up, unless it never has one. */
		if ((counts->enab_started || (log->survey->dead & PSIM_ENAB)) &&
		    !(frame->unknown & PSIM_ENAB))
			add_lines(counts, row, frame->pulses,
				  frame->pulse_at_start || frame->pulse_at_end, PSIM_ENAB, frame);
	} else if ((panel->rows_are_fixed || frame->mode == PSIM_MODE_ENAB_LOW) &&
		   !psim_survey_paces_by_enab(log->survey)) {
		struct psim_measurement measurement = psim_measurement_count(
			log, row, frame->lines - panel->first_line, frame->length_doubtful,
			&frame->first.start, &frame->end);

		measurement.ticks_per_unit = 0;
		psim_counts_add(counts, row, capped(measurement, panel->height), PSIM_VSYNC,
				&frame->first, NULL);
	}
}

static void check_columns(struct psim_counts *counts, const struct psim_frame *frame)
{
	const int32_t width = counts->log->panel->width;

	for (size_t i = 0; i < frame->shown_count; i++) {
		const struct psim_shown_line *shown = &frame->shown[i];
		const struct psim_line *line = &shown->line;
		const struct psim_edge_position *from =
			line->enab_pulses ? &line->enab_start : &line->start;

		/* A line that the capture cuts off counts only once it has filled its row. */
		if (!(line->end.seen || (line->start.seen && shown->room > width)) ||
		    (line->unknown & ~PSIM_DATA))
			continue;

		struct psim_measurement measurement = psim_measurement_count(
			counts->log, PSIM_ROW_DISPLAY_COLUMNS, shown->room,
			from->doubtful || line->end.doubtful, from, &line->end);

		/* A fixed start has no edge, so the interval is drawn from the line's end. */
		if (!line->enab_pulses && line->clocks) {
			measurement.ticks_per_unit =
				(double)(line->end.tick - from->tick) / (double)line->clocks;
			measurement.from_tick =
				line->end.tick -
				llround(measurement.ticks_per_unit * (double)shown->room);
		}
		psim_counts_add(counts, PSIM_ROW_DISPLAY_COLUMNS, capped(measurement, width), 0,
				line, NULL);
	}
}

void psim_counts_frame(struct psim_counts *counts, const struct psim_frame *frame)
{
	const uint32_t syncs = (uint32_t)counts->log->panel->pins & PSIM_SYNCS;
	const uint32_t pacers = PSIM_CK | (syncs ? syncs : PSIM_ENAB);

	counts->log->modes |= PSIM_BIT(frame->mode);
	counts->enab_started |= frame->pulses || frame->first.enab_ever;
	/* Without a line 0, which lines are shown is known only where ENAB chooses them. */
	if (frame->mode != PSIM_MODE_UNKNOWN &&
	    (frame->has_start ||
	     (frame->mode == PSIM_MODE_WITH_ENAB && !counts->log->panel->rows_are_fixed)))
		check_columns(counts, frame);
	if (!frame->end.seen && !(frame->unknown & pacers))
		check_cut_off_period(counts, frame);
	if (!frame->has_start)
		return;
	if (syncs && !((frame->first.unknown | frame->vsync_line.unknown) & pacers)) {
		check_vsync_offset(counts, frame);
		check_lead(counts, frame);
	}
	if (frame->unknown & pacers)
		return;
	if (!(frame->unknown & PSIM_ENAB))
		check_first_line(counts, frame);
	if (frame->has_end) {
		check_period(counts, frame);
		check_lines(counts, frame);
	}
}
