/* A Raspberry Pi's config.txt: the vc4-kms-dpi-generic overlay, and the older dpi_timings. */
#include "videomode/dialect.h"

extern const struct psim_dialect psim_raspberry_pi_dialect;

#include <string.h>

#define OVERLAY "vc4-kms-dpi-generic"
/* The firmware ignores the rest of a longer line. */
#define MAX_LINE_LENGTH 98

enum {
	LEGACY_PIXEL_REPEAT = 12,
	LEGACY_INTERLACED = 14,
	LEGACY_COUNT = 17,
};

static const struct psim_number_list legacy = {
	.usage =
		"dpi_timings=hactive hpol hfp hsync hbp vactive vpol vfp vsync vbp 0 0 0 fps 0 Hz aspect",
	.required = LEGACY_COUNT - 1,
	.count = LEGACY_COUNT,
	.settings = { PSIM_SETTING_HACTIVE, PSIM_SETTING_COUNT, PSIM_SETTING_HFRONT,
		      PSIM_SETTING_HSYNC, PSIM_SETTING_HBACK, PSIM_SETTING_VACTIVE,
		      PSIM_SETTING_COUNT, PSIM_SETTING_VFRONT, PSIM_SETTING_VSYNC,
		      PSIM_SETTING_VBACK, PSIM_SETTING_COUNT, PSIM_SETTING_COUNT,
		      PSIM_SETTING_COUNT, PSIM_SETTING_COUNT, PSIM_SETTING_COUNT,
		      PSIM_SETTING_CLOCK, PSIM_SETTING_COUNT },
};

struct reader {
	struct psim_search *search;
	struct psim_draft *draft; /* Of the latest DPI overlay, or NULL. */
	uint32_t other_overlay_line; /* Of another overlay since then, which owns what follows. */
	uint32_t filter_line; /* Of the [pi4] or the like that is in force, or 0. */
	gboolean dpi_is_enabled;
	gboolean is_filtered_out; /* Under [none]. */
};

static char sign_after(struct psim_paste_word word)
{
	const char *end = word.start + word.length;

	return end[strspn(end, " \t")];
}

static void read_legacy(struct reader *reader, struct psim_paste_word key)
{
	struct psim_draft *draft = psim_draft_new(reader->search, key.line);
	int64_t numbers[LEGACY_COUNT] = { 0 };

	psim_draft_read_numbers(draft, &legacy, psim_word_next(key), key.line, numbers);
	if (numbers[LEGACY_INTERLACED])
		psim_draft_refuse_scan(draft, key.line, "interlace");
	if (numbers[LEGACY_PIXEL_REPEAT])
		psim_draft_refuse_scan(draft, key.line, "pixel repetition");
	draft->defaults = (struct psim_timing){ 0 };
	psim_draft_note(
		draft,
		"The polarity fields of %.*s are documented only as \"invert\", so no polarity or clock edge is taken from them.",
		PSIM_EXCERPT(key));
}

/* @value is NULL for a name that stands alone. */
static void read_flag(struct psim_draft *draft, enum psim_setting flag, struct psim_paste_word name,
		      const struct psim_paste_word *value)
{
	const int truth = value ? psim_word_truth(*value) : 1;

	if (truth < 0)
		psim_draft_fail(draft, name.line,
				"%.*s is \"%.*s\"; write the name alone, or leave it out",
				PSIM_EXCERPT(name), PSIM_EXCERPT(*value));
	if (truth == 0)
		psim_draft_note(
			draft,
			"%.*s on line %u inverts, since the overlay acts on the name whatever its value; leave it out to turn it off.",
			PSIM_EXCERPT(name), name.line);
	psim_draft_set(draft, flag, 1, name.line);
}

static void read_other(struct psim_draft *draft, struct psim_paste_word name,
		       const struct psim_paste_word *value)
{
	g_autofree char *lower = g_ascii_strdown(name.start, (gssize)name.length);

	if (psim_word_is(name, "interlaced") && (!value || psim_word_truth(*value) != 0))
		psim_draft_refuse_scan(draft, name.line, "interlace");
	else if (strstr(lower, "invert"))
		psim_draft_note(draft, "%.*s on line %u is not a timing flag, and is passed over.",
				PSIM_EXCERPT(name), name.line);
}

