/* Each probed pin's levels over the frame are held against every bit of the expected picture. */
#include "diagnose/picture/miswiring.h"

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

struct planes {
	struct psim_result *result;
	int bits;
	uint32_t probed;
	uint32_t wrong;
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

static uint64_t misses(const struct planes *planes, int pin, int source)
{
	return distance(planes, planes->seen[pin], planes->expected[source],
			planes->expected[source], FALSE);
}

static gboolean carries(const struct planes *planes, int pin, int source)
{
	return source == ANYTHING || !(planes->probed & PSIM_BIT(pin)) ||
	       misses(planes, pin, source) <= planes->allowance;
}

/* Faults of the whole bus: each gives the source of one bit of one colour. */
typedef int (*wiring_func)(int colour, int bit, int bits, int how);

static const int orders[][PSIM_COLOURS] = {
	{ 2, 1, 0 }, { 1, 0, 2 }, { 0, 2, 1 }, { 1, 2, 0 }, { 2, 0, 1 }
};

static int reordered(int colour, int bit, int bits, int how)
{
	return 8 * orders[how][colour] + 8 - bits + bit;
}

static int width_565(int colour)
{
	return colour == 1 ? 6 : 5;
}

/* The source may have as few bits as RGB565, and fill the rest with anything. */
static int shifted(int colour, int bit, int bits, int how)
{
	const int source = 8 - bits + bit - how;

	return source >= 8 - width_565(colour) && source < 8 ? 8 * colour + source : ANYTHING;
}

static int reversed(int colour, int bit, int bits G_GNUC_UNUSED, int how G_GNUC_UNUSED)
{
	return 8 * colour + 7 - bit;
}

/* Each colour of RGB565 on the lowest pins of its colour. */
static int low_565(int colour, int bit, int bits G_GNUC_UNUSED, int how G_GNUC_UNUSED)
{
	const int width = width_565(colour);

	return bit < width ? 8 * colour + 8 - width + bit : ANYTHING;
}

/* A word of RGB565, RGB666 or RGB888 on the pins taken as one bus: from B0 up, or from the top
 * down. */
static int packed(int colour, int bit, int bits, int how)
{
	static const int widths[][PSIM_COLOURS] = { { 5, 6, 5 }, { 6, 6, 6 }, { 8, 8, 8 } };
	const int *width = widths[how / 2];
	int line = (2 - colour) * bits + bit -
		   (how % 2 ? 3 * bits - width[0] - width[1] - width[2] : 0);

	for (int from = 2; from >= 0 && line >= 0; line -= width[from--])
		if (line < width[from])
			return 8 * from + 8 - width[from] + line;
	return ANYTHING;
}

/* RGB565 on each colour's top pins, but with the two bytes of its word exchanged. */
static int byte_swapped(int colour, int bit, int bits, int how G_GNUC_UNUSED)
{
	static const int lowest[] = { 11, 5, 0 };
	const int own = bit - (bits - width_565(colour));
	const int line = (lowest[colour] + own) ^ 8;
	const int from = (line < lowest[0]) + (line < lowest[1]);

	return own < 0 ? ANYTHING : 8 * from + 8 - width_565(from) + line - lowest[from];
}

static gboolean is_steady(const struct planes *planes, int pin)
{
	return carries(planes, pin, LOW) || carries(planes, pin, HIGH);
}

/* It holds for the pins of @colours, and accounts for at least two of their wrong ones. */
static gboolean holds(const struct planes *planes, uint32_t colours, wiring_func wiring, int how)
{
	int telling = 0;

	for (uint32_t rest = planes->probed & colours; rest; rest &= rest - 1) {
		const int pin = __builtin_ctz(rest);
		const int source = wiring(pin / 8, pin % 8, planes->bits, how);

		if (!carries(planes, pin, source))
			return FALSE;
		/* A steady pin may be stuck; but a plain red that shows as blue is not. */
		telling += source != ANYTHING && (planes->wrong & PSIM_BIT(pin)) &&
			   (wiring == reordered || !is_steady(planes, pin));
	}
	return telling >= 2;
}

static gboolean found(struct planes *planes, enum psim_finding_id id, char *evidence, char *remedy)
{
	psim_finding_add(planes->result, id, MATCH, evidence, remedy);
	return TRUE;
}

/* Of @colours; the others may have faults of their own. */
static gboolean explain_order(struct planes *planes, uint32_t colours)
{
	static const char *const names[] = { "red", "green", "blue" };
	static const char letters[] = "RGB";

	for (int how = 0; how < (int)G_N_ELEMENTS(orders); how++) {
		if ((colours != PSIM_DATA &&
		     orders[how][__builtin_ctz(~colours) / 8] != __builtin_ctz(~colours) / 8) ||
		    !holds(planes, colours, reordered, how))
			continue;

		GString *evidence = g_string_new(NULL);

		for (int colour = 0; colour < PSIM_COLOURS; colour++)
			if (orders[how][colour] != colour)
				psim_text_append(evidence, "%s%c0-%c%d carry %s",
						 evidence->len ? ", and " : "", letters[colour],
						 letters[colour], planes->bits - 1,
						 names[orders[how][colour]]);
		return found(
			planes, PSIM_FINDING_SWAPPED_COLOURS,
			g_string_free(g_string_append_c(evidence, '.'), FALSE),
			g_strdup(
				"Change the controller's colour order (RGB or BGR, the bus format), or move each group of wires to its own colour."));
	}
	return FALSE;
}

static gboolean explain_packing(struct planes *planes, const char *pins)
{
	static const char *const words[] = { "RGB565", "RGB666", "RGB888" };
	const char *remedy =
		"Set the controller's bus format to the panel's, or wire each colour's top bit to the panel's top pin and go down from there.";

	for (int how = 0; how < 2 * (int)G_N_ELEMENTS(words); how++)
		if (holds(planes, PSIM_DATA, packed, how))
			return found(
				planes, PSIM_FINDING_SHIFTED_BITS,
				psim_text_printf(
					"%s are wrong: the pins carry one packed %s word, from %s, so that the colours run into each other.",
					pins, words[how / 2],
					how % 2 ? "red's top pin down" : "B0 up"),
				g_strdup(remedy));
	return holds(planes, PSIM_DATA, low_565, 0) &&
	       found(planes, PSIM_FINDING_SHIFTED_BITS,
		     psim_text_printf(
			     "%s are wrong: RGB565 is on each colour's lowest pins, so that its top bits are not on the panel's.",
			     pins),
		     g_strdup(remedy));
}

static gboolean explain_shift(struct planes *planes, uint32_t colours, const char *pins)
{
	for (int step = 2; step < 10; step++) {
		const int how = step % 2 ? -(step / 2) : step / 2;

		if (holds(planes, colours, shifted, how))
			return found(
				planes, PSIM_FINDING_SHIFTED_BITS,
				psim_text_printf(
					"%s each carry the bit %d %s their own%s.", pins, ABS(how),
					how > 0 ? "below" : "above",
					how == 8 - planes->bits
						? ": the low bits of eight are wired in place of the top ones"
						: ""),
				psim_text_printf(
					"Wire the source's top bit of each colour to the panel's bit %d, and go down from there.",
					planes->bits - 1));
	}
	return FALSE;
}

static gboolean explain_bus(struct planes *planes)
{
	g_autofree char *pins = psim_pins_text(planes->wrong);
	uint32_t colours = 0;

	for (int colour = 0; colour < PSIM_COLOURS; colour++)
		colours |= planes->wrong & 0xffU << 8 * colour ? 0xffU << 8 * colour : 0;
	if (explain_order(planes, PSIM_DATA) || explain_packing(planes, pins) ||
	    explain_shift(planes, colours, pins))
		return TRUE;
	if (holds(planes, PSIM_DATA, byte_swapped, 0))
		return found(
			planes, PSIM_FINDING_SHIFTED_BITS,
			psim_text_printf(
				"%s are wrong: the two bytes of each RGB565 word are exchanged.",
				pins),
			g_strdup(
				"Change the byte order in which the frame buffer is written or read."));
	return holds(planes, colours, reversed, 0) &&
	       found(planes, PSIM_FINDING_SWAPPED_PINS,
		     psim_text_printf("%s are in reverse order within their colour.", pins),
		     g_strdup("Reverse those wires: pin 0 is the least significant bit."));
}

/* Another pin of the panel whose bit @pin carries; of several, one that is wrong itself. */
static int carried_pin(const struct planes *planes, int pin)
{
	const uint32_t all = psim_pins_data((unsigned int)planes->bits) & ~PSIM_BIT(pin);
	int best = -1;
	int best_score = 0;

	for (uint32_t rest = all; rest; rest &= rest - 1) {
		const int other = __builtin_ctz(rest);

		if (!carries(planes, pin, own_bit(planes, other)))
			continue;

		const gboolean wrong = (planes->wrong & PSIM_BIT(other)) != 0;
		const int score = 1 + (other / 8 == pin / 8) + 2 * wrong +
				  4 * (wrong && carries(planes, other, own_bit(planes, pin)));

		if (score > best_score) {
			best = other;
			best_score = score;
		}
	}
	return best;
}

/* Two drivers on one wire give the AND or the OR of their levels. */
static int bridged_pin(const struct planes *planes, int pin)
{
	const uint64_t *own = planes->expected[own_bit(planes, pin)];

	for (int pass = 0; pass < 2; pass++) {
		const uint32_t others =
			pass ? psim_pins_data((unsigned int)planes->bits) & ~planes->probed
			     : planes->probed;

		for (uint32_t rest = others & ~PSIM_BIT(pin); rest; rest &= rest - 1) {
			const int other = __builtin_ctz(rest);
			const uint64_t *theirs = planes->expected[own_bit(planes, other)];

			if ((pass || distance(planes, planes->seen[pin], planes->seen[other],
					      planes->seen[other], FALSE) <= planes->allowance) &&
			    MIN(distance(planes, planes->seen[pin], own, theirs, FALSE),
				distance(planes, planes->seen[pin], own, theirs, TRUE)) <=
				    planes->allowance)
				return other;
		}
	}
	return -1;
}

enum fault {
	STUCK_LOW,
	STUCK_HIGH,
	CROSSED,
	BRIDGED,
	UNKNOWN
};

static enum fault fault_of(const struct planes *planes, int pin, int *other)
{
	if (is_steady(planes, pin))
		return carries(planes, pin, LOW) ? STUCK_LOW : STUCK_HIGH;
	*other = carried_pin(planes, pin);
	/* If the other pin is right, both have its signal: the stronger driver has won. */
	if (*other >= 0)
		return planes->probed & ~planes->wrong & PSIM_BIT(*other) ? BRIDGED : CROSSED;
	*other = bridged_pin(planes, pin);
	return *other >= 0 ? BRIDGED : UNKNOWN;
}

static void report_pair(struct planes *planes, enum fault fault, int pin, int other,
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

static void report_stuck(struct planes *planes, uint32_t stuck)
{
	uint32_t by_level[2] = { 0 };

	for (uint32_t rest = stuck; rest; rest &= rest - 1)
		by_level[!carries(planes, __builtin_ctz(rest), LOW)] |= rest & -rest;
	for (size_t high = 0; high < 2; high++) {
		g_autofree char *pins = psim_pins_text(by_level[high]);

		if (*pins)
			found(planes, PSIM_FINDING_STUCK_PIN,
			      psim_text_printf("Always %s, though the picture needs otherwise: %s.",
					       high ? "high" : "low", pins),
			      psim_text_printf(
				      "Check %s for an open joint, a short to %s, the pin multiplexing, or a loose probe.",
				      pins, high ? "the supply" : "ground"));
	}
}

/* A fault of the whole bus that some stuck pins hide. */
static gboolean explain_bus_and_stuck(struct planes *planes)
{
	struct planes moving = *planes;

	for (uint32_t rest = planes->wrong; rest; rest &= rest - 1)
		moving.wrong &=
			is_steady(planes, __builtin_ctz(rest)) ? ~(rest & -rest) : UINT32_MAX;

	const uint32_t stuck = planes->wrong & ~moving.wrong;

	moving.probed &= ~stuck;
	if (!stuck || __builtin_popcount(moving.wrong) <= 2 || !explain_bus(&moving))
		return FALSE;
	report_stuck(planes, stuck);
	return TRUE;
}

static gboolean explain_pins(struct planes *planes)
{
	enum fault faults[PSIM_PIN_CK] = { 0 };
	int others[PSIM_PIN_CK] = { 0 };
	uint32_t by_fault[UNKNOWN + 1] = { 0 };

	for (uint32_t rest = planes->wrong; rest; rest &= rest - 1) {
		const int pin = __builtin_ctz(rest);

		faults[pin] = fault_of(planes, pin, &others[pin]);
		by_fault[faults[pin]] |= PSIM_BIT(pin);
	}
	if (by_fault[UNKNOWN])
		return FALSE;
	report_stuck(planes, by_fault[STUCK_LOW] | by_fault[STUCK_HIGH]);
	for (uint32_t rest = by_fault[CROSSED] | by_fault[BRIDGED]; rest; rest &= rest - 1) {
		const int pin = __builtin_ctz(rest);
		const int other = others[pin];
		const gboolean mutual =
			(by_fault[faults[pin]] & PSIM_BIT(other)) && others[other] == pin;

		if (!mutual || pin < other)
			report_pair(planes, faults[pin], pin, other, mutual);
	}
	return TRUE;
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

static gboolean is_filled(const struct planes *planes, int pin, int width, enum fill fill)
{
	const int top = pin / 8 * 8 + planes->bits - 1;
	const int copied[FILLS] = { [TOP_BITS] = top - (top - pin) % width,
				    [TOP_BIT] = top,
				    [LAST_BIT] = top - width + 1 };

	if (fill == ZEROS || fill == ONES)
		return carries(planes, pin, fill == ZEROS ? LOW : HIGH);
	/* The pin that it copies may have a fault of its own. */
	return carries(planes, pin, own_bit(planes, copied[fill])) ||
	       ((planes->probed & PSIM_BIT(copied[fill])) &&
		distance(planes, planes->seen[pin], planes->seen[copied[fill]],
			 planes->seen[copied[fill]], FALSE) <= planes->allowance);
}

/* One pin alone may as well be stuck, or bridged to its neighbour. */
static gboolean are_filled(const struct planes *planes, const int *widths, uint32_t spare,
			   enum fill fill)
{
	const uint32_t telling = planes->wrong & spare;
	uint32_t changing = 0;

	PSIM_EACH_PIN (pin, spare) {
		if (!is_filled(planes, (int)pin, widths[pin / 8], fill))
			return FALSE;
		changing |= is_steady(planes, (int)pin) ? 0 : PSIM_BIT(pin);
	}
	if (fill != ZEROS && fill != ONES && !(changing & telling))
		return FALSE;
	return (telling & (telling - 1)) ||
	       (telling && telling == planes->wrong && (fill == TOP_BITS || fill == TOP_BIT));
}

/* Two colours that have changed places, and a fault in the third. */
static gboolean explain_order_and_pins(struct planes *planes)
{
	for (int colour = 0; colour < PSIM_COLOURS; colour++) {
		struct planes third = *planes;

		third.wrong &= 0xffU << 8 * colour;
		if (third.wrong && explain_order(planes, PSIM_DATA & ~(0xffU << 8 * colour))) {
			explain_pins(&third);
			return TRUE;
		}
	}
	return FALSE;
}

/* A fault of one or two pins is likelier than one of the bus that looks the same. */
static gboolean explain_wiring(struct planes *planes)
{
	if (__builtin_popcount(planes->wrong) <= 2)
		return explain_order(planes, PSIM_DATA) || explain_pins(planes) ||
		       explain_bus(planes);
	return explain_bus(planes) || explain_bus_and_stuck(planes) ||
	       explain_order_and_pins(planes) || explain_pins(planes);
}

static gboolean explain_narrow_source(const struct planes *planes)
{
	static const int formats[][PSIM_COLOURS] = {
		{ 3, 3, 2 }, { 4, 4, 4 }, { 5, 5, 5 }, { 5, 6, 5 }, { 6, 6, 6 }
	};
	static const char *const fills[FILLS] = { "repeat the top bits of their colour", "are low",
						  "are high", "repeat the top bit of their colour",
						  "repeat the last bit of their colour" };
	const int *best = NULL;
	enum fill best_fill = TOP_BITS;
	uint32_t best_spare = 0;

	/* Of the formats that explain as many pins, the widest; RGB565 is the commonest. */
	for (size_t i = 0; i < G_N_ELEMENTS(formats) * FILLS; i++) {
		const int *widths = formats[i / FILLS];
		const uint32_t spare = planes->probed & psim_pins_below(widths[0], widths[1],
									widths[2], planes->bits);

		if (widths != best && !(planes->wrong & best_spare & ~spare) &&
		    !(best && best[1] > best[0] && best[0] == 5) &&
		    are_filled(planes, widths, spare, i % FILLS)) {
			best = widths;
			best_fill = i % FILLS;
			best_spare = spare;
		}
	}

	struct planes rest = *planes;

	rest.probed &= ~best_spare;
	rest.wrong &= ~best_spare;
	if (!best || (rest.wrong && !explain_wiring(&rest)))
		return FALSE;

	g_autofree char *pins = psim_pins_text(best_spare);

	psim_finding_add(
		planes->result, PSIM_FINDING_RGB565_SOURCE, MATCH,
		psim_text_printf("The source is RGB%d%d%d: the pins that it leaves over, %s, %s.",
				 best[0], best[1], best[2], pins, fills[best_fill]),
		psim_text_printf(
			"That is the usual wiring, and no fault. Give --picture-tolerance %d, or leave those pins out of --map. For every level, set a wider bus format.",
			(1 << (planes->bits - best[2])) - 1));
	return TRUE;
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

	planes.probed = comparison->bits >> own_bit(&planes, 0);
	fill(&planes, comparison, store);
	for (uint32_t rest = planes.probed; rest; rest &= rest - 1) {
		const uint64_t count =
			misses(&planes, __builtin_ctz(rest), own_bit(&planes, __builtin_ctz(rest)));

		if (count >= PSIM_FEWEST_PIXELS) {
			planes.wrong |= rest & -rest;
			planes.allowance = MIN(planes.allowance, count / 100);
		}
	}
	if (!planes.wrong)
		return FALSE;
	/* Low pins that are still may be part of a shift, and so that is tried first. */
	return (__builtin_popcount(planes.wrong) > 2 && explain_bus(&planes)) ||
	       explain_narrow_source(&planes) || explain_wiring(&planes);
}
