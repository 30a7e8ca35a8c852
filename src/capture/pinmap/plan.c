#include "capture/pinmap/plan.h"

#include "base/text.h"
#include "capture/pinmap/infer.h"
#include "capture/pinmap/waveforms.h"

/* With more idle channels than this, naming them is no help. */
#define MOST_STILL 16

static void add_tap(struct psim_plan *plan, uint32_t channel, uint32_t bit, uint32_t lane)
{
	plan->taps[plan->tap_count++] = (struct psim_tap){ channel, bit, lane };
	plan->routing.used_lanes |= PSIM_BIT(lane);
}

/* Returns the pins that have a channel. */
static uint64_t tap_links(struct psim_plan *plan)
{
	struct psim_routing *routing = &plan->routing;
	uint64_t linked = 0;

	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++) {
		const struct psim_link *link = &plan->wiring.links[pin];

		routing->columns[pin] = -1;
		if (pin < PSIM_LOGIC_PINS)
			routing->lanes[pin] = -1;
		if (!psim_link_has_channel(link))
			continue;
		linked |= PSIM_SET(pin);
		routing->inverted |= link->high ? PSIM_BIT(pin) : 0;
		if (psim_wiring_channel(&plan->wiring, link->channel)->analog) {
			routing->columns[pin] = (int)plan->analog_count;
			plan->analog_channels[plan->analog_count++] = link->channel;
		} else if (pin < PSIM_LOGIC_PINS) {
			routing->lanes[pin] = pin;
			add_tap(plan, link->channel, link->bit, (uint32_t)pin);
		}
	}
	return linked;
}

static gboolean is_tapped(const struct psim_plan *plan, uint32_t channel, uint32_t bit)
{
	for (size_t i = 0; i < plan->tap_count; i++)
		if (plan->taps[i].bit == bit &&
		    psim_wiring_channel(&plan->wiring, plan->taps[i].channel)->signal ==
			    psim_wiring_channel(&plan->wiring, channel)->signal)
			return TRUE;
	return FALSE;
}

/* Once some pins are found by name, only a merely numbered channel, or an enable, may be a pin. */
static gboolean is_candidate(const struct psim_plan *plan, uint32_t index, gboolean has_named_pins)
{
	const struct psim_channel *channel = psim_wiring_channel(&plan->wiring, index);
	const gboolean fits =
		has_named_pins
			? channel->width == 1 && (psim_name_number(channel->name) >= 0 ||
						  psim_name_is_enable(channel->name))
			: channel->width == 1 || (channel->width >= 8 && channel->width <= 32);

	return plan->sought && fits &&
	       psim_wiring_name_match(&plan->wiring, index).pin == PSIM_PIN_NONE;
}

static void tap_spare_bit(struct psim_plan *plan, uint32_t index, uint32_t bit)
{
	if (plan->tap_count == PSIM_LOGIC_PINS || is_tapped(plan, index, bit))
		return;

	const uint32_t lane = (uint32_t)__builtin_ctz(~plan->routing.used_lanes);

	add_tap(plan, index, bit, lane);
	plan->spare_lanes |= PSIM_BIT(lane);
}

static void tap_spare(struct psim_plan *plan, uint32_t index, uint32_t bits)
{
	for (uint32_t bit = 0; bit < bits && !psim_wiring_channel(&plan->wiring, index)->analog;
	     bit++)
		tap_spare_bit(plan, index, bit);
}

/* A design may bring its syncs out as bits of a port. */
static gboolean tap_buses(struct psim_plan *plan, struct psim_opening *opening, GError **error)
{
	g_autoptr(GArray) taps = g_array_new(FALSE, FALSE, sizeof(struct psim_tap));

	if (!psim_waveforms_search_buses(&plan->wiring, opening, taps, error))
		return FALSE;
	for (unsigned int i = 0; i < taps->len; i++)
		tap_spare_bit(plan, g_array_index(taps, struct psim_tap, i).channel,
			      g_array_index(taps, struct psim_tap, i).bit);
	plan->bus_lanes = plan->spare_lanes;
	return TRUE;
}

/* A grid is the whole file's: a few slow pins may lie on a far coarser one by chance. */
static void tap_spares(struct psim_plan *plan, gboolean has_named_pins)
{
	const struct psim_capture_request *request = plan->wiring.request;
	const struct psim_header *header = plan->wiring.header;

	for (uint32_t i = 0; i < header->channels->len && plan->tap_count < PSIM_LOGIC_PINS; i++)
		if (is_candidate(plan, i, has_named_pins))
			tap_spare(plan, i, psim_wiring_channel(&plan->wiring, i)->width);
	plan->candidate_lanes = plan->spare_lanes;

	const gboolean wants_all =
		request->channel_statistics ||
		(plan->tap_count && psim_timebase_seeks_grid(header, request->options));

	for (uint32_t i = 0; i < header->channels->len; i++)
		if (wants_all ||
		    (request->spares_as_data && psim_wiring_channel(&plan->wiring, i)->width == 1))
			tap_spare(plan, i, 1);
}

