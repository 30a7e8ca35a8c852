#include "base/colour.h"

#include "base/simd.h"

/* The legend in the HTML report's style sheet has the same colours. */
enum {
	BLANKING_TINT = 0x303038,
	HSYNC_TINT = 0x2f7bff,
	VSYNC_TINT = 0xb04cff,
	ENAB_TINT = 0x22c060,
};

/* Fill the bits of @value below @top that are not @known, from the @period bits above each. */
static uint32_t repeat_down(uint32_t value, uint32_t known, unsigned int top, unsigned int period)
{
	value &= known;
	for (unsigned int bit = top - period; period && bit-- > 0;)
		if (!(known & PSIM_BIT(bit)))
			value |= (value >> period) & PSIM_BIT(bit);
	return value;
}

void psim_palette_init(struct psim_palette *palette, unsigned int colour_bits, uint32_t known)
{
	const unsigned int spare = PSIM_MAX_COLOUR_BITS - colour_bits;

	for (unsigned int colour = 0; colour < PSIM_COLOURS; colour++) {
		const uint32_t pins = known >> psim_pin_colour(colour, 0) & 0xffU >> spare;
		unsigned int run = 0;

		while (run < colour_bits && (pins & PSIM_BIT(colour_bits - 1 - run)))
			run++;
		for (uint32_t levels = 0; levels < 256; levels++) {
			const uint32_t value = repeat_down(levels, pins, colour_bits, run);
			struct psim_pixel pixel = { .alpha = 0xff };

			pixel.rgb[colour] = (uint8_t)repeat_down(value << spare, 0xffU << spare,
								 PSIM_MAX_COLOUR_BITS, colour_bits);
			memcpy(&palette->parts[colour][levels], &pixel, sizeof(pixel));
			if (levels < 16)
				palette->nibbles[colour][0][levels] = pixel.rgb[colour];
			if (levels % 16 == 0)
				palette->nibbles[colour][1][levels / 16] = pixel.rgb[colour];
		}
	}
}

#ifdef __x86_64__
PSIM_AVX2 static size_t pixels_avx2(const struct psim_palette *palette, const uint32_t *levels,
				    size_t count, struct psim_pixel *pixels, uint32_t *any)
{
	const __m256i nibble = _mm256_set1_epi8(15);
	__m256i tables[PSIM_COLOURS][2];
	__m256i seen = _mm256_setzero_si256();
	uint32_t lanes[8];
	size_t i = 0;

#pragma GCC unroll 6
	for (size_t table = 0; table < 2 * (size_t)PSIM_COLOURS; table++)
		tables[table / 2][table % 2] =
			psim_in_both_halves(palette->nibbles[table / 2][table % 2]);
	for (; i + G_N_ELEMENTS(lanes) <= count; i += G_N_ELEMENTS(lanes)) {
		const __m256i words = psim_load256(levels + i);
		const __m256i low = _mm256_and_si256(words, nibble);
		const __m256i high = _mm256_and_si256(_mm256_srli_epi16(words, 4), nibble);
		__m256i bytes = _mm256_set1_epi32(~0xffffff);

#pragma GCC unroll 3
		for (int colour = 0; colour < PSIM_COLOURS; colour++)
			bytes = _mm256_or_si256(
				bytes,
				_mm256_and_si256(
					_mm256_or_si256(
						_mm256_shuffle_epi8(tables[colour][0], low),
						_mm256_shuffle_epi8(tables[colour][1], high)),
					_mm256_set1_epi32(0xff << 8 * colour)));
		psim_store256(pixels + i, bytes);
		seen = _mm256_or_si256(seen, words);
	}
	psim_store256(lanes, seen);
	for (size_t lane = 0; lane < G_N_ELEMENTS(lanes); lane++)
		*any |= lanes[lane];
	return i;
}
#endif

uint32_t psim_palette_pixels(const struct psim_palette *palette, const uint32_t *levels,
			     size_t count, struct psim_pixel *pixels)
{
	uint32_t any = 0;
	size_t i = 0;

#ifdef __x86_64__
	if (psim_has_avx2())
		i = pixels_avx2(palette, levels, count, pixels, &any);
#endif
	for (; i < count; i++) {
		pixels[i] = psim_palette_pixel(palette, levels[i]);
		any |= levels[i];
	}
	return any;
}

struct psim_pixel psim_pixel_tint(struct psim_pixel pixel, uint32_t colour, unsigned int percent)
{
	for (unsigned int i = 0; i < PSIM_COLOURS; i++) {
		const uint32_t target = colour >> (16 - 8 * i) & 0xff;

		pixel.rgb[i] = (uint8_t)((pixel.rgb[i] * (100 - percent) + target * percent) / 100);
	}
	pixel.alpha = 0xff;
	return pixel;
}

struct psim_pixel psim_raster_pixel(const struct psim_palette *palette, uint32_t levels,
				    gboolean shown)
{
	struct psim_pixel pixel = psim_palette_pixel(palette, levels);

	if (!shown)
		pixel = psim_pixel_tint(pixel, BLANKING_TINT, 55);
	if (levels & PSIM_ENAB)
		pixel = psim_pixel_tint(pixel, ENAB_TINT, shown ? 12 : 55);
	if (levels & PSIM_HSYNC)
		pixel = psim_pixel_tint(pixel, HSYNC_TINT, shown ? 30 : 60);
	return levels & PSIM_VSYNC ? psim_pixel_tint(pixel, VSYNC_TINT, 60) : pixel;
}
