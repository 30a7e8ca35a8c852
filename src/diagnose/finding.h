/* Adding a finding to a result, and asking which it has. */
#ifndef PSIM_DIAGNOSE_FINDING_H
#define PSIM_DIAGNOSE_FINDING_H

#include "result/result.h"

enum psim_finding_id {
#define FINDING(name, ...) PSIM_FINDING_##name,
#include "diagnose/finding-list.h"
#undef FINDING
	PSIM_FINDING_COUNT,
};

const char *psim_finding_name(enum psim_finding_id id);

/* @rows are those that it explains. Takes both strings. */
void psim_finding_add(struct psim_result *result, enum psim_finding_id id, uint64_t rows,
		      char *evidence, char *remedy);
gboolean psim_finding_is_made(const struct psim_result *result, enum psim_finding_id id);
/* Whether a finding says that the panel takes no sensible picture, so that none is to be studied.
 */
gboolean psim_findings_spoil_picture(const struct psim_result *result);
/* Put @rows under the finding @id. FALSE if there is no such finding. */
gboolean psim_finding_blame(struct psim_result *result, enum psim_finding_id id, uint64_t rows);

/* The user's word for @setting: their configuration's, or else the devicetree's. */
const char *psim_findings_setting(const struct psim_result *result, enum psim_setting setting);

#endif
