/* Finding CK, the syncs and ENAB by their waveforms, when their names say nothing. */
#ifndef PSIM_CAPTURE_PINMAP_INFER_H
#define PSIM_CAPTURE_PINMAP_INFER_H

#include "capture/pulses.h"

struct psim_inference {
	const GPtrArray *chunks;
	double resolution_ticks;
	double tick_s; /* NAN unless time is real. */
	int32_t width; /* The panel's; 0 with none, and CK may then stop between lines. */
	uint32_t wanted; /* The pins to look for. */
	uint32_t spare_lanes;
	uint32_t data_lanes; /* Known to carry colours. */
	int lanes[PSIM_LOGIC_PINS]; /* For CK, the syncs and ENAB: given or found; else -1. */
	uint32_t rivals[PSIM_LOGIC_PINS]; /* Lanes that fit equally, so that none was taken. */
	uint32_t still_lanes; /* Spare lanes with no edge. */
};

void psim_infer(struct psim_inference *inference);
/* Another pin that carries an unbroken clock, of @period_ticks, while CK does not; or none. */
enum psim_pin psim_infer_stray_clock(const struct psim_inference *inference, double *period_ticks);

#endif
