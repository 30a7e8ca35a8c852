/* For formats that store each analog channel apart: reads them side by side, in step with edges. */
#ifndef PSIM_FORMATS_BINARY_ANALOG_MERGE_H
#define PSIM_FORMATS_BINARY_ANALOG_MERGE_H

#include "formats/reader.h"

#define PSIM_TRACE_BLOCK 1024

/* Give a channel's next samples at rising ticks: how many, 0 at the end, or -1 and @error. */
typedef ssize_t (*psim_trace_func)(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
				   float volts[PSIM_TRACE_BLOCK], GError **error);

struct psim_analog_merge;

/* A trace that fails sets @error, and stops the reading as @collector might. */
struct psim_analog_merge *psim_analog_merge_new(struct psim_collector *collector, GError **error);
void psim_analog_merge_free(struct psim_analog_merge *merge);
typedef struct psim_analog_merge psim_analog_merge;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_analog_merge, psim_analog_merge_free)

/* A trace is read only if wanted. It is NAN before its first sample, and holds each one. */
void psim_analog_merge_add(struct psim_analog_merge *merge, uint32_t channel, psim_trace_func next,
			   void *data);
/* Where to put edges, once all traces are added. */
struct psim_collector *psim_analog_merge_collector(struct psim_analog_merge *merge);
/* Pass on all that lies before the end. FALSE as for a collector's flush. */
gboolean psim_analog_merge_end(struct psim_analog_merge *merge, int64_t end_tick);

#endif
