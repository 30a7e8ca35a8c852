#include "model/raster.h"

#include "model/draw.h"

/* The longest line of a passive panel: 640 pixels of three colours, eight at a time, and some more.
 */
#define MOST_PASSIVE_CLOCKS 256

/* The legend in the HTML report's style sheet has the same colours. */
enum {
	WINDOW = 0xffe020,
	FAULT = 0xff2020,
	FAULT_EDGE = 0xffffff,
};

struct row {
	int64_t first_latch;
	size_t offset;
	uint32_t count;
};

struct psim_raster {
	const struct psim_survey *survey;
	struct psim_palette palette;
	GArray *rows;
	GArray *levels;
	uint32_t line_clocks;
};

/* With no panel, the highest bit that is probed of each colour is its top one. */
static void fit_palette(struct psim_palette *palette, uint32_t probed)
{
	for (unsigned int colour = 0; colour < PSIM_COLOURS; colour++) {
		const uint32_t pins = probed & 0xffU << 8 * colour;
		struct psim_palette own;

		psim_palette_init(&own, MAX(g_bit_storage(pins >> 8 * colour), 1), pins);
		memcpy(palette->parts[colour], own.parts[colour], sizeof(own.parts[colour]));
	}
}

struct psim_raster *psim_raster_new(const struct psim_survey *survey)
{
	const struct psim_bus *bus = &survey->bus;
	struct psim_raster *raster = g_new0(struct psim_raster, 1);

	raster->survey = survey;
	raster->rows = g_array_new(FALSE, FALSE, sizeof(struct row));
	raster->levels = g_array_new(FALSE, FALSE, sizeof(uint32_t));
	if (survey->panel->limitless)
		fit_palette(&raster->palette, bus->spare ? PSIM_DATA : (uint32_t)bus->probed);
	else
		psim_palette_init(&raster->palette, (unsigned int)survey->panel->colour_bits,
				  (uint32_t)(bus->probed | bus->tied));
	return raster;
}

uint32_t psim_raster_pixels_a_clock(const struct psim_survey *survey)
{
	const uint32_t spares = psim_pins_count(survey->bus.spare);

	return survey->gated_clock && survey->line_clocks <= MOST_PASSIVE_CLOCKS &&
			       (spares == 4 || spares == 8)
		       ? spares
		       : 1;
}

void psim_raster_free(struct psim_raster *raster)
{
	g_array_unref(raster->rows);
	g_array_unref(raster->levels);
	g_free(raster);
}

void psim_raster_clear(struct psim_raster *raster)
{
	g_array_set_size(raster->rows, 0);
	g_array_set_size(raster->levels, 0);
}

void psim_raster_line(struct psim_raster *raster, const struct psim_line *line)
{
	/* Where ENAB paces the lines, vertical blanking is one long line, and is folded. */
	const gboolean folded =
		line->ends_in_blanking && raster->line_clocks && line->kept >= raster->line_clocks;
	const size_t fold = folded ? raster->line_clocks : PSIM_RASTER_MAX_SIDE;
	const size_t total = folded ? (size_t)line->clocks : MIN(line->kept, fold);

	if (!line->ends_in_blanking && psim_line_is_whole(line))
		raster->line_clocks = (uint32_t)MIN(line->kept, PSIM_RASTER_MAX_SIDE);
	for (size_t done = 0; done < total && raster->rows->len < PSIM_RASTER_MAX_SIDE;
	     done += fold) {
		const struct row row = { line->start.latch + (int64_t)done, raster->levels->len,
					 (uint32_t)MIN(total - done, fold) };

		g_array_append_val(raster->rows, row);
		g_array_append_vals(raster->levels,
				    line->levels + MIN(done, line->kept - row.count), row.count);
	}
}

/* The last row that starts at or before @latch, or -1. */
static int64_t row_of(const struct psim_raster *raster, int64_t latch)
{
	unsigned int low = 0;
	unsigned int high = raster->rows->len;

	while (low < high) {
		const unsigned int middle = (low + high) / 2;

		if (g_array_index(raster->rows, struct row, middle).first_latch <= latch)
			low = middle + 1;
		else
			high = middle;
	}
	return (int64_t)low - 1;
}

static void fill(struct psim_image *image, int64_t x, int64_t y, int64_t width, int64_t height,
		 uint32_t colour)
{
	const struct psim_pixel pixel = psim_pixel_tint((struct psim_pixel){ 0 }, colour, 100);

	for (int64_t row = MAX(y, 0); row < MIN(y + height, image->height); row++)
		for (int64_t column = MAX(x, 0); column < MIN(x + width, image->width); column++)
			PSIM_PIXEL(image, column, row) = pixel;
}

static void draw_row(const struct psim_raster *raster, struct psim_image *image, int64_t y,
		     int64_t from, int64_t to, gboolean shown)
{
	const struct row *row = &g_array_index(raster->rows, struct row, y);
	const uint32_t *levels = &g_array_index(raster->levels, uint32_t, row->offset);

	for (int64_t x = from; x < MIN(to, row->count); x++)
		PSIM_PIXEL(image, x, y) = psim_raster_pixel(&raster->palette, levels[x], shown);
}

static void draw_window(const struct psim_raster *raster, const struct psim_frame *frame,
			struct psim_image *image)
{
	const int64_t width = raster->survey->panel->width;

