/*
 * libpanelsim: check a parallel RGB bus against a panel's datasheet. See panelsim(3).
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * A function that takes a GError returns NULL or FALSE and sets it on failure. A violated limit is
 * a result, not an error. Objects are not locked: share only const ones between threads.
 */
#ifndef PANELSIM_H
#define PANELSIM_H

#include <glib.h>
#include <stdint.h>

G_BEGIN_DECLS

#define PSIM_API __attribute__((visibility("default")))

/** The release, such as "1.0.0". */
PSIM_API const char *psim_version(void);

/* Errors. A message names the file, the place and the remedy, and is safe to print. */

#define PSIM_ERROR (psim_error_quark())
PSIM_API GQuark psim_error_quark(void);

enum psim_error {
	PSIM_ERROR_USAGE, /**< An option or argument is wrong. */
	PSIM_ERROR_FILE, /**< A file cannot be read or written. */
	PSIM_ERROR_CAPTURE, /**< A capture is damaged, unsupported or past a limit. */
	PSIM_ERROR_WIRING, /**< Channels cannot be matched to pins. */
	PSIM_ERROR_PANEL, /**< A panel is unknown, or its file is wrong. */
	PSIM_ERROR_TIMING, /**< A timing configuration cannot be read or met. */
	PSIM_ERROR_CANCELLED, /**< By psim_options_cancel(). */
};

/* Options. Wherever a function takes them, NULL means the defaults. */

struct psim_options;

PSIM_API struct psim_options *psim_options_new(void);
PSIM_API void psim_options_free(struct psim_options *options); /**< NULL is harmless. */

/**
 * Set what panelsim(1) calls --@name, such as "samplerate" to "200MHz". @value is copied, and is
 * NULL for a switch. An option that the program lets you repeat adds up.
 */
PSIM_API gboolean psim_options_set(struct psim_options *options, const char *name,
				   const char *value, GError **error);

/**
 * The name of the @index-th option that @command of panelsim(1) takes, or NULL past the last.
 * @value gets what a help text calls its value, or NULL for a switch. @help gets one line about
 * it; release that with g_free().
 */
PSIM_API const char *psim_options_list(const char *command, unsigned int index, const char **value,
				       char **help);

/** @fraction runs from 0 to 1, and is negative when the length of the work is unknown. */
typedef void (*psim_progress_func)(double fraction, void *data);

/** Have long work call @func often, on the thread that started the work. */
PSIM_API void psim_options_set_progress(struct psim_options *options, psim_progress_func func,
					void *data);

/**
 * Stop all work that was or will be given @options. Safe from any thread, and in a signal handler.
 * Work then fails with PSIM_ERROR_CANCELLED; with "until-fail", it judges what it has seen.
 */
PSIM_API void psim_options_cancel(struct psim_options *options);

/** A frame, as on the glass. */
struct psim_frame_info {
	int64_t index;
	double time_s; /**< Of its start; NAN if times are not real. */
	gboolean complete;
	uint32_t crc32;
	int32_t width;
	int32_t height;
	const uint8_t *rgba; /**< Row by row, or NULL. Alpha is 0 where nothing was received. */
};

/** One measurement of a row, in the row's unit. What is not known is NAN, -1 or NULL. */
struct psim_reading {
	const char *row;
	const char *unit;
	const char *pin;
	double value;
	double min; /**< The limits that held for it. */
	double max;
	double time_s;
	int64_t frame;
	int64_t line;
	int64_t clock;
};

/** Write a frame as a PNG, atomically. One that has no pixels is an error. */
PSIM_API gboolean psim_frame_write(const struct psim_frame_info *frame, const char *path,
				   GError **error);

/** Their arguments last only until they return. */
typedef void (*psim_frame_func)(const struct psim_frame_info *frame, void *data);
typedef void (*psim_violation_func)(const struct psim_reading *violation, void *data);

/** Have a check or a bench call @func as each frame ends, on the thread that drives it. */
PSIM_API void psim_options_on_frame(struct psim_options *options, psim_frame_func func, void *data);
/** The same for each violation of a row that is not waived. The result has the last word. */
PSIM_API void psim_options_on_violation(struct psim_options *options, psim_violation_func func,
					void *data);

/* Panels */

struct psim_panel;

/** Load a panel by part number, unambiguous prefix or path. Release it with psim_panel_free(). */
PSIM_API struct psim_panel *psim_panel_load(const char *name, GError **error);
PSIM_API void psim_panel_free(struct psim_panel *panel); /**< NULL is harmless. */
/** In pixels, and bits to a colour. Each pointer may be NULL. */
PSIM_API void psim_panel_size(const struct psim_panel *panel, int32_t *width, int32_t *height,
			      int32_t *colour_bits);

