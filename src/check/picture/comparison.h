/* Two pictures of one size, compared on the bits that were probed. */
#ifndef PSIM_CHECK_FINDINGS_COMPARISON_H
#define PSIM_CHECK_FINDINGS_COMPARISON_H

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
};

static inline uint32_t psim_pixel_bits(struct psim_pixel pixel)
{
	return (uint32_t)(pixel.rgb[0] | pixel.rgb[1] << 8 | pixel.rgb[2] << 16);
}

/* Both pixels are there, and they differ. */
static inline gboolean psim_comparison_conflicts(const struct psim_comparison *comparison,
						 struct psim_pixel seen, struct psim_pixel expected)
{
	return ((psim_pixel_bits(seen) ^ psim_pixel_bits(expected)) & comparison->bits) &&
	       seen.alpha && expected.alpha;
}

static inline gboolean psim_comparison_differs(const struct psim_comparison *comparison,
					       struct psim_pixel seen, struct psim_pixel expected)
{
	return psim_comparison_conflicts(comparison, seen, expected) ||
	       (comparison->whole && expected.alpha && !seen.alpha);
}

/* How many pixels differ; @first gets the index of the first, and @wrong_bits all that do. */
uint64_t psim_comparison_count(const struct psim_comparison *comparison, size_t *first,
			       uint32_t *wrong_bits);
/* The expected picture in faint grey, with the pixels that differ in red. */
struct psim_image *psim_comparison_draw(const struct psim_comparison *comparison);

/* Where pixels conflict. */
struct psim_extent {
	int64_t first; /* Indexes; -1 if there is none. */
	int64_t last;
	gboolean broad; /* Over half of the width, as no pointer or small sprite is. */
};

struct psim_extent psim_comparison_extent(const struct psim_comparison *comparison);

enum psim_distortion_kind {
	PSIM_UNEXPLAINED,
	PSIM_MIRRORED, /* Each of x and y is 1 if that axis is. */
	PSIM_SHIFTED, /* By x pixels to the right and y lines down. */
	PSIM_SHEARED, /* Each line is read x pixels further on than the one before. */
};

/* A wrong stride shows in three ways, by which side is wrong and what lies between the lines. */
enum psim_stride {
	PSIM_READ_PACKED,
	PSIM_READ_PADDED,
	PSIM_READ_ROLLED,
	PSIM_STRIDES
};

struct psim_distortion {
	enum psim_distortion_kind kind;
	int32_t x;
	int32_t y;
	enum psim_stride stride;
};

/* The simplest movement of the expected picture that gives what was seen. */
struct psim_distortion psim_comparison_distortion(const struct psim_comparison *comparison);
/* The same, but only a shift, and only of a broad part of the picture. */
struct psim_distortion psim_comparison_jump(const struct psim_comparison *comparison);
/* @image after @distortion; transparent where nothing moves to. */
struct psim_image *psim_distortion_apply(struct psim_distortion distortion,
					 const struct psim_image *image);
/* "5 pixels right and 2 lines down". The caller frees it. */
char *psim_shift_text(struct psim_distortion shift);

/* Which part of the stream of pixels has moved. */
enum psim_slip_kind {
	PSIM_NO_SLIP,
	PSIM_SLIP_HEAD,
	PSIM_SLIP_TAIL,
	PSIM_SLIP_WHOLE,
};

struct psim_slip {
	enum psim_slip_kind kind;
	int32_t late_pixels;
	int32_t row; /* Where the part that moved meets the rest. */
};

/* The least slip that gives exactly what was seen. */
struct psim_slip psim_comparison_slip(const struct psim_comparison *comparison);
/* A sentence. The caller frees it. */
char *psim_slip_text(struct psim_slip slip, int64_t frame);

#endif
