#include "check/timing/undersampled-pulses.h"

static gboolean applies(const struct psim_log *log)
{
	return log->clocking == PSIM_CLOCKED_BY_GUESS && log->bus->resolution_ticks > 0;
}

static void add_width(struct psim_pulse_widths *widths, double samples)
{
	widths->all++;
	widths->of_one_sample += samples < 1.5;
	widths->of_two_samples += samples >= 1.5 && samples < 2.5;
}

void psim_undersampled_feed(struct psim_undersampled *undersampled, const struct psim_log *log,
			    const struct psim_latches *latches)
{
	for (size_t i = 0; applies(log) && i < latches->event_count; i++) {
		const struct psim_latch_event *event = &latches->events[i];

		for (size_t pin = 0; pin < G_N_ELEMENTS(undersampled->widths); pin++) {
			const uint32_t bit = PSIM_HSYNC << pin;
			const int64_t ticks = event->ticks[pin] - undersampled->last_ticks[pin];

			if (!(event->changed & bit))
				continue;
			if (undersampled->last_ticks[pin])
				add_width(&undersampled->widths[pin][!(
						  latches->levels[event->index] & bit)],
					  (double)ticks / log->bus->resolution_ticks);
			undersampled->last_ticks[pin] = event->ticks[pin];
		}
	}
}

/* A pulse that ever spans two samples is longer than one. A rare short one is a glitch. */
static gboolean may_be_missed(const struct psim_pulse_widths *widths)
{
	return !widths->of_two_samples && 2 * widths->of_one_sample > widths->all;
}

uint32_t psim_undersampled_pins(const struct psim_undersampled *undersampled,
				const struct psim_log *log)
{
	const struct psim_panel *panel = log->panel;
	const double active_us =
		panel->width / psim_panel_typical(panel, PSIM_ROW_CLOCK_FREQUENCY, NAN);
	uint32_t pins = 0;

	if (!applies(log))
		return 0;
	/* At about one sample a line, the two rates beat, and pulses look as long as they like. */
	if (2e6 * log->bus->resolution_ticks * log->tick_s > active_us)
		return PSIM_CONTROLS & (uint32_t)log->bus->probed;
	for (size_t pin = 0; pin < G_N_ELEMENTS(undersampled->widths); pin++)
		if (may_be_missed(&undersampled->widths[pin][0]) ||
		    may_be_missed(&undersampled->widths[pin][1]))
			pins |= PSIM_HSYNC << pin;
	return pins;
}
