/* What a sign-off adds to a check: the captures that it is merged from. */
#ifndef PSIM_RESULT_SIGNOFF_H
#define PSIM_RESULT_SIGNOFF_H

#include "panel/panel.h"

struct psim_result;

struct psim_hookup {
	char *name; /* Its group in the plan. */
	char *path;
	char *map; /* As the plan gives it; may be NULL. */
	uint64_t planned_pins; /* Those that the map names. */
	struct psim_result *result; /* NULL while the capture is still to be made, */
	char *flaw; /* as it is if this is set: a sentence on why the file does not count. */
};

struct psim_signoff_result {
	char *path;
	GArray *hookups; /* struct psim_hookup */
	const struct psim_result
		*sources[PSIM_ROW_COUNT]; /* Where each row's worst lie; may be NULL. */
	GPtrArray *to_do; /* Sentences. */
};

/* A channel's delay against the first. */
struct psim_channel_delay {
	char *name;
	double delay_s;
	double asymmetry_s; /* How much later it rises than it falls. */
};

struct psim_calibration_result {
	GArray *delays; /* struct psim_channel_delay */
	double error_s;
	double clock_hz;
};

#endif
