#include "check/findings/picture.h"

#include "base/text.h"
#include "check/findings/drift.h"
#include "check/findings/findings.h"
#include "check/findings/misplacement.h"
#include "check/findings/miswiring.h"

#define MATCH PSIM_ROW_BIT(PICTURE_MATCH)

struct psim_pictures {
	struct psim_ledger *ledger;
	const struct psim_image *expected;
	uint32_t bits;
	struct psim_drift *drift;

	/* The first frame that differs; until then, the first that does not. */
	struct psim_image *shown;
	int shown_rank;
	int64_t shown_index;
	gboolean shown_whole;
	gboolean shown_proven;
	struct psim_placing placing;
};

struct psim_image *psim_pictures_load_expected(const char *path, const struct psim_panel *panel,
					       GError **error)
{
	PSIM_AUTO(psim_image) image = psim_png_load(path, error);

	if (image &&
	    (image->width != (uint32_t)panel->width || image->height != (uint32_t)panel->height)) {
		psim_error_set(
			error, PSIM_ERROR_USAGE,
			"%s: it is %ux%u, and the panel %dx%d; give the picture at the panel's size",
			path, image->width, image->height, panel->width, panel->height);
		return NULL;
	}
	return g_steal_pointer(&image);
}

struct psim_pictures *psim_pictures_new(struct psim_ledger *ledger,
					const struct psim_image *expected)
{
	struct psim_pictures *pictures = g_new0(struct psim_pictures, 1);

	pictures->ledger = ledger;
	pictures->expected = expected;
	pictures->bits = ((uint32_t)ledger->bus->probed & PSIM_DATA)
			 << (PSIM_MAX_COLOUR_BITS - ledger->panel->colour_bits);
	pictures->drift = psim_drift_new(pictures->bits);
	return pictures;
}

void psim_pictures_free(struct psim_pictures *pictures)
{
	psim_image_free(pictures->shown);
	psim_drift_free(pictures->drift);
	g_free(pictures);
}

static void keep(struct psim_pictures *pictures, const struct psim_frame *frame, gboolean differs)
{
	const int rank = 1 + frame->complete + 2 * (differs && frame->position_proven);

	if (rank <= pictures->shown_rank)
		return;
	psim_image_free(pictures->shown);
	pictures->shown = psim_image_copy(frame->image);
	pictures->shown_rank = rank;
	pictures->shown_index = frame->index;
	pictures->shown_whole = frame->complete;
	pictures->shown_proven = frame->position_proven;
	pictures->placing = (struct psim_placing){ frame->mode, frame->mirroring };
}

/* The line that gave the picture's pixel @index. */
static void locate(struct psim_sample *sample, const struct psim_frame *frame, size_t index)
{
	const struct psim_image *image = frame->image;
	const size_t x = index % image->width;
	const size_t y = index / image->width;
	const size_t row = frame->mirroring & PSIM_UD ? image->height - 1 - y : y;
	const struct psim_line *line =
		row < frame->shown_count ? &frame->shown[row].line : &frame->first;

	sample->tick = line->start.tick;
	sample->latch = line->start.latch;
	if (row < frame->shown_count)
		sample->latch += frame->shown[row].first_clock +
				 (int64_t)(frame->mirroring & PSIM_RL ? image->width - 1 - x : x);
	psim_sample_place(sample, line);
}

static void match(struct psim_pictures *pictures, const struct psim_frame *frame)
{
	const struct psim_comparison comparison = { frame->image, pictures->expected,
						    pictures->bits, frame->complete };
	size_t first = 0;
	uint32_t wrong_bits;
	const uint64_t count = psim_comparison_count(&comparison, &first, &wrong_bits);
	struct psim_sample sample =
		psim_sample_exact(pictures->ledger, PSIM_ROW_PICTURE_MATCH, (double)count);

	keep(pictures, frame, count > 0);
	/* Part of a frame can prove a picture wrong, but not right. */
	if (!frame->complete && (!frame->position_proven || count <= frame->doubtful_pixels))
		return;
	/* That a picture matches from a guessed place shows that the guess was right. */
	sample.low =
		frame->position_proven ? fmax(sample.value - (double)frame->doubtful_pixels, 0) : 0;
	sample.high += (double)frame->doubtful_pixels;
	if (count)
		locate(&sample, frame, first);
	psim_ledger_add(pictures->ledger, PSIM_ROW_PICTURE_MATCH, &sample, 0);
	if (sample.verdict == PSIM_FAIL)
		pictures->ledger->result->rows[PSIM_ROW_PICTURE_MATCH].faulty_pins |=
			wrong_bits >> (PSIM_MAX_COLOUR_BITS - pictures->ledger->panel->colour_bits);
}

