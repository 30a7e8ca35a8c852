#include "formats/text/cursor.h"

#include "base/text.h"

#include <errno.h>
#include <string.h>

/* Small enough to stay in the processor's cache between reading and parsing. */
#define CHUNK_BYTES ((size_t)1 << 17)

/* The compiler turns this into the vector code that every target of ours has. */
typedef int8_t byte_vector __attribute__((vector_size(16)));

static uint64_t count_lines(const char *at, const char *end)
{
	uint64_t count = 0;

	while (end - at >= 16 * INT8_MAX) {
		byte_vector sums = { 0 };

		for (int i = 0; i < INT8_MAX; i++, at += 16) {
			byte_vector bytes;

			memcpy(&bytes, at, 16);
			sums -= bytes == '\n';
		}
		for (int i = 0; i < 16; i++)
			count += (uint8_t)sums[i];
	}
	while (at < end)
		count += *at++ == '\n';
	return count;
}

/* Turn each CR with no LF after it into one. The last byte waits for the byte that follows it. */
static void mend_returns(char *at, const char *end)
{
	if (!memchr(at, '\r', (size_t)(end - at)))
		return;
	for (; end - at > 16; at += 16) {
		byte_vector bytes;
		byte_vector next;

		memcpy(&bytes, at, 16);
		memcpy(&next, at + 1, 16);
		bytes ^= (bytes == '\r') & (next != '\n') & ('\r' ^ '\n');
		memcpy(at, &bytes, 16);
	}
	for (; end - at > 1; at++)
		if (at[0] == '\r' && at[1] != '\n')
			at[0] = '\n';
}

gboolean psim_cursor_init(struct psim_cursor *cursor, struct psim_input *input, GError **error)
{
	size_t mark_bytes;
	const char *encoding = psim_text_encoding(input->head, input->head_size, &mark_bytes);
	char mark[4];

	*cursor = (struct psim_cursor){ .input = input, .text = g_malloc(1) };
	cursor->at = cursor->end = cursor->text;
	if (encoding) {
		GIConv converter = g_iconv_open("UTF-8", encoding);

		if (converter == (GIConv)-1)
			return PSIM_CURSOR_FAIL(
				cursor, cursor->at, error,
				"this system cannot read %s; save the file as UTF-8", encoding);
		cursor->converter = converter;
		cursor->coded = g_malloc(CHUNK_BYTES / 2);
	}
	return psim_input_read(input, mark, mark_bytes, error) >= 0;
}

void psim_cursor_clear(struct psim_cursor *cursor)
{
	if (cursor->converter)
		g_iconv_close(cursor->converter);
	g_free(cursor->coded);
	g_free(cursor->text);
}

uint64_t psim_cursor_line(const struct psim_cursor *cursor, const char *place)
{
	const uint64_t before = cursor->dropped_lines + count_lines(cursor->text, place);
	const gboolean at_end = cursor->drained && place == cursor->text + cursor->size;

	return before + (!at_end || !before);
}

gboolean psim_cursor_locate_error(struct psim_cursor *cursor, const char *place, GError **error)
{
	cursor->failed = TRUE;
	psim_error_prefix(error, "%s: line %" G_GUINT64_FORMAT ": ", cursor->input->name,
			  psim_cursor_line(cursor, place));
	return FALSE;
}

void psim_cursor_warn_short(const struct psim_cursor *cursor, struct psim_header *header)
{
	psim_text_add(
		header->warnings,
		"%s is cut short at line %" G_GUINT64_FORMAT
		", as if truncated while being written; it was read to its last whole record.",
		cursor->input->name, psim_cursor_line(cursor, cursor->end));
}

static ssize_t read_coded(struct psim_cursor *cursor, char *text, GError **error)
{
	const ssize_t count = psim_input_read(cursor->input, cursor->coded + cursor->coded_size,
					      CHUNK_BYTES / 2 - cursor->coded_size, error);
	char *from = cursor->coded;
	char *to = text;
	gsize room = CHUNK_BYTES;

	if (count <= 0)
		return count;
	cursor->coded_size += (size_t)count;
	if (g_iconv(cursor->converter, &from, &cursor->coded_size, &to, &room) == (gsize)-1 &&
	    errno != EINVAL) {
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "not valid in the file's own encoding; export the capture again");
		psim_cursor_locate_error(cursor, to, error);
		return -1;
	}
	memmove(cursor->coded, from, cursor->coded_size);
	return to - text;
}

