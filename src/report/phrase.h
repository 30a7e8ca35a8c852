/* The wording that the text, HTML and JUnit reports share. Returned strings are the caller's. */
#ifndef PSIM_REPORT_PHRASE_H
#define PSIM_REPORT_PHRASE_H

#include "result/result.h"

/* A number in the row's unit, with the digits that its uncertainty deserves. */
struct psim_label psim_phrase_number(const struct psim_row *row, double value);
/* "22.66..27.69 MHz", ">= 10 ns" */
char *psim_phrase_limit(const struct psim_limit *limit, enum psim_row_id id);
/* The same, but only for the ENAB mode in which the row was measured. */
char *psim_phrase_limit_in_force(const struct psim_result *result, const struct psim_row *row);
char *psim_phrase_measured(const struct psim_row *row);
char *psim_phrase_uncertainty(const struct psim_row *row);
char *psim_phrase_margin(const struct psim_row *row);
/* "812 violations on G3", or "" if no measurement failed or was undecided. */
char *psim_phrase_tally(const struct psim_row *row);
/* "G3: 4 ns at 1.210000 ms, frame 0, line 35, clock 150" */
char *psim_phrase_measurement(const struct psim_result *result, const struct psim_row *row,
			      const struct psim_measurement *measurement);
/* How many of the row's worst measurements are no pass. */
size_t psim_phrase_worst_count(const struct psim_row *row);
/* The ids of a set of rows, with commas between. */
char *psim_phrase_rows(uint64_t rows);
/* What goes ahead of a finding's evidence; "" for a fault that counts. */
const char *psim_phrase_weight(const struct psim_finding *finding);
/* The rows that were not judged for the same reason as @row, itself included. */
uint64_t psim_phrase_same_reason(const struct psim_result *result, const struct psim_row *row);
/* One sentence on the whole. */
char *psim_phrase_verdict(const struct psim_result *result);

/* Pairs of a label and its text, in one array that owns both. */
GPtrArray *psim_phrase_source(const struct psim_result *result);
GPtrArray *psim_phrase_light(const struct psim_result *result);
/* Adds the rates of a measured bus, and the panels that it fits. */
void psim_phrase_mode(const struct psim_result *result, GPtrArray *facts);
const char *psim_phrase_polarity(enum psim_polarity polarity);
void psim_phrase_fact(GPtrArray *facts, const char *label, const char *format, ...)
	G_GNUC_PRINTF(3, 4);

#endif
