/* Lines that are right up to some pixel, and flat from there to their end. */
#ifndef PSIM_DIAGNOSE_PICTURE_UNDERRUN_H
#define PSIM_DIAGNOSE_PICTURE_UNDERRUN_H

#include "check/picture/comparison.h"

struct psim_underrun {
	uint32_t lines; /* 0 if that is not what is wrong. */
	uint32_t first_row;
	uint32_t columns[2]; /* The least and the most at which they go flat. */
	gboolean repeats; /* They hold their last good pixel, which is not the same in all. */
};

/* With @mirrored, lines run from right to left. */
struct psim_underrun psim_comparison_underrun(const struct psim_comparison *comparison,
					      gboolean mirrored);
/* A sentence. The caller frees it. */
char *psim_underrun_text(const struct psim_underrun *underrun, int64_t frame);

#endif
