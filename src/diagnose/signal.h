/* Causes that the signal alone shows, each with its evidence and its remedy. */
#ifndef PSIM_CHECK_FINDINGS_FINDINGS_H
#define PSIM_CHECK_FINDINGS_FINDINGS_H

#include "check/timing/clock.h"

/* Call once the rows are decided. */
void psim_findings_from_signal(const struct psim_ledger *ledger,
			       const struct psim_clock_check *clock);
/* Where a capture differs from the configuration that the result holds, if it holds both. */
void psim_findings_from_config(struct psim_result *result);

/* Whether a finding says that the panel takes no sensible picture, so that none is to be studied.
 */
gboolean psim_findings_spoil_picture(const struct psim_result *result);
/* Put @rows under the finding @id. FALSE if there is no such finding. */
gboolean psim_findings_blame(struct psim_result *result, const char *id, uint64_t rows);

/* The user's word for @setting: their configuration's, or else the devicetree's. */
const char *psim_findings_setting(const struct psim_result *result, enum psim_setting setting);

#endif
