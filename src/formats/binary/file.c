#include "formats/binary/readers.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <sys/stat.h>

#define MAX_RATE_HZ 1e13

/* ChronoVu files have no signature, so they come last. */
const struct psim_reader *const psim_binary_readers[] = {
	&psim_sr_reader,      &psim_dsl_reader,	     &psim_ila_reader,
	&psim_saleae_reader,  &psim_raw_reader,	     &psim_logicport_reader,
	&psim_trace32_reader, &psim_chronovu_reader, NULL,
};

void psim_header_set_rate(struct psim_header *header, double rate_hz)
{
	const uint64_t millihertz = (uint64_t)llround(rate_hz * 1000);
	const uint64_t scale = millihertz % 1000 ? 1 : 1000;

	header->stamps = PSIM_STAMPS_SAMPLES;
	header->samplerate_hz = (double)millihertz / 1000;
	if (millihertz)
		header->tick = (struct psim_tick){ 1000 / scale, millihertz / scale };
}

gboolean psim_header_parse_rate(struct psim_header *header, const char *text, GError **error)
{
	double rate_hz = 0;

	if (!psim_quantity_parse(text, PSIM_SAMPLE_RATE, PSIM_UNIT_OPTIONAL, &rate_hz, NULL) ||
	    rate_hz < 0 || rate_hz > MAX_RATE_HZ)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "\"%.40s\" is not a sample rate",
				      text);
	psim_header_set_rate(header, rate_hz);
	return TRUE;
}

void psim_header_add_wire(struct psim_header *header, const char *label, gboolean analog)
{
	/* Each format's own limit is far below the header's, so this cannot fail. */
	psim_header_add(header, label, 1, NULL)->analog = analog;
}

GString *psim_input_load(struct psim_input *input, size_t limit_bytes, GError **error)
{
	g_autoptr(GString) bytes = g_string_sized_new(limit_bytes + 1);
	const ssize_t size = psim_input_read(input, bytes->str, limit_bytes + 1, error);

	return size < 0 ? NULL : g_string_set_size(g_steal_pointer(&bytes), (size_t)size);
}

FILE *psim_file_open(const char *path, const char *name, uint64_t *size, GError **error)
{
	struct stat status;
	const gboolean found = stat(path, &status) == 0;
	FILE *file = found && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;

	if (file)
		*size = (uint64_t)status.st_size;
	else
		psim_error_set(error, PSIM_ERROR_FILE, "%s: %s; check the path", name,
			       found && !S_ISREG(status.st_mode) ? "not a plain file"
								 : g_strerror(errno));
	return file;
}

gboolean psim_file_read(FILE *file, const char *name, uint64_t offset, void *buffer, size_t size,
			GError **error)
{
	if (fseeko(file, (off_t)offset, SEEK_SET) == 0 && fread(buffer, 1, size, file) == size)
		return TRUE;
	if (!feof(file))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_FILE, "%s: cannot read: %s", name,
				      g_strerror(errno));
	return psim_file_damaged(name, offset, "the file ends too early", error);
}

gboolean psim_file_damaged(const char *name, uint64_t offset, const char *cause, GError **error)
{
	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			      "%s: offset %" PRIu64 ": %s; save or export the capture again", name,
			      offset, cause);
}
