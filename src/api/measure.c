/* measure: the figures of any raster bus, with no panel. */
#include "api/saving.h"
#include "api/measure.h"
#include "api/run.h"
#include "base/text.h"
#include "check/fit.h"
#include "measure/mode.h"
#include "videomode/config.h"

static gboolean print_config(struct psim_result *result, const struct psim_dialect *dialect,
			     GError **error)
{
	struct psim_timing timing;

	if (!psim_mode_timing(&result->mode, &timing))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_TIMING,
			"%s: a configuration needs the porches and the active size; capture CK and ENAB, with any syncs, for two frames' time",
			result->capture->path);
	/* More digits than these are the analyzer's crystal, not the source's. */
	timing.clock_hz =
		g_ascii_strtod(psim_number_label(timing.clock_hz / 1e6, 5).text, NULL) * 1e6;
	result->text = psim_config_print(&timing, dialect, "measured", result->notes);
	return TRUE;
}

/* Figures that do not add up are explained, or have been withheld. */
static void add_notes(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const double by_time = mode->frame_ticks / mode->line_ticks;

	if (fabs(by_time - mode->vertical.total) >= 0.75)
		psim_text_add(
			result->notes,
			"A frame has %.0f pulses of HSYNC, but lasts as long as %.1f usual lines: some lines are %s.",
			mode->vertical.total, by_time,
			by_time > mode->vertical.total ? "longer, or have no pulse"
						       : "shorter, or have two");
	if (mode->skips_lines)
		psim_text_add(
			result->notes,
			"ENAB leaves lines out within the picture, so the active lines are not together, and no vertical front porch is given.");
	if (mode->porch_withheld)
		psim_text_add(
			result->notes,
			"ENAB overlaps a sync's pulse, so a porch would be negative, and those of that axis are not given.");
}

gboolean psim_measured_size_fits(const struct psim_result *checked, const char *expect_path,
				 GError **error)
{
	const char *obstacle = NULL;

	if (!psim_mode_has_size(&checked->mode))
		obstacle = "no whole frame with ENAB gives the picture's size";
	if (isnan(checked->mode.clock_ticks))
		obstacle = "there is no usable CK";
	if (!(checked->bus.probed & PSIM_DATA & ~checked->bus.spare))
		obstacle = "no colour pin is mapped";
	if (obstacle)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"%s: --expect cannot be judged without a panel, since %s; fix that, or give --panel",
			checked->capture->path, obstacle);

	g_autoptr(psim_image) expected =
		psim_picture_match_load(expect_path, checked->panel, error);

	return expected != NULL;
}

/* Keeps the figures and the pictures, and drops the limitless panel with its frames. */
static void make_measurement(struct psim_result *result)
{
	struct psim_check_result *check = result->check;
	struct psim_image **raster = &check->views[PSIM_VIEW_RASTER];

	result->kind = PSIM_RESULT_MEASURE;
	result->panels = psim_fitting_panels(&result->mode);
	if (check->detailed && (!*raster || isnan(result->mode.line_ticks))) {
		psim_text_add(result->notes,
			      "The picture is empty, since one needs lines: probe HSYNC or ENAB.");
		psim_image_free(*raster);
		*raster = psim_image_new(1, 1);
	}
	g_array_set_size(check->frames, 0);
	g_clear_pointer(&result->panel, psim_panel_free);
}

struct psim_result *psim_check_without_panel(const char *path, const struct psim_options *options,
					     GError **error)
{
	static const struct psim_check_plan plan = { .frames.frame = PSIM_BEST_FRAME };
	g_autoptr(psim_result) result = psim_run_capture(path, NULL, options, &plan, error);

	if (!result)
		return NULL;
	if (isnan(result->mode.line_ticks) && isnan(result->mode.clock_ticks) &&
	    isnan(result->mode.frame_s)) {
		psim_error_set(
			error, PSIM_ERROR_CAPTURE,
			"%s: no clock, sync or ENAB repeats in it; check the probes, or name the channels with --map",
			result->capture->path);
		return NULL;
	}
	if (options->expect_path && !psim_measured_size_fits(result, options->expect_path, error))
		return NULL;
	add_notes(result);
	make_measurement(result);
	return g_steal_pointer(&result);
}

struct psim_result *psim_capture_measure(const char *path, const struct psim_options *options,
					 GError **error)
{
	struct psim_options own = *psim_options_or_defaults(options);

	own.expect_path = own.timing_path = NULL;
	own.until_fail = FALSE;
	if (!psim_source_is_usable(path, NULL, &own, error))
		return NULL;

	g_autoptr(psim_result) result = psim_check_without_panel(path, &own, error);

	if (!result)
		return NULL;
	psim_result_drop_rows(result);
	if (own.as >= 0 && !print_config(result, psim_dialect_at((size_t)own.as), error))
		return NULL;
	return psim_options_warn(&own, "measure", path ? psim_only_save : NULL,
				 PSIM_ONLY_CHECK_SAVES, g_steal_pointer(&result));
}
