#include "measure/clock-tracker.h"

#include "base/median.h"
#include "measure/phase-range.h"

#include <math.h>
#include <string.h>

/* The phases of each level from which the period is found. */
#define LOCK_PHASES 16
/* A phase may differ from the usual by this share, and by a sample. */
#define TOLERANCE 0.25
/* A rise this soon after the last one, in cycles, is a runt's. */
#define HOLD_OFF 0.65
/* The share of a phase for which an edge may bounce. */
#define BOUNCES 0.6

void psim_clock_tracker_init(struct psim_clock_tracker *tracker, const struct psim_bus *bus,
			     struct psim_bus_activity *activity)
{
	*tracker = (struct psim_clock_tracker){ .activity = activity,
						.resolution_ticks = bus->resolution_ticks,
						.tally = PSIM_EMPTY_TALLY };
	psim_clock_tracker_gap(tracker);
}

void psim_clock_tracker_gap(struct psim_clock_tracker *tracker)
{
	tracker->edge_tick = tracker->rise_tick = -1;
	tracker->phase_ticks = 0;
	tracker->in_runt = FALSE;
	tracker->irregular += tracker->edges > 0;
}

static double tolerance_of(const struct psim_clock_tracker *tracker, double usual_ticks)
{
	return psim_fmax(tracker->resolution_ticks, 1) + TOLERANCE * usual_ticks;
}

static void set_usual(struct psim_clock_tracker *tracker, size_t level, double ticks)
{
	const double tolerance = tolerance_of(tracker, ticks);

	tracker->usual_ticks[level] = ticks;
	tracker->shortest_ticks[level] = (int64_t)floor(ticks - tolerance) + 1;
	tracker->spread_ticks[level] =
		(uint64_t)((int64_t)ceil(ticks + tolerance) - tracker->shortest_ticks[level]);
}

/* The mean of the phases near their median; 0 unless three in four are. */
static double usual_of(const struct psim_clock_tracker *tracker, double *phases, size_t count)
{
	const double median = psim_median(phases, count);
	size_t near;
	const double mean = psim_mean_near(phases, count, median,
					   tolerance_of(tracker, median) * (1 - 1e-9), &near);

	return 4 * near >= 3 * count ? mean : 0;
}

struct phases {
	double ticks[2][LOCK_PHASES];
	size_t seen[2];
	size_t regular;
	int64_t longest_ticks[2];
	int64_t all_ticks;
};

/* The phases to come. An edge within @bounce_ticks of the last is passed over. */
static struct phases look_ahead(const struct psim_clock_tracker *tracker,
				struct psim_block_cursor at, int64_t bounce_ticks)
{
	struct phases phases = { .regular = 0 };
	struct psim_edge last = psim_block_edge(at);

	while (phases.seen[0] + phases.seen[1] < 2 * (size_t)LOCK_PHASES && psim_block_step(&at)) {
		const struct psim_edge edge = psim_block_edge(at);
		const size_t level = (last.levels & PSIM_CK) != 0;
		const int64_t ticks = edge.tick - last.tick;

		if (edge.unknown & PSIM_GAP)
			break;
		if (!((edge.levels ^ last.levels) & ~edge.unknown & PSIM_CK) ||
		    ticks <= bounce_ticks)
			continue;
		phases.ticks[level][phases.seen[level]++] = (double)ticks;
		phases.regular += (size_t)psim_clock_is_regular(tracker, level, ticks);
		phases.longest_ticks[level] = MAX(phases.longest_ticks[level], ticks);
		phases.all_ticks += ticks;
		last = edge;
	}
	return phases;
}

/* FALSE if there are too few @phases, or they are uneven. */
static gboolean find_usual(const struct psim_clock_tracker *tracker, struct phases *phases,
			   size_t fewest, double usual[2])
{
	if (MIN(phases->seen[0], phases->seen[1]) < fewest)
		return FALSE;
	for (size_t level = 0; level < 2; level++)
		usual[level] = usual_of(tracker, phases->ticks[level], phases->seen[level]);
	return usual[0] > 0 && usual[1] > 0;
}

