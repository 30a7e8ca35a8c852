/*
 * sigrok session files. libsigrok unpacks the logic samples, and each byte is checked against the
 * zip directory. It would give the analog channels only afterwards, so those are read directly.
 */
#include "base/text.h"
#include "formats/binary/analog-merge.h"
#include "formats/binary/edge-scan.h"
#include "formats/binary/little-endian.h"
#include "formats/sigrok/sigrok.h"
#include "formats/zip/archive.h"
#include "formats/zip/ini.h"

#include <inttypes.h>
#include <math.h>

/* sigrok starts a new chunk at this size, less any part of a sample. */
#define FULL_CHUNK_BYTES (4u << 20)

/* All logic channels, or one analog channel. */
struct sample_stream {
	char *name; /* Of its only member, or of its chunks less "-N". */
	size_t unit_bytes;
	uint32_t channel; /* Analog only. */
	struct psim_chain *chain;
	gboolean ended;
};

struct session_file {
	struct psim_input *input;
	struct psim_header *header;
	struct psim_archive *archive;
	struct sample_stream streams[1 + PSIM_MAX_ZIP_CHANNELS];
	size_t stream_count;
	struct sample_stream *logic; /* The first stream, or NULL. */
	uint32_t bits[PSIM_MAX_ZIP_CHANNELS]; /* Where each logic channel lies in a sample. */
	uint32_t logic_count;
	int64_t end_tick;
};

static gboolean sr_recognise(struct psim_input *input)
{
	return psim_archive_input_has(input, "version") ||
	       psim_archive_input_has(input, "metadata");
}

static int64_t stream_samples(const struct sample_stream *stream)
{
	return (int64_t)(stream->chain->size / stream->unit_bytes);
}

static gboolean check_version(const struct session_file *sr, GError **error)
{
	g_autofree char *version = psim_archive_text(sr->archive, "version", error);

	if (!version)
		return FALSE;
	if (g_ascii_string_to_unsigned(g_strstrip(version), 10, 1, 2, NULL, NULL))
		return TRUE;
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_CAPTURE,
		"%s: version: \"%.20s\" is not sigrok's format 1 or 2; export the capture as VCD",
		sr->input->name, version);
}

static void add_probe(struct session_file *sr, uint32_t bit, const char *name)
{
	if (bit >= sr->logic->unit_bytes * 8) {
		psim_text_add(
			sr->header->warnings,
			"The file names more channels than the %zu that its samples hold; the others are left out.",
			sr->logic->unit_bytes * 8);
		return;
	}
	sr->bits[sr->logic_count++] = bit;
	psim_header_add_wire(sr->header, name, FALSE);
}

/* A probe with no name was switched off, unless none has one. */
static void add_probes(struct session_file *sr, const struct psim_ini *ini, uint32_t total)
{
	for (uint32_t bit = 0; bit < total; bit++) {
		g_autofree char *name = psim_ini_name(ini, "probe", bit + 1);

		if (name)
			add_probe(sr, bit, name);
	}
	if (sr->logic_count)
		return;
	for (uint32_t bit = 0; bit < MIN(total, sr->logic->unit_bytes * 8); bit++)
		add_probe(sr, bit, psim_number_label(bit, 4).text);
}

static gboolean describe_logic(struct session_file *sr, const struct psim_ini *ini, uint32_t total,
			       GError **error)
{
	g_autofree char *name = psim_ini_text(ini, "capturefile");
	uint64_t unit_bytes = 0;

	if (!total)
		return TRUE;
	if (!name)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "\"capturefile\" is missing");
	if (!psim_ini_count(ini, "unitsize", 1, PSIM_MAX_ZIP_CHANNELS / 8, &unit_bytes, error))
		return FALSE;
	sr->logic = &sr->streams[sr->stream_count++];
	*sr->logic =
		(struct sample_stream){ .name = g_steal_pointer(&name), .unit_bytes = unit_bytes };
	add_probes(sr, ini, total);
	return TRUE;
}

static void describe_analog(struct session_file *sr, const struct psim_ini *ini, uint32_t number)
{
	g_autofree char *name = psim_ini_name(ini, "analog", number);

	sr->streams[sr->stream_count++] = (struct sample_stream){
		.name = g_strdup_printf("analog-1-%u", number),
		.unit_bytes = sizeof(float),
		.channel = sr->header->channels->len,
	};
	psim_header_add_wire(sr->header, name ? name : psim_number_label(number - 1, 4).text, TRUE);
}

