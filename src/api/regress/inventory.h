/* The captures in a folder and below it, each with its expectation. */
#ifndef PSIM_API_REGRESS_INVENTORY_H
#define PSIM_API_REGRESS_INVENTORY_H

#include "base/base.h"

struct psim_entry {
	char *name; /* From the folder: the capture's, or else the expectation's. */
	char *capture; /* NULL for an expectation with no capture. */
	char *expectation; /* Where it is, or would be. */
	gboolean expected; /* It is there. */
};

/* Of struct psim_entry, sorted by name. */
GArray *psim_inventory_take(const char *folder, GError **error);

#endif
