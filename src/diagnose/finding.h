/* Adding a finding to a result, and asking which it has. */
#ifndef PSIM_DIAGNOSE_FINDING_H
#define PSIM_DIAGNOSE_FINDING_H

#include "result/result.h"

#define PSIM_CLOCK_ROWS psim_rows_with(PSIM_TRAIT_CLOCK)
#define PSIM_SETUP_HOLD_ROWS psim_rows_with(PSIM_SETUP_OR_HOLD)
#define PSIM_LINE_ROWS psim_rows_with(PSIM_TRAIT_LINE)
#define PSIM_FRAME_ROWS psim_rows_with(PSIM_TRAIT_FRAME)
#define PSIM_WINDOW_ROWS psim_rows_with(PSIM_TRAIT_WINDOW)
#define PSIM_COUNT_ROWS psim_rows_with(PSIM_TRAIT_LINE | PSIM_TRAIT_FRAME | PSIM_TRAIT_WINDOW)
#define PSIM_TIMING_ROWS (PSIM_CLOCK_ROWS | PSIM_SETUP_HOLD_ROWS | PSIM_COUNT_ROWS)

enum psim_finding_id {
#define FINDING(name, ...) PSIM_FINDING_##name,
#include "diagnose/finding-list.h"
#undef FINDING
	PSIM_FINDING_COUNT,
};

G_STATIC_ASSERT(PSIM_FINDING_COUNT <= 64);

gboolean psim_finding_find(const char *name, enum psim_finding_id *id, GError **error);
/* @rows are those that it explains. Takes both strings. What it returns lasts until the next. */
struct psim_finding *psim_finding_add(struct psim_result *result, enum psim_finding_id id,
				      uint64_t rows, char *evidence, char *remedy);
/* Settles which findings are faults, and which are waived, and then the verdict. */
void psim_findings_weigh(struct psim_result *result, uint64_t waived);
gboolean psim_finding_is_made(const struct psim_result *result, enum psim_finding_id id);
/* Whether the panel takes no sensible picture, so that none is to be studied. */
gboolean psim_findings_spoil_picture(const struct psim_result *result);
/* Put @rows under the finding @id. FALSE if there is no such finding. */
gboolean psim_finding_blame(struct psim_result *result, enum psim_finding_id id, uint64_t rows);

/* The user's word for @setting: their configuration's, or else the devicetree's. */
const char *psim_findings_setting(const struct psim_result *result, enum psim_setting setting);

/* How to give a flag the @value that it has in a devicetree. The caller frees it. */
char *psim_advice_flip(const struct psim_result *result, enum psim_setting setting, int value);

/* A length of time, in real units if the capture has them. */
struct psim_label psim_ticks_label(const struct psim_result *result, double ticks);

/* A time as --from and --to take it, rounded down. */
struct psim_label psim_flag_time(const struct psim_result *result, int64_t tick);

gboolean psim_rows_fail(const struct psim_result *result, uint64_t rows);
/* Those of @rows that no finding explains yet. */
uint64_t psim_rows_unexplained(const struct psim_result *result, uint64_t rows);
/* Those of @rows that the steady mode would pass: a fault that comes and goes explains no others.
 */
uint64_t psim_rows_unsteady(const struct psim_result *result, uint64_t rows);

#endif
