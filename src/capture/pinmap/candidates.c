#include "capture/pinmap/candidates.h"

/* These two bound the work for each of a million channels. */
#define KEPT_CANDIDATES 1024
#define KEPT_LETTERED 1024

/* The pins of the TinyVGA board, from bit 0 of uo_out up. */
static const enum psim_pin tiny_vga_pins[] = {
	PSIM_PIN_R0 + 1, PSIM_PIN_G0 + 1, PSIM_PIN_B0 + 1, PSIM_PIN_VSYNC,
	PSIM_PIN_R0,	 PSIM_PIN_G0,	  PSIM_PIN_B0,	   PSIM_PIN_HSYNC,
};

struct named_channel {
	uint32_t index;
	unsigned int depth;
	struct psim_name_match match;
};

static void candidate_free(void *data)
{
	g_free(((struct psim_candidate *)data)->name);
	g_free(data);
}

static void family_free(void *data)
{
	g_strfreev(((struct psim_family *)data)->stem.words);
	g_free(data);
}

char *psim_bus_name(const char *name, gboolean numbered)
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

static void join_family(struct psim_candidates *candidates, struct psim_candidate *candidate,
			const char *name)
{
	const struct psim_name_stem stem =
		psim_name_stem(name, candidate->pin, candidate->numbered);
	g_autofree char *scope = g_strndup(name, (size_t)(psim_name_leaf(name) - name));
	g_autofree char *words = g_strjoinv("_", stem.words);
	g_autofree char *key = g_strconcat(scope, words, NULL);
	struct psim_family *family = g_hash_table_lookup(candidates->families_by_name, key);

	if (family) {
		g_strfreev(stem.words);
	} else {
		family = g_new0(struct psim_family, 1);
		family->scope = g_string_chunk_insert_const(candidates->scopes, scope);
		family->depth = psim_name_depth(name);
		family->stem = stem;
		g_ptr_array_add(candidates->families, family);
		g_hash_table_insert(candidates->families_by_name, g_steal_pointer(&key), family);
	}
	candidate->family = family;
	if (!family->members[candidate->pin])
		family->members[candidate->pin] = candidate;
}

/* One of the same bus that lacks @indices, or else a new one. */
static struct psim_candidate *candidate_for(struct psim_candidates *candidates, uint32_t index,
					    uint32_t indices, struct psim_name_match match)
{
	const struct psim_channel *channel = psim_wiring_channel(candidates->wiring, index);
	g_autofree char *bus = psim_bus_name(channel->name, match.number >= 0);
	GPtrArray *list = candidates->lists[match.pin];
	struct psim_candidate *candidate;

	for (unsigned int i = 0; i < list->len; i++) {
		candidate = list->pdata[i];
		if (!(candidate->present & indices) &&
		    g_ascii_strcasecmp(candidate->name, bus) == 0)
			return candidate;
	}
	candidate = g_new(struct psim_candidate, 1);
	*candidate = (struct psim_candidate){ .name = g_steal_pointer(&bus),
					      .pin = match.pin,
					      .words = psim_name_word_count(channel->name),
					      .plain = match.plain,
					      .numbered = match.number >= 0,
					      .analog = channel->analog };
	join_family(candidates, candidate, channel->name);
	g_ptr_array_add(list, candidate);
	return candidate;
}

static void set_bit(struct psim_candidate *candidate, int64_t at, uint32_t index, uint32_t bit)
{
	candidate->present |= PSIM_BIT(at);
	candidate->channels[at] = index;
	candidate->bits[at] = bit;
}

static gboolean has_room(const struct psim_candidates *candidates, enum psim_pin pin)
{
	const GPtrArray *list = candidates->lists[pin];

	return list->len < KEPT_CANDIDATES &&
	       !(list->len && ((const struct psim_candidate *)list->pdata[0])->mapped);
}

