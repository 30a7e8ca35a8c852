#include "formats/unpack.h"

#include <archive.h>
#include <gio/gio.h>
#include <string.h>

#define PACKED_BYTES ((size_t)1 << 18)

struct packing {
	const char *name;
	const char *extension;
	const char *signature; /* A question mark stands for any byte. */
	/* NULL for gzip, which GIO undoes: libarchive does not check its CRC. */
	int (*support)(struct archive *archive);
};

static const struct packing packings[] = {
	{ "gzip", ".gz", "\x1f\x8b\x08", NULL },
	{ "xz", ".xz", "\3757zXZ", archive_read_support_filter_xz },
	{ "bzip2", ".bz2", "BZh?1AY&SY", archive_read_support_filter_bzip2 },
	{ "zstd", ".zst", "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd },
	/* pzstd starts with a frame to be skipped. */
	{ "zstd", ".zst", "\x50\x2a\x4d\x18", archive_read_support_filter_zstd },
};

struct psim_unpacker {
	const char *name;
	const struct packing *packing;
	psim_read_func read;
	void *data;
	uint8_t packed[PACKED_BYTES];
	size_t packed_size;
	size_t packed_used;
	uint64_t offset; /* Of the end of `packed`, in the file. */

	GConverter *gzip;
	gboolean between_members;
	gboolean cut_short;

	struct archive *archive;
	gboolean ended;
	GError *read_error;
};

static const struct packing *packing_of(const uint8_t *head, size_t size)
{
	for (size_t i = 0; i < G_N_ELEMENTS(packings); i++) {
		const uint8_t *signature = (const uint8_t *)packings[i].signature;
		size_t at = 0;

		while (at < size && signature[at] &&
		       (signature[at] == '?' || signature[at] == head[at]))
			at++;
		if (!signature[at])
			return &packings[i];
	}
	return NULL;
}

gboolean psim_is_packed_name(const char *path)
{
	for (size_t i = 0; i < G_N_ELEMENTS(packings); i++)
		if (g_str_has_suffix(path, packings[i].extension))
			return TRUE;
	return FALSE;
}

struct psim_unpacker *psim_unpacker_new(const char *name, const uint8_t *head, size_t size,
					psim_read_func read_func, void *data)
{
	const struct packing *packing = packing_of(head, size);

	if (!packing)
		return NULL;

	struct psim_unpacker *unpacker = g_new0(struct psim_unpacker, 1);

	unpacker->name = name;
	unpacker->packing = packing;
	unpacker->read = read_func;
	unpacker->data = data;
	unpacker->offset = unpacker->packed_size = size;
	memcpy(unpacker->packed, head, size);
	if (!packing->support)
		unpacker->gzip =
			G_CONVERTER(g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP));
	return unpacker;
}

void psim_unpacker_free(struct psim_unpacker *unpacker)
{
	g_clear_object(&unpacker->gzip);
	g_clear_pointer(&unpacker->archive, archive_read_free);
	g_clear_error(&unpacker->read_error);
	g_free(unpacker);
}

static ssize_t refill(struct psim_unpacker *unpacker, GError **error)
{
	const ssize_t count = unpacker->read(unpacker->data, unpacker->packed, PACKED_BYTES, error);

	unpacker->packed_size = (size_t)MAX(count, 0);
	unpacker->packed_used = 0;
	unpacker->offset += unpacker->packed_size;
	return count;
}

static ssize_t fail(struct psim_unpacker *unpacker, GError **error)
{
	if (unpacker->read_error)
		g_propagate_error(error, g_steal_pointer(&unpacker->read_error));
	else
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "%s: damaged %s data before offset %" G_GUINT64_FORMAT
			       "; copy the file again",
			       unpacker->name, unpacker->packing->name, unpacker->offset);
	return -1;
}

static ssize_t read_gzip(struct psim_unpacker *unpacker, void *buffer, size_t size, GError **error)
{
	gsize written = 0;

	while (!written) {
		g_autoptr(GError) cause = NULL;
		gsize used = 0;
		const GConverterResult result = g_converter_convert(
			unpacker->gzip, unpacker->packed + unpacker->packed_used,
			unpacker->packed_size - unpacker->packed_used, buffer, size,
			G_CONVERTER_NO_FLAGS, &used, &written, &cause);

		if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_PARTIAL_INPUT)) {
			const ssize_t count = refill(unpacker, error);

			if (count > 0)
				continue;
			unpacker->cut_short = count == 0 && !unpacker->between_members;
			return count;
		}
		if (cause)
			return fail(unpacker, error);
		unpacker->packed_used += used;
		/* Joined files, and those of pigz or bgzip, have several members. */
		unpacker->between_members = result == G_CONVERTER_FINISHED;
		if (unpacker->between_members)
			g_converter_reset(unpacker->gzip);
	}
	return (ssize_t)written;
}

static la_ssize_t give_packed(struct archive *archive G_GNUC_UNUSED, void *data, const void **bytes)
{
	struct psim_unpacker *unpacker = data;

	if (unpacker->read_error || (unpacker->packed_used == unpacker->packed_size &&
				     refill(unpacker, &unpacker->read_error) < 0))
		return -1;
	*bytes = unpacker->packed;
	unpacker->packed_used = unpacker->packed_size;
	return (la_ssize_t)unpacker->packed_size;
}

static gboolean open_archive(struct psim_unpacker *unpacker, GError **error)
{
	struct archive *archive = unpacker->archive = archive_read_new();
	struct archive_entry *entry;

	if (unpacker->packing->support(archive) != ARCHIVE_OK)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
				      "%s: this libarchive was built without %s; unpack it first",
				      unpacker->name, unpacker->packing->name);
	archive_read_support_format_raw(archive);
	archive_read_support_format_empty(archive);

	int status = archive_read_open(archive, unpacker, NULL, give_packed, NULL);

	if (status == ARCHIVE_OK)
		status = archive_read_next_header(archive, &entry);
	unpacker->ended = status == ARCHIVE_EOF;
	/* The file itself counts as a filter. Each further layer could swell a thousandfold. */
	if (archive_filter_count(archive) > 2)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
				      "%s: packed more than once; unpack it first", unpacker->name);
	if ((status == ARCHIVE_OK || unpacker->ended) && archive_filter_count(archive) == 2 &&
	    !archive_errno(archive))
		return TRUE;
	fail(unpacker, error);
	return FALSE;
}

ssize_t psim_unpacker_read(struct psim_unpacker *unpacker, void *buffer, size_t size,
			   GError **error)
{
	if (unpacker->gzip)
		return read_gzip(unpacker, buffer, size, error);
	if (!unpacker->archive && !open_archive(unpacker, error))
		return -1;

	const ssize_t count =
		unpacker->ended ? 0 : archive_read_data(unpacker->archive, buffer, size);

	unpacker->ended = count == 0;
	return count < 0 ? fail(unpacker, error) : count;
}

gboolean psim_unpacker_cut_short(const struct psim_unpacker *unpacker)
{
	return unpacker->cut_short;
}
