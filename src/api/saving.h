/* Where samples come from, and what --save keeps of a file. */
#ifndef PSIM_API_SAVING_H
#define PSIM_API_SAVING_H

#include "api/options.h"
#include "result/result.h"

/* For psim_options_warn(), in measure and info. */
static const char *const psim_only_save[] = { "save", NULL };
#define PSIM_ONLY_CHECK_SAVES "on a file, except by check"

/* Refuses, before any wait, what cannot work with @path, or with a device if that is NULL. */
gboolean psim_source_is_usable(const char *path, const struct psim_panel *panel,
			       const struct psim_options *options, GError **error);
/* Reads @path again, and writes the frames around the worst violation of @result. */
gboolean psim_save_worst(struct psim_result *result, const char *path,
			 const struct psim_panel *panel, const struct psim_options *options,
			 GError **error);

#endif
