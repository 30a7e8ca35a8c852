#include "diagnose/picture/picture.h"

#include "base/text.h"
#include "diagnose/finding.h"
#include "diagnose/picture/underrun.h"

#define MATCH PSIM_ROW_BIT(PICTURE_MATCH)

#define EARLY_PART 8

/* Takes @evidence, which may be NULL. */
static gboolean explain_drift(struct psim_result *result, char *evidence)
{
	if (evidence)
		psim_finding_add(
			result, PSIM_FINDING_PICTURE_DRIFT, MATCH, evidence,
			psim_text_printf(
				"The controller's FIFO probably ran dry and lost step. Give its DMA more memory bandwidth, or lower %s; on an ESP32, try a larger bounce buffer. Restarting the DMA at each VSYNC can cure this, but has also caused it: try the other setting. If the picture never lies right, check the frame buffer's start address.",
				psim_findings_setting(result, PSIM_SETTING_CLOCK)));
	return evidence != NULL;
}

/* Takes @evidence, which may be NULL. */
static gboolean explain_underrun(struct psim_result *result, char *evidence)
{
	if (evidence)
		psim_finding_add(
			result, PSIM_FINDING_UNDERRUN, MATCH, evidence,
			psim_text_printf(
				"The controller's FIFO runs dry within the line. Give its DMA priority or a bounce buffer, move the frame buffer to faster memory, or lower %s.",
				psim_findings_setting(result, PSIM_SETTING_CLOCK)));
	return evidence != NULL;
}

/* Starvation comes and goes, and seldom just after blanking, when the FIFO is fullest. */
static void explain_slip(const struct psim_picture_match *match, struct psim_movement slip)
{
	const gboolean steady =
		match->whole_frames > 1 && match->alike_frames + 1 == match->whole_frames;
	const gboolean early = (uint32_t)slip.row < match->shown->height / EARLY_PART;
	g_autofree char *text = psim_wrap_text(slip, match->shown_index);

	if (!slip.top_stays || (!steady && !(early && match->whole_frames <= 1))) {
		explain_drift(match->log->result, g_strdup(text));
		return;
	}
	psim_finding_add(
		match->log->result, PSIM_FINDING_PICTURE_OFFSET, MATCH,
		psim_text_printf(
			"%s %s", text,
			steady ? "It is the same in every frame, as starvation is not."
			       : "That is near the frame's start; two whole frames would show whether it is the same in each."),
		g_strdup(
			"The DMA loses or repeats a fixed number of bytes in each frame. If it is restarted on each VSYNC, as by CONFIG_LCD_RGB_RESTART_IN_VSYNC on an ESP32, turn that off; else check the lengths of its descriptors and bounce buffers."));
}

/* It is tried last, since a wrong low bit or a ramp that has moved is within a level too. */
static gboolean explain_dither(const struct psim_picture_match *match,
			       struct psim_comparison comparison)
{
	const uint64_t count = psim_comparison_count(&comparison).pixels;

	comparison.tolerance = 1;
	comparison.whole = FALSE;
	if (count < 4 * (uint64_t)match->shown->width || psim_comparison_count(&comparison).pixels)
		return FALSE;
	psim_finding_add(
		match->log->result, PSIM_FINDING_DITHERED, MATCH,
		psim_text_printf("%" G_GUINT64_FORMAT
				 " pixels differ, but each by no more than one level.",
				 count),
		g_strdup(
			"The controller dithers or rounds, which is no fault. Give --picture-tolerance 1, or turn its dithering off."));
	return TRUE;
}

/* The colours that are wired rightly show the movement, and with it undone the rest show why not.
 */
static void explain_both(const struct psim_picture_match *match,
			 const struct psim_comparison *comparison)
{
	static const uint32_t sound[] = {
		0xffff00, 0xff00ff, 0x00ffff, 0xff0000, 0x00ff00, 0x0000ff
	};
	struct psim_result *result = match->log->result;

	for (size_t i = 0; i < G_N_ELEMENTS(sound); i++) {
		struct psim_comparison part = *comparison;

		part.bits &= sound[i];

		const struct psim_movement movement = psim_movement_find(&part);
		g_autoptr(psim_image) moved =
			movement.kind && !movement.top_stays && !movement.bottom_stays
				? psim_movement_apply(movement, part.expected)
				: NULL;
		const struct psim_comparison rest = { part.seen, moved, .bits = comparison->bits };

		if (moved && psim_miswiring_explain(result, &rest)) {
			psim_misplacement_explain(result, match->placing, movement);
			return;
		}
	}
}

static void explain_mismatch(const struct psim_picture_match *match,
			     const struct psim_comparison *comparison)
{
	struct psim_result *result = match->log->result;
	const struct psim_movement movement = psim_movement_find(comparison);
	const struct psim_underrun underrun =
		psim_comparison_underrun(comparison, (match->placing.mirroring & PSIM_RL) != 0);

	/* Mirrored bars also look like crossed wires, but then a pin says that they are mirrored.
	 */
	if (!(movement.kind == PSIM_MIRRORED && match->placing.mirroring) &&
	    psim_miswiring_explain(result, comparison))
		return;
	if (movement.top_stays ? movement.x != 0
			       : (movement.wraps & PSIM_BIT(PSIM_INTO_NEXT_LINE)) != 0)
		explain_slip(match, movement);
	else if (movement.kind && !movement.top_stays && !movement.bottom_stays)
		psim_misplacement_explain(result, match->placing, movement);
	else if (underrun.lines && !psim_rows_fail(result, PSIM_ROW_BIT(ENAB_WIDTH)))
		explain_underrun(result, psim_underrun_text(&underrun, match->shown_index));
	else if (!explain_dither(match, *comparison))
		explain_both(match, comparison);
}

void psim_diagnose_picture(const struct psim_picture_match *match, const struct psim_drift *drift)
{
	struct psim_result *result = match->log->result;
	const struct psim_comparison comparison = psim_picture_match_comparison(match);

	if (psim_findings_spoil_picture(result))
		return;

	const gboolean drifts = explain_drift(result, psim_drift_evidence(drift)) ||
				explain_underrun(result, g_strdup(psim_drift_underrun(drift)));

	if (!match->expected && match->shown_proven)
		psim_misplacement_find_margins(result, match->placing, match->shown);
	if (!result->rows[PSIM_ROW_PICTURE_MATCH].violations)
		return;
	/* Once a fault of the signal accounts for a wrong picture, only wiring is proven beside it.
	 */
	if (drifts || !psim_rows_unexplained(result, MATCH))
		psim_miswiring_explain(result, &comparison);
	else
		explain_mismatch(match, &comparison);
}

void psim_diagnose_mismatch(const struct psim_picture_match *match)
{
	const struct psim_comparison comparison = psim_picture_match_comparison(match);

	if (!psim_findings_spoil_picture(match->log->result) &&
	    match->log->result->rows[PSIM_ROW_PICTURE_MATCH].violations)
		explain_mismatch(match, &comparison);
}
