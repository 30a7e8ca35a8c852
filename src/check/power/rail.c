#include "check/power/rail.h"

#include "base/text.h"
#include "base/median.h"

/* As shares of the least legal voltage. */
#define OFF 0.2
#define ARRIVED 0.01 /* This near to its level, a ramp is over but for its tail. */
#define RAMPING 0.02 /* This far under its level, an end of the capture may be on a ramp. */
#define KNEE 0.1 /* The last part of a ramp. */
#define DIP 0.05 /* A ramp that falls back by less is only noisy. */
#define BAND 0.03

/* Down for longer than this, a supply was switched off; otherwise it dropped out. */
#define POWER_CYCLE_S 10e-3
/* A ramp's tail lasts this many times as long as its last part. */
#define TAIL 3
#define RESTING_SAMPLES 4

struct rail {
	struct psim_log *log;
	const struct psim_envelope *envelope;
	enum psim_pin pin;
	enum psim_row_id row;
	double min_v;
	double step_ticks;
	const struct psim_noise *noise;
};

/*
 * A run of buckets. A power-down is a power-up in reverse, so that one piece of code finds either
 * ramp: in the span as it is, or in the span reversed.
 */
struct span {
	const struct psim_bucket *first;
	ptrdiff_t count;
	ptrdiff_t direction;
};

/* In buckets from the start of a span; both are 0 where there is no ramp. */
struct ramp {
	ptrdiff_t arrived;
	ptrdiff_t settled;
};

struct reading {
	double volts;
	int64_t tick;
};

static const struct psim_bucket *at(struct span span, ptrdiff_t index)
{
	return span.first + index * span.direction;
}

static double mean_at(struct span span, ptrdiff_t index)
{
	return psim_bucket_mean(at(span, index));
}

static struct span part(struct span span, ptrdiff_t from, ptrdiff_t to)
{
	return from < to ? (struct span){ at(span, from), to - from, span.direction }
			 : (struct span){ span.first, 0, span.direction };
}

static struct span reversed(struct span span)
{
	return (struct span){ at(span, span.count - 1), span.count, -span.direction };
}

static struct psim_bucket extremes(struct span span)
{
	struct psim_bucket all = { 0 };

	for (ptrdiff_t i = 0; i < span.count; i++)
		psim_bucket_merge(&all, at(span, i));
	return all;
}

static ptrdiff_t count_within(struct span span, double from_v, double to_v)
{
	ptrdiff_t count = 0;

	for (ptrdiff_t i = 0; i < span.count; i++)
		count += mean_at(span, i) >= from_v && mean_at(span, i) < to_v;
	return count;
}

static double median_within(struct span span, double from_v, double to_v)
{
	g_autofree struct psim_series *series = g_new0(struct psim_series, 1);

	for (ptrdiff_t i = 0; i < span.count; i++)
		if (mean_at(span, i) >= from_v && mean_at(span, i) < to_v)
			psim_series_add(series, mean_at(span, i));
	return psim_series_median(series, 0);
}

static ptrdiff_t first_to_reach(struct span span, double volts)
{
	ptrdiff_t index = 0;

	while (index < span.count - 1 && at(span, index)->max_v < volts)
		index++;
	return index;
}

/* The truth may be up to @below_v less than the reading, or @above_v more. */
static void add_range(const struct rail *rail, enum psim_row_id row, struct reading reading,
		      double below_v, double above_v)
{
	const double per_volt = psim_row_types[row].per_base_unit;
	struct psim_measurement measurement = psim_measurement_exact(
		rail->log, row, psim_volts_rounded(reading.volts) * per_volt);

	measurement.low -= below_v * per_volt;
	measurement.high += above_v * per_volt;
	measurement.lasting_error = fmax(below_v, above_v) * per_volt;
	measurement.tick = measurement.from_tick = measurement.to_tick = reading.tick;
	measurement.placed = TRUE;
	psim_log_add(rail->log, row, &measurement, PSIM_SET(rail->pin));
}

enum reading_kind {
	LOWEST,
	HIGHEST,
	LEVEL, /* The median of a rest. */
};

