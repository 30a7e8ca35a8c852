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
/* So many span several lines, and the pause that a colour has in each. */
#define FEWEST_CLOCK_EDGES 16384
/* A longer capture holds some vertical blanking, whatever the panel. */
#define MOST_FRAME_LINES 600
/* A wider pulse is taken for VSYNC only where ENAB shows it to lie in vertical blanking. */
#define USUAL_VSYNC_LINES 64

/* No line is longer, and no frame shorter. */
#define LONGEST_LINE_S 3e-3
#define LONGEST_CLOCK_S 1e-6

struct evidence {
	struct psim_inference *inference;
	struct psim_pulses pulses[PSIM_LOGIC_PINS];
	double span_ticks;
	uint32_t free; /* Spare lanes that move, and are not taken yet. */
	double line_ticks;
	gboolean loose; /* The bus is taken to be faulty. */
};

/* Edges that are this close are of one clock. */
static double margin_ticks(const struct evidence *evidence)
{
	return evidence->inference->resolution_ticks + evidence->line_ticks / 400;
}

/* How other lanes behave while one lane is at a level, away from its edges. */
struct overlap {
	uint64_t inside;
	uint64_t all;
};

static struct overlap overlap_of(const struct evidence *evidence, int lane, gboolean level,
				 uint32_t others)
{
	const double margin = margin_ticks(evidence);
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

	if (!lanes || !(inference->wanted & PSIM_BIT(pin)) || inference->lanes[pin] >= 0 ||
	    inference->rivals[pin])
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

/* An ENAB may be active for about half of a line. Unlike a clock, it is far from the busiest lane.
 */
static gboolean may_pace_lines(const struct evidence *evidence, const struct psim_pulses *own)
{
	return is_pulsed(own) ||
	       (evidence->loose && is_even(own) && own->even_widths >= EVEN &&
		own->edges * FEWEST_LINE_CLOCKS <
			evidence->pulses[psim_pulses_busiest(evidence->pulses)].edges);
}

/* The period of the pulsed lane that runs for longest. NAN if there is none. */
static double find_line_ticks(const struct evidence *evidence, uint32_t lanes)
{
	const double least = FEWEST_LINE_CLOCKS * evidence->inference->resolution_ticks;
	const struct psim_pulses *best = NULL;

	for (; lanes; lanes &= lanes - 1) {
		const struct psim_pulses *own = &evidence->pulses[__builtin_ctz(lanes)];

		if (!may_pace_lines(evidence, own) || own->period_ticks < least)
			continue;
		/* VSYNC is pulsed too, over many frames, but has far fewer edges. */
		if (!best || (own->edges > 20 * best->edges && own->coverage >= UNBROKEN) ||
		    (own->coverage > best->coverage && 20 * own->edges > best->edges))
			best = own;
	}
	return best ? best->period_ticks : NAN;
}

static gboolean is_clock(const struct psim_pulses *own, double coverage)
{
	return is_even(own) && own->coverage >= coverage &&
	       fabs(own->level_ticks[1] / own->period_ticks - 0.5) <= 0.3;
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

		if (!is_clock(own, coverage) ||
		    own->period_ticks * FEWEST_LINE_CLOCKS > evidence->line_ticks)
			continue;
		if ((double)own->edges > 1.5 * (double)most)
			lanes = 0;
		if (1.5 * (double)own->edges >= (double)most)
			lanes |= rest & -rest;
		most = MAX(most, own->edges);
	}
	return lanes;
}

/* Lanes with one even pulse in each line, of @any_width or well under half. */
static uint32_t line_lanes(const struct evidence *evidence, gboolean any_width)
{
	uint32_t lanes = 0;

	for (uint32_t rest = evidence->free; rest; rest &= rest - 1) {
		const struct psim_pulses *own = &evidence->pulses[__builtin_ctz(rest)];

		if ((any_width ? is_even(own) && own->even_widths >= EVEN : is_pulsed(own)) &&
		    fabs(own->period_ticks / evidence->line_ticks - 1) < 0.03)
			lanes |= rest & -rest;
	}
	return lanes;
}