static void make_room(struct psim_cursor *cursor)
{
	const size_t dropped = (size_t)(cursor->at - cursor->text);
	const size_t window = (size_t)(cursor->end - cursor->at);

	cursor->dropped_bytes += dropped;
	cursor->dropped_lines += count_lines(cursor->text, cursor->at);
	cursor->size -= dropped;
	if (dropped)
		memmove(cursor->text, cursor->at, cursor->size);
	if (cursor->room < cursor->size + CHUNK_BYTES + PSIM_CURSOR_SLACK) {
		cursor->room = 2 * (cursor->size + CHUNK_BYTES);
		cursor->text = g_realloc(cursor->text, cursor->room);
	}
	cursor->at = cursor->text;
	cursor->end = cursor->text + window;
}

static gboolean read_chunk(struct psim_cursor *cursor, GError **error)
{
	make_room(cursor);

	char *fresh = cursor->text + cursor->size;
	const ssize_t count = cursor->converter
				      ? read_coded(cursor, fresh, error)
				      : psim_input_read(cursor->input, fresh, CHUNK_BYTES, error);

	cursor->failed = count < 0;
	if (cursor->failed)
		return FALSE;
	cursor->drained = count == 0;
	cursor->size += (size_t)count;
	memset(fresh + count, '\n', PSIM_CURSOR_SLACK);

	char *unseen = fresh - (fresh > cursor->end);
	const char *nul = memchr(fresh, '\0', (size_t)count);

	mend_returns(unseen, fresh + count);
	if (nul)
		return PSIM_CURSOR_FAIL(
			cursor, nul, error,
			"a NUL byte, so the file is damaged or not text; copy or export it again");
	if ((size_t)((char *)rawmemchr(unseen, '\n') - cursor->end) > PSIM_MAX_LINE_BYTES)
		return PSIM_CURSOR_FAIL(
			cursor, cursor->end, error,
			"longer than the limit of %u MiB for a line; is it the right file?",
			PSIM_MAX_LINE_BYTES >> 20);
	return TRUE;
}

/* Blanks and the end-of-file mark of DOS are no record. */
static gboolean take_last_line(struct psim_cursor *cursor)
{
	char *end = cursor->text + cursor->size;

	while (end > cursor->end && (end[-1] == 0x1a || end[-1] == ' ' || end[-1] == '\t'))
		end--;
	cursor->size = (size_t)(end - cursor->text);
	if (end == cursor->end)
		return FALSE;
	cursor->unterminated = end[-1] != '\r';
	cursor->text[cursor->size++] = '\n';
	cursor->end = end + 1;
	return TRUE;
}

gboolean psim_cursor_fill(struct psim_cursor *cursor, GError **error)
{
	while (!cursor->drained && !cursor->failed && read_chunk(cursor, error)) {
		const size_t rest = cursor->size - (size_t)(cursor->end - cursor->text);
		const char *last = memrchr(cursor->end, '\n', rest);

		if (last) {
			cursor->end = last + 1;
			return TRUE;
		}
	}
	return !cursor->failed && take_last_line(cursor);
}

gboolean psim_cursor_look_ahead(struct psim_cursor *cursor, size_t bytes, GError **error)
{
	while ((size_t)(cursor->end - cursor->at) < bytes)
		if (!psim_cursor_fill(cursor, error))
			break;
	return !cursor->failed;
}

char *psim_cursor_preview(const struct psim_input *input)
{
	size_t mark_bytes;
	const char *encoding = psim_text_encoding(input->head, input->head_size, &mark_bytes);
	const char *body = (const char *)input->head + mark_bytes;
	const gssize size = (gssize)(input->head_size - mark_bytes);
	gsize used;

	if (input->kind == PSIM_INPUT_FOLDER)
		return NULL;

	g_autofree char *text =
		encoding ? g_convert(body, size, "UTF-8", encoding, &used, NULL, NULL)
			 : g_strdup(body);

	return text ? g_strdelimit(g_ascii_strdown(text, -1), "\r", '\n') : NULL;
}

char *psim_cursor_copy(const char *text, size_t length)
{
	g_autofree char *raw = g_strndup(text, length);

	if (g_str_is_ascii(raw))
		return g_steal_pointer(&raw);

	char *decoded = psim_text_decode((const uint8_t *)raw, length, "", NULL);

	return decoded ? decoded : g_utf8_make_valid(raw, -1);
}
