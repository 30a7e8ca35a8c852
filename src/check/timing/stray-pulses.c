#include "check/timing/stray-pulses.h"

#include <string.h>

void psim_stray_filter_init(struct psim_stray_filter *filter, struct psim_log *log)
{
	const struct psim_panel *panel = log->panel;
	const double sample_ticks = log->bus->resolution_ticks;
	const double phase_ticks = psim_panel_shortest_phase_s(panel) / log->tick_s;
	const double active_us =
		panel->width / psim_panel_typical(panel, PSIM_ROW_CLOCK_FREQUENCY, NAN);

	filter->log = log;
	filter->window_ticks = (int64_t)fmax(ceil(sample_ticks), phase_ticks - sample_ticks);
	/* At about one sample a line, the two rates beat, and pulses look as long as they like. */
	log->undersampled = 2e6 * sample_ticks * log->tick_s > active_us;
}

static void note_stray(const struct psim_stray_filter *filter, enum psim_pin pin, int64_t tick)
{
	struct psim_log *log = filter->log;
	const gboolean in_vsync = ((filter->levels ^ log->panel->active_low) & PSIM_VSYNC) != 0;

	if (!log->across_strays) {
		log->stray_tick = tick;
		log->stray_pin = pin;
	}
	PSIM_EACH_ROW (row, log->measurable) {
		const uint64_t pins = psim_panel_row_pins(log->panel, row) |
				      (row == PSIM_ROW_DISPLAY_LINES ? PSIM_HSYNC : 0);

		if ((pins & PSIM_SET(pin)) &&
		    (row != PSIM_ROW_VSYNC_WIDTH || pin == PSIM_PIN_VSYNC || in_vsync))
			log->across_strays |= PSIM_SET(row);
	}
}

static void take(struct psim_stray_filter *filter, struct psim_edge *edge, size_t count)
{
	const uint32_t fresh = PSIM_CONTROLS & ~(filter->known | edge->unknown);

	filter->levels = (filter->levels & ~fresh) | (edge->levels & fresh);
	filter->known = edge->unknown & PSIM_GAP ? 0 : filter->known | fresh;
	PSIM_EACH_PIN (pin, (edge->levels ^ filter->levels) & filter->known & ~edge->unknown) {
		const size_t end = psim_edges_next_change(edge, MIN(count, PSIM_STRAY_LOOK_AHEAD),
							  PSIM_BIT(pin), filter->window_ticks);

		if (end)
			note_stray(filter, pin, edge->tick);
		else
			filter->levels ^= PSIM_BIT(pin);
		for (size_t i = 0; i < end; i++) {
			edge[i].unknown |= PSIM_BIT(pin);
			edge[i].levels &= ~PSIM_BIT(pin);
		}
	}
}

size_t psim_stray_filter_feed(struct psim_stray_filter *filter, const struct psim_edge *edges,
			      size_t count)
{
	filter->count -= filter->done;
	memmove(filter->edges, filter->edges + filter->done, filter->count * sizeof(*edges));
	if (count)
		memcpy(filter->edges + filter->count, edges, count * sizeof(*edges));
	filter->count += count;
	filter->done = filter->count - (count ? MIN(filter->count, PSIM_STRAY_LOOK_AHEAD) : 0);
	for (size_t i = 0; i < filter->done; i++)
		take(filter, &filter->edges[i], filter->count - i);
	return filter->done;
}
