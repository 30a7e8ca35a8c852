/* Reading channels that are on no pin, by lending them the colour pins. */
#ifndef PSIM_API_SPARES_H
#define PSIM_API_SPARES_H

#include "api/options.h"
#include "result/result.h"

/* The indexes (uint32_t) of the logic channels of one bit with at least @edges: all, or those on no
 * pin. */
GArray *psim_spare_channels(const struct psim_capture_summary *capture, uint64_t edges,
			    gboolean all);
/* A copy in which @channels are on the lowest of @pins. The rest of those, and @unprobed, have
 * none. */
struct psim_options *psim_options_with_spares(const struct psim_options *options, uint32_t pins,
					      const uint32_t *channels, size_t count,
					      uint64_t unprobed);
/* A channel as --map and a probe file take it. The caller frees it. */
char *psim_channel_word(const struct psim_capture_summary *capture, uint32_t index);
/* An error unless @path can be read twice, as @work must. */
gboolean psim_needs_file(const char *path, const char *work, GError **error);

/* Which bit of the expected picture each spare channel of @described carries. */
gboolean psim_identify_spares(struct psim_result *described, const char *path,
			      const struct psim_options *options, GError **error);

#endif
