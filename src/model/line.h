/* The timing controller's horizontal half: from latches to lines and pulses. */
#ifndef PSIM_MODEL_LINE_H
#define PSIM_MODEL_LINE_H

#include "model/latch.h"
#include "model/edge-position.h"

struct psim_line {
	struct psim_edge_position start; /* Not seen, where the capture cuts the line off. */
	struct psim_edge_position end;
	int64_t clocks;
	int64_t hsync_clocks; /* The width of its HSYNC pulse, or -1. */
	gboolean hsync_doubtful;
	struct psim_edge_position
		hsync_edge; /* The one of HSYNC's two that does not start a line. */
	struct psim_edge_position enab_start; /* The first of each. */
	struct psim_edge_position enab_end;
	struct psim_edge_position vsync_start;
	struct psim_line_offset vsync_offset;
	uint32_t enab_pulses;
	gboolean enab_ever;
	gboolean enab_always;
	gboolean after_blanking; /* These two are for lines that ENAB paces: vertical blanking. */
	gboolean ends_in_blanking;
	double span_lines; /* 1, unless it ends in blanking: then the usual lines that it lasts. */
	uint32_t unknown; /* Pins that were unknown at some time. */
	const uint32_t *levels; /* From clock 0. */
	size_t kept;

	/* The vertical half fills these in. Each is -1 where it is not known. */
	int64_t frame;
	int64_t number;
};

/* A whole pulse: its width is in lines for VSYNC, and otherwise in clocks. */
struct psim_pulse {
	enum psim_pin pin;
	int64_t width;
	gboolean doubtful;
	struct psim_edge_position start;
	struct psim_edge_position end;
};

struct psim_lines;

struct psim_lines *psim_lines_new(const struct psim_survey *survey,
				  const struct psim_model_observer *observer);
void psim_lines_feed(struct psim_lines *lines, const struct psim_latches *latches);
void psim_lines_stop(struct psim_lines *lines, int64_t tick);
void psim_lines_free(struct psim_lines *lines);

/* The clock of @line that saw @position. */
static inline int64_t psim_line_clock(const struct psim_line *line,
				      const struct psim_edge_position *position)
{
	return position->latch - line->start.latch;
}

static inline gboolean psim_line_is_whole(const struct psim_line *line)
{
	return line->start.seen && line->end.seen;
}

#endif
