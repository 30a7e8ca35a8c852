/* What a regression run found. */
#ifndef PSIM_RESULT_REGRESSION_H
#define PSIM_RESULT_REGRESSION_H

#include "base/base.h"

enum psim_outcome {
	PSIM_OUTCOME_SAME,
	PSIM_OUTCOME_CHANGED,
	PSIM_OUTCOME_ERROR,
	PSIM_OUTCOME_WRITTEN,
};

/* One capture of a regression run. */
struct psim_case {
	char *name;
	enum psim_outcome outcome;
	GPtrArray *details;
};

struct psim_regression_result {
	char *folder;
	GArray *cases; /* struct psim_case */
};

struct psim_regression_result *psim_regression_result_new(void);
void psim_regression_result_free(struct psim_regression_result *regression);

#endif
