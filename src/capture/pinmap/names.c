#include "capture/pinmap/names.h"

#include "formats/text/header-comment.h"

#include <stdlib.h>
#include <string.h>

enum {
	MAX_WORDS = 24,
	MAX_WORD = 24
};

/* What a word means is a set: of pins, with a colour under its bit 0, and of these. */
#define DISPLAY PSIM_SET(PSIM_PIN_COUNT)
#define LETTER PSIM_SET(PSIM_PIN_COUNT + 1) /* A colour's initial. */
#define DERIVED PSIM_SET(PSIM_PIN_COUNT + 2) /* It is a signal about the pin, and not the pin. */
#define ENABLE PSIM_SET(PSIM_PIN_COUNT + 3)
#define FOREIGN PSIM_SET(PSIM_PIN_COUNT + 4) /* It belongs to another device. */
#define LAMP PSIM_SET(PSIM_PIN_COUNT + 5)
#define PROBE PSIM_SET(PSIM_PIN_COUNT + 6) /* An analyzer's word for its inputs. */
#define TOUCH                                                                               \
	PSIM_SET(PSIM_PIN_COUNT + 7) /* A touch panel has a clock, but no syncs or colours. \
				      */

#define PIN(name) PSIM_SET(PSIM_PIN_##name)
#define PINS (DISPLAY - 1)
#define COLOURS (PIN(R0) | PIN(G0) | PIN(B0))

static const struct entry {
	uint64_t meaning;
	const char *words;
} vocabulary[] = {
	{ PIN(HSYNC), "hs hsync hsyn hsy hsynch hsyc horizsync horizontalsync" },
	{ PIN(VSYNC), "vs vsync vsyn vsy vsynch vsyc vertsync verticalsync" },
	{ PIN(CK), "ck clk clock clkout clkin" },
	{ PIN(CK) | DISPLAY,
	  "pclk pck dclk dck idck dotclk dotclock dotck pixclk pixelclk pixclock pixelclock pxclk pxlclk vclk" },
	{ PIN(ENAB), "de den enab drdy dataen dataenable denable vde" },
	{ PIN(BLEN), "blen blenable backlighten backlightenable" },
	{ PIN(RL), "rl lr" },
	{ PIN(UD), "ud" },
	{ PIN(VINB), "vinb" },
	{ PIN(VBRT), "vbrt" },
	{ PIN(VDD), "vdd" },
	{ PIN(R0), "red" },
	{ PIN(G0), "green grn" },
	{ PIN(B0), "blue blu" },
	{ PIN(R0) | LETTER, "r" },
	{ PIN(G0) | LETTER, "g" },
	{ PIN(B0) | LETTER, "b" },
	{ DISPLAY, "lcd lcdc tft vga dpi ltdc disp display panel video vid pix pixel rgb" },
	{ DERIVED,
	  "cnt count counter ctr div addr state next nxt prev last rst reset locked lock" },
	{ DERIVED,
	  "pol polarity width len sel edge rise fall start end front back period freq delay" },
	{ ENABLE, "en ena enable ce oe" },
	{ FOREIGN, "spi qspi iic sd sdram ddr dram uart jtag usb eth cam aud audio" },
	{ TOUCH, "touch tp ctp" },
	{ LAMP, "led leds" },
	{ PROBE, "ch chan channel dio din in io probe logic bit pin digital la" },
};

static void *make_dictionary(void *unused G_GNUC_UNUSED)
{
	GHashTable *dictionary = g_hash_table_new(g_str_hash, g_str_equal);

	for (size_t i = 0; i < G_N_ELEMENTS(vocabulary); i++) {
		g_autofree char **words = g_strsplit(vocabulary[i].words, " ", -1);

		for (char **word = words; *word; word++)
			g_hash_table_insert(dictionary, *word, (void *)&vocabulary[i]);
	}
	return dictionary;
}

static uint64_t look_up(const char *word)
{
	static GOnce dictionary = G_ONCE_INIT;
	const struct entry *entry =
		g_hash_table_lookup(g_once(&dictionary, make_dictionary, NULL), word);

	return entry ? entry->meaning : 0;
}

/* A pin's name may have a mark of direction or of active low, written without a break. */
static uint64_t meaning_of_marked(const char *word)
{
	const size_t length = strlen(word);
	const char *suffixes = length > 4 ? "nxbio" : "nxb";
	uint64_t meaning = 0;
	char stem[2 * MAX_WORD];

	if (length > 3 && strchr("nio", word[0]))
		meaning = look_up(word + 1);
	if (!(meaning & PINS) && length > 2 && strchr(suffixes, word[length - 1])) {
		g_strlcpy(stem, word, length);
		meaning = look_up(stem);
	}
	return meaning & PINS ? meaning : 0;
}

