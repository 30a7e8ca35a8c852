#include "check/power/sequence.h"

/* Below this share of its minimum, VINB is off. */
#define OFF_SHARE 0.5

void psim_sequence_init(struct psim_sequence *sequence, struct psim_log *log, enum psim_pin pin)
{
	*sequence = (struct psim_sequence){
		.log = log,
		.pin = pin,
		.min_v = log->panel->limits[PSIM_ROW_BACKLIGHT_SUPPLY].min.constant,
		.up_tick = -1,
		.off_tick = -1,
		.outage = { -1, -1, -1, FALSE, FALSE },
	};
}

/* @second_tick should not come before @first_tick. */
static void add(const struct psim_sequence *sequence, int64_t first_tick, int64_t second_tick)
{
	struct psim_log *log = sequence->log;
	struct psim_measurement measurement = psim_measurement_interval(
		log, PSIM_ROW_BACKLIGHT_SEQUENCE, first_tick, second_tick);

	if (sequence->step_ticks > log->bus->resolution_ticks) {
		const double ticks = (double)(second_tick - first_tick);

		measurement.low = (ticks - sequence->step_ticks) / measurement.ticks_per_unit;
		measurement.high = (ticks + sequence->step_ticks) / measurement.ticks_per_unit;
	}
	measurement.tick = MIN(first_tick, second_tick);
	measurement.placed = TRUE;
	psim_log_add(log, PSIM_ROW_BACKLIGHT_SEQUENCE, &measurement, PSIM_SET(sequence->pin));
}

/* The start of an outage that proved to be a power-down. It lasted until @tick. */
static void judge_power_down(const struct psim_sequence *sequence, int64_t tick)
{
	const struct psim_outage *outage = &sequence->outage;
	const gboolean stayed_on = sequence->on && outage->off_tick < 0 && outage->on_tick < 0;

	if (outage->from_tick >= 0 && (stayed_on || outage->off_tick >= 0))
		add(sequence, stayed_on ? tick : outage->off_tick, outage->from_tick);
}

/* A dip is for backlight.supply to judge, and so is what may be the end of one. */
static void end_outage(struct psim_sequence *sequence, int64_t tick)
{
	const struct psim_outage *outage = &sequence->outage;

	if (outage->deep)
		judge_power_down(sequence, tick);
	else if (outage->from_tick >= 0)
		return;
	if (outage->on_tick >= 0)
		add(sequence, tick, outage->on_tick);
	sequence->up_tick = sequence->on ? -1 : tick;
	sequence->off_tick = -1;
}

static void follow_signal(struct psim_sequence *sequence, int64_t tick, gboolean on)
{
	struct psim_outage *outage = &sequence->outage;

	sequence->on = on;
	/* Noise may take VINB under its minimum again, just after it came up. */
	if (on && sequence->up_tick >= 0) {
		add(sequence, sequence->up_tick, tick);
		sequence->up_tick = -1;
	}
	if (sequence->up || !outage->deep)
		sequence->off_tick = on ? -1 : tick;
	if (sequence->up)
		return;
	if (on && outage->on_tick < 0)
		outage->on_tick = tick;
	if (!on && outage->off_tick < 0 && outage->on_tick < 0)
		outage->off_tick = tick;
}

void psim_sequence_hold(struct psim_sequence *sequence, const struct psim_hold *hold, gboolean on,
			double vinb_v)
{
	const int64_t tick = hold->from_tick;
	const gboolean up = vinb_v >= sequence->min_v - 1e-6;
	const gboolean off = vinb_v < OFF_SHARE * sequence->min_v;

	sequence->step_ticks = hold->step_ticks;
	/* A signal that is on from the start counts as early only if VINB is off. */
	if (!sequence->started) {
		sequence->up = up;
		sequence->on = on && !off;
		sequence->started = TRUE;
	}
	if (up && !sequence->up)
		end_outage(sequence, tick);
	sequence->up |= up;
	if (on != sequence->on)
		follow_signal(sequence, tick, on);
	if (!up && sequence->up)
		sequence->outage =
			(struct psim_outage){ tick, sequence->off_tick, -1, FALSE, FALSE };
	sequence->up = up;
	if (off) {
		sequence->up_tick = -1;
		sequence->outage.deep = TRUE;
		sequence->outage.unfed |= on;
	}
}

/* A VINB that stops short of its minimum is for backlight.supply to judge. */
void psim_sequence_stop(struct psim_sequence *sequence, int64_t tick)
{
	const struct psim_outage *outage = &sequence->outage;

	if (!sequence->up && outage->deep)
		judge_power_down(sequence, tick);
	if (!sequence->up && outage->unfed && outage->on_tick >= 0)
		add(sequence, tick, outage->on_tick);
	psim_sequence_init(sequence, sequence->log, sequence->pin);
}
