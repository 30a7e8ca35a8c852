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

enum psim_view {
	PSIM_VIEW_DATA,
	PSIM_VIEW_GLASS,
	PSIM_VIEW_RASTER,
	PSIM_VIEW_COUNT,
};

struct psim_check_result {
	enum psim_clock_edge latch_edge;
	struct psim_pin_window windows[PSIM_LOGIC_PINS];
	GArray *frames; /* struct psim_frame_summary, up to PSIM_FRAMES_LISTED. */

	gboolean detailed; /* It has every view, and the rows their traces. */
	int64_t shown_frame; /* The one that the views show. */
	struct psim_image *views[PSIM_VIEW_COUNT];
	struct psim_image *difference;
	GHashTable *pictures; /* A few distinct frames by CRC-32, for regression. */

	char *title;
	char *note;
	char *command;
};

struct psim_check_result *psim_check_result_new(void);
void psim_check_result_free(struct psim_check_result *check);

#endif