static gboolean has_display_prefix(const char *word)
{
	return strncmp(word, "lcd", 3) == 0 || strncmp(word, "tft", 3) == 0 ||
	       strncmp(word, "vga", 3) == 0;
}

static uint64_t meaning_of(const char *word)
{
	const gboolean of_display = has_display_prefix(word);
	const char *rest = of_display ? word + 3 : word;
	const uint64_t meaning = look_up(rest);

	return (meaning ? meaning : meaning_of_marked(rest)) | (of_display ? DISPLAY : 0);
}

/* The slash of R/L and U/D, and the point of 3.3V, part no scopes. */
static gboolean parts_scopes(const char *name, const char *at)
{
	if (!strchr("./|:", *at) || !at[1] || g_ascii_isdigit(at[1]))
		return FALSE;
	return at == name || g_ascii_isalnum(at[2]) ||
	       (g_ascii_strncasecmp(at - 1, "r/l", 3) != 0 &&
		g_ascii_strncasecmp(at - 1, "l/r", 3) != 0 &&
		g_ascii_strncasecmp(at - 1, "u/d", 3) != 0);
}

const char *psim_name_leaf(const char *name)
{
	for (const char *at = name + strlen(name); at > name; at--)
		if (g_ascii_ispunct(at[-1]) && parts_scopes(name, at - 1))
			return at;
	return name;
}

struct words {
	size_t count;
	char text[MAX_WORDS + 1][MAX_WORD]; /* An empty one follows the last. */
};

static gboolean starts_word(const char *at)
{
	return g_ascii_isdigit(at[0]) != g_ascii_isdigit(at[-1]) ||
	       (g_ascii_isupper(at[0]) && g_ascii_islower(at[-1]));
}

/* "oLCD_HSync2" gives o, lcd, hsync, 2. A name too long for any pin's gives none. */
static struct words split(const char *name)
{
	struct words words = { 0 };
	size_t length = 0;

	for (const char *at = psim_name_leaf(name); *at; at++) {
		if (!g_ascii_isalnum(*at) || (length && starts_word(at)))
			length = 0;
		if (!g_ascii_isalnum(*at))
			continue;
		if ((!length && words.count++ == MAX_WORDS) || length == MAX_WORD - 1)
			return (struct words){ 0 };
		words.text[words.count - 1][length++] = g_ascii_tolower(*at);
	}
	return words;
}

static int32_t number_of(const char *word, size_t most_digits)
{
	return g_ascii_isdigit(*word) && strlen(word) <= most_digits
		       ? (int32_t)strtol(word, NULL, 10)
		       : -1;
}

/* Two consecutive words may be one name, as in "h_sync". */
static uint64_t meaning_of_pair(const char *first, const char *second)
{
	char pair[2 * MAX_WORD];

	if (!g_ascii_isalpha(*first) || !g_ascii_isalpha(*second))
		return 0;

	const ptrdiff_t length = g_stpcpy(g_stpcpy(pair, first), second) - pair;
	const uint64_t meaning = length > 4 ? meaning_of(pair) : look_up(pair);

	return meaning & PINS & ~COLOURS;
}

/* A colour's full name counts before a letter, and an earlier word before a later one. */
static void match_colour(const struct words *words, const uint64_t *meanings, uint32_t width,
			 struct psim_name_match *match)
{
	size_t best = 0;

	while (!(meanings[best] & COLOURS))
		best++;
	for (size_t i = best + 1; i < words->count && (meanings[best] & LETTER); i++)
		if ((meanings[i] & COLOURS) && !(meanings[i] & LETTER))
			best = i;
	match->pin = psim_pins_first(meanings[best]);
	match->number = width == 1 ? number_of(words->text[best + 1], 2) : -1;
	match->doubtful =
		(meanings[best] & LETTER) && match->plain && match->number < 0 && words->count > 1;
}

struct psim_name_match psim_name_match(const char *name, uint32_t width)
{
	const struct words words = split(name);
	uint64_t meanings[MAX_WORDS] = { 0 };
	uint64_t all = 0;

	for (size_t i = 0; i < words.count; i++) {
		meanings[i] = meaning_of(words.text[i]);
		all |= meanings[i] | meaning_of_pair(words.text[i], words.text[i + 1]);
	}

	struct psim_name_match match = { PSIM_PIN_NONE, -1, .plain = !(all & DISPLAY) };
	const uint64_t singles = all & PINS & ~COLOURS;
	const gboolean is_video =
		(singles & (PIN(HSYNC) | PIN(VSYNC))) || (!singles && !(all & LETTER));
	const gboolean is_foreign = (all & FOREIGN) || ((all & TOUCH) && !is_video);

