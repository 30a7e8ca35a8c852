/*
 * Datasheets take these from 10 to 90 % of the swing, or from 30 to 70 %, and seldom say which. So
 * an edge passes only by the first, and fails only by the second.
 */
#include "check/power/slew.h"

#include "base/median.h"

#define LEAST_SWING_V 1.0

/* Percentiles that lie in the settled parts of a clock, clear of its overshoot. */
static gboolean find_levels(const float *volts, size_t count, double *low_v, double *high_v)
{
	double values[PSIM_BLOCK_SIZE];
	size_t known = 0;

	for (size_t i = 0; i < count; i++)
		if (isfinite(volts[i]))
			values[known++] = volts[i];
	if (!known)
		return FALSE;
	*low_v = psim_quantile(values, known, 0.15);
	*high_v = psim_quantile(values, known, 0.85);
	return *high_v - *low_v >= LEAST_SWING_V;
}

struct transition {
	const int64_t *ticks;
	const float *volts;
	size_t last; /* The first sample is before 10 %, and this one past 90 %. */
	double from_v;
	double swing_v; /* Negative for a fall. */
};

static double share_at(const struct transition *edge, size_t i)
{
	return (edge->volts[i] - edge->from_v) / edge->swing_v;
}

/* Between two samples the signal is taken to be straight. */
static double crossing_ticks(const struct transition *edge, size_t before, double share)
{
	const double from = share_at(edge, before);

	return (double)(edge->ticks[before] - edge->ticks[0]) +
	       (double)(edge->ticks[before + 1] - edge->ticks[before]) * (share - from) /
		       (share_at(edge, before + 1) - from);
}

static void judge(struct psim_log *log, const struct transition *edge)
{
	const enum psim_row_id row = edge->swing_v > 0 ? PSIM_ROW_CLOCK_RISE : PSIM_ROW_CLOCK_FALL;
	const double ns = 1e9 * log->tick_s;
	struct psim_measurement time = psim_measurement_exact(
		log, row,
		ns * (crossing_ticks(edge, edge->last - 1, 0.9) - crossing_ticks(edge, 0, 0.1)));
	int64_t inner_tick = -1;

	time.low = 0;
	for (size_t i = 1; i < edge->last; i++) {
		if (share_at(edge, i) < 0.3 || share_at(edge, i) > 0.7)
			continue;
		inner_tick = inner_tick < 0 ? edge->ticks[i] : inner_tick;
		time.low = fmin(ns * (double)(edge->ticks[i] - inner_tick), time.value);
	}
	time.tick = time.from_tick = edge->ticks[0];
	time.to_tick = edge->ticks[edge->last];
	time.high = ns * (double)(time.to_tick - time.from_tick);
	psim_log_add(log, row, &time, PSIM_CK);
}

void psim_slew_judge(struct psim_log *log, const struct psim_volts *block)
{
	const float *volts = block->volts[PSIM_PIN_CK];
	double low_v;
	double high_v;
	size_t start = 0;
	int side = 0; /* Where the sample at `start` lies: -1 low, 1 high, 0 if there is none. */

	if (!(log->bus->analog & PSIM_CK) || log->bus->time != PSIM_TIME_REAL ||
	    !(psim_panel_has_row(log->panel, PSIM_ROW_CLOCK_RISE) ||
	      psim_panel_has_row(log->panel, PSIM_ROW_CLOCK_FALL)) ||
	    !find_levels(volts, block->count, &low_v, &high_v))
		return;
	for (size_t i = 0; i < block->count; i++) {
		const double share = (volts[i] - low_v) / (high_v - low_v);
		const int now = (share >= 0.9) - (share <= 0.1);

		if (now && side == -now)
			judge(log, &(struct transition){ block->ticks + start, volts + start,
							 i - start, now > 0 ? low_v : high_v,
							 now * (high_v - low_v) });
		if (now || !isfinite(share)) {
			side = isfinite(share) ? now : 0;
			start = i;
		}
	}
}
