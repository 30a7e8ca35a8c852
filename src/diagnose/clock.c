/* Causes in the pixel clock, and in the pace of the lines. */
#include "diagnose/causes.h"

#include "base/text.h"

/* Of the period, peak to peak. Spread spectrum commonly takes up to 2 %, and does no harm. */
#define LEAST_WANDER 0.025
#define LEAST_JITTER 0.12
#define WANDER_CYCLES 8

/* The least margin over the rows' limits, were the panel to latch on @edge. */
static double margin_ns(const struct psim_result *result, enum psim_clock_edge edge, gboolean hold)
{
	const double limit_ns =
		result->panel->limits[hold ? PSIM_ROW_DATA_HOLD : PSIM_ROW_DATA_SETUP].min.constant;

	return 1e9 * (hold ? result->mode.hold_s : result->mode.setup_s)[edge] - fmax(limit_ns, 0);
}

/* Whether most pins fail right at the latching edge, and would keep their limits at the other. */
static gboolean most_would_pass(const struct psim_result *result)
{
	const double phase_ns = 1e7 *
				fmin(result->mode.duty_percent, 100 - result->mode.duty_percent) /
				result->mode.clock_hz;
	int votes = 0;

	PSIM_EACH_PIN (pin, PSIM_DATA | PSIM_CONTROLS) {
		const struct psim_pin_window *window = &result->check->windows[pin];
		const struct psim_row *setup = &result->rows[psim_row_of_pin(pin, PSIM_SETUP)];
		const struct psim_row *hold = &result->rows[psim_row_of_pin(pin, PSIM_HOLD)];
		const double limit_ns = fmax(setup->worst[0].min, hold->worst[0].min);
		const double near_ns = fmin(window->setup_ns, window->hold_ns) +
				       1e9 * psim_bus_resolution_s(&result->bus);

		if (!isnan(near_ns))
			votes += ((setup->faulty_pins | hold->faulty_pins) & PSIM_SET(pin)) &&
						 phase_ns - near_ns >= limit_ns
					 ? 1
					 : -1;
	}
	return votes > 0;
}

void psim_find_wrong_edge(struct psim_result *result)
{
	const enum psim_clock_edge edge = result->check->latch_edge;
	const enum psim_clock_edge other =
		edge == PSIM_EDGE_FALLING ? PSIM_EDGE_RISING : PSIM_EDGE_FALLING;
	const double sample_ns = 1e9 * psim_bus_resolution_s(&result->bus);
	const double now_ns = fmin(margin_ns(result, edge, FALSE), margin_ns(result, edge, TRUE));
	const double then_ns =
		fmin(margin_ns(result, other, FALSE), margin_ns(result, other, TRUE));
	const uint64_t troubled =
		PSIM_SETUP_HOLD_ROWS & (psim_result_rows_with(result, PSIM_FAIL) |
					psim_result_rows_with(result, PSIM_INCONCLUSIVE));
	const gboolean stated = psim_rows_fail(result, PSIM_ROW_BIT(CONFIG_CLOCK_EDGE));
	const gboolean seen =
		troubled && result->mode.drive != PSIM_DRIVE_UNSTATED &&
		then_ns >= now_ns + sample_ns && then_ns > now_ns && then_ns > -sample_ns - 1e-9 &&
		(result->mode.drive != psim_drive_edge_for(edge) || then_ns >= sample_ns);

	const gboolean mostly = !seen && result->mode.drive != psim_drive_edge_for(edge) &&
				!result->activity->pins[PSIM_PIN_CK].glitches.count &&
				most_would_pass(result);

	if (!stated && !mostly && (!seen || psim_finding_is_made(result, PSIM_FINDING_LATE_PIN)))
		return;

	g_autofree char *how =
		psim_advice_flip(result, PSIM_SETTING_DRIVE_EDGE, edge == PSIM_EDGE_FALLING);
	GString *evidence = g_string_new(NULL);

	psim_text_append(evidence, "The pins change %s CK's %s edge, on which the panel latches.",
			 stated ? "on" : "close to", psim_clock_edge_names[edge]);
	if (!stated && mostly)
		g_string_append(
			evidence,
			" Most would keep their limits against the other edge, but not all.");
	else if (!stated)
		psim_text_append(
			evidence,
			" Against the other edge they would have %s of setup and %s of hold: margins of %s and %s.",
			psim_time_label(result->mode.setup_s[other]).text,
			psim_time_label(result->mode.hold_s[other]).text,
			psim_time_label(margin_ns(result, other, FALSE) / 1e9).text,
			psim_time_label(margin_ns(result, other, TRUE) / 1e9).text);
	psim_finding_add(
		result, PSIM_FINDING_WRONG_CLOCK_EDGE,
		(mostly && !stated ? 0 : PSIM_SETUP_HOLD_ROWS) | PSIM_ROW_BIT(CONFIG_CLOCK_EDGE) |
			(PSIM_COUNT_ROWS & psim_result_rows_with(result, PSIM_INCONCLUSIVE)),
		g_string_free(evidence, FALSE),
		psim_text_printf(
			"Invert the pixel clock, so that the pins change on its %s edge: %s.",
			psim_clock_edge_names[other], how));
}

