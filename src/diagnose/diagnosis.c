#include "diagnose/diagnosis.h"

#include "diagnose/picture/picture.h"
#include "diagnose/signal.h"

struct psim_diagnosis {
	gboolean sees_pixels;
	struct psim_drift *drift;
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

static void begin(void *data, const struct psim_log *log)
{
	struct psim_diagnosis *diagnosis = data;

	g_clear_pointer(&diagnosis->drift, psim_drift_free);
	diagnosis->drift = psim_drift_new(psim_picture_bits(log));
	diagnosis->sees_pixels = psim_picture_bits(log) && log->clocking != PSIM_CLOCKED_BY_GUESS;
}

static void on_frame(void *data, const struct psim_frame *frame, uint32_t crc32)
{
	struct psim_diagnosis *diagnosis = data;

	if (frame->pixels && diagnosis->sees_pixels)
		psim_drift_frame(diagnosis->drift, frame, crc32);
}

struct psim_check_observer psim_diagnosis_observer(struct psim_diagnosis *diagnosis)
{
	return (struct psim_check_observer){ begin, on_frame, diagnosis };
}

void psim_diagnosis_conclude(const struct psim_diagnosis *diagnosis,
			     const struct psim_evidence *evidence)
{
	psim_findings_from_signal(evidence->log, evidence->clock);
	psim_diagnose_picture(evidence->match, diagnosis->drift);
	psim_findings_from_config(evidence->log->result);
}
