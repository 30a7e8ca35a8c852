#include "diagnose/signal.h"

#include "base/text.h"
#include "check/fit.h"
#include "diagnose/finding.h"
#include "videomode/config.h"

#include <string.h>

/* Below 100 MS/s, a mis-set divider can well put the clock past half the sample rate. */
#define SLOW_SAMPLE_S 10.5e-9

#define ROW PSIM_ROW_BIT
#define CLOCK_ROWS psim_rows_with(PSIM_TRAIT_CLOCK)
#define SETUP_AND_HOLD psim_rows_with(PSIM_SETUP_OR_HOLD)
#define LINE_COUNTS psim_rows_with(PSIM_TRAIT_LINE)
#define FRAME_COUNTS psim_rows_with(PSIM_TRAIT_FRAME)
#define ENAB_COUNTS psim_rows_with(PSIM_TRAIT_WINDOW)
#define ALL_COUNTS psim_rows_with(PSIM_TRAIT_LINE | PSIM_TRAIT_FRAME | PSIM_TRAIT_WINDOW)
#define ALL_TIMING (CLOCK_ROWS | SETUP_AND_HOLD | ALL_COUNTS)

/* A figure this far outside its limits is another format's, and not a slip. */
#define GROSS 0.15
/* Longer than any line, and shorter than any frame. */
#define SHORTEST_FRAME_S 1e-3

/* A devicetree's value can be given; other formats each have their own sense of a flag. */
static char *flip(const struct psim_result *result, enum psim_setting setting, int value)
{
	if (result->config &&
	    strcmp(result->config->dialect, psim_dialect_name(psim_dialect_at(0))) != 0)
		return psim_text_printf("reverse %s", psim_findings_setting(result, setting));
	return psim_text_printf("in a devicetree, %s = <%d>",
				psim_findings_setting(result, setting), value);
}

static gboolean fails(const struct psim_result *result, uint64_t rows)
{
	return (psim_result_rows_with(result, PSIM_FAIL) & rows) != 0;
}

/* Those of @rows that no finding explains yet. */
static uint64_t unexplained(const struct psim_result *result, uint64_t rows)
{
	for (unsigned int i = 0; i < result->findings->len; i++)
		rows &= ~g_array_index(result->findings, struct psim_finding, i).rows;
	return rows;
}

/* Those of @rows whose figures vary: a fault that comes and goes cannot explain the others. */
static uint64_t unsteady(const struct psim_result *result, uint64_t rows)
{
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		rows &= result->rows[id].min == result->rows[id].max ? ~PSIM_SET(id) : UINT64_MAX;
	return rows;
}

static struct psim_label time_label(double seconds)
{
	if (fabs(seconds) < 1e-15)
		return (struct psim_label){ "0 ns" };
	return psim_quantity_label(
		g_ascii_strtod(psim_number_label(seconds * 1e9, 3).text, NULL) / 1e9, PSIM_TIME);
}

/* Beside a dead HSYNC a sound VSYNC is also the busier, so it must have the pace of lines. */
static gboolean find_swapped_syncs(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const uint64_t hsync = mode->edges[PSIM_PIN_HSYNC];
	const uint64_t vsync = mode->edges[PSIM_PIN_VSYNC];
	const gboolean like_lines =
		isnan(mode->frame_s) ? hsync && mode->edges[PSIM_PIN_CK] <=
							4 * vsync * (uint64_t)result->panel->width
				     : mode->frame_s < SHORTEST_FRAME_S;

	if (!(result->bus.probed & PSIM_HSYNC) || vsync < 8 * MAX(hsync, 1) || !like_lines)
		return FALSE;
	psim_finding_add(
		result, PSIM_FINDING_SWAPPED_SYNCS,
		ALL_COUNTS | ROW(CONFIG_POLARITY) | ROW(PICTURE_MATCH),
		psim_text_printf("VSYNC changes %" G_GUINT64_FORMAT
				 " times while HSYNC changes %" G_GUINT64_FORMAT
				 " times, so each carries the other's signal.",
				 vsync, hsync),
		g_strdup(
			"Swap the HSYNC and VSYNC wires. If it is the probes that are swapped, correct --map."));
	return TRUE;
}

