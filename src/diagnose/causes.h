/* Each adds its findings, if it has any. diagnosis.c gives the order. */
#ifndef PSIM_DIAGNOSE_CAUSES_H
#define PSIM_DIAGNOSE_CAUSES_H

#include "diagnose/finding.h"
#include "diagnose/picture/data-span.h"

/* activity.c */
void psim_find_dead_pins(struct psim_result *result);
void psim_find_stops(struct psim_result *result, gboolean supply_fell);
void psim_find_mode_change(struct psim_result *result, const struct psim_stretch *chosen);
gboolean psim_is_only_at_breaks(const struct psim_result *result, uint64_t count,
				int64_t first_tick);
gboolean psim_clock_rests_between_lines(const struct psim_result *result);

/* glitch.c */
void psim_find_glitches(struct psim_result *result);
void psim_find_gated_enab(struct psim_result *result);

/* sync.c */
gboolean psim_find_swapped_syncs(struct psim_result *result);
void psim_find_polarities(struct psim_result *result);
void psim_find_stuck_enab(struct psim_result *result);
void psim_find_narrow_syncs(struct psim_result *result);
void psim_find_porches(struct psim_result *result);

/* panel.c */
gboolean psim_find_wrong_panel(struct psim_result *result);
/* Gives a remedy to rows that fail with no cause but the settings of the source. */
void psim_advise_settings(struct psim_result *result);
/* Whether there is a configuration, and it passes. */
gboolean psim_config_suits_panel(const struct psim_result *result);

/* clock.c */
void psim_find_wrong_edge(struct psim_result *result);
void psim_find_clock_glitches(struct psim_result *result);
void psim_find_clock_jitter(struct psim_result *result);
void psim_find_unstable_line(struct psim_result *result);

/* pins.c */
void psim_find_weak_swing(struct psim_result *result);
void psim_find_late_pins(struct psim_result *result);
void psim_find_stuck_pins(struct psim_result *result, const struct psim_data_span *span);

/* instrument.c */
gboolean psim_find_misplaced_clock(struct psim_result *result);
void psim_find_capture_gaps(struct psim_result *result);
void psim_find_undersampled(struct psim_result *result);
void psim_find_skew_sensitive(struct psim_result *result);

/* config.c */
void psim_find_config_differences(struct psim_result *result);
/* With no panel: decides the row config.match from the findings, and then the whole. */
void psim_config_match_judge(struct psim_result *result, uint64_t waived);

#endif
