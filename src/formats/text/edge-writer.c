#include "formats/text/edge-writer.h"

#include <math.h>

void psim_edge_writer_volts(struct psim_edge_writer *writer, int64_t tick, const float *volts)
{
	struct psim_collector *collector = writer->collector;

	if (collector->analog_count && !writer->stopped)
		writer->stopped = !collector->volts(collector, tick, volts);
}

void psim_edge_writer_gap(struct psim_edge_writer *writer, int64_t tick)
{
	const size_t count = writer->collector->analog_count;

	if (writer->last.unknown == PSIM_GAP)
		return;

	g_autofree float *nothing = g_new(float, count);

	for (size_t i = 0; i < count; i++)
		nothing[i] = NAN;
	psim_edge_writer_volts(writer, tick, nothing);
	psim_edge_writer_put(writer, tick, (struct psim_lanes){ .unknown = PSIM_GAP });
}
