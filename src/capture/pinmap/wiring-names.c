/* Channels find their pins by their names, and the user is told where there was a choice. */
#include "capture/pinmap/wiring.h"

#include "base/text.h"
#include "capture/pinmap/choice.h"
#include "capture/pinmap/waveforms.h"

#include <string.h>

#define LISTED_RIVALS 8
#define LISTED_ALTERNATIVES 3

struct matching {
	struct psim_wiring *wiring;
	struct psim_candidates *candidates;
	struct psim_choice choice;
	uint64_t open; /* The pins to be chosen; a colour by its bit 0. */
};

/* For "%.*s": a colour goes by its letter. */
#define PIN_SHOW(pin) (pin) < PSIM_PIN_CK ? 1 : 8, psim_pin_name(pin)

/* What to take from a bus's index for its pin's number. A bus gives its top bits. */
static int shift_of(const struct matching *matching, const struct psim_candidate *candidate)
{
	const int bits = (int)matching->wiring->request->colour_bits;
	const int top = psim_candidate_top(candidate);
	const gboolean whole =
		!candidate->numbered &&
		(candidate->present == PSIM_BIT(top + 1) - 1 ||
		 psim_wiring_channel(matching->wiring, candidate->channels[top])->width > 1);
	int widest = top;

	if (candidate->pin >= PSIM_PIN_CK)
		return 0;
	if (!bits)
		return MAX(top + 1 - PSIM_MAX_COLOUR_BITS, 0);
	if (whole)
		return top + 1 - bits;
	/* Of a few probed bits, one above the panel's top shows that the source has 8 a colour. */
	for (unsigned int colour = 0; colour < PSIM_COLOURS; colour++) {
		const struct psim_candidate *other =
			matching->choice.best[psim_pin_colour(colour, 0)];

		if (other)
			widest = MAX(widest, psim_candidate_top(other));
	}
	return widest < bits ? 0 : MAX(widest + 1, PSIM_MAX_COLOUR_BITS) - bits;
}

/* The pin that the candidate's index @at is for; PSIM_PIN_NONE if there is none to be linked. */
static enum psim_pin pin_of(const struct matching *matching, const struct psim_candidate *candidate,
			    int at)
{
	const int bit = at - shift_of(matching, candidate);

	return bit < 0 || !(candidate->present & PSIM_BIT(at)) ||
			       matching->wiring->links[candidate->pin + bit].decided
		       ? PSIM_PIN_NONE
		       : candidate->pin + bit;
}

static void link_candidate(const struct matching *matching, const struct psim_candidate *candidate)
{
	struct psim_wiring *wiring = matching->wiring;

	for (int at = psim_candidate_top(candidate); at >= 0; at--) {
		const enum psim_pin pin = pin_of(matching, candidate, at);
		const struct psim_channel *channel =
			psim_wiring_channel(wiring, candidate->channels[at]);

		if (pin == PSIM_PIN_NONE)
			continue;
		wiring->links[pin] = (struct psim_link){ .origin = PSIM_WIRE_NAMED,
							 .channel = candidate->channels[at],
							 .bit = candidate->bits[at] };
		if (candidate->tiny_vga)
			psim_text_add(
				wiring->warnings,
				"%s is read in Tiny Tapeout's VGA order, from bit 7 down: HSYNC, B0, G0, R0, VSYNC, B1, G1, R1.",
				channel->name);
		else if (channel->left < channel->right)
			psim_text_add(
				wiring->warnings,
				"%s[%d:%d] ascends. Its highest index is taken as the top bit; if that is wrong, map it with its range.",
				channel->name, channel->left, channel->right);
	}
}

/* Each entry starts with a comma. */
static void append_map(const struct matching *matching, const struct psim_candidate *candidate,
		       GString *map)
{
	const struct psim_wiring *wiring = matching->wiring;

	for (int at = psim_candidate_top(candidate); at >= 0; at--) {
		const enum psim_pin pin = pin_of(matching, candidate, at);
		const uint32_t index = candidate->channels[at];

		if (pin == PSIM_PIN_NONE)
			continue;

		const gboolean whole =
			psim_wiring_channel(wiring, index)->width > 1 && !candidate->tiny_vga;
		g_autofree char *name =
			whole ? psim_wiring_channel_name(wiring, index)
			      : psim_wiring_bit_name(wiring, index, candidate->bits[at]);

		g_string_append_printf(map, ",%.*s=%s", whole ? 1 : 8, psim_pin_name(pin), name);
		if (whole)
			return;
	}
}

