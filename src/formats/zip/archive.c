#include "formats/zip/archive.h"

#include "base/crc.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <zip.h>

#define REMEDY "copy or save the capture again"

/* Deflate cannot pack tighter than this. */
#define MAX_RATIO 1032

#define FIRST_NAME_LENGTH_AT 26
#define FIRST_NAME_AT 30

G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_t, zip_discard)

struct psim_archive {
	const char *name;
	const char *path;
	zip_t *zip;
	uint64_t stored_bytes;
	uint64_t untaken; /* Members in no chain. */
	GHashTable *numbered; /* For a name less its final digits, how many members share it. */
};

gboolean psim_archive_is_zip(const struct psim_input *input)
{
	return input->head_size >= 4 &&
	       (memcmp(input->head, "PK\3\4", 4) == 0 || memcmp(input->head, "PK\5\6", 4) == 0);
}

static zip_t *open_zip(const struct psim_archive *archive, int flags, GError **error)
{
	int code = 0;
	zip_t *zip = zip_open(archive->path, ZIP_RDONLY | flags, &code);

	if (!zip) {
		zip_error_t cause;

		zip_error_init_with_code(&cause, code);
		psim_error_set(
			error, PSIM_ERROR_CAPTURE,
			"%s: damaged zip file: no sound directory before its end at offset %" PRIu64
			" (%s); " REMEDY,
			archive->name, archive->stored_bytes,
			code == ZIP_ER_NOZIP ? "truncated?" : zip_error_strerror(&cause));
		zip_error_fini(&cause);
	}
	return zip;
}

static uint64_t count_numbered(const struct psim_archive *archive, const char *prefix)
{
	return GPOINTER_TO_SIZE(g_hash_table_lookup(archive->numbered, prefix));
}

static void note_number(struct psim_archive *archive, const char *name)
{
	size_t length = strlen(name);

	while (length && g_ascii_isdigit(name[length - 1]))
		length--;
	if (!name[length])
		return;

	char *prefix = g_strndup(name, length);
	const uint64_t count = count_numbered(archive, prefix) + 1;

	g_hash_table_insert(archive->numbered, prefix, GSIZE_TO_POINTER(count));
}

/* Members that overlap, or that swell beyond what deflate can do, are how zip bombs are made. */
static gboolean read_directory(struct psim_archive *archive, GError **error)
{
	uint64_t room_bytes = archive->stored_bytes;

	archive->untaken = (uint64_t)zip_get_num_entries(archive->zip, 0);
	for (uint64_t i = 0; i < archive->untaken; i++) {
		zip_stat_t entry = { .name = "a member" };
		const char *fault = NULL;

		if (zip_stat_index(archive->zip, i, 0, &entry) != 0)
			fault = "cannot be listed";
		else if (zip_name_locate(archive->zip, entry.name, 0) != (zip_int64_t)i)
			fault = "is listed twice";
		else if (entry.comp_size > room_bytes || entry.size / MAX_RATIO > entry.comp_size)
			fault = "declares more data than the file can hold";
		if (fault)
			return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
					      "%s: damaged zip file: %.60s %s; " REMEDY,
					      archive->name, entry.name, fault);
		room_bytes -= entry.comp_size;
		note_number(archive, entry.name);
	}
	return TRUE;
}

struct psim_archive *psim_archive_open(struct psim_input *input, GError **error)
{
	g_autoptr(psim_archive) archive = g_new0(struct psim_archive, 1);
	struct stat status;

	archive->name = input->name;
	archive->numbered = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	archive->path = psim_input_path(input, error);
	if (!archive->path)
		return NULL;
	if (stat(archive->path, &status) == 0)
		archive->stored_bytes = (uint64_t)status.st_size;
	archive->zip = open_zip(archive, 0, error);
	return archive->zip && read_directory(archive, error) ? g_steal_pointer(&archive) : NULL;
}

void psim_archive_free(struct psim_archive *archive)
{
	if (archive->zip)
		zip_discard(archive->zip);
	g_hash_table_unref(archive->numbered);
	g_free(archive);
}

gboolean psim_archive_has(const struct psim_archive *archive, const char *name)
{
	return zip_name_locate(archive->zip, name, 0) >= 0;
}

/* A long directory is slow to open, and the first member often settles the question. */
static gboolean starts_with_member(const struct psim_input *input, const char *name)
{
	const size_t length = strlen(name);

	return input->head_size >= FIRST_NAME_AT + length &&
	       input->head[FIRST_NAME_LENGTH_AT] == length &&
	       memcmp(input->head + FIRST_NAME_AT, name, length) == 0;
}

gboolean psim_archive_input_has(struct psim_input *input, const char *name)
{
	if (!psim_archive_is_zip(input))
		return FALSE;
	if (starts_with_member(input, name))
		return TRUE;

	g_autoptr(psim_archive) archive = psim_archive_open(input, NULL);

	return archive && psim_archive_has(archive, name);
}

