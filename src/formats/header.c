/* What a reader learns on opening: the channels, and the sample rate. */
#include "formats/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_RATE_HZ 1e13

static void channel_clear(void *data)
{
	g_free(((struct psim_channel *)data)->name);
}

void psim_header_init(struct psim_header *header)
{
	*header = (struct psim_header){
		.channels = g_array_new(FALSE, FALSE, sizeof(struct psim_channel)),
		.stamps = PSIM_STAMPS_SAMPLES,
		.warnings = g_ptr_array_new_with_free_func(g_free),
		.inputs = g_ptr_array_new_with_free_func(g_free),
	};
	g_array_set_clear_func(header->channels, channel_clear);
}

void psim_header_clear(struct psim_header *header)
{
	g_array_unref(header->channels);
	g_ptr_array_unref(header->warnings);
	g_ptr_array_unref(header->inputs);
}

static gboolean read_index(char **at, int32_t *index)
{
	const char *start = *at;
	const long long value = strtoll(start, at, 10);

	*index = (int32_t)CLAMP(value, INT32_MIN / 2, INT32_MAX / 2);
	return *at != start && *index == value;
}

/* A bracket that does not span @width bits indexes an array, and stays in the name. */
static void split_range(struct psim_channel *channel, uint32_t width)
{
	char *open = strrchr(channel->name, '[');
	int32_t left;
	int32_t right;

	if (!open || open == channel->name)
		return;

	char *at = open + 1;

	if (!read_index(&at, &left))
		return;
	right = left;
	if (*at == ':' || g_str_has_prefix(at, "..")) {
		at += *at == ':' ? 1 : 2;
		if (!read_index(&at, &right))
			return;
	}

	const uint32_t span = (uint32_t)abs(left - right) + 1;

	if (strcmp(at, "]") != 0 || (width && width != span))
		return;
	*open = '\0';
	g_strchomp(channel->name);
	channel->indexed = TRUE;
	channel->width = span;
	channel->left = left;
	channel->right = right;
}

struct psim_channel *psim_header_add(struct psim_header *header, const char *label, uint32_t width,
				     GError **error)
{
	GArray *channels = header->channels;
	struct psim_channel channel = {
		.name = g_strstrip(g_utf8_make_valid(label, -1)),
		.width = MAX(width, 1),
		.left = (int32_t)(MAX(width, 1) - 1),
		.signal = channels->len,
	};

	split_range(&channel, width);
	g_array_append_val(channels, channel);
	if (channel.width > PSIM_MAX_VECTOR_BITS)
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "%.60s is wider than the limit of %d bits; leave it out of the dump",
			       channel.name, PSIM_MAX_VECTOR_BITS);
	else if (channels->len > PSIM_MAX_CHANNELS)
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "more than the limit of %d signals; dump only the panel's",
			       PSIM_MAX_CHANNELS);
	else
		return &g_array_index(channels, struct psim_channel, channels->len - 1);
	return NULL;
}

void psim_header_set_rate(struct psim_header *header, double rate_hz)
{
	const uint64_t millihertz = (uint64_t)llround(rate_hz * 1000);
	const uint64_t scale = millihertz % 1000 ? 1 : 1000;

	header->stamps = PSIM_STAMPS_SAMPLES;
	header->samplerate_hz = (double)millihertz / 1000;
	if (millihertz)
		header->tick = (struct psim_tick){ 1000 / scale, millihertz / scale };
}

gboolean psim_header_parse_rate(struct psim_header *header, const char *text, GError **error)
{
	double rate_hz = 0;

	if (!psim_quantity_parse(text, PSIM_SAMPLE_RATE, PSIM_UNIT_OPTIONAL, &rate_hz, NULL) ||
	    rate_hz < 0 || rate_hz > MAX_RATE_HZ)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "\"%.40s\" is not a sample rate",
				      text);
	psim_header_set_rate(header, rate_hz);
	return TRUE;
}

void psim_header_add_wire(struct psim_header *header, const char *label, gboolean analog)
{
	/* Each format's own limit is far below the header's, so this cannot fail. */
	psim_header_add(header, label, 1, NULL)->analog = analog;
}
