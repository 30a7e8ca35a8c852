#include "check/reason.h"

#include "base/text.h"

void psim_row_rule(struct psim_row *row, enum psim_verdict verdict, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	row->verdict = verdict;
	row->reason = psim_text_vprintf(format, args);
	va_end(args);
}

static struct psim_label label(const struct psim_row *row, double value)
{
	const struct psim_row_type *type = &psim_row_types[row->id];
	const double rounded = g_ascii_strtod(psim_number_label(value, 2).text, NULL);

	return psim_quantity_label(rounded / type->per_base_unit, type->dimension);
}

static struct psim_label rate_label(const struct psim_row *row)
{
	return psim_quantity_label(row->needed_rate_hz, PSIM_SAMPLE_RATE);
}

/* A new capture is as uncertain as its own sample period, so the margin must be two of those. */
static void ask_for_rate(const struct psim_log *log, struct psim_row *row, double margin)
{
	const struct psim_measurement *worst = &row->worst[0];
	const double period_s = log->bus->resolution_ticks * log->tick_s;
	const gboolean is_duty = row->id == PSIM_ROW_CLOCK_DUTY;
	const double error = is_duty ? log->bus->resolution_ticks / worst->ticks_per_unit
				     : row->uncertainty - worst->lasting_error;
	const double room = fmax(fabs(margin) - worst->lasting_error, 0);
	const double finer = room == 0 || !(error > 0) ? 4 : CLAMP(2 * error / room, 2, 20);

	row->needed_rate_hz = psim_sample_rate_round_up(finer / period_s);
	psim_row_rule(
		row, PSIM_INCONCLUSIVE,
		"Sampling leaves it %s either way. %s would settle it, unless the true value is within %s of the limit.%s",
		label(row, row->uncertainty).text, rate_label(row).text,
		label(row, worst->lasting_error + 2 * error / (period_s * row->needed_rate_hz))
			.text,
		is_duty && row->uncertainty > 0.9 * error
			? " So may any rate that is not a simple multiple of the clock."
			: "");
}

/* The rate at which no legal phase of CK is missed, and at least four times the present one. */
static void ask_for_clock_rate(const struct psim_log *log, struct psim_row *row)
{
	const double period_s = log->bus->resolution_ticks * log->tick_s;
	const double needed_s =
		fmin(psim_panel_shortest_phase_s(log->panel), period_s > 0 ? period_s / 4 : NAN);

	row->needed_rate_hz = psim_sample_rate_round_up(1 / needed_s);
}

/* The mean of the whole capture is as good as a far faster one would give. */
static double best_margin(const struct psim_log *log, const struct psim_row *row, double margin)
{
	const struct psim_measurement *worst = &row->worst[0];
	const struct psim_mode *mode = &log->result->mode;
	const double mean =
		row->id == PSIM_ROW_CLOCK_FREQUENCY ? mode->clock_hz / 1e6 : mode->line_s * 1e6;

	if (psim_row_has(row->id, PSIM_TRAIT_TIMEBASE) && mean >= worst->low && mean <= worst->high)
		return fmin(mean - worst->min, worst->max - mean);
	return isnan(margin) ? worst->margin : margin;
}

/* Sampling may hide a margin that is more than the lasting error, and then a rate is still advised.
 */
static gboolean is_at_limit(const struct psim_log *log, const struct psim_row *row, double margin)
{
	const double lasting = row->worst[0].lasting_error;
	const gboolean known = psim_row_has(row->id, PSIM_TRAIT_TIMEBASE) || !isnan(margin) ||
			       row->uncertainty <= 2 * lasting;

	return lasting > 0 && known && fabs(best_margin(log, row, margin)) <= lasting;
}

static void explain_at_limit(struct psim_row *row)
{
	const struct psim_label error = label(row, row->worst[0].lasting_error);

	row->at_limit = TRUE;
	if (psim_row_has(row->id, PSIM_TRAIT_TIMEBASE))
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"It is at the limit: the analyzer's crystal alone leaves it %s either way, so no sample rate would settle it. Move the clock off the limit, or state a better crystal with --timebase.",
			error.text);
	else if (psim_row_has(row->id, PSIM_TRAIT_SKEW))
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"It is at the limit: the skew alone leaves it %s either way, so no sample rate would settle it. Measure each channel's delay, and give --deskew with a smaller --skew.",
			error.text);
	else
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"The channel's own noise leaves it %s either way. Use a finer range with an offset, the bandwidth limit, or a high-resolution mode.",
			error.text);
}

