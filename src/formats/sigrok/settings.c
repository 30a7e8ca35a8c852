#include "formats/sigrok/settings.h"

#include "base/quantity.h"
#include "base/text.h"

#include <libsigrok/libsigrok.h>
#include <math.h>

/* What USB 2 carries for hours. The FX2 has no buffer to speak of, and sends whole bytes. */
#define STREAM_BITS_A_SECOND 300e6
#define FX2_BITS_A_SECOND 192e6
/* The least memory of a DSLogic. It samples faster into that than it streams. */
#define MEMORY_SAMPLES 16e6
#define USUAL_THRESHOLD_V 1.65
#define THRESHOLD_STEP_V 0.1

static gboolean names_channel(const char *word, const struct sr_channel *channel)
{
	g_autofree char *place = g_strdup_printf("@%d", channel->index);

	return g_ascii_strcasecmp(word, channel->name) == 0 || g_str_equal(word, place);
}

/* How many channels it takes to reach every one that is @named. Any other word may mean them all.
 */
static unsigned int count_named(const struct sr_dev_inst *instance, const char *const *named)
{
	int count = 0;

	for (; named && *named; named++) {
		const GSList *node = sr_dev_inst_channels_get(instance);

		while (node && !names_channel(*named, node->data))
			node = node->next;
		count = MAX(count, node ? ((const struct sr_channel *)node->data)->index + 1
					: PSIM_DEVICE_MOST_CHANNELS);
	}
	return count ? (unsigned int)MIN(count, PSIM_DEVICE_MOST_CHANNELS)
		     : PSIM_DEVICE_MOST_CHANNELS;
}

/* Always the first so many, since drivers differ in how they pack a sample with channels left out.
 */
static char *set_channels(struct psim_device *device, const struct sr_dev_inst *instance,
			  const struct psim_device_request *request)
{
	GPtrArray *names = device->channels;
	const unsigned int most = request->channels < 0 ? count_named(instance, request->named)
							: (unsigned int)request->channels;

	for (GSList *node = sr_dev_inst_channels_get(instance); node; node = node->next) {
		struct sr_channel *channel = node->data;
		const gboolean used = channel->type == SR_CHANNEL_LOGIC && names->len < most &&
				      channel->index == (int)names->len;

		sr_dev_channel_enable(channel, used);
		if (used)
			g_ptr_array_add(names, g_strdup(channel->name));
	}
	if (!names->len)
		return g_strdup("it has no logic channels; name a logic analyzer");
	if (request->channels > (int32_t)names->len)
		return psim_text_printf("it has only %u logic channels; lower --channels",
					names->len);
	g_ptr_array_add(names, NULL);
	return NULL;
}

/* The array of sample rates that the driver lists under @key, or NULL. */
static GVariant *list_rates(const struct sr_dev_inst *instance, const char *key)
{
	g_autoptr(GVariant) list = NULL;

	if (sr_config_list(sr_dev_inst_driver_get(instance), instance, NULL, SR_CONF_SAMPLERATE,
			   &list) != SR_OK)
		return NULL;
	return g_variant_lookup_value(list, key, G_VARIANT_TYPE("at"));
}

/* A driver that states a range may still accept a rate outside it. */
static gboolean is_in_range(const struct sr_dev_inst *instance, uint64_t rate_hz)
{
	g_autoptr(GVariant) steps = list_rates(instance, "samplerate-steps");
	size_t count = 0;
	const uint64_t *range =
		steps ? g_variant_get_fixed_array(steps, &count, sizeof(uint64_t)) : NULL;

	return count < 2 || (rate_hz >= range[0] && rate_hz <= range[1]);
}

/* Drivers start at their slowest. 0 if it has no list. */
static uint64_t best_rate(const struct psim_device *device, const struct sr_dev_inst *instance)
{
	const double bits = device->channels->len - 1;
	const double stream_hz = g_str_equal(sr_dev_inst_driver_get(instance)->name, "fx2lafw")
					 ? FX2_BITS_A_SECOND / (8 * ceil(bits / 8))
					 : STREAM_BITS_A_SECOND / bits;
	g_autoptr(GVariant) list = list_rates(instance, "samplerates");
	size_t count = 0;
	const uint64_t *rates =
		list ? g_variant_get_fixed_array(list, &count, sizeof(uint64_t)) : NULL;
	uint64_t best = 0;

	for (size_t i = 0; i < count; i++)
		if (!device->streams || (double)rates[i] <= stream_hz)
			best = MAX(best, rates[i]);
	return best;
}

