/* Putting a line's pixels on the glass, in the direction that R/L and U/D choose. */
#ifndef PSIM_MODEL_DRAW_H
#define PSIM_MODEL_DRAW_H

#include "base/colour.h"
#include "model/scan.h"

/* Show @line from @first_clock on, as the picture's @row. */
void psim_draw_line(struct psim_frame *frame, const struct psim_palette *palette,
		    const struct psim_line *line, uint32_t row, int64_t first_clock);
/* Take back all that was shown. */
void psim_draw_clear(struct psim_frame *frame);
/* For a frame whose top was missed: its last row shown is taken to be the picture's last. */
void psim_draw_align_bottom(struct psim_frame *frame);

#endif
