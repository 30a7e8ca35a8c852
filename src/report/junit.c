/* JUnit XML, as Jenkins and GitLab read it: a test case for each row, or for each capture. */
#include "report/template.h"

#include "base/text.h"
#include "report/phrase.h"

#define PUT(report, ...) psim_template_put(report, "junit.xml", __VA_ARGS__, NULL)

enum status {
	PASSED,
	FAILURE,
	ERROR,
	SKIPPED,
	STATUSES
};

struct suite {
	struct psim_report cases;
	char *class;
	unsigned int counts[STATUSES];
};

static void add_case(struct suite *suite, enum status status, const char *name, const char *type,
		     const char *message, const char *details)
{
	static const char *const fragments[] = { "passed", "failure", "error", "skipped" };

	suite->counts[status]++;
	PUT(&suite->cases, fragments[status], "class", suite->class, "name", name, "type", type,
	    "message", message, "details", details);
}

static char *details_of(const struct psim_result *result, const struct psim_row *row)
{
	GString *text = g_string_new(NULL);

	for (size_t i = 0; i < psim_phrase_worst_count(row); i++) {
		g_autofree char *sample = psim_phrase_measurement(result, row, &row->worst[i]);

		psim_text_append(text, "%s\n", sample);
	}
	for (unsigned int i = 0; i < result->findings->len; i++) {
		const struct psim_finding *finding =
			&g_array_index(result->findings, struct psim_finding, i);

		if (finding->rows & PSIM_SET(row->id))
			psim_text_append(text, "%s: %s %s\n", finding->id, finding->evidence,
					 finding->remedy);
	}
	return g_string_free(text, FALSE);
}

static void add_row(struct suite *suite, const struct psim_row *row)
{
	static const enum status statuses[] = { PASSED, FAILURE, ERROR, SKIPPED, SKIPPED, SKIPPED };
	const struct psim_result *result = suite->cases.result;
	g_autofree char *limit = psim_phrase_limit_in_force(result, row);
	g_autofree char *measured = psim_phrase_measured(row);
	g_autofree char *tally = psim_phrase_tally(row);
	g_autofree char *details = details_of(result, row);
	g_autoptr(GString) message = g_string_new(psim_verdict_name(row->verdict));

	if (row->count)
		psim_text_append(message, ": measured %s %s, limit %s%s%s", measured,
				 psim_row_types[row->id].unit, limit, *tally ? "; " : "", tally);
	if (row->reason)
		psim_text_append(message, ". %s", row->reason);
	add_case(suite, statuses[row->verdict], psim_row_types[row->id].id,
		 psim_verdict_name(row->verdict), message->str, details);
}

static void add_faults(struct suite *suite)
{
	const struct psim_result *result = suite->cases.result;

	for (unsigned int i = 0; i < result->findings->len; i++) {
		const struct psim_finding *finding =
			&g_array_index(result->findings, struct psim_finding, i);

		if (finding->is_fault && !finding->waived && !finding->rows && !finding->all_rows)
			add_case(suite, ERROR, finding->id, "fault", finding->evidence,
				 finding->remedy);
	}
}

/* CI shows skipped rows as green, so a run that they leave open needs a case of its own. */
static void add_open_verdict(struct suite *suite)
{
	g_autofree char *summary = psim_phrase_verdict(suite->cases.result);

	if (suite->cases.result->verdict == PSIM_INCONCLUSIVE && !suite->counts[ERROR])
		add_case(suite, ERROR, "verdict", psim_verdict_name(PSIM_INCONCLUSIVE), summary,
			 summary);
}

static void add_capture(struct suite *suite, const struct psim_case *each)
{
	static const enum status statuses[] = { PASSED, FAILURE, ERROR, PASSED };
	static const char *const types[] = { "as expected", "changed", "error", "written" };
	g_autoptr(GString) details = g_string_new(NULL);

	for (unsigned int i = 0; i < each->details->len; i++)
		psim_text_append(details, "%s\n", (const char *)each->details->pdata[i]);
	add_case(suite, statuses[each->outcome], each->name, types[each->outcome],
		 each->details->len ? each->details->pdata[0] : types[each->outcome], details->str);
}

static struct psim_label count_label(unsigned int count)
{
	return psim_number_label(count, 10);
}

static const char *source_of(const struct psim_result *result)
{
	if (result->signoff)
		return result->signoff->path;
	if (result->capture)
		return result->capture->path;
	return result->config ? result->config->path : NULL;
}

void psim_report_junit(struct psim_report *report)
{
	const struct psim_result *result = report->result;
	const char *source = source_of(result);
	const char *title = result->regression ? result->regression->folder : result->title;
	g_autofree char *base = g_path_get_basename(source ? source : "bench");
	/* GitLab tells cases apart by class and name, and Jenkins splits a class at its dots. */
	g_autofree char *class =
		result->rows
			? g_strconcat("panelsim.", result->panel ? result->panel->name : "no-panel",
				      ".", g_strdelimit(base, ".", '_'), NULL)
			: g_strdup("panelsim.regress");
	g_autoptr(GString) cases = g_string_new(NULL);
	struct suite suite = { { result, cases, FALSE }, class, { 0 } };
	const unsigned int *counts = suite.counts;

	for (enum psim_row_id id = 0; result->rows && id < PSIM_ROW_COUNT; id++)
		if (result->rows[id].reported)
			add_row(&suite, &result->rows[id]);
	add_faults(&suite);
	if (result->rows)
		add_open_verdict(&suite);
	for (unsigned int i = 0; result->regression && i < result->regression->cases->len; i++)
		add_capture(&suite, &g_array_index(result->regression->cases, struct psim_case, i));
	PUT(report, "start", "name", title ? title : (source ? source : class), "tests",
	    count_label(counts[PASSED] + counts[FAILURE] + counts[ERROR] + counts[SKIPPED]).text,
	    "failures", count_label(counts[FAILURE]).text, "errors",
	    count_label(counts[ERROR]).text, "skipped", count_label(counts[SKIPPED]).text);
	g_string_append(report->text, cases->str);
	if (result->panel && result->panel->note)
		PUT(report, "note", "text", result->panel->note);
	PUT(report, "end");
}
