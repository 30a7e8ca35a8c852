/* Where in their lines the colour pins move, and what they do outside the picture. */
#ifndef PSIM_DIAGNOSE_PICTURE_DATA_SPAN_H
#define PSIM_DIAGNOSE_PICTURE_DATA_SPAN_H

#include "check/log.h"

/* Start it zeroed. */
struct psim_data_span {
	uint32_t lines; /* Those with no ENAB pulse that were searched for the first and last
			   change. */
	size_t line_clocks; /* Of the line before. */
	size_t first; /* Clocks; 0 if no colour pin changed. */
	size_t last;
	uint32_t most_outside; /* The most changes that one line had outside the panel's window. */
	uint32_t high_at_end; /* Colour pins that were ever high at a line's last pixel, */
	uint32_t high_in_blanking; /* and those that were ever high between two lines. */
};

void psim_data_span_line(struct psim_data_span *span, const struct psim_panel *panel,
			 const struct psim_line *line);
/* Adds a finding, or else a note, if ENAB stays low and the data lie outside the panel's window. */
void psim_data_span_remark(const struct psim_data_span *span, const struct psim_log *log);

#endif
