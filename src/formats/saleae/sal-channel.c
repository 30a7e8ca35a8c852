#include "formats/saleae/sal-channel.h"

#include "formats/saleae/saleae-file.h"

#include <string.h>

#define NEWEST_VERSION 3
#define DIGITAL_TYPE 100
#define START_TIME_BYTES 16
#define INDEX_ENTRY_BYTES 20
#define MAX_RATE_HZ 1e11

/* A place in the member. After the first fault it gives only zeros. */
struct place {
	const char *file_name;
	struct psim_chain *chain;
	GError *fault;
	size_t used;
	size_t size;
	uint8_t bytes[1 << 14];
};

struct chunk {
	uint64_t first_sample;
	uint64_t end_sample;
	uint64_t end_offset; /* Of its runs. */
	uint64_t level;
};

struct psim_sal_channel {
	struct place place;
	struct place scout; /* Version 1 gives a chunk's first level only after its runs. */
	uint64_t version;
	uint64_t chunks_left;
	struct chunk chunk;
	uint64_t sample; /* Where the next run starts, */
	uint8_t level; /* and its level. */
	int64_t origin_sample;
	int64_t *last_tick;
};

static uint64_t offset_of(const struct place *place)
{
	return place->chain->done_bytes - (place->size - place->used);
}

static void require(struct place *place, gboolean holds, const char *cause)
{
	if (!holds && !place->fault)
		psim_error_set(&place->fault, PSIM_ERROR_CAPTURE,
			       "%s: %s: before offset %" G_GUINT64_FORMAT ": %s. " PSIM_SAL_REMEDY,
			       place->file_name, place->chain->members->name, offset_of(place),
			       cause);
}

static gboolean refill(struct place *place)
{
	if (place->fault)
		return FALSE;

	const ssize_t count =
		psim_chain_read(place->chain, place->bytes, sizeof(place->bytes), &place->fault);

	place->used = 0;
	place->size = (size_t)MAX(count, 0);
	require(place, count > 0, "it ends too early");
	return count > 0;
}

static inline uint8_t take_byte(struct place *place)
{
	return G_LIKELY(place->used < place->size) || refill(place) ? place->bytes[place->used++]
								    : 0;
}

static uint64_t take_number(struct place *place, unsigned int bytes)
{
	uint64_t number = 0;

	for (unsigned int i = 0; i < bytes; i++)
		number |= (uint64_t)take_byte(place) << 8 * i;
	return number;
}

static void skip(struct place *place, uint64_t bytes)
{
	while (bytes && (place->used < place->size || refill(place))) {
		const size_t step = MIN(bytes, place->size - place->used);

		place->used += step;
		bytes -= step;
	}
}

/* A count of items that are still to come. */
static uint64_t take_count(struct place *place, uint64_t item_bytes)
{
	const uint64_t count = take_number(place, 8);

	require(place, count && count <= (place->chain->size - offset_of(place)) / item_bytes,
		"a count is 0, or more than the file holds");
	return place->fault ? 0 : count;
}

static void read_header(struct psim_sal_channel *channel, struct place *place,
			struct psim_sal_facts *facts)
{
	for (const char *letter = PSIM_SALEAE_SIGNATURE; *letter; letter++)
		require(place, take_byte(place) == (uint8_t)*letter,
			"it does not start as a channel does");
	channel->version = take_number(place, 4);

	g_autofree char *unknown =
		g_strdup_printf("version %" G_GUINT64_FORMAT " is not one of 1 to %d",
				channel->version, NEWEST_VERSION);

	require(place, channel->version >= 1 && channel->version <= NEWEST_VERSION, unknown);
	require(place, take_number(place, 4) == DIGITAL_TYPE, "it is not a digital channel");
	skip(place, 1);

	const uint64_t rate = take_number(place, 8);

	memcpy(&facts->rate_hz, &rate, sizeof(rate));
	require(place, facts->rate_hz >= 1 && facts->rate_hz <= MAX_RATE_HZ,
		"the sample rate is impossible");
	skip(place, START_TIME_BYTES);
	for (int i = 0; i < 2; i++) {
		const uint8_t present = take_byte(place);

		require(place, present <= 1, "a flag is neither 0 nor 1");
		facts->has_unread_fields |= present;
		skip(place, present ? 8 : 0);
	}
	channel->chunks_left = take_count(place, 1);
}

/* Leaves @place at the runs. */
static struct chunk read_chunk(struct place *place, uint64_t version)
{
	struct chunk chunk = { .first_sample = take_number(place, 8) };

	chunk.end_sample = take_number(place, 8);
	require(place, chunk.first_sample < chunk.end_sample && chunk.end_sample < PSIM_MAX_TICK,
		"a chunk has impossible bounds");
	if (version == 1)
		skip(place, 3 * sizeof(uint64_t));
	else
		chunk.level = take_number(place, 2);
	chunk.end_offset = take_count(place, 1);
	chunk.end_offset += offset_of(place);
	return chunk;
}

/* Version 1's index of a chunk. Gives the level in its first entry. */
static uint64_t read_index(struct place *place)
{
	const uint64_t entries = take_count(place, INDEX_ENTRY_BYTES);

	skip(place, 2 * sizeof(uint64_t));

	const uint64_t level = take_number(place, 4);

	skip(place, entries ? (entries - 1) * INDEX_ENTRY_BYTES : 0);
	return level;
}

