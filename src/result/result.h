/* The one result that every output is drawn from. A number that is not known is NAN. */
#ifndef PSIM_RESULT_RESULT_H
#define PSIM_RESULT_RESULT_H

#include "base/video-timing.h"
#include "result/capture.h"
#include "result/check.h"
#include "result/light.h"
#include "result/activity.h"
#include "result/regression.h"
#include "result/row.h"
#include "result/signoff.h"

/* A configuration, as it was read. */
struct psim_config_summary {
	char *path;
	const char *dialect;
	struct psim_timing timing;
	const char *settings[PSIM_SETTING_COUNT]; /* The dialect's own word for each. */
};

struct psim_finding {
	const char *id;
	char *evidence;
	char *remedy;
	uint64_t rows; /* Those it explains, */
	uint64_t all_rows; /* and with them those that stand under an earlier finding. */
	gboolean is_fault; /* Or else a note. */
	gboolean waived;
};

enum psim_result_kind {
	PSIM_RESULT_CHECK,
	PSIM_RESULT_INFO,
	PSIM_RESULT_MEASURE,
	PSIM_RESULT_BACKLIGHT,
	PSIM_RESULT_PANEL,
	PSIM_RESULT_CATALOG,
	PSIM_RESULT_REGRESSION,
	PSIM_RESULT_CALIBRATION,
	PSIM_RESULT_TEXT,
};

/* Its text may be the user's, and is not yet harmless. */
struct psim_result {
	enum psim_result_kind kind;
	enum psim_verdict verdict;
	GPtrArray *assumptions; /* These and the notes are whole sentences. */
	GPtrArray *asides; /* Those of them that no row leans on. They belong to `assumptions`. */
	GPtrArray *notes;
	GPtrArray *inputs;
	char *title; /* These three are the user's, for a report; each may be NULL. */
	char *note;
	char *command;
	char *text; /* NULL, or text to be pasted or saved, in place of the report. */

	/* The part of its own that its kind has, if any. The others are NULL. */
	struct psim_check_result *check; /* A measurement has one too, for its pictures. */
	struct psim_regression_result *regression;
	struct psim_calibration_result *calibration;
	struct psim_signoff_result *signoff; /* Beside `check`. */

	/* Parts that several kinds have. Pointers are NULL where the work had no such thing. */
	struct psim_panel *panel;
	GPtrArray *panels; /* The catalogue, or those of it that would take a measured bus. */
	struct psim_capture_summary *capture;
	struct psim_config_summary *config;
	struct psim_bus bus;
	struct psim_bus_activity *activity;
	struct psim_mode mode; /* Of the stretch that the report is about. */
	struct psim_row *rows; /* By enum psim_row_id. */
	GArray *findings; /* struct psim_finding, causes first. */
	struct psim_light *light;
	struct psim_light_point *curve; /* PSIM_CURVE_POINTS of the panel's backlight. */
	gboolean curve_only; /* No operating point on it was given. */
};

struct psim_result *psim_result_new(enum psim_result_kind kind, const struct psim_panel *panel);
void psim_result_entitle(struct psim_result *result, const char *title, const char *note,
			 const char *command);
/* With no panel, a row allows no fault. */
const struct psim_limit *psim_result_limit(const struct psim_result *result, enum psim_row_id row);
/* Take over what was read, with its warnings and its files. */
void psim_result_take_capture(struct psim_result *result, struct psim_capture_summary *capture);

/* For a command that judges nothing. */
void psim_result_drop_rows(struct psim_result *result);

/* Makes a check a sign-off, with no captures yet. */
void psim_result_add_signoff(struct psim_result *result, const char *path);
/* The result in whose times the worst measurements of @row are. */
const struct psim_result *psim_result_source(const struct psim_result *result,
					     enum psim_row_id row);

/* Whether CK's signal is on another pin, so that nothing measured by it means anything. */
gboolean psim_result_misplaces_clock(const struct psim_result *result);

/* The ids of the faults that are not waived, each once and in alphabetical order. */
GPtrArray *psim_result_faults(const struct psim_result *result);
/* The verdict on the whole, were there no findings. */
enum psim_verdict psim_result_verdict_of_rows(const struct psim_result *result);
/* Sets the verdict on the whole, from the rows and from whatever else holds back a pass. */
void psim_result_conclude(struct psim_result *result);
/* The set of the reported rows that have @verdict, waivers aside. */
uint64_t psim_result_rows_with(const struct psim_result *result, enum psim_verdict verdict);

/* NAN for a @tick of -1, or where time is not real. */
double psim_result_seconds(const struct psim_result *result, int64_t tick);
/* "1.210000 ms": in full, so that it can be typed into a viewer. The caller frees it. */
char *psim_result_time_text(const struct psim_result *result, int64_t tick);
/* "1.21 ms, frame 0, line 35, clock 150", or what is known of that. The caller frees it. */
char *psim_measurement_place_text(const struct psim_result *result,
				  const struct psim_measurement *measurement);

#endif