	if ((all & DERIVED) || (is_foreign && match.plain) ||
	    ((all & ENABLE) && singles != PIN(ENAB) && singles != PIN(BLEN)))
		return match;
	/* A name for two pins, such as "hs_or_vs", is neither's. */
	if (singles && width == 1 && !(singles & (singles - 1)))
		match.pin = psim_pins_first(singles);
	else if (!singles && (all & COLOURS) && !(all & LAMP))
		match_colour(&words, meanings, width, &match);
	return match;
}

int32_t psim_name_number(const char *name)
{
	const struct words words = split(name);

	if (words.count == 2 && (strlen(words.text[0]) == 1 || (look_up(words.text[0]) & PROBE)))
		return number_of(words.text[1], 3);
	return words.count == 1 ? number_of(words.text[0], 3) : -1;
}

gboolean psim_name_is_enable(const char *name)
{
	const struct words words = split(name);
	uint64_t all = 0;

	for (size_t i = 0; i < words.count; i++)
		all |= meaning_of(words.text[i]);
	return (all & ~DISPLAY) == ENABLE;
}

char psim_name_pod(const char *name)
{
	const char *leaf = psim_name_leaf(name);

	if (!g_ascii_isalpha(leaf[0]) || g_ascii_isalpha(leaf[1]) || psim_name_number(leaf) < 0)
		return 0;
	return g_ascii_toupper(leaf[0]);
}

unsigned int psim_name_depth(const char *name)
{
	unsigned int depth = 0;

	for (const char *at = name; *at; at++)
		depth += g_ascii_ispunct(*at) && parts_scopes(name, at);
	return depth;
}

unsigned int psim_name_word_count(const char *name)
{
	return (unsigned int)split(name).count;
}

/* The place of the word for @pin, and how many words that takes; `count` if there is none. */
static size_t find_pin_words(const struct words *words, enum psim_pin pin, size_t *length)
{
	size_t best = words->count;

	*length = 1;
	for (size_t i = 0; i < words->count; i++) {
		const uint64_t meaning = meaning_of(words->text[i]);
		const uint64_t apart = meaning | meaning_of(words->text[i + 1]);

		if (meaning_of_pair(words->text[i], words->text[i + 1]) & ~apart & PSIM_SET(pin)) {
			*length = 2;
			return i;
		}
		if ((meaning & PSIM_SET(pin)) && !(meaning & LETTER))
			return i;
		if ((meaning & PSIM_SET(pin)) && best == words->count)
			best = i;
	}
	return best;
}

/* What is written on to the word for a pin without a break: "vga" of "vgahs", "o" of "ohsync". */
static char *attached_mark(const char *word)
{
	if (has_display_prefix(word))
		return g_strndup(word, 3);
	if (look_up(word) || !meaning_of(word))
		return NULL;

	const char mark = (char)(look_up(word + 1) ? word[0] : word[strlen(word) - 1]);

	return mark == 'i' || mark == 'o' ? g_strndup(&mark, 1) : NULL;
}

struct psim_name_stem psim_name_stem(const char *name, enum psim_pin pin, gboolean numbered)
{
	const struct words words = split(name);
	struct psim_name_stem stem = { .words = g_new0(char *, words.count + 1) };
	size_t length;
	const size_t first = find_pin_words(&words, pin, &length);
	const size_t after = first + length + (numbered != 0);
	size_t count = 0;

	for (size_t i = 0; i < words.count; i++) {
		const char *word = words.text[i];
		/* These tell the pins of one family apart, and not families. */
		const gboolean is_filler =
			psim_equals_any(word, "n|data") ||
			(i == after &&
			 psim_equals_any(word, pin < PSIM_PIN_CK ? "video|bus" : "b|x"));
		char *kept = NULL;

		if (i == first)
			kept = attached_mark(word);
		else if ((i < first || i >= after) && !is_filler)
			kept = g_strdup(word);
		if (!kept)
			continue;
		stem.words[count++] = kept;
		stem.of_display |= (meaning_of(kept) & DISPLAY) != 0;
		stem.is_input |= psim_equals_any(kept, "i|in|input|sink");
		stem.is_output |= psim_equals_any(kept, "o|out|output|pad|pin");
	}
	return stem;
}

enum psim_bus_use psim_name_bus_use(const char *name)
{
	static const char others[] =
		"x|y|sx|sy|hc|vc|hpos|vpos|xpos|ypos|hcnt|vcnt|hcount|vcount|col|row|rgb|colour|color";
	const struct words words = split(name);
	enum psim_bus_use use = PSIM_BUS_ANY;

	for (size_t i = 0; i < words.count; i++) {
		if ((look_up(words.text[i]) & (DERIVED | FOREIGN | TOUCH | LAMP)) ||
		    psim_equals_any(words.text[i], others))
			return PSIM_BUS_OTHER;
		if (strstr(words.text[i], "sync") ||
		    psim_equals_any(words.text[i], "ctl|ctrl|control"))
			use = PSIM_BUS_SYNCS;
	}
	return use;
}
