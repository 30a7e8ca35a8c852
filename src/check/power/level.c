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
#define NOISE_STEP_V 0.2 /* A greater step from one sample to the next is signal. */
#define NOISE_GUESS_V 0.04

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
struct stay {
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
	gboolean probed;
	double settle_ticks;
	double step_ticks;
	double supply_v;
	struct limits limits; /* At that supply. */

	struct stay stay;
	struct mean bins[BINS]; /* Of a stay between the levels, by share of the supply. */
	struct mean brief_highs;

	/* Of the whole capture. */
	double zone_ticks[ZONES];
	struct peak lowest;
	struct peak highest;
	uint64_t swings;
	double turn_v; /* The farthest point of the present swing; odd ones go down. */
	double last_v;
	double noise_sum_v;
	double noise_count;
};

struct psim_level *psim_level_new(struct psim_log *log, enum psim_pin pin)
{
	struct psim_level *level = g_new(struct psim_level, 1);
	const gboolean on_bus = pin < PSIM_PIN_BLEN;
	const double settle_s =
		on_bus ? psim_panel_shortest_phase_s(log->panel) : SLOW_PIN_SETTLE_S;

	*level = (struct psim_level){
		.log = log,
		.pin = pin,
		.row = PSIM_ROW_SIGNAL_LEVELS,
		.probed = (log->bus->analog & PSIM_SET(pin)) != 0,
		.settle_ticks = fmax(settle_s / log->tick_s, 0),
		.supply_v = NAN,
		.lowest.volts = INFINITY,
		.highest.volts = -INFINITY,
		.last_v = NAN,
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

/* The extremes of noise lie within about five of its mean steps. The first step is a guess. */
double psim_level_noise_v(const struct psim_level *level)
{
	if (!level->probed || level->step_ticks == 0)
		return 0;
	return 5 * (level->noise_sum_v + NOISE_GUESS_V) / (level->noise_count + 1);
}

static struct psim_measurement sample_of(const struct psim_level *level, struct peak reading,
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

static void add(const struct psim_level *level, struct psim_measurement measurement)
{
	psim_log_add(level->log, level->row, &measurement, PSIM_SET(level->pin));
}

static void judge_peak(const struct psim_level *level, struct peak peak, struct limits limits)
{
	const double inside_v = fmin(fmax(peak.volts, limits.min_v), limits.max_v);
	const gboolean by_probe =
		level->probed || (level->log->bus->analog & PSIM_SET(PSIM_PIN_VINB));

	if (level->pin >= PSIM_PIN_BLEN && by_probe &&
	    fabs(inside_v - peak.volts) <= PSIM_PROBE_ERROR_V + psim_level_noise_v(level))
		peak.volts = inside_v;
	add(level, sample_of(level, peak, limits.min_v, limits.max_v));
}

/* @reading should have been a high level if @high, and otherwise a low one. */
static void judge_shortfall(const struct psim_level *level, struct peak reading, gboolean high,
			    struct limits limits)
{
	struct psim_measurement measurement = sample_of(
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
	add(level, measurement);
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
	const struct stay *stay = &level->stay;
	const struct limits limits = limits_at(level, supply_v);
	const struct mean dwell = longest_dwell(level);
	const double ticks = stay->mean.ticks;
	const double volts = mean_of(dwell);
	const double depth_v = fmin(volts - limits.low_max_v, limits.high_min_v - volts);
	const double drift_v = 12 * (stay->moment / ticks / ticks - mean_of(stay->mean) / 2);
	const gboolean came_far = stay->highest.volts - stay->lowest.volts > FAR * supply_v;

	if (is_settled(level, dwell.ticks) && 3 * dwell.ticks >= 2 * ticks &&
	    (came_far || fabs(drift_v) < fabs(depth_v)))
		judge_shortfall(level, (struct peak){ volts, stay->from_tick },
				2 * volts > limits.low_max_v + limits.high_min_v, limits);
}

/* High levels too brief to judge one by one are judged together. */
static void judge_high(struct psim_level *level, struct limits limits)
{
	struct mean high = level->stay.mean;

	if (!is_settled(level, high.ticks)) {
		pool(&level->brief_highs, high);
		high = level->brief_highs;
		if (!is_settled(level, high.ticks / MANY_SWINGS))
			return;
		level->brief_highs = (struct mean){ 0 };
	}
	add(level, sample_of(level, (struct peak){ mean_of(high), level->stay.from_tick }, NAN,
			     limits.high_max_v));
}

/* Upper limits rest on the supply at its highest, so that its ramps and dips fail no input. */
static void end_stay(struct psim_level *level)
{
	struct stay *stay = &level->stay;

	if (stay->mean.ticks == 0)
		return;

	const struct limits limits = limits_at(level, stay->top_supply_v);

	judge_peak(level, stay->lowest, limits);
	if (stay->highest.tick != stay->lowest.tick)
		judge_peak(level, stay->highest, limits);
	if (stay->zone == ZONE_HIGH && !isnan(limits.high_max_v))
		judge_high(level, limits);
	if (stay->zone == ZONE_BETWEEN) {
		judge_between(level, stay->supply_ticks / stay->mean.ticks);
		memset(level->bins, 0, sizeof(level->bins));
	}
	stay->mean = (struct mean){ 0 };
}

static void widen(struct peak *lowest, struct peak *highest, struct peak reading)
{
	if (reading.volts < lowest->volts)
		*lowest = reading;
	if (reading.volts > highest->volts)
		*highest = reading;
}

static void extend_stay(struct psim_level *level, enum zone zone, struct peak reading, double ticks)
{
	struct stay *stay = &level->stay;
	const struct mean more = { ticks, reading.volts * ticks };

	if (stay->mean.ticks == 0)
		*stay = (struct stay){ zone, reading.tick, .lowest = reading, .highest = reading };
	stay->moment += more.volt_ticks * (stay->mean.ticks + ticks / 2);
	stay->supply_ticks += level->supply_v * ticks;
	stay->top_supply_v = fmax(stay->top_supply_v, level->supply_v);
	pool(&stay->mean, more);
	widen(&stay->lowest, &stay->highest, reading);
	if (stay->zone == ZONE_BETWEEN)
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
	const struct stay *stay = &level->stay;

	level->step_ticks = hold->step_ticks;
	if (fabs(volts - level->last_v) < NOISE_STEP_V) {
		level->noise_sum_v += fabs(volts - level->last_v);
		level->noise_count += hold->step_ticks > 0 ? ticks / hold->step_ticks : 0;
	}
	level->last_v = volts;
	if (isnan(volts))
		end_stay(level);
	if (isnan(volts) || isnan(supply_v))
		return;
	if (supply_v != level->supply_v)
		level->limits = limits_at(level, supply_v);
	level->supply_v = supply_v;

	const enum zone zone = zone_of(&level->limits, volts);

	/* Noise takes a slow ramp across a limit again and again, which is still one crossing. */
	if (zone != stay->zone && (stay->zone != ZONE_BETWEEN ||
				   fabs(volts - mean_of(stay->mean)) > HYSTERESIS * supply_v))
		end_stay(level);
	extend_stay(level, zone, reading, ticks);
	level->zone_ticks[zone] += ticks;
	widen(&level->lowest, &level->highest, reading);
	follow_swings(level, volts);
}

/* A pin that is too quick or too slow to settle must still reach both levels at some time. */
void psim_level_finish(struct psim_level *level)
{
	const double *ticks = level->zone_ticks;

	end_stay(level);
	if (level->swings < MANY_SWINGS ||
	    10 * ticks[ZONE_BETWEEN] < ticks[ZONE_LOW] + ticks[ZONE_HIGH])
		return;
	if (ticks[ZONE_HIGH] == 0)
		judge_shortfall(level, level->highest, TRUE, level->limits);
	if (ticks[ZONE_LOW] == 0)
		judge_shortfall(level, level->lowest, FALSE, level->limits);
}
