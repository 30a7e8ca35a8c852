/* Keeps or writes the views of the frames that were asked for. */
#ifndef PSIM_CHECK_FRAME_OUTPUT_H
#define PSIM_CHECK_FRAME_OUTPUT_H

#include "check/power/power.h"

#define PSIM_BEST_FRAME (-1) /* The first complete one, or else the fullest. */
#define PSIM_ALL_FRAMES (-2)

struct psim_frame_plan {
	uint32_t views; /* A bit for each enum psim_view. */
	int64_t frame;
	/* With all frames: called for each that shows a line or more. FALSE stops the work. */
	gboolean (*each)(void *data, int64_t index, const struct psim_image *image, GError **error);
	void *data;
};

struct psim_frame_output;

/* @power may be NULL. */
struct psim_frame_output *psim_frame_output_new(struct psim_log *log,
						const struct psim_power *power,
						const struct psim_frame_plan *plan);
void psim_frame_output_line(struct psim_frame_output *output, const struct psim_line *line);
gboolean psim_frame_output_frame(struct psim_frame_output *output, const struct psim_frame *frame,
				 GError **error);
void psim_frame_output_free(struct psim_frame_output *output);

#endif
