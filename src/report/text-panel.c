/* The text of panels: the list, and one panel's limits and pin-out. */
#include "report/layout.h"

#include "base/text.h"
#include "report/phrase.h"

void psim_report_catalog(struct psim_report *report)
{
	static const char *const headings[] = { "Panel",       ">Pixels", ">Bits", ">Covers",
						"Description", "From",	  NULL };
	const GPtrArray *panels = report->result->panels;
	struct psim_table *table = psim_table_new(headings);

	for (unsigned int i = 0; i < panels->len; i++) {
		const struct psim_panel *panel = panels->pdata[i];
		const char *gaps[PSIM_PANEL_TOPICS + 1];

		psim_table_add(table, PSIM_INK_PLAIN, panel->name);
		psim_table_take(table, g_strdup_printf("%dx%d", panel->width, panel->height));
		psim_table_take(table, g_strdup_printf("%d", PSIM_COLOURS * panel->colour_bits));
		psim_table_take(table,
				g_strdup_printf("%zu/%d",
						PSIM_PANEL_TOPICS - psim_panel_gaps(panel, gaps),
						PSIM_PANEL_TOPICS));
		psim_table_add(table, PSIM_INK_PLAIN, panel->description);
		psim_table_add(table, PSIM_INK_PLAIN,
			       panel->built_in ? "built in" : psim_panel_path(panel));
	}
	psim_table_finish(table, report);
	psim_report_notes(report);
}

static char *levels_text(const struct psim_panel *panel, uint32_t pins, const char *when_low,
			 const char *when_high)
{
	GString *text = g_string_new(NULL);

	for (pins &= (uint32_t)panel->pins; pins; pins &= pins - 1)
		psim_text_append(text, "%s%s %s", text->len ? ", " : "",
				 psim_pin_name(psim_pins_first(pins)),
				 panel->active_low & pins & -pins ? when_low : when_high);
	return g_string_free(text, FALSE);
}

static GPtrArray *facts_of(const struct psim_result *result)
{
	const struct psim_panel *panel = result->panel;
	GPtrArray *facts = psim_phrase_source(result);
	g_autofree char *active =
		levels_text(panel, PSIM_HSYNC | PSIM_VSYNC | PSIM_ENAB, "low", "high");
	g_autofree char *normal = levels_text(panel, PSIM_RL | PSIM_UD, "high", "low");
	g_autoptr(GString) modes = g_string_new(NULL);
	const char *gaps[PSIM_PANEL_TOPICS + 1];

	if (*panel->datasheet)
		psim_phrase_fact(facts, "Datasheet", "%s", panel->datasheet);
	if (psim_panel_gaps(panel, gaps)) {
		g_autofree char *list = g_strjoinv(", ", (char **)gaps);

		psim_phrase_fact(facts, "Not given", "%s", list);
	}

	g_autofree char *choice = psim_panel_edge_choice(panel);

	if (panel->edge_is_open)
		psim_phrase_fact(facts, "Latches", "%d bits a colour, on an edge of CK that is %s",
				 panel->colour_bits, choice);
	else
		psim_phrase_fact(facts, "Latches", "%d bits a colour on CK's %s edge",
				 panel->colour_bits, psim_clock_edge_names[panel->latch_edge]);
	for (enum psim_input_mode mode = 0; mode < PSIM_INPUT_MODE_COUNT; mode++)
		if (panel->modes & PSIM_BIT(mode))
			psim_text_append(modes, "%s%s%s", modes->len ? ", " : "",
					 psim_input_mode_names[mode],
					 mode == panel->usual_mode ? " (usual)" : "");
	if (panel->modes)
		psim_phrase_fact(facts, "Input modes", "%s", modes->str);
	psim_phrase_fact(facts, "Active", "%s", active);
	if (*normal)
		psim_phrase_fact(facts, "Normal scan", "%s", normal);
	if (panel->pins & PSIM_HSYNC)
		psim_phrase_fact(facts, "Lines start", "as HSYNC's pulse %s",
				 panel->line_starts_after_pulse ? "ends" : "starts");
	if (panel->first_clock >= 0)
		psim_phrase_fact(facts, "Fixed start", "clock %d with ENAB low; line %d %s",
				 panel->first_clock, panel->first_line,
				 panel->rows_are_fixed ? "always" : "likewise");
	if (panel->backlight.kind != PSIM_BACKLIGHT_NONE)
		psim_phrase_fact(
			facts, "Backlight", "%s typical at %s",
			psim_quantity_label(panel->backlight.luminance_cd_m2.typ, PSIM_LUMINANCE)
				.text,
			psim_quantity_label(panel->backlight.rated_current_a, PSIM_CURRENT).text);
	return facts;
}

