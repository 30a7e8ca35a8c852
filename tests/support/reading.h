/* Run one reader by itself, and keep all that it gives. Aborts if it breaks reader.h's contract. */
#ifndef PSIM_TESTS_READING_H
#define PSIM_TESTS_READING_H

#include "formats/reader.h"

struct reading {
	const char *format;
	struct psim_header header;
	GArray *edges; /* struct psim_edge. Lanes: the first 31 logic bits, each channel's bit 0
			  first. */
	GArray *volt_ticks; /* int64_t */
	GArray *volts; /* float; for each tick, one for each analog channel. */
	struct psim_activity *activity;
	int64_t end_tick;
};

/* @options holds "name=value" pairs with spaces between, or is NULL. */
struct reading *reading_load(const char *path, const char *options, GError **error);
/* The same, with the caller's taps and no channel statistics. */
struct reading *reading_load_taps(const char *path, const char *options,
				  const struct psim_tap *taps, size_t tap_count, GError **error);
void reading_free(struct reading *reading);
typedef struct reading test_reading;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(test_reading, reading_free)

#define CHANNEL(reading, index) \
	g_array_index((reading)->header.channels, struct psim_channel, index)
#define EDGE(reading, index) g_array_index((reading)->edges, struct psim_edge, index)

#endif
