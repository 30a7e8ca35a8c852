#include "check/gallery.h"

#include "base/text.h"
#include "model/glass.h"
#include "model/raster.h"

#define DISTINCT_KEPT 8

struct psim_gallery {
	struct psim_ledger *ledger;
	const struct psim_power *power;
	struct psim_gallery_plan plan;
	struct psim_glass *glass;
	struct psim_raster *raster;
	gboolean done; /* No later frame can be wanted. */
	int64_t best_score;
	int64_t line_count;
	double start_exposure;
};

struct psim_gallery *psim_gallery_new(struct psim_ledger *ledger, const struct psim_power *power,
				      const struct psim_gallery_plan *plan)
{
	struct psim_gallery *gallery = g_new0(struct psim_gallery, 1);
	struct psim_result *result = ledger->result;

	gallery->ledger = ledger;
	gallery->power = power;
	gallery->plan = *plan;
	gallery->best_score = -1;
	gallery->done = !plan->views;
	if ((plan->views & PSIM_BIT(PSIM_VIEW_GLASS)) && ledger->panel->optics.listed) {
		gallery->glass = psim_glass_new(ledger->panel);
		psim_panel_assume(ledger->panel, "optics", NULL, result->assumptions);
	}
	if (plan->views & PSIM_BIT(PSIM_VIEW_RASTER)) {
		gallery->raster = psim_raster_new(ledger->panel, ledger->bus);
		ledger->faults = g_array_new(FALSE, FALSE, sizeof(int64_t));
	}
	if (plan->keeps_distinct)
		result->pictures = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	return gallery;
}

static void close_views(struct psim_gallery *gallery)
{
	g_clear_pointer(&gallery->glass, psim_glass_free);
	g_clear_pointer(&gallery->raster, psim_raster_free);
	g_clear_pointer(&gallery->ledger->faults, g_array_unref);
	gallery->done = TRUE;
}

void psim_gallery_free(struct psim_gallery *gallery)
{
	close_views(gallery);
	g_free(gallery);
}

void psim_gallery_line(struct psim_gallery *gallery, const struct psim_line *line)
{
	if (gallery->glass && !gallery->line_count++)
		gallery->start_exposure = psim_power_exposure(gallery->power, line->start.tick);
	if (gallery->raster)
		psim_raster_line(gallery->raster, line);
}

static void list(const struct psim_gallery *gallery, const struct psim_frame *frame, uint32_t crc32)
{
	static const char *const modes[] = { NULL, "enab", "fixed" };
	struct psim_result *result = gallery->ledger->result;
	const struct psim_frame_summary summary = {
		frame->index,  frame->complete,		crc32,
		frame->pixels, frame->first.start.tick, modes[frame->mode],
	};

	if (result->frames->len < PSIM_FRAMES_LISTED)
		g_array_append_val(result->frames, summary);
	else if (frame->index == PSIM_FRAMES_LISTED)
		psim_text_add(result->notes,
			      "Every frame was checked, but only the first %d are listed.",
			      PSIM_FRAMES_LISTED);
	if (result->pictures && frame->complete &&
	    g_hash_table_size(result->pictures) < DISTINCT_KEPT &&
	    !g_hash_table_contains(result->pictures, GUINT_TO_POINTER(crc32)))
		g_hash_table_insert(result->pictures, GUINT_TO_POINTER(crc32),
				    psim_image_copy(frame->image));
}

/* Where times are not real, a frame is taken to last as long as at 60 Hz. */
static double duration_s(const struct psim_gallery *gallery, const struct psim_frame *frame)
{
	const double seconds =
		(double)(frame->end.tick - frame->first.start.tick) * gallery->ledger->tick_s;

	return isnan(seconds) ? 1.0 / 60 : seconds;
}

/* NULL for a view that was not asked for. */
static struct psim_image *draw(const struct psim_gallery *gallery, const struct psim_frame *frame,
			       enum psim_view view)
{
	const double ticks = (double)MAX(frame->end.tick - frame->first.start.tick, 1);

	if (view == PSIM_VIEW_GLASS && gallery->glass)
		return psim_glass_view(gallery->glass,
				       (psim_power_exposure(gallery->power, frame->end.tick) -
					gallery->start_exposure) /
					       ticks);
	if (view == PSIM_VIEW_RASTER && gallery->raster)
		return psim_raster_draw(gallery->raster, frame, gallery->ledger->faults);
	return view == PSIM_VIEW_DATA && (gallery->plan.views & PSIM_BIT(view))
		       ? psim_image_copy(frame->image)
		       : NULL;
}

static void choose(struct psim_gallery *gallery, const struct psim_frame *frame)
{
	struct psim_result *result = gallery->ledger->result;
	const gboolean best = gallery->plan.frame == PSIM_BEST_FRAME;
	/* Of frames that show nothing, the one with the most lines makes the best raster. */
	const int64_t score = frame->complete
				      ? INT64_MAX
				      : (int64_t)(frame->pixels << 16) + MIN(frame->lines, 0xffff);

	if (best ? score <= gallery->best_score : frame->index != gallery->plan.frame)
		return;
	gallery->best_score = score;
	result->shown_frame = frame->index;
	for (enum psim_view view = 0; view < PSIM_VIEW_COUNT; view++) {
		psim_image_free(result->views[view]);
		result->views[view] = draw(gallery, frame, view);
	}
	if (!best || frame->complete)
		close_views(gallery);
}

/* Violations are booked a block ahead of the lines, so some belong to the next frame. */
static void drop_faults(GArray *faults, int64_t before_latch)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < faults->len; i++)
		if (g_array_index(faults, int64_t, i) >= before_latch)
			g_array_index(faults, int64_t, kept++) = g_array_index(faults, int64_t, i);
	g_array_set_size(faults, kept);
}

gboolean psim_gallery_frame(struct psim_gallery *gallery, const struct psim_frame *frame,
			    uint32_t crc32, GError **error)
{
	const struct psim_gallery_plan *plan = &gallery->plan;
	gboolean written = TRUE;

	if (frame->index >= 0)
		list(gallery, frame, crc32);
	if (gallery->done)
		return TRUE;
	if (gallery->glass && frame->pixels)
		psim_glass_drive(gallery->glass, frame->image, duration_s(gallery, frame));
	if (plan->frame != PSIM_ALL_FRAMES) {
		choose(gallery, frame);
	} else if (frame->pixels >= frame->image->width || frame->complete) {
		PSIM_AUTO(psim_image)
		image = draw(gallery, frame, (enum psim_view)__builtin_ctz(plan->views));

		written = plan->each(plan->data, frame->index, image, error);
	}
	gallery->line_count = 0;
	if (gallery->raster) {
		psim_raster_clear(gallery->raster);
		drop_faults(gallery->ledger->faults, frame->end.latch);
	}
	return written;
}
