/* --map, --tie and probe files. */
#include "capture/pinmap/wiring.h"

#include "base/keyfile.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PROBES_FORMAT 1

/* "name", "name[3]" or "name[7:2]". */
struct slice {
	char *name;
	gboolean indexed;
	int64_t left;
	int64_t right;
};

struct pins {
	enum psim_pin list[PSIM_MAX_COLOUR_BITS];
	int64_t count;
};

/* Cuts the range off @text. */
static struct slice slice_of(char *text)
{
	struct slice slice = { .name = g_strstrip(text) };
	char *open = strrchr(text, '[');
	char *end = NULL;

	if (!open || !g_ascii_isdigit(open[1]))
		return slice;
	slice.right = g_ascii_strtoll(open + 1, &end, 10);
	slice.left = MIN(slice.right, INT32_MAX);
	if (*end == ':' && g_ascii_isdigit(end[1]))
		slice.right = g_ascii_strtoll(end + 1, &end, 10);
	slice.right = MIN(slice.right, INT32_MAX);
	slice.indexed = strcmp(end, "]") == 0;
	if (slice.indexed)
		*open = '\0';
	g_strchomp(text);
	return slice;
}

static int64_t slice_index(const struct slice *slice, int64_t step)
{
	return slice->left + (slice->left >= slice->right ? -step : step);
}

static gboolean read_pins(const struct psim_wiring *wiring, const char *text, struct pins *pins,
			  GError **error)
{
	const unsigned int bits = wiring->request->colour_bits;
	g_autofree char *copy = g_strdup(text);
	struct slice slice = slice_of(copy);
	const char *colour =
		*slice.name && !slice.name[1] ? strchr("RGB", g_ascii_toupper(*slice.name)) : NULL;

	if (!slice.indexed)
		slice.left = (bits ? bits : PSIM_MAX_COLOUR_BITS) - 1;
	pins->count = colour ? ABS(slice.left - slice.right) + 1 : 1;
	for (int64_t i = 0; i < pins->count; i++) {
		g_autofree char *name =
			colour ? g_strdup_printf("%c%d", *colour, (int)slice_index(&slice, i))
			       : g_strdup(text);
		enum psim_pin pin = psim_pin_find(g_strstrip(name));

		/* The usual names serve on this side too: DE, PCLK. */
		if (pin == PSIM_PIN_NONE && !strpbrk(name, "_ .") &&
		    psim_name_match(name, 1).pin >= PSIM_PIN_CK)
			pin = psim_name_match(name, 1).pin;
		if (pin == PSIM_PIN_NONE) {
			g_autofree char *all = psim_pins_text(wiring->request->pins);

			return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING,
					      "there is no pin \"%s\"; the pins are %s", name, all);
		}
		pins->list[i] = pin;
	}
	return TRUE;
}

enum likeness {
	BY_PLACE,
	EXACT,
	ANY_CASE,
	WITHOUT_SCOPE,
	BY_NUMBER
};

static const enum likeness surest_first[] = { BY_PLACE, EXACT, ANY_CASE, WITHOUT_SCOPE, BY_NUMBER };

/* "D3" and "3" find "Channel 3", but nothing that may have a meaning, such as "R3" or "A3". */
static int32_t plain_number(const char *name)
{
	const char pod = psim_name_pod(name);

	return !pod || pod == 'D' ? psim_name_number(name) : -1;
}

static gboolean is_called(const struct psim_channel *channel, uint32_t place, const char *name,
			  enum likeness likeness)
{
	const size_t length = strlen(channel->name);
	const size_t tail = strlen(name);
	char *end = NULL;

