/* One result from the checks of several hook-ups. */
#ifndef PSIM_CHECK_SIGNOFF_SIGNOFF_H
#define PSIM_CHECK_SIGNOFF_SIGNOFF_H

#include "check/picture/match.h"

static inline struct psim_hookup *psim_hookup_at(const struct psim_result *result,
						 unsigned int index)
{
	return &g_array_index(result->signoff->hookups, struct psim_hookup, index);
}

/* Over the captures that were made. */
/* NOLINTBEGIN(bugprone-macro-parentheses): @part is declared. */
#define PSIM_EACH_CAPTURE(part, result) \
	for (const struct psim_result *part = NULL; (part = psim_signoff_next(result, part));)
/* NOLINTEND(bugprone-macro-parentheses) */

const struct psim_result *psim_signoff_next(const struct psim_result *result,
					    const struct psim_result *part);

/* modes.c: an error that names the odd capture, if they are not all of one mode. */
gboolean psim_signoff_check_modes(const struct psim_result *result, GError **error);
/* repeats.c: drops each capture that shows the wires of another as new pins. @expected may be NULL.
 */
void psim_signoff_drop_repeats(struct psim_result *result, const struct psim_image *expected);

/* stitch.c: puts the colours together. NULL, or a sentence on why that is unsure. */
char *psim_signoff_stitch(struct psim_result *result);
/* merge.c: the rows and the coverage; and then what is still to do, and the verdict. */
void psim_signoff_merge(struct psim_result *result, uint64_t waived);
void psim_signoff_conclude(struct psim_result *result, uint64_t waived);
/* remarks.c: the captures' findings, notes and assumptions, each once. */
void psim_signoff_gather_remarks(struct psim_result *result);
void psim_signoff_state_skew(struct psim_result *result);

#endif
