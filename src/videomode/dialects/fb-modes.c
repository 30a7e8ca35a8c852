/* /etc/fb.modes, which is also what fbset prints. */
#include "videomode/dialect.h"

extern const struct psim_dialect psim_fb_modes_dialect;

static const struct psim_number_list geometry = {
	.usage = "geometry xres yres vxres vyres depth",
	.required = 5,
	.count = 5,
	.settings = { PSIM_SETTING_HACTIVE, PSIM_SETTING_VACTIVE, PSIM_SETTING_COUNT,
		      PSIM_SETTING_COUNT, PSIM_SETTING_COUNT },
};

static const struct psim_number_list timings = {
	.usage = "timings pixclock left right upper lower hslen vslen",
	.required = 7,
	.count = 7,
	.settings = { PSIM_SETTING_COUNT, PSIM_SETTING_HBACK, PSIM_SETTING_HFRONT,
		      PSIM_SETTING_VBACK, PSIM_SETTING_VFRONT, PSIM_SETTING_HSYNC,
		      PSIM_SETTING_VSYNC },
};

struct reader {
	struct psim_search *search;
	struct psim_draft *draft; /* NULL until the mode has something in it. */
	uint32_t mode_line; /* 0 outside mode ... endmode. */
	struct psim_paste_word name;
};

static struct psim_draft *draft_at(struct reader *reader, uint32_t line)
{
	if (!reader->draft) {
		reader->draft = psim_draft_new(reader->search,
					       reader->mode_line ? reader->mode_line : line);
		reader->draft->may_be_prose = TRUE;
		psim_draft_name(reader->draft, reader->name);
	}
	return reader->draft;
}

/* A driver that does not know the clock reports a period of 0. */
static void read_row(struct reader *reader, const struct psim_number_list *row,
		     struct psim_paste_word key)
{
	struct psim_draft *draft = draft_at(reader, key.line);
	int64_t numbers[7] = { 0 };

	psim_draft_read_numbers(draft, row, psim_word_next(key), key.line, numbers);
	if (row == &timings && numbers[0])
		psim_draft_set(draft, PSIM_SETTING_CLOCK, psim_clock_reciprocal(numbers[0]),
			       key.line);
}

static void read_option(struct reader *reader, struct psim_paste_word key)
{
	const enum psim_setting flag =
		psim_dialect_find(&psim_fb_modes_dialect, key.start, key.length);
	const gboolean is_sync = psim_setting_is_flag(flag) && flag < PSIM_SETTING_COUNT;
	const gboolean is_laced = psim_word_is(key, "laced");

	if (!is_sync && !is_laced && !psim_word_is(key, "double"))
		return;

	const int truth = psim_word_truth(psim_word_next(key));

	if (is_sync && truth >= 0)
		psim_draft_set(draft_at(reader, key.line), flag, truth, key.line);
	else if (is_sync && reader->mode_line)
		psim_draft_fail(draft_at(reader, key.line), key.line,
				"%.*s has no level; write low or high", PSIM_EXCERPT(key));
	else if (truth == 1)
		psim_draft_refuse_scan(draft_at(reader, key.line), key.line,
				       is_laced ? "laced" : "double");
}

static void read_statement(struct reader *reader, struct psim_paste_word key)
{
	const gboolean is_geometry = psim_word_is(key, "geometry");

	if (psim_word_is(key, "endmode")) {
		if (reader->draft)
			reader->draft->may_be_prose = FALSE;
		*reader = (struct reader){ .search = reader->search };
	} else if (is_geometry || psim_word_is(key, "timings")) {
		if (psim_word_is_numeric(psim_word_next(key)) ||
		    (reader->draft && reader->mode_line))
			read_row(reader, is_geometry ? &geometry : &timings, key);
	} else if (reader->draft || reader->mode_line) {
		read_option(reader, key);
	}
}

static void read_fb_modes(struct psim_search *search)
{
	struct reader reader = { .search = search };
	struct psim_paste_word word = psim_word_first(search->paste, "[]");

	while (word.length) {
		const struct psim_paste_word next = psim_word_next(word);

		if (psim_word_is(word, "mode") && psim_word_is_quoted(next)) {
			reader = (struct reader){ search, NULL, word.line, next };
			word = psim_word_after_name(next);
			continue;
		}
		if (word.starts_line || reader.mode_line || reader.draft)
			read_statement(&reader, word);
		word = next;
	}
}

static void print_fb_modes(struct psim_printout *out)
{
	const int64_t *values = out->values;
	const int64_t clock_hz = values[PSIM_SETTING_CLOCK];

	psim_text_append(out->text, "mode \"%s\"\n", out->name);
	if (clock_hz != PSIM_UNSTATED)
		psim_text_append(out->text, "    # D: %s\n",
				 psim_quantity_label((double)clock_hz, PSIM_FREQUENCY).text);
	g_string_append(out->text, "    geometry");
	for (size_t i = 0; i < 4; i++)
		psim_text_append(out->text, " %" PRId64, values[geometry.settings[i % 2]]);
	psim_text_append(out->text, " 32\n    timings %" PRId64,
			 clock_hz > 0 ? psim_clock_reciprocal(clock_hz) : 0);
	for (size_t i = 1; i < timings.count; i++)
		psim_text_append(out->text, " %" PRId64, values[timings.settings[i]]);
	psim_text_append(out->text, "\n    hsync %s\n    vsync %s\nendmode\n",
			 values[PSIM_SETTING_HSYNC_POLARITY] ? "high" : "low",
			 values[PSIM_SETTING_VSYNC_POLARITY] ? "high" : "low");
}

/* The clock has no key: pixclock is a period, so advice in MHz must not name it. */
const struct psim_dialect psim_fb_modes_dialect = {
	.name = "fb.modes",
	.keys = { NULL, "xres", "right", "hslen", "left", "yres", "lower", "vslen", "upper",
		  "hsync", "vsync" },
	.cleared = { .hsync = PSIM_ACTIVE_LOW, .vsync = PSIM_ACTIVE_LOW },
	.defaults = { .hsync = PSIM_ACTIVE_LOW, .vsync = PSIM_ACTIVE_LOW },
	.read = read_fb_modes,
	.print = print_fb_modes,
};
