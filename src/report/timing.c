#include "report/timing.h"

static void put_axis(JsonBuilder *json, const char *key, const struct psim_axis *axis)
{
	psim_json_begin_object(json, key);
	psim_json_index(json, "active", axis->active);
	psim_json_index(json, "front_porch", axis->front);
	psim_json_index(json, "sync", axis->sync);
	psim_json_index(json, "back_porch", axis->back);
	json_builder_end_object(json);
}

void psim_json_timing(JsonBuilder *json, const struct psim_config_summary *config)
{
	if (!config)
		return;

	const struct psim_timing *timing = &config->timing;

	psim_json_begin_object(json, "timing");
	psim_json_text(json, "dialect", config->dialect);
	psim_json_number(json, "clock_hz", timing->clock_hz > 0 ? timing->clock_hz : NAN);
	put_axis(json, "horizontal", &timing->horizontal);
	put_axis(json, "vertical", &timing->vertical);
	psim_json_text(json, "hsync_active", psim_polarity_name(timing->hsync));
	psim_json_text(json, "vsync_active", psim_polarity_name(timing->vsync));
	psim_json_text(json, "enab_active", psim_polarity_name(timing->enab));
	psim_json_text(json, "data_changes_on", psim_drive_edge_name(timing->drive));
	json_builder_end_object(json);
}
