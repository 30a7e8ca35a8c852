#include "check/commands/sketch.h"

#include "base/text.h"
#include "model/raster.h"

#define COLUMNS_BY_TIME 1024

struct sketch {
	const struct psim_survey *survey;
	const struct psim_edge *edges;
	size_t count;
	uint32_t inverted;
	uint32_t controls;
	uint32_t pacer;
	uint32_t spares; /* Channels of no known pin, which stand in for the colours. */
	gboolean by_ck;
	uint32_t columns;
	GArray *levels; /* Row after row; a sync or ENAB is 1 when active. */
};

static uint32_t active(const struct sketch *sketch, size_t index)
{
	return (sketch->edges[index].levels ^ sketch->inverted) & (sketch->controls | PSIM_DATA);
}

static size_t next_start(const struct sketch *sketch, size_t after, uint32_t pin)
{
	size_t index = after + 1;

	while (index < sketch->count && !(active(sketch, index) & ~active(sketch, index - 1) & pin))
		index++;
	return MIN(index, sketch->count);
}

static void take_by_clock(const struct sketch *sketch, size_t first, size_t end, uint32_t *row)
{
	const uint32_t latched = sketch->survey->drive == PSIM_DRIVE_FALLING ? PSIM_CK : 0;
	uint32_t x = 0;

	for (size_t i = first + 1; i <= MIN(end, sketch->count - 1) && x < sketch->columns; i++)
		if (((sketch->edges[i].levels ^ sketch->edges[i - 1].levels) & PSIM_CK) &&
		    (sketch->edges[i].levels & PSIM_CK) == latched)
			row[x++] = active(sketch, i - 1);
}

static void take_by_time(const struct sketch *sketch, double start_tick, size_t first,
			 uint32_t *row)
{
	const double step = sketch->survey->line_ticks / sketch->columns;

	for (uint32_t x = 0; x < sketch->columns; x++) {
		while (first + 1 < sketch->count &&
		       (double)sketch->edges[first + 1].tick <= start_tick + (x + 0.5) * step)
			first++;
		row[x] = active(sketch, first);
	}
}

/* From VSYNC if most of a frame follows it; else from the first line there is. */
static size_t find_top(const struct sketch *sketch)
{
	const size_t vsync = next_start(sketch, 0, PSIM_VSYNC);
	const gboolean whole = next_start(sketch, vsync, PSIM_VSYNC) < sketch->count;
	size_t top = next_start(sketch, 0, sketch->pacer);

	if (whole || vsync < sketch->count / 2)
		for (size_t line = top; line <= vsync;
		     line = next_start(sketch, line, sketch->pacer))
			top = line;
	for (size_t line = top;
	     sketch->pacer == PSIM_ENAB && vsync == sketch->count && line < sketch->count;) {
		const size_t next = next_start(sketch, line, PSIM_ENAB);

		if (next < sketch->count &&
		    (double)(sketch->edges[next].tick - sketch->edges[line].tick) >
			    1.5 * sketch->survey->line_ticks)
			return next < sketch->count / 2 ? next : top;
		line = next;
	}
	return top;
}

static uint32_t gather(struct sketch *sketch)
{
	const struct psim_axis_survey *down = &sketch->survey->vertical;
	const double most = fmin(fmin(down->total, sketch->pacer == PSIM_ENAB ? down->active : NAN),
				 PSIM_RASTER_MAX_SIDE);
	uint32_t rows = 0;

	for (size_t first = find_top(sketch); first < sketch->count && rows < most; rows++) {
		const size_t end = next_start(sketch, first, sketch->pacer);

		g_array_set_size(sketch->levels, (rows + 1) * sketch->columns);

		uint32_t *row = &g_array_index(sketch->levels, uint32_t, rows * sketch->columns);

		if (sketch->by_ck)
			take_by_clock(sketch, first, end, row);
		else
			take_by_time(sketch, (double)sketch->edges[first].tick, first, row);
		first = end;
	}
	return rows;
}

/* The highest bit probed of each colour is its top one. */
static void make_palette(struct psim_palette *palette, uint32_t probed)
{
	for (unsigned int colour = 0; colour < PSIM_COLOURS; colour++) {
		const uint32_t pins = probed & 0xffU << 8 * colour;
		struct psim_palette own;

		psim_palette_init(&own,
				  pins ? 32 - (unsigned int)__builtin_clz(pins >> 8 * colour) : 1,
				  pins);
		for (size_t levels = 0; levels < 256; levels++)
			palette->values[colour][levels] = own.values[colour][levels];
	}
}

