#include "check/picture/comparison.h"

#include "base/colour.h"

gboolean psim_comparison_tolerates(const struct psim_comparison *comparison, struct psim_pixel seen,
				   struct psim_pixel expected)
{
	const int step = comparison->level_step;
	const int reach = step * comparison->tolerance;

	for (int colour = 0; colour < PSIM_COLOURS; colour++) {
		const int bits = (int)(comparison->bits >> 8 * colour & 0xff);
		const int exact = expected.rgb[colour] / step * step;
		int value = MAX(exact - reach, 0);

		while (value <= MIN(exact + reach, 0xff) && ((value ^ seen.rgb[colour]) & bits))
			value += step;
		if (value > MIN(exact + reach, 0xff))
			return FALSE;
	}
	return TRUE;
}

uint64_t psim_comparison_count(const struct psim_comparison *comparison, size_t *first,
			       uint32_t *wrong_bits)
{
	const struct psim_pixel *seen = comparison->seen->pixels;
	const struct psim_pixel *expected = comparison->expected->pixels;
	uint64_t count = 0;

	*wrong_bits = 0;
	for (size_t i = (size_t)comparison->seen->width * comparison->seen->height; i-- > 0;) {
		if (!psim_comparison_differs(comparison, seen[i], expected[i]))
			continue;
		count++;
		*first = i;
		*wrong_bits |= seen[i].alpha
				       ? (psim_pixel_bits(seen[i]) ^ psim_pixel_bits(expected[i])) &
						 comparison->bits
				       : 0;
	}
	return count;
}

struct psim_image *psim_comparison_draw(const struct psim_comparison *comparison)
{
	struct psim_image *image =
		psim_image_new(comparison->seen->width, comparison->seen->height);

	for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
		const struct psim_pixel expected = comparison->expected->pixels[i];
		const uint8_t grey =
			(uint8_t)(190 +
				  (expected.rgb[0] + 2 * expected.rgb[1] + expected.rgb[2]) / 16);

		image->pixels[i] = psim_pixel_tint(
			(struct psim_pixel){ { grey, grey, grey }, 0xff }, 0xd00000,
			psim_comparison_differs(comparison, comparison->seen->pixels[i], expected)
				? 100
				: 0);
	}
	return image;
}

struct psim_extent psim_comparison_extent(const struct psim_comparison *comparison)
{
	const struct psim_image *seen = comparison->seen;
	struct psim_extent extent = { -1, -1, FALSE };
	uint32_t left = seen->width;
	uint32_t right = 0;
	uint64_t count = 0;

	for (uint32_t y = 0; y < seen->height; y++) {
		for (uint32_t x = 0; x < seen->width; x++) {
			if (!psim_comparison_conflicts(comparison, PSIM_PIXEL(seen, x, y),
						       PSIM_PIXEL(comparison->expected, x, y)))
				continue;
			extent.last = (int64_t)y * seen->width + x;
			extent.first = count++ ? extent.first : extent.last;
			left = MIN(left, x);
			right = MAX(right, x);
		}
	}
	extent.broad = count >= PSIM_FEWEST_PIXELS && 2 * (right - left) > seen->width;
	return extent;
}
