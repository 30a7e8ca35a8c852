#include "api/stand-in.h"

#include "api/run.h"
#include "base/block.h"
#include "base/text.h"
#include "diagnose/finding.h"

#include <string.h>

/* Where the picture's size is not known, the pins are still timed. */
#define ANY_SIDE 16

struct relay {
	struct psim_sink sink;
	uint64_t pins;
};

/* The highest pin that is probed is taken for the top bit. */
static int colour_bits_of(uint32_t probed)
{
	return probed & 0xc0c0c0 ? 8 : 6;
}

static gboolean is_side(double count)
{
	return count >= 1 && count <= PSIM_PANEL_MAX_SIDE;
}

gboolean psim_mode_has_size(const struct psim_mode *mode)
{
	return is_side(mode->horizontal.active) && is_side(mode->vertical.active) && mode->enab;
}

static const char *level_name(enum psim_polarity polarity)
{
	return polarity == PSIM_ACTIVE_HIGH ? "high" : "low";
}

struct psim_panel *psim_stand_in_panel(const struct psim_result *measured, int colour_bits,
				       GError **error)
{
	const struct psim_mode *mode = &measured->mode;
	g_autofree char *text = psim_text_printf(
		"[panel]\nformat = 1\nname = measured\nwidth = %.0f pixels\nheight = %.0f pixels\ncolour-bits = %d\n"
		"[input]\nlatch-edge = %s\nhsync-active = %s\nvsync-active = %s\nenab-active = %s\n"
		"[data.setup]\nmin = 0 ns\n[data.hold]\nmin = 0 ns\n",
		psim_mode_has_size(mode) ? mode->horizontal.active : ANY_SIDE,
		psim_mode_has_size(mode) ? mode->vertical.active : ANY_SIDE, colour_bits,
		psim_clock_edge_names[psim_latching_edge(measured)],
		level_name(mode->horizontal.polarity), level_name(mode->vertical.polarity),
		level_name(mode->enab ? mode->enab : PSIM_ACTIVE_HIGH));

	return psim_panel_parse(text, "the measured mode", error);
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error)
{
	const struct relay *relay = data;
	struct psim_bus own = *bus;

	own.probed &= relay->pins;
	own.tied &= relay->pins;
	own.analog &= relay->pins;
	return relay->sink.begin(relay->sink.data, &own, error);
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	const struct relay *relay = data;

	return relay->sink.edges(relay->sink.data, edges, count, error);
}

static gboolean take_block(void *data, const struct psim_block *block, GError **error)
{
	return psim_block_send(block, &((const struct relay *)data)->sink, error);
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	const struct relay *relay = data;

	return relay->sink.end(relay->sink.data, end_tick, error);
}

/* NULL if there is none. */
static const char *obstacle(const struct psim_result *measured, const struct psim_options *options)
{
	uint32_t colours = 0;

	PSIM_EACH_PIN (pin, measured->bus.probed & PSIM_DATA)
		colours |=
			measured->capture->wires[pin].origin == PSIM_WIRE_SPARE ? 0 : PSIM_BIT(pin);
	if (!colours)
		return "no colour pin is mapped";
	if (isnan(measured->mode.clock_ticks))
		return "there is no usable CK";
	if (options->expect_path && !psim_mode_has_size(&measured->mode))
		return "no whole frame with ENAB gives the picture's size";
	if (options->driver || !g_file_test(measured->capture->path, G_FILE_TEST_IS_REGULAR) ||
	    strcmp(measured->capture->path, "-") == 0)
		return "it takes a second reading, which a pipe or a device does not allow";
	return NULL;
}

gboolean psim_stand_in_check(struct psim_result *measured, const struct psim_options *options,
			     struct psim_result **latched, GError **error)
{
	const char *path = measured->capture->path;
	const char *why_not = obstacle(measured, options);

	*latched = NULL;
	if (why_not && options->expect_path)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"%s: --expect cannot be judged without a panel, since %s; mend that, or give --panel",
			path, why_not);
	if (why_not && strstr(why_not, "pipe"))
		psim_text_add(measured->notes, "The colour pins were not studied, since %s.",
			      why_not);
	if (why_not)
		return TRUE;

	const struct psim_check_plan plan = { .frames = { .frame = PSIM_BEST_FRAME } };
	g_autoptr(psim_panel) panel = psim_stand_in_panel(
		measured, colour_bits_of((uint32_t)measured->bus.probed), error);
	g_autoptr(psim_run) run = panel ? psim_run_new(panel, options, &plan, error) : NULL;

	if (!run)
		return FALSE;

	struct relay relay = { psim_run_sink(run), panel->pins & (PSIM_DATA | PSIM_TIMING_PINS) };
	const struct psim_sink sink = { begin, take_edges, NULL, end, &relay, take_block };
	const struct psim_capture_request request = psim_options_request(options, path, NULL);
	struct psim_capture_summary *capture = psim_capture_stream(&request, &sink, error);

	if (!capture)
		return FALSE;
	psim_capture_summary_free(capture);
	*latched = psim_run_finish(run);
	return TRUE;
}
