/* The text of regress. */
#include "report/layout.h"

void psim_report_regression(struct psim_report *report)
{
	static const char *const words[] = { "same   ", "CHANGED", "ERROR  ", "written" };
	static const enum psim_ink inks[] = { PSIM_INK_GOOD, PSIM_INK_BAD, PSIM_INK_BAD,
					      PSIM_INK_UNSURE };
	const GArray *cases = report->result->regression->cases;
	unsigned int counts[G_N_ELEMENTS(words)] = { 0 };

	for (unsigned int i = 0; i < cases->len; i++) {
		const struct psim_case *each = &g_array_index(cases, struct psim_case, i);

		counts[each->outcome]++;
		psim_layout_put(report, inks[each->outcome], words[each->outcome]);
		psim_layout_line(report, "  %s", each->name);
		for (unsigned int j = 0; j < each->details->len; j++) {
			g_auto(GStrv) lines = g_strsplit(each->details->pdata[j], "\n", -1);

			for (char **line = lines; *line; line++)
				psim_layout_line(report, "           %s", *line);
		}
	}
	g_string_append_c(report->text, '\n');
	psim_layout_line(report, "%u as expected, %u changed, %u in error, %u written.",
			 counts[PSIM_OUTCOME_SAME], counts[PSIM_OUTCOME_CHANGED],
			 counts[PSIM_OUTCOME_ERROR], counts[PSIM_OUTCOME_WRITTEN]);
}
