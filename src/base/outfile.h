/* Output that appears whole or not at all, and never replaces an input. */
#ifndef PSIM_BASE_OUTFILE_H
#define PSIM_BASE_OUTFILE_H

#include "base/base.h"

struct psim_outfile;

/*
 * @inputs (paths, or NULL) are the files that must survive. "-" is standard output; it, a pipe and
 * a device are written directly.
 */
struct psim_outfile *psim_outfile_open(const char *path, const GPtrArray *inputs, GError **error);
gboolean psim_outfile_write(struct psim_outfile *file, const void *data, size_t size,
			    GError **error);
/*
 * For a library that writes by name, in place of any write: the file that commit will move. NULL if
 * the output is written directly.
 */
const char *psim_outfile_temporary_path(struct psim_outfile *file);
gboolean psim_outfile_commit(struct psim_outfile *file, GError **error);
/* Discards what was not committed. */
void psim_outfile_free(struct psim_outfile *file);
typedef struct psim_outfile psim_outfile;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_outfile, psim_outfile_free)

/* Under any name: through a link, or as standard input. An input that is still to be made counts.
 */
gboolean psim_outfile_is_input(const char *output_path, const GPtrArray *inputs);

/* Open, write and commit. */
gboolean psim_outfile_save(const char *path, const GPtrArray *inputs, const void *data, size_t size,
			   GError **error);

#endif
