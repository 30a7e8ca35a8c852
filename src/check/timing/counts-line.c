/* What is known when a pulse or a line ends. */
#include "check/timing/counts.h"

/* A key has room for counts below this. */
#define KEY_CLOCKS ((1 << 30) - 1)

void psim_counts_init(struct psim_counts *counts, struct psim_log *log)
{
	*counts = (struct psim_counts){ .log = log, .vsync_lines = -1 };
}

static gboolean counts_clocks(const struct psim_line *line)
{
	return !(line->unknown & (PSIM_CK | PSIM_HSYNC));
}

static gboolean has_period(const struct psim_line *line)
{
	return psim_line_is_whole(line) && counts_clocks(line) && !line->ends_in_blanking;
}

/* FALSE if the bound rests on something that @whole does not give. */
static gboolean resolve(const struct psim_bound *bound, const struct psim_line *whole,
			double *value, double *doubt)
{
	const double terms[PSIM_TERM_COUNT] = {
		[PSIM_TERM_TH] = has_period(whole) ? (double)whole->clocks : NAN,
		[PSIM_TERM_THP] = whole->hsync_clocks >= 0 ? (double)whole->hsync_clocks : NAN,
	};

	*value = psim_bound_value(bound, terms);
	*doubt = fabs(bound->factors[PSIM_TERM_TH]) *
			 (whole->start.doubtful || whole->end.doubtful) +
		 fabs(bound->factors[PSIM_TERM_THP]) * whole->hsync_doubtful;
	return !isnan(*value) || isnan(bound->constant);
}

/* FALSE if its limits are not known, so that it is left out. */
static gboolean record(struct psim_counts *counts, enum psim_row_id row,
		       struct psim_measurement *measurement, uint32_t pin,
		       const struct psim_line *line, const struct psim_line *whole)
{
	const struct psim_limit *limit = &counts->log->panel->limits[row];
	double min_doubt = 0;
	double max_doubt = 0;

	if (whole && !(resolve(&limit->min, whole, &measurement->min, &min_doubt) &&
		       resolve(&limit->max, whole, &measurement->max, &max_doubt)))
		return FALSE;
	psim_measurement_place(measurement, line);
	psim_measurement_judge(measurement);
	if (min_doubt + max_doubt > 0) {
		struct psim_measurement strict = *measurement;
		struct psim_measurement lenient = *measurement;

		strict.min += min_doubt;
		strict.max -= max_doubt;
		lenient.min -= min_doubt;
		lenient.max += max_doubt;
		psim_measurement_judge(&strict);
		psim_measurement_judge(&lenient);
		if (strict.verdict != lenient.verdict)
			measurement->verdict = PSIM_INCONCLUSIVE;
	}
	psim_log_record(counts->log, row, measurement, pin);
	return TRUE;
}

void psim_counts_add(struct psim_counts *counts, enum psim_row_id row,
		     struct psim_measurement measurement, uint32_t pin,
		     const struct psim_line *line, const struct psim_line *whole)
{
	record(counts, row, &measurement, pin, line, whole);
}

/* Of a count, and of all that resolve() takes from @whole, which may be NULL. */
static struct psim_measurement_key key_of(int64_t count, gboolean doubtful,
					  const struct psim_edge_position *from,
					  const struct psim_edge_position *to,
					  const struct psim_line *whole)
{
	uint64_t context = doubtful ? 1U + (from->doubtful && to->doubtful) : 0;

	if (whole)
		context |= (uint64_t)(whole->start.doubtful || whole->end.doubtful) << 2 |
			   (uint64_t)whole->hsync_doubtful << 3 |
			   (uint64_t)MIN(whole->hsync_clocks + 1, KEY_CLOCKS) << 4 |
			   (has_period(whole) ? (uint64_t)MIN(whole->clocks + 1, KEY_CLOCKS) : 0)
				   << 34;
	return (struct psim_measurement_key){ count, context };
}

/* TRUE if nothing is left to do for a measurement. */
static gboolean is_repeat(const struct psim_counts *counts, enum psim_row_id row,
			  struct psim_measurement_key key, uint32_t pin)
{
	return !psim_log_measures(counts->log, row) || psim_log_repeat(counts->log, row, key, pin);
}

static void add_new(struct psim_counts *counts, enum psim_row_id row,
		    struct psim_measurement_key key, struct psim_measurement measurement,
		    uint32_t pin, const struct psim_line *line, const struct psim_line *whole)
{
	if (record(counts, row, &measurement, pin, line, whole) &&
	    !(whole && MAX(whole->clocks, whole->hsync_clocks) + 1 >= KEY_CLOCKS))
		psim_log_remember(counts->log, row, key, &measurement, pin);
}

static struct psim_measurement width_of(const struct psim_counts *counts, enum psim_row_id row,
					const struct psim_pulse *pulse)
{
	return psim_measurement_count(counts->log, row, pulse->width, pulse->doubtful,
				      &pulse->start, &pulse->end);
}

