#include "check/coverage.h"

#include "base/text.h"

uint64_t psim_row_decided_pins(const struct psim_row *row)
{
	return row->count ? row->pins &
				    ~(row->by_average ? 0 : row->undecided_pins & ~row->faulty_pins)
			  : 0;
}

/* A pin that the mode does not use, such as an ENAB that is fixed low, needs no proof. */
void psim_coverage_sort_pins(const struct psim_result *result, const uint64_t *decided)
{
	struct psim_check_result *check = result->check;

	PSIM_EACH_PIN (pin, result->panel->pins & (PSIM_DATA | PSIM_CONTROLS)) {
		for (enum psim_side side = PSIM_SETUP; side <= PSIM_HOLD; side++) {
			const struct psim_row *row = &result->rows[psim_row_of_pin(pin, side)];
			const uint64_t pins =
				decided ? decided[row->id] : psim_row_decided_pins(row);

			if (row->reported && row->unwaived != PSIM_NOT_APPLICABLE)
				*(pins & PSIM_SET(pin) ? &check->proven_pins
						       : &check->unproven_pins) |= PSIM_BIT(pin);
		}
	}
	check->proven_pins &= ~check->unproven_pins;
}

/* Skew moves a count by at most one, and only by taking a sync or ENAB across the latching edge. */
static double count_slack_s(const struct psim_log *log, const struct psim_row *row)
{
	const enum psim_dimension dimension = psim_row_types[row->id].dimension;
	const double margin = row->worst[0].margin;
	const uint64_t pins = dimension == PSIM_PIXELS
				      ? PSIM_DATA | PSIM_CONTROLS
				      : psim_panel_row_pins(log->panel, row->id) & PSIM_CONTROLS;
	double nearest_ns = INFINITY;

	if ((dimension != PSIM_CLOCKS && dimension != PSIM_PIXELS) || margin >= 1 ||
	    (margin < -1 && dimension == PSIM_CLOCKS))
		return INFINITY;
	PSIM_EACH_PIN (pin, pins)
		nearest_ns = fmin(nearest_ns, fmin(log->result->check->windows[pin].setup_ns,
						   log->result->check->windows[pin].hold_ns));
	return fmax(nearest_ns / 1e9 - psim_bus_doubt_ticks(log->bus) * log->tick_s, 0);
}

static double average_slack_s(const struct psim_log *log, const struct psim_row *row)
{
	const gboolean fails = row->verdict == PSIM_FAIL;
	const double limit_ns = log->panel->limits[row->id].min.constant;
	double slack_ns = fails ? 0 : INFINITY;

	PSIM_EACH_PIN (pin, row->undecided_pins) {
		for (size_t edge = 0; edge < 2; edge++) {
			const struct psim_average *mean =
				&log->result->check->windows[pin].averages[edge];
			const double margin_ns =
				(psim_row_side(row->id) == PSIM_HOLD ? mean->hold_ns
								     : mean->setup_ns) -
				limit_ns;

			slack_ns = fails ? fmax(slack_ns, -margin_ns - mean->error_ns)
					 : fmin(slack_ns, margin_ns - mean->error_ns);
		}
	}
	return slack_ns / 1e9;
}

/* A pass stands while every row does, and a fail while any one does. */
static double survived_skew_s(const struct psim_log *log)
{
	const struct psim_result *result = log->result;
	const gboolean fails = result->verdict == PSIM_FAIL;
	double slack_s = fails ? 0 : INFINITY;

	PSIM_EACH_ROW (id, psim_result_rows_with(result, result->verdict)) {
		const struct psim_row *row = &result->rows[id];
		const double own_s = fails ? row->fail_slack_s : row->pass_slack_s;
		const double row_s = fmin(row->by_average ? average_slack_s(log, row) : own_s,
					  count_slack_s(log, row));

		if (row->verdict != PSIM_WAIVED)
			slack_s = fails ? fmax(slack_s, row_s) : fmin(slack_s, row_s);
	}
	return fmax(slack_s, 0) + log->bus->skew_ticks * log->tick_s;
}

/* The rows judge what came before a stop, and would pass a panel that then shows nothing. */
static char *find_stop(const struct psim_log *log)
{
	const struct psim_bus_activity *activity = log->result->activity;
	const uint32_t needed =
		PSIM_CK | ((uint32_t)log->panel->pins &
			   (log->panel->first_clock < 0 ? PSIM_CONTROLS : PSIM_SYNCS));

	for (unsigned int i = 0; i < activity->stops->len; i++) {
		const struct psim_stop *stop = &g_array_index(activity->stops, struct psim_stop, i);
		g_autofree char *pins = psim_pins_text(stop->pins & needed);
		g_autofree char *time = psim_result_time_text(log->result, stop->from_tick);

		if (!stop->resumes && (stop->whole_bus ? !log->supply_fell : *pins != '\0'))
			return psim_text_printf("%s is still from %s on",
						stop->whole_bus ? "the bus"
								: psim_pin_name(psim_pins_first(
									  stop->pins & needed)),
						time);
	}
	if (activity->gap_count)
		return g_strdup(activity->gap_is_proven ? "samples were lost"
							: "samples may have been lost");
	if (activity->dead & needed)
		return psim_text_printf("%s never moves",
					psim_pin_name(psim_pins_first(activity->dead & needed)));
	return NULL;
}

void psim_coverage_conclude(const struct psim_log *log, gboolean all_pins)
{
	struct psim_result *result = log->result;
	struct psim_check_result *check = result->check;

	psim_coverage_sort_pins(result, NULL);
	if (result->verdict != PSIM_FAIL)
		check->held_back = find_stop(log);
	if (result->verdict == PSIM_PASS && !check->held_back &&
	    (log->bus->analog & PSIM_SET(PSIM_PIN_VDD)) &&
	    result->rows[PSIM_ROW_SUPPLY_VDD].reported &&
	    result->rows[PSIM_ROW_SUPPLY_VDD].verdict == PSIM_NOT_MEASURED)
		check->held_back = g_strdup("VDD is probed, and never comes up");
	if (result->verdict == PSIM_PASS && !check->held_back && all_pins && check->unproven_pins)
		check->held_back = g_strdup("--all-pins asks for every pin");
	if (check->held_back)
		result->verdict = PSIM_INCONCLUSIVE;
	if (result->verdict != PSIM_INCONCLUSIVE && log->bus->time == PSIM_TIME_REAL)
		check->survives_skew_s = survived_skew_s(log);
}
