/* From what was recorded to each row's verdict, and the verdict on the whole. */
#ifndef PSIM_CHECK_VERDICT_H
#define PSIM_CHECK_VERDICT_H

#include "check/log.h"

struct psim_verdict_rules {
	uint64_t reported; /* Sets of rows. */
	uint64_t waived;
	uint64_t unfixed; /* Those that a configuration says nothing about. */
	gboolean trust_average;
};

/* The rows of these classes that the panel has; @classes has a bit for each. */
uint64_t psim_verdict_rows(const struct psim_panel *panel, uint32_t classes);
void psim_verdict_decide(struct psim_log *log, const struct psim_verdict_rules *rules);

#endif
