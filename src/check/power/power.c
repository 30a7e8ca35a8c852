#include "check/power/power.h"

#include "base/text.h"
#include "check/power/lamp.h"
#include "check/power/level.h"
#include "check/power/rail.h"
#include "check/power/sequence.h"
#include "check/power/slew.h"

#include <string.h>

#define VDD PSIM_PIN_VDD
#define VINB PSIM_PIN_VINB
#define VBRT PSIM_PIN_VBRT
#define BLEN PSIM_PIN_BLEN
#define SUPPLIES (PSIM_SET(VDD) | PSIM_SET(VINB))
#define LAMP_PINS (PSIM_SET(VINB) | PSIM_SET(VBRT) | PSIM_SET(BLEN))

struct psim_power {
	struct psim_log *log;
	uint64_t voltages; /* The pins that have one. */
	struct psim_envelope *envelopes[PSIM_PIN_COUNT];
	struct psim_level *levels[PSIM_PIN_COUNT];
	struct psim_noise noises[PSIM_PIN_COUNT];
	struct psim_sequence sequences[2];
	struct psim_lamp *lamp;

	int64_t tick; /* The state holds from here; -1 before the start. */
	double volts[PSIM_PIN_COUNT];
	gboolean enabled;
	uint64_t sample_count;
	int64_t sample_tick;
	double step_ticks; /* The least between two samples. */

	/* Samples come ahead of the edges of their time, and wait here for BLEN's. */
	size_t waiting;
	size_t taken;
	int64_t ticks[PSIM_BLOCK_SIZE];
	float *samples[PSIM_PIN_COUNT];
};

struct psim_power *psim_power_new(struct psim_log *log)
{
	const struct psim_bus *bus = log->bus;
	uint64_t voltages = bus->analog;

	for (enum psim_pin pin = BLEN; pin < PSIM_PIN_COUNT; pin++)
		if ((bus->tied & PSIM_SET(pin)) && !isnan(bus->tied_v[pin]))
			voltages |= PSIM_SET(pin);
	if (!voltages && !((bus->probed | bus->tied) & PSIM_BLEN))
		return NULL;

	struct psim_power *power = g_new0(struct psim_power, 1);

	power->log = log;
	power->voltages = voltages;
	power->tick = -1;
	power->enabled = !((bus->probed | bus->tied) & PSIM_BLEN);
	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		power->volts[pin] = voltages & bus->tied & PSIM_SET(pin) ? bus->tied_v[pin] : NAN;
		if (bus->analog & PSIM_SET(pin)) {
			power->envelopes[pin] = g_new0(struct psim_envelope, 1);
			power->samples[pin] = g_new(float, PSIM_BLOCK_SIZE);
		}
		if (voltages & ~SUPPLIES & PSIM_SET(pin))
			power->levels[pin] = psim_level_new(log, pin, &power->noises[pin]);
	}
	psim_sequence_init(&power->sequences[0], log, BLEN);
	psim_sequence_init(&power->sequences[1], log, VBRT);
	if (log->panel->backlight.kind == PSIM_BACKLIGHT_LED_DRIVER &&
	    ((bus->probed | bus->tied) & LAMP_PINS))
		power->lamp = psim_lamp_new(log);
	return power;
}

void psim_power_free(struct psim_power *power)
{
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		g_free(power->envelopes[pin]);
		g_free(power->levels[pin]);
		g_free(power->samples[pin]);
	}
	g_clear_pointer(&power->lamp, psim_lamp_free);
	g_free(power);
}

static const struct psim_limit *limit_of(const struct psim_power *power, enum psim_row_id row)
{
	return &power->log->panel->limits[row];
}

/*
 * The supply that @pin's limits rest on; NAN while a probed one is not up. With no VDD its typical
 * value is taken. With no VINB, VBRT is held against the greatest legal one.
 */
