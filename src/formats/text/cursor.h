/* A window of whole lines that moves over a text capture, whatever its encoding and line ends. */
#ifndef PSIM_FORMATS_TEXT_CURSOR_H
#define PSIM_FORMATS_TEXT_CURSOR_H

#include "formats/reader.h"

/* This many bytes may be loaded from any place in the window, up to its end. */
#define PSIM_CURSOR_SLACK 64

/* The window has no NUL. Each line ends in LF, which may have a CR before it. */
struct psim_cursor {
	struct psim_input *input;
	const char *at; /* The reader moves this on; the next fill drops what is before it. */
	const char *end;
	gboolean unterminated; /* The window ends in the last line, whose LF was supplied. */
	gboolean failed; /* An error was set. */

	char *text;
	size_t size; /* With the unfinished line that follows the window. */
	size_t room;
	uint64_t dropped_bytes;
	uint64_t dropped_lines;
	gboolean drained;
	GIConv converter; /* NULL for UTF-8 and legacy code pages. */
	char *coded;
	size_t coded_size;
};

gboolean psim_cursor_init(struct psim_cursor *cursor, struct psim_input *input, GError **error);
void psim_cursor_clear(struct psim_cursor *cursor);

/*
 * Add lines to the window, which may move. An unterminated line comes in a fill of its own. FALSE
 * at the end of the file, or with `failed` set.
 */
gboolean psim_cursor_fill(struct psim_cursor *cursor, GError **error);
/* Fill until the window has @bytes, or the file has ended. FALSE only on failure. */
gboolean psim_cursor_look_ahead(struct psim_cursor *cursor, size_t bytes, GError **error);

/* The line of @place in the window, or the last at the end of the file. It takes time to count. */
uint64_t psim_cursor_line(const struct psim_cursor *cursor, const char *place);
/* Put the file and the line of @place before the message in @error. Returns FALSE. */
gboolean psim_cursor_locate_error(struct psim_cursor *cursor, const char *place, GError **error);
#define PSIM_CURSOR_FAIL(cursor, place, error, ...)              \
	(psim_error_set(error, PSIM_ERROR_CAPTURE, __VA_ARGS__), \
	 psim_cursor_locate_error(cursor, place, error), FALSE)
/* Warn that the file stops in the middle of a record, after the last line of the window. */
void psim_cursor_warn_short(const struct psim_cursor *cursor, struct psim_header *header);

/* The start of @input in lower case, with LF line ends. NULL if it does not start as text. */
char *psim_cursor_preview(const struct psim_input *input);
/* A copy of text from the window, in valid UTF-8 with plain spaces. */
char *psim_cursor_copy(const char *text, size_t length);

#endif
