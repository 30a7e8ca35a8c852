#include "capture/summary.h"

#include <math.h>

static void channel_clear(void *data)
{
	g_free(((struct psim_channel_summary *)data)->name);
}

static struct psim_wire wire_of(const struct psim_wiring *wiring, enum psim_pin pin)
{
	const struct psim_link *link = &wiring->links[pin];
	struct psim_wire wire = { .origin = link->origin };

	if (psim_link_has_channel(link)) {
		wire.inverted = link->high;
		wire.source = psim_wiring_bit_name(wiring, link->channel, link->bit);
	} else if (link->origin == PSIM_WIRE_TIED && isnan(link->volts)) {
		wire.source = g_strdup(link->high ? "high" : "low");
	} else if (link->origin == PSIM_WIRE_TIED) {
		wire.source = g_strdup(psim_quantity_label(link->volts, PSIM_VOLTAGE).text);
	}
	return wire;
}

static void add_channel(GArray *channels, const struct psim_wiring *wiring, uint32_t index,
			const struct psim_activity *activity, double tick_s)
{
	const struct psim_channel *channel = psim_wiring_channel(wiring, index);
	const double span_s =
		(double)(activity->last_rise_tick - activity->first_rise_tick) * tick_s;
	const gboolean sampled = channel->analog && activity->min_v <= activity->max_v;
	struct psim_channel_summary summary = {
		.analog = channel->analog,
		.width = channel->width,
		.edges = activity->edges,
		.frequency_hz = activity->rises > 1 ? (double)(activity->rises - 1) / span_s : NAN,
		.min_v = sampled ? activity->min_v : NAN,
		.max_v = sampled ? activity->max_v : NAN,
		.pins = psim_wiring_pins_of(wiring, index),
	};

	if (channel->width > 1)
		summary.name =
			g_strdup_printf("%s[%d:%d]", channel->name, channel->left, channel->right);
	else if (channel->indexed)
		summary.name = g_strdup_printf("%s[%d]", channel->name, channel->left);
	else
		summary.name = g_strdup(channel->name);
	g_array_append_val(channels, summary);
}

/* A later wire with the name of an earlier one gets its place, as --map takes it. */
static void tell_namesakes_apart(GArray *channels, const struct psim_wiring *wiring)
{
	g_autoptr(GHashTable) first = g_hash_table_new(g_str_hash, g_str_equal);

	for (uint32_t i = 0; i < channels->len; i++) {
		char **name = &g_array_index(channels, struct psim_channel_summary, i).name;
		const struct psim_channel *channel = psim_wiring_channel(wiring, i);
		const struct psim_channel *namesake = g_hash_table_lookup(first, *name);

		if (!namesake) {
			g_hash_table_insert(first, *name, (void *)channel);
		} else if (namesake->signal != channel->signal) {
			g_autofree char *shared = *name;

			*name = g_strdup_printf("%s (@%u)", shared, i);
		}
	}
}

struct psim_capture_summary *psim_capture_summary_new(const struct psim_wiring *wiring,
						      const struct psim_activity *activity,
						      double tick_s)
{
	struct psim_capture_summary *summary = g_new0(struct psim_capture_summary, 1);
	const char *probes_path = wiring->request->options->probes_path;

	summary->path = g_strdup(wiring->file);
	summary->warnings = g_ptr_array_ref(wiring->header->warnings);
	for (unsigned int i = 0; i < wiring->warnings->len; i++)
		g_ptr_array_add(summary->warnings, g_strdup(wiring->warnings->pdata[i]));
	summary->inputs = g_ptr_array_ref(wiring->header->inputs);
	if (wiring->request->path)
		g_ptr_array_add(summary->inputs, g_strdup(wiring->request->path));
	if (probes_path)
		g_ptr_array_add(summary->inputs, g_strdup(probes_path));
	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++)
		summary->wires[pin] = wire_of(wiring, pin);
	summary->channels = g_array_new(FALSE, FALSE, sizeof(struct psim_channel_summary));
	g_array_set_clear_func(summary->channels, channel_clear);
	for (uint32_t i = 0; activity && i < wiring->header->channels->len; i++)
		add_channel(summary->channels, wiring, i,
			    &activity[psim_wiring_channel(wiring, i)->signal], tick_s);
	tell_namesakes_apart(summary->channels, wiring);
	return summary;
}

char *psim_capture_sha256(struct psim_input *input, const GPtrArray *members)
{
	g_autoptr(GString) list = g_string_new(NULL);

	if (input->kind != PSIM_INPUT_FOLDER)
		return psim_input_sha256(input);
	for (unsigned int i = 0; i < members->len; i++) {
		g_autoptr(psim_input) member = psim_input_open(members->pdata[i], TRUE, NULL);
		g_autofree char *name = g_path_get_basename(members->pdata[i]);

		if (!member)
			return NULL;
		psim_input_want_sha256(member);

		g_autofree char *sum = psim_input_sha256(member);

		g_string_append_printf(list, "%s%s  %s", i ? "\n" : "", sum ? sum : "unreadable",
				       name);
	}
	return g_strdup(list->str);
}
