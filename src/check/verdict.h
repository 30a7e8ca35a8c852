/* From what was recorded to each row's verdict, and the verdict on the whole. */
#ifndef PSIM_CHECK_VERDICT_H
#define PSIM_CHECK_VERDICT_H

#include "check/log.h"

struct psim_verdict_rules {
	uint64_t reported; /* Sets of rows. */
	uint64_t waived;
	uint64_t unfixed; /* Those that a configuration says nothing about. */
	struct psim_contradiction
		contradiction; /* Of the survey, by a stream that cannot be read again. */
	gboolean trust_average;
};

/* The rows of these classes that the panel has; @classes has a bit for each. */
uint64_t psim_verdict_rows(const struct psim_panel *panel, uint32_t classes);
/* Decides each row, and then the whole. */
void psim_verdict_decide(struct psim_log *log, const struct psim_verdict_rules *rules);

/* Record the edge and polarities that @timing states. Returns the rows that it leaves open. */
uint64_t psim_stated_judge(struct psim_log *log, const struct psim_timing *timing);

#endif
