/*
 * The changes of a value change dump. A tight loop takes the usual records, and leaves each of the
 * others, and every error, to a careful reader of one record.
 */
#include "formats/vcd/vcd.h"

#include "formats/text/digits.h"

#include <math.h>

struct player {
	struct psim_vcd *vcd;
	struct psim_cursor *cursor;
	struct psim_outlet outlet;
	struct psim_activity *activity;
	struct psim_lanes levels; /* As the changes so far at `time` leave them. */
	int64_t time; /* -1 before the first time or change. */
	int64_t settled_time; /* The one before it. */
	int64_t written_time; /* Where `time` is a row of SignalTap's. */
	gboolean plain; /* Nothing but logic levels is wanted or marked. */
	gboolean has_values;
	gboolean dump_off;
	gboolean row_empty;
	gboolean window_ended;
	int64_t windows; /* Each break between windows takes a tick of its own. */
	gboolean cut_short;
	GPtrArray *changed; /* The wires that the census has yet to count. */
	struct psim_vcd_wire **analog;
	float *volts;
	GString *value;
};

#define FAIL(player, error, ...) \
	PSIM_CURSOR_FAIL((player)->cursor, (player)->cursor->at, error, __VA_ARGS__)

static void count_changes(struct player *player, int64_t tick)
{
	for (unsigned int i = 0; i < player->changed->len; i++) {
		struct psim_vcd_wire *wire = player->changed->pdata[i];
		struct psim_activity *activity = &player->activity[wire->channel];

		wire->changed = FALSE;
		if (wire->kind == PSIM_VCD_REAL)
			psim_census_note_volts(activity, wire->volts);
		else
			psim_census_note(activity, &wire->counted_value, wire->value, wire->width,
					 tick);
	}
	g_ptr_array_set_size(player->changed, 0);
}

/* A simulator's real steps, so its old value is stated once more, lest it be read as a ramp. */
static void put_volts(struct player *player, int64_t tick)
{
	const enum psim_stamps stamps = player->vcd->header->stamps;
	gboolean hold = (stamps == PSIM_STAMPS_EXACT || stamps == PSIM_STAMPS_UNITLESS) &&
			player->settled_time >= 0 && player->settled_time < tick - 1 &&
			player->outlet.last.unknown != PSIM_GAP;

	for (size_t i = 0; i < player->outlet.collector->analog_count; i++) {
		if (hold && islessgreater(player->volts[i], player->analog[i]->volts)) {
			psim_outlet_volts(&player->outlet, tick - 1, player->volts);
			hold = FALSE;
		}
	}
	for (size_t i = 0; i < player->outlet.collector->analog_count; i++)
		player->volts[i] = player->analog[i]->volts;
	psim_outlet_volts(&player->outlet, tick, player->volts);
}

/* Pass on the state in which all the changes at the present time have left things. */
static void settle(struct player *player)
{
	if (player->window_ended && player->settled_time >= 0)
		psim_outlet_gap(&player->outlet, player->time + player->windows++);
	player->window_ended = FALSE;

	const int64_t tick = player->time + player->windows;

	if (player->activity)
		count_changes(player, tick);
	if (player->dump_off || player->row_empty) {
		psim_outlet_gap(&player->outlet, tick);
	} else {
		put_volts(player, tick);
		psim_outlet_put(&player->outlet, tick, player->levels);
	}
	player->settled_time = player->time;
}

static inline void advance(struct player *player, int64_t time)
{
	if (time == player->time)
		return;
	if (G_LIKELY(player->plain))
		psim_outlet_put(&player->outlet, player->time, player->levels);
	else if (player->time >= 0)
		settle(player);
	player->time = time;
}

static void note_value(struct player *player, struct psim_vcd_wire *wire, uint64_t value)
{
	wire->value = value;
	if (player->activity && !wire->changed) {
		wire->changed = TRUE;
		g_ptr_array_add(player->changed, wire);
	}
}

/* Each of the quick readers gives the place after its record, or NULL to leave it alone. */
static inline const char *quick_time(struct player *player, const char *digits)
{
	uint64_t time;
	const unsigned int count = psim_decimal16(digits, &time);

	if (!count || !psim_vcd_is_blank(digits[count]) || (int64_t)time < player->time)
		return NULL;
	advance(player, (int64_t)time);
	return digits + count + 1;
}

