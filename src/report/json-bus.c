#include "report/json-bus.h"

static void put_axis(JsonBuilder *json, const char *key, const struct psim_mode_axis *axis)
{
	psim_json_begin_object(json, key);
	psim_json_number(json, "active", axis->active);
	psim_json_number(json, "front_porch", axis->front);
	psim_json_number(json, "sync", axis->sync);
	psim_json_number(json, "back_porch", axis->back);
	json_builder_end_object(json);
}

/* The keys that a measured mode shares with a configuration. */
static void put_timing(JsonBuilder *json, const struct psim_mode *mode)
{
	psim_json_number(json, "clock_hz", mode->clock_hz);
	put_axis(json, "horizontal", &mode->horizontal);
	put_axis(json, "vertical", &mode->vertical);
	psim_json_text(json, "hsync_active", psim_polarity_name(mode->horizontal.polarity));
	psim_json_text(json, "vsync_active", psim_polarity_name(mode->vertical.polarity));
	psim_json_text(json, "enab_active", psim_polarity_name(mode->enab));
	psim_json_text(json, "data_changes_on", psim_drive_edge_name(mode->drive));
}

void psim_json_config(JsonBuilder *json, const struct psim_config_summary *config)
{
	const struct psim_mode mode = psim_mode_of_timing(&config->timing);

	psim_json_begin_object(json, "timing");
	psim_json_text(json, "dialect", config->dialect);
	put_timing(json, &mode);
	json_builder_end_object(json);
}

void psim_json_mode(JsonBuilder *json, const struct psim_mode *mode)
{
	put_timing(json, mode);
	psim_json_number(json, "line_s", mode->line_s);
	psim_json_number(json, "frame_s", mode->frame_s);
	psim_json_number(json, "clocks_per_line", mode->horizontal.total);
	psim_json_number(json, "lines_per_frame", mode->vertical.total);
	psim_json_number(json, "duty_percent", mode->duty_percent);
	psim_json_number(json, "clock_jitter_s", mode->clock_jitter_s);
	psim_json_number(json, "line_jitter_s", mode->line_jitter_s);
}

static void put_pin(JsonBuilder *json, const struct psim_result *result, enum psim_pin pin)
{
	const struct psim_pin_activity *activity = &result->activity->pins[pin];

	psim_json_begin_object(json, NULL);
	psim_json_text(json, "pin", psim_pin_name(pin));
	psim_json_number(json, "first_edge_s", psim_result_seconds(result, activity->first_tick));
	psim_json_number(json, "last_edge_s", psim_result_seconds(result, activity->last_tick));
	psim_json_number(json, "glitches", (double)activity->glitches.count);
	json_builder_end_object(json);
}

void psim_json_activity(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_bus_activity *activity = result->activity;

	psim_json_flag(json, "aliased", activity->aliasing != PSIM_NOT_ALIASED);
	psim_json_index(json, "gaps", (int64_t)activity->gap_count);
	psim_json_begin_array(json, "activity");
	PSIM_EACH_PIN (pin, activity->probed)
		put_pin(json, result, pin);
	json_builder_end_array(json);
	psim_json_begin_array(json, "stretches");
	for (unsigned int i = 0; i < activity->stretches->len; i++) {
		const struct psim_stretch *stretch = psim_stretch_at(activity, i);

		psim_json_begin_object(json, NULL);
		psim_json_number(json, "from_s", psim_result_seconds(result, stretch->from_tick));
		psim_json_number(json, "to_s", psim_result_seconds(result, stretch->to_tick));
		psim_json_mode(json, &stretch->mode);
		json_builder_end_object(json);
	}
	json_builder_end_array(json);
}

static void put_by_pin(JsonBuilder *json, const char *key, const double *values, uint64_t pins)
{
	psim_json_begin_object(json, key);
	PSIM_EACH_PIN (pin, pins)
		if (values[pin] != 0)
			psim_json_number(json, psim_pin_name(pin), values[pin]);
	json_builder_end_object(json);
}

void psim_json_budget(JsonBuilder *json, const struct psim_result *result)
{
	const struct psim_bus *bus = &result->bus;
	const double tick_s = bus->time == PSIM_TIME_REAL ? psim_tick_seconds(bus->tick, 1) : NAN;

	psim_json_begin_object(json, "budget");
	psim_json_number(json, "resolution_s", bus->resolution_ticks * tick_s);
	psim_json_number(json, "skew_s", bus->skew_ticks * tick_s);
	psim_json_number(json, "timebase_ppm", 1e6 * bus->timebase_error);
	put_by_pin(json, "deskew_s", bus->deskew_s, PSIM_LOGIC);
	put_by_pin(json, "noise_v", result->check->noise_v, bus->analog);
	put_by_pin(json, "step_v", result->check->step_v, bus->analog);
	psim_json_number(json, "survives_skew_s", result->check->survives_skew_s);
	json_builder_end_object(json);
}
