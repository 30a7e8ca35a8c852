/* What was checked, and what the backlight does, as labelled facts. */
#include "report/phrase.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

void psim_phrase_fact(GPtrArray *facts, const char *label, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_ptr_array_add(facts, g_strdup(label));
	g_ptr_array_add(facts, psim_text_vprintf(format, args));
	va_end(args);
}

/* Whether @next names the bit above @name in one bus: "red[3]" and "red[4]", or "D3" and "D4". */
static gboolean follows(const char *name, const char *next)
{
	const size_t end = strlen(name) - (g_str_has_suffix(name, "]") ? 1 : 0);
	size_t start = end;

	while (start > 0 && g_ascii_isdigit(name[start - 1]))
		start--;

	g_autofree char *expected = g_strdup_printf("%.*s%ld%s", (int)start, name,
						    strtol(name + start, NULL, 10) + 1, name + end);

	return start < end && end - start < 9 && strcmp(expected, next) == 0;
}

static char *wires_text(const struct psim_wire *wires, enum psim_wire_origin origin)
{
	GString *text = g_string_new(NULL);

	for (int i = 0; i < PSIM_PIN_COUNT; i++) {
		const int first = (i + PSIM_PIN_CK) % PSIM_PIN_COUNT;
		const struct psim_wire *wire = &wires[first];
		int last = first;

		if (wire->origin != origin)
			continue;
		while (last < PSIM_PIN_CK && (last + 1) % PSIM_MAX_COLOUR_BITS &&
		       wires[last + 1].origin == origin &&
		       wires[last + 1].inverted == wire->inverted &&
		       follows(wires[last].source, wires[last + 1].source))
			last++;
		i += last - first;

		g_autofree char *pins = psim_pins_text(PSIM_SET(last + 1) - PSIM_SET(first));

		psim_text_append(text, "%s%s", text->len ? ", " : "", pins);
		if (wire->inverted ||
		    strcmp(wire->source, psim_pin_name((enum psim_pin)first)) != 0)
			psim_text_append(text, "=%s%s%s%s", wire->inverted ? "!" : "", wire->source,
					 last > first ? ".." : "",
					 last > first ? wires[last].source : "");
	}
	return g_string_free(text, FALSE);
}

static void add_times(GPtrArray *facts, const struct psim_capture_summary *capture)
{
	const struct psim_bus *bus = &capture->bus;
	const char *origin = capture->resolution_origin;

	if (bus->time != PSIM_TIME_REAL)
		psim_phrase_fact(facts, "Times", "not real, %s", origin);
	else if (bus->resolution_ticks == 0)
		psim_phrase_fact(facts, "Times", "exact, %s", origin);
	else
		psim_phrase_fact(facts, "Times", "known to %s, %s",
				 psim_quantity_label(psim_bus_resolution_s(bus), PSIM_TIME).text,
				 origin);
}

static void add_capture(GPtrArray *facts, const struct psim_capture_summary *capture)
{
	static const char *const labels[] = {
		[PSIM_WIRE_NAMED] = "By name", "Mapped", "Inferred", NULL, "Tied"
	};
	const struct psim_bus *bus = &capture->bus;
	const double ticks = (double)(capture->end_tick - capture->first_tick);
	const double start_s = psim_bus_seconds(bus, capture->first_tick);
	g_autoptr(GString) text = g_string_new(capture->format);

	if (!isnan(capture->samplerate_hz))
		psim_text_append(
			text, ", %s",
			psim_quantity_label(capture->samplerate_hz, PSIM_SAMPLE_RATE).text);
	if (bus->time == PSIM_TIME_REAL)
		psim_text_append(
			text, ", %s",
			psim_quantity_label(psim_tick_seconds(bus->tick, ticks), PSIM_TIME).text);
	else
		psim_text_append(text, ", %.0f %s", ticks,
				 bus->time == PSIM_TIME_CLOCKS ? "records" : "time steps");
	if (bus->time == PSIM_TIME_REAL && start_s != 0)
		psim_text_append(text, " from %s", psim_quantity_label(start_s, PSIM_TIME).text);
	psim_phrase_fact(facts, "Capture", "%s (%s)", capture->path, text->str);

	g_auto(GStrv) sums = g_strsplit(capture->sha256 ? capture->sha256 : "", "\n", -1);

	for (char **sum = sums; *sum; sum++)
		psim_phrase_fact(facts, sum == sums ? "SHA-256" : "", "%s", *sum);
	add_times(facts, capture);
	for (enum psim_wire_origin origin = PSIM_WIRE_NAMED; origin <= PSIM_WIRE_TIED; origin++) {
		g_autofree char *wires = wires_text(capture->wires, origin);

		if (*wires && labels[origin])
			psim_phrase_fact(facts, labels[origin], "%s", wires);
	}
}