/* Whether @outer's @level holds all of @inner's edges, as ENAB's pause holds HSYNC's pulse. */
static gboolean encloses(const struct evidence *evidence, int outer, gboolean level, int inner)
{
	const struct psim_pulses *own = &evidence->pulses[outer];
	const struct psim_pulses *theirs = &evidence->pulses[inner];

	if (own->level_ticks[level] / own->period_ticks <= 1.1 * pulse_share(theirs))
		return FALSE;

	const struct overlap outside = overlap_of(evidence, outer, !level, PSIM_BIT(inner));

	/* The edges of spikes may lie anywhere. */
	return outside.inside <= outside.all - MIN(theirs->edges, outside.all);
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
	const gboolean spans_width = fabs(active_clocks - evidence->inference->width) < 2;

	/* Vertical blanking may be only a few lines, so a lane that spans the picture must miss
	 * none. */
	if (spans_width && own->coverage < 1 - 2.0 / MOST_FRAME_LINES)
		return FALSE;
	if (evidence->span_ticks > MOST_FRAME_LINES * evidence->line_ticks ||
	    evidence->inference->lanes[PSIM_PIN_VSYNC] >= 0)
		return TRUE;
	return !psim_pulses_short_level(own) && pulse_share(own) < 0.16 && !spans_width;
}

static uint32_t find_hsync(const struct evidence *evidence)
{
	const uint32_t lines = line_lanes(evidence, FALSE);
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
			    encloses(evidence, __builtin_ctz(others), FALSE, lane))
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

/* Whether the colours rest while @lane is at @level. Its own spikes, and theirs, are excused. */
static gboolean is_pause(const struct evidence *evidence, int lane, gboolean level)
{
	const struct overlap pause = overlap_of(evidence, lane, level, colour_lanes(evidence));

	return pause.inside <= 4 + pause.all / (evidence->loose ? 25 : 100);
}

/* A box on black encloses the other colours too, so an ENAB with a long pause must have a likely
 * width. */
static gboolean may_be_narrow_enab(const struct evidence *evidence, int lane, gboolean pause_level)
{
	const struct psim_pulses *own = &evidence->pulses[lane];
	const double clocks = clocks_in(evidence, own->level_ticks[!pause_level]);
	const int32_t width = evidence->inference->width;

	return evidence->loose && !(clocks < FEWEST_LINE_CLOCKS) &&
	       (clocks > 0 || own->level_ticks[!pause_level] > 0.2 * own->period_ticks) &&
	       !(fabs(width ? clocks - width : remainder(clocks, 8)) > 0.6) &&
	       overlap_of(evidence, lane, !pause_level, colour_lanes(evidence)).inside >=
		       own->edges / 2;
}

/* A pause that is high may be a bright column, unless HSYNC lies within it. */
static uint32_t find_enab(const struct evidence *evidence)
{
	const int hsync = evidence->inference->lanes[PSIM_PIN_HSYNC];
	uint32_t lanes = 0;

	for (uint32_t rest = line_lanes(evidence, evidence->loose); rest; rest &= rest - 1) {
		const int lane = __builtin_ctz(rest);
		const struct psim_pulses *own = &evidence->pulses[lane];

		for (gboolean level = FALSE; level <= TRUE; level++) {
			const gboolean brief =
				level == psim_pulses_short_level(own) && is_pulsed(own);

			if ((brief || may_be_narrow_enab(evidence, lane, level)) &&
			    is_pause(evidence, lane, level) &&
			    (hsync < 0 ? !level : encloses(evidence, lane, level, hsync)))
				lanes |= PSIM_BIT(lane);
		}
	}
	return lanes;
}

/* Lanes with rare, even pulses of @least_lines to @most_lines. */
static uint32_t find_vsync(const struct evidence *evidence, double least_lines, double most_lines)
{
	const double lines = evidence->span_ticks / evidence->line_ticks;
	uint32_t lanes = 0;

	for (uint32_t rest = evidence->free; rest; rest &= rest - 1) {
		const struct psim_pulses *own = &evidence->pulses[__builtin_ctz(rest)];
		const double width =
			own->level_ticks[psim_pulses_short_level(own)] / evidence->line_ticks;

		if (width >= least_lines && width <= most_lines &&
		    (double)own->edges <= 2 + lines / 25 && own->even_widths >= EVEN &&
		    (own->edges < 3 ||
		     (own->even_periods >= EVEN && own->period_ticks >= 50 * evidence->line_ticks)))
			lanes |= rest & -rest;
	}
	return lanes;
}

