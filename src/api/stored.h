/* What plans and expectations both hold: options, a panel, and paths from their own folder. */
#ifndef PSIM_API_STORED_H
#define PSIM_API_STORED_H

#include "api/options.h"
#include "base/keyfile.h"

/* Set the options that @group gives. With no @folder, paths stay as they are written. */
gboolean psim_options_read_group(struct psim_options *options, struct psim_keyfile *file,
				 const char *group, const char *folder, GError **error);
struct psim_panel *psim_panel_load_from(const char *folder, const char *name, GError **error);

/* The caller frees these two. */
char *psim_path_from(const char *folder, const char *path);
/* So that the folder can be moved, or checked out elsewhere, with the files that it names. */
char *psim_path_relative(const char *path, const char *folder);

#endif