void psim_reason_undecided(const struct psim_log *log, struct psim_row *row, double margin)
{
	const enum psim_dimension dimension = psim_row_types[row->id].dimension;
	const double period_s = log->bus->resolution_ticks * log->tick_s;
	const gboolean counted = dimension == PSIM_CLOCKS || dimension == PSIM_LINES;

	if (psim_row_types[row->id].class == PSIM_CLASS_POWER
		    ? isfinite(row->worst[0].high) && row->worst[0].lasting_error > 0
		    : is_at_limit(log, row, margin)) {
		explain_at_limit(row);
	} else if (row->id == PSIM_ROW_BACKLIGHT_VBRT) {
		psim_row_rule(row, PSIM_INCONCLUSIVE,
			      "The datasheet is silent past %s; keep VBRT at or under that.",
			      label(row, row->worst[0].max).text);
	} else if (row->id == PSIM_ROW_SIGNAL_LEVELS) {
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"%s reads between VIL and VIH, but the analog channel is too slow to follow it; use a faster one.",
			psim_pin_name(row->worst[0].pin));
	} else if (row->id == PSIM_ROW_PICTURE_MATCH) {
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"The capture does not prove which pixels the panel took: probe ENAB and both syncs, and sample faster if pins change beside the latching edge.");
	} else if (log->clocking == PSIM_CLOCKED_BY_GUESS &&
		   (dimension == PSIM_LINES || !isfinite(row->worst[0].high))) {
		ask_for_clock_rate(log, row);
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"VSYNC changes within a clock of a line's start, so its line is uncertain. Probing CK at %s or more would settle it.",
			rate_label(row).text);
	} else if (row->worst[0].at_edge && period_s > 0) {
		row->needed_rate_hz = psim_sample_rate_round_up(4 / period_s);
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"%s changes in the same sample as the latching edge, and may lie on either side of it. %s would settle it, unless they truly coincide.",
			psim_pin_name(row->worst[0].pin), rate_label(row).text);
	} else if (!(period_s > 0)) {
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"The capture has too few samples a clock to settle it; sample faster.");
	} else if (counted ||
		   fmin(row->worst[0].value - row->worst[0].low, row->uncertainty) <= 0) {
		row->needed_rate_hz = psim_sample_rate_round_up(4 / period_s);
		psim_row_rule(
			row, PSIM_INCONCLUSIVE,
			"An edge shares a sample with the latching edge, so the count is uncertain by one. %s would settle it, unless they truly coincide.",
			rate_label(row).text);
	} else {
		ask_for_rate(log, row, isnan(margin) ? row->worst[0].margin : margin);
	}
}

static gboolean in_other_mode(const struct psim_log *log, const struct psim_row *row)
{
	const gboolean with_enab = (log->modes & PSIM_BIT(PSIM_MODE_WITH_ENAB)) != 0;
	const gboolean enab_low = (log->modes & PSIM_BIT(PSIM_MODE_ENAB_LOW)) != 0;
	const enum psim_row_mode mode = psim_row_types[row->id].mode;

	return with_enab != enab_low && mode == (enab_low ? PSIM_WITH_ENAB : PSIM_ENAB_LOW);
}

static void explain_missing(struct psim_row *row, uint64_t missing)
{
	g_autofree char *pins = psim_pins_text(missing & ~(uint64_t)PSIM_DATA);
	const char *hint = row->id == PSIM_ROW_PICTURE_MATCH && (missing & PSIM_DATA)
				   ? " info with --expect says which bit each channel carries."
				   : "";
	const gboolean by_tie =
		(missing & PSIM_ENAB) && psim_row_types[row->id].class == PSIM_CLASS_TIMING;

	psim_row_rule(row, PSIM_NOT_MEASURED,
		      "Not probed: add %s%s%s, or name its channel with --map.%s", pins,
		      *pins && (missing & PSIM_DATA) ? " and " : "",
		      missing & PSIM_DATA ? "a colour pin" : "",
		      by_tie ? " If ENAB is wired low, give --tie ENAB=0." : hint);
}

