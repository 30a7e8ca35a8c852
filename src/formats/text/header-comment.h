/* What the comments and titles of a text capture say about it. Comments come in lower case. */
#ifndef PSIM_FORMATS_TEXT_HEADER_COMMENT_H
#define PSIM_FORMATS_TEXT_HEADER_COMMENT_H

#include "base/quantity.h"

/* Whether @text contains any of @words, which have "|" between them. */
gboolean psim_contains_any(const char *text, const char *words);
/* Whether @text is one of them. */
gboolean psim_equals_any(const char *text, const char *words);

/* The quantity after the first of @keys that has one, as in "t0 = -1.5e-3"; else NAN. */
double psim_header_comment_value(const char *comments, const char *keys,
				 enum psim_dimension dimension);
/* The sample rate that @text states; else 0. */
double psim_header_comment_rate_hz(const char *text);

/* Whether the line at @text is one of sigrok-cli's such as "A1: 3.09 V DC". */
gboolean psim_is_analog_line(const char *text);

/* The simplest fraction that is as near to @seconds as a double can tell. */
struct psim_tick psim_tick_of(double seconds);

#endif
