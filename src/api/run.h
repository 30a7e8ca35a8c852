/* One check from start to end: from the options, through the checker, to the findings. */
#ifndef PSIM_API_RUN_H
#define PSIM_API_RUN_H

#include "api/options.h"
#include "check/checker.h"

/* Draws the best frame's data. */
extern const struct psim_check_plan psim_usual_plan;

typedef struct psim_run psim_run;

/* What @options ask for is added to @plan. They outlive the run. @panel may be NULL. */
struct psim_run *psim_run_new(const struct psim_panel *panel, const struct psim_options *options,
			      const struct psim_check_plan *plan, GError **error);
struct psim_sink psim_run_sink(struct psim_run *run);
/* The result so far, once the stream has ended: for what was read, which findings may name. */
struct psim_result *psim_run_result(const struct psim_run *run);
/* Decide, and hand the result over. */
struct psim_result *psim_run_finish(struct psim_run *run);
void psim_run_free(struct psim_run *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_run, psim_run_free)

/* All of the above for a capture file. */
struct psim_result *psim_run_capture(const char *path, const struct psim_panel *panel,
				     const struct psim_options *options,
				     const struct psim_check_plan *plan, GError **error);

#endif
