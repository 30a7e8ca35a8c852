#include "measure/event.h"

void psim_wire_lines_count(struct psim_wire_lines *lines, struct psim_bus_event *event,
			   uint64_t clock_edges)
{
	struct psim_wire_totals *now = &lines->now;

	now->seen = TRUE;
	now->tick = event->tick;
	now->clocks = event->clocks;
	now->clock_edges = (int64_t)clock_edges;
	now->regular_ticks += event->tally.ticks[0] + event->tally.ticks[1];
	now->irregular_phases += event->tally.irregular;
	if (event->kind != PSIM_EVENT_EDGE)
		return;

	const size_t level = psim_event_level(event);
	struct psim_wire_totals *start = &lines->reached[event->pin - PSIM_PIN_HSYNC][level];
	const int64_t middle_tick = lines->reached[event->pin - PSIM_PIN_HSYNC][!level].tick;

	if (start->seen)
		event->line = (struct psim_wire_line){
			.ticks = now->tick - start->tick,
			.high_ticks = level ? middle_tick - start->tick : now->tick - middle_tick,
			.clock_edges = now->clock_edges - start->clock_edges,
			.regular_ticks = now->regular_ticks - start->regular_ticks,
			.clocks = now->clocks - start->clocks,
			.regular = now->irregular_phases == start->irregular_phases,
		};
	*start = *now;
}

void psim_wire_lines_drop(struct psim_wire_lines *lines, uint32_t pins)
{
	PSIM_EACH_PIN (pin, pins & PSIM_CONTROLS)
		for (size_t level = 0; level < 2; level++)
			lines->reached[pin - PSIM_PIN_HSYNC][level].seen = FALSE;
}
