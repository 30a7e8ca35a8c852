/* What the frames show: against the expected picture, and against one another. */
#ifndef PSIM_CHECK_FINDINGS_PICTURE_H
#define PSIM_CHECK_FINDINGS_PICTURE_H

#include "check/ledger.h"

struct psim_pictures;

struct psim_image *psim_pictures_load_expected(const char *path, const struct psim_panel *panel,
					       GError **error);
/* @expected may be NULL, and must outlive it. */
struct psim_pictures *psim_pictures_new(struct psim_ledger *ledger,
					const struct psim_image *expected);
void psim_pictures_frame(struct psim_pictures *pictures, const struct psim_frame *frame,
			 uint32_t crc32);
/* Add the findings and the picture of differences. Call once the rows are decided. */
void psim_pictures_explain(const struct psim_pictures *pictures);
void psim_pictures_free(struct psim_pictures *pictures);

#endif
