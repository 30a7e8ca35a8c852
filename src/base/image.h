/* A picture in memory, and its PNG form. */
#ifndef PSIM_BASE_IMAGE_H
#define PSIM_BASE_IMAGE_H

#include "base/base.h"

#define PSIM_IMAGE_MAX_SIDE 16384
#define PSIM_IMAGE_MAX_PIXELS (64u << 20)

struct psim_pixel {
	uint8_t rgb[3];
	uint8_t alpha; /* 0 where nothing was received; the colour is then black. */
};

struct psim_image {
	uint32_t width;
	uint32_t height;
	struct psim_pixel pixels[];
};

/* Wholly transparent. */
struct psim_image *psim_image_new(uint32_t width, uint32_t height);
struct psim_image *psim_image_copy(const struct psim_image *image);
void psim_image_free(struct psim_image *image); /* NULL is harmless. */
typedef struct psim_image psim_image;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_image, psim_image_free)

/* An lvalue, const if @image is. */
#define PSIM_PIXEL(image, x, y) ((image)->pixels[(size_t)(y) * (image)->width + (size_t)(x)])

/* zlib's CRC-32 of the RGB bytes, row by row. */
uint32_t psim_image_crc32(const struct psim_image *image);

/* Any PNG, as the 8-bit values stored in it: gamma and colour profiles are not applied. */
struct psim_image *psim_png_load(const char *path, GError **error);
GBytes *psim_png_encode(const struct psim_image *image, GError **error);
gboolean psim_png_save(const struct psim_image *image, const char *path, const GPtrArray *inputs,
		       GError **error);

#endif
