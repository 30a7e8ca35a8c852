#include "capture/queue.h"

#include <string.h>

/* Enough for the edges of one of libsigrok's 4 MiB packets, so that it need not wait. */
#define CHUNKS 16
/* Waking the reader can take as long as a chunk does, so it gets this many back at once. */
#define BATCH 6

struct psim_queue {
	struct psim_collector collector; /* First, so that its callbacks can find the rest. */
	const struct psim_reader *reader;
	void *state;
	GThread *thread;
	GAsyncQueue *full; /* Ends with the queue itself, as a marker. */
	GAsyncQueue *empty;
	struct psim_chunk *spent[BATCH];
	size_t spent_count;
	struct psim_chunk *filling;
	int stopping;
	gboolean drained;
	struct psim_chunk *unpacking; /* NULL, or a chunk of whose packs */
	size_t unpacked_count; /* so many have been passed on, */
	struct psim_chunk *unpacked; /* each time in this one, */
	struct psim_block *block; /* and with this, which stays in the caller's cache. */
	GError *error;
};

void psim_chunk_write_out(struct psim_chunk *chunk)
{
	const struct psim_block *block = g_steal_pointer(&chunk->block);

	if (!block)
		return;
	chunk->edge_count = block->count;
	psim_block_write(psim_block_first(block), block->count, chunk->edges);
}

static struct psim_chunk *new_chunk(const struct psim_queue *queue)
{
	const size_t volts = queue->collector.analog_count * PSIM_BLOCK_SIZE * sizeof(float);

	return g_malloc(sizeof(struct psim_chunk) + volts);
}

struct psim_chunk *psim_chunk_copy(const struct psim_chunk *chunk, size_t analog_count)
{
	const size_t volts = analog_count * PSIM_BLOCK_SIZE * sizeof(float);
	struct psim_chunk *copy = g_malloc(sizeof(*copy) + volts);

	memcpy(copy, chunk, offsetof(struct psim_chunk, packs));
	copy->block = copy->own_block = chunk->block ? psim_block_copy(chunk->block) : NULL;
	memcpy(copy->edges, chunk->edges, chunk->edge_count * sizeof(*chunk->edges));
	memcpy(copy->ticks, chunk->ticks, chunk->sample_count * sizeof(*chunk->ticks));
	memcpy(copy->volts, chunk->volts, volts);
	return copy;
}

void psim_chunk_free(void *chunk)
{
	g_free(((struct psim_chunk *)chunk)->own_block);
	g_free(chunk);
}

static void start_chunk(struct psim_queue *queue)
{
	queue->filling = g_async_queue_pop(queue->empty);
	queue->filling->sample_count = queue->filling->pack_count = 0;
	queue->filling->block = NULL;
	queue->collector.next = queue->filling->edges;
	queue->collector.end = queue->filling->edges + PSIM_CHUNK_EDGES;
}

static void pass_on(struct psim_queue *queue)
{
	queue->filling->edge_count = (size_t)(queue->collector.next - queue->filling->edges);
	queue->filling->fraction = queue->collector.fraction;
	g_async_queue_push(queue->full, queue->filling);
}

static gboolean flush(struct psim_collector *collector)
{
	struct psim_queue *queue = (struct psim_queue *)collector;

	pass_on(queue);
	start_chunk(queue);
	return !g_atomic_int_get(&queue->stopping);
}

static struct psim_pack *pack(struct psim_collector *collector)
{
	struct psim_queue *queue = (struct psim_queue *)collector;

	if (queue->filling->pack_count == PSIM_CHUNK_PACKS && !flush(collector))
		return NULL;
	/* A plain edge after this one must wait for the next chunk. */
	collector->end = collector->next;
	return &queue->filling->packs[queue->filling->pack_count++];
}

