/* The one result that every output is drawn from. A number that is not known is NAN. */
#ifndef PSIM_CHECK_RESULT_H
#define PSIM_CHECK_RESULT_H

#include "base/image.h"
#include "capture/capture.h"
#include "model/backlight.h"
#include "stimulus/timing.h"

#define PSIM_WORST_KEPT 5
#define PSIM_FRAMES_LISTED 10000

/* Each is -1 where it is not known, as before the first VSYNC. */
struct psim_place {
	int64_t frame;
	int64_t line;
	int64_t clock;
};

/* One measurement. Values are in the row's unit. */
struct psim_sample {
	double value;
	double low; /* The truth lies from low to high, */
	double high;
	gboolean exclusive; /* or strictly between them. */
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

/* The limit that a sample is nearest to, or beyond. */
static inline double psim_sample_limit(const struct psim_sample *sample)
{
	return sample->value - sample->min <= sample->max - sample->value || isnan(sample->max)
		       ? sample->min
		       : sample->max;
}

struct psim_curve_sample {
	int64_t tick;
	float min_v;
	float max_v;
};

/* The signals around a row's worst sample. */
struct psim_trace {
	int64_t from_tick;
	int64_t to_tick;
	uint64_t pins;
	GArray *edges; /* struct psim_edge; NULL for voltages, which are in the curves. */
	GArray *curves[PSIM_PIN_COUNT]; /* struct psim_curve_sample */
};

struct psim_row {
	enum psim_row_id id;
	gboolean reported;
	enum psim_verdict verdict;
	enum psim_verdict unwaived;
	uint64_t count;
	uint64_t violations;
	uint64_t undecided;
	double min;
	double max;
	double uncertainty; /* Of the worst sample. */
	uint64_t pins; /* Those measured, */
	uint64_t faulty_pins; /* and those that failed. */
	struct psim_sample worst[PSIM_WORST_KEPT]; /* Worst first; passing ones count too. */
	size_t worst_count;
	char *reason; /* NULL, or why it has this verdict and what would change that. */
	double needed_rate_hz;
	gboolean by_average;
	struct psim_trace *trace;
};

struct psim_frame_summary {
	int64_t index;
	gboolean complete;
	uint32_t crc32;
	uint64_t pixels;
	int64_t tick;
	const char *mode; /* "enab", "fixed" or NULL. */
};

/* When a pin changes after the latching edge, on average over many edges of one direction. */
struct psim_average {
	uint64_t edges;
	double hold_ns; /* NAN if the edges do not give it. */
	double setup_ns;
	double error_ns;
};

struct psim_pin_window {
	double setup_ns; /* The least of each. */
	double hold_ns;
	struct psim_average averages[2]; /* By enum psim_clock_edge. */
};

struct psim_finding {
	const char *id;
	char *evidence;
	char *remedy;
	uint64_t rows; /* Those it explains. */
};

/* One axis of a raster, in clocks or lines. */
struct psim_axis_survey {
	double total;
	double active;
	double front;
	double sync;
	double back;
	enum psim_polarity polarity;
};

/* Medians of a bus, taken with no panel in mind. */
struct psim_survey {
	uint64_t edges[PSIM_LOGIC_PINS]; /* Of CK, the syncs and ENAB. */
	double clock_ticks;
	double line_ticks;
	double clock_hz;
	double line_s;
	double frame_s;
	double duty_percent;
	gboolean clock_adrift; /* CK does not keep step with the lines, so its figures are left out.
				*/
	struct psim_axis_survey horizontal;
	struct psim_axis_survey vertical;
	enum psim_polarity enab;
	enum psim_drive_edge drive;
	double setup_s[2]; /* The least, were the panel to latch on each enum psim_clock_edge. */
	double hold_s[2];
	double clock_jitter_s; /* Peak to peak, of the period; sampling is part of it. */
	double line_jitter_s;
};

struct psim_light_step {
	int64_t tick;
	double current_a;
};

/* The backlight: at one operating point, or over a capture. */
struct psim_light {
	double vbrt_v;
	double vinb_v;
	struct psim_spread current_a; /* While it is on. */
	struct psim_spread luminance_cd_m2;
	struct psim_spread supply_a;
	double voltage_v; /* Across a bare string or a tube. */
	double drive_hz;
	double line_hz;
	struct psim_beat beat;
	gboolean curve_only; /* No operating point was given. */
	GArray *steps; /* struct psim_light_step; NULL with no capture. */
	double pulse_hz;
	double pulse_duty_percent;
	double mean_luminance_cd_m2;
};

enum psim_view {
	PSIM_VIEW_DATA,
	PSIM_VIEW_GLASS,
	PSIM_VIEW_RASTER,
	PSIM_VIEW_COUNT,
};

enum psim_outcome {
	PSIM_OUTCOME_SAME,
	PSIM_OUTCOME_CHANGED,
	PSIM_OUTCOME_ERROR,
	PSIM_OUTCOME_WRITTEN,
};

/* One capture of a regression run. */
struct psim_case {
	char *name;
	enum psim_outcome outcome;
	GPtrArray *details;
};

enum psim_result_kind {
	PSIM_RESULT_CHECK,
	PSIM_RESULT_INFO,
	PSIM_RESULT_MEASURE,
	PSIM_RESULT_BACKLIGHT,
	PSIM_RESULT_PANEL,
	PSIM_RESULT_CATALOG,
	PSIM_RESULT_REGRESSION,
	PSIM_RESULT_TEXT,
	PSIM_RESULT_KINDS,
};

/* Its text may be the user's, and is not yet harmless. */
struct psim_result {
	enum psim_result_kind kind;
	enum psim_verdict verdict;
	struct psim_panel *panel; /* Pointers are NULL where the work had no such thing. */
	struct psim_capture_summary *capture;
	struct psim_config *config;
	char *config_path;
	struct psim_bus bus;
	enum psim_clock_edge latch_edge;

