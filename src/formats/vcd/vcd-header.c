/* The declarations of a value change dump, and what they say of its writer. */
#include "formats/vcd/vcd.h"

#include "base/text.h"
#include "formats/csv/cell.h"
#include "formats/text/header-comment.h"

#include <math.h>
#include <string.h>

/* How much of the comments is searched for the writer's name and its sample rate. */
#define COMMENT_BYTES 65536
#define VERSION_BYTES 1024

struct parser {
	struct psim_vcd *vcd;
	GString *body; /* The words of one declaration, each followed by a space. */
	GString *path;
	size_t scope_starts[PSIM_MAX_SCOPE_DEPTH];
	size_t depth;
	size_t name_bytes;
	size_t variables;
	GString *version;
	GString *comments;
	double timescale_s;
	double zero_ticks;
	gboolean may_have_markers; /* Those of an ILA, whose names a design may use too. */
	gboolean has_markers;
};

#define FAIL(parser, error, ...) \
	PSIM_CURSOR_FAIL(&(parser)->vcd->cursor, (parser)->vcd->cursor.at, error, __VA_ARGS__)

static gboolean next_word(struct parser *parser, struct psim_vcd_word *word, GError **error)
{
	struct psim_cursor *cursor = &parser->vcd->cursor;

	if (!psim_vcd_next(parser->vcd, word, error))
		return !cursor->failed &&
		       PSIM_CURSOR_FAIL(
			       cursor, cursor->end, error,
			       "the file ends before $enddefinitions, so it holds no data; dump or copy it again");
	if (cursor->dropped_bytes > PSIM_MAX_HEADER_BYTES)
		return FAIL(
			parser, error,
			"the header is larger than the limit of %u MiB; dump only the panel's signals",
			PSIM_MAX_HEADER_BYTES >> 20);
	return TRUE;
}

/* The word at index @code is an identifier code, which may be spelt "$end". */
static gboolean read_body(struct parser *parser, size_t code, GError **error)
{
	struct psim_vcd_word word;

	g_string_truncate(parser->body, 0);
	for (size_t i = 0; next_word(parser, &word, error); i++) {
		if (i != code && psim_vcd_is(word, "$end"))
			return TRUE;
		if (parser->body->len < PSIM_MAX_LINE_BYTES)
			g_string_append_c(
				g_string_append_len(parser->body, word.text, (gssize)word.length),
				' ');
	}
	return FALSE;
}

/* Without the backslash that starts an escaped identifier, or the one that ends VHDL's. */
static void append_name(GString *path, const char *name)
{
	g_autofree char *text = g_strstrip(psim_cursor_copy(name, strlen(name)));
	char *closing = text[0] == '\\' ? strrchr(text + 1, '\\') : NULL;

	if (closing && strchr(" [", closing[1]))
		memmove(closing, closing + 1, strlen(closing));
	g_string_append(path, text + (text[0] == '\\'));
}

static gboolean enter_scope(struct parser *parser, GError **error)
{
	const char *type_end = strchr(parser->body->str, ' ');
	const size_t start = parser->path->len;

	if (parser->depth == PSIM_MAX_SCOPE_DEPTH)
		return FAIL(
			parser, error,
			"scopes nest deeper than the limit of %d; dump only the panel's signals",
			PSIM_MAX_SCOPE_DEPTH);
	parser->scope_starts[parser->depth++] = start;
	append_name(parser->path, type_end ? type_end : "");
	if (parser->path->len > start)
		g_string_append_c(parser->path, '.');
	return TRUE;
}

static gboolean is_from_simulator(const struct parser *parser)
{
	return psim_contains_any(
		parser->version->str,
		"icarus|verilat|ghdl|modelsim|questa|xsim|simulator|vcs|xmsim|ncsim|xcelium|riviera|aldec|nvc|systemc|myhdl|yosys");
}

static gboolean is_from_vivado(const struct parser *parser)
{
	return psim_contains_any(parser->version->str, "vivado|chipscop") &&
	       !is_from_simulator(parser);
}

static enum psim_vcd_kind kind_of(struct parser *parser, const char *type, const char *name)
{
	const struct psim_cell label = { name, strlen(name) };
	g_autofree char *lower = g_ascii_strdown(type, -1);

	if (psim_equals_any(lower, "string|event|parameter|real_parameter|localparam"))
		return PSIM_VCD_SKIPPED;
	if (psim_equals_any(lower, "real|realtime|shortreal"))
		return PSIM_VCD_REAL;
	if (!psim_cell_is(label, "_trigger |_window |_gap ") || !parser->may_have_markers)
		return PSIM_VCD_LOGIC;
	parser->has_markers = TRUE;
	if (psim_cell_is(label, "_trigger "))
		return PSIM_VCD_SKIPPED;
	return psim_cell_is(label, "_gap ") ? PSIM_VCD_GAP : PSIM_VCD_WINDOW;
}

