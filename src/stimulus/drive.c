/* Driving the pins, clock by clock. */

#include "stimulus/cycle.h"

#define LEAD_LINES 2
/* Room at the start for a pin that comes early, and the furthest that one can. */
#define START_CLOCKS 2.0
#define LOOK_BACK_CLOCKS 1.25
/* Keeps the edges of a locked clock off the sampling instants. */
#define SAMPLE_PHASE 0.37
#define MOST_WAITING 512
/* Of a clock: the width of a spike, and of each bounce of an edge that chatters. */
#define GLITCH 0.08

struct toggle {
	double time; /* In ticks. */
	uint32_t pins;
};

struct driver {
	const struct psim_source *source;
	const struct psim_sink *sink;
	uint32_t pins;
	uint32_t inverted;

	uint32_t own_time; /* Pins that do not change right on the driving edge. */
	double period;
	double first_share; /* Of a cycle, from the driving edge to the other. */
	double periods; /* Time is kept in these, so that no rounding adds up. */
	GRand *random;

	uint32_t driven;
	struct toggle waiting[MOST_WAITING];
	size_t waiting_count;
	struct psim_edge edges[PSIM_BLOCK_SIZE];
	size_t count;
};

static uint32_t on_wires(const struct driver *driver, uint32_t ideal)
{
	const struct psim_source *source = driver->source;

	return psim_faults_on_wires(&source->faults,
				    (ideal ^ driver->inverted) | source->steady_levels) &
	       driver->pins & ~PSIM_CK;
}

static void schedule(struct driver *driver, double time, uint32_t pins)
{
	const double jitter = driver->source->jitter_s * driver->source->ticks_per_s;
	size_t at = driver->waiting_count++;

	if (jitter > 0)
		time += g_rand_double_range(driver->random, -jitter, jitter);
	for (; at > 0 && driver->waiting[at - 1].time > time; at--)
		driver->waiting[at] = driver->waiting[at - 1];
	driver->waiting[at] = (struct toggle){ time, pins };
}

/* The last edge stays, since another toggle may yet fall on its tick. */
static gboolean flush(struct driver *driver, GError **error)
{
	const struct psim_options *options = driver->source->options;
	const gboolean taken =
		(!options || psim_options_go_on(options, error)) &&
		driver->sink->edges(driver->sink->data, driver->edges, driver->count - 1, error);

	driver->edges[0] = driver->edges[driver->count - 1];
	driver->count = 1;
	return taken;
}

static int64_t tick_of(const struct driver *driver, double time)
{
	return (int64_t)(time + (driver->source->sampled ? 1 + SAMPLE_PHASE : 0.5));
}

static gboolean release(struct driver *driver, double before, GError **error)
{
	size_t done = 0;

	for (; done < driver->waiting_count && driver->waiting[done].time < before; done++) {
		struct psim_edge *last = &driver->edges[driver->count - 1];
		const struct psim_edge edge = { tick_of(driver, driver->waiting[done].time),
						last->levels ^ driver->waiting[done].pins, 0 };

		if (edge.tick > last->tick)
			last = &driver->edges[driver->count++];
		*last = edge;
		if (driver->count == PSIM_BLOCK_SIZE && !flush(driver, error))
			return FALSE;
	}
	driver->waiting_count -= done;
	for (size_t i = 0; done && i < driver->waiting_count; i++)
		driver->waiting[i] = driver->waiting[done + i];
	return TRUE;
}

/* A glitch lasts at least a sample, so that the capture has it. */
static double glitch_ticks(const struct driver *driver)
{
	return fmin(fmax(GLITCH * driver->period, 1), driver->period / 4);
}

static void schedule_edge(struct driver *driver, double time, uint32_t pins)
{
	const uint32_t bouncing = pins & driver->source->faults.pins[PSIM_FAULT_CHATTER];

	schedule(driver, time, pins);
	for (int bounce = 1; bouncing && bounce <= 2; bounce++)
		schedule(driver, time + bounce * glitch_ticks(driver), bouncing);
}

static gboolean drive_cycle(struct driver *driver, const struct psim_cycle *cycle, GError **error)
{
	const struct psim_source *source = driver->source;
	const uint32_t changed = (cycle->levels ^ driver->driven) & ~cycle->held;
	const double time = driver->periods * driver->period;
	const double length = cycle->periods * driver->period;
	const double middle = time + driver->first_share * length;
	const double rest = time + length - middle;

	driver->driven ^= changed;
	driver->periods += cycle->periods;
	if (changed & ~driver->own_time)
		schedule_edge(driver, time, changed & ~driver->own_time);
	for (uint32_t own = changed & driver->own_time; own; own &= own - 1)
		schedule_edge(driver,
			      time + source->delays_s[psim_pins_first(own)] * source->ticks_per_s,
			      own & -own);
	if (!(cycle->held & PSIM_CK)) {
		schedule_edge(driver, time, PSIM_CK);
		schedule_edge(driver, middle, PSIM_CK);
	}
	/* A gate follows CK a little later. */
	for (int end = 0; cycle->gated && end <= 1; end++)
		schedule(driver, (end ? time + length : middle) + glitch_ticks(driver) * !end,
			 cycle->gated);
	for (int third = 1; cycle->runt && third <= 2; third++)
		schedule(driver, middle + rest * third / 3, PSIM_CK);
	for (int end = 0; cycle->spikes && end <= 1; end++)
		schedule(driver, middle + rest / 2 + end * glitch_ticks(driver), cycle->spikes);
	return release(driver, (driver->periods - LOOK_BACK_CLOCKS) * driver->period, error);
}

