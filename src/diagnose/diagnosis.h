/* Watches a check, and then names the causes of what it found. */
#ifndef PSIM_DIAGNOSE_DIAGNOSIS_H
#define PSIM_DIAGNOSE_DIAGNOSIS_H

#include "check/checker.h"

struct psim_diagnosis;

struct psim_diagnosis *psim_diagnosis_new(void);
struct psim_check_observer psim_diagnosis_observer(struct psim_diagnosis *diagnosis);
/* Adds the findings to the result, causes first. Call once the rows are decided. */
void psim_diagnosis_conclude(const struct psim_diagnosis *diagnosis,
			     const struct psim_evidence *evidence);
void psim_diagnosis_free(struct psim_diagnosis *diagnosis);

#endif
