/* The row backlight.sequence: VINB is up before BLEN or VBRT comes on, and until they are off. */
#ifndef PSIM_CHECK_POWER_SEQUENCE_H
#define PSIM_CHECK_POWER_SEQUENCE_H

#include "check/power/level.h"

/* A time in which VINB is under its minimum. Ticks are -1 until there is one. */
struct psim_outage {
	int64_t from_tick; /* -1 if the recording starts in it. */
	int64_t off_tick; /* When the signal went off: the last time before, or the first within. */
	int64_t on_tick; /* When it first came on within. */
	gboolean deep; /* VINB has been off, and not just low. */
	gboolean unfed; /* The signal has been on with VINB off. */
};

/* One of the two signals. */
struct psim_sequence {
	struct psim_log *log;
	enum psim_pin pin;
	double min_v;
	double step_ticks;
	gboolean started;
	gboolean on;
	gboolean up;
	int64_t up_tick; /* Of a power-up that waits for the signal, or -1. */
	int64_t off_tick; /* When the signal last went off with VINB up, or -1. */
	struct psim_outage outage;
};

void psim_sequence_init(struct psim_sequence *sequence, struct psim_log *log, enum psim_pin pin);
void psim_sequence_hold(struct psim_sequence *sequence, const struct psim_hold *hold, gboolean on,
			double vinb_v);
/* At the end, or at a gap. */
void psim_sequence_stop(struct psim_sequence *sequence, int64_t tick);

#endif
