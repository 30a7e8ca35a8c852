/*
 * ChronoVu LA8 and LA16 files: 8 MiB of samples, a clock divider and a trigger position.
 * libsigrok's module takes any size and ignores the divider, so those two are seen to here.
 */
#include "formats/binary/edge-scan.h"
#include "formats/binary/file.h"
#include "formats/binary/little-endian.h"
#include "formats/sigrok/sigrok.h"

#define SAMPLE_BYTES (8u << 20)
#define SETTING_BYTES 5
#define FILE_BYTES (SAMPLE_BYTES + SETTING_BYTES)

static gboolean is_setting(const uint8_t *bytes)
{
	return bytes[0] != 0xff && psim_le32(bytes + 1) <= SAMPLE_BYTES;
}

/* sigrok-cli writes the settings first, with no trigger; the vendor's software writes them last. */
static gboolean settings_lead(const uint8_t *first, const uint8_t *last)
{
	if (!is_setting(first) || psim_le32(first + 1))
		return FALSE;
	return !is_setting(last) || (first[0] && !last[0] && !psim_le32(last + 1));
}

static gboolean chronovu_recognise(struct psim_input *input)
{
	uint64_t size = 0;
	uint8_t last[SETTING_BYTES];
	g_autoptr(FILE) file = input->kind == PSIM_INPUT_FILE
				       ? psim_file_open(input->name, "", &size, NULL)
				       : NULL;

	return file && size == FILE_BYTES &&
	       psim_file_read(file, "", SAMPLE_BYTES, last, sizeof(last), NULL) &&
	       (is_setting(last) || settings_lead(input->head, last));
}

/* Leaves only the samples in @file. -1 on failure. */
static int take_divider(GString *file, const char *name, GError **error)
{
	const uint8_t *first = (const uint8_t *)file->str;
	const uint8_t *last = first + SAMPLE_BYTES;

	if (file->len != FILE_BYTES) {
		psim_file_damaged(name, MIN(file->len, FILE_BYTES),
				  "a ChronoVu file ends at 8388613 bytes, and this does not",
				  error);
		return -1;
	}

	const uint8_t *setting = settings_lead(first, last) ? first : last;
	const int divider = setting[0] + 1;

	if (!is_setting(setting)) {
		psim_file_damaged(name, SAMPLE_BYTES, "impossible clock divider or trigger", error);
		return -1;
	}
	g_string_erase(file, setting - first, SETTING_BYTES);
	return divider;
}

static void *chronovu_open(struct psim_input *input, const struct psim_options *options,
			   struct psim_header *header, GError **error)
{
	/* Only the file's name tells an LA16 from an LA8. */
	g_autofree char *name = g_ascii_strdown(input->name, -1);
	const gboolean wide =
		options->channels > 0 ? options->channels > 8 : g_str_has_suffix(name, ".kd1");
	g_autoptr(GString) file = psim_input_load(input, FILE_BYTES, error);
	const int divider = file ? take_divider(file, input->name, error) : -1;

	if (divider < 0)
		return NULL;

	struct psim_decoded *decoded =
		psim_decode("chronovu-la8", wide ? "{'numchannels': <16>}" : "{'numchannels': <8>}",
			    file, wide ? SAMPLE_BYTES / 2 : SAMPLE_BYTES, input->name, error);

	header->tick = (struct psim_tick){ (uint64_t)divider, wide ? 200000000 : 100000000 };
	header->samplerate_hz = (double)header->tick.denominator / divider;
	for (unsigned int i = 0; decoded && i < decoded->names->len; i++)
		psim_header_add_wire(header, decoded->names->pdata[i], FALSE);
	return decoded;
}

static gboolean chronovu_read(void *state, struct psim_collector *collector,
			      GError **error G_GNUC_UNUSED)
{
	const struct psim_decoded *decoded = state;
	g_autoptr(psim_scanner) scanner =
		psim_scanner_new(collector, decoded->unit_bytes, NULL, decoded->names->len);

	psim_scanner_feed(scanner, decoded->samples->data, decoded->samples->len);
	collector->end_tick = (int64_t)(decoded->samples->len / decoded->unit_bytes);
	return TRUE;
}

static void chronovu_close(void *state)
{
	psim_decoded_free(state);
}

const struct psim_reader psim_chronovu_reader = {
	.name = "chronovu-la8",
	.recognise = chronovu_recognise,
	.open = chronovu_open,
	.read = chronovu_read,
	.close = chronovu_close,
};
