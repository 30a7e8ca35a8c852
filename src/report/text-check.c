/* The text of check and backlight: the rows, what went wrong and where, and one verdict. */
#include "report/layout.h"

#include "base/text.h"
#include "report/phrase.h"

#define SHOWN_WORST 3

/* A capture of the bus alone says nothing of the supplies, and they need not fill its table. */
static gboolean in_table(const struct psim_result *result, const struct psim_row *row)
{
	const enum psim_row_class class = psim_row_types[row->id].class;

	if (class == PSIM_CLASS_POWER && result->kind == PSIM_RESULT_CHECK && !result->bus.analog)
		return row->reported && row->verdict != PSIM_NOT_MEASURED;
	return row->reported &&
	       (row->id != PSIM_ROW_SIGNAL_DEFINED || row->verdict != PSIM_NOT_APPLICABLE);
}

static void put_table(struct psim_report *report)
{
	static const char *const headings[] = { "Row", "Symbol",  "Unit",    ">Limit", ">Measured",
						"+/-", ">Margin", "Verdict", NULL };
	const struct psim_result *result = report->result;
	struct psim_table *table = psim_table_new(headings);

	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT;
	     row++) {
		if (!in_table(result, row))
			continue;
		psim_table_add(table, PSIM_INK_PLAIN, psim_row_types[row->id].id);
		psim_table_add(table, PSIM_INK_PLAIN, psim_result_limit(result, row->id)->symbol);
		psim_table_add(table, PSIM_INK_PLAIN, psim_row_types[row->id].unit);
		psim_table_take(table, psim_phrase_limit_in_force(result, row));
		psim_table_take(table, psim_phrase_measured(row));
		psim_table_take(table, psim_phrase_uncertainty(row));
		psim_table_take(table, psim_phrase_margin(row));
		psim_table_add(table, psim_ink_of(row->verdict),
			       row->verdict == PSIM_FAIL ? "FAIL"
							 : psim_verdict_name(row->verdict));
	}
	psim_table_finish(table, report);
}

static void put_failure(struct psim_report *report, const struct psim_row *row, int indent,
			size_t shown)
{
	g_autofree char *tally = psim_phrase_tally(row);

	psim_layout_line(report, "%*s%s: %s%s%s", indent, "", psim_row_types[row->id].id,
			 row->by_average ? "by its average" : tally, row->reason ? ". " : "",
			 row->reason ? row->reason : "");
	for (size_t i = 0; i < MIN(psim_phrase_worst_count(row), shown) && row->violations; i++) {
		g_autofree char *sample =
			psim_phrase_measurement(report->result, row, &row->worst[i]);

		psim_layout_line(report, "%*s  %s", indent, "", sample);
	}
}

uint64_t psim_report_findings(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	uint64_t explained = 0;

	if (result->findings->len)
		psim_layout_heading(report, "Findings");
	for (unsigned int i = 0; i < result->findings->len; i++) {
		const struct psim_finding *finding =
			&g_array_index(result->findings, struct psim_finding, i);
		const uint64_t failed = finding->rows & psim_result_rows_with(result, PSIM_FAIL);
		g_autofree char *undecided = psim_phrase_rows(finding->rows & ~failed);

		g_string_append(report->text, "  ");
		psim_layout_put(report, PSIM_INK_BOLD, finding->id);
		psim_layout_line(report, ": %s%s", psim_phrase_weight(finding), finding->evidence);
		psim_layout_line(report, "    Remedy: %s", finding->remedy);
		for (uint64_t rest = failed & ~explained; rest; rest &= rest - 1)
			put_failure(report, &result->rows[__builtin_ctzll(rest)], 4,
				    failed & (failed - 1) ? 1 : SHOWN_WORST);
		if (*undecided)
			psim_layout_line(report, "    Undecided: %s", undecided);
		explained |= failed;
	}
	return explained;
}

