/* What every file of the library needs: the public types, errors and automatic clean-up. */
#ifndef PSIM_BASE_BASE_H
#define PSIM_BASE_BASE_H

#include <panelsim.h>

#include <stddef.h>

typedef struct psim_options psim_options;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_options, psim_options_free)
typedef struct psim_panel psim_panel;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_panel, psim_panel_free)
typedef struct psim_result psim_result;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_result, psim_result_free)

/* Set @error, with control characters other than line ends made harmless. */
void psim_error_set(GError **error, enum psim_error code, const char *format, ...)
	G_GNUC_PRINTF(3, 4);
/* The same as an expression that is FALSE, for `return PSIM_FAIL_WITH(...)`. */
#define PSIM_FAIL_WITH(...) (psim_error_set(__VA_ARGS__), FALSE)
/* Put a place in front of the message, made harmless likewise. */
void psim_error_prefix(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A file built into the library, by its path in the source tree. NULL if there is none. */
const char *psim_resource_text(const char *path);
/* The names of the built-in files in @folder, or NULL. Release with g_strfreev(). */
char **psim_resource_list(const char *folder);

#endif
