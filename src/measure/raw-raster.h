/* A picture of a bus that no panel is known for: one frame, from sync to sync. */
#ifndef PSIM_CHECK_COMMANDS_SKETCH_H
#define PSIM_CHECK_COMMANDS_SKETCH_H

#include "check/result.h"

/* From the first @edges (struct psim_edge) and the result's survey. NULL if there are no lines. */
struct psim_image *psim_sketch_draw(struct psim_result *result, const GArray *edges);

#endif
