/* A row of the report: one limit, and the measurements that were held against it. */
#ifndef PSIM_RESULT_ROW_H
#define PSIM_RESULT_ROW_H

#include "panel/panel.h"

#define PSIM_WORST_KEPT 5

/* Each is -1 where it is not known, as before the first VSYNC. */
struct psim_place {
	int64_t frame;
	int64_t line;
	int64_t clock;
};

/* One measurement. Values are in the row's unit. */
struct psim_measurement {
	double value;
	double low; /* The truth lies from low to high, */
	double high;
	gboolean exclusive; /* or strictly between them. */
	gboolean cut_off; /* The capture ends before it does, so it is only a bound. */
	gboolean
		either_side; /* A change that breaks setup or hold; the capture cannot say which. */
	gboolean at_edge; /* A change in the sample of the latching edge. */
	double lasting_error; /* The part of the range, either way, that no sample rate removes. */
	double per_skew_s; /* How far a second of skew would widen it; 0 if none would. */
	double min; /* The limits that held for it. */
	double max;
	enum psim_verdict verdict;
	double margin;
	double rank; /* The margin, nudged so that of equals a known place is kept. */

	enum psim_pin pin;
	int64_t tick; /* -1 if it belongs to no time. */
	int64_t from_tick; /* The interval that was measured, */
	int64_t to_tick;
	double ticks_per_unit; /* and its scale: negative if it counts back from to_tick. */
	int64_t latch; /* -1 to place it by its tick. */
	gboolean placed;
	struct psim_place place;
};

/* The limit that a measurement is nearest to, or beyond. */
static inline double psim_measurement_limit(const struct psim_measurement *measurement)
{
	return measurement->value - measurement->min <= measurement->max - measurement->value ||
			       isnan(measurement->max)
		       ? measurement->min
		       : measurement->max;
}

struct psim_envelope_point {
	int64_t tick;
	float min_v;
	float max_v;
};

/* The signals around a row's worst measurement. */
struct psim_trace {
	int64_t from_tick;
	int64_t to_tick;
	uint64_t pins;
	GArray *edges; /* struct psim_edge; NULL for voltages, which are in the curves. */
	GArray *curves[PSIM_PIN_COUNT]; /* struct psim_envelope_point */
};

struct psim_row {
	enum psim_row_id id;
	gboolean reported;
	enum psim_verdict verdict;
	enum psim_verdict unwaived;
	uint64_t count; /* 0 if nothing was measured. Most repeats are left out of it. */
	uint64_t violations;
	uint64_t undecided;
	double min;
	double max;
	double uncertainty; /* Of the worst measurement. */
	uint64_t pins; /* Those measured, */
	uint64_t faulty_pins; /* those that failed, */
	uint64_t undecided_pins; /* and those with an undecided measurement. */
	double pass_slack_s; /* How much more skew every pass would survive, */
	double fail_slack_s; /* and the surest fail. */
	struct psim_measurement worst[PSIM_WORST_KEPT]; /* Worst first; passing ones count too. */
	size_t worst_count;
	char *reason; /* NULL, or why it has this verdict and what would change that. */
	double needed_rate_hz;
	gboolean at_limit; /* No sample rate could settle it. */
	gboolean by_average;
	gboolean spans_gap; /* It is undecided because samples were lost. */
	struct psim_trace *trace;
};

/* With no measurement. */
struct psim_row psim_row_empty(enum psim_row_id id);
void psim_trace_free(struct psim_trace *trace);

#endif
