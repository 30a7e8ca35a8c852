#include "check/pipeline.h"

#include "check/timing/counts.h"
#include "check/timing/stray-pulses.h"

struct psim_pipeline {
	struct psim_log *log;
	struct psim_pipeline_observer observer;
	struct psim_stray_filter *strays; /* NULL with a clock. */
	struct psim_latch *latch;
	struct psim_lines *lines;
	struct psim_scan *scan;
	struct psim_counts counts;
};

static void on_latches(void *data, const struct psim_latches *latches)
{
	struct psim_pipeline *pipeline = data;

	if (pipeline->observer.latches)
		pipeline->observer.latches(pipeline->observer.data, latches);
	psim_lines_feed(pipeline->lines, latches);
}

static void on_stop(void *data, int64_t tick)
{
	psim_lines_stop(((struct psim_pipeline *)data)->lines, tick);
}

static void on_pulse(void *data, const struct psim_pulse *pulse)
{
	psim_counts_pulse(&((struct psim_pipeline *)data)->counts, pulse);
}

static void on_rest(void *data, const struct psim_pulse *rest, gboolean active)
{
	psim_counts_rest(&((struct psim_pipeline *)data)->counts, rest, active);
}

static void on_unnumbered_line(void *data, struct psim_line *line)
{
	psim_scan_line(((struct psim_pipeline *)data)->scan, line);
}

static void on_line(void *data, const struct psim_line *line)
{
	struct psim_pipeline *pipeline = data;

	psim_counts_line(&pipeline->counts, line);
	psim_log_place(pipeline->log, line);
	if (pipeline->observer.line)
		pipeline->observer.line(pipeline->observer.data, line);
}

static void on_frame(void *data, const struct psim_frame *frame)
{
	struct psim_pipeline *pipeline = data;

	psim_counts_frame(&pipeline->counts, frame);
	if (pipeline->observer.frame)
		pipeline->observer.frame(pipeline->observer.data, frame);
}

struct psim_pipeline *psim_pipeline_new(struct psim_log *log,
					const struct psim_pipeline_observer *observer)
{
	struct psim_pipeline *pipeline = g_new0(struct psim_pipeline, 1);

	pipeline->log = log;
	pipeline->observer = *observer;
	if (log->clocking == PSIM_CLOCKED_BY_GUESS) {
		pipeline->strays = g_new0(struct psim_stray_filter, 1);
		psim_stray_filter_init(pipeline->strays, log);
	}
	pipeline->latch =
		psim_latch_new(log->panel, log->bus, log->clocking, log->result->check->latch_edge,
			       &(struct psim_latch_observer){ on_latches, on_stop, pipeline });
	pipeline->lines = psim_lines_new(
		log->panel, log->bus, log->clocking,
		&(struct psim_line_observer){ on_unnumbered_line, on_pulse, on_rest, pipeline });
	pipeline->scan = psim_scan_new(log->panel, log->bus, log->clocking,
				       &(struct psim_scan_observer){ on_line, on_frame, pipeline });
	psim_counts_init(&pipeline->counts, log);
	return pipeline;
}

void psim_pipeline_free(struct psim_pipeline *pipeline)
{
	psim_latch_free(pipeline->latch);
	psim_lines_free(pipeline->lines);
	psim_scan_free(pipeline->scan);
	g_free(pipeline->strays);
	g_free(pipeline);
}

void psim_pipeline_feed(struct psim_pipeline *pipeline, const struct psim_edge *edges, size_t count)
{
	if (pipeline->strays)
		psim_latch_feed(pipeline->latch, pipeline->strays->edges,
				psim_stray_filter_feed(pipeline->strays, edges, count));
	else
		psim_latch_feed(pipeline->latch, edges, count);
}

void psim_pipeline_feed_block(struct psim_pipeline *pipeline, const struct psim_block *block)
{
	g_return_if_fail(!pipeline->strays);

	psim_latch_feed_block(pipeline->latch, block);
}

void psim_pipeline_finish(struct psim_pipeline *pipeline, int64_t end_tick)
{
	psim_pipeline_feed(pipeline, NULL, 0);
	psim_latch_finish(pipeline->latch, end_tick);
}
