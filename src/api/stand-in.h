/* With no panel, one that takes the bus as it is shows what any panel would latch. */
#ifndef PSIM_API_STAND_IN_H
#define PSIM_API_STAND_IN_H

#include "api/options.h"
#include "result/result.h"

gboolean psim_mode_has_size(const struct psim_mode *mode);
struct psim_panel *psim_stand_in_panel(const struct psim_result *measured, int colour_bits,
				       GError **error);

/*
 * Reads @measured's capture again, into @latched. That stays NULL where there is nothing to latch,
 * which is an error only if a picture is expected.
 */
gboolean psim_stand_in_check(struct psim_result *measured, const struct psim_options *options,
			     struct psim_result **latched, GError **error);

#endif
