/* One check from start to end: ties a stream of edges to the model, and the model to the rows. */
#ifndef PSIM_CHECK_RUN_H
#define PSIM_CHECK_RUN_H

#include "check/gallery.h"
#include "check/options.h"

struct psim_run_plan {
	struct psim_gallery_plan gallery;
	const struct psim_timing *timing; /* The stream is this configuration's, not a capture's. */
	gboolean rows_only; /* No findings. */
};

struct psim_run;

/* The plan's views are added to those that the options ask for. @options outlive the run. */
struct psim_run *psim_run_new(const struct psim_panel *panel, const struct psim_options *options,
			      const struct psim_run_plan *plan, GError **error);
struct psim_sink psim_run_sink(struct psim_run *run);
/* The result so far, once the stream has ended: for what was read, which findings may name. */
struct psim_result *psim_run_result(const struct psim_run *run);
/* Decide, and hand the result over. */
struct psim_result *psim_run_finish(struct psim_run *run);
void psim_run_free(struct psim_run *run);
PSIM_DEFINE_AUTO(psim_run, psim_run_free)

/* All of the above for a capture file. */
struct psim_result *psim_run_capture(const char *path, const struct psim_panel *panel,
				     const struct psim_options *options,
				     const struct psim_run_plan *plan, GError **error);

#endif