static void add_named(struct psim_candidates *candidates, uint32_t index,
		      struct psim_name_match match)
{
	const struct psim_channel *channel = psim_wiring_channel(candidates->wiring, index);
	const int64_t lowest = MIN(channel->left, channel->right);
	const int64_t low = match.number >= 0 ? match.number : lowest;
	const gboolean overflows = low < 0 || low + channel->width > PSIM_WIDEST_COLOUR;
	const int64_t first =
		match.pin >= PSIM_PIN_CK || (channel->width > 1 && overflows) ? 0 : low;

	if (!has_room(candidates, match.pin) ||
	    (match.pin >= PSIM_LOGIC_PINS && !channel->analog) || first < 0 ||
	    first + channel->width > PSIM_WIDEST_COLOUR)
		return;

	struct psim_candidate *candidate =
		candidate_for(candidates, index, (PSIM_BIT(channel->width) - 1) << first, match);

	for (uint32_t bit = 0; bit < channel->width; bit++)
		set_bit(candidate, first + psim_channel_index(channel, bit) - lowest, index, bit);
}

static gboolean is_tiny_vga(const struct psim_channel *channel)
{
	return channel->width == G_N_ELEMENTS(tiny_vga_pins) &&
	       g_ascii_strcasecmp(psim_name_leaf(channel->name), "uo_out") == 0;
}

static void add_tiny_vga(struct psim_candidates *candidates, uint32_t index)
{
	for (uint32_t bit = 0; bit < G_N_ELEMENTS(tiny_vga_pins); bit++) {
		const enum psim_pin pin = tiny_vga_pins[bit];
		const int at = pin < PSIM_PIN_CK ? pin % PSIM_MAX_COLOUR_BITS : 0;
		const struct psim_name_match match = { .pin = pin - at, .number = -1 };

		if (!has_room(candidates, match.pin))
			continue;

		struct psim_candidate *candidate =
			candidate_for(candidates, index, PSIM_BIT(at), match);

		candidate->tiny_vga = TRUE;
		set_bit(candidate, at, index, bit);
	}
}

static void add_mapped(struct psim_candidates *candidates)
{
	for (enum psim_pin pin = PSIM_PIN_CK; pin <= PSIM_PIN_ENAB; pin++) {
		const struct psim_link *link = &candidates->wiring->links[pin];

		if (link->origin != PSIM_WIRE_MAPPED)
			continue;

		struct psim_candidate *candidate =
			candidate_for(candidates, link->channel, 1,
				      (struct psim_name_match){ .pin = pin, .number = -1 });

		candidate->mapped = TRUE;
		set_bit(candidate, 0, link->channel, link->bit);
	}
}

static char *without_letters(const char *name)
{
	return g_strdelimit(g_strdup(name), "rgbRGB", '*');
}

/* "data_r" is red only beside a "data_g" or a "data_b". */
static void drop_lone_letters(const struct psim_wiring *wiring, GArray *named)
{
	g_autoptr(GHashTable) colours =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct named_channel *channels = (void *)named->data;
	unsigned int kept[PSIM_COLOURS] = { 0 };

	for (int pass = 0; pass < 2; pass++) {
		for (unsigned int i = 0; i < named->len; i++) {
			if (!channels[i].match.doubtful)
				continue;

			const unsigned int colour =
				(unsigned int)channels[i].match.pin / PSIM_MAX_COLOUR_BITS;
			g_autofree char *key = without_letters(
				psim_wiring_channel(wiring, channels[i].index)->name);
			const uint32_t seen = GPOINTER_TO_UINT(g_hash_table_lookup(colours, key));

			if (pass && !(seen & ~PSIM_BIT(colour)))
				channels[i].match.pin = PSIM_PIN_NONE;
			if (!pass && (seen || kept[colour]++ < KEPT_LETTERED))
				g_hash_table_insert(colours, g_steal_pointer(&key),
						    GUINT_TO_POINTER(seen | PSIM_BIT(colour)));
		}
	}
}

