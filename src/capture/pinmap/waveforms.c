#include "capture/pinmap/waveforms.h"

#include <math.h>

/* Lanes for the candidates of each of CK, HSYNC and ENAB, which only show how far to look. */
#define LANES_A_PIN 8
#define MOST_CLOCKS 16
#define WIDEST_BUS 64
#define MOST_BUS_BITS 120

static gboolean is_in_bus(const struct psim_wiring *wiring, const struct psim_candidate *candidate)
{
	return candidate->pin >= PSIM_PIN_CK &&
	       psim_wiring_channel(wiring, candidate->channels[0])->width > 1;
}

/* -1 if it has no lane. */
static int tap(struct psim_preview *preview, const struct psim_wiring *wiring,
	       const struct psim_candidate *candidate, int at)
{
	const int lane = candidate->analog
				 ? -1
				 : psim_preview_tap(preview, wiring->header,
						    candidate->channels[at], candidate->bits[at]);

	if (lane >= 0 && (candidate->pin == PSIM_PIN_HSYNC || candidate->pin == PSIM_PIN_ENAB))
		preview->line_lanes |= PSIM_BIT(lane);
	return lane;
}

/* A channel's statistics say nothing of one of its bits, so those come first. */
static void tap_controls(struct psim_preview *preview, const struct psim_candidates *candidates)
{
	static const enum psim_pin guides[] = { PSIM_PIN_HSYNC, PSIM_PIN_ENAB, PSIM_PIN_CK };
	const struct psim_wiring *wiring = candidates->wiring;

	for (enum psim_pin pin = PSIM_PIN_CK; pin <= PSIM_PIN_ENAB; pin++)
		for (unsigned int i = 0; i < candidates->lists[pin]->len; i++)
			if (is_in_bus(wiring, candidates->lists[pin]->pdata[i]))
				tap(preview, wiring, candidates->lists[pin]->pdata[i], 0);
	for (size_t guide = 0; guide < G_N_ELEMENTS(guides); guide++) {
		const GPtrArray *list = candidates->lists[guides[guide]];
		const uint32_t most = preview->tap_count + LANES_A_PIN;

		for (unsigned int i = 0; i < list->len && preview->tap_count < most; i++)
			tap(preview, wiring, list->pdata[i], 0);
	}
}

static struct psim_activity activity_of(struct psim_preview *preview,
					const struct psim_wiring *wiring,
					const struct psim_candidate *candidate, int at)
{
	const uint32_t signal = psim_wiring_channel(wiring, candidate->channels[at])->signal;

	if (!is_in_bus(wiring, candidate))
		return preview->activity[signal];

	const int lane = tap(preview, wiring, candidate, at);
	const struct psim_activity unseen = { 0 };

	return lane < 0 ? unseen : preview->lanes[lane];
}

static void describe(struct psim_preview *preview, const struct psim_wiring *wiring,
		     struct psim_candidate *candidate)
{
	struct psim_waveform *waveform = &candidate->waveform;

	for (uint32_t rest = candidate->present; rest; rest &= rest - 1) {
		const int at = __builtin_ctz(rest);
		const struct psim_activity activity = activity_of(preview, wiring, candidate, at);
		const struct psim_channel *channel =
			psim_wiring_channel(wiring, candidate->channels[at]);
		/* Volts are not digested, nor is the first level in a format that has no X. */
		const gboolean is_digested =
			!channel->analog && (activity.edges || wiring->header->has_unknowns);
		const uint64_t digest = is_digested ? activity.digest : ~(uint64_t)channel->signal;

		waveform->digest = psim_digest_add(waveform->digest, digest);
		waveform->driven |= digest != 0;
		waveform->live |=
			channel->analog ? activity.max_v > activity.min_v : activity.edges > 0;
		waveform->activity = activity;
	}
}

static gboolean pulses_evenly(const struct psim_activity *activity)
{
	const double span_ticks = (double)(activity->last_rise_tick - activity->first_rise_tick);

	return activity->rises >= 3 && fabs((double)psim_activity_cycle_ticks(activity) *
						    (double)(activity->rises - 1) / span_ticks -
					    1) < 0.5;
}

/* A design may put anything on uo_out. */
static void check_tiny_vga(struct psim_candidates *candidates)
{
	const GPtrArray *list = candidates->lists[PSIM_PIN_HSYNC];

	for (unsigned int i = 0; i < list->len;) {
		const struct psim_candidate *hsync = list->pdata[i++];
		const struct psim_candidate *vsync = hsync->family->members[PSIM_PIN_VSYNC];
		const struct psim_activity *lines = &hsync->waveform.activity;
		const int64_t phase_ticks = lines->recent_ticks[0] - lines->recent_ticks[1];
		const int64_t cycle_ticks = psim_activity_cycle_ticks(lines);

		/* A counter's top bit is as long high as low, and a colour is never so even. */
		if (!hsync->tiny_vga ||
		    (pulses_evenly(lines) &&
		     MIN(phase_ticks, cycle_ticks - phase_ticks) < cycle_ticks / 3 &&
		     (!vsync || vsync->waveform.activity.edges <= lines->edges / 3)))
			continue;
		psim_candidates_drop_tiny_vga(
			candidates,
			psim_wiring_channel(candidates->wiring, hsync->channels[0])->signal);
		i = 0;
	}
}

