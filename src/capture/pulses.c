#include "capture/pulses.h"

#include "base/median.h"

#include <math.h>

#define KEPT 4096
#define LONGEST_CYCLE 1024
/* In cycles of the busiest lane. */
#define SPIKE 0.35

static struct psim_edge take_edge(struct psim_walk *walk, const struct psim_chunk *chunk)
{
	const size_t index = walk->index++;

	if (!chunk->block)
		return chunk->edges[index];
	if (index)
		psim_block_step(&walk->in_block);
	else
		walk->in_block = psim_block_first(chunk->block);
	return psim_block_edge(walk->in_block);
}

gboolean psim_walk_next(struct psim_walk *walk)
{
	for (; walk->chunk < walk->chunks->len; walk->chunk++, walk->index = 0) {
		const struct psim_chunk *chunk = walk->chunks->pdata[walk->chunk];

		if (walk->index == psim_chunk_edge_count(chunk))
			continue;

		const struct psim_edge edge = take_edge(walk, chunk);
		const uint32_t levels = edge.levels | (walk->levels & edge.unknown);

		if ((edge.unknown & PSIM_GAP) && walk->known)
			return FALSE;
		walk->changed = (levels ^ walk->levels) & walk->known;
		walk->known |= edge.unknown & PSIM_GAP ? 0 : ~edge.unknown;
		walk->levels = levels;
		walk->tick = edge.tick;
		return TRUE;
	}
	return FALSE;
}

struct lane {
	size_t count;
	gboolean first_level;
	gboolean spiked; /* The last edge ended a spike. */
	int64_t last_tick;
	int64_t gap_ticks[64]; /* All the time between its edges, by the power of two of each gap.
				*/
	int64_t ticks[KEPT];
};

/* How far a span may be from the median, and still be even. */
struct leeway {
	double ticks;
	double share;
	int most_skipped;
	double odd_share; /* So many more may be anything. */
	double spike_ticks[PSIM_LOGIC_PINS]; /* Shorter pulses are left out. */
};

/* Of the times from every second edge, starting at @first, to the one @ahead of it. */
static double median(const struct lane *lane, size_t first, size_t ahead,
		     const struct leeway *leeway, double period, double *even, double *exact)
{
	double spans[KEPT / 2];
	size_t count = 0;

	for (size_t i = first; i + ahead < lane->count; i += 2)
		spans[count++] = (double)(lane->ticks[i + ahead] - lane->ticks[i]);
	if (!count)
		return 0;

	const double middle = ahead == 2 && leeway->most_skipped
				      ? psim_base_period(spans, count, leeway->ticks)
				      : psim_median(spans, count);
	const double slack = leeway->ticks + leeway->share * middle;
	size_t near;
	size_t same;
	const double mean = psim_mean_near(spans, count, middle, slack, &near);

	period = period > 0 ? period : middle;
	for (size_t i = 0; i < count; i++) {
		const double skips = round((spans[i] - middle) / period);

		near += fabs(spans[i] - middle) > slack && skips != 0 &&
			fabs(skips) <= leeway->most_skipped &&
			fabs(spans[i] - middle - skips * period) <= slack + period / 50;
	}
	psim_mean_near(spans, count, middle, 0, &same);
	*even = (double)near / (double)count + leeway->odd_share;
	*exact = (double)same / (double)count;
	return mean;
}

static void summarise(const struct lane *lane, const struct leeway *leeway, double span_ticks,
		      struct psim_pulses *pulses)
{
	double even[2] = { 0 };
	double exact;
	double paused_ticks = 0;

	pulses->period_ticks =
		median(lane, 0, 2, leeway, 0, &pulses->even_periods, &pulses->exact_periods);
	for (size_t level = 0; level < 2; level++)
		pulses->level_ticks[level] =
			median(lane, level != (size_t)lane->first_level, 1, leeway,
			       pulses->period_ticks, &even[level], &exact);
	pulses->even_widths = even[psim_pulses_short_level(pulses)];
	/* The detail in a picture adds edges, which must not make up for a pause. */
	for (size_t power = 0; power < G_N_ELEMENTS(lane->gap_ticks); power++)
		if (ldexp(1, (int)power) > 2 * pulses->period_ticks)
			paused_ticks += (double)lane->gap_ticks[power];
	pulses->coverage = fmin((double)(pulses->edges + 2) / 2 * pulses->period_ticks,
				span_ticks - paused_ticks) /
			   span_ticks;
}

static void add_edge(struct lane *lane, struct psim_pulses *pulses, int64_t tick, gboolean level,
		     double spike_ticks)
{
	if (pulses->edges && !lane->spiked && (double)(tick - lane->last_tick) < spike_ticks) {
		lane->count -= pulses->edges-- <= KEPT;
		lane->spiked = TRUE;
		return;
	}
	if (!pulses->edges++)
		lane->first_level = level;
	else
		lane->gap_ticks[g_bit_storage((gulong)(tick - lane->last_tick)) - 1] +=
			tick - lane->last_tick;
	if (lane->count < KEPT)
		lane->ticks[lane->count++] = tick;
	lane->last_tick = tick;
	lane->spiked = FALSE;
}

