/* What the backlight does. */
#ifndef PSIM_RESULT_LIGHT_H
#define PSIM_RESULT_LIGHT_H

#include "panel/panel.h"

#define PSIM_CURVE_POINTS 9

struct psim_light_point {
	double vbrt_v; /* NAN with no driver. */
	struct psim_spread current_a;
	struct psim_spread luminance_cd_m2;
};

/* A tube's drive frequency against the line rate. */
struct psim_beat {
	double harmonic; /* The nearest one of the line rate, */
	double beat_hz; /* and how far off it is. */
	double best_hz; /* The legal frequency farthest from any; of several, the nearest. */
	double best_beat_hz;
};

struct psim_light_step {
	int64_t tick;
	double current_a;
};

/* The backlight: at one operating point, or over a capture. */
struct psim_light {
	double vbrt_v;
	double vinb_v;
	struct psim_spread current_a; /* While it is on. */
	struct psim_spread luminance_cd_m2;
	struct psim_spread supply_a;
	double voltage_v; /* Across a bare string or a tube. */
	double drive_hz;
	double line_hz;
	struct psim_beat beat;
	GArray *steps; /* struct psim_light_step; NULL with no capture. */
	double pulse_hz;
	double pulse_duty_percent;
	double mean_luminance_cd_m2;
};

struct psim_light *psim_light_new(void);
/* From VINB, or into a bare string or tube. */
struct psim_spread psim_light_power_w(const struct psim_light *light);
void psim_light_free(struct psim_light *light);

#endif
