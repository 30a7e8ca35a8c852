/*
 * Only the end of a capture shows that CK is dead or aliased, or that HSYNC is dead. So the rows
 * that do not need them are also judged without them, from the sync edges, which costs next to
 * nothing.
 */
#ifndef PSIM_CHECK_FALLBACK_H
#define PSIM_CHECK_FALLBACK_H

#include "base/edge.h"
#include "check/log.h"

struct psim_fallback;

/* NULL if @log does not rest on @pin, which is CK or HSYNC. */
struct psim_fallback *psim_fallback_new(const struct psim_log *log, enum psim_pin pin);
/* The edges of CK alone may be left out. */
void psim_fallback_feed(struct psim_fallback *fallback, const struct psim_edge *edges,
			size_t count);
/* If its pin proved unusable, its rows take the place of those in @log. */
void psim_fallback_finish(struct psim_fallback *fallback, struct psim_log *log, int64_t end_tick);
void psim_fallback_free(struct psim_fallback *fallback);

#endif
