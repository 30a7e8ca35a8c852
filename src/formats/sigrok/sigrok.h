/* libsigrok as a reader of files. Any number of threads may use it at once. */
#ifndef PSIM_FORMATS_SIGROK_SIGROK_H
#define PSIM_FORMATS_SIGROK_SIGROK_H

#include "formats/input.h"

/* Before any other call of libsigrok: it would print to standard error. */
void psim_sigrok_prepare(void);
/* libsigrok 0.5.2 loses a few blocks in each use, out of any caller's reach. */
void psim_sigrok_excuse_leaks(gboolean excuse);

/*
 * Takes logic samples, all from one chunk, and returns FALSE to stop. They are unchecked: libsigrok
 * passes over a damaged chunk in silence.
 */
typedef gboolean (*psim_samples_func)(void *data, const uint8_t *bytes, size_t size);

/* Unpacks a session file's logic samples. libsigrok trusts the metadata, so vet it first. */
gboolean psim_session_run(struct psim_input *input, psim_samples_func take, void *data,
			  GError **error);

/* What one of libsigrok's input modules makes of a file. */
struct psim_decoded {
	GPtrArray *names; /* By bit; NULL where the channel is switched off. */
	size_t unit_bytes;
	GByteArray *samples;
};

/*
 * The modules trust what they are given, so vet @file first. @options is a dictionary in GVariant
 * text, such as "{'podB': <true>}". Fails unless the result is @sample_count samples.
 */
struct psim_decoded *psim_decode(const char *module, const char *options, GString *file,
				 size_t sample_count, const char *name, GError **error);
void psim_decoded_free(struct psim_decoded *decoded);
typedef struct psim_decoded psim_decoded;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_decoded, psim_decoded_free)

#endif
