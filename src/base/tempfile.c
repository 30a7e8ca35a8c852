#include "base/tempfile.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

/* A named file has a folder to itself, since libzip makes temporary files of its own beside it. */
struct psim_temp_folder {
	char *path;
	pid_t owner; /* A forked child inherits the list, but not the folders. */
	struct psim_temp_folder *_Atomic next;
};

static const int fatal_signals[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU };

static struct psim_temp_folder *_Atomic folders;
static atomic_bool dying;
G_LOCK_DEFINE_STATIC(folders);

/* By system calls alone, for the signal handler. Another thread may still be adding files. */
static void remove_folder(const char *path)
{
	for (int tries = 0; tries < 8 && rmdir(path) != 0 && errno != ENOENT; tries++) {
		_Alignas(struct dirent64) char list[4096];
		const int fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);

		if (fd < 0)
			return;

		const ssize_t size = getdents64(fd, list, sizeof(list));

		for (ssize_t at = 0; at < size;) {
			const struct dirent64 *entry = (const void *)(list + at);

			unlinkat(fd, entry->d_name, 0);
			at += entry->d_reclen;
		}
		close(fd);
	}
}

static void clean_up_and_die(int number)
{
	dying = TRUE;
	for (const struct psim_temp_folder *folder = folders; folder; folder = folder->next)
		if (folder->owner == getpid())
			remove_folder(folder->path);
	signal(number, SIG_DFL);
	raise(number);
}

/* A signal that the host program handles or ignores is left to it. */
static void replace_handlers(void (*from)(int), void (*to)(int))
{
	struct sigaction action = { .sa_handler = to };
	struct sigaction old;

	sigfillset(&action.sa_mask);
	for (size_t i = 0; i < G_N_ELEMENTS(fatal_signals); i++)
		if (sigaction(fatal_signals[i], NULL, &old) == 0 && old.sa_handler == from)
			sigaction(fatal_signals[i], &action, NULL);
}

static struct psim_temp_folder *folder_new(const char *parent)
{
	g_autofree char *path = g_build_filename(parent, ".panelsim-XXXXXX", NULL);
	struct psim_temp_folder *folder = NULL;
	sigset_t all;
	sigset_t before;

	/* No signal may come between making the folder and listing it. */
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	G_LOCK(folders);
	if (g_mkdtemp(path)) {
		folder = g_new(struct psim_temp_folder, 1);
		folder->path = g_steal_pointer(&path);
		folder->owner = getpid();
		folder->next = folders;
		folders = folder;
		replace_handlers(SIG_DFL, clean_up_and_die);
	}
	G_UNLOCK(folders);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return folder;
}

static void folder_free(struct psim_temp_folder *folder)
{
	struct psim_temp_folder *_Atomic *link = &folders;
	const int cause = errno;

	remove_folder(folder->path);
	G_LOCK(folders);
	while (*link != folder)
		link = &(*link)->next;
	*link = folder->next;
	if (!folders)
		replace_handlers(clean_up_and_die, SIG_DFL);
	G_UNLOCK(folders);
	/* The handler, on another thread, may be reading it. */
	if (!dying) {
		g_free(folder->path);
		g_free(folder);
	}
	errno = cause;
}

static gboolean open_unnamed(struct psim_tempfile *file, const char *folder, mode_t mode)
{
	const int fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
	g_autofree char *self = g_file_read_link("/proc/self", NULL);
	g_autofree char *path = self ? g_strdup_printf("/proc/%s/fd/%d", self, fd) : NULL;

	if (fd >= 0 && path && access(path, F_OK) == 0) {
		*file = (struct psim_tempfile){ .fd = fd, .path = g_steal_pointer(&path) };
		return TRUE;
	}
	if (fd >= 0)
		close(fd);
	return FALSE;
}

static gboolean open_named(struct psim_tempfile *file, const char *folder, mode_t mode)
{
	file->folder = folder_new(folder);
	if (!file->folder)
		return FALSE;
	file->path = g_build_filename(file->folder->path, "part", NULL);
	file->fd = open(file->path, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
	return file->fd >= 0;
}

struct psim_tempfile *psim_tempfile_new(const char *folder, enum psim_tempfile_kind kind,
					mode_t mode)
{
	struct psim_tempfile *file = g_new0(struct psim_tempfile, 1);

	file->fd = -1;
	if ((kind == PSIM_TEMPFILE_UNNAMED && open_unnamed(file, folder, mode)) ||
	    open_named(file, folder, mode))
		return file;
	psim_tempfile_free(file);
	return NULL;
}

static gboolean give_name(const struct psim_tempfile *file, const char *name)
{
	return linkat(AT_FDCWD, file->path, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
}

gboolean psim_tempfile_move(struct psim_tempfile *file, const char *target)
{
	if (file->folder)
		return rename(file->path, target) == 0;
	if (give_name(file, target))
		return TRUE;
	if (errno != EEXIST)
		return FALSE;

	/* A link replaces nothing, so the file needs a name to be renamed from. */
	g_autofree char *parent = g_path_get_dirname(target);

	file->folder = folder_new(parent);
	if (!file->folder)
		return FALSE;

	g_autofree char *name = g_build_filename(file->folder->path, "part", NULL);

	return give_name(file, name) && rename(name, target) == 0;
}

void psim_tempfile_free(struct psim_tempfile *file)
{
	if (file->fd >= 0)
		close(file->fd);
	if (file->folder)
		folder_free(file->folder);
	g_free(file->path);
	g_free(file);
}