/* Take the period from the edges to come, if the one in use does not fit them. */
static void lock(struct psim_clock_tracker *tracker, struct psim_block_cursor at)
{
	struct phases plain = look_ahead(tracker, at, 0);
	const size_t seen = plain.seen[0] + plain.seen[1];
	double usual[2];
	double settled[2];

	if (4 * plain.regular > 3 * seen)
		return;

	gboolean found = find_usual(tracker, &plain,
				    psim_clock_period(tracker) > 0 ? LOCK_PHASES : 1, usual);

	/*
	 * Where every edge chatters, most phases are bounces, but they take little of the time. A
	 * level that never spans two samples is no bounce: it is a phase that is sometimes missed.
	 */
	if (!found || (usual[0] + usual[1]) * (double)seen < (double)plain.all_ticks) {
		const int64_t *longest = plain.longest_ticks;
		struct phases debounced = look_ahead(
			tracker, at, (int64_t)(BOUNCES * (double)MAX(longest[0], longest[1])));

		tracker->next_lock = tracker->edges + LOCK_PHASES;
		if (find_usual(tracker, &debounced, LOCK_PHASES, settled) &&
		    debounced.all_ticks > plain.all_ticks &&
		    (double)MIN(longest[0], longest[1]) >
			    psim_one_sample_ticks(tracker->resolution_ticks) &&
		    MIN(settled[0], settled[1]) >= 3 * tracker->resolution_ticks) {
			memcpy(usual, settled, sizeof(usual));
			found = TRUE;
		}
	}
	for (size_t level = 0; found && level < 2; level++)
		set_usual(tracker, level, usual[level]);
}

static void add_regular(struct psim_clock_tracker *tracker, size_t level, int64_t ticks)
{
	struct psim_clock_tally *tally = &tracker->tally;

	tally->ticks[level] += ticks;
	tally->phases[level]++;
	if (tracker->phase_ticks && !level) {
		tally->shortest_period = MIN(tally->shortest_period, ticks + tracker->phase_ticks);
		tally->longest_period = MAX(tally->longest_period, ticks + tracker->phase_ticks);
	}
	tracker->phase_ticks = ticks;
}

static void add_runt(struct psim_clock_tracker *tracker, int64_t tick, int64_t ticks)
{
	struct psim_glitches *runts = &tracker->activity->pins[PSIM_PIN_CK].glitches;

	if (!runts->narrowest_ticks)
		runts->first_tick = tick;
	runts->narrowest_ticks =
		runts->narrowest_ticks ? MIN(runts->narrowest_ticks, ticks) : ticks;
}

/* TRUE for a pause. */
static gboolean add_irregular(struct psim_clock_tracker *tracker, size_t level, int64_t ticks)
{
	const double period = psim_clock_period(tracker);
	const double sample = tracker->resolution_ticks;
	const gboolean thin = period > 0 ? psim_clock_has_thin_level(tracker)
					 : (double)ticks <= psim_one_sample_ticks(sample);

	tracker->irregular++;
	tracker->phase_ticks = 0;
	tracker->longest_ticks[level] = MAX(tracker->longest_ticks[level], ticks);
	if (period > 0 && (double)ticks >= PSIM_PAUSE_CYCLES * period) {
		tracker->missed += psim_clock_may_vanish(tracker) != 0;
		return TRUE;
	}

	tracker->missed += thin != 0;
	if (period > 0 && (double)ticks - sample >= tracker->usual_ticks[level] + period / 2)
		psim_episodes_add(&tracker->activity->stalls, tracker->edge_tick,
				  tracker->edge_tick + ticks);
	if ((double)ticks < tracker->usual_ticks[level])
		add_runt(tracker, tracker->edge_tick, ticks);
	return FALSE;
}