/* Where the first violation of the clock's rows lies, or else @tick. The caller frees it. */
static char *place_of(const struct psim_result *result, int64_t tick)
{
	const double near_ticks = 2 * result->mode.clock_ticks;

	PSIM_EACH_ROW (id, PSIM_CLOCK_ROWS)
		for (size_t i = 0; i < result->rows[id].worst_count; i++)
			if (fabs((double)(result->rows[id].worst[i].tick - tick)) <= near_ticks)
				return psim_measurement_place_text(result,
								   &result->rows[id].worst[i]);
	return psim_result_time_text(result, tick);
}

static void add_runts(struct psim_result *result, const struct psim_glitches *runts)
{
	g_autofree char *place = place_of(result, runts->first_tick);

	psim_finding_add(
		result, PSIM_FINDING_CLOCK_GLITCH,
		PSIM_CLOCK_ROWS | PSIM_ROW_BIT(PICTURE_MATCH) |
			psim_rows_unsteady(result, PSIM_LINE_ROWS | PSIM_WINDOW_ROWS |
							   PSIM_SETUP_HOLD_ROWS |
							   PSIM_ROW_BIT(VSYNC_PHASE) |
							   PSIM_ROW_BIT(VSYNC_LEAD)),
		psim_text_printf(
			"CK has %" G_GUINT64_FORMAT
			" extra pulse%s, with a phase as short as %s where a whole cycle takes %s, %sat %s.",
			runts->count, runts->count == 1 ? "" : "s",
			psim_ticks_label(result, (double)runts->narrowest_ticks).text,
			psim_ticks_label(result, result->mode.clock_ticks).text,
			runts->count == 1 ? "" : "first ", place),
		g_strdup(
			psim_bus_is_simulated(&result->bus)
				? "Drive CK straight from a register or a clock source, with no gate or multiplexer after it."
				: "Look for ringing or crosstalk on CK: add a series resistor at the source, shorten the cable, and keep a ground beside it. Check the probe's ground too."));
}

static void add_stalls(struct psim_result *result, const struct psim_episodes *stalls)
{
	g_autofree char *place = place_of(result, stalls->from_tick);

	psim_finding_add(
		result, PSIM_FINDING_CLOCK_GLITCH,
		PSIM_CLOCK_ROWS | PSIM_ROW_BIT(PICTURE_MATCH) |
			psim_rows_unsteady(result, PSIM_LINE_ROWS),
		psim_text_printf(
			"CK has a phase of %s where a whole cycle takes %s, at %s; it stalls %" G_GUINT64_FORMAT
			" time%s in all.",
			psim_ticks_label(result, (double)(stalls->to_tick - stalls->from_tick))
				.text,
			psim_ticks_label(result, result->mode.clock_ticks).text, place,
			stalls->count, stalls->count == 1 ? "" : "s"),
		g_strdup(
			"A pulse is missing or the clock pauses: check that CK reaches its levels, and that the controller does not gate it or starve."));
}

