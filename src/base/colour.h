/* From the levels of the data pins to 8-bit colours. */
#ifndef PSIM_BASE_COLOUR_H
#define PSIM_BASE_COLOUR_H

#include "base/image.h"
#include "base/pin.h"

#include <string.h>

struct psim_palette {
	uint32_t parts[PSIM_COLOURS][256]; /* The bytes of a pixel that has just this colour. */
	uint8_t nibbles[PSIM_COLOURS][2]
		       [16]; /* Its value is that of the two halves of its pins, ORed. */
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

/* The same for @count of them. Returns the bits that any of @levels has. */
uint32_t psim_palette_pixels(const struct psim_palette *palette, const uint32_t *levels,
			     size_t count, struct psim_pixel *pixels);

/* @pixel, moved towards the colour 0xRRGGBB by @percent. */
struct psim_pixel psim_pixel_tint(struct psim_pixel pixel, uint32_t colour, unsigned int percent);

/* Longer lines and frames are cut off at this. */
#define PSIM_RASTER_MAX_SIDE 4096

/* Latched levels as a pixel: blanking dimmed, and the syncs and ENAB tinted. */
struct psim_pixel psim_raster_pixel(const struct psim_palette *palette, uint32_t levels,
				    gboolean shown);

#endif
