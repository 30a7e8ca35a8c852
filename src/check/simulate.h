/* Judging a timing with no capture, by running it through the same model. */
#ifndef PSIM_CHECK_SIMULATE_H
#define PSIM_CHECK_SIMULATE_H

#include "result/result.h"

/* The rows of @timing on @panel, with no findings. */
struct psim_result *psim_simulate_timing(const struct psim_panel *panel,
					 const struct psim_timing *timing, gboolean enab_low,
					 GError **error);

#endif
