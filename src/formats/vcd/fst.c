/* FST waveforms: GTKWave's fst2vcd runs as a child, and what it prints is read as VCD. */
#include "formats/binary/file.h"
#include "formats/vcd/vcd.h"

#include <gio/gio.h>
#include <string.h>

#define CONVERTER "fst2vcd"

/* A block is a type, and a big-endian length that counts itself. */
#define BLOCK_START_BYTES 9
#define HEADER_BLOCK "\0\0\0\0\0\0\0\x01\x49"
/* This block holds the whole file in gzip, after a second length. */
#define WRAPPER_TYPE 0xfe
#define WRAPPED_AT 17

struct fst {
	const char *name;
	GSubprocess *child;
	struct psim_input *text;
	void *vcd;
};

static gboolean fst_recognise(struct psim_input *input)
{
	return input->head_size > WRAPPED_AT + 3 &&
	       (memcmp(input->head, HEADER_BLOCK, BLOCK_START_BYTES) == 0 ||
		(input->head[0] == WRAPPER_TYPE &&
		 memcmp(input->head + WRAPPED_AT, "\x1f\x8b\x08", 3) == 0));
}

/* fst2vcd takes a file that is cut short for a shorter simulation. */
static gboolean check_blocks(const char *path, const char *name, GError **error)
{
	uint64_t size;
	g_autoptr(FILE) file = psim_file_open(path, name, &size, error);

	for (uint64_t offset = 0, length; file && offset < size; offset += 1 + length) {
		uint8_t start[BLOCK_START_BYTES];

		if (!psim_file_read(file, name, offset, start, sizeof(start), error))
			return FALSE;
		memcpy(&length, start + 1, sizeof(length));
		length = GUINT64_FROM_BE(length);
		if (length < sizeof(length) || length >= size - offset)
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_CAPTURE,
				"%s: offset %" G_GUINT64_FORMAT
				": an FST block is unfinished; let the simulation close its dump, or copy the file again",
				name, offset);
	}
	return file != NULL;
}

static gboolean start_child(struct fst *fst, const char *path, GError **error)
{
	g_autofree char *program = g_find_program_in_path(CONVERTER);
	g_autoptr(GError) cause = NULL;

	if (!program)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: an FST waveform is read through " CONVERTER
			", which is not on PATH; install the package gtkwave, or dump VCD",
			fst->name);
	fst->child =
		g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE,
				 &cause, program, "-f", path, NULL);
	return fst->child ||
	       PSIM_FAIL_WITH(error, PSIM_ERROR_FILE, "%s: %s; install the package gtkwave again",
			      fst->name, cause->message);
}

/* The text has ended only if the child has ended well. */
static ssize_t read_text(void *data, void *buffer, size_t size, GError **error)
{
	const struct fst *fst = data;
	g_autoptr(GError) cause = NULL;
	const ssize_t count = g_input_stream_read(g_subprocess_get_stdout_pipe(fst->child), buffer,
						  size, NULL, &cause);

	if (count > 0 || (count == 0 && g_subprocess_wait_check(fst->child, NULL, &cause)))
		return count;
	psim_error_set(error, PSIM_ERROR_CAPTURE,
		       "%s: " CONVERTER
		       " cannot read it (%s); let the simulation close its dump, or dump VCD",
		       fst->name, cause->message);
	return -1;
}

static void fst_close(void *state)
{
	struct fst *fst = state;

	g_clear_pointer(&fst->vcd, psim_vcd_reader.close);
	g_clear_pointer(&fst->text, psim_input_free);
	if (fst->child) {
		g_subprocess_force_exit(fst->child);
		g_subprocess_wait(fst->child, NULL, NULL);
		g_object_unref(fst->child);
	}
	g_free(fst);
}

typedef struct fst fst_state;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(fst_state, fst_close)

static void *fst_open(struct psim_input *input, const struct psim_options *options,
		      struct psim_header *header, GError **error)
{
	g_autoptr(fst_state) fst = g_new0(struct fst, 1);
	g_autofree char *name = g_strconcat(input->name, ", as " CONVERTER " prints it", NULL);
	const char *path = psim_input_path(input, error);

	fst->name = input->name;
	if (!path || !check_blocks(path, input->name, error) || !start_child(fst, path, error))
		return NULL;
	fst->text = psim_input_new(name, read_text, fst, error);
	fst->vcd = fst->text ? psim_vcd_reader.open(fst->text, options, header, error) : NULL;
	return fst->vcd ? g_steal_pointer(&fst) : NULL;
}

static gboolean fst_read(void *state, struct psim_collector *collector, GError **error)
{
	const struct fst *fst = state;

	return psim_vcd_reader.read(fst->vcd, collector, error);
}

const struct psim_reader psim_fst_reader = {
	.name = "fst",
	.recognise = fst_recognise,
	.open = fst_open,
	.read = fst_read,
	.close = fst_close,
};