/*
 * Work: one function for each command of panelsim(1). Release a result with psim_result_free();
 * it may outlive the panel and the options. The path "-" is standard input or output.
 * With the option "driver", the path of a capture to check, measure or describe is NULL.
 */

struct psim_result;

/** check CAPTURE; @panel may be NULL. */
PSIM_API struct psim_result *psim_capture_check(const char *path, const struct psim_panel *panel,
						const struct psim_options *options, GError **error);
/** render */
PSIM_API struct psim_result *psim_capture_render(const char *path, const struct psim_panel *panel,
						 const char *output_path,
						 const struct psim_options *options,
						 GError **error);
/** info. @panel may be NULL. */
PSIM_API struct psim_result *psim_capture_describe(const char *path, const struct psim_panel *panel,
						   const struct psim_options *options,
						   GError **error);
/** measure */
PSIM_API struct psim_result *
psim_capture_measure(const char *path, const struct psim_options *options, GError **error);
/** generate */
PSIM_API struct psim_result *psim_capture_generate(const char *output_path,
						   const struct psim_panel *panel,
						   const struct psim_options *options,
						   GError **error);
/** check with no capture: judges the configuration that the option "timing" names. */
PSIM_API struct psim_result *psim_timing_check(const struct psim_panel *panel,
					       const struct psim_options *options, GError **error);
/** timing */
PSIM_API struct psim_result *psim_timing_suggest(const struct psim_panel *panel,
						 const struct psim_options *options,
						 GError **error);
/** backlight */
PSIM_API struct psim_result *psim_backlight_check(const struct psim_panel *panel,
						  const struct psim_options *options,
						  GError **error);
/** panels */
PSIM_API struct psim_result *psim_panel_list(void);
/** panels --size. A side of 0 matches any. */
PSIM_API struct psim_result *psim_panel_list_sized(int32_t width, int32_t height);
/** panels PANEL */
PSIM_API struct psim_result *psim_panel_describe(const struct psim_panel *panel);
/** panels --from */
PSIM_API struct psim_result *psim_panel_draft(const char *timing_path, GError **error);
/** panels --from --select. @select may be NULL. */
PSIM_API struct psim_result *psim_panel_draft_one(const char *path, const char *select,
						  GError **error);
/** plan; the option "channels" is needed. */
PSIM_API struct psim_result *psim_board_plan(const char *output_path,
					     const struct psim_panel *panel,
					     const struct psim_options *options, GError **error);
/** signoff */
PSIM_API struct psim_result *psim_board_signoff(const char *plan_path,
						const struct psim_options *options, GError **error);
/** calibrate. @output_path, the probe file to save the delays in, may be NULL. */
PSIM_API struct psim_result *psim_capture_calibrate(const char *path, const char *output_path,
						    const struct psim_options *options,
						    GError **error);
/** regress */
PSIM_API struct psim_result *
psim_regression_run(const char *folder, const struct psim_options *options, GError **error);

/* A test bench: the same check, fed from a running simulation. */

struct psim_bench;

/** The levels of the panel's inputs. A colour has as many bits as the panel has. */
struct psim_levels {
	uint8_t ck;
	uint8_t hsync;
	uint8_t vsync;
	uint8_t enab;
	uint8_t red;
	uint8_t green;
	uint8_t blue;
};

/** Times will be exact, and count 1/@ticks_per_second. The option "tie" sets R/L and U/D. */
PSIM_API struct psim_bench *psim_bench_new(const struct psim_panel *panel,
					   uint64_t ticks_per_second,
					   const struct psim_options *options, GError **error);
/** State the levels from @tick on. Ticks must not decrease; the last call for a tick counts. */
PSIM_API void psim_bench_drive(struct psim_bench *bench, int64_t tick,
			       const struct psim_levels *levels);

/** The panel's inputs as bits of one word. Red is in bits 0 to 7, green 8 to 15, blue 16 to 23. */
enum psim_input_bit {
	PSIM_INPUT_CK = 1 << 24,
	PSIM_INPUT_HSYNC = 1 << 25,
	PSIM_INPUT_VSYNC = 1 << 26,
	PSIM_INPUT_ENAB = 1 << 27,
	PSIM_INPUT_RL = 1 << 28,
	PSIM_INPUT_UD = 1 << 29,
	PSIM_INPUT_BLEN = 1 << 30,
};

