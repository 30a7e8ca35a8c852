/* The timing controller's vertical half: from lines to frames, and their pixels on the glass. */
#ifndef PSIM_MODEL_SCAN_H
#define PSIM_MODEL_SCAN_H

#include "base/image.h"
#include "model/line.h"

enum psim_enab_mode {
	PSIM_MODE_UNKNOWN,
	PSIM_MODE_WITH_ENAB,
	PSIM_MODE_ENAB_LOW,
};

/* A line that the panel showed. */
struct psim_shown_line {
	struct psim_line line; /* Its levels are gone. */
	int64_t first_clock;
	int64_t room; /* Clocks from there to the end of the line. */
	int64_t unknown_clock; /* The first shown pixel with an unknown level, or -1. */
	uint32_t unknown_pixels;
};

struct psim_frame {
	int64_t index; /* -1 for a lead-in that shows nothing. */
	gboolean has_start; /* It began at a line 0 that the syncs prove. */
	gboolean has_end;
	gboolean start_doubtful; /* Line 0 may be one line off. */
	gboolean length_doubtful;
	gboolean pulse_at_start; /* An ENAB pulse there may truly belong to the other frame. */
	gboolean pulse_at_end;
	gboolean complete;
	gboolean position_proven; /* The pixels lie where the panel would put them. */
	enum psim_enab_mode mode;
	uint32_t unknown; /* Pins that were unknown at some time. */

	struct psim_line first; /* Levels are gone from these three lines. */
	struct psim_line vsync_line; /* The one in which VSYNC's start was latched. */
	struct psim_line first_pulse_line; /* Its number is -1 if no line has an ENAB pulse. */
	struct psim_edge_position end;
	int64_t lines;
	int64_t last_pulse_line;
	int64_t pulses;
	int64_t lines_without_pulse; /* Whole ones. */

	struct psim_shown_line *shown;
	size_t shown_count;
	struct psim_image *image;
	uint32_t mirroring; /* R/L and U/D, if they mirrored the last line shown. */
	uint64_t pixels;
	uint64_t doubtful_pixels;
};

struct psim_scan;

struct psim_scan *psim_scan_new(const struct psim_survey *survey,
				const struct psim_model_observer *observer);
/* Numbers @line. One whose end was not seen ends the frame too. */
void psim_scan_line(struct psim_scan *scan, struct psim_line *line);
void psim_scan_free(struct psim_scan *scan);

#endif
