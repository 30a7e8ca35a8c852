/* Timings that meet a panel's limits. The model has the last word on them. */
#ifndef PSIM_VIDEOMODE_SOLVE_H
#define PSIM_VIDEOMODE_SOLVE_H

#include "panel/panel.h"

/* Where the picture starts, as the panel counts its clocks and its lines. */
int32_t psim_timing_first_clock(const struct psim_panel *panel, const struct psim_axis *across);
int32_t psim_timing_first_line(const struct psim_panel *panel, const struct psim_axis *down);

/* As near the datasheet's typical values as they agree with one another; it may break a limit. */
struct psim_timing psim_timing_typical(const struct psim_panel *panel, gboolean enab_low);

/*
 * Make the smallest change to @timing that meets every limit. With @enab_low the picture must also
 * start where the panel then takes it from. A clock of 0 becomes the typical one.
 */
gboolean psim_timing_solve(const struct psim_panel *panel, gboolean enab_low,
			   struct psim_timing *timing, GError **error);

#endif