	struct psim_row rows[PSIM_ROW_COUNT];
	struct psim_pin_window windows[PSIM_LOGIC_PINS];
	GArray *frames; /* struct psim_frame_summary, up to PSIM_FRAMES_LISTED. */
	GArray *findings; /* struct psim_finding, causes first. */
	struct psim_survey survey;
	struct psim_light *light;

	gboolean detailed; /* It has every view, and the rows their traces. */
	int64_t shown_frame; /* The one that the views show. */
	struct psim_image *views[PSIM_VIEW_COUNT];
	struct psim_image *difference;
	GHashTable *pictures; /* A few distinct frames by CRC-32, for regression. */

	GPtrArray *panels; /* The catalog, or the panels that would accept the bus. */
	GArray *cases; /* struct psim_case */
	char *text; /* To be pasted or saved. */
	char *title;
	char *note;
	char *command;
	GPtrArray *assumptions; /* These and the notes are whole sentences. */
	GPtrArray *notes;
	GPtrArray *inputs;
};

struct psim_result *psim_result_new(enum psim_result_kind kind, const struct psim_panel *panel);
/* Take over what was read, with its warnings and its files. */
void psim_result_take_capture(struct psim_result *result, struct psim_capture_summary *capture);
void psim_result_take_config(struct psim_result *result, struct psim_config *config,
			     const char *path);
/* Takes both strings. */
void psim_result_add_finding(struct psim_result *result, const char *id, uint64_t rows,
			     char *evidence, char *remedy);
gboolean psim_result_has_finding(const struct psim_result *result, const char *id);
/* The set of the reported rows that have @verdict, waivers aside. */
uint64_t psim_result_rows_with(const struct psim_result *result, enum psim_verdict verdict);

/* "1.21 ms, frame 0, line 35, clock 150", or what is known of that. The caller frees it. */
char *psim_sample_place_text(const struct psim_result *result, const struct psim_sample *sample);

struct psim_light *psim_light_new(void);
/* From VINB, or into a bare string or tube. */
struct psim_spread psim_light_power_w(const struct psim_light *light);
void psim_trace_free(struct psim_trace *trace);

#endif