	switch (likeness) {
	case EXACT:
		return strcmp(channel->name, name) == 0;
	case ANY_CASE:
		return g_ascii_strcasecmp(channel->name, name) == 0;
	case WITHOUT_SCOPE:
		return length > tail && strchr("./|:", channel->name[length - tail - 1]) &&
		       g_ascii_strcasecmp(channel->name + length - tail, name) == 0;
	case BY_PLACE:
		return g_ascii_strtoull(name + 1, &end, 10) == place && !*end;
	default:
		return plain_number(channel->name) >= 0 &&
		       plain_number(channel->name) == plain_number(name);
	}
}

/* With an @index, the channel must hold that bit; a split bus has one channel for each. */
static gboolean find_channel(const struct psim_wiring *wiring, const char *name,
			     const int64_t *index, uint32_t *found, GError **error)
{
	const uint32_t count = wiring->header->channels->len;
	const gboolean is_place = *name == '@' && g_ascii_isdigit(name[1]);
	const gboolean is_number = g_ascii_isalnum(*name) && plain_number(name) >= 0;

	for (size_t step = 0; step < G_N_ELEMENTS(surest_first); step++) {
		const enum likeness likeness = surest_first[step];

		if ((likeness == BY_PLACE && !is_place) || (likeness == BY_NUMBER && !is_number))
			continue;
		*found = count;
		for (uint32_t i = 0; i < count; i++) {
			const struct psim_channel *channel = psim_wiring_channel(wiring, i);
			const int64_t bit = index ? psim_channel_bit(channel, *index) : 0;

			if (bit < 0 || bit >= channel->width ||
			    !is_called(channel, i, name, likeness))
				continue;
			if (*found < count &&
			    psim_wiring_channel(wiring, *found)->signal != channel->signal) {
				g_autofree char *one = psim_wiring_bit_name(wiring, *found, 0);
				g_autofree char *other = psim_wiring_bit_name(wiring, i, 0);

				return PSIM_FAIL_WITH(
					error, PSIM_ERROR_WIRING,
					"in %s, \"%s\" could be %s or %s; name one, or for a split bus give its range",
					wiring->file, name, one, other);
			}
			*found = MIN(*found, i);
		}
		if (*found < count)
			return TRUE;
	}

	g_autofree char *list = psim_wiring_channel_list(wiring);
	g_autofree char *bit = index ? g_strdup_printf("[%d]", (int)*index) : g_strdup("");

	return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING, "%s has no channel \"%s%s\"; it has %s",
			      wiring->file, name, bit, list);
}

static gboolean set_link(struct psim_wiring *wiring, enum psim_pin pin, struct psim_link link,
			 uint64_t *given, GError **error)
{
	const struct psim_channel *channel =
		psim_link_has_channel(&link) ? psim_wiring_channel(wiring, link.channel) : NULL;

	if (*given & PSIM_SET(pin))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING, "%s is given twice; keep one",
				      psim_pin_name(pin));
	if (channel && !channel->analog && pin >= PSIM_LOGIC_PINS)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_WIRING,
			"%s is a voltage, but %s is a logic channel; map an analog one, or use --tie %s=3.3V",
			psim_pin_name(pin), channel->name, psim_pin_name(pin));
	if (channel && channel->analog && link.high && pin >= PSIM_PIN_BLEN)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING,
				      "a voltage cannot be inverted; remove the !");
	*given |= PSIM_SET(pin);
	link.decided = TRUE;
	wiring->links[pin] = link;
	return TRUE;
}

/* A whole channel gives its top bits to the top pins; a single bit goes to them all. */
static gboolean whole_channel(const struct psim_wiring *wiring, struct slice *slice,
			      struct pins *pins, GError **error)
{
	uint32_t index;

	if (!find_channel(wiring, slice->name, NULL, &index, error))
		return FALSE;

	const struct psim_channel *channel = psim_wiring_channel(wiring, index);

	if (pins->count == 1 && channel->width > 1)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING,
				      "%s has %u bits; name one, as in %s[%d]", channel->name,
				      channel->width, slice->name, channel->left);
	if (channel->width > 1)
		pins->count = MIN(pins->count, channel->width);
	slice->left = MAX(channel->left, channel->right);
	slice->right = channel->width > 1 ? slice->left - pins->count + 1 : slice->left;
	return TRUE;
}