/* A narrow pulse may be a bright spot, and a wide one a band, unless its edges lie in blanking. */
static uint32_t find_odd_vsync(const struct evidence *evidence)
{
	const int enab = evidence->inference->lanes[PSIM_PIN_ENAB];
	const uint32_t busy = colour_lanes(evidence) | (enab >= 0 ? PSIM_BIT(enab) : 0);
	const uint32_t rare = find_vsync(evidence, 1e-9, enab >= 0 ? INFINITY : USUAL_VSYNC_LINES);
	struct psim_walk walk = { .chunks = evidence->inference->chunks };
	int64_t busy_tick = -1;
	uint32_t moved = 0; /* Since then. */
	uint32_t lanes = rare;

	while (psim_walk_next(&walk)) {
		const gboolean is_busy = (walk.changed & busy & ~rare) != 0;
		const double quiet_ticks =
			busy_tick < 0 ? INFINITY : (double)(walk.tick - busy_tick);

		if (is_busy || quiet_ticks <= margin_ticks(evidence))
			lanes &= ~walk.changed;
		if (is_busy && quiet_ticks < evidence->line_ticks)
			lanes &= ~moved;
		moved = is_busy ? 0 : moved | walk.changed;
		busy_tick = is_busy ? walk.tick : busy_tick;
	}
	/* With nothing else to show the blanking, go by the resting level: colours rest low. */
	for (uint32_t rest = busy_tick < 0 ? lanes : 0; rest; rest &= rest - 1)
		lanes &= psim_pulses_short_level(&evidence->pulses[__builtin_ctz(rest)])
				 ? ~(rest & -rest)
				 : UINT32_MAX;
	return lanes;
}

/* A square-wave HSYNC and VSYNC look like CK and HSYNC, but are far slower, or colours outrun them.
 */
static gboolean is_square_hsync(const struct evidence *evidence, uint32_t lanes)
{
	const struct psim_pulses *own = &evidence->pulses[psim_pins_first(lanes)];
	gboolean outrun = FALSE;

	for (uint32_t rest = (evidence->free | evidence->inference->data_lanes) & ~lanes; rest;
	     rest &= rest - 1) {
		const struct psim_pulses *other = &evidence->pulses[__builtin_ctz(rest)];

		outrun |=
			other->edges > own->edges && other->period_ticks < 0.6 * own->period_ticks;
	}
	return evidence->line_ticks < MOST_FRAME_LINES * 2 * own->period_ticks &&
	       own->period_ticks > 32 * evidence->inference->resolution_ticks &&
	       (evidence->inference->tick_s * evidence->line_ticks < 1
			? evidence->inference->tick_s * evidence->line_ticks > LONGEST_LINE_S
			: outrun);
}

static uint32_t slow_lanes(const struct evidence *evidence)
{
	uint32_t lanes = 0;

	for (size_t lane = 0; lane < PSIM_LOGIC_PINS; lane++)
		lanes |= clocks_in(evidence, evidence->pulses[lane].period_ticks) > MOST_LINE_CLOCKS
				 ? PSIM_BIT(lane)
				 : 0;
	return lanes;
}

