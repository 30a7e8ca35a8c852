/* Which input mode a panel is in, if it has several: DE, SYNC or SYNC-DE. */
#ifndef PSIM_SURVEY_INPUT_MODE_H
#define PSIM_SURVEY_INPUT_MODE_H

#include "survey/survey.h"

/* Whether the capture so far shows if ENAB pulses, or @panel does not depend on that. */
gboolean psim_input_mode_is_shown(const struct psim_panel *panel, const struct psim_bus *bus,
				  const struct psim_bus_activity *activity);
/* The requested panel in that mode. @reason gets a clause, unless the user gave the mode. */
struct psim_panel *psim_input_mode_choose(const struct psim_survey_request *request,
					  const struct psim_bus *bus,
					  const struct psim_bus_activity *activity,
					  const char **reason);
void psim_input_mode_explain(const struct psim_survey *survey, struct psim_result *result);

#endif