gboolean psim_waveforms_read(struct psim_candidates *candidates, struct psim_opening *opening,
			     GError **error)
{
	g_autofree struct psim_activity *activity = psim_opening_new_activity(opening);
	struct psim_preview preview = { .activity = activity };

	tap_controls(&preview, candidates);
	if (!psim_opening_preview(opening, &preview, error))
		return FALSE;
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		for (unsigned int i = 0; i < candidates->lists[pin]->len; i++)
			describe(&preview, candidates->wiring, candidates->lists[pin]->pdata[i]);
	check_tiny_vga(candidates);
	return TRUE;
}

/* Where in one clock's cycle the pins change. */
struct phases {
	double cycles[PSIM_LOGIC_PINS]; /* By lane, since the last change that was out of step. */
	uint32_t known;
	uint64_t changes;
	uint64_t out_of_step;
	uint64_t launched;
};

struct fitting {
	uint32_t clock_lanes;
	uint32_t pin_lanes;
	double resolution_ticks;
	struct phases phases[PSIM_LOGIC_PINS]; /* By the clock's lane. */
};

static void note_phases(const struct psim_preview *preview, int64_t tick, uint32_t changed)
{
	struct fitting *fitting = preview->data;

	PSIM_EACH_PIN (clock, changed & fitting->pin_lanes ? fitting->clock_lanes : 0) {
		const double cycle_ticks =
			(double)psim_activity_cycle_ticks(&preview->lanes[clock]);
		struct phases *phases = &fitting->phases[clock];

		if (cycle_ticks == 0)
			continue;

		const double cycles =
			(double)(tick - preview->lanes[clock].last_rise_tick) / cycle_ticks;
		const double slack = 0.125 + fitting->resolution_ticks / cycle_ticks;

		PSIM_EACH_PIN (lane, changed & fitting->pin_lanes) {
			const gboolean is_known = (phases->known & PSIM_BIT(lane)) != 0;

			phases->changes++;
			phases->launched += cycles < 0.2;
			/* A clock that has stopped has no place in its cycle. */
			if (is_known && cycles < 1.5 &&
			    fabs(remainder(cycles - phases->cycles[lane], 1)) <= slack)
				continue;
			phases->out_of_step += is_known != 0;
			phases->known |= PSIM_BIT(lane);
			phases->cycles[lane] = cycles;
		}
	}
}

/* A reset may move a pin out of step, once or twice. */
static enum psim_clock_fit fit_of(const struct phases *phases)
{
	if (!phases->changes ||
	    phases->out_of_step > MIN(phases->changes / 8, 8 + phases->changes / 256))
		return PSIM_CLOCK_UNRELATED;
	return phases->launched > phases->changes / 2 ? PSIM_CLOCK_LAUNCHES : PSIM_CLOCK_IN_STEP;
}

/* Copies share a lane. */
static int tap_clock(struct psim_preview *preview, const struct psim_candidates *candidates,
		     const int *lanes, unsigned int index)
{
	struct psim_candidate **clocks = (void *)candidates->lists[PSIM_PIN_CK]->pdata;

	for (unsigned int i = 0; i < index; i++)
		if (clocks[i]->waveform.digest == clocks[index]->waveform.digest)
			return lanes[i];
	return clocks[index]->waveform.live && preview->tap_count < MOST_CLOCKS
		       ? tap(preview, candidates->wiring, clocks[index], 0)
		       : -1;
}

gboolean psim_waveforms_fit_clocks(const struct psim_candidates *candidates,
				   const struct psim_candidate *const pins[PSIM_PIN_COUNT],
				   struct psim_opening *opening, enum psim_clock_fit *fits,
				   GError **error)
{
	const unsigned int count = candidates->lists[PSIM_PIN_CK]->len;
	g_autofree int *lanes = g_new(int, count);
	struct fitting fitting = { .resolution_ticks =
					   opening->header.stamps == PSIM_STAMPS_SAMPLES };
	struct psim_preview preview = { .watch = note_phases, .data = &fitting };

	for (unsigned int i = 0; i < count; i++)
		lanes[i] = tap_clock(&preview, candidates, lanes, i);
	fitting.clock_lanes = PSIM_BIT(preview.tap_count) - 1;
	for (enum psim_pin pin = 0; pin <= PSIM_PIN_ENAB; pin++) {
		if (!pins[pin] || pin == PSIM_PIN_CK)
			continue;
		/* A colour's lowest bit tends to change most often. */
		tap(&preview, candidates->wiring, pins[pin], psim_candidate_top(pins[pin]));
		tap(&preview, candidates->wiring, pins[pin], __builtin_ctz(pins[pin]->present));
	}
	fitting.pin_lanes = (PSIM_BIT(preview.tap_count) - 1) & ~fitting.clock_lanes;
	if (!psim_opening_preview(opening, &preview, error))
		return FALSE;
	for (unsigned int i = 0; i < count; i++)
		fits[i] = lanes[i] < 0 ? PSIM_CLOCK_UNRELATED : fit_of(&fitting.phases[lanes[i]]);
	return TRUE;
}

