/* The table of options, and what follows from those that were given. */
#ifndef PSIM_API_OPTIONS_H
#define PSIM_API_OPTIONS_H

#include "api/option.h"
#include "capture/capture.h"
#include "panel/panel.h"

struct psim_given {
	const struct psim_option *option;
	char *value;
};

/* Ends in an entry with no name. */
extern const struct psim_option psim_option_table[];

/* @options, or the defaults if it is NULL. */
const struct psim_options *psim_options_or_defaults(const struct psim_options *options);
struct psim_options *psim_options_copy(const struct psim_options *options);
const struct psim_option *psim_options_lookup(const char *name);
/* Whether it shapes a check, so that a file which describes one keeps it. */
gboolean psim_option_is_stored(const struct psim_option *option);

/* What the capture layer is to read from @path for @panel, which may be NULL. */
struct psim_capture_request psim_options_request(const struct psim_options *options,
						 const char *path, const struct psim_panel *panel);
/* The files that the options name, with @path and the panel's file; either may be NULL. */
GPtrArray *psim_options_inputs(const struct psim_options *options, const char *path,
			       const struct psim_panel *panel);
/* The set of rows that --waive names. */
gboolean psim_options_waivers(const struct psim_options *options, uint64_t *rows, GError **error);

#endif
