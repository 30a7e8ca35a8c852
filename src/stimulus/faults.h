/* What can be made to go wrong with a source. */
#ifndef PSIM_STIMULUS_FAULTS_H
#define PSIM_STIMULUS_FAULTS_H

#include "panel/panel.h"

enum psim_fault {
	PSIM_FAULT_RUNT_CLOCK,
	PSIM_FAULT_DROPPED_CLOCK,
	PSIM_FAULT_INVERTED_HSYNC,
	PSIM_FAULT_INVERTED_VSYNC,
	PSIM_FAULT_INVERTED_ENAB,
	PSIM_FAULT_INVERTED_SYNCS,
	PSIM_FAULT_SWAPPED_SYNCS,
	PSIM_FAULT_WRONG_CLOCK_EDGE,
	PSIM_FAULT_STUCK_LOW,
	PSIM_FAULT_STUCK_HIGH,
	PSIM_FAULT_CROSSED,
	PSIM_FAULT_BRIDGED,
	PSIM_FAULT_STOP,
	PSIM_FAULT_PAUSE,
	PSIM_FAULT_SPIKE,
	PSIM_FAULT_CHATTER,
	PSIM_FAULT_MODE_CHANGE,
	PSIM_FAULT_NARROW_VSYNC,
	PSIM_FAULT_GATED_ENAB,
	PSIM_FAULT_WANDERING_CLOCK,
	PSIM_FAULT_STRETCHED_LINES,
	PSIM_FAULT_UNDERRUN,
	PSIM_FAULT_RGB565,
	PSIM_FAULT_DITHER,
	PSIM_FAULT_COUNT
};

struct psim_faults {
	uint32_t pins[PSIM_FAULT_COUNT]; /* Those that each acts on; 0 if it is not there. */
	enum psim_pin partners[PSIM_LOGIC_PINS]; /* Of a pin that is crossed or bridged. */
	int32_t frames; /* How many it takes to show them all; 0 if there is none. */
};

/* A pin of @panel, or a group of them, of those that are @allowed. */
gboolean psim_faults_read_pins(const struct psim_panel *panel, const char *name, uint32_t allowed,
			       uint32_t *pins, GError **error);
/* @value is "" for a fault that takes no pins. */
gboolean psim_faults_add(struct psim_faults *faults, const struct psim_panel *panel,
			 const char *name, const char *value, GError **error);
/* What the wires carry, once they are stuck, crossed or bridged. */
uint32_t psim_faults_on_wires(const struct psim_faults *faults, uint32_t levels);

#endif
