#include "check/simulate.h"

#include "check/checker.h"
#include "stimulus/source.h"

struct psim_result *psim_simulate_timing(const struct psim_panel *panel,
					 const struct psim_timing *timing, gboolean enab_low,
					 GError **error)
{
	const struct psim_check_plan plan = { .stated = { panel, .input_mode = PSIM_INPUT_ANY },
					      .timing = timing,
					      .rows_only = TRUE };
	struct psim_source source;

	psim_source_init(&source, panel, timing);
	source.enab = enab_low ? PSIM_ENAB_HELD_LOW : source.enab;

	g_autoptr(psim_checker) checker = psim_checker_new(&plan);
	const struct psim_sink sink = psim_checker_sink(checker);

	if (!psim_source_run(&source, &sink, error))
		return NULL;
	psim_checker_decide(checker);
	return psim_checker_take_result(checker);
}
