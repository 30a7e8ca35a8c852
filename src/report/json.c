/* The JSON forms. Their keys are kept for good; panelsim-json(5) lists them. */
#include "report/report.h"

#include "base/text.h"
#include "report/phrase.h"

#include <json-glib/json-glib.h>
#include <math.h>
#include <string.h>

#define SCHEMA 1

/* Each of these adds to an array if @key is NULL. */
static JsonBuilder *member(JsonBuilder *json, const char *key)
{
	return key ? json_builder_set_member_name(json, key) : json;
}

static void put_number(JsonBuilder *json, const char *key, double value)
{
	if (isfinite(value))
		json_builder_add_double_value(member(json, key), value);
	else
		json_builder_add_null_value(member(json, key));
}

static void put_index(JsonBuilder *json, const char *key, int64_t index)
{
	put_number(json, key, index < 0 ? NAN : (double)index);
}

static void put_text(JsonBuilder *json, const char *key, const char *text)
{
	g_autofree char *valid = text ? g_utf8_make_valid(text, -1) : NULL;

	if (valid)
		json_builder_add_string_value(member(json, key), valid);
	else
		json_builder_add_null_value(member(json, key));
}

static void put_flag(JsonBuilder *json, const char *key, gboolean flag)
{
	json_builder_add_boolean_value(member(json, key), flag);
}

static void begin_object(JsonBuilder *json, const char *key)
{
	json_builder_begin_object(member(json, key));
}

static void begin_array(JsonBuilder *json, const char *key)
{
	json_builder_begin_array(member(json, key));
}

static void put_texts(JsonBuilder *json, const char *key, const GPtrArray *texts)
{
	begin_array(json, key);
	for (unsigned int i = 0; i < texts->len; i++)
		put_text(json, NULL, texts->pdata[i]);
	json_builder_end_array(json);
}

static void put_pins(JsonBuilder *json, const char *key, uint64_t pins)
{
	begin_array(json, key);
	for (; pins; pins &= pins - 1)
		put_text(json, NULL, psim_pin_name(psim_pins_first(pins)));
	json_builder_end_array(json);
}

static void put_range(JsonBuilder *json, const char *key, double min, double max)
{
	begin_object(json, key);
	put_number(json, "min", min);
	put_number(json, "max", max);
	json_builder_end_object(json);
}

static void put_spread(JsonBuilder *json, const char *key, struct psim_spread spread, double scale)
{
	if (isnan(spread.typ)) {
		put_number(json, key, NAN);
		return;
	}
	begin_object(json, key);
	put_number(json, "min", spread.min * scale);
	put_number(json, "typ", spread.typ * scale);
	put_number(json, "max", spread.max * scale);
	json_builder_end_object(json);
}

static double seconds_at(const struct psim_result *result, int64_t tick)
{
	return tick >= 0 && result->bus.time == PSIM_TIME_REAL
		       ? psim_bus_seconds(&result->bus, tick)
		       : NAN;
}

static void put_measurement(JsonBuilder *json, const struct psim_result *result,
			    const struct psim_measurement *measurement)
{
	begin_object(json, NULL);
	put_number(json, "time_s", seconds_at(result, measurement->tick));
	put_index(json, "frame", measurement->place.frame);
	put_index(json, "line", measurement->place.line);
	put_index(json, "clock", measurement->place.clock);
	put_text(json, "pin",
		 measurement->pin == PSIM_PIN_NONE ? NULL : psim_pin_name(measurement->pin));
	put_number(json, "value", measurement->value);
	json_builder_end_object(json);
}

