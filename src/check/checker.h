/* Ties a stream of edges to the model, and the model to the rows. */
#ifndef PSIM_CHECK_CHECKER_H
#define PSIM_CHECK_CHECKER_H

#include "check/frame-output.h"
#include "check/picture/match.h"

/* For a later stage that needs more than the result. Each function may be NULL. */
struct psim_check_observer {
	void (*begin)(void *data, const struct psim_log *log); /* Each time that the stream does. */
	void (*line)(void *data, const struct psim_line *line);
	void (*frame)(void *data, const struct psim_frame *frame, uint32_t crc32);
	void *data;
};

/* For whoever wants news at once. Either function may be NULL. */
struct psim_check_listener {
	void (*frame)(void *data, const struct psim_frame_summary *summary,
		      const struct psim_frame *frame);
	void (*violation)(void *data, enum psim_row_id row,
			  const struct psim_measurement *measurement);
	void *data;
};

/* What its pointers lead to must outlive the checker. */
struct psim_check_plan {
	struct psim_frame_plan frames;
	const struct psim_timing *timing; /* The stream is this configuration's, not a capture's. */
	const struct psim_timing *configured; /* What a capture's source was set to; may be NULL. */
	const struct psim_image *expected;
	uint8_t tolerance; /* For that, in levels. */
	uint64_t waived;
	gboolean edge_given; /* The user chose latch_edge, in place of the panel's. */
	enum psim_clock_edge latch_edge;
	gboolean mode_given; /* Likewise input_mode. */
	enum psim_input_mode input_mode;
	gboolean trust_average;
	gboolean all_pins;
	gboolean traces; /* Keep the waveform around each row's worst measurement. */
	gboolean keeps_distinct; /* List every frame, and fill the result's `pictures`. */
	gboolean is_part; /* Of a sign-off, which takes its hash, and speaks for the whole. */
	gboolean edge_by_edge; /* Take no run at once, and no measurement as known. Nothing may
				  change. */
	gboolean rows_only; /* No findings will be drawn. */
	struct psim_check_observer observer;
	struct psim_check_listener listener;
};

/* What findings are drawn from. It lasts as long as the checker. */
struct psim_evidence {
	const struct psim_log *log;

	const struct psim_picture_match *match;
};

typedef struct psim_checker psim_checker;

struct psim_checker *psim_checker_new(const struct psim_panel *panel,
				      const struct psim_check_plan *plan);
struct psim_sink psim_checker_sink(struct psim_checker *checker);
/* The result so far, or NULL until enough of the stream has come. */
struct psim_result *psim_checker_result(const struct psim_checker *checker);
struct psim_evidence psim_checker_decide(struct psim_checker *checker);
struct psim_result *psim_checker_take_result(struct psim_checker *checker);
void psim_checker_free(struct psim_checker *checker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_checker, psim_checker_free)

#endif
