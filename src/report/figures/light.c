/* Figures of the backlight: its curve with the operating point, and its current over time. */
#include "report/figures/drawing.h"

#define WIDTH 520
#define HEIGHT 280
#define LEFT 78
#define RIGHT (WIDTH - 78)
#define TOP 26
#define BOTTOM (HEIGHT - 38)

/* A driver's curve is current against VBRT; any other is luminance against current. */
static struct psim_spread height_of(const struct psim_light_point *point)
{
	if (!isnan(point->vbrt_v))
		return point->current_a;
	return (struct psim_spread){ point->luminance_cd_m2.min, point->luminance_cd_m2.typ,
				     point->luminance_cd_m2.typ };
}

static double place_of(const struct psim_light_point *point)
{
	return isnan(point->vbrt_v) ? point->current_a.typ : point->vbrt_v;
}

static void draw_curve(struct psim_report *report, const struct psim_light_point *curve,
		       const struct psim_scale *x, const struct psim_scale *y)
{
	g_autoptr(GString) path = g_string_new(NULL);

	for (int i = 0; i < 2 * PSIM_CURVE_POINTS; i++) {
		const struct psim_light_point *point =
			&curve[i < PSIM_CURVE_POINTS ? i : 2 * PSIM_CURVE_POINTS - 1 - i];

		psim_path_add(path, psim_scale_at(x, place_of(point)),
			      psim_scale_at(y, i < PSIM_CURVE_POINTS ? height_of(point).max
								     : height_of(point).min));
	}
	psim_draw_path(report, "band", path);
	for (const struct psim_light_point *point = curve; point < curve + PSIM_CURVE_POINTS;
	     point++)
		psim_path_add(path, psim_scale_at(x, place_of(point)),
			      psim_scale_at(y, height_of(point).typ));
	psim_draw_path(report, "curve", path);
}

static void draw_driver_marks(struct psim_report *report, const struct psim_scale *y)
{
	const struct psim_backlight *backlight = &report->result->panel->backlight;
	const struct psim_light_point *brightest = &report->result->curve[0];
	const double cd_m2_per_a = brightest->luminance_cd_m2.typ / brightest->current_a.typ;
	const double uniform = psim_scale_at(y, backlight->uniform_current_a);
	const double step = psim_scale_step(y, (y->start - y->end) / 28);

	psim_draw_segment(report, "limit", LEFT, uniform, RIGHT, uniform);
	psim_draw_text(report, "faint", LEFT + 6, uniform + 13, "uniformity may suffer below this");
	psim_draw_text(report, "faint", RIGHT + 6, 12, "cd/m2, typ");
	for (int i = 0; i * step <= y->to; i++)
		psim_draw_text(report, "faint", RIGHT + 6, psim_scale_at(y, i * step) + 4, "%.0f",
			       i * step * cd_m2_per_a);
}

static void draw_backlight(struct psim_report *report, const char *class)
{
	const struct psim_result *result = report->result;
	const struct psim_light *light = result->light;
	const gboolean driver = result->panel->backlight.kind == PSIM_BACKLIGHT_LED_DRIVER;
	const struct psim_light_point *curve = result->curve;

	const struct psim_scale x = { 0, 1.08 * place_of(&curve[PSIM_CURVE_POINTS - 1]), LEFT,
				      RIGHT };
	const struct psim_scale y = {
		0, 1.1 * height_of(&curve[driver ? 0 : PSIM_CURVE_POINTS - 1]).max, BOTTOM, TOP
	};

	psim_draw_start(report, class, WIDTH, HEIGHT, "The backlight's curve");
	psim_draw_x_axis(report, &x, TOP, BOTTOM, driver ? PSIM_VOLTAGE : PSIM_CURRENT);
	psim_draw_y_axis(report, &y, LEFT, RIGHT, driver ? PSIM_CURRENT : PSIM_LUMINANCE);
	psim_draw_text(report, "", LEFT, 12, "%s: %s", result->panel->name,
		       driver ? "LED current, typ in min to max" : "luminance, typ down to min");
	psim_draw_text(report, "middle", (LEFT + RIGHT) / 2.0, HEIGHT - 6,
		       driver ? "VBRT" : "Current");
	draw_curve(report, curve, &x, &y);
	if (driver)
		draw_driver_marks(report, &y);
	if (light && light->luminance_cd_m2.typ > 0 && !(driver && isnan(light->vbrt_v))) {
		const struct psim_light_point point = { light->vbrt_v, light->current_a,
							light->luminance_cd_m2 };
		const double at = psim_scale_at(&x, place_of(&point));
		const double height = psim_scale_at(&y, height_of(&point).typ);

		psim_draw_dot(report, at, height);
		psim_draw_text(report, at > LEFT + 150 ? "end alarm" : "alarm",
			       at + (at > LEFT + 150 ? -10 : 8), height + (driver ? 20 : -10),
			       "%.1f mA, %.0f cd/m2", 1e3 * light->current_a.typ,
			       light->luminance_cd_m2.typ);
	}
	psim_draw_end(report);
}

void psim_figure_backlight(struct psim_report *report)
{
	draw_backlight(report, "half");
}

void psim_report_svg(struct psim_report *report)
{
	draw_backlight(report, NULL);
}

void psim_figure_timeline(struct psim_report *report)
{
	enum {
		WIDE = 900,
		LOW = 110
	};
	const struct psim_result *result = report->result;
	const struct psim_bus *bus = &result->bus;
	const GArray *steps = result->light->steps;
	const struct psim_scale x = { psim_bus_seconds(bus, result->capture->first_tick),
				      psim_bus_seconds(bus, result->capture->end_tick), 62,
				      WIDE - 24 };
	const struct psim_scale y = { 0, 1.15 * result->panel->backlight.bright.current_a.typ, LOW,
				      6 };
	g_autoptr(GString) path = g_string_new(NULL);

	psim_draw_start(report, "trace", WIDE, LOW + 20, "The LED current over time");
	psim_draw_x_axis(report, &x, y.end, y.start, PSIM_TIME);
	psim_draw_y_axis(report, &y, x.start, x.end, PSIM_CURRENT);
	for (unsigned int i = 0; i < steps->len; i++) {
		const struct psim_light_step *step =
			&g_array_index(steps, struct psim_light_step, i);

		if (isnan(step->current_a)) {
			psim_draw_path(report, "curve", path);
			continue;
		}
		psim_path_add(path, psim_scale_at(&x, psim_bus_seconds(bus, step->tick)),
			      psim_scale_at(&y, step->current_a));
		psim_path_add(path,
			      i + 1 < steps->len
				      ? psim_scale_at(&x, psim_bus_seconds(bus, step[1].tick))
				      : x.end,
			      psim_scale_at(&y, step->current_a));
	}
	psim_draw_path(report, "curve", path);
	psim_draw_end(report);
}