static void put_reasons(struct psim_report *report, enum psim_verdict verdict, const char *heading)
{
	const struct psim_result *result = report->result;
	uint64_t said = 0;
	uint64_t hidden = 0;
	const uint32_t unproven = result->check ? result->check->unproven_pins : 0;

	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT;
	     row++) {
		if (!row->reported || row->verdict != verdict || !row->reason ||
		    (said & PSIM_SET(row->id)))
			continue;
		if (!said && !hidden)
			psim_layout_heading(report, heading);
		if (!in_table(result, row)) {
			hidden |= PSIM_SET(row->id);
			continue;
		}

		const uint64_t rows = psim_phrase_same_reason(result, row);
		g_autofree char *ids = psim_phrase_rows(rows);

		psim_layout_line(report, "  %s: %s", ids, row->reason);
		said |= rows;
	}
	if (verdict == PSIM_NOT_MEASURED && (unproven & PSIM_DATA) && !result->signoff &&
	    result->rows[PSIM_ROW_DATA_SETUP].count) {
		g_autofree char *pins = psim_pins_text(unproven & PSIM_DATA &
						       ~(result->rows[PSIM_ROW_DATA_SETUP].pins |
							 result->rows[PSIM_ROW_DATA_HOLD].pins));

		if (*pins && !said && !hidden)
			psim_layout_heading(report, heading);
		if (*pins)
			psim_layout_line(
				report,
				"  Setup and hold of %s: they are not probed, or never change.",
				pins);
	}
	if (hidden)
		psim_layout_line(
			report,
			"  The supply and backlight rows need analog channels, and do not hold back a pass.");
}

static void add_average(struct psim_table *table, const struct psim_average *average)
{
	psim_table_take(table, isnan(average->hold_ns)
				       ? g_strdup("-")
				       : psim_text_printf("%.2f", average->setup_ns));
	psim_table_take(table, isnan(average->hold_ns)
				       ? g_strdup("-")
				       : psim_text_printf("%.2f", average->hold_ns));
	psim_table_take(table, isnan(average->hold_ns)
				       ? g_strdup("")
				       : psim_text_printf("%.2f", average->error_ns));
}

static gboolean is_open(const struct psim_result *result, enum psim_pin pin, enum psim_side side)
{
	const struct psim_row *row = &result->rows[psim_row_of_pin(pin, side)];

	return (row->verdict == PSIM_INCONCLUSIVE || row->by_average) &&
	       (row->undecided_pins & PSIM_SET(pin));
}

/* Only for the pins that sampling left undecided, in rows that nothing else has settled. */
static void put_averages(struct psim_report *report)
{
	static const char *const headings[] = { "Pin",	">Rising: setup",  ">hold",
						">+/-", ">Falling: setup", ">hold",
						">+/-", ">Scatter",	   NULL };
	const struct psim_result *result = report->result;
	struct psim_table *table = NULL;
	gboolean wanted = FALSE;

	for (int i = 0; i <= PSIM_PIN_ENAB && result->bus.on_grid; i++) {
		const enum psim_pin pin = (enum psim_pin)i;
		const struct psim_average *averages = result->check->windows[pin].averages;
		const gboolean open = pin != PSIM_PIN_CK && (is_open(result, pin, PSIM_SETUP) ||
							     is_open(result, pin, PSIM_HOLD));

		wanted |= open && (averages[0].edges || averages[1].edges);
		if (!open || (isnan(averages[0].hold_ns) && isnan(averages[1].hold_ns)))
			continue;
		if (!table)
			table = psim_table_new(headings);
		psim_table_add(table, PSIM_INK_PLAIN, psim_pin_name(pin));
		add_average(table, &averages[PSIM_EDGE_RISING]);
		add_average(table, &averages[PSIM_EDGE_FALLING]);
		psim_table_take(table, psim_text_printf("%.2f", fmax(averages[0].scatter_ns,
								     averages[1].scatter_ns)));
	}
	if (!wanted)
		return;
	psim_layout_heading(report, "Finer than a sample");
	if (!table) {
		psim_layout_line(
			report,
			"  No estimate: the pixel clock is locked to the sample clock, or the pins change too seldom.");
		return;
	}
	psim_layout_line(
		report,
		"  In ns, for the pin's own rising and falling edges. Each is the worst mean of many edges, and not the worst edge; the scatter is between those means.");
	psim_table_finish(table, report);
}

static void put_verdict(struct psim_report *report)
{
	g_autofree char *word = g_ascii_strup(psim_verdict_name(report->result->verdict), -1);
	g_autofree char *sentence = psim_phrase_verdict(report->result);

	g_string_append_c(report->text, '\n');
	psim_layout_put(report, psim_ink_of(report->result->verdict), word);
	psim_layout_line(report, ": %s", sentence);
}

