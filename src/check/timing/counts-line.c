/* What is known when a pulse or a line ends. */
#include "check/timing/counts.h"

void psim_counts_init(struct psim_counts *counts, struct psim_log *log)
{
	*counts = (struct psim_counts){ .log = log, .vsync_lines = -1 };
}

static gboolean counts_clocks(const struct psim_line *line)
{
	return !(line->unknown & (PSIM_CK | PSIM_HSYNC));
}

/* FALSE if the bound rests on something that @whole does not give. */
static gboolean resolve(const struct psim_bound *bound, const struct psim_line *whole,
			double *value, double *doubt)
{
	const gboolean known =
		psim_line_is_whole(whole) && counts_clocks(whole) && !whole->ends_in_blanking;
	const double terms[PSIM_TERM_COUNT] = {
		[PSIM_TERM_TH] = known ? (double)whole->clocks : NAN,
		[PSIM_TERM_THP] = whole->hsync_clocks >= 0 ? (double)whole->hsync_clocks : NAN,
	};

	*value = psim_bound_value(bound, terms);
	*doubt = fabs(bound->factors[PSIM_TERM_TH]) *
			 (whole->start.doubtful || whole->end.doubtful) +
		 fabs(bound->factors[PSIM_TERM_THP]) * whole->hsync_doubtful;
	return !isnan(*value) || isnan(bound->constant);
}

void psim_counts_add(struct psim_counts *counts, enum psim_row_id row,
		     struct psim_measurement measurement, uint32_t pin,
		     const struct psim_line *line, const struct psim_line *whole)
{
	const struct psim_limit *limit = &counts->log->panel->limits[row];
	double min_doubt = 0;
	double max_doubt = 0;

	if (whole && !(resolve(&limit->min, whole, &measurement.min, &min_doubt) &&
		       resolve(&limit->max, whole, &measurement.max, &max_doubt)))
		return;
	psim_measurement_place(&measurement, line);
	psim_measurement_judge(&measurement);
	if (min_doubt + max_doubt > 0) {
		struct psim_measurement strict = measurement;
		struct psim_measurement lenient = measurement;

		strict.min += min_doubt;
		strict.max -= max_doubt;
		lenient.min -= min_doubt;
		lenient.max += max_doubt;
		psim_measurement_judge(&strict);
		psim_measurement_judge(&lenient);
		if (strict.verdict != lenient.verdict)
			measurement.verdict = PSIM_INCONCLUSIVE;
	}
	psim_log_record(counts->log, row, &measurement, pin);
}

static struct psim_measurement width_of(const struct psim_counts *counts, enum psim_row_id row,
					const struct psim_pulse *pulse)
{
	return psim_measurement_count(counts->log, row, pulse->width, pulse->doubtful,
				      &pulse->start, &pulse->end);
}

/* A pulse that began in the line before belongs there; one in this line waits for its end. */
static void enab_pulse(struct psim_counts *counts, const struct psim_pulse *pulse)
{
	const struct psim_line *previous = &counts->previous;
	struct psim_pulse *waiting = counts->waiting;

	if (previous->end.seen && pulse->start.latch < previous->end.latch) {
		psim_counts_add(counts, PSIM_ROW_ENAB_WIDTH,
				width_of(counts, PSIM_ROW_ENAB_WIDTH, pulse), PSIM_ENAB, previous,
				previous);
	} else if (counts->waiting_count < G_N_ELEMENTS(counts->waiting)) {
		waiting[counts->waiting_count++] = *pulse;
	} else {
		const size_t shorter = waiting[1].width < waiting[0].width;

		if (pulse->width < waiting[shorter].width)
			waiting[shorter] = *pulse;
		else if (pulse->width > waiting[!shorter].width)
			waiting[!shorter] = *pulse;
	}
}

void psim_counts_pulse(struct psim_counts *counts, const struct psim_pulse *pulse)
{
	if (pulse->pin == PSIM_PIN_ENAB) {
		enab_pulse(counts, pulse);
		return;
	}

	const gboolean is_vsync = pulse->pin == PSIM_PIN_VSYNC;
	const enum psim_row_id row = is_vsync ? PSIM_ROW_VSYNC_WIDTH : PSIM_ROW_HSYNC_WIDTH;
	struct psim_measurement measurement = width_of(counts, row, pulse);

	if (is_vsync) {
		counts->vsync_lines = pulse->width;
		counts->vsync_doubtful = pulse->doubtful;
	}
	/* It is reported where it ends, since the line of its start may be long gone. */
	if (counts->previous.end.seen && pulse->start.latch < counts->previous.end.latch) {
		measurement.latch = pulse->end.latch;
		measurement.tick = pulse->end.tick;
	}
	psim_log_add(counts->log, row, &measurement, PSIM_BIT(pulse->pin));
}

/* Only the part of it in which the source was running counts. */
static void add_cut_off_time(const struct psim_counts *counts,
			     const struct psim_edge_position *start, int64_t end_tick)
{
	const struct psim_bus_activity *activity = counts->log->result->activity;
	const enum psim_row_id row = PSIM_ROW_HSYNC_PERIOD_TIME;
	struct psim_measurement time = psim_measurement_interval(
		counts->log, row, start->tick, MIN(end_tick, activity->last_edge_tick));

	time.tick = start->tick;
	time.latch = start->latch;
	if (counts->log->bus->time == PSIM_TIME_REAL &&
	    (start->seen || (activity->dead & PSIM_HSYNC)))
		psim_log_add_cut_off(counts->log, row, &time, PSIM_HSYNC);
}

