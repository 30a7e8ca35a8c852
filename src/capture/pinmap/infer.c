/*
 * A colour pin can mimic any one trait of a control pin, so each is known by how it stands to the
 * rest: CK outruns all, HSYNC goes on where the picture stops, ENAB encloses all that the colours
 * do, and VSYNC pulses where nothing else moves.
 */
#include "capture/pinmap/infer.h"

#include <math.h>

#define EVEN 0.9
#define UNBROKEN 0.975
#define FEWEST_LINES UINT64_C(4)
#define FEWEST_LINE_CLOCKS 16
#define MOST_LINE_CLOCKS 8192
/* A longer capture holds some vertical blanking, whatever the panel. */
#define MOST_FRAME_LINES 600

struct evidence {
	struct psim_inference *inference;
	struct psim_pulses pulses[PSIM_LOGIC_PINS];
	double span_ticks;
	uint32_t free; /* Spare lanes that move, and are not taken yet. */
	double line_ticks;
};

/* How other lanes behave while one lane is at a level, away from its edges. */
struct overlap {
	uint64_t inside;
	uint64_t all;
};

static struct overlap overlap_of(const struct evidence *evidence, int lane, gboolean level,
				 uint32_t others)
{
	const double margin = evidence->inference->resolution_ticks + evidence->line_ticks / 400;
	struct psim_walk walk = { .chunks = evidence->inference->chunks };
	struct overlap overlap = { 0 };
	int64_t edge_tick = 0;
	int64_t change_tick =
		-1; /* A change that is inside, unless the lane's edge follows at once. */

	while (psim_walk_next(&walk)) {
		if (!(walk.changed & (others | PSIM_BIT(lane))))
			continue;
		overlap.inside +=
			change_tick >= 0 && !((walk.changed & PSIM_BIT(lane)) &&
					      (double)(walk.tick - change_tick) <= margin);
		change_tick = -1;
		if (walk.changed & PSIM_BIT(lane))
			edge_tick = walk.tick;
		if (!(walk.changed & others & ~PSIM_BIT(lane)))
			continue;
		overlap.all++;
		if (((walk.levels & PSIM_BIT(lane)) != 0) == level &&
		    (double)(walk.tick - edge_tick) > margin)
			change_tick = walk.tick;
	}
	return overlap;
}

static void take(struct evidence *evidence, enum psim_pin pin, uint32_t lanes)
{
	struct psim_inference *inference = evidence->inference;

	if (!lanes || !(inference->wanted & PSIM_BIT(pin)))
		return;
	if (lanes & (lanes - 1)) {
		inference->rivals[pin] = lanes;
		return;
	}
	inference->lanes[pin] = __builtin_ctz(lanes);
	evidence->free &= ~lanes;
}

static gboolean is_even(const struct psim_pulses *pulses)
{
	return pulses->edges >= 2 * FEWEST_LINES && pulses->even_periods >= EVEN;
}

static double pulse_share(const struct psim_pulses *pulses)
{
	return pulses->level_ticks[psim_pulses_short_level(pulses)] / pulses->period_ticks;
}

/* One even pulse in each period, as of a sync or of ENAB, and unlike an aliased clock. */
static gboolean is_pulsed(const struct psim_pulses *pulses)
{
	return is_even(pulses) && pulses->even_widths >= EVEN && pulse_share(pulses) < 0.4;
}

/* The period of the pulsed lane that runs for longest. NAN if there is none. */
static double find_line_ticks(const struct evidence *evidence, uint32_t lanes)
{
	const double least = FEWEST_LINE_CLOCKS * evidence->inference->resolution_ticks;
	const struct psim_pulses *best = NULL;

	for (; lanes; lanes &= lanes - 1) {
		const struct psim_pulses *own = &evidence->pulses[__builtin_ctz(lanes)];

		if (!is_pulsed(own) || own->period_ticks < least)
			continue;
		/* VSYNC is pulsed too, over many frames, but has far fewer edges. */
		if (!best || (own->edges > 20 * best->edges && own->coverage >= UNBROKEN) ||
		    (own->coverage > best->coverage && 20 * own->edges > best->edges))
			best = own;
	}
	return best ? best->period_ticks : NAN;
}

