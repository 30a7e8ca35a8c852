/* From the values of a file's signals to the lanes of an edge, and to channel statistics. */
#ifndef PSIM_FORMATS_TEXT_LANES_H
#define PSIM_FORMATS_TEXT_LANES_H

#include "formats/reader.h"

struct psim_lanes {
	uint32_t high;
	uint32_t unknown;
};

/* Replace the lanes in @mask. */
static inline void psim_lanes_set(struct psim_lanes *lanes, uint32_t mask, struct psim_lanes fresh)
{
	lanes->high = (lanes->high & ~mask) | fresh.high;
	lanes->unknown = (lanes->unknown & ~mask) | fresh.unknown;
}

/* Where one signal's bits go. Bits that move by the same distance move together. */
struct psim_route {
	uint32_t lanes;
	uint32_t run_count;
	struct {
		uint32_t lanes;
		uint32_t rotation;
	} runs[PSIM_LOGIC_PINS];
	uint32_t bits[PSIM_LOGIC_PINS]; /* By lane. */
};

/* Makes the route if *@route is NULL; free it with g_free(). */
void psim_route_add(struct psim_route **route, uint32_t bit, uint32_t lane);

/* The lanes that are high, for a value of up to 64 bits. */
static inline uint32_t psim_route_number(const struct psim_route *route, uint64_t value)
{
	uint32_t high = 0;

	for (uint32_t i = 0; i < route->run_count; i++) {
		const uint32_t rotation = route->runs[i].rotation;

		high |= (uint32_t)(value << rotation | value >> (-rotation & 63)) &
			route->runs[i].lanes;
	}
	return high;
}

/* '0', '1' or 'x' for one of the nine VHDL levels in either case; else 0. */
char psim_level_of(char letter);

/* A value of any width: levels as letters, the highest first, extended to the left as in VCD. */
struct psim_bits {
	const char *text;
	size_t length;
};

struct psim_lanes psim_route_bits(const struct psim_route *route, struct psim_bits bits);

/* For channel statistics, a value is a number: itself where it can be, else a hash, or this. */
#define PSIM_NO_VALUE UINT64_MAX

uint64_t psim_bits_digest(struct psim_bits bits);

/* An edge is a change from the last value that was known, which starts as PSIM_NO_VALUE. */
static inline void psim_activity_note_value(struct psim_activity *activity, uint64_t *last,
					    uint64_t value, uint32_t width, int64_t tick)
{
	if (value == *last || value == PSIM_NO_VALUE)
		return;
	if (*last != PSIM_NO_VALUE) {
		psim_activity_note(activity, tick, width == 1 && value);
		activity->increments += value == *last + 1;
		activity->clears += value == 0;
	}
	activity->digest = psim_digest_add(activity->digest, value);
	*last = value;
}

#endif
