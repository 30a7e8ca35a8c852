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

/* libsigrok's packets of 4 MiB are passed on in pieces that stay cached from CRC to scan. */
#define PIECE_BYTES ((size_t)3 << 17)

/* Present only under LeakSanitizer. */
void __lsan_disable(void) __attribute__((weak));
void __lsan_enable(void) __attribute__((weak));

struct unpacking {
	struct sr_session *session;
	struct sr_dev_inst *device;
	int fd; /* Stands in for a path that libsigrok cannot take; else -1. */
	psim_samples_func take;
	void *data;
	gboolean wanted;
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

static void take_session_packet(const struct sr_dev_inst *device G_GNUC_UNUSED,
				const struct sr_datafeed_packet *packet, void *data)
{
	struct unpacking *unpacking = data;
	const struct sr_datafeed_logic *logic = packet->payload;
	const size_t size = packet->type == SR_DF_LOGIC ? logic->length : 0;

	if (!unpacking->wanted)
		return;
	unpacking->wanted = packet->type != SR_DF_ANALOG;
	psim_sigrok_excuse_leaks(FALSE);
	for (size_t at = 0; unpacking->wanted && at < size; at += PIECE_BYTES)
		unpacking->wanted =
			unpacking->take(unpacking->data, (const uint8_t *)logic->data + at,
					MIN(size - at, PIECE_BYTES));
	psim_sigrok_excuse_leaks(TRUE);
	if (!unpacking->wanted)
		sr_session_stop(unpacking->session);
}

static void unpack(struct sr_session *session)
{
	/* Else libsigrok would run the host program's main loop. */
	g_autoptr(GMainContext) context = g_main_context_new();

	g_main_context_push_thread_default(context);
	psim_sigrok_excuse_leaks(TRUE);
	if (sr_session_start(session) == SR_OK)
		sr_session_run(session);
	psim_sigrok_excuse_leaks(FALSE);
	g_main_context_pop_thread_default(context);
}

static gboolean load_session(struct unpacking *unpacking, const char *path)
{
	g_autoptr(GSList) devices = NULL;
	char alias[32];

	if (!g_utf8_validate(path, -1, NULL)) {
		unpacking->fd = open(path, O_RDONLY | O_CLOEXEC);
		g_snprintf(alias, sizeof(alias), "/dev/fd/%d", unpacking->fd);
		path = alias;
	}
	psim_sigrok_prepare();
	pthread_mutex_lock(&load_lock);

	const int status = sr_session_load(NULL, path, &unpacking->session);

	pthread_mutex_unlock(&load_lock);
	if (sr_session_dev_list(unpacking->session, &devices) != SR_OK || !devices)
		return FALSE;
	unpacking->device = devices->data;
	/* A session will not start if no channel is named. */
	for (GSList *node = sr_dev_inst_channels_get(unpacking->device); node; node = node->next)
		sr_dev_channel_enable(node->data, TRUE);
	sr_session_datafeed_callback_add(unpacking->session, take_session_packet, unpacking);
	return status == SR_OK;
}

gboolean psim_session_run(struct psim_input *input, psim_samples_func take, void *data,
			  GError **error)
{
	struct unpacking unpacking = { .fd = -1, .take = take, .data = data, .wanted = TRUE };
	const char *path = psim_input_path(input, error);

	if (!path)
		return FALSE;

	const gboolean loaded = load_session(&unpacking, path);

	if (loaded)
		unpack(unpacking.session);
	if (unpacking.device)
		sr_dev_close(unpacking.device);
	if (unpacking.session)
		sr_session_destroy(unpacking.session);
	if (unpacking.fd >= 0)
		close(unpacking.fd);
	return loaded ||
	       PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			      "%s: metadata: libsigrok cannot load it; save the capture again",
			      input->name);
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