/** Before any level is stated: which of R/L, U/D and BLEN psim_bench_set() will drive. */
PSIM_API void psim_bench_connect(struct psim_bench *bench, uint32_t inputs);
/**
 * As psim_bench_drive(), for a simulator with four states: the inputs in @unknown are X or Z.
 * After a tick that goes back, either call does nothing, and the result cannot be a pass.
 */
PSIM_API gboolean psim_bench_set(struct psim_bench *bench, int64_t tick, uint32_t levels,
				 uint32_t unknown, GError **error);
/** Judge all that was driven, and release @bench. */
PSIM_API struct psim_result *psim_bench_finish(struct psim_bench *bench);

/* Results */

enum psim_verdict {
	PSIM_PASS,
	PSIM_FAIL,
	PSIM_INCONCLUSIVE,
	PSIM_NOT_MEASURED,
	PSIM_NOT_APPLICABLE,
	PSIM_WAIVED,
};

/** The verdict as reports spell it, such as "not-measured". */
PSIM_API const char *psim_verdict_name(enum psim_verdict verdict);

/**
 * Pass, fail or inconclusive. Work that judges nothing passes. A regression run in which some
 * capture could not be judged is not measured.
 */
PSIM_API enum psim_verdict psim_result_verdict(const struct psim_result *result);

/** The verdict of the row @id, such as "data.setup". Not applicable if there is no such row. */
PSIM_API enum psim_verdict psim_result_row_verdict(const struct psim_result *result,
						   const char *id);

/* Strings and pixels that these give belong to the result. Each @index counts from 0. */

/** A row of the report. Figures are in its unit, and NAN where there is none. */
struct psim_row_info {
	const char *unit;
	enum psim_verdict verdict;
	double limit_min;
	double limit_max;
	double measured_min;
	double measured_max;
	double uncertainty;
	double margin;
	uint64_t violations;
	const char *reason; /**< NULL, or why it has this verdict. */
	const char *finding; /**< NULL, or the id of the finding that explains it. */
};

struct psim_finding_info {
	const char *id;
	const char *evidence;
	const char *remedy;
};

/** The id of each row that the result has, in the report's order; NULL past the last. */
PSIM_API const char *psim_result_row_id(const struct psim_result *result, unsigned int index);
/** Fails only if no row is called @id. One that this result lacks is not applicable. */
PSIM_API gboolean psim_result_row(const struct psim_result *result, const char *id,
				  struct psim_row_info *row, GError **error);
/** The few worst measurements of a row, worst first. This and the next two are FALSE past the last.
 */
PSIM_API gboolean psim_result_worst(const struct psim_result *result, const char *id,
				    unsigned int index, struct psim_reading *reading);
PSIM_API gboolean psim_result_finding(const struct psim_result *result, unsigned int index,
				      struct psim_finding_info *finding);
/** Only the frame that PSIM_OUTPUT_PNG draws has pixels; psim_options_on_frame() gives those of
 * all. */
PSIM_API gboolean psim_result_frame(const struct psim_result *result, unsigned int index,
				    struct psim_frame_info *frame);
/**
 * The name of each pin whose setup and hold are @proven, or are not; NULL past the last. Proven
 * means decided, either way: a pin that is proven to fail is among them.
 */
PSIM_API const char *psim_result_coverage(const struct psim_result *result, gboolean proven,
					  unsigned int index);

enum psim_output {
	PSIM_OUTPUT_TEXT,
	PSIM_OUTPUT_COLOUR_TEXT,
	PSIM_OUTPUT_JSON,
	PSIM_OUTPUT_JUNIT,
	PSIM_OUTPUT_HTML, /**< Needs the option "details". */
	PSIM_OUTPUT_PNG, /**< So does this, for psim_capture_measure(). */
	PSIM_OUTPUT_DIFF_PNG,
	PSIM_OUTPUT_SVG,
};

/** Write @path atomically. Refuses a file that the work read, and a form that it does not have. */
PSIM_API gboolean psim_result_write(const struct psim_result *result, enum psim_output output,
				    const char *path, GError **error);

/** What psim_result_write() would write. Release it with g_bytes_unref(). */
PSIM_API GBytes *psim_result_bytes(const struct psim_result *result, enum psim_output output,
				   GError **error);

/**
 * Where the text form is to be pasted or saved, or is empty, this is what else there is to say;
 * otherwise it is "". Release it with g_free().
 */
PSIM_API char *psim_result_remarks(const struct psim_result *result);

PSIM_API void psim_result_free(struct psim_result *result); /**< NULL is harmless. */

G_END_DECLS

#endif
