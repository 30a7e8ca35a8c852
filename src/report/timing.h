/* What was read from a configuration, as JSON. */
#ifndef PSIM_REPORT_TIMING_H
#define PSIM_REPORT_TIMING_H

#include "report/json-builder.h"
#include "result/result.h"

/* The key "timing". Nothing is added for a NULL @config. */
void psim_json_timing(JsonBuilder *json, const struct psim_config_summary *config);

#endif
