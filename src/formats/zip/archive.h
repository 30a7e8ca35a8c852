/* Zip files, and the numbered members in which captures keep a stream. All of libzip is here. */
#ifndef PSIM_FORMATS_ZIP_ARCHIVE_H
#define PSIM_FORMATS_ZIP_ARCHIVE_H

#include "formats/input.h"

/* Limits on the member that describes a capture; panelsim-captures(7) states them. */
#define PSIM_MAX_ZIP_HEADER_BYTES (1u << 20)
#define PSIM_MAX_ZIP_CHANNELS 1024

struct psim_archive;

gboolean psim_archive_is_zip(const struct psim_input *input);
/* Refuses a directory that is damaged, or that promises more than the file can hold. */
struct psim_archive *psim_archive_open(struct psim_input *input, GError **error);
void psim_archive_free(struct psim_archive *archive);
typedef struct psim_archive psim_archive;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_archive, psim_archive_free)

gboolean psim_archive_has(const struct psim_archive *archive, const char *name);
/* The same for any input; FALSE unless it is a zip file. */
gboolean psim_archive_input_has(struct psim_input *input, const char *name);
/* A small member, with a NUL after it. */
char *psim_archive_text(struct psim_archive *archive, const char *name, GError **error);
/* Call once all chains are open: fails if a member that none took has a damaged name. */
gboolean psim_archive_check_rest(const struct psim_archive *archive, GError **error);

struct psim_member {
	const char *name;
	uint64_t index;
	uint64_t size;
	uint32_t crc;
};

/* Members that make one stream, each checked against the directory. Its archive must outlive it. */
struct psim_chain {
	struct psim_archive *archive;
	struct psim_member *members; /* At least one. */
	size_t count;
	uint64_t size;
	uint64_t done_bytes;

	size_t current;
	uint64_t current_bytes;
	uint32_t current_crc;
	struct zip_file *file;
};

struct psim_chain *psim_chain_single(struct psim_archive *archive, const char *name,
				     GError **error);
/* The members named @prefix and a number: all from @first, and at least @least of them. */
struct psim_chain *psim_chain_numbered(struct psim_archive *archive, const char *prefix,
				       uint64_t first, uint64_t least, GError **error);
void psim_chain_free(struct psim_chain *chain);
typedef struct psim_chain psim_chain;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_chain, psim_chain_free)

/* A psim_read_func over a chain. It fills @buffer, unless the chain ends first. */
ssize_t psim_chain_read(void *data, void *buffer, size_t size, GError **error);
/* Account for the next bytes, all of one member, that were unpacked elsewhere. 0 ends too early. */
gboolean psim_chain_check(struct psim_chain *chain, const void *bytes, size_t size, GError **error);
/* Read on until all that was read is proven, or with @whole until the chain ends. */
gboolean psim_chain_finish(struct psim_chain *chain, gboolean whole, GError **error);

/* Whether some bytes were passed on whose CRC is yet to come. */
static inline gboolean psim_chain_in_member(const struct psim_chain *chain)
{
	return chain->current_bytes && chain->current_bytes < chain->members[chain->current].size;
}

#endif
