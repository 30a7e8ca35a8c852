#include "support/streaming.h"

#include "api/options.h"

static gboolean begin(void *data, const struct psim_bus *bus G_GNUC_UNUSED,
		      GError **error G_GNUC_UNUSED)
{
	struct streaming *streaming = data;

	streaming->begins++;
	g_array_set_size(streaming->edges, 0);
	return TRUE;
}

static gboolean take(void *data, const struct psim_edge *edges, size_t count,
		     GError **error G_GNUC_UNUSED)
{
	GArray *kept = ((struct streaming *)data)->edges;
	int64_t last_tick =
		kept->len ? g_array_index(kept, struct psim_edge, kept->len - 1).tick : -1;

	for (size_t i = 0; i < count; last_tick = edges[i++].tick)
		if (edges[i].tick <= last_tick || (edges[i].levels & edges[i].unknown))
			fail_msg("the edge at %.0f breaks the contract", (double)edges[i].tick);
	g_array_append_vals(kept, edges, (unsigned int)count);
	return TRUE;
}

static gboolean end(void *data G_GNUC_UNUSED, int64_t end_tick G_GNUC_UNUSED,
		    GError **error G_GNUC_UNUSED)
{
	return TRUE;
}

static char *wires_text(const struct psim_wire *wires)
{
	GString *text = g_string_new(NULL);

	for (int i = -(PSIM_PIN_COUNT - PSIM_PIN_CK); i < PSIM_PIN_CK; i++) {
		const int pin = i < 0 ? i + PSIM_PIN_COUNT : i ^ (PSIM_MAX_COLOUR_BITS - 1);

		if (wires[pin].source)
			g_string_append_printf(text, "%s%s=%s%s", text->len ? " " : "",
					       psim_pin_name((enum psim_pin)pin),
					       wires[pin].inverted ? "!" : "", wires[pin].source);
	}
	return g_string_free(text, FALSE);
}

struct streaming *streaming_load(const char *path, const char *options, GError **error)
{
	static struct psim_panel *panel;

	if (!panel)
		panel = psim_panel_load("TCG057QVLBA-G20", NULL);

	g_autoptr(psim_options) given = options_of(options);
	g_autoptr(test_streaming) streaming = g_new0(struct streaming, 1);
	const struct psim_capture_request request = psim_options_request(given, path, panel);
	const struct psim_sink sink = { begin, take, NULL, end, .data = streaming };
	g_autoptr(GString) warnings = g_string_new(NULL);

	streaming->edges = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	streaming->summary = psim_capture_stream(&request, &sink, error);
	if (!streaming->summary)
		return NULL;
	for (unsigned int i = 0; i < streaming->summary->warnings->len; i++)
		g_string_append_printf(warnings, "%s\n",
				       (const char *)streaming->summary->warnings->pdata[i]);
	streaming->warnings = g_strdup(warnings->str);
	streaming->wires = wires_text(streaming->summary->wires);
	return g_steal_pointer(&streaming);
}

struct streaming *must_stream(const char *path, const char *options)
{
	g_autoptr(GError) error = NULL;
	struct streaming *streaming = streaming_load(path, options, &error);

	assert_no_error(error);
	return streaming;
}

void streaming_free(struct streaming *streaming)
{
	g_clear_pointer(&streaming->summary, psim_capture_summary_free);
	g_array_unref(streaming->edges);
	g_free(streaming->wires);
	g_free(streaming->warnings);
	g_free(streaming);
}

void assert_stream_refused(const char *path, const char *options, enum psim_error code,
			   const char *part)
{
	GError *error = NULL;
	g_autoptr(test_streaming) streaming = streaming_load(path, options, &error);

	assert_error(&error, code, part);
	assert_null(streaming);
}

const char *raw_file(const char *name, const GArray *samples, const enum psim_pin *pins,
		     size_t channels)
{
	const struct psim_edge *edges = (const void *)samples->data;
	const size_t unit = (channels + 7) / 8;
	const size_t size = (size_t)(edges[samples->len - 1].tick - edges[0].tick) * unit;
	g_autofree uint8_t *bytes = g_malloc(size);
	uint8_t *at = bytes;

	for (const struct psim_edge *edge = edges; edge < edges + samples->len - 1; edge++) {
		uint32_t word = 0;

		for (size_t i = 0; i < channels; i++)
			word |= pins[i] == PSIM_PIN_NONE ? 0 : (edge->levels >> pins[i] & 1) << i;
		for (int64_t tick = edge->tick; tick < edge[1].tick; tick++)
			for (size_t byte = 0; byte < unit; byte++)
				*at++ = (uint8_t)(word >> 8 * byte);
	}
	return scratch_bytes(name, bytes, size);
}
