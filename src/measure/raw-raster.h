/* A picture of a bus that no panel is known for: one frame, from sync to sync. */
#ifndef PSIM_MEASURE_RAW_RASTER_H
#define PSIM_MEASURE_RAW_RASTER_H

#include "result/result.h"

/* From the first @edges (struct psim_edge) and the result's mode. NULL if there are no lines. */
struct psim_image *psim_raw_raster_draw(struct psim_result *result, const GArray *edges);

#endif