char *psim_archive_text(struct psim_archive *archive, const char *name, GError **error)
{
	g_autoptr(psim_chain) chain = psim_chain_single(archive, name, error);

	if (!chain)
		return NULL;
	if (chain->size > PSIM_MAX_ZIP_HEADER_BYTES) {
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "%s: %s unpacks to more than the limit of %u MiB; " REMEDY,
			       archive->name, name, PSIM_MAX_ZIP_HEADER_BYTES >> 20);
		return NULL;
	}

	g_autofree char *text = g_malloc0(chain->size + 1);

	if (psim_chain_read(chain, text, chain->size, error) < 0)
		return NULL;
	if (strlen(text) == chain->size)
		return g_steal_pointer(&text);
	psim_error_set(error, PSIM_ERROR_CAPTURE, "%s: %s is not text; " REMEDY, archive->name,
		       name);
	return NULL;
}

/*
 * A last chunk whose name is damaged would pass for a stranger. libzip's strict mode compares each
 * name with its second copy; it is not the rule because it also rejects some sound files.
 */
gboolean psim_archive_check_rest(const struct psim_archive *archive, GError **error)
{
	if (!archive->untaken)
		return TRUE;

	g_autoptr(zip_t) strict = open_zip(archive, ZIP_CHECKCONS, error);

	return strict != NULL;
}

static gboolean add_member(struct psim_chain *chain, const char *name, GError **error)
{
	zip_stat_t entry;

	if (zip_stat(chain->archive->zip, name, 0, &entry) != 0)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
				      "%s: %s is missing from the zip file; " REMEDY,
				      chain->archive->name, name);
	chain->members[chain->count++] =
		(struct psim_member){ entry.name, entry.index, entry.size, entry.crc };
	chain->size += entry.size;
	chain->archive->untaken--;
	return TRUE;
}

static struct psim_chain *chain_new(struct psim_archive *archive, uint64_t room)
{
	struct psim_chain *chain = g_new0(struct psim_chain, 1);

	chain->archive = archive;
	chain->members = g_new0(struct psim_member, room);
	return chain;
}

struct psim_chain *psim_chain_single(struct psim_archive *archive, const char *name, GError **error)
{
	g_autoptr(psim_chain) chain = chain_new(archive, 1);

	return add_member(chain, name, error) ? g_steal_pointer(&chain) : NULL;
}

struct psim_chain *psim_chain_numbered(struct psim_archive *archive, const char *prefix,
				       uint64_t first, uint64_t least, GError **error)
{
	const uint64_t present = count_numbered(archive, prefix);
	g_autoptr(psim_chain) chain = chain_new(archive, present + 1);

	do {
		g_autofree char *name = g_strdup_printf("%s%" PRIu64, prefix, first + chain->count);

		if (!add_member(chain, name, error))
			return NULL;
	} while (chain->count < MAX(present, least));
	return g_steal_pointer(&chain);
}

static void close_member(struct psim_chain *chain)
{
	if (chain->file)
		zip_fclose(g_steal_pointer(&chain->file));
}

void psim_chain_free(struct psim_chain *chain)
{
	close_member(chain);
	g_free(chain->members);
	g_free(chain);
}

/* The member that the next byte belongs to; the last one if there is none. */
static const struct psim_member *current_member(struct psim_chain *chain)
{
	while (chain->current + 1 < chain->count &&
	       chain->current_bytes == chain->members[chain->current].size) {
		close_member(chain);
		chain->current++;
		chain->current_bytes = 0;
		chain->current_crc = 0;
	}
	return &chain->members[chain->current];
}

gboolean psim_chain_check(struct psim_chain *chain, const void *bytes, size_t size, GError **error)
{
	const struct psim_member *member = current_member(chain);
	const uint64_t left_bytes = member->size - chain->current_bytes;

	if (size)
		chain->current_crc = psim_crc32(chain->current_crc, bytes, size);
	if (!size || size > left_bytes || (size == left_bytes && chain->current_crc != member->crc))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: %s is corrupt: it does not unpack to the size and CRC in the zip directory; " REMEDY,
			chain->archive->name, member->name);
	chain->current_bytes += size;
	chain->done_bytes += size;
	return TRUE;
}

static ssize_t read_member(struct psim_chain *chain, void *buffer, size_t size, GError **error)
{
	const struct psim_member *member = current_member(chain);
	zip_t *zip = chain->archive->zip;

	if (!chain->file)
		chain->file = zip_fopen_index(zip, member->index, 0);
	if (!chain->file) {
		psim_error_set(error, PSIM_ERROR_CAPTURE, "%s: cannot unpack %s (%s); " REMEDY,
			       chain->archive->name, member->name, zip_strerror(zip));
		return -1;
	}

	const zip_int64_t count =
		zip_fread(chain->file, buffer, MIN(size, member->size - chain->current_bytes));

	return psim_chain_check(chain, buffer, (size_t)MAX(count, 0), error) ? count : -1;
}

ssize_t psim_chain_read(void *data, void *buffer, size_t size, GError **error)
{
	struct psim_chain *chain = data;
	size_t done = 0;

	while (done < size && chain->done_bytes < chain->size) {
		const ssize_t count =
			read_member(chain, (uint8_t *)buffer + done, size - done, error);

		if (count < 0)
			return -1;
		done += (size_t)count;
	}
	return (ssize_t)done;
}

gboolean psim_chain_finish(struct psim_chain *chain, gboolean whole, GError **error)
{
	uint8_t buffer[1 << 15];

	while (whole ? chain->done_bytes < chain->size : psim_chain_in_member(chain))
		if (read_member(chain, buffer, sizeof(buffer), error) < 0)
			return FALSE;
	return TRUE;
}