static void add_frames(GPtrArray *facts, const struct psim_result *result)
{
	const struct psim_check_result *check = result->check;
	const GArray *frames = check->frames;
	const struct psim_frame_summary *first = NULL;

	for (unsigned int i = frames->len; i-- > 0;)
		if (g_array_index(frames, struct psim_frame_summary, i).complete)
			first = &g_array_index(frames, struct psim_frame_summary, i);
	if (first)
		psim_phrase_fact(facts, "Frames",
				 "%" G_GUINT64_FORMAT " complete; frame %d has CRC-32 %08x%s%s",
				 check->frame_count, (int)first->index, first->crc32,
				 g_strcmp0(first->mode, "fixed") == 0 ? ", and ENAB fixed low" : "",
				 (result->bus.probed | result->bus.tied) & PSIM_DATA
					 ? ""
					 : "; it is black, since no colour pin is mapped");
	else
		psim_phrase_fact(facts, "Frames", "none complete");
}

static const char *or_unstated(const char *word)
{
	return word ? word : "not stated";
}

static void add_axis(GPtrArray *facts, const char *label, const struct psim_axis *axis,
		     const char *unit)
{
	psim_phrase_fact(facts, label, "%d active, front porch %d, sync %d, back porch %d %s",
			 axis->active, axis->front, axis->sync, axis->back, unit);
}

static void add_timing(GPtrArray *facts, const struct psim_timing *timing)
{
	const struct psim_label clock = psim_quantity_label(timing->clock_hz, PSIM_FREQUENCY);

	psim_phrase_fact(facts, "Set clock", "%s; driving edge %s",
			 or_unstated(timing->clock_hz > 0 ? clock.text : NULL),
			 or_unstated(psim_drive_edge_name(timing->drive)));
	add_axis(facts, "Set line", &timing->horizontal, "clocks");
	add_axis(facts, "Set frame", &timing->vertical, "lines");
	psim_phrase_fact(facts, "Set levels", "active: HSYNC %s, VSYNC %s, ENAB %s",
			 or_unstated(psim_polarity_name(timing->hsync)),
			 or_unstated(psim_polarity_name(timing->vsync)),
			 or_unstated(psim_polarity_name(timing->enab)));
}

static void add_budget(GPtrArray *facts, const struct psim_result *result)
{
	const struct psim_bus *bus = &result->bus;
	g_autoptr(GString) deskew = g_string_new(NULL);
	g_autoptr(GString) noise = g_string_new(NULL);

	if (bus->time != PSIM_TIME_REAL)
		return;
	if (psim_bus_doubt_ticks(bus) > 0 || bus->timebase_error > 0)
		psim_phrase_fact(
			facts, "Budget", "sample period %s, skew %s, time base %s",
			psim_time_label(psim_bus_resolution_s(bus)).text,
			psim_time_label(psim_tick_seconds(bus->tick, bus->skew_ticks)).text,
			psim_quantity_label(1e6 * bus->timebase_error, PSIM_PPM).text);
	PSIM_EACH_PIN (pin, bus->probed) {
		if (pin < PSIM_LOGIC_PINS && bus->deskew_s[pin] != 0)
			psim_text_append(deskew, ", %s=%s", psim_pin_name(pin),
					 psim_time_label(bus->deskew_s[pin]).text);
		if (result->check->noise_v[pin] + result->check->step_v[pin] >= 5e-5)
			psim_text_append(noise, "; %s %.1f mV RMS, steps of %.1f mV",
					 psim_pin_name(pin), 1e3 * result->check->noise_v[pin],
					 1e3 * result->check->step_v[pin]);
	}
	if (deskew->len)
		psim_phrase_fact(facts, "Deskewed", "%s", deskew->str + 2);
	if (noise->len)
		psim_phrase_fact(facts, "Noise", "%s", noise->str + 2);
}