/* Whether the last channel is a clock's leftmost pixel: the order that makes fewer edges. */
static gboolean runs_downwards(const struct sketch *sketch, unsigned int last)
{
	int64_t votes = 0;

	for (unsigned int i = 1; i < sketch->levels->len; i++) {
		const uint32_t before = g_array_index(sketch->levels, uint32_t, i - 1);
		const uint32_t now = g_array_index(sketch->levels, uint32_t, i);

		votes += (int64_t)((before >> last ^ now) & 1) -
			 (int64_t)((before ^ now >> last) & 1);
	}
	return votes >= 0;
}

static struct psim_image *paint(const struct sketch *sketch, uint32_t rows, uint32_t probed,
				uint32_t side_by_side)
{
	const uint32_t spares = (uint32_t)__builtin_popcount(sketch->spares);
	const gboolean downwards = side_by_side > 1 && runs_downwards(sketch, spares - 1);
	struct psim_image *image = psim_image_new(sketch->columns * side_by_side, rows);
	struct psim_palette palette;

	make_palette(&palette, spares ? PSIM_DATA : probed);
	for (uint32_t i = 0; i < image->width * rows; i++) {
		uint32_t levels = g_array_index(sketch->levels, uint32_t, i / side_by_side);
		const uint32_t part =
			downwards ? side_by_side - 1 - i % side_by_side : i % side_by_side;

		if (spares) {
			const uint32_t grey = side_by_side > 1
						      ? 255 * (levels >> part & 1)
						      : 255 *
								(uint32_t)__builtin_popcount(
									levels & sketch->spares) /
								spares;

			levels = (levels & ~PSIM_DATA) | grey * 0x010101;
		}
		image->pixels[i] = psim_raster_pixel(&palette, levels & ~PSIM_ENAB,
						     !(sketch->controls & PSIM_ENAB & ~levels));
	}
	return image;
}

struct psim_image *psim_sketch_draw(struct psim_result *result, const GArray *edges)
{
	const struct psim_survey *survey = &result->survey;
	const enum psim_polarity polarities[] = { survey->horizontal.polarity,
						  survey->vertical.polarity, survey->enab };
	const gboolean by_rows = result->bus.time == PSIM_TIME_CLOCKS;
	const double samples = result->bus.resolution_ticks > 0
				       ? survey->line_ticks / result->bus.resolution_ticks
				       : COLUMNS_BY_TIME;
	g_autoptr(GArray) levels = g_array_new(FALSE, TRUE, sizeof(uint32_t));
	struct sketch sketch = { survey, (const struct psim_edge *)edges->data, edges->len,
				 .levels = levels };

	for (size_t i = 0; i < G_N_ELEMENTS(polarities); i++) {
		sketch.controls |= polarities[i] != PSIM_POLARITY_UNSTATED ? PSIM_HSYNC << i : 0;
		sketch.inverted |= polarities[i] == PSIM_ACTIVE_LOW ? PSIM_HSYNC << i : 0;
	}
	for (int pin = 0; pin < PSIM_PIN_CK; pin++)
		sketch.spares |=
			result->capture->wires[pin].origin == PSIM_WIRE_SPARE ? PSIM_BIT(pin) : 0;
	sketch.pacer = sketch.controls & PSIM_HSYNC ? PSIM_HSYNC : PSIM_ENAB;
	sketch.by_ck = survey->horizontal.total > 0 && !by_rows;
	sketch.columns = (uint32_t)fmax(
		fmin(round(sketch.by_ck || by_rows ? survey->horizontal.total
						   : fmin(samples, 2 * COLUMNS_BY_TIME)),
		     PSIM_RASTER_MAX_SIDE),
		1);

	const uint32_t rows = isnan(survey->line_ticks) ? 0 : gather(&sketch);
	/* A clock that rests between lines is a passive panel's, which takes several pixels at
	 * once. */
	const gboolean gated = sketch.by_ck && survey->horizontal.total * survey->clock_ticks <
						       0.98 * survey->line_ticks;
	const uint32_t spares = (uint32_t)__builtin_popcount(sketch.spares);
	const uint32_t side_by_side = gated && (spares == 4 || spares == 8) ? spares : 1;

	if (spares)
		psim_text_add(
			result->notes,
			"No colour pin is mapped, so a picture shows the other channels %s. For colours, add them to --map.",
			side_by_side > 1 ? "side by side, as pixels of one clock"
					 : "as shades of grey");
	return rows ? paint(&sketch, rows, (uint32_t)result->bus.probed, side_by_side) : NULL;
}
