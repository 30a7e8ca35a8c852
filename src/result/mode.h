/* The video mode that a bus is seen to have. */
#ifndef PSIM_RESULT_MODE_H
#define PSIM_RESULT_MODE_H

#include "base/video-timing.h"

/* Until a frame has been seen, one is taken to last this long. */
#define PSIM_USUAL_FRAME_S 0.02

/* One axis of a raster, in clocks or lines. */
struct psim_mode_axis {
	double total;
	double active;
	double front;
	double sync;
	double back;
	enum psim_polarity polarity;
};

/* Medians of a bus, taken with no panel in mind. */
struct psim_mode {
	double clock_ticks;
	double line_ticks;
	double frame_ticks;
	double clock_hz;
	double line_s;
	double frame_s;
	double duty_percent;
	struct psim_mode_axis horizontal;
	struct psim_mode_axis vertical;
	enum psim_polarity enab;
	enum psim_drive_edge drive;
	double setup_s[2]; /* The least, were the panel to latch on each enum psim_clock_edge. */
	double hold_s[2];
	double clock_jitter_s; /* Peak to peak, of the period; sampling is part of it. */
	double line_jitter_s;
	double vsync_lines; /* Its pulse, not rounded. */
	double vsync_delay_clocks; /* From the start of HSYNC's pulse to that of VSYNC's. */
	gboolean skips_lines; /* ENAB rests for single lines within the picture. */
	gboolean porch_withheld; /* One came out negative. */
	/* Of the lines in which nothing paused or glitched. */
	double shortest_line_clocks;
	double longest_line_clocks;
	double shortest_line_ticks;
	double longest_line_ticks;
};

struct psim_mode_axis psim_mode_axis_of(const struct psim_axis *axis, enum psim_polarity polarity);
/* Only the figures that a timing states are filled in. */
struct psim_mode psim_mode_of_timing(const struct psim_timing *timing);
/* "320x240 pixels, a 6.3 MHz clock, ...", as far as it is known. The caller frees it. */
char *psim_mode_text(const struct psim_mode *mode);

#endif