/* The --map that gives what is best for @pins. The caller frees it. */
static char *map_option(const struct matching *matching, uint64_t pins)
{
	g_autoptr(GString) map = g_string_new(NULL);

	for (int place = 0; place < PSIM_PIN_COUNT; place++) {
		const enum psim_pin pin = psim_pin_listed(place);

		if ((pins & PSIM_SET(pin)) && matching->choice.outcomes[pin] >= PSIM_LEFT_APART)
			g_string_append_printf(map, ",%.*s=none", PIN_SHOW(pin));
		else if (pins & PSIM_SET(pin))
			append_map(matching, matching->choice.best[pin], map);
	}
	return psim_wiring_option(map->str + MIN(map->len, 1));
}

static void append_name(const struct matching *matching, const struct psim_candidate *candidate,
			GString *text)
{
	const uint32_t index = psim_candidate_channel(candidate);
	g_autofree char *typed = psim_wiring_channel_name(matching->wiring, index);
	g_autofree char *name =
		psim_text_harmless(psim_wiring_channel(matching->wiring, index)->name);

	g_string_append(text, name);
	if (strcmp(typed, name) != 0)
		g_string_append_printf(text, " (%s)", typed);
}

static gboolean is_same_net(const struct matching *matching, const struct psim_candidate *a,
			    const struct psim_candidate *b)
{
	return psim_candidates_are_aliases(matching->wiring, a, b) ||
	       (a->waveform.live && a->waveform.digest == b->waveform.digest);
}

/* One name for each net that fits @pin, but for that of @except, which may be NULL. */
static GPtrArray *list_nets(const struct matching *matching, enum psim_pin pin,
			    const struct psim_candidate *except, unsigned int most)
{
	const GPtrArray *list = matching->candidates->lists[pin];
	GPtrArray *nets = g_ptr_array_new();

	for (unsigned int i = 0; i < list->len && nets->len <= most; i++) {
		gboolean listed = except && is_same_net(matching, except, list->pdata[i]);

		for (unsigned int j = 0; j < nets->len; j++)
			listed |= is_same_net(matching, nets->pdata[j], list->pdata[i]);
		if (!listed)
			g_ptr_array_add(nets, list->pdata[i]);
	}
	return nets;
}

/* Adds a line, unless there is nothing but @except to name. */
static void append_rivals(const struct matching *matching, enum psim_pin pin,
			  const struct psim_candidate *except, GString *text)
{
	const unsigned int most = except ? LISTED_ALTERNATIVES : LISTED_RIVALS;
	g_autoptr(GPtrArray) nets = list_nets(matching, pin, except, most);

	if (nets->len)
		g_string_append_printf(text, "\n  %.*s could %sbe ", PIN_SHOW(pin),
				       except ? "also " : "");
	for (unsigned int i = 0; i < MIN(nets->len, most); i++) {
		const struct psim_candidate *net = nets->pdata[i];

		g_string_append(text, i ? " or " : "");
		append_name(matching, net, text);
		if (except && !net->waveform.live)
			g_string_append(text, " (never changes)");
	}
	if (nets->len > most)
		g_string_append(text, " or others");
}

static gboolean ask(const struct matching *matching, uint64_t undecided, GError **error)
{
	g_autoptr(GString) rivals = g_string_new(NULL);
	g_autofree char *option = map_option(matching, undecided);

	for (int place = 0; place < PSIM_PIN_COUNT; place++)
		if (undecided & PSIM_SET(psim_pin_listed(place)))
			append_rivals(matching, psim_pin_listed(place), NULL, rivals);
	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_WIRING,
		"%s: more than one channel fits a pin:%s\nChoose, for example with %s",
		matching->wiring->file, rivals->str, option);
}

static void warn_of_outcome(const struct matching *matching, enum psim_pin pin)
{
	static const char *const texts[] = {
		[PSIM_CHOSEN_APART] =
			"seems to be of another pipeline stage than the other pins, so it may be a clock or more off them.",
		[PSIM_LEFT_APART] =
			"is not used: it is of another pipeline stage than the other pins, and would shift the picture.",
		[PSIM_LEFT_UNRELATED] =
			"is not used: it never changes, or belongs to another part of the design.",
	};
	const enum psim_outcome outcome = matching->choice.outcomes[pin];
	g_autoptr(GString) name = g_string_new(NULL);

	if (!texts[outcome])
		return;
	append_name(matching, matching->choice.best[pin], name);
	psim_text_add(matching->wiring->warnings, "%s, which fits %.*s, %s", name->str,
		      PIN_SHOW(pin), texts[outcome]);
}

