/* For AVX2: samples of 16 channels, in which CK may have an edge at every other one. */
#ifndef PSIM_FORMATS_BINARY_DENSE_SCAN_H
#define PSIM_FORMATS_BINARY_DENSE_SCAN_H

#include "formats/reader.h"

#define PSIM_DENSE_STEP 16

struct psim_dense_scanner;

/* @bits gives each tap's place in a sample. Release it with g_free(). */
struct psim_dense_scanner *psim_dense_scanner_new(const struct psim_tap *taps, const uint32_t *bits,
						  size_t count);
/*
 * Takes whole steps of samples, the first at @tick. The one before lies before it in memory. FALSE
 * if the collector wants no more.
 */
gboolean psim_dense_scan(struct psim_dense_scanner *scanner, struct psim_collector *collector,
			 const uint8_t *samples, size_t count, int64_t tick);

#endif
