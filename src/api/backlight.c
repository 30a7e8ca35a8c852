/* backlight: one operating point, judged by the same rows as a capture. */
#include "base/text.h"
#include "api/options.h"
#include "check/power/power.h"
#include "check/verdict.h"
#include "model/backlight.h"

#define LAMP_ROWS                                                                \
	(PSIM_ROW_BIT(BACKLIGHT_SUPPLY) | PSIM_ROW_BIT(BACKLIGHT_ENABLE_LEVEL) | \
	 PSIM_ROW_BIT(BACKLIGHT_VBRT))

static gboolean check_options_apply(const struct psim_panel *panel,
				    const struct psim_options *options, GError **error)
{
	static const char *const by_kind[][7] = {
		{ "vbrt", "vinb", "blen", "luminance", "current", NULL },
		{ "current", "voltage", "luminance", NULL },
		{ "current", "voltage", "luminance", "frequency", "start-voltage", "hsync", NULL },
	};
	static const char *const kinds[] = { "an LED driver", "a bare LED string", "a CFL" };
	const struct psim_options *given = options;
	const enum psim_backlight_kind kind = panel->backlight.kind;

	if (kind == PSIM_BACKLIGHT_NONE)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_PANEL,
			"%s has no [backlight]; add one to its file, as panelsim-panel(5) describes",
			panel->name);
	for (unsigned int i = 0; i < options->given->len; i++) {
		const char *name = g_array_index(options->given, struct psim_given, i).option->name;
		g_autofree char *list = g_strjoinv(", --", (char **)by_kind[kind]);

		if ((g_strv_contains(by_kind[0], name) || g_strv_contains(by_kind[2], name)) &&
		    !g_strv_contains(by_kind[kind], name))
			return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
					      "--%s: %s has %s, which takes --%s", name,
					      panel->name, kinds[kind], list);
	}
	return !isnan(given->vbrt_v) + !isnan(given->luminance_cd_m2) + !isnan(given->current_a) <=
		       1 ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_USAGE,
		       "--vbrt, --current and --luminance each set the brightness; give one");
}

static double wanted_current(const struct psim_backlight *backlight,
			     const struct psim_options *options)
{
	const double for_luminance_a = backlight->rated_current_a * options->luminance_cd_m2 /
				       backlight->luminance_cd_m2.typ;

	return isnan(options->current_a) ? for_luminance_a : options->current_a;
}

static void tie(struct psim_bus *bus, enum psim_pin pin, double volts)
{
	bus->tied_v[pin] = volts;
	bus->tied |= isnan(volts) ? 0 : PSIM_SET(pin);
}

/* A brightness that the curve does not reach fails, since no VBRT gives it. */
static void refuse_current(struct psim_result *result, double current_a)
{
	const struct psim_backlight *backlight = &result->panel->backlight;

	result->verdict = PSIM_FAIL;
	psim_text_add(
		result->notes,
		"No VBRT gives %s, or %s: the datasheet's curve runs from %s at %s to %s at %s and below.",
		psim_quantity_label(psim_backlight_luminance(backlight, current_a).typ,
				    PSIM_LUMINANCE)
			.text,
		psim_quantity_label(current_a, PSIM_CURRENT).text,
		psim_quantity_label(
			psim_backlight_luminance(backlight, backlight->dim.current_a.typ).typ,
			PSIM_LUMINANCE)
			.text,
		psim_quantity_label(backlight->dim.volts, PSIM_VOLTAGE).text,
		psim_quantity_label(
			psim_backlight_luminance(backlight, backlight->bright.current_a.typ).typ,
			PSIM_LUMINANCE)
			.text,
		psim_quantity_label(backlight->bright.volts, PSIM_VOLTAGE).text);
}

static void ask_for_vinb(struct psim_result *result)
{
	if (result->verdict == PSIM_PASS && !psim_result_rows_with(result, PSIM_PASS))
		result->verdict = PSIM_INCONCLUSIVE;
	psim_text_add(result->notes, "BLEN's levels are shares of VINB; give --vinb to judge it.");
}

static void judge_driver(struct psim_log *log, const struct psim_options *options, double vbrt_v)
{
	struct psim_result *result = log->result;

	tie(&result->bus, PSIM_PIN_VBRT, vbrt_v);
	tie(&result->bus, PSIM_PIN_VINB, options->vinb_v);
	tie(&result->bus, PSIM_PIN_BLEN, options->blen_v);
	psim_log_init(log, result, NULL);

	struct psim_power *power = psim_power_new(log);

	if (!power)
		return;
	psim_power_finish(power, 1, FALSE);
	psim_power_free(power);
	g_clear_pointer(&result->light->steps, g_array_unref);
	result->light->vinb_v = options->vinb_v;
	result->light->vbrt_v = vbrt_v;
}

static void add(struct psim_log *log, enum psim_row_id row, double value)
{
	struct psim_measurement measurement =
		psim_measurement_exact(log, row, value * psim_row_types[row].per_base_unit);

	if (!isnan(value))
		psim_log_add(log, row, &measurement, 0);
}