static void report_choice(const struct matching *matching, uint64_t pins)
{
	g_autoptr(GString) others = g_string_new(NULL);
	g_autofree char *option = map_option(matching, pins);

	for (int place = 0; place < PSIM_PIN_COUNT; place++)
		if (pins & PSIM_SET(psim_pin_listed(place)))
			append_rivals(matching, psim_pin_listed(place),
				      matching->choice.best[psim_pin_listed(place)], others);
	if (others->len)
		psim_text_add(
			matching->wiring->warnings,
			"Channels were chosen by their waveforms, scopes and names. To choose others, start from: %s%s",
			option, others->str);
	for (int place = 0; place < PSIM_PIN_COUNT; place++)
		if (pins & PSIM_SET(psim_pin_listed(place)))
			warn_of_outcome(matching, psim_pin_listed(place));
}

/* Whether @pin, or any pin of its colour, is still to be found. */
static gboolean has_undecided(const struct psim_wiring *wiring, enum psim_pin pin)
{
	for (int bit = 0; bit < (pin < PSIM_PIN_CK ? PSIM_MAX_COLOUR_BITS : 1); bit++)
		if (((wiring->request->pins | PSIM_CONTROLS) & PSIM_SET(pin + bit)) &&
		    !wiring->links[pin + bit].decided)
			return TRUE;
	return FALSE;
}

/* Beside a mapped bit, its own bus may fill the holes, and so may the pins' own names. */
static gboolean goes_with(const struct psim_wiring *wiring, const struct psim_candidate *candidate,
			  uint32_t mapped_channel)
{
	const struct psim_channel *channel = psim_wiring_channel(wiring, mapped_channel);
	g_autofree char *bus = psim_bus_name(channel->name, candidate->numbered);

	if (candidate->numbered &&
	    psim_wiring_name_match(wiring, mapped_channel).pin != candidate->pin)
		return TRUE;
	return channel->width == 1 && g_ascii_strcasecmp(bus, candidate->name) == 0;
}

static gboolean is_open(const struct matching *matching, enum psim_pin pin)
{
	const struct psim_wiring *wiring = matching->wiring;
	const GPtrArray *list = matching->candidates->lists[pin];

	if (!has_undecided(wiring, pin))
		return FALSE;
	for (int bit = 0; pin < PSIM_PIN_CK && bit < PSIM_MAX_COLOUR_BITS; bit++) {
		const struct psim_link *link = &wiring->links[pin + bit];

		if (link->origin == PSIM_WIRE_MAPPED &&
		    (!goes_with(wiring, list->pdata[0], link->channel) ||
		     psim_candidates_compete(matching->candidates, pin)))
			return FALSE;
	}
	return TRUE;
}

/* Takes the first candidate for each pin. TRUE if only waveforms can tell whether that is right. */
static gboolean take_first(struct matching *matching)
{
	gboolean doubtful = FALSE;

	matching->open = 0;
	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		const GPtrArray *list = matching->candidates->lists[pin];

		matching->choice.best[pin] = list->len ? list->pdata[0] : NULL;
		if (!matching->choice.best[pin] || !is_open(matching, pin))
			continue;
		matching->open |= PSIM_SET(pin);
		doubtful |= matching->choice.best[pin]->tiny_vga ||
			    psim_candidates_compete(matching->candidates, pin);
	}
	return doubtful;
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

gboolean psim_wiring_match_names(struct psim_wiring *wiring, struct psim_opening *opening,
				 GError **error)
{
	wiring->b_is_a_pod = is_b_a_pod(wiring);

	g_autoptr(psim_candidates) candidates = psim_candidates_gather(wiring);
	struct matching matching = { .wiring = wiring, .candidates = candidates };
	const gboolean doubtful = take_first(&matching);
	uint64_t undecided = 0;

	if (doubtful && !psim_waveforms_read(candidates, opening, error))
		return FALSE;
	if (doubtful && take_first(&matching) &&
	    !psim_choose(candidates, matching.open, opening, &matching.choice, error))
		return FALSE;
	PSIM_EACH_PIN (pin, matching.open)
		undecided |= matching.choice.outcomes[pin] == PSIM_UNDECIDED ? PSIM_SET(pin) : 0;
	/* A pin that the panel lacks is not worth a question. */
	matching.open &= ~undecided | wiring->request->pins;
	undecided &= wiring->request->pins;
	if (doubtful)
		report_choice(&matching, matching.open & ~undecided);
	PSIM_EACH_PIN (pin, matching.open & ~undecided) {
		if (matching.choice.outcomes[pin] < PSIM_UNDECIDED)
			link_candidate(&matching, matching.choice.best[pin]);
		else if (matching.choice.outcomes[pin] == PSIM_LEFT_APART)
			wiring->links[pin].decided = TRUE;
	}
	return !undecided || ask(&matching, undecided, error);
}
