/*
 * Takes a stream twice. The monitor alone sees its start, for the survey. Then the whole of it goes
 * through the monitor and the model, and the model's output is held against the rows.
 */
#ifndef PSIM_CHECK_CHECKER_H
#define PSIM_CHECK_CHECKER_H

#include "check/frame-output.h"
#include "check/picture/match.h"

/* For whoever needs more than the result, or needs it at once. Each function may be NULL. */
struct psim_check_observer {
	void (*begin)(void *data, struct psim_log *log); /* Each time that the stream does. */
	void (*line)(void *data, const struct psim_line *line);
	/* @summary is NULL for lines that belong to no frame. */
	void (*frame)(void *data, const struct psim_frame *frame,
		      const struct psim_frame_summary *summary);
	void *data;
	void (*block)(void *data, const struct psim_block *block); /* The edges that were judged. */
	/* Whether a live capture may end. @from_s gets the start of what is worth saving. */
	gboolean (*has_caught)(void *data, double *from_s);
};

/* What its pointers lead to must outlive the checker. */
struct psim_check_plan {
	struct psim_frame_plan frames;
	struct psim_survey_request stated;
	const struct psim_survey *survey; /* NULL, or one to go by in place of a new one. */
	const struct psim_timing *timing; /* The stream is this configuration's, not a capture's. */
	uint8_t tolerance; /* For the expected picture, in levels. */
	uint64_t waived;
	gboolean trust_average;
	gboolean all_pins;
	gboolean traces; /* Keep the waveform around each row's worst measurement. */
	gboolean keeps_distinct; /* List every frame, and fill the result's `pictures`. */
	gboolean is_part; /* Of a sign-off, which takes its hash, and speaks for the whole. */
	gboolean edge_by_edge; /* Disable the fast paths. Tests check that they give the same
				  result. */
	gboolean rows_only; /* No findings will be drawn. */
	struct psim_check_observer
		observers[3]; /* The first is the caller's; a run adds its own. */
};

/* What findings are drawn from. It lasts as long as the checker. */
struct psim_evidence {
	const struct psim_log *log;
	const struct psim_picture_match *match;
	uint64_t void_rows; /* Those that were judged by a survey that proved wrong. */
};

typedef struct psim_checker psim_checker;

struct psim_checker *psim_checker_new(const struct psim_check_plan *plan);
struct psim_sink psim_checker_sink(struct psim_checker *checker);
/* The result so far, or NULL until the survey is over. */
struct psim_result *psim_checker_result(const struct psim_checker *checker);
struct psim_evidence psim_checker_decide(struct psim_checker *checker);
struct psim_result *psim_checker_take_result(struct psim_checker *checker);
void psim_checker_free(struct psim_checker *checker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_checker, psim_checker_free)

#endif
