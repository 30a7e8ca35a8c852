#include "result/result.h"

#include "base/text.h"

static void finding_clear(void *data)
{
	struct psim_finding *finding = data;

	g_free(finding->evidence);
	g_free(finding->remedy);
}

static void delay_clear(void *data)
{
	g_free(((struct psim_channel_delay *)data)->name);
}

static void hookup_clear(void *data)
{
	struct psim_hookup *hookup = data;

	g_free(hookup->name);
	g_free(hookup->path);
	g_free(hookup->map);
	g_free(hookup->flaw);
	psim_result_free(hookup->result);
}

static struct psim_row *new_rows(void)
{
	struct psim_row *rows = g_new(struct psim_row, PSIM_ROW_COUNT);

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		rows[id] = psim_row_empty(id);
	return rows;
}

static void add_own_part(struct psim_result *result)
{
	if (result->kind == PSIM_RESULT_CHECK || result->kind == PSIM_RESULT_BACKLIGHT)
		result->rows = new_rows();
	if (result->kind == PSIM_RESULT_CHECK)
		result->check = psim_check_result_new();
	if (result->kind == PSIM_RESULT_REGRESSION)
		result->regression = psim_regression_result_new();
	if (result->kind == PSIM_RESULT_CALIBRATION) {
		result->calibration = g_new0(struct psim_calibration_result, 1);
		result->calibration->delays =
			g_array_new(FALSE, FALSE, sizeof(struct psim_channel_delay));
		g_array_set_clear_func(result->calibration->delays, delay_clear);
	}
}

struct psim_result *psim_result_new(enum psim_result_kind kind, const struct psim_panel *panel)
{
	struct psim_result *result = g_new0(struct psim_result, 1);

	result->kind = kind;
	result->findings = g_array_new(FALSE, FALSE, sizeof(struct psim_finding));
	g_array_set_clear_func(result->findings, finding_clear);
	result->assumptions = g_ptr_array_new_with_free_func(g_free);
	result->asides = g_ptr_array_new();
	result->notes = g_ptr_array_new_with_free_func(g_free);
	result->inputs = g_ptr_array_new_with_free_func(g_free);
	add_own_part(result);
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
	/* A check has the bus already, with only the pins that the panel uses. */
	if (!result->check)
		result->bus = capture->bus;
	add_all(result->notes, capture->warnings);
	add_all(result->inputs, capture->inputs);
}

GPtrArray *psim_result_faults(const struct psim_result *result)
{
	GPtrArray *ids = g_ptr_array_new_with_free_func(g_free);

	for (unsigned int i = 0; i < result->findings->len; i++) {
		const struct psim_finding *finding =
			&g_array_index(result->findings, struct psim_finding, i);

		if (finding->is_fault && !finding->waived)
			psim_text_add(ids, "%s", finding->id);
	}
	g_ptr_array_sort(ids, psim_text_compare);
	return ids;
}

enum psim_verdict psim_result_verdict_of_rows(const struct psim_result *result)
{
	/* With no panel, only a configuration says what is right. */
	gboolean open = (result->check && result->check->held_back) ||
			(result->panel->limitless && !result->rows[PSIM_ROW_CONFIG_MATCH].reported);
	gboolean fails = FALSE;

	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT;
	     row++) {
		fails |= row->reported && row->verdict == PSIM_FAIL;
		open |= row->reported &&
			(row->verdict == PSIM_INCONCLUSIVE ||
			 (row->verdict == PSIM_NOT_MEASURED && psim_row_holds_back(row->id)));
	}
	if (fails)
		return PSIM_FAIL;
	return open ? PSIM_INCONCLUSIVE : PSIM_PASS;
}

void psim_result_conclude(struct psim_result *result)
{
	g_autoptr(GPtrArray) faults = psim_result_faults(result);

	result->verdict = psim_result_verdict_of_rows(result);
	if (result->verdict == PSIM_PASS && faults->len)
		result->verdict = PSIM_INCONCLUSIVE;
}

uint64_t psim_result_rows_with(const struct psim_result *result, enum psim_verdict verdict)
{
	uint64_t rows = 0;

	for (enum psim_row_id id = 0; result->rows && id < PSIM_ROW_COUNT; id++)
		if (result->rows[id].reported && result->rows[id].unwaived == verdict)
			rows |= PSIM_SET(id);
	return rows;
}

char *psim_result_time_text(const struct psim_result *result, int64_t tick)
{
	if (result->bus.time == PSIM_TIME_REAL)
		return psim_text_printf("%.6f ms", 1e3 * psim_bus_seconds(&result->bus, tick));
	return psim_text_printf("%s %" G_GINT64_FORMAT,
				result->bus.time == PSIM_TIME_CLOCKS ? "record" : "time", tick);
}

