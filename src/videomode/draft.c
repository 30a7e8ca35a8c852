#include "videomode/dialect.h"

#include <math.h>
#include <string.h>

#define MIN_CLOCK_HZ 1000
#define MAX_CLOCK_HZ INT64_C(10000000000)
#define MAX_NAMES_LENGTH 1024

const char *psim_setting_description(enum psim_setting setting)
{
	static const char *const descriptions[PSIM_SETTING_COUNT] = {
		[PSIM_SETTING_CLOCK] = "the pixel clock",
		[PSIM_SETTING_HACTIVE] = "the active width",
		[PSIM_SETTING_HFRONT] = "the horizontal front porch",
		[PSIM_SETTING_HSYNC] = "the HSYNC width",
		[PSIM_SETTING_HBACK] = "the horizontal back porch",
		[PSIM_SETTING_VACTIVE] = "the active height",
		[PSIM_SETTING_VFRONT] = "the vertical front porch",
		[PSIM_SETTING_VSYNC] = "the VSYNC width",
		[PSIM_SETTING_VBACK] = "the vertical back porch",
		[PSIM_SETTING_HSYNC_POLARITY] = "the HSYNC polarity",
		[PSIM_SETTING_VSYNC_POLARITY] = "the VSYNC polarity",
		[PSIM_SETTING_ENAB_POLARITY] = "the ENAB polarity",
		[PSIM_SETTING_DRIVE_EDGE] = "the clock edge",
	};

	return descriptions[setting];
}

enum psim_setting psim_dialect_find(const struct psim_dialect *dialect, const char *key,
				    size_t length)
{
	const struct psim_paste_word word = { .start = key, .length = length };

	for (enum psim_setting setting = 0; setting < PSIM_KEY_COUNT; setting++)
		if (dialect->keys[setting] && psim_word_is(word, dialect->keys[setting]))
			return setting;
	return PSIM_SETTING_COUNT;
}

int64_t psim_timing_setting(const struct psim_timing *timing, enum psim_setting setting)
{
	const struct psim_axis *h = &timing->horizontal;
	const struct psim_axis *v = &timing->vertical;
	const int64_t settings[PSIM_SETTING_COUNT] = { llround(timing->clock_hz),
						       h->active,
						       h->front,
						       h->sync,
						       h->back,
						       v->active,
						       v->front,
						       v->sync,
						       v->back,
						       timing->hsync,
						       timing->vsync,
						       timing->enab,
						       timing->drive };

	return settings[setting];
}

int64_t psim_clock_reciprocal(int64_t value)
{
	return value > 0 ? MAX((INT64_C(1000000000000) + value / 2) / value, 1) : value;
}

static const char *key_of(const struct psim_draft *draft, enum psim_setting setting)
{
	const char *key = draft->dialect->keys[setting];

	return key ? key : psim_setting_description(setting);
}

struct psim_draft *psim_draft_new(struct psim_search *search, uint32_t line)
{
	if (search->drafts->len > PSIM_MAX_DRAFTS)
		return g_ptr_array_index(search->drafts, PSIM_MAX_DRAFTS);

	struct psim_draft *draft = g_new0(struct psim_draft, 1);

	draft->dialect = search->dialect;
	draft->line = line;
	draft->code = search->code;
	draft->names = g_string_new(NULL);
	draft->defaults = search->dialect->defaults;
	draft->notes = g_ptr_array_new_with_free_func(g_free);
	g_ptr_array_add(search->drafts, draft);
	return draft;
}

void psim_draft_free(void *draft)
{
	struct psim_draft *self = draft;

	g_ptr_array_unref(self->notes);
	g_string_free(self->names, TRUE);
	g_free(self->error);
	g_free(self);
}

void psim_names_add(GString *names, const char *name, size_t length)
{
	const size_t quote = length >= 2 && *name == '"';

	if (length > 2 * quote && names->len + length < MAX_NAMES_LENGTH)
		g_string_insert_len(g_string_prepend_c(names, '\n'), 0, name + quote,
				    (gssize)(length - 2 * quote));
}

gboolean psim_names_have(const char *names, const char *name, size_t length)
{
	for (; *names; names = strchr(names, '\n') + 1)
		if (g_ascii_strncasecmp(names, name, length) == 0 && names[length] == '\n')
			return TRUE;
	return FALSE;
}

void psim_draft_name(struct psim_draft *draft, struct psim_paste_word name)
{
	if (name.length && psim_word_is_quoted(name))
		name.length = psim_quoted_length(name.start - 1) - 2;
	psim_names_add(draft->names, name.start, name.length);
}

void psim_draft_fail(struct psim_draft *draft, uint32_t line, const char *format, ...)
{
	va_list args;

	if (draft->error)
		return;
	va_start(args, format);
	draft->error = psim_text_vprintf(format, args);
	va_end(args);
	draft->error_line = line;
}