static double supply_for(const struct psim_power *power, enum psim_pin pin)
{
	const enum psim_pin supply = pin < BLEN ? VDD : VINB;
	const enum psim_row_id row = pin < BLEN ? PSIM_ROW_SUPPLY_VDD : PSIM_ROW_BACKLIGHT_SUPPLY;
	const struct psim_limit *limit = limit_of(power, row);
	const double volts = power->volts[supply];

	if (power->voltages & PSIM_SET(supply))
		return power->envelopes[supply] && volts < limit->min.constant - 1e-6 ? NAN : volts;
	if (supply == VDD)
		return psim_panel_typical(power->log->panel, row, 3.3);
	return pin == VBRT ? fmax(limit->max.constant, limit->min.constant) : NAN;
}

/* One of BLEN's levels. A VINB that is down, or not known, counts as the least legal one. */
static double enable_level(const struct psim_power *power, const struct psim_bound *bound,
			   double vinb_v)
{
	const double least_v = limit_of(power, PSIM_ROW_BACKLIGHT_SUPPLY)->min.constant;
	const double terms[PSIM_TERM_COUNT] = { [PSIM_TERM_VINB] = fmax(vinb_v, least_v) };

	return psim_bound_value(bound, terms);
}

/* A voltage is off at BLEN's low level, and on a little above it, so that noise is no change. */
static void follow_sequence(struct psim_power *power, struct psim_sequence *sequence,
			    const struct psim_hold *hold)
{
	const double volts = power->volts[sequence->pin];
	const double off_v = enable_level(
		power, &limit_of(power, PSIM_ROW_BACKLIGHT_ENABLE_LEVEL)->low_max, NAN);
	const gboolean on =
		isnan(volts) ? power->enabled : volts > (sequence->on ? 1 : 1.25) * off_v + 1e-6;

	psim_sequence_hold(sequence, hold, on, power->volts[VINB]);
}

static void light_lamp(struct psim_power *power, const struct psim_hold *hold)
{
	const struct psim_limit *limit = limit_of(power, PSIM_ROW_BACKLIGHT_ENABLE_LEVEL);
	const double *volts = power->volts;
	const gboolean high =
		volts[BLEN] >= enable_level(power, &limit->high_min, volts[VINB]) - 1e-6;
	const gboolean low =
		volts[BLEN] <= enable_level(power, &limit->low_max, volts[VINB]) + 1e-6;

	power->enabled = high || (power->enabled && !low);
	psim_lamp_hold(power->lamp, hold,
		       &(struct psim_lamp_inputs){
			       .enabled = power->enabled,
			       .undefined = !isnan(volts[BLEN]) && !high && !low,
			       .vbrt_v = volts[VBRT],
			       .vbrt_noise_v = psim_noise_error_v(&power->noises[VBRT], 1),
			       .vinb_v = volts[VINB],
		       });
}

static void follow_lamp(struct psim_power *power, const struct psim_hold *hold)
{
	const struct psim_bus *bus = power->log->bus;
	gboolean recorded = TRUE;

	for (uint64_t rest = bus->analog & LAMP_PINS; rest; rest &= rest - 1)
		recorded &= !isnan(power->volts[psim_pins_first(rest)]);
	if (recorded)
		light_lamp(power, hold);
	for (size_t i = 0; i < 2 && (bus->analog & PSIM_SET(VINB)); i++) {
		if (!recorded)
			psim_sequence_stop(&power->sequences[i], hold->from_tick);
		else if (bus->probed & PSIM_SET(power->sequences[i].pin))
			follow_sequence(power, &power->sequences[i], hold);
	}
}

/* A simulation gives a sample for each change, and misses nothing between them. */
static double step_ticks(const struct psim_power *power)
{
	const double resolution_ticks = power->log->bus->resolution_ticks;

	return resolution_ticks > 0 ? fmax(power->step_ticks, resolution_ticks) : 0;
}

/* Account for the present state up to @tick. */
static void advance(struct psim_power *power, int64_t tick)
{
	const struct psim_hold hold = { power->tick, tick, step_ticks(power) };

	power->tick = MAX(power->tick, tick);
	if (hold.from_tick < 0 || tick <= hold.from_tick)
		return;
	for (uint64_t rest = power->voltages; rest; rest &= rest - 1) {
		const enum psim_pin pin = psim_pins_first(rest);
		const double volts = power->volts[pin];

		if (power->envelopes[pin] && !isnan(volts))
			psim_envelope_add(power->envelopes[pin], hold.from_tick, tick,
					  (float)volts);
		if (power->levels[pin])
			psim_level_hold(power->levels[pin], &hold, volts, supply_for(power, pin));
	}
	if (power->lamp)
		follow_lamp(power, &hold);
}

