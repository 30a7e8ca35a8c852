/* Whether a panel would take a timing or a mode, found by running it through the same model. */
#ifndef PSIM_CHECK_FIT_H
#define PSIM_CHECK_FIT_H

#include "result/result.h"

/* The rows of @timing on @panel, with no findings. */
struct psim_result *psim_simulate_timing(const struct psim_panel *panel,
					 const struct psim_timing *timing, gboolean enab_low,
					 GError **error);

/* The known panels that would pass a bus of @mode, as far as it was probed. */
GPtrArray *psim_fitting_panels(const struct psim_mode *mode);

gboolean psim_panel_fits(const struct psim_panel *panel, const struct psim_mode *mode);
/* The longest that @panel would pass; else the one nearest to its size and its line time. */
const struct psim_stretch *psim_likeliest_stretch(const struct psim_panel *panel,
						  const struct psim_bus_activity *activity);

/* The @rows that a steady bus in @mode fails. FALSE if too little of it is known to tell them all.
 */
gboolean psim_mode_failures(const struct psim_panel *panel, const struct psim_mode *mode,
			    uint64_t *rows);

#endif