/* Noise stretches an extreme outwards far more than it hides one. */
static void add(const struct rail *rail, enum reading_kind kind, struct reading reading)
{
	const double outwards_v = psim_noise_error_v(
		rail->noise, kind == LEVEL ? RESTING_SAMPLES * RESTING_SAMPLES : 1);
	const double inwards_v = kind == LEVEL ? outwards_v : psim_noise_cover_v(rail->noise);

	add_range(rail, rail->row, reading, kind == HIGHEST ? outwards_v : inwards_v,
		  kind == HIGHEST ? inwards_v : outwards_v);
}

/* From the first bucket within a band to the last. There must be one. */
static struct span trimmed(struct span span, double from_v, double to_v)
{
	for (int end = 0; end < 2; end++) {
		while (!count_within(part(span, 0, 1), from_v, to_v))
			span = part(span, 1, span.count);
		span = reversed(span);
	}
	return span;
}

/* How far the buckets within a band move from one third of them to the next, at the least. */
static double drift_within(struct span span, double from_v, double to_v)
{
	const ptrdiff_t count = count_within(span, from_v, to_v);
	struct psim_bucket thirds[3] = { 0 };

	for (ptrdiff_t i = 0, seen = 0; i < span.count && seen < count; i++)
		if (count_within(part(span, i, i + 1), from_v, to_v))
			psim_bucket_merge(&thirds[3 * seen++ / count], at(span, i));
	return fmin(fabs(psim_bucket_mean(&thirds[1]) - psim_bucket_mean(&thirds[0])),
		    fabs(psim_bucket_mean(&thirds[1]) - psim_bucket_mean(&thirds[2])));
}

/*
 * Fail a supply that rests under its minimum, and over @floor_v, for at least @fewest buckets. It
 * must stay there longer than on any lower step, and must not be on its way. Returns that level.
 */
static double judge_low_rest(const struct rail *rail, struct span span, double floor_v,
			     ptrdiff_t fewest)
{
	const double band_v = BAND * rail->min_v;
	ptrdiff_t most = 0;
	ptrdiff_t lower = 0;
	double from_v = 0;

	for (int band = (int)(OFF / BAND); band < 1 / BAND - 1; band++) {
		const ptrdiff_t count = count_within(span, band * band_v, (band + 2) * band_v);

		if ((band + 1) * band_v >= floor_v && count > most) {
			most = count;
			from_v = band * band_v;
		}
	}
	for (int band = (int)(OFF / BAND); (band + 3) * band_v < from_v; band++)
		lower = MAX(lower, count_within(span, band * band_v, (band + 2) * band_v));
	if (!most || most < fewest || 2 * most < 3 * lower)
		return NAN;

	const double level_v = median_within(span, from_v, from_v + 2 * band_v);
	const struct span rest = trimmed(span, level_v - band_v, level_v + band_v);
	const double drift_v = drift_within(rest, level_v - 3 * band_v, level_v + 3 * band_v);

	if (level_v >= rail->min_v || drift_v > fmin(band_v, rail->min_v - level_v) / 4)
		return NAN;
	add(rail, LEVEL, (struct reading){ level_v, at(rest, 0)->min_tick });
	return level_v;
}

/* The tail of a ramp whose start was not captured is taken to fill @unseen_share of the span. */
static struct ramp find_ramp(const struct rail *rail, struct span span, double level_v,
			     double unseen_share)
{
	const double knee_v = level_v - KNEE * rail->min_v;
	const ptrdiff_t arrived = first_to_reach(span, level_v - ARRIVED * rail->min_v);
	struct ramp ramp = { arrived,
			     arrived + TAIL * (arrived - first_to_reach(span, knee_v)) + 1 };
	ptrdiff_t past = MIN(ramp.settled, span.count - 1);

	if (at(span, 0)->min_v >= knee_v) {
		if (extremes(part(span, 0, span.count / 64 + 1)).min_v >=
		    level_v - RAMPING * rail->min_v)
			return (struct ramp){ 0, 0 };
		ramp.settled = MAX(ramp.settled, (ptrdiff_t)(unseen_share * (double)span.count));
		return ramp;
	}
	/* An overshoot belongs to the power-up, and is no ripple. */
	while (span.direction > 0 && past < MIN(arrived + span.count / 10, span.count - 1) &&
	       mean_at(span, past) > level_v + ARRIVED * rail->min_v)
		ramp.arrived = ++past;
	ramp.settled = MAX(ramp.settled, ramp.arrived);
	return ramp;
}