static void find_beat(struct psim_result *result, const struct psim_options *options)
{
	const struct psim_panel *panel = result->panel;
	const struct psim_limit *range = &panel->limits[PSIM_ROW_BACKLIGHT_FREQUENCY];
	struct psim_light *light = result->light;

	light->drive_hz = options->frequency_hz;
	light->line_hz = options->hsync_hz;
	if (isnan(light->line_hz)) {
		light->line_hz = 1e6 * psim_panel_typical(panel, PSIM_ROW_CLOCK_FREQUENCY, NAN) /
				 psim_panel_typical(panel, PSIM_ROW_HSYNC_PERIOD, NAN);
		if (!isnan(light->line_hz))
			psim_text_add(
				result->assumptions,
				"HSYNC runs at the typical %s; give the real rate with --hsync.",
				psim_quantity_label(light->line_hz, PSIM_FREQUENCY).text);
	}
	light->beat = psim_backlight_beat(light->drive_hz, light->line_hz,
					  1e3 * range->min.constant, 1e3 * range->max.constant);
	/* The datasheet asks for "as far as possible", and sets no limit. */
	if (light->beat.beat_hz < light->beat.best_beat_hz / 4)
		psim_text_add(
			result->notes,
			"The drive frequency is close to a harmonic of HSYNC, which may cause stripes; %s is the farthest from any.",
			psim_quantity_label(light->beat.best_hz, PSIM_FREQUENCY).text);
}

static void judge_lamp(struct psim_log *log, const struct psim_options *options, double current_a)
{
	struct psim_result *result = log->result;
	const struct psim_backlight *backlight = &result->panel->backlight;
	struct psim_light *light = result->light = psim_light_new();

	psim_log_init(log, result, NULL);
	add(log, PSIM_ROW_BACKLIGHT_CURRENT, current_a);
	add(log, PSIM_ROW_BACKLIGHT_VOLTAGE, options->voltage_v);
	add(log, PSIM_ROW_BACKLIGHT_FREQUENCY, options->frequency_hz);
	add(log, PSIM_ROW_BACKLIGHT_START_VOLTAGE, options->start_voltage_v);
	light->current_a.typ = current_a;
	light->voltage_v = options->voltage_v;
	if (!result->rows[PSIM_ROW_BACKLIGHT_CURRENT].violations)
		light->luminance_cd_m2 = psim_backlight_luminance(backlight, current_a);
	if (current_a > backlight->rated_current_a * (1 + 1e-9))
		psim_text_add(
			result->notes,
			"The current is above the rated %s, at which the datasheet gives the luminance and the life.",
			psim_quantity_label(backlight->rated_current_a, PSIM_CURRENT).text);
	if (backlight->kind == PSIM_BACKLIGHT_CFL)
		find_beat(result, options);
}

struct psim_result *psim_backlight_check(const struct psim_panel *panel,
					 const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(panel, NULL);

	options = psim_options_or_defaults(options);

	const struct psim_options *given = options;
	const gboolean driver = panel->backlight.kind == PSIM_BACKLIGHT_LED_DRIVER;
	const double current_a = wanted_current(&panel->backlight, given);
	const double vbrt_v = isnan(current_a) ? given->vbrt_v
					       : psim_backlight_vbrt(&panel->backlight, current_a);
	struct psim_verdict_rules rules = {
		.reported = psim_verdict_rows(
				    panel, PSIM_BIT(driver ? PSIM_CLASS_POWER : PSIM_CLASS_LAMP)) &
			    (driver ? LAMP_ROWS : UINT64_MAX)
	};
	struct psim_waivers waivers;

	if (!check_options_apply(panel, options, error) ||
	    !psim_options_waivers(options, &waivers, error))
		return NULL;

	struct psim_result *result = psim_result_new(PSIM_RESULT_BACKLIGHT, panel);
	struct psim_log log = { .result = result };

	rules.waived = waivers.rows;
	result->bus.tick = (struct psim_tick){ 1, 1 };
	if (driver)
		judge_driver(&log, given, vbrt_v);
	else
		judge_lamp(&log, given, current_a);
	if (!result->light)
		result->light = psim_light_new();
	result->curve = psim_backlight_curve(panel);
	psim_verdict_decide(&log, &rules);
	result->curve_only = !result->bus.tied && isnan(current_a) && isnan(given->voltage_v) &&
			     isnan(given->frequency_hz) && isnan(given->start_voltage_v);
	if (driver && !isnan(current_a) && isnan(vbrt_v))
		refuse_current(result, current_a);
	if (!isnan(given->blen_v) && isnan(given->vinb_v))
		ask_for_vinb(result);
	psim_panel_assume(panel, "backlight", NULL, result->assumptions);
	if (panel->note)
		psim_text_add(result->assumptions, "%s", panel->note);
	return psim_options_warn(options, "backlight", NULL, NULL, result);
}
