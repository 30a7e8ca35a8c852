#include "base/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct psim_outfile {
	char *path; /* As the user gave it. */
	char *target; /* With links followed, so that a link stays one. */
	char *temporary;
	int fd;
};

static gboolean fail(const struct psim_outfile *file, GError **error)
{
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_FILE,
		"%s: cannot write: %s; check the folder, its rights and its free space", file->path,
		g_strerror(errno));
}

gboolean psim_outfile_is_input(const char *output_path, const GPtrArray *inputs)
{
	struct stat output;

	if (stat(output_path, &output) != 0)
		return FALSE;
	for (unsigned int i = 0; inputs && i < inputs->len; i++) {
		const char *path = inputs->pdata[i];
		struct stat input;
		const int status =
			strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(path, &input);

		if (status == 0 && input.st_dev == output.st_dev && input.st_ino == output.st_ino)
			return TRUE;
	}
	return FALSE;
}

static int open_temporary(struct psim_outfile *file, const struct stat *old)
{
	char *resolved = realpath(file->path, NULL);

	file->target = g_strdup(resolved ? resolved : file->path);
	free(resolved);

	g_autofree char *folder = g_path_get_dirname(file->target);
	g_autofree char *temporary = g_build_filename(folder, ".panelsim-XXXXXX", NULL);
	const int fd = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);

	if (fd < 0)
		return fd;
	file->temporary = g_steal_pointer(&temporary);
	if (old)
		fchmod(fd, old->st_mode & 0777);
	return fd;
}

struct psim_outfile *psim_outfile_open(const char *path, const GPtrArray *inputs, GError **error)
{
	struct stat old;
	const gboolean is_stdout = strcmp(path, "-") == 0;
	const gboolean exists = !is_stdout && stat(path, &old) == 0;

	if (exists && S_ISREG(old.st_mode) && psim_outfile_is_input(path, inputs)) {
		psim_error_set(error, PSIM_ERROR_FILE,
			       "%s: is an input, and would be lost; give the output another name",
			       path);
		return NULL;
	}

	g_autoptr(psim_outfile) file = g_new0(struct psim_outfile, 1);

	file->path = g_strdup(is_stdout ? "standard output" : path);
	if (is_stdout) {
		fflush(stdout);
		file->fd = dup(STDOUT_FILENO);
	} else if (exists && !S_ISREG(old.st_mode)) {
		file->fd = open(path, O_WRONLY | O_CLOEXEC);
	} else {
		file->fd = open_temporary(file, exists ? &old : NULL);
	}
	if (file->fd < 0) {
		fail(file, error);
		return NULL;
	}
	return g_steal_pointer(&file);
}

gboolean psim_outfile_write(struct psim_outfile *file, const void *data, size_t size,
			    GError **error)
{
	for (size_t done = 0; done < size;) {
		const ssize_t count = write(file->fd, (const char *)data + done, size - done);

		if (count >= 0)
			done += (size_t)count;
		else if (errno != EINTR)
			return fail(file, error);
	}
	return TRUE;
}

const char *psim_outfile_temporary_path(const struct psim_outfile *file)
{
	return file->temporary;
}

/* By name, since a library that writes by name may have made the file anew. */
static gboolean sync_file(const char *path)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	const gboolean synced = fd >= 0 && fsync(fd) == 0;

	if (fd >= 0)
		close(fd);
	return synced;
}

gboolean psim_outfile_commit(struct psim_outfile *file, GError **error)
{
	if (!file->temporary)
		return TRUE;
	/* Only a file that replaces another can lose anything in a power cut. */
	if ((access(file->target, F_OK) == 0 && !sync_file(file->temporary)) ||
	    rename(file->temporary, file->target) != 0)
		return fail(file, error);
	g_clear_pointer(&file->temporary, g_free);
	return TRUE;
}

void psim_outfile_free(struct psim_outfile *file)
{
	if (file->fd >= 0)
		close(file->fd);
	if (file->temporary)
		unlink(file->temporary);
	g_free(file->temporary);
	g_free(file->target);
	g_free(file->path);
	g_free(file);
}

gboolean psim_outfile_save(const char *path, const GPtrArray *inputs, const void *data, size_t size,
			   GError **error)
{
	g_autoptr(psim_outfile) file = psim_outfile_open(path, inputs, error);

	return file && psim_outfile_write(file, data, size, error) &&
	       psim_outfile_commit(file, error);
}
