#include "check/power/lamp.h"

#include "base/text.h"
#include "check/power/envelope.h"
#include "base/median.h"
#include "model/backlight.h"

#define MAX_STEPS 1024
#define RECENT 8192
#define RECENT_STEP_S 1e-6
/* A change of less than this share of the rated current starts no new step. */
#define STEP_SHARE 0.02
/* A probed VBRT may read this far past the end of the curve, noise aside. */
#define CURVE_ERROR_V 0.03

/* Why no current is claimed for a time. */
enum doubt {
	DOUBT_VBRT = 1,
	DOUBT_VINB = 2,
	DOUBT_BLEN = 4,
};

struct exposure {
	int64_t tick;
	double sum;
};

struct psim_lamp {
	struct psim_log *log;
	const struct psim_backlight *backlight;
	GArray *steps;
	gboolean thinned;

	double share;
	struct exposure now;
	struct exposure recent[RECENT];
	size_t recent_count;

	double lit_ticks; /* Sums over the time that it is on, at a known current. */
	double uneven_ticks;
	double current_sum;
	double vbrt_sum;
	double vinb_sum;
	double doubtful_ticks;
	uint32_t doubts;
	gboolean past_curve;

	gboolean enabled;
	int64_t enable_tick;
	int64_t disable_tick;
	double enable_exposure;
	struct psim_series periods;
	struct psim_series duties;
	struct psim_series pulse_shares;
};

struct psim_lamp *psim_lamp_new(struct psim_log *log)
{
	struct psim_lamp *lamp = g_new0(struct psim_lamp, 1);

	lamp->log = log;
	lamp->backlight = &log->panel->backlight;
	lamp->steps = g_array_new(FALSE, FALSE, sizeof(struct psim_light_step));
	lamp->enable_tick = -1;
	lamp->enabled = TRUE;
	return lamp;
}

void psim_lamp_free(struct psim_lamp *lamp)
{
	g_array_unref(lamp->steps);
	g_free(lamp);
}

/* Join runs of brief steps into their means, which leaves at most about half of the steps. */
static void thin_steps(struct psim_lamp *lamp, int64_t end_tick)
{
	struct psim_light_step *steps = (struct psim_light_step *)lamp->steps->data;
	const unsigned int count = lamp->steps->len;
	const int64_t brief_ticks = (end_tick - steps[0].tick) / (MAX_STEPS / 4) + 1;
	unsigned int kept = 1;

	for (unsigned int i = 1; i < count; i++) {
		struct psim_light_step *last = &steps[kept - 1];
		const int64_t before = steps[i].tick - last->tick;
		const int64_t ticks =
			(i + 1 < count ? steps[i + 1].tick : end_tick) - steps[i].tick;

		if (before < brief_ticks && ticks < brief_ticks)
			last->current_a += (steps[i].current_a - last->current_a) * (double)ticks /
					   (double)(before + ticks);
		else
			steps[kept++] = steps[i];
	}
	g_array_set_size(lamp->steps, kept);
	lamp->thinned = TRUE;
}

static void add_step(struct psim_lamp *lamp, const struct psim_hold *hold, double current_a,
		     double noise_a)
{
	const struct psim_light_step step = { hold->from_tick, current_a };
	GArray *steps = lamp->steps;
	struct psim_light_step *last =
		steps->len ? &g_array_index(steps, struct psim_light_step, steps->len - 1) : NULL;
	const double alike_a = fmax(STEP_SHARE * lamp->backlight->rated_current_a, noise_a);

	if (last && isnan(current_a) && isnan(last->current_a))
		return;
	if (last && fabs(current_a - last->current_a) < alike_a &&
	    (current_a == 0) == (last->current_a == 0)) {
		last->current_a += (current_a - last->current_a) *
				   (double)(hold->to_tick - hold->from_tick) /
				   (double)(hold->to_tick - last->tick);
		return;
	}
	if (steps->len == MAX_STEPS)
		thin_steps(lamp, hold->from_tick);
	g_array_append_val(steps, step);
}

static void add_exposure(struct psim_lamp *lamp, int64_t from_tick, int64_t to_tick, double share)
{
	const struct exposure *last = &lamp->recent[(lamp->recent_count - 1) % RECENT];

	lamp->now.tick = from_tick;
	if (!lamp->recent_count || (share == 0) != (lamp->share == 0) ||
	    (share != lamp->share &&
	     !((double)(from_tick - last->tick) * lamp->log->tick_s < RECENT_STEP_S)))
		lamp->recent[lamp->recent_count++ % RECENT] = lamp->now;
	lamp->share = share;
	lamp->now =
		(struct exposure){ to_tick, lamp->now.sum + share * (double)(to_tick - from_tick) };
}

