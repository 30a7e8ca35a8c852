/* Channels find their pins by their names. */
#include "capture/pinmap/wiring.h"

#include "base/text.h"

#include <string.h>

#define LISTED_RIVALS 8
/* These two bound the work for each of a million channels. */
#define KEPT_RIVALS 64
#define KEPT_LETTERED 1024
/* A wider vector is no colour, whatever it is called. */
#define WIDEST_COLOUR 16

/* A channel for a pin; or for a colour, all the channels of one bus. */
struct pin_candidate {
	char *name;
	gboolean plain;
	gboolean numbered; /* Its bits are named as pins are, "R3", and not indexed, "red[3]". */
	uint32_t present; /* A bit for each index that it has. */
	uint32_t channels[WIDEST_COLOUR];
	uint32_t bits[WIDEST_COLOUR];
};

struct matching {
	struct psim_wiring *wiring;
	GArray *candidates[PSIM_PIN_COUNT]; /* A colour's are under its bit 0. */
	GHashTable *lettered[PSIM_COLOURS]; /* The names of each colour's doubtful channels. */
	GString *rivals;
	GString *map;
};

static void candidate_clear(void *data)
{
	g_free(((struct pin_candidate *)data)->name);
}

static char *without_letters(const char *name)
{
	return g_strdelimit(g_strdup(name), "rgbRGB", '*');
}

/* The bits of one bus differ only in the number in their names. */
static char *bus_name(const char *name, gboolean numbered)
{
	char *bus = g_strdup(name);
	const char *from = psim_name_leaf(name);
	char *to = bus + (from - name);

	for (; *from; from++)
		if (!numbered || !g_ascii_isdigit(*from))
			*to++ = *from;
	*to = '\0';
	return bus;
}

static struct pin_candidate *candidate_for(GArray *candidates, const char *name, uint32_t indices,
					   const struct psim_name_match *match)
{
	g_autofree char *bus = bus_name(name, match->number >= 0);

	for (unsigned int i = 0; i < candidates->len; i++) {
		struct pin_candidate *candidate =
			&g_array_index(candidates, struct pin_candidate, i);

		if (g_ascii_strcasecmp(candidate->name, bus) == 0 &&
		    !(candidate->present & indices))
			return candidate;
	}

	const struct pin_candidate fresh = { .name = g_steal_pointer(&bus),
					     .plain = match->plain,
					     .numbered = match->number >= 0 };

	g_array_append_val(candidates, fresh);
	return &g_array_index(candidates, struct pin_candidate, candidates->len - 1);
}

static gboolean is_listed(const struct matching *matching, const GArray *candidates,
			  uint32_t signal)
{
	for (unsigned int i = 0; i < candidates->len; i++) {
		const struct pin_candidate *candidate =
			&g_array_index(candidates, struct pin_candidate, i);

		for (uint32_t rest = candidate->present; rest; rest &= rest - 1)
			if (psim_wiring_channel(matching->wiring,
						candidate->channels[__builtin_ctz(rest)])
				    ->signal == signal)
				return TRUE;
	}
	return FALSE;
}

/* "data_r" is red only beside a "data_g" or a "data_b". */
static gboolean has_sibling(const struct matching *matching, const char *name, enum psim_pin pin)
{
	const unsigned int own = (unsigned int)pin / PSIM_MAX_COLOUR_BITS;
	g_autofree char *key = without_letters(name);

	return g_hash_table_contains(matching->lettered[(own + 1) % PSIM_COLOURS], key) ||
	       g_hash_table_contains(matching->lettered[(own + 2) % PSIM_COLOURS], key);
}

static void consider(struct matching *matching, uint32_t index, struct psim_name_match match)
{
	const struct psim_channel *channel = psim_wiring_channel(matching->wiring, index);
	const int64_t low = match.number >= 0 ? match.number : MIN(channel->left, channel->right);
	const int64_t first =
		match.pin >= PSIM_PIN_CK || (channel->width > 1 &&
					     (low < 0 || low + channel->width > WIDEST_COLOUR))
			? 0
			: low;

	if (match.pin == PSIM_PIN_NONE || matching->candidates[match.pin]->len == KEPT_RIVALS ||
	    (match.pin >= PSIM_LOGIC_PINS && !channel->analog) || first < 0 ||
	    first + channel->width > WIDEST_COLOUR ||
	    (match.doubtful && !has_sibling(matching, channel->name, match.pin)) ||
	    psim_wiring_pins_of(matching->wiring, index))
		return;

	GArray *candidates = matching->candidates[match.pin];
	const uint32_t indices = (PSIM_BIT(channel->width) - 1) << first;
	/* Grey is one wire on several bits; any other repeat is a second name for the same wire. */
	struct pin_candidate *candidate =
		match.number < 0 && !(channel->indexed && channel->width == 1) &&
				is_listed(matching, candidates, channel->signal)
			? NULL
			: candidate_for(candidates, channel->name, indices, &match);

	for (uint32_t bit = 0; candidate && bit < channel->width; bit++) {
		const int64_t at = first + psim_channel_index(channel, bit) -
				   MIN(channel->left, channel->right);

		candidate->present |= PSIM_BIT(at);
		candidate->channels[at] = index;
		candidate->bits[at] = bit;
	}
}