static void add_plan(GPtrArray *facts, const struct psim_result *result)
{
	const GArray *hookups = result->signoff->hookups;
	const GArray *frames = result->check->frames;
	unsigned int made = 0;

	for (unsigned int i = 0; i < hookups->len; i++)
		made += g_array_index(hookups, struct psim_hookup, i).result != NULL;
	psim_phrase_fact(facts, "Plan", "%s (%u of %u captures made)", result->signoff->path, made,
			 hookups->len);
	if (frames->len)
		psim_phrase_fact(facts, "Frame",
				 "stitched from %d of %d colour pins, with CRC-32 %08x",
				 __builtin_popcountll(result->bus.probed & PSIM_DATA),
				 PSIM_COLOURS * result->panel->colour_bits,
				 g_array_index(frames, struct psim_frame_summary, 0).crc32);
}

GPtrArray *psim_phrase_source(const struct psim_result *result)
{
	GPtrArray *facts = g_ptr_array_new_with_free_func(g_free);
	const struct psim_panel *panel = result->panel;

	if (panel)
		psim_phrase_fact(facts, "Panel", "%s, %dx%d%s%s", panel->name, panel->width,
				 panel->height, *panel->description ? ", " : "",
				 panel->description);
	if (result->capture)
		add_capture(facts, result->capture);
	if (result->capture && result->kind == PSIM_RESULT_CHECK)
		add_budget(facts, result);
	if (result->config) {
		const struct psim_timing *timing = &result->config->timing;

		psim_phrase_fact(facts, "Timing", "%s (%s, %dx%d in %dx%d)", result->config->path,
				 result->config->dialect, timing->horizontal.active,
				 timing->vertical.active, psim_axis_total(&timing->horizontal),
				 psim_axis_total(&timing->vertical));
		add_timing(facts, timing);
	}
	if (result->kind == PSIM_RESULT_CHECK && result->capture &&
	    (result->bus.probed & (PSIM_HSYNC | PSIM_ENAB)))
		add_frames(facts, result);
	if (result->signoff)
		add_plan(facts, result);
	return facts;
}

static void add_spread(GPtrArray *facts, const char *label, struct psim_spread spread,
		       enum psim_dimension dimension)
{
	const double values[] = { spread.typ, spread.min, spread.max };
	static const char *const names[] = { "typical", "min", "max" };
	const gboolean alone = (isnan(spread.min) && isnan(spread.max)) || spread.typ == 0;
	g_autoptr(GString) text = g_string_new(NULL);

	for (size_t i = 0; i < (alone ? 1 : G_N_ELEMENTS(values)); i++)
		if (!isnan(values[i]))
			psim_text_append(
				text, "%s%s%s%s", i ? ", " : "",
				psim_quantity_label(
					g_ascii_strtod(psim_number_label(values[i], 3).text, NULL),
					dimension)
					.text,
				alone ? "" : " ", alone ? "" : names[i]);
	if (!isnan(spread.typ))
		psim_phrase_fact(facts, label, "%s", text->str);
}

static void add_value(GPtrArray *facts, const char *label, double value,
		      enum psim_dimension dimension)
{
	add_spread(facts, label, (struct psim_spread){ NAN, value, NAN }, dimension);
}

