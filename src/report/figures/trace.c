/* The waveform around a row's worst measurement, with the limit drawn on it. */
#include "report/figures/drawing.h"

#include "report/phrase.h"

#define WIDTH 900
#define LEFT 62
#define RIGHT (WIDTH - 24)
#define TOP 34
#define LANE 30
#define SWING 16
#define VOLTS_HEIGHT 150

struct view {
	struct psim_report *report;
	const struct psim_row *row;
	const struct psim_measurement *worst;
	const struct psim_trace *trace;
	double per_tick; /* Seconds, where time is real. */
	struct psim_scale x; /* From the worst measurement. */
};

static double x_of(const struct view *view, double tick)
{
	return psim_scale_at(&view->x, (tick - (double)view->worst->tick) * view->per_tick);
}

/* Edges closer than a line's width are drawn as one. */
static void draw_lane(const struct view *view, enum psim_pin pin, double top)
{
	const GArray *edges = view->trace->edges;
	g_autoptr(GString) path = g_string_new(NULL);
	double drawn_x = -1;
	double y = 0;

	psim_draw_text(view->report, "end", LEFT - 8, top + SWING - 4, "%s", psim_pin_name(pin));
	for (unsigned int i = 0; i < edges->len; i++) {
		const struct psim_edge *edge = &g_array_index(edges, struct psim_edge, i);
		const gboolean unknown = (edge->unknown & (PSIM_BIT(pin) | PSIM_GAP)) != 0;
		const double next_y =
			top + (unknown ? SWING / 2 : SWING * !(edge->levels & PSIM_BIT(pin)));
		const double x = x_of(view, (double)edge->tick);

		if (unknown)
			psim_draw_box(view->report, "unknown", x, top,
				      i + 1 < edges->len ? x_of(view, (double)edge[1].tick) : RIGHT,
				      top + SWING);
		if (i && next_y == y)
			continue;
		if (i && x - drawn_x > 0.2)
			psim_path_add(path, x, y);
		psim_path_add(path, x - drawn_x > 0.2 ? x : drawn_x, next_y);
		drawn_x = x - drawn_x > 0.2 ? x : drawn_x;
		y = next_y;
	}
	psim_path_add(path, RIGHT, y);
	psim_draw_path(view->report, "signal", path);
}

static void draw_label(const struct view *view, gboolean is_limit, double x, double y, double value)
{
	const char *const classes[2][3] = { { "reading", "middle reading", "end reading" },
					    { "alarm", "middle alarm", "end alarm" } };
	const char *word = value == view->worst->min ? "min" : "max";

	psim_draw_text(view->report, classes[is_limit][(x > LEFT + 60) + (x > RIGHT - 60)], x, y,
		       "%s %s %s", is_limit ? word : "measured",
		       is_limit ? psim_number_label(value, 5).text
				: psim_phrase_number(view->row, value).text,
		       psim_row_types[view->row->id].unit);
}

static void draw_marks(const struct view *view, double bottom)
{
	const struct psim_measurement *worst = view->worst;
	const double limit = psim_measurement_limit(worst);
	const double from = x_of(view, (double)worst->from_tick);
	const double to = x_of(view, (double)worst->to_tick);
	const gboolean is_rate = psim_row_types[view->row->id].dimension == PSIM_FREQUENCY;
	const double ticks =
		is_rate ? 1e-6 / limit / view->per_tick : limit * worst->ticks_per_unit;
	const double at =
		x_of(view, (double)(worst->ticks_per_unit < 0 ? worst->to_tick : worst->from_tick) +
				   ticks);

	psim_draw_box(view->report, "band", from - (to - from < 2), TOP - 4, to + (to - from < 2),
		      bottom);
	if (psim_row_types[view->row->id].dimension == PSIM_NUMBER)
		return;
	draw_label(view, FALSE, (from + to) / 2, TOP - 8, worst->value);
	draw_label(view, TRUE, is_rate || worst->ticks_per_unit != 0 ? at : (from + to) / 2, 11,
		   limit);
	if (is_rate || worst->ticks_per_unit != 0)
		psim_draw_segment(view->report, "limit", at, TOP - 4, at, bottom);
}

static void draw_logic(const struct view *view, enum psim_dimension dimension)
{
	const double bottom = TOP + LANE * __builtin_popcountll(view->trace->pins);
	double top = TOP + 4;

	psim_draw_start(view->report, "trace", WIDTH, bottom + 20,
			"The waveform around the worst case");
	psim_draw_x_axis(view->report, &view->x, TOP - 4, bottom, dimension);
	draw_marks(view, bottom);
	for (int i = 0; i < PSIM_LOGIC_PINS; i++) {
		const enum psim_pin pin = psim_pin_listed(i);

		if (view->trace->pins & PSIM_SET(pin)) {
			draw_lane(view, pin, top);
			top += LANE;
		}
	}
	psim_draw_end(view->report);
}

