/*
 * A clock seen at f may truly be any k x rate +/- f. A line of L samples and n seen cycles then
 * holds k L +/- n true ones, and that must be whole. So unless k L is whole too, n is not, and the
 * syncs drift against CK. Where it is, only the colour pins or the expected length can tell.
 */
#include "measure/alias.h"

#include <math.h>

/* No parallel RGB bus is taken to be faster. */
#define FASTEST_CLOCK_HZ 200e6
/* A line within this share of the expected length is near it. */
#define NEAR_LINE 0.1
#define MOST_MULTIPLES 256
#define FRAME_LINES 200
/* No line that an analyzer sees is taken to have fewer clocks. */
#define FEWEST_LINE_CLOCKS 16
#define BATCH_LINES 64
/* Once the colours have been steady for so many like lines, one batch in so many is enough. */
#define SETTLED_LINES 1024
#define SETTLED_BATCHES 8
/* With fewer samples a cycle, a steady phase cannot be told from any other. */
#define PHASE_SAMPLES 3.5
/* With fewer, a spike cannot be told from a pixel of a faster clock. */
#define COARSE_SAMPLES 3.8
/* The mean length of a phasor's vectors is over 0.6 at a steady phase, and 0 at none. */
#define UNSTEADY 0.45
/* In edges of CK. A sync that shares a sample with one may be counted on either side of it. */
#define DRIFT 3

void psim_alias_finder_init(struct psim_alias_finder *finder, const struct psim_bus *bus,
			    const struct psim_clock_tracker *clock,
			    const struct psim_bus_hints *hints)
{
	*finder = (struct psim_alias_finder){
		.clock = clock,
		.hints = *hints,
		.sample_ticks = bus->resolution_ticks,
		.rate_hz = bus->time == PSIM_TIME_REAL ? 1 / psim_bus_resolution_s(bus) : NAN,
	};
	for (size_t i = 0; i < PSIM_PHASE_STEPS; i++) {
		const double angle = 2 * G_PI * (double)i / PSIM_PHASE_STEPS;

		finder->units[i] = (struct psim_phasor){ cos(angle), sin(angle), 1 };
	}
}

static void vote(struct psim_votes *votes, uint64_t weight, gboolean shows_sign)
{
	votes->all += weight;
	votes->with_sign += shows_sign ? weight : 0;
	votes->run = shows_sign ? votes->run + weight : 0;
	votes->longest_run = MAX(votes->longest_run, votes->run);
}

static gboolean carries(const struct psim_votes *votes)
{
	return 2 * votes->with_sign > votes->all || votes->longest_run >= FRAME_LINES;
}

static double cycle_samples(const struct psim_alias_finder *finder)
{
	return psim_clock_period(finder->clock) / finder->sample_ticks;
}

static gboolean is_coarse(const struct psim_alias_finder *finder)
{
	return psim_clock_period(finder->clock) < COARSE_SAMPLES * finder->sample_ticks;
}

/* A level of one sample may be seen only in every second cycle. */
static gboolean goes_by_width(const struct psim_alias_finder *finder)
{
	return is_coarse(finder) || psim_clock_has_thin_level(finder->clock);
}

static void end_run(struct psim_alias_finder *finder)
{
	const struct psim_line_run *run = &finder->run;
	const double drift = remainder((double)run->edges, 2 * (double)MAX(run->lines, 1));

	if (run->lines && run->edges)
		vote(&finder->not_whole, run->lines, fabs(drift) >= DRIFT);
	/* Lines with no clock matter only if there are no others. */
	if (run->lines &&
	    (!run->edges == !finder->longest.edges ? run->lines > finder->longest.lines
						   : run->edges > 0))
		finder->longest = *run;
	finder->run.lines = finder->steady_lines = 0;
}

static int64_t widen(int64_t range[2], int64_t value)
{
	range[0] = MIN(range[0], value);
	range[1] = MAX(range[1], value);
	return range[1] - range[0];
}

