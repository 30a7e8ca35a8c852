/* A picture taken as one stream of pixels, as a controller's FIFO takes it. */
#include "diagnose/picture/movement.h"

#include "base/quantity.h"
#include "base/text.h"

#include <math.h>

#define MOST_LINES 16
/* A clock glitch moves the rest of one line. */
#define FEWEST_LINES 3

struct stream {
	const struct psim_comparison *comparison;
	int64_t width;
	int64_t size;
	struct psim_extent extent;
};

static gboolean differs_from(const struct stream *stream, int64_t index, int64_t source)
{
	const struct psim_comparison *comparison = stream->comparison;

	return source >= 0 && source < stream->size &&
	       psim_comparison_conflicts(comparison, comparison->seen->pixels[index],
					 comparison->expected->pixels[source]);
}

/* Whether every @step-th pixel from @from up to @to is the one that was due @late pixels before. */
static gboolean follows(const struct stream *stream, int64_t late, int64_t from, int64_t to,
			int64_t step)
{
	for (int64_t i = from; i < to; i += step)
		if (differs_from(stream, i, i - late))
			return FALSE;
	return TRUE;
}

/* Whether the pixels that came round the side are not just those of their own line. */
static gboolean crosses_lines(const struct stream *stream, int64_t late)
{
	const int64_t width = stream->width;
	const int64_t across = (late % width + width) % width;
	const gboolean enter_left = 2 * across <= width;
	/* Where they would have come from, had each line turned round on itself. */
	const int64_t rolled = enter_left ? late - width : late + width;
	int64_t foreign = 0;

	for (int64_t i = MAX(late, 0); i < stream->size + MIN(late, 0); i++)
		foreign +=
			(i % width < across) == enter_left && differs_from(stream, i, i - rolled);
	return foreign >= PSIM_FEWEST_PIXELS;
}

static enum psim_slip_kind kind_of(const struct stream *stream, int64_t late)
{
	/* While it was dry, the FIFO sent anything. */
	const int64_t from = stream->extent.first + ABS(late);
	const int64_t to = stream->extent.last - ABS(late);

	/* A sparse pass first, since a plain background follows any slip for long stretches. */
	if (!follows(stream, late, from, to, (to - from) / 509 | 1) ||
	    !follows(stream, late, from, to, 1))
		return PSIM_NO_SLIP;

	const gboolean head = follows(stream, late, 0, from, 1);
	const gboolean tail = follows(stream, late, to, stream->size, 1);

	if (head && tail)
		return crosses_lines(stream, late) ? PSIM_SLIP_WHOLE : PSIM_NO_SLIP;
	if (head || tail)
		return head ? PSIM_SLIP_HEAD : PSIM_SLIP_TAIL;
	return PSIM_NO_SLIP;
}

static struct psim_slip slip_of(const struct stream *stream, enum psim_slip_kind kind, int64_t late)
{
	const int32_t first_row = (int32_t)(stream->extent.first / stream->width);
	const int32_t last_row = (int32_t)(stream->extent.last / stream->width);
	const int32_t lines = (int32_t)llround((double)late / (double)stream->width);
	const struct psim_distortion shift = { PSIM_SHIFTED,
					       (int32_t)(late - lines * stream->width),
					       .y = lines };
	const int32_t dry_rows = ABS(lines) + 1;

	return (struct psim_slip){ kind, (int32_t)late,
				   kind == PSIM_SLIP_HEAD ? last_row : first_row,
				   psim_comparison_wraps(stream->comparison, shift,
							 first_row + dry_rows,
							 last_row - dry_rows) };
}

struct psim_slip psim_comparison_slip(const struct psim_comparison *comparison)
{
	const int64_t width = comparison->seen->width;
	const struct stream stream = { comparison, width, width * comparison->seen->height,
				       psim_comparison_extent(comparison) };
	const int64_t span = stream.extent.last - stream.extent.first;
	const int64_t most = stream.extent.broad && span > FEWEST_LINES * width
				     ? MIN(MOST_LINES * width, span / 4)
				     : 0;

	for (int64_t step = 2; step / 2 <= most; step++) {
		const int64_t late = step % 2 ? -(step / 2) : step / 2;
		const enum psim_slip_kind kind =
			late % width ? kind_of(&stream, late) : PSIM_NO_SLIP;

		if (kind)
			return slip_of(&stream, kind, late);
	}
	return (struct psim_slip){ .kind = PSIM_NO_SLIP };
}

char *psim_slip_text(struct psim_slip slip, int64_t frame)
{
	const struct psim_label size = psim_quantity_label(ABS(slip.late_pixels), PSIM_PIXELS);
	const char *way = slip.late_pixels > 0 ? "right" : "left";

	if (slip.kind == PSIM_SLIP_WHOLE)
		return psim_text_printf("The picture has slipped %s %s by frame %" G_GINT64_FORMAT
					", and each line wraps into its neighbour.",
					size.text, way, frame);
	return psim_text_printf("The picture slips %s %s near row %d of frame %" G_GINT64_FORMAT
				", and stays there: each line wraps into its neighbour.",
				size.text, way, slip.row, frame);
}
