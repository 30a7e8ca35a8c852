/* Which bits the reader is asked for, and which of them turn out to be which pins. */
#ifndef PSIM_CAPTURE_PINMAP_PLAN_H
#define PSIM_CAPTURE_PINMAP_PLAN_H

#include "capture/convert.h"
#include "capture/pinmap/wiring.h"

struct psim_plan {
	struct psim_wiring wiring;
	struct psim_routing routing;
	struct psim_tap taps[PSIM_LOGIC_PINS];
	size_t tap_count;
	uint32_t analog_channels[PSIM_PIN_COUNT];
	size_t analog_count;
	uint32_t sought; /* Pins to infer, */
	uint32_t candidate_lanes; /* and from where. */
	uint32_t bus_lanes; /* Those of them that are bits of buses, beside named pins. */
	uint32_t spare_lanes; /* Tapped for no pin: the candidates, and more for statistics. */
	enum psim_pin stray_clock_pin; /* As in struct psim_capture_summary, */
	double stray_clock_ticks; /* but in the ticks of the file. */
	char *inferred_map;
};

/* From the options and the channels' names. The caller sets up the wiring, but for its links. */
gboolean psim_plan_make(struct psim_plan *plan, struct psim_opening *opening, GError **error);
/* From the start of the capture. Fails if that leaves nothing to work with. */
gboolean psim_plan_infer(struct psim_plan *plan, const GPtrArray *chunks, double resolution_ticks,
			 GError **error);
/* Whether psim_plan_infer() wants the first chunks, to see that CK is where the map puts it. */
gboolean psim_plan_checks_map(const struct psim_plan *plan);

#endif
