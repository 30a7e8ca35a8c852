/* From the levels of the data pins to 8-bit colours. */
#ifndef PSIM_BASE_COLOUR_H
#define PSIM_BASE_COLOUR_H

#include "base/image.h"
#include "base/pin.h"

#include <string.h>

struct psim_palette {
	uint32_t parts[PSIM_COLOURS][256]; /* The bytes of a pixel that has just this colour. */
};

/* Below a colour's run of @known top bits, those bits repeat. It widens to 8 the same way. */
void psim_palette_init(struct psim_palette *palette, unsigned int colour_bits, uint32_t known);

static inline struct psim_pixel psim_palette_pixel(const struct psim_palette *palette,
						   uint32_t levels)
{
	const uint32_t bytes = palette->parts[0][levels & 0xff] |
			       palette->parts[1][levels >> 8 & 0xff] |
			       palette->parts[2][levels >> 16 & 0xff];
	struct psim_pixel pixel;

	memcpy(&pixel, &bytes, sizeof(pixel));
	return pixel;
}

/* @pixel, moved towards the colour 0xRRGGBB by @percent. */
struct psim_pixel psim_pixel_tint(struct psim_pixel pixel, uint32_t colour, unsigned int percent);

/* Longer lines and frames are cut off at this. */
#define PSIM_RASTER_MAX_SIDE 4096

/* Latched levels as a pixel: blanking dimmed, and the syncs and ENAB tinted. */
struct psim_pixel psim_raster_pixel(const struct psim_palette *palette, uint32_t levels,
				    gboolean shown);

#endif
