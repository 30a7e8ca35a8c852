/* Formats that are known but cannot be read, and what to do instead. */
#ifndef PSIM_FORMATS_UNSUPPORTED_H
#define PSIM_FORMATS_UNSUPPORTED_H

#include "formats/input.h"

/* TRUE, with advice on what to export in @error, if @input has such a format's signature. */
gboolean psim_unsupported_by_signature(const struct psim_input *input, GError **error);
/*
 * The same by its extension, or for any zip file by the names of its members. A name counts only
 * if no reader recognises the content, so ask them first.
 */
gboolean psim_unsupported_by_name(struct psim_input *input, GError **error);

#endif
