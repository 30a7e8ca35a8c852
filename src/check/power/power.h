/* All that rests on voltages: it follows the analog pins and BLEN, and feeds their checks. */
#ifndef PSIM_CHECK_POWER_POWER_H
#define PSIM_CHECK_POWER_POWER_H

#include "check/log.h"

struct psim_power;

/* NULL if no pin has a voltage and BLEN is not known. */
struct psim_power *psim_power_new(struct psim_log *log);
void psim_power_volts(struct psim_power *power, const struct psim_volts *volts);
void psim_power_edges(struct psim_power *power, const struct psim_edge *edges, size_t count);
/* Ticks of rated backlight up to a recent @tick. @power may be NULL, for a backlight always on. */
double psim_power_exposure(const struct psim_power *power, int64_t tick);
/* With @traces, rows that do not pass get their waveforms. */
void psim_power_finish(struct psim_power *power, int64_t end_tick, gboolean traces);
void psim_power_free(struct psim_power *power);

#endif
