#include "measure/deglitch.h"

#include <math.h>

/* In clocks. A pulse that is certainly shorter than this is no pixel's. */
#define SHORTEST_PULSE 0.6
/* A sync's pulse is a glitch if it is this much shorter than the usual, and at most so many clocks.
 */
#define SHORTER 3
#define LONGEST_GLITCH 2.5
/* In clocks: ENAB is seldom away for longer between lines. */
#define LONGEST_PAUSE 400
/* ENAB follows CK if it changes this often, a phase of CK apart. */
#define BURST_EDGES 8
#define LONGEST_PHASE 0.75

struct pulse {
	uint32_t pin;
	int64_t from_tick;
	int64_t to_tick;
};

void psim_deglitcher_init(struct psim_deglitcher *deglitcher, const struct psim_bus *bus,
			  const struct psim_bus_hints *hints,
			  const struct psim_clock_tracker *clock,
			  struct psim_bus_activity *activity)
{
	const double sample_ticks = bus->resolution_ticks;

	*deglitcher = (struct psim_deglitcher){
		.activity = activity,
		.clock = clock,
		.without_clock = hints->without_clock,
		.resolution_ticks = sample_ticks,
		.doubtful_ticks = (int64_t)fmax(ceil(sample_ticks),
						hints->shortest_phase_ticks - sample_ticks),
		.fixed_period_ticks = bus->time == PSIM_TIME_CLOCKS,
		.doubtful = g_array_new(FALSE, FALSE, sizeof(struct pulse)),
	};
}

void psim_deglitcher_clear(struct psim_deglitcher *deglitcher)
{
	g_array_unref(deglitcher->doubtful);
}

/* 0 if it is not known. An aliased CK seems slow, and would make glitches of true pulses. */
static double clock_period(const struct psim_deglitcher *deglitcher)
{
	return deglitcher->without_clock ? 0 : psim_clock_period(deglitcher->clock);
}

int64_t psim_deglitcher_data_window(const struct psim_deglitcher *deglitcher)
{
	return (int64_t)psim_fmax(
		SHORTEST_PULSE * clock_period(deglitcher) - deglitcher->resolution_ticks, 0);
}

/* The shorter of the two levels of a sync or ENAB; 0 until both have been seen. */
static double usual_pulse(const struct psim_deglitcher *deglitcher, enum psim_pin pin)
{
	const double *usual = deglitcher->usual_ticks[pin - PSIM_PIN_HSYNC];

	return psim_fmin(usual[0], usual[1]);
}

/* Whatever a pin's own pulses have been, none is as short as this. 0 while nothing shows it. */
static double least_window(const struct psim_deglitcher *deglitcher, enum psim_pin pin)
{
	const double data = (double)psim_deglitcher_data_window(deglitcher);

	if (pin != PSIM_PIN_ENAB)
		return psim_fmin(data, usual_pulse(deglitcher, PSIM_PIN_ENAB) / LONGEST_PAUSE);
	return deglitcher->resolution_ticks > 0
		       ? psim_fmin(data / 2, 8 * deglitcher->resolution_ticks)
		       : data;
}

/* It rests on the pin's own pulses first, since CK may be aliased and seem slow. */
static int64_t control_window(const struct psim_deglitcher *deglitcher, enum psim_pin pin)
{
	const double period = clock_period(deglitcher) + deglitcher->fixed_period_ticks;
	const double own = usual_pulse(deglitcher, pin);
	const double others = pin == PSIM_PIN_HSYNC
				      ? 0
				      : psim_fmax(usual_pulse(deglitcher, PSIM_PIN_HSYNC),
						  usual_pulse(deglitcher, PSIM_PIN_ENAB));
	const double *line = deglitcher->usual_ticks[0];
	double longest =
		period > 0 ? (double)psim_deglitcher_data_window(deglitcher)
			   : psim_fmax((line[0] + line[1]) / 2000,
				       usual_pulse(deglitcher, PSIM_PIN_ENAB) / LONGEST_PAUSE);

	if (pin != PSIM_PIN_ENAB && own > 0)
		longest = psim_fmax(LONGEST_GLITCH * period, longest);
	return (int64_t)psim_fmax(psim_fmin((own > 0 ? own : others) / SHORTER,
					    psim_fmax(longest, deglitcher->resolution_ticks)),
				  least_window(deglitcher, pin));
}

