#include "videomode/syntax/paste.h"

#include <string.h>

/* How far to look for a closing quote. */
#define MAX_STRING_LENGTH 256

#define PATTERN_FLAGS (G_REGEX_RAW | G_REGEX_MULTILINE)
#define BBCODE "(?i:b|i|u|s|code|color|font|size|quote|url|highlight|indent)"
#define HTML "(?:a|b|i|u|p|br|em|strong|code|pre|tt|span|div|font|blockquote)"

gboolean psim_pattern_occurs(const char *pattern, const char *text)
{
	return g_regex_match_simple(pattern, text, PATTERN_FLAGS, 0);
}

void psim_pattern_replace(char **text, const char *pattern, const char *replacement)
{
	g_autoptr(GRegex) regex = g_regex_new(pattern, PATTERN_FLAGS, 0, NULL);
	g_autofree char *old = *text;
	char *replaced = g_regex_replace(regex, old, -1, 0, replacement, 0, NULL);

	*text = replaced ? replaced : g_strdup("");
}

/* Code has "[i]" and "<b>" too, so tags count only in a text that closes one. */
static void blank_markup(char **text)
{
	static const char *const entities[][2] = { { "&lt;", "<" },
						   { "&gt;", ">" },
						   { "&quot;", "\"" },
						   { "&nbsp;", " " },
						   { "&amp;", "&" } };

	if (psim_pattern_occurs("\\[/" BBCODE "\\]", *text))
		psim_pattern_replace(text, "\\[/?" BBCODE "(?:[= ][^]\\n]{0,200})?\\]", " ");
	if (psim_pattern_occurs("</" HTML ">|<br ?/?>", *text))
		psim_pattern_replace(text, "</?" HTML "(?: [^>\\n]{0,400})?/?>", " ");
	for (size_t i = 0; i < G_N_ELEMENTS(entities); i++)
		psim_pattern_replace(text, entities[i][0], entities[i][1]);
	psim_pattern_replace(
		text, "(?<![/*\\w])\\*\\*(?![\\s/])([^*\\n]{1,200})(?<![\\s/])\\*\\*(?![/*\\w])",
		"\\1");
}

static char *next_line(char *line)
{
	char *end = strchrnul(line, '\n');

	return *end ? end + 1 : end;
}

static void blank_to_line_end(char *at)
{
	memset(at, ' ', strcspn(at, "\n"));
}

/* Returns where the line's own text starts. A > before a semicolon closes a devicetree value. */
static char *blank_mail_quote(char *line)
{
	while (*line == '>' && line[1 + strspn(line + 1, " \t")] != ';') {
		*line++ = ' ';
		line += *line == ' ';
	}
	return line;
}

/* Lines cut from a diff show by a sign in front of an indented setting. */
static gboolean has_marked_setting(char *text)
{
	for (char *line = text; *line; line = next_line(line)) {
		const gboolean marked = strncmp(line, "-\t", 2) == 0 ||
					strncmp(line, "+\t", 2) == 0 ||
					strncmp(line, "+  ", 3) == 0;

		if (marked && line[strcspn(line, "=\n")] == '=')
			return TRUE;
	}
	return FALSE;
}

/* Outside a hunk, a leading + or - is a bullet or a sign, and stays. */
static gboolean blank_marks(char *text)
{
	const gboolean all_is_hunk = has_marked_setting(text);
	gboolean in_hunk = all_is_hunk;
	gboolean is_diff = all_is_hunk;

	for (char *line = text; *line; line = next_line(line)) {
		line = blank_mail_quote(line);
		if (strncmp(line, "@@", 2) == 0 || strncmp(line, "```diff", 7) == 0) {
			in_hunk = is_diff = TRUE;
			blank_to_line_end(line);
		} else if (in_hunk && *line == '-') {
			blank_to_line_end(line);
		} else if (in_hunk && *line == '+') {
			*line = ' ';
		} else if (strncmp(line, "```", 3) == 0) {
			in_hunk = all_is_hunk;
		}
	}
	return is_diff;
}

size_t psim_quoted_length(const char *at)
{
	if (*at == '\'') {
		const size_t body = at[1] == '\\' ? 2 : 1;

		return at[1] && at[body] && at[body] != '\n' && at[body + 1] == '\'' ? body + 2 : 0;
	}
	if (*at != '"')
		return 0;
	for (size_t i = 1; i < MAX_STRING_LENGTH && at[i] && at[i] != '\n'; i++) {
		if (at[i] == '"')
			return i + 1;
		i += at[i] == '\\' && (at[i + 1] == '"' || at[i + 1] == '\\');
	}
	return 0;
}

