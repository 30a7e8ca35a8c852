#include "check/result.h"

#include "base/text.h"

#include <string.h>

static void finding_clear(void *data)
{
	struct psim_finding *finding = data;

	g_free(finding->evidence);
	g_free(finding->remedy);
}

static void case_clear(void *data)
{
	struct psim_case *regression = data;

	g_free(regression->name);
	g_ptr_array_unref(regression->details);
}

struct psim_result *psim_result_new(enum psim_result_kind kind, const struct psim_panel *panel)
{
	static const struct psim_average no_average = { 0, NAN, NAN, NAN };
	struct psim_result *result = g_new0(struct psim_result, 1);

	result->kind = kind;
	result->shown_frame = -1;
	result->frames = g_array_new(FALSE, FALSE, sizeof(struct psim_frame_summary));
	result->findings = g_array_new(FALSE, FALSE, sizeof(struct psim_finding));
	g_array_set_clear_func(result->findings, finding_clear);
	result->cases = g_array_new(FALSE, FALSE, sizeof(struct psim_case));
	g_array_set_clear_func(result->cases, case_clear);
	result->assumptions = g_ptr_array_new_with_free_func(g_free);
	result->notes = g_ptr_array_new_with_free_func(g_free);
	result->inputs = g_ptr_array_new_with_free_func(g_free);
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		result->rows[id] = (struct psim_row){
			.id = id, .min = NAN, .max = NAN, .uncertainty = NAN, .needed_rate_hz = NAN
		};
	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		result->windows[pin] =
			(struct psim_pin_window){ NAN, NAN, { no_average, no_average } };
	if (!panel)
		return result;
	result->panel = psim_panel_ref(panel);
	if (psim_panel_path(panel))
		psim_text_add(result->inputs, "%s", psim_panel_path(panel));
	return result;
}

static void add_all(GPtrArray *to, const GPtrArray *from)
{
	for (unsigned int i = 0; i < from->len; i++)
		g_ptr_array_add(to, g_strdup(from->pdata[i]));
}

void psim_result_take_capture(struct psim_result *result, struct psim_capture_summary *capture)
{
	result->capture = capture;
	result->bus = capture->bus;
	add_all(result->notes, capture->warnings);
	add_all(result->inputs, capture->inputs);
}

void psim_result_take_config(struct psim_result *result, struct psim_config *config,
			     const char *path)
{
	result->config = config;
	result->config_path = g_strdup(path);
	add_all(result->notes, config->notes);
	psim_text_add(result->inputs, "%s", path);
}

void psim_result_add_finding(struct psim_result *result, const char *id, uint64_t rows,
			     char *evidence, char *remedy)
{
	const uint64_t troubled = psim_result_rows_with(result, PSIM_FAIL) |
				  psim_result_rows_with(result, PSIM_INCONCLUSIVE);
	struct psim_finding finding = { .id = id, .rows = rows & troubled };

	finding.evidence = evidence;
	finding.remedy = remedy;
	/* A row stands under the first cause that explains it. */
	for (unsigned int i = 0; i < result->findings->len; i++)
		if (strcmp(g_array_index(result->findings, struct psim_finding, i).id, id) != 0)
			finding.rows &=
				~g_array_index(result->findings, struct psim_finding, i).rows;
	g_array_append_val(result->findings, finding);
}

gboolean psim_result_has_finding(const struct psim_result *result, const char *id)
{
	for (unsigned int i = 0; i < result->findings->len; i++)
		if (strcmp(g_array_index(result->findings, struct psim_finding, i).id, id) == 0)
			return TRUE;
	return FALSE;
}

uint64_t psim_result_rows_with(const struct psim_result *result, enum psim_verdict verdict)
{
	uint64_t rows = 0;

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		if (result->rows[id].reported && result->rows[id].unwaived == verdict)
			rows |= PSIM_SET(id);
	return rows;
}

