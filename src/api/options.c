#include "check/options.h"

#define FIELD(name) offsetof(struct psim_check_options, name)
#define QUANTITY(dimension, low, high) PSIM_OPTION_QUANTITY, dimension, .min = (low), .max = (high)

static const char *const views[] = { "data", "glass", "raster", NULL };

static const struct psim_option check_table[] = {
	{ "latch-edge", FIELD(latch_edge), PSIM_OPTION_CHOICE, .choices = psim_clock_edge_names },
	{ "waive", FIELD(waivers), .type = PSIM_OPTION_LIST },
	{ "expect", FIELD(expect_path), .type = PSIM_OPTION_INPUT },
	{ "timing", FIELD(timing_path), .type = PSIM_OPTION_INPUT },
	{ "trust-average", FIELD(trust_average), .type = PSIM_OPTION_SWITCH },
	{ "details", FIELD(details), .type = PSIM_OPTION_SWITCH },
	{ "title", FIELD(title), .type = PSIM_OPTION_TEXT },
	{ "note", FIELD(note), .type = PSIM_OPTION_TEXT },
	{ "command", FIELD(command), .type = PSIM_OPTION_TEXT },
	{ "frame", FIELD(frame), .type = PSIM_OPTION_TEXT },
	{ "view", FIELD(view), PSIM_OPTION_CHOICE, .choices = views },
	{ "as", FIELD(as), PSIM_OPTION_CHOICE, .choices = psim_config_format_names },
	{ "panel", FIELD(panel), .type = PSIM_OPTION_TEXT },
	{ "update", FIELD(update), .type = PSIM_OPTION_SWITCH },
	{ "diff-dir", FIELD(diff_folder), .type = PSIM_OPTION_TEXT },
	{ "vbrt", FIELD(vbrt_v), QUANTITY(PSIM_VOLTAGE, -100, 100) },
	{ "vinb", FIELD(vinb_v), QUANTITY(PSIM_VOLTAGE, -100, 100) },
	{ "blen", FIELD(blen_v), QUANTITY(PSIM_VOLTAGE, -100, 100) },
	{ "luminance", FIELD(luminance_cd_m2), QUANTITY(PSIM_LUMINANCE, 0, 1e6) },
	{ "current", FIELD(current_a), QUANTITY(PSIM_CURRENT, 0, 2) },
	{ "voltage", FIELD(voltage_v), QUANTITY(PSIM_VOLTAGE, 0, 1e5) },
	{ "frequency", FIELD(frequency_hz), QUANTITY(PSIM_FREQUENCY, 1e3, 1e8) },
	{ "start-voltage", FIELD(start_voltage_v), QUANTITY(PSIM_VOLTAGE, 0, 1e5) },
	{ "hsync", FIELD(hsync_hz), QUANTITY(PSIM_FREQUENCY, 1e3, 1e8) },
	{ .name = NULL },
};

static const struct {
	const struct psim_option *table;
	size_t offset;
} groups[] = {
	{ psim_capture_option_table, offsetof(struct psim_options, capture) },
	{ psim_source_option_table, offsetof(struct psim_options, source) },
	{ check_table, offsetof(struct psim_options, check) },
};

static void given_clear(void *data)
{
	g_free(((struct psim_given *)data)->value);
}

struct psim_options *psim_options_new(void)
{
	struct psim_options *options = g_new0(struct psim_options, 1);

	for (size_t i = 0; i < G_N_ELEMENTS(groups); i++)
		psim_option_init(groups[i].table, (char *)options + groups[i].offset);
	options->given = g_array_new(FALSE, FALSE, sizeof(struct psim_given));
	g_array_set_clear_func(options->given, given_clear);
	return options;
}

void psim_options_free(struct psim_options *options)
{
	if (!options)
		return;
	for (size_t i = 0; i < G_N_ELEMENTS(groups); i++)
		psim_option_clear(groups[i].table, (char *)options + groups[i].offset);
	g_array_unref(options->given);
	g_free(options);
}

static const struct psim_option *find(const char *name, size_t *offset)
{
	for (size_t i = 0; i < G_N_ELEMENTS(groups); i++) {
		const struct psim_option *option = psim_option_find(groups[i].table, name);

		*offset = groups[i].offset;
		if (option)
			return option;
	}
	return NULL;
}

const struct psim_option *psim_options_lookup(const char *name)
{
	size_t offset;

	return find(name, &offset);
}

gboolean psim_options_set(struct psim_options *options, const char *name, const char *value,
			  GError **error)
{
	g_return_val_if_fail(options && name, FALSE);

	size_t offset;
	struct psim_given given = { find(name, &offset), NULL };
	uint64_t waived;

	if (!given.option)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "no option is called \"%s\"; see panelsim(1)", name);
	if (!psim_option_set(given.option, (char *)options + offset, value, error))
		return FALSE;
	given.value = g_strdup(value);
	g_array_append_val(options->given, given);
	return psim_options_waivers(options, &waived, error);
}

void psim_options_set_progress(struct psim_options *options, psim_progress_func func, void *data)
{
	g_return_if_fail(options);
	options->progress = func;
	options->progress_data = data;
}

struct psim_options *psim_options_copy(const struct psim_options *options)
{
	struct psim_options *copy = psim_options_new();

	for (unsigned int i = 0; i < options->given->len; i++) {
		const struct psim_given *given =
			&g_array_index(options->given, struct psim_given, i);

		psim_options_set(copy, given->option->name, given->value, NULL);
	}
	return copy;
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
		.options = &options->capture,
		.pins = PSIM_SET(PSIM_PIN_COUNT) - 1,
		.vdd_v = 3.3,
		.low = { 0, 0.3 },
		.high = { 0, 0.7 },
		.progress = options->progress,
		.progress_data = options->progress_data,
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

gboolean psim_options_waivers(const struct psim_options *options, uint64_t *rows, GError **error)
{
	*rows = 0;
	for (unsigned int i = 0; i < options->check.waivers->len; i++) {
		g_auto(GStrv) ids = g_strsplit_set(options->check.waivers->pdata[i], ", ", -1);

		for (char **id = ids; *id; id++) {
			enum psim_row_id row;

			if (!**id)
				continue;
			if (!psim_row_find(*id, &row, error)) {
				psim_error_prefix(error, "--waive: ");
				return FALSE;
			}
			*rows |= PSIM_SET(row);
		}
	}
	return TRUE;
}
