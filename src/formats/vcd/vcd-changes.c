/*
 * The changes of a value change dump. A tight loop takes the usual times and changes, and leaves
 * each other item, and every error, to a careful reader of one item.
 */
#include "formats/vcd/vcd.h"

#include "base/text.h"
#include "formats/text/digits.h"
#include "formats/text/edge-writer.h"
#include "formats/text/header-comment.h"

#include <math.h>

struct change_reader {
	struct psim_vcd *vcd;
	struct psim_cursor *cursor;
	struct psim_edge_writer edges;
	struct psim_activity *activity;
	struct psim_lanes levels; /* As the changes so far at `time` leave them. */
	int64_t time; /* -1 before the first time or change. */
	int64_t settled_time; /* The one before it. */
	int64_t written_time; /* Where `time` is a record of SignalTap's. */
	gboolean plain; /* Nothing but logic levels is wanted or marked. */
	gboolean has_values;
	gboolean dump_off;
	gboolean record_empty;
	gboolean window_ended;
	int64_t windows; /* Each break between windows takes a tick of its own. */
	gboolean cut_short;
	gboolean has_analog_lines;
	GPtrArray *changed; /* The wires whose changes the statistics have yet to count. */
	struct psim_vcd_wire **analog;
	float *volts;
	GString *value;
};

#define FAIL(reader, error, ...) \
	PSIM_CURSOR_FAIL((reader)->cursor, (reader)->cursor->at, error, __VA_ARGS__)

static void count_changes(struct change_reader *reader, int64_t tick)
{
	for (unsigned int i = 0; i < reader->changed->len; i++) {
		struct psim_vcd_wire *wire = reader->changed->pdata[i];
		struct psim_activity *activity = &reader->activity[wire->channel];

		wire->changed = FALSE;
		if (wire->kind == PSIM_VCD_REAL)
			psim_activity_note_volts(activity, wire->volts);
		else
			psim_activity_note_value(activity, &wire->counted_value, wire->value,
						 wire->width, tick);
	}
	g_ptr_array_set_size(reader->changed, 0);
}

/* A simulator's real steps, so its old value is stated once more, lest it be read as a ramp. */
static void put_volts(struct change_reader *reader, int64_t tick)
{
	const enum psim_stamps stamps = reader->vcd->header->stamps;
	gboolean hold = (stamps == PSIM_STAMPS_EXACT || stamps == PSIM_STAMPS_UNITLESS) &&
			reader->settled_time >= 0 && reader->settled_time < tick - 1 &&
			reader->edges.last.unknown != PSIM_GAP;

	for (size_t i = 0; i < reader->edges.collector->analog_count; i++) {
		if (hold && islessgreater(reader->volts[i], reader->analog[i]->volts)) {
			psim_edge_writer_volts(&reader->edges, tick - 1, reader->volts);
			hold = FALSE;
		}
	}
	for (size_t i = 0; i < reader->edges.collector->analog_count; i++)
		reader->volts[i] = reader->analog[i]->volts;
	psim_edge_writer_volts(&reader->edges, tick, reader->volts);
}

/* Pass on the state in which all the changes at the present time have left things. */
static void settle(struct change_reader *reader)
{
	if (reader->window_ended && reader->settled_time >= 0)
		psim_edge_writer_gap(&reader->edges, reader->time + reader->windows++);
	reader->window_ended = FALSE;

	const int64_t tick = reader->time + reader->windows;

	if (reader->activity)
		count_changes(reader, tick);
	if (reader->dump_off || reader->record_empty) {
		psim_edge_writer_gap(&reader->edges, tick);
	} else {
		put_volts(reader, tick);
		psim_edge_writer_put(&reader->edges, tick, reader->levels);
	}
	reader->settled_time = reader->time;
}

static inline void advance(struct change_reader *reader, int64_t time)
{
	if (time == reader->time)
		return;
	if (G_LIKELY(reader->plain))
		psim_edge_writer_put(&reader->edges, reader->time, reader->levels);
	else if (reader->time >= 0)
		settle(reader);
	reader->time = time;
}

static void note_value(struct change_reader *reader, struct psim_vcd_wire *wire, uint64_t value)
{
	wire->value = value;
	if (reader->activity && !wire->changed) {
		wire->changed = TRUE;
		g_ptr_array_add(reader->changed, wire);
	}
}