static inline const char *quick_change(struct player *player, const char *code, uint64_t value,
				       size_t digits)
{
	const struct psim_vcd *vcd = player->vcd;
	struct psim_vcd_wire *wire = &g_array_index(vcd->wires, struct psim_vcd_wire,
						    vcd->short_codes[psim_vcd_short_code(&code)]);

	if (wire->kind != PSIM_VCD_LOGIC || digits > wire->width)
		return NULL;
	if (wire->width == 1)
		psim_lanes_set(&player->levels, wire->lanes,
			       (struct psim_lanes){ wire->lanes & (uint32_t)-value, 0 });
	else if (wire->route)
		psim_lanes_set(&player->levels, wire->lanes,
			       (struct psim_lanes){ psim_route_number(wire->route, value), 0 });
	if (G_UNLIKELY(player->activity))
		note_value(player, wire, value);
	return code + 1;
}

static inline const char *quick_vector(struct player *player, const char *digits)
{
	uint64_t value;
	const size_t count = psim_binary(digits, &value);

	if (!count || count > 63 || digits[count] != ' ')
		return NULL;
	return quick_change(player, digits + count + 1, value, count);
}

static void read_quickly(struct player *player)
{
	const char *at = player->cursor->at;
	const char *end = player->cursor->end;

	while (at < end && !player->outlet.stopped) {
		const char *next = NULL;

		if (*at == '#')
			next = quick_time(player, at + 1);
		else if (*at == '0' || *at == '1')
			next = quick_change(player, at + 1, *at == '1', 1);
		else if (*at == 'b')
			next = quick_vector(player, at + 1);
		else if (psim_vcd_is_blank(*at))
			next = at + 1;
		if (!next)
			break;
		at = next;
	}
	player->cursor->at = at;
}

/* Whether the word just read is the last of the file, and may have lost its end. */
static gboolean may_be_cut(const struct player *player)
{
	return player->cursor->ragged && player->cursor->at + 1 == player->cursor->end;
}

static int64_t row_or_time(const struct psim_vcd *vcd, int64_t time)
{
	if (!vcd->rows.period)
		return time;
	return (CLAMP(time, vcd->rows.first_time, vcd->rows.last_time) - vcd->rows.first_time) /
	       vcd->rows.period;
}

static gboolean read_time(struct player *player, struct psim_vcd_word word, GError **error)
{
	const size_t digits = strspn(word.text + 1, "0123456789");
	const char *rest = word.text + 1 + digits;
	const uint64_t time = digits ? g_ascii_strtoull(word.text + 1, NULL, 10) : 0;
	const int64_t last_time = player->vcd->rows.period ? player->written_time : player->time;

	/* Writers that keep time in a float add ".0". */
	if (*rest == '.')
		rest += 1 + strspn(rest + 1, "0");
	if (may_be_cut(player) && (!digits || (int64_t)time < last_time))
		return TRUE;
	if (!digits || !psim_vcd_is_blank(*rest))
		return FAIL(player, error,
			    "\"%.*s\" is not a time in whole units; dump or copy the file again",
			    PSIM_VCD_SHOW(word));
	/* Ticks are left over for the breaks between windows. */
	if (time > PSIM_MAX_TICK - UINT32_MAX)
		return FAIL(
			player, error,
			"the time %.*s is past the limit of 4.6e18 units; use a coarser timescale",
			PSIM_VCD_SHOW(word));
	if ((int64_t)time < last_time)
		return FAIL(player, error,
			    "time runs backwards, from #%" G_GINT64_FORMAT
			    " to %.*s; dump each run to a file of its own",
			    last_time, PSIM_VCD_SHOW(word));
	player->written_time = (int64_t)time;
	advance(player, row_or_time(player->vcd, (int64_t)time));
	return TRUE;
}