static void put_row(JsonBuilder *json, const struct psim_result *result, const struct psim_row *row)
{
	const struct psim_limit *limit = &result->panel->limits[row->id];

	begin_object(json, NULL);
	put_text(json, "id", psim_row_types[row->id].id);
	put_text(json, "symbol", limit->symbol);
	put_text(json, "unit", psim_row_types[row->id].unit);
	put_text(json, "verdict", psim_verdict_name(row->verdict));
	if (row->count) {
		put_range(json, "limit", row->worst[0].min, row->worst[0].max);
		put_range(json, "measured", row->min, row->max);
	} else {
		put_range(json, "limit", psim_bound_value(&limit->min, NULL),
			  psim_bound_value(&limit->max, NULL));
		put_number(json, "measured", NAN);
	}
	put_number(json, "uncertainty", row->uncertainty);
	put_number(json, "margin", row->count ? row->worst[0].margin : NAN);
	put_number(json, "violations", (double)row->violations);
	put_number(json, "undecided", (double)row->undecided);
	put_pins(json, "pins", row->pins);
	put_text(json, "reason", row->reason);
	put_number(json, "samplerate_needed_hz", row->needed_rate_hz);
	put_flag(json, "by_average", row->by_average);
	begin_array(json, "worst");
	for (size_t i = 0; i < psim_phrase_worst_count(row); i++)
		put_measurement(json, result, &row->worst[i]);
	json_builder_end_array(json);
	json_builder_end_object(json);
}

static void put_verdicts(JsonBuilder *json, const struct psim_result *result)
{
	put_text(json, "panel", result->panel->name);
	put_text(json, "verdict", psim_verdict_name(result->verdict));
	begin_array(json, "checks");
	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT; row++)
		if (row->reported)
			put_row(json, result, row);
	json_builder_end_array(json);
}

