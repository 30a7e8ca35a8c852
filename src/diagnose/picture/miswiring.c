/*
 * Each probed pin's levels over the frame are held against every bit of the expected picture. Then
 * each known wiring of the whole bus is tried, with each narrower source. The cheapest wins: a
 * wiring has a cost, and so has each pin that is still wrong under it.
 */
#include "diagnose/picture/picture.h"

#include "base/text.h"
#include "diagnose/finding.h"

#define MATCH PSIM_ROW_BIT(PICTURE_MATCH)

/* What a pin may carry: one of the 24 bits of 0xBBGGRR, or these. */
enum {
	LOW = 24,
	HIGH,
	SOURCES,
	ANYTHING = SOURCES
};

#define STEADY (PSIM_BIT(LOW) | PSIM_BIT(HIGH))

/* A fault of one or two pins is likelier than one of the bus that looks the same. */
enum cost {
	USUAL_FILL_COST = 9,
	PIN_COST = 10,
	ORDER_COST = 15,
	FILL_COST = 15,
	BUS_COST = 25,
};

struct planes {
	struct psim_result *result;
	int bits;
	uint32_t probed;
	uint32_t wrong;
	uint32_t sources[PSIM_PIN_CK]; /* A bit for each that the pin's levels fit. */
	size_t words;
	uint64_t *valid;
	uint64_t *seen[PSIM_PIN_CK];
	uint64_t *expected[SOURCES];
	uint64_t allowance; /* Pixels that an explanation may miss. */
};

/* The bit of the expected picture that @pin should carry. */
static int own_bit(const struct planes *planes, int pin)
{
	return pin + PSIM_MAX_COLOUR_BITS - planes->bits;
}

static void fill(struct planes *planes, const struct psim_comparison *comparison, uint64_t *store)
{
	planes->valid = store;
	for (size_t i = 0; i < PSIM_PIN_CK; i++)
		planes->seen[i] = store += planes->words;
	for (size_t i = 0; i < SOURCES; i++)
		planes->expected[i] = store += planes->words;
	for (size_t i = 0; i < (size_t)comparison->seen->width * comparison->seen->height; i++) {
		const struct psim_pixel seen = comparison->seen->pixels[i];
		const struct psim_pixel expected = comparison->expected->pixels[i];
		const uint32_t pins = psim_pixel_bits(seen) >> own_bit(planes, 0) & planes->probed;
		const uint64_t bit = UINT64_C(1) << i % 64;

		planes->valid[i / 64] |= seen.alpha && expected.alpha ? bit : 0;
		for (uint32_t rest = pins; rest; rest &= rest - 1)
			planes->seen[__builtin_ctz(rest)][i / 64] |= bit;
		for (uint32_t rest = psim_pixel_bits(expected) | PSIM_BIT(HIGH); rest;
		     rest &= rest - 1)
			planes->expected[__builtin_ctz(rest)][i / 64] |= bit;
	}
}

/* Pixels in which @a differs from @b and @c together: both high, or with @either one of them. */
static uint64_t distance(const struct planes *planes, const uint64_t *a, const uint64_t *b,
			 const uint64_t *c, gboolean either)
{
	uint64_t count = 0;

	for (size_t i = 0; i < planes->words; i++)
		count += (uint64_t)__builtin_popcountll(
			(a[i] ^ (either ? b[i] | c[i] : b[i] & c[i])) & planes->valid[i]);
	return count;
}

static uint64_t misses(const struct planes *planes, int pin, const uint64_t *plane)
{
	return distance(planes, planes->seen[pin], plane, plane, FALSE);
}

static gboolean carries(const struct planes *planes, int pin, int source)
{
	return source == ANYTHING || (planes->sources[pin] & PSIM_BIT(source));
}

enum wiring_kind {
	STRAIGHT,
	REORDERED, /* `how` is an index into `orders`. */
	PACKED, /* One word on the pins taken as one bus. `how` is twice its format, and 1 if it is
		   at the top. */
	LOW_565, /* Each colour of RGB565 on the lowest pins of its colour. */
	SHIFTED, /* Each pin carries the bit `how` below its own. */
	BYTE_SWAPPED, /* RGB565 on each colour's top pins, with the two bytes of its word exchanged.
		       */
	REVERSED,
};