/* Lines that may be only part of the overlay's get no defaults for their numbers. */
static struct psim_draft *start_overlay(struct reader *reader, uint32_t line, gboolean may_be_prose)
{
	struct psim_draft *draft = psim_draft_new(reader->search, line);

	draft->may_be_prose = may_be_prose;
	if (may_be_prose)
		draft->defaults = draft->dialect->cleared;
	return draft;
}

static void read_parameter(struct reader *reader, struct psim_paste_word name,
			   const struct psim_paste_word *value)
{
	const struct psim_dialect *dialect = &psim_raspberry_pi_dialect;
	const enum psim_setting setting = psim_dialect_find(dialect, name.start, name.length);

	if (setting == PSIM_SETTING_COUNT) {
		if (reader->draft && !reader->other_overlay_line)
			read_other(reader->draft, name, value);
		return;
	}
	if (!reader->draft)
		reader->draft = start_overlay(reader, name.line, TRUE);
	if (reader->other_overlay_line)
		psim_draft_fail(
			reader->draft, name.line,
			"%.*s goes to the overlay on line %u; put it right after dtoverlay=" OVERLAY,
			PSIM_EXCERPT(name), reader->other_overlay_line);
	if (reader->filter_line > reader->draft->line)
		psim_draft_note(reader->draft, "The filter on line %u is taken to hold.",
				reader->filter_line);
	if (psim_setting_is_flag(setting))
		read_flag(reader->draft, setting, name, value);
	else if (!value)
		psim_draft_fail(reader->draft, name.line, "%s has no value; write %s=NUMBER",
				dialect->keys[setting], dialect->keys[setting]);
	else
		psim_draft_set(reader->draft, setting,
			       psim_draft_read_word(reader->draft, *value, dialect->keys[setting]),
			       name.line);
}

static gboolean is_key(struct psim_paste_word word)
{
	return (psim_word_is(word, "dtoverlay") || psim_word_is(word, "dtparam")) &&
	       sign_after(word) == '=';
}

/* A list goes on after a comma, and with a known name where a forum has wrapped the line. */
static gboolean continues(struct psim_paste_word last, struct psim_paste_word next)
{
	const gboolean known = psim_dialect_find(&psim_raspberry_pi_dialect, next.start,
						 next.length) < PSIM_SETTING_COUNT;
	const char sign = sign_after(last);

	if (!next.length || is_key(next))
		return FALSE;
	if (next.starts_line)
		return next.line == last.line + 1 &&
		       (strchr("=,\n", sign_after(next)) ? known || sign == ','
							 : known && sign == ',');
	return sign == ',' || sign == '=' || sign == ':' || (known && sign == *next.start);
}

/* Reads the parameters after @last, and returns the last word that belongs to them. */
static struct psim_paste_word read_parameters(struct reader *reader, struct psim_paste_word last)
{
	for (struct psim_paste_word name; name = psim_word_next(last), continues(last, name);) {
		const gboolean has_value = sign_after(name) == '=';

		last = has_value ? psim_word_next(name) : name;
		if (reader->draft && psim_word_is_numeric(name))
			psim_draft_fail(reader->draft, name.line,
					"\"%.*s\" has no name; write numbers without commas",
					PSIM_EXCERPT(name));
		read_parameter(reader, name, has_value ? &last : NULL);
	}
	return last;
}

static struct psim_paste_word read_line(struct reader *reader, struct psim_paste_word key)
{
	const struct psim_paste_word overlay = psim_word_next(key);
	struct psim_paste_word last = key;

	if (psim_word_is(key, "dtoverlay")) {
		if (!psim_word_is(overlay, OVERLAY)) {
			reader->other_overlay_line = key.line;
			return key;
		}
		reader->draft = start_overlay(reader, key.line, !key.starts_line);
		reader->other_overlay_line = 0;
		last = overlay;
	}
	last = read_parameters(reader, last);
	if (reader->draft && !reader->other_overlay_line && last.line == key.line &&
	    last.start + last.length - key.start > MAX_LINE_LENGTH)
		psim_draft_note(
			reader->draft,
			"Line %u is read whole, but a Raspberry Pi ignores what is past %d characters; move the rest to a dtparam= line.",
			key.line, MAX_LINE_LENGTH);
	return last;
}

