/* A gap is found only after the model has gone through it, so what that gave is taken back. */
#ifndef PSIM_CHECK_GAPS_H
#define PSIM_CHECK_GAPS_H

#include "result/result.h"

/* Drops the violations across gaps. Returns TRUE if those were all that @row is known to have. */
gboolean psim_gaps_excuse_row(const struct psim_result *result, struct psim_row *row);
/* A frame with a gap is not complete. */
void psim_gaps_void_frames(struct psim_result *result);

#endif