static const struct wiring {
	enum wiring_kind kind;
	int how;
} wirings[] = {
	{ STRAIGHT, 0 },  { REORDERED, 0 },    { REORDERED, 1 }, { REORDERED, 2 }, { REORDERED, 3 },
	{ REORDERED, 4 }, { PACKED, 0 },       { PACKED, 1 },	 { PACKED, 2 },	   { PACKED, 3 },
	{ PACKED, 4 },	  { PACKED, 5 },       { LOW_565, 0 },	 { SHIFTED, 1 },   { SHIFTED, -1 },
	{ SHIFTED, 2 },	  { SHIFTED, -2 },     { SHIFTED, 3 },	 { SHIFTED, -3 },  { SHIFTED, 4 },
	{ SHIFTED, -4 },  { BYTE_SWAPPED, 0 }, { REVERSED, 0 },
};

static const int orders[][PSIM_COLOURS] = {
	{ 2, 1, 0 }, { 1, 0, 2 }, { 0, 2, 1 }, { 1, 2, 0 }, { 2, 0, 1 }
};

/* The bits of each colour. The commonest come first, and the first three may be packed. */
static const int formats[][PSIM_COLOURS] = { { 5, 6, 5 }, { 6, 6, 6 }, { 8, 8, 8 },
					     { 5, 5, 5 }, { 4, 4, 4 }, { 3, 3, 2 } };

/* The source of a word's bit number @line. Blue is at the low end. */
static int word_bit(const int *widths, int line)
{
	for (int colour = 2; colour >= 0 && line >= 0; line -= widths[colour--])
		if (line < widths[colour])
			return 8 * colour + 8 - widths[colour] + line;
	return ANYTHING;
}

/* A source may have as few bits as RGB565, and fill the rest with anything. */
static int source_of(const struct planes *planes, struct wiring wiring, int pin)
{
	static const int lowest_565[] = { 11, 5, 0 };
	const int colour = pin / 8;
	const int bit = pin % 8;
	const int width = formats[0][colour];
	const int shifted = 8 - planes->bits + bit - wiring.how;
	/* These two may hold for some colours only. */
	const gboolean spared = (wiring.kind == SHIFTED || wiring.kind == REVERSED) &&
				!(planes->wrong & 0xffU << 8 * colour);

	switch (spared ? STRAIGHT : wiring.kind) {
	case REORDERED:
		return own_bit(planes, 8 * orders[wiring.how][colour] + bit);
	case PACKED: {
		const int *widths = formats[wiring.how / 2];
		const int unused = 3 * planes->bits - widths[0] - widths[1] - widths[2];

		return word_bit(widths,
				(2 - colour) * planes->bits + bit - wiring.how % 2 * unused);
	}
	case LOW_565:
		return bit < width ? 8 * colour + 8 - width + bit : ANYTHING;
	case SHIFTED:
		return shifted >= 8 - width && shifted < 8 ? 8 * colour + shifted : ANYTHING;
	case BYTE_SWAPPED:
		return bit < planes->bits - width
			       ? ANYTHING
			       : word_bit(formats[0],
					  (lowest_565[colour] + bit - planes->bits + width) ^ 8);
	case REVERSED:
		return 8 * colour + 7 - bit;
	default:
		return own_bit(planes, pin);
	}
}

/* What a source of fewer bits puts on the pins that it leaves over. */
enum fill {
	TOP_BITS,
	ZEROS,
	ONES,
	TOP_BIT,
	LAST_BIT,
	FILLS
};

/* One account of the whole bus. */
struct account {
	struct wiring wiring;
	const int *widths; /* Of the source's colours. */
	enum fill fill;
	uint32_t spare; /* The probed pins that those leave over. */
	int due[PSIM_PIN_CK]; /* What each pin should then carry, */
	uint32_t faulty; /* and the pins that do not. */
	int cost;
};

static int filler_of(const struct planes *planes, const struct account *account, int pin)
{
	const int top = pin / 8 * 8 + planes->bits - 1;
	const int width = account->widths[pin / 8];
	const int copied[FILLS] = { [TOP_BITS] = top - (top - pin) % width,
				    [TOP_BIT] = top,
				    [LAST_BIT] = top - width + 1 };

	if (account->fill == ZEROS || account->fill == ONES)
		return account->fill == ZEROS ? LOW : HIGH;
	return source_of(planes, account->wiring, copied[account->fill]);
}

