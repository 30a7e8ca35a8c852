/* check with no panel: the bus is measured, and held only against what the user expects of it. */
#include "api/config.h"
#include "api/measure.h"
#include "api/stand-in.h"
#include "base/text.h"
#include "diagnose/diagnosis.h"
#include "diagnose/finding.h"

static void take_picture_row(struct psim_result *result, struct psim_result *latched)
{
	struct psim_row *theirs = &latched->rows[PSIM_ROW_PICTURE_MATCH];

	result->rows[PSIM_ROW_PICTURE_MATCH] = *theirs;
	*theirs = psim_row_empty(PSIM_ROW_PICTURE_MATCH);
	result->measure->difference = g_steal_pointer(&latched->check->difference);
}

/* A bus that dies, pauses or changes is not what any configuration sets. */
static void judge_config(struct psim_result *result, uint64_t waived)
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
}

static enum psim_verdict verdict_of(const struct psim_result *result)
{
	gboolean open = !result->rows[PSIM_ROW_CONFIG_MATCH].reported;

	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT;
	     row++) {
		if (row->reported && row->verdict == PSIM_FAIL)
			return PSIM_FAIL;
		open |= row->reported && row->verdict != PSIM_PASS && row->verdict != PSIM_WAIVED;
	}
	return open ? PSIM_INCONCLUSIVE : PSIM_PASS;
}

struct psim_result *psim_check_without_panel(const char *path, const struct psim_options *options,
					     GError **error)
{
	const char *timing_path = options->timing_path;
	g_autoptr(psim_config) config =
		timing_path ? psim_config_load(timing_path, options->select, error) : NULL;
	uint64_t waived;

	if ((timing_path && !config) || !psim_options_waivers(options, &waived, error))
		return NULL;

	g_autoptr(psim_result) result =
		psim_measure_bus(path, options, config ? &config->timing : NULL, error);
	g_autoptr(psim_result) latched = NULL;

	if (!result || !psim_stand_in_check(result, options, &latched, error))
		return NULL;
	result->rows = g_new(struct psim_row, PSIM_ROW_COUNT);
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		result->rows[id] = psim_row_empty(id);
	if (options->expect_path) {
		take_picture_row(result, latched);
		psim_text_add(result->inputs, "%s", options->expect_path);
	}
	if (config)
		psim_config_summarise(config, timing_path, result);
	psim_diagnose_bus(result, latched);
	if (config)
		judge_config(result, waived);
	result->verdict = verdict_of(result);
	psim_result_entitle(result, options->title, options->note, options->command);
	return g_steal_pointer(&result);
}
