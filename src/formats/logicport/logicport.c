/*
 * Intronix LogicPort projects: lines of fields, with a table of levels and how long each record
 * lasts. libsigrok's module trusts the table's size, takes anything but 1 for 0, spells out each
 * repeat and slows with the square of the length. So it is given vetted records, in batches,
 * lasting one sample.
 */
#include "base/text.h"
#include "formats/binary/edge-scan.h"
#include "formats/sigrok/sigrok.h"

#include <string.h>

#define FIELD "\x11"
#define MAX_WIRES 34
#define MAX_FILE_BYTES (32u << 20)
#define MAX_FIELD_LINE_BYTES 8192
#define BATCH_RECORDS 512

struct record {
	const char *levels; /* A letter and a comma for each wire. */
	int64_t tick;
};

struct logicport {
	struct psim_input *input;
	struct psim_header *header;
	GString *file;
	char *rest;
	size_t line_number;

	size_t wires;
	const char *wire_names;
	GString *settings; /* The lines that name, enable and invert wires. */
	GArray *records;
	int64_t end_tick;
	uint64_t undefined; /* Wires that are U in some record. */
	uint32_t bits[MAX_WIRES];
};

static gboolean logicport_recognise(struct psim_input *input)
{
	return psim_input_starts_with(input, "Version" FIELD);
}

static gboolean damaged(const struct logicport *port, const char *cause, GError **error)
{
	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "%s: line %zu: %s; save the project again",
			      port->input->name, port->line_number, cause);
}

/* Without blanks around it; empty past the end. */
static char *next_line(struct logicport *port)
{
	static char none[] = "";

	port->line_number += port->rest != NULL;
	return port->rest ? g_strstrip(strsep(&port->rest, "\n")) : none;
}

/* Whether @line has @count of @separator, and is short enough to repeat in each batch. */
static gboolean has_fields(const char *line, char separator, size_t count)
{
	size_t found = 0;

	for (const char *at = line; *at; at++)
		found += *at == separator;
	return found == count && strlen(line) <= MAX_FIELD_LINE_BYTES;
}

static gboolean read_record(struct logicport *port, GError **error)
{
	const struct record record = { next_line(port), port->end_tick };
	const char *at = record.levels;
	uint64_t repeat = 0;

	for (size_t wire = 0; wire < port->wires; wire++, at += 2) {
		if (!*at || !strchr("01U", *at) || at[1] != ',')
			return damaged(port, "not a level of 0, 1 or U for each wire", error);
		port->undefined |= (uint64_t)(*at == 'U') << wire;
	}
	if (!g_ascii_string_to_unsigned(at, 10, 0, (uint64_t)(PSIM_MAX_TICK - record.tick), &repeat,
					NULL))
		return damaged(port, "the record's count is not a number, or out of range", error);
	if (repeat)
		g_array_append_val(port->records, record);
	port->end_tick += (int64_t)repeat;
	return TRUE;
}

/* @sizes holds the number of wires and of records. */
static gboolean read_table(struct logicport *port, const char *sizes, GError **error)
{
	char *end = NULL;
	const uint64_t wires = g_ascii_strtoull(sizes, &end, 10);
	const uint64_t records = *end ? g_ascii_strtoull(end + 1, NULL, 10) : 0;

	if (port->wires || wires < 1 || wires > MAX_WIRES || strcmp(next_line(port), "{") != 0)
		return damaged(port, "SampleData must come once, with 1 to 34 wires", error);
	port->wires = wires;
	port->wire_names = next_line(port);
	if (!has_fields(port->wire_names, ',', port->wires))
		return damaged(port, "not a name for each wire", error);
	for (uint64_t i = 0; i < records; i++)
		if (!read_record(port, error))
			return FALSE;
	return strcmp(next_line(port), "}") == 0 ||
	       damaged(port, "the table does not end where SampleData says", error);
}

static gboolean read_period(struct logicport *port, char *text, GError **error)
{
	const double period_s = g_ascii_strtod(g_strdelimit(text, ",", '.'), &text);

	if (*text || !(period_s >= 1e-12 && period_s <= 1))
		return damaged(port, "AcquiredSamplePeriod is not a time", error);
	psim_header_set_rate(port->header, 1 / period_s);
	return TRUE;
}

static gboolean read_line(struct logicport *port, GHashTable *settings, GError **error)
{
	char *value = next_line(port);
	char *key = strsep(&value, FIELD);

	if (!value)
		return TRUE;
	if (strcmp(key, "SampleData") == 0)
		return read_table(port, value, error);
	if (strcmp(key, "AcquiredSamplePeriod") == 0)
		return read_period(port, value, error);
	if (strcmp(key, "Signals") == 0 || strcmp(key, "AcquiredChannelList") == 0 ||
	    strcmp(key, "InvertedChannelList") == 0)
		g_hash_table_insert(settings, key, value);
	return TRUE;
}

