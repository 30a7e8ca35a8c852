/* The text of a value change dump, split at its blanks. */
#include "formats/vcd/vcd.h"

#include <string.h>

gboolean psim_vcd_next(struct psim_vcd *vcd, struct psim_vcd_word *word, GError **error)
{
	struct psim_cursor *cursor = &vcd->cursor;

	do {
		while (cursor->at < cursor->end && psim_vcd_is_blank(*cursor->at))
			cursor->at++;
	} while (cursor->at == cursor->end && psim_cursor_fill(cursor, error));
	if (cursor->at == cursor->end)
		return FALSE;
	*word = (struct psim_vcd_word){ cursor->at, psim_vcd_word_length(cursor->at) };
	cursor->at += word->length;
	return TRUE;
}

gboolean psim_vcd_is(struct psim_vcd_word word, const char *keyword)
{
	return word.length == strlen(keyword) &&
	       g_ascii_strncasecmp(word.text, keyword, word.length) == 0;
}