static gboolean set_bits(struct player *player, struct psim_vcd_wire *wire, struct psim_bits bits,
			 GError **error)
{
	for (size_t i = 0; i + wire->width < bits.length; i++)
		if (psim_level_of(bits.text[i]) == '1')
			return FAIL(
				player, error,
				"the value %.40s is wider than the %u bits declared; dump or copy the file again",
				bits.text, wire->width);
	if (bits.length > wire->width)
		bits = (struct psim_bits){ bits.text + bits.length - wire->width, wire->width };
	if (wire->route)
		psim_lanes_set(&player->levels, wire->lanes, psim_route_bits(wire->route, bits));
	if (player->activity)
		note_value(player, wire, psim_bits_digest(bits));
	return TRUE;
}

static gboolean set_real(struct player *player, struct psim_vcd_wire *wire, const char *value,
			 GError **error)
{
	char *end;
	const double volts = g_ascii_strtod(value, &end);

	if (*end || end == value)
		return FAIL(player, error, "\"%.40s\" is not a number; dump or copy the file again",
			    value);
	wire->volts = fabs(volts) <= FLT_MAX ? (float)volts : NAN;
	note_value(player, wire, 0);
	return TRUE;
}

/* @type is 'b', 'r' or 's'. A string on a signal names a state, and gives no level. */
static gboolean set_value(struct player *player, struct psim_vcd_wire *wire, char type,
			  GError **error)
{
	const struct psim_bits bits = { player->value->str, player->value->len };
	const gboolean none = type == 's' || (type == 'b' && psim_level_of(bits.text[0]) == 'x');
	const gboolean high = psim_level_of(bits.text[0]) == '1';

	if (wire->kind == PSIM_VCD_REAL && (type == 'r' || none))
		return set_real(player, wire, none ? "nan" : bits.text, error);
	if (wire->kind == PSIM_VCD_LOGIC && type != 'r')
		return set_bits(player, wire, type == 's' ? (struct psim_bits){ "x", 1 } : bits,
				error);
	if (wire->kind == PSIM_VCD_LOGIC || wire->kind == PSIM_VCD_REAL)
		return FAIL(
			player, error,
			"the value %.40s does not suit its signal's type; dump or copy the file again",
			bits.text);
	if (wire->kind == PSIM_VCD_GAP)
		player->row_empty = high;
	if (wire->kind == PSIM_VCD_WINDOW && wire->value != (uint64_t)high)
		player->window_ended = TRUE;
	wire->value = (uint64_t)high;
	return TRUE;
}

static gboolean is_value(struct psim_vcd_word word, char type)
{
	for (size_t i = 1; type == 'b' && i < word.length; i++)
		if (!psim_level_of(word.text[i]))
			return FALSE;
	return type == 's' || (word.length > 1 && (type == 'b' || type == 'r'));
}

static gboolean read_change(struct player *player, struct psim_vcd_word word, GError **error)
{
	const gboolean scalar = psim_level_of(word.text[0]) != 0;
	const char type = (char)(scalar ? 'b' : g_ascii_tolower(word.text[0]));
	struct psim_vcd_word code = { word.text + 1, word.length - 1 };

	if (!scalar && !is_value(word, type))
		return may_be_cut(player) ||
		       FAIL(player, error,
			    "\"%.*s\" is not a time or a value change; dump or copy the file again",
			    PSIM_VCD_SHOW(word));
	g_string_truncate(player->value, 0);
	g_string_append_len(player->value, word.text + !scalar, scalar ? 1 : (gssize)code.length);
	if ((!scalar || !code.length) && !psim_vcd_next(player->vcd, &code, error)) {
		player->cut_short = TRUE;
		return !player->cursor->failed;
	}

	struct psim_vcd_wire *wire = psim_vcd_find(player->vcd, code.text);

	if (may_be_cut(player) && code.length < player->vcd->longest_code)
		return TRUE;
	if (!wire)
		return FAIL(
			player, error,
			"no $var declares the identifier code \"%.*s\"; dump or copy the file again",
			PSIM_VCD_SHOW(code));
	player->time = MAX(player->time, 0);
	player->has_values = TRUE;
	return set_value(player, wire, type, error);
}

static gboolean skip_section(struct player *player, GError **error)
{
	struct psim_vcd_word word;

	while (psim_vcd_next(player->vcd, &word, error))
		if (psim_vcd_is(word, "$end"))
			return TRUE;
	player->cut_short = TRUE;
	return !player->cursor->failed;
}