static void find_inverted(struct psim_result *result, enum psim_pin pin, enum psim_polarity seen,
			  uint64_t rows)
{
	static const enum psim_finding_id ids[] = { PSIM_FINDING_INVERTED_HSYNC,
						    PSIM_FINDING_INVERTED_VSYNC,
						    PSIM_FINDING_INVERTED_ENAB };
	const enum psim_polarity wanted = psim_panel_polarity(result->panel, PSIM_BIT(pin));
	const int index = pin - PSIM_PIN_HSYNC;

	if (seen == PSIM_POLARITY_UNSTATED || wanted == PSIM_POLARITY_UNSTATED || seen == wanted)
		return;

	const char *level = wanted == PSIM_ACTIVE_HIGH ? "high" : "low";
	g_autofree char *how = flip(result, psim_polarity_setting(pin), wanted == PSIM_ACTIVE_HIGH);

	psim_finding_add(
		result, ids[index], rows | ROW(CONFIG_POLARITY),
		psim_text_printf(
			pin == PSIM_PIN_ENAB
				? "%s rests %s through blanking, which the panel takes as active."
				: "%s rests %s and pulses the other way, but the panel takes that resting level as the pulse.",
			psim_pin_name(pin), level),
		psim_text_printf("Make %s active %s: %s.", psim_pin_name(pin), level, how));
}

static void find_polarities(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const struct psim_row *idle = &result->rows[PSIM_ROW_ENAB_IDLE];
	/* A pulse on every line may be of either width, so only a row that fails makes it wrong. */
	const gboolean enab_suspect =
		fails(result, ENAB_COUNTS | ROW(CONFIG_POLARITY)) || !isnan(mode->vertical.back);

	find_inverted(result, PSIM_PIN_ENAB, enab_suspect ? mode->enab : PSIM_POLARITY_UNSTATED,
		      ENAB_COUNTS | ROW(PICTURE_MATCH));
	find_inverted(result, PSIM_PIN_VSYNC, mode->vertical.polarity, FRAME_COUNTS);
	find_inverted(result, PSIM_PIN_HSYNC, mode->horizontal.polarity,
		      ALL_COUNTS & ~(ROW(HSYNC_PERIOD) | ROW(HSYNC_PERIOD_TIME) | ROW(ENAB_WIDTH) |
				     ROW(VSYNC_PERIOD)));
	if (idle->violations && !psim_finding_is_made(result, PSIM_FINDING_INVERTED_ENAB))
		psim_finding_add(
			result, PSIM_FINDING_ENAB_STUCK_HIGH, ENAB_COUNTS | ROW(PICTURE_MATCH),
			psim_text_printf(
				"ENAB stays active for %s without a break, where it should pulse once a line.",
				psim_quantity_label(idle->max, PSIM_LINES).text),
			psim_text_printf(
				"Drive ENAB from the controller's DE output: check its pin multiplexing, and for a pull-up or a short.%s",
				result->panel->first_clock >= 0
					? " With no DE, tie it low and the panel uses its fixed start."
					: ""));
}

/* The least margin over the rows' limits, were the panel to latch on @edge. */
static double margin_ns(const struct psim_result *result, enum psim_clock_edge edge, gboolean hold)
{
	const double limit_ns =
		result->panel->limits[hold ? PSIM_ROW_DATA_HOLD : PSIM_ROW_DATA_SETUP].min.constant;

	return 1e9 * (hold ? result->mode.hold_s : result->mode.setup_s)[edge] - fmax(limit_ns, 0);
}

