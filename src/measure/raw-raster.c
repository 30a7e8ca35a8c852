#include "measure/raw-raster.h"

#include "base/text.h"
#include "base/colour.h"

#define COLUMNS_BY_TIME 1024
/* 640 pixels of three colours, eight at a time, and some to spare. */
#define MOST_PASSIVE_CLOCKS 256

struct raw_raster {
	const struct psim_mode *mode;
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

static uint32_t active(const struct raw_raster *raster, size_t index)
{
	return (raster->edges[index].levels ^ raster->inverted) & (raster->controls | PSIM_DATA);
}

static size_t next_start(const struct raw_raster *raster, size_t after, uint32_t pin)
{
	size_t index = after + 1;

	while (index < raster->count && !(active(raster, index) & ~active(raster, index - 1) & pin))
		index++;
	return MIN(index, raster->count);
}

static void take_by_clock(const struct raw_raster *raster, size_t first, size_t end, uint32_t *row)
{
	const uint32_t latched = raster->mode->drive == PSIM_DRIVE_FALLING ? PSIM_CK : 0;
	uint32_t x = 0;

	for (size_t i = first + 1; i <= MIN(end, raster->count - 1) && x < raster->columns; i++)
		if (((raster->edges[i].levels ^ raster->edges[i - 1].levels) & PSIM_CK) &&
		    (raster->edges[i].levels & PSIM_CK) == latched)
			row[x++] = active(raster, i - 1);
}

static void take_by_time(const struct raw_raster *raster, double start_tick, size_t first,
			 uint32_t *row)
{
	const double step = raster->mode->line_ticks / raster->columns;

	for (uint32_t x = 0; x < raster->columns; x++) {
		while (first + 1 < raster->count &&
		       (double)raster->edges[first + 1].tick <= start_tick + (x + 0.5) * step)
			first++;
		row[x] = active(raster, first);
	}
}

/* From VSYNC if most of a frame follows it; else from the first line there is. */
static size_t find_top(const struct raw_raster *raster)
{
	const size_t vsync = next_start(raster, 0, PSIM_VSYNC);
	const gboolean whole = next_start(raster, vsync, PSIM_VSYNC) < raster->count;
	size_t top = next_start(raster, 0, raster->pacer);

	if (whole || vsync < raster->count / 2)
		for (size_t line = top; line <= vsync;
		     line = next_start(raster, line, raster->pacer))
			top = line;
	for (size_t line = top;
	     raster->pacer == PSIM_ENAB && vsync == raster->count && line < raster->count;) {
		const size_t next = next_start(raster, line, PSIM_ENAB);

		if (next < raster->count &&
		    (double)(raster->edges[next].tick - raster->edges[line].tick) >
			    1.5 * raster->mode->line_ticks)
			return next < raster->count / 2 ? next : top;
		line = next;
	}
	return top;
}

static uint32_t gather(struct raw_raster *raster)
{
	const struct psim_mode_axis *down = &raster->mode->vertical;
	const double most = fmin(fmin(down->total, raster->pacer == PSIM_ENAB ? down->active : NAN),
				 PSIM_RASTER_MAX_SIDE);
	uint32_t rows = 0;

	for (size_t first = find_top(raster); first < raster->count && rows < most; rows++) {
		const size_t end = next_start(raster, first, raster->pacer);

		g_array_set_size(raster->levels, (rows + 1) * raster->columns);

		uint32_t *row = &g_array_index(raster->levels, uint32_t, rows * raster->columns);

		if (raster->by_ck)
			take_by_clock(raster, first, end, row);
		else
			take_by_time(raster, (double)raster->edges[first].tick, first, row);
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
			palette->parts[colour][levels] = own.parts[colour][levels];
	}
}

/* Whether the last channel is a clock's leftmost pixel: the order that makes fewer edges. */
static gboolean runs_downwards(const struct raw_raster *raster, unsigned int last)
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

static struct psim_image *paint(const struct raw_raster *raster, uint32_t rows, uint32_t probed,
				uint32_t side_by_side)
{
	const uint32_t spares = (uint32_t)__builtin_popcount(raster->spares);
	const gboolean downwards = side_by_side > 1 && runs_downwards(raster, spares - 1);
	struct psim_image *image = psim_image_new(raster->columns * side_by_side, rows);
	struct psim_palette palette;

	make_palette(&palette, spares ? PSIM_DATA : probed);
	for (uint32_t i = 0; i < image->width * rows; i++) {
		uint32_t levels = g_array_index(raster->levels, uint32_t, i / side_by_side);
		const uint32_t part =
			downwards ? side_by_side - 1 - i % side_by_side : i % side_by_side;

		if (spares) {
			const uint32_t grey = side_by_side > 1
						      ? 255 * (levels >> part & 1)
						      : 255 *
								(uint32_t)__builtin_popcount(
									levels & raster->spares) /
								spares;

			levels = (levels & ~PSIM_DATA) | grey * 0x010101;
		}
		image->pixels[i] = psim_raster_pixel(&palette, levels & ~PSIM_ENAB,
						     !(raster->controls & PSIM_ENAB & ~levels));
	}
	return image;
}

struct psim_image *psim_raw_raster_draw(struct psim_result *result, const GArray *edges)
{
	const struct psim_mode *mode = &result->mode;
	const enum psim_polarity polarities[] = { mode->horizontal.polarity,
						  mode->vertical.polarity, mode->enab };
	const gboolean by_records = result->bus.time == PSIM_TIME_CLOCKS;
	const double samples = result->bus.resolution_ticks > 0
				       ? mode->line_ticks / result->bus.resolution_ticks
				       : COLUMNS_BY_TIME;
	g_autoptr(GArray) levels = g_array_new(FALSE, TRUE, sizeof(uint32_t));
	struct raw_raster raster = { mode, (const struct psim_edge *)edges->data, edges->len,
				     .levels = levels };

