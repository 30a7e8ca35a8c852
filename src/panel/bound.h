/* One side of a limit. It may rest on something measured: "TH - 664 clocks", "0.8 VINB". */
#ifndef PSIM_PANEL_BOUND_H
#define PSIM_PANEL_BOUND_H

#include "panel/row-type.h"

#include <math.h>

enum psim_term {
	PSIM_TERM_TH,
	PSIM_TERM_THP,
	PSIM_TERM_VDD,
	PSIM_TERM_VINB,
	PSIM_TERM_COUNT,
};

struct psim_bound {
	double constant; /* In the row's unit. NAN if this side has no limit. */
	double factors[PSIM_TERM_COUNT];
};

#define PSIM_NO_BOUND ((struct psim_bound){ .constant = NAN })

/* @allowed has a bit for each term that may appear. The error does not name the place. */
gboolean psim_bound_parse(const char *text, const struct psim_row_type *row, uint32_t allowed,
			  struct psim_bound *bound, GError **error);

gboolean psim_bound_is_constant(const struct psim_bound *bound);
/* NAN if there is no bound, or if it needs a term that is NAN. @terms may be NULL: all NAN. */
double psim_bound_value(const struct psim_bound *bound, const double terms[PSIM_TERM_COUNT]);
/* As a datasheet writes it, with no unit: "TH-664". Empty if there is no bound. */
struct psim_label psim_bound_label(const struct psim_bound *bound);

#endif
