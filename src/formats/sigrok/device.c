#include "formats/sigrok/device.h"

#include "base/quantity.h"
#include "formats/sigrok/settings.h"
#include "formats/sigrok/sigrok.h"

#include <libsigrok/libsigrok.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#define WAIT_MS 100
#define LONGEST_SILENCE_S 5.0
#define LONGEST_STOP_S 2
/* The slowest link that a device with a memory sends it over: 115200 baud. */
#define UPLOAD_BYTES_A_SECOND 11e3

#define NO_PERMISSION \
	"there is no permission to open it; install libsigrok's udev rules, join the group plugdev (dialout for a serial port), log in again, and plug it in again"

struct psim_device_state {
	const char *spec;
	struct sr_context *context;
	struct sr_dev_inst *instance; /* Once it is open. */
	struct sr_session *session;

	const struct psim_device_listener *listener;
	size_t unit_bytes; /* 0 until samples come. */
	uint64_t done_bytes;
	gint64 deadline_us; /* For the next samples. */
	gboolean satisfied; /* No more are wanted. */
	const char *fault;
	gboolean ended; /* The listener is not called again. */
	GAsyncQueue *news; /* Gets an entry when that is so. */
};

static int in_use;
static GMutex complaint_lock;
static char complaint[200]; /* libsigrok's first, which may name the firmware that is missing. */
static gboolean was_denied; /* A scan only warns of that, and goes on to find nothing. */

static int G_GNUC_PRINTF(3, 0)
	take_log(void *data G_GNUC_UNUSED, int level, const char *format, va_list args)
{
	G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&complaint_lock);
	char text[sizeof(complaint)];

	g_vsnprintf(text, sizeof(text), format, args);
	was_denied |= strstr(text, "LIBUSB_ERROR_ACCESS") || strstr(text, "Permission denied");
	if (level == SR_LOG_ERR && !*complaint)
		g_strlcpy(complaint, text, sizeof(complaint));
	return SR_OK;
}

static gboolean G_GNUC_PRINTF(3, 4)
	fail(const struct psim_device *device, GError **error, const char *format, ...)
{
	G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&complaint_lock);
	va_list args;

	va_start(args, format);
	g_autofree char *text = g_strdup_vprintf(format, args);
	va_end(args);

	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "--driver %s: %s%s%s", device->state->spec,
			      text, *complaint ? ". libsigrok says: " : "", complaint);
}

/* Drivers write to sockets that may have closed, and the SIGPIPE would end the host program. */
static sigset_t enter_driver(void)
{
	sigset_t pipe_only;
	sigset_t before;

	sigemptyset(&pipe_only);
	sigaddset(&pipe_only, SIGPIPE);
	pthread_sigmask(SIG_BLOCK, &pipe_only, &before);
	psim_sigrok_excuse_leaks(TRUE);
	return before;
}

static void leave_driver(const sigset_t *before)
{
	sigset_t pipe_only;

	sigemptyset(&pipe_only);
	sigaddset(&pipe_only, SIGPIPE);
	if (!sigismember(before, SIGPIPE))
		sigtimedwait(&pipe_only, NULL, &(struct timespec){ 0 });
	pthread_sigmask(SIG_SETMASK, before, NULL);
	psim_sigrok_excuse_leaks(FALSE);
}

static GVariant *value_of(const struct sr_key_info *key, const char *text)
{
	guint64 number;

	if (key->datatype == SR_T_STRING)
		return g_utf8_validate(text, -1, NULL) ? g_variant_new_string(text) : NULL;
	if (key->datatype == SR_T_BOOL)
		return g_variant_new_boolean(sr_parse_boolstring(text));
	if (!g_ascii_string_to_unsigned(text, 10, 0, INT32_MAX, &number, NULL))
		return NULL;
	if (key->datatype == SR_T_INT32)
		return g_variant_new_int32((int32_t)number);
	return key->datatype == SR_T_UINT64 ? g_variant_new_uint64(number) : NULL;
}

static void config_free(void *data)
{
	g_variant_unref(((struct sr_config *)data)->data);
	g_free(data);
}

/* A driver passes over an option that it does not know, and would then open some other device. */
static gboolean add_scan_option(const struct psim_device *device,
				const struct sr_dev_driver *driver, const char *pair,
				GSList **configs, GError **error)
{
	g_autoptr(GArray) keys = sr_driver_scan_options_list(driver);
	g_autoptr(GString) known = g_string_new(NULL);

	for (unsigned int i = 0; keys && i < keys->len; i++) {
		const struct sr_key_info *key =
			sr_key_info_get(SR_KEY_CONFIG, g_array_index(keys, uint32_t, i));

		if (!key || !key->id)
			continue;
		g_string_append_printf(known, "%s%s", known->len ? ", " : "", key->id);
		if (!g_str_has_prefix(pair, key->id) || pair[strlen(key->id)] != '=')
			continue;

		GVariant *value = value_of(key, pair + strlen(key->id) + 1);
		struct sr_config *config = value ? g_new(struct sr_config, 1) : NULL;

		if (!config)
			return fail(device, error, "%s needs a whole number", key->id);
		*config = (struct sr_config){ key->key, g_variant_ref_sink(value) };
		*configs = g_slist_append(*configs, config);
		return TRUE;
	}
	return fail(device, error, "\"%s\" is not KEY=VALUE with one of this driver's keys: %s",
		    pair, known->len ? known->str : "it has none");
}

