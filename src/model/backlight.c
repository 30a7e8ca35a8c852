#include "model/backlight.h"

static struct psim_spread between(struct psim_spread from, struct psim_spread to, double share)
{
	return (struct psim_spread){ from.min + (to.min - from.min) * share,
				     from.typ + (to.typ - from.typ) * share,
				     from.max + (to.max - from.max) * share };
}

static struct psim_spread scaled(struct psim_spread spread, double factor)
{
	return (struct psim_spread){ spread.min * factor, spread.typ * factor,
				     spread.max * factor };
}

struct psim_spread psim_backlight_current(const struct psim_backlight *backlight, double vbrt_v)
{
	const struct psim_curve_point *bright = &backlight->bright;
	const struct psim_curve_point *dim = &backlight->dim;
	const double share = (vbrt_v - bright->volts) / (dim->volts - bright->volts);

	return between(bright->current_a, dim->current_a,
		       vbrt_v >= 0 && share <= 1 + 1e-9 ? fmax(share, 0) : NAN);
}

double psim_backlight_vbrt(const struct psim_backlight *backlight, double current_a)
{
	const struct psim_curve_point *bright = &backlight->bright;
	const struct psim_curve_point *dim = &backlight->dim;
	const double share =
		(bright->current_a.typ - current_a) / (bright->current_a.typ - dim->current_a.typ);

	if (!(share >= -1e-9 && share <= 1 + 1e-9))
		return NAN;
	return bright->volts + CLAMP(share, 0, 1) * (dim->volts - bright->volts);
}

struct psim_spread psim_backlight_luminance(const struct psim_backlight *backlight,
					    double current_a)
{
	return scaled(backlight->luminance_cd_m2, current_a / backlight->rated_current_a);
}

struct psim_spread psim_backlight_supply_current(const struct psim_backlight *backlight,
						 double vinb_v, double current_a)
{
	const struct psim_curve_point *low = &backlight->low_supply;
	const struct psim_curve_point *high = &backlight->high_supply;
	/* A switching driver draws nearly constant power, so that power interpolates best. */
	const struct psim_spread power_w =
		between(scaled(low->current_a, low->volts), scaled(high->current_a, high->volts),
			(vinb_v - low->volts) / (high->volts - low->volts));

	return scaled(power_w, current_a / backlight->rated_current_a / vinb_v);
}

struct psim_light_point *psim_backlight_curve(const struct psim_panel *panel)
{
	struct psim_light_point *curve = g_new(struct psim_light_point, PSIM_CURVE_POINTS);
	const struct psim_backlight *backlight = &panel->backlight;
	const struct psim_limit *limit = &panel->limits[PSIM_ROW_BACKLIGHT_CURRENT];
	const double most_a = fmax(limit->max.constant / 1e3, backlight->rated_current_a);
	const double least_a = isnan(limit->min.constant) ? backlight->rated_current_a / 2
							  : limit->min.constant / 1e3;

	for (int i = 0; i < PSIM_CURVE_POINTS; i++) {
		struct psim_light_point *point = &curve[i];

		*point = (struct psim_light_point){
			NAN,
			{ NAN, least_a + (most_a - least_a) * i / (PSIM_CURVE_POINTS - 1), NAN },
			.luminance_cd_m2 = { 0 }
		};
		if (backlight->kind == PSIM_BACKLIGHT_LED_DRIVER) {
			point->vbrt_v =
				i ? backlight->bright.volts +
						(backlight->dim.volts - backlight->bright.volts) *
							(i - 1) / (PSIM_CURVE_POINTS - 2)
				  : 0;
			point->current_a = psim_backlight_current(backlight, point->vbrt_v);
		}
		point->luminance_cd_m2 = psim_backlight_luminance(backlight, point->current_a.typ);
	}
	return curve;
}

static double nearest_harmonic(double drive_hz, double line_hz)
{
	return drive_hz < line_hz ? 1 : round(drive_hz / line_hz);
}

struct psim_beat psim_backlight_beat(double drive_hz, double line_hz, double min_hz, double max_hz)
{
	const double harmonic = nearest_harmonic(drive_hz, line_hz);
	const double from_hz = fmin(fmax(drive_hz, min_hz), max_hz);
	const double midway_hz = (floor(from_hz / line_hz) + 0.5) * line_hz;
	const double choices[] = { midway_hz, midway_hz + line_hz, midway_hz - line_hz, min_hz,
				   max_hz };
	struct psim_beat beat = { harmonic, fabs(drive_hz - harmonic * line_hz), NAN, NAN };

	for (size_t i = 0; i < G_N_ELEMENTS(choices); i++) {
		const double hz = choices[i];
		const double beat_hz = fabs(hz - nearest_harmonic(hz, line_hz) * line_hz);

		if (hz >= min_hz && hz <= max_hz && !(beat_hz <= beat.best_beat_hz + 1e-6)) {
			beat.best_hz = hz;
			beat.best_beat_hz = beat_hz;
		}
	}
	return beat;
}
