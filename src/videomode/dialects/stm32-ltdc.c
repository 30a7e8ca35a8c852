/* The STM32 LTDC: the init structure of the HAL and of the older library, and CubeMX's .ioc. */
#include "videomode/dialect.h"

extern const struct psim_dialect psim_stm32_ltdc_dialect;

#define CLOCK_COMMENT "/* LTDC pixel clock:"
#define FLAG(name, number, flag, value)                                               \
	{                                                                             \
		"LTDC_" name, number, PSIM_SETTING_##flag, PSIM_SETTING_##flag, value \
	}

static const struct psim_sums sums = {
	{ PSIM_AXIS_SYNC, PSIM_AXIS_BACK, PSIM_AXIS_ACTIVE, PSIM_AXIS_FRONT }, -1
};

/* For each flag in turn, its name when clear and when set. The numbers are bits of LTDC_GCR. */
static const struct psim_constant constants[] = {
	FLAG("HSPOLARITY_AL", "0", HSYNC_POLARITY, 0),
	FLAG("HSPOLARITY_AH", "0x80000000", HSYNC_POLARITY, 1),
	FLAG("VSPOLARITY_AL", "0", VSYNC_POLARITY, 0),
	FLAG("VSPOLARITY_AH", "0x40000000", VSYNC_POLARITY, 1),
	FLAG("DEPOLARITY_AL", "0", ENAB_POLARITY, 0),
	FLAG("DEPOLARITY_AH", "0x20000000", ENAB_POLARITY, 1),
	FLAG("PCPOLARITY_IPC", "0", DRIVE_EDGE, 0),
	FLAG("PCPOLARITY_IIPC", "0x10000000", DRIVE_EDGE, 1),
	{ NULL },
};

static const struct psim_constant *flag_constant(enum psim_setting flag, int64_t value)
{
	return &constants[2 * (int64_t)(flag - PSIM_SETTING_HSYNC_POLARITY) + value];
}

static unsigned int find_member(const struct psim_token *name)
{
	const size_t prefix = g_ascii_strncasecmp(name->start, "LTDC_", 5) == 0 ? 5 : 0;
	const struct psim_paste_word key = { .start = name->start + prefix,
					     .length = name->length - prefix };

	if (psim_word_is(key, "TotalHeight"))
		return PSIM_SETTING_VFRONT;
	return psim_dialect_find(&psim_stm32_ltdc_dialect, key.start, key.length);
}

static void read_flags(struct psim_draft *draft)
{
	for (enum psim_setting flag = PSIM_SETTING_HSYNC_POLARITY; flag < PSIM_SETTING_COUNT;
	     flag++) {
		struct psim_value *value = &draft->values[flag];
		const struct psim_constant *set = flag_constant(flag, 1);

		if (value->typical == g_ascii_strtoll(set->number, NULL, 0))
			value->min = value->typical = value->max = 1;
		else if (value->typical != 0)
			psim_draft_fail(draft, value->line,
					"%s has neither of its values; write %s or %s",
					draft->dialect->keys[flag], flag_constant(flag, 0)->name,
					set->name);
	}
}

/* "LTDC.HBP=13". Each family of STM32 has its own name for the clock. */
static void read_cubemx(struct psim_search *search)
{
	struct psim_draft *draft = NULL;

	PSIM_EACH_TOKEN (group, search->code) {
		const struct psim_token *name = group + 2;
		enum psim_setting key = PSIM_SETTING_COUNT;

		if (psim_token_is(group, "LTDC"))
			key = psim_dialect_find(search->dialect, name->start, name->length);
		else if (psim_token_is(name, "LTDCFreq_Value") ||
			 psim_token_is(name, "LCDTFTFreq_Value") ||
			 psim_token_is(name, "LCDTFToutputFreq_Value"))
			key = PSIM_SETTING_CLOCK;
		if (key == PSIM_SETTING_COUNT || !psim_token_is(name + 1, "="))
			continue;
		draft = draft ? draft : psim_draft_new(search, name->line);
		draft->may_be_prose = TRUE;
		psim_draft_evaluate(draft, key, name + 2);
	}
	if (draft)
		read_flags(draft);
}

