/* Rows and verdicts in words. */
#include "report/phrase.h"

#include "base/text.h"

/* Under this frame rate, most panels flicker or fade. */
#define SLOW_FRAMES_HZ 30

struct psim_label psim_phrase_number(const struct psim_row *row, double value)
{
	if (!(row->uncertainty > 0))
		return psim_number_label(value, 6);

	/* Down to the uncertainty's first digit, and at least to tenths. */
	const double scale = pow(10, fmin(fmax(-floor(log10(row->uncertainty) + 1e-9), 1), 12));

	return psim_number_label(round(value * scale) / scale, 9);
}

static char *range_text(const struct psim_bound *min, const struct psim_bound *max)
{
	const struct psim_label low = psim_bound_label(min);
	const struct psim_label high = psim_bound_label(max);

	if (!*high.text)
		return g_strconcat(">= ", low.text, NULL);
	if (!*low.text)
		return g_strconcat(max->constant == 0 && psim_bound_is_constant(max) ? "" : "<= ",
				   high.text, NULL);
	return g_str_equal(low.text, high.text) ? g_strdup(low.text)
						: g_strconcat(low.text, "..", high.text, NULL);
}

char *psim_phrase_limit(const struct psim_limit *limit, enum psim_row_id id)
{
	g_autofree char *range = range_text(&limit->min, &limit->max);
	g_autofree char *enab_low = range_text(&limit->min_enab_low, &limit->max_enab_low);

	if (!isnan(limit->low_max.constant))
		return psim_text_printf("<= %s, >= %s", psim_bound_label(&limit->low_max).text,
					psim_bound_label(&limit->high_min).text);
	if (id == PSIM_ROW_VSYNC_PERIOD && !g_str_equal(range, enab_low))
		return psim_text_printf("%s; ENAB low %s", range, enab_low);
	return g_steal_pointer(&range);
}

char *psim_phrase_limit_in_force(const struct psim_result *result, const struct psim_row *row)
{
	const struct psim_bound min = { .constant = row->worst[0].min };
	const struct psim_bound max = { .constant = row->worst[0].max };
	const struct psim_limit *limit = psim_result_limit(result, row->id);

	if (row->id != PSIM_ROW_VSYNC_PERIOD)
		return psim_phrase_limit(limit, row->id);
	return row->count ? range_text(&min, &max) : range_text(&limit->min, &limit->max);
}

char *psim_phrase_measured(const struct psim_row *row)
{
	const struct psim_label min = psim_phrase_number(row, row->min);
	const struct psim_label max = psim_phrase_number(row, row->max);

	if (!row->count)
		return g_strdup("-");
	return g_str_equal(min.text, max.text) ? g_strdup(min.text)
					       : g_strconcat(min.text, "..", max.text, NULL);
}

char *psim_phrase_uncertainty(const struct psim_row *row)
{
	return g_strdup(
		row->uncertainty > 0 && isfinite(row->uncertainty)
			? psim_number_label(row->uncertainty, 2 + (row->uncertainty >= 10)).text
			: "");
}

char *psim_phrase_margin(const struct psim_row *row)
{
	const double margin = row->worst[0].margin;

	if (!row->count || isnan(margin))
		return g_strdup("-");
	return g_strconcat(margin > 0 ? "+" : "", psim_phrase_number(row, margin).text, NULL);
}

char *psim_phrase_tally(const struct psim_row *row)
{
	const uint64_t count = row->violations ? row->violations : row->undecided;
	g_autofree char *pins = psim_pins_text(row->faulty_pins);

	if (!count)
		return g_strdup("");
	return psim_text_printf("%" G_GUINT64_FORMAT " %s%s%s%s", count,
				row->violations ? "violation" : "undecided measurement",
				count == 1 ? "" : "s", *pins ? " on " : "", pins);
}

char *psim_phrase_measurement(const struct psim_result *result, const struct psim_row *row,
			      const struct psim_measurement *measurement)
{
	const struct psim_row_type *type = &psim_row_types[row->id];
	const struct psim_limit *limit = psim_result_limit(result, row->id);
	const double nearest = psim_measurement_limit(measurement);
	const char *bound = !measurement->cut_off		? ""
			    : type->dimension == PSIM_FREQUENCY ? "at most "
								: "at least ";
	const struct psim_result *source = psim_result_source(result, row->id);
	g_autofree char *place = psim_measurement_place_text(source, measurement);
	GString *text = g_string_new(NULL);

	if (measurement->pin != PSIM_PIN_NONE)
		psim_text_append(text, "%s: ", psim_pin_name(measurement->pin));
	if (type->dimension == PSIM_NUMBER)
		g_string_append(text, row->id == PSIM_ROW_SIGNAL_DEFINED
					      ? "unknown"
					      : "not as the panel needs");
	else
		psim_text_append(text, "%s%s %s", bound,
				 psim_phrase_number(row, measurement->value).text, type->unit);
	if (nearest != limit->min.constant && nearest != limit->max.constant)
		psim_text_append(text, " against %s", psim_number_label(nearest, 5).text);
	if (*place)
		psim_text_append(text, " at %s", place);
	if (source != result)
		psim_text_append(text, ", in %s", source->capture->path);
	return g_string_free(text, FALSE);
}

size_t psim_phrase_worst_count(const struct psim_row *row)
{
	size_t count = 0;

	while (count < row->worst_count && row->worst[count].verdict == row->worst[0].verdict &&
	       row->worst[count].verdict != PSIM_PASS)
		count++;
	return count;
}

char *psim_phrase_rows(uint64_t rows)
{
	GString *text = g_string_new(NULL);

	for (; rows; rows &= rows - 1)
		psim_text_append(text, "%s%s", text->len ? ", " : "",
				 psim_row_types[__builtin_ctzll(rows)].id);
	return g_string_free(text, FALSE);
}

