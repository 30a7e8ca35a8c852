/* The rows that are counted in clocks and lines, and the times between sync edges. */
#ifndef PSIM_CHECK_TIMING_COUNTS_H
#define PSIM_CHECK_TIMING_COUNTS_H

#include "check/log.h"

struct psim_counts {
	struct psim_log *log;
	struct psim_line previous;
	int64_t held_lines;
	gboolean enab_started;
	struct psim_pulse waiting[2]; /* The shortest and longest ENAB pulse that wait for a TH. */
	size_t waiting_count;
	int64_t vsync_lines; /* The width of the last VSYNC pulse, or -1. */
	gboolean vsync_doubtful;
	struct psim_pulse vsync_rest; /* Where the capture stopped, until that frame is judged. */
};

void psim_counts_init(struct psim_counts *counts, struct psim_log *log);
void psim_counts_pulse(struct psim_counts *counts, const struct psim_pulse *pulse);
void psim_counts_rest(struct psim_counts *counts, const struct psim_pulse *rest, gboolean active);
void psim_counts_line(struct psim_counts *counts, const struct psim_line *line);
void psim_counts_frame(struct psim_counts *counts, const struct psim_frame *frame);

/* Record @measurement, which lies in @line, against limits that may rest on the TH and THp of
 * @whole.
 */
void psim_counts_add(struct psim_counts *counts, enum psim_row_id row,
		     struct psim_measurement measurement, uint32_t pin,
		     const struct psim_line *line, const struct psim_line *whole);

#endif
