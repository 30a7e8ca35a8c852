#include "diagnose/picture/underrun.h"

#include "base/text.h"

/* Fewer wrong pixels on a line tell nothing of its shape. */
#define FEWEST_WRONG 4

struct row {
	uint32_t flat_from; /* In the order of sending. */
	uint32_t first_wrong;
	uint32_t wrong;
	uint32_t value;
	gboolean repeats;
};

static struct row study(const struct psim_comparison *comparison, uint32_t y, gboolean mirrored)
{
	const uint32_t width = comparison->seen->width;
	struct row row = { .first_wrong = width };

	for (uint32_t i = 0; i < width; i++) {
		const uint32_t x = mirrored ? width - 1 - i : i;
		const struct psim_pixel seen = PSIM_PIXEL(comparison->seen, x, y);
		const uint32_t value = psim_pixel_bits(seen) & comparison->bits;

		row.flat_from = value != row.value ? i : row.flat_from;
		row.value = value;
		if (psim_comparison_conflicts(comparison, seen,
					      PSIM_PIXEL(comparison->expected, x, y)) &&
		    !row.wrong++)
			row.first_wrong = i;
	}
	row.repeats = row.flat_from < row.first_wrong;
	return row;
}

struct psim_underrun psim_comparison_underrun(const struct psim_comparison *comparison,
					      gboolean mirrored)
{
	struct psim_underrun underrun = { .columns = { UINT32_MAX, 0 } };
	uint32_t values[3];
	uint32_t value_count = 0;
	uint32_t others = 0;
	uint64_t wrong = 0;
	gboolean began = FALSE;

	for (uint32_t y = 0; y < comparison->seen->height; y++) {
		const struct row row = study(comparison, y, mirrored);

		if (!row.wrong || row.first_wrong < row.flat_from) {
			others += row.wrong > 0;
			continue;
		}
		underrun.first_row = underrun.lines++ ? underrun.first_row : y;
		underrun.columns[0] = MIN(underrun.columns[0], row.first_wrong);
		underrun.columns[1] = MAX(underrun.columns[1], row.first_wrong);
		wrong += row.wrong;
		/* A blank screen is flat too, but none of its lines has begun rightly. */
		began |= row.flat_from > 0 && row.wrong >= FEWEST_WRONG;
		if (row.repeats && value_count < G_N_ELEMENTS(values) &&
		    !(value_count > 0 && values[0] == row.value) &&
		    !(value_count > 1 && values[1] == row.value))
			values[value_count++] = row.value;
	}
	underrun.repeats = value_count == G_N_ELEMENTS(values);
	if (!began || wrong < PSIM_FEWEST_PIXELS || 20 * others > underrun.lines)
		underrun.lines = 0;
	return underrun;
}

char *psim_underrun_text(const struct psim_underrun *underrun, int64_t frame)
{
	g_autofree char *columns =
		underrun->columns[0] == underrun->columns[1]
			? psim_text_printf("pixel %u", underrun->columns[0])
			: psim_text_printf("a pixel between %u and %u", underrun->columns[0],
					   underrun->columns[1]);

	return psim_text_printf("%u line%s of frame %" G_GINT64_FORMAT
				", from row %u on, %s flat from %s to the end.",
				underrun->lines, underrun->lines == 1 ? "" : "s", frame,
				underrun->first_row, underrun->lines == 1 ? "goes" : "go", columns);
}