/* Each of the quick readers gives the place after its item, or NULL to leave it alone. */
static inline const char *quick_time(struct change_reader *reader, const char *digits)
{
	uint64_t time;
	const unsigned int count = psim_decimal16(digits, &time);

	if (!count || !psim_vcd_is_blank(digits[count]) || (int64_t)time < reader->time)
		return NULL;
	advance(reader, (int64_t)time);
	return digits + count + 1;
}

static inline struct psim_vcd_wire *quick_wire(const struct psim_vcd *vcd, const char **code)
{
	return &g_array_index(vcd->wires, struct psim_vcd_wire,
			      vcd->short_codes[psim_vcd_short_code(code)]);
}

static inline const char *quick_change(struct change_reader *reader, const char *code,
				       uint64_t value, size_t digits)
{
	struct psim_vcd_wire *wire = quick_wire(reader->vcd, &code);

	if (wire->kind != PSIM_VCD_LOGIC || digits > wire->width)
		return NULL;
	if (wire->width == 1)
		psim_lanes_set(&reader->levels, wire->lanes,
			       (struct psim_lanes){ wire->lanes & (uint32_t)-value, 0 });
	else if (wire->route)
		psim_lanes_set(&reader->levels, wire->lanes,
			       (struct psim_lanes){ psim_route_number(wire->route, value), 0 });
	if (G_UNLIKELY(reader->activity))
		note_value(reader, wire, value);
	return code + 1;
}

static inline const char *quick_vector(struct change_reader *reader, const char *digits)
{
	uint64_t value;
	const size_t count = psim_binary(digits, &value);

	if (!count || count > 63 || digits[count] != ' ')
		return NULL;
	return quick_change(reader, digits + count + 1, value, count);
}

/*
 * Most of a dump is a time and a change of the clock, again and again. From @time up to @at is one
 * such pair, whose level is at @value. Takes those from @at on that are laid out the same, without
 * waiting to find where each ends, and returns the next place.
 */
static const char *quick_repeats(struct change_reader *reader, const char *time, const char *value,
				 const char *at)
{
	const char *code = value + 1;
	const struct psim_vcd_wire *wire = quick_wire(reader->vcd, &code);
	const uint32_t lanes = wire->lanes;
	const size_t stride = (size_t)(at - time);
	uint64_t tick;
	const size_t digits = psim_decimal16(time + 1, &tick);
	/* From the digits to the next time's mark. */
	const size_t tail_bytes = stride - digits;

	if (wire->width != 1 || !lanes || tail_bytes > 8 || reader->edges.stopped)
		return at;

	const unsigned int level_bit = 8 * (unsigned int)((size_t)(value - time) - 1 - digits);
	const uint64_t fixed = (UINT64_MAX >> (64 - 8 * tail_bytes)) ^ UINT64_C(1) << level_bit;
	const uint64_t tail = psim_le64(time + 1 + digits);
	const char *const end = reader->cursor->end;
	struct psim_collector *collector = reader->edges.collector;
	struct psim_edge *next = collector->next;
	const struct psim_edge *const room_end = collector->end;
	struct psim_edge edge = { reader->time, reader->levels.high, reader->levels.unknown };
	struct psim_lanes last = reader->edges.last;

	for (; (size_t)(end - at) > stride && next < room_end; at += stride) {
		const uint64_t its_tail = psim_le64(at + 1 + digits);

		if (((its_tail ^ tail) & fixed) || psim_decimal16(at + 1, &tick) != digits ||
		    (int64_t)tick <= edge.tick ||
		    (edge.levels == last.high && edge.unknown == last.unknown))
			break;
		*next++ = edge;
		last = (struct psim_lanes){ edge.levels, edge.unknown };
		edge.tick = (int64_t)tick;
		edge.levels =
			(edge.levels & ~lanes) | (lanes & (uint32_t) - (its_tail >> level_bit & 1));
	}
	collector->next = next;
	reader->edges.last = last;
	reader->time = edge.tick;
	reader->levels.high = edge.levels;
	return at;
}

static void read_quickly(struct change_reader *reader)
{
	const char *at = reader->cursor->at;
	const char *end = reader->cursor->end;
	const char *time = NULL; /* The last, if at most one wire's change has followed it, */
	const char *value = NULL; /* and that change. */

	while (at < end && !reader->edges.stopped) {
		const char *next = NULL;

		if (*at == '#') {
			if (time && value && reader->plain)
				at = quick_repeats(reader, time, value, at);
			time = at;
			value = NULL;
			next = quick_time(reader, at + 1);
		} else if (*at == '0' || *at == '1') {
			time = value ? NULL : time;
			value = at;
			next = quick_change(reader, at + 1, *at == '1', 1);
		} else if (*at == 'b') {
			time = NULL;
			next = quick_vector(reader, at + 1);
		} else if (psim_vcd_is_blank(*at)) {
			next = at + 1;
		}
		if (!next)
			break;
		at = next;
	}
	reader->cursor->at = at;
}

