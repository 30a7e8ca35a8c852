/* Text as users save it. */
#include "base/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

const char *psim_text_encoding(const uint8_t *head, size_t size, size_t *mark_bytes)
{
	static const struct {
		const char *mark;
		size_t size;
		const char *encoding;
	} marks[] = {
		{ "\xef\xbb\xbf", 3, NULL },	   { "\xff\xfe\0\0", 4, "UTF-32LE" },
		{ "\0\0\xfe\xff", 4, "UTF-32BE" }, { "\xff\xfe", 2, "UTF-16LE" },
		{ "\xfe\xff", 2, "UTF-16BE" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
		if (size >= marks[i].size && memcmp(head, marks[i].mark, marks[i].size) == 0) {
			*mark_bytes = marks[i].size;
			return marks[i].encoding;
		}
	}
	*mark_bytes = 0;

	/* With no mark, UTF-16 shows as ASCII in every other byte. */
	const size_t pairs = MIN(size / 2, 64);
	size_t little = 0;
	size_t big = 0;

	for (size_t i = 0; i < pairs; i++) {
		const uint8_t first = head[2 * i];
		const uint8_t second = head[2 * i + 1];

		little += !second && (g_ascii_isprint(first) || g_ascii_isspace(first));
		big += !first && (g_ascii_isprint(second) || g_ascii_isspace(second));
	}
	if (pairs < 4 || MAX(little, big) * 10 < pairs * 9)
		return NULL;
	return little > big ? "UTF-16LE" : "UTF-16BE";
}

/* Undo what word processors and web pages do to pasted text. */
static char *plain(const char *text)
{
	GString *out = g_string_sized_new(strlen(text));

	for (const char *at = text; *at; at = g_utf8_next_char(at)) {
		const gunichar c = g_utf8_get_char(at);

		if (c == 0xfeff || c == 0x200b || c == 0x1a || (c == '\r' && at[1] == '\n'))
			continue;
		if (c == '\r')
			g_string_append_c(out, '\n');
		else if (c > 0x7f && g_unichar_isspace(c))
			g_string_append_c(out, ' ');
		else if (c == 0x201c || c == 0x201d)
			g_string_append_c(out, '"');
		else if (c == 0x2212 || c == 0x2013)
			g_string_append_c(out, '-');
		else
			g_string_append_unichar(out, c);
	}
	return g_string_free(out, FALSE);
}

char *psim_text_decode(const uint8_t *bytes, size_t size, const char *name, GError **error)
{
	size_t mark_bytes;
	const char *encoding = psim_text_encoding(bytes, size, &mark_bytes);

	if (size == mark_bytes)
		return g_strdup("");

	const char *body = (const char *)bytes + mark_bytes;
	const gssize length = (gssize)(size - mark_bytes);
	gsize written = 0;

	if (!encoding)
		encoding = g_utf8_validate(body, length, NULL) ? "UTF-8" : "WINDOWS-1252";
	g_autofree char *text = g_convert(body, length, "UTF-8", encoding, NULL, &written, NULL);

	/* Other code pages have bytes that Windows-1252 lacks. They belong in comments. */
	if (!text && strcmp(encoding, "WINDOWS-1252") == 0)
		text = g_convert(body, length, "UTF-8", "ISO-8859-1", NULL, &written, NULL);
	if (!text || !g_utf8_validate(text, (gssize)written, NULL)) {
		psim_error_set(error, PSIM_ERROR_FILE, "%s: not a text file; save it as UTF-8",
			       name);
		return NULL;
	}
	return plain(text);
}

char *psim_text_load(const char *path, GError **error)
{
	FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");

	if (!file) {
		psim_error_set(error, PSIM_ERROR_FILE, "%s: %s; check the path", path,
			       g_strerror(errno));
		return NULL;
	}

	g_autofree uint8_t *bytes = g_malloc(PSIM_TEXT_MAX_BYTES + 1);
	const size_t size = fread(bytes, 1, PSIM_TEXT_MAX_BYTES + 1, file);
	const int cause = ferror(file) ? errno : 0;

	if (file != stdin)
		fclose(file);
	if (cause)
		psim_error_set(error, PSIM_ERROR_FILE, "%s: %s; check the path", path,
			       g_strerror(cause));
	else if (size > PSIM_TEXT_MAX_BYTES)
		psim_error_set(error, PSIM_ERROR_FILE,
			       "%s: larger than the limit of %u MiB; is it the right file?", path,
			       PSIM_TEXT_MAX_BYTES >> 20);
	else
		return psim_text_decode(bytes, size, path, error);
	return NULL;
}