char *psim_sample_place_text(const struct psim_result *result, const struct psim_sample *sample)
{
	const char *const names[] = { "frame", "line", "clock" };
	const int64_t values[] = { sample->place.frame, sample->place.line, sample->place.clock };
	GString *text = g_string_new(NULL);

	if (sample->tick < 0)
		return g_string_free(text, FALSE);
	/* In full, so that it can be typed into a viewer. */
	if (result->bus.time == PSIM_TIME_REAL)
		psim_text_append(text, "%.6f ms",
				 1e3 * psim_bus_seconds(&result->bus, sample->tick));
	else
		psim_text_append(text, "%s %" G_GINT64_FORMAT,
				 result->bus.time == PSIM_TIME_CLOCKS ? "row" : "time",
				 sample->tick);
	for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
		if (values[i] >= 0)
			psim_text_append(text, ", %s %" G_GINT64_FORMAT, names[i], values[i]);
	return g_string_free(text, FALSE);
}

struct psim_light *psim_light_new(void)
{
	static const struct psim_spread none = { NAN, NAN, NAN };
	struct psim_light *light = g_new(struct psim_light, 1);

	*light = (struct psim_light){
		.vbrt_v = NAN,
		.vinb_v = NAN,
		.current_a = none,
		.luminance_cd_m2 = none,
		.supply_a = none,
		.voltage_v = NAN,
		.drive_hz = NAN,
		.line_hz = NAN,
		.beat = { NAN, NAN, NAN, NAN },
		.pulse_hz = NAN,
		.pulse_duty_percent = NAN,
		.mean_luminance_cd_m2 = NAN,
	};
	return light;
}

struct psim_spread psim_light_power_w(const struct psim_light *light)
{
	if (isnan(light->vinb_v))
		return (struct psim_spread){ NAN, light->current_a.typ * light->voltage_v, NAN };
	return (struct psim_spread){ NAN, light->supply_a.typ * light->vinb_v,
				     light->supply_a.max * light->vinb_v };
}

void psim_trace_free(struct psim_trace *trace)
{
	if (!trace)
		return;
	g_clear_pointer(&trace->edges, g_array_unref);
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		g_clear_pointer(&trace->curves[pin], g_array_unref);
	g_free(trace);
}

void psim_result_free(struct psim_result *result)
{
	if (!result)
		return;
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		g_free(result->rows[id].reason);
		psim_trace_free(result->rows[id].trace);
	}
	for (size_t view = 0; view < PSIM_VIEW_COUNT; view++)
		psim_image_free(result->views[view]);
	if (result->light)
		g_clear_pointer(&result->light->steps, g_array_unref);
	g_clear_pointer(&result->capture, psim_capture_summary_free);
	g_clear_pointer(&result->config, psim_config_free);
	g_clear_pointer(&result->pictures, g_hash_table_unref);
	g_clear_pointer(&result->panels, g_ptr_array_unref);
	psim_panel_free(result->panel);
	psim_image_free(result->difference);
	g_array_unref(result->frames);
	g_array_unref(result->findings);
	g_array_unref(result->cases);
	g_ptr_array_unref(result->assumptions);
	g_ptr_array_unref(result->notes);
	g_ptr_array_unref(result->inputs);
	g_free(result->light);
	g_free(result->config_path);
	g_free(result->text);
	g_free(result->title);
	g_free(result->note);
	g_free(result->command);
	g_free(result);
}

const char *psim_verdict_name(enum psim_verdict verdict)
{
	static const char *const names[] = {
		"pass", "fail", "inconclusive", "not-measured", "not-applicable", "waived",
	};

	g_return_val_if_fail((size_t)verdict < G_N_ELEMENTS(names), "");
	return names[verdict];
}

enum psim_verdict psim_result_verdict(const struct psim_result *result)
{
	g_return_val_if_fail(result, PSIM_NOT_MEASURED);
	return result->verdict;
}

enum psim_verdict psim_result_row_verdict(const struct psim_result *result, const char *id)
{
	enum psim_row_id row;

	g_return_val_if_fail(result && id, PSIM_NOT_MEASURED);
	if (!psim_row_find(id, &row, NULL) || !result->rows[row].reported)
		return PSIM_NOT_APPLICABLE;
	return result->rows[row].verdict;
}
