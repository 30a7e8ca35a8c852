/* How a picture has moved from where it should be: see distortion.c and slip.c. */
#ifndef PSIM_DIAGNOSE_PICTURE_MOVEMENT_H
#define PSIM_DIAGNOSE_PICTURE_MOVEMENT_H

#include "check/picture/comparison.h"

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
/* The same, but only a shift of a broad part of the picture that wraps round its edges. */
struct psim_distortion psim_comparison_jump(const struct psim_comparison *comparison);
/*
 * Whether what left the rows from @from_row up to @to_row on one side has come back on the other,
 * after @shift. Things on a screen move too, but they do not do that.
 */
gboolean psim_comparison_wraps(const struct psim_comparison *comparison,
			       struct psim_distortion shift, int32_t from_row, int32_t to_row);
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
	gboolean wraps; /* As psim_comparison_wraps() says of that part. */
};

/* The least slip that gives exactly what was seen. */
struct psim_slip psim_comparison_slip(const struct psim_comparison *comparison);
/* A sentence. The caller frees it. */
char *psim_slip_text(struct psim_slip slip, int64_t frame);

#endif
