/* Writing up a capture that has been read. */
#ifndef PSIM_CAPTURE_SUMMARY_H
#define PSIM_CAPTURE_SUMMARY_H

#include "capture/pinmap/wiring.h"

/* The wires, warnings and inputs; and with @activity, which may be NULL, the channels. */
struct psim_capture_summary *psim_capture_summary_new(const struct psim_wiring *wiring,
						      const struct psim_activity *activity,
						      double tick_s);
/* Of a file; for a folder, a line for each of its @members, as sha256sum writes them. */
char *psim_capture_sha256(struct psim_input *input, const GPtrArray *members);

#endif
