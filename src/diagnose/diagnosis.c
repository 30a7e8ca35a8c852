#include "diagnose/diagnosis.h"

#include "base/text.h"
#include "check/fit.h"
#include "diagnose/picture/data-span.h"
#include "diagnose/picture/picture.h"
#include "diagnose/causes.h"

struct psim_diagnosis {
	const struct psim_panel *panel;
	gboolean sees_pixels;
	struct psim_drift *drift;
	struct psim_data_span span;
};

struct psim_diagnosis *psim_diagnosis_new(void)
{
	return g_new0(struct psim_diagnosis, 1);
}

void psim_diagnosis_free(struct psim_diagnosis *diagnosis)
{
	g_clear_pointer(&diagnosis->drift, psim_drift_free);
	g_free(diagnosis);
}

static void begin(void *data, struct psim_log *log)
{
	struct psim_diagnosis *diagnosis = data;

	g_clear_pointer(&diagnosis->drift, psim_drift_free);
	diagnosis->drift = psim_drift_new(psim_picture_bits(log));
	diagnosis->panel = log->panel;
	diagnosis->span = (struct psim_data_span){ 0 };
	diagnosis->sees_pixels = psim_picture_bits(log) && log->clocking != PSIM_CLOCKED_BY_GUESS;
}

static void on_line(void *data, const struct psim_line *line)
{
	struct psim_diagnosis *diagnosis = data;

	if (diagnosis->sees_pixels)
		psim_data_span_line(&diagnosis->span, diagnosis->panel, line);
}

static void on_frame(void *data, const struct psim_frame *frame,
		     const struct psim_frame_summary *summary)
{
	struct psim_diagnosis *diagnosis = data;

	if (summary && frame->pixels && diagnosis->sees_pixels)
		psim_drift_frame(diagnosis->drift, frame, summary->crc32);
}

struct psim_check_observer psim_diagnosis_observer(struct psim_diagnosis *diagnosis)
{
	return (struct psim_check_observer){ begin, on_line, on_frame, .data = diagnosis };
}

static void find_disturbances(struct psim_result *result, const struct psim_stretch *stretch,
			      gboolean supply_fell)
{
	psim_find_dead_pins(result);
	psim_find_mode_change(result, stretch);
	psim_find_stops(result, supply_fell);
	psim_find_clock_glitches(result);
	psim_find_gated_enab(result);
	psim_find_glitches(result);
	psim_find_clock_jitter(result);
}

/* A frame with a gap looks like one that has slipped. */
static void find_in_pictures(const struct psim_diagnosis *diagnosis,
			     const struct psim_evidence *evidence)
{
	if (evidence->log->result->activity->gap_count)
		return;
	psim_diagnose_picture(evidence->match, diagnosis->drift);
	psim_find_stuck_pins(evidence->log->result, &diagnosis->span);
	psim_data_span_remark(&diagnosis->span, evidence->log);
}

/* A row stands under the first finding that claims it, so causes come before their consequences. */
void psim_diagnosis_conclude(const struct psim_diagnosis *diagnosis,
			     const struct psim_evidence *evidence)
{
	struct psim_result *result = evidence->log->result;
	struct psim_check_result *check = result->check;
	const struct psim_stretch *stretch =
		result->panel->limitless ? psim_longest_stretch(result->activity)
					 : psim_likeliest_stretch(result->panel, result->activity);

	result->mode = stretch->mode;
	if (psim_find_misplaced_clock(result))
		return;
	if (psim_rows_fail(result, PSIM_TIMING_ROWS))
		check->mode_is_judged =
			psim_mode_failures(result->panel, &result->mode, &check->mode_failures);
	psim_find_capture_gaps(result);
	psim_find_weak_swing(result);
	if (!psim_find_swapped_syncs(result)) {
		if (!result->activity->pins[PSIM_PIN_ENAB].edges)
			psim_find_stuck_enab(result);
		find_disturbances(result, stretch, evidence->log->supply_fell);
		if (!psim_find_wrong_panel(result)) {
			psim_find_polarities(result);
			psim_find_stuck_enab(result);
			psim_find_narrow_syncs(result);
			psim_find_unstable_line(result);
			psim_find_porches(result);
		}
	}
	if (!evidence->void_rows) {
		psim_find_late_pins(result);
		psim_find_wrong_edge(result);
		find_in_pictures(diagnosis, evidence);
	} else if (result->panel->limitless) {
		psim_text_add(
			result->notes,
			"The colour pins were not studied. The start of the capture did not show the whole mode, and a pipe or a device cannot be read again.");
	}
	psim_find_config_differences(result);
	if (psim_rows_unexplained(result, check->mode_failures) && psim_config_suits_panel(result))
		psim_finding_blame(
			result, PSIM_FINDING_DIFFERS_FROM_CONFIG,
			psim_rows_unexplained(result,
					      check->mode_failures &
						      psim_result_rows_with(result, PSIM_FAIL)));
	psim_find_undersampled(result);

	psim_advise_settings(result);
}
