#include "check/lead-in.h"

#include "model/draw.h"

#include <string.h>

struct psim_lead_in {
	const struct psim_log *log;
	size_t capacity; /* Lines from the first that is shown to the next VSYNC. */
	size_t count;
	size_t *kept; /* This and the next are rings. */
	uint32_t *levels;
	struct psim_frame frame;
};

struct psim_lead_in *psim_lead_in_new(const struct psim_log *log)
{
	const struct psim_panel *panel = log->panel;
	const double lines =
		psim_panel_typical(panel, PSIM_ROW_VSYNC_PERIOD, NAN) - panel->first_line;

	if (panel->first_clock < 0 || panel->first_line < 0 ||
	    !(lines >= panel->height && lines <= 2 * PSIM_PANEL_MAX_SIDE) ||
	    !(log->bus->probed & PSIM_DATA))
		return NULL;

	struct psim_lead_in *lead_in = g_new0(struct psim_lead_in, 1);

	lead_in->log = log;
	lead_in->capacity = (size_t)lines;
	lead_in->kept = g_new0(size_t, lead_in->capacity);
	lead_in->levels = g_new(uint32_t, lead_in->capacity * (size_t)panel->width);
	return lead_in;
}

void psim_lead_in_free(struct psim_lead_in *lead_in)
{
	psim_image_free(lead_in->frame.image);
	g_free(lead_in->frame.shown);
	g_free(lead_in->kept);
	g_free(lead_in->levels);
	g_free(lead_in);
}

void psim_lead_in_line(struct psim_lead_in *lead_in, const struct psim_line *line)
{
	const struct psim_panel *panel = lead_in->log->panel;
	const size_t slot = lead_in->count++ % lead_in->capacity;
	const int64_t kept = line->start.seen ? (int64_t)line->kept - panel->first_clock : 0;

	lead_in->kept[slot] = (size_t)CLAMP(kept, 0, panel->width);
	if (kept > 0)
		memcpy(lead_in->levels + slot * (size_t)panel->width,
		       line->levels + panel->first_clock, lead_in->kept[slot] * sizeof(uint32_t));
}

const struct psim_frame *psim_lead_in_draw(struct psim_lead_in *lead_in,
					   const struct psim_frame *ended)
{
	const struct psim_panel *panel = lead_in->log->panel;
	const size_t height = (size_t)panel->height;
	struct psim_frame *frame = &lead_in->frame;
	struct psim_palette palette;

	*frame = *ended;
	frame->image = psim_image_new((uint32_t)panel->width, (uint32_t)height);
	frame->shown = g_new(struct psim_shown_line, height);
	psim_palette_init(&palette, (unsigned int)panel->colour_bits,
			  (uint32_t)lead_in->log->bus->probed & PSIM_DATA);
	for (size_t row = lead_in->capacity - MIN(lead_in->count, lead_in->capacity); row < height;
	     row++) {
		const size_t slot = (lead_in->count + row) % lead_in->capacity;
		const struct psim_line line = { .levels = lead_in->levels +
							  slot * (size_t)panel->width,
						.kept = lead_in->kept[slot] };

		psim_draw_line(frame, &palette, &line, (uint32_t)row, 0);
	}
	return frame;
}
