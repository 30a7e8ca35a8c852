#include "check/checker.h"

#include "check/assumptions.h"
#include "check/coverage.h"
#include "check/pass.h"
#include "check/verdict.h"

/* A capture that contradicts the survey of its start is read again, but only once. */
#define MOST_PASSES 2

struct psim_checker {
	struct psim_check_plan plan;
	struct psim_panel *panel; /* The plan's, which may be NULL. */
	struct psim_bus bus;
	enum psim_demand demand;
	struct psim_monitor *monitor;

	struct psim_bus_activity *start; /* What the start shows. NULL once the survey is made. */
	size_t start_bytes;
	struct psim_survey *survey; /* For the next pass, which takes it over. */
	struct psim_contradiction contradiction; /* Of the last pass's survey, by the whole. */
	struct psim_pass *pass;
	unsigned int passes;
};

struct psim_checker *psim_checker_new(const struct psim_check_plan *plan)
{
	struct psim_checker *checker = g_new0(struct psim_checker, 1);

	checker->plan = *plan;
	checker->panel = plan->stated.panel ? psim_panel_ref(plan->stated.panel) : NULL;
	checker->survey = plan->survey ? psim_survey_copy(plan->survey) : NULL;
	checker->demand = PSIM_DEMAND_SURVEY;
	return checker;
}

static void stop_reading(struct psim_checker *checker)
{
	g_clear_pointer(&checker->monitor, psim_monitor_free);
	g_clear_pointer(&checker->start, psim_bus_activity_free);
	g_clear_pointer(&checker->pass, psim_pass_free);
}

void psim_checker_free(struct psim_checker *checker)
{
	stop_reading(checker);
	g_clear_pointer(&checker->survey, psim_survey_free);
	psim_panel_free(checker->panel);
	g_free(checker);
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	struct psim_checker *checker = data;

	stop_reading(checker);
	checker->bus = *bus;
	checker->contradiction = (struct psim_contradiction){ 0, NULL };

	struct psim_bus_hints hints =
		psim_survey_hints(&checker->plan.stated, bus, checker->survey);

	hints.edge_by_edge = checker->plan.edge_by_edge;
	if (checker->survey) {
		checker->pass = psim_pass_new(&checker->plan, g_steal_pointer(&checker->survey));
		checker->passes++;
		checker->demand = PSIM_DEMAND_REST;
	} else {
		checker->start = psim_bus_activity_new();
		checker->start_bytes = checker->passes = 0;
		checker->demand = PSIM_DEMAND_SURVEY;
	}
	checker->monitor = psim_monitor_new(
		bus, &hints, checker->pass ? checker->pass->result->activity : checker->start,
		checker->pass ? psim_pass_block : NULL, checker->pass);
	/* Aliasing stands, unless CK only stood still at the start: it may be about to run. */
	if (checker->pass &&
	    (checker->passes > 1 || checker->pass->survey->aliasing != PSIM_ALIASED_TOO_SLOW)) {
		checker->pass->result->activity->aliasing = checker->pass->survey->aliasing;
		checker->pass->result->activity->alias_hz = checker->pass->survey->alias_hz;
	}
	return TRUE;
}

static void end_survey(struct psim_checker *checker, int64_t end_tick)
{
	psim_monitor_finish(checker->monitor, end_tick);
	checker->survey = psim_survey_new(&checker->plan.stated, &checker->bus, checker->start);
	checker->demand = PSIM_DEMAND_RESTART;
}

/* After @bytes more of the stream. */
static gboolean go_on(struct psim_checker *checker, size_t bytes, GError **error)
{
	if (checker->pass && checker->pass->error) {
		g_propagate_error(error, g_steal_pointer(&checker->pass->error));
		return FALSE;
	}
	checker->start_bytes += bytes;
	if (checker->demand == PSIM_DEMAND_SURVEY &&
	    (checker->start_bytes > PSIM_SURVEY_BYTES ||
	     psim_survey_has_enough(&checker->plan.stated, &checker->bus, checker->start)))
		end_survey(checker, 0);
	return TRUE;
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	struct psim_checker *checker = data;

	if (checker->pass && checker->pass->power)
		psim_power_edges(checker->pass->power, edges, count);
	if (checker->demand != PSIM_DEMAND_RESTART)
		psim_monitor_feed(checker->monitor, edges, count);
	return go_on(checker, count * sizeof(*edges), error);
}

