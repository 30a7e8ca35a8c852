/*
 * Things on a screen move, but only a picture that has lost its place wraps round its edges. If the
 * end of one line begins the next, two frames prove it. A ticker wraps too, but within each line.
 * For such a wrap the picture must also stand still before or after it.
 */
#include "diagnose/picture/drift.h"

#include "diagnose/picture/underrun.h"

/* A capture of moving pictures must not pay for a search on every frame. */
#define MOST_CHANGES 5

struct psim_drift {
	uint32_t bits;
	struct psim_image *last;
	int64_t last_index;
	uint32_t last_crc32;
	gboolean last_is_complete;
	gboolean has_stood; /* Some picture was shown twice running, */
	unsigned int changes; /* and so many frames since then differed from the one before. */

	struct psim_movement wrap; /* The first that was seen, */
	int64_t wrap_frame; /* and the later of its two frames. */
	gboolean proven;
	gboolean scrolls;
	char *underrun;
};

struct psim_drift *psim_drift_new(uint32_t bits)
{
	struct psim_drift *drift = g_new0(struct psim_drift, 1);

	drift->bits = bits;
	return drift;
}

void psim_drift_free(struct psim_drift *drift)
{
	psim_image_free(drift->last);
	g_free(drift->underrun);
	g_free(drift);
}

static void watch_wrap(struct psim_drift *drift, const struct psim_comparison *comparison,
		       int64_t frame)
{
	const struct psim_movement shift = psim_movement_find(comparison);
	const struct psim_movement *first = &drift->wrap;
	const gboolean partial = shift.top_stays || shift.bottom_stays;
	const gboolean by_stream = (shift.wraps & PSIM_BIT(PSIM_INTO_NEXT_LINE)) != 0;

	if (partial ? !by_stream : !shift.wraps)
		return;
	if (first->kind) {
		/* The same part that moves as far again is scrolling, or has gone back. */
		drift->scrolls |= ABS(shift.x) == ABS(first->x) && ABS(shift.y) == ABS(first->y) &&
				  shift.top_stays == first->top_stays &&
				  shift.bottom_stays == first->bottom_stays;
		return;
	}
	drift->wrap = shift;
	drift->wrap_frame = frame;
	drift->proven = partial || shift.wraps == PSIM_BIT(PSIM_INTO_NEXT_LINE) ||
			(drift->has_stood && !drift->changes);
}

/* A picture may change to anything, so only a line that holds its last good pixel is a fault. */
static void watch_underrun(struct psim_drift *drift, const struct psim_frame *frame)
{
	for (int earlier = FALSE; earlier <= TRUE && !drift->underrun; earlier++) {
		const struct psim_comparison comparison = { earlier ? drift->last : frame->image,
							    earlier ? frame->image : drift->last,
							    .bits = drift->bits };
		const struct psim_underrun underrun =
			psim_comparison_underrun(&comparison, (frame->mirroring & PSIM_RL) != 0);

		if (underrun.lines && underrun.repeats)
			drift->underrun = psim_underrun_text(&underrun, earlier ? drift->last_index
										: frame->index);
	}
}

/* A capture seldom starts or ends with a frame. The part that it has of one counts if it is large.
 */
void psim_drift_frame(struct psim_drift *drift, const struct psim_frame *frame, uint32_t crc32)
{
	const struct psim_comparison comparison = { frame->image, drift->last,
						    .bits = drift->bits };
	const gboolean by_crc32 = frame->complete && drift->last_is_complete;
	const gboolean same = by_crc32 ? crc32 == drift->last_crc32
				       : drift->last && !psim_comparison_count(&comparison).pixels;

	if (same && 4 * frame->pixels >= (uint64_t)frame->image->width * frame->image->height) {
		drift->proven |= drift->wrap.kind && drift->wrap_frame == drift->last_index;
		drift->has_stood = TRUE;
		drift->changes = 0;
	} else if (!same && drift->last) {
		watch_wrap(drift, &comparison, frame->index);
		watch_underrun(drift, frame);
		drift->changes++;
	}
	if (!same || !by_crc32 || !drift->last) {
		psim_image_free(drift->last);
		drift->last = drift->changes < MOST_CHANGES ? psim_image_copy(frame->image) : NULL;
	}
	drift->last_index = frame->index;
	drift->last_crc32 = crc32;
	drift->last_is_complete = frame->complete;
}

char *psim_drift_evidence(const struct psim_drift *drift)
{
	return drift->proven && !drift->scrolls
		       ? psim_wrap_text(drift->wrap, drift->wrap_frame - drift->wrap.bottom_stays)
		       : NULL;
}

const char *psim_drift_underrun(const struct psim_drift *drift)
{
	return drift->underrun;
}
