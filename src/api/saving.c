#include "api/saving.h"

#include "api/spares.h"
#include "base/text.h"
#include "formats/sigrok/srzip.h"
#include "stimulus/writer.h"

#define FRAMES_EACH_SIDE 1.5
#define MOST_SAMPLES_EACH_SIDE 1e8

static const char *misuse(const char *path, const struct psim_options *options)
{
	if (path && options->driver)
		return "give a capture or --driver, but not both";
	if (!path && !options->driver)
		return "give a capture, or an analyzer with --driver";
	if (path && options->until_fail)
		return "--until-fail watches an analyzer; name one with --driver in place of the file";
	if (!path && isnan(options->time_s) && !options->until_fail)
		return "--driver needs a length, such as --time 50ms; three frames' time is enough";
	if (!path && !(isnan(options->from_s) && isnan(options->to_s)))
		return "--from and --to pick a part of a file; with --driver, give --time alone";
	return NULL;
}

gboolean psim_source_is_usable(const char *path, const struct psim_panel *panel,
			       const struct psim_options *options, GError **error)
{
	if (misuse(path, options))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE, "%s", misuse(path, options));
	if (options->until_fail && !panel)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "--until-fail needs limits to fail; give --panel");
	if (!options->save_path)
		return TRUE;

	g_autoptr(GPtrArray) inputs = psim_options_inputs(options, path, panel);
	g_autoptr(psim_outfile) trial = psim_srzip_open(options->save_path, inputs, error);

	return trial && (!path || psim_needs_file(path, "--save", error));
}

/* Rows have different units, so each is taken as a share of the limit that it breaks. */
static const struct psim_row *worst_row(const struct psim_result *result)
{
	const struct psim_row *worst = NULL;
	double least = INFINITY;

	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT;
	     row++) {
		const struct psim_measurement *case_of = &row->worst[0];
		const double limit = case_of->value < case_of->min ? case_of->min : case_of->max;
		const double share = case_of->margin / (fabs(limit) > 0 ? fabs(limit) : 1);

		if (!row->reported || row->verdict != PSIM_FAIL || !row->count ||
		    case_of->verdict != PSIM_FAIL || case_of->tick < 0 ||
		    (worst && !(share < least)))
			continue;
		worst = row;
		least = fmin(share, 0);
	}
	return worst;
}

gboolean psim_save_worst(struct psim_result *result, const char *path,
			 const struct psim_panel *panel, const struct psim_options *options,
			 GError **error)
{
	const struct psim_bus *bus = &result->bus;
	const struct psim_row *row = worst_row(result);
	const char *target = options->save_path;

	if (!row || bus->time != PSIM_TIME_REAL || !(bus->probed & PSIM_TIMING_PINS)) {
		psim_text_add(result->notes, "%s is not written, since %s.", target,
			      !row ? "no row fails at any one place"
			      : bus->time != PSIM_TIME_REAL
				      ? "the capture has no real times"
				      : "it would hold only the bus, which is not probed");
		return TRUE;
	}

	const double frame_s = result->mode.frame_s > 0 ? result->mode.frame_s : PSIM_USUAL_FRAME_S;
	const double sample_s = psim_tick_seconds(bus->tick, psim_sr_sample_ticks(bus));
	const double side_s = fmin(FRAMES_EACH_SIDE * frame_s, MOST_SAMPLES_EACH_SIDE * sample_s);
	const double fault_s = psim_bus_seconds(bus, row->worst[0].tick);
	struct psim_options part = *options;
	struct psim_capture_request request = psim_options_request(&part, path, panel);
	g_autoptr(psim_outfile) file = psim_srzip_open(target, result->inputs, error);

	if (!file)
		return FALSE;
	part.from_s = fmax(fault_s - side_s, psim_bus_seconds(bus, result->capture->first_tick));
	part.to_s = fmin(fault_s + side_s, options->to_s);
	request.as_recorded = TRUE;

	const struct psim_writer writer = psim_sr_writer(file, target);
	g_autoptr(psim_capture_summary) read = psim_capture_stream(&request, &writer.sink, error);

	writer.free(writer.sink.data);
	if (!read || !psim_outfile_commit(file, error))
		return FALSE;
	psim_text_add(result->inputs, "%s", target);
	psim_text_add(
		result->notes,
		"%s holds the logic pins around the worst violation of %s, which is %s into it%s.",
		target, psim_row_types[row->id].id, psim_time_label(fault_s - part.from_s).text,
		bus->resolution_ticks > 0 ? "" : "; the exact times are rounded to samples");
	return TRUE;
}
