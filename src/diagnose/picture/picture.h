/* Causes that the frames show: against the expected picture, and against one another. */
#ifndef PSIM_DIAGNOSE_PICTURE_PICTURE_H
#define PSIM_DIAGNOSE_PICTURE_PICTURE_H

#include "check/picture/match.h"
#include "diagnose/picture/drift.h"

void psim_diagnose_picture(const struct psim_picture_match *match, const struct psim_drift *drift);

/* Only the causes that one wrong frame shows. */
void psim_diagnose_mismatch(const struct psim_picture_match *match);

#endif
