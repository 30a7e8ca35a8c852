#include "base/option.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static void *field_of(const struct psim_option *option, void *fields)
{
	return (char *)fields + option->offset;
}

void psim_option_init(const struct psim_option *table, void *fields)
{
	for (const struct psim_option *option = table; option->name; option++) {
		void *field = field_of(option, fields);

		switch (option->type) {
		case PSIM_OPTION_SWITCH:
			*(gboolean *)field = FALSE;
			break;
		case PSIM_OPTION_TEXT:
		case PSIM_OPTION_INPUT:
			*(char **)field = NULL;
			break;
		case PSIM_OPTION_LIST:
			*(GPtrArray **)field = g_ptr_array_new_with_free_func(g_free);
			break;
		case PSIM_OPTION_QUANTITY:
			*(double *)field = NAN;
			break;
		case PSIM_OPTION_COUNT:
		case PSIM_OPTION_CHOICE:
			*(int32_t *)field = -1;
			break;
		}
	}
}

void psim_option_clear(const struct psim_option *table, void *fields)
{
	for (const struct psim_option *option = table; option->name; option++) {
		if (option->type == PSIM_OPTION_TEXT || option->type == PSIM_OPTION_INPUT)
			g_free(*(char **)field_of(option, fields));
		else if (option->type == PSIM_OPTION_LIST)
			g_ptr_array_unref(*(GPtrArray **)field_of(option, fields));
	}
}

const struct psim_option *psim_option_find(const struct psim_option *table, const char *name)
{
	for (const struct psim_option *option = table; option->name; option++)
		if (strcmp(option->name, name) == 0)
			return option;
	return NULL;
}

static gboolean set_number(const struct psim_option *option, void *field, const char *text,
			   GError **error)
{
	double value;

	if (!psim_quantity_parse(text, option->dimension, PSIM_UNIT_OPTIONAL, &value, error))
		return FALSE;
	if (value < option->min || value > option->max)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "\"%s\" is out of range; give %s to %s", text,
				      psim_quantity_label(option->min, option->dimension).text,
				      psim_quantity_label(option->max, option->dimension).text);
	if (option->type == PSIM_OPTION_QUANTITY)
		*(double *)field = value;
	else if (value == floor(value))
		*(int32_t *)field = (int32_t)value;
	else
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE, "\"%s\" is not a whole number",
				      text);
	return TRUE;
}

static gboolean set_field(const struct psim_option *option, void *field, const char *value,
			  GError **error)
{
	if ((option->type == PSIM_OPTION_SWITCH) != (value == NULL))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      value ? "takes no value" : "needs a value");
	switch (option->type) {
	case PSIM_OPTION_SWITCH:
		*(gboolean *)field = TRUE;
		return TRUE;
	case PSIM_OPTION_TEXT:
	case PSIM_OPTION_INPUT:
		g_free(*(char **)field);
		*(char **)field = g_strdup(value);
		return TRUE;
	case PSIM_OPTION_LIST:
		g_ptr_array_add(*(GPtrArray **)field, g_strdup(value));
		return TRUE;
	case PSIM_OPTION_CHOICE:
		*(int32_t *)field = psim_text_choose(value, option->choices, error);
		return *(int32_t *)field >= 0;
	default:
		return set_number(option, field, value, error);
	}
}

gboolean psim_option_set(const struct psim_option *option, void *fields, const char *value,
			 GError **error)
{
	if (set_field(option, field_of(option, fields), value, error))
		return TRUE;
	psim_error_prefix(error, "--%s: ", option->name);
	return FALSE;
}

static void pair_free(void *pair)
{
	g_strfreev(pair);
}

GPtrArray *psim_option_pairs(const GPtrArray *lists)
{
	GPtrArray *pairs = g_ptr_array_new_with_free_func(pair_free);

	for (unsigned int i = 0; i < lists->len; i++) {
		/* A comma before a digit is a decimal one, since no name starts with a digit. */
		g_auto(GStrv) entries =
			g_regex_split_simple(",(?![0-9])", lists->pdata[i], G_REGEX_RAW, 0);

		for (char **entry = entries; *entry; entry++) {
			char *value = g_strstrip(*entry);

			if (!*value)
				continue;

			char **pair = g_new0(char *, 3);

			pair[0] = g_strchomp(g_strdup(strsep(&value, "=")));
			pair[1] = g_strchug(g_strdup(value ? value : ""));
			g_ptr_array_add(pairs, pair);
		}
	}
	return pairs;
}
