/* The interface that each format implements. A reader knows channels, and nothing of pins. */
#ifndef PSIM_FORMATS_READER_H
#define PSIM_FORMATS_READER_H

#include "base/block.h"
#include "base/options.h"
#include "formats/input.h"

/* Limits on what a file may declare; panelsim-captures(7) states them. */
#define PSIM_MAX_CHANNELS 1000000
#define PSIM_MAX_VECTOR_BITS 65536
#define PSIM_MAX_SCOPE_DEPTH 256
#define PSIM_MAX_LINE_BYTES (1u << 20)
#define PSIM_MAX_HEADER_BYTES (128u << 20)

struct psim_channel {
	char *name; /* With its scopes ("tb.dut.red") but not its range. Valid UTF-8. */
	gboolean analog;
	uint32_t width;
	gboolean indexed; /* The file gave a range or an index: "red[5:0]", "red [2]". */
	int32_t left; /* The index of the most significant bit, as declared; else width - 1. */
	int32_t right;
	uint32_t signal; /* The first channel that is the same wire; else this one's own index. */
};

enum psim_stamps {
	PSIM_STAMPS_SAMPLES, /* A tick is a sample. Without a rate, its length is unknown. */
	PSIM_STAMPS_EXACT, /* A simulator's times. */
	PSIM_STAMPS_ROUNDED, /* An analyzer's times in the file's unit, on a grid to be found. */
	PSIM_STAMPS_UNITLESS, /* A simulator's times, with no real unit. */
	PSIM_STAMPS_RECORDS, /* A tick is a record of a clocked analyzer. */
};

/* What a reader learns on opening. It comes zeroed, with its arrays made and ticks as samples. */
struct psim_header {
	GArray *channels; /* struct psim_channel */
	enum psim_stamps stamps;
	struct psim_tick tick; /* { 0, 0 } if unknown. */
	double samplerate_hz; /* If the file states it; else 0. */
	double rounding_ticks; /* Rounded stamps: the step of their last digit, if above 1. */
	double origin_s; /* The file's own time at tick 0. */
	gboolean anonymous; /* Exact stamps, but the file names no simulator. */
	gboolean has_unknowns;
	GPtrArray *warnings; /* Whole sentences; reading may add more. */
	GPtrArray *inputs; /* Files read besides the one named. */
};

/* One bit that is wanted, and its place in an edge's words: a lane is below PSIM_LOGIC_PINS. */
struct psim_tap {
	uint32_t channel;
	uint32_t bit; /* 0 is the rightmost, whatever the declared range. */
	uint32_t lane;
};

/* A channel's statistics. A vector changes when any bit does, and never rises. */
struct psim_activity {
	uint64_t edges;
	uint64_t rises;
	int64_t first_rise_tick;
	int64_t last_rise_tick;
	int64_t recent_ticks[3]; /* Of the last edges, the latest first. */
	uint64_t digest; /* Of all that it does. 0 if it has no edge, and no value is known. */
	uint64_t increments; /* A vector's edges that add 1, */
	uint64_t clears; /* and those that make it 0. */
	float min_v; /* Analog only. They start at infinity and minus infinity. */
	float max_v;
};

/* The most in one pack. */
#define PSIM_PACK_SAMPLES 65536
#define PSIM_PACK_EDGES ((size_t)4 * PSIM_BLOCK_SIZE)
#define PSIM_PACK_MARKS PSIM_BLOCK_SIZE

/*
 * Samples of which one channel, most likely a clock, has nearly all the edges. Carrying edges to
 * another core takes longer than making them, so they travel as bits, one for each sample.
 */
struct psim_pack {
	int64_t tick; /* Of the first sample. */
	uint32_t clock_lanes; /* That channel's. */
	size_t word_count;
	struct psim_pack_word {
		uint64_t clocks; /* Where that channel changes. */
		uint64_t marks; /* Where any other does, and the first edge of all. */
	} words[PSIM_PACK_SAMPLES / 64];
	uint32_t levels[PSIM_PACK_MARKS]; /* From each mark on. */
	/* Fills a block that has room for PSIM_PACK_EDGES.  */
	void (*unpack)(const struct psim_pack *pack, struct psim_block *block);
};

