/* The time axis of a table: how each record gets its tick. */
#ifndef PSIM_FORMATS_CSV_TIME_AXIS_H
#define PSIM_FORMATS_CSV_TIME_AXIS_H

#include "formats/csv/table.h"

/* Times are below ten to this power, in picoseconds. */
#define PSIM_TIME_AXIS_DECADES 25

enum psim_time_axis_kind {
	PSIM_TIME_AXIS_STAMPED, /* The time since the first record, divided by `divisor`. */
	PSIM_TIME_AXIS_EVEN, /* The record's number, which its time must bear out. */
	PSIM_TIME_AXIS_COUNTED, /* The record's number. Its time, if any, must not fall. */
	PSIM_TIME_AXIS_CLOCKED, /* The same, but a jump in the time is a gap. */
};

/* The times of one size. A writer with too few digits loses one more with each decade. */
struct psim_decade {
	uint64_t records;
	uint64_t first_line;
	int finest_order;
	gboolean padded;
};

struct psim_time_axis {
	enum psim_time_axis_kind kind;
	int unit_order; /* Of a time with no unit of its own. Unreal units count as ps. */
	int64_t divisor;
	double period_ps;
	gboolean period_stated;
	double break_periods; /* A step of so many parts two waveforms; 0 if none may. */
	int allowed_order; /* A last digit that is coarser loses more than the header admits. */

	gboolean started;
	struct psim_stamp first;
	double first_slack_ps;
	int64_t waveform_ps; /* Where the present waveform starts, */
	int64_t waveform_tick; /* and its first tick. */
	int64_t last_ps;
	double last_slack_ps;
	int64_t tick;
	struct psim_decade decades[PSIM_TIME_AXIS_DECADES];
	uint32_t coarse_run;
	gboolean coarse_run_padded;
};

/* What a record's time says of it. */
enum psim_time_axis_step {
	PSIM_STEP_FAILED,
	PSIM_STEP_NEXT,
	PSIM_STEP_AFTER_GAP, /* The tick after the last record's is free for the gap. */
	PSIM_STEP_SAME_TIME, /* It must repeat the record before. */
};

/* Choose the axis from the records in the window, and describe it in the header. */
struct psim_time_axis *psim_time_axis_plan(struct psim_csv_table *table, GError **error);

/* Move `tick` on to the record with the time @cell. */
enum psim_time_axis_step psim_time_axis_advance(struct psim_csv_table *table, struct psim_cell cell,
						GError **error);
/* Whether @cell is a time after that of the last record. */
gboolean psim_time_axis_may_follow(const struct psim_time_axis *axis, struct psim_cell cell);
/* The error for two records that differ, and have the same time. Returns FALSE. */
gboolean psim_time_axis_fail_same_time(struct psim_csv_table *table, struct psim_cell cell,
				       GError **error);
/* What can be judged only after the last record. */
gboolean psim_time_axis_finish(struct psim_csv_table *table, GError **error);

/* For planning: the steps of advancing that have no verdict. */
gboolean psim_time_axis_elapsed(const struct psim_time_axis *axis, const struct psim_stamp *stamp,
				int64_t *elapsed_ps);
void psim_time_axis_note_digits(struct psim_time_axis *axis, const struct psim_stamp *stamp);
/* Of the decades that show a limit on the writer's digits, the coarsest; else NULL. */
const struct psim_decade *psim_time_axis_capped_decade(const struct psim_time_axis *axis);
/* How far rounding to a digit of @order may move a time that is on the grid. */
double psim_time_axis_slack_ps(const struct psim_time_axis *axis, int order);
gboolean psim_time_axis_spans(const struct psim_time_axis *axis, int64_t interval_ps,
			      int64_t records, double slack_ps);

#endif
