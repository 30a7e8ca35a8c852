/* CircuitPython's dotclockframebuffer, by DotClockFramebuffer.c of the Espressif port. */
#include "videomode/dialect.h"

#include <string.h>

#define OVERSCAN PSIM_EXTRA(0)
#define TRUTHS(flag)                       \
	{ "False", "0", flag, flag, 0 },   \
	{                                  \
		"True", "1", flag, flag, 1 \
	}

static const struct psim_constant constants[] = { TRUTHS(PSIM_SETTING_HSYNC_POLARITY),
						  TRUTHS(PSIM_SETTING_VSYNC_POLARITY),
						  TRUTHS(PSIM_SETTING_ENAB_POLARITY),
						  TRUTHS(PSIM_SETTING_DRIVE_EDGE),
						  { "MP_ROM_FALSE", .number = "0" },
						  { "MP_ROM_TRUE", .number = "1" },
						  { NULL } };

/* A dict's entries, and a board's in C, become assignments. Comments and other strings go. */
static void read_circuitpython(struct psim_search *search)
{
	const gboolean is_c = strstr(search->paste->code, "MP_QSTR_") != NULL;
	g_autofree char *text = g_strdelimit(
		g_strdup(is_c ? search->paste->code : search->paste->text), "\v", '\n');
	struct psim_search python = *search;

	psim_pattern_replace(
		&text, "\\{ *MP_ROM_QSTR\\(MP_QSTR_(\\w+)\\), *+(?:MP_ROM_INT)?([^{}\\n]*+)\\}",
		"\\1 = \\2");
	psim_pattern_replace(&text, "[\"'](\\w++)[\"'][ \\t]*+:", "\\1 =");
	psim_pattern_replace(&text, "\\[[\"'](\\w++)[\"']\\]", ".\\1");
	psim_pattern_replace(&text, "\"[^\"\\n]{0,256}+\"|'[^'\\n]{0,256}+'|#.*", " ");
	python.code = search->python = psim_code_new(&(struct psim_code_source){
		text, search->code->paths->pdata[0], .is_python = TRUE });
	psim_structure_read(&python);
}

static void finish(struct psim_draft *draft)
{
	struct psim_value *width = &draft->values[PSIM_SETTING_HACTIVE];
	const struct psim_value hsync = draft->values[PSIM_SETTING_HSYNC_POLARITY];
	struct psim_value *vsync = &draft->values[PSIM_SETTING_VSYNC_POLARITY];
	const int64_t sent = (width->typical + draft->values[OVERSCAN].typical + 15) / 16 * 16;

	if (sent != width->typical && width->typical > 0) {
		psim_draft_note(draft,
				"A line has %" PRId64
				" pixels: width and overscan_left, rounded up to a multiple of 16.",
				sent);
		width->min = width->typical = width->max = sent;
	}
	if (hsync.line && vsync->line && hsync.typical != vsync->typical) {
		psim_draft_note(
			draft,
			"vsync_idle_low is passed over: the driver gives VSYNC the level of hsync_idle_low.");
		*vsync = hsync;
	}
}

/* Every argument but overscan_left is required, so there are no defaults. */
const struct psim_dialect psim_circuitpython_dialect = {
	.name = "circuitpython",
	.keys = { "frequency", PSIM_ESP_COUNTS("width", "height"), "hsync_idle_low",
		  "vsync_idle_low", "de_idle_high", "pclk_active_high", NULL, "overscan_left" },
	.cleared = { PSIM_LEVELS(LOW, LOW, HIGH, RISING) },
	.caveat = PSIM_ESP_CAVEAT("hsync_idle_low sets both syncs. pclk_active_high = False"),
	.mark = "DotClockFramebuffer|pclk_active_high|[\"']hsync_back_porch[\"'] *:",
	.read = read_circuitpython,
	.scope = PSIM_SCOPE_PYTHON,
	.constants = constants,
	.finish = finish,
	.form = "# $(name)\ntft_timings = {\n    \"$(key)\": $(value),\n    \"pclk_idle_high\": False,\n}",
};
