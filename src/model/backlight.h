/* The backlight's curves. A figure is NAN where the datasheet gives no ground for it. */
#ifndef PSIM_MODEL_BACKLIGHT_H
#define PSIM_MODEL_BACKLIGHT_H

#include "result/light.h"

/* An LED driver's current for each string. */
struct psim_spread psim_backlight_current(const struct psim_backlight *backlight, double vbrt_v);
/* The VBRT for a typical @current_a; the highest one, at full current. */
double psim_backlight_vbrt(const struct psim_backlight *backlight, double current_a);
/* The spread is the datasheet's own, which is taken to include that of the current. */
struct psim_spread psim_backlight_luminance(const struct psim_backlight *backlight,
					    double current_a);
/* What an LED driver draws from VINB. */
struct psim_spread psim_backlight_supply_current(const struct psim_backlight *backlight,
						 double vinb_v, double current_a);

/* PSIM_CURVE_POINTS points over the range of control, with straight lines between. Free them. */
struct psim_light_point *psim_backlight_curve(const struct psim_panel *panel);

/* @drive_hz may be NAN, which leaves only the best frequency. */
struct psim_beat psim_backlight_beat(double drive_hz, double line_hz, double min_hz, double max_hz);

#endif
