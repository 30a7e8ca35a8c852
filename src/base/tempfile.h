/* Temporary files that an interrupted run does not leave behind. On failure, errno says why. */
#ifndef PSIM_BASE_TEMPFILE_H
#define PSIM_BASE_TEMPFILE_H

#include "base/base.h"

#include <sys/types.h>

enum psim_tempfile_kind {
	/* It has no name where the file system allows, so that even SIGKILL leaves nothing. */
	PSIM_TEMPFILE_UNNAMED,
	/* For a library that replaces it by name. A signal that ends the process removes it. */
	PSIM_TEMPFILE_NAMED,
};

struct psim_tempfile {
	int fd; /* For reading and writing. */
	char *path; /* By which this process, or a child, can open it again. */
	struct psim_temp_folder *folder; /* NULL if it has no name. */
};

struct psim_tempfile *psim_tempfile_new(const char *folder, enum psim_tempfile_kind kind,
					mode_t mode);
/* Put it in the place of @target, which is in its folder, in one step. */
gboolean psim_tempfile_move(struct psim_tempfile *file, const char *target);
void psim_tempfile_free(struct psim_tempfile *file);

#endif
