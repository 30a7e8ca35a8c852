/* For AVX2: from samples of up to 32 channels to packs, while a clock runs on one of them. */
#ifndef PSIM_FORMATS_BINARY_DENSE_SCAN_H
#define PSIM_FORMATS_BINARY_DENSE_SCAN_H

#include "formats/reader.h"

#define PSIM_DENSE_MAX_UNIT_BYTES 4
/* The fewest samples that are worth a try. */
#define PSIM_DENSE_MIN_SAMPLES 1024

struct psim_dense_scanner;

/* @bits gives each tap's place in a sample. Release it with g_free(). */
struct psim_dense_scanner *psim_dense_scanner_new(struct psim_collector *collector,
						  size_t unit_bytes, const uint32_t *bits);
/*
 * Makes packs from the first of @count samples, which comes at @tick, for as long as that pays. The
 * one before lies before it in memory. Returns how many it took, or -1 if the collector wants no
 * more.
 */
ssize_t psim_dense_scan(struct psim_dense_scanner *scanner, const uint8_t *samples, size_t count,
			int64_t tick);

#endif
