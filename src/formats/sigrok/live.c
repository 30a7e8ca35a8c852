#include "formats/sigrok/live.h"

#include "base/tempfile.h"
#include "base/text.h"
#include "formats/binary/edge-scan.h"
#include "formats/sigrok/device.h"
#include "formats/sigrok/srzip.h"

#include <errno.h>
#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

/* What --until-fail keeps: some eight frames of 16 channels at 500 MS/s. */
#define RING_BYTES (UINT64_C(128) << 20)
#define COPY_BYTES ((size_t)1 << 18)
/* A bus that was alive and has been still for this long gives the check nothing more to wait for.
 */
#define LONGEST_STILL_S 0.25

struct live {
	const struct psim_options *options;
	struct psim_header *header;
	struct psim_device *device;
	struct psim_collector *collector;
	struct psim_scanner *scanner;
	size_t unit_bytes;
	uint64_t done_bytes;
	uint64_t moved_bytes; /* Where a channel last changed; 0 until one has. */
	gboolean has_news; /* Edges have been put since the last wait. */
	GError *error;

	/* Packing is too slow to keep up, so the samples wait in a ring, or in a file of any size.
	 */
	int spool_fd;
	uint64_t spool_bytes;
	struct psim_tempfile *spool_file;
};

static void live_close(void *state)
{
	struct live *live = state;

	g_clear_pointer(&live->scanner, psim_scanner_free);
	g_clear_pointer(&live->device, psim_device_free);
	if (live->spool_file)
		psim_tempfile_free(live->spool_file);
	else if (live->spool_fd >= 0)
		close(live->spool_fd);
	g_clear_error(&live->error);
	g_free(live);
}

typedef struct live live_reading;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(live_reading, live_close)

static gboolean spool_failed(const struct live *live, GError **error)
{
	return PSIM_FAIL_WITH(error, PSIM_ERROR_FILE,
			      "%s: cannot keep the samples: %s; check the folder's free space",
			      live->options->save_path, g_strerror(errno));
}

static gboolean open_spool(struct live *live, GError **error)
{
	g_autofree char *folder = g_path_get_dirname(live->options->save_path);

	live->spool_bytes = live->options->until_fail ? RING_BYTES : UINT64_MAX;
	if (live->options->until_fail)
		live->spool_fd = memfd_create("samples", MFD_CLOEXEC);
	else if ((live->spool_file = psim_tempfile_new(folder, PSIM_TEMPFILE_UNNAMED, 0600)))
		live->spool_fd = live->spool_file->fd;
	return live->spool_fd >= 0 || spool_failed(live, error);
}

/* The channels of --map, if that is all there is: with CK and HSYNC, no pin is inferred. */
static char **named_channels(const struct psim_options *options)
{
	g_autoptr(GPtrArray) pairs = psim_option_pairs(options->maps);
	g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
	uint64_t pins = 0;

	for (unsigned int i = 0; i < pairs->len; i++) {
		char **pair = pairs->pdata[i];
		const enum psim_pin pin = psim_pin_find(pair[0]);

		pins |= pin == PSIM_PIN_NONE ? 0 : PSIM_SET(pin);
		if (pair[1] && g_ascii_strcasecmp(pair[1], "none") != 0)
			g_ptr_array_add(words, g_strdup(pair[1] + (*pair[1] == '!')));
	}
	if (options->probes_path || (~pins & (PSIM_CK | PSIM_HSYNC)))
		return NULL;
	g_ptr_array_add(words, NULL);
	return (char **)g_ptr_array_free(g_steal_pointer(&words), FALSE);
}

static void *live_open(struct psim_input *input G_GNUC_UNUSED, const struct psim_options *options,
		       struct psim_header *header, GError **error)
{
	g_auto(GStrv) named = named_channels(options);
	const struct psim_device_request request = { options->driver,	 options->samplerate_hz,
						     options->channels,	 (const char *const *)named,
						     options->time_s,	 options->threshold_v,
						     options->until_fail };
	g_autoptr(live_reading) live = g_new(struct live, 1);

	*live = (struct live){ options, header, .spool_fd = -1 };
	if ((options->save_path && !open_spool(live, error)) ||
	    !(live->device = psim_device_open(&request, error)))
		return NULL;
	psim_header_set_rate(header, live->device->rate_hz);
	if (!isnan(live->device->threshold_v) && isnan(options->threshold_v))
		psim_text_add(header->warnings,
			      "The analyzer's threshold is %s; --threshold sets another.",
			      psim_quantity_label(live->device->threshold_v, PSIM_VOLTAGE).text);
	for (char **name = (char **)live->device->channels->pdata; *name; name++)
		psim_header_add_wire(header, *name, FALSE);
	return g_steal_pointer(&live);
}

