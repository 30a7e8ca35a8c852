/* Findings that the colours of a wrong picture show: which wire carries what. */
#ifndef PSIM_CHECK_FINDINGS_MISWIRING_H
#define PSIM_CHECK_FINDINGS_MISWIRING_H

#include "check/findings/comparison.h"
#include "check/result.h"

/* Adds findings only if they explain every wrong pin. */
gboolean psim_miswiring_explain(struct psim_result *result,
				const struct psim_comparison *comparison);

#endif
