/* info --expect: each spare channel's pixels are held against every bit of the picture. */
#include "api/spares.h"
#include "api/measure.h"
#include "api/run.h"
#include "base/text.h"

/* One pixel in so many may be wrong. */
#define ALLOWANCE 200

struct search {
	struct psim_result *result;
	const char *path;
	const struct psim_options *options;
	const struct psim_image *expected;
	int colour_bits; /* Of that picture. */
};

/* The pins whose bit of the picture is what @pin had in @checked; or with @inverted, its opposite.
 */
static uint32_t matching_pins(const struct search *search, const struct psim_result *checked,
			      enum psim_pin pin, gboolean inverted)
{
	const struct psim_image *seen = checked->check->views[PSIM_VIEW_DATA];
	const int seen_shift = PSIM_MAX_COLOUR_BITS - checked->panel->colour_bits;
	const int shift = PSIM_MAX_COLOUR_BITS - search->colour_bits;
	const uint32_t colours = psim_pins_data((unsigned int)search->colour_bits);
	uint64_t wrong[PSIM_PIN_CK] = { 0 };
	uint64_t counts[2] = { 0, 0 };
	uint32_t pins = 0;

	for (size_t i = 0; i < (size_t)seen->width * seen->height; i++) {
		const uint32_t level = (psim_pixel_bits(seen->pixels[i]) >> seen_shift >> pin & 1) ^
				       (uint32_t)inverted;

		if (!seen->pixels[i].alpha || !search->expected->pixels[i].alpha)
			continue;
		counts[level]++;
		PSIM_EACH_PIN (other,
			       ((psim_pixel_bits(search->expected->pixels[i]) >> shift) ^ -level) &
				       colours)
			wrong[other]++;
	}
	PSIM_EACH_PIN (other, MIN(counts[0], counts[1]) >= PSIM_FEWEST_PIXELS ? colours : 0)
		pins |= wrong[other] * ALLOWANCE <= MIN(counts[0], counts[1]) ? PSIM_BIT(other) : 0;
	return pins;
}

static gboolean try_batch(const struct search *search, const uint32_t *channels, size_t count,
			  GError **error)
{
	const struct psim_check_plan plan = { .frames = psim_usual_plan.frames, .rows_only = TRUE };
	const struct psim_panel *panel = search->result->panel;
	const uint32_t pins = psim_pins_data((unsigned int)search->colour_bits);
	const struct psim_capture_summary *capture = search->result->capture;
	g_autoptr(psim_options) options =
		psim_options_with_spares(search->options, pins, channels, count, 0);
	size_t used = 0;

	/* The user's own colour pins make way. */
	g_ptr_array_remove_range(options->maps, 0, search->options->maps->len);
	PSIM_EACH_PIN (pin, PSIM_TIMING_PINS) {
		const struct psim_wire *wire = &capture->wires[pin];
		const gboolean probed = wire->origin != PSIM_WIRE_NONE;

		if (wire->origin != PSIM_WIRE_TIED)
			g_ptr_array_add(options->maps,
					g_strconcat(psim_pin_name(pin), wire->inverted ? "=!" : "=",
						    probed ? wire->source : "none", NULL));
	}

	g_autoptr(psim_result) checked =
		psim_run_capture(search->path, panel, options, &plan, error);

	if (!checked ||
	    (!panel && !psim_measured_size_fits(checked, search->options->expect_path, error)))
		return FALSE;
	PSIM_EACH_PIN (pin,
		       checked->check->views[PSIM_VIEW_DATA] ? checked->bus.probed & pins : 0) {
		struct psim_channel_summary *channel = &g_array_index(
			capture->channels, struct psim_channel_summary, channels[used++]);

		channel->carries = matching_pins(search, checked, pin, FALSE);
		channel->carries_inverted =
			!channel->carries &&
			(channel->carries = matching_pins(search, checked, pin, TRUE));
	}
	return TRUE;
}

static void add_map(struct psim_result *result)
{
	struct psim_capture_summary *capture = result->capture;
	g_autoptr(GString) map = g_string_new(NULL);
	uint64_t taken = 0;
	unsigned int unknown = 0;
	unsigned int known = 0;

	for (int i = 0; i < PSIM_LOGIC_PINS; i++) {
		const enum psim_pin pin = psim_pin_listed(i);
		const struct psim_wire *wire = &capture->wires[pin];

		if (wire->origin == PSIM_WIRE_NONE || wire->origin == PSIM_WIRE_TIED)
			continue;
		taken |= PSIM_SET(pin);
		psim_text_append(map, ",%s=%s%s", psim_pin_name(pin), wire->inverted ? "!" : "",
				 wire->source);
	}
	for (uint32_t i = 0; i < capture->channels->len; i++) {
		const struct psim_channel_summary *channel =
			&g_array_index(capture->channels, struct psim_channel_summary, i);
		const gboolean sure = channel->carries &&
				      !(channel->carries & (channel->carries - 1)) &&
				      !(channel->carries & taken);
		g_autofree char *word = psim_channel_word(capture, i);

		unknown += !channel->pins && channel->edges && !sure;
		known += (unsigned int)sure;
		taken |= sure ? channel->carries : 0;
		if (sure)
			psim_text_append(map, ",%s=%s%s",
					 psim_pin_name(psim_pins_first(channel->carries)),
					 channel->carries_inverted ? "!" : "", word);
	}
	g_free(capture->inferred_map);
	capture->inferred_map = g_strdup(map->str + (map->len > 0));

	g_autofree char *word = psim_shell_word(capture->inferred_map);

	if (unknown)
		psim_text_add(
			result->notes,
			"%u channel%s no one bit of the picture. The pattern bring-up tells all bits apart; it must lie in its place.",
			unknown, unknown == 1 ? " carries" : "s carry");
	if (known)
		psim_text_add(result->notes, "With the channels that carry the picture: --map %s",
			      word);
	else if (!unknown)
		psim_text_add(
			result->notes,
			"Only channels with no pin are held against the picture, and none of those moves. check --expect judges the mapped ones.");
}

/* A picture of six bits repeats the top two of each colour below them. */
static int colour_bits_of(const struct psim_image *image)
{
	for (size_t i = 0; i < (size_t)image->width * image->height; i++)
		if ((psim_pixel_bits(image->pixels[i]) >> 6 ^ psim_pixel_bits(image->pixels[i])) &
		    0x030303)
			return 8;
	return 6;
}

gboolean psim_identify_spares(struct psim_result *described, const char *path,
			      const struct psim_options *options, GError **error)
{
	const struct psim_panel *panel = described->panel;
	g_autoptr(psim_image) expected =
		psim_picture_match_load(options->expect_path, panel, error);

	if (!expected)
		return FALSE;

	g_autoptr(GArray) spares = psim_spare_channels(described->capture, 1, FALSE);
	const struct search search = { described, path, options, expected,
				       panel ? panel->colour_bits : colour_bits_of(expected) };

	psim_text_add(described->inputs, "%s", options->expect_path);
	for (size_t done = 0, room = (size_t)(PSIM_COLOURS * search.colour_bits);
	     done < spares->len; done += room)
		if (!try_batch(&search, &g_array_index(spares, uint32_t, done),
			       MIN(spares->len - done, room), error))
			return FALSE;
	add_map(described);
	return TRUE;
}
