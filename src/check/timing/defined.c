#include "check/timing/defined.h"

void psim_defined_init(struct psim_defined *defined, struct psim_log *log)
{
	const struct psim_bus *bus = log->bus;
	const uint32_t controls = PSIM_CK | PSIM_CONTROLS | PSIM_RL | PSIM_UD;

	defined->log = log;
	defined->watched =
		bus->has_unknowns ? controls & (uint32_t)(bus->probed & ~bus->analog) : 0;
	defined->unknown = defined->starting = defined->watched;
}

static struct psim_measurement fault_at(const struct psim_defined *defined, int64_t tick)
{
	struct psim_measurement measurement =
		psim_measurement_exact(defined->log, PSIM_ROW_SIGNAL_DEFINED, 1);

	measurement.tick = measurement.from_tick = measurement.to_tick = tick;
	return measurement;
}

void psim_defined_edges(struct psim_defined *defined, const struct psim_edge *edges, size_t count)
{
	uint32_t any = defined->unknown;

	for (size_t i = 0; defined->watched && i < count; i++)
		any |= edges[i].unknown;
	for (size_t i = 0; any && i < count; i++) {
		const uint32_t unknown = edges[i].unknown & (defined->watched | PSIM_GAP);

		if (G_LIKELY(unknown == defined->unknown))
			continue;
		if (unknown & PSIM_GAP) {
			defined->unknown = defined->watched;
			continue;
		}
		if (unknown & ~defined->unknown) {
			struct psim_measurement measurement = fault_at(defined, edges[i].tick);

			psim_log_add(defined->log, PSIM_ROW_SIGNAL_DEFINED, &measurement,
				     unknown & ~defined->unknown);
		}
		for (uint32_t rest = defined->starting & ~unknown; rest; rest &= rest - 1)
			defined->known_ticks[psim_pins_first(rest)] = edges[i].tick;
		defined->unknown = unknown;
		defined->starting &= unknown;
	}
}

/* Start-up is over once a whole frame has gone by. Edges are seen a block ahead of frames. */
static void check_start_up(struct psim_defined *defined, const struct psim_frame *frame)
{
	struct psim_measurement measurement = fault_at(defined, frame->first.start.tick);
	uint32_t pins = defined->starting;

	for (enum psim_pin pin = PSIM_PIN_CK; pin < PSIM_LOGIC_PINS; pin++)
		pins |= defined->known_ticks[pin] > frame->end.tick ? PSIM_BIT(pin) : 0;
	if (!pins)
		return;
	psim_measurement_place(&measurement, &frame->first);
	psim_log_add(defined->log, PSIM_ROW_SIGNAL_DEFINED, &measurement, pins);
}

void psim_defined_frame(struct psim_defined *defined, const struct psim_frame *frame)
{
	if (frame->complete && frame->end.seen)
		check_start_up(defined, frame);
	for (size_t i = 0; i < frame->shown_count; i++) {
		const struct psim_shown_line *shown = &frame->shown[i];
		const struct psim_line *line = &shown->line;

		/* A pixel is proven to be shown only where the picture's place is. */
		if (!shown->unknown_pixels ||
		    !(frame->position_proven ||
		      (line->enab_pulses && defined->log->clocking != PSIM_CLOCKED_BY_GUESS)))
			continue;

		const double share = (double)shown->unknown_clock / (double)line->clocks;
		struct psim_measurement measurement = fault_at(
			defined, line->start.tick + llround(share * (double)(line->end.tick -
									     line->start.tick)));

		measurement.latch = line->start.latch + shown->unknown_clock;
		psim_measurement_place(&measurement, line);
		psim_log_add(defined->log, PSIM_ROW_SIGNAL_DEFINED, &measurement,
			     line->unknown & PSIM_DATA);
	}
}

void psim_defined_finish(struct psim_defined *defined)
{
	struct psim_row *row = &defined->log->result->rows[PSIM_ROW_SIGNAL_DEFINED];
	struct psim_measurement none =
		psim_measurement_exact(defined->log, PSIM_ROW_SIGNAL_DEFINED, 0);

	if (!defined->log->bus->has_unknowns)
		return;
	psim_log_add(defined->log, PSIM_ROW_SIGNAL_DEFINED, &none, 0);
	row->min = row->max = (double)row->violations;
}
