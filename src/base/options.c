#include "base/options.h"

#include <string.h>

static void pair_free(void *pair)
{
	g_strfreev(pair);
}

GPtrArray *psim_option_pairs(const GPtrArray *lists)
{
	GPtrArray *pairs = g_ptr_array_new_with_free_func(pair_free);

	for (unsigned int i = 0; i < lists->len; i++) {
		/* A comma before a digit is a decimal one, since no name starts with a digit. */
		g_auto(GStrv) entries =
			g_regex_split_simple(",(?![0-9])", lists->pdata[i], G_REGEX_RAW, 0);

		for (char **entry = entries; *entry; entry++) {
			char *value = g_strstrip(*entry);

			if (!*value)
				continue;

			char **pair = g_new0(char *, 3);

			pair[0] = g_strchomp(g_strdup(strsep(&value, "=")));
			pair[1] = g_strchug(g_strdup(value ? value : ""));
			g_ptr_array_add(pairs, pair);
		}
	}
	return pairs;
}
