#include "result/mode.h"

#include "base/quantity.h"
#include "base/text.h"

#include <math.h>

struct psim_mode_axis psim_mode_axis_of(const struct psim_axis *axis, enum psim_polarity polarity)
{
	return (struct psim_mode_axis){
		psim_axis_total(axis), axis->active, axis->front, axis->sync, axis->back, polarity
	};
}

struct psim_mode psim_mode_of_timing(const struct psim_timing *timing)
{
	return (struct psim_mode){ .clock_hz = timing->clock_hz > 0 ? timing->clock_hz : NAN,
				   .horizontal =
					   psim_mode_axis_of(&timing->horizontal, timing->hsync),
				   .vertical = psim_mode_axis_of(&timing->vertical, timing->vsync),
				   .enab = timing->enab,
				   .drive = timing->drive };
}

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
