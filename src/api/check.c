/* check: a capture, or a configuration with no capture. */
#include "api/saving.h"
#include "api/config.h"
#include "api/measure.h"
#include "api/run.h"
#include "api/until-fail.h"
#include "base/text.h"
#include "diagnose/picture/movement.h"
#include "stimulus/source.h"
#include "videomode/solve.h"

/* What a check with no panel does not use. The first is used with a device. */
static const char *const file_and_no_panel[] = { "save", "all-pins", "trust-average", NULL };

struct psim_result *psim_capture_check(const char *path, const struct psim_panel *panel,
				       const struct psim_options *options, GError **error)
{
	options = psim_options_or_defaults(options);
	if (!psim_source_is_usable(path, panel, options, error))
		return NULL;
	if (!panel)
		return psim_options_warn(
			options, "check", path ? file_and_no_panel : file_and_no_panel + 1,
			"without a panel", psim_check_without_panel(path, options, error));

	g_autoptr(psim_result) result =
		options->until_fail
			? psim_run_until_fail(panel, options, error)
			: psim_run_capture(path, panel, options, &psim_usual_plan, error);

	if (!result ||
	    (path && options->save_path && !psim_save_worst(result, path, panel, options, error)))
		return NULL;
	return psim_options_warn(options, "check", NULL, NULL, g_steal_pointer(&result));
}

/* How far from its place the picture lies, where the syncs place it rather than ENAB. */
static struct psim_movement shift_of(const struct psim_panel *panel,
				     const struct psim_timing *timing, gboolean enab_low)
{
	struct psim_movement shift = { .kind = PSIM_SHIFTED };

	if (enab_low && panel->first_clock >= 0)
		shift.x = psim_timing_first_clock(panel, &timing->horizontal) - panel->first_clock;
	if ((enab_low || panel->rows_are_fixed) && panel->first_line >= 0)
		shift.y = psim_timing_first_line(panel, &timing->vertical) - panel->first_line;
	return shift;
}

static void add_notes(struct psim_result *result, const char *select, gboolean enab_low)
{
	const struct psim_panel *panel = result->panel;
	const struct psim_timing *timing = &result->config->timing;
	const struct psim_movement shift = shift_of(panel, timing, enab_low);

	if (psim_panel_has_row(panel, PSIM_ROW_VSYNC_DELAY) && !enab_low)
		psim_text_add(
			result->notes,
			"Most controllers change both syncs on one clock edge. Coincident sync edges would fail vsync.delay: check it in a capture.");
	if (timing->drive == PSIM_DRIVE_UNSTATED || timing->enab == PSIM_POLARITY_UNSTATED ||
	    timing->hsync == PSIM_POLARITY_UNSTATED || timing->vsync == PSIM_POLARITY_UNSTATED)
		psim_text_add(
			result->assumptions,
			"A polarity or clock edge that the configuration does not state suits the panel.");
	psim_config_note_size(result);
	if (shift.x || shift.y) {
		g_autofree char *text = psim_shift_text(shift);

		psim_text_add(result->notes,
			      "The panel's fixed start shows the picture %s of its place.", text);
	}

	g_autofree char *part = psim_panel_word(panel);
	g_autofree char *path = psim_shell_word(result->config->path);
	g_autofree char *which = select ? psim_shell_word(select) : NULL;

	if (result->verdict == PSIM_FAIL)
		psim_text_add(
			result->notes,
			"\"panelsim timing --panel %s --timing %s%s%s --as %s%s\" prints the smallest change that passes.",
			part, path, which ? " --select " : "", which ? which : "",
			result->config->dialect, enab_low ? " --tie ENAB=0" : "");
}

struct psim_result *psim_timing_check(const struct psim_panel *panel,
				      const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(panel, NULL);

	options = psim_options_or_defaults(options);
	if (!options->timing_path || options->expect_path) {
		psim_error_set(error, PSIM_ERROR_USAGE,
			       options->timing_path
				       ? "--expect needs a capture"
				       : "give a capture, or a configuration with --timing");
		return NULL;
	}

	g_autoptr(psim_config) config = psim_config_of_options(options, TRUE, error);
	struct psim_source source;
	gboolean enab_low;

	if (!config)
		return NULL;
	psim_source_init(&source, panel, &config->timing);
	if (!psim_config_ties(panel, options, &enab_low, &source.steady_levels, error))
		return NULL;

	const struct psim_timing timing = config->timing;
	const struct psim_check_plan plan = { .frames = psim_usual_plan.frames, .timing = &timing };
	g_autoptr(psim_image) image = psim_source_picture(&source, PSIM_PATTERN_BRING_UP);

	source.image = image;
	source.enab = enab_low ? PSIM_ENAB_HELD_LOW : source.enab;
	if (timing.drive == PSIM_DRIVE_UNSTATED && options->latch_edge >= 0)
		source.timing.drive =
			psim_drive_edge_for((enum psim_clock_edge)options->latch_edge);

	g_autoptr(psim_run) run = psim_run_new(panel, options, &plan, error);

	if (!run)
		return NULL;

	const struct psim_sink sink = psim_run_sink(run);

	if (!psim_source_run(&source, &sink, error))
		return NULL;
	psim_config_summarise(config, options->timing_path, psim_run_result(run));

	struct psim_result *result = psim_run_finish(run);

	add_notes(result, options->select, enab_low);
	return psim_options_warn(options, "check",
				 (const char *const[]){ PSIM_CAPTURE_OPTIONS, NULL },
				 "without a capture", result);
}
