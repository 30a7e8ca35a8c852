#include "check/power/envelope.h"

#include <string.h>

#define CURVE_POINTS 700

void psim_bucket_merge(struct psim_bucket *into, const struct psim_bucket *from)
{
	if (from->ticks == 0)
		return;
	if (into->ticks == 0 || from->min_v < into->min_v) {
		into->min_v = from->min_v;
		into->min_tick = from->min_tick;
	}
	if (into->ticks == 0 || from->max_v > into->max_v) {
		into->max_v = from->max_v;
		into->max_tick = from->max_tick;
	}
	into->volt_ticks += from->volt_ticks;
	into->ticks += from->ticks;
}

static void widen(struct psim_envelope *envelope)
{
	const size_t half = PSIM_ENVELOPE_BUCKETS / 2;
	struct psim_bucket *buckets = envelope->buckets;

	for (size_t i = 0; i < half; i++) {
		buckets[i] = buckets[2 * i];
		psim_bucket_merge(&buckets[i], &buckets[2 * i + 1]);
	}
	memset(buckets + half, 0, half * sizeof(*buckets));
	envelope->shift++;
}

void psim_envelope_add(struct psim_envelope *envelope, int64_t from_tick, int64_t to_tick,
		       float volts)
{
	if (!envelope->count)
		envelope->first_tick = from_tick;
	while ((to_tick - 1 - envelope->first_tick) >> envelope->shift >= PSIM_ENVELOPE_BUCKETS)
		widen(envelope);
	while (from_tick < to_tick) {
		const size_t index = (size_t)(from_tick - envelope->first_tick) >> envelope->shift;
		const int64_t end_tick = MIN(to_tick, psim_envelope_tick(envelope, index + 1));
		const double ticks = (double)(end_tick - from_tick);
		const struct psim_bucket part = { volts,     volts,	    from_tick,
						  from_tick, volts * ticks, ticks };

		psim_bucket_merge(&envelope->buckets[index], &part);
		envelope->count = index + 1;
		from_tick = end_tick;
	}
}

GArray *psim_envelope_curve(const struct psim_envelope *envelope, int64_t from_tick,
			    int64_t to_tick)
{
	GArray *curve = g_array_new(FALSE, FALSE, sizeof(struct psim_envelope_point));
	const size_t first = (size_t)MAX(from_tick - envelope->first_tick, 0) >> envelope->shift;
	const size_t end =
		MIN(((size_t)MAX(to_tick - envelope->first_tick, 0) >> envelope->shift) + 1,
		    envelope->count);
	const size_t step = end > first ? (end - first) / CURVE_POINTS + 1 : 1;

	for (size_t i = first; i < end; i += step) {
		struct psim_bucket all = { 0 };

		for (size_t j = i; j < MIN(i + step, end); j++)
			psim_bucket_merge(&all, &envelope->buckets[j]);

		const struct psim_envelope_point sample = { psim_envelope_tick(envelope, i),
							    all.min_v, all.max_v };

		if (all.ticks > 0)
			g_array_append_val(curve, sample);
	}
	return curve;
}
