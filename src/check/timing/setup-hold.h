/* Setup and hold times, of each change of each pin. */
#ifndef PSIM_CHECK_TIMING_SETUP_HOLD_H
#define PSIM_CHECK_TIMING_SETUP_HOLD_H

#include "check/log.h"

/* One pin's changes in the sample of the latching edge, where that must break a limit. */
struct psim_changes_at_edge {
	uint64_t counts[2]; /* These are by enum psim_side. */
	struct psim_measurement first[2];
	int64_t nearest_ticks[2]; /* Of its other changes; 0 if there is none. */
};

struct psim_setup_hold {
	struct psim_log *log;
	enum psim_row_id rows[PSIM_PIN_ENAB + 1][2]; /* By pin, and by enum psim_side. */
	uint32_t breakable; /* Pins whose two limits both exceed the doubt in a time. */
	uint32_t unplaced;
	struct psim_changes_at_edge at_edge[PSIM_LOGIC_PINS];
};

void psim_setup_hold_init(struct psim_setup_hold *check, struct psim_log *log);
void psim_setup_hold_feed(struct psim_setup_hold *check, const struct psim_latches *latches);
void psim_setup_hold_place(struct psim_setup_hold *check, const struct psim_line *line);
/* Decide which row the changes at the latching edge fail. */
void psim_setup_hold_finish(struct psim_setup_hold *check);

#endif