/* The first step is replaced by the second, since --from may have cut it short. */
static void time_sample(struct psim_power *power, int64_t tick)
{
	const double ticks = (double)(tick - power->sample_tick);

	if (power->sample_count++)
		power->step_ticks =
			power->sample_count <= 3 ? ticks : fmin(power->step_ticks, ticks);
	power->sample_tick = tick;
}

static void take_samples(struct psim_power *power, int64_t until_tick)
{
	for (; power->taken < power->waiting && power->ticks[power->taken] <= until_tick;
	     power->taken++) {
		const int64_t tick = power->ticks[power->taken];

		time_sample(power, tick);
		advance(power, tick);
		for (uint64_t rest = power->log->bus->analog; rest; rest &= rest - 1) {
			const enum psim_pin pin = psim_pins_first(rest);
			const float volts = power->samples[pin][power->taken];

			power->volts[pin] = isfinite(volts) ? volts : NAN;
		}
	}
}

void psim_power_volts(struct psim_power *power, const struct psim_volts *volts)
{
	take_samples(power, INT64_MAX);
	psim_slew_judge(power->log, volts);
	power->waiting = volts->count;
	power->taken = 0;
	memcpy(power->ticks, volts->ticks, volts->count * sizeof(*volts->ticks));
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		if (power->samples[pin])
			memcpy(power->samples[pin], volts->volts[pin],
			       volts->count * sizeof(float));
	if (!psim_bus_is_simulated(power->log->bus))
		PSIM_EACH_PIN (pin, power->log->bus->analog)
			psim_noise_feed(&power->noises[pin], volts->volts[pin], volts->count);
}

void psim_power_edges(struct psim_power *power, const struct psim_edge *edges, size_t count)
{
	const struct psim_bus *bus = power->log->bus;
	const gboolean by_logic = ((bus->probed | bus->tied) & ~power->voltages & PSIM_BLEN) != 0;

	if (!count)
		return;
	if (power->tick < 0 && !bus->analog)
		power->tick = edges[0].tick;
	for (size_t i = 0; by_logic && i < count; i++) {
		const gboolean enabled = (edges[i].levels & PSIM_BLEN) != 0;

		if (enabled == power->enabled || (edges[i].unknown & (PSIM_GAP | PSIM_BLEN)))
			continue;
		take_samples(power, edges[i].tick);
		advance(power, edges[i].tick);
		power->enabled = enabled;
	}
	take_samples(power, edges[count - 1].tick);
	advance(power, edges[count - 1].tick);
}

double psim_power_exposure(const struct psim_power *power, int64_t tick)
{
	return power && power->lamp ? psim_lamp_exposure(power->lamp, tick) : (double)tick;
}

static void add_trace(const struct psim_power *power, struct psim_row *row)
{
	const struct psim_measurement *worst = &row->worst[0];

	if (!row->worst_count || worst->verdict == PSIM_PASS || worst->tick < 0)
		return;

	const gboolean on_bus = worst->pin < BLEN;
	const uint64_t pins =
		PSIM_SET(worst->pin) | (worst->pin == VDD || on_bus ? 0 : PSIM_SET(VINB));
	struct psim_trace *trace = row->trace = g_new0(struct psim_trace, 1);

	trace->pins = pins & power->log->bus->analog;
	for (uint64_t rest = trace->pins; rest; rest &= rest - 1) {
		const struct psim_envelope *envelope = power->envelopes[psim_pins_first(rest)];
		const int64_t reach =
			on_bus ? (int64_t)150 << MIN(envelope->shift, 50) : PSIM_MAX_TICK;

		trace->from_tick = MAX(worst->tick - reach, envelope->first_tick);
		trace->to_tick = MIN(worst->tick + reach, power->tick);
		trace->curves[psim_pins_first(rest)] =
			psim_envelope_curve(envelope, trace->from_tick, trace->to_tick);
	}
}

