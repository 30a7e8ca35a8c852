#include "base/text.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>

gboolean psim_text_is_harmful(gunichar c)
{
	const GUnicodeType type = g_unichar_type(c);

	return type == G_UNICODE_CONTROL || type == G_UNICODE_FORMAT ||
	       type == G_UNICODE_LINE_SEPARATOR || type == G_UNICODE_PARAGRAPH_SEPARATOR ||
	       c == 0xfffe || c == 0xffff;
}

static char *harmless(const char *text, gboolean keep_lines)
{
	const char *rest = text;

	while (g_ascii_isprint(*rest))
		rest++;
	if (!*rest)
		return g_strdup(text);

	g_autofree char *valid = g_utf8_make_valid(rest, -1);
	GString *out = g_string_new_len(text, rest - text);

	for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
		const gunichar c = g_utf8_get_char(at);

		if (!psim_text_is_harmful(c) || (keep_lines && c == '\n'))
			g_string_append_unichar(out, c);
		else
			g_string_append_printf(out, c < 0x100 ? "\\x%02x" : "\\u%04x", c);
	}
	return g_string_free(out, FALSE);
}

char *psim_text_harmless(const char *text)
{
	return harmless(text, FALSE);
}

char *psim_text_harmless_lines(const char *text)
{
	return harmless(text, TRUE);
}

char *psim_text_markup(const char *text)
{
	g_autofree char *safe = psim_text_harmless_lines(text);

	return g_markup_escape_text(safe, -1);
}

char *psim_text_vprintf(const char *format, va_list args)
{
	locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
	locale_t host_locale = uselocale(c_locale);
	char *text = g_strdup_vprintf(format, args);

	uselocale(host_locale);
	freelocale(c_locale);
	return text;
}

char *psim_text_printf(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = psim_text_vprintf(format, args);
	va_end(args);
	return text;
}

void psim_text_append(GString *text, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *tail = psim_text_vprintf(format, args);
	va_end(args);
	g_string_append(text, tail);
}

void psim_text_add(GPtrArray *list, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *text = psim_text_vprintf(format, args);
	va_end(args);
	if (!g_ptr_array_find_with_equal_func(list, text, g_str_equal, NULL))
		g_ptr_array_add(list, g_steal_pointer(&text));
}

int psim_text_compare(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static gboolean same_letter(char one, char other)
{
	return g_ascii_tolower(one) == g_ascii_tolower(other);
}

/* Edits and swaps from @word to @choice. A choice's tail is cheap, since users type prefixes. */
static size_t distance(const char *word, const char *choice)
{
	enum {
		LONGEST = 64,
		EDIT = 16
	};
	const size_t length = MIN(strlen(choice), LONGEST);
	size_t cost[LONGEST + 1][LONGEST + 1];
	const size_t typed = MIN(strlen(word), LONGEST);

	for (size_t i = 0; i <= typed; i++) {
		for (size_t j = 0; j <= length; j++) {
			cost[i][j] = MAX(i, j) * EDIT;
			if (!i || !j)
				continue;
			cost[i][j] =
				MIN(cost[i - 1][j - 1] +
					    (same_letter(word[i - 1], choice[j - 1]) ? 0 : EDIT),
				    MIN(cost[i - 1][j], cost[i][j - 1]) + EDIT);
			if (i > 1 && j > 1 && same_letter(word[i - 1], choice[j - 2]) &&
			    same_letter(word[i - 2], choice[j - 1]))
				cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + EDIT);
		}
	}

	size_t best = SIZE_MAX;

	for (size_t j = 0; j <= length; j++)
		best = MIN(best, cost[typed][j] + length - j);
	return best;
}

const char *psim_text_nearest(const char *word, const char *const *choices)
{
	const char *nearest = NULL;
	size_t best = SIZE_MAX;

	for (; *choices; choices++) {
		const size_t cost = distance(word, *choices);

		if (cost < best) {
			best = cost;
			nearest = *choices;
		}
	}
	return nearest;
}

char *psim_shell_word(const char *text)
{
	const char *at = text;

	while (g_ascii_isalnum(*at) || (*at && strchr("=,_./:@-", *at)))
		at++;
	return *at || !*text ? g_shell_quote(text) : g_strdup(text);
}
