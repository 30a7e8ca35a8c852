#include "capture/pinmap/choice.h"

#include "capture/pinmap/waveforms.h"

#include <math.h>

/* Reasons to prefer one thing to another, the weightiest first. More is better. */
struct rank {
	int64_t reasons[16];
};

/* How a candidate's family lies in the pipeline, against the family that leads. */
enum stage {
	STAGE_UNKNOWN,
	STAGE_OTHER,
	STAGE_SAME,
};

struct chooser {
	const struct psim_candidates *candidates;
	struct psim_choice *choice;
	const struct psim_family *lead; /* NULL if no sync changes. */
	gboolean anything_live; /* If not, the waveforms decide nothing. */
	double stage_ticks; /* Edges nearer than this are of one clock. */
	enum psim_clock_fit *clock_fits;
};

static int compare_ranks(const struct rank *a, const struct rank *b)
{
	for (size_t i = 0; i < G_N_ELEMENTS(a->reasons); i++)
		if (a->reasons[i] != b->reasons[i])
			return a->reasons[i] > b->reasons[i] ? 1 : -1;
	return 0;
}

static gboolean are_copies(const struct psim_candidate *a, const struct psim_candidate *b)
{
	return a->waveform.digest == b->waveform.digest;
}

static uint32_t live_pins(const struct psim_family *family)
{
	uint32_t pins = 0;

	for (enum psim_pin pin = 0; pin <= PSIM_PIN_ENAB; pin++)
		if (pin != PSIM_PIN_CK && family->members[pin] &&
		    family->members[pin]->waveform.live)
			pins |= PSIM_BIT(pin);
	return pins;
}

/* The member that pulses once a line; NULL if none does. */
static const struct psim_candidate *line_pin(const struct psim_family *family)
{
	const uint32_t pins = family ? live_pins(family) & (PSIM_HSYNC | PSIM_ENAB) : 0;

	return pins ? family->members[psim_pins_first(pins)] : NULL;
}

static gboolean is_mapped(const struct psim_family *family)
{
	PSIM_EACH_PIN (pin, PSIM_CONTROLS)
		if (family->members[pin] && family->members[pin]->mapped)
			return TRUE;
	return FALSE;
}

static struct rank rank_family(const struct psim_family *family)
{
	const struct psim_candidate *line = line_pin(family);
	const struct psim_name_stem *stem = &family->stem;
	const uint32_t live = live_pins(family);

	return (struct rank){ {
		is_mapped(family),
		(live & PSIM_CONTROLS) != 0,
		/* An edge at the end of a reset is no sign of life. */
		line && line->waveform.activity.edges > 2,
		/* A bench's delayed copy of one sync is no port. */
		__builtin_popcount(live) > 1,
		-(int64_t)family->depth,
		!stem->is_input,
		stem->of_display || stem->is_output,
		(live & PSIM_DATA) != 0,
		stem->of_display,
		__builtin_popcount(live),
	} };
}

/* Whether @family has the lines of @other a few clocks later. */
static gboolean follows(const struct psim_family *family, const struct psim_family *other)
{
	const struct psim_candidate *ours = line_pin(family);
	const struct psim_candidate *theirs = ours ? other->members[ours->pin] : NULL;

	if (!theirs)
		return FALSE;

	const struct psim_activity *late = &ours->waveform.activity;
	const struct psim_activity *early = &theirs->waveform.activity;
	const int64_t cycle_ticks = psim_activity_cycle_ticks(late);

	if (!cycle_ticks ||
	    llabs(psim_activity_cycle_ticks(early) - cycle_ticks) > cycle_ticks / 1024)
		return FALSE;

	const int64_t lag_ticks =
		((late->last_rise_tick - early->last_rise_tick) % cycle_ticks + cycle_ticks) %
		cycle_ticks;

	return lag_ticks > 0 && lag_ticks <= cycle_ticks / 4;
}

/* Of two stages that are otherwise alike, the later is nearer the pins. */
static int compare_families(const struct psim_family *a, const struct psim_family *b)
{
	const struct rank one = rank_family(a);
	const struct rank other = rank_family(b);
	const int order = compare_ranks(&one, &other);
	const int later = follows(a, b) - follows(b, a);
	const int barer = a->scope == b->scope ? !*a->stem.words - !*b->stem.words : 0;

	if (order)
		return order;
	/* With no colours to go with it, "hs_d" is only there to find the edges of "hs". */
	return barer && (!later || !(live_pins(a) & PSIM_DATA)) ? barer : later;
}

