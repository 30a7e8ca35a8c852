/* The reader of value change dumps: its life, its words and its identifier codes. */
#include "formats/vcd/vcd.h"

#include "formats/text/header-comment.h"

#include <math.h>
#include <string.h>

static size_t word_length(const char *text)
{
	size_t length = 0;

	while (!psim_vcd_is_blank(text[length]))
		length++;
	return length;
}

gboolean psim_vcd_next(struct psim_vcd *vcd, struct psim_vcd_word *word, GError **error)
{
	struct psim_cursor *cursor = &vcd->cursor;

	do {
		while (cursor->at < cursor->end && psim_vcd_is_blank(*cursor->at))
			cursor->at++;
	} while (cursor->at == cursor->end && psim_cursor_fill(cursor, error));
	if (cursor->at == cursor->end)
		return FALSE;
	*word = (struct psim_vcd_word){ cursor->at, word_length(cursor->at) };
	cursor->at += word->length;
	return TRUE;
}

gboolean psim_vcd_is(struct psim_vcd_word word, const char *keyword)
{
	return word.length == strlen(keyword) &&
	       g_ascii_strncasecmp(word.text, keyword, word.length) == 0;
}

/* With a secret seed, no file can be made whose codes collide. */
static unsigned int hash_code(const void *code)
{
	static gsize seed;

	if (g_once_init_enter(&seed))
		g_once_init_leave(&seed, g_random_int() | 1u);

	uint64_t hash = seed;

	for (const char *at = code; !psim_vcd_is_blank(*at); at++)
		hash = (hash ^ hash >> 32 ^ (uint8_t)*at) * UINT64_C(0x9e3779b97f4a7c15);
	return (unsigned int)(hash >> 32);
}

static gboolean codes_equal(const void *one, const void *other)
{
	const size_t length = word_length(one);

	return length == word_length(other) && memcmp(one, other, length) == 0;
}

struct psim_vcd_wire *psim_vcd_find(const struct psim_vcd *vcd, const char *code)
{
	const char *at = code;
	const uint32_t place = psim_vcd_short_code(&at);
	const uint32_t index = place ? vcd->short_codes[place]
				     : GPOINTER_TO_UINT(g_hash_table_lookup(vcd->long_codes, code));

	return index ? &g_array_index(vcd->wires, struct psim_vcd_wire, index) : NULL;
}

static void add_wire(struct psim_vcd *vcd)
{
	const struct psim_vcd_wire wire = { .value = PSIM_NO_VALUE,
					    .counted_value = PSIM_NO_VALUE,
					    .volts = NAN };

	g_array_append_val(vcd->wires, wire);
}

struct psim_vcd_wire *psim_vcd_declare(struct psim_vcd *vcd, const char *code)
{
	struct psim_vcd_wire *wire = psim_vcd_find(vcd, code);
	const size_t length = word_length(code);
	const char *at = code;
	const uint32_t place = psim_vcd_short_code(&at);

	if (wire)
		return wire;
	if (place)
		vcd->short_codes[place] = vcd->wires->len;
	else
		g_hash_table_insert(vcd->long_codes, g_strndup(code, length),
				    GUINT_TO_POINTER(vcd->wires->len));
	vcd->longest_code = MAX(vcd->longest_code, length);
	add_wire(vcd);
	return psim_vcd_find(vcd, code);
}

static void wire_clear(void *wire)
{
	g_free(((struct psim_vcd_wire *)wire)->route);
}

static void vcd_close(void *state)
{
	struct psim_vcd *vcd = state;

	psim_cursor_clear(&vcd->cursor);
	g_array_unref(vcd->wires);
	g_free(vcd->short_codes);
	g_hash_table_unref(vcd->long_codes);
	g_free(vcd);
}

static void *vcd_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
		      struct psim_header *header, GError **error)
{
	struct psim_vcd *vcd = g_new0(struct psim_vcd, 1);

	vcd->header = header;
	vcd->wires = g_array_new(FALSE, FALSE, sizeof(struct psim_vcd_wire));
	vcd->short_codes = g_new0(uint32_t, PSIM_VCD_SHORT_CODES);
	vcd->long_codes = g_hash_table_new_full(hash_code, codes_equal, g_free, NULL);
	g_array_set_clear_func(vcd->wires, wire_clear);
	add_wire(vcd);
	if (psim_cursor_init(&vcd->cursor, input, error) && psim_vcd_read_declarations(vcd, error))
		return vcd;
	vcd_close(vcd);
	return NULL;
}

/* A title, or a line that the writer printed, may stand before the first keyword. */
static gboolean vcd_recognise(struct psim_input *input)
{
	static const char openers[] =
		"$date|$version|$comment|$timescale|$scope|$var|$enddefinitions|$attrbegin";
	g_autofree char *text = psim_cursor_preview(input);

	if (!text)
		return FALSE;

	const char *start = g_strchug(text);
	g_autofree char *first = g_strndup(start, word_length(start));

	return psim_remark_is(first, openers) ||
	       (strstr(text, "$end") && psim_remark_has(text, "$timescale|$scope |$var "));
}

const struct psim_reader psim_vcd_reader = {
	.name = "vcd",
	.text = TRUE,
	.recognise = vcd_recognise,
	.open = vcd_open,
	.read = psim_vcd_read_changes,
	.close = vcd_close,
};
