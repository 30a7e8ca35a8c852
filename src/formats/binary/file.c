#include "formats/binary/file.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

FILE *psim_file_open(const char *path, const char *name, uint64_t *size, GError **error)
{
	struct stat status;
	const gboolean found = stat(path, &status) == 0;
	FILE *file = found && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;

	if (file)
		*size = (uint64_t)status.st_size;
	else
		psim_error_set(error, PSIM_ERROR_FILE, "%s: %s; check the path", name,
			       found && !S_ISREG(status.st_mode) ? "not a plain file"
								 : g_strerror(errno));
	return file;
}

gboolean psim_file_read(FILE *file, const char *name, uint64_t offset, void *buffer, size_t size,
			GError **error)
{
	if (fseeko(file, (off_t)offset, SEEK_SET) == 0 && fread(buffer, 1, size, file) == size)
		return TRUE;
	if (!feof(file))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_FILE, "%s: cannot read: %s", name,
				      g_strerror(errno));
	return psim_file_damaged(name, offset, "the file ends too early", error);
}

gboolean psim_file_damaged(const char *name, uint64_t offset, const char *cause, GError **error)
{
	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			      "%s: offset %" PRIu64 ": %s; save or export the capture again", name,
			      offset, cause);
}