static void choose_lead(struct chooser *chooser)
{
	const GPtrArray *families = chooser->candidates->families;

	if (!families->len)
		return;

	const struct psim_family *lead = families->pdata[0];

	for (unsigned int i = 1; i < families->len; i++)
		if (compare_families(families->pdata[i], lead) > 0)
			lead = families->pdata[i];
	if (!is_mapped(lead) && !(live_pins(lead) & PSIM_CONTROLS))
		return;
	chooser->lead = lead;
	for (unsigned int i = 0; i < families->len; i++) {
		const struct psim_family *rival = families->pdata[i];

		if (compare_families(rival, lead) != 0)
			continue;
		for (enum psim_pin pin = 0; pin <= PSIM_PIN_ENAB; pin++)
			if (rival->members[pin] && lead->members[pin] &&
			    !are_copies(rival->members[pin], lead->members[pin]))
				chooser->choice->outcomes[pin] = PSIM_UNDECIDED;
	}
}

/* Whatever their polarity, and though the look ahead may have ended between two of them. */
static gboolean change_together(const struct chooser *chooser, const struct psim_activity *a,
				const struct psim_activity *b)
{
	for (size_t i = 0; i < 2; i++)
		if ((double)llabs(a->recent_ticks[i] - b->recent_ticks[0]) <=
			    chooser->stage_ticks ||
		    (double)llabs(b->recent_ticks[i] - a->recent_ticks[0]) <= chooser->stage_ticks)
			return TRUE;
	return FALSE;
}

static enum stage stage_of_family(const struct chooser *chooser, const struct psim_family *family)
{
	const struct psim_family *lead = chooser->lead;
	const uint32_t shared = lead ? live_pins(family) & live_pins(lead) & PSIM_CONTROLS : 0;

	if (!shared)
		return STAGE_UNKNOWN;

	const enum psim_pin pin = psim_pins_first(shared);

	return change_together(chooser, &family->members[pin]->waveform.activity,
			       &lead->members[pin]->waveform.activity)
		       ? STAGE_SAME
		       : STAGE_OTHER;
}

/* A net has a name in each module that it passes, and any of them may tell. */
static enum stage stage_of(const struct chooser *chooser, const struct psim_candidate *candidate)
{
	const GPtrArray *list = chooser->candidates->lists[candidate->pin];
	enum stage stage = STAGE_UNKNOWN;

	for (unsigned int i = 0; i < list->len && stage != STAGE_SAME; i++) {
		const struct psim_candidate *copy = list->pdata[i];
		const enum stage told = are_copies(copy, candidate)
						? stage_of_family(chooser, copy->family)
						: stage;

		stage = MAX(stage, told);
	}
	return stage;
}

static gboolean is_beside_lead(const struct chooser *chooser,
			       const struct psim_candidate *candidate)
{
	return chooser->lead && candidate->family->scope == chooser->lead->scope;
}

/* The lead's own pin stands even if it is stuck or out of step: that is a fault to report. */
static gboolean is_member(const struct chooser *chooser, const struct psim_candidate *candidate)
{
	return candidate->family == chooser->lead && candidate->waveform.driven &&
	       (candidate->pin != PSIM_PIN_CK || !candidate->plain ||
		candidate->family->stem.is_output);
}

/* Such as an adder's operand "b". */
static gboolean is_stray_colour(const struct chooser *chooser,
				const struct psim_candidate *candidate)
{
	struct psim_candidate *const *members = candidate->family->members;

	return candidate->pin < PSIM_PIN_CK && chooser->lead && candidate->plain &&
	       !is_beside_lead(chooser, candidate) &&
	       !(members[PSIM_PIN_R0] && members[PSIM_PIN_G0] && members[PSIM_PIN_B0]);
}

static int64_t shared_words(const struct chooser *chooser, const struct psim_candidate *candidate)
{
	int64_t count = 0;

	for (char **word = candidate->family->stem.words; chooser->lead && *word; word++)
		count += g_strv_contains((const char *const *)chooser->lead->stem.words, *word);
	return count;
}

static struct rank rank_pin(const struct chooser *chooser, unsigned int index, enum psim_pin pin)
{
	const struct psim_candidate *candidate = chooser->candidates->lists[pin]->pdata[index];
	const enum stage stage =
		pin <= PSIM_PIN_ENAB ? stage_of(chooser, candidate) : STAGE_UNKNOWN;

