/* The table of options, and what follows from those that were given. */
#ifndef PSIM_API_OPTIONS_H
#define PSIM_API_OPTIONS_H

#include "api/option.h"
#include "capture/capture.h"
#include "panel/panel.h"

/* Those that a check uses only on a capture. */
#define PSIM_CAPTURE_OPTIONS                                                                     \
	"map", "samplerate", "resolution", "skew", "deskew", "timebase", "from", "to", "format", \
		"channels", "trust-average", "driver", "time", "until-fail", "save"

struct psim_given {
	const struct psim_option *option;
	char *value;
};

/* Ends in an entry with no name. */
extern const struct psim_option psim_option_table[];

/* @options, or the defaults if it is NULL. */
const struct psim_options *psim_options_or_defaults(const struct psim_options *options);
/* Set all that @more was given. It must outlive @options, and so must the original of a copy. */
void psim_options_add(struct psim_options *options, const struct psim_options *more);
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
/*
 * Adds a note to @result, which may be NULL, for each option that @command does not use. Nor does
 * it use those in @unused, if that is not NULL, for the reason @why. Returns @result.
 */
struct psim_result *psim_options_warn(const struct psim_options *options, const char *command,
				      const char *const *unused, const char *why,
				      struct psim_result *result);
/* What --waive names: sets of rows and of findings. */
struct psim_waivers {
	uint64_t rows;
	uint64_t findings;
};

gboolean psim_options_waivers(const struct psim_options *options, struct psim_waivers *waivers,
			      GError **error);

#endif
