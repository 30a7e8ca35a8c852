/* What a source sends in each cycle of CK, with its faults. */
#ifndef PSIM_STIMULUS_CYCLE_H
#define PSIM_STIMULUS_CYCLE_H

#include "stimulus/source.h"

/* Frames count from 0 at the end of the lead-in. */
struct psim_position {
	int32_t frame;
	int32_t line;
	int32_t clock;
};

struct psim_cycle {
	double periods; /* Its length. */
	uint32_t levels; /* Syncs and ENAB are 1 when active. */
	uint32_t held; /* Pins that do not move. */
	uint32_t spikes;
	uint32_t gated; /* Pins that drop for its second phase. */
	gboolean runt;
};

/* A @blank line shows nothing, wherever it is in the frame. */
struct psim_cycle psim_cycle_at(const struct psim_source *source, const struct psim_position *at,
				gboolean blank);
void psim_position_advance(const struct psim_source *source, struct psim_position *at);

#endif
