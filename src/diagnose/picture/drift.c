/*
 * Things on a screen move, but only a picture that has lost its place wraps round its edges. A slip
 * shows in two frames: the stream of pixels has moved, so that the end of one line begins the next.
 * A jump may be any shift that wraps, but so may a ticker, so the picture must also stand still
 * before or after it.
 */
#include "diagnose/picture/drift.h"

#include "base/text.h"
#include "diagnose/picture/underrun.h"

/* A capture of moving pictures must not pay for a search on every frame. */
#define MOST_SLIP_SEARCHES 6
#define MOST_JUMP_SEARCHES 4

struct psim_drift {
	uint32_t bits;
	struct psim_image *last;
	int64_t last_index;
	uint32_t last_crc32;
	unsigned int changes; /* Consecutive frames that differed from the one before. */

	enum psim_slip_kind last_kind;
	struct psim_slip slip;
	int64_t slip_frame;

	struct psim_image
		*still; /* The first whole frame, or the last picture that stood for two. */
	uint32_t still_crc32;
	gboolean has_stood;
	unsigned int jump_searches;
	struct psim_distortion jump;
	int64_t jump_frame;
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
	psim_image_free(drift->still);
	g_free(drift->underrun);
	g_free(drift);
}

static void replace(struct psim_image **kept, const struct psim_image *image)
{
	psim_image_free(*kept);
	*kept = image ? psim_image_copy(image) : NULL;
}

/* The same part that moves twice running is scrolling, or has gone back to its place. */
static void watch_slip(struct psim_drift *drift, const struct psim_frame *frame)
{
	const struct psim_comparison comparison = { frame->image, drift->last,
						    .bits = drift->bits };
	const struct psim_slip slip = psim_comparison_slip(&comparison);

	if (slip.kind && slip.kind == drift->last_kind) {
		if (drift->slip_frame == drift->last_index)
			drift->slip.kind = PSIM_NO_SLIP;
	} else if (slip.wraps && !drift->slip.kind) {
		drift->slip = slip;
		drift->slip_frame = frame->index;
	}
	drift->last_kind = slip.kind;
}

/* A picture may change to anything, so only stale pixels, held to a line's end, are taken for a
 * fault. */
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

static struct psim_distortion jump_to(const struct psim_drift *drift,
				      const struct psim_image *image)
{
	const struct psim_comparison comparison = { image, drift->still, .bits = drift->bits };

	return psim_comparison_jump(&comparison);
}

/* The last picture has been shown again. One frame between two still ones may be torn. */
static void stand(struct psim_drift *drift, const struct psim_image *image)
{
	const gboolean moved = drift->last_crc32 != drift->still_crc32;

	if (moved && drift->changes <= 2 && drift->jump_searches < MOST_JUMP_SEARCHES) {
		const struct psim_distortion jump = jump_to(drift, image);

		drift->jump_searches++;
		if (drift->jump.kind) {
			drift->scrolls |= jump.x == drift->jump.x && jump.y == drift->jump.y;
		} else {
			drift->jump = jump;
			drift->jump_frame = drift->last_index;
		}
	}
	if (moved)
		replace(&drift->still, image);
	drift->still_crc32 = drift->last_crc32;
	drift->has_stood = TRUE;
	drift->changes = 0;
	drift->last_kind = PSIM_NO_SLIP;
}

static void change(struct psim_drift *drift, const struct psim_frame *frame, uint32_t crc32)
{
	if (drift->last) {
		watch_slip(drift, frame);
		watch_underrun(drift, frame);
	}
	drift->changes = drift->still || !frame->complete ? drift->changes + 1 : 0;
	drift->last_crc32 = crc32;
	drift->last_index = frame->index;
	replace(&drift->last, drift->changes < MOST_SLIP_SEARCHES ? frame->image : NULL);
	if (!drift->still && frame->complete) {
		replace(&drift->still, frame->image);
		drift->still_crc32 = crc32;
	}
}

/* A capture seldom ends with a frame, and the part that it has of one counts if it is large. */
void psim_drift_frame(struct psim_drift *drift, const struct psim_frame *frame, uint32_t crc32)
{
	const struct psim_comparison comparison = { frame->image, drift->last,
						    .bits = drift->bits };

	if (drift->still && frame->complete && crc32 == drift->last_crc32) {
		if (!drift->last)
			replace(&drift->last, frame->image);
		stand(drift, frame->image);
	} else if (frame->complete || !drift->still || !drift->last ||
		   psim_comparison_extent(&comparison).first >= 0) {
		change(drift, frame, crc32);
	} else if (4 * frame->pixels >= (uint64_t)frame->image->width * frame->image->height) {
		stand(drift, drift->last);
	}
}

static char *jump_text(struct psim_distortion jump, int64_t frame, const char *ending)
{
	g_autofree char *text = psim_shift_text(jump);

	return psim_text_printf("A still picture has jumped %s by frame %" G_GINT64_FORMAT "%s.",
				text, frame, ending);
}

char *psim_drift_evidence(const struct psim_drift *drift)
{
	if (drift->slip.kind)
		return psim_slip_text(drift->slip,
				      drift->slip_frame - (drift->slip.kind == PSIM_SLIP_HEAD));
	if (drift->jump.kind)
		return drift->scrolls
			       ? NULL
			       : jump_text(drift->jump, drift->jump_frame, ", and stays there");
	if (!drift->has_stood || drift->changes != 1)
		return NULL;

	const struct psim_distortion jump = jump_to(drift, drift->last);

	return jump.kind ? jump_text(jump, drift->last_index, ", the last captured") : NULL;
}

const char *psim_drift_underrun(const struct psim_drift *drift)
{
	return drift->underrun;
}
