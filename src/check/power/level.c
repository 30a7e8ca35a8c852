#include "check/power/level.h"

#include "check/power/envelope.h"

#include <string.h>

/* As shares of the supply. */
#define HYSTERESIS 0.1
#define SWING 0.15
#define FAR 0.35 /* Over a longer way than this, a ramp cannot seem to dwell in one place. */
#define BINS 20
#define DWELL_BINS 3

#define SETTLED_SAMPLES 4
#define SLOW_PIN_SETTLE_S 1e-6
#define MANY_SWINGS 16

enum zone {
	ZONE_LOW,
	ZONE_BETWEEN,
	ZONE_HIGH,
	ZONES,
};

struct limits {
	double min_v;
	double max_v;
	double low_max_v;
	double high_min_v;
	double high_max_v;
};

struct mean {
	double ticks;
	double volt_ticks;
};

struct peak {
	double volts;
	int64_t tick;
};

/* The time from entering a zone to leaving it. */
struct visit {
	enum zone zone;
	int64_t from_tick;
	struct mean mean;
	double moment; /* Of the voltage about from_tick, which gives its slope. */
	double supply_ticks;
	double top_supply_v;
	struct peak lowest;
	struct peak highest;
};

struct psim_level {
	struct psim_log *log;
	enum psim_pin pin;
	enum psim_row_id row;
	const struct psim_noise *noise;
	gboolean probed;
	double settle_ticks;
	double step_ticks;
	double supply_v;
	struct limits limits; /* At that supply. */

	struct visit visit;
	struct mean bins[BINS]; /* Of a visit between the levels, by share of the supply. */
	struct mean brief_highs;

	/* Of the whole capture. */
	double zone_ticks[ZONES];
	struct peak lowest;
	struct peak highest;
	uint64_t swings;
	double turn_v; /* The farthest point of the present swing; odd ones go down. */
};

struct psim_level *psim_level_new(struct psim_log *log, enum psim_pin pin,
				  const struct psim_noise *noise)
{
	struct psim_level *level = g_new(struct psim_level, 1);
	const gboolean on_bus = pin < PSIM_PIN_BLEN;
	const double settle_s =
		on_bus ? psim_panel_shortest_phase_s(log->panel) : SLOW_PIN_SETTLE_S;

	*level = (struct psim_level){
		.log = log,
		.pin = pin,
		.noise = noise,
		.row = PSIM_ROW_SIGNAL_LEVELS,
		.probed = (log->bus->analog & PSIM_SET(pin)) != 0,
		.settle_ticks = fmax(settle_s / log->tick_s, 0),
		.supply_v = NAN,
		.lowest.volts = INFINITY,
		.highest.volts = -INFINITY,
	};
	if (!on_bus)
		level->row = pin == PSIM_PIN_BLEN ? PSIM_ROW_BACKLIGHT_ENABLE_LEVEL
						  : PSIM_ROW_BACKLIGHT_VBRT;
	return level;
}

static struct limits limits_at(const struct psim_level *level, double supply_v)
{
	const struct psim_limit *limit = &level->log->panel->limits[level->row];
	const double terms[PSIM_TERM_COUNT] = {
		[PSIM_TERM_VDD] = supply_v, [PSIM_TERM_VINB] = supply_v
	};

	return (struct limits){
		psim_bound_value(&limit->min, terms),
		psim_bound_value(&limit->max, terms),
		psim_bound_value(&limit->low_max, terms),
		psim_bound_value(&limit->high_min, terms),
		psim_bound_value(&limit->high_max, terms),
	};
}

static double mean_of(struct mean mean)
{
	return mean.volt_ticks / mean.ticks;
}

static void pool(struct mean *into, struct mean more)
{
	into->ticks += more.ticks;
	into->volt_ticks += more.volt_ticks;
}

/* Of the mean over @ticks; with 0, of one reading. */
static double error_of(const struct psim_level *level, double ticks)
{
	return psim_noise_error_v(level->noise,
				  level->step_ticks > 0 ? ticks / level->step_ticks : 1);
}

static struct psim_measurement measurement_of(const struct psim_level *level, struct peak reading,
					      double min_v, double max_v)
{
	struct psim_measurement measurement =
		psim_measurement_exact(level->log, level->row, psim_volts_rounded(reading.volts));

	measurement.tick = measurement.from_tick = measurement.to_tick =
		level->probed ? reading.tick : -1;
	measurement.placed = TRUE;
	measurement.min = psim_volts_rounded(min_v);
	measurement.max = psim_volts_rounded(max_v);
	return measurement;
}

