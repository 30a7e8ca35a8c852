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

/* Whether the dialect's name is in @names, which has a space on each side of each. */
static inline gboolean dialect_in(const struct psim_dialect *dialect, const char *names)
{
	g_autofree char *name = g_strconcat(" ", psim_dialect_name(dialect), " ", NULL);

	return strstr(names, name) != NULL;
}

#endif
