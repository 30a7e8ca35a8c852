/* Each adds its findings, if it has any. diagnosis.c gives the order. The panel may be NULL. */
#ifndef PSIM_DIAGNOSE_CAUSES_H
#define PSIM_DIAGNOSE_CAUSES_H

#include "diagnose/finding.h"

/* activity.c */
void psim_find_dead_pins(struct psim_result *result);
void psim_find_stops(struct psim_result *result, gboolean supply_fell);
void psim_find_mode_change(struct psim_result *result, const struct psim_stretch *chosen);
gboolean psim_clock_rests_between_lines(const struct psim_result *result);

/* glitch.c */
void psim_find_glitches(struct psim_result *result);

/* sync.c */
gboolean psim_find_swapped_syncs(struct psim_result *result);
void psim_find_polarities(struct psim_result *result);
void psim_find_porches(struct psim_result *result);

/* panel.c */
gboolean psim_find_wrong_panel(struct psim_result *result);

/* clock.c */
void psim_find_wrong_edge(struct psim_result *result);
void psim_find_clock_glitches(struct psim_result *result);
void psim_find_unstable_line(struct psim_result *result);

/* instrument.c */
void psim_find_undersampled(struct psim_result *result);
void psim_find_skew_sensitive(struct psim_result *result);

/* config.c */
void psim_find_config_differences(struct psim_result *result);

#endif
