/* The first draft of a panel file, from a timing and any ranges that it has. */
#ifndef PSIM_VIDEOMODE_PANEL_DRAFT_H
#define PSIM_VIDEOMODE_PANEL_DRAFT_H

#include "videomode/config.h"

/* The panel is named after @select, or with none after @path. The caller frees the text. */
char *psim_panel_draft_text(const struct psim_config *config, const char *path, const char *select);

#endif
