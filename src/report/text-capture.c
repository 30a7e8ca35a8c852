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
		psim_table_take(table, psim_pins_text(channel->pins));
	}
	psim_table_finish(table, report);
	psim_report_notes(report);
}

static void add_known(GString *text, const char *before, double value,
		      enum psim_dimension dimension, const char *after)
{
	if (isfinite(value))
		psim_text_append(text, "%s%s%s%s", text->len ? ", " : "", before,
				 psim_quantity_label(value, dimension).text, after);
}

static void add_fact(GPtrArray *facts, const char *label, GString *text)
{
	psim_phrase_fact(facts, label, "%s", text->len ? text->str : "not measured");
	g_string_truncate(text, 0);
}

static const char *polarity_text(enum psim_polarity polarity)
{
	static const char *const names[] = { "-", "active low", "active high" };

	return names[polarity];
}

static void add_axis(struct psim_table *table, const char *name, const struct psim_mode_axis *axis)
{
	const double values[] = { axis->total, axis->active, axis->front, axis->sync, axis->back };

	psim_table_add(table, PSIM_INK_PLAIN, name);
	for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
		psim_table_add(table, PSIM_INK_PLAIN,
			       isnan(values[i]) ? "-" : psim_number_label(values[i], 9).text);
	psim_table_add(table, PSIM_INK_PLAIN, polarity_text(axis->polarity));
}

void psim_report_measure(struct psim_report *report)
{
	static const char *const headings[] = { "",	 ">Total",	">Active", ">Front porch",
						">Sync", ">Back porch", "Sync is", NULL };
	static const char *const edges[] = { "not measured", "changes on CK's rising edge",
					     "changes on CK's falling edge" };
	const struct psim_result *result = report->result;
	const struct psim_mode *mode = &result->mode;
	GPtrArray *facts = psim_phrase_source(result);
	g_autoptr(GString) text = g_string_new(NULL);
	g_autofree char *panels = psim_panel_names(result->measure->panels);
	struct psim_table *table = psim_table_new(headings);

	add_known(text, "", mode->clock_hz, PSIM_FREQUENCY, "");
	add_known(text, "", round(mode->duty_percent * 10) / 10, PSIM_PERCENT, " duty");
	add_known(text, "jitter ", mode->clock_jitter_s, PSIM_TIME, " peak to peak");
	add_fact(facts, "Clock", text);
	add_known(text, "", mode->line_s, PSIM_TIME, "");
	add_known(text, "", 1 / mode->line_s, PSIM_FREQUENCY, "");
	add_known(text, "jitter ", mode->line_jitter_s, PSIM_TIME, " peak to peak");
	add_fact(facts, "Line", text);
	add_known(text, "", mode->frame_s, PSIM_TIME, "");
	add_known(text, "", 1 / mode->frame_s, PSIM_FREQUENCY, "");
	add_fact(facts, "Frame", text);
	psim_phrase_fact(facts, "Data", "%s", edges[mode->drive]);
	psim_phrase_fact(facts, "ENAB", "%s",
			 mode->enab ? polarity_text(mode->enab) : "not measured");
	psim_phrase_fact(facts, "Fits", "%s%s", *panels ? panels : "no known panel",
			 *panels ? ", by its rates and counts as far as they are probed" : "");
	psim_layout_facts(report, facts);
	add_axis(table, "Clocks", &mode->horizontal);
	add_axis(table, "Lines", &mode->vertical);
	psim_table_finish(table, report);
	psim_report_findings(report);
	psim_report_notes(report);
}