static struct psim_scale volts_scale(const struct view *view, double limit_v)
{
	struct psim_scale y = { fmin(limit_v, INFINITY), fmax(limit_v, -INFINITY),
				TOP + VOLTS_HEIGHT, TOP - 14 };

	for (uint64_t rest = view->trace->pins; rest; rest &= rest - 1) {
		const GArray *curve = view->trace->curves[psim_pins_first(rest)];

		for (unsigned int i = 0; i < curve->len; i++) {
			y.from = fmin(y.from,
				      g_array_index(curve, struct psim_envelope_point, i).min_v);
			y.to = fmax(y.to,
				    g_array_index(curve, struct psim_envelope_point, i).max_v);
		}
	}

	const double room = fmax((y.to - y.from) / 12, 0.01);

	y.from -= room;
	y.to += room;
	return y;
}

static void draw_curve(const struct view *view, const struct psim_scale *y, enum psim_pin pin,
		       gboolean second)
{
	const GArray *curve = view->trace->curves[pin];
	g_autoptr(GString) path = g_string_new(NULL);

	for (unsigned int i = 0; i < curve->len; i++) {
		const struct psim_envelope_point *point =
			&g_array_index(curve, struct psim_envelope_point, i);
		const gboolean falling = i && point->max_v < point[-1].max_v;

		psim_path_add(path, x_of(view, (double)point->tick),
			      psim_scale_at(y, falling ? point->max_v : point->min_v));
		psim_path_add(path, x_of(view, (double)point->tick),
			      psim_scale_at(y, falling ? point->min_v : point->max_v));
	}
	psim_draw_path(view->report, second ? "second" : "signal", path);
	psim_draw_segment(view->report, second ? "second" : "signal", LEFT + 90 * second, 8,
			  LEFT + 90 * second + 20, 8);
	psim_draw_text(view->report, "", LEFT + 90 * second + 25, 12, "%s", psim_pin_name(pin));
}

static void draw_volts(const struct view *view, enum psim_dimension dimension)
{
	const struct psim_row *row = view->row;
	const gboolean in_volts = psim_row_types[row->id].per_base_unit == 1;
	const gboolean in_order = row->id == PSIM_ROW_BACKLIGHT_SEQUENCE;
	const double up_v =
		view->report->result->panel->limits[PSIM_ROW_BACKLIGHT_SUPPLY].min.constant;
	const double limit_v =
		in_volts ? psim_measurement_limit(view->worst) : (in_order ? up_v : NAN);
	const struct psim_scale y = volts_scale(view, limit_v);
	const double at = x_of(view, (double)view->worst->tick);

	psim_draw_start(view->report, "trace", WIDTH, y.start + 20,
			"The voltage around the worst case");
	psim_draw_x_axis(view->report, &view->x, y.end, y.start, dimension);
	psim_draw_y_axis(view->report, &y, LEFT, RIGHT, PSIM_VOLTAGE);
	psim_draw_box(view->report, "band", x_of(view, (double)view->worst->from_tick) - 1, y.end,
		      x_of(view, (double)view->worst->to_tick) + 1, y.start);
	for (uint64_t rest = view->trace->pins; rest; rest &= rest - 1)
		draw_curve(view, &y, psim_pins_first(rest), rest != view->trace->pins);
	if (!isnan(limit_v))
		psim_draw_segment(view->report, "limit", LEFT, psim_scale_at(&y, limit_v), RIGHT,
				  psim_scale_at(&y, limit_v));
	if (in_volts)
		psim_draw_dot(view->report, at, psim_scale_at(&y, view->worst->value));
	draw_label(view, FALSE, RIGHT - 130, 12, view->worst->value);
	draw_label(view, TRUE, RIGHT, 12, psim_measurement_limit(view->worst));
	psim_draw_end(view->report);
}

void psim_figure_trace(struct psim_report *report, const struct psim_row *row)
{
	const struct psim_bus *bus = &report->result->bus;
	const enum psim_dimension dimension = bus->time == PSIM_TIME_REAL ? PSIM_TIME : PSIM_NUMBER;
	const struct psim_trace *trace = row->trace;
	struct view view = { report,
			     row,
			     &row->worst[0],
			     trace,
			     psim_tick_seconds(bus->tick, 1),
			     { 0, 0, LEFT, RIGHT } };

	view.x.from = (double)(trace->from_tick - view.worst->tick) * view.per_tick;
	view.x.to = (double)(MAX(trace->to_tick, trace->from_tick + 1) - view.worst->tick) *
		    view.per_tick;
	if (trace->edges)
		draw_logic(&view, dimension);
	else
		draw_volts(&view, dimension);
}