/* Whether the word just read is the last of the file, and may have lost its end. */
static gboolean may_be_cut(const struct change_reader *reader)
{
	return reader->cursor->unterminated && reader->cursor->at + 1 == reader->cursor->end;
}

static int64_t record_or_time(const struct psim_vcd *vcd, int64_t time)
{
	if (!vcd->records.period)
		return time;
	return (CLAMP(time, vcd->records.first_time, vcd->records.last_time) -
		vcd->records.first_time) /
	       vcd->records.period;
}

static gboolean read_time(struct change_reader *reader, struct psim_vcd_word word, GError **error)
{
	const size_t digits = strspn(word.text + 1, "0123456789");
	const char *rest = word.text + 1 + digits;
	const uint64_t time = digits ? g_ascii_strtoull(word.text + 1, NULL, 10) : 0;
	const int64_t last_time = reader->vcd->records.period ? reader->written_time : reader->time;

	/* Writers that keep time in a float add ".0". */
	if (*rest == '.')
		rest += 1 + strspn(rest + 1, "0");
	if (may_be_cut(reader) && (!digits || (int64_t)time < last_time))
		return TRUE;
	if (!digits || !psim_vcd_is_blank(*rest))
		return FAIL(reader, error,
			    "\"%.*s\" is not a time in whole units; dump or copy the file again",
			    PSIM_VCD_SHOW(word));
	/* Ticks are left over for the breaks between windows. */
	if (time > PSIM_MAX_TICK - UINT32_MAX)
		return FAIL(
			reader, error,
			"the time %.*s is past the limit of 4.6e18 units; use a coarser timescale",
			PSIM_VCD_SHOW(word));
	if ((int64_t)time < last_time)
		return FAIL(reader, error,
			    "time runs backwards, from #%" G_GINT64_FORMAT
			    " to %.*s; dump each run to a file of its own",
			    last_time, PSIM_VCD_SHOW(word));
	reader->written_time = (int64_t)time;
	advance(reader, record_or_time(reader->vcd, (int64_t)time));
	return TRUE;
}

static gboolean set_bits(struct change_reader *reader, struct psim_vcd_wire *wire,
			 struct psim_bits bits, GError **error)
{
	for (size_t i = 0; i + wire->width < bits.length; i++)
		if (psim_level_of(bits.text[i]) == '1')
			return FAIL(
				reader, error,
				"the value %.40s is wider than the %u bits declared; dump or copy the file again",
				bits.text, wire->width);
	if (bits.length > wire->width)
		bits = (struct psim_bits){ bits.text + bits.length - wire->width, wire->width };
	if (wire->route)
		psim_lanes_set(&reader->levels, wire->lanes, psim_route_bits(wire->route, bits));
	if (reader->activity)
		note_value(reader, wire, psim_bits_digest(bits));
	return TRUE;
}

static gboolean set_real(struct change_reader *reader, struct psim_vcd_wire *wire,
			 const char *value, GError **error)
{
	char *end;
	const double volts = g_ascii_strtod(value, &end);

	if (*end || end == value)
		return FAIL(reader, error, "\"%.40s\" is not a number; dump or copy the file again",
			    value);
	wire->volts = fabs(volts) <= FLT_MAX ? (float)volts : NAN;
	note_value(reader, wire, 0);
	return TRUE;
}