static void finish_supply(struct psim_power *power, enum psim_pin pin, enum psim_row_id row)
{
	struct psim_measurement tied = psim_measurement_exact(power->log, row, power->volts[pin]);

	if (power->envelopes[pin])
		psim_rail_judge(power->log, pin, power->envelopes[pin], &power->noises[pin],
				step_ticks(power));
	else if (power->voltages & PSIM_SET(pin))
		psim_log_add(power->log, row, &tied, PSIM_SET(pin));
}

static void list_assumptions(const struct psim_power *power)
{
	const struct psim_bus *bus = power->log->bus;
	struct psim_result *result = power->log->result;
	const uint64_t unknown = LAMP_PINS & ~(bus->probed | bus->tied);

	if (bus->analog & (PSIM_BLEN - 1)) {
		psim_panel_assume(result->panel, "signal.levels", NULL, result->assumptions);
		psim_text_add(
			result->assumptions,
			"An analog pin is changing all the while it is between VIL and VIH, and CK may latch anywhere in that time.");
		if (!(power->voltages & PSIM_SET(VDD)))
			psim_text_add(
				result->assumptions,
				"VDD is %s, since it is neither probed nor tied.",
				psim_quantity_label(supply_for(power, PSIM_PIN_CK), PSIM_VOLTAGE)
					.text);
	}
	if (bus->analog & LAMP_PINS & ~SUPPLIES)
		psim_text_add(
			result->assumptions,
			"A reading of BLEN or VBRT up to %s beyond 0 V or VINB, noise aside, is the probe's error.",
			psim_quantity_label(PSIM_PROBE_ERROR_V, PSIM_VOLTAGE).text);
	if (power->lamp && (unknown & PSIM_BLEN))
		psim_text_add(result->assumptions, "BLEN is high, since it was not given.");
	if (power->lamp && (unknown & PSIM_SET(VBRT)))
		psim_text_add(result->assumptions,
			      "VBRT asks for full current, since it was not given.");
}

static void report_noise(const struct psim_power *power)
{
	struct psim_result *result = power->log->result;

	PSIM_EACH_PIN (pin, power->log->bus->analog) {
		const struct psim_noise *noise = &power->noises[pin];

		result->check->noise_v[pin] = noise->rms_v;
		result->check->step_v[pin] = noise->step_v;
		if (noise->rms_v + noise->step_v > 1e-3)
			psim_text_add(
				result->assumptions,
				"What changes from one analog sample to the next on a flat stretch is the instrument's own white noise, and not the signal's.");
	}
}

static gboolean has_fallen(const struct psim_power *power)
{
	const struct psim_row *row = &power->log->result->rows[PSIM_ROW_SUPPLY_VDD];
	const double least_v =
		fmax(limit_of(power, PSIM_ROW_SUPPLY_VDD)->min.constant, 0.75 * row->max);

	return power->envelopes[VDD] && row->max >= least_v &&
	       power->volts[VDD] + psim_noise_error_v(&power->noises[VDD], 1) < least_v;
}

void psim_power_finish(struct psim_power *power, int64_t end_tick, gboolean traces)
{
	struct psim_result *result = power->log->result;

	take_samples(power, INT64_MAX);
	power->tick = MAX(power->tick, 0);
	/* The last sample counts as much as any other, though the capture ends at it. */
	advance(power, MAX(MAX(end_tick, power->tick + 1),
			   power->sample_tick + (int64_t)step_ticks(power)));
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		if (power->levels[pin])
			psim_level_finish(power->levels[pin]);
	for (size_t i = 0; i < 2; i++)
		psim_sequence_stop(&power->sequences[i], power->tick);
	finish_supply(power, VDD, PSIM_ROW_SUPPLY_VDD);
	finish_supply(power, VINB, PSIM_ROW_BACKLIGHT_SUPPLY);
	if (power->lamp)
		psim_lamp_finish(power->lamp);
	list_assumptions(power);
	report_noise(power);
	power->log->supply_fell = has_fallen(power);
	for (enum psim_row_id row = 0; traces && row < PSIM_ROW_COUNT; row++)
		if (psim_row_types[row].class == PSIM_CLASS_POWER)
			add_trace(power, &result->rows[row]);
}
