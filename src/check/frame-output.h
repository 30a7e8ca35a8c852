/* Lists the frames, and keeps or writes the pictures that were asked for. */
#ifndef PSIM_CHECK_GALLERY_H
#define PSIM_CHECK_GALLERY_H

#include "check/power/power.h"

#define PSIM_BEST_FRAME (-1) /* The first complete one, or else the fullest. */
#define PSIM_ALL_FRAMES (-2)

struct psim_gallery_plan {
	uint32_t views; /* A bit for each enum psim_view. */
	int64_t frame;
	gboolean keeps_distinct; /* Fill the result's `pictures`. */
	/* With all frames: called for each that shows a line or more. FALSE stops the work. */
	gboolean (*each)(void *data, int64_t index, const struct psim_image *image, GError **error);
	void *data;
};

struct psim_gallery;

/* @power may be NULL. */
struct psim_gallery *psim_gallery_new(struct psim_ledger *ledger, const struct psim_power *power,
				      const struct psim_gallery_plan *plan);
void psim_gallery_line(struct psim_gallery *gallery, const struct psim_line *line);
gboolean psim_gallery_frame(struct psim_gallery *gallery, const struct psim_frame *frame,
			    uint32_t crc32, GError **error);
void psim_gallery_free(struct psim_gallery *gallery);

#endif
