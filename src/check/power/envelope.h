/* A voltage over a whole capture in a fixed number of buckets, which widen as it goes on. */
#ifndef PSIM_CHECK_POWER_ENVELOPE_H
#define PSIM_CHECK_POWER_ENVELOPE_H

#include "result/result.h"

#define PSIM_ENVELOPE_BUCKETS 8192

struct psim_bucket {
	float min_v;
	float max_v;
	int64_t min_tick;
	int64_t max_tick;
	double volt_ticks;
	double ticks; /* 0 where nothing was recorded. */
};

/* Start it zeroed. */
struct psim_envelope {
	int64_t first_tick;
	unsigned int shift; /* A bucket is 2 to this many ticks wide. */
	size_t count;
	struct psim_bucket buckets[PSIM_ENVELOPE_BUCKETS];
};

/* @volts held from @from_tick until @to_tick. Times must not go back. */
void psim_envelope_add(struct psim_envelope *envelope, int64_t from_tick, int64_t to_tick,
		       float volts);
/* Up to a few hundred struct psim_envelope_point between the two ticks. */
GArray *psim_envelope_curve(const struct psim_envelope *envelope, int64_t from_tick,
			    int64_t to_tick);

void psim_bucket_merge(struct psim_bucket *into, const struct psim_bucket *from);

static inline double psim_bucket_mean(const struct psim_bucket *bucket)
{
	return bucket->volt_ticks / bucket->ticks;
}

/* A float is not exactly the decimal that was saved: 3.3 must not exceed a limit of 3.3. */
static inline double psim_volts_rounded(double volts)
{
	return round(volts * 1e5) / 1e5;
}

static inline int64_t psim_envelope_tick(const struct psim_envelope *envelope, size_t bucket)
{
	return envelope->first_tick + (int64_t)(bucket << envelope->shift);
}

#endif
