#include "base/image.h"

#include "base/crc.h"
#include "base/simd.h"

#include <string.h>

static size_t size_of(uint32_t width, uint32_t height)
{
	return sizeof(struct psim_image) + (size_t)width * height * sizeof(struct psim_pixel);
}

struct psim_image *psim_image_new(uint32_t width, uint32_t height)
{
	struct psim_image *image = g_malloc0(size_of(width, height));

	image->width = width;
	image->height = height;
	return image;
}

struct psim_image *psim_image_copy(const struct psim_image *image)
{
	const size_t size = size_of(image->width, image->height);

	return memcpy(g_malloc(size), image, size);
}

void psim_image_free(struct psim_image *image)
{
	g_free(image);
}

#ifdef __x86_64__
PSIM_AVX2 static size_t drop_alpha_avx2(const struct psim_pixel *pixels, size_t count,
					uint8_t *packed)
{
	static const uint8_t colours[16] = { 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14 };
	const __m256i in_halves = psim_in_both_halves(colours);
	const __m256i joined = _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 0, 0);
	size_t i = 0;

	for (; i + 8 <= count; i += 8)
		psim_store256(
			packed + 3 * i,
			_mm256_permutevar8x32_epi32(
				_mm256_shuffle_epi8(psim_load256(pixels + i), in_halves), joined));
	return i;
}
#endif

/* Writes up to 8 bytes past the end. */
static void drop_alpha(const struct psim_pixel *pixels, size_t count, uint8_t *packed)
{
	size_t i = 0;

#ifdef __x86_64__
	if (psim_has_avx2())
		i = drop_alpha_avx2(pixels, count, packed);
#endif
	/* Each pixel overwrites the alpha of the one before: one store instead of three. */
	for (; i < count; i++)
		memcpy(packed + 3 * i, &pixels[i], sizeof(*pixels));
}

uint32_t psim_image_crc32(const struct psim_image *image)
{
	enum {
		RUN = 2048
	};
	const size_t total = (size_t)image->width * image->height;
	uint8_t packed[3 * RUN + 8];
	uint32_t crc = 0;

	for (size_t done = 0; done < total; done += RUN) {
		const size_t count = MIN(total - done, RUN);

		drop_alpha(image->pixels + done, count, packed);
		crc = psim_crc32(crc, packed, 3 * count);
	}
	return crc;
}