static void begin_chunk(struct psim_sal_channel *channel)
{
	struct place *place = &channel->place;
	struct place *scout = &channel->scout;
	struct chunk chunk = read_chunk(place, channel->version);

	require(place, chunk.first_sample >= channel->chunk.end_sample, "time runs backwards");
	if (scout->chain && !place->fault) {
		skip(scout, chunk.end_offset - offset_of(scout));
		chunk.level = read_index(scout);
		place->fault = g_steal_pointer(&scout->fault);
	}
	require(place, chunk.level <= 1, "a chunk's first level is neither 0 nor 1");
	channel->chunks_left--;
	channel->chunk = chunk;
	channel->sample = chunk.first_sample;
	channel->level = (uint8_t)chunk.level;
}

static inline uint64_t take_run(struct place *place)
{
	uint8_t byte = take_byte(place);
	uint64_t run = byte & 0x3f;

	if (G_LIKELY(byte < 0x40))
		return run + 1;
	require(place, byte < 0x80, "a run starts in the middle of a number");
	do {
		require(place, run < PSIM_MAX_TICK >> 7, "a run is impossibly long");
		byte = take_byte(place);
		run = run << 7 | (byte & 0x7f);
	} while (byte & 0x80 && !place->fault);
	return run + 1;
}

static ssize_t read_runs(struct psim_sal_channel *channel, int64_t *ticks, uint8_t *levels)
{
	struct place *place = &channel->place;
	const struct chunk *chunk = &channel->chunk;
	ssize_t count = 0;

	while (count < (ssize_t)PSIM_TRACE_BLOCK && channel->sample < chunk->end_sample &&
	       offset_of(place) < chunk->end_offset && !place->fault) {
		ticks[count] = (int64_t)channel->sample - channel->origin_sample;
		levels[count++] = channel->level;
		channel->level ^= 1;
		channel->sample += take_run(place);
	}
	require(place,
		channel->sample < chunk->end_sample ? offset_of(place) < chunk->end_offset
						    : channel->sample == chunk->end_sample &&
							      offset_of(place) == chunk->end_offset,
		"a chunk's runs do not add up to its length");
	if (channel->sample == chunk->end_sample && channel->version == 1)
		read_index(place);
	return count;
}

/* A corrupt member may first show as a bad number, so its CRC has the last word. */
static gboolean is_sound(struct psim_sal_channel *channel, GError **error)
{
	struct place *place = &channel->place;

	if (place->fault && psim_chain_finish(place->chain, TRUE, error))
		g_propagate_error(error, g_error_copy(place->fault));
	return !place->fault;
}

ssize_t psim_sal_channel_levels(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
				uint8_t levels[PSIM_TRACE_BLOCK], GError **error)
{
	struct psim_sal_channel *channel = data;
	struct place *place = &channel->place;
	const uint64_t end_sample = channel->chunk.end_sample;
	const gboolean in_chunk = channel->sample < end_sample;
	ssize_t count = 0;

	ticks[0] = (int64_t)end_sample - channel->origin_sample;
	if (!in_chunk && !channel->chunks_left) {
		require(place, offset_of(place) == place->chain->size,
			"more data follows the last chunk");
		*channel->last_tick = MIN(*channel->last_tick, ticks[0] - 1);
		return is_sound(channel, error) ? 0 : -1;
	}
	if (!in_chunk)
		begin_chunk(channel);
	if (channel->sample > end_sample)
		levels[count++] = PSIM_SALEAE_NO_LEVEL;
	else
		count = read_runs(channel, ticks, levels);
	return is_sound(channel, error) ? count : -1;
}

struct psim_sal_channel *psim_sal_channel_open(struct psim_archive *archive, const char *file_name,
					       const char *member, struct psim_sal_facts *facts,
					       GError **error)
{
	struct psim_chain *chain = psim_chain_single(archive, member, error);

	if (!chain)
		return NULL;

	struct psim_sal_channel *channel = g_new0(struct psim_sal_channel, 1);

	channel->place.file_name = channel->scout.file_name = file_name;
	channel->place.chain = chain;
	read_header(channel, &channel->place, facts);
	if (channel->version == 1)
		channel->scout.chain = psim_chain_single(archive, member, NULL);
	begin_chunk(channel);
	facts->first_sample = (int64_t)channel->sample;
	if (is_sound(channel, error))
		return channel;
	psim_sal_channel_free(channel);
	return NULL;
}

void psim_sal_channel_free(struct psim_sal_channel *channel)
{
	g_clear_pointer(&channel->scout.chain, psim_chain_free);
	psim_chain_free(channel->place.chain);
	g_clear_error(&channel->place.fault);
	g_free(channel);
}

void psim_sal_channel_start(struct psim_sal_channel *channel, int64_t origin_sample,
			    int64_t *last_tick)
{
	channel->origin_sample = origin_sample;
	channel->last_tick = last_tick;
}

struct psim_chain *psim_sal_channel_chain(const struct psim_sal_channel *channel)
{
	return channel->place.chain;
}
