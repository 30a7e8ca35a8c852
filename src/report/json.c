/* The JSON forms. Their keys are kept for good; panelsim-json(5) lists them. */
#include "report/report.h"

#include "report/json-builder.h"
#include "report/json-bus.h"
#include "report/phrase.h"

#include <math.h>

#define SCHEMA 1

static void put_range(JsonBuilder *json, const char *key, double min, double max)
{
	psim_json_begin_object(json, key);
	psim_json_number(json, "min", min);
	psim_json_number(json, "max", max);
	json_builder_end_object(json);
}

static void put_spread(JsonBuilder *json, const char *key, struct psim_spread spread, double scale)
{
	if (isnan(spread.typ)) {
		psim_json_number(json, key, NAN);
		return;
	}
	psim_json_begin_object(json, key);
	psim_json_number(json, "min", spread.min * scale);
	psim_json_number(json, "typ", spread.typ * scale);
	psim_json_number(json, "max", spread.max * scale);
	json_builder_end_object(json);
}

static void put_measurement(JsonBuilder *json, const struct psim_result *result,
			    const struct psim_measurement *measurement)
{
	psim_json_begin_object(json, NULL);
	psim_json_number(json, "time_s", psim_result_seconds(result, measurement->tick));
	psim_json_index(json, "frame", measurement->place.frame);
	psim_json_index(json, "line", measurement->place.line);
	psim_json_index(json, "clock", measurement->place.clock);
	psim_json_text(json, "pin",
		       measurement->pin == PSIM_PIN_NONE ? NULL : psim_pin_name(measurement->pin));
	psim_json_number(json, "value", measurement->value);
	psim_json_flag(json, "cut_off", measurement->cut_off);
	json_builder_end_object(json);
}

static void put_row(JsonBuilder *json, const struct psim_result *result, const struct psim_row *row)
{
	const struct psim_limit *limit = psim_result_limit(result, row->id);

	psim_json_begin_object(json, NULL);
	psim_json_text(json, "id", psim_row_types[row->id].id);
	psim_json_text(json, "symbol", limit->symbol);
	psim_json_text(json, "unit", psim_row_types[row->id].unit);
	psim_json_text(json, "verdict", psim_verdict_name(row->verdict));
	if (row->count) {
		put_range(json, "limit", row->worst[0].min, row->worst[0].max);
		put_range(json, "measured", row->min, row->max);
	} else {
		put_range(json, "limit", psim_bound_value(&limit->min, NULL),
			  psim_bound_value(&limit->max, NULL));
		psim_json_number(json, "measured", NAN);
	}
	psim_json_number(json, "uncertainty", row->uncertainty);
	psim_json_number(json, "margin", row->count ? row->worst[0].margin : NAN);
	psim_json_number(json, "violations", (double)row->violations);
	psim_json_number(json, "undecided", (double)row->undecided);
	psim_json_pins(json, "pins", row->pins);
	psim_json_text(json, "reason", row->reason);
	psim_json_number(json, "samplerate_needed_hz", row->needed_rate_hz);
	psim_json_flag(json, "by_average", row->by_average);
	psim_json_flag(json, "at_limit", row->at_limit);
	if (psim_result_source(result, row->id) != result)
		psim_json_text(json, "file", psim_result_source(result, row->id)->capture->path);
	psim_json_begin_array(json, "worst");
	for (size_t i = 0; i < psim_phrase_worst_count(row); i++)
		put_measurement(json, psim_result_source(result, row->id), &row->worst[i]);
	json_builder_end_array(json);
	json_builder_end_object(json);
}

