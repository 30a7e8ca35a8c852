#include "capture/pinmap/wiring.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

#define LISTED_CHANNELS 24

uint64_t psim_wiring_pins_of(const struct psim_wiring *wiring, uint32_t channel)
{
	const uint32_t signal = psim_wiring_channel(wiring, channel)->signal;
	uint64_t pins = 0;

	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		const struct psim_link *link = &wiring->links[pin];

		if (psim_link_has_channel(link) &&
		    psim_wiring_channel(wiring, link->channel)->signal == signal)
			pins |= PSIM_SET(pin);
	}
	return pins;
}

struct psim_name_match psim_wiring_name_match(const struct psim_wiring *wiring, uint32_t index)
{
	const struct psim_channel *channel = psim_wiring_channel(wiring, index);
	struct psim_name_match match = psim_name_match(channel->name, channel->width);

	if (wiring->b_is_a_pod && match.number >= 0 && psim_name_pod(channel->name))
		match.pin = PSIM_PIN_NONE;
	return match;
}

/* Where two wires have one name, or a name cannot be typed in a list, the place serves. */
char *psim_wiring_channel_name(const struct psim_wiring *wiring, uint32_t index)
{
	const struct psim_channel *channel = psim_wiring_channel(wiring, index);
	const char *name = channel->name;
	const gboolean is_split = channel->indexed && channel->width == 1;
	g_autofree char *shown = psim_text_harmless(name);
	gboolean serves = *name && !strchr(name, ',') && *name != '!' && strcmp(shown, name) == 0 &&
			  g_ascii_strcasecmp(name, "none") != 0;

	for (uint32_t i = 0; serves && i < wiring->header->channels->len; i++) {
		const struct psim_channel *other = psim_wiring_channel(wiring, i);

		serves = other->signal == channel->signal || strcmp(other->name, name) != 0 ||
			 (is_split && other->width == 1 && other->left != channel->left);
	}
	return serves ? g_strdup(name) : g_strdup_printf("@%u", index);
}

char *psim_wiring_bit_name(const struct psim_wiring *wiring, uint32_t index, uint32_t bit)
{
	const struct psim_channel *channel = psim_wiring_channel(wiring, index);
	g_autofree char *name = psim_wiring_channel_name(wiring, index);

	if (channel->width == 1 && !channel->indexed)
		return g_steal_pointer(&name);
	return g_strdup_printf("%s[%d]", name, (int)psim_channel_index(channel, bit));
}

char *psim_wiring_option(const char *map)
{
	g_autofree char *word = psim_shell_word(map);

	return g_strconcat("--map ", word, NULL);
}

char *psim_wiring_channel_list(const struct psim_wiring *wiring)
{
	const unsigned int count = wiring->header->channels->len;
	GString *list = g_string_new(count ? NULL : "none");

	for (uint32_t i = 0; i < MIN(count, LISTED_CHANNELS); i++) {
		const struct psim_channel *channel = psim_wiring_channel(wiring, i);

		g_string_append_printf(list, "%s%.80s", i ? ", " : "", channel->name);
		if (channel->width > 1)
			g_string_append_printf(list, "[%d:%d]", channel->left, channel->right);
		else if (channel->indexed)
			g_string_append_printf(list, "[%d]", channel->left);
	}
	if (count > LISTED_CHANNELS)
		g_string_append(list, ", and more that the command info lists");
	return g_string_free(list, FALSE);
}

uint32_t psim_wiring_describe(const struct psim_wiring *wiring, struct psim_bus *bus)
{
	uint32_t levels = 0;

	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		const struct psim_link *link = &wiring->links[pin];

		bus->tied_v[pin] = link->origin == PSIM_WIRE_TIED ? link->volts : NAN;
		if (link->origin == PSIM_WIRE_TIED) {
			bus->tied |= PSIM_SET(pin);
			bus->probed &= ~PSIM_SET(pin);
			levels |= link->high ? PSIM_BIT(pin) : 0;
		} else if (link->origin != PSIM_WIRE_NONE) {
			bus->probed |= PSIM_SET(pin);
			bus->spare |= link->origin == PSIM_WIRE_SPARE ? PSIM_BIT(pin) : 0;
			bus->analog |= psim_wiring_channel(wiring, link->channel)->analog
					       ? PSIM_SET(pin)
					       : 0;
		}
	}
	return levels;
}
