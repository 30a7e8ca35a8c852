/*
 * Each line that differs has a vote on every movement that is tried, by one pixel of it: its
 * probe. The winner is then held against the whole picture. So a few lines may differ for
 * another reason, as when a number on the screen has changed.
 */
#include "diagnose/picture/movement.h"

#include "base/quantity.h"
#include "base/text.h"

/* A clock glitch moves the rest of one line. */
#define FEWEST_LINES 3
/* The probes whose two pixels are sought in the expected picture, to suggest shifts. */
#define ANCHORS 6
/* A plain picture fits very many shifts nearly as well, so the search must be bounded. */
#define MOST_VOTES 20000000

struct spot {
	int32_t x;
	int32_t y;
};

struct search {
	const struct psim_comparison *comparison;
	int32_t width;
	int32_t height;
	GArray *probes; /* struct spot: each stands for a pixel and the one to its left. */
	struct psim_movement best;
	int64_t best_score;
	int64_t votes_left;
};

/* The place that would be seen @at. It may lie outside the picture. */
static inline struct spot origin_of(const struct search *search, const struct psim_movement *by,
				    struct spot at)
{
	const int32_t width = search->width;
	const int32_t height = search->height;

	if (by->kind == PSIM_MIRRORED)
		return (struct spot){ by->x ? width - 1 - at.x : at.x,
				      by->y ? height - 1 - at.y : at.y };
	if (by->overrun == PSIM_INTO_PADDING)
		return (struct spot){ (at.y * width + at.x) % (width - by->x),
				      (at.y * width + at.x) / (width - by->x) };
	at.x += by->kind == PSIM_SHEARED ? by->x * at.y : -by->x;
	at.y -= by->y;
	if (by->overrun == PSIM_INTO_NOTHING)
		return at;

	const int32_t x = (at.x % width + width) % width;

	at.y += by->overrun == PSIM_INTO_NEXT_LINE ? (at.x - x) / width : 0;
	return (struct spot){ x, by->y ? (at.y + 2 * height) % height : at.y };
}

static inline struct psim_pixel pixel_at(const struct psim_image *image, struct spot at)
{
	return (uint32_t)at.x < image->width && (uint32_t)at.y < image->height
		       ? PSIM_PIXEL(image, at.x, at.y)
		       : (struct psim_pixel){ .alpha = 0 };
}

struct psim_image *psim_movement_apply(struct psim_movement movement,
				       const struct psim_image *image)
{
	const struct search size = { .width = (int32_t)image->width, (int32_t)image->height };
	struct psim_image *moved = psim_image_new(image->width, image->height);

	for (struct spot at = { 0, 0 }; at.y < size.height; at.y++)
		for (at.x = 0; at.x < size.width; at.x++)
			PSIM_PIXEL(moved, at.x, at.y) =
				pixel_at(image, origin_of(&size, &movement, at));
	return moved;
}

/* 1 if what is seen @at is the expected pixel @from; -1 if it is not; 0 if either is missing. */
static inline int fit_of(const struct search *search, struct spot at, struct spot from)
{
	const struct psim_pixel seen = pixel_at(search->comparison->seen, at);
	const struct psim_pixel source = pixel_at(search->comparison->expected, from);

	if (!seen.alpha || !source.alpha)
		return 0;
	return psim_comparison_conflicts(search->comparison, seen, source) ? -1 : 1;
}

/* A line shows its place best where it changes colour. */
static void choose_probes(struct search *search)
{
	const struct psim_comparison *comparison = search->comparison;

	for (struct spot at = { 0, 0 }; at.y < search->height; at.y++) {
		const struct psim_pixel *seen = &PSIM_PIXEL(comparison->seen, 0, at.y);
		struct spot probe = at;
		uint32_t best = 0;

		for (at.x = 1; at.x < search->width; at.x++) {
			if (fit_of(search, at, at) >= 0)
				continue;

			const uint32_t chance = (uint32_t)(at.x * (at.y + 99)) * 0x9e3779b9U >> 16;
			const uint32_t rank =
				1 + chance +
				(psim_comparison_conflicts(comparison, seen[at.x], seen[at.x - 1])
					 ? 1U << 16
					 : 0);

			probe = rank > best ? at : probe;
			best = MAX(best, rank);
		}
		if (best)
			g_array_append_val(search->probes, probe);
	}
}

