/* measure, and check with no panel. Both are a check with no limits, reported by its figures. */
#ifndef PSIM_API_MEASURE_H
#define PSIM_API_MEASURE_H

#include "api/options.h"
#include "result/result.h"

struct psim_result *psim_check_without_panel(const char *path, const struct psim_options *options,
					     GError **error);
/* FALSE unless @checked, which had no panel, could be compared with the picture at @expect_path. */
gboolean psim_measured_size_fits(const struct psim_result *checked, const char *expect_path,
				 GError **error);

#endif
