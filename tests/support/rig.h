/* Run the check on edges of any kind: cut, marked unknown, in odd blocks, or with no real time. */
#ifndef PSIM_TESTS_RIG_H
#define PSIM_TESTS_RIG_H

#include "support/bus.h"
#include "support/test.h"

#define EDGE_AT(edges, index) g_array_index(edges, struct psim_edge, index)
#define FRAME_AT(result, index) \
	g_array_index((result)->check->frames, struct psim_frame_summary, index)

#define SYNC_PINS (PSIM_HSYNC | PSIM_VSYNC)
#define CONTROL_PINS (SYNC_PINS | PSIM_ENAB)

/* What is left 0 means: exact picoseconds, every pin, full blocks, the best frame. */
struct rig {
	const char *panel;
	const char *options;
	enum psim_time_kind time;
	double rate_hz; /* Ticks are samples. */
	double exact_rate_hz; /* Ticks are exact, and of this rate. */
	double clock_hz;
	uint32_t probed;
	uint32_t analog;
	unsigned int block_size;
	int64_t frame; /* The one to draw, plus one. */
};

struct psim_result *rig_check(const struct rig *rig, const GArray *edges);
/* The edges of @bus, sampled first if the rig has a rate. */
struct psim_result *rig_check_bus(const struct rig *rig, const struct bus *bus);

/* The part of @edges from @from_tick up to @to_tick. */
GArray *edges_between(const GArray *edges, int64_t from_tick, int64_t to_tick);
/* Make @pins unknown, or with PSIM_GAP drop all, from @from_tick up to @to_tick. */
void edges_blot(GArray *edges, int64_t from_tick, int64_t to_tick, uint32_t pins);
/* Hold @pins at the levels that they have at @from_tick, up to @to_tick. */
void edges_freeze(GArray *edges, int64_t from_tick, int64_t to_tick, uint32_t pins);
/* Invert @pins from @from_tick up to @to_tick. */
void edges_spike(GArray *edges, int64_t from_tick, int64_t to_tick, uint32_t pins);
/* When clock @clock of line @line of the first frame starts, with CK's rise. */
int64_t bus_time_ps(const struct bus *bus, int line, int clock);

/*
 * A panel of 16 by 8 pixels, whose frames cost little, and a bus that suits it. @changes holds
 * lines such as "input latch-edge rising", which set a key, and "-vsync.width", which drop a group.
 */
const char *small_panel(const char *changes);
struct bus small_bus(void);
/* Makes it one of the kind that counts from HSYNC's rise, and shows fixed lines. */
#define FROM_RISE                                                                   \
	"input line-start pulse-end\ninput frame-start next-line\n"                 \
	"input vertical-position fixed\ninput first-clock 6 clocks\n-vsync.phase\n" \
	"-vsync.delay\nvsync.lead min 2 clocks\nvsync.lead max TH - THp\n"          \
	"display.first-line min 4 lines\ndisplay.first-line max 4 lines\nenab.start min 4 clocks\n"

#endif
