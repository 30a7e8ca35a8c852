#include "model/draw.h"

#include <string.h>

static void count_flags(struct psim_frame *frame, struct psim_shown_line *shown,
			const uint32_t *levels, size_t count)
{
	for (size_t x = 0; x < count; x++) {
		frame->doubtful_pixels += (levels[x] & PSIM_PIXEL_DOUBTFUL) != 0;
		if ((levels[x] & PSIM_PIXEL_UNKNOWN) && !shown->unknown_pixels++)
			shown->unknown_clock = shown->first_clock + (int64_t)x;
	}
}

static void reverse(struct psim_pixel *pixels, size_t count)
{
	for (size_t x = 0; x < count / 2; x++) {
		const struct psim_pixel pixel = pixels[x];

		pixels[x] = pixels[count - 1 - x];
		pixels[count - 1 - x] = pixel;
	}
}

void psim_draw_line(struct psim_frame *frame, const struct psim_palette *palette,
		    const struct psim_line *line, uint32_t row, int64_t first_clock)
{
	struct psim_image *image = frame->image;
	struct psim_shown_line *shown = &frame->shown[frame->shown_count++];
	const size_t count = (size_t)CLAMP((int64_t)line->kept - first_clock, 0, image->width);

	*shown = (struct psim_shown_line){
		.line = *line,
		.first_clock = first_clock,
		.room = MAX(line->clocks - first_clock, 0),
		.unknown_clock = -1,
	};
	if (!count)
		return;

	const uint32_t *levels = line->levels + first_clock;
	const gboolean mirrored = (levels[count - 1] & PSIM_RL) != 0;

	frame->mirroring = levels[count - 1] & (PSIM_RL | PSIM_UD);

	struct psim_pixel *pixels =
		&PSIM_PIXEL(image, mirrored ? image->width - count : 0,
			    frame->mirroring & PSIM_UD ? image->height - 1 - row : row);
	const uint32_t flags = psim_palette_pixels(palette, levels, count, pixels);

	if (mirrored)
		reverse(pixels, count);
	frame->pixels += count;
	if (line->enab_pulses ? line->enab_start.doubtful : line->start.doubtful)
		frame->doubtful_pixels += count;
	if (flags & (PSIM_PIXEL_DOUBTFUL | PSIM_PIXEL_UNKNOWN))
		count_flags(frame, shown, levels, count);
}

void psim_draw_clear(struct psim_frame *frame)
{
	struct psim_image *image = frame->image;

	if (frame->pixels)
		memset(image->pixels, 0, sizeof(*image->pixels) * image->width * image->height);
	frame->shown_count = 0;
	frame->pixels = frame->doubtful_pixels = 0;
}

void psim_draw_align_bottom(struct psim_frame *frame)
{
	struct psim_image *image = frame->image;
	const size_t shown = frame->shown_count * image->width;
	const size_t rest = (size_t)image->height * image->width - shown;
	const gboolean upside_down = (frame->mirroring & PSIM_UD) != 0;
	struct psim_pixel *pixels = image->pixels;

	if (!frame->pixels)
		return;
	memmove(upside_down ? pixels : pixels + rest, upside_down ? pixels + rest : pixels,
		shown * sizeof(*pixels));
	memset(upside_down ? pixels + shown : pixels, 0, rest * sizeof(*pixels));
}
