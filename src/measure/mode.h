/* Measuring a raster bus as it is: with no panel, and with no polarity taken for granted. */
#ifndef PSIM_MEASURE_MODE_H
#define PSIM_MEASURE_MODE_H

#include "result/result.h"

struct psim_mode_detector;

/*
 * CK is used only if @trust_clock. The clock's own figures, and the times between it and the other
 * pins, are taken up to @detailed_changes changes of those.
 */
struct psim_mode_detector *psim_mode_detector_new(const struct psim_bus *bus, gboolean trust_clock,
						  uint64_t detailed_changes);
void psim_mode_detector_feed(struct psim_mode_detector *detector, const struct psim_edge *edges,
			     size_t count);
struct psim_mode psim_mode_detector_finish(const struct psim_mode_detector *detector);
void psim_mode_detector_free(struct psim_mode_detector *detector);

/* FALSE if the mode lacks some of the figures; those are then 0 in @timing. */
gboolean psim_mode_timing(const struct psim_mode *mode, struct psim_timing *timing);

#endif
