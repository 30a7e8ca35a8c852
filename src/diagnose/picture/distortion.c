/* Finding how a picture has moved: mirrored, sheared or shifted. */
#include "diagnose/picture/movement.h"

#include "base/quantity.h"
#include "base/text.h"

#define PROBES 96
#define MOST_TRIALS 64
/* Once a shift nearly fits, one this much further out may still fit better. */
#define FURTHER_RINGS 8
#define NO_FIT UINT64_MAX

static const struct psim_distortion unexplained = { .kind = PSIM_UNEXPLAINED };

struct spot {
	int32_t x;
	int32_t y;
};

struct search {
	const struct psim_comparison *comparison;
	int32_t width;
	int32_t height;
	uint64_t wrong;
	struct spot probes[PROBES]; /* Pixels that differ, spread over the picture. */
	size_t probe_count;
	unsigned int trials_left;
};

/* The pixel of @image that would be seen @at; transparent if there is none. */
static inline struct psim_pixel source_of(const struct psim_image *image,
					  const struct psim_distortion *by, struct spot at)
{
	const int32_t width = (int32_t)image->width;
	const int32_t height = (int32_t)image->height;

	if (by->kind == PSIM_MIRRORED) {
		at = (struct spot){ by->x ? width - 1 - at.x : at.x,
				    by->y ? height - 1 - at.y : at.y };
	} else if (by->kind == PSIM_SHIFTED) {
		at = (struct spot){ at.x - by->x, at.y - by->y };
	} else if (by->stride == PSIM_READ_ROLLED) {
		at.x = ((at.x + by->x * at.y) % width + width) % width;
	} else {
		const gboolean packed = by->stride == PSIM_READ_PACKED;
		const int32_t index = at.y * (packed ? width + by->x : width) + at.x;
		const int32_t stride = packed ? width : width - by->x;

		at = (struct spot){ index % stride, index / stride };
	}
	if (at.x < 0 || at.x >= width || at.y < 0 || at.y >= height)
		return (struct psim_pixel){ .alpha = 0 };
	return PSIM_PIXEL(image, at.x, at.y);
}

struct psim_image *psim_distortion_apply(struct psim_distortion distortion,
					 const struct psim_image *image)
{
	struct psim_image *moved = psim_image_new(image->width, image->height);

	for (struct spot at = { 0, 0 }; at.y < (int32_t)image->height; at.y++)
		for (at.x = 0; at.x < (int32_t)image->width; at.x++)
			PSIM_PIXEL(moved, at.x, at.y) = source_of(image, &distortion, at);
	return moved;
}

enum outcome {
	SILENT,
	FITS,
	MISSES,
	OUTCOMES
};

static inline enum outcome try_pixel(const struct search *search,
				     const struct psim_distortion *trial, struct spot at)
{
	const struct psim_comparison *comparison = search->comparison;
	const struct psim_pixel seen = PSIM_PIXEL(comparison->seen, at.x, at.y);
	const struct psim_pixel source = source_of(comparison->expected, trial, at);

	if (!seen.alpha || !source.alpha)
		return SILENT;
	return psim_comparison_conflicts(comparison, seen, source) ? MISSES : FITS;
}

static gboolean is_wrong(const struct search *search, struct spot at)
{
	const struct psim_comparison *comparison = search->comparison;

	return psim_comparison_conflicts(comparison, PSIM_PIXEL(comparison->seen, at.x, at.y),
					 PSIM_PIXEL(comparison->expected, at.x, at.y));
}

/* The pixels that @trial misses. NO_FIT unless it mends a good share, and spoils next to none. */
static uint64_t misses_of(struct search *search, struct psim_distortion trial)
{
	size_t tally[OUTCOMES] = { 0 };
	uint64_t mended = 0;
	uint64_t missed = 0;

	for (size_t i = 0; i < search->probe_count; i++) {
		tally[try_pixel(search, &trial, search->probes[i])]++;
		if (tally[MISSES] > 2)
			return NO_FIT;
	}
	if (8 * tally[FITS] < search->probe_count || !search->trials_left)
		return NO_FIT;
	search->trials_left--;
	for (struct spot at = { 0, 0 }; at.y < search->height && 50 * missed <= search->wrong;
	     at.y++) {
		for (at.x = 0; at.x < search->width; at.x++) {
			const enum outcome outcome = try_pixel(search, &trial, at);

			missed += outcome == MISSES;
			mended += outcome == FITS && is_wrong(search, at);
		}
	}
	return mended >= PSIM_FEWEST_PIXELS && 50 * missed <= mended ? missed : NO_FIT;
}

/* FALSE if too few pixels are wrong to tell anything. */
static gboolean start_search(struct search *search, const struct psim_comparison *comparison)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(1);

	*search = (struct search){ comparison, (int32_t)comparison->seen->width,
				   (int32_t)comparison->seen->height, .trials_left = MOST_TRIALS };
	for (struct spot at = { 0, 0 }; at.y < search->height; at.y++) {
		for (at.x = 0; at.x < search->width; at.x++) {
			if (!is_wrong(search, at))
				continue;

			const size_t slot = search->wrong++ < PROBES
						    ? search->probe_count++
						    : g_rand_int(random) % search->wrong;

			if (slot < PROBES)
				search->probes[slot] = at;
		}
	}
	return search->wrong >= PSIM_FEWEST_PIXELS;
}

