#include "result/activity.h"

#include <math.h>

struct psim_bus_activity *psim_bus_activity_new(void)
{
	struct psim_bus_activity *activity = g_new0(struct psim_bus_activity, 1);

	activity->first_tick = activity->last_edge_tick = -1;
	activity->alias_hz = NAN;
	activity->line_pin = PSIM_PIN_ENAB;
	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		activity->pins[pin].first_tick = activity->pins[pin].last_tick = -1;
	activity->stops = g_array_new(FALSE, FALSE, sizeof(struct psim_stop));
	activity->gaps = g_array_new(FALSE, FALSE, sizeof(struct psim_gap));
	activity->stretches = g_array_new(FALSE, FALSE, sizeof(struct psim_stretch));
	return activity;
}

void psim_bus_activity_free(struct psim_bus_activity *activity)
{
	g_array_unref(activity->stops);
	g_array_unref(activity->gaps);
	g_array_unref(activity->stretches);
	g_free(activity);
}

const struct psim_stretch *psim_longest_stretch(const struct psim_bus_activity *activity)
{
	const struct psim_stretch *longest = psim_stretch_at(activity, 0);

	for (unsigned int i = 1; i < activity->stretches->len; i++) {
		const struct psim_stretch *stretch = psim_stretch_at(activity, i);

		if (stretch->to_tick - stretch->from_tick > longest->to_tick - longest->from_tick)
			longest = stretch;
	}
	return longest;
}

uint32_t psim_moving_pins(const struct psim_bus_activity *activity)
{
	uint32_t pins = 0;

	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		pins |= activity->pins[pin].first_tick >= 0 ? PSIM_BIT(pin) : 0;
	return pins;
}

const char *psim_aliasing_text(enum psim_aliasing aliasing)
{
	static const char *const texts[] = {
		[PSIM_NOT_ALIASED] = "",
		[PSIM_ALIASED_TOO_SLOW] = "lines hold next to no regular cycles of it",
		[PSIM_ALIASED_NOT_WHOLE] = "lines hold no whole number of its cycles",
		[PSIM_ALIASED_UNSTEADY] = "the other pins change at no steady phase of it",
		[PSIM_ALIASED_TOO_BUSY] = "the colour pins change more than once in a cycle of it",
		[PSIM_ALIASED_FITS] =
			"a faster clock that looks the same would give lines of the right length",
		[PSIM_ALIASED_NARROW] =
			"one of its phases lasts about one sample, and some seem to be missed",
	};

	return texts[aliasing];
}

gboolean psim_gap_lies_in(const struct psim_bus_activity *activity, double from_tick,
			  double to_tick)
{
	for (unsigned int i = 0; i < activity->gaps->len; i++) {
		const struct psim_gap *gap = &g_array_index(activity->gaps, struct psim_gap, i);

		if ((double)gap->from_tick <= to_tick && (double)gap->to_tick >= from_tick)
			return TRUE;
	}
	return FALSE;
}
