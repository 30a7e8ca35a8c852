/* What the bus did over the whole capture, with no limits in mind. */
#ifndef PSIM_RESULT_ACTIVITY_H
#define PSIM_RESULT_ACTIVITY_H

#include "result/mode.h"

#define PSIM_STRETCHES_KEPT 64
#define PSIM_GAPS_KEPT 4096

/* Pulses far too short for their pin. Those of CK are runts. */
struct psim_glitches {
	uint64_t count;
	uint64_t chatter; /* Those of them that lie beside a true edge. */
	uint64_t latched[2]; /* Those that span a CK edge, by enum psim_clock_edge, */
	uint64_t maybe_latched[2]; /* and those that share a sample with one. */
	int64_t narrowest_ticks;
	int64_t widest_ticks;
	int64_t first_tick;
};

/* All but `glitches` is with those removed. */
struct psim_pin_activity {
	uint64_t edges; /* Not counted for a colour pin. */
	int64_t first_tick; /* Of its first edge; -1 if it has none. */
	int64_t last_tick; /* For a colour pin, to within a line. */
	struct psim_glitches glitches;
};

/* Pins that had been running, and were then still for longer than their mode allows. */
struct psim_stop {
	uint32_t pins;
	gboolean whole_bus;
	gboolean resumes;
	int64_t from_tick; /* The longest such time, */
	int64_t to_tick;
	uint64_t count; /* of at least this many. */
};

/* The line or two in which the analyzer lost samples, and did not say so. */
struct psim_gap {
	int64_t from_tick;
	int64_t to_tick;
};

/* A part of the capture with one mode. */
struct psim_stretch {
	int64_t from_tick;
	int64_t to_tick;
	struct psim_mode mode;
};

/* Why CK is not taken as it is seen. */
enum psim_aliasing {
	PSIM_NOT_ALIASED,
	PSIM_ALIASED_TOO_SLOW, /* Lines hold next to no cycles. */
	PSIM_ALIASED_NOT_WHOLE, /* Lines hold no whole number of them. */
	PSIM_ALIASED_UNSTEADY, /* Pins change at no steady phase. */
	PSIM_ALIASED_TOO_BUSY, /* Pins change more than once a cycle. */
	PSIM_ALIASED_FITS, /* An alias gives the expected line, and the clock as seen does not. */
	PSIM_ALIASED_NARROW, /* A phase lasts about one sample, and some are missed. */
};

/* How often something happened, and the first time that it did. */
struct psim_episodes {
	uint64_t count;
	int64_t from_tick;
	int64_t to_tick;
};

/* The swing of CK's period, less what the sampling could explain. All 0 if there is none. */
struct psim_jitter {
	double share; /* Peak to peak. */
	double shortest_ticks;
	double longest_ticks;
	double swing_ticks; /* There and back; NAN if it does not repeat. */
	double mean_of_cycles; /* It still shows in means of so many. */
};

/* With no usable CK: pulses of the syncs and ENAB so short that the panel may have missed them. */
struct psim_doubtful_pulses {
	uint32_t pins[2]; /* The pins that had one, by VSYNC's level at the time. */
	enum psim_pin first_pin;
	int64_t first_tick;
};

struct psim_bus_activity {
	uint32_t probed; /* The pins that were followed, whether or not the panel uses them. */
	enum psim_pin line_pin; /* HSYNC or ENAB: the one by which lines were counted. */
	int64_t first_tick;
	int64_t end_tick;
	int64_t last_edge_tick; /* Of any pin. */
	uint32_t last_levels;
	struct psim_pin_activity pins[PSIM_LOGIC_PINS];

	uint32_t dead; /* Timing pins that never moved, though the others ran for long enough. */
	enum psim_aliasing aliasing;
	double alias_hz; /* A true clock that would look like this one; NAN if none stands out. */
	gboolean enab_follows_clock;
	uint32_t
		thin; /* Controls whose usual pulse lasts one sample, so that some may be unseen. */
	struct psim_doubtful_pulses doubtful;
	struct psim_jitter jitter;
	struct psim_episodes clockless_lines; /* Since CK started, or all if it is dead. */
	struct psim_episodes stalls; /* Phases of CK that are far too long, but are no pause. */
	gboolean switched_off; /* Every pin stopped together, for good. */
	GArray *stops; /* struct psim_stop, the faster pins first. */
	GArray *gaps; /* struct psim_gap, in order. The last stands for all past PSIM_GAPS_KEPT. */
	uint64_t gap_count;
	gboolean gap_is_proven; /* Or else it may be the source that jumped. */
	GArray *stretches; /* struct psim_stretch, in order; at least one. */
	gboolean more_stretches; /* The last one stands for all past PSIM_STRETCHES_KEPT. */
};

struct psim_bus_activity *psim_bus_activity_new(void);
void psim_bus_activity_free(struct psim_bus_activity *activity);

static inline const struct psim_stretch *psim_stretch_at(const struct psim_bus_activity *activity,
							 unsigned int index)
{
	return &g_array_index(activity->stretches, struct psim_stretch, index);
}

const struct psim_stretch *psim_longest_stretch(const struct psim_bus_activity *activity);
/* Whether samples were lost between these ticks. */
gboolean psim_gap_lies_in(const struct psim_bus_activity *activity, double from_tick,
			  double to_tick);
/* The pins that have an edge. */
uint32_t psim_moving_pins(const struct psim_bus_activity *activity);
/* The evidence, as a clause that follows "since". */
const char *psim_aliasing_text(enum psim_aliasing aliasing);

static inline void psim_episodes_add(struct psim_episodes *episodes, int64_t from_tick,
				     int64_t to_tick)
{
	if (!episodes->count++)
		*episodes = (struct psim_episodes){ 1, from_tick, to_tick };
}

#endif