/* FALSE if it would make a right pin wrong, or rests on too few pins. */
static gboolean weigh(const struct planes *planes, struct account *account)
{
	const enum wiring_kind kind = account->wiring.kind;
	const gboolean copies = account->fill != ZEROS && account->fill != ONES;
	int by_wiring = 0;
	int by_fill = 0;

	account->spare = planes->probed & psim_pins_below(account->widths[0], account->widths[1],
							  account->widths[2], planes->bits);
	PSIM_EACH_PIN (pin, psim_pins_data((unsigned int)planes->bits)) {
		const gboolean spare = (account->spare & PSIM_BIT(pin)) != 0;
		const int due = account->due[pin] = spare ? filler_of(planes, account, pin)
							  : source_of(planes, account->wiring, pin);

		if ((planes->probed & PSIM_BIT(pin)) && !carries(planes, pin, due))
			account->faulty |= PSIM_BIT(pin);
		/* A steady pin may be stuck; but a plain red that shows as blue is not. */
		else if ((planes->wrong & PSIM_BIT(pin)) && due != ANYTHING &&
			 (!(planes->sources[pin] & STEADY) ||
			  (spare ? !copies : kind == REORDERED)))
			++*(spare ? &by_fill : &by_wiring);
	}
	account->cost = PIN_COST * (int)psim_pins_count(account->faulty);
	if (kind != STRAIGHT)
		account->cost += kind == REORDERED ? ORDER_COST : BUS_COST;
	if (account->spare)
		account->cost += account->fill == TOP_BITS || account->fill == TOP_BIT
					 ? USUAL_FILL_COST
					 : FILL_COST;
	return !(account->faulty & (account->spare | ~planes->wrong)) &&
	       (kind == STRAIGHT || by_wiring >= 2) && (!account->spare || by_fill);
}

enum fault {
	STUCK,
	CROSSED,
	BRIDGED,
	UNKNOWN
};

/* Another pin whose bit @pin carries, or -1. Of several, one that is faulty itself is likelier. */
static int carried_pin(const struct planes *planes, const struct account *account, int pin)
{
	int best = -1;
	int best_score = 0;

	PSIM_EACH_PIN (other, psim_pins_data((unsigned int)planes->bits) & ~PSIM_BIT(pin)) {
		const gboolean faulty = (account->faulty & PSIM_BIT(other)) != 0;
		const int score = 1 + (other / 8 == pin / 8) + 2 * faulty +
				  4 * (faulty && carries(planes, other, account->due[pin]));

		if (score > best_score && account->due[other] != ANYTHING &&
		    carries(planes, pin, account->due[other])) {
			best = other;
			best_score = score;
		}
	}
	return best;
}

/* Two drivers on one wire give the AND or the OR of their levels. A probed pin is tried first. */
static int bridged_pin(const struct planes *planes, const struct account *account, int pin)
{
	const uint64_t *own = planes->expected[account->due[pin]];
	int unprobed = -1;

	PSIM_EACH_PIN (other, psim_pins_data((unsigned int)planes->bits) & ~PSIM_BIT(pin)) {
		const uint64_t *theirs = planes->expected[MIN(account->due[other], HIGH)];

		if (MIN(distance(planes, planes->seen[pin], own, theirs, FALSE),
			distance(planes, planes->seen[pin], own, theirs, TRUE)) > planes->allowance)
			continue;
		if (!(planes->probed & PSIM_BIT(other)))
			unprobed = unprobed < 0 ? other : unprobed;
		else if (misses(planes, pin, planes->seen[other]) <= planes->allowance)
			return other;
	}
	return unprobed;
}

static enum fault fault_of(const struct planes *planes, const struct account *account, int pin,
			   int *other)
{
	if (planes->sources[pin] & STEADY)
		return STUCK;
	*other = carried_pin(planes, account, pin);
	/* If the other pin is right, both have its signal: the stronger driver has won. */
	if (*other >= 0)
		return planes->probed & ~account->faulty & PSIM_BIT(*other) ? BRIDGED : CROSSED;
	*other = bridged_pin(planes, account, pin);
	return *other >= 0 ? BRIDGED : UNKNOWN;
}

static void found(const struct planes *planes, enum psim_finding_id id, char *evidence,
		  char *remedy)
{
	psim_finding_add(planes->result, id, MATCH, evidence, remedy);
}