const char *psim_phrase_weight(const struct psim_finding *finding)
{
	if (!finding->is_fault)
		return "(note) ";
	return finding->waived ? "(waived) " : "";
}

uint64_t psim_phrase_same_reason(const struct psim_result *result, const struct psim_row *row)
{
	uint64_t rows = 0;

	for (const struct psim_row *other = result->rows; other < result->rows + PSIM_ROW_COUNT;
	     other++)
		if (other->reported && other->verdict == row->verdict &&
		    g_strcmp0(other->reason, row->reason) == 0)
			rows |= PSIM_SET(other->id);
	return rows;
}

static void add_clause(GString *text, uint64_t rows, const char *one, const char *many)
{
	const int count = __builtin_popcountll(rows);
	g_autofree char *ids = psim_phrase_rows(rows);

	if (!count)
		return;
	g_string_append(text, text->len ? "; " : "");
	if (count <= 3)
		psim_text_append(text, "%s %s", ids, count == 1 ? one : many);
	else
		psim_text_append(text, "%d rows %s", count, many);
}

/* That is as likely to be a dead pin as a choice. */
static gboolean passes_without_enab(const struct psim_result *result)
{
	const struct psim_result *source = psim_result_source(result, PSIM_ROW_HSYNC_PERIOD);

	return result->panel && source->activity && source->capture &&
	       source->activity->pins[PSIM_PIN_HSYNC].edges &&
	       (source->bus.probed & PSIM_ENAB & ~psim_moving_pins(source->activity));
}

/* A fault that no row shows. Beside a row that fails, the findings speak for themselves. */
static void add_faults(GString *text, const struct psim_result *result)
{
	g_autoptr(GPtrArray) faults = psim_result_faults(result);

	if (!faults->len || result->verdict == PSIM_FAIL || psim_result_misplaces_clock(result))
		return;
	psim_text_append(text, "%s%s", text->len ? "; " : "",
			 faults->len > 1 ? "there are faults, " : "there is a fault, ");
	for (unsigned int i = 0; i < faults->len; i++)
		psim_text_append(text, "%s%s", i ? " and " : "", (const char *)faults->pdata[i]);
}

/* What a reader who sees only the closing line must still know. */
static void add_provisos(GString *text, const struct psim_result *result)
{
	const struct psim_panel *panel = result->panel;
	const double rate_hz = 1 / result->mode.frame_s;

	if (!panel || !result->check || result->verdict == PSIM_FAIL)
		return;
	if (result->check->edge_is_assumed)
		psim_text_append(text, ", if the panel latches on the %s edge",
				 psim_clock_edge_names[result->check->latch_edge]);
	if (rate_hz < SLOW_FRAMES_HZ &&
	    isnan(panel->limits[PSIM_ROW_CLOCK_FREQUENCY].min.constant) &&
	    isnan(panel->limits[PSIM_ROW_HSYNC_PERIOD_TIME].max.constant))
		psim_text_append(
			text,
			"; the frame rate is only %s Hz, which is not judged, since this panel's file has no least clock",
			psim_number_label(rate_hz, 2).text);
	if (result->verdict == PSIM_PASS && passes_without_enab(result))
		g_string_append(text, "; ENAB is probed and stays low, which this panel allows");
	if (result->verdict == PSIM_PASS && result->findings->len)
		g_string_append(text, ", but see the findings");
}

char *psim_phrase_verdict(const struct psim_result *result)
{
	uint64_t rows[PSIM_WAIVED + 1] = { 0 };
	gboolean trusted = FALSE;
	GString *text = g_string_new(NULL);

	for (const struct psim_row *row = result->rows; row < result->rows + PSIM_ROW_COUNT; row++)
		if (row->reported &&
		    (row->verdict != PSIM_NOT_MEASURED || psim_row_holds_back(row->id)))
			rows[row->verdict] |= PSIM_SET(row->id);
	PSIM_EACH_ROW (id, rows[PSIM_PASS])
		trusted |= result->rows[id].by_average;
	if (result->check && result->check->held_back)
		g_string_append(text, result->check->held_back);
	if (psim_result_misplaces_clock(result))
		psim_text_append(text, "%sthe clock is not on CK, so mend that first",
				 text->len ? "; " : "");
	else if (!result->panel)
		g_string_append(text, "with no --panel, no datasheet's limit is judged");
	add_faults(text, result);
	add_clause(text, rows[PSIM_FAIL], "fails", "fail");
	add_clause(text, rows[PSIM_INCONCLUSIVE], "is undecided", "are undecided");
	add_clause(text, rows[PSIM_NOT_MEASURED], "is not measured", "are not measured");
	add_clause(text, rows[PSIM_WAIVED], "is waived", "are waived");

	const int passed = __builtin_popcountll(rows[PSIM_PASS]);

	if (result->verdict == PSIM_FAIL && !rows[PSIM_FAIL])
		g_string_append(text, text->len ? "; the brightness is out of reach"
						: "the brightness is out of reach");
	else if (passed || result->panel)
		psim_text_append(text, "%s%d %s", text->len ? "; " : "", passed,
				 passed == 1 ? "row passes" : "rows pass");
	if (result->check && (result->check->proven_pins | result->check->unproven_pins))
		psim_text_append(text, "; setup and hold are %s on %d of %d pins%s",
				 rows[PSIM_FAIL] || trusted ? "decided" : "proven",
				 __builtin_popcount(result->check->proven_pins),
				 __builtin_popcount(result->check->proven_pins |
						    result->check->unproven_pins),
				 trusted ? ", by trusting averages" : "");
	add_provisos(text, result);
	return g_string_free(g_string_append_c(text, '.'), FALSE);
}
