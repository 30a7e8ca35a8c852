/* Each pin's steady delay after the latching edge, found more finely than one sample. */
#ifndef PSIM_CHECK_TIMING_AVERAGE_H
#define PSIM_CHECK_TIMING_AVERAGE_H

#include "check/timing/setup-hold.h"

struct psim_averager;

/*
 * NULL if the capture is not on a grid of samples in real time, where there is nothing to gain.
 * Unless it is @thorough, it looks at the capture's start and then only now and again.
 */
struct psim_averager *psim_averager_new(const struct psim_log *log, gboolean thorough);
void psim_averager_feed(struct psim_averager *averager, const struct psim_latches *latches);
/* Fills in the averages of the result's windows. */
void psim_averager_finish(struct psim_averager *averager, struct psim_result *result);
void psim_averager_free(struct psim_averager *averager);

/*
 * What the averages of @pins make of a setup or hold row: inconclusive unless all have them.
 * @margin_ns gets the least margin, or NAN if a pin with no average may have less.
 */
enum psim_verdict psim_average_verdict(const struct psim_log *log, enum psim_row_id row,
				       uint32_t pins, double *margin_ns);

#endif
