#include "capture/timebase/timebase.h"

#include "base/text.h"

#include <math.h>

/* A source that is sampled by its own clock repeats exactly, in a little more than its width. */
static gboolean looks_clocked(const struct psim_timebase_evidence *evidence,
			      const struct psim_pulses *pulses)
{
	const int lane = evidence->lanes[evidence->lanes[PSIM_PIN_HSYNC] >= 0 ? PSIM_PIN_HSYNC
									      : PSIM_PIN_ENAB];
	const double width = evidence->request->width;

	return lane >= 0 && pulses[lane].exact_periods > 0.95 &&
	       pulses[lane].period_ticks > width && pulses[lane].period_ticks < 1.9 * width;
}

/* With CK still or absent. A stated rate may mean nothing, but --clock alone does not show that. */
static gboolean is_clocked(const struct psim_timebase *timebase,
			   const struct psim_timebase_evidence *evidence,
			   const struct psim_pulses *pulses)
{
	const double clock_hz = evidence->request->options->clock_hz;
	const gboolean has_records = evidence->header->stamps == PSIM_STAMPS_RECORDS;

	if (isnan(timebase->samplerate_hz))
		return has_records || !isnan(clock_hz) || looks_clocked(evidence, pulses);
	return !isnan(clock_hz) &&
	       (has_records || fabs(timebase->samplerate_hz / clock_hz - 1) < 1e-6 ||
		looks_clocked(evidence, pulses));
}

gboolean psim_counted_times_find(struct psim_timebase *timebase,
				 const struct psim_timebase_evidence *evidence, GError **error)
{
	const struct psim_capture_request *request = evidence->request;
	const gboolean has_records = evidence->header->stamps == PSIM_STAMPS_RECORDS;
	const gboolean has_rate = !isnan(timebase->samplerate_hz);
	const gboolean has_clock = !isnan(request->options->clock_hz);
	const int clock_lane = evidence->lanes[PSIM_PIN_CK];
	struct psim_pulses pulses[PSIM_LOGIC_PINS];
	struct psim_bus *bus = &timebase->bus;

	psim_pulses_measure(evidence->chunks, 0, pulses);

	const gboolean clock_moves =
		evidence->has_analog_clock || (clock_lane >= 0 && pulses[clock_lane].edges > 1);

	bus->resolution_ticks = 1;
	if (!clock_moves && is_clocked(timebase, evidence, pulses)) {
		*timebase = (struct psim_timebase){ .bus.time = PSIM_TIME_CLOCKS,
						    .samplerate_hz = NAN,
						    .origin = "since each record is one clock",
						    .drops_clock = TRUE };
		if (!has_records && !has_clock)
			psim_text_add(
				evidence->warnings,
				"The file has neither a rate nor CK, and its lines are as long as the panel's, so each sample is taken as one clock.");
	} else if (has_rate) {
		bus->tick = bus->tick.denominator && !has_records
				    ? bus->tick
				    : psim_tick_of_rate(timebase->samplerate_hz);
		bus->on_grid = TRUE;
	} else if (has_records || has_clock || !request->width || request->channel_statistics) {
		bus->time = PSIM_TIME_UNITLESS;
		bus->on_grid = TRUE;
		timebase->origin = "at a rate that is not known";
	} else {
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: the file does not state its sample rate; give --samplerate RATE, or if it has one sample for each pixel clock, --clock RATE",
			evidence->file);
	}
	return TRUE;
}
