/* The row config.match: with no panel, the wire is held against the configuration instead. */
#ifndef PSIM_DIAGNOSE_CONFIG_MATCH_H
#define PSIM_DIAGNOSE_CONFIG_MATCH_H

#include "result/result.h"

/* Decides the row from the findings, and then the verdict on the whole. */
void psim_config_match_judge(struct psim_result *result, uint64_t waived);

#endif
