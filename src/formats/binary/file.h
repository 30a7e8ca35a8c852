/* Reading a binary file by offset, and reporting damage at one. */
#ifndef PSIM_FORMATS_BINARY_FILE_H
#define PSIM_FORMATS_BINARY_FILE_H

#include "base/base.h"

#include <stdio.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(FILE, fclose)

/* @name is for messages. */
FILE *psim_file_open(const char *path, const char *name, uint64_t *size, GError **error);
gboolean psim_file_read(FILE *file, const char *name, uint64_t offset, void *buffer, size_t size,
			GError **error);
/* Set @error. Always FALSE. */
gboolean psim_file_damaged(const char *name, uint64_t offset, const char *cause, GError **error);

#endif
