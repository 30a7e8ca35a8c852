/* The reader of value change dumps: which files it takes, and the steps of reading one. */
#include "formats/vcd/vcd.h"

#include "formats/text/header-comment.h"

#include <string.h>

static void vcd_close(void *state)
{
	struct psim_vcd *vcd = state;

	psim_cursor_clear(&vcd->cursor);
	psim_vcd_wires_clear(vcd);
	g_free(vcd);
}

typedef struct psim_vcd psim_vcd;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_vcd, vcd_close)

static void *vcd_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
		      struct psim_header *header, GError **error)
{
	g_autoptr(psim_vcd) vcd = g_new0(struct psim_vcd, 1);

	vcd->header = header;
	psim_vcd_wires_init(vcd);
	if (psim_cursor_init(&vcd->cursor, input, error) && psim_vcd_read_declarations(vcd, error))
		return g_steal_pointer(&vcd);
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
	g_autofree char *first = g_strndup(start, psim_vcd_word_length(start));

	/* A script that writes dumps may lie beside them. */
	if (g_str_has_prefix(text, "#!"))
		return FALSE;
	return psim_equals_any(first, openers) ||
	       (strstr(text, "$end") && psim_contains_any(text, "$timescale|$scope |$var "));
}

const struct psim_reader psim_vcd_reader = {
	.name = "vcd",
	.text = TRUE,
	.recognise = vcd_recognise,
	.open = vcd_open,
	.read = psim_vcd_read_changes,
	.close = vcd_close,
};
