/* A display controller to simulate: its timing, its picture, its analog habits and its faults. */
#ifndef PSIM_STIMULUS_SOURCE_H
#define PSIM_STIMULUS_SOURCE_H

#include "base/image.h"
#include "base/options.h"
#include "base/edge.h"
#include "panel/panel.h"
#include "stimulus/faults.h"
#include "stimulus/pattern.h"
#include "base/video-timing.h"

#define PSIM_SOURCE_MAX_FRAME_CLOCKS 40000000

enum psim_enab_style {
	PSIM_ENAB_PULSED,
	PSIM_ENAB_HELD_LOW,
	PSIM_ENAB_EVERY_LINE,
};

/* As --enab takes them; NULL-ended. */
extern const char *const psim_enab_style_names[];

struct psim_source {
	const struct psim_panel *panel;
	struct psim_timing timing; /* It states the edge, and the polarity of each pin. */
	const struct psim_image *image; /* Of the timing's active size; NULL for black. */
	int32_t frames;
	int32_t vsync_delay_clocks;
	enum psim_enab_style enab;
	uint32_t steady_levels; /* Of R/L and U/D. */

	double duty_percent;
	double delays_s[PSIM_LOGIC_PINS];
	double jitter_s;
	uint32_t seed;

	struct psim_faults faults;
	double ticks_per_s;
	gboolean sampled; /* A tick is a sample; else times count as exact. */
	const struct psim_options *options; /* For progress and cancelling; may be NULL. */
};

/* One sound frame of @timing. What it leaves unstated is made to suit the panel. */
void psim_source_init(struct psim_source *source, const struct psim_panel *panel,
		      const struct psim_timing *timing);
/* Apply all options but the picture's, and those that change the timing's counts. */
gboolean psim_source_configure(struct psim_source *source, const struct psim_options *options,
			       GError **error);

/* @pattern at the timing's active size; NULL if that is past what can be driven. */
struct psim_image *psim_source_picture(const struct psim_source *source, enum psim_pattern pattern);

/* The lowest usual rate at which a signal with no delays is proven to meet the timed rows. */
double psim_source_sufficient_rate(const struct psim_source *source);

/* Drive @sink with the frames, and enough before and after them for each to be measured whole. */
gboolean psim_source_run(const struct psim_source *source, const struct psim_sink *sink,
			 GError **error);

#endif