static void extend_run(struct psim_alias_finder *finder, const struct psim_wire_line *line)
{
	struct psim_line_run *run = &finder->run;
	const double alike_ticks = psim_fmax(psim_one_sample_ticks(finder->sample_ticks),
					     psim_clock_period(finder->clock) / 3);

	if ((double)widen(run->tick_range, line->ticks) > alike_ticks ||
	    widen(run->edge_range, line->clock_edges) > 1)
		end_run(finder);
	if (!run->lines)
		*run = (struct psim_line_run){ .tick_range = { line->ticks, line->ticks },
					       .edge_range = { line->clock_edges,
							       line->clock_edges } };
	run->lines++;
	run->ticks += line->ticks;
	run->edges += line->clock_edges;
}

static void add_phase(struct psim_phasor *phasor, struct psim_phasor unit)
{
	phasor->x += unit.x;
	phasor->y += unit.y;
	phasor->count += unit.count;
}

static struct psim_phasor phasor_at(const struct psim_alias_finder *finder, int64_t tick)
{
	const double phase = psim_clock_phase(finder->clock, tick);

	if (isnan(phase) || psim_clock_period(finder->clock) < PHASE_SAMPLES * finder->sample_ticks)
		return (struct psim_phasor){ .count = 0 };
	return finder->units[(size_t)(phase * PSIM_PHASE_STEPS) % PSIM_PHASE_STEPS];
}

/* Each pin has a delay of its own, and so has each direction. */
static void end_batch(struct psim_alias_finder *finder)
{
	const struct psim_phasor *line = &finder->line_phase;
	const uint64_t weight = MAX(finder->batch_lines, 1);
	double length = 0;
	double count = 0;

	for (size_t i = 0; i < 2 * (size_t)PSIM_PIN_CK; i++) {
		struct psim_phasor *phasor = &finder->data_phases[i / 2][i % 2];

		length += phasor->count >= 8 ? hypot(phasor->x, phasor->y) : 0;
		count += phasor->count >= 8 ? phasor->count : 0;
		*phasor = (struct psim_phasor){ .count = 0 };
	}
	if (count >= 32) {
		const gboolean unsteady = length < UNSTEADY * count;

		vote(&finder->unsteady_data, weight, unsteady);
		finder->steady_lines =
			unsteady || goes_by_width(finder) ? 0 : finder->steady_lines + weight;
	}
	if (line->count >= 8)
		vote(&finder->unsteady_lines, weight,
		     hypot(line->x, line->y) < UNSTEADY * line->count);
	finder->line_phase = (struct psim_phasor){ .count = 0 };
	finder->batch_lines = 0;
}

void psim_alias_finder_line(struct psim_alias_finder *finder, const struct psim_bus_event *event)
{
	const struct psim_wire_line *line = &event->line;
	const gboolean clocked = line->clock_edges >= 8 && 4 * line->regular_ticks >= line->ticks;

	finder->lines++;
	finder->clocked_run = clocked ? finder->clocked_run + 1 : 0;
	finder->longest_clocked_run = MAX(finder->longest_clocked_run, finder->clocked_run);
	if (finder->sample_ticks == 0)
		return;
	if (line->clock_edges)
		vote(&finder->unclocked, 1, !clocked || line->clock_edges < 2 * FEWEST_LINE_CLOCKS);
	if (line->regular)
		extend_run(finder, line);
	else
		end_run(finder);
	add_phase(&finder->line_phase, phasor_at(finder, event->tick));
	if (++finder->batch_lines == BATCH_LINES)
		end_batch(finder);
}

