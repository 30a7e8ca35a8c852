/* Figures of measured ranges against their limits. */
#include "report/figures/drawing.h"

#define BAR_WIDTH 170
#define BAR_HEIGHT 16
/* As shares of the limit. */
#define BAR_KNEE 0.015
#define BAR_REACH 6.0
#define PAGE_WIDTH 900
#define PIN_HEIGHT 15

/* Even near the limit and logarithmic beyond, so that a margin of 1 % and one of 500 % both show.
 */
static double bar_x(double share)
{
	const double reach = log10(1 + BAR_REACH / BAR_KNEE);

	return BAR_WIDTH / 2.0 *
	       (1 + copysign(fmin(log10(1 + fabs(share) / BAR_KNEE) / reach, 1), share));
}

static const struct {
	double share;
	const char *label;
} bar_marks[] = { { -1, "-100" }, { -0.1, "-10" }, { 0, "0 %" }, { 0.1, "+10" }, { 1, "+100" } };

void psim_figure_bar_scale(struct psim_report *report)
{
	psim_draw_start(report, "scale", BAR_WIDTH, 12, "The margin, in percent of the limit");
	for (size_t i = 0; i < G_N_ELEMENTS(bar_marks); i++)
		psim_draw_text(report, "middle faint", bar_x(bar_marks[i].share), 10, "%s",
			       bar_marks[i].label);
	psim_draw_end(report);
}

void psim_figure_bar(struct psim_report *report, const struct psim_row *row)
{
	const struct psim_measurement *worst = &row->worst[0];
	/* A limit of 0 has no shares, so there one unit is the whole. */
	const double limit =
		fabs(psim_measurement_limit(worst)) > 0 ? fabs(psim_measurement_limit(worst)) : 1;
	const double share = isnan(worst->margin) ? 0 : worst->margin / limit;
	const double error = isfinite(row->uncertainty) ? row->uncertainty / limit : 0;
	const double middle = BAR_HEIGHT / 2.0;
	const double zero = bar_x(0);

	psim_draw_start(report, "bar", BAR_WIDTH, BAR_HEIGHT, "The worst margin against the limit");
	psim_draw_box(report, "barred", 0, 2, zero, BAR_HEIGHT - 2);
	psim_draw_box(report, "allowed", zero, 2, BAR_WIDTH, BAR_HEIGHT - 2);
	for (size_t i = 0; i < G_N_ELEMENTS(bar_marks); i++)
		psim_draw_segment(report, "mark", bar_x(bar_marks[i].share), 2,
				  bar_x(bar_marks[i].share), BAR_HEIGHT - 2);
	psim_draw_box(report, row->unwaived == PSIM_FAIL ? "range fail" : "range", zero, middle - 3,
		      share < 0 || row->unwaived == PSIM_FAIL ? fmin(bar_x(share), zero - 3)
							      : fmax(bar_x(share), zero + 3),
		      middle + 3);
	for (int side = -1; side <= 1 && error > 0; side += 2) {
		const double end = bar_x(share + side * error);

		psim_draw_segment(report, "error", bar_x(share), middle, end, middle);
		psim_draw_segment(report, "error", end, middle - 5, end, middle + 5);
	}
	psim_draw_segment(report, "bound", zero, 0, zero, BAR_HEIGHT);
	psim_draw_end(report);
}

static gboolean has_window(const struct psim_result *result, int pin)
{
	return !isnan(result->check->windows[pin].setup_ns) ||
	       !isnan(result->check->windows[pin].hold_ns);
}