struct bus_bit {
	struct psim_tap tap;
	uint64_t edges;
	uint64_t digest;
};

/* Beside ENAB, a bit that pulses once a line is more often a state than a sync. */
static gboolean may_hold_syncs(const struct psim_wiring *wiring, uint32_t index)
{
	const struct psim_channel *channel = psim_wiring_channel(wiring, index);
	const enum psim_bus_use least = psim_link_has_channel(&wiring->links[PSIM_PIN_ENAB])
						? PSIM_BUS_SYNCS
						: PSIM_BUS_ANY;

	return channel->width > 1 && channel->width <= WIDEST_BUS &&
	       psim_name_bus_use(channel->name) >= least &&
	       psim_wiring_name_match(wiring, index).pin == PSIM_PIN_NONE &&
	       !psim_wiring_pins_of(wiring, index);
}

/* Two syncs alone, which are high in their pulses, also count and fall to 0, but equally often. */
static gboolean counts(const struct psim_activity *activity)
{
	return activity->edges - activity->increments - activity->clears <= 2 &&
	       activity->increments >= 3 * activity->clears;
}

static void list_bus_bits(const struct psim_wiring *wiring, const struct psim_activity *activity,
			  GArray *bits)
{
	unsigned int least_depth = UINT_MAX;

	for (uint32_t i = 0; i < wiring->header->channels->len; i++) {
		const struct psim_channel *channel = psim_wiring_channel(wiring, i);

		if (!may_hold_syncs(wiring, i) || activity[channel->signal].edges < 4 ||
		    counts(&activity[channel->signal]) ||
		    psim_name_depth(channel->name) > least_depth)
			continue;
		if (psim_name_depth(channel->name) < least_depth)
			g_array_set_size(bits, 0);
		least_depth = psim_name_depth(channel->name);
		for (uint32_t bit = 0; bit < channel->width && bits->len < MOST_BUS_BITS; bit++)
			g_array_append_val(bits, ((struct bus_bit){ .tap = { i, bit, 0 } }));
	}
}

static void tap_clock_link(struct psim_preview *preview, const struct psim_wiring *wiring)
{
	const struct psim_link *clock = &wiring->links[PSIM_PIN_CK];

	if (psim_link_has_channel(clock) && !psim_wiring_channel(wiring, clock->channel)->analog)
		psim_preview_tap(preview, wiring->header, clock->channel, clock->bit);
}

static gboolean measure_bits(const struct psim_wiring *wiring, struct psim_opening *opening,
			     struct bus_bit *bits, unsigned int count, GError **error)
{
	struct psim_preview preview = { 0 };

	tap_clock_link(&preview, wiring);
	for (unsigned int i = 0; i < count; i++)
		bits[i].tap.lane = (uint32_t)psim_preview_tap(&preview, wiring->header,
							      bits[i].tap.channel, bits[i].tap.bit);
	if (!psim_opening_preview(opening, &preview, error))
		return FALSE;
	for (unsigned int i = 0; i < count; i++) {
		bits[i].edges = preview.lanes[bits[i].tap.lane].edges;
		bits[i].digest = preview.lanes[bits[i].tap.lane].digest;
	}
	return TRUE;
}

static int compare_edges(const void *one, const void *other)
{
	const struct bus_bit *a = one;
	const struct bus_bit *b = other;

	return (a->edges > b->edges) - (a->edges < b->edges);
}

gboolean psim_waveforms_search_buses(const struct psim_wiring *wiring, struct psim_opening *opening,
				     GArray *taps, GError **error)
{
	const unsigned int batch = PSIM_LOGIC_PINS - 1;
	g_autoptr(GArray) list = g_array_new(FALSE, FALSE, sizeof(struct bus_bit));
	uint32_t first = 0;

	while (first < wiring->header->channels->len && !may_hold_syncs(wiring, first))
		first++;
	if (first == wiring->header->channels->len)
		return TRUE;

	g_autofree struct psim_activity *activity = psim_opening_new_activity(opening);
	struct psim_preview preview = { .activity = activity };

	tap_clock_link(&preview, wiring);
	if (!psim_opening_preview(opening, &preview, error))
		return FALSE;
	list_bus_bits(wiring, activity, list);

	struct bus_bit *bits = (void *)list->data;

	for (unsigned int i = 0; i < list->len; i += batch)
		if (!measure_bits(wiring, opening, bits + i, MIN(list->len - i, batch), error))
			return FALSE;
	/* The syncs change less often than colours do. */
	g_array_sort(list, compare_edges);
	for (unsigned int i = 0; i < list->len; i++) {
		unsigned int copy = 0;

		while (bits[copy].digest != bits[i].digest)
			copy++;
		if (bits[i].edges && copy == i)
			g_array_append_val(taps, bits[i].tap);
	}
	return TRUE;
}
