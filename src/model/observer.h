/* What the model tells of a stream. Its latch feeds its lines, and they feed its scan. */
#ifndef PSIM_MODEL_OBSERVER_H
#define PSIM_MODEL_OBSERVER_H

#include "survey/survey.h"

struct psim_latches;
struct psim_pulse;
struct psim_line;
struct psim_frame;

struct psim_model_observer {
	void (*latches)(void *data, const struct psim_latches *latches); /* Before their lines. */
	void (*pulse)(void *data, const struct psim_pulse *pulse); /* Before the line it ends in. */
	/*
	 * Where the capture stops: how long each pin has been still, and whether it is @active. The
	 * start is not seen if the pin never moved.
	 */
	void (*rest)(void *data, const struct psim_pulse *rest, gboolean active);
	void (*line)(void *data, const struct psim_line *line);
	void (*frame)(void *data, const struct psim_frame *frame); /* After its last line. */
	void *data;
};

#endif