/* What matters most comes last, beside the closing line, where a terminal leaves it in view. */
void psim_report_rows(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	const gboolean is_check = result->kind == PSIM_RESULT_CHECK;

	if (result->panel || result->rows[PSIM_ROW_CONFIG_MATCH].reported ||
	    result->rows[PSIM_ROW_PICTURE_MATCH].reported)
		put_table(report);
	if (is_check && result->light) {
		psim_layout_heading(report, "Backlight, while it is on");
		psim_layout_facts(report, psim_phrase_light(result));
	}
	psim_report_notes(report);
	if (is_check)
		put_reasons(report, PSIM_NOT_MEASURED, "Not measured");
	put_reasons(report, PSIM_PASS, "Passed on trust");
	put_reasons(report, PSIM_INCONCLUSIVE, "Undecided");
	if (is_check)
		put_averages(report);
	if (result->signoff)
		psim_layout_list(report, "Still to do", result->signoff->to_do);

	const uint64_t failed =
		psim_result_rows_with(result, PSIM_FAIL) & ~psim_report_findings(report);

	if (failed)
		psim_layout_heading(report, "Failures");
	for (uint64_t rest = failed; rest; rest &= rest - 1)
		put_failure(report, &result->rows[__builtin_ctzll(rest)], 2, SHOWN_WORST);
	put_verdict(report);
}

static void put_hookups(struct psim_report *report)
{
	static const char *const headings[] = { "Hook-up", "File",   ">Rate",
						"Decides", "Result", NULL };
	const GArray *hookups = report->result->signoff->hookups;
	struct psim_table *table = psim_table_new(headings);

	for (unsigned int i = 0; i < hookups->len; i++) {
		const struct psim_hookup *hookup = &g_array_index(hookups, struct psim_hookup, i);
		const struct psim_result *part = hookup->result;
		const gboolean fails = part && part->verdict == PSIM_FAIL;

		psim_table_add(table, PSIM_INK_PLAIN, hookup->name);
		psim_table_add(table, PSIM_INK_PLAIN, hookup->path);
		psim_table_add(table, PSIM_INK_PLAIN,
			       part && !isnan(part->capture->samplerate_hz)
				       ? psim_quantity_label(part->capture->samplerate_hz,
							     PSIM_SAMPLE_RATE)
						 .text
				       : "-");
		psim_table_take(table, psim_pins_text(part ? part->check->proven_pins |
								      (part->bus.analog &
								       ~(uint64_t)(PSIM_BLEN - 1))
							   : 0));
		psim_table_add(table,
			       fails ? PSIM_INK_BAD : (part ? PSIM_INK_PLAIN : PSIM_INK_UNSURE),
			       fails ? "FAIL" : (part ? "no fail" : "to do"));
	}
	psim_table_finish(table, report);
}

void psim_report_check(struct psim_report *report)
{
	const struct psim_result *result = report->result;

	psim_layout_facts(report, psim_phrase_source(result));
	if (result->signoff)
		put_hookups(report);
	psim_report_rows(report);
}

static void put_curve(struct psim_report *report)
{
	static const char *const headings[] = { ">VBRT (V)", ">Current (mA): min",	">typ",
						">max",	     ">Luminance (cd/m2): min", ">typ",
						NULL };
	static const char *const bare_headings[] = { ">Current (mA)", ">Luminance (cd/m2): min",
						     ">typ", NULL };
	const struct psim_backlight *backlight = &report->result->panel->backlight;
	const gboolean driver = backlight->kind == PSIM_BACKLIGHT_LED_DRIVER;
	struct psim_table *table = psim_table_new(driver ? headings : bare_headings);
	const struct psim_light_point *curve = report->result->curve;

	for (const struct psim_light_point *point = curve; point < curve + PSIM_CURVE_POINTS;
	     point++) {
		if (driver) {
			psim_table_take(table, psim_text_printf("%.2f", point->vbrt_v));
			psim_table_take(table,
					psim_text_printf("%.1f", 1e3 * point->current_a.min));
		}
		psim_table_take(table, psim_text_printf("%.*f", driver ? 1 : 2,
							1e3 * point->current_a.typ));
		if (driver)
			psim_table_take(table,
					psim_text_printf("%.1f", 1e3 * point->current_a.max));
		psim_table_take(table, psim_text_printf("%.0f", point->luminance_cd_m2.min));
		psim_table_take(table, psim_text_printf("%.0f", point->luminance_cd_m2.typ));
	}
	psim_table_finish(table, report);
}

void psim_report_backlight(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	GPtrArray *facts = psim_phrase_source(result);

	g_ptr_array_extend_and_steal(facts, psim_phrase_light(result));
	psim_layout_facts(report, facts);
	if (result->curve_only) {
		put_curve(report);
		psim_report_notes(report);
	} else {
		psim_report_rows(report);
	}
}