/* Before dpi_timings existed, a DPI display took its mode from hdmi_timings. */
static gboolean is_legacy_key(const struct reader *reader, struct psim_paste_word word)
{
	return (psim_word_is(word, "dpi_timings") ||
		(reader->dpi_is_enabled && psim_word_is(word, "hdmi_timings"))) &&
	       psim_word_is_numeric(psim_word_next(word));
}

/* Which model the file is for is not known, so every filter but [none] is taken to hold. */
static void read_filter(struct reader *reader, struct psim_paste_word filter)
{
	if (psim_word_is(filter, "all") || psim_word_is(filter, "none"))
		reader->is_filtered_out = psim_word_is(filter, "none");
	reader->filter_line = psim_word_is(filter, "all") ? 0 : filter.line;
}

static void read_raspberry_pi(struct psim_search *search)
{
	const char *plain = search->paste->plain;
	struct reader reader = {
		.search = search,
		.dpi_is_enabled =
			strstr(plain, "enable_dpi_lcd=1") && !strstr(plain, "dpi_timings"),
	};

	for (struct psim_paste_word word = psim_word_first(search->paste, ",=:[]"); word.length;
	     word = psim_word_next(word)) {
		if (word.starts_line && word.start[-1] == '[' && sign_after(word) == ']')
			read_filter(&reader, word);
		else if (!reader.is_filtered_out && is_legacy_key(&reader, word))
			read_legacy(&reader, word);
		else if (!reader.is_filtered_out && is_key(word))
			word = read_line(&reader, word);
	}
}

/* One line for a set of @settings. The longest is far below the limit. */
static void print_parameters(struct psim_printout *out, uint32_t settings)
{
	gboolean any = FALSE;

	for (enum psim_setting setting = 0; setting < PSIM_SETTING_COUNT; setting++) {
		const gboolean is_flag = psim_setting_is_flag(setting);

		if (!(settings & PSIM_BIT(setting)) ||
		    out->values[setting] == (is_flag ? 0 : PSIM_UNSTATED))
			continue;
		psim_text_append(out->text, "%s%s",
				 any ? "," : "dtparam=", psim_raspberry_pi_dialect.keys[setting]);
		if (!is_flag)
			psim_text_append(out->text, "=%" PRId64, out->values[setting]);
		any = TRUE;
	}
	if (any)
		g_string_append_c(out->text, '\n');
}

static void print_raspberry_pi(struct psim_printout *out)
{
	psim_text_append(out->text, "# %s\ndtoverlay=" OVERLAY "\n", out->name);
	print_parameters(out, PSIM_SETTING_BIT(CLOCK));
	print_parameters(out, PSIM_HORIZONTAL_SETTINGS);
	print_parameters(out, PSIM_VERTICAL_SETTINGS);
	print_parameters(out, PSIM_FLAG_SETTINGS);
	psim_text_add(
		out->notes,
		"The overlay drives RGB666 by default; add dtparam=rgb888 or dtparam=rgb565 for other wiring.");
}

/* The defaults and the flags' senses are those of vc4-kms-dpi-generic-overlay.dts. */
const struct psim_dialect psim_raspberry_pi_dialect = {
	.name = "raspberry-pi",
	.keys = { "clock-frequency", "hactive", "hfp", "hsync", "hbp", "vactive", "vfp", "vsync",
		  "vbp", "hsync-invert", "vsync-invert", "de-invert", "pixclk-invert" },
	.cleared = { PSIM_LEVELS(HIGH, HIGH, HIGH, RISING) },
	.defaults = { 29.5e6,
		      { 800, 24, 72, 96 },
		      { 480, 3, 10, 7 },
		      PSIM_LEVELS(HIGH, HIGH, HIGH, RISING) },
	.caveat =
		"To vc4-kms-dpi-generic, a sync with no -invert is taken to be active high; older versions of the overlay make it low either way, so check it on the wire.",
	.read = read_raspberry_pi,
	.print = print_raspberry_pi,
};