/* The fastest even lane with many cycles in a line. */
static uint32_t find_clock(const struct evidence *evidence)
{
	const struct psim_pulses *pulses = evidence->pulses;
	const double coverage = evidence->inference->width ? UNBROKEN : 0.3;
	uint32_t lanes = 0;
	uint64_t most = 0;

	for (uint32_t rest = evidence->free; rest; rest &= rest - 1) {
		const struct psim_pulses *own = &pulses[__builtin_ctz(rest)];
		const double duty = own->level_ticks[1] / own->period_ticks;

		if (!is_even(own) || own->coverage < coverage ||
		    own->period_ticks * FEWEST_LINE_CLOCKS > evidence->line_ticks ||
		    fabs(duty - 0.5) > 0.3)
			continue;
		if ((double)own->edges > 1.5 * (double)most)
			lanes = 0;
		if (1.5 * (double)own->edges >= (double)most)
			lanes |= rest & -rest;
		most = MAX(most, own->edges);
	}
	return lanes;
}

/* Lanes with one even pulse in each line. */
static uint32_t line_lanes(const struct evidence *evidence)
{
	uint32_t lanes = 0;

	for (uint32_t rest = evidence->free; rest; rest &= rest - 1) {
		const struct psim_pulses *own = &evidence->pulses[__builtin_ctz(rest)];

		if (is_pulsed(own) && fabs(own->period_ticks / evidence->line_ticks - 1) < 0.03)
			lanes |= rest & -rest;
	}
	return lanes;
}

/* Whether @outer's short level holds all of @inner's edges, as ENAB's pause holds HSYNC's pulse. */
static gboolean encloses(const struct evidence *evidence, int outer, int inner)
{
	const struct psim_pulses *own = &evidence->pulses[outer];

	return pulse_share(own) > 1.1 * pulse_share(&evidence->pulses[inner]) &&
	       overlap_of(evidence, outer, !psim_pulses_short_level(own), PSIM_BIT(inner)).inside ==
		       0;
}

/* In clocks; NAN with no CK. */
static double clocks_in(const struct evidence *evidence, double ticks)
{
	const int clock = evidence->inference->lanes[PSIM_PIN_CK];

	return clock < 0 ? NAN : ticks / evidence->pulses[clock].period_ticks;
}

/*
 * Over a whole frame only HSYNC never pauses. In less, a low pulse may be ENAB's pause and a high
 * one a bright column, unless it goes on through VSYNC or lies within ENAB's pause.
 */
static gboolean looks_like_hsync(const struct evidence *evidence, const struct psim_pulses *own)
{
	const double active_clocks = clocks_in(evidence, own->level_ticks[1]);

	if (evidence->span_ticks > MOST_FRAME_LINES * evidence->line_ticks ||
	    evidence->inference->lanes[PSIM_PIN_VSYNC] >= 0)
		return TRUE;
	return !psim_pulses_short_level(own) && pulse_share(own) < 0.16 &&
	       !(fabs(active_clocks - evidence->inference->width) < 2);
}

static uint32_t find_hsync(const struct evidence *evidence)
{
	const uint32_t lines = line_lanes(evidence);
	uint32_t alike = 0;
	uint32_t enclosed = 0;
	uint64_t most = 0;

	for (uint32_t rest = lines; rest; rest &= rest - 1)
		most = MAX(most, evidence->pulses[__builtin_ctz(rest)].edges);
	for (uint32_t rest = lines; rest; rest &= rest - 1) {
		const int lane = __builtin_ctz(rest);
		const struct psim_pulses *own = &evidence->pulses[lane];

		if (own->coverage < UNBROKEN || own->edges + 2 < most || pulse_share(own) > 0.3)
			continue;
		alike |= looks_like_hsync(evidence, own) ? PSIM_BIT(lane) : 0;
		for (uint32_t others = lines & ~PSIM_BIT(lane); others; others &= others - 1)
			if (!psim_pulses_short_level(&evidence->pulses[__builtin_ctz(others)]) &&
			    encloses(evidence, __builtin_ctz(others), lane))
				enclosed |= PSIM_BIT(lane);
	}
	return enclosed ? enclosed : alike;
}

