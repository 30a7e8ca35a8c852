/* The panel's model, from edges to frames, with the rows that are counted on it. */
#ifndef PSIM_CHECK_PIPELINE_H
#define PSIM_CHECK_PIPELINE_H

#include "check/log.h"

/* Each may be NULL. */
struct psim_pipeline_observer {
	void (*latches)(void *data, const struct psim_latches *latches);
	void (*line)(void *data, const struct psim_line *line);
	void (*frame)(void *data, const struct psim_frame *frame);
	void *data;
};

struct psim_pipeline;

struct psim_pipeline *psim_pipeline_new(struct psim_log *log,
					const struct psim_pipeline_observer *observer);
void psim_pipeline_feed(struct psim_pipeline *pipeline, const struct psim_edge *edges,
			size_t count);
/* Only with a clock. */
void psim_pipeline_feed_block(struct psim_pipeline *pipeline, const struct psim_block *block);
void psim_pipeline_finish(struct psim_pipeline *pipeline, int64_t end_tick);
void psim_pipeline_free(struct psim_pipeline *pipeline);

#endif
