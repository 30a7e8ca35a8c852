/* check --until-fail: watches a live bus, and stops at the first failure or fault. */
#ifndef PSIM_API_UNTIL_FAIL_H
#define PSIM_API_UNTIL_FAIL_H

#include "api/run.h"

struct psim_result *psim_run_until_fail(const struct psim_panel *panel,
					const struct psim_options *options, GError **error);

#endif