/* @type is 'b', 'r' or 's'. A string on a signal names a state, and gives no level. */
static gboolean set_value(struct change_reader *reader, struct psim_vcd_wire *wire, char type,
			  GError **error)
{
	const struct psim_bits bits = { reader->value->str, reader->value->len };
	const gboolean none = type == 's' || (type == 'b' && psim_level_of(bits.text[0]) == 'x');
	const gboolean high = psim_level_of(bits.text[0]) == '1';

	if (type == 'b' && !bits.length && wire->kind != PSIM_VCD_SKIPPED)
		return FAIL(reader, error, "a value has no bits; dump or copy the file again");
	if (wire->kind == PSIM_VCD_REAL && (type == 'r' || none))
		return set_real(reader, wire, none ? "nan" : bits.text, error);
	if (wire->kind == PSIM_VCD_LOGIC && type != 'r')
		return set_bits(reader, wire, type == 's' ? (struct psim_bits){ "x", 1 } : bits,
				error);
	if (wire->kind == PSIM_VCD_LOGIC || wire->kind == PSIM_VCD_REAL)
		return FAIL(
			reader, error,
			"the value %.40s does not suit its signal's type; dump or copy the file again",
			bits.text);
	if (wire->kind == PSIM_VCD_GAP)
		reader->record_empty = high;
	if (wire->kind == PSIM_VCD_WINDOW && wire->value != (uint64_t)high)
		reader->window_ended = TRUE;
	wire->value = (uint64_t)high;
	return TRUE;
}

static gboolean is_value(struct psim_vcd_word word, char type)
{
	for (size_t i = 1; type == 'b' && i < word.length; i++)
		if (!psim_level_of(word.text[i]))
			return FALSE;
	return type == 's' || type == 'b' || (word.length > 1 && type == 'r');
}

static gboolean read_change(struct change_reader *reader, struct psim_vcd_word word, GError **error)
{
	const gboolean scalar = psim_level_of(word.text[0]) != 0;
	const char type = (char)(scalar ? 'b' : g_ascii_tolower(word.text[0]));

	/* PyMTL writes "b0b0110". */
	if (!scalar && type == 'b' && word.length > 3 && strncmp(word.text + 1, "0b", 2) == 0)
		word = (struct psim_vcd_word){ word.text + 2, word.length - 2 };

	struct psim_vcd_word code = { word.text + 1, word.length - 1 };

	if (!scalar && !is_value(word, type))
		return may_be_cut(reader) ||
		       FAIL(reader, error,
			    "\"%.*s\" is not a time or a value change; dump or copy the file again",
			    PSIM_VCD_SHOW(word));
	g_string_truncate(reader->value, 0);
	g_string_append_len(reader->value, word.text + !scalar, scalar ? 1 : (gssize)code.length);
	if ((!scalar || !code.length) && !psim_vcd_next(reader->vcd, &code, error)) {
		reader->cut_short = TRUE;
		return !reader->cursor->failed;
	}

	struct psim_vcd_wire *wire = psim_vcd_find(reader->vcd, code.text);

	if (may_be_cut(reader) && code.length < reader->vcd->longest_code)
		return TRUE;
	if (!wire)
		return FAIL(
			reader, error,
			"no $var declares the identifier code \"%.*s\"; dump or copy the file again",
			PSIM_VCD_SHOW(code));
	reader->time = MAX(reader->time, 0);
	reader->has_values = TRUE;
	return set_value(reader, wire, type, error);
}

static gboolean skip_section(struct change_reader *reader, GError **error)
{
	struct psim_vcd_word word;

	while (psim_vcd_next(reader->vcd, &word, error))
		if (psim_vcd_is(word, "$end"))
			return TRUE;
	reader->cut_short = TRUE;
	return !reader->cursor->failed;
}

static gboolean read_keyword(struct change_reader *reader, struct psim_vcd_word word,
			     GError **error)
{
	if (psim_vcd_is(word, "$dumpoff") || psim_vcd_is(word, "$dumpon")) {
		reader->dump_off = psim_vcd_is(word, "$dumpoff");
		return TRUE;
	}
	if (psim_vcd_is(word, "$end") || psim_vcd_is(word, "$dumpvars") ||
	    psim_vcd_is(word, "$dumpall") || may_be_cut(reader))
		return TRUE;
	if (psim_vcd_is(word, "$comment") || psim_vcd_is(word, "$vcdclose") ||
	    psim_vcd_is(word, "$attrbegin") || psim_vcd_is(word, "$timezero"))
		return skip_section(reader, error);
	return FAIL(reader, error,
		    "%.*s does not belong among the changes; dump each run to a file of its own",
		    PSIM_VCD_SHOW(word));
}

static gboolean skip_analog_line(struct change_reader *reader)
{
	reader->cursor->at += strcspn(reader->cursor->at, "\n");
	reader->has_analog_lines = TRUE;
	return TRUE;
}

