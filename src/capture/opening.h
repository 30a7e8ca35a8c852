/* A capture with its reader open, which can be read ahead and then started again. */
#ifndef PSIM_CAPTURE_OPENING_H
#define PSIM_CAPTURE_OPENING_H

#include "capture/capture.h"
#include "formats/reader.h"

struct psim_opening {
	const struct psim_capture_request *request;
	struct psim_input *input;
	const struct psim_reader *reader;
	void *state;
	struct psim_header header;
};

/* The caller sets the request and the input, and ends with psim_opening_clear() either way. */
gboolean psim_opening_start(struct psim_opening *opening, GError **error);
void psim_opening_clear(struct psim_opening *opening);
/* Statistics for each channel, before any is seen. Release them with g_free(). */
struct psim_activity *psim_opening_new_activity(const struct psim_opening *opening);

/* What a look ahead is to follow, and what it found. Start it zeroed. */
struct psim_preview {
	struct psim_tap taps[PSIM_LOGIC_PINS];
	uint32_t tap_count;
	uint32_t line_lanes; /* Those that may pulse once a line, and so show how far to look. */
	struct psim_activity *activity; /* As a collector's. */
	/* May be NULL. It is called for each edge, once `lanes` has counted it. */
	void (*watch)(const struct psim_preview *preview, int64_t tick, uint32_t changed);
	void *data;
	struct psim_activity lanes[PSIM_LOGIC_PINS];
};

/* The lane of a logic channel's bit, which is tapped if need be; -1 if all are taken. */
int psim_preview_tap(struct psim_preview *preview, const struct psim_header *header,
		     uint32_t channel, uint32_t bit);
/*
 * Read the first frames of a simulation, or all of an analyzer's capture, on this thread. Then the
 * reader is open at the start again, and the header is a new one with the same channels.
 */
gboolean psim_opening_preview(struct psim_opening *opening, struct psim_preview *preview,
			      GError **error);

#endif
