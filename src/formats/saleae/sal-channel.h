/*
 * One digital channel of a Logic 2 session: chunks of run lengths. Saleae does not document this
 * layout, so whatever can be held against something else is.
 */
#ifndef PSIM_FORMATS_SALEAE_SAL_CHANNEL_H
#define PSIM_FORMATS_SALEAE_SAL_CHANNEL_H

#include "formats/saleae/level-merge.h"
#include "formats/zip/archive.h"

#define PSIM_SAL_REMEDY \
	"Saleae does not publish this layout; in Logic 2 choose File > Export Raw Data, as binary or CSV"

struct psim_sal_facts {
	double rate_hz;
	int64_t first_sample;
	gboolean has_unread_fields; /* Optional ones, whose meaning is not known. */
};

struct psim_sal_channel;

/* @archive and @file_name, which is for messages, must outlive it. */
struct psim_sal_channel *psim_sal_channel_open(struct psim_archive *archive, const char *file_name,
					       const char *member, struct psim_sal_facts *facts,
					       GError **error);
void psim_sal_channel_free(struct psim_sal_channel *channel);

/* A tick is a sample, counted from @origin_sample. The channel's end lowers *@last_tick. */
void psim_sal_channel_start(struct psim_sal_channel *channel, int64_t origin_sample,
			    int64_t *last_tick);
/* A psim_levels_func. */
ssize_t psim_sal_channel_levels(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
				uint8_t levels[PSIM_TRACE_BLOCK], GError **error);
struct psim_chain *psim_sal_channel_chain(const struct psim_sal_channel *channel);

#endif
