/* A picture that loses its place between frames, told apart from one that scrolls or changes. */
#ifndef PSIM_DIAGNOSE_PICTURE_DRIFT_H
#define PSIM_DIAGNOSE_PICTURE_DRIFT_H

#include "diagnose/picture/movement.h"
#include "model/scan.h"

struct psim_drift;

/* @bits are those to compare, of 0xBBGGRR. */
struct psim_drift *psim_drift_new(uint32_t bits);
void psim_drift_frame(struct psim_drift *drift, const struct psim_frame *frame, uint32_t crc32);
/* A sentence that gives the evidence, or NULL if there is none. The caller frees it. */
char *psim_drift_evidence(const struct psim_drift *drift);
/* The same for lines that go flat in one frame and not in its neighbour; it is not the caller's. */
const char *psim_drift_underrun(const struct psim_drift *drift);
void psim_drift_free(struct psim_drift *drift);

#endif
