#include "check/timing/blur.h"

static gboolean applies(const struct psim_ledger *ledger)
{
	return ledger->clocking == PSIM_CLOCKED_BY_GUESS && ledger->bus->resolution_ticks > 0;
}

static void add_stay(struct psim_stays *stays, double samples)
{
	stays->all++;
	stays->of_one_sample += samples < 1.5;
	stays->of_two_samples += samples >= 1.5 && samples < 2.5;
}

void psim_blur_feed(struct psim_blur *blur, const struct psim_ledger *ledger,
		    const struct psim_latches *latches)
{
	for (size_t i = 0; applies(ledger) && i < latches->event_count; i++) {
		const struct psim_latch_event *event = &latches->events[i];

		for (size_t pin = 0; pin < G_N_ELEMENTS(blur->stays); pin++) {
			const uint32_t bit = PSIM_HSYNC << pin;
			const int64_t ticks = event->ticks[pin] - blur->last_ticks[pin];

			if (!(event->changed & bit))
				continue;
			if (blur->last_ticks[pin])
				add_stay(&blur->stays[pin][!(latches->levels[event->index] & bit)],
					 (double)ticks / ledger->bus->resolution_ticks);
			blur->last_ticks[pin] = event->ticks[pin];
		}
	}
}

/* A pulse that ever spans two samples is longer than one. A rare short one is a glitch. */
static gboolean may_be_missed(const struct psim_stays *stays)
{
	return !stays->of_two_samples && 2 * stays->of_one_sample > stays->all;
}

uint32_t psim_blur_pins(const struct psim_blur *blur, const struct psim_ledger *ledger)
{
	const struct psim_panel *panel = ledger->panel;
	const double active_us =
		panel->width / psim_panel_typical(panel, PSIM_ROW_CLOCK_FREQUENCY, NAN);
	uint32_t pins = 0;

	if (!applies(ledger))
		return 0;
	/* At about one sample a line, the two rates beat, and pulses look as long as they like. */
	if (2e6 * ledger->bus->resolution_ticks * ledger->tick_s > active_us)
		return PSIM_CONTROLS & (uint32_t)ledger->bus->probed;
	for (size_t pin = 0; pin < G_N_ELEMENTS(blur->stays); pin++)
		if (may_be_missed(&blur->stays[pin][0]) || may_be_missed(&blur->stays[pin][1]))
			pins |= PSIM_HSYNC << pin;
	return pins;
}
