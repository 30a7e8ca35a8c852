/* The only file that uses libpng. */
#include "base/image.h"
#include "base/outfile.h"

#include <errno.h>
#include <png.h>
#include <stdio.h>
#include <string.h>

/* Kept outside the frame that calls setjmp(), whose changed locals would be indeterminate. */
struct reading {
	struct psim_image *image;
	char cause[128];
};

static void on_error(png_structp png, png_const_charp message)
{
	struct reading *reading = png_get_error_ptr(png);

	g_strlcpy(reading->cause, message, sizeof(reading->cause));
	png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
	(void)png;
	(void)message;
}

/* The simplified API would convert gamma, and the values are meant for the pins as they stand. */
static void read_rows(png_structp png, png_infop info, struct reading *reading)
{
	png_set_user_limits(png, PSIM_IMAGE_MAX_SIDE, PSIM_IMAGE_MAX_SIDE);
	png_read_info(png, info);

	const uint32_t width = png_get_image_width(png, info);
	const uint32_t height = png_get_image_height(png, info);

	if ((uint64_t)width * height > PSIM_IMAGE_MAX_PIXELS)
		png_error(png, "more than 64 megapixels");
	png_set_expand(png);
	png_set_strip_16(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);

	const int passes = png_set_interlace_handling(png);

	png_read_update_info(png, info);
	reading->image = psim_image_new(width, height);
	for (int pass = 0; pass < passes; pass++)
		for (uint32_t y = 0; y < height; y++)
			png_read_row(png, (png_bytep)&PSIM_PIXEL(reading->image, 0, y), NULL);
	png_read_end(png, NULL);
}

static gboolean read_guarded(png_structp png, png_infop info, struct reading *reading)
{
	if (setjmp(png_jmpbuf(png)))
		return FALSE;
	read_rows(png, info, reading);
	return TRUE;
}

struct psim_image *psim_png_load(const char *path, GError **error)
{
	FILE *file = fopen(path, "rbe");

	if (!file) {
		psim_error_set(error, PSIM_ERROR_FILE, "%s: %s; check the path", path,
			       g_strerror(errno));
		return NULL;
	}

	struct reading reading = { .cause = "out of memory" };
	png_structp png =
		png_create_read_struct(PNG_LIBPNG_VER_STRING, &reading, on_error, on_warning);
	png_infop info = png_create_info_struct(png);

	png_init_io(png, file);
	if (!info || !read_guarded(png, info, &reading)) {
		g_clear_pointer(&reading.image, psim_image_free);
		psim_error_set(
			error, PSIM_ERROR_FILE,
			"%s: not a usable PNG (%s); save it as a PNG of at most %d pixels a side",
			path, reading.cause, PSIM_IMAGE_MAX_SIDE);
	}
	png_destroy_read_struct(&png, &info, NULL);
	fclose(file);
	return reading.image;
}

GBytes *psim_png_encode(const struct psim_image *image, GError **error)
{
	png_image png = {
		.version = PNG_IMAGE_VERSION,
		.width = image->width,
		.height = image->height,
		.format = PNG_FORMAT_RGBA,
		.message = "out of memory",
	};
	png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
	g_autofree void *bytes = g_try_malloc(size);

	if (bytes && png_image_write_to_memory(&png, bytes, &size, 0, image->pixels, 0, NULL))
		return g_bytes_new(bytes, size);
	psim_error_set(
		error, PSIM_ERROR_FILE,
		"a PNG of %ux%u pixels cannot be made (%s); check the size, and the free memory",
		image->width, image->height, png.message);
	return NULL;
}

gboolean psim_png_save(const struct psim_image *image, const char *path, const GPtrArray *inputs,
		       GError **error)
{
	g_autoptr(GBytes) bytes = psim_png_encode(image, error);

	return bytes && psim_outfile_save(path, inputs, g_bytes_get_data(bytes, NULL),
					  g_bytes_get_size(bytes), error);
}

gboolean psim_frame_write(const struct psim_frame_info *frame, const char *path, GError **error)
{
	g_return_val_if_fail(frame && path, FALSE);

	if (!frame->rgba || frame->width <= 0 || frame->height <= 0)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"%s: the frame has no pixels; psim_options_on_frame() gives those of every frame",
			path);

	g_autoptr(psim_image) image =
		psim_image_new((uint32_t)frame->width, (uint32_t)frame->height);

	memcpy(image->pixels, frame->rgba, sizeof(*image->pixels) * image->width * image->height);
	return psim_png_save(image, path, NULL, error);
}
