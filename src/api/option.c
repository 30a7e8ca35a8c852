#include "api/option.h"

#include "base/text.h"

#include <math.h>

static void *field_of(const struct psim_option *option, struct psim_options *options)
{
	return (char *)options + option->offset;
}

void psim_option_init(const struct psim_option *option, struct psim_options *options)
{
	void *field = field_of(option, options);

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

void psim_option_clear(const struct psim_option *option, struct psim_options *options)
{
	if (option->type == PSIM_OPTION_TEXT || option->type == PSIM_OPTION_INPUT)
		g_free(*(char **)field_of(option, options));
	else if (option->type == PSIM_OPTION_LIST)
		g_ptr_array_unref(*(GPtrArray **)field_of(option, options));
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
		*(int32_t *)field = psim_text_choose(value, psim_option_choices(option), error);
		return *(int32_t *)field >= 0;
	default:
		return set_number(option, field, value, error);
	}
}

gboolean psim_option_set(const struct psim_option *option, struct psim_options *options,
			 const char *value, GError **error)
{
	if (set_field(option, field_of(option, options), value, error))
		return TRUE;
	psim_error_prefix(error, "--%s: ", option->name);
	return FALSE;
}
