/* An X modeline, from xorg.conf, the server's log, cvt, gtf or xrandr --newmode. */
#include "videomode/dialect.h"

#include <math.h>

const struct psim_sums psim_modeline_sums = {
	{ PSIM_AXIS_ACTIVE, PSIM_AXIS_FRONT, PSIM_AXIS_SYNC, PSIM_AXIS_BACK }, 0
};

static const struct psim_number_list counts = {
	.usage =
		"Modeline \"name\" MHz hdisplay hsyncstart hsyncend htotal vdisplay vsyncstart vsyncend vtotal",
	.required = 8,
	.count = 8,
	.settings = { PSIM_SETTING_HACTIVE, PSIM_SETTING_HFRONT, PSIM_SETTING_HSYNC,
		      PSIM_SETTING_HBACK, PSIM_SETTING_VACTIVE, PSIM_SETTING_VFRONT,
		      PSIM_SETTING_VSYNC, PSIM_SETTING_VBACK },
};

/* A server that does not know the clock logs it as 0. */
static void read_clock(struct psim_draft *draft, struct psim_paste_word word)
{
	g_autofree char *text = g_strdup_printf("%.*s MHz", PSIM_EXCERPT(word));
	double clock_hz = 0;

	if (!psim_quantity_parse(text, PSIM_FREQUENCY, PSIM_UNIT_REQUIRED, &clock_hz, NULL))
		psim_draft_fail(draft, word.line,
				"the pixel clock is \"%.*s\"; write a number of MHz, like 25.175",
				PSIM_EXCERPT(word));
	else if (clock_hz != 0)
		psim_draft_set(draft, PSIM_SETTING_CLOCK, llround(CLAMP(clock_hz, 0, 1e18)),
			       word.line);
}

/* A sentence may end right after the last flag. */
static gboolean is_flag(struct psim_paste_word word, const char *flag)
{
	if (word.length && !g_ascii_isalpha(word.start[word.length - 1]))
		word.length--;
	return psim_word_is(word, flag);
}

/* Returns FALSE at a word that is no flag. A flag with a value moves @word on to that. */
static gboolean read_flag(struct psim_draft *draft, struct psim_paste_word *word)
{
	const gboolean plus = *word->start == '+';

	if (is_flag(*word, "+hsync") || is_flag(*word, "-hsync")) {
		psim_draft_set(draft, PSIM_SETTING_HSYNC_POLARITY, plus, word->line);
	} else if (is_flag(*word, "+vsync") || is_flag(*word, "-vsync")) {
		psim_draft_set(draft, PSIM_SETTING_VSYNC_POLARITY, plus, word->line);
	} else if (is_flag(*word, "interlace") || is_flag(*word, "interlaced")) {
		psim_draft_refuse_scan(draft, word->line, "interlace");
	} else if (is_flag(*word, "doublescan") || is_flag(*word, "dblscan")) {
		psim_draft_refuse_scan(draft, word->line, "doublescan");
	} else if (is_flag(*word, "vscan")) {
		*word = psim_word_next(*word);
		if (psim_draft_read_word(draft, *word, "vscan") > 1)
			psim_draft_refuse_scan(draft, word->line, "vscan");
	} else if (is_flag(*word, "hskew")) {
		psim_draft_note(draft, "The hskew on line %u is passed over.", word->line);
		*word = psim_word_next(*word);
	} else if (is_flag(*word, "composite") || is_flag(*word, "csync") ||
		   is_flag(*word, "+csync") || is_flag(*word, "-csync")) {
		psim_draft_note(draft, "The composite sync on line %u is passed over.", word->line);
	} else {
		if (!word->starts_line && (plus || *word->start == '-'))
			psim_draft_note(draft,
					"\"%.*s\" on line %u is no flag, and is passed over.",
					PSIM_EXCERPT(*word), word->line);
		return FALSE;
	}
	return TRUE;
}