static void put_capture(JsonBuilder *json, const struct psim_capture_summary *capture)
{
	static const char *const origins[] = { NULL, "name", "map", "inferred", NULL, "tie" };
	const struct psim_bus *bus = &capture->bus;
	const double tick_s = bus->time == PSIM_TIME_REAL ? psim_tick_seconds(bus->tick, 1) : NAN;

	put_text(json, "file", capture->path);
	put_text(json, "format", capture->format);
	put_number(json, "samplerate_hz", capture->samplerate_hz);
	put_number(json, "resolution_s", bus->resolution_ticks * tick_s);
	put_number(json, "duration_s", (double)(capture->end_tick - capture->first_tick) * tick_s);
	begin_array(json, "mapping");
	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		const struct psim_wire *wire = &capture->wires[pin];

		if (!origins[wire->origin])
			continue;
		begin_object(json, NULL);
		put_text(json, "pin", psim_pin_name(pin));
		put_text(json, "source", wire->source);
		put_text(json, "by", origins[wire->origin]);
		put_flag(json, "inverted", wire->inverted);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_light(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_light *light = result->light;

	put_number(json, "vbrt_v", light->vbrt_v);
	put_number(json, "vinb_v", light->vinb_v);
	put_spread(json, "current_ma", light->current_a, 1e3);
	put_spread(json, "luminance_cd_m2", light->luminance_cd_m2, 1);
	put_spread(json, "supply_current_ma", light->supply_a, 1e3);
	put_spread(json, "power_w", psim_light_power_w(light), 1);
}

static void put_light_over_time(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_light *light = result->light;

	begin_object(json, "backlight");
	put_light(json, result);
	put_number(json, "pwm_hz", light->pulse_hz);
	put_number(json, "pwm_duty_percent", light->pulse_duty_percent);
	put_number(json, "mean_luminance_cd_m2", light->mean_luminance_cd_m2);
	begin_array(json, "timeline");
	for (unsigned int i = 0; i < light->steps->len; i++) {
		const struct psim_light_step *step =
			&g_array_index(light->steps, struct psim_light_step, i);

		begin_object(json, NULL);
		put_number(json, "time_s", seconds_at(result, step->tick));
		put_number(json, "current_ma", round(1e6 * step->current_a) / 1e3);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
	json_builder_end_object(json);
}

static void put_frames(JsonBuilder *json, const struct psim_result *result)
{
	begin_array(json, "frames");
	for (unsigned int i = 0; i < result->check->frames->len; i++) {
		const struct psim_frame_summary *frame =
			&g_array_index(result->check->frames, struct psim_frame_summary, i);
		g_autofree char *crc32 = g_strdup_printf("%08x", frame->crc32);

		begin_object(json, NULL);
		put_index(json, "index", frame->index);
		put_flag(json, "complete", frame->complete);
		put_text(json, "crc32", crc32);
		put_number(json, "time_s", seconds_at(result, frame->tick));
		put_text(json, "mode", frame->mode);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_findings(JsonBuilder *json, const GArray *findings)
{
	begin_array(json, "findings");
	for (unsigned int i = 0; i < findings->len; i++) {
		const struct psim_finding *finding =
			&g_array_index(findings, struct psim_finding, i);
		g_autofree char *message =
			g_strconcat(finding->evidence, " ", finding->remedy, NULL);

		begin_object(json, NULL);
		put_text(json, "id", finding->id);
		put_text(json, "message", message);
		put_text(json, "evidence", finding->evidence);
		put_text(json, "remedy", finding->remedy);
		begin_array(json, "rows");
		for (uint64_t rest = finding->rows; rest; rest &= rest - 1)
			put_text(json, NULL, psim_row_types[__builtin_ctzll(rest)].id);
		json_builder_end_array(json);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_window(JsonBuilder *json, enum psim_pin pin, const struct psim_pin_window *window)
{
	begin_object(json, NULL);
	put_text(json, "pin", psim_pin_name(pin));
	put_number(json, "setup_ns", window->setup_ns);
	put_number(json, "hold_ns", window->hold_ns);
	begin_array(json, "averages");
	for (size_t edge = 0; edge < 2; edge++) {
		const struct psim_average *average = &window->averages[edge];

		if (isnan(average->hold_ns))
			continue;
		begin_object(json, NULL);
		put_text(json, "edge", psim_clock_edge_names[edge]);
		put_number(json, "edges", (double)average->edges);
		put_number(json, "setup_ns", round(average->setup_ns * 1e3) / 1e3);
		put_number(json, "hold_ns", round(average->hold_ns * 1e3) / 1e3);
		put_number(json, "uncertainty_ns", ceil(average->error_ns * 1e3) / 1e3);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
	json_builder_end_object(json);
}

static void put_check(JsonBuilder *json, const struct psim_result *result)
{
	put_verdicts(json, result);
	put_frames(json, result);
	put_findings(json, result->findings);
	begin_array(json, "windows");
	for (enum psim_pin pin = 0; pin < PSIM_LOGIC_PINS && !(result->config && !result->capture);
	     pin++)
		if (!isnan(result->check->windows[pin].setup_ns) ||
		    !isnan(result->check->windows[pin].hold_ns))
			put_window(json, pin, &result->check->windows[pin]);
	json_builder_end_array(json);
	if (result->capture) {
		begin_object(json, "capture");
		put_capture(json, result->capture);
		json_builder_end_object(json);
	}
	if (result->light)
		put_light_over_time(json, result);
}

static void put_info(JsonBuilder *json, const struct psim_result *result)
{
	const GArray *channels = result->capture->channels;

	put_capture(json, result->capture);
	begin_array(json, "channels");
	for (unsigned int i = 0; i < channels->len; i++) {
		const struct psim_channel_summary *channel =
			&g_array_index(channels, struct psim_channel_summary, i);
		g_autofree char *pins = channel->pins ? psim_pins_text(channel->pins) : NULL;

		begin_object(json, NULL);
		put_text(json, "name", channel->name);
		put_text(json, "kind", channel->analog ? "analog" : "logic");
		put_number(json, "width", channel->width);
		put_number(json, "edges", channel->analog ? NAN : (double)channel->edges);
		put_number(json, "frequency_hz", channel->frequency_hz);
		put_number(json, "min_v", round(channel->min_v * 1e6) / 1e6);
		put_number(json, "max_v", round(channel->max_v * 1e6) / 1e6);
		put_text(json, "pin", pins);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_axis(JsonBuilder *json, const char *key, const struct psim_mode_axis *axis)
{
	begin_object(json, key);
	put_number(json, "active", axis->active);
	put_number(json, "front_porch", axis->front);
	put_number(json, "sync", axis->sync);
	put_number(json, "back_porch", axis->back);
	json_builder_end_object(json);
}

static void put_measure(JsonBuilder *json, const struct psim_result *result)
{
	static const char *const levels[] = { NULL, "low", "high" };
	static const char *const edges[] = { NULL, "rising", "falling" };
	const struct psim_mode *mode = &result->mode;

	put_number(json, "clock_hz", mode->clock_hz);
	put_number(json, "line_s", mode->line_s);
	put_number(json, "frame_s", mode->frame_s);
	put_number(json, "clocks_per_line", mode->horizontal.total);
	put_number(json, "lines_per_frame", mode->vertical.total);
	put_text(json, "hsync_active", levels[mode->horizontal.polarity]);
	put_text(json, "vsync_active", levels[mode->vertical.polarity]);
	put_text(json, "enab_active", levels[mode->enab]);
	put_text(json, "data_changes_on", edges[mode->drive]);
	put_number(json, "duty_percent", mode->duty_percent);
	put_number(json, "clock_jitter_s", mode->clock_jitter_s);
	put_number(json, "line_jitter_s", mode->line_jitter_s);
	put_axis(json, "horizontal", &mode->horizontal);
	put_axis(json, "vertical", &mode->vertical);
	begin_array(json, "panels");
	for (unsigned int i = 0; i < result->measure->panels->len; i++)
		put_text(json, NULL,
			 ((const struct psim_panel *)result->measure->panels->pdata[i])->name);
	json_builder_end_array(json);
	begin_object(json, "capture");
	put_capture(json, result->capture);
	json_builder_end_object(json);
}

static void put_backlight(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_beat *beat = &result->light->beat;
	const struct psim_light_point *curve = result->curve;

	put_verdicts(json, result);
	put_light(json, result);
	put_number(json, "hsync_harmonic", beat->harmonic);
	put_number(json, "beat_hz", beat->beat_hz);
	put_number(json, "best_frequency_hz", beat->best_hz);
	begin_array(json, "curve");
	for (size_t i = 0; i < PSIM_CURVE_POINTS; i++) {
		begin_object(json, NULL);
		put_number(json, "vbrt_v", curve[i].vbrt_v);
		put_spread(json, "current_ma", curve[i].current_a, 1e3);
		put_spread(json, "luminance_cd_m2", curve[i].luminance_cd_m2, 1);
		json_builder_end_object(json);
	}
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

static void (*const bodies[])(JsonBuilder *, const struct psim_result *) = {
	[PSIM_RESULT_CHECK] = put_check,
	[PSIM_RESULT_INFO] = put_info,
	[PSIM_RESULT_MEASURE] = put_measure,
	[PSIM_RESULT_BACKLIGHT] = put_backlight,
};

gboolean psim_report_has_json(enum psim_result_kind kind)
{
	return kind < G_N_ELEMENTS(bodies) && bodies[kind];
}

void psim_report_json(struct psim_report *report)
{
	g_autoptr(JsonBuilder) json = json_builder_new();

	json_builder_begin_object(json);
	put_number(json, "schema", SCHEMA);
	bodies[report->result->kind](json, report->result);
	put_texts(json, "notes", report->result->notes);
	put_texts(json, "assumptions", report->result->assumptions);
	json_builder_end_object(json);

	g_autoptr(JsonNode) root = json_builder_get_root(json);
	g_autofree char *text = json_to_string(root, TRUE);

	append_mended(report->text, text);
}
