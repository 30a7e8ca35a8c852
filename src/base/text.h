/* Text as users save it, and text that is safe to show. Returned strings are the caller's. */
#ifndef PSIM_BASE_TEXT_H
#define PSIM_BASE_TEXT_H

#include "base/base.h"

/* The largest panel, probe, timing or expectation file. */
#define PSIM_TEXT_MAX_BYTES (4u << 20)

/*
 * The iconv name of the encoding that a file's first bytes show, or NULL for UTF-8 and legacy code
 * pages. @mark_bytes gets the length of the byte-order mark.
 */
const char *psim_text_encoding(const uint8_t *head, size_t size, size_t *mark_bytes);

/* UTF-8 with LF line ends and plain spaces. What is not valid UTF-8 is read as Windows-1252. */
char *psim_text_decode(const uint8_t *bytes, size_t size, const char *name, GError **error);
/* Read and decode a small file; "-" is standard input. */
char *psim_text_load(const char *path, GError **error);

/* A control character, or one that is invisible or turns the text around. */
gboolean psim_text_is_harmful(gunichar c);
/* Valid UTF-8 on one line, with control and direction characters spelt out as \x1b or \u202e. */
char *psim_text_harmless(const char *text);
/* The same, but line ends stay. */
char *psim_text_harmless_lines(const char *text);
/* Harmless, and escaped for HTML or XML, in text and in attributes. */
char *psim_text_markup(const char *text);

/* Formatting in the C locale, whatever locale the host program has set. */
char *psim_text_vprintf(const char *format, va_list args) G_GNUC_PRINTF(1, 0);
char *psim_text_printf(const char *format, ...) G_GNUC_PRINTF(1, 2);
void psim_text_append(GString *text, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Add a formatted string to an array that owns its strings, unless it is there already. */
void psim_text_add(GPtrArray *list, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For sorting an array of strings. */
int psim_text_compare(const void *a, const void *b);

/* The entry of @choices (NULL-ended) that is closest to @word, ignoring case. Not a copy. */
const char *psim_text_nearest(const char *word, const char *const *choices);
/* The index of @word in @choices (NULL-ended), ignoring case; else -1 and an error listing them. */
int psim_text_choose(const char *word, const char *const *choices, GError **error);

/* @text as one word of a shell's command, quoted only if it must be. The caller frees it. */
char *psim_shell_word(const char *text);

#endif
