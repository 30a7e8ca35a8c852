/* Which channel drives which pin: by --map, --tie and --probes, then by name. */
#ifndef PSIM_CAPTURE_PINMAP_WIRING_H
#define PSIM_CAPTURE_PINMAP_WIRING_H

#include "capture/capture.h"
#include "capture/instrument.h"
#include "capture/opening.h"
#include "capture/pinmap/names.h"

struct psim_link {
	enum psim_wire_origin origin;
	gboolean decided; /* The user gave it, or it is settled that it has no channel. */
	uint32_t channel;
	uint32_t bit;
	gboolean high; /* Inverted; or for a tied pin, its level. */
	double volts;
};

#define PSIM_MAX_CHANNEL_DELAYS 64

struct psim_channel_lag {
	uint32_t channel;
	double delay_s;
};

struct psim_wiring {
	const struct psim_capture_request *request;
	const char *file;
	const struct psim_header *header; /* NULL where there is no file, and only ties. */
	GPtrArray *warnings;
	struct psim_link links[PSIM_PIN_COUNT];
	struct psim_instrument instrument;
	uint32_t deskewed; /* Pins whose delay is given by pin, which outranks their channel's. */
	gboolean has_delays; /* The probe file gives delays by channel, */
	struct psim_channel_lag delays[PSIM_MAX_CHANNEL_DELAYS]; /* and the capture has these. */
	size_t delay_count;
	gboolean b_is_a_pod; /* B0 and up are the analyzer's own names, and not blue. */
};

gboolean psim_wiring_apply_options(struct psim_wiring *wiring, GError **error);
/* Once every pin has its channel. */
void psim_wiring_apply_delays(struct psim_wiring *wiring);
/* Where names leave a choice, it looks ahead. PSIM_ERROR_WIRING if that leaves one too. */
gboolean psim_wiring_match_names(struct psim_wiring *wiring, struct psim_opening *opening,
				 GError **error);

static inline const struct psim_channel *psim_wiring_channel(const struct psim_wiring *wiring,
							     uint32_t index)
{
	return &g_array_index(wiring->header->channels, struct psim_channel, index);
}

static inline gboolean psim_link_has_channel(const struct psim_link *link)
{
	return link->origin != PSIM_WIRE_NONE && link->origin != PSIM_WIRE_TIED;
}

/* The pins that take any bit of the wire that @channel is. */
uint64_t psim_wiring_pins_of(const struct psim_wiring *wiring, uint32_t channel);
/* What a channel's name says, where that is more than an analyzer's label. */
struct psim_name_match psim_wiring_name_match(const struct psim_wiring *wiring, uint32_t index);
/* A channel, and one bit of it, as --map takes them. The caller frees these four. */
char *psim_wiring_channel_name(const struct psim_wiring *wiring, uint32_t index);
char *psim_wiring_bit_name(const struct psim_wiring *wiring, uint32_t index, uint32_t bit);
/* "--map MAP", quoted for the shell if it needs to be. */
char *psim_wiring_option(const char *map);
/* The first few names, for a message. */
char *psim_wiring_channel_list(const struct psim_wiring *wiring);
/* Sets the pins of @bus, and returns the levels of those that are tied. */
uint32_t psim_wiring_describe(const struct psim_wiring *wiring, struct psim_bus *bus);

/* The declared index of a channel's @bit, and the reverse; the latter may be out of range. */
static inline int64_t psim_channel_index(const struct psim_channel *channel, int64_t bit)
{
	return channel->left >= channel->right ? channel->right + bit : channel->right - bit;
}

static inline int64_t psim_channel_bit(const struct psim_channel *channel, int64_t index)
{
	return channel->left >= channel->right ? index - channel->right : channel->right - index;
}

#endif