static void add(const struct psim_level *level, struct psim_measurement measurement, double error_v)
{
	psim_measurement_widen(&measurement, error_v);
	psim_log_add(level->log, level->row, &measurement, PSIM_SET(level->pin));
}

static void judge_peak(const struct psim_level *level, struct peak peak, gboolean lowest,
		       struct limits limits)
{
	const double inside_v = fmin(fmax(peak.volts, limits.min_v), limits.max_v);
	const gboolean by_probe =
		level->probed || (level->log->bus->analog & PSIM_SET(PSIM_PIN_VINB));

	const gboolean at_rail =
		level->pin >= PSIM_PIN_BLEN && by_probe &&
		fabs(inside_v - peak.volts) <= PSIM_PROBE_ERROR_V + error_of(level, 0);

	peak.volts = at_rail ? inside_v : peak.volts;

	struct psim_measurement measurement =
		measurement_of(level, peak, limits.min_v, limits.max_v);
	/* Noise stretches an extreme outwards far more than it hides one. */
	const double unhidden_v =
		at_rail ? 0 : error_of(level, 0) - psim_noise_cover_v(level->noise);

	measurement.low += lowest ? unhidden_v : 0;
	measurement.high -= lowest ? 0 : unhidden_v;
	add(level, measurement, at_rail ? 0 : error_of(level, 0));
}

/* @reading should have been a high level if @high, and otherwise a low one. */
static void judge_shortfall(const struct psim_level *level, struct peak reading, gboolean high,
			    struct limits limits, double ticks)
{
	struct psim_measurement measurement = measurement_of(
		level, reading, high ? limits.high_min_v : NAN, high ? NAN : limits.low_max_v);
	const gboolean followed = level->pin > PSIM_PIN_CK ||
				  level->step_ticks <= level->settle_ticks ||
				  (level->pin == PSIM_PIN_CK && level->swings >= SETTLED_SAMPLES);

	psim_measurement_judge(&measurement);
	/* An input too slow for a pin that changes each clock shows only its mean. */
	if (measurement.verdict == PSIM_FAIL && !followed) {
		measurement.low = -INFINITY;
		measurement.high = INFINITY;
	}
	add(level, measurement, error_of(level, ticks));
}

static gboolean is_settled(const struct psim_level *level, double ticks)
{
	return !level->probed ||
	       ticks >= fmax(level->settle_ticks, (SETTLED_SAMPLES - 0.5) * level->step_ticks);
}

static struct mean longest_dwell(const struct psim_level *level)
{
	struct mean longest = { 0 };

	for (size_t first = 0; first + DWELL_BINS <= BINS; first++) {
		struct mean dwell = { 0 };

		for (size_t i = first; i < first + DWELL_BINS; i++)
			pool(&dwell, level->bins[i]);
		longest = dwell.ticks > longest.ticks ? dwell : longest;
	}
	return longest;
}

/* A ramp spends little of its time at any one level; a short piece of one shows by its slope. */
static void judge_between(const struct psim_level *level, double supply_v)
{
	const struct visit *visit = &level->visit;
	const struct limits limits = limits_at(level, supply_v);
	const struct mean dwell = longest_dwell(level);
	const double ticks = visit->mean.ticks;
	const double volts = mean_of(dwell);
	const double depth_v = fmin(volts - limits.low_max_v, limits.high_min_v - volts);
	const double drift_v = 12 * (visit->moment / ticks / ticks - mean_of(visit->mean) / 2);
	const gboolean came_far = visit->highest.volts - visit->lowest.volts > FAR * supply_v;

	if (is_settled(level, dwell.ticks) && 3 * dwell.ticks >= 2 * ticks &&
	    (came_far || fabs(drift_v) < fabs(depth_v)))
		judge_shortfall(level, (struct peak){ volts, visit->from_tick },
				2 * volts > limits.low_max_v + limits.high_min_v, limits,
				dwell.ticks);
}

/* High levels too brief to judge one by one are judged together. */
static void judge_high(struct psim_level *level, struct limits limits)
{
	struct mean high = level->visit.mean;

	if (!is_settled(level, high.ticks)) {
		pool(&level->brief_highs, high);
		high = level->brief_highs;
		if (!is_settled(level, high.ticks / MANY_SWINGS))
			return;
		level->brief_highs = (struct mean){ 0 };
	}
	add(level,
	    measurement_of(level, (struct peak){ mean_of(high), level->visit.from_tick }, NAN,
			   limits.high_max_v),
	    error_of(level, high.ticks));
}

