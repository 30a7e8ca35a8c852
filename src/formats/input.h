/* The bytes of a capture: a file, a folder, standard input or a zip member, unpacked. */
#ifndef PSIM_FORMATS_INPUT_H
#define PSIM_FORMATS_INPUT_H

#include "base/base.h"

#include <sys/types.h>

/* How much of the start a format is recognised from. */
#define PSIM_INPUT_HEAD_BYTES 65536
#define PSIM_INPUT_KEPT_BYTES (UINT64_C(1) << 30)

enum psim_input_kind {
	PSIM_INPUT_FILE, /* A plain file, which a library may open again by its path. */
	PSIM_INPUT_FOLDER,
	PSIM_INPUT_STREAM, /* A pipe or unpacked data: it can be read only once. */
};

struct psim_input {
	enum psim_input_kind kind;
	char *name; /* For messages; the path of a file or folder. */
	const uint8_t *head; /* The first bytes, followed by a NUL. Reading starts with them. */
	size_t head_size;
	struct psim_input_state *state;
};

/* Like read(2), but -1 sets @error. */
typedef ssize_t (*psim_read_func)(void *data, void *buffer, size_t size, GError **error);

/* @raw leaves data alone that only looks packed. */
struct psim_input *psim_input_open(const char *path, gboolean raw, GError **error);
/* Over any source of bytes, which must outlive the input. They are not unpacked. */
struct psim_input *psim_input_new(const char *name, psim_read_func read_func, void *data,
				  GError **error);
void psim_input_free(struct psim_input *input);
typedef struct psim_input psim_input;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_input, psim_input_free)

static inline gboolean psim_input_starts_with(const struct psim_input *input, const char *text)
{
	return g_str_has_prefix((const char *)input->head, text);
}

/* Fills @buffer, unless the input ends first. 0 at the end, -1 on error. */
ssize_t psim_input_read(struct psim_input *input, void *buffer, size_t size, GError **error);
/* The whole input, or one byte more than @limit_bytes of it. */
GString *psim_input_load(struct psim_input *input, size_t limit_bytes, GError **error);
/* The share of the file that was read so far; negative if its size is unknown. */
double psim_input_fraction(const struct psim_input *input);
/* TRUE once a gzip stream has ended before its trailer. What came before it was delivered. */
gboolean psim_input_cut_short(const struct psim_input *input);
/*
 * A path from which a library can read the whole input: its own, or for a stream that of a
 * temporary copy, which lasts as long as @input. Call it before any read.
 */
const char *psim_input_path(struct psim_input *input, GError **error);

/*
 * To read an opened path twice. A pipe is kept in a temporary file, of up to PSIM_INPUT_KEPT_BYTES,
 * from psim_input_keep(), which comes before any read, until psim_input_forget().
 */
void psim_input_keep(struct psim_input *input);
void psim_input_forget(struct psim_input *input);
/* FALSE if the start is lost, or cannot be read again. */
gboolean psim_input_rewind(struct psim_input *input);

/* Hash the bytes as stored. Ask before any read, and collect after the last. */
void psim_input_want_sha256(struct psim_input *input);
char *psim_input_sha256(struct psim_input *input);

#endif
