/* What is expected of a bus. It settles only what the signal alone leaves open. */
#ifndef PSIM_MEASURE_HINTS_H
#define PSIM_MEASURE_HINTS_H

#include "base/pin.h"

/* Each is 0 if it is not known. */
struct psim_bus_hints {
	double min_line_clocks; /* The panel's limits. */
	double max_line_clocks;
	double width; /* In pixels. */
	double max_frame_lines;
	double max_blank_lines;
	double shortest_phase_ticks;
	double set_line_clocks; /* The configuration's. */
	uint32_t unused; /* Controls that the panel ignores. They are measured, but decide nothing.
			  */
	gboolean without_clock; /* The survey found no usable CK. */
	gboolean edge_by_edge; /* Take no run of CK's edges at once. */
};

/* Whether a line of @clocks is as expected, give or take a @share of that. */
static inline gboolean psim_hints_near_line(const struct psim_bus_hints *hints, double clocks,
					    double share)
{
	return clocks > 0 &&
	       ((clocks >= (1 - share) * hints->min_line_clocks &&
		 clocks <= (1 + share) * hints->max_line_clocks) ||
		ABS(clocks - hints->set_line_clocks) <= share * hints->set_line_clocks);
}

static inline gboolean psim_hints_allow_line(const struct psim_bus_hints *hints, double clocks)
{
	return psim_hints_near_line(hints, clocks, 0);
}

#endif
