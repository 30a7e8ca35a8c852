/* The reading thread, and the chunks that it hands over. */
#ifndef PSIM_CAPTURE_QUEUE_H
#define PSIM_CAPTURE_QUEUE_H

#include "formats/reader.h"

#define PSIM_CHUNK_EDGES PSIM_PACK_EDGES
#define PSIM_CHUNK_PACKS 12

/* Edges, with their lanes not yet moved to pins, and the analog samples of the same time. */
struct psim_chunk {
	size_t edge_count;
	size_t sample_count;
	double fraction;
	struct psim_block
		*block; /* NULL, or it stands for the edges until the next chunk is asked for. */
	struct psim_block *own_block; /* NULL, or the same in a copy. */
	size_t pack_count; /* These follow the edges. The queue's caller gets them as blocks. */
	struct psim_pack packs[PSIM_CHUNK_PACKS];
	struct psim_edge edges[PSIM_CHUNK_EDGES];
	int64_t ticks[PSIM_BLOCK_SIZE];
	float volts[]; /* PSIM_BLOCK_SIZE for each analog channel. */
};

/* Turns its block, if it has one, into edges. */
void psim_chunk_write_out(struct psim_chunk *chunk);

/* A copy of a chunk with @analog_count channels. */
struct psim_chunk *psim_chunk_copy(const struct psim_chunk *chunk, size_t analog_count);
void psim_chunk_free(void *chunk);

static inline size_t psim_chunk_edge_count(const struct psim_chunk *chunk)
{
	return chunk->block ? chunk->block->count : chunk->edge_count;
}

struct psim_queue;

/* Start reading. @wants gives the collector's taps, analog channels and activity. */
struct psim_queue *psim_queue_start(const struct psim_reader *reader, void *state,
				    const struct psim_collector *wants);
/* NULL at the end. The caller gives each chunk back. */
struct psim_chunk *psim_queue_next(struct psim_queue *queue);
void psim_queue_give_back(struct psim_queue *queue, struct psim_chunk *chunk);
/* Stop the reader if it is still going, and release the queue. FALSE if reading failed. */
gboolean psim_queue_finish(struct psim_queue *queue, int64_t *end_tick, GError **error);

#endif