/* A clock that was too aliased to be taken for one still never pauses, as a colour does. */
static uint32_t colour_lanes(const struct evidence *evidence)
{
	uint32_t lanes = evidence->inference->data_lanes;

	for (uint32_t rest = evidence->free; rest; rest &= rest - 1) {
		const struct psim_pulses *own = &evidence->pulses[__builtin_ctz(rest)];

		if (!is_even(own) || own->coverage < UNBROKEN || pulse_share(own) < 0.4)
			lanes |= rest & -rest;
	}
	return lanes;
}

/* A pause that is high may be a bright column, unless HSYNC lies within it. */
static uint32_t find_enab(const struct evidence *evidence)
{
	const int hsync = evidence->inference->lanes[PSIM_PIN_HSYNC];
	const uint32_t colours = colour_lanes(evidence);
	uint32_t lanes = 0;

	for (uint32_t rest = line_lanes(evidence); rest; rest &= rest - 1) {
		const int lane = __builtin_ctz(rest);
		const gboolean level = psim_pulses_short_level(&evidence->pulses[lane]);
		const struct overlap pause = overlap_of(evidence, lane, level, colours);

		if (pause.inside <= 4 + pause.all / 100 &&
		    (hsync < 0 ? !level : encloses(evidence, lane, hsync)))
			lanes |= PSIM_BIT(lane);
	}
	return lanes;
}

/* Rare pulses of one line or a few, and none longer. */
static uint32_t find_vsync(const struct evidence *evidence)
{
	const double lines = evidence->span_ticks / evidence->line_ticks;
	uint32_t lanes = 0;

	for (uint32_t rest = evidence->free; rest; rest &= rest - 1) {
		const struct psim_pulses *own = &evidence->pulses[__builtin_ctz(rest)];
		const double width =
			own->level_ticks[psim_pulses_short_level(own)] / evidence->line_ticks;

		if (width >= 0.95 && width <= 64 && (double)own->edges <= 2 + lines / 25 &&
		    own->even_widths >= EVEN &&
		    (own->edges < 3 ||
		     (own->even_periods >= EVEN && own->period_ticks >= 50 * evidence->line_ticks)))
			lanes |= rest & -rest;
	}
	return lanes;
}

void psim_infer(struct psim_inference *inference)
{
	struct evidence evidence = { .inference = inference };
	const int *lanes = inference->lanes;
	const int line_lane = lanes[lanes[PSIM_PIN_HSYNC] >= 0 ? PSIM_PIN_HSYNC : PSIM_PIN_ENAB];

	evidence.span_ticks = (double)psim_pulses_measure(
		inference->chunks, inference->resolution_ticks, evidence.pulses);
	for (uint32_t rest = inference->spare_lanes; rest; rest &= rest - 1)
		evidence.free |= evidence.pulses[__builtin_ctz(rest)].edges ? rest & -rest : 0;
	evidence.line_ticks =
		find_line_ticks(&evidence, line_lane >= 0 ? PSIM_BIT(line_lane) : evidence.free);
	if (isnan(evidence.line_ticks))
		return;
	take(&evidence, PSIM_PIN_CK, find_clock(&evidence));
	/* With no line pin probed, what was taken for a line is a frame. */
	if (clocks_in(&evidence, evidence.line_ticks) > MOST_LINE_CLOCKS)
		return;
	take(&evidence, PSIM_PIN_VSYNC, find_vsync(&evidence));
	take(&evidence, PSIM_PIN_HSYNC, find_hsync(&evidence));
	take(&evidence, PSIM_PIN_ENAB, find_enab(&evidence));
}