static void report_pair(const struct planes *planes, enum fault fault, int pin, int other,
			gboolean mutual)
{
	const char *a = psim_pin_name((enum psim_pin)pin);
	const char *b = psim_pin_name((enum psim_pin)other);

	if (fault == BRIDGED)
		found(planes, PSIM_FINDING_BRIDGED_PINS,
		      psim_text_printf(
			      "%s and %s carry one signal, where the picture has them differ.", a,
			      b),
		      psim_text_printf("Look for a solder bridge or a short between %s and %s.", a,
				       b));
	else if (mutual)
		found(planes, PSIM_FINDING_SWAPPED_PINS,
		      psim_text_printf("%s carries the bit of %s, and %s that of %s.", a, b, b, a),
		      psim_text_printf(
			      "Swap the wires of %s and %s. If it is the probes that are swapped, correct --map.",
			      a, b));
	else
		found(planes, PSIM_FINDING_SWAPPED_PINS,
		      psim_text_printf("%s carries the bit of %s.", a, b),
		      psim_text_printf("Move the wire that is on %s to %s.", a, b));
}

static void report_stuck(const struct planes *planes, uint32_t stuck, int level)
{
	PSIM_EACH_PIN (pin, stuck)
		stuck &= carries(planes, pin, level) ? UINT32_MAX : ~PSIM_BIT(pin);

	g_autofree char *pins = psim_pins_text(stuck);

	if (stuck)
		found(planes, PSIM_FINDING_STUCK_PIN,
		      psim_text_printf("Always %s, though the picture needs otherwise: %s.",
				       level == HIGH ? "high" : "low", pins),
		      psim_text_printf(
			      "Check %s for an open joint, a short to %s, the pin multiplexing, or a loose probe.",
			      pins, level == HIGH ? "the supply" : "ground"));
}

static char *order_text(const struct planes *planes, const int *order)
{
	static const char *const names[] = { "red", "green", "blue" };
	GString *text = g_string_new(NULL);

	for (int colour = 0; colour < PSIM_COLOURS; colour++)
		if (order[colour] != colour)
			psim_text_append(text, "%s%c0-%c%d carry %s", text->len ? ", and " : "",
					 "RGB"[colour], "RGB"[colour], planes -> bits - 1,
					 names[order[colour]]);
	return g_string_free(g_string_append_c(text, '.'), FALSE);
}

static void report_wiring(const struct planes *planes, struct wiring wiring, uint32_t wrong)
{
	static const char *const words[] = { "RGB565", "RGB666", "RGB888" };
	const char *format_remedy =
		"Set the controller's bus format to the panel's, or wire each colour's top bit to the panel's top pin and go down from there.";
	g_autofree char *pins = psim_pins_text(wrong);

	if (wiring.kind == REORDERED)
		found(planes, PSIM_FINDING_SWAPPED_COLOURS, order_text(planes, orders[wiring.how]),
		      g_strdup(
			      "Change the controller's colour order (RGB or BGR, the bus format), or move each group of wires to its own colour."));
	else if (wiring.kind == PACKED)
		found(planes, PSIM_FINDING_SHIFTED_BITS,
		      psim_text_printf(
			      "%s are wrong: the pins carry one packed %s word, from %s, so that the colours run into each other.",
			      pins, words[wiring.how / 2],
			      wiring.how % 2 ? "red's top pin down" : "B0 up"),
		      g_strdup(format_remedy));
	else if (wiring.kind == LOW_565)
		found(planes, PSIM_FINDING_SHIFTED_BITS,
		      psim_text_printf(
			      "%s are wrong: RGB565 is on each colour's lowest pins, so that its top bits are not on the panel's.",
			      pins),
		      g_strdup(format_remedy));
	else if (wiring.kind == SHIFTED)
		found(planes, PSIM_FINDING_SHIFTED_BITS,
		      psim_text_printf(
			      "%s each carry the bit %d %s their own%s.", pins, ABS(wiring.how),
			      wiring.how > 0 ? "below" : "above",
			      wiring.how == 8 - planes->bits
				      ? ": the low bits of eight are wired in place of the top ones"
				      : ""),
		      g_strdup(format_remedy));
	else if (wiring.kind == BYTE_SWAPPED)
		found(planes, PSIM_FINDING_SHIFTED_BITS,
		      psim_text_printf(
			      "%s are wrong: the two bytes of each RGB565 word are exchanged.",
			      pins),
		      g_strdup(
			      "Change the byte order in which the frame buffer is written or read."));
	else if (wiring.kind == REVERSED)
		found(planes, PSIM_FINDING_SWAPPED_PINS,
		      psim_text_printf("%s are in reverse order within their colour.", pins),
		      g_strdup("Reverse those wires: pin 0 is the least significant bit."));
}