static const char *power_lacks(const struct psim_log *log, enum psim_row_id id)
{
	const struct psim_bus *bus = log->bus;

	switch (id) {
	case PSIM_ROW_SIGNAL_LEVELS:
		return bus->analog & (PSIM_BLEN - 1)
			       ? "VDD is never up."
			       : "Not probed: add a bus pin on an analog channel.";
	case PSIM_ROW_CLOCK_RISE:
	case PSIM_ROW_CLOCK_FALL:
		return "It needs a running CK on an analog channel.";
	case PSIM_ROW_BACKLIGHT_SEQUENCE:
		return "It needs a capture of VINB with BLEN or VBRT, across a power-up or a power-down.";
	case PSIM_ROW_BACKLIGHT_ENABLE_LEVEL:
		return bus->analog & PSIM_BLEN
			       ? "VINB is never up."
			       : "BLEN has no voltage: probe it on an analog channel.";
	case PSIM_ROW_SUPPLY_RIPPLE:
		return bus->analog & PSIM_SET(PSIM_PIN_VDD)
			       ? "VDD never settles."
			       : "A tied VDD has no ripple to measure: probe it.";
	default:
		return "The supply never comes up and settles. Check that its probe is on it, and that the scope is set to the probe's ratio, 1x or 10x.";
	}
}

static const char *still_advice(const struct psim_log *log, uint64_t pin)
{
	if (log->result->activity->dead & pin)
		return "";
	return psim_bus_is_simulated(log->bus) ? ": simulate for longer"
					       : ": check its probe, or capture for longer";
}

static void explain_unseen(const struct psim_log *log, struct psim_row *row)
{
	const struct psim_row_type *type = &psim_row_types[row->id];
	const uint64_t needed = psim_panel_row_pins(log->panel, row->id);
	const struct psim_bus_activity *activity = log->result->activity;
	/* Nothing is latched while CK stands still, whatever the other pins do. */
	const uint64_t watched = (needed | (log->clocking == PSIM_CLOCKED_BY_CK ? PSIM_CK : 0)) &
				 PSIM_TIMING_PINS & log->bus->probed;
	const uint64_t still = activity ? watched & ~(uint64_t)psim_moving_pins(activity) : 0;

	if (type->class == PSIM_CLASS_POWER)
		psim_row_rule(row, PSIM_NOT_MEASURED, "%s", power_lacks(log, row->id));
	else if (type->class == PSIM_CLASS_LAMP)
		psim_row_rule(row, PSIM_NOT_MEASURED, "Not given.");
	else if (still & ~(uint64_t)(log->panel->first_clock < 0 ? 0 : PSIM_ENAB))
		psim_row_rule(row, PSIM_NOT_MEASURED, "%s never changes%s.",
			      psim_pin_name(psim_pins_first(still)),
			      still_advice(log, still & -still));
	else if (log->mode_matters && row->id == PSIM_ROW_VSYNC_PERIOD)
		explain_missing(row, PSIM_ENAB);
	else if (row->id == PSIM_ROW_DISPLAY_COLUMNS &&
		 (log->panel->pins & ~log->bus->probed & PSIM_VSYNC))
		explain_missing(row, PSIM_VSYNC);
	else if (still &&
		 (type->mode == PSIM_WITH_ENAB || (log->modes & PSIM_BIT(PSIM_MODE_WITH_ENAB))))
		psim_row_rule(
			row, PSIM_NOT_MEASURED,
			"ENAB never changes: capture a whole frame, or if it is wired low give --tie ENAB=0.");
	else if ((needed & PSIM_DATA) && row->id != PSIM_ROW_PICTURE_MATCH)
		psim_row_rule(row, PSIM_NOT_MEASURED,
			      "No colour pin changes: show a picture with detail in it.");
	else if (type->dimension == PSIM_FREQUENCY || type->dimension == PSIM_PERCENT)
		psim_row_rule(row, PSIM_NOT_MEASURED,
			      "The capture is too short: it needs a whole clock cycle.");
	else if (activity && (activity->stops->len || (activity->dead & ~PSIM_ENAB)))
		psim_row_rule(row, PSIM_NOT_MEASURED, "The bus never runs for a whole frame.");
	else if (log->result->rows[PSIM_ROW_SIGNAL_DEFINED].violations)
		psim_row_rule(
			row, PSIM_NOT_MEASURED,
			"No whole frame is free of unknown levels: mend those, or simulate for longer.");
	else
		psim_row_rule(
			row, PSIM_NOT_MEASURED,
			"The capture is too short: two frames' time always holds a whole frame.");
}