static gboolean connect_to(struct psim_device *device, GError **error)
{
	struct psim_device_state *state = device->state;
	g_auto(GStrv) words = g_strsplit(state->spec, ":", -1);
	GSList *configs = NULL;
	gboolean understood = TRUE;

	if (sr_init(&state->context) != SR_OK)
		return fail(device, error, "libsigrok cannot start; check that USB can be reached");

	struct sr_dev_driver **driver = sr_driver_list(state->context);

	while (*driver && g_strcmp0((*driver)->name, words[0]) != 0)
		driver++;
	if (!*driver || sr_driver_init(state->context, *driver) != SR_OK)
		return fail(device, error,
			    "libsigrok has no such driver; sigrok-cli -L lists them");
	for (char **pair = words + 1; *pair && understood; pair++)
		understood = add_scan_option(device, *driver, *pair, &configs, error);

	g_autoptr(GSList) found = understood ? sr_driver_scan(*driver, configs) : NULL;

	g_slist_free_full(configs, config_free);
	if (!found)
		return understood &&
		       fail(device, error,
			    was_denied ? NO_PERMISSION
				       : "no such device answers; check its cable or address");
	if (found->next)
		return fail(device, error, "there are %u such devices; choose one with :conn=",
			    g_slist_length(found));
	if (sr_dev_open(found->data) != SR_OK)
		return fail(
			device, error,
			was_denied
				? NO_PERMISSION
				: "the device cannot be opened; close other programs that use it, and check its firmware");
	state->instance = found->data;
	return TRUE;
}

struct psim_device *psim_device_open(const struct psim_device_request *request, GError **error)
{
	if (!g_atomic_int_compare_and_exchange(&in_use, FALSE, TRUE)) {
		psim_error_set(error, PSIM_ERROR_USAGE,
			       "--driver: this process has an analyzer open; wait for that to end");
		return NULL;
	}

	g_autoptr(psim_device) device = g_new0(struct psim_device, 1);

	device->channels = g_ptr_array_new_with_free_func(g_free);
	device->state = g_new0(struct psim_device_state, 1);
	device->state->spec = request->spec;
	*complaint = '\0';
	was_denied = FALSE;
	psim_sigrok_prepare();
	sr_log_callback_set(take_log, NULL);
	sr_log_loglevel_set(SR_LOG_WARN);

	const sigset_t mask = enter_driver();
	const gboolean connected = connect_to(device, error);
	g_autofree char *refusal =
		connected ? psim_device_set_up(device, device->state->instance, request) : NULL;

	leave_driver(&mask);
	if (refusal)
		fail(device, error, "%s", refusal);
	return connected && !refusal ? g_steal_pointer(&device) : NULL;
}

static void allow_silence(struct psim_device_state *state, double seconds)
{
	state->deadline_us = g_get_monotonic_time() + (gint64)(seconds * G_USEC_PER_SEC);
}

static void take_samples(struct psim_device *device, const struct sr_datafeed_logic *logic)
{
	struct psim_device_state *state = device->state;
	const uint64_t all_bytes =
		device->sample_count ? device->sample_count * logic->unitsize : UINT64_MAX;

	if ((state->unit_bytes && state->unit_bytes != logic->unitsize) ||
	    logic->unitsize > PSIM_DEVICE_MOST_CHANNELS / 8 ||
	    8u * logic->unitsize < device->channels->len - 1) {
		state->fault = "its samples do not hold its channels";
		return;
	}

	const size_t size = MIN(logic->length, all_bytes - state->done_bytes);

	state->unit_bytes = logic->unitsize;
	state->done_bytes += size;
	psim_sigrok_excuse_leaks(FALSE);
	state->satisfied = !state->listener->samples(state->listener->data, logic->data, size,
						     state->unit_bytes) ||
			   state->done_bytes == all_bytes;
	psim_sigrok_excuse_leaks(TRUE);
	allow_silence(state, LONGEST_SILENCE_S);
}

static void end_acquisition(struct psim_device_state *state)
{
	state->ended = TRUE;
	g_async_queue_push(state->news, state);
}