static gboolean put_volts(struct psim_collector *collector, int64_t tick, const float *volts)
{
	struct psim_queue *queue = (struct psim_queue *)collector;

	if (queue->filling->sample_count == PSIM_BLOCK_SIZE && !flush(collector))
		return FALSE;

	struct psim_chunk *chunk = queue->filling;

	for (size_t i = 0; i < collector->analog_count; i++)
		chunk->volts[i * PSIM_BLOCK_SIZE + chunk->sample_count] = volts[i];
	chunk->ticks[chunk->sample_count++] = tick;
	return TRUE;
}

static void *read_all(void *data)
{
	struct psim_queue *queue = data;

	start_chunk(queue);
	queue->reader->read(queue->state, &queue->collector, &queue->error);
	pass_on(queue);
	g_async_queue_push(queue->full, queue);
	return NULL;
}

struct psim_queue *psim_queue_start(const struct psim_reader *reader, void *state,
				    const struct psim_collector *wants)
{
	struct psim_queue *queue = g_new0(struct psim_queue, 1);

	queue->collector = *wants;
	queue->collector.fraction = -1;
	queue->collector.flush = flush;
	queue->collector.volts = put_volts;
	queue->collector.pack = wants->analog_count ? NULL : pack;
	queue->unpacked = new_chunk(queue);
	queue->block = psim_block_new(PSIM_PACK_EDGES);
	queue->reader = reader;
	queue->state = state;
	queue->full = g_async_queue_new();
	queue->empty = g_async_queue_new_full(g_free);
	for (size_t i = 0; i < CHUNKS; i++)
		g_async_queue_push(queue->empty, new_chunk(queue));
	queue->thread = g_thread_new("reader", read_all, queue);
	return queue;
}

/* Its plain edges come first, and then each of its packs. */
static struct psim_chunk *unpack_next(struct psim_queue *queue)
{
	struct psim_chunk *from = queue->unpacking;
	struct psim_chunk *to = queue->unpacked;

	to->sample_count = 0;
	to->fraction = from->fraction;
	to->edge_count = from->edge_count;
	to->block = from->edge_count ? NULL : queue->block;
	if (from->edge_count) {
		memcpy(to->edges, from->edges, from->edge_count * sizeof(*from->edges));
		from->edge_count = 0;
		return to;
	}

	const struct psim_pack *next = &from->packs[queue->unpacked_count++];

	next->unpack(next, queue->block);
	if (queue->unpacked_count == from->pack_count)
		psim_queue_give_back(queue, g_steal_pointer(&queue->unpacking));
	return to;
}

struct psim_chunk *psim_queue_next(struct psim_queue *queue)
{
	if (queue->unpacking)
		return unpack_next(queue);

	struct psim_chunk *chunk = queue->drained ? NULL : g_async_queue_pop(queue->full);

	queue->drained = !chunk || (void *)chunk == queue;
	if (queue->drained || !chunk->pack_count)
		return queue->drained ? NULL : chunk;
	queue->unpacking = chunk;
	queue->unpacked_count = 0;
	return unpack_next(queue);
}

void psim_queue_give_back(struct psim_queue *queue, struct psim_chunk *chunk)
{
	if (chunk != queue->unpacked)
		queue->spent[queue->spent_count++] = chunk;
	if (queue->spent_count < BATCH)
		return;
	while (queue->spent_count)
		g_async_queue_push(queue->empty, queue->spent[--queue->spent_count]);
}

gboolean psim_queue_finish(struct psim_queue *queue, int64_t *end_tick, GError **error)
{
	g_atomic_int_set(&queue->stopping, TRUE);
	for (struct psim_chunk *chunk; (chunk = psim_queue_next(queue));)
		psim_queue_give_back(queue, chunk);
	g_thread_join(queue->thread);

	const gboolean read = queue->error == NULL;

	if (!read)
		g_propagate_error(error, queue->error);
	*end_tick = queue->collector.end_tick;
	g_async_queue_unref(queue->full);
	g_async_queue_unref(queue->empty);
	while (queue->spent_count)
		g_free(queue->spent[--queue->spent_count]);
	g_free(queue->unpacked);
	g_free(queue->block);
	g_free(queue);
	return read;
}