static gboolean keep_settings(struct logicport *port, GHashTable *settings, GError **error)
{
	GHashTableIter iter;
	void *key;
	void *value;

	/* Without this list, the module would switch every wire off. */
	g_string_append(port->settings, "AcquiredChannelList");
	for (size_t i = 0; i < port->wires; i++)
		g_string_append(port->settings, FIELD "True");
	g_hash_table_iter_init(&iter, settings);
	while (g_hash_table_iter_next(&iter, &key, &value)) {
		if (!has_fields(value, FIELD[0], port->wires - 1))
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_CAPTURE,
				"%s: %s does not list each wire; save the project again",
				port->input->name, (const char *)key);
		g_string_append_printf(port->settings, "\r\n%s" FIELD "%s", (const char *)key,
				       (const char *)value);
	}
	return TRUE;
}

/* The notes end a project. What follows their key is the user's text. */
static gboolean read_project(struct logicport *port, GError **error)
{
	g_autoptr(GHashTable) settings = g_hash_table_new(g_str_hash, g_str_equal);

	if (port->file->len > MAX_FILE_BYTES)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: larger than the limit of %u MiB for a LogicPort project; export it as CSV",
			port->input->name, MAX_FILE_BYTES >> 20);
	for (port->rest = port->file->str; strncmp(port->rest, "NotesString", 11) != 0;) {
		if (!read_line(port, settings, error))
			return FALSE;
		if (!port->rest)
			return damaged(port, "the project stops short", error);
	}
	if (!port->records->len)
		return damaged(port, "no samples came before this", error);
	return keep_settings(port, settings, error);
}

static struct psim_decoded *decode(const struct logicport *port, size_t first, size_t count,
				   GError **error)
{
	g_autoptr(GString) batch = g_string_new(NULL);

	g_string_printf(batch, "SampleData" FIELD "%zu" FIELD "%zu\r\n{\r\n%s\r\n", port->wires,
			count, port->wire_names);
	for (size_t i = first; i < first + count; i++) {
		g_string_append_len(batch, g_array_index(port->records, struct record, i).levels,
				    (gssize)(2 * port->wires));
		g_string_append(batch, "1\r\n");
	}
	g_string_append_printf(batch, "}\r\n%s\r\nNotesString/" FIELD FIELD "/\r\n",
			       port->settings->str);
	return psim_decode("logicport", "{}", batch, count, port->input->name, error);
}

static gboolean add_channels(struct logicport *port, GError **error)
{
	g_autoptr(psim_decoded) decoded = decode(port, 0, 1, error);
	const GArray *channels = port->header->channels;

	if (!decoded)
		return FALSE;
	for (uint32_t bit = 0; bit < decoded->names->len; bit++) {
		const char *name = decoded->names->pdata[bit];

		if (name && port->undefined >> bit & 1) {
			psim_text_add(port->header->warnings,
				      "Wires whose level is U in some records are left out.");
		} else if (name) {
			port->bits[channels->len] = bit;
			psim_header_add_wire(port->header, name, FALSE);
		}
	}
	return channels->len || damaged(port, "no wire was recorded", error);
}

static void logicport_close(void *state)
{
	struct logicport *port = state;

	if (port->file)
		g_string_free(port->file, TRUE);
	g_string_free(port->settings, TRUE);
	g_array_unref(port->records);
	g_free(port);
}

typedef struct logicport logicport_state;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(logicport_state, logicport_close)

static void *logicport_open(struct psim_input *input,
			    const struct psim_options *options G_GNUC_UNUSED,
			    struct psim_header *header, GError **error)
{
	g_autoptr(logicport_state) port = g_new0(struct logicport, 1);

	port->input = input;
	port->header = header;
	port->settings = g_string_new(NULL);
	port->records = g_array_new(FALSE, FALSE, sizeof(struct record));
	port->file = psim_input_load(input, MAX_FILE_BYTES, error);
	if (port->file && read_project(port, error) && add_channels(port, error))
		return g_steal_pointer(&port);
	return NULL;
}

static gboolean logicport_read(void *state, struct psim_collector *collector, GError **error)
{
	const struct logicport *port = state;
	g_autoptr(psim_scanner) scanner = psim_scanner_new(collector, (port->wires + 7) / 8,
							   port->bits, port->header->channels->len);

	for (size_t first = 0; first < port->records->len; first += BATCH_RECORDS) {
		const size_t count = MIN(port->records->len - first, BATCH_RECORDS);
		g_autoptr(psim_decoded) decoded = decode(port, first, count, error);

		if (!decoded)
			return FALSE;
		collector->fraction = (double)first / port->records->len;
		for (size_t i = 0; i < count; i++)
			if (!psim_scanner_feed_at(
				    scanner, decoded->samples->data + i * decoded->unit_bytes,
				    g_array_index(port->records, struct record, first + i).tick))
				return TRUE;
	}
	collector->end_tick = port->end_tick;
	return TRUE;
}

const struct psim_reader psim_logicport_reader = {
	.name = "logicport",
	.recognise = logicport_recognise,
	.open = logicport_open,
	.read = logicport_read,
	.close = logicport_close,
};
