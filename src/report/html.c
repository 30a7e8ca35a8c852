/* The bring-up report: one page that needs nothing else. Its markup is in pages/report.html. */
#include "report/figures/drawing.h"

#include "base/text.h"
#include "report/phrase.h"

#define PUT(report, ...) psim_template_put(report, "report.html", __VA_ARGS__, NULL)
#define SHOWN_WORST 3

static const char *subject_of(const struct psim_result *result)
{
	if (result->signoff)
		return "The captures of one board,";
	if (result->capture)
		return "A capture";
	return result->config ? "A configuration" : "A simulation";
}

static void put_start(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	const struct psim_panel *panel = result->panel;
	g_autofree char *title =
		g_strconcat(panel ? panel->name : "Display",
			    result->signoff ? " sign-off" : " bring-up report", NULL);
	g_autofree char *subtitle =
		!panel ? g_strdup("A capture, measured with no panel")
		       : psim_text_printf("%s checked against %s%s%s", subject_of(result),
					  panel->name, *panel->datasheet ? ", datasheet " : "",
					  panel->datasheet);
	g_autofree char *summary = psim_phrase_verdict(result);

	PUT(report, "start", "title", result->title ? result->title : title, "subtitle", subtitle,
	    "verdict", psim_verdict_name(result->verdict), "summary", summary);
	if (result->note)
		PUT(report, "note", "text", result->note);
}

static void put_findings(struct psim_report *report)
{
	const GArray *findings = report->result->findings;

	if (findings->len)
		PUT(report, "heading", "text", "Findings");
	for (unsigned int i = 0; i < findings->len; i++) {
		const struct psim_finding *finding =
			&g_array_index(findings, struct psim_finding, i);
		g_autofree char *rows = psim_phrase_rows(finding->rows);

		PUT(report, "finding", "id", finding->id, "weight", psim_phrase_weight(finding),
		    "evidence", finding->evidence, "remedy", finding->remedy);
		if (*rows)
			PUT(report, "finding-rows", "rows", rows);
		PUT(report, "block-end");
	}
}

static void put_facts(struct psim_report *report, GPtrArray *facts)
{
	PUT(report, "facts");
	for (unsigned int i = 0; i < facts->len; i += 2)
		PUT(report, "fact", "label", facts->pdata[i], "text", facts->pdata[i + 1]);
	PUT(report, "facts-end");
	g_ptr_array_unref(facts);
}

static void put_source(struct psim_report *report)
{
	GPtrArray *facts = psim_phrase_source(report->result);

	if (report->result->kind == PSIM_RESULT_MEASURE)
		psim_phrase_mode(report->result, facts);
	if (report->result->command)
		psim_phrase_fact(facts, "Command", "%s", report->result->command);
	psim_phrase_fact(facts, "Version", "panelsim %s", psim_version());
	PUT(report, "heading", "text", "What was checked");
	put_facts(report, facts);
}

static void put_timeline(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	const struct psim_bus_activity *activity = result->activity;
	GPtrArray *facts;

	if (!activity || (result->config && !result->capture) ||
	    !(psim_moving_pins(activity) & PSIM_TIMING_PINS))
		return;
	PUT(report, "heading", "text", "Timeline");
	PUT(report, "figure");
	psim_figure_activity(report);
	PUT(report, "figure-end", "text",
	    "Each numbered stretch has one mode. A pin's bar starts late if the pin does, and is red where it stops or has its longest pause; a ring marks its first glitch.");
	facts = g_ptr_array_new_with_free_func(g_free);
	for (unsigned int i = 0; i < activity->stretches->len; i++) {
		const struct psim_stretch *stretch = psim_stretch_at(activity, i);
		g_autofree char *label = g_strdup_printf("Mode %u", i + 1);
		g_autofree char *from = psim_result_time_text(result, stretch->from_tick);
		g_autofree char *to = psim_result_time_text(result, stretch->to_tick);
		g_autofree char *mode = psim_mode_text(&stretch->mode);

		psim_phrase_fact(facts, label, "%s to %s%s%s", from, to, *mode ? ": " : "", mode);
	}
	put_facts(report, facts);
}

/* Takes @text, and gives it back with the signs that a terminal might lack. */
static char *typeset(char *text)
{
	static const char *const signs[][2] = { { ">= ", "≥\u00a0" },
						{ "<= ", "≤\u00a0" },
						{ "..", "\u00a0…\u00a0" } };

	for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
		g_auto(GStrv) parts = g_strsplit(text, signs[i][0], -1);

		g_free(text);
		text = g_strjoinv(signs[i][1], parts);
	}
	return text;
}

