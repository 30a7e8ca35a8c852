#include "report/figures/drawing.h"

#include "base/text.h"

#define PUT(report, ...) psim_template_put(report, "drawing.svg", __VA_ARGS__, NULL)

double psim_scale_at(const struct psim_scale *scale, double value)
{
	const double share = (value - scale->from) / (scale->to - scale->from);

	return scale->start + fmin(fmax(share, 0), 1) * (scale->end - scale->start);
}

double psim_scale_step(const struct psim_scale *scale, double marks)
{
	const double rough = (scale->to - scale->from) / marks;
	const double decade = pow(10, floor(log10(rough)));

	if (rough > 5 * decade)
		return 10 * decade;
	return decade * (rough > 2 * decade ? 5 : 1 + (rough > decade));
}

void psim_draw_start(struct psim_report *report, const char *class, double width, double height,
		     const char *title)
{
	PUT(report, class ? "inline" : "file", "class", class ? class : "", "width", PSIM_AT(width),
	    "height", PSIM_AT(height), "title", title);
}

void psim_draw_end(struct psim_report *report)
{
	PUT(report, "end");
}

void psim_draw_segment(struct psim_report *report, const char *class, double x1, double y1,
		       double x2, double y2)
{
	PUT(report, "line", "class", class, "x1", PSIM_AT(x1), "y1", PSIM_AT(y1), "x2", PSIM_AT(x2),
	    "y2", PSIM_AT(y2));
}

void psim_draw_box(struct psim_report *report, const char *class, double x1, double y1, double x2,
		   double y2)
{
	PUT(report, "box", "class", class, "x", PSIM_AT(fmin(x1, x2)), "y", PSIM_AT(fmin(y1, y2)),
	    "width", PSIM_AT(fabs(x2 - x1)), "height", PSIM_AT(fabs(y2 - y1)));
}

void psim_draw_dot(struct psim_report *report, double x, double y)
{
	PUT(report, "dot", "class", "point", "x", PSIM_AT(x), "y", PSIM_AT(y));
}

void psim_draw_text(struct psim_report *report, const char *class, double x, double y,
		    const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *text = psim_text_vprintf(format, args);
	va_end(args);
	PUT(report, "text", "class", class, "x", PSIM_AT(x), "y", PSIM_AT(y), "text", text);
}

void psim_path_add(GString *path, double x, double y)
{
	g_string_append_printf(path, "%c%s %s", path->len ? 'L' : 'M', PSIM_AT(x), PSIM_AT(y));
}

void psim_draw_path(struct psim_report *report, const char *class, GString *path)
{
	if (path->len)
		PUT(report, "path", "class", class, "path", path->str);
	g_string_truncate(path, 0);
}

/* The value of the @index-th mark, or NAN past the last. */
static double mark(const struct psim_scale *scale, double marks, int index)
{
	const double step = psim_scale_step(scale, marks);
	const double value = (ceil(scale->from / step - 1e-9) + index) * step;

	return value <= scale->to + 1e-9 * step && index <= 2 * marks ? value : NAN;
}

static void draw_mark(struct psim_report *report, const char *style, double x, double y,
		      double value, enum psim_dimension dimension)
{
	psim_draw_text(report, style, x, y, "%s",
		       value == 0 ? "0" : psim_quantity_label(value, dimension).text);
}

void psim_draw_x_axis(struct psim_report *report, const struct psim_scale *x, double top,
		      double bottom, enum psim_dimension dimension)
{
	const double marks = (x->end - x->start) / 70;

	for (int i = 0; !isnan(mark(x, marks, i)); i++) {
		const double at = psim_scale_at(x, mark(x, marks, i));

		psim_draw_segment(report, "grid", at, top, at, bottom);
		draw_mark(report, "middle faint", at, bottom + 14, mark(x, marks, i), dimension);
	}
	psim_draw_segment(report, "axis", x->start, bottom, x->end, bottom);
}

void psim_draw_y_axis(struct psim_report *report, const struct psim_scale *y, double left,
		      double right, enum psim_dimension dimension)
{
	const double marks = (y->start - y->end) / 28;

	for (int i = 0; !isnan(mark(y, marks, i)); i++) {
		const double at = psim_scale_at(y, mark(y, marks, i));

		psim_draw_segment(report, "grid", left, at, right, at);
		draw_mark(report, "end faint", left - 6, at + 4, mark(y, marks, i), dimension);
	}
}
