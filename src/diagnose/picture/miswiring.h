/* Findings that the colours of a wrong picture show: which wire carries what. */
#ifndef PSIM_DIAGNOSE_PICTURE_MISWIRING_H
#define PSIM_DIAGNOSE_PICTURE_MISWIRING_H

#include "check/picture/comparison.h"
#include "result/result.h"

/* Adds findings only if they explain every wrong pin. */
gboolean psim_miswiring_explain(struct psim_result *result,
				const struct psim_comparison *comparison);

#endif
