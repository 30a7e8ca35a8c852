/* Findings about where the picture lies on the glass. */
#ifndef PSIM_DIAGNOSE_PICTURE_MISPLACEMENT_H
#define PSIM_DIAGNOSE_PICTURE_MISPLACEMENT_H

#include "check/picture/match.h"
#include "diagnose/picture/movement.h"

void psim_misplacement_explain(struct psim_result *result, struct psim_placing placing,
			       struct psim_movement movement);
/* With no picture to expect: a blank margin on one side that is just as wide as the sync. */
void psim_misplacement_find_margins(struct psim_result *result, struct psim_placing placing,
				    const struct psim_image *image);

#endif
