/* Gives a collector only the changes, and remembers being told to stop. */
#ifndef PSIM_FORMATS_TEXT_EDGE_WRITER_H
#define PSIM_FORMATS_TEXT_EDGE_WRITER_H

#include "formats/text/lanes.h"

struct psim_edge_writer {
	struct psim_collector *collector;
	struct psim_lanes last;
	gboolean stopped;
};

static inline struct psim_edge_writer psim_edge_writer_for(struct psim_collector *collector)
{
	return (struct psim_edge_writer){ .collector = collector,
					  .last = { UINT32_MAX, UINT32_MAX } };
}

static inline void psim_edge_writer_put(struct psim_edge_writer *writer, int64_t tick,
					struct psim_lanes levels)
{
	if ((levels.high == writer->last.high && levels.unknown == writer->last.unknown) ||
	    writer->stopped)
		return;
	writer->last = levels;
	if (!psim_collector_put(writer->collector, tick, levels.high, levels.unknown))
		writer->stopped = TRUE;
}

void psim_edge_writer_volts(struct psim_edge_writer *writer, int64_t tick, const float *volts);
void psim_edge_writer_gap(struct psim_edge_writer *writer, int64_t tick);

#endif