/* Prose has addresses and file patterns, in which a slash starts no comment. */
static gboolean starts_comment(const char *at, char before)
{
	if (at[0] != '/')
		return FALSE;
	if (at[1] == '/')
		return before != ':';
	return at[1] == '*' && !(g_ascii_isalpha(before) && at[2] == '.');
}

static void blank_c_comments(char *text)
{
	gboolean any_end_left = TRUE;

	for (char *at = text; *at; at += MAX(psim_quoted_length(at), 1)) {
		if (!starts_comment(at, *(at > text ? at - 1 : at)))
			continue;

		const char *end = at[1] == '*' && any_end_left ? strstr(at + 2, "*/") : NULL;

		if (!end) {
			any_end_left &= at[1] == '/';
			blank_to_line_end(at);
			continue;
		}
		for (char *inside = at; inside < end + 2; inside++)
			*inside = *inside == '\n' ? PSIM_COMMENT_LINE_END : ' ';
	}
}

static void blank_line_comments(char *text)
{
	for (char *line = text; *line; line = next_line(line)) {
		char *at = line + strspn(line, " \t");

		if (*at != ';')
			while (*at && *at != '\n' && *at != '#')
				at += MAX(psim_quoted_length(at), 1);

		/* "root@board:~# xrandr" is a prompt. */
		if (!(at > line && at[-1] == '~'))
			blank_to_line_end(at);
	}
}

struct psim_paste *psim_paste_new(const char *text)
{
	struct psim_paste *paste = g_new0(struct psim_paste, 1);

	paste->text = g_strdelimit(g_strdup(text), "\v\f\r", ' ');
	blank_markup(&paste->text);
	paste->is_diff = blank_marks(paste->text);
	paste->code = g_strdup(paste->text);
	blank_c_comments(paste->code);
	paste->plain = g_strdelimit(g_strconcat("\n", paste->code, NULL), "\v", '\n');
	blank_line_comments(paste->plain);
	return paste;
}

void psim_paste_free(struct psim_paste *paste)
{
	g_free(paste->text);
	g_free(paste->code);
	g_free(paste->plain);
	g_free(paste);
}

static gboolean separates(char c, const char *separators)
{
	return c && (strchr(" \t\n\"'`\\", c) || strchr(separators, c));
}

struct psim_paste_word psim_word_next(struct psim_paste_word word)
{
	word.starts_line = FALSE;
	for (word.start += word.length; separates(*word.start, word.separators); word.start++) {
		word.line += *word.start == '\n';
		word.starts_line |= *word.start == '\n';
	}
	word.length = 0;
	while (word.start[word.length] && !separates(word.start[word.length], word.separators))
		word.length++;
	return word;
}

struct psim_paste_word psim_word_first(const struct psim_paste *paste, const char *separators)
{
	return psim_word_next(
		(struct psim_paste_word){ .start = paste->plain, .separators = separators });
}

gboolean psim_word_is_quoted(struct psim_paste_word word)
{
	return word.start[-1] == '"' && psim_quoted_length(word.start - 1);
}

struct psim_paste_word psim_word_after_name(struct psim_paste_word name)
{
	if (psim_word_is_quoted(name)) {
		name.length = psim_quoted_length(name.start - 1) - 1;
		/* The X server's log adds the refresh rate: "640x480"x59.9 */
		if (name.start[name.length] == 'x')
			name.length += strspn(name.start + name.length, "x0123456789.,");
	}
	return psim_word_next(name);
}

gboolean psim_word_is(struct psim_paste_word word, const char *text)
{
	return strlen(text) == word.length &&
	       g_ascii_strncasecmp(word.start, text, word.length) == 0;
}

gboolean psim_word_is_numeric(struct psim_paste_word word)
{
	return g_ascii_isdigit(word.start[*word.start == '-']);
}

int psim_word_truth(struct psim_paste_word word)
{
	static const char *const words[] = { "0",  "1",	  "off", "on",	 "false",    "true",
					     "no", "yes", "low", "high", "disabled", "okay" };

	for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
		if (psim_word_is(word, words[i]))
			return (int)(i % 2);
	return -1;
}
