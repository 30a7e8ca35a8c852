/* generate: a synthetic capture, or the picture that it would carry. */
#include "api/config.h"
#include "base/text.h"
#include "formats/sigrok/srzip.h"
#include "stimulus/source.h"
#include "videomode/solve.h"
#include "stimulus/writer.h"

#include <string.h>

enum form {
	SR,
	VCD,
	PNG
};

static gboolean choose_form(const char *path, const char *format, enum form *form, GError **error)
{
	static const char *const names[] = { "sr", "vcd", "png", NULL };
	const char *dot = strrchr(path, '.');
	const char *implied = strcmp(path, "-") == 0 ? "vcd" : dot ? dot + 1 : "";
	const int index = psim_text_choose(format ? format : implied, names, NULL);

	*form = (enum form)index;
	return index >= 0 ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_USAGE,
		       "%s: end its name in .sr, .vcd or .png, or give one of those with --format",
		       path);
}

static void override_axis(struct psim_axis *axis, const struct psim_axis *given)
{
	axis->active = given->active >= 0 ? given->active : axis->active;
	axis->front = given->front >= 0 ? given->front : axis->front;
	axis->sync = given->sync >= 0 ? given->sync : axis->sync;
	axis->back = given->back >= 0 ? given->back : axis->back;
}

static gboolean find_timing(struct psim_result *result, const struct psim_options *options,
			    gboolean enab_low, struct psim_timing *timing, GError **error)
{
	const char *path = options->timing_path;

	if (path) {
		g_autoptr(psim_config) config = psim_config_of_options(options, TRUE, error);

		if (!config)
			return FALSE;
		psim_config_summarise(config, path, result);
		*timing = config->timing;
	} else {
		*timing = psim_timing_typical(result->panel, enab_low);
		if (!psim_timing_solve(result->panel, enab_low, timing, error))
			return FALSE;
		timing->clock_hz = isnan(options->clock_hz) ? timing->clock_hz : options->clock_hz;
	}
	override_axis(&timing->horizontal,
		      &(struct psim_axis){ options->hactive, options->hfront_porch,
					   options->hsync_length, options->hback_porch });
	override_axis(&timing->vertical,
		      &(struct psim_axis){ options->vactive, options->vfront_porch,
					   options->vsync_length, options->vback_porch });
	return TRUE;
}

static struct psim_image *find_picture(struct psim_result *result, const struct psim_source *source,
				       const struct psim_options *options, GError **error)
{
	const uint32_t width = (uint32_t)source->timing.horizontal.active;
	const uint32_t height = (uint32_t)source->timing.vertical.active;

	if (options->image_path && options->pattern >= 0) {
		psim_error_set(error, PSIM_ERROR_USAGE, "give --image or --pattern, not both");
		return NULL;
	}
	if (width * height > PSIM_SOURCE_MAX_FRAME_CLOCKS) {
		psim_error_set(error, PSIM_ERROR_TIMING,
			       "%ux%u pixels is past the limit of %d million; check the sizes",
			       width, height, PSIM_SOURCE_MAX_FRAME_CLOCKS / 1000000);
		return NULL;
	}
	if (!options->image_path)
		return psim_source_picture(source, (enum psim_pattern)MAX(options->pattern, 0));

	g_autoptr(psim_image) image = psim_png_load(options->image_path, error);

	if (image && (image->width != width || image->height != height))
		psim_text_add(result->notes, "%s is scaled from %ux%u to %ux%u.",
			      options->image_path, image->width, image->height, width, height);
	return image ? psim_pattern_fit(image, width, height,
					(unsigned int)source->panel->colour_bits)
		     : NULL;
}

static gboolean write_capture(struct psim_source *source, enum form form, const char *path,
			      const GPtrArray *inputs, GError **error)
{
	g_autoptr(psim_outfile) file = form == SR ? psim_srzip_open(path, inputs, error)
						  : psim_outfile_open(path, inputs, error);

	if (!file)
		return FALSE;

	const struct psim_writer writer =
		form == SR ? psim_sr_writer(file, path) : psim_vcd_writer(file);
	const gboolean written = psim_source_run(source, &writer.sink, error);

	writer.free(writer.sink.data);
	return written && psim_outfile_commit(file, error);
}

