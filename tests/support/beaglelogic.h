/* A BeagleLogic on loopback, as libsigrok's driver speaks to one. Its samples are synthetic. */
#ifndef PSIM_TESTS_BEAGLELOGIC_H
#define PSIM_TESTS_BEAGLELOGIC_H

#include "support/test.h"

#include <gio/gio.h>

struct beagle {
	uint16_t (*sample_at)(uint64_t index);
	uint64_t sample_count; /* It hangs up after these. */
	GSocketListener *listener;
	GCancellable *stop;
	GThread *thread;
	char spec[64];
};

/* TRUE if it ends because a command has come. */
static inline gboolean beagle_stream(const struct beagle *beagle, GSocketConnection *link,
				     size_t unit_bytes)
{
	GOutputStream *out = g_io_stream_get_output_stream(G_IO_STREAM(link));
	/* An odd size, so that packets end inside samples. */
	uint8_t block[30001];

	for (uint64_t done = 0; done < beagle->sample_count * unit_bytes;) {
		const size_t size = MIN(sizeof(block), beagle->sample_count * unit_bytes - done);

		if (g_socket_condition_check(g_socket_connection_get_socket(link), G_IO_IN))
			return TRUE;
		for (size_t i = 0; i < size; i++, done++)
			block[i] = (uint8_t)(beagle->sample_at(done / unit_bytes) >>
					     8 * (done % unit_bytes));
		if (!g_output_stream_write_all(out, block, size, NULL, beagle->stop, NULL))
			break;
	}
	return FALSE;
}

static inline void beagle_answer(const struct beagle *beagle, GSocketConnection *link)
{
	g_autoptr(GDataInputStream) in =
		g_data_input_stream_new(g_io_stream_get_input_stream(G_IO_STREAM(link)));
	size_t unit_bytes = 2;

	for (;;) {
		g_autofree char *line = g_data_input_stream_read_line(in, NULL, beagle->stop, NULL);
		const char *reply = "1000000000\n";

		if (!line || (strcmp(line, "get") == 0 && !beagle_stream(beagle, link, unit_bytes)))
			return;
		if (strcmp(line, "get") == 0 || strcmp(line, "close") == 0)
			continue;
		if (g_str_has_prefix(line, "sampleunit "))
			unit_bytes = g_str_has_suffix(line, "1") ? 1 : 2;
		if (strchr(line, ' '))
			reply = "ok\n";
		else if (strcmp(line, "version") == 0)
			reply = "BeagleLogic 1.0\n";
		else if (strcmp(line, "memalloc") != 0)
			reply = strcmp(line, "sampleunit") == 0 ? "0\n" : "100000\n";
		g_output_stream_write_all(g_io_stream_get_output_stream(G_IO_STREAM(link)), reply,
					  strlen(reply), NULL, NULL, NULL);
	}
}

static inline void *beagle_serve(void *data)
{
	const struct beagle *beagle = data;

	for (GSocketConnection *link;
	     (link = g_socket_listener_accept(beagle->listener, NULL, beagle->stop, NULL));) {
		beagle_answer(beagle, link);
		g_object_unref(link);
	}
	return NULL;
}

static inline void beagle_start(struct beagle *beagle)
{
	g_autoptr(GSocketAddress) any_port = g_inet_socket_address_new_from_string("127.0.0.1", 0);
	g_autoptr(GSocketAddress) address = NULL;

	beagle->listener = g_socket_listener_new();
	beagle->stop = g_cancellable_new();
	assert_true(g_socket_listener_add_address(beagle->listener, any_port, G_SOCKET_TYPE_STREAM,
						  G_SOCKET_PROTOCOL_TCP, NULL, &address, NULL));
	g_snprintf(beagle->spec, sizeof(beagle->spec), "beaglelogic:conn=tcp/127.0.0.1/%u",
		   g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(address)));
	beagle->thread = g_thread_new("beagle", beagle_serve, beagle);
}

static inline void beagle_stop(struct beagle *beagle)
{
	g_cancellable_cancel(beagle->stop);
	g_thread_join(beagle->thread);
	g_socket_listener_close(beagle->listener);
	g_object_unref(beagle->listener);
	g_object_unref(beagle->stop);
}

#endif
