/* How a picture has moved from where it should be, or from where it was a frame before. */
#ifndef PSIM_DIAGNOSE_PICTURE_MOVEMENT_H
#define PSIM_DIAGNOSE_PICTURE_MOVEMENT_H

#include "check/picture/comparison.h"

enum psim_movement_kind {
	PSIM_UNEXPLAINED,
	PSIM_MIRRORED, /* Each of x and y is 1 if that axis is. */
	PSIM_SHIFTED, /* By x pixels to the right and y lines down. */
	PSIM_SHEARED, /* Each line is read x pixels further on than the one before. */
};

/* What a line shows when it is read past its end. */
enum psim_overrun {
	PSIM_INTO_NOTHING,
	PSIM_INTO_NEXT_LINE,
	PSIM_INTO_OWN_LINE,
	PSIM_INTO_PADDING, /* Only in a shear: the frame buffer has another width than the picture.
			    */
};

struct psim_movement {
	enum psim_movement_kind kind;
	int32_t x;
	int32_t y;
	enum psim_overrun overrun;
	/* The rest is of a shift. */
	uint32_t wraps; /* A bit for each overrun by which pixels are seen to come round the edges.
			 */
	gboolean top_stays; /* The picture has not moved above the row, */
	gboolean bottom_stays; /* or below it. */
	int32_t row;
};

/* The simplest movement of the expected picture that gives most of the lines that differ. */
struct psim_movement psim_movement_find(const struct psim_comparison *comparison);
/* @image after @movement; transparent where nothing moves to. */
struct psim_image *psim_movement_apply(struct psim_movement movement,
				       const struct psim_image *image);
/* "5 pixels right and 2 lines down". The caller frees it. */
char *psim_shift_text(struct psim_movement shift);
/* A sentence on a shift that wraps. The caller frees it. */
char *psim_wrap_text(struct psim_movement shift, int64_t frame);

#endif