	return (struct rank){ {
		is_member(chooser, candidate),
		!is_stray_colour(chooser, candidate),
		/* A strap or a supply need not change. */
		pin <= PSIM_PIN_ENAB && candidate->waveform.live,
		chooser->anything_live && candidate->waveform.driven,
		!candidate->analog,
		stage != STAGE_OTHER,
		is_beside_lead(chooser, candidate),
		stage == STAGE_SAME,
		shared_words(chooser, candidate),
		-(int64_t)candidate->family->depth,
		!candidate->family->stem.is_input,
		!candidate->plain,
		candidate->family->stem.is_output,
		-(int64_t)candidate->words,
	} };
}

static gboolean has_copy_in(const struct chooser *chooser, const struct psim_candidate *candidate,
			    const char *scope)
{
	const GPtrArray *list = chooser->candidates->lists[candidate->pin];

	for (unsigned int i = 0; i < list->len; i++) {
		const struct psim_candidate *copy = list->pdata[i];

		if (copy->family->scope == scope && are_copies(copy, candidate))
			return TRUE;
	}
	return FALSE;
}

/* What the other names of a clock's net say of it. */
struct clock_names {
	gboolean of_display;
	gboolean beside_lines; /* Some module has both it and the lead's lines. */
};

static struct clock_names names_of_clock(const struct chooser *chooser,
					 const struct psim_candidate *clock)
{
	const GPtrArray *list = chooser->candidates->lists[PSIM_PIN_CK];
	const struct psim_candidate *line = line_pin(chooser->lead);
	struct clock_names names = { 0 };

	for (unsigned int i = 0, tried = 0; i < list->len; i++) {
		const struct psim_candidate *copy = list->pdata[i];

		if (!are_copies(copy, clock))
			continue;
		names.of_display |= !copy->plain;
		if (line && !names.beside_lines && tried++ < 64)
			names.beside_lines = has_copy_in(chooser, line, copy->family->scope);
	}
	return names;
}

/* Every multiple of the pixel clock is in step with the pins too, so the slowest is taken. */
static struct rank rank_clock(const struct chooser *chooser, unsigned int index, enum psim_pin pin)
{
	const struct psim_candidate *clock = chooser->candidates->lists[pin]->pdata[index];
	const struct psim_candidate *line = line_pin(chooser->lead);
	const enum psim_clock_fit fit = chooser->clock_fits[index];
	const struct clock_names names = names_of_clock(chooser, clock);
	const double cycle_ticks = (double)psim_activity_cycle_ticks(&clock->waveform.activity);
	const double line_ticks =
		line ? (double)psim_activity_cycle_ticks(&line->waveform.activity) : 0;
	const gboolean in_step = fit != PSIM_CLOCK_UNRELATED;

	return (struct rank){ {
		is_member(chooser, clock),
		clock->waveform.live,
		!clock->analog,
		in_step,
		names.of_display,
		names.beside_lines,
		in_step && line_ticks >= cycle_ticks * chooser->candidates->wiring->request->width,
		in_step ? llround(4 * log2(cycle_ticks + 1)) : 0,
		names.of_display || fit == PSIM_CLOCK_LAUNCHES,
		is_beside_lead(chooser, clock),
		shared_words(chooser, clock),
		-(int64_t)clock->family->depth,
		!clock->plain,
		clock->family->stem.is_output,
		/* With no pin to go by, nothing tells two clocks apart. */
		in_step ? -(int64_t)clock->words : 0,
	} };
}

static enum psim_outcome outcome_of(const struct chooser *chooser,
				    const struct psim_candidate *best, gboolean tied)
{
	const gboolean is_beside = is_beside_lead(chooser, best);

	if (best->pin > PSIM_PIN_ENAB || !chooser->lead || is_member(chooser, best))
		return tied ? PSIM_UNDECIDED : PSIM_CHOSEN;
	if (is_stray_colour(chooser, best) ||
	    (!best->waveform.live && !(is_beside && best->waveform.driven)))
		return PSIM_LEFT_UNRELATED;
	if (best->pin == PSIM_PIN_CK || stage_of(chooser, best) != STAGE_OTHER)
		return tied ? PSIM_UNDECIDED : PSIM_CHOSEN;
	/* Without the syncs there would be no frames, and a port may be named unlike the others. */
	if (best->pin == PSIM_PIN_ENAB || (best->pin < PSIM_PIN_CK && !is_beside))
		return PSIM_LEFT_APART;
	return tied ? PSIM_UNDECIDED : PSIM_CHOSEN_APART;
}