static gboolean describe(struct session_file *sr, const char *metadata, GError **error)
{
	g_autoptr(psim_ini) ini = psim_ini_parse(metadata, "device ", error);
	uint64_t probes = 0;
	uint64_t analogs = 0;

	if (!ini || !psim_ini_rate(ini, sr->header, error) ||
	    !psim_ini_count(ini, "total analog", 0, PSIM_MAX_ZIP_CHANNELS, &analogs, error) ||
	    !psim_ini_count(ini, "total probes", !analogs, PSIM_MAX_ZIP_CHANNELS, &probes, error) ||
	    !describe_logic(sr, ini, (uint32_t)probes, error))
		return FALSE;
	for (uint64_t i = 1; i <= analogs; i++)
		describe_analog(sr, ini, (uint32_t)(probes + i));
	return TRUE;
}

static gboolean read_metadata(struct session_file *sr, GError **error)
{
	g_autofree char *metadata = psim_archive_text(sr->archive, "metadata", error);

	return metadata && (describe(sr, metadata, error) ||
			    psim_ini_locate_error(sr->input, "metadata", error));
}

/* A sample may span two chunks; but if the bytes do not add up, some were lost on the way. */
static gboolean check_whole_samples(const struct session_file *sr,
				    const struct sample_stream *stream, GError **error)
{
	const struct psim_member *member = stream->chain->members;

	if (stream->chain->size % stream->unit_bytes == 0)
		return TRUE;
	while (member->size % stream->unit_bytes == 0)
		member++;
	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			      "%s: %s ends inside a sample of %zu bytes; save the capture again",
			      sr->input->name, member->name, stream->unit_bytes);
}

static gboolean open_stream(struct session_file *sr, struct sample_stream *stream, GError **error)
{
	g_autofree char *prefix = g_strconcat(stream->name, "-", NULL);
	g_autofree char *first = g_strconcat(prefix, "1", NULL);
	const gboolean single = psim_archive_has(sr->archive, stream->name);

	if (single && psim_archive_has(sr->archive, first))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: both %s and %s claim the first samples; save the capture again",
			sr->input->name, stream->name, first);
	stream->chain = single ? psim_chain_single(sr->archive, stream->name, error)
			       : psim_chain_numbered(sr->archive, prefix, 1, 1, error);
	if (!stream->chain)
		return FALSE;
	sr->end_tick = MAX(sr->end_tick, stream_samples(stream));
	return check_whole_samples(sr, stream, error);
}

/* Nothing counts the chunks, but a stream that ends early on a full one has lost the next. */
static gboolean check_length(const struct session_file *sr, const struct sample_stream *stream,
			     GError **error)
{
	const struct psim_chain *chain = stream->chain;
	const uint64_t last_bytes = chain->members[chain->count - 1].size;

	if (stream_samples(stream) == sr->end_tick)
		return TRUE;
	if (chain->count > 1
		    ? last_bytes == chain->members[0].size
		    : last_bytes == FULL_CHUNK_BYTES - FULL_CHUNK_BYTES % stream->unit_bytes)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: %s-%zu is missing, since other channels go on; copy or save the capture again",
			sr->input->name, stream->name, chain->count + 1);
	psim_text_add(sr->header->warnings,
		      "%s holds only %" PRId64 " of the capture's %" PRId64
		      " samples; its channels are unknown after that.",
		      stream->name, stream_samples(stream), sr->end_tick);
	return TRUE;
}

static gboolean open_streams(struct session_file *sr, GError **error)
{
	for (size_t i = 0; i < sr->stream_count; i++)
		if (!open_stream(sr, &sr->streams[i], error))
			return FALSE;
	for (size_t i = 0; i < sr->stream_count; i++)
		if (!check_length(sr, &sr->streams[i], error))
			return FALSE;
	if (!sr->end_tick)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
				      "%s: %s holds no samples; capture again", sr->input->name,
				      sr->streams[0].name);
	return psim_archive_check_rest(sr->archive, error);
}

static void sr_close(void *state)
{
	struct session_file *sr = state;

	for (size_t i = 0; i < sr->stream_count; i++) {
		g_clear_pointer(&sr->streams[i].chain, psim_chain_free);
		g_free(sr->streams[i].name);
	}
	g_clear_pointer(&sr->archive, psim_archive_free);
	g_free(sr);
}

