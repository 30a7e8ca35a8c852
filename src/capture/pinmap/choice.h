/*
 * Choosing among channels whose names fit one pin, as in the dump of a whole design. One family of
 * names leads; each pin is then its member, or else the candidate that goes best with it.
 */
#ifndef PSIM_CAPTURE_PINMAP_CHOICE_H
#define PSIM_CAPTURE_PINMAP_CHOICE_H

#include "capture/opening.h"
#include "capture/pinmap/candidates.h"

enum psim_outcome {
	PSIM_CHOSEN,
	PSIM_CHOSEN_APART, /* It seems to be of another pipeline stage, but there is no other. */
	PSIM_UNDECIDED, /* Another is as likely, and differs. */
	PSIM_LEFT_APART, /* It is of another pipeline stage, and would shift the picture. */
	PSIM_LEFT_UNRELATED, /* It belongs to another part of the design, or never runs. */
};

struct psim_choice {
	const struct psim_candidate *best[PSIM_PIN_COUNT]; /* NULL if a pin has no candidate. */
	enum psim_outcome outcomes[PSIM_PIN_COUNT];
};

/* For the @open pins, by their bit 0. The candidates' waveforms must have been read. */
gboolean psim_choose(const struct psim_candidates *candidates, uint64_t open,
		     struct psim_opening *opening, struct psim_choice *choice, GError **error);

#endif
