#include "check/signoff/signoff.h"

#include "base/text.h"

#define CLOCK_TOLERANCE 0.005

static gboolean axes_differ(const struct psim_mode_axis *a, const struct psim_mode_axis *b)
{
	return fabs(a->total - b->total) > 0 || fabs(a->active - b->active) > 0 ||
	       (a->polarity && b->polarity && a->polarity != b->polarity);
}

/* A pin that changes at the latching edge may move these by one. */
static gboolean porches_differ(const struct psim_result *one, const struct psim_result *other)
{
	const struct psim_mode *a = &one->mode;
	const struct psim_mode *b = &other->mode;
	const double slack =
		(one->check->unproven_pins | other->check->unproven_pins) & PSIM_CONTROLS ||
		one->verdict == PSIM_FAIL || other->verdict == PSIM_FAIL;

	return fmax(fabs(a->horizontal.sync - b->horizontal.sync),
		    fabs(a->horizontal.back - b->horizontal.back)) > slack ||
	       fmax(fabs(a->vertical.sync - b->vertical.sync),
		    fabs(a->vertical.back - b->vertical.back)) > 0;
}

/* Only what both have measured is compared. */
static gboolean differ(const struct psim_result *one, const struct psim_result *other)
{
	const struct psim_mode *a = &one->mode;
	const struct psim_mode *b = &other->mode;
	const double ratio = isnan(a->clock_hz + b->clock_hz) ? b->line_s / a->line_s
							      : a->clock_hz / b->clock_hz;
	const gboolean both_show_enab = (one->bus.probed & other->bus.probed & PSIM_ENAB) &&
					!isnan(a->vertical.total + b->vertical.total);
	double error = 0;

	for (const struct psim_result *each = one; each; each = each == one ? other : NULL)
		error += 2 * each->bus.resolution_ticks /
			 (double)MAX(each->activity->end_tick - each->activity->first_tick, 1);

	return fabs(ratio - 1) > CLOCK_TOLERANCE + error ||
	       axes_differ(&a->horizontal, &b->horizontal) ||
	       axes_differ(&a->vertical, &b->vertical) || porches_differ(one, other) ||
	       (both_show_enab && a->enab != b->enab && one->verdict != PSIM_FAIL &&
		other->verdict != PSIM_FAIL);
}

static char *mode_text(const struct psim_mode *mode)
{
	g_autofree char *main = psim_mode_text(mode);
	const double counts[] = { mode->horizontal.sync, mode->horizontal.back, mode->vertical.sync,
				  mode->vertical.back };

	if (isnan(counts[0] + counts[1] + counts[2] + counts[3]))
		return g_steal_pointer(&main);
	return psim_text_printf(
		"%s, sync and back porch of %.0f and %.0f clocks, and %.0f and %.0f lines", main,
		counts[0], counts[1], counts[2], counts[3]);
}

/* What the panel's file leaves open must be taken alike in all. */
static gboolean check_choices(const struct psim_result *result, GError **error)
{
	const struct psim_result *first = NULL;

	PSIM_EACH_CAPTURE (part, result) {
		if (!(part->bus.probed & PSIM_CK) || !(part->bus.probed & PSIM_CONTROLS))
			continue;
		first = first ? first : part;
		if (part->check->latch_edge != first->check->latch_edge ||
		    (part->panel->mode != first->panel->mode &&
		     MIN(part->panel->mode, first->panel->mode) != PSIM_INPUT_ANY))
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_CAPTURE,
				"%s: it is judged on another clock edge or input mode than %s; state them with --latch-edge and --input-mode",
				part->capture->path, first->capture->path);
	}
	return TRUE;
}

gboolean psim_signoff_check_modes(const struct psim_result *result, GError **error)
{
	const struct psim_result *odd = NULL;
	const struct psim_result *usual = NULL;
	unsigned int most = 0;

	PSIM_EACH_CAPTURE (one, result) {
		const struct psim_result *unlike = NULL;
		unsigned int count = 0;

		if (psim_result_misplaces_clock(one))
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_WIRING,
				"%s: the clock is on %s, and not on %s; correct the plan's map, or capture it again with the probes as planned",
				one->capture->path,
				one->capture->wires[one->capture->stray_clock_pin].source,
				one->capture->wires[PSIM_PIN_CK].source);

		PSIM_EACH_CAPTURE (other, result)
			if (other != one && differ(one, other) && !count++)
				unlike = other;
		if (count && count >= most) {
			odd = one;
			usual = unlike;
			most = count;
		}
	}
	if (!odd)
		return check_choices(result, error);

	g_autofree char *its = mode_text(&odd->mode);
	g_autofree char *theirs = mode_text(&usual->mode);

	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_CAPTURE,
		"%s: it is of another mode (%s) than %s (%s); capture it again, with the board set up as for the others",
		odd->capture->path, its, usual->capture->path, theirs);
}
