/* Finds where an analyzer has lost samples without a word, as USB drivers do with a failed
 * transfer. */
#ifndef PSIM_MEASURE_GAPS_H
#define PSIM_MEASURE_GAPS_H

#include "measure/stretches.h"

struct psim_gap_finder;

/*
 * Gaps are added to @activity, and @splitter is told to measure nothing across them. NULL if @bus
 * is of a kind that has none. Release it with g_free().
 */
struct psim_gap_finder *psim_gap_finder_new(const struct psim_bus *bus, gboolean has_clock,
					    struct psim_bus_activity *activity,
					    struct psim_splitter *splitter);
void psim_gap_finder_add(struct psim_gap_finder *finder, const struct psim_bus_event *event);
void psim_gap_finder_finish(struct psim_gap_finder *finder);

#endif