static void count_glitch(struct psim_deglitcher *deglitcher, enum psim_pin pin, uint32_t before,
			 struct psim_block_cursor at, int64_t end_tick)
{
	struct psim_glitches *glitches = &deglitcher->activity->pins[pin].glitches;
	const int64_t start_tick = psim_block_edge(at).tick;
	const int64_t ticks = end_tick - start_tick;
	const gboolean exact = deglitcher->resolution_ticks == 0;
	uint32_t latched = 0;
	uint32_t maybe = 0;

	if (!glitches->count++) {
		glitches->first_tick = start_tick;
		glitches->narrowest_ticks = glitches->widest_ticks = ticks;
	}
	glitches->narrowest_ticks = MIN(glitches->narrowest_ticks, ticks);
	glitches->widest_ticks = MAX(glitches->widest_ticks, ticks);
	do {
		const struct psim_edge now = psim_block_edge(at);
		const double inside = (double)MIN(now.tick - start_tick, end_tick - now.tick);
		const uint32_t edge =
			PSIM_BIT(now.levels & PSIM_CK ? PSIM_EDGE_RISING : PSIM_EDGE_FALLING);

		if (!((now.levels ^ before) & ~now.unknown & PSIM_CK))
			continue;
		before ^= PSIM_CK;
		if (exact ? now.tick > start_tick : inside >= deglitcher->resolution_ticks)
			latched |= edge;
		else if (!exact)
			maybe |= edge;
	} while (psim_block_edge(at).tick < end_tick && psim_block_step(&at));
	for (size_t edge = 0; edge < 2; edge++) {
		glitches->latched[edge] += latched >> edge & 1;
		glitches->maybe_latched[edge] += (maybe & ~latched) >> edge & 1;
	}
	deglitcher->glitch_ticks[pin] = end_tick;
}

static int64_t phase_window(const struct psim_deglitcher *deglitcher)
{
	const double period = clock_period(deglitcher);

	return (int64_t)psim_fmin(LONGEST_PHASE * period + deglitcher->resolution_ticks,
				  period - 1);
}

static gboolean starts_burst(const struct psim_deglitcher *deglitcher,
			     const struct psim_edge *edges, size_t count)
{
	const double period = clock_period(deglitcher);
	size_t at = 0;

	for (int edge = 0; edge < BURST_EDGES; edge++) {
		const size_t step = psim_edges_next_change(edges + at, count - at, PSIM_ENAB,
							   phase_window(deglitcher));

		if (!step)
			return FALSE;
		at += step;
	}
	return fabs((double)(edges[at].tick - edges->tick) - period * BURST_EDGES / 2) <=
	       period / 4 + deglitcher->resolution_ticks;
}

/* After a change of mode HSYNC's pulses may all look short, and must not be lost for good. */
static gboolean has_lost_hsync(struct psim_deglitcher *deglitcher, int64_t tick)
{
	struct psim_pin_activity *hsync = &deglitcher->activity->pins[PSIM_PIN_HSYNC];
	double *usual = deglitcher->usual_ticks[0];

	if (deglitcher->unanswered < 3 ||
	    (double)(tick - hsync->last_tick) < 3 * (usual[0] + usual[1]))
		return FALSE;
	hsync->glitches.count -= deglitcher->unanswered;
	usual[0] = usual[1] = 0;
	return TRUE;
}

static void learn(struct psim_deglitcher *deglitcher, enum psim_pin pin,
		  const struct psim_edge *edge)
{
	const int64_t last_tick = deglitcher->activity->pins[pin].last_tick;
	double *usual =
		&deglitcher->usual_ticks[pin - PSIM_PIN_HSYNC][!(edge->levels & PSIM_BIT(pin))];

	if (last_tick >= 0)
		*usual = psim_fmax((double)(edge->tick - last_tick), 0.75 * *usual);
	if (pin == PSIM_PIN_HSYNC)
		deglitcher->unanswered = 0;
}