double psim_lamp_exposure(const struct psim_lamp *lamp, int64_t tick)
{
	struct exposure after = lamp->now;

	if (tick >= after.tick)
		return after.sum + lamp->share * (double)(tick - after.tick);
	for (size_t back = 1; back <= MIN(lamp->recent_count, RECENT); back++) {
		const struct exposure before = lamp->recent[(lamp->recent_count - back) % RECENT];

		if (before.tick <= tick)
			return before.sum + (after.sum - before.sum) *
						    (double)(tick - before.tick) /
						    (double)(after.tick - before.tick);
		after = before;
	}
	return after.sum;
}

static void time_pulses(struct psim_lamp *lamp, int64_t tick, gboolean enabled)
{
	const double period = (double)(tick - lamp->enable_tick);

	lamp->enabled = enabled;
	if (!enabled) {
		lamp->disable_tick = tick;
		return;
	}
	if (lamp->enable_tick >= 0) {
		psim_series_add(&lamp->periods, period);
		psim_series_add(&lamp->duties,
				(double)(lamp->disable_tick - lamp->enable_tick) / period);
		psim_series_add(&lamp->pulse_shares,
				(lamp->now.sum - lamp->enable_exposure) / period);
	}
	lamp->enable_tick = tick;
	lamp->enable_exposure = lamp->now.sum;
}

/* Past the curve's end the datasheet neither allows nor forbids. */
static void note_past_curve(struct psim_lamp *lamp, int64_t tick, double vbrt_v)
{
	struct psim_measurement measurement = psim_measurement_exact(
		lamp->log, PSIM_ROW_BACKLIGHT_VBRT, psim_volts_rounded(vbrt_v));

	measurement.max = lamp->backlight->dim.volts;
	psim_measurement_judge(&measurement);
	measurement.verdict = PSIM_INCONCLUSIVE;
	measurement.tick = measurement.from_tick = measurement.to_tick =
		lamp->log->bus->probed & PSIM_SET(PSIM_PIN_VBRT) ? tick : -1;
	measurement.placed = TRUE;
	psim_log_record(lamp->log, PSIM_ROW_BACKLIGHT_VBRT, &measurement, PSIM_SET(PSIM_PIN_VBRT));
}

static uint32_t doubts_of(const struct psim_lamp *lamp, const struct psim_lamp_inputs *inputs)
{
	const struct psim_limit *supply = &lamp->log->panel->limits[PSIM_ROW_BACKLIGHT_SUPPLY];
	const gboolean probed = (lamp->log->bus->probed & PSIM_SET(PSIM_PIN_VBRT)) != 0;
	const double error_v = probed ? CURVE_ERROR_V + inputs->vbrt_noise_v : 1e-6;
	uint32_t doubts = inputs->undefined ? DOUBT_BLEN : 0;

	if (inputs->vbrt_v > lamp->backlight->dim.volts + error_v)
		doubts |= DOUBT_VBRT;
	if (inputs->vinb_v < supply->min.constant - 1e-6 ||
	    inputs->vinb_v > supply->max.constant + 1e-6)
		doubts |= DOUBT_VINB;
	return doubts;
}

static void sum_up(struct psim_lamp *lamp, const struct psim_lamp_inputs *inputs, double current_a,
		   double ticks)
{
	lamp->lit_ticks += ticks;
	lamp->uneven_ticks += current_a < lamp->backlight->uniform_current_a - 1e-9 ? ticks : 0;
	lamp->current_sum += current_a * ticks;
	lamp->vbrt_sum += inputs->vbrt_v * ticks;
	lamp->vinb_sum += inputs->vinb_v * ticks;
}

