/* From edges to the samples of a .sr file, with a channel for each probed pin. */
#include "formats/sigrok/srzip.h"
#include "stimulus/writer.h"

#include <math.h>
#include <string.h>

#define BUFFER_BYTES 65536

struct sr_writer {
	struct psim_outfile *file;
	const char *name;
	struct psim_srzip *zip;
	uint32_t lanes[4][256]; /* By each byte of the levels. */
	size_t unit_bytes;
	double sample_ticks;
	int64_t first_tick; /* -1 before the first edge. */
	uint32_t sample;
	int64_t sample_count;
	size_t used_bytes;
	uint8_t buffer[BUFFER_BYTES + sizeof(uint32_t)];
};

double psim_sr_sample_ticks(const struct psim_bus *bus)
{
	return bus->resolution_ticks > 0
		       ? bus->resolution_ticks
		       : fmax(1, 1 / PSIM_SR_EXACT_RATE_HZ / psim_tick_seconds(bus->tick, 1));
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error)
{
	struct sr_writer *sr = data;
	const char *channels[PSIM_LOGIC_PINS + 1] = { NULL };
	unsigned int lane = 0;

	g_clear_pointer(&sr->zip, psim_srzip_free);
	*sr = (struct sr_writer){ sr->file, sr->name, .first_tick = -1 };
	for (int place = 0; place < PSIM_LOGIC_PINS; place++) {
		const unsigned int pin = (unsigned int)psim_pin_listed(place);

		if (!(bus->probed & PSIM_SET(pin)))
			continue;
		for (size_t byte = 0; byte < 256; byte++)
			sr->lanes[pin / 8][byte] |= (uint32_t)(byte >> pin % 8 & 1) << lane;
		channels[lane++] = psim_pin_name(psim_pin_listed(place));
	}
	sr->unit_bytes = MAX((lane + 7) / 8, 1);
	sr->sample_ticks = psim_sr_sample_ticks(bus);
	sr->zip = psim_srzip_new(sr->file, sr->name, channels, sr->unit_bytes,
				 1 / psim_tick_seconds(bus->tick, sr->sample_ticks), error);
	return sr->zip != NULL;
}

static gboolean flush(struct sr_writer *sr, GError **error)
{
	const size_t size = sr->used_bytes;

	sr->used_bytes = 0;
	return psim_srzip_write(sr->zip, sr->buffer, size, error);
}

static gboolean fill_until(struct sr_writer *sr, int64_t tick, GError **error)
{
	const uint32_t sample = GUINT32_TO_LE(sr->sample);

	if (sr->first_tick < 0)
		sr->first_tick = tick;

	const int64_t count = (int64_t)((double)(tick - sr->first_tick) / sr->sample_ticks + 0.5);

	for (; sr->sample_count < count; sr->sample_count++) {
		if (sr->used_bytes >= BUFFER_BYTES && !flush(sr, error))
			return FALSE;
		memcpy(sr->buffer + sr->used_bytes, &sample, sizeof(sample));
		sr->used_bytes += sr->unit_bytes;
	}
	return TRUE;
}

static gboolean put_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	struct sr_writer *sr = data;

	for (size_t i = 0; i < count; i++) {
		if (!fill_until(sr, edges[i].tick, error))
			return FALSE;
		sr->sample = 0;
		for (unsigned int byte = 0; byte < 4; byte++)
			sr->sample |= sr->lanes[byte][edges[i].levels >> 8 * byte & 0xff];
	}
	return TRUE;
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	struct sr_writer *sr = data;

	return fill_until(sr, end_tick, error) && flush(sr, error) &&
	       psim_srzip_finish(sr->zip, error);
}

static void sr_free(void *data)
{
	g_clear_pointer(&((struct sr_writer *)data)->zip, psim_srzip_free);
	g_free(data);
}

struct psim_writer psim_sr_writer(struct psim_outfile *file, const char *name)
{
	struct sr_writer *sr = g_new0(struct sr_writer, 1);

	sr->file = file;
	sr->name = name;
	return (struct psim_writer){ { begin, put_edges, NULL, end, .data = sr }, sr_free };
}