/* The deepest fall that starts at or over @from_v and ends under @to_v. */
static struct reading deepest_fall(struct span span, double from_v, double to_v, double *end_v)
{
	struct reading fall = { span.count ? 0 : NAN, span.count ? at(span, 0)->min_tick : -1 };
	double peak_v = -INFINITY;

	for (ptrdiff_t i = 0; i < span.count; i++) {
		const struct psim_bucket *bucket = at(span, i);

		if ((bucket->min_tick - bucket->max_tick) * span.direction > 0)
			peak_v = fmax(peak_v, bucket->max_v);
		if (peak_v >= from_v && bucket->min_v < to_v &&
		    peak_v - bucket->min_v > fall.volts) {
			fall = (struct reading){ peak_v - bucket->min_v, bucket->min_tick };
			*end_v = bucket->min_v;
		}
		peak_v = fmax(peak_v, bucket->max_v);
	}
	return fall;
}

/* Averaging takes out noise, and can only shrink ripple. So this much of it is real. */
static double surest_ripple_v(const struct rail *rail, struct span steady)
{
	double ripple_v = 0;

	for (ptrdiff_t size = 1; size <= steady.count / 4 && rail->step_ticks > 0; size *= 2) {
		const double samples =
			ldexp((double)size, (int)rail->envelope->shift) / rail->step_ticks;
		double lowest_v = INFINITY;
		double highest_v = -INFINITY;

		/* The last bucket may be short. */
		for (ptrdiff_t i = 0; i + size < steady.count; i += size) {
			const struct psim_bucket group = extremes(part(steady, i, i + size));

			lowest_v = fmin(lowest_v, psim_bucket_mean(&group));
			highest_v = fmax(highest_v, psim_bucket_mean(&group));
		}
		ripple_v = fmax(ripple_v, highest_v - lowest_v -
						  2 * psim_noise_error_v(rail->noise, samples));
	}
	return ripple_v;
}

/* The tail of a power-up only rises, so a fall in it is ripple; and the reverse going down. */
static void judge_ripple(const struct rail *rail, struct span span, struct ramp up,
			 struct ramp down)
{
	const ptrdiff_t level = span.count - up.arrived - down.arrived;
	double end_v;
	const struct reading fall = deepest_fall(part(span, up.arrived, span.count - down.settled),
						 -INFINITY, INFINITY, &end_v);
	const struct reading rise =
		deepest_fall(part(reversed(span), down.arrived, span.count - up.settled), -INFINITY,
			     INFINITY, &end_v);
	const struct reading worst = isnan(fall.volts) || rise.volts > fall.volts ? rise : fall;

	const double sure_v =
		surest_ripple_v(rail, part(span, up.settled, span.count - down.settled));

	/* Noise only adds to ripple, but steps that it does not dither may hide some. */
	if (!isnan(worst.volts) && TAIL * level >= up.settled - up.arrived)
		add_range(
			rail, PSIM_ROW_SUPPLY_RIPPLE, worst,
			fmin(2 * psim_noise_error_v(rail->noise, 1), fmax(worst.volts - sure_v, 0)),
			fmax(rail->noise->step_v - 3 * rail->noise->rms_v, 0));
}

/* A ramp fails by dropping out of range again, by more than @noise_v. */
static void judge_ramp(const struct rail *rail, struct span ramp, double noise_v)
{
	double end_v = NAN;
	const struct reading fall = deepest_fall(ramp, rail->min_v, rail->min_v, &end_v);

	if (fall.volts > fmax(DIP * rail->min_v, noise_v))
		add(rail, LOWEST, (struct reading){ end_v, fall.tick });
}

/* The fewest buckets that make a rest, and not a step of a ramp. */
static ptrdiff_t shortest_rest(const struct rail *rail, struct span span)
{
	const double sampled =
		ldexp(RESTING_SAMPLES * rail->step_ticks, -(int)rail->envelope->shift);

	return MAX(count_within(span, OFF * rail->min_v, INFINITY) / 20,
		   (ptrdiff_t)fmin(sampled, (double)span.count));
}

static void judge_ramps(const struct rail *rail, struct span span, double level_v, struct ramp up,
			struct ramp down)
{
	const struct span back = reversed(span);
	const ptrdiff_t fewest = shortest_rest(rail, span);
	const struct psim_bucket steady =
		extremes(part(span, up.settled, span.count - down.settled));
	const double noise_v = 1.5 * (steady.max_v - steady.min_v);
	const double half_v = rail->min_v / 2;

