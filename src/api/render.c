/* render: frames as PNG files. */
#include "base/text.h"
#include "api/run.h"

#include <string.h>

struct series {
	const char *path;
	GPtrArray *inputs;
	int64_t written;
	int64_t first;
	int64_t last;
};

/* "out.png" becomes "out-0003.png". */
static char *numbered(const char *path, int64_t index)
{
	const char *dot = strrchr(path, '.');
	const size_t stem = dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path);

	return g_strdup_printf("%.*s-%04" G_GINT64_FORMAT "%s", (int)stem, path, index,
			       path + stem);
}

static gboolean write_numbered(void *data, int64_t index, const struct psim_image *image,
			       GError **error)
{
	struct series *series = data;
	g_autofree char *path = numbered(series->path, index);

	if (!series->written || index <= series->last)
		*series = (struct series){ series->path, series->inputs, .first = index };
	series->written++;
	series->last = index;
	return psim_png_save(image, path, series->inputs, error);
}

static gboolean read_frame(const char *text, const char *output_path, int64_t *frame,
			   GError **error)
{
	gint64 number = PSIM_BEST_FRAME;

	if (text && g_ascii_strcasecmp(text, "all") == 0)
		number = PSIM_ALL_FRAMES;
	else if (text && !g_ascii_string_to_signed(text, 10, 0, INT32_MAX, &number, NULL))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"--frame: \"%s\" is neither a frame's number, from 0, nor all", text);
	*frame = number;
	return number != PSIM_ALL_FRAMES || strcmp(output_path, "-") != 0 ||
	       PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
			      "--frame all writes a file for each frame; give -o a file's name");
}

static gboolean refuse_empty(const struct psim_result *result, GError **error)
{
	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			      "%s: it holds no frame to draw; check it, to see what is missing",
			      result->capture->path);
}

static gboolean write_one(struct psim_result *result, const struct psim_frame_plan *plan,
			  const char *path, GError **error)
{
	const struct psim_image *image = result->check->views[__builtin_ctz(plan->views)];
	const unsigned int frames = result->check->frames->len;

	if (!frames && !(image && (plan->views & PSIM_BIT(PSIM_VIEW_RASTER))))
		return refuse_empty(result, error);
	if (!image)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "%s: it has no frame %d; give one from 0 to %u",
				      result->capture->path, (int)plan->frame, frames - 1);

	const struct psim_frame_summary *frame =
		(uint64_t)result->check->shown_frame < frames
			? &g_array_index(result->check->frames, struct psim_frame_summary,
					 result->check->shown_frame)
			: NULL;

	if (frame && !frame->complete)
		psim_text_add(
			result->notes,
			"Frame %d is not complete; what the panel never received is transparent.",
			(int)frame->index);
	return psim_png_save(image, path, result->inputs, error);
}

static gboolean report_series(struct psim_result *result, const struct series *series,
			      GError **error)
{
	g_autofree char *first = numbered(series->path, series->first);
	g_autofree char *last = numbered(series->path, series->last);

	if (!series->written)
		return refuse_empty(result, error);
	psim_text_add(result->notes, "Wrote %s%s%s.", first, series->written > 1 ? " to " : "",
		      series->written > 1 ? last : "");
	return TRUE;
}

struct psim_result *psim_capture_render(const char *path, const struct psim_panel *panel,
					const char *output_path, const struct psim_options *options,
					GError **error)
{
	g_return_val_if_fail(path && panel && output_path, NULL);

	options = psim_options_or_defaults(options);

	g_autoptr(GPtrArray) inputs = psim_options_inputs(options, path, panel);
	struct series series = { .path = output_path, .inputs = inputs };
	const int32_t view = MAX(options->view, 0);
	struct psim_check_plan plan = { .frames = { PSIM_BIT(view), .each = write_numbered,
						    .data = &series },
					.rows_only = TRUE };

	if (!read_frame(options->frame, output_path, &plan.frames.frame, error))
		return NULL;
	if (view == PSIM_VIEW_GLASS && !panel->optics.listed) {
		psim_error_set(
			error, PSIM_ERROR_PANEL,
			"%s has no [optics] for the glass view; add them to its file, or use --view data",
			panel->name);
		return NULL;
	}

	g_autoptr(psim_result) result = psim_run_capture(path, panel, options, &plan, error);

	if (!result || !(plan.frames.frame == PSIM_ALL_FRAMES
				 ? report_series(result, &series, error)
				 : write_one(result, &plan.frames, output_path, error)))
		return NULL;
	result->kind = PSIM_RESULT_TEXT;
	result->verdict = PSIM_PASS;
	return psim_options_warn(options, "render", NULL, NULL, g_steal_pointer(&result));
}
