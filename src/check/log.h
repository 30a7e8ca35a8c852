/* Where measurements are judged and recorded. Every check writes to it, and none decides a row. */
#ifndef PSIM_CHECK_LOG_H
#define PSIM_CHECK_LOG_H

#include "result/result.h"
#include "model/scan.h"

/* All that a measurement's range and limits rest on, in two words of its maker's choosing. */
struct psim_measurement_key {
	int64_t value;
	uint64_t context;
};

/* A steady bus gives the same few measurements again and again, and they need only be counted. */
struct psim_known_measurement {
	struct psim_measurement_key key;
	double margin;
	uint64_t *counter; /* NULL, or what another one adds to, */
	uint64_t settled_in; /* and the round in which it was found to do no more than that. */
	uint32_t pins; /* All that it was recorded for. */
	uint16_t row;
	uint16_t verdict;
};

#define PSIM_KNOWN_BITS 10

struct psim_log {
	struct psim_result *result;
	const struct psim_panel *panel;
	const struct psim_bus *bus;
	const struct psim_survey *survey; /* NULL if no stream is judged. */
	enum psim_clocking clocking;
	gboolean forgets; /* Every measurement is judged afresh. */
	double tick_s; /* NAN unless time is real. */

	/* Sets of rows. */
	uint64_t measurable; /* The capture has what they need. Measurements of others are dropped.
			      */
	uint64_t bounded; /* The same, and those that a dead HSYNC may fail by never ending a line.
			   */
	uint64_t unplaced;
	uint64_t worsened; /* Their worst measurement is new, and is no pass. */

	uint32_t modes; /* A bit for each enum psim_enab_mode that a frame had. */
	gboolean enab_on_every_line;
	gboolean mode_matters; /* A frame of unknown mode has a length that only one allows. */
	gboolean supply_fell; /* VDD was up, and is down at the end. */
	void (*on_violation)(void *data, enum psim_row_id row,
			     const struct psim_measurement *measurement); /* May be NULL. */
	void *data;
	GArray *untold; /* NULL, or the violations that wait to be given their line. */
	GArray *faults; /* NULL, or the latch (int64_t) of each violation. */
	uint64_t round; /* A new one starts whenever the kept measurements, or their ranks, change.
			 */

	struct psim_known_measurement known[1 << PSIM_KNOWN_BITS];
};

/* Works from the result's panel and bus. @survey may be NULL. */
void psim_log_init(struct psim_log *log, struct psim_result *result,
		   const struct psim_survey *survey);
/* The pins that @row needs and the capture lacks. */
uint64_t psim_log_missing_pins(const struct psim_log *log, enum psim_row_id row);
/* Whether @row needs times in seconds, which the capture does not give. */
gboolean psim_log_lacks_time(const struct psim_log *log, enum psim_row_id row);

static inline gboolean psim_log_measures(const struct psim_log *log, enum psim_row_id row)
{
	return (log->measurable & PSIM_SET(row)) != 0;
}

/* A measurement with the row's constant limits, and no pin, time or place. */
struct psim_measurement psim_measurement_exact(const struct psim_log *log, enum psim_row_id row,
					       double value);
/* The time from one edge to another, with all that the instrument may have added to it. */
struct psim_measurement psim_measurement_interval(const struct psim_log *log, enum psim_row_id row,
						  int64_t from_tick, int64_t to_tick);
/* A count of clocks or lines between two positions; if @doubtful, it is uncertain by one. */
struct psim_measurement psim_measurement_count(const struct psim_log *log, enum psim_row_id row,
					       int64_t count, gboolean doubtful,
					       const struct psim_edge_position *from,
					       const struct psim_edge_position *to);
/* Widen it by @error either way, which no sample rate would remove. */
void psim_measurement_widen(struct psim_measurement *measurement, double error);
void psim_measurement_place(struct psim_measurement *measurement, const struct psim_line *line);
/* Sets the verdict and the margin. Limits are inclusive. */
void psim_measurement_judge(struct psim_measurement *measurement);

/* Judge and record @measurement, once for each of @pins, or once if there is none. */
void psim_log_add(struct psim_log *log, enum psim_row_id row, struct psim_measurement *measurement,
		  uint64_t pins);
/* The same for a measurement that was judged already. */
void psim_log_record(struct psim_log *log, enum psim_row_id id,
		     struct psim_measurement *measurement, uint64_t pins);
/* For an interval that the capture cuts off: it counts only if it is already past a limit. */
void psim_log_add_cut_off(struct psim_log *log, enum psim_row_id row,
			  struct psim_measurement *measurement, uint64_t pins);
/* Count as violations the @count measurements of @example's pin that are at the latching edge. */
void psim_log_convict(struct psim_log *log, enum psim_row_id id,
		      const struct psim_measurement *example, uint64_t count);
/* For the raster view. Recording a violation does this. */
void psim_log_mark_fault(struct psim_log *log, int64_t latch);
/* @measurement has just been recorded for @pins. */
void psim_log_remember(struct psim_log *log, enum psim_row_id row, struct psim_measurement_key key,
		       const struct psim_measurement *measurement, uint32_t pins);
/* Whether recording @known again would do no more than count it. */
gboolean psim_log_settle(struct psim_log *log, struct psim_known_measurement *known);
/* Tells of the violations that no line has placed, and releases them. */
void psim_log_flush(struct psim_log *log);
/* Give their frame, line and clock to the kept and the untold measurements that lie in @line. */
void psim_log_place(struct psim_log *log, const struct psim_line *line);

static inline struct psim_known_measurement *
psim_log_known(struct psim_log *log, enum psim_row_id row, struct psim_measurement_key key)
{
	/* Deskewed times are multiples of a large number, so the low bits alone would collide. */
	const uint64_t mixed = (uint64_t)key.value + (key.context * PSIM_ROW_COUNT + row) * 1021;

	return &log->known[mixed * UINT64_C(0x9e3779b97f4a7c15) >> (64 - PSIM_KNOWN_BITS)];
}

static inline gboolean psim_known_is(const struct psim_known_measurement *known,
				     enum psim_row_id row, struct psim_measurement_key key)
{
	return known->key.value == key.value && known->key.context == key.context &&
	       known->row == row;
}

/* NULL, or the measurement as remembered for @pins, if another like it need only be counted. */
static inline const struct psim_known_measurement *psim_log_recall(struct psim_log *log,
								   enum psim_row_id row,
								   struct psim_measurement_key key,
								   uint32_t pins)
{
	struct psim_known_measurement *known = psim_log_known(log, row, key);

	return psim_known_is(known, row, key) && !(pins & ~known->pins) &&
			       (known->settled_in == log->round || psim_log_settle(log, known))
		       ? known
		       : NULL;
}

/* TRUE if so, and it has now been counted. */
static inline gboolean psim_log_repeat(struct psim_log *log, enum psim_row_id row,
				       struct psim_measurement_key key, uint32_t pins)
{
	const struct psim_known_measurement *known = psim_log_recall(log, row, key, pins);

	if (known && known->counter)
		*known->counter += psim_pins_count(pins);
	return known != NULL;
}

#endif
