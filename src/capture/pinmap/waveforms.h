/* Looking ahead in a capture, to see what the channels that might be pins do. */
#ifndef PSIM_CAPTURE_PINMAP_WAVEFORMS_H
#define PSIM_CAPTURE_PINMAP_WAVEFORMS_H

#include "capture/opening.h"
#include "capture/pinmap/candidates.h"

/* Set each candidate's waveform, and drop a uo_out whose syncs are not where TinyVGA has them. */
gboolean psim_waveforms_read(struct psim_candidates *candidates, struct psim_opening *opening,
			     GError **error);

enum psim_clock_fit {
	PSIM_CLOCK_UNRELATED,
	PSIM_CLOCK_IN_STEP, /* Each pin changes at one place in its cycle. */
	PSIM_CLOCK_LAUNCHES, /* That place is just after it rises. */
};

/* How @pins, which may hold NULL, change against each candidate for CK, in the list's order. */
gboolean psim_waveforms_fit_clocks(const struct psim_candidates *candidates,
				   const struct psim_candidate *const pins[PSIM_PIN_COUNT],
				   struct psim_opening *opening, enum psim_clock_fit *fits,
				   GError **error);

/* Add to @taps, of struct psim_tap, the bits of buses that may be syncs, the likeliest first. */
gboolean psim_waveforms_search_buses(const struct psim_wiring *wiring, struct psim_opening *opening,
				     GArray *taps, GError **error);

/* The length of the last whole cycle; 0 if there was none. */
static inline int64_t psim_activity_cycle_ticks(const struct psim_activity *activity)
{
	return activity->edges < 3 ? 0 : activity->recent_ticks[0] - activity->recent_ticks[2];
}

#endif