/* The width of the pulse that starts @at that edge, if it lies inside a phase; else 0. */
static int64_t runt_inside(const struct psim_clock_tracker *tracker, struct psim_block_cursor at,
			   size_t level)
{
	const struct psim_edge start = psim_block_edge(at);
	const double left_ticks = tracker->usual_ticks[level] -
				  (double)(start.tick - tracker->edge_tick) -
				  tracker->resolution_ticks;

	while (left_ticks > 1 && tracker->edge_tick >= 0 && psim_block_step(&at)) {
		const struct psim_edge edge = psim_block_edge(at);

		if (edge.tick - start.tick >= (int64_t)left_ticks || (edge.unknown & PSIM_GAP))
			break;
		if ((edge.levels ^ start.levels) & ~edge.unknown & PSIM_CK)
			return edge.tick - start.tick;
	}
	return 0;
}

/* TRUE if the edge is one of a runt's two, which leave the phase that they lie in as it is. */
static gboolean pass_over_runt(struct psim_clock_tracker *tracker, struct psim_block_cursor at,
			       size_t level)
{
	const int64_t ticks = tracker->in_runt ? 0 : runt_inside(tracker, at, level);

	if (!tracker->in_runt && !ticks)
		return FALSE;
	if (ticks) {
		tracker->irregular++;
		tracker->missed += psim_clock_has_thin_level(tracker) != 0;
		tracker->activity->pins[PSIM_PIN_CK].glitches.count++;
		add_runt(tracker, psim_block_edge(at).tick, ticks);
	}
	tracker->in_runt = !tracker->in_runt;
	tracker->edges++;
	return TRUE;
}

gboolean psim_clock_tracker_edge(struct psim_clock_tracker *tracker, struct psim_block_cursor at)
{
	const struct psim_edge edge = psim_block_edge(at);
	const size_t left = !(edge.levels & PSIM_CK);
	const int64_t ticks = edge.tick - tracker->edge_tick;
	const gboolean regular =
		tracker->edge_tick >= 0 && psim_clock_is_regular(tracker, left, ticks);
	const gboolean steady = regular && tracker->phase_ticks;
	gboolean paused = FALSE;

	if (!regular && !tracker->in_runt && tracker->edges >= tracker->next_lock &&
	    (double)ticks < tracker->usual_ticks[left])
		lock(tracker, at);
	if (pass_over_runt(tracker, at, left))
		return FALSE;
	if (regular)
		add_regular(tracker, left, ticks);
	else if (tracker->edge_tick >= 0)
		paused = add_irregular(tracker, left, ticks);
	if (!regular && tracker->edges >= tracker->next_lock)
		lock(tracker, at);
	if (!left && (steady || tracker->rise_tick < 0 ||
		      (double)(edge.tick - tracker->rise_tick) + tracker->resolution_ticks / 2 >=
			      HOLD_OFF * psim_clock_period(tracker))) {
		tracker->cycles++;
		tracker->rise_tick = edge.tick;
	} else if (!left) {
		tracker->activity->pins[PSIM_PIN_CK].glitches.count++;
	}
	tracker->edges++;
	tracker->edge_tick = edge.tick;
	return paused;
}

gboolean psim_clock_tracker_tally_run(struct psim_clock_tracker *tracker,
				      struct psim_block_cursor from, struct psim_block_cursor to)
{
	const size_t first = psim_block_next_clock(from);
	const size_t count = psim_block_next_clock(to) - first;
	const size_t left = (psim_block_edge(from).levels & PSIM_CK) != 0;
	struct psim_clock_tally *tally = &tracker->tally;

	if (!count)
		return TRUE;
	if (!tracker->phase_ticks ||
	    psim_block_clock_tick(to.block, first + count - 1) - tracker->edge_tick >
		    INT32_MAX - tracker->phase_ticks)
		return FALSE;

	const struct psim_phase_range range = psim_phase_range_of(
		from.block->clocks + first, count,
		(const uint32_t[]){ (uint32_t)(tracker->edge_tick - tracker->phase_ticks),
				    (uint32_t)tracker->edge_tick });

