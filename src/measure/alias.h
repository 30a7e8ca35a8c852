/* Gathers the signs that CK is truly faster than it is seen to be. */
#ifndef PSIM_MEASURE_ALIAS_H
#define PSIM_MEASURE_ALIAS_H

#include "measure/event.h"
#include "measure/hints.h"

/* Consecutive lines of one length, in which CK was regular. */
struct psim_line_run {
	uint64_t lines;
	int64_t ticks;
	int64_t edges; /* Of CK. */
	int64_t tick_range[2];
	int64_t edge_range[2];
};

/* A sum of unit vectors. It is as long as their number if they all have one phase. */
struct psim_phasor {
	double x;
	double y;
	uint32_t count;
};

#define PSIM_PHASE_STEPS 256

/* A sign must hold through most of the capture, or through a stretch as long as a frame. */
struct psim_votes {
	uint64_t all;
	uint64_t with_sign;
	uint64_t run;
	uint64_t longest_run;
};

struct psim_alias_finder {
	const struct psim_clock_tracker *clock;
	struct psim_bus_hints hints;
	double sample_ticks;
	double rate_hz; /* NAN if it is not known. */

	uint64_t lines;
	uint64_t clocked_run; /* Consecutive lines that CK filled with regular cycles. */
	uint64_t longest_clocked_run;
	struct psim_line_run run;
	struct psim_line_run longest;
	struct psim_votes not_whole; /* In lines. */
	struct psim_votes unclocked; /* Lines in which CK moves, but not as a pixel clock does. */

	struct psim_phasor units[PSIM_PHASE_STEPS]; /* Once round. */
	uint32_t batch_lines;
	struct psim_phasor line_phase;
	struct psim_phasor data_phases[PSIM_PIN_CK][2];
	struct psim_votes unsteady_lines;
	struct psim_votes unsteady_data;
	uint64_t steady_lines; /* Of the open run, in which the colours showed CK to be as it is
				  seen. */

	uint64_t brief_pulses[PSIM_PIN_CK]; /* Of up to about a cycle, */
	uint64_t short_pulses[PSIM_PIN_CK]; /* and of up to half of one. */
	int64_t change_ticks[PSIM_PIN_CK];
};

void psim_alias_finder_init(struct psim_alias_finder *finder, const struct psim_bus *bus,
			    const struct psim_clock_tracker *clock,
			    const struct psim_bus_hints *hints);
/* @event ends a line. */
void psim_alias_finder_line(struct psim_alias_finder *finder, const struct psim_bus_event *event);
/* Colour @pins change at the first of @count @edges. Those of CK alone may be left out. */
void psim_alias_finder_change(struct psim_alias_finder *finder, uint32_t pins,
			      const struct psim_edge *edges, size_t count);
/* Whether the changes in the open line are worth giving to it. */
gboolean psim_alias_finder_wants_changes(const struct psim_alias_finder *finder);
/* Whether CK has ever filled a few lines with cycles. */
gboolean psim_alias_finder_saw_clock(const struct psim_alias_finder *finder);
/* What the evidence says of a bus in @mode. @clock_moves is FALSE if CK has nothing but spikes. */
enum psim_aliasing psim_alias_finder_judge(const struct psim_alias_finder *finder,
					   const struct psim_mode *mode, gboolean clock_moves,
					   double *alias_hz);

#endif
