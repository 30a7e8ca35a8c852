/*
 * Bare samples, as `sigrok-cli -O binary` writes them. They go straight to the scanner: libsigrok's
 * module only copies them, and would take the text that sigrok-cli mixes in for samples.
 */
#include "base/text.h"
#include "formats/binary/edge-scan.h"
#include "formats/binary/file.h"

#include <inttypes.h>
#include <string.h>

#define BUFFER_BYTES ((size_t)1 << 18)

#define META "META "
#define META_RATE META "samplerate: "
#define MAX_META_BYTES 256

/* What sigrok-cli prints among the samples for an analog value, or between acquisitions. */
#define STRAY_TEXT ": -?[0-9]+\\.[0-9]+ \\S{0,2}V[ A-Z]*\\n|FRAME-(BEGIN|END)\\n|" META_RATE
/* Analog text far outweighs the samples, so past the first buffer the ends are enough to search. */
#define STRAY_TAIL_BYTES 128

struct raw {
	struct psim_input *input;
	struct psim_header *header;
	size_t meta_bytes;
};

static gboolean raw_recognise(struct psim_input *input)
{
	return psim_input_starts_with(input, META_RATE);
}

/* The length of the META lines at the start, or -1. */
static ssize_t read_meta(const struct psim_input *input, struct psim_header *header, GError **error)
{
	const char *head = (const char *)input->head;
	const char *line = head;

	while (g_str_has_prefix(line, META)) {
		const size_t length = strcspn(line, "\n");
		g_autofree char *text = g_strndup(line, length);

		if (line[length] != '\n' || length > MAX_META_BYTES ||
		    (g_str_has_prefix(text, META_RATE) &&
		     !psim_header_parse_rate(header, text + strlen(META_RATE), NULL))) {
			psim_file_damaged(input->name, (uint64_t)(line - head),
					  "a META line is damaged", error);
			return -1;
		}
		line += length + 1;
	}
	return line - head;
}

static void *raw_open(struct psim_input *input, const struct psim_options *options,
		      struct psim_header *header, GError **error)
{
	if (options->channels < 1) {
		psim_error_set(
			error, PSIM_ERROR_USAGE,
			"%s: raw samples do not say how wide they are; give --channels N, counting all that the analyzer has",
			input->name);
		return NULL;
	}

	const ssize_t meta_bytes = read_meta(input, header, error);

	if (meta_bytes < 0)
		return NULL;
	for (int32_t i = 0; i < options->channels; i++)
		psim_header_add_wire(header, psim_number_label(i, 4).text, FALSE);

	struct raw *raw = g_new(struct raw, 1);

	*raw = (struct raw){ input, header, (size_t)meta_bytes };
	return raw;
}

static gboolean refuse_text(const struct raw *raw, const GRegex *stray, const uint8_t *bytes,
			    ssize_t size, uint64_t done_bytes, GError **error)
{
	const int from = done_bytes ? (int)MAX(size - STRAY_TAIL_BYTES, 0) : 0;
	g_autoptr(GMatchInfo) match = NULL;
	int at = 0;

	if (!g_regex_match_full(stray, (const char *)bytes, size, from, 0, &match, NULL))
		return FALSE;
	g_match_info_fetch_pos(match, 0, &at, NULL);
	psim_error_set(
		error, PSIM_ERROR_CAPTURE,
		"%s: offset %" PRIu64
		": sigrok-cli has mixed text into the samples; select only logic channels with -C, or save a .sr file",
		raw->input->name, raw->meta_bytes + done_bytes + (uint64_t)at);
	return TRUE;
}

static gboolean finish(const struct raw *raw, struct psim_collector *collector, uint64_t size,
		       size_t unit_bytes, GError **error)
{
	const uint64_t samples = size / unit_bytes;

	if (!samples)
		return psim_file_damaged(raw->input->name, raw->meta_bytes + size,
					 "the data ends before its first sample", error);
	if (psim_input_cut_short(raw->input))
		psim_text_add(raw->header->warnings,
			      "The gzip data stops short; it is read to its last whole sample.");
	else if (size % unit_bytes)
		psim_text_add(
			raw->header->warnings,
			"The data ends inside a sample of %zu bytes: it stops short, or --channels is wrong.",
			unit_bytes);
	collector->end_tick = (int64_t)samples;
	return TRUE;
}

static gboolean raw_read(void *state, struct psim_collector *collector, GError **error)
{
	const struct raw *raw = state;
	const uint32_t channels = raw->header->channels->len;
	const size_t unit_bytes = (channels + 7) / 8;
	g_autoptr(psim_scanner) scanner = psim_scanner_new(collector, unit_bytes, NULL, channels);
	g_autoptr(GRegex) stray = g_regex_new(STRAY_TEXT, G_REGEX_RAW, 0, NULL);
	g_autofree uint8_t *buffer = g_malloc(BUFFER_BYTES);
	uint64_t done_bytes = 0;

	if (psim_input_read(raw->input, buffer, raw->meta_bytes, error) < 0)
		return FALSE;
	for (;;) {
		const ssize_t size = psim_input_read(raw->input, buffer, BUFFER_BYTES, error);

		if (size == 0)
			return finish(raw, collector, done_bytes, unit_bytes, error);
		if (size < 0 || refuse_text(raw, stray, buffer, size, done_bytes, error))
			return FALSE;
		collector->fraction = psim_input_fraction(raw->input);
		if (!psim_scanner_feed(scanner, buffer, (size_t)size))
			return TRUE;
		done_bytes += (uint64_t)size;
	}
}

const struct psim_reader psim_raw_reader = {
	.name = "binary",
	.recognise = raw_recognise,
	.open = raw_open,
	.read = raw_read,
	.close = g_free,
};
