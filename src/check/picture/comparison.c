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

struct psim_difference psim_comparison_count(const struct psim_comparison *comparison)
{
	const struct psim_pixel *seen = comparison->seen->pixels;
	const struct psim_pixel *expected = comparison->expected->pixels;
	struct psim_difference difference = { 0, 0, 0 };

	for (size_t i = (size_t)comparison->seen->width * comparison->seen->height; i-- > 0;) {
		if (!psim_comparison_differs(comparison, seen[i], expected[i]))
			continue;
		difference.pixels++;
		difference.first = i;
		if (seen[i].alpha)
			difference.bits |= psim_pixel_bits(seen[i]) ^ psim_pixel_bits(expected[i]);
	}
	difference.bits &= comparison->bits;
	return difference;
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