static void draw_window(struct psim_report *report, const struct psim_scale *x, enum psim_pin pin,
			double y)
{
	const struct psim_result *result = report->result;
	const struct psim_pin_window *window = &result->check->windows[pin];
	const enum psim_row_id setup = psim_row_of_pin(pin, PSIM_SETUP);
	const enum psim_row_id hold = psim_row_of_pin(pin, PSIM_HOLD);
	const struct psim_limit *limits = result->panel->limits;
	const gboolean faulty =
		((result->rows[setup].faulty_pins | result->rows[hold].faulty_pins) &
		 PSIM_SET(pin)) != 0;
	const double needs[] = { -limits[setup].min.constant / 1e9,
				 limits[hold].min.constant / 1e9 };

	psim_draw_text(report, faulty ? "end alarm" : "end", x->start - 8, y + 11, "%s%s",
		       faulty ? "fails: " : "", psim_pin_name(pin));
	psim_draw_box(report, "window", psim_scale_at(x, -fmax(window->setup_ns, 0) / 1e9), y + 3,
		      psim_scale_at(x, fmax(window->hold_ns, 0) / 1e9), y + PIN_HEIGHT - 3);
	for (size_t i = 0; i < 2; i++) {
		const struct psim_average *average = &window->averages[i];

		if (!isnan(needs[i]))
			psim_draw_segment(report, "limit", psim_scale_at(x, needs[i]), y,
					  psim_scale_at(x, needs[i]), y + PIN_HEIGHT);
		for (int side = 0; side < 2 && !isnan(average->hold_ns); side++) {
			const double at = psim_scale_at(
				x, (side ? average->hold_ns : -average->setup_ns) / 1e9);

			psim_draw_segment(report, "bound", at, y + 3, at, y + PIN_HEIGHT - 3);
		}
	}
	psim_draw_text(report, "end", PAGE_WIDTH - 60, y + 11, "%s",
		       isnan(window->setup_ns) ? "-" : psim_number_label(window->setup_ns, 4).text);
	psim_draw_text(report, "end", PAGE_WIDTH - 4, y + 11, "%s",
		       isnan(window->hold_ns) ? "-" : psim_number_label(window->hold_ns, 4).text);
}

void psim_figure_windows(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	const double period_ns = 1e9 / result->mode.clock_hz;
	double reach_ns = 1;
	double y = 20;
	int count = 0;

	for (int pin = 0; pin < PSIM_LOGIC_PINS; pin++) {
		const struct psim_pin_window *window = &result->check->windows[pin];

		if (!has_window(result, pin))
			continue;
		count++;
		reach_ns = fmax(reach_ns, fmin(fmax(window->setup_ns, window->hold_ns), period_ns));
		for (enum psim_side side = PSIM_SETUP; side <= PSIM_HOLD; side++)
			reach_ns = fmax(
				reach_ns,
				result->panel->limits[psim_row_of_pin((enum psim_pin)pin, side)]
					.min.constant);
		for (size_t edge = 0; edge < 2; edge++)
			reach_ns = fmax(reach_ns, fmax(window->averages[edge].setup_ns,
						       window->averages[edge].hold_ns));
	}

	const struct psim_scale x = { -1.1e-9 * reach_ns, 1.1e-9 * reach_ns, 96, PAGE_WIDTH - 130 };
	const double bottom = y + count * PIN_HEIGHT;

	psim_draw_start(report, "windows", PAGE_WIDTH, bottom + 20,
			"Each pin's setup and hold window");
	psim_draw_x_axis(report, &x, y, bottom, PSIM_TIME);
	psim_draw_text(report, "middle faint", psim_scale_at(&x, 0), 12, "CK's %s edge",
		       psim_clock_edge_names[result->check->latch_edge]);
	psim_draw_text(report, "end faint", PAGE_WIDTH - 60, 12, "Setup, ns");
	psim_draw_text(report, "end faint", PAGE_WIDTH - 4, 12, "Hold, ns");
	for (int i = 0; i < PSIM_LOGIC_PINS; i++) {
		const int pin = psim_pin_listed(i);

		if (has_window(result, pin)) {
			draw_window(report, &x, (enum psim_pin)pin, y);
			y += PIN_HEIGHT;
		}
	}
	psim_draw_segment(report, "axis", psim_scale_at(&x, 0), 16, psim_scale_at(&x, 0), bottom);
	psim_draw_end(report);
}
