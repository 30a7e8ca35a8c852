/* Splits a capture into stretches of one mode, and finds the mode of each. */
#ifndef PSIM_MEASURE_STRETCHES_H
#define PSIM_MEASURE_STRETCHES_H

#include "measure/event.h"

struct psim_splitter;

/* The stretches are added to @activity. A change in the @unused controls is no change of mode. */
struct psim_splitter *psim_splitter_new(const struct psim_bus *bus, uint32_t unused,
					struct psim_bus_activity *activity);
void psim_splitter_add(struct psim_splitter *splitter, const struct psim_bus_event *event);
/* Nothing is measured across the time between these ticks, as far as its events still wait. */
void psim_splitter_break(struct psim_splitter *splitter, int64_t from_tick, int64_t to_tick);
void psim_splitter_finish(struct psim_splitter *splitter, int64_t end_tick);
void psim_splitter_free(struct psim_splitter *splitter);

#endif
