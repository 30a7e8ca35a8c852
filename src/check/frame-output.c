#include "check/frame-output.h"

#include "base/text.h"
#include "model/glass.h"
#include "model/raster.h"

struct psim_frame_output {
	struct psim_log *log;
	const struct psim_power *power;
	struct psim_frame_plan plan;
	struct psim_glass *glass;
	struct psim_raster *raster;
	int64_t lead_in_lines; /* From a typical frame's top to VSYNC. 0 after the first frame. */

	gboolean done; /* No later frame can be wanted. */
	int64_t best_score;
	int64_t line_count;
	double start_exposure;
};

struct psim_frame_output *psim_frame_output_new(struct psim_log *log,
						const struct psim_power *power,
						const struct psim_frame_plan *plan)
{
	struct psim_frame_output *output = g_new0(struct psim_frame_output, 1);
	struct psim_result *result = log->result;
	const struct psim_panel *panel = log->panel;
	const double lines =
		psim_panel_typical(panel, PSIM_ROW_VSYNC_PERIOD, NAN) - panel->first_line;

	output->log = log;
	output->power = power;
	output->plan = *plan;
	output->best_score = -1;
	output->done = !plan->views;
	if (plan->views && plan->frame == PSIM_BEST_FRAME &&
	    MIN(panel->first_clock, panel->first_line) >= 0 && lines >= panel->height &&
	    lines <= 2 * PSIM_PANEL_MAX_SIDE && (log->bus->probed & PSIM_DATA))
		output->lead_in_lines = (int64_t)lines;
	if ((plan->views & PSIM_BIT(PSIM_VIEW_GLASS)) && log->panel->optics.listed) {
		output->glass = psim_glass_new(log->panel);
		psim_panel_assume(log->panel, "optics", NULL, result->assumptions);
	}
	if (plan->views & PSIM_BIT(PSIM_VIEW_RASTER))
		log->faults = g_array_new(FALSE, FALSE, sizeof(int64_t));
	if (log->faults || output->lead_in_lines)
		output->raster = psim_raster_new(log->survey);
	if (output->raster && log->bus->spare)
		psim_text_add(
			result->notes,
			"No colour pin is mapped, so a picture shows the other channels %s. For colours, add them to --map.",
			psim_raster_pixels_a_clock(log->survey) > 1
				? "side by side, as pixels of one clock"
				: "as shades of grey");
	return output;
}

static void close_views(struct psim_frame_output *output)
{
	g_clear_pointer(&output->glass, psim_glass_free);
	g_clear_pointer(&output->raster, psim_raster_free);
	g_clear_pointer(&output->log->faults, g_array_unref);
	output->done = TRUE;
}

void psim_frame_output_free(struct psim_frame_output *output)
{
	close_views(output);
	g_free(output);
}

void psim_frame_output_line(struct psim_frame_output *output, const struct psim_line *line)
{
	if (output->glass && !output->line_count++)
		output->start_exposure = psim_power_exposure(output->power, line->start.tick);
	if (output->raster)
		psim_raster_line(output->raster, line);
}

/* Where times are not real, a frame is taken to last as long as at 60 Hz. */
static double duration_s(const struct psim_frame_output *output, const struct psim_frame *frame)
{
	const double seconds =
		(double)(frame->end.tick - frame->first.start.tick) * output->log->tick_s;

	return isnan(seconds) ? 1.0 / 60 : seconds;
}

/* NULL for a view that was not asked for. */
static struct psim_image *draw(const struct psim_frame_output *output,
			       const struct psim_frame *frame, enum psim_view view)
{
	const double ticks = (double)MAX(frame->end.tick - frame->first.start.tick, 1);

	if (view == PSIM_VIEW_GLASS && output->glass)
		return psim_glass_view(output->glass,
				       (psim_power_exposure(output->power, frame->end.tick) -
					output->start_exposure) /
					       ticks);
	if (view == PSIM_VIEW_RASTER && output->log->faults)
		return psim_raster_draw(output->raster, frame, output->log->faults);
	return view == PSIM_VIEW_DATA && (output->plan.views & PSIM_BIT(view))
		       ? psim_image_copy(frame->image)
		       : NULL;
}

static void choose(struct psim_frame_output *output, const struct psim_frame *frame)
{
	struct psim_result *result = output->log->result;
	const gboolean best = output->plan.frame == PSIM_BEST_FRAME;
	/* Of frames that show nothing, the one with the most lines makes the best raster. */
	const int64_t score = frame->complete
				      ? INT64_MAX
				      : (int64_t)(frame->pixels << 16) + MIN(frame->lines, 0xffff);

	if (best ? score <= output->best_score : frame->index != output->plan.frame)
		return;
	output->best_score = score;
	result->check->shown_frame = frame->index;
	result->check->shown_is_sure =
		frame->complete && frame->position_proven && !frame->doubtful_pixels;
	for (enum psim_view view = 0; view < PSIM_VIEW_COUNT; view++) {
		psim_image_free(result->check->views[view]);
		result->check->views[view] = draw(output, frame, view);
	}
	if (!best || frame->complete)
		close_views(output);
}

/* Violations are recorded a block ahead of the lines, so some belong to the next frame. */
static void drop_faults(GArray *faults, int64_t before_latch)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < faults->len; i++)
		if (g_array_index(faults, int64_t, i) >= before_latch)
			g_array_index(faults, int64_t, kept++) = g_array_index(faults, int64_t, i);
	g_array_set_size(faults, kept);
}

gboolean psim_frame_output_frame(struct psim_frame_output *output, const struct psim_frame *frame,
				 GError **error)
{
	const struct psim_frame_plan *plan = &output->plan;
	struct psim_frame lead_in = { .image = NULL };
	gboolean written = TRUE;

	if (output->done)
		return TRUE;
	if (output->lead_in_lines && !frame->has_start && frame->has_end && !frame->pixels &&
	    frame->mode != PSIM_MODE_WITH_ENAB) {
		lead_in = *frame;
		lead_in.shown_count = 0;
		lead_in.image = psim_image_new(frame->image->width, frame->image->height);
		psim_raster_draw_lead_in(output->raster, output->lead_in_lines, &lead_in);
		frame = &lead_in;
	}
	if (output->glass && frame->pixels)
		psim_glass_drive(output->glass, frame->image, duration_s(output, frame));
	if (plan->frame != PSIM_ALL_FRAMES) {
		choose(output, frame);
	} else if (frame->pixels >= frame->image->width || frame->complete) {
		g_autoptr(psim_image) image =
			draw(output, frame, (enum psim_view)__builtin_ctz(plan->views));

		written = plan->each(plan->data, frame->index, image, error);
	}
	output->line_count = output->lead_in_lines = 0;
	if (output->log->faults) {
		psim_raster_clear(output->raster);
		drop_faults(output->log->faults, frame->end.latch);
	} else {
		g_clear_pointer(&output->raster, psim_raster_free);
	}
	psim_image_free(lead_in.image);
	return written;
}