char *psim_measurement_place_text(const struct psim_result *result,
				  const struct psim_measurement *measurement)
{
	const char *const names[] = { "frame", "line", "clock" };
	const int64_t values[] = { measurement->place.frame, measurement->place.line,
				   measurement->place.clock };
	GString *text = g_string_new(NULL);

	if (measurement->tick < 0)
		return g_string_free(text, FALSE);

	g_autofree char *time = psim_result_time_text(result, measurement->tick);

	g_string_append(text, time);
	for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
		if (values[i] >= 0)
			psim_text_append(text, ", %s %" G_GINT64_FORMAT, names[i], values[i]);
	return g_string_free(text, FALSE);
}

static void free_own_part(struct psim_result *result)
{
	g_clear_pointer(&result->panels, g_ptr_array_unref);
	g_clear_pointer(&result->check, psim_check_result_free);
	g_clear_pointer(&result->regression, psim_regression_result_free);
	if (result->calibration)
		g_array_unref(result->calibration->delays);
	if (result->signoff) {
		g_free(result->signoff->path);
		g_array_unref(result->signoff->hookups);
		g_ptr_array_unref(result->signoff->to_do);
	}
	g_free(result->calibration);
	g_free(result->signoff);
}

void psim_result_drop_rows(struct psim_result *result)
{
	for (enum psim_row_id id = 0; result->rows && id < PSIM_ROW_COUNT; id++) {
		g_free(result->rows[id].reason);
		psim_trace_free(result->rows[id].trace);
	}
	g_clear_pointer(&result->rows, g_free);
	result->verdict = PSIM_PASS;
}

void psim_result_free(struct psim_result *result)
{
	if (!result)
		return;
	free_own_part(result);
	psim_result_drop_rows(result);
	if (result->config)
		g_free(result->config->path);
	g_clear_pointer(&result->light, psim_light_free);
	g_clear_pointer(&result->activity, psim_bus_activity_free);
	g_clear_pointer(&result->capture, psim_capture_summary_free);
	psim_panel_free(result->panel);
	g_array_unref(result->findings);
	g_ptr_array_unref(result->assumptions);
	g_ptr_array_unref(result->asides);
	g_ptr_array_unref(result->notes);
	g_ptr_array_unref(result->inputs);
	g_free(result->curve);
	g_free(result->config);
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

double psim_result_seconds(const struct psim_result *result, int64_t tick)
{
	return tick >= 0 && result->bus.time == PSIM_TIME_REAL
		       ? psim_bus_seconds(&result->bus, tick)
		       : NAN;
}

void psim_result_entitle(struct psim_result *result, const char *title, const char *note,
			 const char *command)
{
	result->title = g_strdup(title);
	result->note = g_strdup(note);
	result->command = g_strdup(command);
}

const struct psim_limit *psim_result_limit(const struct psim_result *result, enum psim_row_id row)
{
	static const struct psim_limit no_fault = { TRUE,
						    "",
						    "",
						    .min.constant = NAN,
						    .min_enab_low.constant = NAN,
						    .low_max.constant = NAN };

	return result->panel ? &result->panel->limits[row] : &no_fault;
}

void psim_result_add_signoff(struct psim_result *result, const char *path)
{
	struct psim_signoff_result *signoff = result->signoff =
		g_new0(struct psim_signoff_result, 1);

	signoff->path = g_strdup(path);
	signoff->hookups = g_array_new(FALSE, TRUE, sizeof(struct psim_hookup));
	signoff->to_do = g_ptr_array_new_with_free_func(g_free);
	g_array_set_clear_func(signoff->hookups, hookup_clear);
	psim_text_add(result->inputs, "%s", path);
}

const struct psim_result *psim_result_source(const struct psim_result *result, enum psim_row_id row)
{
	return result->signoff && result->signoff->sources[row] ? result->signoff->sources[row]
								: result;
}

/* A true CK that starts late or stops early is still the faster of the two while it runs. */
gboolean psim_result_misplaces_clock(const struct psim_result *result)
{
	const struct psim_capture_summary *capture = result->capture;

	if (!capture || capture->stray_clock_pin == PSIM_PIN_NONE || !result->activity)
		return FALSE;

	const struct psim_pin_activity *clock = &result->activity->pins[PSIM_PIN_CK];
	const double span_s =
		psim_tick_seconds(result->bus.tick, (double)(clock->last_tick - clock->first_tick));

	return (double)clock->edges < span_s / capture->stray_clock_s &&
	       !(result->mode.clock_hz * capture->stray_clock_s > 1);
}
