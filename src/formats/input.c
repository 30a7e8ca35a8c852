#include "formats/input.h"

#include "base/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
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
	char *copy_path;
	gboolean raw;
	off_t start; /* Of a regular file; else -1. */
	int kept_fd; /* -1 unless a pipe's bytes are being kept. */
	uint64_t kept_bytes;

	GConverter *gzip;
	uint8_t *packed;
	size_t packed_size;
	size_t packed_used;
	gboolean between_members;
	gboolean cut_short;
};

void psim_input_forget(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (state->kept_fd < 0 || state->done_bytes < state->kept_bytes)
		return;
	close(state->kept_fd);
	state->kept_fd = -1;
}

static void keep(struct psim_input *input, const void *bytes, size_t size)
{
	struct psim_input_state *state = input->state;

	if (state->kept_fd >= 0 && state->kept_bytes + size <= PSIM_INPUT_KEPT_BYTES &&
	    write(state->kept_fd, bytes, size) == (ssize_t)size)
		state->kept_bytes += size;
	else
		psim_input_forget(input);
}

static ssize_t read_fd(void *data, void *buffer, size_t size, GError **error)
{
	struct psim_input *input = data;
	const struct psim_input_state *state = input->state;
	const gboolean again = state->done_bytes < state->kept_bytes;
	ssize_t count;

	do
		count = again ? pread(state->kept_fd, buffer, size, (off_t)state->done_bytes)
			      : read(state->fd, buffer, size);
	while (count < 0 && errno == EINTR);
	if (count < 0)
		psim_error_set(error, PSIM_ERROR_FILE, "%s: cannot read: %s", input->name,
			       g_strerror(errno));
	else if (!again)
		keep(input, buffer, (size_t)count);
	return count;
}

static ssize_t read_stored(struct psim_input_state *state, void *buffer, size_t size,
			   GError **error)
{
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

static ssize_t read_gzip(struct psim_input *input, void *buffer, size_t size, GError **error)
{
	struct psim_input_state *state = input->state;
	gsize written = 0;

	while (!written) {
		g_autoptr(GError) cause = NULL;
		gsize used = 0;
		const GConverterResult result =
			g_converter_convert(state->gzip, state->packed + state->packed_used,
					    state->packed_size - state->packed_used, buffer, size,
					    G_CONVERTER_NO_FLAGS, &used, &written, &cause);

		if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_PARTIAL_INPUT)) {
			const ssize_t count = read_stored(state, state->packed, CHUNK_BYTES, error);

			if (count <= 0) {
				state->cut_short = count == 0 && !state->between_members;
				return count;
			}
			state->packed_size = (size_t)count;
			state->packed_used = 0;
			continue;
		}
		if (cause) {
			psim_error_set(error, PSIM_ERROR_CAPTURE,
				       "%s: damaged gzip data before offset %" G_GUINT64_FORMAT
				       "; copy the file again",
				       input->name, state->done_bytes);
			return -1;
		}
		state->packed_used += used;
		/* Joined files, and those of pigz or bgzip, have several members. */
		state->between_members = result == G_CONVERTER_FINISHED;
		if (state->between_members)
			g_converter_reset(state->gzip);
	}
	return (ssize_t)written;
}

static ssize_t fill(struct psim_input *input, uint8_t *buffer, size_t size, GError **error)
{
	size_t done = 0;

	while (done < size) {
		const ssize_t count =
			input->state->gzip
				? read_gzip(input, buffer + done, size - done, error)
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

	if (!state->raw && count >= 3 && memcmp(state->head, "\x1f\x8b\x08", 3) == 0) {
		input->kind = PSIM_INPUT_STREAM;
		state->gzip = G_CONVERTER(g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP));
		state->packed_size = (size_t)count;
		state->packed = memcpy(g_malloc(CHUNK_BYTES), state->head, state->packed_size);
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
	input->state->fd = input->state->kept_fd = -1;
	input->state->start = -1;
	input->state->early = g_byte_array_new();
	input->head = input->state->head;
	return input;
}

struct psim_input *psim_input_new(const char *name, psim_read_func read_func, void *data,
				  GError **error)
{
	g_autoptr(psim_input) input = input_new(name, read_func, data);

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
	g_autofree char *path = NULL;

	if (input->kind != PSIM_INPUT_STREAM || state->start >= 0)
		return;
	state->kept_fd = g_file_open_tmp("panelsim-XXXXXX", &path, NULL);
	if (path)
		unlink(path);
	keep(input, state->early->data, state->early->len);
}

gboolean psim_input_rewind(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (input->kind == PSIM_INPUT_FOLDER || state->copy_path)
		return TRUE;
	if (state->kept_fd < 0 &&
	    (state->start < 0 || lseek(state->fd, state->start, SEEK_SET) < 0))
		return FALSE;
	g_clear_object(&state->gzip);
	g_clear_pointer(&state->packed, g_free);
	g_clear_pointer(&state->checksum, g_checksum_free);
	g_byte_array_set_size(state->early, 0);
	state->done_bytes = state->head_used = state->packed_used = 0;
	state->opened = state->between_members = state->cut_short = FALSE;
	return read_head(input, NULL);
}

void psim_input_free(struct psim_input *input)
{
	struct psim_input_state *state = input->state;

	if (state->fd >= 0)
		close(state->fd);
	if (state->kept_fd >= 0)
		close(state->kept_fd);
	if (state->copy_path)
		unlink(state->copy_path);
	if (state->gzip)
		g_object_unref(state->gzip);
	g_checksum_free(state->checksum);
	g_byte_array_unref(state->early);
	g_free(state->copy_path);
	g_free(state->packed);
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
	return input->state->cut_short;
}

const char *psim_input_path(struct psim_input *input, GError **error)
{
	struct psim_input_state *state = input->state;

	if (input->kind != PSIM_INPUT_STREAM)
		return input->name;
	if (state->copy_path)
		return state->copy_path;

	const int fd = g_file_open_tmp("panelsim-XXXXXX", &state->copy_path, NULL);

	if (fd < 0) {
		psim_error_set(error, PSIM_ERROR_FILE,
			       "%s: cannot make a temporary copy; set TMPDIR, or give a plain file",
			       input->name);
		return NULL;
	}
	close(fd);
	psim_input_forget(input);

	g_autoptr(psim_outfile) copy = psim_outfile_open(state->copy_path, NULL, error);
	g_autofree uint8_t *buffer = g_malloc(CHUNK_BYTES);
	ssize_t count = copy ? 1 : -1;

	while (count > 0) {
		count = psim_input_read(input, buffer, CHUNK_BYTES, error);
		if (count > 0 && !psim_outfile_write(copy, buffer, (size_t)count, error))
			return NULL;
	}
	return count == 0 && psim_outfile_commit(copy, error) ? state->copy_path : NULL;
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
