/*
 * Decides what a bus is, before it is judged: whether CK can be used, the panel's input mode and
 * latching edge, and which pin starts a line. It goes by what the monitor saw in the start of the
 * capture. The same decision is made again from the whole capture, to see whether it holds.
 */
#ifndef PSIM_SURVEY_SURVEY_H
#define PSIM_SURVEY_SURVEY_H

#include "measure/hints.h"
#include "result/result.h"

/* Where the latches come from. */
enum psim_clocking {
	PSIM_CLOCKED_BY_CK,
	PSIM_CLOCKED_BY_RECORDS, /* The capture holds one record a clock. */
	PSIM_CLOCKED_BY_GUESS, /* No usable CK: clocks are estimated, and not counted. */
};

/* What the user has stated. */
struct psim_survey_request {
	const struct psim_panel *panel; /* May be NULL. */
	enum psim_input_mode input_mode;
	gboolean edge_given;
	enum psim_clock_edge latch_edge;
	const struct psim_timing *configured; /* What the source was set to; may be NULL. */
	const struct psim_image *expected; /* May be NULL. */
	gboolean draws_raster;
};

struct psim_survey {
	struct psim_panel *panel; /* With no choice left open; limitless if none was given. */
	struct psim_bus captured;
	struct psim_bus bus; /* The same, with only the pins that this panel uses. */
	uint64_t foreign; /* Pins that are probed, but that the panel has in no mode. */
	enum psim_clocking clocking;
	enum psim_clock_edge latch_edge;
	enum psim_aliasing aliasing;
	double alias_hz;
	uint32_t dead; /* Of CK, HSYNC and ENAB: those that the panel needs, and that never move. */
	double line_ticks; /* The usual line. Each is NAN if the capture does not show it. */
	double line_clocks;
	gboolean draws; /* Some picture is made of the latches. */
	gboolean gated_clock; /* With no panel: CK pauses between lines, as on an STN. */
	gboolean edge_shown; /* The latching edge was chosen to suit the source. */
	const char *mode_reason; /* NULL, or a clause on why the input mode was chosen. */
};

/* The most of a capture's start that is held for the survey. */
#define PSIM_SURVEY_BYTES ((size_t)20 << 20)

/* What the monitor is to expect. @survey is NULL while it is still being made. */
struct psim_bus_hints psim_survey_hints(const struct psim_survey_request *request,
					const struct psim_bus *bus,
					const struct psim_survey *survey);
/* Whether @activity, which is of the capture so far, shows all that is to be decided. */
gboolean psim_survey_has_enough(const struct psim_survey_request *request,
				const struct psim_bus *bus,
				const struct psim_bus_activity *activity);
/* @activity must be finished. */
struct psim_survey *psim_survey_new(const struct psim_survey_request *request,
				    const struct psim_bus *bus,
				    const struct psim_bus_activity *activity);
struct psim_survey *psim_survey_copy(const struct psim_survey *survey);
void psim_survey_free(struct psim_survey *survey);

/* The rows that are void if judged by @used, since the @whole capture decides otherwise. */
struct psim_contradiction {
	uint64_t rows;
	const char *what; /* NULL if the two agree; else such as "the input mode". */
};

struct psim_contradiction psim_survey_compare(const struct psim_survey *used,
					      const struct psim_survey *whole);
/* Adds what was chosen, and why, to the assumptions and the notes of @result. */
void psim_survey_explain(const struct psim_survey_request *request,
			 const struct psim_survey *survey, struct psim_result *result);

/* Whether @mode gives a picture's size that a panel can have. */
gboolean psim_mode_has_size(const struct psim_mode *mode);

/* Without a working HSYNC, on the panel or among the probes, each ENAB pulse starts a line. */
static inline gboolean psim_survey_paces_by_enab(const struct psim_survey *survey)
{
	return !(survey->bus.probed & ~(uint64_t)survey->dead & PSIM_HSYNC);
}

#endif
