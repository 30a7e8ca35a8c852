/* Why a row is no plain pass or fail, and what would change that. Each sets the verdict too. */
#ifndef PSIM_CHECK_REASON_H
#define PSIM_CHECK_REASON_H

#include "check/log.h"

void psim_row_rule(struct psim_row *row, enum psim_verdict verdict, const char *format, ...)
	G_GNUC_PRINTF(3, 4);
/* Not measured, not applicable, or inconclusive for want of a usable CK. */
void psim_reason_no_measurement(const struct psim_log *log, struct psim_row *row);
/* @margin is that of the row's averages, or NAN. */
void psim_reason_undecided(const struct psim_log *log, struct psim_row *row, double margin);
void psim_reason_undersampled(const struct psim_log *log, struct psim_row *row);
void psim_reason_doubtful_pulse(const struct psim_log *log, struct psim_row *row);
void psim_reason_by_average(struct psim_row *row, enum psim_verdict verdict, double margin,
			    const struct psim_pin_window *windows);

#endif