/* Neighbouring lines tend to vote alike, so they are taken in a scattered order. */
static struct spot probe_at(const struct search *search, unsigned int index)
{
	return g_array_index(search->probes, struct spot, index * 7919 % search->probes->len);
}

static inline int pair_fit(const struct search *search, const struct psim_movement *trial,
			   struct spot at)
{
	const struct spot left = { at.x - 1, at.y };
	const int fit = fit_of(search, at, origin_of(search, trial, at));

	return fit > 0 ? fit_of(search, left, origin_of(search, trial, left)) : fit;
}

/* A regular picture fits many shifts. Of equals, the smallest is the likeliest. */
static void vote(struct search *search, struct psim_movement trial)
{
	const struct psim_movement *best = &search->best;
	const gboolean smaller = best->kind == PSIM_SHIFTED &&
				 ABS(trial.x) + ABS(trial.y) < ABS(best->x) + ABS(best->y);
	const int64_t needed = search->best_score + !smaller;
	int64_t score = 0;

	for (unsigned int left = search->probes->len; left--;) {
		const int fit = pair_fit(search, &trial, probe_at(search, left));

		score += fit < 0 ? -2 : fit;
		if (score < -6 || score + left < needed || --search->votes_left < 0)
			return;
	}
	search->best = trial;
	search->best_score = score;
}

static void try_all(struct search *search)
{
	for (int32_t axes = 1; axes < 4; axes++)
		vote(search, (struct psim_movement){ PSIM_MIRRORED, axes & 1, .y = axes >> 1 });
	/* Up to a frame buffer twice as wide as the picture. */
	for (int32_t step = 1; step < 2 * search->width; step++)
		for (enum psim_overrun overrun = PSIM_INTO_NEXT_LINE; overrun <= PSIM_INTO_PADDING;
		     overrun++)
			vote(search, (struct psim_movement){ PSIM_SHEARED,
							     step % 2 ? -(step + 1) / 2 : step / 2,
							     .overrun = overrun });
	for (int32_t lines = 1 - search->height; lines < search->height; lines++)
		vote(search, (struct psim_movement){ PSIM_SHIFTED, .y = lines });
	for (unsigned int i = 0; i < MIN(search->probes->len, ANCHORS); i++) {
		const struct spot at = probe_at(search, i);
		const struct spot left = { at.x - 1, at.y };

		for (struct spot from = { 0, 0 }; from.y < search->height; from.y++)
			for (from.x = 1; from.x < search->width; from.x++)
				if (fit_of(search, at, from) > 0 &&
				    fit_of(search, left, (struct spot){ from.x - 1, from.y }) > 0)
					vote(search,
					     (struct psim_movement){ PSIM_SHIFTED, at.x - from.x,
								     .y = at.y - from.y });
	}
}

/*
 * Whether the pixels that left the rows from @from_row up to @to_row have come back on the other
 * side, by @overrun. Things on a screen move too, but they do not do that.
 */
static gboolean wraps_by(const struct search *search, enum psim_overrun overrun, int32_t from_row,
			 int32_t to_row)
{
	struct psim_movement wrapping = search->best;
	uint64_t telling = 0;
	uint64_t missed = 0;

	wrapping.overrun = overrun;
	for (struct spot at = { 0, from_row }; at.y < to_row; at.y++) {
		for (at.x = 0; at.x < search->width; at.x++) {
			const struct spot from = origin_of(search, &search->best, at);
			const struct spot edge = { CLAMP(from.x, 0, search->width - 1),
						   CLAMP(from.y, 0, search->height - 1) };

			if (edge.x == from.x && (edge.y == from.y || wrapping.x))
				continue;

			const int fit = fit_of(search, at, origin_of(search, &wrapping, at));

			missed += fit < 0 && (!wrapping.x || edge.y == from.y);
			/* A plain background proves nothing, and neither does a pixel that was
			 * there already. Nor does black beside a whole picture, since blanking is
			 * black. */
			telling += fit > 0 && fit_of(search, at, edge) < 0 &&
				   fit_of(search, at, at) < 0 &&
				   (wrapping.top_stays || wrapping.bottom_stays ||
				    (psim_pixel_bits(pixel_at(search->comparison->seen, at)) &
				     search->comparison->bits));
		}
	}
	return telling >= PSIM_FEWEST_PIXELS && 8 * missed <= telling;
}

