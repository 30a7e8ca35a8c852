#include "diagnose/config-match.h"

#include "diagnose/finding.h"

/* A bus that dies, pauses or changes is not what any configuration sets. */
void psim_config_match_judge(struct psim_result *result, uint64_t waived)
{
	static const enum psim_finding_id faults[] = {
		PSIM_FINDING_DIFFERS_FROM_CONFIG, PSIM_FINDING_DEAD_PIN,
		PSIM_FINDING_MODE_CHANGE,	  PSIM_FINDING_SWAPPED_SYNCS,
		PSIM_FINDING_UNSTABLE_LINE,	  PSIM_FINDING_SIGNAL_STOPS
	};
	const struct psim_bus_activity *activity = result->activity;
	const gboolean only_switched_off = activity->switched_off && activity->stops->len == 1;
	struct psim_row *row = &result->rows[PSIM_ROW_CONFIG_MATCH];

	for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
		if (!(faults[i] == PSIM_FINDING_SIGNAL_STOPS && only_switched_off))
			row->violations += psim_finding_blame(result, faults[i],
							      PSIM_ROW_BIT(CONFIG_MATCH)) != 0;
	row->reported = TRUE;
	row->unwaived = row->violations ? PSIM_FAIL : PSIM_PASS;
	if (!row->violations &&
	    (isnan(result->mode.line_ticks + result->mode.vertical.total) || only_switched_off)) {
		row->unwaived = PSIM_INCONCLUSIVE;
		row->reason = g_strdup(
			only_switched_off
				? "The bus stops; --to leaves that out."
				: "Nothing differs so far, but it takes lines and a whole frame: capture HSYNC and VSYNC, or ENAB, for two frames' time.");
	} else {
		row->count = 1;
		row->min = row->max = (double)row->violations;
		row->worst[0] = (struct psim_measurement){
			.min = NAN, .max = 0, .margin = -row->max, .verdict = row->unwaived
		};
	}
	row->verdict = waived & PSIM_ROW_BIT(CONFIG_MATCH) ? PSIM_WAIVED : row->unwaived;
	psim_result_conclude(result);
}
