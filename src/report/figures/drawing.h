/* The figures of the reports, as SVG. Each class is styled in pages/drawing.css. */
#ifndef PSIM_REPORT_FIGURES_DRAWING_H
#define PSIM_REPORT_FIGURES_DRAWING_H

#include "report/template.h"

/* Values from `from` to `to` lie at coordinates from `start` to `end`. */
struct psim_scale {
	double from;
	double to;
	double start;
	double end;
};

/* A value beyond the scale lies at its end. */
double psim_scale_at(const struct psim_scale *scale, double value);
/* A round distance between marks, for about @marks of them. */
double psim_scale_step(const struct psim_scale *scale, double marks);

/* With no @class, it is a file of its own. */
void psim_draw_start(struct psim_report *report, const char *class, double width, double height,
		     const char *title);
void psim_draw_end(struct psim_report *report);
void psim_draw_segment(struct psim_report *report, const char *class, double x1, double y1,
		       double x2, double y2);
/* Between two corners, in any order. */
void psim_draw_box(struct psim_report *report, const char *class, double x1, double y1, double x2,
		   double y2);
void psim_draw_dot(struct psim_report *report, double x, double y);
void psim_draw_text(struct psim_report *report, const char *class, double x, double y,
		    const char *format, ...) G_GNUC_PRINTF(5, 6);
/* Add a point to an outline; draw it with psim_draw_path(), which empties it. */
void psim_path_add(GString *path, double x, double y);
void psim_draw_path(struct psim_report *report, const char *class, GString *path);
/* Grid lines and their labels. */
void psim_draw_x_axis(struct psim_report *report, const struct psim_scale *x, double top,
		      double bottom, enum psim_dimension dimension);
void psim_draw_y_axis(struct psim_report *report, const struct psim_scale *y, double left,
		      double right, enum psim_dimension dimension);

/* Whole figures. */
void psim_figure_bar_scale(struct psim_report *report);
void psim_figure_bar(struct psim_report *report, const struct psim_row *row);
void psim_figure_trace(struct psim_report *report, const struct psim_row *row);
void psim_figure_windows(struct psim_report *report);
void psim_figure_activity(struct psim_report *report);
void psim_figure_backlight(struct psim_report *report);
void psim_figure_timeline(struct psim_report *report);

#endif
