/* The video mode that a bus is seen to have. */
#ifndef PSIM_RESULT_MODE_H
#define PSIM_RESULT_MODE_H

#include "base/video-timing.h"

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
	uint64_t edges[PSIM_LOGIC_PINS]; /* Of CK, the syncs and ENAB. */
	double clock_ticks;
	double line_ticks;
	double clock_hz;
	double line_s;
	double frame_s;
	double duty_percent;
	gboolean clock_adrift; /* CK does not keep step with the lines, so its figures are left out.
				*/
	struct psim_mode_axis horizontal;
	struct psim_mode_axis vertical;
	enum psim_polarity enab;
	enum psim_drive_edge drive;
	double setup_s[2]; /* The least, were the panel to latch on each enum psim_clock_edge. */
	double hold_s[2];
	double clock_jitter_s; /* Peak to peak, of the period; sampling is part of it. */
	double line_jitter_s;
};

#endif