	add(rail, LOWEST,
	    steady.ticks > 0 ? (struct reading){ steady.min_v, steady.min_tick }
			     : (struct reading){ level_v, at(span, up.arrived)->max_tick });
	judge_ramp(rail, part(span, 0, MIN(up.settled, span.count - down.arrived - 1)), noise_v);
	judge_ramp(rail, part(back, 0, MIN(down.settled, span.count - up.arrived - 1)), noise_v);
	judge_low_rest(rail, part(span, span.count - down.arrived, span.count), half_v, fewest);
	/* A power-up may pause on its way. */
	if (mean_at(span, 0) > half_v)
		judge_low_rest(rail, part(span, 0, up.arrived), half_v, fewest);
}

/* One stretch between power cycles. */
static void judge_span(const struct rail *rail, struct span span)
{
	const struct psim_bucket all = extremes(span);
	const double max_v = rail->log->panel->limits[rail->row].max.constant;
	const double up_v = median_within(span, rail->min_v, INFINITY);
	const double level_v =
		isnan(up_v) ? judge_low_rest(rail, span, 0, shortest_rest(rail, span)) : up_v;

	if (!isnan(up_v) || all.max_v > max_v)
		add(rail, HIGHEST, (struct reading){ all.max_v, all.max_tick });
	if (isnan(level_v))
		return;

	const struct ramp up = find_ramp(rail, span, level_v, 2.0 / 3);
	const struct ramp down = find_ramp(rail, reversed(span), level_v, 1.0 / 8);

	if (!isnan(up_v))
		judge_ramps(rail, span, level_v, up, down);
	if (rail->pin == PSIM_PIN_VDD)
		judge_ripple(rail, span, up, down);
}

/* The first bucket that is off in a power cycle, with the supply up on both sides; else the end. */
static ptrdiff_t find_power_cycle(const struct rail *rail, struct span span)
{
	const double bucket_s = ldexp(rail->log->tick_s, (int)rail->envelope->shift);
	ptrdiff_t up = -1;
	ptrdiff_t off = -1;

	for (ptrdiff_t i = 0; i < span.count; i++) {
		if (up >= 0 && off < 0 && at(span, i)->max_v < OFF * rail->min_v)
			off = i;
		if (at(span, i)->max_v < rail->min_v)
			continue;
		if (off >= 0 && !((double)(i - up - 1) * bucket_s <= POWER_CYCLE_S * (1 + 1e-9)))
			return off;
		up = i;
		off = -1;
	}
	return span.count;
}

static void judge_recording(const struct rail *rail, struct span rest)
{
	while (rest.count) {
		const ptrdiff_t end = find_power_cycle(rail, rest);

		judge_span(rail, part(rest, 0, MIN(end + 1, rest.count)));
		rest = part(rest, end, rest.count);
		if (rest.count)
			psim_text_add(
				rail->log->result->notes,
				"%s goes off and comes back after more than %s, which is taken as a power cycle and not as a dip.",
				psim_pin_name(rail->pin),
				psim_quantity_label(POWER_CYCLE_S, PSIM_TIME).text);
	}
}

void psim_rail_judge(struct psim_log *log, enum psim_pin pin, const struct psim_envelope *envelope,
		     const struct psim_noise *noise, double step_ticks)
{
	const enum psim_row_id row =
		pin == PSIM_PIN_VDD ? PSIM_ROW_SUPPLY_VDD : PSIM_ROW_BACKLIGHT_SUPPLY;
	const double limit_v = log->panel->limits[row].min.constant;
	const double min_v =
		(limit_v > 0 ? limit_v : 0.9 * psim_panel_typical(log->panel, row, 3.3)) - 1e-6;
	const struct rail rail = { log, envelope, pin, row, min_v, step_ticks, noise };
	const struct span all = { envelope->buckets, (ptrdiff_t)envelope->count, 1 };

	for (ptrdiff_t first = 0, end = 0; first < all.count && min_v > 0; first = ++end) {
		while (end < all.count && at(all, end)->ticks > 0)
			end++;
		judge_recording(&rail, part(all, first, end));
	}
}
