#include "base/outfile.h"

#include "base/tempfile.h"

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
	struct psim_tempfile *temporary; /* NULL if written directly. */
	int fd;
	gboolean replaces;
	mode_t old_mode;
};

static gboolean fail(const struct psim_outfile *file, GError **error)
{
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_FILE,
		"%s: cannot write: %s; check the folder, its rights and its free space", file->path,
		g_strerror(errno));
}

/* For a file that need not exist: its folder, with links followed, and its name. */
static char *place_of(const char *path)
{
	g_autofree char *folder = g_path_get_dirname(path);
	g_autofree char *name = g_path_get_basename(path);
	char *resolved = realpath(folder, NULL);
	char *place = g_build_filename(resolved ? resolved : folder, name, NULL);

	free(resolved);
	return place;
}

gboolean psim_outfile_is_input(const char *output_path, const GPtrArray *inputs)
{
	struct stat output;
	g_autofree char *place = stat(output_path, &output) != 0 ? place_of(output_path) : NULL;

	for (unsigned int i = 0; inputs && i < inputs->len; i++) {
		const char *path = inputs->pdata[i];
		g_autofree char *own_place = place ? place_of(path) : NULL;
		struct stat input;
		const int status =
			strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(path, &input);

		if (place ? strcmp(place, own_place) == 0
			  : status == 0 && input.st_dev == output.st_dev &&
				    input.st_ino == output.st_ino)
			return TRUE;
	}
	return FALSE;
}

static int open_temporary(struct psim_outfile *file, enum psim_tempfile_kind kind)
{
	g_autofree char *folder = g_path_get_dirname(file->target);
	struct psim_tempfile *temporary = psim_tempfile_new(folder, kind, 0666);

	if (!temporary)
		return -1;
	g_clear_pointer(&file->temporary, psim_tempfile_free);
	file->temporary = temporary;
	return temporary->fd;
}

struct psim_outfile *psim_outfile_open(const char *path, const GPtrArray *inputs, GError **error)
{
	struct stat old;
	const gboolean is_stdout = strcmp(path, "-") == 0;
	const gboolean exists = !is_stdout && stat(path, &old) == 0;

	if ((exists ? S_ISREG(old.st_mode) : !is_stdout) && psim_outfile_is_input(path, inputs)) {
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
		char *resolved = realpath(path, NULL);

		file->target = g_strdup(resolved ? resolved : path);
		free(resolved);
		file->replaces = exists;
		file->old_mode = exists ? old.st_mode & 0777 : 0;
		file->fd = open_temporary(file, PSIM_TEMPFILE_UNNAMED);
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

const char *psim_outfile_temporary_path(struct psim_outfile *file)
{
	if (!file->temporary ||
	    (!file->temporary->folder && open_temporary(file, PSIM_TEMPFILE_NAMED) < 0))
		return NULL;
	file->fd = file->temporary->fd;
	return file->temporary->path;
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
	if (file->replaces && !sync_file(file->temporary->path))
		return fail(file, error);
	if (file->replaces)
		chmod(file->temporary->path, file->old_mode);
	if (!psim_tempfile_move(file->temporary, file->target))
		return fail(file, error);
	g_clear_pointer(&file->temporary, psim_tempfile_free);
	file->fd = -1;
	return TRUE;
}

void psim_outfile_free(struct psim_outfile *file)
{
	if (file->temporary)
		psim_tempfile_free(file->temporary);
	else if (file->fd >= 0)
		close(file->fd);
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