static void find_wrong_edge(struct psim_result *result)
{
	const enum psim_clock_edge edge = result->check->latch_edge;
	const enum psim_clock_edge other =
		edge == PSIM_EDGE_FALLING ? PSIM_EDGE_RISING : PSIM_EDGE_FALLING;
	const double sample_ns = 1e9 * psim_bus_resolution_s(&result->bus);
	const double now_ns = fmin(margin_ns(result, edge, FALSE), margin_ns(result, edge, TRUE));
	const double then_ns =
		fmin(margin_ns(result, other, FALSE), margin_ns(result, other, TRUE));
	const uint64_t troubled =
		SETUP_AND_HOLD & (psim_result_rows_with(result, PSIM_FAIL) |
				  psim_result_rows_with(result, PSIM_INCONCLUSIVE));
	const gboolean stated = fails(result, ROW(CONFIG_CLOCK_EDGE));
	const gboolean seen =
		troubled && result->mode.drive != PSIM_DRIVE_UNSTATED &&
		then_ns >= now_ns + sample_ns && then_ns > now_ns && then_ns > -sample_ns - 1e-9 &&
		(result->mode.drive != psim_drive_edge_for(edge) || then_ns >= sample_ns);

	if (!stated && !seen)
		return;

	g_autofree char *how = flip(result, PSIM_SETTING_DRIVE_EDGE, edge == PSIM_EDGE_FALLING);
	GString *evidence = g_string_new(NULL);

	psim_text_append(evidence, "The pins change %s CK's %s edge, on which the panel latches.",
			 stated ? "on" : "close to", psim_clock_edge_names[edge]);
	if (!stated)
		psim_text_append(
			evidence,
			" Against the other edge they would have %s of setup and %s of hold: margins of %s and %s.",
			time_label(result->mode.setup_s[other]).text,
			time_label(result->mode.hold_s[other]).text,
			time_label(margin_ns(result, other, FALSE) / 1e9).text,
			time_label(margin_ns(result, other, TRUE) / 1e9).text);
	psim_finding_add(
		result, PSIM_FINDING_WRONG_CLOCK_EDGE,
		SETUP_AND_HOLD | ROW(CONFIG_CLOCK_EDGE) |
			(ALL_COUNTS & psim_result_rows_with(result, PSIM_INCONCLUSIVE)),
		g_string_free(evidence, FALSE),
		psim_text_printf(
			"Invert the pixel clock, so that the pins change on its %s edge: %s.",
			psim_clock_edge_names[other], how));
}

static gboolean has_runt_pulse(const struct psim_result *result,
			       const struct psim_clock_check *clock)
{
	const double duty = result->mode.duty_percent / 100;

	return clock->shortest_phase.value + result->bus.resolution_ticks <=
	       0.75 * result->mode.clock_ticks * fmin(duty, 1 - duty);
}

static void find_glitch(struct psim_result *result, const struct psim_clock_check *clock)
{
	const double period = result->mode.clock_ticks;
	const double duty = result->mode.duty_percent / 100;
	const double resolution = result->bus.resolution_ticks;
	const gboolean runt = has_runt_pulse(result, clock);
	const gboolean stall =
		clock->longest_phase.value - resolution >= 1.5 * period * fmax(duty, 1 - duty);
	const struct psim_measurement *at = runt ? &clock->shortest_phase : &clock->longest_phase;

	if (!(runt || stall) || result->bus.time != PSIM_TIME_REAL)
		return;

	g_autofree char *place = psim_measurement_place_text(result, at);

	psim_finding_add(
		result, PSIM_FINDING_CLOCK_GLITCH,
		CLOCK_ROWS | unsteady(result, LINE_COUNTS | (runt ? SETUP_AND_HOLD : 0)),
		psim_text_printf("CK has a phase of %s where a whole cycle takes %s, at %s.",
				 time_label(psim_tick_seconds(result->bus.tick, at->value)).text,
				 time_label(psim_tick_seconds(result->bus.tick, period)).text,
				 place),
		g_strdup(
			runt ? "Look for ringing or crosstalk on CK: add a series resistor at the source, shorten the cable, and keep a ground beside it. Check the probe's ground too."
			     : "A pulse is missing or the clock pauses: check that CK reaches its levels, and that the controller does not gate it or starve."));
}

/* The length of a line that is not held up: the usual one, unless many lines are shorter. */
static double nominal_clocks(const struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const double usual = mode->horizontal.total;
	const double least = result->rows[PSIM_ROW_HSYNC_PERIOD].min;
	const double lacking = usual * (mode->vertical.total - mode->frame_s / mode->line_s);

	return least < usual - 1 && lacking > 4 * (usual - least) ? least : usual;
}

/* A line of just twice the length has lost its sync pulse, which is another fault. */
static gboolean stretches(double usual, double longest, double slack)
{
	return longest > usual + slack && fabs(longest - 2 * usual) > slack;
}

