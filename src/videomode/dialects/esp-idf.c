/* ESP-IDF's esp_lcd_rgb_timing_t. */
#include "videomode/dialect.h"

#include <math.h>

/* esp_lcd_panel_rgb.c sends a pixel in bits_per_pixel / data_width clocks. */
static void read_esp_idf(struct psim_search *search)
{
	const guint first = search->drafts->len;
	const struct psim_token *narrow = psim_structure_find(search, "data_width", 8);
	const gboolean is_serial = narrow && !psim_structure_find(search, "bits_per_pixel", 8) &&
				   (psim_structure_find(search, "bits_per_pixel", NAN) ||
				    psim_structure_find(search, "in_color_format", NAN));
	gboolean is_known = narrow || !psim_structure_find(search, "data_width", NAN);

	for (int lines = 16; lines <= 24 && !is_known; lines += 2)
		is_known = psim_structure_find(search, "data_width", lines) != NULL;
	psim_structure_read(search);
	for (guint i = first; i < search->drafts->len; i++) {
		struct psim_draft *draft = search->drafts->pdata[i];

		if (!is_known)
			psim_draft_note(
				draft,
				"data_width cannot be worked out; the bus is taken to be parallel.");
		if (is_serial &&
		    (!narrow->branch || !draft->branch || narrow->branch == draft->branch))
			psim_draft_refuse_serial(draft, narrow->line,
						 "a data_width of 8 with more bits to a pixel");
	}
}

const struct psim_dialect psim_esp_idf_dialect = {
	.name = "esp-idf",
	.keys = { "pclk_hz", PSIM_ESP_COUNTS("h_res", "v_res"), "hsync_idle_low", "vsync_idle_low",
		  "de_idle_high", "pclk_active_neg" },
	.cleared = { PSIM_LEVELS(LOW, LOW, HIGH, FALLING) },
	.defaults = { PSIM_LEVELS(LOW, LOW, HIGH, FALLING) },
	.caveat = PSIM_ESP_CAVEAT("pclk_active_neg = 1"),
	.read = read_esp_idf,
	.scope = PSIM_SCOPE_PATH,
	.nested = "flags",
	/* C++ takes designators only in the order of their declaration. */
	.form = "/* $(name) */\nconst esp_lcd_rgb_timing_t timing = {\n    .pclk_hz = $(pclk_hz),\n"
		"    .h_res = $(h_res),\n    .v_res = $(v_res),\n"
		"    .hsync_pulse_width = $(hsync_pulse_width),\n"
		"    .hsync_back_porch = $(hsync_back_porch),\n"
		"    .hsync_front_porch = $(hsync_front_porch),\n"
		"    .vsync_pulse_width = $(vsync_pulse_width),\n"
		"    .vsync_back_porch = $(vsync_back_porch),\n"
		"    .vsync_front_porch = $(vsync_front_porch),\n"
		"    .flags = {\n        .$(key) = $(value),\n"
		"        /* 1 is taken to drive on the rising edge; not confirmed on hardware. */\n"
		"        .pclk_active_neg = $(pclk_active_neg),\n    },\n};",
};