static gboolean apply_map(struct psim_wiring *wiring, struct pins *pins, const char *value,
			  uint64_t *given, GError **error)
{
	const gboolean inverted = *value == '!';
	g_autofree char *copy = g_strdup(value + inverted);
	struct slice slice = slice_of(copy);
	const gboolean unmapped = g_ascii_strcasecmp(value, "none") == 0;
	uint32_t index;

	/* A bracket may be part of the name itself, as in a memory's "word[3]". */
	if (slice.indexed && find_channel(wiring, value + inverted, NULL, &index, NULL))
		slice = (struct slice){ .name = (char *)value + inverted };
	if (!unmapped && !slice.indexed && !whole_channel(wiring, &slice, pins, error))
		return FALSE;

	const int64_t bits = ABS(slice.left - slice.right) + 1;

	if (bits != pins->count && bits != 1)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING,
				      "%d pins cannot take %d bits; give ranges of one length",
				      (int)pins->count, (int)bits);
	for (int64_t i = 0; i < pins->count; i++) {
		const int64_t at = slice_index(&slice, bits == 1 ? 0 : i);
		struct psim_link link = { .origin = unmapped ? PSIM_WIRE_NONE : PSIM_WIRE_MAPPED,
					  .high = inverted };

		if (!unmapped && !find_channel(wiring, slice.name, &at, &link.channel, error))
			return FALSE;
		if (!unmapped)
			link.bit = (uint32_t)psim_channel_bit(
				psim_wiring_channel(wiring, link.channel), at);
		if (!set_link(wiring, pins->list[i], link, given, error))
			return FALSE;
	}
	return TRUE;
}

static gboolean apply_tie(struct psim_wiring *wiring, struct pins *pins, const char *value,
			  uint64_t *given, GError **error)
{
	static const char *const levels[] = { "0", "1", "low", "high", "L", "H", NULL };
	const enum psim_pin first = pins->list[0];
	const int level =
		first < PSIM_LOGIC_PINS
			? psim_text_choose(value, levels, first == PSIM_PIN_BLEN ? NULL : error)
			: -1;
	struct psim_link link = { .origin = PSIM_WIRE_TIED,
				  .high = level >= 0 && level % 2,
				  .volts = NAN };

	if (level < 0 &&
	    (first < PSIM_PIN_BLEN ||
	     !psim_quantity_parse(value, PSIM_VOLTAGE,
				  strcmp(value, "0") == 0 ? PSIM_UNIT_OPTIONAL : PSIM_UNIT_REQUIRED,
				  &link.volts, error)))
		return FALSE;
	for (int64_t i = 0; i < pins->count; i++)
		if (!set_link(wiring, pins->list[i], link, given, error))
			return FALSE;
	return TRUE;
}

static gboolean read_delay(const char *value, double *delay_s, GError **error)
{
	return psim_quantity_parse(value, PSIM_TIME, PSIM_UNIT_OPTIONAL, delay_s, error) &&
	       (fabs(*delay_s) <= PSIM_MAX_DESKEW_S ||
		PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING, "give at most 1 us either way"));
}

/* A capture may have fewer channels than were calibrated. */
static gboolean add_channel_delay(struct psim_wiring *wiring, const char *name, const char *value,
				  GError **error)
{
	g_autofree char *copy = g_strdup(name);
	const struct slice slice = slice_of(copy);
	struct psim_channel_lag lag;

	wiring->has_delays = TRUE;
	if (!read_delay(value, &lag.delay_s, error))
		return FALSE;
	if (!wiring->header ||
	    !(find_channel(wiring, name, NULL, &lag.channel, NULL) ||
	      (slice.indexed && find_channel(wiring, slice.name, &slice.left, &lag.channel, NULL))))
		return TRUE;
	if (wiring->delay_count == PSIM_MAX_CHANNEL_DELAYS)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING, "give at most %d delays",
				      PSIM_MAX_CHANNEL_DELAYS);
	wiring->delays[wiring->delay_count++] = lag;
	return TRUE;
}