/* With those of each mode that has its own. */
static char *limit_text(const struct psim_panel *panel, enum psim_row_id id)
{
	g_autofree char *own = psim_panel_has_row(panel, id)
				       ? psim_phrase_limit(&panel->limits[id], id)
				       : g_strdup("-");
	GString *text = g_string_new(own);

	for (enum psim_input_mode mode = 0; mode < PSIM_INPUT_MODE_COUNT; mode++) {
		g_autoptr(psim_panel) one = panel->modes & PSIM_BIT(mode)
						    ? psim_panel_in_mode(panel, mode, TRUE)
						    : NULL;
		g_autofree char *range = one && psim_panel_has_row(one, id)
						 ? psim_phrase_limit(&one->limits[id], id)
						 : NULL;

		if (range && !g_str_equal(range, own))
			psim_text_append(text, "; %s %s", psim_input_mode_names[mode], range);
	}
	return g_string_free(text, FALSE);
}

static void put_limits(struct psim_report *report)
{
	static const char *const headings[] = { "Row",	    "Symbol", "Unit", ">Limit",
						">Typical", "Source", NULL };
	const struct psim_panel *panel = report->result->panel;
	struct psim_table *table = psim_table_new(headings);

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		const struct psim_limit *limit = &panel->limits[id];

		if (!limit->listed)
			continue;
		psim_table_add(table, PSIM_INK_PLAIN, psim_row_types[id].id);
		psim_table_add(table, PSIM_INK_PLAIN, limit->symbol);
		psim_table_add(table, PSIM_INK_PLAIN, psim_row_types[id].unit);
		psim_table_take(table, limit_text(panel, id));
		psim_table_add(table, PSIM_INK_PLAIN,
			       isnan(limit->typ) ? "" : psim_number_label(limit->typ, 6).text);
		psim_table_add(table, PSIM_INK_PLAIN, limit->source);
	}
	psim_table_finish(table, report);
}

static void put_pinout(struct psim_report *report)
{
	enum {
		COLUMNS = 5
	};
	const struct psim_panel *panel = report->result->panel;
	g_auto(GStrv) pins = g_strsplit(panel->pinout, ",", -1);
	g_autofree char *heading =
		g_strconcat("Pin-out", *panel->connector ? " of " : "", panel->connector, NULL);
	const unsigned int count = g_strv_length(pins);
	const unsigned int rows = (count + COLUMNS - 1) / COLUMNS;

	if (count)
		psim_layout_heading(report, heading);
	for (unsigned int row = 0; row < rows; row++) {
		g_autoptr(GString) line = g_string_new(NULL);

		for (unsigned int pin = row; pin < count; pin += rows)
			g_string_append_printf(line, "  %2u %-8s", pin + 1, g_strstrip(pins[pin]));
		psim_layout_line(report, "%s", g_strchomp(line->str));
	}
}

void psim_report_panel(struct psim_report *report)
{
	psim_layout_facts(report, facts_of(report->result));
	put_limits(report);
	put_pinout(report);
	psim_report_notes(report);
}
