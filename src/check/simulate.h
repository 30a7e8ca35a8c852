/* Judging a timing with no capture, by running it through the same model. */
#ifndef PSIM_CHECK_CONFIG_H
#define PSIM_CHECK_CONFIG_H

#include "check/ledger.h"
#include "check/options.h"

/* Book the edge and polarities that @timing states. Returns the rows that it leaves open. */
uint64_t psim_config_judge(struct psim_ledger *ledger, const struct psim_timing *timing);

/* Whether ENAB is tied inactive; @levels gets the source's R/L and U/D, as --tie sets them. */
gboolean psim_config_ties(const struct psim_panel *panel, const struct psim_options *options,
			  gboolean *enab_low, uint32_t *levels, GError **error);
/* The configuration that --timing names, with the clock of --clock if that is given. */
struct psim_config *psim_config_of_options(const struct psim_options *options, gboolean needs_clock,
					   GError **error);

/* Add a note if the result's configuration is not of its panel's size. */
void psim_config_note_size(struct psim_result *result);

/* The rows of @timing on @panel, with no findings. */
struct psim_result *psim_config_rows(const struct psim_panel *panel,
				     const struct psim_timing *timing, gboolean enab_low,
				     GError **error);
/* The known panels that would pass the surveyed bus, as far as it was probed. */
GPtrArray *psim_config_fitting_panels(const struct psim_survey *survey);

#endif
