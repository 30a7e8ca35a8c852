/* A configuration: a video timing in the dialect of one driver or tool. */
#ifndef PSIM_VIDEOMODE_CONFIG_H
#define PSIM_VIDEOMODE_CONFIG_H

#include "base/video-timing.h"

struct psim_code_source;
struct psim_dialect;

/* As --as takes them; NULL-ended. */
const char *const *psim_dialect_names(void);
/* The one at @index of those names, or NULL. The first, the devicetree's, is the default. */
const struct psim_dialect *psim_dialect_at(size_t index);
const char *psim_dialect_name(const struct psim_dialect *dialect);

/* "hback-porch", "hbp", "the horizontal back porch". Never NULL. */
const char *psim_setting_name(enum psim_setting setting, const struct psim_dialect *dialect);

struct psim_config {
	const struct psim_dialect *dialect;
	struct psim_timing timing;
	struct psim_timing min; /* Where the text gives ranges; else the same as `timing`. */
	struct psim_timing max;
	int32_t colour_bits; /* 0 if unstated. */
	GPtrArray *notes; /* Whole sentences: what was chosen, passed over or is not confirmed. */
	GPtrArray *headers; /* The paths of the files that it includes. */
};

/* Find the timing in pasted text, as psim_text_load() gives it. @name is for messages. */
struct psim_config *psim_config_parse(const char *text, const char *name, GError **error);
struct psim_config *psim_config_read(const struct psim_code_source *source, GError **error);
/* @select, or NULL, is a timing's name, size or line, or a macro that an #if tests. */
struct psim_config *psim_config_load(const char *path, const char *select, GError **error);
void psim_config_free(struct psim_config *config);
typedef struct psim_config psim_config;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_config, psim_config_free)

/*
 * Text ready to paste, which psim_config_parse() reads back, the clock included. @name labels the
 * mode and is made safe for the format. Caveats are added to @notes. The caller frees the text.
 */
char *psim_config_print(const struct psim_timing *timing, const struct psim_dialect *dialect,
			const char *name, GPtrArray *notes);

#endif
