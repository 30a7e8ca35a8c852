/*
 * The "[group]" and "key = value" syntax of panel, probe and expectation files. GKeyFile would let
 * a repeated key win silently, and cannot name the line of a value.
 */
#ifndef PSIM_BASE_KEYFILE_H
#define PSIM_BASE_KEYFILE_H

#include "base/quantity.h"

struct psim_key {
	char *group;
	char *name; /* NULL for the group's own heading. */
	char *value;
	uint32_t line;
	gboolean used;
};

struct psim_keyfile {
	char *path;
	enum psim_error code; /* Of every error about this file. */
	GPtrArray *keys; /* struct psim_key, in the file's order */
	GHashTable *index;
	GPtrArray *asked; /* "group\nname" of each look-up, for suggestions. */
};

/*
 * Groups and keys match in any case. Lines that start with # or ; are comments, and so is the rest
 * of a line from " #"; text above the first group is a title. Quotes around a value are dropped.
 */
struct psim_keyfile *psim_keyfile_parse(const char *text, const char *path, enum psim_error code,
					GError **error);
struct psim_keyfile *psim_keyfile_load(const char *path, enum psim_error code, GError **error);
void psim_keyfile_free(struct psim_keyfile *file);
typedef struct psim_keyfile psim_keyfile;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_keyfile, psim_keyfile_free)

/* Look-ups mark what they find as used. A @name of NULL finds the group's heading. */
const struct psim_key *psim_keyfile_find(struct psim_keyfile *file, const char *group,
					 const char *name);
/* The same, but it leaves no mark. */
const struct psim_key *psim_keyfile_peek(const struct psim_keyfile *file, const char *group,
					 const char *name);
/* The value, or NULL. It lives as long as the file. */
const char *psim_keyfile_text(struct psim_keyfile *file, const char *group, const char *name);
gboolean psim_keyfile_require(struct psim_keyfile *file, const char *group, const char *name,
			      GError **error);

/* These leave @value as it is when the key is absent. A quantity needs its unit. */
gboolean psim_keyfile_quantity(struct psim_keyfile *file, const char *group, const char *name,
			       enum psim_dimension dimension, double *value, GError **error);
gboolean psim_keyfile_count(struct psim_keyfile *file, const char *group, const char *name,
			    enum psim_dimension dimension, int32_t min, int32_t max, int32_t *value,
			    GError **error);
gboolean psim_keyfile_choice(struct psim_keyfile *file, const char *group, const char *name,
			     const char *const *choices, int32_t *value, GError **error);

/* Require "format" in @group, no newer than @newest. */
gboolean psim_keyfile_check_format(struct psim_keyfile *file, const char *group, int32_t newest,
				   GError **error);
/* Refuse the first group or key that nothing looked up, and suggest the nearest. */
gboolean psim_keyfile_check_all_used(const struct psim_keyfile *file, GError **error);

/* Set @error to "path:line: [group] name: message". Always FALSE. */
gboolean psim_keyfile_fail(const struct psim_keyfile *file, const char *group, const char *name,
			   GError **error, const char *format, ...) G_GNUC_PRINTF(5, 6);

#endif
