/* The parts of the survey that choose the panel which judges the bus. */
#ifndef PSIM_SURVEY_SURVEY_PRIVATE_H
#define PSIM_SURVEY_SURVEY_PRIVATE_H

#include "survey/survey.h"

/* Whether the capture so far shows if ENAB pulses, or @panel does not depend on that. */
gboolean psim_input_mode_is_shown(const struct psim_panel *panel, const struct psim_bus *bus,
				  const struct psim_bus_activity *activity);
/* The requested panel in its input mode. @reason gets a clause, unless the user gave the mode. */
struct psim_panel *psim_input_mode_choose(const struct psim_survey_request *request,
					  const struct psim_bus *bus,
					  const struct psim_bus_activity *activity,
					  const char **reason);
void psim_input_mode_explain(const struct psim_survey *survey, struct psim_result *result);

/* Whether the capture so far holds a whole frame, or no picture needs its size and polarities. */
gboolean psim_no_panel_is_shown(const struct psim_survey_request *request,
				const struct psim_bus *bus,
				const struct psim_bus_activity *activity);
/* A limitless panel that takes @mode as it is. It also sets how @survey draws. */
struct psim_panel *psim_no_panel_fit(const struct psim_survey_request *request,
				     const struct psim_mode *mode, struct psim_survey *survey);

#endif