void psim_alias_finder_change(struct psim_alias_finder *finder, uint32_t pins,
			      const struct psim_edge *edges, size_t count)
{
	const double period = psim_clock_period(finder->clock);
	const int64_t spike_ticks = (int64_t)psim_fmax(finder->sample_ticks, period / 8);
	const gboolean coarse = is_coarse(finder);
	const gboolean by_width = goes_by_width(finder);

	if (finder->sample_ticks == 0 || period == 0)
		return;

	const struct psim_phasor unit = phasor_at(finder, edges->tick);
	const int64_t window = by_width ? (int64_t)(period + finder->sample_ticks) : spike_ticks;
	const gboolean any_ends = psim_edges_next_change(edges, count, pins, window) != 0;
	const struct psim_edge edge = *edges;

	PSIM_EACH_PIN (pin, pins) {
		const size_t end =
			any_ends ? psim_edges_next_change(edges, count, PSIM_BIT(pin), window) : 0;
		const int64_t ticks = end ? edges[end].tick - edge.tick : INT64_MAX;

		if (MIN(ticks, edge.tick - finder->change_ticks[pin]) > spike_ticks)
			add_phase(&finder->data_phases[pin][edge.levels >> pin & 1], unit);
		if (by_width && end && (coarse || ticks > spike_ticks)) {
			finder->brief_pulses[pin]++;
			finder->short_pulses[pin] += (double)ticks <= period / 2;
		}
		finder->change_ticks[pin] = edge.tick;
	}
}

gboolean psim_alias_finder_wants_changes(const struct psim_alias_finder *finder)
{
	return finder->steady_lines < SETTLED_LINES ||
	       finder->lines / BATCH_LINES % SETTLED_BATCHES == 0;
}

gboolean psim_alias_finder_saw_clock(const struct psim_alias_finder *finder)
{
	return finder->longest_clocked_run >= MIN(finder->lines, 3);
}

/*
 * Spikes come on a pin or two, and a clock that is too fast shows on each pin that has brief
 * pulses. But a plain picture has few such pins, so one is enough if the lines are not as @expected
 * either.
 */
static gboolean is_too_busy(const struct psim_alias_finder *finder, gboolean expected)
{
	uint64_t brief = 0;
	uint64_t brief_on_short = 0;
	uint64_t shorts = 0;
	gboolean one_is_busy = FALSE;

	for (size_t pin = 0; pin < PSIM_PIN_CK; pin++) {
		const uint64_t own = finder->short_pulses[pin];

		brief += finder->brief_pulses[pin];
		brief_on_short += own ? finder->brief_pulses[pin] : 0;
		shorts += own;
		one_is_busy |= own >= 4 && 20 * own >= finder->brief_pulses[pin];
	}
	return (one_is_busy && !expected) ||
	       (shorts >= 4 && 200 * shorts >= brief &&
		(2 * brief_on_short > brief || cycle_samples(finder) < 2.2));
}

/*
 * The slowest alias that gives lines of a whole number of clocks, and with @expected, of the
 * expected length. Returns that length, or 0.
 */
static double find_alias(const struct psim_alias_finder *finder, gboolean expected)
{
	const struct psim_line_run *run = &finder->longest;
	const double lines = (double)run->lines;
	const double samples = (double)run->ticks / finder->sample_ticks / lines;
	const double seen = (double)run->edges / 2 / lines;
	const double most =
		isnan(finder->rate_hz) ? 4 * samples : samples * FASTEST_CLOCK_HZ / finder->rate_hz;
	/* An alias need only be near the expected length, if the line as seen is far from it. */
	const double share = psim_hints_near_line(&finder->hints, seen, NEAR_LINE) ? 0 : NEAR_LINE;

	for (int step = run->edges ? 2 : 1; run->lines && step < 2 * MOST_MULTIPLES; step++) {
		const int multiple = step / 2;
		/* An odd multiple of half the rate looks still too, if one level is never sampled.
		 */
		const double clocks = run->edges ? multiple * samples + (step % 2 ? seen : -seen)
						 : step * samples / 2;

		if (clocks > most)
			break;
		if (fabs(clocks - round(clocks)) <= (multiple + 1) / lines &&
		    (!expected || psim_hints_near_line(&finder->hints, round(clocks), share)))
			return round(clocks);
	}
	return 0;
}