static gboolean spool(struct live *live, const uint8_t *bytes, size_t size)
{
	for (size_t done = 0; done < size && live->spool_fd >= 0;) {
		const uint64_t at = (live->done_bytes + done) % live->spool_bytes;
		const ssize_t count = pwrite(live->spool_fd, bytes + done,
					     MIN(size - done, live->spool_bytes - at), (off_t)at);

		if (count < 0 && errno != EINTR)
			return spool_failed(live, &live->error);
		done += (size_t)MAX(count, 0);
	}
	return TRUE;
}

static gboolean has_died(const struct live *live)
{
	const double still_bytes =
		LONGEST_STILL_S * live->device->rate_hz * (double)live->unit_bytes;

	return live->options->until_fail && live->moved_bytes &&
	       (double)(live->done_bytes - live->moved_bytes) >
		       fmin(still_bytes, (double)RING_BYTES / 4);
}

static gboolean take_samples(void *data, const uint8_t *bytes, size_t size, size_t unit_bytes)
{
	struct live *live = data;
	struct psim_collector *collector = live->collector;
	/* The first edge is no change. */
	const struct psim_edge *before = collector->next + !live->done_bytes;

	if (!live->scanner)
		live->scanner =
			psim_scanner_new(collector, unit_bytes, NULL, live->header->channels->len);
	if (!spool(live, bytes, size))
		return FALSE;
	live->unit_bytes = unit_bytes;
	live->done_bytes += size;
	if (live->device->sample_count)
		collector->fraction = (double)live->done_bytes / (double)unit_bytes /
				      (double)live->device->sample_count;
	if (!psim_scanner_feed(live->scanner, bytes, size))
		return FALSE;
	if (collector->next != before) {
		live->moved_bytes = live->done_bytes;
		live->has_news = TRUE;
	}
	return !has_died(live);
}

/* A slow bus would take long to fill a chunk. */
static gboolean pass_on(void *data)
{
	struct live *live = data;
	const gboolean has_news = live->has_news;

	live->has_news = FALSE;
	return !psim_options_are_cancelled(live->options) &&
	       (!has_news || live->collector->flush(live->collector));
}

static gboolean live_read(void *state, struct psim_collector *collector, GError **error)
{
	struct live *live = state;
	const struct psim_device_listener listener = { take_samples, pass_on, live };

	/* Whether the bus moves is told from the edges that are put. */
	collector->pack = NULL;
	live->collector = collector;
	if (!psim_device_run(live->device, &listener, error))
		return FALSE;
	collector->end_tick = (int64_t)(live->done_bytes / MAX(live->unit_bytes, 1));
	if (!live->error && !collector->end_tick)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CANCELLED,
				      "--driver %s: stopped before the first sample",
				      live->options->driver);
	return psim_reader_outcome(g_steal_pointer(&live->error), error);
}

static gboolean copy_out(const struct live *live, struct psim_srzip *zip, uint64_t from_bytes,
			 uint64_t end_bytes, GError **error)
{
	g_autofree uint8_t *buffer = g_malloc(COPY_BYTES);

	for (uint64_t done = from_bytes; done < end_bytes;) {
		const uint64_t at = done % live->spool_bytes;
		const size_t most = MIN(end_bytes - done, live->spool_bytes - at);
		const ssize_t count =
			pread(live->spool_fd, buffer, MIN(most, COPY_BYTES), (off_t)at);

		if (count <= 0)
			return spool_failed(live, error);
		if (!psim_srzip_write(zip, buffer, (size_t)count, error))
			return FALSE;
		done += (uint64_t)count;
	}
	return psim_srzip_finish(zip, error);
}

gboolean psim_live_save(void *state, double from_s, int64_t end_tick, GError **error)
{
	const struct live *live = state;
	const char *path = live->options->save_path;

	if (!path)
		return TRUE;

	const double rate_hz = live->device->rate_hz;
	const uint64_t unit = live->unit_bytes;
	const uint64_t lost_bytes = live->done_bytes - MIN(live->done_bytes, live->spool_bytes);
	const uint64_t first =
		MAX((uint64_t)fmax(from_s * rate_hz, 0), (lost_bytes + unit - 1) / unit);
	const uint64_t end = MIN(MAX((uint64_t)end_tick, first + 1), live->done_bytes / unit);
	g_autoptr(psim_outfile) file = psim_srzip_open(path, NULL, error);
	g_autoptr(psim_srzip) zip =
		file ? psim_srzip_new(file, path,
				      (const char *const *)live->device->channels->pdata, unit,
				      rate_hz, error)
		     : NULL;

	if (!zip || !copy_out(live, zip, first * unit, end * unit, error) ||
	    !psim_outfile_commit(file, error))
		return FALSE;
	psim_text_add(live->header->warnings, "%s holds the samples from %s to %s.", path,
		      psim_time_label((double)first / rate_hz).text,
		      psim_time_label((double)end / rate_hz).text);
	g_ptr_array_add(live->header->inputs, g_strdup(path));
	return TRUE;
}

const struct psim_reader psim_live_reader = {
	.name = "live",
	.open = live_open,
	.read = live_read,
	.close = live_close,
};