static gboolean read_keyword(struct player *player, struct psim_vcd_word word, GError **error)
{
	if (psim_vcd_is(word, "$dumpoff") || psim_vcd_is(word, "$dumpon")) {
		player->dump_off = psim_vcd_is(word, "$dumpoff");
		return TRUE;
	}
	if (psim_vcd_is(word, "$end") || psim_vcd_is(word, "$dumpvars") ||
	    psim_vcd_is(word, "$dumpall") || may_be_cut(player))
		return TRUE;
	if (psim_vcd_is(word, "$comment") || psim_vcd_is(word, "$vcdclose") ||
	    psim_vcd_is(word, "$attrbegin") || psim_vcd_is(word, "$timezero"))
		return skip_section(player, error);
	return FAIL(player, error,
		    "%.*s does not belong among the changes; dump each run to a file of its own",
		    PSIM_VCD_SHOW(word));
}

static gboolean read_record(struct player *player, struct psim_vcd_word word, GError **error)
{
	if (may_be_cut(player) && !psim_vcd_is(word, "$end"))
		player->cut_short = TRUE;
	if (word.text[0] == '#')
		return read_time(player, word, error);
	if (word.text[0] == '$')
		return read_keyword(player, word, error);
	return read_change(player, word, error);
}

static gboolean is_plain(const struct player *player)
{
	return player->time >= 0 && !player->activity && !player->outlet.collector->analog_count &&
	       !player->dump_off && player->vcd->header->stamps != PSIM_STAMPS_ROWS;
}

static gboolean finish(struct player *player, GError **error)
{
	struct psim_cursor *cursor = player->cursor;
	struct psim_header *header = player->vcd->header;

	if (!player->has_values)
		return PSIM_CURSOR_FAIL(
			cursor, cursor->end, error,
			"a header with no data after it; let the simulation run, or export the capture again");
	settle(player);
	if (player->cut_short || psim_input_cut_short(cursor->input))
		psim_cursor_warn_short(cursor, header);
	return TRUE;
}

static gboolean play(struct player *player, GError **error)
{
	struct psim_cursor *cursor = player->cursor;
	struct psim_vcd_word word;

	while (!player->outlet.stopped && psim_vcd_next(player->vcd, &word, error)) {
		if (!read_record(player, word, error))
			return FALSE;
		player->outlet.collector->fraction = psim_input_fraction(cursor->input);
		player->plain = is_plain(player);
		if (player->has_values && !cursor->ragged && !player->vcd->rows.period)
			read_quickly(player);
	}
	return !cursor->failed && (player->outlet.stopped || finish(player, error));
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

static void attach(struct player *player, const struct psim_collector *collector)
{
	g_autofree struct psim_vcd_wire **wires = index_wires(player->vcd);

	for (size_t i = 0; i < collector->tap_count; i++) {
		const struct psim_tap *tap = &collector->taps[i];
		struct psim_vcd_wire *wire = wires[tap->channel];

		psim_route_add(&wire->route, tap->bit, tap->lane);
		wire->lanes = wire->route->lanes;
		player->levels.unknown |= wire->lanes;
	}
	for (size_t i = 0; i < collector->analog_count; i++)
		player->analog[i] = wires[collector->analog_channels[i]];
}

gboolean psim_vcd_read_changes(void *state, struct psim_collector *collector, GError **error)
{
	struct psim_vcd *vcd = state;
	g_autoptr(GPtrArray) changed = g_ptr_array_new();
	g_autoptr(GString) value = g_string_new(NULL);
	g_autofree struct psim_vcd_wire **analog =
		g_new(struct psim_vcd_wire *, collector->analog_count);
	g_autofree float *volts = g_new0(float, collector->analog_count);
	struct player player = {
		.vcd = vcd,
		.cursor = &vcd->cursor,
		.outlet = psim_outlet_for(collector),
		.activity = collector->activity,
		.time = -1,
		.settled_time = -1,
		.changed = changed,
		.analog = analog,
		.volts = volts,
		.value = value,
	};

	attach(&player, collector);
	if (!play(&player, error))
		return FALSE;
	collector->end_tick =
		player.time + player.windows + (vcd->header->stamps == PSIM_STAMPS_ROWS);
	return TRUE;
}
