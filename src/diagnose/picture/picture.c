#include "diagnose/picture/picture.h"

#include "base/text.h"
#include "diagnose/finding.h"
#include "diagnose/picture/misplacement.h"
#include "diagnose/picture/miswiring.h"

#define MATCH PSIM_ROW_BIT(PICTURE_MATCH)

/* Takes @evidence, which may be NULL. */
static gboolean explain_drift(struct psim_result *result, char *evidence)
{
	if (!evidence)
		return FALSE;
	psim_finding_add(
		result, PSIM_FINDING_PICTURE_DRIFT, MATCH, evidence,
		psim_text_printf(
			"The controller's FIFO probably ran dry and lost step. Restart its DMA on each VSYNC, give it more memory bandwidth, or lower %s.",
			psim_findings_setting(result, PSIM_SETTING_CLOCK)));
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

		const struct psim_distortion distortion = psim_comparison_distortion(&part);
		g_autoptr(psim_image) moved =
			distortion.kind ? psim_distortion_apply(distortion, part.expected) : NULL;
		const struct psim_comparison rest = { part.seen, moved, comparison->bits, FALSE };

		if (moved && psim_miswiring_explain(result, &rest)) {
			psim_misplacement_explain(result, match->placing, distortion);
			return;
		}
	}
}

static void explain_mismatch(const struct psim_picture_match *match,
			     const struct psim_comparison *comparison)
{
	struct psim_result *result = match->log->result;
	const struct psim_distortion distortion = psim_comparison_distortion(comparison);
	const struct psim_slip slip = psim_comparison_slip(comparison);

	/* Mirrored bars also look like crossed wires, but then a pin says that they are mirrored.
	 */
	if (!(distortion.kind == PSIM_MIRRORED && match->placing.mirroring) &&
	    psim_miswiring_explain(result, comparison))
		return;
	if (slip.kind == PSIM_SLIP_TAIL && slip.row > 0)
		explain_drift(result, psim_slip_text(slip, match->shown_index));
	else if (distortion.kind)
		psim_misplacement_explain(result, match->placing, distortion);
	else
		explain_both(match, comparison);
}

void psim_diagnose_picture(const struct psim_picture_match *match, const struct psim_drift *drift)
{
	struct psim_result *result = match->log->result;
	const struct psim_comparison comparison = psim_picture_match_comparison(match);

	if (psim_findings_spoil_picture(result))
		return;

	const gboolean drifts = explain_drift(result, psim_drift_evidence(drift));

	if (!match->expected && match->shown_proven)
		psim_misplacement_find_margins(result, match->placing, match->shown);
	if (!result->rows[PSIM_ROW_PICTURE_MATCH].violations)
		return;
	if (drifts)
		psim_miswiring_explain(result, &comparison);
	else
		explain_mismatch(match, &comparison);
}