static gboolean heeds_vsync(const struct psim_panel *panel)
{
	return (panel->pins & PSIM_VSYNC) && !(panel->modes & PSIM_BIT(PSIM_INPUT_DE));
}

/* With no VSYNC, a frame is known to have ended only when the next one's ENAB starts. */
static int64_t lead_out_clocks(const struct psim_source *source)
{
	const struct psim_axis *across = &source->timing.horizontal;
	const struct psim_axis *down = &source->timing.vertical;

	if (heeds_vsync(source->panel))
		return (int64_t)LEAD_LINES * psim_axis_total(across) + across->sync + 2;
	return (int64_t)MAX(down->sync + down->back, source->panel->modes ? LEAD_LINES : 0) *
		       psim_axis_total(across) +
	       across->sync + across->back + 2;
}

static gboolean drive_all(struct driver *driver, GError **error)
{
	const struct psim_source *source = driver->source;
	const uint32_t *faults = source->faults.pins;
	const int32_t width = psim_axis_total(&source->timing.horizontal);
	const int32_t lead = LEAD_LINES * width + MAX(source->timing.horizontal.front, 2);
	const gboolean has_vsync = heeds_vsync(source->panel);
	struct psim_position at = { -1, -((lead + width - 1) / width),
				    (width - lead % width) % width };

	driver->periods = START_CLOCKS;
	driver->driven = on_wires(driver, 0);
	driver->edges[0].levels =
		driver->driven | (((source->timing.drive == PSIM_DRIVE_FALLING ? PSIM_CK : 0) |
				   faults[PSIM_FAULT_STUCK_HIGH]) &
				  ~faults[PSIM_FAULT_STUCK_LOW] & PSIM_CK);
	for (int64_t left = lead_out_clocks(source); left;) {
		const gboolean blank = at.frame < 0 || (at.frame >= source->frames && has_vsync);
		struct psim_cycle cycle = psim_cycle_at(source, &at, blank);

		cycle.levels = on_wires(driver, cycle.levels);
		if (!drive_cycle(driver, &cycle, error))
			return FALSE;
		if (!at.clock && psim_sink_demand(driver->sink) == PSIM_DEMAND_RESTART)
			return TRUE;
		left -= at.frame >= source->frames;
		psim_position_advance(source, &at);
	}

	const double end = driver->periods * driver->period;

	return release(driver, end, error) &&
	       driver->sink->edges(driver->sink->data, driver->edges, driver->count, error) &&
	       driver->sink->end(driver->sink->data, tick_of(driver, end) + 1, error);
}

static gboolean run_once(const struct psim_source *source, const struct psim_sink *sink,
			 GError **error)
{
	const struct psim_timing *timing = &source->timing;
	const double frame_clocks =
		(double)psim_axis_total(&timing->horizontal) * psim_axis_total(&timing->vertical);
	const double high = source->duty_percent / 100;
	g_autoptr(GRand) random = g_rand_new_with_seed(source->seed);
	g_autofree struct driver *driver = g_new0(struct driver, 1);
	struct psim_bus bus = {
		.tick = psim_tick_of_rate(source->ticks_per_s),
		.resolution_ticks = source->sampled,
		.on_grid = source->sampled,
		.probed = source->panel->pins & (PSIM_BLEN - 1),
	};

	driver->source = source;
	driver->sink = sink;
	driver->random = random;
	driver->count = 1;
	driver->pins = (uint32_t)bus.probed;
	driver->period = source->ticks_per_s / timing->clock_hz;
	driver->first_share = timing->drive == PSIM_DRIVE_FALLING ? 1 - high : high;
	driver->inverted = (timing->hsync == PSIM_ACTIVE_LOW ? PSIM_HSYNC : 0) |
			   (timing->vsync == PSIM_ACTIVE_LOW ? PSIM_VSYNC : 0) |
			   (timing->enab == PSIM_ACTIVE_LOW ? PSIM_ENAB : 0);
	for (enum psim_pin pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		driver->own_time |=
			source->delays_s[pin] != 0 || source->jitter_s > 0 ? PSIM_BIT(pin) : 0;
	if (frame_clocks > PSIM_SOURCE_MAX_FRAME_CLOCKS ||
	    frame_clocks * (source->frames + 1) * driver->period > 1e15)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_TIMING,
			"the signal is past the limit of %d million clocks a frame, or of 10^15 samples in all; check the sizes, the clock and --frames",
			PSIM_SOURCE_MAX_FRAME_CLOCKS / 1000000);
	return sink->begin(sink->data, &bus, error) && drive_all(driver, error);
}

gboolean psim_source_run(const struct psim_source *source, const struct psim_sink *sink,
			 GError **error)
{
	do {
		if (!run_once(source, sink, error))
			return FALSE;
	} while (psim_sink_demand(sink) == PSIM_DEMAND_RESTART);
	return TRUE;
}