static char *set_rate(struct psim_device *device, const struct sr_dev_inst *instance,
		      double rate_hz)
{
	const uint64_t wanted =
		isnan(rate_hz) ? best_rate(device, instance) : (uint64_t)llround(rate_hz);
	const gboolean accepted = !wanted || (is_in_range(instance, wanted) &&
					      sr_config_set(instance, NULL, SR_CONF_SAMPLERATE,
							    g_variant_new_uint64(wanted)) == SR_OK);
	g_autoptr(GVariant) set = NULL;

	if (sr_config_get(sr_dev_inst_driver_get(instance), instance, NULL, SR_CONF_SAMPLERATE,
			  &set) == SR_OK)
		device->rate_hz = (double)g_variant_get_uint64(set);
	if (!wanted)
		return device->rate_hz > 0
			       ? NULL
			       : g_strdup("it states no sample rate; give --samplerate");
	if (accepted && device->rate_hz == (double)wanted)
		return NULL;
	return psim_text_printf(
		"it refuses %s; sigrok-cli --show lists its rates, and fewer --channels may allow more",
		psim_quantity_label((double)wanted, PSIM_SAMPLE_RATE).text);
}

static gboolean can_set(const struct sr_dev_inst *instance, uint32_t key)
{
	return (sr_dev_config_capabilities_list(instance, NULL, (int)key) & SR_CONF_SET) != 0;
}

/* Most devices that can stream always do. A DSLogic must be told. */
static void set_mode(struct psim_device *device, const struct sr_dev_inst *instance,
		     const struct psim_device_request *request)
{
	const gboolean fits =
		!request->streams && request->time_s * request->rate_hz <= MEMORY_SAMPLES;

	device->streams = sr_dev_has_option(instance, SR_CONF_CONTINUOUS);
	if (can_set(instance, SR_CONF_CONTINUOUS) &&
	    sr_config_set(instance, NULL, SR_CONF_CONTINUOUS, g_variant_new_boolean(!fits)) ==
		    SR_OK)
		device->streams = !fits;
}

/* A device that streams and takes no limit, as a Logic Pro does, is stopped when enough has come.
 */
static char *set_length(struct psim_device *device, const struct sr_dev_inst *instance,
			double time_s)
{
	if (isnan(time_s))
		return device->streams ? NULL
				       : g_strdup("it cannot stream without end; give --time");
	device->sample_count = (uint64_t)fmin(ceil(time_s * device->rate_hz * (1 - 1e-12)), 1e18);
	if ((device->streams && !sr_dev_has_option(instance, SR_CONF_LIMIT_SAMPLES)) ||
	    sr_config_set(instance, NULL, SR_CONF_LIMIT_SAMPLES,
			  g_variant_new_uint64(device->sample_count)) == SR_OK)
		return NULL;
	return g_strdup("it cannot take so many samples; shorten --time");
}

/* Each choice that a driver lists is a range, which may be one level. */
static char *set_threshold(struct psim_device *device, const struct sr_dev_inst *instance,
			   double given_v)
{
	const double wanted_v = isnan(given_v) ? USUAL_THRESHOLD_V : given_v;
	g_autoptr(GVariant) list = NULL;
	double best_v[2] = { wanted_v, wanted_v };
	double least_v = INFINITY;

	device->threshold_v = NAN;
	if (!can_set(instance, SR_CONF_VOLTAGE_THRESHOLD))
		return isnan(given_v) ? NULL
				      : g_strdup("its threshold is fixed; leave --threshold out");
	sr_config_list(sr_dev_inst_driver_get(instance), instance, NULL, SR_CONF_VOLTAGE_THRESHOLD,
		       &list);
	for (size_t i = 0; list && g_variant_is_of_type(list, G_VARIANT_TYPE("a(dd)")) &&
			   i < g_variant_n_children(list);
	     i++) {
		double low_v;
		double high_v;

		g_variant_get_child(list, i, "(dd)", &low_v, &high_v);
		if (fmax(low_v - wanted_v, wanted_v - high_v) >= least_v)
			continue;
		least_v = fmax(low_v - wanted_v, wanted_v - high_v);
		best_v[0] = low_v;
		best_v[1] = high_v;
	}
	if (!isnan(given_v) && isfinite(least_v) && least_v > THRESHOLD_STEP_V)
		return psim_text_printf(
			"its nearest threshold is %s; give that",
			psim_quantity_label(CLAMP(wanted_v, best_v[0], best_v[1]), PSIM_VOLTAGE)
				.text);
	if (sr_config_set(instance, NULL, SR_CONF_VOLTAGE_THRESHOLD,
			  g_variant_new("(dd)", best_v[0], best_v[1])) != SR_OK)
		return isnan(given_v)
			       ? NULL
			       : g_strdup(
					 "it refuses that threshold; sigrok-cli --show lists its own");
	device->threshold_v = (best_v[0] + best_v[1]) / 2;
	return NULL;
}

char *psim_device_set_up(struct psim_device *device, const struct sr_dev_inst *instance,
			 const struct psim_device_request *request)
{
	char *refusal = set_channels(device, instance, request);

	set_mode(device, instance, request);
	if (!refusal)
		refusal = set_rate(device, instance, request->rate_hz);
	if (!refusal)
		refusal = set_length(device, instance, request->time_s);
	return refusal ? refusal : set_threshold(device, instance, request->threshold_v);
}