void psim_pictures_frame(struct psim_pictures *pictures, const struct psim_frame *frame,
			 uint32_t crc32)
{
	if (!pictures->bits)
		return;
	if (pictures->expected && (frame->pixels || frame->complete))
		match(pictures, frame);
	else if (frame->pixels && frame->complete)
		keep(pictures, frame, FALSE);
	if (frame->pixels && pictures->ledger->clocking != PSIM_CLOCKED_BY_GUESS)
		psim_drift_frame(pictures->drift, frame, crc32);
}

/* Takes @evidence, which may be NULL. */
static gboolean explain_drift(struct psim_result *result, char *evidence)
{
	if (!evidence)
		return FALSE;
	psim_result_add_finding(
		result, "picture-drift", MATCH, evidence,
		psim_text_printf(
			"The controller's FIFO probably ran dry and lost step. Restart its DMA on each VSYNC, give it more memory bandwidth, or lower %s.",
			psim_findings_setting(result, PSIM_SETTING_CLOCK)));
	return TRUE;
}

/* The colours that are wired rightly show the movement, and with it undone the rest show why not.
 */
static void explain_both(const struct psim_pictures *pictures,
			 const struct psim_comparison *comparison)
{
	static const uint32_t sound[] = {
		0xffff00, 0xff00ff, 0x00ffff, 0xff0000, 0x00ff00, 0x0000ff
	};
	struct psim_result *result = pictures->ledger->result;

	for (size_t i = 0; i < G_N_ELEMENTS(sound); i++) {
		struct psim_comparison part = *comparison;

		part.bits &= sound[i];

		const struct psim_distortion distortion = psim_comparison_distortion(&part);
		PSIM_AUTO(psim_image)
		moved = distortion.kind ? psim_distortion_apply(distortion, part.expected) : NULL;
		const struct psim_comparison rest = { part.seen, moved, comparison->bits, FALSE };

		if (moved && psim_miswiring_explain(result, &rest)) {
			psim_misplacement_explain(result, pictures->placing, distortion);
			return;
		}
	}
}

static void explain_mismatch(const struct psim_pictures *pictures,
			     const struct psim_comparison *comparison)
{
	struct psim_result *result = pictures->ledger->result;
	const struct psim_distortion distortion = psim_comparison_distortion(comparison);
	const struct psim_slip slip = psim_comparison_slip(comparison);

	/* Mirrored bars also look like crossed wires, but then a pin says that they are mirrored.
	 */
	if (!(distortion.kind == PSIM_MIRRORED && pictures->placing.mirroring) &&
	    psim_miswiring_explain(result, comparison))
		return;
	if (slip.kind == PSIM_SLIP_TAIL && slip.row > 0)
		explain_drift(result, psim_slip_text(slip, pictures->shown_index));
	else if (distortion.kind)
		psim_misplacement_explain(result, pictures->placing, distortion);
	else
		explain_both(pictures, comparison);
}

void psim_pictures_explain(const struct psim_pictures *pictures)
{
	struct psim_result *result = pictures->ledger->result;
	const struct psim_comparison comparison = { pictures->shown, pictures->expected,
						    pictures->bits, pictures->shown_whole };

	if (pictures->shown && pictures->expected)
		result->difference = psim_comparison_draw(&comparison);
	if (psim_findings_spoil_picture(result))
		return;

	const gboolean drifts = explain_drift(result, psim_drift_evidence(pictures->drift));

	if (!pictures->expected && pictures->shown_proven)
		psim_misplacement_find_margins(result, pictures->placing, pictures->shown);
	if (!result->rows[PSIM_ROW_PICTURE_MATCH].violations)
		return;
	if (drifts)
		psim_miswiring_explain(result, &comparison);
	else
		explain_mismatch(pictures, &comparison);
}