void psim_wiring_apply_delays(struct psim_wiring *wiring)
{
	uint32_t missing = 0;

	PSIM_EACH_PIN (pin, wiring->has_delays ? (PSIM_DATA | PSIM_TIMING_PINS) & ~wiring->deskewed
					       : 0) {
		const struct psim_link *link = &wiring->links[pin];
		size_t i = 0;

		if (!psim_link_has_channel(link))
			continue;
		while (i < wiring->delay_count && wiring->delays[i].channel != link->channel)
			i++;
		if (i < wiring->delay_count)
			wiring->instrument.deskew_s[pin] = wiring->delays[i].delay_s;
		else if (link->origin != PSIM_WIRE_SPARE)
			missing |= PSIM_BIT(pin);
	}

	g_autofree char *pins = psim_pins_text(missing);

	if (missing)
		psim_text_add(
			wiring->warnings,
			"%s has no delay for the channel of %s, so none is taken off; calibrate with every probe.",
			wiring->request->options->probes_path, pins);
}

static gboolean apply_deskew(struct psim_wiring *wiring, const struct pins *pins, const char *value,
			     GError **error)
{
	double delay_s;

	if (!read_delay(value, &delay_s, error))
		return FALSE;

	for (int64_t i = 0; i < pins->count; i++) {
		if (pins->list[i] >= PSIM_LOGIC_PINS)
			return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING,
					      "it has no edges to move; name a logic pin");
		wiring->instrument.deskew_s[pins->list[i]] = delay_s;
		wiring->deskewed |= PSIM_BIT(pins->list[i]);
	}
	return TRUE;
}

/* What is said pin by pin: in the flag of that name, or in that group of a probe file. */
enum list {
	MAP,
	TIE,
	DESKEW,
};

static const char *const list_names[] = { [MAP] = "map", [TIE] = "tie", [DESKEW] = "deskew", NULL };

static gboolean apply(struct psim_wiring *wiring, enum list list, const char *pin_text,
		      const char *value, uint64_t *given, GError **error)
{
	static const char *const examples[] = {
		[MAP] = "CK=D0", [TIE] = "R/L=1", [DESKEW] = "CK=1.5ns"
	};
	struct pins pins = { 0 };

	if (!read_pins(wiring, pin_text, &pins, error))
		return FALSE;
	if (!*value)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_WIRING,
				      "nothing follows the =; write it like %s", examples[list]);
	if (list == DESKEW)
		return apply_deskew(wiring, &pins, value, error);
	if (list == TIE)
		return apply_tie(wiring, &pins, value, given, error);
	return !wiring->header || apply_map(wiring, &pins, value, given, error);
}

static gboolean apply_list(struct psim_wiring *wiring, enum list list, const GPtrArray *lists,
			   uint64_t *given, GError **error)
{
	g_autoptr(GPtrArray) pairs = psim_option_pairs(lists);

	for (unsigned int i = 0; i < pairs->len; i++) {
		char **pair = pairs->pdata[i];

		if (!apply(wiring, list, pair[0], pair[1], given, error)) {
			psim_error_prefix(error, "--%s %s=%s: ", list_names[list], pair[0],
					  pair[1]);
			return FALSE;
		}
	}
	return TRUE;
}

