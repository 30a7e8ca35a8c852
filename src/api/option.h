/* One option's declaration, and the reading of its value. */
#ifndef PSIM_API_OPTION_H
#define PSIM_API_OPTION_H

#include "base/options.h"
#include "base/quantity.h"

/* base/options.h gives the field of each. */
enum psim_option_type {
	PSIM_OPTION_SWITCH,
	PSIM_OPTION_TEXT,
	PSIM_OPTION_INPUT,
	PSIM_OPTION_LIST,
	PSIM_OPTION_QUANTITY,
	PSIM_OPTION_COUNT,
	PSIM_OPTION_CHOICE,
};

struct psim_option {
	const char *name;
	size_t offset;
	enum psim_option_type type;
	uint32_t commands;
	const char *value_name;
	const char *help;
	enum psim_dimension dimension;
	double min; /* Inclusive bounds of a quantity or a count. */
	double max;
	const char *needs; /* NULL, or the option without which it does nothing. */
	const char *const *choices; /* NULL-ended; */
	const char *const *(*list_choices)(
		void); /* or, if they are no constant, this gives them. */
};

static inline const char *const *psim_option_choices(const struct psim_option *option)
{
	return option->list_choices ? option->list_choices() : option->choices;
}

void psim_option_init(const struct psim_option *option, struct psim_options *options);
void psim_option_clear(const struct psim_option *option, struct psim_options *options);
gboolean psim_option_set(const struct psim_option *option, struct psim_options *options,
			 const char *value, GError **error);

#endif
