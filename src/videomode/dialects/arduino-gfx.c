/*
 * Arduino_GFX's constructors, by Arduino_ESP32RGBPanel.cpp, Arduino_RGB_Display.cpp, and the older
 * Arduino_RPi_DPI_RGBPanel.cpp, Arduino_ST7701_RGBPanel.cpp and Arduino_GC9503V_RGBPanel.cpp.
 */
#include "videomode/dialect.h"

#define MAX_BEGINS 256
#define ACROSS "hsync_front_porch hsync_pulse_width hsync_back_porch"
#define DOWN "vsync_front_porch vsync_pulse_width vsync_back_porch"

/* The defaults of the older getFrameBuffer(), to which a panel's own class leaves the rest. */
static const struct psim_timing older = {
	0, { 0, 6, 18, 24 }, { 0, 4, 10, 16 }, PSIM_LEVELS(LOW, LOW, HIGH, FALLING)
};

static const struct psim_call calls[] = {
	{ "Arduino_ESP32RGBPanel", 28, 20,
	  "hsync_polarity " ACROSS " vsync_polarity " DOWN
	  " pclk_active_neg prefer_speed - de_idle_high - -",
	  FALSE, NULL },
	{ "Arduino_RGB_Display", 3, 0,
	  "width height - - - - - - - col_offset1 row_offset1 col_offset2 row_offset2", TRUE,
	  NULL },
	{ "Arduino_RPi_DPI_RGBPanel", 11, 1,
	  "width hsync_polarity " ACROSS " height vsync_polarity " DOWN
	  " pclk_active_neg prefer_speed -",
	  FALSE, NULL },
	{ "Arduino_ST7701_RGBPanel", 1, 4, "width height - - - " ACROSS " " DOWN, FALSE, &older },
	{ "Arduino_GC9503V_RGBPanel", 1, 2, "width height - -", FALSE, &older },
	{ NULL },
};

static const struct psim_constant constants[] = {
	{ "GFX_NOT_DEFINED", "0", PSIM_SETTING_CLOCK, PSIM_SETTING_CLOCK, PSIM_UNSTATED },
	{ "GFX_SKIP_*", .number = "0" },
	{ "LOW", .number = "0" },
	{ "HIGH", .number = "1" },
	{ NULL },
};

static void finish(struct psim_draft *draft)
{
	struct psim_value *clock = &draft->values[PSIM_SETTING_CLOCK];

	/* The offsets are sent as pixels and lines. */
	for (unsigned int i = 0; i < 4; i++) {
		struct psim_value *size =
			&draft->values[i % 2 ? PSIM_SETTING_VACTIVE : PSIM_SETTING_HACTIVE];

		size->min = size->max = size->typical += draft->values[PSIM_EXTRA(i)].typical;
	}
	if (clock->typical == 0 || clock->typical == -1)
		*clock = (struct psim_value){ 0 };
}

/* With no prefer_speed the clock is begin()'s. With neither, the kind of PSRAM decides. */
static void read_arduino_gfx(struct psim_search *search)
{
	const guint first = search->drafts->len;
	int begins = 0;

	psim_structure_read(search);
	PSIM_EACH_TOKEN (object, search->code) {
		if (!psim_token_is(object + 2, "begin") || !psim_token_is(object + 3, "(") ||
		    psim_token_is(object + 4, ")") || begins++ >= MAX_BEGINS)
			continue;
		for (guint i = first; i < search->drafts->len; i++) {
			struct psim_draft *draft = search->drafts->pdata[i];

			if (draft->values[PSIM_SETTING_CLOCK].line ||
			    !psim_names_have(draft->names->str, object->start, object->length))
				continue;
			draft->has_branch = object->branch != 0;
			psim_draft_evaluate(draft, PSIM_SETTING_CLOCK, object + 4);
		}
	}
}

/* A polarity is the level at idle. */
const struct psim_dialect psim_arduino_gfx_dialect = {
	.name = "arduino-gfx",
	.keys = { "prefer_speed", PSIM_ESP_COUNTS("width", "height"), "hsync_polarity",
		  "vsync_polarity", "de_idle_high", "pclk_active_neg", NULL, "col_offset1",
		  "row_offset1", "col_offset2", "row_offset2" },
	.cleared = { PSIM_LEVELS(HIGH, HIGH, HIGH, FALLING) },
	.defaults = { PSIM_LEVELS(HIGH, HIGH, HIGH, FALLING) },
	.caveat = PSIM_ESP_CAVEAT("pclk_active_neg = 1"),
	.mark = "Arduino_\\w*RGB",
	.read = read_arduino_gfx,
	.constants = constants,
	.calls = calls,
	.finish = finish,
	.form = "// $(name)\nArduino_ESP32RGBPanel *rgbpanel = new Arduino_ESP32RGBPanel(\n"
		"    PIN_DE, PIN_VSYNC, PIN_HSYNC, PIN_PCLK, PIN_R0, PIN_R1, PIN_R2, PIN_R3, PIN_R4,\n"
		"    PIN_G0, PIN_G1, PIN_G2, PIN_G3, PIN_G4, PIN_G5,\n"
		"    PIN_B0, PIN_B1, PIN_B2, PIN_B3, PIN_B4,\n"
		"    $(hsync_polarity) /* hsync_polarity */, $(hsync_front_porch) /* front porch */, "
		"$(hsync_pulse_width) /* pulse width */, $(hsync_back_porch) /* back porch */,\n"
		"    $(vsync_polarity) /* vsync_polarity */, $(vsync_front_porch) /* front porch */, "
		"$(vsync_pulse_width) /* pulse width */, $(vsync_back_porch) /* back porch */,\n"
		"    $(pclk_active_neg) /* pclk_active_neg */, $(prefer_speed) /* prefer_speed */,\n"
		"    false /* useBigEndian */, $(de_idle_high) /* de_idle_high */);\n"
		"Arduino_RGB_Display *gfx = new Arduino_RGB_Display($(width), $(height), rgbpanel);",
};