static void find_unstable_line(struct psim_result *result, gboolean has_runt)
{
	const struct psim_row *clocks = &result->rows[PSIM_ROW_HSYNC_PERIOD];
	const struct psim_row *time = &result->rows[PSIM_ROW_HSYNC_PERIOD_TIME];
	const double usual_s = result->mode.line_s;
	const double sample_s = psim_bus_resolution_s(&result->bus);
	const double usual = nominal_clocks(result);
	/* Glitches add clocks to a line, but no time. */
	const gboolean takes_no_longer =
		time->count ? (time->max - time->min) / 1e6 <= usual_s / usual : has_runt;
	char *evidence = NULL;

	/* One clock more may be a doubtful count's doing. */
	if (stretches(usual, clocks->max, 1) && !takes_no_longer)
		evidence = psim_text_printf("Lines of %.0f clocks stretch to as many as %.0f.",
					    usual, clocks->max);
	else if (stretches(usual_s, time->max / 1e6, 2 * sample_s + usual_s / 100))
		evidence = psim_text_printf("Lines usually take %s, but stretch to %s.",
					    psim_quantity_label(usual_s, PSIM_TIME).text,
					    psim_quantity_label(time->max / 1e6, PSIM_TIME).text);
	if (evidence)
		psim_finding_add(
			result, PSIM_FINDING_UNSTABLE_LINE, unsteady(result, LINE_COUNTS), evidence,
			psim_text_printf(
				"The controller is probably waiting for memory. Give its DMA priority or a bounce buffer, move the frame buffer to faster memory, or lower %s.",
				psim_findings_setting(result, PSIM_SETTING_CLOCK)));
}

static gboolean is_gross(const struct psim_result *result, enum psim_row_id row, double value)
{
	const struct psim_limit *limit = &result->panel->limits[row];

	return value < (1 - GROSS) * psim_bound_value(&limit->min, NULL) ||
	       value > (1 + GROSS) * psim_bound_value(&limit->max, NULL);
}

static char *describe_signal(const struct psim_mode *mode)
{
	GString *text = g_string_new(NULL);

	if (!isnan(mode->horizontal.active + mode->vertical.active))
		psim_text_append(text, ", %.0fx%.0f pixels", mode->horizontal.active,
				 mode->vertical.active);
	if (!isnan(mode->clock_hz))
		psim_text_append(text, ", a %s clock",
				 psim_quantity_label(mode->clock_hz, PSIM_FREQUENCY).text);
	if (!isnan(mode->horizontal.total))
		psim_text_append(text, ", %.0f clocks a line", mode->horizontal.total);
	else if (!isnan(mode->line_s))
		psim_text_append(text, ", lines of %s",
				 psim_quantity_label(mode->line_s, PSIM_TIME).text);
	if (!isnan(mode->vertical.total))
		psim_text_append(text, ", %.0f lines a frame", mode->vertical.total);
	return g_string_free(g_string_erase(text, 0, text->len ? 2 : 0), FALSE);
}

static gboolean find_wrong_panel(struct psim_result *result)
{
	const struct psim_mode *mode = &result->mode;
	const struct psim_panel *panel = result->panel;
	const int counts = is_gross(result, PSIM_ROW_HSYNC_PERIOD, mode->horizontal.total) +
			   is_gross(result, PSIM_ROW_VSYNC_PERIOD, mode->vertical.total);
	const int rates = is_gross(result, PSIM_ROW_CLOCK_FREQUENCY, mode->clock_hz / 1e6) +
			  is_gross(result, PSIM_ROW_HSYNC_PERIOD_TIME, mode->line_s * 1e6);
	const int sizes = is_gross(result, PSIM_ROW_ENAB_WIDTH, mode->horizontal.active) +
			  (!panel->rows_are_fixed &&
			   is_gross(result, PSIM_ROW_DISPLAY_LINES, mode->vertical.active));

	if (!fails(result, ALL_TIMING) || !(counts + sizes))
		return FALSE;

	g_autoptr(GPtrArray) others = psim_fitting_panels(mode);
	g_autofree char *names = psim_panel_names(others);
	g_autofree char *signal = describe_signal(mode);
	const gboolean may_be_aliased = !others->len && result->bus.time == PSIM_TIME_REAL &&
					(result->bus.probed & PSIM_CK) &&
					psim_bus_resolution_s(&result->bus) > SLOW_SAMPLE_S;

	if (!others->len && counts + sizes + MIN(rates, 1) < 2)
		return FALSE;
	psim_finding_add(
		result, PSIM_FINDING_WRONG_PANEL,
		ALL_COUNTS | ROW(CLOCK_FREQUENCY) | ROW(PICTURE_MATCH),
		psim_text_printf("The signal has %s, and this panel is %dx%d. It fits %s.", signal,
				 panel->width, panel->height,
				 others->len ? names : "no known panel"),
		psim_text_printf(
			"Check --panel against the label on the module. If that is right, load the timing that \"panelsim timing --panel %s --as devicetree\" prints.%s",
			panel->name,
			may_be_aliased
				? " A clock above half the sample rate also looks like this, since it is seen as a slower one: rule that out with a faster capture."
				: ""));
	return TRUE;
}