static struct psim_channel *add_channel(struct parser *parser, const char *name, uint32_t width,
					GError **error)
{
	const size_t path_length = parser->path->len;

	append_name(parser->path, name);
	parser->name_bytes += parser->path->len;
	if (parser->name_bytes > PSIM_MAX_HEADER_BYTES) {
		psim_error_set(
			error, PSIM_ERROR_CAPTURE,
			"the names with their scopes are past the limit of %u MiB; dump only the panel's signals",
			PSIM_MAX_HEADER_BYTES >> 20);
		return NULL;
	}

	struct psim_channel *channel =
		psim_header_add(parser->vcd->header, parser->path->str, width, error);

	g_string_truncate(parser->path, path_length);
	return channel;
}

static gboolean join_wire(struct parser *parser, struct psim_vcd_wire *wire,
			  enum psim_vcd_kind kind, struct psim_channel *channel, GError **error)
{
	if (wire->kind == PSIM_VCD_SKIPPED) {
		wire->kind = kind;
		wire->width = channel->width;
		wire->channel = channel->signal;
	}
	if (wire->kind != kind || wire->width != channel->width)
		return FAIL(
			parser, error,
			"%.60s shares its identifier code with a signal of another width or type; dump the file again",
			channel->name);
	channel->analog = kind == PSIM_VCD_REAL;
	channel->signal = wire->channel;
	return TRUE;
}

static gboolean add_variable(struct parser *parser, GError **error)
{
	char *name = parser->body->str;
	const char *type = strsep(&name, " ");
	const char *size = strsep(&name, " ");
	const char *code = strsep(&name, " ");

	if (g_ascii_strcasecmp(type, "port") == 0)
		return FAIL(
			parser, error,
			"an extended VCD of port strengths; dump with $dumpvars, not $dumpports");
	if (!name || !*name || size[strspn(size, "0123456789")] || strstr(name, "$var "))
		return FAIL(
			parser, error,
			"not of the form \"$var TYPE WIDTH CODE NAME $end\"; dump or copy the file again");
	if (++parser->variables > PSIM_MAX_CHANNELS)
		return FAIL(parser, error,
			    "more than the limit of %d variables; dump only the panel's",
			    PSIM_MAX_CHANNELS);

	const gboolean has_bits = size[strspn(size, "0")] != '\0';
	const enum psim_vcd_kind declared = kind_of(parser, type, name);
	const enum psim_vcd_kind kind =
		declared == PSIM_VCD_LOGIC && !has_bits ? PSIM_VCD_SKIPPED : declared;
	const uint64_t width = kind == PSIM_VCD_REAL ? 1 : g_ascii_strtoull(size, NULL, 10);
	struct psim_vcd_wire *wire = psim_vcd_declare(parser->vcd, code);

	if ((kind == PSIM_VCD_WINDOW || kind == PSIM_VCD_GAP) && wire->kind == PSIM_VCD_SKIPPED)
		wire->kind = kind;
	if (kind != PSIM_VCD_LOGIC && kind != PSIM_VCD_REAL)
		return TRUE;

	struct psim_channel *channel =
		add_channel(parser, name, (uint32_t)MIN(width, INT32_MAX), error);

	if (!channel)
		return psim_cursor_locate_error(&parser->vcd->cursor, parser->vcd->cursor.at,
						error);
	return join_wire(parser, wire, kind, channel, error);
}

static gboolean set_timescale(struct parser *parser, GError **error)
{
	if (psim_quantity_parse(parser->body->str, PSIM_TIME, PSIM_UNIT_REQUIRED,
				&parser->timescale_s, NULL) &&
	    parser->timescale_s > 0.99e-15 && parser->timescale_s <= 100)
		return TRUE;
	return FAIL(parser, error,
		    "the timescale \"%.40s\" is not a time from 1 fs to 100 s; write it like 1 ns",
		    g_strchomp(parser->body->str));
}

static gboolean keep_comment(struct parser *parser)
{
	if (parser->comments->len < COMMENT_BYTES)
		g_string_append(parser->comments, g_string_ascii_down(parser->body)->str);
	return TRUE;
}

static gboolean keep_version(struct parser *parser)
{
	if (parser->version->len >= VERSION_BYTES)
		return TRUE;
	g_string_append(parser->version,
			g_string_ascii_down(g_string_truncate(parser->body, VERSION_BYTES))->str);
	parser->may_have_markers = is_from_vivado(parser);
	return TRUE;
}

static gboolean set_time_zero(struct parser *parser)
{
	parser->zero_ticks = (double)g_ascii_strtoll(parser->body->str, NULL, 10);
	return TRUE;
}