static gboolean read_instrument(struct psim_keyfile *file, struct psim_instrument *instrument,
				GError **error)
{
	if (!psim_keyfile_quantity(file, "instrument", "skew", PSIM_TIME, &instrument->skew_s,
				   error) ||
	    !psim_keyfile_quantity(file, "instrument", "timebase", PSIM_PPM,
				   &instrument->timebase_ppm, error))
		return FALSE;
	psim_keyfile_find(file, "instrument", NULL);
	if (instrument->skew_s < 0 || instrument->skew_s > PSIM_MAX_DESKEW_S)
		return psim_keyfile_fail(file, "instrument", "skew", error, "give 0 to 1 us");
	return !(instrument->timebase_ppm < 0 || instrument->timebase_ppm > 1e5) ||
	       psim_keyfile_fail(file, "instrument", "timebase", error, "give 0 to 100000 ppm");
}

static gboolean apply_probes(struct psim_wiring *wiring, const char *path, GError **error)
{
	g_autoptr(psim_keyfile) file = psim_keyfile_load(path, PSIM_ERROR_WIRING, error);
	uint64_t given = 0;

	if (!file || !psim_keyfile_check_format(file, "probes", PROBES_FORMAT, error))
		return FALSE;
	if (!read_instrument(file, &wiring->instrument, error))
		return FALSE;
	for (const char *const *name = list_names; *name; name++)
		psim_keyfile_find(file, *name, NULL);
	for (unsigned int i = 0; i < file->keys->len; i++) {
		struct psim_key *key = file->keys->pdata[i];
		const int list = psim_text_choose(key->group, list_names, NULL);
		g_autoptr(GError) cause = NULL;

		if (list < 0 && g_ascii_strcasecmp(key->group, "delay") != 0)
			continue;
		key->used = TRUE;
		if (key->name &&
		    !(list < 0 ? add_channel_delay(wiring, key->name, key->value, &cause)
			       : apply(wiring, (enum list)list, key->name, key->value, &given,
				       &cause)))
			return psim_keyfile_fail(file, key->group, key->name, error, "%s",
						 cause->message);
	}
	return psim_keyfile_check_all_used(file, error);
}

/* One bit on two of CK, the syncs and ENAB is a slip of the hand. */
static gboolean check_distinct(const struct psim_wiring *wiring, GError **error)
{
	for (enum psim_pin pin = PSIM_PIN_CK; pin <= PSIM_PIN_ENAB; pin++) {
		for (enum psim_pin other = PSIM_PIN_CK; other < pin; other++) {
			const struct psim_link *a = &wiring->links[pin];
			const struct psim_link *b = &wiring->links[other];

			if (psim_link_has_channel(a) && psim_link_has_channel(b) &&
			    a->channel == b->channel && a->bit == b->bit)
				return PSIM_FAIL_WITH(
					error, PSIM_ERROR_WIRING,
					"%s and %s are both mapped to %s; correct one of them",
					psim_pin_name(other), psim_pin_name(pin),
					psim_wiring_channel(wiring, a->channel)->name);
		}
	}
	return TRUE;
}

gboolean psim_wiring_apply_options(struct psim_wiring *wiring, GError **error)
{
	const struct psim_options *options = wiring->request->options;
	uint64_t given = 0;

	wiring->instrument = PSIM_NO_INSTRUMENT;
	if (options->probes_path && !apply_probes(wiring, options->probes_path, error))
		return FALSE;
	if (!isnan(options->skew_s))
		wiring->instrument.skew_s = options->skew_s;
	if (!isnan(options->timebase_ppm))
		wiring->instrument.timebase_ppm = options->timebase_ppm;
	return apply_list(wiring, MAP, options->maps, &given, error) &&
	       apply_list(wiring, TIE, options->ties, &given, error) &&
	       apply_list(wiring, DESKEW, options->deskews, &given, error) &&
	       check_distinct(wiring, error);
}

gboolean psim_capture_tie(const struct psim_capture_request *request, struct psim_bus *bus,
			  uint32_t *levels, GError **error)
{
	struct psim_wiring wiring = { .request = request };

	if (!psim_wiring_apply_options(&wiring, error))
		return FALSE;
	*levels = psim_wiring_describe(&wiring, bus);
	return TRUE;
}
