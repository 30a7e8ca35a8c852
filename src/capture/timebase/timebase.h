/* What a capture's ticks mean, and how well it knows its times. */
#ifndef PSIM_CAPTURE_TIMEBASE_TIMEBASE_H
#define PSIM_CAPTURE_TIMEBASE_TIMEBASE_H

#include "capture/capture.h"
#include "capture/pulses.h"

#include <math.h>

/* Turning a file's rounded times into sample numbers. */
struct psim_snap {
	double period_ticks; /* 0 to leave the times as they are. */
	double rounding_ticks;
	double drift; /* How far the period may be off, as a share of it. */
};

/* The samples in a step of @ticks; 0 if it is off the grid. */
static inline int64_t psim_snap_samples(const struct psim_snap *snap, int64_t ticks)
{
	const double samples = round((double)ticks / snap->period_ticks);
	const double off = fabs((double)ticks - samples * snap->period_ticks);

	return off <= 1.01 * snap->rounding_ticks + snap->drift * (double)ticks ? (int64_t)samples
										: 0;
}

struct psim_timebase {
	struct psim_bus bus; /* Only what concerns time. */
	double samplerate_hz; /* NAN if there is none. */
	const char *origin; /* Of the resolution. */
	struct psim_snap snap;
	gboolean drops_clock; /* CK has a channel, but that is what clocked the analyzer. */
};

struct psim_timebase_evidence {
	const struct psim_capture_request *request;
	const char *file;
	const struct psim_header *header;
	GPtrArray *warnings;
	const GPtrArray *chunks; /* The start of the capture. */
	/* Times between edges (int64_t) that an earlier reading found off its grid. */
	const GArray *off_grid_steps;
	const int *lanes; /* Of CK, the syncs and ENAB; else -1. */
	gboolean has_analog_logic; /* An analog channel is on a logic pin. */
	gboolean has_analog_clock;
};

/* Whether the times lie on a grid, which a later edge may prove wrong; */
gboolean psim_timebase_is_rounded(const struct psim_header *header,
				  const struct psim_options *options);
/* and whether only the edges can show it. */
gboolean psim_timebase_seeks_grid(const struct psim_header *header,
				  const struct psim_options *options);
/* Whether the start of the capture must be looked at. */
gboolean psim_timebase_needs_edges(const struct psim_header *header,
				   const struct psim_options *options);
/* What the times are known to, in the file's own ticks. */
double psim_timebase_resolution(const struct psim_timebase_evidence *evidence);
gboolean psim_timebase_find(struct psim_timebase *timebase,
			    const struct psim_timebase_evidence *evidence, GError **error);

/* counted-times.c: a capture that counts samples or records. */
/* @timebase comes with the file's tick, and with the rate that was stated or NAN. */
gboolean psim_counted_times_find(struct psim_timebase *timebase,
				 const struct psim_timebase_evidence *evidence, GError **error);

/* rounded-times.c: a capture with rounded timestamps. */
/* Whether the clock's sampling phase drifts on a coarse grid, as with an analyzer. */
gboolean psim_rounded_times_look_sampled(const struct psim_timebase_evidence *evidence);
/* @timebase comes with the file's tick, and with the rate that was stated or NAN. */
void psim_rounded_times_find(struct psim_timebase *timebase,
			     const struct psim_timebase_evidence *evidence);

#endif
