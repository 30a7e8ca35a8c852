/* Measuring a raster bus as it is: with no panel, and with no polarity taken for granted. */
#ifndef PSIM_CHECK_SURVEY_H
#define PSIM_CHECK_SURVEY_H

#include "check/result.h"

struct psim_surveyor;

/*
 * CK is used only if @trust_clock. The clock's own figures, and the times between it and the other
 * pins, are taken up to @detailed_changes changes of those.
 */
struct psim_surveyor *psim_surveyor_new(const struct psim_bus *bus, gboolean trust_clock,
					uint64_t detailed_changes);
void psim_surveyor_feed(struct psim_surveyor *surveyor, const struct psim_edge *edges,
			size_t count);
struct psim_survey psim_surveyor_finish(const struct psim_surveyor *surveyor);
void psim_surveyor_free(struct psim_surveyor *surveyor);

/* FALSE if the survey lacks some of the figures; those are then 0 in @timing. */
gboolean psim_survey_timing(const struct psim_survey *survey, struct psim_timing *timing);

#endif
