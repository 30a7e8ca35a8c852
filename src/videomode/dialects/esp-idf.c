/* ESP-IDF's esp_lcd_rgb_timing_t. */
#include "videomode/dialect.h"

extern const struct psim_dialect psim_esp_idf_dialect;

static enum psim_setting find_member(const struct psim_token *name)
{
	return psim_dialect_find(&psim_esp_idf_dialect, name->start, name->length);
}

static void read_esp_idf(struct psim_search *search)
{
	static const struct psim_structure structure = { .find = find_member, .nested = "flags" };

	psim_structure_read(search, &structure);
}

static void print_member(struct psim_printout *out, const char *indent, enum psim_setting setting)
{
	if (out->values[setting] != PSIM_UNSTATED)
		psim_text_append(out->text, "%s.%s = %" PRId64 ",\n", indent,
				 psim_esp_idf_dialect.keys[setting], out->values[setting]);
}

static void print_esp_idf(struct psim_printout *out)
{
	/* C++ takes designators only in the order of their declaration. */
	static const enum psim_setting order[] = {
		PSIM_SETTING_CLOCK, PSIM_SETTING_HACTIVE, PSIM_SETTING_VACTIVE,
		PSIM_SETTING_HSYNC, PSIM_SETTING_HBACK,	  PSIM_SETTING_HFRONT,
		PSIM_SETTING_VSYNC, PSIM_SETTING_VBACK,	  PSIM_SETTING_VFRONT,
	};

	psim_text_append(out->text, "/* %s */\nconst esp_lcd_rgb_timing_t timing = {\n", out->name);
	for (size_t i = 0; i < G_N_ELEMENTS(order); i++)
		print_member(out, "    ", order[i]);
	g_string_append(out->text, "    .flags = {\n");
	PSIM_EACH_PIN (pin, PSIM_CONTROLS)
		print_member(out, "        ", psim_polarity_setting(pin));
	g_string_append(
		out->text,
		"        /* 1 is taken to drive on the rising edge; not confirmed on hardware. */\n");
	print_member(out, "        ", PSIM_SETTING_DRIVE_EDGE);
	g_string_append(out->text, "    },\n};\n");
}

const struct psim_dialect psim_esp_idf_dialect = {
	.name = "esp-idf",
.description = "an ESP-IDF esp_lcd_rgb_timing_t",
.keys = {
[PSIM_SETTING_CLOCK] = "pclk_hz",
[PSIM_SETTING_HACTIVE] = "h_res",
[PSIM_SETTING_HFRONT] = "hsync_front_porch",
[PSIM_SETTING_HSYNC] = "hsync_pulse_width",
[PSIM_SETTING_HBACK] = "hsync_back_porch",
[PSIM_SETTING_VACTIVE] = "v_res",
[PSIM_SETTING_VFRONT] = "vsync_front_porch",
[PSIM_SETTING_VSYNC] = "vsync_pulse_width",
[PSIM_SETTING_VBACK] = "vsync_back_porch",
[PSIM_SETTING_HSYNC_POLARITY] = "hsync_idle_low",
[PSIM_SETTING_VSYNC_POLARITY] = "vsync_idle_low",
[PSIM_SETTING_ENAB_POLARITY] = "de_idle_high",
[PSIM_SETTING_DRIVE_EDGE] = "pclk_active_neg",
},
	.cleared = { .hsync = PSIM_ACTIVE_LOW,
		     .vsync = PSIM_ACTIVE_LOW,
		     .enab = PSIM_ACTIVE_HIGH,
		     .drive = PSIM_DRIVE_FALLING },
	.absent_flags_are_clear = TRUE,
	.caveat =
		"pclk_active_neg = 1 is taken to drive on the rising edge, for a panel that latches on the falling edge; ESP-IDF describes it both ways, and this reading is not confirmed on hardware.",
	.read = read_esp_idf,
	.print = print_esp_idf,
};
