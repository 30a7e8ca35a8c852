/* A dialect by its name. */
#ifndef PSIM_SUPPORT_DIALECT_H
#define PSIM_SUPPORT_DIALECT_H

#include "videomode/config.h"

#include <string.h>

static inline const struct psim_dialect *dialect_called(const char *name)
{
	for (size_t i = 0; psim_dialect_at(i); i++)
		if (strcmp(psim_dialect_name(psim_dialect_at(i)), name) == 0)
			return psim_dialect_at(i);
	g_error("no dialect is called %s", name);
}

#endif
