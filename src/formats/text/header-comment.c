#include "formats/text/header-comment.h"

#include <math.h>
#include <string.h>

/* Move @words past its first word, and give that word's length. */
static size_t next_word(const char **words)
{
	const size_t length = strcspn(*words, "|");

	*words += length + ((*words)[length] == '|');
	return length;
}

gboolean psim_contains_any(const char *text, const char *words)
{
	const size_t size = strlen(text);

	for (const char *word = words; *word; word = words)
		if (memmem(text, size, word, next_word(&words)))
			return TRUE;
	return FALSE;
}

gboolean psim_equals_any(const char *text, const char *words)
{
	const size_t size = strlen(text);

	for (const char *word = words; *word; word = words)
		if (next_word(&words) == size && memcmp(text, word, size) == 0)
			return TRUE;
	return FALSE;
}

static size_t number_length(const char *text)
{
	size_t length = strspn(text, "+-");

	length += strspn(text + length, "0123456789");
	if (text[length] == '.' || (text[length] == ',' && g_ascii_isdigit(text[length + 1])))
		length += 1 + strspn(text + length + 1, "0123456789");
	if (text[length] == 'e' && strspn(text + length + 1, "+-0123456789"))
		length += 1 + strspn(text + length + 1, "+-0123456789");
	return length;
}

/* The unit follows the number, or stands before it in brackets, or is the base unit. */
static double read_value(const char *text, enum psim_dimension dimension)
{
	static const char letters[] = "abcdefghijklmnopqrstuvwxyz/µμ";
	const char *unit = text + strspn(text, " ");
	const gboolean bracketed = *unit == '(' || *unit == '[';
	double value;

	unit += bracketed;
	if (bracketed)
		text = unit + strspn(unit, letters);
	text += strspn(text, ")] \t\":=,;");

	const size_t length = number_length(text);

	/* A date or a time of day. */
	if (text[length] == '-' || text[length] == ':')
		return NAN;
	if (!bracketed)
		unit = text + length + strspn(text + length, " ");

	const size_t unit_length = strspn(unit, letters);
	const char *base = !unit_length && dimension == PSIM_TIME ? "s" : "";
	g_autofree char *quantity = g_strdup_printf("%.*s %.*s%s", (int)MIN(length, 64), text,
						    (int)MIN(unit_length, 16), unit, base);

	return psim_quantity_parse(quantity, dimension, PSIM_UNIT_OPTIONAL, &value, NULL) ? value
											  : NAN;
}

static char *with_plain_spaces(const char *text)
{
	GString *plain = g_string_sized_new(strlen(text));

	for (; *text; text++) {
		const gboolean no_break = text[0] == '\xc2' && text[1] == '\xa0';

		g_string_append_c(plain, no_break ? ' ' : *text);
		text += no_break;
	}
	return g_string_free(plain, FALSE);
}

double psim_header_comment_value(const char *comments, const char *keys,
				 enum psim_dimension dimension)
{
	g_autofree char *text = with_plain_spaces(comments);
	const size_t size = strlen(text);

	for (const char *key = keys; *key; key = keys) {
		const size_t length = next_word(&keys);
		const char *found = memmem(text, size, key, length);

		if (!found || (found > text && g_ascii_isalnum(found[-1])))
			continue;

		const double value = read_value(found + length, dimension);

		if (!isnan(value))
			return value;
	}
	return NAN;
}

double psim_header_comment_rate_hz(const char *text)
{
	const double rate_hz = psim_header_comment_value(
		text,
		"samplerate|sample rate|sample_rate|sampling rate|sampling frequency|sample frequency|sampled at|channels at",
		PSIM_SAMPLE_RATE);

	return rate_hz >= 1 && rate_hz <= 1e15 ? rate_hz : 0;
}

gboolean psim_is_analog_line(const char *text)
{
	const char *at = text;

	while (at < text + 64 && !strchr(":,;#$\n", *at))
		at++;
	if (at == text || at[0] != ':' || at[1] != ' ')
		return FALSE;
	at += 2;

	const size_t digits = strspn(at, "+-.,0123456789einfa");

	if (!digits || at[digits] != ' ')
		return FALSE;
	at += digits + 1;
	at += strspn(at, "pnuµmk");
	return (*at == 'V' || *at == 'A') && strchr("\r\n", at[1 + strspn(at + 1, " ACDRMS,;\t")]);
}

struct psim_tick psim_tick_of(double seconds)
{
	struct psim_tick before = { 1, 0 };
	struct psim_tick tick = { (uint64_t)seconds, 1 };
	long double rest = seconds - floor(seconds);

	/* Each step of a continued fraction gives the best fraction of its size. */
	while (fabs(psim_tick_seconds(tick, 1) - seconds) > seconds * 1e-14 && rest > 1e-18L) {
		const uint64_t term = (uint64_t)(1 / rest * (1 + 1e-15L));
		const struct psim_tick next = { term * tick.numerator + before.numerator,
						term * tick.denominator + before.denominator };

		if ((double)term * (double)tick.denominator > 1e19)
			break;
		rest = 1 / rest - (long double)term;
		before = tick;
		tick = next;
	}
	return tick;
}
