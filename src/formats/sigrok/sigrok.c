/*
 * libsigrok is given no context. sr_init() only serves hardware: it starts libusb, which takes time
 * and fails where there is no USB, and nothing that reads a file looks at what it returns.
 */
#include "formats/sigrok/sigrok.h"

#include <fcntl.h>
#include <libsigrok/libsigrok.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* More than one of libsigrok's 4 MiB packets, in pieces that stay cached from CRC to scan. */
#define SLOTS 10
#define SLOT_BYTES ((size_t)1 << 19)

/* Present only under LeakSanitizer. */
void __lsan_disable(void) __attribute__((weak));
void __lsan_enable(void) __attribute__((weak));

struct psim_session {
	struct sr_session *session;
	struct sr_dev_inst *device;
	int fd; /* Stands in for a path that libsigrok cannot take; else -1. */
	uint64_t left_bytes;
	pthread_t thread;
	gboolean running;
	uint8_t *slots;
	size_t sizes[SLOTS];
	size_t taken;

	pthread_mutex_t lock; /* For the rest. */
	pthread_cond_t changed;
	size_t filled;
	size_t released;
	gboolean ended; /* By either side. */
};

/* Loading a session adds to a list that all share, and a module sets its defaults on first use. */
static pthread_mutex_t load_lock = PTHREAD_MUTEX_INITIALIZER;

static void silence(void)
{
	sr_log_loglevel_set(SR_LOG_NONE);
}

void psim_sigrok_prepare(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, silence);
}

void psim_sigrok_excuse_leaks(gboolean excuse)
{
	if (__lsan_disable)
		(excuse ? __lsan_disable : __lsan_enable)();
}

static void end_session(struct psim_session *session)
{
	pthread_mutex_lock(&session->lock);
	session->ended = TRUE;
	pthread_cond_signal(&session->changed);
	pthread_mutex_unlock(&session->lock);
}

/* Stores that pass by the cache need not first take each line back from the core that read it. */
static void copy_to_slot(uint8_t *slot, const uint8_t *bytes, size_t size)
{
	size_t done = 0;

#ifdef __SSE2__
#pragma GCC unroll 4
	for (; done + sizeof(__m128i) <= size; done += sizeof(__m128i))
		_mm_stream_si128((void *)(slot + done),
				 _mm_loadu_si128((const void *)(bytes + done)));
	_mm_sfence();
#endif
	memcpy(slot + done, bytes + done, size - done);
}

static gboolean fill_slot(struct psim_session *session, const uint8_t *bytes, size_t size)
{
	pthread_mutex_lock(&session->lock);
	while (!session->ended && session->filled - session->released == SLOTS)
		pthread_cond_wait(&session->changed, &session->lock);

	const gboolean wanted = !session->ended;
	const size_t slot = session->filled % SLOTS;

	pthread_mutex_unlock(&session->lock);
	if (!wanted)
		return FALSE;
	copy_to_slot(session->slots + slot * SLOT_BYTES, bytes, size);
	session->sizes[slot] = size;
	pthread_mutex_lock(&session->lock);
	session->filled++;
	pthread_mutex_unlock(&session->lock);
	pthread_cond_signal(&session->changed);
	return TRUE;
}

/* Unpacking sets the pace, so this thread only copies: the packet is freed on return. */
static void take_session_packet(const struct sr_dev_inst *device G_GNUC_UNUSED,
				const struct sr_datafeed_packet *packet, void *data)
{
	struct psim_session *session = data;
	const struct sr_datafeed_logic *logic = packet->payload;
	gboolean wanted = packet->type != SR_DF_ANALOG;

	if (packet->type == SR_DF_LOGIC) {
		for (size_t at = 0; wanted && at < logic->length; at += SLOT_BYTES)
			wanted = fill_slot(session, (const uint8_t *)logic->data + at,
					   MIN(logic->length - at, SLOT_BYTES));
		wanted = wanted && logic->length < session->left_bytes;
		session->left_bytes -= logic->length;
	}
	if (!wanted)
		sr_session_stop(session->session);
}

static void *unpack(void *data)
{
	struct psim_session *session = data;
	/* Else libsigrok would run the host program's main loop. */
	g_autoptr(GMainContext) context = g_main_context_new();

	g_main_context_push_thread_default(context);
	psim_sigrok_excuse_leaks(TRUE);
	if (sr_session_start(session->session) == SR_OK)
		sr_session_run(session->session);
	psim_sigrok_excuse_leaks(FALSE);
	g_main_context_pop_thread_default(context);
	end_session(session);
	return NULL;
}

static gboolean load_session(struct psim_session *session, const char *path)
{
	g_autoptr(GSList) devices = NULL;
	char alias[32];

	if (!g_utf8_validate(path, -1, NULL)) {
		session->fd = open(path, O_RDONLY | O_CLOEXEC);
		g_snprintf(alias, sizeof(alias), "/dev/fd/%d", session->fd);
		path = alias;
	}
	psim_sigrok_prepare();
	pthread_mutex_lock(&load_lock);

	const int status = sr_session_load(NULL, path, &session->session);

	pthread_mutex_unlock(&load_lock);
	if (sr_session_dev_list(session->session, &devices) != SR_OK || !devices)
		return FALSE;
	session->device = devices->data;
	/* A session will not start if no channel is named. */
	for (GSList *node = sr_dev_inst_channels_get(session->device); node; node = node->next)
		sr_dev_channel_enable(node->data, TRUE);
	sr_session_datafeed_callback_add(session->session, take_session_packet, session);
	return status == SR_OK;
}