/* What a reader is asked for, and where it puts it. One bit may be tapped to several lanes. */
struct psim_collector {
	const struct psim_tap *taps;
	size_t tap_count;
	const uint32_t *analog_channels;
	size_t analog_count;
	struct psim_activity *activity; /* By channel `signal`; NULL if no statistics are wanted. */
	double fraction; /* The reader keeps this at the share done; negative if unknown. */
	int64_t end_tick; /* The reader sets it last of all: where the recording ends. */

	/* Room for edges, with the tapped bits in their lanes. Only changes need be put. */
	struct psim_edge *next;
	struct psim_edge *end;
	/* Passes on what was put, and makes room. FALSE asks the reader to return TRUE at once. */
	gboolean (*flush)(struct psim_collector *collector);
	/* May be NULL. Gives room for edges that follow those so far, or NULL as flush gives FALSE.
	 */
	struct psim_pack *(*pack)(struct psim_collector *collector);
	/*
	 * One value for each of `analog_channels`, at rising ticks, in step with the edges: call it
	 * before putting an edge of the same or a later tick. FALSE as for flush.
	 */
	gboolean (*volts)(struct psim_collector *collector, int64_t tick, const float *volts);
};

struct psim_reader {
	const char *name; /* For --format and reports. */
	gboolean text; /* A text format, which is not tried on a zip file. */
	/* Whether the content is of this format. NULL if it can only be asked for. */
	gboolean (*recognise)(struct psim_input *input);
	/* @input, @options and @header outlive the state that is returned. */
	void *(*open)(struct psim_input *input, const struct psim_options *options,
		      struct psim_header *header, GError **error);
	/* Called once, on the reading thread. The caller flushes what is left. */
	gboolean (*read)(void *state, struct psim_collector *collector, GError **error);
	void (*close)(void *state);
};

/* The reader called @name, or with NULL the one that recognises the content. */
const struct psim_reader *psim_reader_choose(struct psim_input *input, const char *name,
					     GError **error);

void psim_header_init(struct psim_header *header);
void psim_header_clear(struct psim_header *header);
/*
 * Add a channel. A range or index that ends @label ("d[7:0]", "d [2]", "d[7..0]") is split off.
 * @width is 0 to take it from the range, or as 1. NULL and @error, with no place, past a limit.
 * The pointer lasts until the next channel is added.
 */
struct psim_channel *psim_header_add(struct psim_header *header, const char *label, uint32_t width,
				     GError **error);
/* Make a tick one sample. A rate of 0 is unknown. */
void psim_header_set_rate(struct psim_header *header, double rate_hz);
/* The same from text such as "25.175 MHz". The error has no place. */
gboolean psim_header_parse_rate(struct psim_header *header, const char *text, GError **error);
/* Add a channel of one wire, whatever range its name may seem to end in. */
void psim_header_add_wire(struct psim_header *header, const char *label, gboolean analog);

/* Inside a reader, FALSE with no error means that the collector wants no more. That is success. */
static inline gboolean psim_reader_outcome(GError *cause, GError **error)
{
	if (!cause)
		return TRUE;
	g_propagate_error(error, cause);
	return FALSE;
}

/* The first edge put gives the levels at the start. FALSE as for flush. */
static inline gboolean psim_collector_put(struct psim_collector *collector, int64_t tick,
					  uint32_t levels, uint32_t unknown)
{
	if (collector->next == collector->end && !collector->flush(collector))
		return FALSE;
	*collector->next++ = (struct psim_edge){ tick, levels, unknown };
	return TRUE;
}

static inline uint64_t psim_digest_add(uint64_t digest, uint64_t value)
{
	return (digest ^ digest >> 29 ^ value) * UINT64_C(0x9e3779b97f4a7c15) + 1;
}

static inline void psim_activity_note(struct psim_activity *activity, int64_t tick, gboolean rise)
{
	activity->edges++;
	activity->recent_ticks[2] = activity->recent_ticks[1];
	activity->recent_ticks[1] = activity->recent_ticks[0];
	activity->recent_ticks[0] = tick;
	activity->digest = psim_digest_add(activity->digest, (uint64_t)tick << 1 | (rise != 0));
	if (!rise)
		return;
	if (!activity->rises++)
		activity->first_rise_tick = tick;
	activity->last_rise_tick = tick;
}

static inline void psim_activity_note_volts(struct psim_activity *activity, float volts)
{
	if (volts < activity->min_v)
		activity->min_v = volts;
	if (volts > activity->max_v)
		activity->max_v = volts;
}

#endif
