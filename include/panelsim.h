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

/* Panels */

struct psim_panel;

/** Load a panel by part number, unambiguous prefix or path. Release it with psim_panel_free(). */
PSIM_API struct psim_panel *psim_panel_load(const char *name, GError **error);
PSIM_API void psim_panel_free(struct psim_panel *panel); /**< NULL is harmless. */

/*
 * Work: one function for each command of panelsim(1). Release a result with psim_result_free();
 * it may outlive the panel and the options. The path "-" is standard input or output.
 */

struct psim_result;

/** check CAPTURE */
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
/** panels PANEL */
PSIM_API struct psim_result *psim_panel_describe(const struct psim_panel *panel);
/** panels --from. For --select, add a line end and the timing's name to the path. */
PSIM_API struct psim_result *psim_panel_draft(const char *timing_path, GError **error);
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

/**
 * Where the text form is to be pasted or saved, or is empty, this is what else there is to say;
 * otherwise it is "". Release it with g_free().
 */
PSIM_API char *psim_result_remarks(const struct psim_result *result);

PSIM_API void psim_result_free(struct psim_result *result); /**< NULL is harmless. */

G_END_DECLS

#endif
