#include "formats/input.h"

#include "base/tempfile.h"
#include "formats/unpack.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHUNK_BYTES ((size_t)1 << 18)

struct psim_input_state {
	psim_read_func read;
	void *data;
	int fd;
	uint64_t stored_bytes; /* 0 if unknown. */
	uint64_t done_bytes;
	GChecksum *checksum;
	GByteArray *early; /* Stored bytes read while opening, in case a checksum is wanted. */
	gboolean opened;
	uint8_t head[PSIM_INPUT_HEAD_BYTES + 1];
	size_t head_used;
	struct psim_tempfile *copy; /* The whole input, unpacked. */
	GError *copy_error; /* The bytes are spent, so it stands for every later try. */
	gboolean raw;
	off_t start; /* Of a regular file; else -1. */
	struct psim_tempfile *kept; /* NULL unless a pipe's bytes are being kept. */
	uint64_t kept_bytes;
	gboolean forgetting; /* What is kept goes once it has been read again. */
	struct psim_unpacker *unpacker;
};

static struct psim_tempfile *new_tempfile(void)
{
	return psim_tempfile_new(g_get_tmp_dir(), PSIM_TEMPFILE_UNNAMED, 0600);
}

static gboolean append(const struct psim_tempfile *file, const uint8_t *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		const ssize_t count = write(file->fd, bytes + done, size - done);

		if (count < 0 && errno != EINTR)
			return FALSE;
		done += (size_t)MAX(count, 0);
	}
	return TRUE;
}

void psim_input_forget(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (state->done_bytes >= state->kept_bytes)
		g_clear_pointer(&state->kept, psim_tempfile_free);
	state->forgetting = TRUE;
}

static void keep(struct psim_input *input, const void *bytes, size_t size)
{
	struct psim_input_state *state = input->state;

	if (state->kept && !state->forgetting &&
	    state->kept_bytes + size <= PSIM_INPUT_KEPT_BYTES && append(state->kept, bytes, size))
		state->kept_bytes += size;
	else
		g_clear_pointer(&state->kept, psim_tempfile_free);
}

static ssize_t read_fd(void *data, void *buffer, size_t size, GError **error)
{
	struct psim_input *input = data;
	const struct psim_input_state *state = input->state;
	const gboolean again = state->kept && state->done_bytes < state->kept_bytes;
	ssize_t count;

	do
		count = again ? pread(state->kept->fd, buffer, size, (off_t)state->done_bytes)
			      : read(state->fd, buffer, size);
	while (count < 0 && errno == EINTR);
	if (count < 0)
		psim_error_set(error, PSIM_ERROR_FILE, "%s: cannot read: %s", input->name,
			       g_strerror(errno));
	else if (!again)
		keep(input, buffer, (size_t)count);
	return count;
}

static ssize_t read_stored(void *data, void *buffer, size_t size, GError **error)
{
	struct psim_input_state *state = data;
	const ssize_t count = state->read(state->data, buffer, size, error);

	if (count <= 0)
		return count;
	state->done_bytes += (uint64_t)count;
	if (state->checksum)
		g_checksum_update(state->checksum, buffer, count);
	else if (!state->opened)
		g_byte_array_append(state->early, buffer, (unsigned int)count);
	return count;
}

static ssize_t fill(struct psim_input *input, uint8_t *buffer, size_t size, GError **error)
{
	size_t done = 0;

	while (done < size) {
		const ssize_t count =
			input->state->unpacker
				? psim_unpacker_read(input->state->unpacker, buffer + done,
						     size - done, error)
				: read_stored(input->state, buffer + done, size - done, error);

		if (count < 0)
			return -1;
		if (count == 0)
			break;
		done += (size_t)count;
	}
	return (ssize_t)done;
}

static gboolean read_head(struct psim_input *input, GError **error)
{
	struct psim_input_state *state = input->state;
	ssize_t count = fill(input, state->head, PSIM_INPUT_HEAD_BYTES, error);

	if (!state->raw && count > 0)
		state->unpacker = psim_unpacker_new(input->name, state->head, (size_t)count,
						    read_stored, state);
	if (state->unpacker) {
		input->kind = PSIM_INPUT_STREAM;
		count = fill(input, state->head, PSIM_INPUT_HEAD_BYTES, error);
	}
	if (count < 0)
		return FALSE;
	input->head_size = (size_t)count;
	state->head[count] = '\0';
	state->opened = TRUE;
	return TRUE;
}

static struct psim_input *input_new(const char *name, psim_read_func read_func, void *data)
{
	struct psim_input *input = g_new0(struct psim_input, 1);

	input->kind = PSIM_INPUT_STREAM;
	input->name = g_strdup(name);
	input->state = g_new0(struct psim_input_state, 1);
	input->state->read = read_func;
	input->state->data = data;
	input->state->fd = -1;
	input->state->start = -1;
	input->state->early = g_byte_array_new();
	input->head = input->state->head;
	return input;
}

struct psim_input *psim_input_new(const char *name, psim_read_func read_func, void *data,
				  GError **error)
{
	g_autoptr(psim_input) input = input_new(name, read_func, data);

	/* These bytes were unpacked once, and a second layer could swell a millionfold. */
	input->state->raw = TRUE;
	return read_head(input, error) ? g_steal_pointer(&input) : NULL;
}

