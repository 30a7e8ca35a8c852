/* mode.c gathers these, and mode-figures.c draws the conclusions. */
#ifndef PSIM_MEASURE_MODE_PRIVATE_H
#define PSIM_MEASURE_MODE_PRIVATE_H

#include "measure/series.h"
#include "measure/mode.h"

/* A point in time, also in clocks and lines since the start. Each is NAN until it is known. */
struct psim_moment {
	double tick;
	double clocks;
	double lines;
};

/* A sync or ENAB. Arrays are indexed by its level. */
struct psim_control_timing {
	struct psim_moment reached[2];
	struct psim_series ticks[2]; /* How long it stays there; */
	struct psim_series counts[2]; /* the same in clocks, or for VSYNC in lines. */
	struct psim_series period_ticks;
	struct psim_series period_counts;
};

struct psim_mode_detector {
	struct psim_bus bus;
	uint32_t levels;
	double clocks; /* At the last event. */
	uint64_t edges[PSIM_LOGIC_PINS];

	double phase_ticks[2]; /* The sum of CK's regular phases at each level, */
	double phases[2]; /* and how many there were. */
	int64_t shortest_period;
	int64_t longest_period;
	uint64_t changes_at[2]; /* By the CK edge that they follow. */
	int64_t setup_ticks[2];
	int64_t hold_ticks[2];

	struct psim_control_timing hsync;
	struct psim_control_timing vsync;
	struct psim_control_timing enab;
	double line_clocks; /* When the last line ended. */
	gboolean clock_irregular; /* Since then. */
	double clocks_range[2]; /* Of the lines that are like their neighbours. */
	double ticks_range[2];
	double line_ticks; /* The last line's. */
	double line_tick; /* When it ended, */
	double lines; /* and how many have. */
	size_t line_level; /* HSYNC's, as a line is counted. */
	double start_tick;
	double last_tick;
	uint64_t vsync_enab_edges[2]; /* ENAB's edges so far, when VSYNC last reached each level. */
	struct psim_series enab_offsets[2][2]; /* Clocks from HSYNC reaching a level to ENAB. */
	uint64_t enab_at_hsync[2][2]; /* ENAB's level just after HSYNC reaches one. */
	struct psim_series vsync_offsets[2][2]; /* Likewise, to VSYNC. */
	double last_period; /* Of ENAB, */
	uint32_t long_periods; /* and how many in a row have been alike, and longer than a line. */
	gboolean saw_long_blanking;
	uint64_t short_rests; /* Of a line or two, which are skipped lines if blanking is longer. */
	uint64_t long_rests[2]; /* ENAB at one level for more than a line. */
	struct psim_moment top; /* The end of the last such stay. */
	uint64_t top_edges;
	struct psim_moment first_wake; /* ENAB's first edge. */
	struct psim_series top_offsets[2]; /* Lines from VSYNC reaching a level to the top. */
	struct psim_series active_lines;
	struct psim_series frame_ticks; /* From top to top. */
};

#endif
