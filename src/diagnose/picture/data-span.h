/* Where in its lines a source with ENAB low sends its pixels. */
#ifndef PSIM_DIAGNOSE_PICTURE_DATA_SPAN_H
#define PSIM_DIAGNOSE_PICTURE_DATA_SPAN_H

#include "check/log.h"

/* Start it zeroed. */
struct psim_data_span {
	uint32_t lines;
	size_t first; /* The clocks at which colours first and last change; 0 if they never do. */
	size_t last;
};

void psim_data_span_line(struct psim_data_span *span, const struct psim_line *line);
/* Adds a note if the pixels do not lie where the panel takes them. */
void psim_data_span_remark(const struct psim_data_span *span, const struct psim_log *log);

#endif