struct psim_input *psim_input_open(const char *path, gboolean raw, GError **error)
{
	const gboolean is_stdin = strcmp(path, "-") == 0;
	g_autoptr(psim_input) input = input_new(is_stdin ? "standard input" : path, read_fd, NULL);
	struct psim_input_state *state = input->state;
	struct stat status;

	state->data = input;
	state->raw = raw;
	state->fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	if (state->fd < 0 || fstat(state->fd, &status) != 0) {
		psim_error_set(error, PSIM_ERROR_FILE, "%s: %s; check the path", input->name,
			       g_strerror(errno));
		return NULL;
	}
	if (S_ISDIR(status.st_mode) && !is_stdin) {
		input->kind = PSIM_INPUT_FOLDER;
		return g_steal_pointer(&input);
	}
	if (S_ISREG(status.st_mode)) {
		input->kind = is_stdin ? PSIM_INPUT_STREAM : PSIM_INPUT_FILE;
		state->stored_bytes = (uint64_t)status.st_size;
		state->start = lseek(state->fd, 0, SEEK_CUR);
	}
	return read_head(input, error) ? g_steal_pointer(&input) : NULL;
}

void psim_input_keep(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (input->kind != PSIM_INPUT_STREAM || state->start >= 0)
		return;
	state->kept = new_tempfile();
	keep(input, state->early->data, state->early->len);
}

gboolean psim_input_rewind(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (input->kind == PSIM_INPUT_FOLDER || state->copy)
		return TRUE;
	if (!state->kept && (state->start < 0 || lseek(state->fd, state->start, SEEK_SET) < 0))
		return FALSE;
	g_clear_pointer(&state->unpacker, psim_unpacker_free);
	g_clear_pointer(&state->checksum, g_checksum_free);
	g_byte_array_set_size(state->early, 0);
	state->done_bytes = state->head_used = 0;
	state->opened = FALSE;
	return read_head(input, NULL);
}

void psim_input_free(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (state->fd >= 0)
		close(state->fd);
	g_clear_pointer(&state->kept, psim_tempfile_free);
	g_clear_pointer(&state->copy, psim_tempfile_free);
	g_clear_pointer(&state->unpacker, psim_unpacker_free);
	g_clear_error(&state->copy_error);
	g_checksum_free(state->checksum);
	g_byte_array_unref(state->early);
	g_free(state);
	g_free(input->name);
	g_free(input);
}

ssize_t psim_input_read(struct psim_input *input, void *buffer, size_t size, GError **error)
{
	struct psim_input_state *state = input->state;
	const size_t held = MIN(size, input->head_size - state->head_used);

	memcpy(buffer, state->head + state->head_used, held);
	state->head_used += held;

	const ssize_t count = fill(input, (uint8_t *)buffer + held, size - held, error);

	return count < 0 ? -1 : count + (ssize_t)held;
}

GString *psim_input_load(struct psim_input *input, size_t limit_bytes, GError **error)
{
	g_autoptr(GString) bytes = g_string_sized_new(limit_bytes + 1);
	const ssize_t size = psim_input_read(input, bytes->str, limit_bytes + 1, error);

	return size < 0 ? NULL : g_string_set_size(g_steal_pointer(&bytes), (size_t)size);
}

double psim_input_fraction(const struct psim_input *input)
{
	const struct psim_input_state *state = input->state;

	return state->stored_bytes ? (double)state->done_bytes / (double)state->stored_bytes : -1;
}

gboolean psim_input_cut_short(const struct psim_input *input)
{
	return input->state->unpacker && psim_unpacker_cut_short(input->state->unpacker);
}

static gboolean copy_all(struct psim_input *input, const struct psim_tempfile *copy, GError **error)
{
	g_autofree uint8_t *buffer = g_malloc(CHUNK_BYTES);
	ssize_t count = 0;

	while (copy && (count = psim_input_read(input, buffer, CHUNK_BYTES, error)) > 0)
		if (!append(copy, buffer, (size_t)count))
			break;
	if (copy && count <= 0)
		return count == 0;
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_FILE,
		"%s: cannot make a temporary copy: %s; set TMPDIR, or give a plain file",
		input->name, g_strerror(errno));
}

const char *psim_input_path(struct psim_input *input, GError **error)
{
	struct psim_input_state *state = input->state;

	if (input->kind != PSIM_INPUT_STREAM)
		return input->name;
	if (!state->copy && !state->copy_error) {
		psim_input_forget(input);
		state->copy = new_tempfile();
		copy_all(input, state->copy, &state->copy_error);
	}
	if (!state->copy_error)
		return state->copy->path;
	g_propagate_error(error, g_error_copy(state->copy_error));
	return NULL;
}

void psim_input_want_sha256(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (state->checksum)
		return;
	state->checksum = g_checksum_new(G_CHECKSUM_SHA256);
	g_checksum_update(state->checksum, state->early->data, state->early->len);
}

char *psim_input_sha256(struct psim_input *input)
{
	struct psim_input_state *state = input->state;
	g_autofree uint8_t *buffer = g_malloc(CHUNK_BYTES);
	ssize_t count;

	/* A library that read the file by its path, or an early stop, left bytes unread here. */
	do
		count = read_stored(state, buffer, CHUNK_BYTES, NULL);
	while (count > 0);
	return count < 0 ? NULL : g_strdup(g_checksum_get_string(state->checksum));
}
