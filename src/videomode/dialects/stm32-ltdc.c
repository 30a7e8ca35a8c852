/* The STM32 LTDC's init structure, of the HAL and of the older Standard Peripheral Library. */
#include "videomode/dialect.h"

extern const struct psim_dialect psim_stm32_ltdc_dialect;

#include "base/quantity.h"

#include <math.h>
#include <string.h>

/* The clock comes from a PLL that is set up elsewhere, so a comment carries it. */
#define CLOCK_COMMENT "/* LTDC pixel clock:"

static const enum psim_axis_part sum_order[] = { PSIM_AXIS_SYNC, PSIM_AXIS_BACK, PSIM_AXIS_ACTIVE,
						 PSIM_AXIS_FRONT };

/* For each flag in turn, its name when clear and when set. The numbers are bits of LTDC_GCR. */
static const struct psim_constant constants[] = {
	{ "LTDC_HSPOLARITY_AL", "0" },
	{ "LTDC_HSPOLARITY_AH", "0x80000000" },
	{ "LTDC_VSPOLARITY_AL", "0" },
	{ "LTDC_VSPOLARITY_AH", "0x40000000" },
	{ "LTDC_DEPOLARITY_AL", "0" },
	{ "LTDC_DEPOLARITY_AH", "0x20000000" },
	{ "LTDC_PCPOLARITY_IPC", "0" },
	{ "LTDC_PCPOLARITY_IIPC", "0x10000000" },
	{ NULL, NULL },
};

static const struct psim_constant *flag_constant(enum psim_setting flag, int64_t value)
{
	static const int64_t clear[PSIM_SETTING_COUNT] = {
		[PSIM_SETTING_HSYNC_POLARITY] = 0,
		[PSIM_SETTING_VSYNC_POLARITY] = 2,
		[PSIM_SETTING_ENAB_POLARITY] = 4,
		[PSIM_SETTING_DRIVE_EDGE] = 6,
	};

	return &constants[clear[flag] + value];
}

static enum psim_setting find_member(const struct psim_token *name)
{
	const size_t prefix = g_ascii_strncasecmp(name->start, "LTDC_", 5) == 0 ? 5 : 0;
	const struct psim_paste_word key = { .start = name->start + prefix,
					     .length = name->length - prefix };

	if (psim_word_is(key, "TotalHeight"))
		return PSIM_SETTING_VFRONT;
	return psim_dialect_find(&psim_stm32_ltdc_dialect, key.start, key.length);
}

static void read_flag(struct psim_draft *draft, enum psim_setting flag)
{
	struct psim_value *value = &draft->values[flag];
	const struct psim_constant *set = flag_constant(flag, 1);

	if (value->typical == g_ascii_strtoll(set->number, NULL, 0))
		value->min = value->typical = value->max = 1;
	else if (value->typical != 0)
		psim_draft_fail(draft, value->line, "%s has neither of its values; write %s or %s",
				psim_stm32_ltdc_dialect.keys[flag], flag_constant(flag, 0)->name,
				set->name);
}

static void read_clock_comment(struct psim_draft *draft, const char *text, uint32_t line)
{
	g_autofree char *quantity = g_strndup(text, strcspn(text, "*\n"));
	g_autoptr(GError) error = NULL;
	double clock_hz = 0;

	if (psim_quantity_parse(g_strstrip(quantity), PSIM_FREQUENCY, PSIM_UNIT_REQUIRED, &clock_hz,
				&error))
		psim_draft_set(draft, PSIM_SETTING_CLOCK, llround(CLAMP(clock_hz, 0, 1e18)), line);
	else
		psim_draft_fail(draft, line, "the pixel clock: %s", error->message);
}

static void read_clock(struct psim_draft *draft, const char *text)
{
	const size_t length = strlen(CLOCK_COMMENT);

	for (uint32_t line = 1; *text; text++) {
		if (*text == '/' && g_ascii_strncasecmp(text, CLOCK_COMMENT, length) == 0)
			read_clock_comment(draft, text + length, line);
		line += *text == '\n';
	}
}

static void read_stm32_ltdc(struct psim_search *search)
{
	static const struct psim_structure structure = { .find = find_member,
							 .constants = constants };
	const guint first = search->drafts->len;

	psim_structure_read(search, &structure);
	for (guint i = first; i < search->drafts->len; i++) {
		struct psim_draft *draft = g_ptr_array_index(search->drafts, i);

		psim_draft_split_sums(draft, sum_order, -1);
		for (enum psim_setting flag = 0; flag < PSIM_SETTING_COUNT; flag++)
			if (psim_setting_is_flag(flag))
				read_flag(draft, flag);
		if (i == first)
			read_clock(draft, search->paste->text);
	}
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
		const enum psim_setting setting = psim_axis_setting(axis, sum_order[i]);

		sum += out->values[setting];
		psim_text_append(out->text, "hltdc.Init.%s = %" PRId64 "; /* %s %" PRId64 " */\n",
				 psim_stm32_ltdc_dialect.keys[setting], sum,
				 part_names[sum_order[i]], out->values[setting]);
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
.description = "STM32 LTDC init values",
.keys = {
[PSIM_SETTING_HACTIVE] = "AccumulatedActiveW",
[PSIM_SETTING_HFRONT] = "TotalWidth",
[PSIM_SETTING_HSYNC] = "HorizontalSync",
[PSIM_SETTING_HBACK] = "AccumulatedHBP",
[PSIM_SETTING_VACTIVE] = "AccumulatedActiveH",
[PSIM_SETTING_VFRONT] = "TotalHeigh",
[PSIM_SETTING_VSYNC] = "VerticalSync",
[PSIM_SETTING_VBACK] = "AccumulatedVBP",
[PSIM_SETTING_HSYNC_POLARITY] = "HSPolarity",
[PSIM_SETTING_VSYNC_POLARITY] = "VSPolarity",
[PSIM_SETTING_ENAB_POLARITY] = "DEPolarity",
[PSIM_SETTING_DRIVE_EDGE] = "PCPolarity",
},
	.cleared = { .hsync = PSIM_ACTIVE_LOW,
		     .vsync = PSIM_ACTIVE_LOW,
		     .enab = PSIM_ACTIVE_HIGH,
		     .drive = PSIM_DRIVE_RISING },
	.counts_are_sums = TRUE,
	.read = read_stm32_ltdc,
	.print = print_stm32_ltdc,
};
