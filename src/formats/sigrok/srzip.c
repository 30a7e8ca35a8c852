#include "formats/sigrok/srzip.h"

#include "formats/sigrok/sigrok.h"

#include <libsigrok/libsigrok.h>
#include <math.h>
#include <string.h>

/* libsigrok copies the whole archive for each packet, so packets grow as the file does. */
#define FIRST_PACKET_BYTES ((size_t)4 << 20)
#define LARGEST_PACKET_BYTES ((size_t)32 << 20)
#define PACKETS_PER_SIZE 64

struct psim_srzip {
	const char *name;
	const struct sr_output *output;
	uint16_t unit_bytes;
	uint8_t *packet;
	size_t packet_bytes;
	size_t used_bytes;
	unsigned int packets;
};

struct psim_outfile *psim_srzip_open(const char *path, const GPtrArray *inputs, GError **error)
{
	g_autoptr(psim_outfile) file = psim_outfile_open(path, inputs, error);

	if (!file || psim_outfile_temporary_path(file))
		return g_steal_pointer(&file);
	psim_error_set(error, PSIM_ERROR_USAGE,
		       "%s: a .sr is a zip file, and cannot be piped; give a file's name", path);
	return NULL;
}

/* libsigrok has no public way to free a device, so one is kept for each set of names. */
static const struct sr_dev_inst *device_for(const char *const *channels)
{
	static GHashTable *devices;
	static GMutex lock;
	G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
	g_autofree char *key = g_strjoinv("\n", (char **)channels);

	if (!devices)
		devices = g_hash_table_new(g_str_hash, g_str_equal);

	struct sr_dev_inst *device = g_hash_table_lookup(devices, key);

	if (device)
		return device;
	device = sr_dev_inst_user_new("panelsim", "", PACKAGE_VERSION);
	for (int index = 0; channels[index]; index++)
		sr_dev_inst_channel_add(device, index, SR_CHANNEL_LOGIC, channels[index]);
	g_hash_table_insert(devices, g_steal_pointer(&key), device);
	return device;
}

static gboolean send_packet(const struct psim_srzip *zip, uint16_t type, const void *payload,
			    GError **error)
{
	const struct sr_datafeed_packet packet = { type, payload };
	GString *unused = NULL;

	return (zip->output && sr_output_send(zip->output, &packet, &unused) == SR_OK) ||
	       PSIM_FAIL_WITH(error, PSIM_ERROR_FILE,
			      "%s: libsigrok cannot write it; check the folder's free space",
			      zip->name);
}

struct psim_srzip *psim_srzip_new(struct psim_outfile *file, const char *name,
				  const char *const *channels, size_t unit_bytes, double rate_hz,
				  GError **error)
{
	g_autoptr(psim_srzip) zip = g_new0(struct psim_srzip, 1);
	g_autoptr(GVariant) rate =
		g_variant_ref_sink(g_variant_new_uint64((uint64_t)llround(rate_hz)));
	struct sr_config config = { SR_CONF_SAMPLERATE, rate };
	GSList configs = { &config, NULL };
	const struct sr_datafeed_meta meta = { &configs };

	zip->name = name;
	zip->unit_bytes = (uint16_t)unit_bytes;
	zip->packet_bytes = FIRST_PACKET_BYTES - FIRST_PACKET_BYTES % unit_bytes;
	zip->packet = g_malloc(zip->packet_bytes);
	psim_sigrok_prepare();
	zip->output = sr_output_new(sr_output_find("srzip"), NULL, device_for(channels),
				    psim_outfile_temporary_path(file));
	return send_packet(zip, SR_DF_META, &meta, error) ? g_steal_pointer(&zip) : NULL;
}

static gboolean flush(struct psim_srzip *zip, GError **error)
{
	const struct sr_datafeed_logic logic = { zip->used_bytes, zip->unit_bytes, zip->packet };

	zip->used_bytes = 0;
	if (logic.length && !send_packet(zip, SR_DF_LOGIC, &logic, error))
		return FALSE;
	if (++zip->packets % PACKETS_PER_SIZE == 0 &&
	    2 * zip->packet_bytes <= LARGEST_PACKET_BYTES) {
		zip->packet_bytes *= 2;
		zip->packet = g_realloc(zip->packet, zip->packet_bytes);
	}
	return TRUE;
}

gboolean psim_srzip_write(struct psim_srzip *zip, const uint8_t *bytes, size_t size, GError **error)
{
	for (size_t done = 0; done < size;) {
		const size_t part = MIN(size - done, zip->packet_bytes - zip->used_bytes);

		memcpy(zip->packet + zip->used_bytes, bytes + done, part);
		zip->used_bytes += part;
		done += part;
		if (zip->used_bytes == zip->packet_bytes && !flush(zip, error))
			return FALSE;
	}
	return TRUE;
}

gboolean psim_srzip_finish(struct psim_srzip *zip, GError **error)
{
	return flush(zip, error) && send_packet(zip, SR_DF_END, NULL, error);
}

void psim_srzip_free(struct psim_srzip *zip)
{
	if (zip->output)
		sr_output_free(zip->output);
	g_free(zip->packet);
	g_free(zip);
}
