/* The JSON keys that describe a bus and the instrument that saw it. */
#ifndef PSIM_REPORT_JSON_BUS_H
#define PSIM_REPORT_JSON_BUS_H

#include "report/json-builder.h"
#include "result/result.h"

void psim_json_config(JsonBuilder *json, const struct psim_config_summary *config);
void psim_json_mode(JsonBuilder *json, const struct psim_mode *mode);
void psim_json_activity(JsonBuilder *json, const struct psim_result *result);
void psim_json_budget(JsonBuilder *json, const struct psim_result *result);

#endif