void psim_reason_no_measurement(const struct psim_log *log, struct psim_row *row)
{
	const uint64_t missing = psim_log_missing_pins(log, row->id);

	if (in_other_mode(log, row)) {
		psim_row_rule(row, PSIM_NOT_APPLICABLE,
			      psim_row_types[row->id].mode == PSIM_ENAB_LOW ? "ENAB is in use."
									    : "ENAB is fixed low.");
	} else if (row->id == PSIM_ROW_DISPLAY_FIRST_LINE && log->enab_on_every_line) {
		psim_row_rule(row, PSIM_NOT_APPLICABLE, "Every line has an ENAB pulse.");
	} else if (row->id == PSIM_ROW_SIGNAL_DEFINED) {
		psim_row_rule(row, PSIM_NOT_APPLICABLE,
			      "This kind of capture has no unknown levels.");
	} else if (missing && row->id != PSIM_ROW_BACKLIGHT_SEQUENCE) {
		explain_missing(row, missing);
	} else if (log->survey && log->survey->aliasing &&
		   (psim_row_types[row->id].pins & PSIM_CK)) {
		const struct psim_bus_activity *activity = log->result->activity;
		const double needed_hz =
			fmax(1 / psim_panel_shortest_phase_s(log->panel), 2.5 * activity->alias_hz);

		row->needed_rate_hz = psim_sample_rate_round_up(
			fmax(needed_hz, 2 / psim_bus_resolution_s(log->bus)));
		psim_row_rule(row, PSIM_INCONCLUSIVE,
			      "CK may be aliased, since %s. It needs at least %s.",
			      psim_aliasing_text(activity->aliasing), rate_label(row).text);
	} else if (psim_log_lacks_time(log, row->id)) {
		const gboolean by_clock = row->id == PSIM_ROW_CLOCK_FREQUENCY ||
					  row->id == PSIM_ROW_HSYNC_PERIOD_TIME;

		psim_row_rule(row, PSIM_NOT_MEASURED, "The file has no real times%s.",
			      by_clock ? ": give the pixel clock with --clock" : "");
	} else {
		explain_unseen(log, row);
	}
}

void psim_reason_undersampled(const struct psim_log *log, struct psim_row *row)
{
	ask_for_clock_rate(log, row);
	psim_row_rule(
		row, PSIM_INCONCLUSIVE,
		"Pulses of the syncs may fall between two samples, and go uncounted. %s would settle it.",
		rate_label(row).text);
}

void psim_reason_doubtful_pulse(const struct psim_log *log, struct psim_row *row)
{
	const struct psim_doubtful_pulses *pulses = &log->result->activity->doubtful;
	g_autofree char *time = psim_result_time_text(log->result, pulses->first_tick);

	g_clear_pointer(&row->reason, g_free);
	if (log->bus->resolution_ticks > 0)
		ask_for_clock_rate(log, row);
	psim_row_rule(
		row, PSIM_INCONCLUSIVE,
		"%s has a pulse at %s so short that, with no usable CK, nothing shows whether the panel latched it. Capturing CK%s%s would settle it.",
		psim_pin_name(pulses->first_pin), time, isnan(row->needed_rate_hz) ? "" : " at ",
		isnan(row->needed_rate_hz) ? "" : rate_label(row).text);
}

void psim_reason_by_average(struct psim_row *row, enum psim_verdict verdict, double margin,
			    const struct psim_pin_window *windows)
{
	double scatter_ns = 0;

	PSIM_EACH_PIN (pin, row->undecided_pins)
		scatter_ns = fmax(scatter_ns, fmax(windows[pin].averages[0].scatter_ns,
						   windows[pin].averages[1].scatter_ns));
	psim_row_rule(
		row, verdict,
		"Decided by the average of many edges (--trust-average), with a margin of %s in the worst stretch and a scatter of %s between stretches. The worst edge is not proven.",
		label(row, margin).text, label(row, scatter_ns).text);
}