/* Whether ENAB's pulse is not the panel's width in seen cycles, but is in those of an alias. */
static gboolean alias_gives_width(const struct psim_alias_finder *finder,
				  const struct psim_mode *mode)
{
	const double seen = mode->horizontal.active;
	const double samples = seen * mode->clock_ticks / finder->sample_ticks;
	const double width = finder->hints.width;

	for (int sign = -1; sign <= 1 && fabs(seen - width) > 1; sign += 2) {
		const double multiple = round((width - sign * seen) / samples);
		/* The seen count is uncertain by one, and so the pulse's length by a cycle. */
		const double error = multiple * samples / seen + 1;

		if (multiple >= 1 && fabs(multiple * samples + sign * seen - width) <= error)
			return TRUE;
	}
	return FALSE;
}

static enum psim_aliasing find_sign(const struct psim_alias_finder *finder,
				    const struct psim_mode *mode, gboolean clock_moves)
{
	const struct psim_line_run *run = &finder->longest;
	const gboolean may_be_whole = !run->lines || find_alias(finder, FALSE) > 0;
	const gboolean expected =
		run->lines && psim_hints_allow_line(&finder->hints, round((double)run->edges / 2 /
									  (double)run->lines));

	if (clock_moves && (!psim_alias_finder_saw_clock(finder) || carries(&finder->unclocked)))
		return finder->clock->missed > finder->lines ? PSIM_ALIASED_NARROW
							     : PSIM_ALIASED_TOO_SLOW;
	/* Near two samples a cycle an alias is so like the clock that few lines can show it. */
	if (carries(&finder->not_whole) ||
	    (finder->not_whole.with_sign && psim_clock_may_vanish(finder->clock)))
		return PSIM_ALIASED_NOT_WHOLE;
	if (carries(&finder->unsteady_lines) || (may_be_whole && carries(&finder->unsteady_data)))
		return PSIM_ALIASED_UNSTEADY;
	if (may_be_whole && is_too_busy(finder, expected))
		return PSIM_ALIASED_TOO_BUSY;
	if ((!expected && find_alias(finder, TRUE) > 0) ||
	    (may_be_whole && alias_gives_width(finder, mode)))
		return PSIM_ALIASED_FITS;
	/* Against a locked analyzer, a level that never spans two samples can be missed evenly. */
	if (run->edges &&
	    (double)run->edges / 2 + (double)run->lines <
		    (double)run->lines * finder->hints.min_line_clocks &&
	    psim_clock_shorter_phase(finder->clock) <= finder->sample_ticks)
		return PSIM_ALIASED_NARROW;
	return PSIM_NOT_ALIASED;
}

enum psim_aliasing psim_alias_finder_judge(const struct psim_alias_finder *finder,
					   const struct psim_mode *mode, gboolean clock_moves,
					   double *alias_hz)
{
	struct psim_alias_finder now = *finder;

	if (finder->sample_ticks == 0)
		return PSIM_NOT_ALIASED;
	end_run(&now);
	end_batch(&now);

	/* The slowest alias is rate - f. */
	const double slowest_hz = finder->rate_hz * (1 - 1 / psim_fmax(cycle_samples(finder), 2));
	const enum psim_aliasing sign = slowest_hz > FASTEST_CLOCK_HZ
						? PSIM_NOT_ALIASED
						: find_sign(&now, mode, clock_moves);
	const double clocks = sign ? find_alias(&now, TRUE) : 0;

	if (clocks > 0)
		*alias_hz = clocks * finder->rate_hz * finder->sample_ticks *
			    (double)now.longest.lines / (double)now.longest.ticks;
	return !sign && clock_moves && finder->clock->missed ? PSIM_ALIASED_NARROW : sign;
}
