/* Undoing gzip, xz, zstd and bzip2 as the bytes are read. All of libarchive is here. */
#ifndef PSIM_FORMATS_UNPACK_H
#define PSIM_FORMATS_UNPACK_H

#include "formats/input.h"

struct psim_unpacker;

/* Whether @path ends as the name of a packed file does. */
gboolean psim_is_packed_name(const char *path);

/*
 * @head, of at most PSIM_INPUT_HEAD_BYTES, is the start of the packed data, and @read_func gives
 * the rest. NULL if it is not packed. @name is for messages, and must outlive the unpacker.
 */
struct psim_unpacker *psim_unpacker_new(const char *name, const uint8_t *head, size_t size,
					psim_read_func read_func, void *data);
void psim_unpacker_free(struct psim_unpacker *unpacker);

/* As a psim_read_func. */
ssize_t psim_unpacker_read(struct psim_unpacker *unpacker, void *buffer, size_t size,
			   GError **error);
/* TRUE once gzip data has ended before its trailer. For the others, that is an error. */
gboolean psim_unpacker_cut_short(const struct psim_unpacker *unpacker);

#endif