void psim_lamp_hold(struct psim_lamp *lamp, const struct psim_hold *hold,
		    const struct psim_lamp_inputs *inputs)
{
	const struct psim_backlight *backlight = lamp->backlight;
	const double min_v = lamp->log->panel->limits[PSIM_ROW_BACKLIGHT_SUPPLY].min.constant;
	const double ticks = (double)(hold->to_tick - hold->from_tick);
	const gboolean fed = !(inputs->vinb_v < min_v / 2);
	const gboolean on = inputs->enabled && fed;
	const uint32_t doubts = doubts_of(lamp, inputs);
	const gboolean doubtful = doubts && (on || (fed && inputs->undefined));
	const double on_curve_v = fmin(fmax(inputs->vbrt_v, 0), backlight->dim.volts);
	const double nearest_a = on ? psim_backlight_current(backlight, on_curve_v).typ : 0;

	if (inputs->enabled != lamp->enabled)
		time_pulses(lamp, hold->from_tick, inputs->enabled);
	if ((doubts & DOUBT_VBRT) && !lamp->past_curve)
		note_past_curve(lamp, hold->from_tick, inputs->vbrt_v);
	lamp->past_curve = (doubts & DOUBT_VBRT) != 0;
	add_step(lamp, hold, doubtful ? NAN : nearest_a,
		 inputs->vbrt_noise_v * backlight->rated_current_a / backlight->dim.volts);
	add_exposure(lamp, hold->from_tick, hold->to_tick, nearest_a / backlight->rated_current_a);
	if (doubtful) {
		lamp->doubtful_ticks += ticks;
		lamp->doubts |= doubts;
	} else if (on) {
		sum_up(lamp, inputs, nearest_a, ticks);
	}
}

static void explain_doubts(const struct psim_lamp *lamp)
{
	GPtrArray *notes = lamp->log->result->notes;

	if (lamp->doubts & DOUBT_VBRT)
		psim_text_add(
			notes,
			"The datasheet is silent on VBRT past %s, so no current or luminance is claimed.",
			psim_quantity_label(lamp->backlight->dim.volts, PSIM_VOLTAGE).text);
	if (lamp->doubts & DOUBT_VINB)
		psim_text_add(notes,
			      "VINB is outside its range, so no current or luminance is claimed.");
	if (lamp->doubts & DOUBT_BLEN)
		psim_text_add(
			notes,
			"BLEN is between its levels, where the backlight is undefined, so no current or luminance is claimed.");
}

/* The figures are means over the time that it is on. */
static void describe_light(const struct psim_lamp *lamp, struct psim_light *light)
{
	const struct psim_backlight *backlight = lamp->backlight;
	const double current_a = lamp->current_sum / lamp->lit_ticks;
	const double uniform_v = psim_backlight_vbrt(backlight, backlight->uniform_current_a);

	light->vbrt_v = psim_volts_rounded(lamp->vbrt_sum / lamp->lit_ticks);
	light->vinb_v = psim_volts_rounded(lamp->vinb_sum / lamp->lit_ticks);
	light->current_a =
		psim_backlight_current(backlight, psim_backlight_vbrt(backlight, current_a));
	light->luminance_cd_m2 = psim_backlight_luminance(backlight, light->current_a.typ);
	light->supply_a =
		psim_backlight_supply_current(backlight, light->vinb_v, light->current_a.typ);
	if (lamp->uneven_ticks > lamp->lit_ticks / 10)
		psim_text_add(
			lamp->log->result->notes,
			"Below %s the backlight's uniformity may suffer; keep VBRT at or under %s.",
			psim_quantity_label(backlight->uniform_current_a, PSIM_CURRENT).text,
			psim_quantity_label(floor(100 * uniform_v) / 100, PSIM_VOLTAGE).text);
}

static void describe_pulses(const struct psim_lamp *lamp, struct psim_light *light)
{
	light->pulse_hz =
		1 / (psim_series_median(&lamp->periods, psim_series_median(&lamp->periods, 0) / 4) *
		     lamp->log->tick_s);
	light->pulse_duty_percent = 100 * psim_series_median(&lamp->duties, 0.2);
	if (!isnan(light->current_a.typ))
		light->mean_luminance_cd_m2 = psim_series_median(&lamp->pulse_shares, 0.2) *
					      lamp->backlight->luminance_cd_m2.typ;
	psim_text_add(
		lamp->log->result->notes,
		"BLEN is pulsed. The datasheet does not specify PWM dimming, so its mean luminance takes the LEDs to follow at once.");
}

void psim_lamp_finish(struct psim_lamp *lamp)
{
	struct psim_result *result = lamp->log->result;
	struct psim_light *light = result->light = psim_light_new();

	if (lamp->thinned)
		thin_steps(lamp, lamp->now.tick);
	light->steps = g_array_ref(lamp->steps);
	psim_panel_assume(result->panel, "backlight", NULL, result->assumptions);
	if (lamp->doubtful_ticks > lamp->lit_ticks) {
		explain_doubts(lamp);
	} else if (lamp->lit_ticks > 0) {
		describe_light(lamp, light);
	} else {
		light->current_a = light->luminance_cd_m2 = (struct psim_spread){ 0, 0, 0 };
		psim_text_add(result->notes, "The backlight is off: BLEN is low, or VINB is down.");
	}
	if (lamp->periods.count >= 2)
		describe_pulses(lamp, light);
}