/* Returns the word after the modeline. */
static struct psim_paste_word read_mode(struct psim_search *search, struct psim_paste_word first,
					struct psim_paste_word clock)
{
	const uint32_t line = first.line;
	struct psim_draft *draft = psim_draft_new(search, line);
	int64_t numbers[8];

	psim_draft_name(draft, psim_word_is_quoted(first) ? first : psim_word_next(first));
	read_clock(draft, clock);

	struct psim_paste_word word =
		psim_draft_read_numbers(draft, &counts, psim_word_next(clock), line, numbers);

	/* "the modeline for 800x480", unlike a list that is cut short. */
	draft->may_be_prose = !draft->values[PSIM_SETTING_HFRONT].line;
	psim_draft_split_sums(draft);
	/* Flags count anywhere on the line, and at the start of the next if it was wrapped. */
	while (word.length &&
	       (read_flag(draft, &word) || (!word.starts_line && !psim_word_is(word, "modeline"))))
		word = psim_word_next(word);
	return word;
}

static gboolean starts_numbers(struct psim_paste_word word, size_t count)
{
	for (; count && psim_word_is_numeric(word); count--)
		word = psim_word_next(word);
	return count == 0;
}

/* Whether a modeline starts at @word, and where its clock then is. */
static gboolean find_clock(struct psim_paste_word word, struct psim_paste_word *clock)
{
	if (psim_word_is(word, "modeline") || psim_word_is(word, "--newmode")) {
		const struct psim_paste_word name = psim_word_next(word);

		*clock = psim_word_after_name(name);
		return (psim_word_is_quoted(name) || !psim_word_is(name, "modeline")) &&
		       (starts_numbers(*clock, 1) || starts_numbers(psim_word_next(*clock), 8));
	}
	if (!word.starts_line || !psim_word_is_quoted(word))
		return FALSE;
	*clock = psim_word_after_name(word);
	return starts_numbers(*clock, 9);
}

static void read_modeline(struct psim_search *search)
{
	struct psim_paste_word word = psim_word_first(search->paste, ":;()[]");
	struct psim_paste_word clock;

	while (word.length)
		word = find_clock(word, &clock) ? read_mode(search, word, clock)
						: psim_word_next(word);
}

static void print_axis(struct psim_printout *out, enum psim_setting axis)
{
	int64_t sum = 0;

	g_string_append_c(out->text, ' ');
	for (size_t i = 0; i < PSIM_AXIS_PARTS; i++) {
		sum += out->values[psim_axis_setting(axis, psim_modeline_sums.order[i])];
		psim_text_append(out->text, " %" PRId64, sum);
	}
}

static void print_sync(struct psim_printout *out, enum psim_setting flag, const char *name)
{
	if (out->values[flag] != PSIM_UNSTATED)
		psim_text_append(out->text, " %c%s", out->values[flag] ? '+' : '-', name);
}

static void print_modeline(struct psim_printout *out)
{
	const double clock_hz = (double)MAX(out->values[PSIM_SETTING_CLOCK], 0);

	psim_text_append(out->text, "Modeline \"%s\" %s", out->name,
			 psim_number_label(clock_hz / 1e6, 11).text);
	print_axis(out, PSIM_SETTING_HACTIVE);
	print_axis(out, PSIM_SETTING_VACTIVE);
	print_sync(out, PSIM_SETTING_HSYNC_POLARITY, "hsync");
	print_sync(out, PSIM_SETTING_VSYNC_POLARITY, "vsync");
	g_string_append_c(out->text, '\n');
}

const struct psim_dialect psim_modeline_dialect = {
	.name = "modeline",
	.keys = { NULL, "hdisplay", "hsyncstart", "hsyncend", "htotal", "vdisplay", "vsyncstart",
		  "vsyncend", "vtotal", "the hsync flag", "the vsync flag" },
	.cleared = { .hsync = PSIM_ACTIVE_LOW, .vsync = PSIM_ACTIVE_LOW },
	.sums = &psim_modeline_sums,
	.read = read_modeline,
	.print = print_modeline,
};
