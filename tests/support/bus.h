/*
 * A video source built by hand. It shares no code with the generator, so that the generator and the
 * checker cannot agree on a mistake. Times are picoseconds.
 */
#ifndef PSIM_TESTS_BUS_H
#define PSIM_TESTS_BUS_H

#include "capture/instrument.h"
#include "result/result.h"

/* Lines count from the start of VSYNC's pulse, and clocks from the start of HSYNC's. */
struct bus_position {
	int frame; /* -1 in the lead-in; `frames` in the lead-out. */
	int line;
	int clock;
};

/* Syncs are active low and ENAB active high. Pins change on CK's rise, plus their delay. */
struct bus {
	double period_ps;
	double high_ps;
	int line_clocks;
	int hsync_clocks;
	int first_clock;
	int width;
	int frame_lines;
	int vsync_lines;
	int vsync_clock; /* Where in its line VSYNC changes; negative is in the line before. */
	int first_line;
	int height;
	int colour_bits;
	gboolean enab_low;
	uint32_t steady_levels; /* Of R/L, U/D and BLEN. */
	uint32_t inverted;
	double delays_ps[PSIM_LOGIC_PINS];
	int frames; /* Two lines come before them and two after. */
	/* May change one clock's levels on the wire, CK aside. NULL leaves them. */
	uint32_t (*alter)(const struct bus *bus, struct bus_position at, uint32_t levels);
	void *data;
};

/* One frame that meets every row of the built-in panel whose name starts so. */
struct bus bus_for(const char *panel);
/* The levels of the data pins for a pixel of the test picture, in which no two pins agree. */
uint32_t bus_pixel(int x, int y, int colour_bits);

/* Of struct psim_edge. The last one changes nothing, and marks the end. */
GArray *bus_edges(const struct bus *bus);
/* What an analyzer makes of them: ticks become sample numbers. @phase is from 0 to 1. */
GArray *bus_sample(const GArray *edges, double rate_hz, double phase);

/*
 * Check the @probed pins of @edges. @rate_hz is 0 for exact picoseconds. @options holds
 * "name=value" pairs and switches with spaces between, or is NULL. Fails the test on any error,
 * or if taking the edges one by one gives another result.
 */
struct psim_result *check_edges(const char *panel, const GArray *edges, double rate_hz,
				uint32_t probed, const char *options);
/* With exact times, and every pin but BLEN probed. */
struct psim_result *check_bus(const char *panel, const struct bus *bus, const char *options);
/* The same options, as the library takes them. */
struct psim_options *options_of(const char *options);

/* Puts the skew and the time base of @options in the bus, as reading a file does. */
struct psim_corrector *corrector_for(const struct psim_options *options,
				     const struct psim_sink *sink);

void assert_same_result(const struct psim_result *one, const struct psim_result *other);

#define EVERY_PIN (PSIM_BLEN - 1)

/* @ids are exactly the rows that fail, in the order of reports, with ", " between. */
void assert_fails(const struct psim_result *result, const char *ids);
#define assert_verdict(result, id, verdict) \
	assert_string_equal(psim_verdict_name(psim_result_row_verdict(result, id)), verdict)

#endif
