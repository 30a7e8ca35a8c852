/* The rise and fall times of an analog CK. */
#ifndef PSIM_CHECK_POWER_SLEW_H
#define PSIM_CHECK_POWER_SLEW_H

#include "check/log.h"

/* Judges the edges that lie wholly within the block. */
void psim_slew_judge(struct psim_log *log, const struct psim_volts *block);

#endif
