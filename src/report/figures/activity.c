/* The capture as a timeline: its stretches of one mode, and when each timing pin ran. */
#include "report/figures/drawing.h"

#define WIDTH 900
#define LEFT 62
#define LANE 18

static double x_of(const struct psim_result *result, const struct psim_scale *x, int64_t tick)
{
	return psim_scale_at(x, result->bus.time == PSIM_TIME_REAL
					? psim_bus_seconds(&result->bus, tick)
					: (double)tick);
}

static void draw_stretches(struct psim_report *report, const struct psim_scale *x)
{
	const struct psim_result *result = report->result;

	psim_draw_text(report, "end", LEFT - 8, 19, "Mode");
	for (unsigned int i = 0; i < result->activity->stretches->len; i++) {
		const struct psim_stretch *stretch = psim_stretch_at(result->activity, i);
		const double from = x_of(result, x, stretch->from_tick);
		const double to = fmax(x_of(result, x, stretch->to_tick) - 1, from + 1);

		psim_draw_box(report, i % 2 ? "stretch odd" : "stretch", from, 4, to, 26);
		if (to - from > 14)
			psim_draw_text(report, "middle", (from + to) / 2, 19, "%u", i + 1);
	}
}

static void draw_pin(struct psim_report *report, const struct psim_scale *x, enum psim_pin pin,
		     double top)
{
	const struct psim_result *result = report->result;
	const struct psim_bus_activity *activity = result->activity;
	const struct psim_pin_activity *own = &activity->pins[pin];

	psim_draw_text(report, "end", LEFT - 8, top + 10, "%s", psim_pin_name(pin));
	if (own->first_tick < 0) {
		psim_draw_text(report, "faint", LEFT + 4, top + 10, "never moves");
		return;
	}

	/* A capture may start anywhere in a frame. */
	const gboolean on_time =
		(PSIM_BIT(pin) & (PSIM_VSYNC | PSIM_ENAB)) &&
		(double)(own->first_tick - activity->first_tick) <= result->mode.frame_ticks;

	psim_draw_box(report, "window",
		      x_of(result, x, on_time ? activity->first_tick : own->first_tick), top,
		      x_of(result, x, activity->end_tick), top + 12);
	for (unsigned int i = 0; i < activity->stops->len; i++) {
		const struct psim_stop *stop = &g_array_index(activity->stops, struct psim_stop, i);
		const double from = x_of(result, x, stop->from_tick);

		if (stop->whole_bus || (stop->pins & PSIM_BIT(pin)))
			psim_draw_box(report, "stop", from, top,
				      fmax(x_of(result, x, stop->to_tick), from + 2), top + 12);
	}
	if (own->glitches.count)
		psim_draw_dot(report, x_of(result, x, own->glitches.first_tick), top + 6);
}

void psim_figure_activity(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	const struct psim_bus *bus = &result->bus;
	const gboolean real = bus->time == PSIM_TIME_REAL;
	const int64_t ends[] = { result->activity->first_tick,
				 MAX(result->activity->end_tick,
				     result->activity->first_tick + 1) };
	const struct psim_scale x = { real ? psim_bus_seconds(bus, ends[0]) : (double)ends[0],
				      real ? psim_bus_seconds(bus, ends[1]) : (double)ends[1], LEFT,
				      WIDTH - 24 };
	const double bottom = 32 + LANE * __builtin_popcountll(bus->probed & PSIM_TIMING_PINS);
	double top = 32;

	psim_draw_start(report, "trace activity", WIDTH, bottom + 20,
			"The modes of the bus over time");
	psim_draw_x_axis(report, &x, 2, bottom, real ? PSIM_TIME : PSIM_NUMBER);
	draw_stretches(report, &x);
	PSIM_EACH_PIN (pin, bus->probed & PSIM_TIMING_PINS) {
		draw_pin(report, &x, pin, top);
		top += LANE;
	}
	psim_draw_end(report);
}