static void take_packet(const struct sr_dev_inst *instance G_GNUC_UNUSED,
			const struct sr_datafeed_packet *packet, void *data)
{
	struct psim_device *device = data;
	struct psim_device_state *state = device->state;
	const struct sr_datafeed_logic *logic = packet->payload;
	const struct sr_datafeed_meta *meta = packet->payload;

	if (packet->type == SR_DF_END)
		end_acquisition(state);
	if (state->satisfied || state->fault || state->ended)
		return;
	if (packet->type == SR_DF_LOGIC && logic->length)
		take_samples(device, logic);
	/* An oscilloscope's frames have gaps of unknown length between them. */
	if (packet->type == SR_DF_FRAME_BEGIN && state->done_bytes)
		state->fault = "its samples come in separate sweeps";
	for (const GSList *node = packet->type == SR_DF_META ? meta->config : NULL; node;
	     node = node->next) {
		const struct sr_config *config = node->data;

		if (config->key == SR_CONF_SAMPLERATE &&
		    (double)g_variant_get_uint64(config->data) != device->rate_hz)
			state->fault = "it changed its sample rate";
	}
}

/* A driver is stopped from here, and not from inside its own delivery. */
static gboolean watch(void *data)
{
	struct psim_device_state *state = data;

	if (state->ended)
		return G_SOURCE_REMOVE;
	if (!state->satisfied && !state->fault && g_get_monotonic_time() > state->deadline_us)
		state->fault = "it fell silent";
	if (!state->satisfied && !state->fault)
		state->satisfied = !state->listener->wait(state->listener->data);
	if (!state->satisfied && !state->fault)
		return G_SOURCE_CONTINUE;
	end_acquisition(state);
	sr_session_stop(state->session);
	return G_SOURCE_REMOVE;
}

static void *acquire(void *data)
{
	struct psim_device *device = data;
	struct psim_device_state *state = device->state;

	enter_driver();

	/* Else libsigrok would run the host program's main loop. */
	GMainContext *context = g_main_context_new();
	GSource *timer = g_timeout_source_new(WAIT_MS);

	g_source_set_callback(timer, watch, state, NULL);
	g_source_attach(timer, context);
	g_source_unref(timer);
	g_main_context_push_thread_default(context);
	if (sr_session_new(state->context, &state->session) == SR_OK &&
	    sr_session_dev_add(state->session, state->instance) == SR_OK &&
	    sr_session_datafeed_callback_add(state->session, take_packet, device) == SR_OK &&
	    sr_session_start(state->session) == SR_OK)
		sr_session_run(state->session);
	else
		state->fault = "it would not start";
	end_acquisition(state);
	g_main_context_pop_thread_default(context);
	/* A driver that fails to start leaves its source behind, and that needs the session to go.
	 */
	g_main_context_unref(context);
	if (state->session)
		sr_session_destroy(state->session);
	psim_sigrok_excuse_leaks(FALSE);
	return NULL;
}

/* libsigrok 0.5.2 drains a BeagleLogic's socket for ever once the other end has closed it. */
static void join_or_cancel(pthread_t thread)
{
	struct timespec deadline;

	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += LONGEST_STOP_S;
	if (pthread_timedjoin_np(thread, NULL, &deadline) == 0)
		return;
	pthread_cancel(thread);
	pthread_join(thread, NULL);
}

gboolean psim_device_run(struct psim_device *device, const struct psim_device_listener *listener,
			 GError **error)
{
	struct psim_device_state *state = device->state;
	const double asked_s = (double)device->sample_count / device->rate_hz;
	const double bytes = (double)device->sample_count * ceil((device->channels->len - 1) / 8.0);
	g_autoptr(GAsyncQueue) news = g_async_queue_new();
	pthread_t thread;

	state->listener = listener;
	state->news = news;
	/* A device with a memory of its own gives nothing until that is full, and has been sent. */
	allow_silence(state, asked_s + LONGEST_SILENCE_S +
				     (device->streams ? 0 : bytes / UPLOAD_BYTES_A_SECOND));
	if (pthread_create(&thread, NULL, acquire, device) != 0)
		return fail(device, error, "cannot start a thread to read it");
	g_async_queue_pop(news);
	join_or_cancel(thread);

	const uint64_t samples = state->done_bytes / MAX(state->unit_bytes, 1);

	return state->satisfied ||
	       fail(device, error,
		    "%s after %s%s%s, so nothing is judged; check its cable, or lower --samplerate, --channels or --time",
		    state->fault ? state->fault : "it stopped short",
		    psim_time_label((double)samples / device->rate_hz).text,
		    device->sample_count ? " of " : "",
		    device->sample_count ? psim_time_label(asked_s).text : "");
}

void psim_device_free(struct psim_device *device)
{
	struct psim_device_state *state = device->state;
	const sigset_t mask = enter_driver();

	if (state->instance)
		sr_dev_close(state->instance);
	if (state->context)
		sr_exit(state->context);
	leave_driver(&mask);
	sr_log_loglevel_set(SR_LOG_NONE);
	sr_log_callback_set_default();
	g_ptr_array_unref(device->channels);
	g_free(state);
	g_free(device);
	g_atomic_int_set(&in_use, FALSE);
}
