/* With no panel given, a limitless one takes the bus as it is, and shows what any panel would
 * latch. */
#ifndef PSIM_SURVEY_NO_PANEL_H
#define PSIM_SURVEY_NO_PANEL_H

#include "survey/survey.h"

/* Whether the capture so far holds a whole frame, or no picture needs its size and polarities. */
gboolean psim_no_panel_is_shown(const struct psim_survey_request *request,
				const struct psim_bus *bus,
				const struct psim_bus_activity *activity);
/* The panel that suits @mode. It also sets how @survey draws. */
struct psim_panel *psim_no_panel_fit(const struct psim_survey_request *request,
				     const struct psim_mode *mode, struct psim_survey *survey);
/* Whether @mode gives a picture's size that a panel can have. */
gboolean psim_mode_has_size(const struct psim_mode *mode);

#endif