static void put_verdicts(JsonBuilder *json, const struct psim_result *result)
{
	psim_json_text(json, "panel", result->panel ? result->panel->name : NULL);
	psim_json_text(json, "verdict", psim_verdict_name(result->verdict));
	psim_json_begin_array(json, "checks");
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

	psim_json_text(json, "file", capture->path);
	psim_json_text(json, "format", capture->format);
	psim_json_number(json, "samplerate_hz", capture->samplerate_hz);
	psim_json_number(json, "resolution_s", bus->resolution_ticks * tick_s);
	psim_json_number(json, "duration_s",
			 (double)(capture->end_tick - capture->first_tick) * tick_s);
	psim_json_begin_array(json, "mapping");
	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		const struct psim_wire *wire = &capture->wires[pin];

		if (!origins[wire->origin])
			continue;
		psim_json_begin_object(json, NULL);
		psim_json_text(json, "pin", psim_pin_name(pin));
		psim_json_text(json, "source", wire->source);
		psim_json_text(json, "by", origins[wire->origin]);
		psim_json_flag(json, "inverted", wire->inverted);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_light(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_light *light = result->light;

	psim_json_number(json, "vbrt_v", light->vbrt_v);
	psim_json_number(json, "vinb_v", light->vinb_v);
	put_spread(json, "current_ma", light->current_a, 1e3);
	put_spread(json, "luminance_cd_m2", light->luminance_cd_m2, 1);
	put_spread(json, "supply_current_ma", light->supply_a, 1e3);
	put_spread(json, "power_w", psim_light_power_w(light), 1);
}

static void put_light_over_time(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_light *light = result->light;

	psim_json_begin_object(json, "backlight");
	put_light(json, result);
	psim_json_number(json, "pwm_hz", light->pulse_hz);
	psim_json_number(json, "pwm_duty_percent", light->pulse_duty_percent);
	psim_json_number(json, "mean_luminance_cd_m2", light->mean_luminance_cd_m2);
	psim_json_begin_array(json, "timeline");
	for (unsigned int i = 0; i < light->steps->len; i++) {
		const struct psim_light_step *step =
			&g_array_index(light->steps, struct psim_light_step, i);

		psim_json_begin_object(json, NULL);
		psim_json_number(json, "time_s", psim_result_seconds(result, step->tick));
		psim_json_number(json, "current_ma", round(1e6 * step->current_a) / 1e3);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
	json_builder_end_object(json);
}

static void put_frames(JsonBuilder *json, const struct psim_result *result)
{
	psim_json_begin_array(json, "frames");
	for (unsigned int i = 0; i < result->check->frames->len; i++) {
		const struct psim_frame_summary *frame =
			&g_array_index(result->check->frames, struct psim_frame_summary, i);
		g_autofree char *crc32 = g_strdup_printf("%08x", frame->crc32);

		psim_json_begin_object(json, NULL);
		psim_json_index(json, "index", frame->index);
		psim_json_flag(json, "complete", frame->complete);
		psim_json_text(json, "crc32", crc32);
		psim_json_number(json, "time_s", psim_result_seconds(result, frame->tick));
		psim_json_text(json, "mode", frame->mode);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_findings(JsonBuilder *json, const GArray *findings)
{
	psim_json_begin_array(json, "findings");
	for (unsigned int i = 0; i < findings->len; i++) {
		const struct psim_finding *finding =
			&g_array_index(findings, struct psim_finding, i);
		g_autofree char *message =
			g_strconcat(finding->evidence, " ", finding->remedy, NULL);

		psim_json_begin_object(json, NULL);
		psim_json_text(json, "id", finding->id);
		psim_json_text(json, "severity", finding->is_fault ? "fault" : "note");
		psim_json_flag(json, "waived", finding->waived);
		psim_json_text(json, "message", message);
		psim_json_text(json, "evidence", finding->evidence);
		psim_json_text(json, "remedy", finding->remedy);
		psim_json_begin_array(json, "rows");
		for (uint64_t rest = finding->rows; rest; rest &= rest - 1)
			psim_json_text(json, NULL, psim_row_types[__builtin_ctzll(rest)].id);
		json_builder_end_array(json);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_window(JsonBuilder *json, enum psim_pin pin, const struct psim_pin_window *window)
{
	psim_json_begin_object(json, NULL);
	psim_json_text(json, "pin", psim_pin_name(pin));
	psim_json_number(json, "setup_ns", window->setup_ns);
	psim_json_number(json, "hold_ns", window->hold_ns);
	psim_json_begin_array(json, "averages");
	for (size_t edge = 0; edge < 2; edge++) {
		const struct psim_average *average = &window->averages[edge];

		if (isnan(average->hold_ns))
			continue;
		psim_json_begin_object(json, NULL);
		psim_json_text(json, "edge", psim_clock_edge_names[edge]);
		psim_json_number(json, "edges", (double)average->edges);
		psim_json_number(json, "setup_ns", round(average->setup_ns * 1e3) / 1e3);
		psim_json_number(json, "hold_ns", round(average->hold_ns * 1e3) / 1e3);
		psim_json_number(json, "uncertainty_ns", ceil(average->error_ns * 1e3) / 1e3);
		psim_json_number(json, "scatter_ns", round(average->scatter_ns * 1e3) / 1e3);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
	json_builder_end_object(json);
}

static void put_coverage(JsonBuilder *json, const struct psim_result *result)
{
	psim_json_begin_object(json, "coverage");
	psim_json_pins(json, "proven", result->check->proven_pins);
	psim_json_pins(json, "unproven", result->check->unproven_pins);
	json_builder_end_object(json);
}

static void put_hookup(JsonBuilder *json, const struct psim_hookup *hookup)
{
	const struct psim_result *part = hookup->result;

	psim_json_begin_object(json, NULL);
	psim_json_text(json, "name", hookup->name);
	psim_json_text(json, "verdict", part ? psim_verdict_name(part->verdict) : NULL);
	if (part) {
		put_capture(json, part->capture);
		psim_json_text(json, "sha256", part->capture->sha256);
		put_coverage(json, part);
		psim_json_budget(json, part);
	} else {
		psim_json_text(json, "file", hookup->path);
	}
	json_builder_end_object(json);
}

static void put_signoff(JsonBuilder *json, const struct psim_signoff_result *signoff)
{
	psim_json_begin_array(json, "captures");
	for (unsigned int i = 0; i < signoff->hookups->len; i++)
		put_hookup(json, &g_array_index(signoff->hookups, struct psim_hookup, i));
	json_builder_end_array(json);
	psim_json_texts(json, "to_do", signoff->to_do);
}

static void put_calibration(JsonBuilder *json, const struct psim_result *result)
{
	const GArray *delays = result->calibration->delays;

	psim_json_begin_object(json, "delay_ns");
	for (unsigned int i = 0; i < delays->len; i++)
		psim_json_number(
			json, g_array_index(delays, struct psim_channel_delay, i).name,
			round(g_array_index(delays, struct psim_channel_delay, i).delay_s * 1e11) /
				100);
	json_builder_end_object(json);
	psim_json_number(json, "uncertainty_ns", ceil(result->calibration->error_s * 1e11) / 100);
	psim_json_number(json, "clock_hz", result->calibration->clock_hz);
}

static void put_check(JsonBuilder *json, const struct psim_result *result)
{
	put_verdicts(json, result);
	put_frames(json, result);
	put_findings(json, result->findings);
	psim_json_begin_array(json, "windows");
	for (enum psim_pin pin = 0; pin < PSIM_LOGIC_PINS && !(result->config && !result->capture);
	     pin++)
		if (!isnan(result->check->windows[pin].setup_ns) ||
		    !isnan(result->check->windows[pin].hold_ns))
			put_window(json, pin, &result->check->windows[pin]);
	json_builder_end_array(json);
	put_coverage(json, result);
	if (result->signoff)
		put_signoff(json, result->signoff);
	else if (result->capture || !result->config) {
		psim_json_budget(json, result);
		psim_json_activity(json, result);
	}
	if (result->capture) {
		psim_json_begin_object(json, "capture");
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
	psim_json_text(json, "suggested_map", result->capture->inferred_map);
	psim_json_begin_array(json, "channels");
	for (unsigned int i = 0; i < channels->len; i++) {
		const struct psim_channel_summary *channel =
			&g_array_index(channels, struct psim_channel_summary, i);
		g_autofree char *pins = channel->pins ? psim_pins_text(channel->pins) : NULL;

		psim_json_begin_object(json, NULL);
		psim_json_text(json, "name", channel->name);
		psim_json_text(json, "kind", channel->analog ? "analog" : "logic");
		psim_json_number(json, "width", channel->width);
		psim_json_number(json, "edges", channel->analog ? NAN : (double)channel->edges);
		psim_json_number(json, "frequency_hz", channel->frequency_hz);
		psim_json_number(json, "min_v", round(channel->min_v * 1e6) / 1e6);
		psim_json_number(json, "max_v", round(channel->max_v * 1e6) / 1e6);
		psim_json_text(json, "pin", pins);
		psim_json_pins(json, "carries", channel->carries);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_measure(JsonBuilder *json, const struct psim_result *result)
{
	if (result->rows)
		put_verdicts(json, result);
	psim_json_mode(json, &result->mode);
	put_findings(json, result->findings);
	psim_json_activity(json, result);
	psim_json_begin_array(json, "panels");
	for (unsigned int i = 0; i < result->panels->len; i++)
		psim_json_text(json, NULL,
			       ((const struct psim_panel *)result->panels->pdata[i])->name);
	json_builder_end_array(json);
	psim_json_begin_object(json, "capture");
	put_capture(json, result->capture);
	json_builder_end_object(json);
}

static void put_backlight(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_beat *beat = &result->light->beat;
	const struct psim_light_point *curve = result->curve;

	put_verdicts(json, result);
	put_light(json, result);
	psim_json_number(json, "hsync_harmonic", beat->harmonic);
	psim_json_number(json, "beat_hz", beat->beat_hz);
	psim_json_number(json, "best_frequency_hz", beat->best_hz);
	psim_json_begin_array(json, "curve");
	for (size_t i = 0; i < PSIM_CURVE_POINTS; i++) {
		psim_json_begin_object(json, NULL);
		psim_json_number(json, "vbrt_v", curve[i].vbrt_v);
		put_spread(json, "current_ma", curve[i].current_a, 1e3);
		put_spread(json, "luminance_cd_m2", curve[i].luminance_cd_m2, 1);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void (*const bodies[])(JsonBuilder *, const struct psim_result *) = {
	[PSIM_RESULT_CHECK] = put_check,
	[PSIM_RESULT_INFO] = put_info,
	[PSIM_RESULT_MEASURE] = put_measure,
	[PSIM_RESULT_BACKLIGHT] = put_backlight,
	[PSIM_RESULT_CALIBRATION] = put_calibration,
};

gboolean psim_report_has_json(enum psim_result_kind kind)
{
	return kind < G_N_ELEMENTS(bodies) && bodies[kind];
}

void psim_report_json(struct psim_report *report)
{
	g_autoptr(JsonBuilder) json = json_builder_new();

	json_builder_begin_object(json);
	psim_json_number(json, "schema", SCHEMA);
	bodies[report->result->kind](json, report->result);
	if (report->result->config)
		psim_json_config(json, report->result->config);
	psim_json_texts(json, "notes", report->result->notes);
	psim_json_texts(json, "assumptions", report->result->assumptions);
	json_builder_end_object(json);

	psim_json_append(report->text, json);
}
