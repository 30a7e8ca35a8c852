/* All that a command can be told. Each stage reads its own fields; api/options.c sets them. */
#ifndef PSIM_BASE_OPTIONS_H
#define PSIM_BASE_OPTIONS_H

#include "base/base.h"

/* The field of each type of option, and how it reads when the option was not given. */
#define PSIM_FIELD_SWITCH gboolean /* FALSE */
#define PSIM_FIELD_TEXT char * /* NULL */
#define PSIM_FIELD_INPUT char * /* The path of a file that is read; NULL */
#define PSIM_FIELD_LIST GPtrArray * /* Of char *, one for each use; empty */
#define PSIM_FIELD_QUANTITY double /* In the dimension's base unit; NAN */
#define PSIM_FIELD_COUNT int32_t /* Not negative; -1 */
#define PSIM_FIELD_CHOICE int32_t /* An index into the choices; -1 */

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the list is in the help's order. */
struct psim_options {
#define OPTION(type, field, ...) PSIM_FIELD_##type field;
#include "base/option-list.h"
#undef OPTION
	GArray *given; /* struct psim_given, in order. */
	psim_progress_func progress;
	void *progress_data;
	psim_frame_func on_frame;
	void *frame_data;
	psim_violation_func on_violation;
	void *violation_data;
	int own_cancelled;
	int *cancelled; /* Atomic. A copy shares its original's. */
};

static inline gboolean psim_options_are_cancelled(const struct psim_options *options)
{
	return __atomic_load_n(options->cancelled, __ATOMIC_RELAXED);
}

static inline gboolean psim_options_go_on(const struct psim_options *options, GError **error)
{
	return !psim_options_are_cancelled(options) ||
	       PSIM_FAIL_WITH(error, PSIM_ERROR_CANCELLED, "the work was cancelled");
}

/* Split lists such as "a=1,b=2,5" into pairs of trimmed strings; a value left out is "". */
GPtrArray *psim_option_pairs(const GPtrArray *lists);

#endif
