/*
 * Lauterbach Trace32 .ad files: a header, a record for each change, and the commands that name the
 * channels. libsigrok's module knows where each channel lies in a record, and is asked only that.
 * Given a whole file it rounds each interval down, so that time drifts, loses intervals above
 * 0.17 s, and crashes on the name of a channel in the second bank of pods.
 */
#include "formats/binary/edge-scan.h"
#include "formats/binary/file.h"
#include "formats/binary/little-endian.h"
#include "formats/sigrok/sigrok.h"

#include <pthread.h>
#include <string.h>

#define TICKS_PER_S UINT64_C(12800000000)
#define STAMP_BYTES 8
#define MAX_CHANNELS (12 * 17)
#define MAX_COMMAND_BYTES (1u << 20)
#define BATCH_RECORDS 4096

#define COMPRESSION_AT 0x30
#define DEVICE_AT 0x36 /* 0 in the later header. */

/* The two versions of the header. */
static const struct version {
	size_t size;
	size_t speed_at; /* 0 for 250 MHz, 1 for 500 MHz. */
	size_t record_size_at;
	size_t count_at;
} versions[] = { { 0x50, 0x37, 0x38, 0x3c }, { 0xca, 0x9f, 0x48, 0x58 } };

#define PODS_A_TO_F "'podB': <true>, 'podC': <true>, 'podD': <true>, 'podE': <true>, 'podF': <true>"
#define PODS_J_TO_O \
	"'podJ': <true>, 'podK': <true>, 'podL': <true>, 'podM': <true>, 'podN': <true>, 'podO': <true>"

static const struct device {
	const char *title;
	uint8_t speed;
	uint8_t record_bytes;
	const char *pods;
} devices[] = {
	{ "trace32 iprobe data", 0, 11, "{}" },
	{ "trace32 power integrator data", 1, 28, "{" PODS_A_TO_F "}" },
	{ "trace32 power integrator data", 0, 45, "{" PODS_A_TO_F ", " PODS_J_TO_O "}" },
};

struct layout {
	uint32_t count;
	uint32_t bits[MAX_CHANNELS];
	char names[MAX_CHANNELS][8];
};

struct trace32 {
	const char *name;
	FILE *file;
	uint64_t size;
	const struct device *device;
	const struct layout *layout;
	uint64_t first_offset;
	uint64_t record_count;
	uint64_t first_stamp;
	int64_t next_tick;
};

static gboolean trace32_recognise(struct psim_input *input)
{
	return psim_input_starts_with(input, "trace32 ");
}

/* A file with a record for each bit, in which only that bit is set. The module needs one spare. */
static GString *make_walking_bit(const struct device *device, size_t bits)
{
	const size_t size = versions[0].size + (bits + 1) * device->record_bytes;
	GString *file = g_string_set_size(g_string_new(NULL), size);
	uint8_t *bytes = memset(file->str, 0, size);
	const uint32_t count = GUINT32_TO_LE((uint32_t)bits);

	g_strlcpy(file->str, device->title, size);
	bytes[DEVICE_AT] = 1;
	bytes[versions[0].speed_at] = device->speed;
	bytes[versions[0].record_size_at] = device->record_bytes;
	memcpy(bytes + versions[0].count_at, &count, sizeof(count));
	for (size_t bit = 0; bit < bits; bit++)
		bytes[versions[0].size + bit * device->record_bytes + STAMP_BYTES + bit / 8] =
			(uint8_t)(1u << bit % 8);
	return file;
}

static void learn_layout(const struct device *device, struct layout *layout, const char *name,
			 GError **error)
{
	const uint32_t bits = (device->record_bytes - STAMP_BYTES) * 8u;
	g_autoptr(GString) file = make_walking_bit(device, bits);
	g_autoptr(psim_decoded) decoded =
		psim_decode("trace32_ad", device->pods, file, bits, name, error);

	layout->count = decoded ? MIN(decoded->names->len, MAX_CHANNELS) : 0;
	for (uint32_t i = 0; i < layout->count; i++) {
		g_strlcpy(layout->names[i], decoded->names->pdata[i], sizeof(layout->names[i]));
		for (uint32_t bit = 0; bit < bits; bit++)
			if (decoded->samples->data[bit * decoded->unit_bytes + i / 8] >> i % 8 & 1)
				layout->bits[i] = STAMP_BYTES * 8 + bit;
	}
}

/* Layouts are kept, since the module loses a large buffer each time that it runs. */
static const struct layout *find_layout(const struct device *device, const char *name,
					GError **error)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
	static struct layout layouts[G_N_ELEMENTS(devices)];
	struct layout *layout = &layouts[device - devices];

	pthread_mutex_lock(&lock);
	if (!layout->count)
		learn_layout(device, layout, name, error);

	const gboolean known = layout->count > 0;

	pthread_mutex_unlock(&lock);
	return known ? layout : NULL;
}

static const struct device *find_device(const struct psim_input *input,
					const struct version *version)
{
	for (const struct device *device = devices; device < devices + G_N_ELEMENTS(devices);
	     device++)
		if (psim_input_starts_with(input, device->title) &&
		    input->head[version->record_size_at] == device->record_bytes)
			return device;
	return NULL;
}

static gboolean read_header(struct trace32 *trace, const struct psim_input *input,
			    struct psim_header *header, GError **error)
{
	const uint8_t *head = input->head;
	const struct version *version = &versions[input->head_size > DEVICE_AT && !head[DEVICE_AT]];

