/* Which panels would take a bus. */
#ifndef PSIM_CHECK_FIT_H
#define PSIM_CHECK_FIT_H

#include "result/mode.h"

/* The known panels that would pass a bus of @mode, as far as it was probed. */
GPtrArray *psim_fitting_panels(const struct psim_mode *mode);

#endif
