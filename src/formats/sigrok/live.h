/* The reader of --driver, which takes no input, and keeps the samples for --save. */
#ifndef PSIM_FORMATS_SIGROK_LIVE_H
#define PSIM_FORMATS_SIGROK_LIVE_H

#include "formats/reader.h"

extern const struct psim_reader psim_live_reader;

/*
 * After reading, write the samples from @from_s to @end_tick, as far as they are still kept, and
 * say so in the header's warnings. Does nothing without --save.
 */
gboolean psim_live_save(void *state, double from_s, int64_t end_tick, GError **error);

#endif