static int64_t measure(const GPtrArray *chunks, const struct leeway *leeway,
		       struct psim_pulses pulses[PSIM_LOGIC_PINS])
{
	g_autofree struct lane *lanes = g_new0(struct lane, PSIM_LOGIC_PINS);
	struct psim_walk walk = { .chunks = chunks };
	int64_t first_tick = -1;

	for (size_t lane = 0; lane < PSIM_LOGIC_PINS; lane++)
		pulses[lane] = (struct psim_pulses){ 0 };
	while (psim_walk_next(&walk)) {
		if (first_tick < 0 && walk.changed)
			first_tick = walk.tick;
		for (uint32_t rest = walk.changed & PSIM_LOGIC; rest; rest &= rest - 1) {
			const int index = __builtin_ctz(rest);

			add_edge(&lanes[index], &pulses[index], walk.tick,
				 (walk.levels & PSIM_BIT(index)) != 0, leeway->spike_ticks[index]);
		}
	}
	for (size_t lane = 0; lane < PSIM_LOGIC_PINS; lane++)
		summarise(&lanes[lane], leeway, (double)(walk.tick - first_tick), &pulses[lane]);
	return walk.tick - first_tick;
}

int64_t psim_pulses_measure(const GPtrArray *chunks, double resolution_ticks,
			    struct psim_pulses pulses[PSIM_LOGIC_PINS])
{
	return measure(
		chunks,
		&(struct leeway){ .ticks = psim_one_sample_ticks(resolution_ticks), .share = 0.02 },
		pulses);
}

size_t psim_pulses_busiest(const struct psim_pulses pulses[PSIM_LOGIC_PINS])
{
	size_t busiest = 0;

	for (size_t lane = 1; lane < PSIM_LOGIC_PINS; lane++)
		busiest = pulses[lane].edges > pulses[busiest].edges ? lane : busiest;
	return busiest;
}

int64_t psim_pulses_measure_loosely(const GPtrArray *chunks, double resolution_ticks,
				    struct psim_pulses pulses[PSIM_LOGIC_PINS])
{
	struct leeway leeway = { .ticks = psim_one_sample_ticks(resolution_ticks),
				 .share = 0.1,
				 .most_skipped = 3,
				 .odd_share = 0.15 };
	const double span_ticks = (double)measure(chunks, &leeway, pulses);
	const struct psim_pulses *busiest = &pulses[psim_pulses_busiest(pulses)];
	/* With no clock, only a pulse of one sample is sure to be a spike. */
	const double cycle_ticks =
		busiest->edges > 4 * (uint64_t)KEPT ? 2 * span_ticks / (double)busiest->edges : 0;

	for (size_t lane = 0; lane < PSIM_LOGIC_PINS; lane++)
		leeway.spike_ticks[lane] = fmax(
			SPIKE * cycle_ticks, cycle_ticks > 0 && cycle_ticks < 4 * resolution_ticks
						     ? 0
						     : psim_one_sample_ticks(resolution_ticks));
	if (busiest->even_periods > 0.9 + leeway.odd_share)
		leeway.spike_ticks[busiest - pulses] = 0;
	return measure(chunks, &leeway, pulses);
}

struct psim_cycles psim_cycles_measure(const GPtrArray *chunks, double step_ticks)
{
	struct psim_pulses pulses[PSIM_LOGIC_PINS];

	psim_pulses_measure(chunks, 0, pulses);

	const uint32_t lane = PSIM_BIT(psim_pulses_busiest(pulses));
	uint64_t lengths[LONGEST_CYCLE + 2] = { 0 };
	struct psim_cycles cycles = { .steps = 1 };
	int64_t last_tick = -1;

	for (struct psim_walk walk = { .chunks = chunks }; psim_walk_next(&walk);) {
		if (!(walk.changed & walk.levels & lane))
			continue;

		const double steps = round((double)(walk.tick - last_tick) / step_ticks);

		if (last_tick >= 0 && steps <= LONGEST_CYCLE)
			lengths[(size_t)steps]++;
		cycles.count += last_tick >= 0;
		last_tick = walk.tick;
	}
	for (size_t steps = 2; steps <= LONGEST_CYCLE; steps++)
		cycles.steps = lengths[steps] > lengths[cycles.steps] ? steps : cycles.steps;
	cycles.usual = lengths[cycles.steps];
	cycles.slipped = MAX(lengths[cycles.steps - 1], lengths[cycles.steps + 1]);
	return cycles;
}
