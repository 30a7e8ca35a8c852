#include "api/options.h"

#include "base/text.h"
#include "diagnose/finding.h"
#include "result/result.h"
#include "stimulus/source.h"
#include "videomode/config.h"

#include <string.h>

enum command {
	NO_FLAG = 0,
	CHECK = 1 << 0,
	RENDER = 1 << 1,
	INFO = 1 << 2,
	MEASURE = 1 << 3,
	GENERATE = 1 << 4,
	TIMING = 1 << 5,
	BACKLIGHT = 1 << 6,
	REGRESS = 1 << 7,
	PLAN = 1 << 8,
	SIGNOFF = 1 << 9,
	CALIBRATE = 1 << 10,
	JUDGES = CHECK | REGRESS,
	READS = JUDGES | RENDER | INFO | MEASURE,
	LIVE = CHECK | INFO | MEASURE,
};

static const struct {
	const char *name;
	enum command command;
} commands[] = {
	{ "check", CHECK },	    { "render", RENDER },	{ "info", INFO },
	{ "measure", MEASURE },	    { "generate", GENERATE },	{ "timing", TIMING },
	{ "backlight", BACKLIGHT }, { "regress", REGRESS },	{ "plan", PLAN },
	{ "signoff", SIGNOFF },	    { "calibrate", CALIBRATE },
};

static enum command command_called(const char *name)
{
	for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
		if (strcmp(name, commands[i].name) == 0)
			return commands[i].command;
	return NO_FLAG;
}

static const char *const view_names[] = {
	[PSIM_VIEW_DATA] = "data", [PSIM_VIEW_GLASS] = "glass", [PSIM_VIEW_RASTER] = "raster", NULL
};

#define RANGE(kind, low, high) .dimension = PSIM_##kind, .min = (low), .max = (high)
#define AT_LEAST(kind, low) RANGE(kind, low, PSIM_TIMING_MAX_COUNT)
#define OPTION(kind, field, label, set, value, ...) \
	{ label,                                    \
	  offsetof(struct psim_options, field),     \
	  PSIM_OPTION_##kind,                       \
	  set,                                      \
	  value,                                    \
	  .help = __VA_ARGS__ },

const struct psim_option psim_option_table[] = {
#include "base/option-list.h"
	{ .name = NULL },
};

static void given_clear(void *data)
{
	g_free(((struct psim_given *)data)->value);
}

struct psim_options *psim_options_new(void)
{
	struct psim_options *options = g_new0(struct psim_options, 1);

	for (const struct psim_option *option = psim_option_table; option->name; option++)
		psim_option_init(option, options);
	options->cancelled = &options->own_cancelled;
	options->given = g_array_new(FALSE, FALSE, sizeof(struct psim_given));
	g_array_set_clear_func(options->given, given_clear);
	return options;
}

void psim_options_free(struct psim_options *options)
{
	if (!options)
		return;
	for (const struct psim_option *option = psim_option_table; option->name; option++)
		psim_option_clear(option, options);
	g_array_unref(options->given);
	g_free(options);
}

const struct psim_option *psim_options_lookup(const char *name)
{
	for (const struct psim_option *option = psim_option_table; option->name; option++)
		if (strcmp(option->name, name) == 0)
			return option;
	return NULL;
}

gboolean psim_option_is_stored(const struct psim_option *option)
{
	return (option->commands & JUDGES) == JUDGES;
}

const char *psim_options_list(const char *command, unsigned int index, const char **value,
			      char **help)
{
	g_return_val_if_fail(command && value && help, NULL);

	for (const struct psim_option *option = psim_option_table; option->name; option++) {
		if (!(option->commands & command_called(command)) || index--)
			continue;

		char **names = (char **)psim_option_choices(option);
		g_autofree char *choices = names ? g_strjoinv(", ", names) : NULL;

		*value = option->value_name;
		*help = choices ? g_strdup_printf("%s (%s)", option->help, choices)
				: g_strdup(option->help);
		return option->name;
	}
	return NULL;
}

gboolean psim_options_set(struct psim_options *options, const char *name, const char *value,
			  GError **error)
{
	g_return_val_if_fail(options && name, FALSE);

	struct psim_given given = { psim_options_lookup(name), NULL };
	struct psim_waivers waived;

	if (!given.option)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "no option is called \"%s\"; see panelsim(1)", name);
	if (!psim_option_set(given.option, options, value, error))
		return FALSE;
	if (!psim_options_waivers(options, &waived, error)) {
		g_ptr_array_set_size(options->waivers, (int)options->waivers->len - 1);
		return FALSE;
	}
	given.value = g_strdup(value);
	g_array_append_val(options->given, given);
	return TRUE;
}

void psim_options_cancel(struct psim_options *options)
{
	g_return_if_fail(options);
	__atomic_store_n(options->cancelled, TRUE, __ATOMIC_RELAXED);
}

void psim_options_on_frame(struct psim_options *options, psim_frame_func func, void *data)
{
	g_return_if_fail(options);
	options->on_frame = func;
	options->frame_data = data;
}

void psim_options_on_violation(struct psim_options *options, psim_violation_func func, void *data)
{
	g_return_if_fail(options);
	options->on_violation = func;
	options->violation_data = data;
}