	for (size_t i = 0; i < G_N_ELEMENTS(polarities); i++) {
		raster.controls |= polarities[i] != PSIM_POLARITY_UNSTATED ? PSIM_HSYNC << i : 0;
		raster.inverted |= polarities[i] == PSIM_ACTIVE_LOW ? PSIM_HSYNC << i : 0;
	}
	for (int pin = 0; pin < PSIM_PIN_CK; pin++)
		raster.spares |=
			result->capture->wires[pin].origin == PSIM_WIRE_SPARE ? PSIM_BIT(pin) : 0;
	raster.pacer = raster.controls & PSIM_HSYNC ? PSIM_HSYNC : PSIM_ENAB;
	raster.by_ck = mode->horizontal.total > 0 && !by_records;
	raster.columns = (uint32_t)fmax(
		fmin(round(raster.by_ck || by_records ? mode->horizontal.total
						      : fmin(samples, 2 * COLUMNS_BY_TIME)),
		     PSIM_RASTER_MAX_SIDE),
		1);

	const uint32_t rows = isnan(mode->line_ticks) ? 0 : gather(&raster);
	/* A clock that rests between lines is a passive panel's, which takes several pixels at
	 * once. */
	const gboolean gated = raster.by_ck &&
			       mode->horizontal.total * mode->clock_ticks < 0.98 * mode->line_ticks;
	const uint32_t spares = (uint32_t)__builtin_popcount(raster.spares);
	const uint32_t side_by_side =
		gated && raster.columns <= MOST_PASSIVE_CLOCKS && (spares == 4 || spares == 8)
			? spares
			: 1;

	if (spares)
		psim_text_add(
			result->notes,
			"No colour pin is mapped, so a picture shows the other channels %s. For colours, add them to --map.",
			side_by_side > 1 ? "side by side, as pixels of one clock"
					 : "as shades of grey");
	return rows ? paint(&raster, rows, (uint32_t)result->bus.probed, side_by_side) : NULL;
}
