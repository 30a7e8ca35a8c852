/* Findings about where the picture lies on the glass. */
#ifndef PSIM_CHECK_FINDINGS_MISPLACEMENT_H
#define PSIM_CHECK_FINDINGS_MISPLACEMENT_H

#include "check/findings/comparison.h"
#include "check/result.h"
#include "model/scan.h"

/* How the panel placed a frame. */
struct psim_placing {
	enum psim_enab_mode mode;
	uint32_t mirroring;
};

void psim_misplacement_explain(struct psim_result *result, struct psim_placing placing,
			       struct psim_distortion distortion);
/* With no picture to expect: a blank margin on one side that is just as wide as the sync. */
void psim_misplacement_find_margins(struct psim_result *result, struct psim_placing placing,
				    const struct psim_image *image);

#endif