void psim_find_clock_glitches(struct psim_result *result)
{
	const struct psim_glitches *runts = &result->activity->pins[PSIM_PIN_CK].glitches;
	const struct psim_episodes *stalls = &result->activity->stalls;

	if (!psim_is_only_at_breaks(result, runts->count, runts->first_tick))
		add_runts(result, runts);
	else if (!psim_is_only_at_breaks(result, stalls->count, stalls->from_tick) &&
		 !psim_clock_rests_between_lines(result))
		add_stalls(result, stalls);
}

void psim_find_clock_jitter(struct psim_result *result)
{
	const struct psim_jitter *jitter = &result->activity->jitter;
	const gboolean wanders = jitter->mean_of_cycles >= WANDER_CYCLES;
	const double swing_s = result->bus.time == PSIM_TIME_REAL
				       ? psim_tick_seconds(result->bus.tick, jitter->swing_ticks)
				       : NAN;
	const double step_hz = pow(10, floor(-log10(swing_s)) - 1);
	g_autofree char *rate = NULL;

	if (jitter->share < (wanders ? LEAST_WANDER : LEAST_JITTER))
		return;
	if (!wanders)
		rate = g_strdup("from cycle to cycle");
	else if (isnan(swing_s))
		rate = g_strdup("slowly");
	else
		rate = psim_text_printf(
			"at about %s",
			psim_quantity_label(round(1 / swing_s / step_hz) * step_hz, PSIM_FREQUENCY)
				.text);
	psim_finding_add(
		result, PSIM_FINDING_CLOCK_JITTER,
		psim_rows_unsteady(result, PSIM_ROW_BIT(CLOCK_FREQUENCY) |
						   PSIM_ROW_BIT(HSYNC_PERIOD_TIME) |
						   (wanders ? 0 : PSIM_PHASE_ROWS)),
		psim_text_printf("CK's period moves by %.1f %% or more, between %s and %s, %s.",
				 100 * jitter->share,
				 psim_ticks_label(result, jitter->shortest_ticks).text,
				 psim_ticks_label(result, jitter->longest_ticks).text, rate),
		g_strdup(
			wanders ? "Turn spread spectrum off for this clock, and check that its PLL locks and has a quiet supply."
				: "A fractional divider does this: choose a rate that a whole divider gives. Otherwise look for a slow or noisy edge."));
}

/* The length of a line that is not held up: the usual one, unless many lines are shorter. */
static double nominal_clocks(const struct psim_mode *mode)
{
	const double usual = mode->horizontal.total;
	const double least = round(mode->shortest_line_clocks);
	const double lacking =
		usual * (mode->vertical.total - mode->frame_ticks / mode->line_ticks);

	return least < usual - 1 && lacking > 4 * (usual - least) ? least : usual;
}

void psim_find_unstable_line(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const double usual = nominal_clocks(mode);
	/* A clock that wanders makes lines shorter as well as longer. */
	const gboolean wanders = 2 * (mode->line_ticks - mode->shortest_line_ticks) >
				 mode->longest_line_ticks - mode->line_ticks;
	char *evidence = NULL;

	/* One clock more may be a doubtful count's doing. */
	if (round(mode->longest_line_clocks) > usual + 1)
		evidence = psim_text_printf("Lines of %.0f clocks stretch to as many as %.0f.",
					    usual, mode->longest_line_clocks);
	else if (isnan(usual) &&
		 mode->longest_line_ticks >
			 1.01 * mode->line_ticks + 2 * result->bus.resolution_ticks &&
		 !wanders)
		evidence =
			psim_text_printf("Lines usually take %s, but stretch to %s.",
					 psim_ticks_label(result, mode->line_ticks).text,
					 psim_ticks_label(result, mode->longest_line_ticks).text);
	if (evidence)
		psim_finding_add(
			result, PSIM_FINDING_UNSTABLE_LINE,
			psim_rows_unsteady(result, PSIM_LINE_ROWS), evidence,
			psim_text_printf(
				"The controller is probably waiting for memory. Give its DMA priority or a bounce buffer, move the frame buffer to faster memory, or lower %s.%s",
				psim_findings_setting(result, PSIM_SETTING_CLOCK),
				isnan(usual)
					? " A clock that wanders looks the same: probe CK to tell."
					: ""));
}
