/* Writing JSON that is safe to show. A number that is not finite, or a negative index, is null. */
#ifndef PSIM_REPORT_JSON_BUILDER_H
#define PSIM_REPORT_JSON_BUILDER_H

#include "base/pin.h"

#include <json-glib/json-glib.h>

/* Each of these adds to an array if @key is NULL. */
void psim_json_number(JsonBuilder *json, const char *key, double value);
void psim_json_index(JsonBuilder *json, const char *key, int64_t index);
void psim_json_text(JsonBuilder *json, const char *key, const char *text);
void psim_json_flag(JsonBuilder *json, const char *key, gboolean flag);
void psim_json_begin_object(JsonBuilder *json, const char *key);
void psim_json_begin_array(JsonBuilder *json, const char *key);
void psim_json_texts(JsonBuilder *json, const char *key, const GPtrArray *texts);
void psim_json_pins(JsonBuilder *json, const char *key, uint64_t pins);

void psim_json_append(GString *text, JsonBuilder *json);

#endif