static int compare_depths(const void *one, const void *other)
{
	const struct named_channel *a = one;
	const struct named_channel *b = other;

	return a->depth != b->depth ? (int)a->depth - (int)b->depth : (int)a->index - (int)b->index;
}

/* Nearest the top first, so that a limit drops the deepest. */
static GArray *list_named(const struct psim_wiring *wiring)
{
	GArray *named = g_array_new(FALSE, FALSE, sizeof(struct named_channel));

	for (uint32_t i = 0; i < wiring->header->channels->len; i++) {
		const struct psim_channel *channel = psim_wiring_channel(wiring, i);
		struct named_channel entry = { i, .match = psim_wiring_name_match(wiring, i) };

		if (entry.match.pin == PSIM_PIN_NONE && !is_tiny_vga(channel))
			continue;
		entry.depth = psim_name_depth(channel->name);
		g_array_append_val(named, entry);
	}
	g_array_sort(named, compare_depths);
	drop_lone_letters(wiring, named);
	return named;
}

struct psim_candidates *psim_candidates_gather(const struct psim_wiring *wiring)
{
	struct psim_candidates *candidates = g_new0(struct psim_candidates, 1);
	g_autoptr(GArray) named = list_named(wiring);

	candidates->wiring = wiring;
	candidates->families = g_ptr_array_new_with_free_func(family_free);
	candidates->families_by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	candidates->scopes = g_string_chunk_new(1024);
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		candidates->lists[pin] = g_ptr_array_new_with_free_func(candidate_free);
	add_mapped(candidates);
	for (unsigned int i = 0; i < named->len; i++) {
		const struct named_channel *entry = &g_array_index(named, struct named_channel, i);

		if (psim_wiring_pins_of(wiring, entry->index))
			continue;
		if (entry->match.pin != PSIM_PIN_NONE)
			add_named(candidates, entry->index, entry->match);
		else if (is_tiny_vga(psim_wiring_channel(wiring, entry->index)) &&
			 has_room(candidates, PSIM_PIN_HSYNC))
			add_tiny_vga(candidates, entry->index);
	}
	return candidates;
}

void psim_candidates_free(struct psim_candidates *candidates)
{
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		g_ptr_array_unref(candidates->lists[pin]);
	g_ptr_array_unref(candidates->families);
	g_hash_table_unref(candidates->families_by_name);
	g_string_chunk_free(candidates->scopes);
	g_free(candidates);
}

void psim_candidates_drop_tiny_vga(struct psim_candidates *candidates, uint32_t signal)
{
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		for (unsigned int i = candidates->lists[pin]->len; i--;) {
			const struct psim_candidate *candidate = candidates->lists[pin]->pdata[i];

			if (!candidate->tiny_vga ||
			    psim_wiring_channel(candidates->wiring,
						psim_candidate_channel(candidate))
					    ->signal != signal)
				continue;
			if (candidate->family->members[pin] == candidate)
				candidate->family->members[pin] = NULL;
			g_ptr_array_remove_index(candidates->lists[pin], i);
		}
	}
}

gboolean psim_candidates_are_aliases(const struct psim_wiring *wiring,
				     const struct psim_candidate *a, const struct psim_candidate *b)
{
	for (uint32_t rest = a->present; a->present == b->present && rest; rest &= rest - 1) {
		const int at = __builtin_ctz(rest);

		if (psim_wiring_channel(wiring, a->channels[at])->signal !=
		    psim_wiring_channel(wiring, b->channels[at])->signal)
			return FALSE;
	}
	return a->present == b->present;
}

gboolean psim_candidates_compete(const struct psim_candidates *candidates, enum psim_pin pin)
{
	const GPtrArray *list = candidates->lists[pin];

	for (unsigned int i = 1; i < list->len; i++)
		if (!psim_candidates_are_aliases(candidates->wiring, list->pdata[0],
						 list->pdata[i]))
			return TRUE;
	return FALSE;
}
