/* What the commands that take --timing share. */
#ifndef PSIM_API_CONFIG_H
#define PSIM_API_CONFIG_H

#include "api/options.h"
#include "result/result.h"
#include "videomode/config.h"

/* Whether ENAB is tied inactive; @levels gets the source's R/L and U/D, as --tie sets them. */
gboolean psim_config_ties(const struct psim_panel *panel, const struct psim_options *options,
			  gboolean *enab_low, uint32_t *levels, GError **error);
/* The configuration that --timing names, with the clock of --clock if that is given. */
struct psim_config *psim_config_of_options(const struct psim_options *options, gboolean needs_clock,
					   GError **error);

/* Add a note if the result's configuration is not of its panel's size. */
void psim_config_note_size(struct psim_result *result);

/* Put what was read in @result, with its notes and its file. */
void psim_config_summarise(const struct psim_config *config, const char *path,
			   struct psim_result *result);
/* @panel in the mode that the options state. With none, it has the limits of all its modes. */
struct psim_panel *psim_config_panel(const struct psim_panel *panel,
				     const struct psim_options *options, GError **error);

#endif
