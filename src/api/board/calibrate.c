/* calibrate: each channel's delay, from a capture with every probe on one clock. */
#include "api/spares.h"
#include "base/keyfile.h"
#include "base/outfile.h"
#include "base/text.h"
#include "measure/delays.h"

#include <string.h>

/* In samples: 0.3 ns at 100 MS/s. */
#define WORST_ERROR 0.03
#define FEWEST_SAMPLES 3
#define FEWEST_EDGES 4

struct pass {
	struct psim_bus bus;
	struct psim_delay_finder finder;
};

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	*(struct pass *)data = (struct pass){ *bus, { .pins = (uint32_t)bus->probed & PSIM_DATA } };
	return TRUE;
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count,
			   GError **error G_GNUC_UNUSED)
{
	psim_delay_finder_feed(&((struct pass *)data)->finder, edges, count);
	return TRUE;
}

static gboolean check_clock(struct psim_result *result, const struct pass *pass, GError **error)
{
	const char *path = result->capture->path;
	const double sample_ticks = pass->bus.resolution_ticks;
	const double period = psim_delay_finder_period(&pass->finder);
	const double samples =
		sample_ticks > 0 ? psim_delay_finder_error(&pass->finder, sample_ticks) : 0;
	struct psim_calibration_result *calibration = result->calibration;

	if (pass->bus.time != PSIM_TIME_REAL)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
				      "%s: it has no real times; give --samplerate", path);
	calibration->clock_hz = 1 / psim_tick_seconds(pass->bus.tick, period);
	calibration->error_s = psim_tick_seconds(pass->bus.tick, samples * sample_ticks);
	if (period < FEWEST_SAMPLES * sample_ticks)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: its clock has under %d samples a cycle; sample faster, or use a slower clock",
			path, FEWEST_SAMPLES);
	return samples <= WORST_ERROR ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_CAPTURE,
		       "%s: its clock of %s is locked to the analyzer's, or the capture is too short, so a delay would be known only to %s; use a clock from another crystal, and capture 10 ms or more",
		       path, psim_quantity_label(calibration->clock_hz, PSIM_FREQUENCY).text,
		       psim_time_label(calibration->error_s).text);
}

/* @channels, of which the first is the reference, are on the colour pins from R0 up. */
static gboolean add_delays(struct psim_result *result, const struct pass *pass,
			   const uint32_t *channels, size_t count, GError **error)
{
	GArray *delays = result->calibration->delays;

	for (size_t i = delays->len > 0; i < count; i++) {
		const double fall = psim_delay_finder_delay(&pass->finder, (enum psim_pin)i, 0);
		const double rise = psim_delay_finder_delay(&pass->finder, (enum psim_pin)i, 1);
		const struct psim_channel_delay delay = {
			psim_channel_word(result->capture, channels[i]),
			psim_tick_seconds(pass->bus.tick, (rise + fall) / 2),
			psim_tick_seconds(pass->bus.tick, rise - fall)
		};

		g_array_append_val(delays, delay);
		if (isnan(rise + fall))
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_CAPTURE,
				"%s: %s does not follow %s; put every probe on the same clock, and tie those not in use low",
				result->capture->path, delay.name,
				g_array_index(delays, struct psim_channel_delay, 0).name);
	}
	return TRUE;
}

static gboolean find_delays(struct psim_result *result, const char *path,
			    const struct psim_options *options, GError **error)
{
	g_autoptr(GArray) moving = psim_spare_channels(result->capture, FEWEST_EDGES, TRUE);
	const uint32_t *all = (const uint32_t *)moving->data;

	if (moving->len < 2)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: fewer than two of its channels move; put every probe on one clock",
			result->capture->path);
	for (size_t done = 1; done < moving->len; done += PSIM_PIN_CK - 1) {
		const size_t count = 1 + MIN(moving->len - done, PSIM_PIN_CK - 1);
		uint32_t channels[PSIM_PIN_CK] = { all[0] };
		struct pass pass = { .finder.pins = 0 };
		const struct psim_sink sink = { .begin = begin,
						.edges = take_edges,
						.data = &pass };

		memcpy(channels + 1, all + done, (count - 1) * sizeof(*all));

		g_autoptr(psim_options) own = psim_options_with_spares(
			options, PSIM_DATA, channels, count, PSIM_SET(PSIM_PIN_COUNT) - 1);
		const struct psim_capture_request request = psim_options_request(own, path, NULL);
		g_autoptr(psim_capture_summary) capture =
			psim_capture_stream(&request, &sink, error);

		if (!capture || !check_clock(result, &pass, error) ||
		    !add_delays(result, &pass, channels, count, error))
			return FALSE;
	}
	return TRUE;
}

/* What else the probe file at @path holds, if there is one. */
static GString *other_groups(const char *path, GError **error)
{
	if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
		return g_string_new("[probes]\nformat = 1\n");

	g_autofree char *text = psim_text_load(path, error);
	g_autoptr(psim_keyfile) file =
		text ? psim_keyfile_parse(text, path, PSIM_ERROR_WIRING, error) : NULL;

	if (!file || !psim_keyfile_check_format(file, "probes", 1, error))
		return NULL;

	g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
	GString *kept = g_string_new(NULL);

	for (unsigned int i = 0; i < file->keys->len; i++) {
		const struct psim_key *key = file->keys->pdata[i];

		if (g_ascii_strcasecmp(key->group, "delay") == 0)
			lines[key->line - 1][0] = '\n';
	}
	for (char **line = lines; *line; line++)
		if (**line != '\n')
			g_string_append_printf(kept, "%s\n", *line);
	return g_string_append_c(g_string_truncate(kept, strlen(g_strchomp(kept->str))), '\n');
}

static gboolean save(const struct psim_result *result, const char *path, GError **error)
{
	const GArray *delays = result->calibration->delays;
	g_autoptr(GString) text = psim_outfile_is_input(path, result->inputs)
					  ? g_string_new(NULL)
					  : other_groups(path, error);

	if (!text)
		return FALSE;
	g_string_append(text, "\n[delay]\n");
	for (unsigned int i = 0; i < delays->len; i++) {
		const struct psim_channel_delay *delay =
			&g_array_index(delays, struct psim_channel_delay, i);

		psim_text_append(text, "%s = %.2f ns\n", delay->name,
				 round(1e11 * delay->delay_s) / 100 + 0);
	}
	return psim_outfile_save(path, result->inputs, text->str, text->len, error);
}

struct psim_result *psim_capture_calibrate(const char *path, const char *output_path,
					   const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(path, NULL);

	options = psim_options_or_defaults(options);

	g_autoptr(psim_options) bare =
		psim_options_with_spares(options, 0, NULL, 0, PSIM_SET(PSIM_PIN_COUNT) - 1);
	g_autoptr(psim_result) described = psim_needs_file(path, "calibrate", error)
						   ? psim_capture_describe(path, NULL, bare, error)
						   : NULL;
	g_autoptr(psim_result) result = psim_result_new(PSIM_RESULT_CALIBRATION, NULL);

	if (!described)
		return NULL;
	psim_result_take_capture(result, g_steal_pointer(&described->capture));
	if (!find_delays(result, path, options, error) ||
	    (output_path && !save(result, output_path, error)))
		return NULL;
	return psim_options_warn(options, "calibrate", NULL, NULL, g_steal_pointer(&result));
}
