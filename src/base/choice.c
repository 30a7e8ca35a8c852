/* One word of a list. */
#include "base/text.h"

int psim_text_choose(const char *word, const char *const *choices, GError **error)
{
	for (int i = 0; choices[i]; i++)
		if (g_ascii_strcasecmp(word, choices[i]) == 0)
			return i;

	g_autofree char *list = g_strjoinv(", ", (char **)choices);

	psim_error_set(error, PSIM_ERROR_USAGE, "\"%s\" is not one of: %s", word, list);
	return -1;
}
