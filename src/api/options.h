/* All that a command can be told. */
#ifndef PSIM_CHECK_OPTIONS_H
#define PSIM_CHECK_OPTIONS_H

#include "check/result.h"
#include "stimulus/source.h"

struct psim_check_options {
	int32_t latch_edge;
	GPtrArray *waivers;
	char *expect_path;
	char *timing_path;
	gboolean trust_average;
	gboolean details;
	char *title;
	char *note;
	char *command;

	char *frame; /* render */
	int32_t view;
	int32_t as; /* timing and measure */
	char *panel; /* regress */
	gboolean update;
	char *diff_folder;

	double vbrt_v; /* backlight */
	double vinb_v;
	double blen_v;
	double luminance_cd_m2;
	double current_a;
	double voltage_v;
	double frequency_hz;
	double start_voltage_v;
	double hsync_hz;
};

struct psim_given {
	const struct psim_option *option;
	char *value;
};

struct psim_options {
	struct psim_capture_options capture;
	struct psim_source_options source;
	struct psim_check_options check;
	GArray *given; /* struct psim_given, in order. */
	psim_progress_func progress;
	void *progress_data;
};

/* @options, or the defaults if it is NULL. */
const struct psim_options *psim_options_or_defaults(const struct psim_options *options);
struct psim_options *psim_options_copy(const struct psim_options *options);
const struct psim_option *psim_options_lookup(const char *name);

/* What the capture layer is to read from @path for @panel, which may be NULL. */
struct psim_capture_request psim_options_request(const struct psim_options *options,
						 const char *path, const struct psim_panel *panel);
/* The files that the options name, with @path and the panel's file; either may be NULL. */
GPtrArray *psim_options_inputs(const struct psim_options *options, const char *path,
			       const struct psim_panel *panel);
/* The set of rows that --waive names. */
gboolean psim_options_waivers(const struct psim_options *options, uint64_t *rows, GError **error);

#endif
