/* Numbers as binary captures store them, at any alignment. */
#ifndef PSIM_FORMATS_BINARY_LITTLE_ENDIAN_H
#define PSIM_FORMATS_BINARY_LITTLE_ENDIAN_H

#include "base/base.h"

#include <string.h>

static inline uint64_t psim_le64(const void *bytes)
{
	uint64_t word;

	memcpy(&word, bytes, sizeof(word));
	return GUINT64_FROM_LE(word);
}

static inline uint32_t psim_le32(const void *bytes)
{
	uint32_t word;

	memcpy(&word, bytes, sizeof(word));
	return GUINT32_FROM_LE(word);
}

/* Turn stored floats into this machine's, in place. */
static inline void psim_floats_from_le(float *values, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const uint32_t word = psim_le32(&values[i]);

		memcpy(&values[i], &word, sizeof(word));
	}
}

#endif
