/* What a check of the bus leaned on, and what its reader should know of it. */
#ifndef PSIM_CHECK_ASSUMPTIONS_H
#define PSIM_CHECK_ASSUMPTIONS_H

#include "check/log.h"

/* Call once the rows are decided. @edge_given: the user chose the latching edge. */
void psim_assumptions_list(const struct psim_log *log, gboolean edge_given);

/* What holds only of the whole: the skew that its verdict survives, and the colours that it lacks.
 */
void psim_assumptions_list_extent(struct psim_result *result);
void psim_assumptions_list_skew(struct psim_result *result, const struct psim_bus *bus);

#endif
