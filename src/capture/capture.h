/* From a file of any format to a stream of edges on the panel's pins. */
#ifndef PSIM_CAPTURE_CAPTURE_H
#define PSIM_CAPTURE_CAPTURE_H

#include "base/options.h"
#include "base/edge.h"
#include "result/capture.h"

struct psim_threshold {
	double volts;
	double share_of_vdd; /* The two add up. */
};

/* What is asked of a capture, and what the wiring needs to know of the panel. */
struct psim_capture_request {
	const char *path; /* NULL for the analyzer that --driver names. */
	const struct psim_options *options;
	uint64_t pins; /* Those that the panel has. Of the others, only the controls are looked for.
			*/
	unsigned int colour_bits; /* 0 with no panel: up to 8, with bit 0 of a bus on R0. */
	int32_t width; /* In pixels; 0 with no panel. */
	struct psim_threshold low; /* VIL and VIH, for an analog channel on a logic pin. */
	struct psim_threshold high;
	double vdd_v; /* Unless it is probed or tied. */
	/* Describe every channel, and take a doubtful mapping as a warning. */
	gboolean channel_statistics;
	gboolean spares_as_data; /* With no colour pin, put the unused channels on R0 and up. */
	gboolean checksum;
	gboolean as_recorded; /* No delay is taken off. */
	/* NULL, or asked after each chunk. With TRUE the stream ends, and what is saved starts at
	 * @from_s. */
	gboolean (*has_caught)(void *watch, double *from_s);
	void *watch;
};

/* Read on a thread of its own, and feed @sink on this one. */
struct psim_capture_summary *psim_capture_stream(const struct psim_capture_request *request,
						 const struct psim_sink *sink, GError **error);

/*
 * Apply --tie alone, for a stream that does not come from a file: moves the tied pins from
 * `probed` to `tied` in @bus, and gives the levels of the logic ones.
 */
gboolean psim_capture_tie(const struct psim_capture_request *request, struct psim_bus *bus,
			  uint32_t *levels, GError **error);

#endif
