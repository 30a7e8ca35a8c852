#include "check/picture/match.h"

static gboolean has_opaque_pixel(const struct psim_image *image)
{
	for (size_t i = 0; i < (size_t)image->width * image->height; i++)
		if (image->pixels[i].alpha)
			return TRUE;
	return FALSE;
}

/* As generate sends it. */
static void lay_on_black(struct psim_image *image)
{
	for (struct psim_pixel *pixel = image->pixels;
	     pixel < image->pixels + (size_t)image->width * image->height; pixel++)
		for (size_t colour = 0; colour < PSIM_COLOURS; colour++)
			pixel->rgb[colour] = (uint8_t)(pixel->rgb[colour] * pixel->alpha / 255);
}

struct psim_image *psim_picture_match_load(const char *path, const struct psim_panel *panel,
					   GError **error)
{
	g_autoptr(psim_image) image = psim_png_load(path, error);

	if (image && panel &&
	    (image->width != (uint32_t)panel->width || image->height != (uint32_t)panel->height)) {
		psim_error_set(
			error, PSIM_ERROR_USAGE,
			"%s: it is %ux%u, and the panel %dx%d; give the picture at the panel's size",
			path, image->width, image->height, panel->width, panel->height);
		return NULL;
	}
	if (image && !has_opaque_pixel(image)) {
		psim_error_set(
			error, PSIM_ERROR_USAGE,
			"%s: it is wholly transparent, so any frame would match it; give the picture that was sent",
			path);
		return NULL;
	}
	if (image)
		lay_on_black(image);
	return g_steal_pointer(&image);
}

struct psim_picture_match *
psim_picture_match_new(struct psim_log *log, const struct psim_image *expected, uint8_t tolerance)
{
	struct psim_picture_match *match = g_new0(struct psim_picture_match, 1);

	match->log = log;
	match->expected = expected;
	match->tolerance = tolerance;
	match->bits = psim_picture_bits(log);
	return match;
}

void psim_picture_match_free(struct psim_picture_match *match)
{
	psim_image_free(match->shown);

	g_free(match);
}

static void keep(struct psim_picture_match *match, const struct psim_frame *frame, gboolean differs)
{
	const int rank = 1 + frame->complete + 2 * (differs && frame->position_proven);

	if (rank <= match->shown_rank)
		return;
	psim_image_free(match->shown);
	match->shown = psim_image_copy(frame->image);
	match->shown_rank = rank;
	match->shown_index = frame->index;
	match->shown_whole = frame->complete;
	match->shown_proven = frame->position_proven;
	match->placing = (struct psim_placing){ frame->mode, frame->mirroring };
}

/* The line that gave the picture's pixel @index. */
static void locate(struct psim_measurement *measurement, const struct psim_frame *frame,
		   size_t index)
{
	const struct psim_image *image = frame->image;
	const size_t x = index % image->width;
	const size_t y = index / image->width;
	const size_t row = frame->mirroring & PSIM_UD ? image->height - 1 - y : y;
	const struct psim_line *line =
		row < frame->shown_count ? &frame->shown[row].line : &frame->first;

	measurement->tick = line->start.tick;
	measurement->latch = line->start.latch;
	if (row < frame->shown_count)
		measurement->latch +=
			frame->shown[row].first_clock +
			(int64_t)(frame->mirroring & PSIM_RL ? image->width - 1 - x : x);
	psim_measurement_place(measurement, line);
}

static void compare(struct psim_picture_match *match, const struct psim_frame *frame)
{
	struct psim_comparison comparison = psim_picture_match_comparison(match);

	comparison.seen = frame->image;
	comparison.whole = frame->complete;

	const struct psim_difference difference = psim_comparison_count(&comparison);
	const uint64_t count = difference.pixels;
	struct psim_measurement measurement =
		psim_measurement_exact(match->log, PSIM_ROW_PICTURE_MATCH, (double)count);

	keep(match, frame, count > 0);
	if (frame->complete) {
		match->alike_frames += match->whole_frames++ && count == match->last.pixels &&
				       difference.first == match->last.first;
		match->last = difference;
	}
	/* Part of a frame can prove a picture wrong, but not right. */
	if (!frame->complete && (!frame->position_proven || count <= frame->doubtful_pixels))
		return;
	/* That a picture matches from a guessed place shows that the guess was right. */
	measurement.low = frame->position_proven
				  ? fmax(measurement.value - (double)frame->doubtful_pixels, 0)
				  : 0;
	measurement.high += (double)frame->doubtful_pixels;
	if (count)
		locate(&measurement, frame, difference.first);
	psim_log_add(match->log, PSIM_ROW_PICTURE_MATCH, &measurement, 0);
	if (measurement.verdict == PSIM_FAIL)
		match->log->result->rows[PSIM_ROW_PICTURE_MATCH].faulty_pins |=
			difference.bits >> (PSIM_MAX_COLOUR_BITS - match->log->panel->colour_bits);
}

void psim_picture_match_frame(struct psim_picture_match *match, const struct psim_frame *frame)
{
	if (!match->bits)
		return;
	if (match->expected && (frame->pixels || frame->complete))
		compare(match, frame);
	else if (frame->pixels && frame->complete)
		keep(match, frame, FALSE);
}

struct psim_image *psim_picture_match_difference(const struct psim_picture_match *match)
{
	const struct psim_comparison comparison = psim_picture_match_comparison(match);

	return match->shown && match->expected ? psim_comparison_draw(&comparison) : NULL;
}