static struct psim_measurement_key key_of_pulse(const struct psim_pulse *pulse,
						const struct psim_line *whole)
{
	return key_of(pulse->width, pulse->doubtful, &pulse->start, &pulse->end, whole);
}

static void add_enab_width(struct psim_counts *counts, const struct psim_pulse *pulse,
			   const struct psim_line *line)
{
	const enum psim_row_id row = PSIM_ROW_ENAB_WIDTH;
	const struct psim_measurement_key key = key_of_pulse(pulse, line);

	if (!is_repeat(counts, row, key, PSIM_ENAB))
		add_new(counts, row, key, width_of(counts, row, pulse), PSIM_ENAB, line, line);
}

/* A pulse that began in the line before belongs there; one in this line waits for its end. */
static void enab_pulse(struct psim_counts *counts, const struct psim_pulse *pulse)
{
	const struct psim_line *previous = &counts->previous;
	struct psim_pulse *waiting = counts->waiting;

	if (previous->end.seen && pulse->start.latch < previous->end.latch) {
		add_enab_width(counts, pulse, previous);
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
	const struct psim_measurement_key key = key_of_pulse(pulse, NULL);

	if (is_vsync) {
		counts->vsync_lines = pulse->width;
		counts->vsync_doubtful = pulse->doubtful;
	}
	if (is_repeat(counts, row, key, PSIM_BIT(pulse->pin)))
		return;

	struct psim_measurement measurement = width_of(counts, row, pulse);

	/* It is reported where it ends, since the line of its start may be long gone. */
	if (counts->previous.end.seen && pulse->start.latch < counts->previous.end.latch) {
		measurement.latch = pulse->end.latch;
		measurement.tick = pulse->end.tick;
	}
	psim_log_add(counts->log, row, &measurement, PSIM_BIT(pulse->pin));
	psim_log_remember(counts->log, row, key, &measurement, PSIM_BIT(pulse->pin));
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
	const gboolean doubtful = from->doubtful || to->doubtful;
	const struct psim_measurement_key key =
		key_of(to->latch - from->latch, doubtful, from, to, line);

	if (!from->seen || !to->seen || is_repeat(counts, row, key, pin))
		return;

	struct psim_measurement measurement =
		psim_measurement_count(counts->log, row, key.value, doubtful, from, to);

	if (row == PSIM_ROW_ENAB_START) {
		measurement.latch = to->latch;
		measurement.tick = to->tick;
	}
	add_new(counts, row, key, measurement, pin, line, line);
}

static void check_period(struct psim_counts *counts, const struct psim_line *line)
{
	const struct psim_log *log = counts->log;
	const enum psim_row_id row = PSIM_ROW_HSYNC_PERIOD_TIME;
	const uint32_t pin = log->panel->pins & PSIM_HSYNC ? PSIM_HSYNC : PSIM_ENAB;
	const gboolean by_clocks = log->bus->time != PSIM_TIME_REAL;
	const gboolean doubtful = by_clocks && (line->start.doubtful || line->end.doubtful);
	const struct psim_measurement_key key =
		key_of(by_clocks ? line->clocks : line->end.tick - line->start.tick, doubtful,
		       &line->start, &line->end, NULL);

	if (!psim_line_is_whole(line) || line->ends_in_blanking ||
	    (line->unknown & (pin | PSIM_CK)))
		return;
	add_clocks(counts, PSIM_ROW_HSYNC_PERIOD, pin, line, &line->start, &line->end);
	if (is_repeat(counts, row, key, pin))
		return;

	struct psim_measurement time =
		by_clocks ? psim_measurement_count(log, row, line->clocks, doubtful, &line->start,
						   &line->end)
			  : psim_measurement_interval(log, row, line->start.tick, line->end.tick);

	if (by_clocks) {
		const double clock_us = 1e6 / log->bus->clock_hz;

		time.value *= clock_us;
		time.low *= clock_us;
		time.high *= clock_us;
		time.ticks_per_unit /= clock_us;
	}
	time.tick = line->start.tick;
	time.latch = line->start.latch;
	add_new(counts, row, key, time, pin, line, NULL);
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

	const struct psim_measurement_key key =
		key_of(counts->held_lines, doubtful, &line->start, &line->end, NULL);

	if (psim_line_is_whole(line) && !is_repeat(counts, PSIM_ROW_ENAB_IDLE, key, PSIM_ENAB)) {
		struct psim_measurement measurement =
			psim_measurement_count(counts->log, PSIM_ROW_ENAB_IDLE, counts->held_lines,
					       doubtful, &line->start, &line->end);

		measurement.ticks_per_unit = 0;
		add_new(counts, PSIM_ROW_ENAB_IDLE, key, measurement, PSIM_ENAB, line, NULL);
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
		add_enab_width(counts, &counts->waiting[i], line);
	counts->waiting_count = 0;
	counts->previous = *line;
}
