/* LovyanGFX's Bus_RGB, by src/lgfx/v1/platforms/esp32s3/Bus_RGB.cpp and Bus_RGB.hpp. */
#include "videomode/dialect.h"

static void finish(struct psim_draft *draft)
{
	for (enum psim_setting i = PSIM_SETTING_HFRONT; i <= PSIM_SETTING_VBACK; i++)
		if (i != PSIM_SETTING_VACTIVE && draft->values[i].typical > INT8_MAX)
			psim_draft_note(
				draft,
				"%s is above 127, and some versions of Bus_RGB keep it in an int8_t.",
				draft->dialect->keys[i]);
	if (draft->values[PSIM_SETTING_CLOCK].typical > 40000000)
		psim_draft_note(draft,
				"Bus_RGB holds the clock to 40 MHz, which freq_write exceeds.");
}

/* A polarity is the level at idle. pclk_idle_high goes to the bit that ESP-IDF calls active_neg. */
const struct psim_dialect psim_lovyangfx_dialect = {
	.name = "lovyangfx",
	.keys = { "freq_write", PSIM_ESP_COUNTS("panel_width", "panel_height"), "hsync_polarity",
		  "vsync_polarity", "de_idle_high", "pclk_idle_high" },
	.cleared = { PSIM_LEVELS(HIGH, HIGH, HIGH, FALLING) },
	.defaults = { 16e6, PSIM_LEVELS(HIGH, HIGH, HIGH, FALLING) },
	.caveat =
		"On an ESP32-S3, LovyanGFX takes the clock edge from pclk_idle_high, and does not read pclk_active_neg; this is from its source, and is not confirmed on hardware.",
	.mark = "Bus_RGB|\\.(freq_write|pin_henable|[hv]sync_polarity)\\b",
	.read = psim_structure_read,
	.scope = PSIM_SCOPE_FUNCTION,
	.finish = finish,
	.form = "// $(name)\n{\n  auto cfg = _panel_instance.config();\n"
		"  cfg.memory_width = $(panel_width);\n  cfg.memory_height = $(panel_height);\n"
		"  cfg.panel_width = $(panel_width);\n  cfg.panel_height = $(panel_height);\n"
		"  _panel_instance.config(cfg);\n}\n{\n  auto cfg = _bus_instance.config();\n"
		"  cfg.$(key) = $(value);\n  _bus_instance.config(cfg);\n}",
};
