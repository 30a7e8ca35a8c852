/* The text of info and measure. */
#include "report/layout.h"

#include "base/text.h"
#include "report/phrase.h"

static char *activity_text(const struct psim_channel_summary *channel)
{
	if (!isnan(channel->min_v))
		return psim_text_printf("%s..%s V", psim_number_label(channel->min_v, 3).text,
					psim_number_label(channel->max_v, 3).text);
	return g_strdup(isnan(channel->frequency_hz)
				? "-"
				: psim_quantity_label(channel->frequency_hz, PSIM_FREQUENCY).text);
}

static char *pin_text(const struct psim_channel_summary *channel)
{
	g_autofree char *pins = psim_pins_text(channel->carries ? channel->carries : channel->pins);

	if (!channel->carries)
		return g_steal_pointer(&pins);
	return psim_text_printf("carries %s%s%s",
				channel->carries & (channel->carries - 1) ? "one of " : "", pins,
				channel->carries_inverted ? ", inverted" : "");
}

void psim_report_calibration(struct psim_report *report)
{
	static const char *const headings[] = { "Channel", ">Delay (ns)", ">Rise less fall (ns)",
						NULL };
	const struct psim_calibration_result *calibration = report->result->calibration;
	GPtrArray *facts = psim_phrase_source(report->result);
	struct psim_table *table = psim_table_new(headings);
	double skew_s = 0;

	psim_phrase_fact(facts, "Clock", "%s",
			 psim_quantity_label(calibration->clock_hz, PSIM_FREQUENCY).text);
	psim_layout_facts(report, facts);
	for (unsigned int i = 0; i < calibration->delays->len; i++) {
		const struct psim_channel_delay *delay =
			&g_array_index(calibration->delays, struct psim_channel_delay, i);

		psim_table_add(table, PSIM_INK_PLAIN, delay->name);
		psim_table_take(table,
				psim_text_printf("%.2f", round(1e11 * delay->delay_s) / 100 + 0));
		psim_table_take(table, psim_text_printf(
					       "%.2f", round(1e11 * delay->asymmetry_s) / 100 + 0));
		skew_s = fmax(skew_s, fabs(delay->asymmetry_s) + 2 * calibration->error_s);
	}
	psim_table_finish(table, report);
	psim_layout_line(report, "%s", "");
	psim_layout_line(
		report,
		"Each is against the first, and good to %.2f ns. With these taken off, give --skew %.1fns.",
		ceil(1e11 * calibration->error_s) / 100, ceil(1e10 * skew_s) / 10);
	psim_report_notes(report);
}

void psim_report_info(struct psim_report *report)
{
	static const char *const headings[] = { "Channel",	   "Kind", ">Edges",
						">Mean frequency", "Pin",  NULL };
	const GArray *channels = report->result->capture->channels;
	struct psim_table *table = psim_table_new(headings);

	psim_layout_facts(report, psim_phrase_source(report->result));
	for (unsigned int i = 0; i < channels->len; i++) {
		const struct psim_channel_summary *channel =
			&g_array_index(channels, struct psim_channel_summary, i);

		psim_table_add(table, PSIM_INK_PLAIN, channel->name);
		psim_table_add(table, PSIM_INK_PLAIN, channel->analog ? "analog" : "logic");
		psim_table_take(table, channel->analog ? g_strdup("-")
						       : g_strdup_printf("%" G_GUINT64_FORMAT,
									 channel->edges));
		psim_table_take(table, activity_text(channel));
		psim_table_take(table, pin_text(channel));
	}
	psim_table_finish(table, report);
	psim_report_notes(report);
}

static void add_axis(struct psim_table *table, const char *name, const struct psim_mode_axis *axis)
{
	const double values[] = { axis->total, axis->active, axis->front, axis->sync, axis->back };

	psim_table_add(table, PSIM_INK_PLAIN, name);
	for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
		psim_table_add(table, PSIM_INK_PLAIN,
			       isnan(values[i]) ? "-" : psim_number_label(values[i], 9).text);
	psim_table_add(table, PSIM_INK_PLAIN, psim_phrase_polarity(axis->polarity));
}

void psim_report_measure(struct psim_report *report)
{
	static const char *const headings[] = { "",	 ">Total",	">Active", ">Front porch",
						">Sync", ">Back porch", "Sync is", NULL };
	const struct psim_mode *mode = &report->result->mode;
	GPtrArray *facts = psim_phrase_source(report->result);
	struct psim_table *table = psim_table_new(headings);

	psim_phrase_mode(report->result, facts);
	psim_layout_facts(report, facts);
	add_axis(table, "Clocks", &mode->horizontal);
	add_axis(table, "Lines", &mode->vertical);
	psim_table_finish(table, report);
	if (report->result->rows) {
		psim_report_rows(report);
	} else {
		psim_report_notes(report);
		psim_report_findings(report);
	}
}