	for (size_t i = 0; i < MIN(count, 2); i++)
		if (!psim_clock_is_regular(tracker, left ^ i, range.shortest[i]) ||
		    !psim_clock_is_regular(tracker, left ^ i, range.longest[i]))
			return FALSE;
	for (size_t i = 0; i < 2; i++) {
		tally->ticks[left ^ i] += range.sum[i];
		tally->phases[left ^ i] += (count + 1 - i) / 2;
	}
	if (left < count) {
		tally->shortest_period = MIN(tally->shortest_period, range.shortest_period[left]);
		tally->longest_period = MAX(tally->longest_period, range.longest_period[left]);
	}
	return TRUE;
}

void psim_clock_tracker_skip(struct psim_clock_tracker *tracker, struct psim_block_cursor from,
			     struct psim_block_cursor to)
{
	const size_t end = psim_block_next_clock(to);
	const size_t count = end - psim_block_next_clock(from);

	if (!count)
		return;

	const size_t high = (psim_block_edge(to).levels & PSIM_CK) != 0;
	const int64_t tick = psim_block_clock_tick(to.block, end - 1);
	const int64_t before_tick =
		count > 1 ? psim_block_clock_tick(to.block, end - 2) : tracker->edge_tick;

	if (high || count > 1)
		tracker->rise_tick = high ? tick : before_tick;
	tracker->phase_ticks = tick - before_tick;
	tracker->edge_tick = tick;
	tracker->cycles += (count + high) / 2;
	tracker->edges += count;
}

/* Outputs lag the edge that drives them, so a change goes to the next only if that is close. */
void psim_clock_tracker_change(struct psim_clock_tracker *tracker, const struct psim_edge *edge)
{
	const size_t level = (edge->levels & PSIM_CK) != 0;
	struct psim_clock_tally *tally = &tracker->tally;
	const int64_t since = edge->tick - tracker->edge_tick;
	const double usual = tracker->usual_ticks[level];

	if (!tracker->phase_ticks || (double)since > usual + tolerance_of(tracker, usual))
		return;
	tally->changes_at[(double)(since - 1) >= 0.75 * usual ? !level : level]++;
	tally->earliest_ticks[level] = MIN(tally->earliest_ticks[level], since);
	tally->latest_ticks[level] = MAX(tally->latest_ticks[level], since);
}

struct psim_clock_tally psim_clock_tracker_take_tally(struct psim_clock_tracker *tracker)
{
	struct psim_clock_tally tally = tracker->tally;

	tally.irregular = tracker->irregular - tracker->tallied_irregular;
	tracker->tallied_irregular = tracker->irregular;
	/* The cycles of a clock that is seen whole differ by one sample at most. */
	tracker->missed += psim_clock_has_thin_level(tracker) &&
			   (double)tally.longest_period - (double)tally.shortest_period >
				   psim_one_sample_ticks(tracker->resolution_ticks);
	/* So that a clock that wanders stays regular. */
	for (size_t level = 0; level < 2 && !tally.irregular && tally.phases[0] > 2 * LOCK_PHASES;
	     level++)
		set_usual(tracker, level, (double)tally.ticks[level] / (double)tally.phases[level]);
	tracker->tally = PSIM_EMPTY_TALLY;
	return tally;
}

double psim_clock_phase(const struct psim_clock_tracker *tracker, int64_t tick)
{
	const double phase = (double)(tick - tracker->rise_tick) / psim_clock_period(tracker);

	return tracker->phase_ticks && tracker->rise_tick >= 0 && phase < 2 ? phase : NAN;
}

double psim_clock_position(const struct psim_clock_tracker *tracker, int64_t tick)
{
	const double period = psim_clock_period(tracker);

	if (tracker->rise_tick < 0 || period == 0)
		return NAN;
	return (double)tracker->cycles + psim_fmin((double)(tick - tracker->rise_tick) / period, 1);
}