static gboolean read_item(struct change_reader *reader, struct psim_vcd_word word, GError **error)
{
	if (may_be_cut(reader) && !psim_vcd_is(word, "$end"))
		reader->cut_short = TRUE;
	if (word.text[0] == '#')
		return read_time(reader, word, error);
	if (word.text[0] == '$')
		return read_keyword(reader, word, error);
	if (reader->vcd->from_sigrok && psim_is_analog_line(word.text))
		return skip_analog_line(reader);
	return read_change(reader, word, error);
}

static gboolean is_plain(const struct change_reader *reader)
{
	return reader->time >= 0 && !reader->activity && !reader->edges.collector->analog_count &&
	       !reader->dump_off && reader->vcd->header->stamps != PSIM_STAMPS_RECORDS;
}

static gboolean finish(struct change_reader *reader, GError **error)
{
	struct psim_cursor *cursor = reader->cursor;
	struct psim_header *header = reader->vcd->header;

	if (!reader->has_values)
		return PSIM_CURSOR_FAIL(
			cursor, cursor->end, error,
			"a header with no data after it; let the simulation run, or export the capture again");
	settle(reader);
	if (reader->has_analog_lines)
		psim_text_add(
			header->warnings,
			"sigrok-cli's lines for analog channels have no times, and were left out; to read those channels, save the capture as .sr.");
	if (reader->cut_short || psim_input_cut_short(cursor->input))
		psim_cursor_warn_short(cursor, header);
	return TRUE;
}

static gboolean read_all(struct change_reader *reader, GError **error)
{
	struct psim_cursor *cursor = reader->cursor;
	struct psim_vcd_word word;

	while (!reader->edges.stopped && psim_vcd_next(reader->vcd, &word, error)) {
		if (!read_item(reader, word, error))
			return FALSE;
		reader->edges.collector->fraction = psim_input_fraction(cursor->input);
		reader->plain = is_plain(reader);
		if (reader->has_values && !cursor->unterminated && !reader->vcd->records.period)
			read_quickly(reader);
	}
	return !cursor->failed && (reader->edges.stopped || finish(reader, error));
}

/* The wire of each channel. */
static struct psim_vcd_wire **index_wires(const struct psim_vcd *vcd)
{
	const GArray *channels = vcd->header->channels;
	struct psim_vcd_wire **wires = g_new0(struct psim_vcd_wire *, channels->len);

	for (unsigned int i = 0; i < vcd->wires->len; i++) {
		struct psim_vcd_wire *wire = &g_array_index(vcd->wires, struct psim_vcd_wire, i);

		if (wire->kind == PSIM_VCD_LOGIC || wire->kind == PSIM_VCD_REAL)
			wires[wire->channel] = wire;
	}
	for (unsigned int i = 0; i < channels->len; i++)
		wires[i] = wires[g_array_index(channels, struct psim_channel, i).signal];
	return wires;
}

static void attach(struct change_reader *reader, const struct psim_collector *collector)
{
	g_autofree struct psim_vcd_wire **wires = index_wires(reader->vcd);

	for (size_t i = 0; i < collector->tap_count; i++) {
		const struct psim_tap *tap = &collector->taps[i];
		struct psim_vcd_wire *wire = wires[tap->channel];

		psim_route_add(&wire->route, tap->bit, tap->lane);
		wire->lanes = wire->route->lanes;
		reader->levels.unknown |= wire->lanes;
	}
	for (size_t i = 0; i < collector->analog_count; i++)
		reader->analog[i] = wires[collector->analog_channels[i]];
}

gboolean psim_vcd_read_changes(void *state, struct psim_collector *collector, GError **error)
{
	struct psim_vcd *vcd = state;
	g_autoptr(GPtrArray) changed = g_ptr_array_new();
	g_autoptr(GString) value = g_string_new(NULL);
	g_autofree struct psim_vcd_wire **analog =
		g_new(struct psim_vcd_wire *, collector->analog_count);
	g_autofree float *volts = g_new0(float, collector->analog_count);
	struct change_reader reader = {
		.vcd = vcd,
		.cursor = &vcd->cursor,
		.edges = psim_edge_writer_for(collector),
		.activity = collector->activity,
		.time = -1,
		.settled_time = -1,
		.changed = changed,
		.analog = analog,
		.volts = volts,
		.value = value,
	};

	attach(&reader, collector);
	if (!read_all(&reader, error))
		return FALSE;
	collector->end_tick =
		reader.time + reader.windows + (vcd->header->stamps == PSIM_STAMPS_RECORDS);
	return TRUE;
}
