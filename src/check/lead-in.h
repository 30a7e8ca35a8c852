/* A picture of the lines before the first VSYNC, where no ENAB says which are shown. */
#ifndef PSIM_CHECK_LEAD_IN_H
#define PSIM_CHECK_LEAD_IN_H

#include "check/log.h"

struct psim_lead_in;

/* NULL if the panel has no fixed start, or no typical frame. */
struct psim_lead_in *psim_lead_in_new(const struct psim_log *log);
void psim_lead_in_line(struct psim_lead_in *lead_in, const struct psim_line *line);
/* Counts back from VSYNC by a typical frame. The frame lasts as long as @lead_in. */
const struct psim_frame *psim_lead_in_draw(struct psim_lead_in *lead_in,
					   const struct psim_frame *ended);
void psim_lead_in_free(struct psim_lead_in *lead_in);

#endif
