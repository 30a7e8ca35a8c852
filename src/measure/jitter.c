/*
 * A mean over many cycles is free of the sampling, but also of a fast swing. So the period is
 * averaged over each power of two, and the swing is the largest that the sampling cannot explain.
 * One record has the first cycles singly, and the other the whole capture, ever more coarsely.
 */
#include "measure/jitter.h"

#include <math.h>

#define KEPT 8192
#define FEWEST_MEANS 16

/* Cycles of CK that were regular. Each of its pieces is uncertain by a sample. */
struct span {
	float ticks;
	float cycles;
	float pieces;
};

struct record {
	size_t count;
	struct span spans[KEPT];
};

struct psim_jitter_finder {
	double doubt_ticks;
	struct record fine;
	uint32_t levels;
	int64_t edge_tick;

	struct record whole;
	uint32_t events_a_span;
	uint32_t events;
	gboolean joins; /* The next piece follows the last with nothing left out. */
	int64_t rise_tick;
	uint64_t cycles;
};

struct psim_jitter_finder *psim_jitter_finder_new(double resolution_ticks)
{
	struct psim_jitter_finder *finder = g_new0(struct psim_jitter_finder, 1);

	finder->doubt_ticks = psim_fmax(resolution_ticks, 1);
	finder->edge_tick = finder->rise_tick = -1;
	finder->levels = PSIM_CK;
	finder->events_a_span = 1;
	return finder;
}

void psim_jitter_finder_free(struct psim_jitter_finder *finder)
{
	g_free(finder);
}

void psim_jitter_finder_edges(struct psim_jitter_finder *finder, const struct psim_block *block)
{
	struct record *fine = &finder->fine;
	struct psim_block_cursor at = psim_block_first(block);

	for (gboolean more = TRUE; more && fine->count < KEPT; more = psim_block_step(&at)) {
		const struct psim_edge edge = psim_block_edge(at);

		if (edge.levels & ~finder->levels & PSIM_CK) {
			if (finder->edge_tick >= 0)
				fine->spans[fine->count++] =
					(struct span){ (float)(edge.tick - finder->edge_tick), 1,
						       0 };
			finder->edge_tick = edge.tick;
		}
		finder->levels = edge.levels;
	}
}

static void join(struct span *span, struct span more)
{
	span->ticks += more.ticks;
	span->cycles += more.cycles;
	span->pieces += more.pieces;
}

void psim_jitter_finder_event(struct psim_jitter_finder *finder,
			      const struct psim_clock_tracker *clock)
{
	struct record *whole = &finder->whole;
	const struct span piece = { (float)(clock->rise_tick - finder->rise_tick),
				    (float)(clock->cycles - finder->cycles),
				    finder->joins ? 0 : 1 };
	const gboolean steady =
		!clock->tally.irregular && clock->phase_ticks && clock->rise_tick >= 0;

	finder->joins = steady && finder->rise_tick >= 0;
	finder->rise_tick = steady ? clock->rise_tick : -1;
	finder->cycles = clock->cycles;
	if (!finder->joins || piece.cycles == 0)
		return;
	if (finder->events++ % finder->events_a_span == 0) {
		for (size_t i = 0; whole->count == KEPT && i < KEPT / 2; i++) {
			whole->spans[i] = whole->spans[2 * i];
			join(&whole->spans[i], whole->spans[2 * i + 1]);
		}
		if (whole->count == KEPT) {
			whole->count /= 2;
			finder->events_a_span *= 2;
		}
		whole->spans[whole->count++] = (struct span){ .cycles = 0 };
	}
	join(&whole->spans[whole->count - 1], piece);
}

/* The next span of at least @cycles, from @index on. It has none if the record ends first. */
static struct span next_mean(const struct record *record, size_t *index, double cycles)
{
	struct span span = { .pieces = 1 };

	while (*index < record->count && span.cycles < cycles)
		join(&span, record->spans[(*index)++]);
	if (span.cycles < cycles)
		return (struct span){ .cycles = 0 };
	return span;
}