static void put_row(struct psim_report *report, const struct psim_row *row)
{
	const struct psim_row_type *type = &psim_row_types[row->id];
	g_autofree char *limit = typeset(psim_phrase_limit_in_force(report->result, row));
	g_autofree char *measured = typeset(psim_phrase_measured(row));
	g_autofree char *uncertainty = psim_phrase_uncertainty(row);
	g_autofree char *margin = psim_phrase_margin(row);

	PUT(report, "row", "verdict", psim_verdict_name(row->verdict), "id", type->id, "title",
	    type->title, "symbol", psim_result_limit(report->result, row->id)->symbol, "unit",
	    type->unit, "limit", limit, "measured", measured, "uncertainty", uncertainty, "margin",
	    margin);
	if (row->count && report->result->panel)
		psim_figure_bar(report, row);
	PUT(report, "row-end", "verdict", psim_verdict_name(row->verdict), "aside",
	    row->by_average ? "by its average" : "");
}

static void put_detail(struct psim_report *report, const struct psim_row *row)
{
	const struct psim_result *result = report->result;
	const char *source = psim_result_limit(result, row->id)->source;
	g_autofree char *tally = psim_phrase_tally(row);
	g_autofree char *text = psim_text_printf(
		"%s%s%s%s%s%s", tally, *tally ? ". " : "", row->reason ? row->reason : "",
		*source ? " The limit is from " : "", source, *source ? "." : "");
	struct psim_report origin = { psim_result_source(result, row->id), report->text, FALSE };
	const struct psim_row *traced = &origin.result->rows[row->id];
	g_autofree char *place = psim_measurement_place_text(origin.result, &row->worst[0]);
	g_autofree char *caption =
		g_strconcat("The worst case. The axis counts from ", place, ".", NULL);

	PUT(report, "detail", "id", psim_row_types[row->id].id, "title",
	    psim_row_types[row->id].title, "verdict", psim_verdict_name(row->verdict), "text",
	    text);
	PUT(report, "list");
	for (size_t i = 0; i < MIN(psim_phrase_worst_count(row), row->violations ? SHOWN_WORST : 1);
	     i++) {
		g_autofree char *measurement = psim_phrase_measurement(result, row, &row->worst[i]);

		PUT(report, "item", "text", measurement);
	}
	PUT(report, "list-end");
	if (traced->trace && traced->trace->pins) {
		PUT(report, "figure");
		psim_figure_trace(&origin, traced);
		PUT(report, "figure-end", "text", caption);
	}
	PUT(report, "block-end");
}

static void put_rows(struct psim_report *report)
{
	const struct psim_row *rows = report->result->rows;
	gboolean headed = FALSE;

	PUT(report, "rows");
	psim_figure_bar_scale(report);
	PUT(report, "rows-body");
	for (const struct psim_row *row = rows; row < rows + PSIM_ROW_COUNT; row++)
		if (row->reported)
			put_row(report, row);
	PUT(report, "rows-end");
	for (enum psim_verdict verdict = PSIM_FAIL; verdict <= PSIM_INCONCLUSIVE; verdict++) {
		for (const struct psim_row *row = rows; row < rows + PSIM_ROW_COUNT; row++) {
			if (!row->reported || !psim_phrase_worst_count(row) ||
			    row->worst[0].verdict != verdict)
				continue;
			if (!headed)
				PUT(report, "heading", "text", "Worst cases");
			headed = TRUE;
			put_detail(report, row);
		}
	}
}

static void put_windows(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	uint64_t measured = 0;

	PSIM_EACH_ROW (id, psim_rows_with(PSIM_SETUP_OR_HOLD))
		measured += result->rows[id].count;
	if (!measured || (result->config && !result->capture))
		return;
	PUT(report, "heading", "text", "Setup and hold, pin by pin");
	PUT(report, "figure");
	psim_figure_windows(report);
	PUT(report, "figure-end", "text",
	    "Each bar is the time around the latching edge in which that pin was never seen to change; it must reach past the dashed limits. Black marks are means of many edges, finer than a sample but not the worst edge.");
}

static void put_view(struct psim_report *report, const char *fragment,
		     const struct psim_image *image)
{
	g_autoptr(GBytes) png = image ? psim_png_encode(image, NULL) : NULL;

	if (!png)
		return;

	g_autofree char *text = g_base64_encode(g_bytes_get_data(png, NULL), g_bytes_get_size(png));

	PUT(report, fragment, "png", text);
}

