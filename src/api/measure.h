/* Measuring a bus, which a check with no panel does too. */
#ifndef PSIM_API_MEASURE_H
#define PSIM_API_MEASURE_H

#include "api/options.h"
#include "result/result.h"

/* @configured may be NULL. The findings are still to be drawn. */
struct psim_result *psim_measure_bus(const char *path, const struct psim_options *options,
				     const struct psim_timing *configured, GError **error);
/* check, with no panel. */
struct psim_result *psim_check_without_panel(const char *path, const struct psim_options *options,
					     GError **error);

#endif
