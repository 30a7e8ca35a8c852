#include "formats/saleae/level-merge.h"

#include "base/text.h"

#define NEVER INT64_MAX

struct channel {
	void *source;
	struct psim_activity *activity;
	uint32_t lanes;
	uint8_t level;
	size_t used;
	size_t count;
	int64_t ticks[PSIM_TRACE_BLOCK];
	uint8_t levels[PSIM_TRACE_BLOCK];
};

struct merging {
	const struct psim_level_merge *merge;
	struct channel *channels;
	struct channel *tapped[PSIM_LOGIC_PINS];
	int64_t next_ticks[PSIM_LOGIC_PINS]; /* Side by side, since each edge searches them. */
	size_t tapped_count;
	uint32_t levels;
	uint32_t absent; /* Lanes that are between stretches. */
};

/* Read a channel's next block, which at the end holds only NEVER. */
static gboolean refill(const struct merging *merging, struct channel *channel, GError **error)
{
	const ssize_t count =
		merging->merge->read(channel->source, channel->ticks, channel->levels, error);

	for (ssize_t i = 0; channel->activity && i < count; i++) {
		if ((channel->level ^ channel->levels[i]) == 1)
			psim_activity_note(channel->activity, channel->ticks[i],
					   channel->levels[i]);
		channel->level = channel->levels[i];
	}
	channel->used = 0;
	channel->count = (size_t)MAX(count, 0);
	if (!count)
		channel->ticks[0] = NEVER;
	return count >= 0;
}

/* Apply what a tapped channel does at @tick. */
static gboolean advance(struct merging *merging, size_t index, int64_t tick, GError **error)
{
	struct channel *channel = merging->tapped[index];
	uint8_t level;

	do {
		level = channel->levels[channel->used++];
		if (channel->used == channel->count && !refill(merging, channel, error))
			return FALSE;
	} while (channel->ticks[channel->used] == tick);
	merging->next_ticks[index] = channel->ticks[channel->used];
	merging->levels = (merging->levels & ~channel->lanes) | (level == 1 ? channel->lanes : 0);
	merging->absent = (merging->absent & ~channel->lanes) |
			  (level == PSIM_SALEAE_NO_LEVEL ? channel->lanes : 0);
	return TRUE;
}

/* Apply all that happens at @tick, and move it on to the next. */
static gboolean step(struct merging *merging, int64_t *tick, GError **error)
{
	const int64_t now = *tick;
	int64_t next = NEVER;

	for (size_t i = 0; i < merging->tapped_count; i++) {
		if (merging->next_ticks[i] == now && !advance(merging, i, now, error))
			return FALSE;
		next = MIN(next, merging->next_ticks[i]);
	}
	*tick = next;
	return TRUE;
}

/* Where any tapped channel has no data, the capture has a gap. */
static gboolean put_edges(struct merging *merging, struct psim_collector *edges, GError **error)
{
	const struct psim_level_merge *merge = merging->merge;
	gboolean started = FALSE;
	uint32_t last = PSIM_GAP;
	int64_t next = 0;

	while (next <= merge->last_tick) {
		const int64_t tick = next;

		if (!step(merging, &next, error))
			return FALSE;

		const uint32_t now = merging->absent ? PSIM_GAP : merging->levels;

		if (now == last)
			continue;
		if (edges->next == edges->end && merge->fraction)
			*merge->fraction = (double)tick / (double)MAX(merge->last_tick, 1);
		if (!psim_collector_put(edges, tick, now & ~PSIM_GAP, now & PSIM_GAP))
			return FALSE;
		last = now;
		started = TRUE;
	}
	if (next != NEVER)
		psim_text_add(
			merging->merge->warnings,
			"Some channels go on after another has ended; only the time that all share is read.");
	return started ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_CAPTURE,
		       "%s: the channel files share no time; export them together to an empty folder",
		       merging->merge->name);
}

static gboolean start_channels(struct merging *merging, const struct psim_collector *collector,
			       GError **error)
{
	for (size_t i = 0; i < collector->tap_count; i++)
		merging->channels[collector->taps[i].channel].lanes |=
			PSIM_BIT(collector->taps[i].lane);
	for (unsigned int i = 0; i < merging->merge->count; i++) {
		struct channel *channel = &merging->channels[i];

		channel->source = merging->merge->channels[i];
		channel->level = PSIM_SALEAE_NO_LEVEL;
		channel->activity = collector->activity ? &collector->activity[i] : NULL;
		if (!refill(merging, channel, error))
			return FALSE;
		if (channel->lanes) {
			merging->next_ticks[merging->tapped_count] = channel->ticks[0];
			merging->tapped[merging->tapped_count++] = channel;
			merging->absent |= channel->lanes;
		}
	}
	return TRUE;
}

/* What the merge left still has to be sound, and counted. */
static gboolean finish_channels(const struct merging *merging, GError **error)
{
	for (unsigned int i = 0; i < merging->merge->count; i++)
		while (merging->channels[i].count)
			if (!refill(merging, &merging->channels[i], error))
				return FALSE;
	return TRUE;
}

gboolean psim_level_merge_run(const struct psim_level_merge *merge,
			      const struct psim_collector *wants, struct psim_collector *edges,
			      GError **error)
{
	g_autofree struct channel *channels = g_new0(struct channel, merge->count + 1);
	struct merging merging = { .merge = merge, .channels = channels };

	return start_channels(&merging, wants, error) && put_edges(&merging, edges, error) &&
	       finish_channels(&merging, error);
}
