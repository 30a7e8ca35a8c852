/* A frame as it is on the wire, blanking included: a column for each clock, a row for each line. */
#ifndef PSIM_MODEL_RASTER_H
#define PSIM_MODEL_RASTER_H

#include "base/colour.h"
#include "model/scan.h"

struct psim_raster;

struct psim_raster *psim_raster_new(const struct psim_survey *survey);
/* With no panel: how many pixels each clock is drawn as. A passive panel takes 4 or 8 at once. */
uint32_t psim_raster_pixels_a_clock(const struct psim_survey *survey);
void psim_raster_line(struct psim_raster *raster, const struct psim_line *line);
/* Draw the lines given so far. @faults holds the numbers (int64_t) of the latches to mark. */
struct psim_image *psim_raster_draw(const struct psim_raster *raster,
				    const struct psim_frame *frame, const GArray *faults);
/* With no ENAB and no VSYNC before them: draws @frame as if its top were @lines before their end.
 */
void psim_raster_draw_lead_in(const struct psim_raster *raster, int64_t lines,
			      struct psim_frame *frame);
void psim_raster_clear(struct psim_raster *raster);
void psim_raster_free(struct psim_raster *raster);

#endif