void psim_counts_rest(struct psim_counts *counts, const struct psim_pulse *rest, gboolean active)
{
	static const enum psim_row_id widths[] = {
		[PSIM_PIN_HSYNC] = PSIM_ROW_HSYNC_WIDTH,
		[PSIM_PIN_VSYNC] = PSIM_ROW_VSYNC_WIDTH,
		[PSIM_PIN_ENAB] = PSIM_ROW_ENAB_WIDTH,
	};
	struct psim_log *log = counts->log;
	const struct psim_line *last = &counts->previous;
	struct psim_measurement width = width_of(counts, widths[rest->pin], rest);
	double doubt;

	if (active &&
	    resolve(&log->panel->limits[widths[rest->pin]].max, last, &width.max, &doubt)) {
		width.max += doubt;
		psim_log_add_cut_off(log, widths[rest->pin], &width, PSIM_BIT(rest->pin));
	}
	if (rest->pin == PSIM_PIN_VSYNC)
		counts->vsync_rest = *rest;
	if (rest->pin != PSIM_PIN_HSYNC || !(log->panel->pins & PSIM_HSYNC))
		return;

	const struct psim_edge_position *start =
		rest->start.seen && last->end.seen ? &last->end : &rest->start;
	struct psim_measurement period =
		psim_measurement_count(log, PSIM_ROW_HSYNC_PERIOD, rest->end.latch - start->latch,
				       start->doubtful, start, &rest->end);

	psim_log_add_cut_off(log, PSIM_ROW_HSYNC_PERIOD, &period, PSIM_HSYNC);
	add_cut_off_time(counts, start, rest->end.tick);
}

static void add_clocks(struct psim_counts *counts, enum psim_row_id row, uint32_t pin,
		       const struct psim_line *line, const struct psim_edge_position *from,
		       const struct psim_edge_position *to)
{
	if (!from->seen || !to->seen)
		return;

	struct psim_measurement measurement =
		psim_measurement_count(counts->log, row, to->latch - from->latch,
				       from->doubtful || to->doubtful, from, to);

	if (row == PSIM_ROW_ENAB_START) {
		measurement.latch = to->latch;
		measurement.tick = to->tick;
	}
	psim_counts_add(counts, row, measurement, pin, line, line);
}

static void check_period(struct psim_counts *counts, const struct psim_line *line)
{
	const struct psim_log *log = counts->log;
	const enum psim_row_id row = PSIM_ROW_HSYNC_PERIOD_TIME;
	const uint32_t pin = log->panel->pins & PSIM_HSYNC ? PSIM_HSYNC : PSIM_ENAB;
	struct psim_measurement time =
		psim_measurement_interval(log, row, line->start.tick, line->end.tick);

	if (!psim_line_is_whole(line) || line->ends_in_blanking ||
	    (line->unknown & (pin | PSIM_CK)))
		return;
	add_clocks(counts, PSIM_ROW_HSYNC_PERIOD, pin, line, &line->start, &line->end);
	if (log->bus->time != PSIM_TIME_REAL) {
		const double clock_us = 1e6 / log->bus->clock_hz;

		time = psim_measurement_count(log, row, line->clocks,
					      line->start.doubtful || line->end.doubtful,
					      &line->start, &line->end);
		time.value *= clock_us;
		time.low *= clock_us;
		time.high *= clock_us;
		time.ticks_per_unit /= clock_us;
	}
	time.tick = line->start.tick;
	time.latch = line->start.latch;
	psim_counts_add(counts, row, time, pin, line, NULL);
}

static void check_porches(struct psim_counts *counts, const struct psim_line *line)
{
	const gboolean from_end = counts->log->panel->line_starts_after_pulse;

	add_clocks(counts, PSIM_ROW_ENAB_START, PSIM_ENAB, line, &line->start, &line->enab_start);
	add_clocks(counts, PSIM_ROW_HSYNC_BACK_PORCH, PSIM_ENAB, line,
		   from_end ? &line->start : &line->hsync_edge, &line->enab_start);
	/* With no front porch, ENAB ends as the next line starts. */
	add_clocks(counts, PSIM_ROW_HSYNC_FRONT_PORCH, PSIM_ENAB, line,
		   line->enab_end.seen || !line->enab_pulses ? &line->enab_end : &line->end,
		   from_end ? &line->hsync_edge : &line->end);
}

static void check_idle(struct psim_counts *counts, const struct psim_line *line)
{
	const gboolean doubtful = line->enab_always && line->enab_start.doubtful;

	counts->held_lines =
		line->enab_always && psim_line_is_whole(line) ? counts->held_lines + 1 : 0;
	if (psim_line_is_whole(line)) {
		struct psim_measurement measurement =
			psim_measurement_count(counts->log, PSIM_ROW_ENAB_IDLE, counts->held_lines,
					       doubtful, &line->start, &line->end);

		measurement.ticks_per_unit = 0;
		psim_counts_add(counts, PSIM_ROW_ENAB_IDLE, measurement, PSIM_ENAB, line, NULL);
	}
}

void psim_counts_line(struct psim_counts *counts, const struct psim_line *line)
{
	check_period(counts, line);
	if (!(line->unknown & (PSIM_HSYNC | PSIM_ENAB)))
		check_idle(counts, line);
	if (counts_clocks(line) && !(line->unknown & PSIM_ENAB))
		check_porches(counts, line);
	for (size_t i = 0; i < counts->waiting_count; i++)
		psim_counts_add(counts, PSIM_ROW_ENAB_WIDTH,
				width_of(counts, PSIM_ROW_ENAB_WIDTH, &counts->waiting[i]),
				PSIM_ENAB, line, line);
	counts->waiting_count = 0;
	counts->previous = *line;
}
