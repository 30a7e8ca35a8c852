/* From samples, a few bytes each with a bit for each channel, to edges. */
#ifndef PSIM_FORMATS_BINARY_EDGE_SCAN_H
#define PSIM_FORMATS_BINARY_EDGE_SCAN_H

#include "formats/reader.h"

struct psim_scanner;

/*
 * The header's first @count channels lie at @bits, counted from the lowest bit of a sample's first
 * byte; NULL puts each at its own index. A tick is a sample.
 */
struct psim_scanner *psim_scanner_new(struct psim_collector *collector, size_t unit_bytes,
				      const uint32_t *bits, uint32_t count);
void psim_scanner_free(struct psim_scanner *scanner);
typedef struct psim_scanner psim_scanner;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_scanner, psim_scanner_free)

/* @bytes may start and end inside a sample. FALSE if the collector wants no more. */
gboolean psim_scanner_feed(struct psim_scanner *scanner, const uint8_t *bytes, size_t size);
/* Give one sample that comes at @tick, later than any before. The first must come at 0. */
gboolean psim_scanner_feed_at(struct psim_scanner *scanner, const uint8_t *sample, int64_t tick);

#endif
