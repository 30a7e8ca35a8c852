/* Which kind of times a capture has, and what --samplerate, --resolution and --clock change. */
#include "capture/timebase/timebase.h"

#include "base/text.h"

#include <math.h>

gboolean psim_timebase_is_rounded(const struct psim_header *header,
				  const struct psim_options *options)
{
	return header->stamps == PSIM_STAMPS_ROUNDED ||
	       (header->stamps == PSIM_STAMPS_EXACT && !isnan(options->samplerate_hz));
}

gboolean psim_timebase_seeks_grid(const struct psim_header *header,
				  const struct psim_options *options)
{
	return header->stamps == PSIM_STAMPS_ROUNDED && header->samplerate_hz == 0 &&
	       isnan(options->samplerate_hz) && isnan(options->resolution_s);
}

gboolean psim_timebase_needs_edges(const struct psim_header *header,
				   const struct psim_options *options)
{
	return psim_timebase_is_rounded(header, options) || header->anonymous ||
	       header->stamps == PSIM_STAMPS_RECORDS ||
	       (header->stamps == PSIM_STAMPS_SAMPLES &&
		(!header->tick.denominator || !isnan(options->clock_hz)));
}

/* A file that does not name its writer is judged by its edges. */
static gboolean is_sampled(const struct psim_timebase_evidence *evidence)
{
	return psim_timebase_is_rounded(evidence->header, evidence->request->options) ||
	       (evidence->header->anonymous && psim_rounded_times_look_sampled(evidence));
}

static void take_rate(struct psim_timebase *timebase, const struct psim_timebase_evidence *evidence)
{
	const struct psim_header *header = evidence->header;
	const double given_hz = evidence->request->options->samplerate_hz;
	double own_hz = header->samplerate_hz;

	if (own_hz == 0 && header->stamps == PSIM_STAMPS_SAMPLES && header->tick.denominator)
		own_hz = 1 / psim_tick_seconds(header->tick, 1);
	timebase->samplerate_hz = own_hz > 0 ? own_hz : given_hz;
	timebase->origin = own_hz > 0 ? "from the file's sample rate" : "from --samplerate";
	if (own_hz > 0 && fabs(given_hz / own_hz - 1) > 1e-6)
		psim_text_add(
			evidence->warnings,
			"--samplerate is not used, since the file states %s. To judge by another uncertainty, give --resolution.",
			psim_quantity_label(own_hz, PSIM_SAMPLE_RATE).text);
}

static gboolean find_in_file_ticks(struct psim_timebase *timebase,
				   const struct psim_timebase_evidence *evidence, GError **error)
{
	const struct psim_header *header = evidence->header;

	*timebase = (struct psim_timebase){ .bus = { .time = PSIM_TIME_REAL,
						     .tick = header->tick,
						     .origin_s = header->origin_s } };
	take_rate(timebase, evidence);
	if (is_sampled(evidence)) {
		psim_rounded_times_find(timebase, evidence);
	} else if (header->stamps == PSIM_STAMPS_SAMPLES || header->stamps == PSIM_STAMPS_RECORDS) {
		return psim_counted_times_find(timebase, evidence, error);
	} else {
		timebase->samplerate_hz = NAN;
		timebase->bus.time =
			header->stamps == PSIM_STAMPS_EXACT ? PSIM_TIME_REAL : PSIM_TIME_UNITLESS;
		timebase->origin = header->stamps == PSIM_STAMPS_EXACT
					   ? "as a simulator's are"
					   : "since the simulation has no timescale";
	}
	return TRUE;
}

double psim_timebase_resolution(const struct psim_timebase_evidence *evidence)
{
	struct psim_timebase timebase = { .bus.tick = evidence->header->tick };

	if (!is_sampled(evidence))
		return evidence->header->stamps == PSIM_STAMPS_SAMPLES ||
		       evidence->header->stamps == PSIM_STAMPS_RECORDS;
	take_rate(&timebase, evidence);
	psim_rounded_times_find(&timebase, evidence);
	return timebase.bus.resolution_ticks;
}

static void override_resolution(struct psim_timebase *timebase, double resolution_s)
{
	struct psim_bus *bus = &timebase->bus;
	const double ticks = fmin(resolution_s / psim_tick_seconds(bus->tick, 1), 1e17);

	timebase->origin = "from --resolution";
	if (fabs(ticks - bus->resolution_ticks) <= 1e-6 * ticks)
		return;
	/* A decimal such as 2 ns must not come out a hair above a whole number of ticks. */
	bus->resolution_ticks = fabs(ticks - round(ticks)) < 1e-9 * ticks ? round(ticks) : ticks;
	bus->on_grid = FALSE;
	timebase->snap.period_ticks = 0;
}

gboolean psim_timebase_find(struct psim_timebase *timebase,
			    const struct psim_timebase_evidence *evidence, GError **error)
{
	const struct psim_options *options = evidence->request->options;
	struct psim_bus *bus = &timebase->bus;

	if (!find_in_file_ticks(timebase, evidence, error))
		return FALSE;
	if (bus->time != PSIM_TIME_REAL) {
		bus->tick = (struct psim_tick){ 1, 1 };
		bus->clock_hz = isnan(options->clock_hz) ? 0 : options->clock_hz;
		return TRUE;
	}
	if (!isnan(options->clock_hz))
		psim_text_add(evidence->warnings,
			      "--clock is not used, since the file has real times.");
	if (!isnan(options->resolution_s))
		override_resolution(timebase, options->resolution_s);
	if (timebase->snap.period_ticks > 0) {
		const double samples = bus->resolution_ticks / timebase->snap.period_ticks;

		bus->tick = psim_tick_of_rate(timebase->samplerate_hz);
		bus->on_grid = fabs(samples - 1) < 1e-6;
		bus->resolution_ticks = bus->on_grid ? 1 : samples;
	}
	return TRUE;
}