static void report_source(const struct planes *planes, const struct account *account)
{
	static const char *const fills[FILLS] = { "repeat the top bits of their colour", "are low",
						  "are high", "repeat the top bit of their colour",
						  "repeat the last bit of their colour" };
	const int *widths = account->widths;
	g_autofree char *pins = psim_pins_text(account->spare);

	found(planes, PSIM_FINDING_RGB565_SOURCE,
	      psim_text_printf("The source is RGB%d%d%d: the pins that it leaves over, %s, %s.",
			       widths[0], widths[1], widths[2], pins, fills[account->fill]),
	      psim_text_printf(
		      "That is the usual wiring, and no fault. Give --picture-tolerance %d, or leave those pins out of --map. For every level, set a wider bus format.",
		      (1 << (planes->bits - widths[2])) - 1));
}

/* FALSE, with nothing said, unless each faulty pin is stuck, crossed or bridged. */
static gboolean report(const struct planes *planes, const struct account *account)
{
	enum fault faults[PSIM_PIN_CK] = { 0 };
	int others[PSIM_PIN_CK] = { 0 };
	uint32_t by_fault[UNKNOWN + 1] = { 0 };

	PSIM_EACH_PIN (pin, account->faulty) {
		faults[pin] = fault_of(planes, account, pin, &others[pin]);
		by_fault[faults[pin]] |= PSIM_BIT(pin);
	}
	if (by_fault[UNKNOWN])
		return FALSE;
	report_wiring(planes, account->wiring, planes->wrong & ~account->faulty);
	report_stuck(planes, by_fault[STUCK], LOW);
	report_stuck(planes, by_fault[STUCK], HIGH);
	PSIM_EACH_PIN (pin, by_fault[CROSSED] | by_fault[BRIDGED]) {
		const int other = others[pin];
		const gboolean mutual =
			(by_fault[faults[pin]] & PSIM_BIT(other)) && others[other] == pin;

		if (!mutual || pin < other)
			report_pair(planes, faults[pin], pin, other, mutual);
	}
	if (account->spare)
		report_source(planes, account);
	return TRUE;
}

static void find_sources(struct planes *planes)
{
	PSIM_EACH_PIN (pin, planes->probed) {
		const uint64_t count = misses(planes, pin, planes->expected[own_bit(planes, pin)]);

		if (count >= PSIM_FEWEST_PIXELS) {
			planes->wrong |= PSIM_BIT(pin);
			planes->allowance = MIN(planes->allowance, count / 100);
		} else {
			planes->sources[pin] = PSIM_BIT(own_bit(planes, pin));
		}
	}
	PSIM_EACH_PIN (pin, planes->wrong ? planes->probed : 0)
		for (int source = 0; source < SOURCES; source++)
			if (misses(planes, pin, planes->expected[source]) <= planes->allowance)
				planes->sources[pin] |= PSIM_BIT(source);
}

gboolean psim_miswiring_explain(struct psim_result *result,
				const struct psim_comparison *comparison)
{
	struct planes planes = {
		.result = result,
		.bits = result->panel->colour_bits,
		.words = ((size_t)comparison->seen->width * comparison->seen->height + 63) / 64,
		.allowance = UINT64_MAX,
	};
	g_autofree uint64_t *store = g_new0(uint64_t, planes.words * (1 + PSIM_PIN_CK + SOURCES));
	struct account best = { .cost = INT_MAX };

	planes.probed = comparison->bits >> own_bit(&planes, 0);
	fill(&planes, comparison, store);
	find_sources(&planes);
	for (size_t i = 0; i < G_N_ELEMENTS(wirings); i++) {
		for (size_t j = 0; j < G_N_ELEMENTS(formats) * FILLS; j++) {
			struct account account = { wirings[i], formats[j / FILLS],
						   .fill = j % FILLS };

			if (weigh(&planes, &account) && account.cost < best.cost)
				best = account;
		}
	}
	return planes.wrong && report(&planes, &best);
}
