/*
 * For a panel whose input mode or clock edge is open: holds back the start of a stream until that
 * shows them, and then passes all of it on, less the pins that the mode does not use.
 */
#ifndef PSIM_CHECK_PRELUDE_H
#define PSIM_CHECK_PRELUDE_H

#include "base/edge.h"
#include "result/result.h"

struct psim_prelude;

/* @mode is PSIM_INPUT_ANY unless the user has given it. @panel must outlive the prelude. */
struct psim_prelude *psim_prelude_new(const struct psim_panel *panel, enum psim_input_mode mode,
				      gboolean edge_given, const struct psim_sink *next);
struct psim_sink psim_prelude_sink(struct psim_prelude *prelude);
/* The panel with nothing open, from when the next sink begins. */
const struct psim_panel *psim_prelude_panel(const struct psim_prelude *prelude);
/* Says what was chosen and why. No pass stands if the rest of the stream contradicts the choice. */
void psim_prelude_conclude(const struct psim_prelude *prelude, struct psim_result *result);
void psim_prelude_free(struct psim_prelude *prelude);

#endif