typedef struct session_file session_file;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(session_file, sr_close)

static void *sr_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
		     struct psim_header *header, GError **error)
{
	g_autoptr(session_file) sr = g_new0(struct session_file, 1);

	sr->input = input;
	sr->header = header;
	sr->archive = psim_archive_open(input, error);
	if (sr->archive && check_version(sr, error) && read_metadata(sr, error) &&
	    open_streams(sr, error))
		return g_steal_pointer(&sr);
	return NULL;
}

static ssize_t next_volts(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
			  float volts[PSIM_TRACE_BLOCK], GError **error)
{
	struct sample_stream *stream = data;
	const int64_t first_tick = (int64_t)(stream->chain->done_bytes / sizeof(float));
	const ssize_t size =
		psim_chain_read(stream->chain, volts, PSIM_TRACE_BLOCK * sizeof(float), error);

	if (size < 0)
		return -1;

	size_t count = (size_t)size / sizeof(float);

	psim_floats_from_le(volts, count);
	if (!count && !stream->ended) {
		stream->ended = TRUE;
		volts[count++] = NAN;
	}
	for (size_t i = 0; i < count; i++)
		ticks[i] = first_tick + (int64_t)i;
	return (ssize_t)count;
}

struct logic_reading {
	struct psim_chain *chain;
	struct psim_scanner *scanner;
	double *fraction;
	gboolean wanted; /* By the collector. */
	GError **error;
};

/* Samples that were passed on must be proven, even if no more are wanted. */
static gboolean needs_more(const struct logic_reading *reading)
{
	const struct psim_chain *chain = reading->chain;

	return !*reading->error &&
	       (reading->wanted ? chain->done_bytes < chain->size : psim_chain_in_member(chain));
}

static gboolean take_logic(void *data, const uint8_t *bytes, size_t size)
{
	struct logic_reading *reading = data;

	if (!needs_more(reading) || !psim_chain_check(reading->chain, bytes, size, reading->error))
		return FALSE;
	*reading->fraction = (double)reading->chain->done_bytes / (double)reading->chain->size;
	reading->wanted = reading->wanted && psim_scanner_feed(reading->scanner, bytes, size);
	return needs_more(reading);
}

static gboolean scan_logic(const struct session_file *sr, struct psim_collector *edges,
			   struct psim_collector *collector, GError **error)
{
	g_autoptr(psim_scanner) scanner =
		psim_scanner_new(edges, sr->logic->unit_bytes, sr->bits, sr->logic_count);
	struct logic_reading reading = { sr->logic->chain, scanner, &collector->fraction, TRUE,
					 error };

	if (!psim_session_run(sr->input, take_logic, &reading, error))
		return FALSE;
	/* It ended early. */
	if (needs_more(&reading))
		psim_chain_check(reading.chain, NULL, 0, error);
	if (*error)
		return FALSE;
	if (reading.wanted && stream_samples(sr->logic) < sr->end_tick)
		return psim_collector_put(edges, stream_samples(sr->logic), 0, PSIM_GAP);
	return reading.wanted;
}

static gboolean sr_read(void *state, struct psim_collector *collector, GError **error)
{
	struct session_file *sr = state;
	GError *cause = NULL;
	g_autoptr(psim_analog_merge) analog = psim_analog_merge_new(collector, &cause);
	const size_t first_analog = sr->logic ? 1 : 0;

	collector->fraction = -1;
	for (size_t i = first_analog; i < sr->stream_count; i++)
		psim_analog_merge_add(analog, sr->streams[i].channel, next_volts, &sr->streams[i]);

	struct psim_collector *edges = psim_analog_merge_collector(analog);
	const gboolean whole = (sr->logic ? scan_logic(sr, edges, collector, &cause)
					  : psim_collector_put(edges, 0, 0, 0)) &&
			       psim_analog_merge_end(analog, sr->end_tick);

	for (size_t i = first_analog; !cause && i < sr->stream_count; i++)
		psim_chain_finish(sr->streams[i].chain, whole, &cause);
	return psim_reader_outcome(cause, error);
}

const struct psim_reader psim_sr_reader = {
	.name = "sr",
	.recognise = sr_recognise,
	.open = sr_open,
	.read = sr_read,
	.close = sr_close,
};