GPtrArray *psim_phrase_light(const struct psim_result *result)
{
	GPtrArray *facts = g_ptr_array_new_with_free_func(g_free);
	const struct psim_light *light = result->light;
	const struct psim_beat *beat = &light->beat;

	add_value(facts, "VBRT", light->vbrt_v, PSIM_VOLTAGE);
	add_value(facts, "VINB", light->vinb_v, PSIM_VOLTAGE);
	add_spread(facts,
		   result->panel->backlight.kind == PSIM_BACKLIGHT_CFL ? "Tube current"
								       : "LED current",
		   light->current_a, PSIM_CURRENT);
	add_spread(facts, "Luminance", light->luminance_cd_m2, PSIM_LUMINANCE);
	add_spread(facts, "Supply current", light->supply_a, PSIM_CURRENT);
	add_spread(facts, "Power", psim_light_power_w(light), PSIM_POWER);
	if (!isnan(light->pulse_hz))
		psim_phrase_fact(facts, "BLEN pulses", "%s at %.1f %% duty",
				 psim_quantity_label(light->pulse_hz, PSIM_FREQUENCY).text,
				 light->pulse_duty_percent);
	add_value(facts, "Mean luminance", light->mean_luminance_cd_m2, PSIM_LUMINANCE);
	if (!isnan(beat->beat_hz))
		psim_phrase_fact(facts, "Beat", "%s against harmonic %.0f of HSYNC at %s",
				 psim_quantity_label(round(beat->beat_hz), PSIM_FREQUENCY).text,
				 beat->harmonic,
				 psim_quantity_label(light->line_hz, PSIM_FREQUENCY).text);
	if (!isnan(beat->best_hz))
		psim_phrase_fact(facts, "Best frequency", "%s, which is %s from any harmonic",
				 psim_quantity_label(beat->best_hz, PSIM_FREQUENCY).text,
				 psim_quantity_label(beat->best_beat_hz, PSIM_FREQUENCY).text);
	return facts;
}

static void add_known(GString *text, const char *before, double value,
		      enum psim_dimension dimension, const char *after)
{
	if (isfinite(value))
		psim_text_append(text, "%s%s%s%s", text->len ? ", " : "", before,
				 psim_quantity_label(value, dimension).text, after);
}

static void add_fact(GPtrArray *facts, const char *label, GString *text)
{
	psim_phrase_fact(facts, label, "%s", text->len ? text->str : "not measured");
	g_string_truncate(text, 0);
}

const char *psim_phrase_polarity(enum psim_polarity polarity)
{
	static const char *const names[] = { "-", "active low", "active high" };

	return names[polarity];
}

void psim_phrase_mode(const struct psim_result *result, GPtrArray *facts)
{
	static const char *const edges[] = { "not measured", "changes on CK's rising edge",
					     "changes on CK's falling edge" };
	const struct psim_mode *mode = &result->mode;
	g_autoptr(GString) text = g_string_new(NULL);
	g_autofree char *panels = psim_panel_names(result->panels);

	add_known(text, "", mode->clock_hz, PSIM_FREQUENCY, "");
	add_known(text, "", round(mode->duty_percent * 10) / 10, PSIM_PERCENT, " duty");
	add_known(text, "jitter ", mode->clock_jitter_s, PSIM_TIME, " peak to peak");
	add_fact(facts, "Clock", text);
	add_known(text, "", mode->line_s, PSIM_TIME, "");
	add_known(text, "", 1 / mode->line_s, PSIM_FREQUENCY, "");
	add_known(text, "jitter ", mode->line_jitter_s, PSIM_TIME, " peak to peak");
	add_fact(facts, "Line", text);
	add_known(text, "", mode->frame_s, PSIM_TIME, "");
	add_known(text, "", 1 / mode->frame_s, PSIM_FREQUENCY, "");
	add_fact(facts, "Frame", text);
	psim_phrase_fact(facts, "Data", "%s", edges[mode->drive]);
	psim_phrase_fact(facts, "ENAB", "%s",
			 mode->enab ? psim_phrase_polarity(mode->enab) : "not measured");
	psim_phrase_fact(facts, "Fits", "%s%s", *panels ? panels : "no known panel",
			 *panels ? ", by its rates and counts as far as they are probed" : "");
}
