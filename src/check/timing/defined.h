/* The row signal.defined: X, Z or U on a control pin after start-up, or on a shown pixel. */
#ifndef PSIM_CHECK_TIMING_DEFINED_H
#define PSIM_CHECK_TIMING_DEFINED_H

#include "check/log.h"

struct psim_defined {
	struct psim_log *log;
	uint32_t watched;
	uint32_t unknown;
	uint32_t starting; /* Pins that have never been known. */
	int64_t known_ticks[PSIM_LOGIC_PINS]; /* When each of the others first was. */
};

void psim_defined_init(struct psim_defined *defined, struct psim_log *log);
void psim_defined_edges(struct psim_defined *defined, const struct psim_edge *edges, size_t count);
void psim_defined_frame(struct psim_defined *defined, const struct psim_frame *frame);
void psim_defined_finish(struct psim_defined *defined);

#endif
