/* The mode of one stretch of a bus: with no panel, and with no polarity taken for granted. */
#ifndef PSIM_MEASURE_MODE_H
#define PSIM_MEASURE_MODE_H

#include "measure/event.h"

struct psim_mode_detector;

/* Frames are counted by an @unused VSYNC only if ENAB does not show them. */
struct psim_mode_detector *psim_mode_detector_new(const struct psim_bus *bus, uint32_t unused);
/* From now on lines are counted by @pacer, and usually take @line_ticks. NAN keeps the last length.
 */
void psim_mode_detector_pace(struct psim_mode_detector *detector, enum psim_pin pacer,
			     double line_ticks);
void psim_mode_detector_feed(struct psim_mode_detector *detector,
			     const struct psim_bus_event *event);
struct psim_mode psim_mode_detector_finish(const struct psim_mode_detector *detector);

/* Withhold every figure that rests on CK. */
void psim_mode_forget_clock(struct psim_mode *mode);
/* FALSE if the mode lacks some of the figures; those are then 0 in @timing. */
gboolean psim_mode_timing(const struct psim_mode *mode, struct psim_timing *timing);

#endif
