#include "report/json-builder.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static JsonBuilder *member(JsonBuilder *json, const char *key)
{
	return key ? json_builder_set_member_name(json, key) : json;
}

void psim_json_number(JsonBuilder *json, const char *key, double value)
{
	if (isfinite(value))
		json_builder_add_double_value(member(json, key), value);
	else
		json_builder_add_null_value(member(json, key));
}

void psim_json_index(JsonBuilder *json, const char *key, int64_t index)
{
	psim_json_number(json, key, index < 0 ? NAN : (double)index);
}

void psim_json_text(JsonBuilder *json, const char *key, const char *text)
{
	g_autofree char *valid = text ? g_utf8_make_valid(text, -1) : NULL;

	if (valid)
		json_builder_add_string_value(member(json, key), valid);
	else
		json_builder_add_null_value(member(json, key));
}

void psim_json_flag(JsonBuilder *json, const char *key, gboolean flag)
{
	json_builder_add_boolean_value(member(json, key), flag);
}

void psim_json_begin_object(JsonBuilder *json, const char *key)
{
	json_builder_begin_object(member(json, key));
}

void psim_json_begin_array(JsonBuilder *json, const char *key)
{
	json_builder_begin_array(member(json, key));
}

void psim_json_texts(JsonBuilder *json, const char *key, const GPtrArray *texts)
{
	psim_json_begin_array(json, key);
	for (unsigned int i = 0; i < texts->len; i++)
		psim_json_text(json, NULL, texts->pdata[i]);
	json_builder_end_array(json);
}

void psim_json_pins(JsonBuilder *json, const char *key, uint64_t pins)
{
	psim_json_begin_array(json, key);
	for (; pins; pins &= pins - 1)
		psim_json_text(json, NULL, psim_pin_name(psim_pins_first(pins)));
	json_builder_end_array(json);
}

/* json-glib 1.6 writes 1e-08 as "1e-08.0", and all the bits that a change of unit leaves. */
static const char *append_number(GString *text, const char *number)
{
	psim_text_append(text, "%.13g", g_ascii_strtod(number, NULL) + 0.0);
	return number + strspn(number, "0123456789+-.e");
}

/* It also leaves some control characters raw, and a terminal would obey them. */
static const char *append_string(GString *text, const char *at)
{
	g_string_append_c(text, *at++);
	for (gboolean escaped = FALSE; escaped || *at != '"'; at = g_utf8_next_char(at)) {
		const gunichar c = g_utf8_get_char(at);

		if (c <= 0xffff && psim_text_is_harmful(c))
			g_string_append_printf(text, "\\u%04x", c);
		else
			g_string_append_unichar(text, c);
		escaped = !escaped && c == '\\';
	}
	g_string_append_c(text, *at++);
	return at;
}

static void append_mended(GString *text, const char *json)
{
	while (*json) {
		if (*json == '"')
			json = append_string(text, json);
		else if (*json == '-' || g_ascii_isdigit(*json))
			json = append_number(text, json);
		else
			g_string_append_c(text, *json++);
	}
	g_string_append_c(text, '\n');
}

void psim_json_append(GString *text, JsonBuilder *json)
{
	g_autoptr(JsonNode) root = json_builder_get_root(json);
	g_autofree char *raw = json_to_string(root, TRUE);

	append_mended(text, raw);
}