static void describe(struct psim_result *result, const struct psim_source *source)
{
	const struct psim_axis *across = &source->timing.horizontal;
	const struct psim_axis *down = &source->timing.vertical;

	psim_text_add(
		result->notes,
		"Synthetic: %dx%d at %s; sync, back and front porch of %d, %d and %d clocks, and of %d, %d and %d lines%s%s.",
		across->active, down->active,
		psim_quantity_label(source->timing.clock_hz, PSIM_FREQUENCY).text, across->sync,
		across->back, across->front, down->sync, down->back, down->front,
		source->sampled ? "; sampled at " : "",
		source->sampled ? psim_quantity_label(source->ticks_per_s, PSIM_SAMPLE_RATE).text
				: "");
	if (psim_panel_has_row(source->panel, PSIM_ROW_VSYNC_DELAY) &&
	    !source->vsync_delay_clocks && source->enab != PSIM_ENAB_HELD_LOW)
		psim_text_add(
			result->notes,
			"The syncs change together, which fails vsync.delay; --vsync-delay 1 parts them.");
	if (source->faults.pins[PSIM_FAULT_RUNT_CLOCK] && source->sampled &&
	    source->ticks_per_s < 6 * source->timing.clock_hz)
		psim_text_add(
			result->notes,
			"The runt pulse is shorter than a sample and may be lost; give a --samplerate of six times the clock.");
}

static gboolean set_up(struct psim_result *result, const struct psim_options *options,
		       enum form form, struct psim_source *source, GError **error)
{
	const struct psim_panel *panel = result->panel;
	const double rate_hz = options->samplerate_hz;
	const double delay_ns = panel->limits[PSIM_ROW_VSYNC_DELAY].min.constant;
	struct psim_timing timing;
	gboolean enab_low;
	uint32_t levels;

	if (!psim_config_ties(panel->family ? panel->family : panel, options, &enab_low, &levels,
			      error) ||
	    !find_timing(result, options, enab_low, &timing, error))
		return FALSE;
	psim_source_init(source, panel, &timing);
	source->steady_levels = levels;
	source->enab = enab_low ? PSIM_ENAB_HELD_LOW : source->enab;
	source->options = options;
	if (!result->config && !enab_low && delay_ns > 0)
		source->vsync_delay_clocks = (int32_t)fmin(
			ceil(delay_ns * 1e-9 * timing.clock_hz + 0.25), PSIM_TIMING_MAX_COUNT);
	if (!psim_source_configure(source, options, error))
		return FALSE;
	source->sampled = form == SR || !isnan(rate_hz);
	source->ticks_per_s =
		source->sampled
			? round(isnan(rate_hz) ? psim_source_sufficient_rate(source) : rate_hz)
			: PSIM_VCD_TICKS_PER_S;
	return source->ticks_per_s <= PSIM_VCD_TICKS_PER_S / 10 || !source->sampled ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_USAGE,
		       "--samplerate: give at most 100 GS/s; for exact times write VCD without it");
}

struct psim_result *psim_capture_generate(const char *output_path, const struct psim_panel *panel,
					  const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(output_path && panel, NULL);

	options = psim_options_or_defaults(options);

	g_autoptr(GPtrArray) inputs = psim_options_inputs(options, NULL, panel);
	g_autoptr(psim_panel) in_mode = psim_config_panel(panel, options, error);
	g_autoptr(psim_result) result = psim_result_new(PSIM_RESULT_TEXT, in_mode);
	struct psim_source source;
	enum form form;

	if (!in_mode || !choose_form(output_path, options->format, &form, error) ||
	    !set_up(result, options, form, &source, error))
		return NULL;

	g_autoptr(psim_image) image = find_picture(result, &source, options, error);

	source.image = image;
	if (!image || !(form == PNG ? psim_png_save(image, output_path, inputs, error)
				    : write_capture(&source, form, output_path, inputs, error)))
		return NULL;
	if (form != PNG)
		describe(result, &source);
	return psim_options_warn(options, "generate", NULL, NULL, g_steal_pointer(&result));
}