static void put_views(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	g_autofree char *heading =
		result->signoff ? g_strdup("The frame, stitched from the captures")
		: result->check->shown_frame < 0
			? g_strdup("Lines before any frame")
			: g_strdup_printf("Frame %" G_GINT64_FORMAT, result->check->shown_frame);

	if (!result->check->views[PSIM_VIEW_DATA] ||
	    !(result->bus.probed & (PSIM_HSYNC | PSIM_ENAB)))
		return;
	PUT(report, "heading", "text", heading);
	PUT(report, "views");
	if (result->bus.probed & PSIM_DATA) {
		put_view(report, "data", result->check->views[PSIM_VIEW_DATA]);
		put_view(report, "glass", result->check->views[PSIM_VIEW_GLASS]);
	}
	if (result->rows[PSIM_ROW_PICTURE_MATCH].max > 0)
		put_view(report, "difference", result->check->difference);
	put_view(report, "raster", result->check->views[PSIM_VIEW_RASTER]);
	PUT(report, "block-end");
}

static void put_raw_views(struct psim_report *report)
{
	PUT(report, "heading", "text", "One frame");
	PUT(report, "views");
	put_view(report, "raw-raster", report->result->check->views[PSIM_VIEW_RASTER]);
	if (report->result->rows[PSIM_ROW_PICTURE_MATCH].max > 0)
		put_view(report, "difference", report->result->check->difference);
	PUT(report, "block-end");
}

static void put_backlight(struct psim_report *report)
{
	const struct psim_result *result = report->result;

	if (result->panel->backlight.kind == PSIM_BACKLIGHT_NONE || !result->curve)
		return;
	PUT(report, "heading", "text", "Backlight");
	PUT(report, "figure");
	psim_figure_backlight(report);
	PUT(report, "figure-end", "text",
	    result->light ? "The ring marks the mean operating point while the backlight is on."
			  : "No operating point was probed or given.");
	if (!result->light)
		return;
	put_facts(report, psim_phrase_light(result));
	if (result->light->steps->len > 1 && result->capture &&
	    result->bus.time == PSIM_TIME_REAL) {
		PUT(report, "figure");
		psim_figure_timeline(report);
		PUT(report, "figure-end", "text", "The typical LED current through the capture.");
	}
}

static void put_sentences(struct psim_report *report, const char *heading,
			  const GPtrArray *sentences)
{
	if (!sentences->len)
		return;
	PUT(report, "heading", "text", heading);
	PUT(report, "list");
	for (unsigned int i = 0; i < sentences->len; i++)
		PUT(report, "item", "text", sentences->pdata[i]);
	PUT(report, "list-end");
}

/* Rows with @verdict and no figures to show, or waived ones. */
static void put_unjudged(struct psim_report *report, enum psim_verdict verdict, const char *heading)
{
	const struct psim_result *result = report->result;
	uint64_t said = 0;

	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT;
	     row++) {
		const gboolean waived = verdict == PSIM_WAIVED;

		if (!row->reported || row->verdict != verdict || (row->count && !waived) ||
		    (said & PSIM_SET(row->id)))
			continue;
		if (!said) {
			PUT(report, "heading", "text", heading);
			PUT(report, "list");
		}

		const uint64_t rows =
			waived ? PSIM_SET(row->id) : psim_phrase_same_reason(result, row);
		g_autofree char *ids = psim_phrase_rows(rows);
		g_autofree char *otherwise =
			g_strconcat("without the waiver its verdict is ",
				    psim_verdict_name(row->unwaived), ".", NULL);

		PUT(report, "rows-item", "rows", ids, "text", waived ? otherwise : row->reason);
		said |= rows;
	}
	if (said)
		PUT(report, "list-end");
}

void psim_report_html(struct psim_report *report)
{
	put_start(report);
	if (report->result->signoff)
		put_sentences(report, "Still to do", report->result->signoff->to_do);
	put_findings(report);
	put_source(report);
	put_timeline(report);
	if (psim_result_rows_with(report->result, PSIM_PASS) |
		    psim_result_rows_with(report->result, PSIM_FAIL) ||
	    report->result->panel)
		put_rows(report);
	if (report->result->signoff)
		psim_report_html_captures(report);
	if (report->result->kind == PSIM_RESULT_CHECK) {
		put_windows(report);
		put_views(report);
		put_backlight(&(struct psim_report){
			psim_result_source(report->result, PSIM_ROW_BACKLIGHT_SUPPLY), report->text,
			FALSE });
	} else {
		put_raw_views(report);
	}
	put_unjudged(report, PSIM_WAIVED, "Waivers");
	put_unjudged(report, PSIM_INCONCLUSIVE, "Undecided without a measurement");
	put_unjudged(report, PSIM_NOT_MEASURED, "Not measured");
	put_unjudged(report, PSIM_NOT_APPLICABLE, "Not applicable");
	put_sentences(report, "Notes", report->result->notes);
	put_sentences(report, "Assumptions", report->result->assumptions);
	PUT(report, "end", "version", psim_version());
}
