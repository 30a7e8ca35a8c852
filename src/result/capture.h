/* What was read, and how its channels were wired. */
#ifndef PSIM_RESULT_CAPTURE_H
#define PSIM_RESULT_CAPTURE_H

#include "base/edge.h"

enum psim_wire_origin {
	PSIM_WIRE_NONE,
	PSIM_WIRE_NAMED,
	PSIM_WIRE_MAPPED,
	PSIM_WIRE_INFERRED,
	PSIM_WIRE_SPARE,
	PSIM_WIRE_TIED,
};

struct psim_wire {
	enum psim_wire_origin origin;
	gboolean inverted;
	char *source; /* The channel as --map takes it, such as "tb.lcd_r[3]", or the tied value. */
};

struct psim_channel_summary {
	char *name;
	gboolean analog;
	uint32_t width;
	uint64_t edges;
	double frequency_hz; /* NAN if it has none. */
	double min_v;
	double max_v;
	uint64_t pins;
	uint32_t carries; /* The colour pins whose bit of the expected picture it has. */
	gboolean carries_inverted;
};

/* What reports say of a capture. All text is the user's, and not yet harmless. */
struct psim_capture_summary {
	char *path;
	const char *format;
	char *sha256; /* NULL unless asked for. */
	struct psim_bus bus;
	double samplerate_hz; /* NAN if there is none. */
	const char *resolution_origin; /* Such as "from the file's sample rate". */
	char *inferred_map; /* The --map that fixes what was inferred; else NULL. */
	enum psim_pin
		stray_clock_pin; /* None, or one that has a clock at the start while CK has not, */
	double stray_clock_s; /* and about its period; NAN if time is not real. */
	int64_t first_tick;
	int64_t end_tick;
	struct psim_wire wires[PSIM_PIN_COUNT];
	GArray *channels; /* struct psim_channel_summary; empty unless asked for. */
	GPtrArray *warnings; /* Whole sentences. */
	GPtrArray *inputs; /* The path of every file that was read. */
};

void psim_capture_summary_free(struct psim_capture_summary *summary);
typedef struct psim_capture_summary psim_capture_summary;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_capture_summary, psim_capture_summary_free)

#endif