static gboolean read_declaration(struct parser *parser, struct psim_vcd_word keyword,
				 GError **error)
{
	if (psim_vcd_is(keyword, "$var"))
		return read_body(parser, 2, error) && add_variable(parser, error);
	if (psim_vcd_is(keyword, "$scope"))
		return read_body(parser, SIZE_MAX, error) && enter_scope(parser, error);
	if (psim_vcd_is(keyword, "$timescale"))
		return read_body(parser, SIZE_MAX, error) && set_timescale(parser, error);
	if (psim_vcd_is(keyword, "$version"))
		return read_body(parser, SIZE_MAX, error) && keep_version(parser);
	if (psim_vcd_is(keyword, "$comment"))
		return read_body(parser, SIZE_MAX, error) && keep_comment(parser);
	if (psim_vcd_is(keyword, "$timezero"))
		return read_body(parser, SIZE_MAX, error) && set_time_zero(parser);
	if (psim_vcd_is(keyword, "$upscope") && parser->depth)
		g_string_truncate(parser->path, parser->scope_starts[--parser->depth]);
	return psim_vcd_is(keyword, "$end") || read_body(parser, SIZE_MAX, error);
}

static gboolean read_all(struct parser *parser, GError **error)
{
	struct psim_vcd_word word;

	while (next_word(parser, &word, error)) {
		/* Migen goes straight on to the values. */
		if (psim_vcd_is(word, "$enddefinitions") || psim_vcd_is(word, "$dumpvars"))
			return parser->vcd->header->channels->len ||
			       FAIL(parser, error,
				    "no signal is declared; name the panel's signals in $dumpvars");
		if (word.text[0] == '$' && !read_declaration(parser, word, error))
			return FALSE;
		if (word.text[0] != '$' && (parser->variables || parser->depth))
			return FAIL(
				parser, error,
				"\"%.*s\" where a declaration or $enddefinitions belongs; dump or copy the file again",
				PSIM_VCD_SHOW(word));
	}
	return FALSE;
}

static gboolean is_from_analyzer(const struct parser *parser, const char *scope)
{
	static const char analyzers[] =
		"sigrok|pulseview|dsview|dslogic|dreamsource|saleae|kingst|digilent|zeroplus|ikalogic|scanastudio|picoscope|logicport|logic analy|logic sniffer|glasgow";

	return psim_contains_any(parser->version->str, analyzers) ||
	       psim_contains_any(parser->comments->str, analyzers) ||
	       psim_contains_any(scope, analyzers) ||
	       psim_contains_any(parser->version->str, "waveforms") ||
	       g_str_has_prefix(parser->version->str, "logic ");
}

static gboolean choose_stamps(const struct parser *parser, GError **error)
{
	struct psim_header *header = parser->vcd->header;
	const char *name = g_array_index(header->channels, struct psim_channel, 0).name;
	g_autofree char *scope = g_ascii_strdown(name, (gssize)strcspn(name, "."));

	parser->vcd->from_sigrok = psim_contains_any(parser->version->str, "sigrok");
	if (parser->has_markers || is_from_vivado(parser)) {
		header->stamps = PSIM_STAMPS_RECORDS;
		return TRUE;
	}
	if (psim_contains_any(parser->version->str, "quartus_vcd|signaltap|signal tap"))
		return psim_vcd_find_signaltap_records(parser->vcd, error);

	const gboolean counts_cycles = psim_contains_any(parser->version->str, "pymtl");

	if (counts_cycles)
		psim_text_add(
			header->warnings,
			"PyMTL counts cycles, so the file's timescale is not used; give --clock RATE.");
	/* No video bus moves in whole seconds: that is the default for a design with no unit. */
	if (parser->timescale_s == 0 || parser->timescale_s == 1 || counts_cycles) {
		header->stamps = PSIM_STAMPS_UNITLESS;
		return TRUE;
	}
	header->tick = psim_tick_of(parser->timescale_s);
	header->origin_s = psim_tick_seconds(header->tick, parser->zero_ticks);
	header->stamps = PSIM_STAMPS_EXACT;
	if (is_from_simulator(parser))
		return TRUE;
	header->samplerate_hz = psim_header_comment_rate_hz(parser->comments->str);
	if (header->samplerate_hz > 0 || is_from_analyzer(parser, scope))
		header->stamps = PSIM_STAMPS_ROUNDED;
	else
		header->anonymous = !psim_contains_any(parser->version->str, "panelsim|amaranth");
	return TRUE;
}

gboolean psim_vcd_read_declarations(struct psim_vcd *vcd, GError **error)
{
	g_autoptr(GString) body = g_string_new(NULL);
	g_autoptr(GString) path = g_string_new(NULL);
	g_autoptr(GString) version = g_string_new(NULL);
	g_autoptr(GString) comments = g_string_new(NULL);
	struct parser parser = {
		.vcd = vcd,
		.body = body,
		.path = path,
		.version = version,
		.comments = comments,
		.may_have_markers = TRUE,
	};

	vcd->header->has_unknowns = TRUE;
	return read_all(&parser, error) && choose_stamps(&parser, error);
}
