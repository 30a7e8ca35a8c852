/* The readers of binary formats, and what several of them need. */
#ifndef PSIM_FORMATS_BINARY_READERS_H
#define PSIM_FORMATS_BINARY_READERS_H

#include "formats/reader.h"

#include <stdio.h>
#include <string.h>

extern const struct psim_reader psim_chronovu_reader;
extern const struct psim_reader psim_dsl_reader;
extern const struct psim_reader psim_ila_reader;
extern const struct psim_reader psim_logicport_reader;
extern const struct psim_reader psim_raw_reader;
extern const struct psim_reader psim_saleae_reader;
extern const struct psim_reader psim_sr_reader;
extern const struct psim_reader psim_trace32_reader;

static inline gboolean psim_input_starts_with(const struct psim_input *input, const char *text)
{
	return g_str_has_prefix((const char *)input->head, text);
}

/* The whole input, or one byte more than @limit_bytes of it. */
GString *psim_input_load(struct psim_input *input, size_t limit_bytes, GError **error);

/* For formats that are read out of order. @name is for messages. */
FILE *psim_file_open(const char *path, const char *name, uint64_t *size, GError **error);
gboolean psim_file_read(FILE *file, const char *name, uint64_t offset, void *buffer, size_t size,
			GError **error);
/* Set @error. Always FALSE. */
gboolean psim_file_damaged(const char *name, uint64_t offset, const char *cause, GError **error);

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

static inline uint64_t psim_le64(const uint8_t *bytes)
{
	uint64_t word;

	memcpy(&word, bytes, sizeof(word));
	return GUINT64_FROM_LE(word);
}

static inline uint32_t psim_le32(const uint8_t *bytes)
{
	uint32_t word;

	memcpy(&word, bytes, sizeof(word));
	return GUINT32_FROM_LE(word);
}

/* Turn stored floats into this machine's, in place. */
static inline void psim_floats_from_le(float *values, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const uint32_t word = psim_le32((const uint8_t *)&values[i]);

		memcpy(&values[i], &word, sizeof(word));
	}
}

#endif
