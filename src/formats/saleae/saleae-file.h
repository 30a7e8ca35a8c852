/* One channel's file in a Saleae Logic 2 binary export: stretches of transitions, or of volts. */
#ifndef PSIM_FORMATS_SALEAE_SALEAE_FILE_H
#define PSIM_FORMATS_SALEAE_SALEAE_FILE_H

#include "formats/saleae/level-merge.h"

#include <stdio.h>

#define PSIM_SALEAE_SIGNATURE "<SALEAE>"
#define PSIM_SALEAE_TICKS_PER_S 1e12

/* What Saleae calls a chunk or a waveform: a time recorded without a break. */
struct psim_saleae_stretch {
	uint32_t level;
	double rate_hz; /* 0 if not stated. */
	double begin_s;
	double end_s;
	uint64_t count;
};

struct psim_saleae_file {
	char *name;
	gboolean analog;
	double begin_s;
	double end_s;
	double rate_hz; /* The lowest that is stated, or 0. */
	double origin_s; /* The caller sets this before reading. */
	uint64_t size;
	uint64_t offset;

	FILE *stream;
	uint32_t version;
	uint64_t stretches_left;
	struct psim_saleae_stretch stretch;
	uint64_t used; /* Of the stretch's count. */
	gboolean in_stretch;
	int64_t last_tick;
};

/* Checks the layout of the whole file. */
struct psim_saleae_file *psim_saleae_file_open(const char *path, const char *name, GError **error);
void psim_saleae_file_free(struct psim_saleae_file *file);
typedef struct psim_saleae_file psim_saleae_file;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_saleae_file, psim_saleae_file_free)

int64_t psim_saleae_file_tick(const struct psim_saleae_file *file, double time_s);

/* A psim_levels_func over a digital file. */
ssize_t psim_saleae_file_levels(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
				uint8_t levels[PSIM_TRACE_BLOCK], GError **error);
/* A psim_trace_func over an analog file. NAN marks the end of each stretch. */
ssize_t psim_saleae_file_volts(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
			       float volts[PSIM_TRACE_BLOCK], GError **error);

#endif
