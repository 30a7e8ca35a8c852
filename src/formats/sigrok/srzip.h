/* Writes sigrok's session format, through libsigrok's own output module. */
#ifndef PSIM_FORMATS_SIGROK_SRZIP_H
#define PSIM_FORMATS_SIGROK_SRZIP_H

#include "base/outfile.h"

struct psim_srzip;

/* As psim_outfile_open(), but refuses a pipe, which a zip file cannot be written to. */
struct psim_outfile *psim_srzip_open(const char *path, const GPtrArray *inputs, GError **error);

/* @channels names a sample's bits, from the lowest, and ends in NULL. @name is for messages. */
struct psim_srzip *psim_srzip_new(struct psim_outfile *file, const char *name,
				  const char *const *channels, size_t unit_bytes, double rate_hz,
				  GError **error);
/* @bytes may start and end inside a sample. */
gboolean psim_srzip_write(struct psim_srzip *zip, const uint8_t *bytes, size_t size,
			  GError **error);
/* The caller then commits the file. */
gboolean psim_srzip_finish(struct psim_srzip *zip, GError **error);
void psim_srzip_free(struct psim_srzip *zip);
typedef struct psim_srzip psim_srzip;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_srzip, psim_srzip_free)

#endif
