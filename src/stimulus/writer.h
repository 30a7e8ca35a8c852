/* Capture files, written from a stream of edges. */
#ifndef PSIM_STIMULUS_WRITER_H
#define PSIM_STIMULUS_WRITER_H

#include "base/outfile.h"
#include "base/edge.h"

/* A VCD's ticks, unless they are samples. */
#define PSIM_VCD_TICKS_PER_S 1e12

/* The sink writes to @file, and the caller commits it. Release the sink's data with `free`. */
struct psim_writer {
	struct psim_sink sink;
	void (*free)(void *data);
};

struct psim_writer psim_vcd_writer(struct psim_outfile *file);
/* The stream must be on a grid of samples, and @file must have a temporary path. */
struct psim_writer psim_sr_writer(struct psim_outfile *file, const char *name);

#endif