gboolean psim_plan_make(struct psim_plan *plan, struct psim_opening *opening, GError **error)
{
	struct psim_wiring *wiring = &plan->wiring;
	g_autoptr(GError) doubt = NULL;

	plan->stray_clock_pin = PSIM_PIN_NONE;
	if (!psim_wiring_apply_options(wiring, error))
		return FALSE;
	if (!psim_wiring_match_names(wiring, opening, &doubt) &&
	    (!wiring->request->channel_statistics || doubt->code != PSIM_ERROR_WIRING)) {
		g_propagate_error(error, g_steal_pointer(&doubt));
		return FALSE;
	}
	if (doubt)
		psim_text_add(wiring->warnings, "%s", doubt->message);

	const uint64_t linked = tap_links(plan);
	gboolean has_named_pins = doubt != NULL;

	for (enum psim_pin pin = PSIM_PIN_CK; pin <= PSIM_PIN_ENAB; pin++) {
		has_named_pins |= wiring->links[pin].origin == PSIM_WIRE_NAMED;
		plan->sought |= wiring->links[pin].decided ? 0 : PSIM_BIT(pin);
	}
	plan->sought &= (uint32_t)~linked;
	/* Whoever maps HSYNC has said what there is. Pins that the panel lacks need no search. */
	if (wiring->links[PSIM_PIN_HSYNC].origin == PSIM_WIRE_MAPPED ||
	    !(plan->sought & wiring->request->pins))
		plan->sought = 0;
	if (has_named_pins && !doubt && (plan->sought & wiring->request->pins & PSIM_HSYNC) &&
	    !tap_buses(plan, opening, error))
		return FALSE;
	tap_spares(plan, has_named_pins);
	if (!plan->candidate_lanes)
		plan->sought = 0;
	return TRUE;
}

static const struct psim_tap *tap_on(const struct psim_plan *plan, int lane)
{
	const struct psim_tap *tap = plan->taps;

	while (tap->lane != (uint32_t)lane)
		tap++;
	return tap;
}

static char *name_on(const struct psim_plan *plan, int lane)
{
	return psim_wiring_bit_name(&plan->wiring, tap_on(plan, lane)->channel,
				    tap_on(plan, lane)->bit);
}

static void link_lane(struct psim_plan *plan, enum psim_pin pin, int lane,
		      enum psim_wire_origin origin)
{
	const struct psim_tap *tap = tap_on(plan, lane);

	plan->wiring.links[pin] =
		(struct psim_link){ .origin = origin, .channel = tap->channel, .bit = tap->bit };
	plan->routing.lanes[pin] = lane;
	plan->spare_lanes &= ~PSIM_BIT(lane);
}

/* A pin that is dead looks like a channel with no probe on it. */
static void point_to_still(const struct psim_plan *plan, const struct psim_inference *inference,
			   uint32_t missing)
{
	g_autoptr(GString) names = g_string_new(NULL);
	g_autofree char *pins = psim_pins_text(missing);
	const uint32_t lanes = inference->still_lanes & plan->spare_lanes;

	if (!missing || !lanes || psim_pins_count(lanes) > MOST_STILL)
		return;
	for (uint32_t rest = lanes; rest; rest &= rest - 1) {
		g_autofree char *name = name_on(plan, __builtin_ctz(rest));

		psim_text_append(names, "%s%s", names->len ? ", " : "", name);
	}
	psim_text_add(
		plan->wiring.warnings,
		"No channel looks like %s, and nothing moves on %s. If a probe of yours is there, that pin is dead: add it to the map, and it is judged.",
		pins, names->str);
}

static void report_inference(struct psim_plan *plan, const struct psim_inference *inference)
{
	g_autoptr(GString) map = g_string_new(NULL);
	GPtrArray *warnings = plan->wiring.warnings;
	uint32_t missing = 0;

	for (enum psim_pin pin = PSIM_PIN_CK; pin <= PSIM_PIN_ENAB; pin++) {
		const uint32_t rivals = inference->rivals[pin];

		if (rivals && (plan->wiring.request->pins & PSIM_SET(pin))) {
			g_autofree char *one = name_on(plan, __builtin_ctz(rivals));
			g_autofree char *other =
				name_on(plan, __builtin_ctz(rivals & (rivals - 1)));

			psim_text_add(
				warnings,
				"%s could be %s or %s, whose waveforms both fit; say which with --map.",
				psim_pin_name(pin), one, other);
		} else if ((plan->sought & PSIM_BIT(pin)) && inference->lanes[pin] >= 0) {
			g_autofree char *name = name_on(plan, inference->lanes[pin]);

			link_lane(plan, pin, inference->lanes[pin], PSIM_WIRE_INFERRED);
			g_string_append_printf(map, ",%s=%s", psim_pin_name(pin), name);
		} else {
			missing |=
				plan->sought & (uint32_t)plan->wiring.request->pins & PSIM_BIT(pin);
		}
	}
	if (!map->len)
		return;
	plan->inferred_map = g_strdup(map->str + 1);

	g_autofree char *option = psim_wiring_option(plan->inferred_map);

	psim_text_add(
		warnings,
		"Pins were inferred from their waveforms; colour pins never are. To fix them, and to add colours, start from: %s",
		option);
	point_to_still(plan, inference, missing);
}

