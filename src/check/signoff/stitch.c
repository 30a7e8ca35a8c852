#include "check/signoff/signoff.h"

#include "base/colour.h"
#include "base/text.h"

static uint32_t colours_of(const struct psim_result *part)
{
	const struct psim_check_result *check = part->check;

	return check->frame_count && check->views[PSIM_VIEW_DATA]
		       ? (uint32_t)part->bus.probed & PSIM_DATA
		       : 0;
}

static uint32_t levels_at(const struct psim_result *part, size_t index)
{
	return psim_pixel_bits(part->check->views[PSIM_VIEW_DATA]->pixels[index]) >>
		       (PSIM_MAX_COLOUR_BITS - part->panel->colour_bits) &
	       colours_of(part);
}

static gboolean is_still(const struct psim_check_result *check)
{
	const struct psim_frame_summary *first = NULL;

	for (unsigned int i = 0; i < check->frames->len; i++) {
		const struct psim_frame_summary *frame =
			&g_array_index(check->frames, struct psim_frame_summary, i);

		if (frame->complete && first && frame->crc32 != first->crc32)
			return FALSE;
		first = !first && frame->complete ? frame : first;
	}
	return TRUE;
}

/* Those of @part's pins on which it differs from @levels, of the pins that are @taken. */
static uint32_t moved_pins(const struct psim_result *part, const uint32_t *levels, size_t count,
			   uint32_t taken)
{
	uint32_t pins = 0;

	for (size_t i = 0; i < count; i++)
		pins |= (levels_at(part, i) ^ levels[i]) & taken & colours_of(part);
	return pins;
}

static char *doubt_of(const struct psim_result *part, uint32_t moved)
{
	g_autofree char *pins = psim_pins_text(moved);

	if (!part->check->shown_is_sure)
		return psim_text_printf("%s does not prove which pixels the panel took.",
					part->capture->path);
	if (!is_still(part->check))
		return psim_text_printf("The picture moves within %s; show a still one.",
					part->capture->path);
	if (moved)
		return psim_text_printf(
			"The picture has moved: %s has other pixels on %s than an earlier capture. Show one still picture for all.",
			part->capture->path, pins);
	return NULL;
}

static void draw(struct psim_result *result, const uint32_t *levels, const uint8_t *missing,
		 gboolean sure)
{
	const struct psim_panel *panel = result->panel;
	struct psim_image *image = psim_image_new((uint32_t)panel->width, (uint32_t)panel->height);
	struct psim_frame_summary frame = { .complete = sure, .tick = -1 };
	struct psim_palette palette;

	psim_palette_init(&palette, (unsigned int)panel->colour_bits,
			  (uint32_t)result->bus.probed & PSIM_DATA);
	for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
		frame.pixels += !missing[i];
		if (!missing[i])
			image->pixels[i] = psim_palette_pixel(&palette, levels[i]);
	}
	frame.crc32 = psim_image_crc32(image);
	g_array_append_val(result->check->frames, frame);
	result->check->views[PSIM_VIEW_DATA] = image;
	result->check->shown_frame = 0;
}

char *psim_signoff_stitch(struct psim_result *result)
{
	const size_t count = (size_t)result->panel->width * (size_t)result->panel->height;
	g_autofree uint32_t *levels = g_new0(uint32_t, count);
	g_autofree uint8_t *missing = g_new0(uint8_t, count);
	uint32_t taken = 0;
	char *doubt = NULL;

	/* A pin is taken from a capture that is sure of its pixels, if it has one. */
	for (int sure = TRUE; sure >= FALSE; sure--) {
		PSIM_EACH_CAPTURE (part, result) {
			const uint32_t fresh = colours_of(part) & ~taken;

			if (part->check->shown_is_sure != sure ||
			    !(sure ? colours_of(part) : fresh))
				continue;
			if (!doubt)
				doubt = doubt_of(part, moved_pins(part, levels, count, taken));
			for (size_t i = 0; i < count; i++) {
				levels[i] |= levels_at(part, i) & fresh;
				missing[i] |= !part->check->views[PSIM_VIEW_DATA]->pixels[i].alpha;
			}
			taken |= fresh;
		}
	}
	result->bus.probed = (result->bus.probed & ~(uint64_t)PSIM_DATA) | taken;
	if (taken)
		draw(result, levels, missing, !doubt);
	return doubt;
}