struct psim_session *psim_session_start(struct psim_input *input, uint64_t size, GError **error)
{
	g_autoptr(psim_session) session = g_new0(struct psim_session, 1);
	const char *path = psim_input_path(input, error);

	pthread_mutex_init(&session->lock, NULL);
	pthread_cond_init(&session->changed, NULL);
	session->fd = -1;
	session->left_bytes = size;
	session->slots = g_malloc(SLOTS * SLOT_BYTES);
	if (!path)
		return NULL;
	if (!load_session(session, path)) {
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "%s: metadata: libsigrok cannot load it; save the capture again",
			       input->name);
		return NULL;
	}
	session->running = pthread_create(&session->thread, NULL, unpack, session) == 0;
	if (session->running)
		return g_steal_pointer(&session);
	psim_error_set(error, PSIM_ERROR_FILE, "%s: cannot start a thread to unpack it",
		       input->name);
	return NULL;
}

void psim_session_free(struct psim_session *session)
{
	end_session(session);
	if (session->running)
		pthread_join(session->thread, NULL);
	if (session->device)
		sr_dev_close(session->device);
	if (session->session)
		sr_session_destroy(session->session);
	if (session->fd >= 0)
		close(session->fd);
	pthread_cond_destroy(&session->changed);
	pthread_mutex_destroy(&session->lock);
	g_free(session->slots);
	g_free(session);
}

size_t psim_session_next(struct psim_session *session, const uint8_t **bytes)
{
	const size_t slot = session->taken % SLOTS;

	pthread_mutex_lock(&session->lock);
	session->released = session->taken;
	pthread_cond_signal(&session->changed);
	while (!session->ended && session->filled == session->taken)
		pthread_cond_wait(&session->changed, &session->lock);

	const gboolean more = session->filled > session->taken;

	pthread_mutex_unlock(&session->lock);
	if (!more)
		return 0;
	session->taken++;
	*bytes = session->slots + slot * SLOT_BYTES;
	return session->sizes[slot];
}

static void take_module_packet(const struct sr_dev_inst *device G_GNUC_UNUSED,
			       const struct sr_datafeed_packet *packet, void *data)
{
	const struct sr_datafeed_logic *logic = packet->payload;

	if (packet->type == SR_DF_LOGIC)
		g_byte_array_append(data, logic->data, (unsigned int)logic->length);
}

static struct sr_input *start_module(const char *module, const char *options)
{
	g_autoptr(GVariant) given =
		g_variant_parse(G_VARIANT_TYPE_VARDICT, options, NULL, NULL, NULL);
	g_autoptr(GHashTable) table = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
							    (GDestroyNotify)g_variant_unref);
	const struct sr_input_module *found = sr_input_find((char *)module);
	GVariantIter iter;
	GVariant *value;
	char *key;

	g_variant_iter_init(&iter, given);
	while (g_variant_iter_next(&iter, "{sv}", &key, &value))
		g_hash_table_insert(table, key, value);
	psim_sigrok_prepare();
	pthread_mutex_lock(&load_lock);
	psim_sigrok_excuse_leaks(TRUE);

	struct sr_input *input = found ? sr_input_new(found, table) : NULL;

	psim_sigrok_excuse_leaks(FALSE);
	pthread_mutex_unlock(&load_lock);
	return input;
}

static gboolean run_module(const struct sr_input *input, struct sr_dev_inst *device,
			   struct psim_decoded *decoded)
{
	struct sr_session *session = NULL;

	for (const GSList *node = sr_dev_inst_channels_get(device); node; node = node->next) {
		const struct sr_channel *channel = node->data;

		g_ptr_array_add(decoded->names, channel->enabled ? g_strdup(channel->name) : NULL);
	}
	decoded->unit_bytes = (decoded->names->len + 7) / 8;
	sr_session_new(NULL, &session);
	sr_session_dev_add(session, device);
	sr_session_datafeed_callback_add(session, take_module_packet, decoded->samples);

	const int status = sr_input_end(input);

	sr_session_destroy(session);
	return status == SR_OK;
}

/* The LogicPort module frees its channels, and the device would then free them again. */
static void disown_channels(const struct sr_dev_inst *device)
{
	for (GSList *node = sr_dev_inst_channels_get(device); node; node = node->next) {
		g_free(g_steal_pointer(&((struct sr_channel *)node->data)->name));
		node->data = NULL;
	}
}

struct psim_decoded *psim_decode(const char *module, const char *options, GString *file,
				 size_t sample_count, const char *name, GError **error)
{
	g_autoptr(psim_decoded) decoded = g_new0(struct psim_decoded, 1);
	struct sr_input *input = start_module(module, options);
	struct sr_dev_inst *device =
		input && sr_input_send(input, file) == SR_OK ? sr_input_dev_inst_get(input) : NULL;

	decoded->names = g_ptr_array_new_with_free_func(g_free);
	decoded->samples = g_byte_array_new();

	const gboolean done = device && run_module(input, device, decoded);

	if (device && strcmp(module, "logicport") == 0)
		disown_channels(device);
	sr_input_free(input);
	if (done && decoded->samples->len == sample_count * decoded->unit_bytes)
		return g_steal_pointer(&decoded);
	psim_error_set(error, PSIM_ERROR_CAPTURE,
		       "%s: libsigrok's %s module cannot read it; export the capture as VCD or CSV",
		       name, module);
	return NULL;
}

void psim_decoded_free(struct psim_decoded *decoded)
{
	g_ptr_array_unref(decoded->names);
	g_byte_array_unref(decoded->samples);
	g_free(decoded);
}
