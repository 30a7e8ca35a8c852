/* Capture files, written from a stream of edges. */
#ifndef PSIM_STIMULUS_WRITER_H
#define PSIM_STIMULUS_WRITER_H

#include "base/outfile.h"
#include "base/edge.h"

/* A VCD's ticks, unless they are samples. */
#define PSIM_VCD_TICKS_PER_S 1e12
/* The finest that exact times are sampled for a .sr. */
#define PSIM_SR_EXACT_RATE_HZ 1e9

/* The sink writes to @file, and the caller commits it. Release the sink's data with `free`. */
struct psim_writer {
	struct psim_sink sink;
	void (*free)(void *data);
};

struct psim_writer psim_vcd_writer(struct psim_outfile *file);
/* The stream must have real times, and @file is from psim_srzip_open(). */
struct psim_writer psim_sr_writer(struct psim_outfile *file, const char *name);
double psim_sr_sample_ticks(const struct psim_bus *bus);

#endif
