/* Causes that the frames show: against the expected picture, and against one another. */
#ifndef PSIM_DIAGNOSE_PICTURE_PICTURE_H
#define PSIM_DIAGNOSE_PICTURE_PICTURE_H

#include "check/picture/match.h"
#include "diagnose/picture/drift.h"

void psim_diagnose_picture(const struct psim_picture_match *match, const struct psim_drift *drift);

/* Only the causes that one wrong frame shows. */
void psim_diagnose_mismatch(const struct psim_picture_match *match);

/* miswiring.c: which wire carries what. */
/* Adds findings only if they explain every wrong pin. */
gboolean psim_miswiring_explain(struct psim_result *result,
				const struct psim_comparison *comparison);

/* misplacement.c: where the picture lies on the glass. */
void psim_misplacement_explain(struct psim_result *result, struct psim_placing placing,
			       struct psim_movement movement);
/* With no picture to expect: a blank margin on one side that is just as wide as the sync. */
void psim_misplacement_find_margins(struct psim_result *result, struct psim_placing placing,
				    const struct psim_image *image);

#endif
