/* The first draft of a panel file, from a timing with min/typ/max triplets. */
#ifndef PSIM_VIDEOMODE_PANEL_DRAFT_H
#define PSIM_VIDEOMODE_PANEL_DRAFT_H

#include "videomode/config.h"

/* The panel is named after @path. The caller frees the text. */
char *psim_panel_draft_text(const struct psim_config *config, const char *path);

#endif