void psim_draft_note(struct psim_draft *draft, const char *format, ...)
{
	va_list args;

	if (draft->notes->len >= PSIM_MAX_NOTES)
		return;
	va_start(args, format);
	g_autofree char *note = psim_text_vprintf(format, args);
	va_end(args);

	g_autofree char *harmless = psim_text_harmless(note);

	psim_text_add(draft->notes, "%s", harmless);
}

void psim_draft_refuse_scan(struct psim_draft *draft, uint32_t line, const char *what)
{
	psim_draft_fail(
		draft, line,
		"%s is not supported: a panel takes each line and pixel once, in order; use a plain progressive mode",
		what);
}

void psim_draft_refuse_serial(struct psim_draft *draft, uint32_t line, const char *what)
{
	psim_draft_fail(
		draft, line,
		"%s is serial RGB, which takes several clocks a pixel; only a parallel bus, at one clock a pixel, can be checked",
		what);
}

void psim_draft_set_range(struct psim_draft *draft, enum psim_setting setting,
			  struct psim_value value)
{
	struct psim_value *known = &draft->values[setting];

	if (!known->line)
		*known = value;
	else if (known->min != value.min || known->typical != value.typical ||
		 known->max != value.max)
		psim_draft_fail(
			draft, MAX(known->line, value.line),
			"%s is given twice with different values, on lines %s and %s; keep the one that counts",
			key_of(draft, setting),
			psim_code_line(draft->code, MIN(known->line, value.line)).text,
			psim_code_line(draft->code, MAX(known->line, value.line)).text);
}

void psim_draft_set(struct psim_draft *draft, enum psim_setting setting, int64_t value,
		    uint32_t line)
{
	psim_draft_set_range(draft, setting, (struct psim_value){ value, value, value, line });
}

void psim_draft_check_branch(struct psim_draft *draft, const struct psim_token *key)
{
	if (draft->has_branch && draft->branch != key->branch)
		psim_draft_fail(
			draft, MAX(draft->branch, key->branch),
			"part of the timing depends on this condition, which the text does not settle; add the #define that it tests, give that name to --select, or keep only the lines that count");
	draft->branch = key->branch;
	draft->has_branch = TRUE;
}

int64_t psim_draft_read_word(struct psim_draft *draft, struct psim_paste_word word,
			     const char *what)
{
	const gboolean hex = g_ascii_strncasecmp(word.start, "0x", 2) == 0;
	char *end = NULL;
	const int64_t value = g_ascii_strtoll(word.start, &end, hex ? 16 : 10);

	if (!word.length || end != word.start + word.length || word.length > 15)
		psim_draft_fail(draft, word.line, "%s is \"%.*s\"; write a whole number", what,
				PSIM_EXCERPT(word));
	else if (!hex && *word.start == '0' && value > 7)
		psim_draft_fail(draft, word.line,
				"%s is \"%.*s\", which may be read as octal; drop the leading zero",
				what, PSIM_EXCERPT(word));
	else
		return value;
	return 0;
}

void psim_draft_read_clock(struct psim_draft *draft, const char *text, uint32_t line)
{
	g_autoptr(GError) error = NULL;
	double clock_hz = 0;

	if (psim_quantity_parse(text, PSIM_FREQUENCY, PSIM_UNIT_OPTIONAL, &clock_hz, &error))
		psim_draft_set(draft, PSIM_SETTING_CLOCK, llround(CLAMP(clock_hz, -1, 1e18)), line);
	else
		psim_draft_fail(draft, line, "%s: %s", key_of(draft, PSIM_SETTING_CLOCK),
				error->message);
}

struct psim_paste_word psim_draft_read_numbers(struct psim_draft *draft,
					       const struct psim_number_list *list,
					       struct psim_paste_word word, uint32_t line,
					       int64_t *numbers)
{
	size_t count = 0;

	/* Mail wraps long lines, so a list that is still short goes on. */
	for (; count < list->count && word.length; word = psim_word_next(word), count++) {
		const enum psim_setting setting = list->settings[count];
		const gboolean is_setting = setting < PSIM_SETTING_COUNT;

		if (!psim_word_is_numeric(word) || (word.starts_line && count >= list->required))
			break;
		numbers[count] = psim_draft_read_word(
			draft, word, is_setting ? key_of(draft, setting) : "a value");
		if (is_setting)
			psim_draft_set(draft, setting, numbers[count], word.line);
	}
	if (count < list->required && word.length && !word.starts_line)
		psim_draft_fail(draft, word.line, "\"%.*s\" is not a number; write %s",
				PSIM_EXCERPT(word), list->usage);
	else if (count < list->required)
		psim_draft_fail(draft, line, "too few numbers; write %s", list->usage);
	else if (psim_word_is_numeric(word) && !word.starts_line)
		psim_draft_fail(draft, line, "too many numbers; write %s", list->usage);
	return word;
}

