/* Run a file through the whole capture layer, and keep all that a sink is given. */
#ifndef PSIM_TESTS_STREAMING_H
#define PSIM_TESTS_STREAMING_H

#include "support/bus.h"
#include "support/test.h"

struct streaming {
	struct psim_capture_summary *summary;
	GArray *edges; /* struct psim_edge, since the last begin. */
	unsigned int begins;
	char *wires; /* "CK=clk HSYNC=!D1 R5=red[7]": the colours last, each from its top bit. */
	char *warnings; /* A line each. */
};

/* For a QVGA panel with 6 bits a colour. @options is as for options_of(). */
struct streaming *streaming_load(const char *path, const char *options, GError **error);
/* The same, but it must succeed. */
struct streaming *must_stream(const char *path, const char *options);
void streaming_free(struct streaming *streaming);
typedef struct streaming test_streaming;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(test_streaming, streaming_free)

void assert_stream_refused(const char *path, const char *options, enum psim_error code,
			   const char *part);

/* A file of one byte or two a sample. @pins lists the pin of each channel, or PSIM_PIN_NONE. */
const char *raw_file(const char *name, const GArray *samples, const enum psim_pin *pins,
		     size_t channels);

#endif