static struct psim_jitter swing_over(const struct record *record, double cycles, double doubt_ticks)
{
	struct psim_jitter jitter = { .shortest_ticks = INFINITY };
	double ticks = 0;
	size_t means = 0;
	size_t turns = 0;
	double turn_ticks[2] = { 0, 0 }; /* Of the first, and of the last that went the same way. */
	size_t swings = 0;

	int side = 0;

	for (size_t i = 0; i < record->count;) {
		const struct span span = next_mean(record, &i, cycles);

		means += span.cycles > 0;

		if (span.cycles > 0) {
			jitter.shortest_ticks =
				psim_fmin(jitter.shortest_ticks,
					  (span.ticks + span.pieces * doubt_ticks) / span.cycles);
			jitter.longest_ticks =
				psim_fmax(jitter.longest_ticks,
					  (span.ticks - span.pieces * doubt_ticks) / span.cycles);
		}
	}

	const double size = jitter.longest_ticks - jitter.shortest_ticks;

	if (means < FEWEST_MEANS || size <= 0)
		return (struct psim_jitter){ .share = 0 };
	for (size_t i = 0; i < record->count;) {
		const struct span span = next_mean(record, &i, cycles);
		const double place =
			span.cycles > 0 ? (span.ticks / span.cycles - jitter.shortest_ticks) / size
					: 0.5;
		const int now = (place > 0.7) - (place < 0.3);

		ticks += span.ticks;
		if (now && side && now != side && turns++ % 2 == 0) {
			turn_ticks[turns > 1] = ticks;
			swings = turns / 2;
		}

		side = now ? now : side;
	}
	jitter.share = 2 * size / (jitter.longest_ticks + jitter.shortest_ticks);
	jitter.swing_ticks = swings ? (turn_ticks[1] - turn_ticks[0]) / (double)swings : NAN;
	jitter.mean_of_cycles = cycles;
	return jitter;
}

/* The longest mean that keeps most of the swing shows its rate best. */
static void find_swing(const struct record *record, double doubt_ticks, struct psim_jitter *best)
{
	double cycles = 0;

	for (size_t i = 0; i < record->count; i++)
		cycles += record->spans[i].cycles;
	for (int power = 0; power < 24 && ldexp(FEWEST_MEANS, power) <= cycles; power++) {
		const struct psim_jitter jitter = swing_over(record, ldexp(1, power), doubt_ticks);

		if (jitter.share > 1.05 * best->share) {
			*best = jitter;
		} else if (jitter.share > 0.85 * best->share &&
			   jitter.mean_of_cycles > best->mean_of_cycles &&
			   !isnan(jitter.swing_ticks)) {
			best->swing_ticks = jitter.swing_ticks;
			best->mean_of_cycles = jitter.mean_of_cycles;
		}
	}
}

struct psim_jitter psim_jitter_finder_finish(const struct psim_jitter_finder *finder,
					     const struct psim_clock_tracker *clock)
{
	const double period = psim_clock_period(clock);
	g_autofree struct record *fine = g_new0(struct record, 1);
	struct psim_jitter best = { .share = 0 };
	const struct psim_bus_activity *activity = clock->activity;
	gboolean joins = FALSE;

	/* Runts and stalls are no jitter, and a runt may pass for a cycle's start. */
	for (size_t i = 0; i < finder->fine.count && !activity->pins[PSIM_PIN_CK].glitches.count;
	     i++) {
		const struct span span = finder->fine.spans[i];
		const gboolean usual =
			fabs(span.ticks - period) < 0.3 * period + finder->doubt_ticks;

		if (usual)
			fine->spans[fine->count++] =
				(struct span){ span.ticks, 1, joins || !i ? 0 : 1 };
		joins = usual;
	}
	find_swing(fine, finder->doubt_ticks, &best);
	find_swing(&finder->whole, finder->doubt_ticks, &best);
	return best;
}