/* The registers hold a width less one, so they cannot hold a width of 0. */
static void widen_sync(struct psim_printout *out, enum psim_setting axis)
{
	int64_t *parts = &out->values[axis];
	const enum psim_axis_part porch = parts[PSIM_AXIS_BACK] ? PSIM_AXIS_BACK : PSIM_AXIS_FRONT;

	if (parts[PSIM_AXIS_SYNC])
		return;
	psim_text_add(out->notes, "The LTDC has no sync width of 0, so %s is 1, %s %s.",
		      psim_setting_description(psim_axis_setting(axis, PSIM_AXIS_SYNC)),
		      parts[porch] ? "taken from" : "added to",
		      parts[porch] ? psim_setting_description(psim_axis_setting(axis, porch))
				   : "the total");
	parts[PSIM_AXIS_SYNC] = 1;
	parts[porch] -= parts[porch] > 0;
}

static void print_axis(struct psim_printout *out, enum psim_setting axis)
{
	static const char *const part_names[] = { "active", "front porch", "sync", "back porch" };
	int64_t sum = -1;

	widen_sync(out, axis);
	for (size_t i = 0; i < PSIM_AXIS_PARTS; i++) {
		const enum psim_setting setting = psim_axis_setting(axis, sums.order[i]);

		sum += out->values[setting];
		psim_text_append(out->text, "hltdc.Init.%s = %" PRId64 "; /* %s %" PRId64 " */\n",
				 psim_stm32_ltdc_dialect.keys[setting], sum,
				 part_names[sums.order[i]], out->values[setting]);
	}
}

static void print_stm32_ltdc(struct psim_printout *out)
{
	const int64_t clock_hz = out->values[PSIM_SETTING_CLOCK];

	psim_text_append(out->text, "/* %s */\n", out->name);
	if (clock_hz != PSIM_UNSTATED) {
		psim_text_append(out->text, CLOCK_COMMENT " %s MHz */\n",
				 psim_number_label((double)clock_hz / 1e6, 11).text);
		psim_text_add(out->notes,
			      "The LTDC's init values hold no clock; set its PLL to give %s.",
			      psim_quantity_label((double)clock_hz, PSIM_FREQUENCY).text);
	}
	for (enum psim_setting flag = 0; flag < PSIM_SETTING_COUNT; flag++) {
		const int64_t value = out->values[flag];

		if (!psim_setting_is_flag(flag) || value == PSIM_UNSTATED)
			continue;
		psim_text_append(out->text, "hltdc.Init.%s = %s;",
				 psim_stm32_ltdc_dialect.keys[flag],
				 flag_constant(flag, value)->name);
		if (flag == PSIM_SETTING_ENAB_POLARITY)
			psim_text_append(out->text, " /* active %s, despite the name */",
					 value ? "low" : "high");
		g_string_append_c(out->text, '\n');
	}
	print_axis(out, PSIM_SETTING_HACTIVE);
	print_axis(out, PSIM_SETTING_VACTIVE);
}

const struct psim_dialect psim_stm32_ltdc_dialect = {
	.name = "stm32-ltdc",
	.keys = { NULL, "AccumulatedActiveW", "TotalWidth", "HorizontalSync", "AccumulatedHBP",
		  "AccumulatedActiveH", "TotalHeigh", "VerticalSync", "AccumulatedVBP",
		  "HSPolarity", "VSPolarity", "DEPolarity", "PCPolarity" },
	.cleared = { PSIM_LEVELS(LOW, LOW, HIGH, RISING) },
	.sums = &sums,
	.read = psim_structure_read,
	.scope = PSIM_SCOPE_PATH,
	.constants = constants,
	.find = find_member,
	.clock_comment = CLOCK_COMMENT,
	.finish = read_flags,
	.print = print_stm32_ltdc,
};

/* CubeMX leaves out a key that has its default. The counts are plain ones. */
const struct psim_dialect psim_cubemx_dialect = {
	.name = "stm32-cubemx",
	.keys = { "RCC.LTDCFreq_Value", "ActiveW", "HFP", "HSync", "HBP", "ActiveH", "VFP", "VSync",
		  "VBP", "HSPolarity", "VSPolarity", "DEPolarity", "PCPolarity" },
	.cleared = { PSIM_LEVELS(LOW, LOW, HIGH, RISING) },
	.defaults = { 0, { 640, 6, 8, 7 }, { 480, 2, 4, 2 }, PSIM_LEVELS(LOW, LOW, HIGH, RISING) },
	.mark = "^[ \\t]*+LTDC\\.\\w+ *=",
	.read = read_cubemx,
	.constants = constants,
	.form = "# $(name)\nLTDC.$(key)=$(value)\nRCC.LTDCFreq_Value=$(RCC.LTDCFreq_Value)",
};