static void spares_to_data(struct psim_plan *plan, const GPtrArray *chunks)
{
	struct psim_pulses pulses[PSIM_LOGIC_PINS];
	enum psim_pin pin = PSIM_PIN_R0;

	psim_pulses_measure(chunks, 0, pulses);
	for (uint32_t rest = plan->spare_lanes; rest && pin < PSIM_PIN_CK; rest &= rest - 1)
		if (pulses[__builtin_ctz(rest)].edges)
			link_lane(plan, pin++, __builtin_ctz(rest), PSIM_WIRE_SPARE);
}

static gboolean ask_for_map(const struct psim_plan *plan, GError **error)
{
	g_autofree char *list = psim_wiring_channel_list(&plan->wiring);

	return PSIM_FAIL_WITH(
		error, PSIM_ERROR_WIRING,
		"%s: neither names nor waveforms show which channel is on which pin; say so with --map, as in --map CK=D0,%s\nIts channels: %s",
		plan->wiring.file,
		plan->wiring.request->pins & PSIM_HSYNC ? "HSYNC=D1,VSYNC=D2,ENAB=D3" : "ENAB=D1",
		list);
}

gboolean psim_plan_checks_map(const struct psim_plan *plan)
{
	return plan->wiring.request->path && plan->routing.lanes[PSIM_PIN_CK] >= 0 &&
	       plan->wiring.links[PSIM_PIN_CK].origin == PSIM_WIRE_MAPPED;
}

gboolean psim_plan_infer(struct psim_plan *plan, const GPtrArray *chunks, double resolution_ticks,
			 GError **error)
{
	const struct psim_capture_request *request = plan->wiring.request;
	struct psim_bus bus = { 0 };

	psim_wiring_describe(&plan->wiring, &bus);

	struct psim_inference inference = {
		.chunks = chunks,
		.resolution_ticks = resolution_ticks,
		.tick_s = psim_tick_seconds(plan->wiring.header->tick, 1),
		.width = request->width,
		.wanted = plan->sought,
		.spare_lanes = plan->candidate_lanes,
		.data_lanes = (uint32_t)(bus.probed & ~bus.analog) & PSIM_DATA,
	};

	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		inference.lanes[pin] = plan->routing.lanes[pin];
	if (plan->sought)
		psim_infer(&inference);
	if (psim_plan_checks_map(plan))
		plan->stray_clock_pin =
			psim_infer_stray_clock(&inference, &plan->stray_clock_ticks);

	/* One pin alone has nothing to be told apart from. */
	const int found = (inference.lanes[PSIM_PIN_CK] >= 0) +
			  (inference.lanes[PSIM_PIN_HSYNC] >= 0) +
			  (inference.lanes[PSIM_PIN_VSYNC] >= 0) +
			  (inference.lanes[PSIM_PIN_ENAB] >= 0 || inference.rivals[PSIM_PIN_ENAB]);
	const gboolean clear =
		found >= 2 && !(inference.rivals[PSIM_PIN_HSYNC] && (request->pins & PSIM_HSYNC)) &&
		(inference.lanes[PSIM_PIN_HSYNC] >= 0 || inference.lanes[PSIM_PIN_ENAB] >= 0 ||
		 (inference.rivals[PSIM_PIN_ENAB] && inference.lanes[PSIM_PIN_CK] >= 0));

	/* With no sync beside it, a bit that looks like ENAB is a colour's. */
	const int enab_lane = inference.lanes[PSIM_PIN_ENAB];
	const gboolean is_colour = inference.lanes[PSIM_PIN_HSYNC] < 0 && enab_lane >= 0 &&
				   (plan->bus_lanes & PSIM_BIT(enab_lane));

	if (plan->sought && clear && !is_colour)
		report_inference(plan, &inference);
	if (request->spares_as_data && !(bus.probed & PSIM_DATA))
		spares_to_data(plan, chunks);
	if (request->channel_statistics || plan->inferred_map ||
	    (bus.probed & ~(uint64_t)PSIM_DATA) || (bus.probed && !plan->sought))
		return TRUE;
	return ask_for_map(plan, error);
}
