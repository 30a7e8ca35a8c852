/* mode.c gathers these, and mode-figures.c draws the conclusions. */
#ifndef PSIM_MEASURE_MODE_PRIVATE_H
#define PSIM_MEASURE_MODE_PRIVATE_H

#include "base/median.h"
#include "measure/mode.h"

/* A point in time, with what had been counted by then. Each is NAN if it is not known. */
struct psim_moment {
	double tick;
	double clocks;
	double lines;
	double enab_pulses;
};

/* A sync or ENAB. Arrays are indexed by its level. */
struct psim_control_timing {
	struct psim_moment reached[2];
	struct psim_series ticks[2]; /* How long it stays there; */
	struct psim_series counts[2]; /* the same in clocks, or for VSYNC in lines. */
};

/* Frames, each from one start to the next. */
struct psim_frame_series {
	struct psim_series ticks;
	struct psim_series lines;
	struct psim_series enab_pulses;
};

/* Pauses of ENAB that may be vertical blanking, and the frames that they would give. */
struct psim_blanking {
	uint64_t counts[2]; /* By ENAB's level in them. */
	struct psim_moment end; /* Of the last. */
	struct psim_series from_vsync[2]; /* Lines from VSYNC reaching a level to such an end. */
	struct psim_frame_series frames;
};

struct psim_mode_detector {
	struct psim_bus bus;
	uint32_t unused; /* Controls that the panel ignores. */
	struct psim_moment start;
	struct psim_moment now;
	uint64_t enab_edges;

	struct psim_clock_tally clock;

	enum psim_pin pacer;
	double usual_line_ticks;
	struct psim_moment line_start; /* Where HSYNC last began a line; else the start. */
	int line_level; /* The level that HSYNC goes to then; -1 before its first edge. */
	struct psim_series line_ticks;
	struct psim_series line_clocks;
	double last_line_ticks;
	double clocks_range[2]; /* Of the lines that are like their neighbours. */
	double ticks_range[2];

	struct psim_control_timing hsync;
	struct psim_control_timing vsync;
	struct psim_control_timing enab;
	struct psim_series enab_offsets[2][2]; /* Clocks from HSYNC reaching a level to ENAB. */
	struct psim_series vsync_offsets[2][2]; /* Likewise, to VSYNC. */
	uint64_t enab_at_hsync[2][2]; /* ENAB's level just after HSYNC reaches one. */
	struct psim_frame_series vsync_frames;
	struct psim_blanking any_blanking; /* Every pause of a line or more. */
	struct psim_blanking long_blanking; /* Those too long to be skipped lines. */
};

#endif