/* The datasheet counts from the sync's beginning, and a controller adds the sync itself. */
static void find_porch(struct psim_result *result, gboolean horizontal)
{
	if (psim_finding_is_made(result, horizontal ? PSIM_FINDING_INVERTED_HSYNC
						    : PSIM_FINDING_INVERTED_VSYNC))
		return;

	const struct psim_panel *panel = result->panel;
	const struct psim_mode_axis *axis =
		horizontal ? &result->mode.horizontal : &result->mode.vertical;
	const enum psim_row_id id = horizontal ? PSIM_ROW_ENAB_START : PSIM_ROW_DISPLAY_FIRST_LINE;
	const enum psim_row_id period = horizontal ? PSIM_ROW_HSYNC_PERIOD : PSIM_ROW_VSYNC_PERIOD;
	const enum psim_row_id porch =
		horizontal ? PSIM_ROW_HSYNC_BACK_PORCH : PSIM_ROW_VSYNC_BACK_PORCH;
	const struct psim_row *row = &result->rows[psim_panel_has_row(panel, id) ? id : porch];
	const struct psim_measurement *worst = &row->worst[0];
	const double mended = row->min - axis->sync;
	const double fixed = horizontal ? panel->first_clock : panel->first_line;
	const gboolean telling = mended == panel->limits[row->id].typ ||
				 (row->id == id && mended == fixed) ||
				 axis->total - axis->sync == panel->limits[period].typ;
	const uint64_t rows = PSIM_SET(id) | PSIM_SET(porch) | PSIM_SET(period) |
			      (horizontal ? ROW(DISPLAY_COLUMNS) : 0);
	const char *unit = horizontal ? "clocks" : "lines";

	if (!row->count || row->min != row->max || !telling ||
	    !fails(result, unexplained(result, rows)) || mended < worst->min ||
	    mended > worst->max || !(axis->back >= axis->sync))
		return;
	psim_finding_add(
		result, PSIM_FINDING_PORCH_INCLUDES_SYNC, rows,
		psim_text_printf(
			"The picture starts late by just the width of %s, %.0f %s: the back porch of %.0f seems to include the sync, which the controller adds again.",
			horizontal ? "HSYNC" : "VSYNC", axis->sync, unit, axis->back),
		psim_text_printf("Set %s to %.0f.",
				 psim_findings_setting(result, horizontal ? PSIM_SETTING_HBACK
									  : PSIM_SETTING_VBACK),
				 axis->back - axis->sync));
}

static void find_undersampled(struct psim_result *result, gboolean aliased)
{
	const double period_s = psim_bus_resolution_s(&result->bus);
	uint64_t rows = 0;
	double rate_hz = 0;

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		if (result->rows[id].verdict == PSIM_INCONCLUSIVE &&
		    !isnan(result->rows[id].needed_rate_hz)) {
			rows |= PSIM_SET(id);
			rate_hz = fmax(rate_hz, result->rows[id].needed_rate_hz);
		}
	}
	if (!rows || (!aliased && (psim_finding_is_made(result, PSIM_FINDING_WRONG_CLOCK_EDGE) ||
				   !(result->bus.probed & PSIM_CK))))
		return;
	psim_finding_add(
		result, PSIM_FINDING_UNDERSAMPLED, rows,
		aliased ? psim_text_printf(
				  "A sample takes %s, and a legal clock phase may be as short as %s, so CK may be aliased.",
				  time_label(period_s).text,
				  time_label(psim_panel_shortest_phase_s(result->panel)).text)
			: psim_text_printf(
				  "A sample takes %s, which is more than these rows have to spare.",
				  time_label(period_s).text),
		psim_text_printf(
			"Capture at %s or more; most analyzers go faster with fewer channels.%s",
			psim_quantity_label(rate_hz, PSIM_SAMPLE_RATE).text,
			aliased || !(rows & SETUP_AND_HOLD)
				? ""
				: " --trust-average judges setup and hold by the mean of many edges instead."));
}

void psim_findings_from_signal(const struct psim_log *log, const struct psim_clock_check *clock)
{
	struct psim_result *result = log->result;

	if (!find_swapped_syncs(result) && !find_wrong_panel(result)) {
		find_polarities(result);
		find_unstable_line(result, has_runt_pulse(result, clock));
		find_porch(result, TRUE);
		find_porch(result, FALSE);
	}
	find_wrong_edge(result);
	find_glitch(result, clock);
	find_undersampled(result, log->aliased);
}
