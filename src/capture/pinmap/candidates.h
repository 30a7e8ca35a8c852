/* The channels whose names fit each pin, and the families that those names form. */
#ifndef PSIM_CAPTURE_PINMAP_CANDIDATES_H
#define PSIM_CAPTURE_PINMAP_CANDIDATES_H

#include "capture/pinmap/wiring.h"

/* A wider vector is no colour, whatever it is called. */
#define PSIM_WIDEST_COLOUR 16

/* Names in one scope that differ only in their word for the pin, as lcd_hs and lcd_de do. */
struct psim_family {
	const char *scope; /* Equal scopes are one pointer. */
	unsigned int depth;
	struct psim_name_stem stem;
	struct psim_candidate *members[PSIM_PIN_COUNT]; /* The first for each pin. */
};

/* What a look ahead showed of a candidate. */
struct psim_waveform {
	uint64_t digest; /* Copies of one net share it. */
	gboolean driven; /* It has a level at some time. */
	gboolean live; /* It changes. */
	struct psim_activity activity; /* Of its top bit's channel, or of its bit of a bus. */
};

/* A channel for a pin; or for a colour, all the channels of one bus. */
struct psim_candidate {
	char *name;
	enum psim_pin pin; /* For a colour, its bit 0. */
	struct psim_family *family;
	unsigned int words; /* In its name. */
	gboolean plain;
	gboolean numbered; /* Its bits are named as pins are, "R3", and not indexed, "red[3]". */
	gboolean analog;
	gboolean mapped; /* The user gave it, and it only shows where the other pins are. */
	gboolean tiny_vga; /* Bits of Tiny Tapeout's uo_out. */
	uint32_t present; /* A bit for each index that it has. */
	uint32_t channels[PSIM_WIDEST_COLOUR];
	uint32_t bits[PSIM_WIDEST_COLOUR];
	struct psim_waveform waveform;
};

struct psim_candidates {
	const struct psim_wiring *wiring;
	GPtrArray *lists[PSIM_PIN_COUNT]; /* Nearest the top first. */
	GPtrArray *families; /* Likewise. */
	GHashTable *families_by_name;
	GStringChunk *scopes;
};

struct psim_candidates *psim_candidates_gather(const struct psim_wiring *wiring);
void psim_candidates_free(struct psim_candidates *candidates);
typedef struct psim_candidates psim_candidates;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_candidates, psim_candidates_free)

/* Drop those that are bits of the wire @signal in Tiny Tapeout's order. */
void psim_candidates_drop_tiny_vga(struct psim_candidates *candidates, uint32_t signal);
/* Whether both are names for the same wires. */
gboolean psim_candidates_are_aliases(const struct psim_wiring *wiring,
				     const struct psim_candidate *a,
				     const struct psim_candidate *b);
/* Whether the list for @pin holds more than names for the same wires. */
gboolean psim_candidates_compete(const struct psim_candidates *candidates, enum psim_pin pin);
/* The name that the bits of one bus share. The caller frees it. */
char *psim_bus_name(const char *name, gboolean numbered);

static inline int psim_candidate_top(const struct psim_candidate *candidate)
{
	return 31 - __builtin_clz(candidate->present);
}

static inline uint32_t psim_candidate_channel(const struct psim_candidate *candidate)
{
	return candidate->channels[psim_candidate_top(candidate)];
}

#endif
