/* Watches a whole stream of edges, in bounded memory and with no panel in mind. */
#ifndef PSIM_MEASURE_MONITOR_H
#define PSIM_MEASURE_MONITOR_H

#include "base/block.h"
#include "measure/hints.h"
#include "result/activity.h"

/*
 * Gets the edges as they were, in blocks, once the monitor has looked past them. The last ones of a
 * source that was switched off are left out, since its pins fall at no proper time.
 *
 * @marks are the block's. If there is no usable CK, each doubtful pulse is an unknown level in
 * them.
 */
typedef void (*psim_monitor_func)(void *data, const struct psim_block *block,
				  struct psim_edge *marks);

struct psim_monitor;

/*
 * @activity is filled in as the stream goes on, and is whole after psim_monitor_finish(). Aliasing
 * that it states already is kept. @observer may be NULL.
 */
struct psim_monitor *psim_monitor_new(const struct psim_bus *bus,
				      const struct psim_bus_hints *hints,
				      struct psim_bus_activity *activity,
				      psim_monitor_func observer, void *data);
void psim_monitor_feed(struct psim_monitor *monitor, const struct psim_edge *edges, size_t count);
void psim_monitor_feed_block(struct psim_monitor *monitor, const struct psim_block *block);
void psim_monitor_finish(struct psim_monitor *monitor, int64_t end_tick);
void psim_monitor_free(struct psim_monitor *monitor); /* NULL is harmless. */

#endif
