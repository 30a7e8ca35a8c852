#include "result/mode.h"

#include "base/quantity.h"
#include "base/text.h"

#include <math.h>

char *psim_mode_text(const struct psim_mode *mode)
{
	GString *text = g_string_new(NULL);

	if (!isnan(mode->horizontal.active + mode->vertical.active))
		psim_text_append(text, ", %.0fx%.0f pixels", mode->horizontal.active,
				 mode->vertical.active);
	if (!isnan(mode->clock_hz))
		psim_text_append(text, ", a %s clock",
				 psim_quantity_label(mode->clock_hz, PSIM_FREQUENCY).text);
	if (!isnan(mode->horizontal.total))
		psim_text_append(text, ", %.0f clocks a line", mode->horizontal.total);
	else if (!isnan(mode->line_s))
		psim_text_append(text, ", lines of %s",
				 psim_quantity_label(mode->line_s, PSIM_TIME).text);
	if (!isnan(mode->vertical.total))
		psim_text_append(text, ", %.0f lines a frame", mode->vertical.total);
	return g_string_free(g_string_erase(text, 0, text->len ? 2 : 0), FALSE);
}
