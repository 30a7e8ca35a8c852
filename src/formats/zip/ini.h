/* The key file that describes a zipped capture. Errors give the cause, but not the place. */
#ifndef PSIM_FORMATS_ZIP_INI_H
#define PSIM_FORMATS_ZIP_INI_H

#include "formats/reader.h"

/* The keys of one group, each given once. */
struct psim_ini {
	GKeyFile *file;
	char *group;
};

/* Exactly one group's name must start with @group_prefix. */
struct psim_ini *psim_ini_parse(const char *text, const char *group_prefix, GError **error);
void psim_ini_free(struct psim_ini *ini);
typedef struct psim_ini psim_ini;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_ini, psim_ini_free)

/* NULL if it is absent. The caller frees it. */
char *psim_ini_text(const struct psim_ini *ini, const char *key);
/* The same for a key such as "probe7". An empty value gives the key itself. */
char *psim_ini_name(const struct psim_ini *ini, const char *prefix, uint32_t number);
/* An absent key is 0, which only a @min of 0 allows. */
gboolean psim_ini_count(const struct psim_ini *ini, const char *key, uint64_t min, uint64_t max,
			uint64_t *value, GError **error);
/* Take the key "samplerate", if it is there. */
gboolean psim_ini_rate(const struct psim_ini *ini, struct psim_header *header, GError **error);
/* Complete an error from here, about the member @member of @input. Always FALSE. */
gboolean psim_ini_locate_error(const struct psim_input *input, const char *member, GError **error);

#endif