static gboolean take_block(void *data, const struct psim_block *block, GError **error)
{
	struct psim_checker *checker = data;

	if (checker->pass && checker->pass->power)
		return psim_block_send_edges(block, take_edges, data, error);
	if (checker->demand != PSIM_DEMAND_RESTART)
		psim_monitor_feed_block(checker->monitor, block);
	return go_on(checker, psim_block_bytes(block), error);
}

static gboolean take_volts(void *data, const struct psim_volts *volts, GError **error)
{
	struct psim_checker *checker = data;
	const size_t channels = (size_t)__builtin_popcountll(checker->bus.analog);

	if (checker->pass && checker->pass->power)
		psim_power_volts(checker->pass->power, volts);
	return go_on(checker, volts->count * (sizeof(*volts->ticks) + channels * sizeof(float)),
		     error);
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	struct psim_checker *checker = data;
	struct psim_pass *pass = checker->pass;

	if (checker->demand == PSIM_DEMAND_SURVEY)
		end_survey(checker, end_tick);
	if (!pass)
		return TRUE;
	psim_monitor_finish(checker->monitor, end_tick);
	psim_pass_finish(pass, end_tick);
	checker->survey =
		psim_survey_new(&checker->plan.stated, &checker->bus, pass->result->activity);
	checker->contradiction = psim_survey_compare(pass->survey, checker->survey);
	if (checker->contradiction.what && checker->passes < MOST_PASSES)
		checker->demand = PSIM_DEMAND_RESTART;
	return go_on(checker, 0, error);
}

static enum psim_demand demand(const void *data)
{
	return ((const struct psim_checker *)data)->demand;
}

struct psim_sink psim_checker_sink(struct psim_checker *checker)
{
	return (struct psim_sink){
		begin, take_edges, take_volts, end, checker, take_block, demand
	};
}

struct psim_result *psim_checker_result(const struct psim_checker *checker)
{
	return checker->pass ? checker->pass->result : NULL;
}

static struct psim_verdict_rules rules_of(const struct psim_checker *checker)
{
	const struct psim_panel *panel = checker->pass->result->panel;
	struct psim_verdict_rules rules = {
		.reported = psim_verdict_rows(panel, PSIM_BIT(PSIM_CLASS_TIMING)),
		.waived = checker->plan.waived,
		.contradiction = checker->contradiction,
		.trust_average = checker->plan.trust_average,
	};

	if (checker->plan.timing) {
		rules.reported |= psim_rows_with(PSIM_TRAIT_STATED);
		rules.unfixed = psim_stated_judge(&checker->pass->log, checker->plan.timing);
	} else if (!panel->limitless) {
		rules.reported |= PSIM_ROW_BIT(SIGNAL_DEFINED) |
				  psim_verdict_rows(panel, PSIM_BIT(PSIM_CLASS_POWER));
	}
	if (checker->plan.stated.expected)
		rules.reported |= PSIM_ROW_BIT(PICTURE_MATCH);
	return rules;
}

struct psim_evidence psim_checker_decide(struct psim_checker *checker)
{
	const struct psim_check_plan *plan = &checker->plan;
	struct psim_pass *pass = checker->pass;
	const struct psim_verdict_rules rules = rules_of(checker);

	if (checker->contradiction.what)
		psim_pass_void_frames(pass);
	psim_verdict_decide(&pass->log, &rules);
	if (plan->stated.panel) {
		if (!plan->timing)
			psim_coverage_conclude(&pass->log, plan->all_pins);
		psim_survey_explain(&plan->stated, pass->survey, pass->result);
		psim_assumptions_list(&pass->log, plan->stated.edge_given);
		if (!plan->is_part)
			psim_assumptions_list_extent(pass->result);
	}
	return (struct psim_evidence){ &pass->log, pass->match, checker->contradiction.rows };
}

struct psim_result *psim_checker_take_result(struct psim_checker *checker)
{
	return g_steal_pointer(&checker->pass->result);
}
