/* What only a check has: its frames and their views, and the window of each pin. */
#ifndef PSIM_RESULT_CHECK_H
#define PSIM_RESULT_CHECK_H

#include "base/image.h"
#include "base/pin.h"

#define PSIM_FRAMES_LISTED 10000

struct psim_frame_summary {
	int64_t index;
	gboolean complete;
	uint32_t crc32;
	uint64_t pixels;
	int64_t tick;
	const char *mode; /* "enab", "fixed" or NULL. */
};

/* When a pin changes, as the mean of many edges of one direction: the worst stretch's, each way. */
struct psim_average {
	uint64_t edges;
	double hold_ns; /* NAN if the edges do not give it. */
	double setup_ns;
	double error_ns;
	double scatter_ns; /* From the earliest stretch to the latest. */
};

struct psim_pin_window {
	double setup_ns; /* The least of each. */
	double hold_ns;
	struct psim_average averages[2]; /* By enum psim_clock_edge. */
};

enum psim_view {
	PSIM_VIEW_DATA,
	PSIM_VIEW_GLASS,
	PSIM_VIEW_RASTER,
	PSIM_VIEW_COUNT,
};

struct psim_check_result {
	enum psim_clock_edge latch_edge;
	gboolean edge_is_assumed; /* The panel may be set to either, and the user has not said. */
	struct psim_pin_window windows[PSIM_LOGIC_PINS];
	GArray *frames; /* struct psim_frame_summary, up to PSIM_FRAMES_LISTED. */

	uint32_t proven_pins; /* Of those with a setup or hold limit: decided both ways, */
	uint32_t unproven_pins; /* and the rest. */
	double noise_v[PSIM_PIN_COUNT]; /* Of an analog pin's channel: RMS, */
	double step_v[PSIM_PIN_COUNT]; /* and the converter's step. */
	double survives_skew_s; /* The most with which the verdict would stand; NAN if it is open.
				 */
	char *held_back; /* NULL, or a clause on what keeps it from a pass, other than a row. */

	uint64_t mode_failures; /* Rows that the mode fails, were nothing else wrong; */
	gboolean mode_is_judged; /* FALSE if there may be more. */

	gboolean detailed; /* It has every view, and the rows their traces. */
	int64_t shown_frame; /* The one that the views show, */
	gboolean shown_is_sure; /* and whether it is whole, in its place, and free of doubtful
				   pixels. */
	uint64_t frame_count; /* Of the complete ones. */
	struct psim_image *views[PSIM_VIEW_COUNT];
	struct psim_image *difference;
	GHashTable *pictures; /* A few distinct frames by CRC-32, for regression. */
};

struct psim_check_result *psim_check_result_new(void);
void psim_check_result_free(struct psim_check_result *check);

#endif