static void note_if_doubtful(struct psim_deglitcher *deglitcher, enum psim_pin pin,
			     const struct psim_edge *edges, size_t count, int64_t glitch_ticks)
{
	struct psim_doubtful_pulses *all = &deglitcher->activity->doubtful;
	const size_t end = psim_edges_next_change(edges, count, PSIM_BIT(pin),
						  MAX(glitch_ticks, deglitcher->doubtful_ticks));
	const struct pulse pulse = { PSIM_BIT(pin), edges->tick, edges[end].tick };

	if (!end)
		return;
	if (!(all->pins[0] | all->pins[1])) {
		all->first_pin = pin;
		all->first_tick = edges->tick;
	}
	all->pins[(edges->levels & PSIM_VSYNC) != 0] |= pulse.pin;
	g_array_append_val(deglitcher->doubtful, pulse);
}

void psim_deglitcher_mask(struct psim_deglitcher *deglitcher, struct psim_edge *edges, size_t count)
{
	struct pulse *pulses = (struct pulse *)deglitcher->doubtful->data;
	unsigned int kept = 0;
	size_t first = 0;

	for (unsigned int i = 0; i < deglitcher->doubtful->len; i++) {
		while (first < count && edges[first].tick < pulses[i].from_tick)
			first++;
		for (size_t at = first; at < count && edges[at].tick < pulses[i].to_tick; at++) {
			edges[at].unknown |= pulses[i].pin;
			edges[at].levels &= ~pulses[i].pin;
		}
		if (pulses[i].to_tick > edges[count - 1].tick)
			pulses[kept++] = pulses[i];
	}
	g_array_set_size(deglitcher->doubtful, kept);
}

uint32_t psim_deglitcher_thin_pins(const struct psim_deglitcher *deglitcher)
{
	const double sample_ticks = psim_one_sample_ticks(deglitcher->resolution_ticks);
	uint32_t pins = 0;

	PSIM_EACH_PIN (pin, PSIM_CONTROLS)
		if (usual_pulse(deglitcher, pin) > 0 &&
		    usual_pulse(deglitcher, pin) <= sample_ticks)
			pins |= PSIM_BIT(pin);
	return pins;
}

enum psim_edge_kind psim_deglitcher_judge(struct psim_deglitcher *deglitcher, enum psim_pin pin,
					  uint32_t before, struct psim_block_cursor at)
{
	const struct psim_edge *edges = at.block->marks + at.mark;
	const size_t count = at.block->mark_count - at.mark;
	struct psim_pin_activity *activity = &deglitcher->activity->pins[pin];
	const gboolean is_control = (PSIM_BIT(pin) & PSIM_CONTROLS) != 0;
	const int64_t window = is_control ? control_window(deglitcher, pin)
					  : psim_deglitcher_data_window(deglitcher);
	const size_t end = psim_edges_next_change(edges, count, PSIM_BIT(pin), window);
	enum psim_edge_kind kind = PSIM_TRUE_EDGE;

	if (is_control && deglitcher->without_clock)
		note_if_doubtful(deglitcher, pin, edges, count, window);
	if (pin == PSIM_PIN_ENAB && deglitcher->gated) {
		if (psim_edges_next_change(edges, count, PSIM_ENAB, phase_window(deglitcher)))
			return PSIM_GLITCH_EDGE;
		deglitcher->gated = FALSE;
		kind = PSIM_BURST_END;
	} else if (pin == PSIM_PIN_ENAB && starts_burst(deglitcher, edges, count)) {
		deglitcher->gated = TRUE;
		deglitcher->bursts++;
	} else if (end &&
		   !(pin == PSIM_PIN_HSYNC &&
		     (double)(edges[end].tick - edges->tick) > least_window(deglitcher, pin) &&
		     has_lost_hsync(deglitcher, edges->tick))) {
		count_glitch(deglitcher, pin, before, at, edges[end].tick);

		deglitcher->unanswered += pin == PSIM_PIN_HSYNC;
		return PSIM_GLITCH_EDGE;
	}
	if (activity->glitches.chatter < activity->glitches.count &&
	    edges->tick - deglitcher->glitch_ticks[pin] <=
		    MIN(window, 2 * activity->glitches.widest_ticks))
		activity->glitches.chatter++;
	if (is_control)
		learn(deglitcher, pin, edges);
	return kind;
}