static gboolean same_wires(const struct psim_wiring *wiring, const struct pin_candidate *a,
			   const struct pin_candidate *b)
{
	for (uint32_t rest = a->present; a->present == b->present && rest; rest &= rest - 1) {
		const int at = __builtin_ctz(rest);

		if (psim_wiring_channel(wiring, a->channels[at])->signal !=
		    psim_wiring_channel(wiring, b->channels[at])->signal)
			return FALSE;
	}
	return a->present == b->present;
}

static void drop_aliases(const struct psim_wiring *wiring, GArray *candidates)
{
	for (unsigned int i = candidates->len; i-- > 1;) {
		for (unsigned int j = 0; j < i; j++) {
			if (same_wires(wiring, &g_array_index(candidates, struct pin_candidate, i),
				       &g_array_index(candidates, struct pin_candidate, j))) {
				g_array_remove_index(candidates, i);
				break;
			}
		}
	}
}

static int top_index(const struct pin_candidate *candidate)
{
	return 31 - __builtin_clz(candidate->present);
}

/* What to take from a bus's index for its pin's number. A bus gives its top bits. */
static int shift_of(const struct matching *matching, const struct pin_candidate *candidate)
{
	const int bits = (int)matching->wiring->request->colour_bits;
	const int top = top_index(candidate);
	const gboolean whole =
		!candidate->numbered &&
		(candidate->present == PSIM_BIT(top + 1) - 1 ||
		 psim_wiring_channel(matching->wiring, candidate->channels[top])->width > 1);
	int widest = top;

	if (!bits)
		return MAX(top + 1 - PSIM_MAX_COLOUR_BITS, 0);
	if (whole)
		return top + 1 - bits;
	/* Of a few probed bits, one above the panel's top shows that the source has 8 a colour. */
	for (unsigned int colour = 0; colour < PSIM_COLOURS; colour++) {
		const GArray *others = matching->candidates[psim_pin_colour(colour, 0)];

		if (others->len)
			widest = MAX(widest,
				     top_index(&g_array_index(others, struct pin_candidate, 0)));
	}
	return widest < bits ? 0 : MAX(widest + 1, PSIM_MAX_COLOUR_BITS) - bits;
}

static void link_candidate(struct matching *matching, enum psim_pin first,
			   const struct pin_candidate *candidate, GString *map)
{
	struct psim_wiring *wiring = matching->wiring;
	const int shift = first < PSIM_PIN_CK ? shift_of(matching, candidate) : 0;

	for (int at = top_index(candidate); at >= MAX(shift, 0); at--) {
		const enum psim_pin pin = (enum psim_pin)(first + at - shift);
		const struct psim_channel *channel =
			psim_wiring_channel(wiring, candidate->channels[at]);

		if (!(candidate->present & PSIM_BIT(at)) || wiring->links[pin].decided)
			continue;
		if (map && channel->width > 1) {
			g_autofree char *name =
				psim_wiring_channel_name(wiring, candidate->channels[at]);

			g_string_append_printf(map, ",%c=%s", *psim_pin_name(pin), name);
			return;
		}
		if (map) {
			g_autofree char *name =
				psim_wiring_bit_name(wiring, candidate->channels[at], 0);

			g_string_append_printf(map, ",%s=%s", psim_pin_name(pin), name);
			continue;
		}
		wiring->links[pin] = (struct psim_link){ .origin = PSIM_WIRE_NAMED,
							 .channel = candidate->channels[at],
							 .bit = candidate->bits[at] };
		if (channel->left < channel->right)
			psim_text_add(
				wiring->warnings,
				"%s[%d:%d] ascends. Its highest index is taken as the top bit; if that is wrong, map it with its range.",
				channel->name, channel->left, channel->right);
	}
}

static void list_rival(struct matching *matching, const struct pin_candidate *candidate,
		       const char *lead)
{
	const uint32_t index = candidate->channels[top_index(candidate)];
	g_autofree char *typed = psim_wiring_channel_name(matching->wiring, index);
	g_autofree char *name =
		psim_text_harmless(psim_wiring_channel(matching->wiring, index)->name);

	g_string_append_printf(matching->rivals, "%s%s", lead, name);
	if (strcmp(typed, name) != 0)
		g_string_append_printf(matching->rivals, " (%s)", typed);
}

static void list_rivals(struct matching *matching, enum psim_pin pin)
{
	const GArray *candidates = matching->candidates[pin];
	const struct pin_candidate *likeliest = NULL;

	g_string_append_printf(matching->rivals, "\n  %.*s could be ", pin < PSIM_PIN_CK ? 1 : 8,
			       psim_pin_name(pin));
	for (unsigned int i = 0; i < candidates->len; i++) {
		const struct pin_candidate *candidate =
			&g_array_index(candidates, struct pin_candidate, i);

		if (i < LISTED_RIVALS)
			list_rival(matching, candidate, i ? " or " : "");
		if (!likeliest || (likeliest->plain && !candidate->plain))
			likeliest = candidate;
	}
	if (candidates->len > LISTED_RIVALS)
		g_string_append(matching->rivals, " or others");
	if (likeliest)
		link_candidate(matching, pin, likeliest, matching->map);
}

