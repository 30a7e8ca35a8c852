/* What a sign-off adds to the page: which capture proves what, and what each one is. */
#include "report/template.h"

#include "base/text.h"
#include "report/phrase.h"

#define PUT(report, ...) psim_template_put(report, "report.html", __VA_ARGS__, NULL)

/* One for each capture, which is NULL until it is made, and last the board's own. */
static const struct psim_result *column_at(const struct psim_result *result, unsigned int index)
{
	const GArray *hookups = result->signoff->hookups;

	return index < hookups->len ? g_array_index(hookups, struct psim_hookup, index).result
				    : result;
}

static void start_grid(struct psim_report *report, const char *corner)
{
	PUT(report, "grid", "text", corner);
	for (unsigned int i = 1; i <= report->result->signoff->hookups->len; i++)
		PUT(report, "grid-column", "text", psim_number_label(i, 9).text);
	PUT(report, "grid-column", "text", "Board");
	PUT(report, "grid-body");
}

static void put_pin_cell(struct psim_report *report, const struct psim_result *part,
			 enum psim_pin pin)
{
	const struct psim_pin_window *window = &part->check->windows[pin];
	enum psim_verdict verdict =
		part->check->proven_pins & PSIM_BIT(pin) ? PSIM_PASS : PSIM_INCONCLUSIVE;
	g_autofree char *text =
		isnan(window->setup_ns + window->hold_ns)
			? g_strdup(part->signoff ? "open" : "still")
			: psim_text_printf("%.3g / %.3g", window->setup_ns, window->hold_ns);

	for (enum psim_side side = PSIM_SETUP; side <= PSIM_HOLD; side++) {
		const struct psim_row *row = &part->rows[psim_row_of_pin(pin, side)];

		if (row->unwaived == PSIM_FAIL &&
		    ((row->faulty_pins | (row->by_average ? row->undecided_pins : 0)) &
		     PSIM_SET(pin)))
			verdict = PSIM_FAIL;
	}
	PUT(report, "grid-cell", "verdict", psim_verdict_name(verdict), "text", text);
}

static void put_pins(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	const GArray *hookups = result->signoff->hookups;

	start_grid(report, "Setup / hold, ns");
	for (int i = 0; i < PSIM_LOGIC_PINS; i++) {
		const enum psim_pin pin = psim_pin_listed(i);

		if (!((result->check->proven_pins | result->check->unproven_pins) & PSIM_BIT(pin)))
			continue;
		PUT(report, "grid-row", "text", psim_pin_name(pin));
		for (unsigned int column = 0; column <= hookups->len; column++) {
			const struct psim_result *part = column_at(result, column);

			if (part && (part == result || (part->bus.probed & PSIM_SET(pin))))
				put_pin_cell(report, part, pin);
			else if (!part &&
				 (g_array_index(hookups, struct psim_hookup, column).planned_pins &
				  PSIM_SET(pin)))
				PUT(report, "grid-cell", "verdict", "not-measured", "text",
				    "to do");
			else
				PUT(report, "grid-blank");
		}
		PUT(report, "grid-row-end");
	}
	PUT(report, "rows-end");
}

static void put_rows(struct psim_report *report)
{
	const struct psim_result *result = report->result;

	start_grid(report, "Margin");
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		if (!result->rows[id].reported || result->rows[id].verdict == PSIM_NOT_APPLICABLE)
			continue;
		PUT(report, "grid-row", "text", psim_row_types[id].id);
		for (unsigned int column = 0; column <= result->signoff->hookups->len; column++) {
			const struct psim_result *part = column_at(result, column);
			const struct psim_row *row = part ? &part->rows[id] : NULL;
			g_autofree char *margin = row ? psim_phrase_margin(row) : NULL;

			if (row && row->reported && (row->count || part == result))
				PUT(report, "grid-cell", "verdict", psim_verdict_name(row->verdict),
				    "text", row->count ? margin : "none");
			else
				PUT(report, "grid-blank");
		}
		PUT(report, "grid-row-end");
	}
	PUT(report, "rows-end");
}

static void put_hookup(struct psim_report *report, const struct psim_hookup *hookup,
		       unsigned int number)
{
	g_autoptr(GPtrArray) facts = hookup->result ? psim_phrase_source(hookup->result)
						    : g_ptr_array_new_with_free_func(g_free);

	if (!hookup->result) {
		psim_phrase_fact(facts, "To do", "%s", hookup->path);
		psim_phrase_fact(facts, "Map", "%s", hookup->map ? hookup->map : "by name");
	}
	PUT(report, "hookup", "number", psim_number_label(number, 9).text, "name", hookup->name);
	PUT(report, "facts");
	/* The first is the panel, which all share. */
	for (unsigned int i = hookup->result ? 2 : 0; i < facts->len; i += 2)
		PUT(report, "fact", "label", facts->pdata[i], "text", facts->pdata[i + 1]);
	PUT(report, "facts-end");
	PUT(report, "block-end");
}

void psim_report_html_captures(struct psim_report *report)
{
	const GArray *hookups = report->result->signoff->hookups;

	PUT(report, "heading", "text", "Which capture proves what");
	PUT(report, "key", "text",
	    "The columns are the captures, as numbered below. A row fails if it fails in any, and one capture may settle what another leaves open.");
	put_pins(report);
	put_rows(report);
	PUT(report, "heading", "text", "The captures");
	for (unsigned int i = 0; i < hookups->len; i++)
		put_hookup(report, &g_array_index(hookups, struct psim_hookup, i), i + 1);
}
