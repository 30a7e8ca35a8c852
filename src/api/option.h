/* Options by name. Each folder keeps its own in a plain struct, described by a table. */
#ifndef PSIM_BASE_OPTION_H
#define PSIM_BASE_OPTION_H

#include "base/quantity.h"

/* What the field at an option's offset is, and how it reads when the option was not given. */
enum psim_option_type {
	PSIM_OPTION_SWITCH, /* gboolean; FALSE */
	PSIM_OPTION_TEXT, /* char *; NULL */
	PSIM_OPTION_INPUT, /* char *, the path of a file that is read; NULL */
	PSIM_OPTION_LIST, /* GPtrArray of char *, one for each use; empty */
	PSIM_OPTION_QUANTITY, /* double, in the dimension's base unit; NAN */
	PSIM_OPTION_COUNT, /* int32_t, not negative; -1 */
	PSIM_OPTION_CHOICE, /* int32_t, an index into the choices; -1 */
};

/* A table ends in an entry with no name. */
struct psim_option {
	const char *name;
	size_t offset;
	enum psim_option_type type;
	enum psim_dimension dimension;
	double min; /* Inclusive bounds of a quantity or a count. */
	double max;
	const char *const *choices; /* NULL-ended */
};

void psim_option_init(const struct psim_option *table, void *fields);
void psim_option_clear(const struct psim_option *table, void *fields);
const struct psim_option *psim_option_find(const struct psim_option *table, const char *name);
gboolean psim_option_set(const struct psim_option *option, void *fields, const char *value,
			 GError **error);
/* Split lists such as "a=1,b=2,5" into pairs of trimmed strings; a value left out is "". */
GPtrArray *psim_option_pairs(const GPtrArray *lists);

#endif
