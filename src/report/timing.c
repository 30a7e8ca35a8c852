#include "report/timing.h"

#include "base/quantity.h"
#include "base/text.h"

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

static const char *or_unstated(const char *word)
{
	return word ? word : "not stated";
}

static char *axis_text(const struct psim_axis *axis, const char *unit)
{
	return psim_text_printf("%d active, front porch %d, sync %d, back porch %d %s",
				axis->active, axis->front, axis->sync, axis->back, unit);
}

static void add(GPtrArray *facts, const char *label, char *text)
{
	g_ptr_array_add(facts, g_strdup(label));
	g_ptr_array_add(facts, text);
}

void psim_phrase_timing(GPtrArray *facts, const struct psim_timing *timing)
{
	const struct psim_label clock = psim_quantity_label(timing->clock_hz, PSIM_FREQUENCY);

	add(facts, "Set clock",
	    psim_text_printf("%s; driving edge %s",
			     or_unstated(timing->clock_hz > 0 ? clock.text : NULL),
			     or_unstated(psim_drive_edge_name(timing->drive))));
	add(facts, "Set line", axis_text(&timing->horizontal, "clocks"));
	add(facts, "Set frame", axis_text(&timing->vertical, "lines"));
	add(facts, "Set levels",
	    psim_text_printf("active: HSYNC %s, VSYNC %s, ENAB %s",
			     or_unstated(psim_polarity_name(timing->hsync)),
			     or_unstated(psim_polarity_name(timing->vsync)),
			     or_unstated(psim_polarity_name(timing->enab))));
}