	for (size_t i = 0; i < frame->shown_count; i++) {
		const int64_t x = frame->shown[i].first_clock;
		const int64_t y = row_of(raster, frame->shown[i].line.start.latch);

		if (y < 0)
			continue;
		draw_row(raster, image, y, x, x + width, TRUE);
		fill(image, x - 1, y, 1, 1, WINDOW);
		fill(image, x + width, y, 1, 1, WINDOW);
		if (i == 0)
			fill(image, x - 1, y - 1, width + 2, 1, WINDOW);
		if (i == frame->shown_count - 1)
			fill(image, x - 1, y + 1, width + 2, 1, WINDOW);
	}
}

/* White under red, so that a mark shows on any picture. */
static void draw_faults(const struct psim_raster *raster, const struct psim_frame *frame,
			const GArray *faults, struct psim_image *image)
{
	const int64_t largest = faults->len > 2000 ? 0 : 3;

	for (int64_t radius = largest; radius >= MAX(largest - 1, 0); radius--) {
		for (unsigned int i = 0; i < faults->len; i++) {
			const int64_t latch = g_array_index(faults, int64_t, i);
			const int64_t y = row_of(raster, latch);

			if (y < 0 || latch >= frame->end.latch)
				continue;

			const int64_t x =
				latch - g_array_index(raster->rows, struct row, y).first_latch;

			fill(image, x - radius, y - radius, 2 * radius + 1, 2 * radius + 1,
			     radius == 3 ? FAULT_EDGE : FAULT);
		}
	}
}

/* Whether the last channel is a clock's leftmost pixel: the order that makes fewer edges. */
static gboolean runs_downwards(const struct psim_raster *raster, unsigned int last)
{
	int64_t votes = 0;

	for (unsigned int i = 1; i < raster->levels->len; i++) {
		const uint32_t before = g_array_index(raster->levels, uint32_t, i - 1);
		const uint32_t now = g_array_index(raster->levels, uint32_t, i);

		votes += (int64_t)((before >> last ^ now) & 1) -
			 (int64_t)((before ^ now >> last) & 1);
	}
	return votes >= 0;
}

/* With no panel there is no window and no fault to mark. Spare channels are drawn in grey. */
static struct psim_image *draw_bare(const struct psim_raster *raster, uint32_t clocks)
{
	const uint32_t spare = raster->survey->bus.spare;
	const uint32_t parts = psim_raster_pixels_a_clock(raster->survey);
	const gboolean downwards = parts > 1 && runs_downwards(raster, parts - 1);
	const uint32_t enab = (uint32_t)raster->survey->bus.probed & PSIM_ENAB;
	struct psim_image *image = psim_image_new(clocks * parts, MAX(raster->rows->len, 1));

	for (unsigned int y = 0; y < raster->rows->len; y++) {
		const struct row *row = &g_array_index(raster->rows, struct row, y);

		for (uint32_t x = 0; x < MIN(row->count, clocks) * parts; x++) {
			const uint32_t levels =
				g_array_index(raster->levels, uint32_t, row->offset + x / parts);
			const uint32_t drawn =
				parts > 1 ? PSIM_BIT(downwards ? parts - 1 - x % parts : x % parts)
					  : spare;
			const uint32_t colours = spare ? 255 * psim_pins_count(levels & drawn) /
								 psim_pins_count(drawn) * 0x010101
						       : levels & PSIM_DATA;

			PSIM_PIXEL(image, x, y) =
				psim_raster_pixel(&raster->palette, colours | (levels & PSIM_SYNCS),
						  !(enab & ~levels));
		}
	}
	return image;
}

struct psim_image *psim_raster_draw(const struct psim_raster *raster,
				    const struct psim_frame *frame, const GArray *faults)
{
	const struct psim_panel *panel = raster->survey->panel;
	uint32_t width = 1;

	if (panel->limitless)
		return draw_bare(raster,
				 (uint32_t)fmin(fmax(panel->limits[PSIM_ROW_HSYNC_PERIOD].typ, 1),
						PSIM_RASTER_MAX_SIDE));
	for (unsigned int y = 0; y < raster->rows->len; y++)
		width = MAX(width, g_array_index(raster->rows, struct row, y).count);

	struct psim_image *image = psim_image_new(width, MAX(raster->rows->len, 1));

	for (unsigned int y = 0; y < raster->rows->len; y++)
		draw_row(raster, image, y, 0, width, FALSE);
	draw_window(raster, frame, image);
	draw_faults(raster, frame, faults, image);
	return image;
}

void psim_raster_draw_lead_in(const struct psim_raster *raster, int64_t lines,
			      struct psim_frame *frame)
{
	const int64_t top = (int64_t)raster->rows->len - lines;

	/* The capture cuts the first line off. */
	for (int64_t y = MAX(top, 1);
	     y < top + frame->image->height && raster->rows->len < PSIM_RASTER_MAX_SIDE; y++) {
		const struct row *row = &g_array_index(raster->rows, struct row, y);
		const struct psim_line line = { .start.latch = row->first_latch,
						.levels = &g_array_index(raster->levels, uint32_t,
									 row->offset),
						.kept = row->count };

		psim_draw_line(frame, &raster->palette, &line, (uint32_t)(y - top),
			       raster->survey->panel->first_clock);
	}
}