	if (input->head_size < version->size + STAMP_BYTES)
		return psim_file_damaged(trace->name, input->head_size, "the file ends too early",
					 error);
	trace->device = find_device(input, version);
	if (!trace->device || head[COMPRESSION_AT])
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: offset 0: not uncompressed PowerIntegrator or IProbe data; save it with I.SAVE or IPROBE.SAVE and /NoCompress",
			trace->name);
	trace->first_offset = version->size;
	trace->first_stamp = psim_le64(head + version->size);
	trace->record_count = psim_le32(head + version->count_at);
	if (!trace->record_count ||
	    version->size + trace->record_count * trace->device->record_bytes > trace->size)
		return psim_file_damaged(
			trace->name, version->count_at,
			"the header counts no records, or more than the file holds", error);
	header->stamps = PSIM_STAMPS_ROUNDED;
	header->tick = (struct psim_tick){ 1, TICKS_PER_S };
	header->samplerate_hz = head[version->speed_at] == 1 ? 500e6 : 250e6;
	return TRUE;
}

/* "NAME.SET I.A00 I.HSYNC" names A0. An IProbe has one pod, and writes IP.00 and IP.CLK. */
static GHashTable *parse_names(const char *commands, size_t size)
{
	GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	g_autoptr(GRegex) pattern = g_regex_new(
		"NAME\\.SET \\w{1,8}\\.(?:CLK([A-O]?)|([A-O]?)0?([0-9]{1,2})) \\w{1,8}\\.([!-~]{1,64})",
		G_REGEX_RAW, 0, NULL);
	g_autoptr(GMatchInfo) match = NULL;

	for (g_regex_match_full(pattern, commands, (gssize)size, 0, 0, &match, NULL);
	     g_match_info_matches(match); g_match_info_next(match, NULL)) {
		g_auto(GStrv) parts = g_match_info_fetch_all(match);
		char *key = *parts[3] ? g_strconcat(*parts[2] ? parts[2] : "A", parts[3], NULL)
				      : g_strconcat("CLK", *parts[1] ? parts[1] : "A", NULL);

		g_hash_table_insert(names, key, g_strdup(parts[4]));
	}
	return names;
}

static gboolean add_channels(struct trace32 *trace, struct psim_header *header, GError **error)
{
	const uint64_t offset =
		trace->first_offset + trace->record_count * trace->device->record_bytes;
	const size_t size = MIN(trace->size - offset, MAX_COMMAND_BYTES);
	g_autofree char *commands = g_malloc0(size + 1);

	trace->layout = find_layout(trace->device, trace->name, error);
	if (!trace->layout ||
	    !psim_file_read(trace->file, trace->name, offset, commands, size, error))
		return FALSE;

	g_autoptr(GHashTable) names = parse_names(commands, size);

	for (uint32_t i = 0; i < trace->layout->count; i++) {
		const char *given = g_hash_table_lookup(names, trace->layout->names[i]);

		psim_header_add_wire(header, given ? given : trace->layout->names[i], FALSE);
	}
	return TRUE;
}

static void trace32_close(void *state)
{
	struct trace32 *trace = state;

	if (trace->file)
		fclose(trace->file);
	g_free(trace);
}

typedef struct trace32 trace32_state;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(trace32_state, trace32_close)

static void *trace32_open(struct psim_input *input,
			  const struct psim_options *options G_GNUC_UNUSED,
			  struct psim_header *header, GError **error)
{
	g_autoptr(trace32_state) trace = g_new0(struct trace32, 1);
	const char *path = psim_input_path(input, error);

	trace->name = input->name;
	trace->file = path ? psim_file_open(path, input->name, &trace->size, error) : NULL;
	if (trace->file && read_header(trace, input, header, error) &&
	    add_channels(trace, header, error))
		return g_steal_pointer(&trace);
	return NULL;
}

static gboolean scan_batch(struct trace32 *trace, struct psim_scanner *scanner, uint64_t first,
			   GError **error)
{
	const size_t record_bytes = trace->device->record_bytes;
	const size_t size = MIN(trace->record_count - first, BATCH_RECORDS) * record_bytes;
	const uint64_t offset = trace->first_offset + first * record_bytes;
	g_autofree uint8_t *records = g_malloc(size);

	if (!psim_file_read(trace->file, trace->name, offset, records, size, error))
		return FALSE;
	for (size_t at = 0; at < size; at += record_bytes) {
		const uint64_t tick = psim_le64(records + at) - trace->first_stamp;

		if (tick < (uint64_t)trace->next_tick || tick >= PSIM_MAX_TICK)
			return psim_file_damaged(trace->name, offset + at,
						 "time runs backwards or stands still", error);
		if (!psim_scanner_feed_at(scanner, records + at, (int64_t)tick))
			return FALSE;
		trace->next_tick = (int64_t)tick + 1;
	}
	return TRUE;
}

static gboolean trace32_read(void *state, struct psim_collector *collector, GError **error)
{
	struct trace32 *trace = state;
	g_autoptr(psim_scanner) scanner = psim_scanner_new(
		collector, trace->device->record_bytes, trace->layout->bits, trace->layout->count);
	GError *cause = NULL;

	for (uint64_t first = 0;
	     first < trace->record_count && scan_batch(trace, scanner, first, &cause);
	     first += BATCH_RECORDS)
		collector->fraction = (double)first / (double)trace->record_count;
	collector->end_tick = trace->next_tick - 1;
	return psim_reader_outcome(cause, error);
}

const struct psim_reader psim_trace32_reader = {
	.name = "trace32",
	.recognise = trace32_recognise,
	.open = trace32_open,
	.read = trace32_read,
	.close = trace32_close,
};
