/* Each writer appends one form of one kind of result. */
#ifndef PSIM_REPORT_REPORT_H
#define PSIM_REPORT_REPORT_H

#include "result/result.h"

struct psim_report {
	const struct psim_result *result;
	GString *text;
	gboolean colour;
};

void psim_report_check(struct psim_report *report);
void psim_report_info(struct psim_report *report);
void psim_report_measure(struct psim_report *report);
void psim_report_calibration(struct psim_report *report);
void psim_report_backlight(struct psim_report *report);
void psim_report_panel(struct psim_report *report);
void psim_report_catalog(struct psim_report *report);
void psim_report_regression(struct psim_report *report);
/* As text. Returns the failed rows that they explain. */
uint64_t psim_report_findings(struct psim_report *report);
/* The table, and then the findings and what went wrong. */
void psim_report_rows(struct psim_report *report);
/* Notes and assumptions. */
void psim_report_notes(struct psim_report *report);

gboolean psim_report_has_json(enum psim_result_kind kind);
void psim_report_json(struct psim_report *report);
void psim_report_junit(struct psim_report *report);
void psim_report_html(struct psim_report *report);
/* The part of the page that only a sign-off has. */
void psim_report_html_captures(struct psim_report *report);
/* A whole SVG file of the backlight's curve. */
void psim_report_svg(struct psim_report *report);

#endif