static void choose_pin(const struct chooser *chooser, enum psim_pin pin)
{
	const GPtrArray *list = chooser->candidates->lists[pin];
	const struct psim_candidate *best = NULL;
	struct rank best_rank = { { -1 } };
	gboolean tied = FALSE;

	for (unsigned int i = 0; i < list->len; i++) {
		const struct rank rank =
			(pin == PSIM_PIN_CK ? rank_clock : rank_pin)(chooser, i, pin);
		const int order = compare_ranks(&rank, &best_rank);

		if (!best || order > 0) {
			best = list->pdata[i];
			best_rank = rank;
			tied = FALSE;
		} else if (order == 0) {
			tied |= !are_copies(best, list->pdata[i]);
		}
	}
	chooser->choice->best[pin] = best;
	if (best && chooser->choice->outcomes[pin] != PSIM_UNDECIDED)
		chooser->choice->outcomes[pin] = outcome_of(chooser, best, tied);
}

/* 0 if no clock runs. */
static double shortest_cycle_ticks(const GPtrArray *clocks)
{
	int64_t shortest = 0;

	for (unsigned int i = 0; i < clocks->len; i++) {
		const struct psim_candidate *clock = clocks->pdata[i];
		const int64_t cycle_ticks = psim_activity_cycle_ticks(&clock->waveform.activity);

		if (cycle_ticks && (!shortest || cycle_ticks < shortest))
			shortest = cycle_ticks;
	}
	return (double)shortest;
}

static gboolean clocks_differ(const struct chooser *chooser)
{
	const GPtrArray *clocks = chooser->candidates->lists[PSIM_PIN_CK];
	const struct psim_candidate *first = NULL;

	for (unsigned int i = 0; i < clocks->len; i++) {
		const struct psim_candidate *clock = clocks->pdata[i];

		if (clock->waveform.live && first && !are_copies(first, clock))
			return TRUE;
		first = first || !clock->waveform.live ? first : clock;
	}
	return FALSE;
}

static gboolean choose_clock(struct chooser *chooser, struct psim_opening *opening, GError **error)
{
	const struct psim_candidate *pins[PSIM_PIN_COUNT] = { NULL };
	g_autofree enum psim_clock_fit *fits =
		g_new0(enum psim_clock_fit, chooser->candidates->lists[PSIM_PIN_CK]->len + 1);

	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		if (chooser->choice->outcomes[pin] < PSIM_LEFT_APART)
			pins[pin] = chooser->choice->best[pin];
	if (clocks_differ(chooser) &&
	    !psim_waveforms_fit_clocks(chooser->candidates, pins, opening, fits, error))
		return FALSE;
	chooser->clock_fits = fits;
	choose_pin(chooser, PSIM_PIN_CK);
	chooser->clock_fits = NULL;
	return TRUE;
}

static gboolean is_anything_live(const struct psim_candidates *candidates)
{
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		for (unsigned int i = 0; i < candidates->lists[pin]->len; i++)
			if (((struct psim_candidate *)candidates->lists[pin]->pdata[i])
				    ->waveform.live)
				return TRUE;
	return FALSE;
}

gboolean psim_choose(const struct psim_candidates *candidates, uint64_t open,
		     struct psim_opening *opening, struct psim_choice *choice, GError **error)
{
	struct chooser chooser = {
		.candidates = candidates,
		.choice = choice,
		.anything_live = is_anything_live(candidates),
		.stage_ticks = 0.75 * shortest_cycle_ticks(candidates->lists[PSIM_PIN_CK]),
	};

	choose_lead(&chooser);
	for (enum psim_pin pin = 0; pin < PSIM_PIN_COUNT; pin++)
		if (pin != PSIM_PIN_CK)
			choose_pin(&chooser, pin);
	if ((open & PSIM_CK) && !choose_clock(&chooser, opening, error))
		return FALSE;
	PSIM_EACH_PIN (pin, chooser.anything_live ? 0 : open)
		if (psim_candidates_compete(candidates, pin))
			choice->outcomes[pin] = PSIM_UNDECIDED;
	return TRUE;
}