static void find_all(struct evidence *evidence)
{
	struct psim_inference *inference = evidence->inference;
	const int *lanes = inference->lanes;

	evidence->span_ticks =
		(double)(evidence->loose ? psim_pulses_measure_loosely : psim_pulses_measure)(
			inference->chunks, inference->resolution_ticks, evidence->pulses);
	for (uint32_t rest = inference->spare_lanes; rest; rest &= rest - 1)
		evidence->free |= evidence->pulses[__builtin_ctz(rest)].edges ? rest & -rest : 0;
	inference->still_lanes = inference->spare_lanes & ~evidence->free;
	for (enum psim_pin pin = PSIM_PIN_CK; pin <= PSIM_PIN_ENAB; pin++)
		evidence->free &= lanes[pin] >= 0 ? ~PSIM_BIT(lanes[pin]) : UINT32_MAX;

	const int given_lane = lanes[lanes[PSIM_PIN_HSYNC] >= 0 ? PSIM_PIN_HSYNC : PSIM_PIN_ENAB];
	/* A pin that is named because it seems dead shows no lines. */
	const int line_lane =
		given_lane >= 0 && evidence->pulses[given_lane].edges ? given_lane : -1;

	evidence->line_ticks =
		line_lane >= 0 && evidence->loose
			? evidence->pulses[line_lane].period_ticks
			: find_line_ticks(evidence,
					  line_lane >= 0 ? PSIM_BIT(line_lane) : evidence->free);
	if (!(evidence->line_ticks > 0))
		return;

	const uint32_t clocks = lanes[PSIM_PIN_CK] < 0 ? find_clock(evidence) : 0;

	if (clocks && line_lane < 0 && is_square_hsync(evidence, clocks)) {
		evidence->line_ticks = evidence->pulses[psim_pins_first(clocks)].period_ticks;
		take(evidence, PSIM_PIN_HSYNC, clocks);
	} else {
		take(evidence, PSIM_PIN_CK, clocks);
	}
	/* With no HSYNC, what was taken for a line may be a frame. */
	if (evidence->loose && clocks_in(evidence, evidence->line_ticks) > MOST_LINE_CLOCKS)
		evidence->line_ticks =
			find_line_ticks(evidence, evidence->free & ~slow_lanes(evidence));
	if (!(evidence->line_ticks > 0) ||
	    clocks_in(evidence, evidence->line_ticks) > MOST_LINE_CLOCKS)
		return;
	take(evidence, PSIM_PIN_VSYNC, find_vsync(evidence, 0.95, USUAL_VSYNC_LINES));
	take(evidence, PSIM_PIN_HSYNC, find_hsync(evidence));
	take(evidence, PSIM_PIN_ENAB, find_enab(evidence));
	if (evidence->loose)
		take(evidence, PSIM_PIN_VSYNC, find_odd_vsync(evidence));
}

/* What a sound bus would show comes first. Only the pins that are left are sought as on a faulty
 * one. */
void psim_infer(struct psim_inference *inference)
{
	uint32_t left = inference->wanted;

	for (gboolean loose = FALSE; loose <= TRUE && left; loose++) {
		struct evidence evidence = { .inference = inference, .loose = loose };

		find_all(&evidence);
		PSIM_EACH_PIN (pin, left)
			left &= inference->lanes[pin] >= 0 || inference->rivals[pin]
					? ~PSIM_BIT(pin)
					: UINT32_MAX;
	}
}

/* At two samples a cycle, it may be a colour that follows an aliased CK. */
static gboolean is_pixel_clock(const struct psim_inference *inference,
			       const struct psim_pulses *own)
{
	return is_clock(own, UNBROKEN) && own->period_ticks >= 2.5 * inference->resolution_ticks &&
	       own->period_ticks * inference->tick_s <= LONGEST_CLOCK_S;
}

enum psim_pin psim_infer_stray_clock(const struct psim_inference *inference, double *period_ticks)
{
	const int *lanes = inference->lanes;
	struct psim_pulses pulses[PSIM_LOGIC_PINS];
	enum psim_pin found = PSIM_PIN_NONE;

	psim_pulses_measure(inference->chunks, inference->resolution_ticks, pulses);
	if (is_clock(&pulses[lanes[PSIM_PIN_CK]], UNBROKEN))
		return PSIM_PIN_NONE;

	/* No colour changes more than once in a cycle of a true CK. */
	uint64_t most = MAX(2 * pulses[lanes[PSIM_PIN_CK]].edges, FEWEST_CLOCK_EDGES);

	PSIM_EACH_PIN (pin, PSIM_DATA | PSIM_CONTROLS) {
		if (lanes[pin] < 0 || pulses[lanes[pin]].edges <= most ||
		    !is_pixel_clock(inference, &pulses[lanes[pin]]))
			continue;
		most = pulses[lanes[pin]].edges;
		*period_ticks = pulses[lanes[pin]].period_ticks;
		found = pin;
	}
	return found;
}