enum line_fit {
	SILENT,
	MENDED,
	STILL_WRONG,
	SPOILT, /* It is right where it is, and would be wrong if it had moved. */
};

static enum line_fit line_fit_of(const struct search *search, int32_t y, uint64_t *mended_pixels)
{
	uint32_t wrong = 0;
	uint32_t mended = 0;
	uint32_t missed = 0;

	for (struct spot at = { 0, y }; at.x < search->width; at.x++) {
		const int fit = fit_of(search, at, origin_of(search, &search->best, at));
		const gboolean is_wrong = fit_of(search, at, at) < 0;

		wrong += (uint32_t)is_wrong;
		mended += is_wrong && fit > 0;
		missed += fit < 0;
	}
	*mended_pixels += mended;
	if (8 * missed > mended)
		return wrong ? STILL_WRONG : SPOILT;
	return mended ? MENDED : SILENT;
}

/* Holds the winner against every pixel. A shift may leave the top or the bottom where it was. */
static gboolean confirm(struct search *search)
{
	struct psim_movement *best = &search->best;
	uint32_t lines[SPOILT + 1] = { 0 };
	uint32_t spoilt_above = 0;
	uint32_t spoilt_below = 0;
	uint64_t pixels = 0;
	int32_t first = 0;
	int32_t last = 0;

	for (int32_t y = 0; y < search->height; y++) {
		const enum line_fit fit = line_fit_of(search, y, &pixels);

		first = lines[MENDED] ? first : y;
		last = fit == MENDED ? y : last;
		lines[fit]++;
		spoilt_above += fit == SPOILT && !lines[MENDED];
		spoilt_below = fit == MENDED ? 0 : spoilt_below + (fit == SPOILT);
	}
	if (best->kind == PSIM_SHIFTED) {
		/* While it was dry, the FIFO sent anything. */
		const int32_t dry_rows = ABS(best->y) + 1;

		lines[SPOILT] -= spoilt_above + spoilt_below;
		best->top_stays = spoilt_above > 1;
		best->bottom_stays = spoilt_below > 1;
		best->row = best->top_stays ? first : last;
		for (enum psim_overrun by = PSIM_INTO_NEXT_LINE; by <= PSIM_INTO_OWN_LINE; by++)
			if (wraps_by(search, by, best->top_stays ? first + dry_rows : 0,
				     best->bottom_stays ? last - dry_rows : search->height))
				best->wraps |= PSIM_BIT(by);
	}
	return pixels >= PSIM_FEWEST_PIXELS && !(best->top_stays && best->bottom_stays) &&
	       lines[MENDED] >= MAX(FEWEST_LINES, 4 * (lines[STILL_WRONG] + lines[SPOILT]));
}

struct psim_movement psim_movement_find(const struct psim_comparison *comparison)
{
	g_autoptr(GArray) probes = g_array_new(FALSE, FALSE, sizeof(struct spot));
	struct search search = { comparison, (int32_t)comparison->seen->width,
				 (int32_t)comparison->seen->height, probes,
				 .votes_left = MOST_VOTES };

	choose_probes(&search);
	search.best_score = probes->len / 8;
	if (probes->len >= FEWEST_LINES)
		try_all(&search);
	return search.best.kind && confirm(&search)
		       ? search.best
		       : (struct psim_movement){ .kind = PSIM_UNEXPLAINED };
}

char *psim_shift_text(struct psim_movement shift)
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

char *psim_wrap_text(struct psim_movement shift, int64_t frame)
{
	g_autofree char *way = psim_shift_text(shift);

	if (shift.top_stays || shift.bottom_stays)
		return psim_text_printf(
			"The picture slips %s near row %d of frame %" G_GINT64_FORMAT
			", and stays there.",
			way, shift.row, frame);
	return psim_text_printf("The picture has moved %s by frame %" G_GINT64_FORMAT
				", and wraps round its edges.",
				way, frame);
}