/* Upper limits rest on the supply at its highest, so that its ramps and dips fail no input. */
static void end_visit(struct psim_level *level)
{
	struct visit *visit = &level->visit;

	if (visit->mean.ticks == 0)
		return;

	const struct limits limits = limits_at(level, visit->top_supply_v);

	judge_peak(level, visit->lowest, visit->zone == ZONE_LOW, limits);
	if (visit->highest.tick != visit->lowest.tick)
		judge_peak(level, visit->highest, visit->zone == ZONE_LOW, limits);
	if (visit->zone == ZONE_HIGH && !isnan(limits.high_max_v))
		judge_high(level, limits);
	if (visit->zone == ZONE_BETWEEN) {
		judge_between(level, visit->supply_ticks / visit->mean.ticks);
		memset(level->bins, 0, sizeof(level->bins));
	}
	visit->mean = (struct mean){ 0 };
}

static void widen(struct peak *lowest, struct peak *highest, struct peak reading)
{
	if (reading.volts < lowest->volts)
		*lowest = reading;
	if (reading.volts > highest->volts)
		*highest = reading;
}

static void extend_visit(struct psim_level *level, enum zone zone, struct peak reading,
			 double ticks)
{
	struct visit *visit = &level->visit;
	const struct mean more = { ticks, reading.volts * ticks };

	if (visit->mean.ticks == 0)
		*visit =
			(struct visit){ zone, reading.tick, .lowest = reading, .highest = reading };
	visit->moment += more.volt_ticks * (visit->mean.ticks + ticks / 2);
	visit->supply_ticks += level->supply_v * ticks;
	visit->top_supply_v = fmax(visit->top_supply_v, level->supply_v);
	pool(&visit->mean, more);
	widen(&visit->lowest, &visit->highest, reading);
	if (visit->zone == ZONE_BETWEEN)
		pool(&level->bins[(size_t)fmin(fmax(reading.volts / level->supply_v * BINS, 0),
					       BINS - 1)],
		     more);
}

static void follow_swings(struct psim_level *level, double volts)
{
	const double back_v = level->swings % 2 ? volts - level->turn_v : level->turn_v - volts;

	if (back_v < 0 || back_v > SWING * level->supply_v)
		level->turn_v = volts;
	level->swings += back_v > SWING * level->supply_v;
}

static enum zone zone_of(const struct limits *limits, double volts)
{
	if (volts >= limits->high_min_v - 1e-6)
		return ZONE_HIGH;
	return volts > limits->low_max_v + 1e-6 ? ZONE_BETWEEN : ZONE_LOW;
}

void psim_level_hold(struct psim_level *level, const struct psim_hold *hold, double volts,
		     double supply_v)
{
	const struct peak reading = { volts, hold->from_tick };
	const double ticks = (double)(hold->to_tick - hold->from_tick);
	const struct visit *visit = &level->visit;

	level->step_ticks = hold->step_ticks;
	if (isnan(volts))
		end_visit(level);
	if (isnan(volts) || isnan(supply_v))
		return;
	if (supply_v != level->supply_v)
		level->limits = limits_at(level, supply_v);
	level->supply_v = supply_v;

	const enum zone zone = zone_of(&level->limits, volts);

	/* Noise takes a slow ramp across a limit again and again, which is still one crossing. */
	if (zone != visit->zone && (visit->zone != ZONE_BETWEEN ||
				    fabs(volts - mean_of(visit->mean)) > HYSTERESIS * supply_v))
		end_visit(level);
	extend_visit(level, zone, reading, ticks);
	level->zone_ticks[zone] += ticks;
	widen(&level->lowest, &level->highest, reading);
	follow_swings(level, volts);
}

/* A pin that is too quick or too slow to settle must still reach both levels at some time. */
void psim_level_finish(struct psim_level *level)
{
	const double *ticks = level->zone_ticks;

	end_visit(level);
	if (level->swings < MANY_SWINGS ||
	    10 * ticks[ZONE_BETWEEN] < ticks[ZONE_LOW] + ticks[ZONE_HIGH])
		return;
	if (ticks[ZONE_HIGH] == 0)
		judge_shortfall(level, level->highest, TRUE, level->limits, ticks[ZONE_BETWEEN]);
	if (ticks[ZONE_LOW] == 0)
		judge_shortfall(level, level->lowest, FALSE, level->limits, ticks[ZONE_BETWEEN]);
}