static struct psim_distortion find_mirror(struct search *search)
{
	for (int32_t axes = 1; axes < 4; axes++) {
		const struct psim_distortion trial = { PSIM_MIRRORED, axes & 1, .y = axes >> 1 };

		if (misses_of(search, trial) != NO_FIT)
			return trial;
	}
	return unexplained;
}

/* Up to a frame buffer twice as wide as the picture. */
static struct psim_distortion find_shear(struct search *search)
{
	for (int32_t step = 1; step < 2 * search->width; step++) {
		for (enum psim_stride stride = 0; stride < PSIM_STRIDES; stride++) {
			const struct psim_distortion trial = {
				PSIM_SHEARED, step % 2 ? -(step + 1) / 2 : step / 2, 0, stride
			};

			if (misses_of(search, trial) != NO_FIT)
				return trial;
		}
	}
	return unexplained;
}

/* Outwards in rings, since a regular picture fits many shifts and the least is the likeliest. */
static struct psim_distortion find_shift(struct search *search)
{
	const int32_t most_x = search->width * 3 / 4;
	const int32_t most_y = search->height * 3 / 4;
	struct psim_distortion best = unexplained;
	uint64_t fewest = NO_FIT;
	int32_t last_ring = most_x + most_y;

	search->trials_left = MOST_TRIALS;
	for (int32_t ring = 1; ring <= last_ring && fewest >= PSIM_FEWEST_PIXELS; ring++) {
		for (int32_t step = -2 * MIN(ring, most_y); step <= 2 * MIN(ring, most_y) + 1;
		     step++) {
			const int32_t y = (step - (step & 1)) / 2;
			const int32_t x = (step & 1 ? -1 : 1) * (ring - ABS(y));
			const struct psim_distortion trial = { PSIM_SHIFTED, x, .y = y };
			const uint64_t missed = ABS(x) > most_x || (!x && (step & 1))
							? NO_FIT
							: misses_of(search, trial);

			if (missed < fewest - MIN(fewest, PSIM_FEWEST_PIXELS - 1)) {
				best = trial;
				fewest = missed;
				last_ring = ring + FURTHER_RINGS;
			}
		}
	}
	return best;
}

struct psim_distortion psim_comparison_distortion(const struct psim_comparison *comparison)
{
	struct search search;

	if (!start_search(&search, comparison))
		return unexplained;

	struct psim_distortion found = find_mirror(&search);

	found = found.kind ? found : find_shear(&search);
	return found.kind ? found : find_shift(&search);
}

/* Pixels that leave by a side come back in their own line, or with @as_stream in the next one. */
static gboolean wraps_so(const struct psim_comparison *comparison, struct psim_distortion shift,
			 int32_t from_row, int32_t to_row, gboolean as_stream)
{
	const struct psim_image *image = comparison->expected;
	const int32_t width = (int32_t)image->width;
	const int32_t height = (int32_t)image->height;
	uint64_t telling = 0;
	uint64_t missed = 0;

	for (struct spot at = { 0, from_row }; at.y < to_row; at.y++) {
		for (at.x = 0; at.x < width; at.x++) {
			const struct spot from = { at.x - shift.x, at.y - shift.y };
			const struct spot edge = { CLAMP(from.x, 0, width - 1),
						   CLAMP(from.y, 0, height - 1) };
			const int32_t carry = as_stream ? (from.x >= width) - (from.x < 0) : 0;
			const struct psim_pixel seen = PSIM_PIXEL(comparison->seen, at.x, at.y);

			if (edge.x == from.x && edge.y == from.y)
				continue;

			const struct psim_pixel wrapped =
				PSIM_PIXEL(image, (from.x + width) % width,
					   (from.y + carry + 2 * height) % height);

			/* A plain background fits as well as if the picture's edge had been drawn
			 * out. */
			if (psim_comparison_conflicts(comparison, seen, wrapped))
				missed += !shift.x ||
					  (from.y + carry >= 0 && from.y + carry < height);
			else
				telling +=
					wrapped.alpha && psim_comparison_conflicts(
								 comparison, seen,
								 PSIM_PIXEL(image, edge.x, edge.y));
		}
	}
	return telling >= PSIM_FEWEST_PIXELS && 50 * missed <= telling;
}

gboolean psim_comparison_wraps(const struct psim_comparison *comparison,
			       struct psim_distortion shift, int32_t from_row, int32_t to_row)
{
	return wraps_so(comparison, shift, from_row, to_row, TRUE) ||
	       wraps_so(comparison, shift, from_row, to_row, FALSE);
}

struct psim_distortion psim_comparison_jump(const struct psim_comparison *comparison)
{
	struct search search;

	if (!psim_comparison_extent(comparison).broad || !start_search(&search, comparison))
		return unexplained;

	const struct psim_distortion shift = find_shift(&search);

	return shift.kind && psim_comparison_wraps(comparison, shift, 0, search.height)
		       ? shift
		       : unexplained;
}

char *psim_shift_text(struct psim_distortion shift)
{
	GString *text = g_string_new(NULL);

	if (shift.x)
		psim_text_append(text, "%s %s", psim_quantity_label(ABS(shift.x), PSIM_PIXELS).text,
				 shift.x > 0 ? "right" : "left");
	if (shift.y)
		psim_text_append(text, "%s%s %s", shift.x ? " and " : "",
				 psim_quantity_label(ABS(shift.y), PSIM_LINES).text,
				 shift.y > 0 ? "down" : "up");
	return g_string_free(text, FALSE);
}