/* Whether @pin, or any pin of its colour, is still to be found. */
static gboolean has_undecided(const struct psim_wiring *wiring, enum psim_pin pin)
{
	for (int bit = 0; bit < (pin < PSIM_PIN_CK ? PSIM_MAX_COLOUR_BITS : 1); bit++)
		if ((wiring->request->pins & PSIM_SET(pin + bit)) &&
		    !wiring->links[pin + bit].decided)
			return TRUE;
	return FALSE;
}

/* Beside a mapped bit, its own bus may fill the holes, and so may the pins' own names. */
static gboolean goes_with(const struct psim_wiring *wiring, const struct pin_candidate *candidate,
			  enum psim_pin pin, uint32_t mapped_channel)
{
	const struct psim_channel *channel = psim_wiring_channel(wiring, mapped_channel);
	g_autofree char *bus = bus_name(channel->name, candidate->numbered);

	if (candidate->numbered && psim_wiring_name_match(wiring, mapped_channel).pin != pin)
		return TRUE;
	return channel->width == 1 && g_ascii_strcasecmp(bus, candidate->name) == 0;
}

static void settle(struct matching *matching, enum psim_pin pin)
{
	const struct psim_wiring *wiring = matching->wiring;
	const GArray *candidates = matching->candidates[pin];
	const struct pin_candidate *first = (const void *)candidates->data;
	gboolean mapped = FALSE;

	if (!candidates->len || !has_undecided(wiring, pin))
		return;
	for (int bit = 0; pin < PSIM_PIN_CK && bit < PSIM_MAX_COLOUR_BITS; bit++) {
		const struct psim_link *link = &wiring->links[pin + bit];

		if (link->origin == PSIM_WIRE_MAPPED &&
		    !goes_with(wiring, first, pin, link->channel))
			return;
		mapped |= link->origin == PSIM_WIRE_MAPPED;
	}
	if (candidates->len == 1)
		link_candidate(matching, pin, first, NULL);
	else if (!mapped)
		list_rivals(matching, pin);
}

/* Some analyzers call their channels A0 to A7 and B0 to B7, or B0 to B15, and that is not blue. */
static gboolean is_b_a_pod(const struct psim_wiring *wiring)
{
	gboolean pod = FALSE;

	for (uint32_t i = 0; i < wiring->header->channels->len; i++) {
		const struct psim_channel *channel = psim_wiring_channel(wiring, i);
		const char letter = psim_name_pod(channel->name);

		if (letter == 'R')
			return FALSE;
		pod |= (letter == 'A' && !channel->analog) ||
		       (letter == 'B' && psim_name_number(channel->name) >= PSIM_MAX_COLOUR_BITS);
	}
	return pod;
}

static void gather(struct matching *matching)
{
	const struct psim_wiring *wiring = matching->wiring;
	const unsigned int count = wiring->header->channels->len;
	g_autofree struct psim_name_match *matches = g_new(struct psim_name_match, count);

	for (size_t colour = 0; colour < PSIM_COLOURS; colour++)
		matching->lettered[colour] =
			g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	for (uint32_t i = 0; i < count; i++) {
		matches[i] = psim_wiring_name_match(wiring, i);
		if (!matches[i].doubtful)
			continue;

		GHashTable *names = matching->lettered[matches[i].pin / PSIM_MAX_COLOUR_BITS];

		if (g_hash_table_size(names) < KEPT_LETTERED)
			g_hash_table_add(names,
					 without_letters(psim_wiring_channel(wiring, i)->name));
	}
	for (uint32_t i = 0; i < count; i++)
		consider(matching, i, matches[i]);
	for (size_t colour = 0; colour < PSIM_COLOURS; colour++)
		g_hash_table_unref(matching->lettered[colour]);
}

gboolean psim_wiring_match_names(struct psim_wiring *wiring, GError **error)
{
	g_autoptr(GString) rivals = g_string_new(NULL);
	g_autoptr(GString) map = g_string_new(NULL);
	struct matching matching = { .wiring = wiring, .rivals = rivals, .map = map };

	wiring->b_is_a_pod = is_b_a_pod(wiring);
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		matching.candidates[pin] = g_array_new(FALSE, FALSE, sizeof(struct pin_candidate));
		g_array_set_clear_func(matching.candidates[pin], candidate_clear);
	}
	gather(&matching);
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		drop_aliases(wiring, matching.candidates[pin]);
	for (int i = 0; i < PSIM_PIN_COUNT; i++)
		settle(&matching, (enum psim_pin)((i + PSIM_PIN_CK) % PSIM_PIN_COUNT));
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		g_array_unref(matching.candidates[pin]);
	if (!rivals->len)
		return TRUE;

	g_autofree char *option = psim_wiring_option(map->str + MIN(map->len, 1));

	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_WIRING,
		"%s: more than one channel fits a pin:%s\nChoose, for example with %s",
		wiring->file, rivals->str, option);
}