void psim_options_set_progress(struct psim_options *options, psim_progress_func func, void *data)
{
	g_return_if_fail(options);
	options->progress = func;
	options->progress_data = data;
}

void psim_options_add(struct psim_options *options, const struct psim_options *more)
{
	for (unsigned int i = 0; i < more->given->len; i++) {
		const struct psim_given *given = &g_array_index(more->given, struct psim_given, i);

		psim_options_set(options, given->option->name, given->value, NULL);
	}
	options->cancelled = more->cancelled;
}

struct psim_options *psim_options_copy(const struct psim_options *options)
{
	struct psim_options *copy = psim_options_new();

	psim_options_add(copy, options);
	return copy;
}

static gboolean is_given(const struct psim_options *options, const char *name, unsigned int before)
{
	for (unsigned int i = 0; i < before; i++)
		if (strcmp(g_array_index(options->given, struct psim_given, i).option->name,
			   name) == 0)
			return TRUE;
	return FALSE;
}

struct psim_result *psim_options_warn(const struct psim_options *options, const char *command,
				      const char *const *unused, const char *why,
				      struct psim_result *result)
{
	for (unsigned int i = 0; result && i < options->given->len; i++) {
		const struct psim_option *option =
			g_array_index(options->given, struct psim_given, i).option;

		if (option->commands == NO_FLAG || is_given(options, option->name, i))
			continue;
		if (!(option->commands & command_called(command)))
			psim_text_add(result->notes, "--%s is not used, since %s does not take it.",
				      option->name, command);
		else if (unused && g_strv_contains(unused, option->name))
			psim_text_add(result->notes, "--%s is not used %s.", option->name, why);
		else if (option->needs && !is_given(options, option->needs, options->given->len))
			psim_text_add(result->notes, "--%s is not used without --%s.", option->name,
				      strcmp(option->needs, "details") == 0 ? "html"
									    : option->needs);
	}
	return result;
}

static void *make_defaults(void *unused G_GNUC_UNUSED)
{
	return psim_options_new();
}

const struct psim_options *psim_options_or_defaults(const struct psim_options *options)
{
	static GOnce defaults = G_ONCE_INIT;

	return options ? options : g_once(&defaults, make_defaults, NULL);
}

struct psim_capture_request psim_options_request(const struct psim_options *options,
						 const char *path, const struct psim_panel *panel)
{
	/* With no levels in the panel's file, 3.3 V CMOS is assumed. */
	struct psim_capture_request request = {
		.path = path,
		.options = options,
		.pins = PSIM_SET(PSIM_PIN_COUNT) - 1,
		.vdd_v = 3.3,
		.low = { 0, 0.3 },
		.high = { 0, 0.7 },
	};

	if (!panel)
		return request;

	const struct psim_limit *levels = &panel->limits[PSIM_ROW_SIGNAL_LEVELS];

	request.pins = panel->pins;
	request.colour_bits = (unsigned int)panel->colour_bits;
	request.width = panel->width;
	request.vdd_v = psim_panel_typical(panel, PSIM_ROW_SUPPLY_VDD, request.vdd_v);
	if (levels->listed) {
		request.low = (struct psim_threshold){ levels->low_max.constant,
						       levels->low_max.factors[PSIM_TERM_VDD] };
		request.high = (struct psim_threshold){ levels->high_min.constant,
							levels->high_min.factors[PSIM_TERM_VDD] };
	}
	return request;
}

GPtrArray *psim_options_inputs(const struct psim_options *options, const char *path,
			       const struct psim_panel *panel)
{
	GPtrArray *inputs = g_ptr_array_new_with_free_func(g_free);

	if (path)
		g_ptr_array_add(inputs, g_strdup(path));
	if (panel && psim_panel_path(panel))
		g_ptr_array_add(inputs, g_strdup(psim_panel_path(panel)));
	for (unsigned int i = 0; i < options->given->len; i++) {
		const struct psim_given *given =
			&g_array_index(options->given, struct psim_given, i);

		if (given->option->type == PSIM_OPTION_INPUT)
			g_ptr_array_add(inputs, g_strdup(given->value));
	}
	return inputs;
}

gboolean psim_options_waivers(const struct psim_options *options, struct psim_waivers *waivers,
			      GError **error)
{
	*waivers = (struct psim_waivers){ 0 };
	for (unsigned int i = 0; i < options->waivers->len; i++) {
		g_auto(GStrv) ids = g_strsplit_set(options->waivers->pdata[i], ", ", -1);

		for (char **id = ids; *id; id++) {
			enum psim_row_id row;
			enum psim_finding_id finding;
			/* A row's id has a dot, and a finding's has none. */
			const gboolean is_row =
				strchr(*id, '.') ||
				!(strchr(*id, '-') || psim_finding_find(*id, &finding, NULL));

			if (!**id)
				continue;
			if (!(is_row ? psim_row_find(*id, &row, error)
				     : psim_finding_find(*id, &finding, error))) {
				psim_error_prefix(error, "--waive: ");
				return FALSE;
			}
			if (is_row)
				waivers->rows |= PSIM_SET(row);
			else
				waivers->findings |= PSIM_SET(finding);
		}
	}
	return TRUE;
}
