/* measure: the figures of any raster bus, with no panel. */
#include "api/board/saving.h"
#include "api/measure.h"
#include "api/options.h"
#include "api/stand-in.h"
#include "base/text.h"
#include "diagnose/diagnosis.h"
#include "measure/monitor.h"
#include "measure/raw-raster.h"
#include "check/fit.h"
#include "measure/mode.h"
#include "videomode/config.h"

/* For the picture: VSYNC's first two pulses, or as much as this. */
#define MOST_KEPT_EDGES (5u << 20)
#define KEPT_VSYNC_EDGES 5

struct measuring {
	struct psim_result *result;
	struct psim_monitor *monitor;
	struct psim_bus_hints hints;
	GArray *edges; /* NULL if no picture is wanted. */
	unsigned int vsync_edges;
};

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	struct measuring *measuring = data;

	struct psim_result *result = measuring->result;

	psim_monitor_free(measuring->monitor);
	g_clear_pointer(&result->activity, psim_bus_activity_free);
	result->activity = psim_bus_activity_new();
	measuring->monitor = psim_monitor_new(bus, &measuring->hints, result->activity,
					      &(struct psim_monitor_observer){ NULL });
	measuring->vsync_edges = 0;
	if (measuring->edges)
		g_array_set_size(measuring->edges, 0);
	return TRUE;
}

static gboolean keeps_more(const struct measuring *measuring)
{
	return measuring->edges && measuring->edges->len < MOST_KEPT_EDGES &&
	       measuring->vsync_edges < KEPT_VSYNC_EDGES;
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count,
			   GError **error G_GNUC_UNUSED)
{
	struct measuring *measuring = data;
	GArray *kept = measuring->edges;

	psim_monitor_feed(measuring->monitor, edges, count);
	for (size_t i = 0; i < count && keeps_more(measuring); i++) {
		if (kept->len && ((edges[i].levels ^
				   g_array_index(kept, struct psim_edge, kept->len - 1).levels) &
				  PSIM_VSYNC))
			measuring->vsync_edges++;
		g_array_append_vals(kept, &edges[i], 1);
	}
	return TRUE;
}

static gboolean take_block(void *data, const struct psim_block *block, GError **error)
{
	struct measuring *measuring = data;

	if (keeps_more(measuring))
		return psim_block_send_edges(block, take_edges, data, error);
	psim_monitor_feed_block(measuring->monitor, block);
	return TRUE;
}

static gboolean end(void *data, int64_t end_tick, GError **error G_GNUC_UNUSED)
{
	psim_monitor_finish(((struct measuring *)data)->monitor, end_tick);
	return TRUE;
}

static gboolean print_config(struct psim_result *result, const struct psim_dialect *dialect,
			     GError **error)
{
	struct psim_timing timing;

	if (!psim_mode_timing(&result->mode, &timing))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_TIMING,
			"%s: a configuration needs the porches and the active size; capture CK and ENAB, with any syncs, for two frames' time",
			result->capture->path);
	/* More digits than these are the analyzer's crystal, not the source's. */
	timing.clock_hz =
		g_ascii_strtod(psim_number_label(timing.clock_hz / 1e6, 5).text, NULL) * 1e6;
	result->text = psim_config_print(&timing, dialect, "measured", result->notes);
	return TRUE;
}

/* Figures that do not add up are explained, or have been withheld. */
static void add_notes(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const double by_time = mode->frame_ticks / mode->line_ticks;

	if (fabs(by_time - mode->vertical.total) >= 0.75)
		psim_text_add(
			result->notes,
			"A frame has %.0f pulses of HSYNC, but lasts as long as %.1f usual lines: some lines are %s.",
			mode->vertical.total, by_time,
			by_time > mode->vertical.total ? "longer, or have no pulse"
						       : "shorter, or have two");
	if (mode->skips_lines)
		psim_text_add(
			result->notes,
			"ENAB leaves lines out within the picture, so the active lines are not together, and no vertical front porch is given.");
	if (mode->porch_withheld)
		psim_text_add(
			result->notes,
			"ENAB overlaps a sync's pulse, so a porch would be negative, and those of that axis are not given.");
}

static gboolean conclude(struct psim_result *result, const struct measuring *measuring,
			 GError **error)
{
	const struct psim_mode *mode = &result->mode;

	result->mode = psim_longest_stretch(result->activity)->mode;
	if (isnan(mode->line_ticks) && isnan(mode->clock_ticks) && isnan(mode->frame_s))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: no clock, sync or ENAB repeats in it; check the probes, or name the channels with --map",
			result->capture->path);
	add_notes(result);
	if (measuring->edges)
		result->measure->raster = psim_raw_raster_draw(result, measuring->edges);
	if (measuring->edges && !result->measure->raster) {
		psim_text_add(result->notes,
			      "The picture is empty, since one needs lines: probe HSYNC or ENAB.");
		result->measure->raster = psim_image_new(1, 1);
	}
	result->measure->panels = psim_fitting_panels(mode);
	return TRUE;
}

struct psim_result *psim_measure_bus(const char *path, const struct psim_options *options,
				     const struct psim_timing *configured, GError **error)
{
	g_autoptr(GArray) edges =
		options->details ? g_array_new(FALSE, FALSE, sizeof(struct psim_edge)) : NULL;
	g_autoptr(psim_result) result = psim_result_new(PSIM_RESULT_MEASURE, NULL);
	struct measuring measuring = { result, .edges = edges };
	const struct psim_sink sink = { begin, take_edges, NULL, end, &measuring, take_block };
	struct psim_capture_request request = psim_options_request(options, path, NULL);

	measuring.hints.set_line_clocks = configured ? psim_axis_total(&configured->horizontal) : 0;
	request.spares_as_data = edges != NULL;

	struct psim_capture_summary *capture = psim_capture_stream(&request, &sink, error);

	if (capture)
		psim_result_take_capture(result, capture);

	const gboolean done = capture && conclude(result, &measuring, error);

	psim_monitor_free(measuring.monitor);
	return done ? g_steal_pointer(&result) : NULL;
}

struct psim_result *psim_capture_measure(const char *path, const struct psim_options *options,
					 GError **error)
{
	struct psim_options own = *psim_options_or_defaults(options);

	own.expect_path = NULL;
	own.until_fail = FALSE;
	if (!psim_source_is_usable(path, NULL, &own, error))
		return NULL;

	g_autoptr(psim_result) result = psim_measure_bus(path, &own, NULL, error);
	g_autoptr(psim_result) latched = NULL;

	if (!result || !psim_stand_in_check(result, &own, &latched, error))
		return NULL;
	psim_diagnose_bus(result, latched);
	if (own.as >= 0 && !print_config(result, psim_dialect_at((size_t)own.as), error))
		return NULL;
	return psim_options_warn(&own, "measure", path ? psim_only_save : NULL,
				 PSIM_ONLY_CHECK_SAVES, g_steal_pointer(&result));
}