gboolean psim_draft_is_complete(const struct psim_draft *draft)
{
	for (enum psim_setting setting = 0; setting < PSIM_SETTING_COUNT; setting++)
		if (psim_setting_is_count(setting) && !draft->values[setting].line)
			return FALSE;
	return TRUE;
}

static void split_axis(struct psim_draft *draft, enum psim_setting axis)
{
	const enum psim_axis_part *order = draft->dialect->sums->order;
	int64_t before = draft->dialect->sums->origin;

	for (size_t i = 0; i < PSIM_AXIS_PARTS; i++) {
		struct psim_value *value = &draft->values[psim_axis_setting(axis, order[i])];
		const char *key = key_of(draft, psim_axis_setting(axis, order[i]));
		const int64_t sum = value->typical;

		if (i == 0 && sum < 0)
			psim_draft_fail(draft, value->line,
					"%s is %" PRId64 "; it must not be negative", key, sum);
		else if (sum < before)
			psim_draft_fail(
				draft, value->line,
				"%s (%" PRId64 ") is less than %s (%" PRId64
				"); these are running sums, so add each part to the one before",
				key, sum, key_of(draft, psim_axis_setting(axis, order[i - 1])),
				before);
		value->min = value->typical = value->max = sum - before;
		before = sum;
	}
}

void psim_draft_split_sums(struct psim_draft *draft)
{
	if (!draft->dialect->sums || draft->error || !psim_draft_is_complete(draft))
		return;
	split_axis(draft, PSIM_SETTING_HACTIVE);
	split_axis(draft, PSIM_SETTING_VACTIVE);
}

static void check_complete(struct psim_draft *draft)
{
	g_autoptr(GString) missing = g_string_new(NULL);
	g_autoptr(GString) filled = g_string_new(NULL);

	for (enum psim_setting setting = 0; !psim_setting_is_flag(setting); setting++) {
		const int64_t usual = psim_timing_setting(&draft->defaults, setting);
		GString *list = usual ? filled : missing;

		if (draft->values[setting].line || !(usual || psim_setting_is_count(setting)))
			continue;
		psim_text_append(list, "%s%s", list->len ? ", " : "", key_of(draft, setting));
		if (usual)
			psim_draft_set(draft, setting, usual, draft->line);
	}
	if (filled->len)
		psim_draft_note(draft, "The driver's default is taken for what is left out: %s.",
				filled->str);
	if (missing->len)
		psim_draft_fail(draft, draft->line, "the timing lacks %s; add what is missing",
				missing->str);
}

static void check_number(struct psim_draft *draft, enum psim_setting setting, int64_t number)
{
	const uint32_t line = draft->values[setting].line;
	const char *key = key_of(draft, setting);
	const int least = setting == PSIM_SETTING_HACTIVE || setting == PSIM_SETTING_VACTIVE;

	if (setting == PSIM_SETTING_CLOCK) {
		if (number < MIN_CLOCK_HZ || number > MAX_CLOCK_HZ)
			psim_draft_fail(draft, line,
					"%s is %" PRId64
					" Hz, outside 1 kHz to 10 GHz; check its unit",
					key, number);
	} else if (psim_setting_is_flag(setting)) {
		if (number != 0 && number != 1)
			psim_draft_fail(draft, line, "%s is %" PRId64 "; write 0 or 1", key,
					number);
	} else if (number < least || number > PSIM_TIMING_MAX_COUNT) {
		psim_draft_fail(draft, line, "%s is %" PRId64 "; it must be from %d to %d",
				draft->dialect->sums ? psim_setting_description(setting) : key,
				number, least, PSIM_TIMING_MAX_COUNT);
	}
}

/* Where a sync and its porch have a fixed sum, Linux's own tables have the porch falling. */
static void check_order(struct psim_draft *draft, enum psim_setting setting)
{
	const struct psim_value *value = &draft->values[setting];

	if (psim_setting_is_count(setting))
		psim_draft_note(draft, "The values of %s do not rise; the middle one is read.",
				key_of(draft, setting));
	else
		psim_draft_fail(draft, value->line,
				"%s is <%" PRId64 " %" PRId64 " %" PRId64
				">, which is out of order; write <min typ max>",
				key_of(draft, setting), value->min, value->typical, value->max);
}

void psim_draft_check(struct psim_draft *draft)
{
	check_complete(draft);
	for (enum psim_setting setting = 0; setting < PSIM_SETTING_COUNT; setting++) {
		const struct psim_value *value = &draft->values[setting];

		/* A clock of 0 is left for the driver to choose. */
		if (!value->line || (setting == PSIM_SETTING_CLOCK && !value->min && !value->max &&
				     !value->typical))
			continue;
		if (value->min > value->typical || value->typical > value->max)
			check_order(draft, setting);
		check_number(draft, setting, value->typical);
		check_number(draft, setting, value->min);
		check_number(draft, setting, value->max);
	}
}
