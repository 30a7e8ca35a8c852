/* Two pictures of one size, compared on the bits that were probed. */
#ifndef PSIM_CHECK_PICTURE_COMPARISON_H
#define PSIM_CHECK_PICTURE_COMPARISON_H

#include "base/image.h"
#include "base/pin.h"

#define PSIM_ALL_BITS PSIM_DATA
/* Fewer wrong pixels than this are noise, and evidence of nothing. */
#define PSIM_FEWEST_PIXELS 16

struct psim_comparison {
	const struct psim_image *seen;
	const struct psim_image *expected; /* Where it is transparent, anything will do. */
	uint32_t bits; /* Of 0xBBGGRR. */
	gboolean whole; /* A pixel that was never received is wrong. */
	uint8_t level_step; /* One level of the panel, of 255, */
	uint8_t tolerance; /* and by how many a colour may be off. */
};

static inline uint32_t psim_pixel_bits(struct psim_pixel pixel)
{
	return (uint32_t)(pixel.rgb[0] | pixel.rgb[1] << 8 | pixel.rgb[2] << 16);
}

/* Whether some colour within the tolerance of @expected has the bits that were @seen. */
gboolean psim_comparison_tolerates(const struct psim_comparison *comparison, struct psim_pixel seen,
				   struct psim_pixel expected);

/* Both pixels are there, and they differ. */
static inline gboolean psim_comparison_conflicts(const struct psim_comparison *comparison,
						 struct psim_pixel seen, struct psim_pixel expected)
{
	return ((psim_pixel_bits(seen) ^ psim_pixel_bits(expected)) & comparison->bits) &&
	       seen.alpha && expected.alpha &&
	       !(comparison->tolerance && psim_comparison_tolerates(comparison, seen, expected));
}

static inline gboolean psim_comparison_differs(const struct psim_comparison *comparison,
					       struct psim_pixel seen, struct psim_pixel expected)
{
	return psim_comparison_conflicts(comparison, seen, expected) ||
	       (comparison->whole && expected.alpha && !seen.alpha);
}

struct psim_difference {
	uint64_t pixels;
	size_t first; /* The index of the first. */
	uint32_t bits; /* All that differ anywhere. */
};

struct psim_difference psim_comparison_count(const struct psim_comparison *comparison);
/* The expected picture in faint grey, with the pixels that differ in red. */
struct psim_image *psim_comparison_draw(const struct psim_comparison *comparison);

#endif
