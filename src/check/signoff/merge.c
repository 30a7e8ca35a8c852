#include "check/signoff/signoff.h"

#include "base/text.h"
#include "check/coverage.h"
#include "check/verdict.h"

const struct psim_result *psim_signoff_next(const struct psim_result *result,
					    const struct psim_result *part)
{
	gboolean past = !part;

	for (unsigned int i = 0; i < result->signoff->hookups->len; i++) {
		const struct psim_result *each = psim_hookup_at(result, i)->result;

		if (past && each)
			return each;
		past |= each == part;
	}
	return NULL;
}

static gboolean is_by_pin(enum psim_row_id id)
{
	return psim_row_has(id, PSIM_SETUP_OR_HOLD) || id == PSIM_ROW_SIGNAL_LEVELS;
}

static gboolean has_pins(const struct psim_result *part, enum psim_row_id id)
{
	const uint64_t pins = psim_panel_row_pins(part->panel, id);

	return pins && !(pins & ~part->bus.probed);
}

/* The pins that some capture has decided, and those that one has measured. */
static uint64_t settled_pins(const struct psim_result *result, enum psim_row_id id,
			     uint64_t *measured)
{
	uint64_t pins = 0;

	*measured = 0;
	PSIM_EACH_CAPTURE (part, result) {
		pins |= psim_row_decided_pins(&part->rows[id]);
		*measured |= part->rows[id].count ? part->rows[id].pins : 0;
	}
	return pins;
}

/*
 * The worst of those with @verdict, which a waiver changes unless it is left @aside. One that is
 * open must be so on a pin that nothing has @settled.
 */
static const struct psim_result *worst_with(const struct psim_result *result, enum psim_row_id id,
					    enum psim_verdict verdict, gboolean aside,
					    uint64_t settled)
{
	const struct psim_result *worst = NULL;

	PSIM_EACH_CAPTURE (part, result) {
		const struct psim_row *row = &part->rows[id];

		if (!row->reported || (aside ? row->unwaived : row->verdict) != verdict ||
		    (verdict == PSIM_INCONCLUSIVE && settled && !(row->undecided_pins & ~settled)))
			continue;
		/* Of captures with no measurement, one that has the pins gives the better reason.
		 */
		if (!worst ||
		    (!worst->rows[id].count && has_pins(part, id) && !has_pins(worst, id)) ||
		    (row->count && !(row->worst[0].margin >= worst->rows[id].worst[0].margin &&
				     worst->rows[id].count)))
			worst = part;
	}
	return worst;
}

/* Each pin's figures are those of the captures that decide it; failing that, of any. */
static void merge_windows(struct psim_result *result)
{
	for (int decided = TRUE; decided >= FALSE; decided--) {
		uint32_t open = 0;

		PSIM_EACH_PIN (pin, PSIM_DATA | PSIM_CONTROLS)
			open |= isnan(result->check->windows[pin].setup_ns) ? PSIM_BIT(pin) : 0;
		PSIM_EACH_CAPTURE (part, result) {
			PSIM_EACH_PIN (pin,
				       open & (decided ? part->check->proven_pins : UINT32_MAX)) {
				struct psim_pin_window *window = &result->check->windows[pin];
				const struct psim_pin_window *own = &part->check->windows[pin];
				const struct psim_pin_window old = *window;

				*window = isnan(old.setup_ns) ? *own : old;
				window->setup_ns = fmin(old.setup_ns, own->setup_ns);
				window->hold_ns = fmin(old.hold_ns, own->hold_ns);
			}
		}
	}
}

/* Each capture left some pin open, and another has settled it. The least window is then the worst.
 */
static void pass_by_windows(struct psim_result *result, struct psim_row *row, uint64_t pins)
{
	struct psim_measurement *worst = &row->worst[0];

	*worst = (struct psim_measurement){ .value = INFINITY,
					    .min = worst->min,
					    .max = worst->max,
					    .tick = -1,
					    .place = { -1, -1, -1 } };
	PSIM_EACH_PIN (pin, pins & (PSIM_DATA | PSIM_CONTROLS)) {
		const struct psim_pin_window *window = &result->check->windows[pin];

		worst->value =
			fmin(worst->value, psim_row_side(row->id) == PSIM_SETUP ? window->setup_ns
										: window->hold_ns);
	}
	worst->margin = worst->value - worst->min;
	row->min = worst->value;
	row->worst_count = 1;
	row->uncertainty = row->needed_rate_hz = NAN;
	row->unwaived = PSIM_PASS;
	g_clear_pointer(&row->reason, g_free);
}

static void add_up(const struct psim_result *result, struct psim_row *row, uint64_t settled)
{
	row->violations = 0;
	row->undecided = row->unwaived == PSIM_INCONCLUSIVE ? row->undecided : 0;
	PSIM_EACH_CAPTURE (part, result) {
		const struct psim_row *own = &part->rows[row->id];

		row->pins |= own->count ? own->pins : 0;
		if (own->verdict == PSIM_WAIVED && row->verdict != PSIM_WAIVED)
			continue;
		row->violations += own->violations;
		row->faulty_pins |= own->faulty_pins;
		row->undecided_pins |= own->undecided_pins;
		if (own->count &&
		    (own->unwaived != PSIM_INCONCLUSIVE || row->unwaived == PSIM_INCONCLUSIVE)) {
			row->min = fmin(row->min, own->min);
			row->max = fmax(row->max, own->max);
		}
	}
	row->undecided_pins &= row->unwaived == PSIM_PASS ? 0 : ~settled;
}

static const struct psim_result *source_of(const struct psim_result *result, enum psim_row_id id,
					   uint64_t settled, uint64_t open)
{
	const enum psim_verdict order[] = {
		PSIM_FAIL,	     open ? PSIM_INCONCLUSIVE : PSIM_PASS,
		PSIM_PASS,	     PSIM_INCONCLUSIVE,
		PSIM_NOT_APPLICABLE, PSIM_NOT_MEASURED
	};
	/* One capture's waiver must not hide what another leaves failed or open. */
	const struct psim_result *source = worst_with(result, id, PSIM_FAIL, FALSE, 0);

	if (!source && open)
		source = worst_with(result, id, PSIM_INCONCLUSIVE, FALSE, settled);
	for (size_t i = 0; i < G_N_ELEMENTS(order) && !source; i++)
		source = worst_with(result, id, order[i], TRUE, i == 1 ? settled : 0);
	return source;
}

/* Returns the pins for which the row is decided. */
static uint64_t merge_row(struct psim_result *result, enum psim_row_id id)
{
	uint64_t measured;
	const uint64_t settled = settled_pins(result, id, &measured);
	const uint64_t open = is_by_pin(id) ? measured & ~settled : 0;
	const struct psim_result *source = source_of(result, id, settled, open);
	struct psim_row *row = &result->rows[id];

	if (!source) {
		row->reported = psim_panel_has_row(result->panel, id) &&
				psim_row_types[id].class == PSIM_CLASS_TIMING;
		row->unwaived = PSIM_NOT_MEASURED;
		row->reason = g_strdup("No capture has been made yet.");
		return 0;
	}
	result->signoff->sources[id] = source;
	*row = source->rows[id];
	row->trace = NULL;
	row->reason = g_strdup(row->reason);
	if (row->unwaived == PSIM_INCONCLUSIVE && psim_row_has(id, PSIM_SETUP_OR_HOLD) && settled &&
	    !open)
		pass_by_windows(result, row, settled);
	add_up(result, row, settled);
	return settled;
}

void psim_signoff_merge(struct psim_result *result, uint64_t waived)
{
	uint64_t settled[PSIM_ROW_COUNT] = { 0 };

	merge_windows(result);
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		struct psim_row *row = &result->rows[id];

		/* A capture with no bus in it does not show the input mode, and may have other
		 * rows. */
		if (id == PSIM_ROW_PICTURE_MATCH || !psim_panel_has_row(result->panel, id))
			continue;
		settled[id] = merge_row(result, id);
		row->verdict = (waived & PSIM_SET(id)) || row->verdict == PSIM_WAIVED
				       ? PSIM_WAIVED
				       : row->unwaived;
	}
	psim_coverage_sort_pins(result, settled);
}

/* What a hook-up probes for, and no capture shows. */
static void list_unmeasured(struct psim_result *result, const struct psim_hookup *hookup)
{
	const uint64_t analog = hookup->result->bus.analog;
	const uint64_t lamp = PSIM_BLEN | PSIM_SET(PSIM_PIN_VBRT);

	PSIM_EACH_ROW (id, psim_verdict_rows(result->panel, PSIM_BIT(PSIM_CLASS_POWER))) {
		const struct psim_row *own = &hookup->result->rows[id];
		const uint64_t pins = psim_panel_row_pins(result->panel, id);
		const gboolean is_asked = id == PSIM_ROW_BACKLIGHT_SEQUENCE
						  ? (analog & PSIM_SET(PSIM_PIN_VINB)) &&
							    (hookup->result->bus.probed & lamp)
						  : pins && !(pins & ~analog);

		if (is_asked && result->rows[id].verdict == PSIM_NOT_MEASURED &&
		    own->verdict == PSIM_NOT_MEASURED) {
			psim_text_add(result->signoff->to_do,
				      "Make %s again, since %s does not show %s. %s", hookup->name,
				      hookup->path, psim_row_types[id].id, own->reason);
			return;
		}
	}
}

/* Returns those of the @open pins that it speaks of. */
static uint32_t list_hookup(struct psim_result *result, const struct psim_hookup *hookup,
			    uint32_t open)
{
	const struct psim_result *part = hookup->result;
	GPtrArray *to_do = result->signoff->to_do;

	if (hookup->flaw)
		psim_text_add(to_do, "Make %s again, as %s%s%s. %s", hookup->name, hookup->path,
			      hookup->map ? ": " : "", hookup->map ? hookup->map : "",
			      hookup->flaw);
	else if (!part)
		psim_text_add(to_do, "Make %s, as %s%s%s.%s", hookup->name, hookup->path,
			      hookup->map ? ": " : "", hookup->map ? hookup->map : "",
			      hookup->planned_pins && !(hookup->planned_pins & PSIM_CK)
				      ? " To do without the scope, delete that group from the plan."
				      : "");
	if (!part)
		return (uint32_t)hookup->planned_pins & open;

	const uint32_t own = open & (uint32_t)part->bus.probed;
	const uint32_t moving = own & psim_moving_pins(part->activity);
	g_autofree char *coarse = psim_pins_text(moving);
	g_autofree char *still = psim_pins_text(own & ~moving);
	double rate_hz = NAN;

	PSIM_EACH_ROW (id, psim_result_rows_with(part, PSIM_INCONCLUSIVE) &
				   psim_result_rows_with(result, PSIM_INCONCLUSIVE))
		rate_hz = fmax(rate_hz, part->rows[id].needed_rate_hz);
	if (part->check->held_back)
		psim_text_add(to_do, "Make %s again, since in %s %s.", hookup->name, hookup->path,
			      part->check->held_back);
	else
		list_unmeasured(result, hookup);
	if (moving)
		psim_text_add(to_do, "Make %s again%s%s: it leaves %s open.", hookup->name,
			      rate_hz > 0 ? " at " : "",
			      rate_hz > 0 ? psim_quantity_label(rate_hz, PSIM_SAMPLE_RATE).text
					  : "",
			      coarse);
	if (own & ~moving)
		psim_text_add(to_do, "Make %s again with a picture that moves %s.", hookup->name,
			      still);
	return own;
}

/* Whether both of @pin's rows are waived: for the board, or in a capture that probes it. */
static gboolean needs_no_proof(const struct psim_result *result, enum psim_pin pin, uint64_t waived)
{
	const enum psim_row_id setup = psim_row_of_pin(pin, PSIM_SETUP);
	const enum psim_row_id hold = psim_row_of_pin(pin, PSIM_HOLD);

	PSIM_EACH_CAPTURE (part, result)
		if ((part->bus.probed & PSIM_SET(pin)) &&
		    part->rows[setup].verdict == PSIM_WAIVED &&
		    part->rows[hold].verdict == PSIM_WAIVED)
			return TRUE;
	return (waived & PSIM_SET(setup)) && (waived & PSIM_SET(hold));
}

void psim_signoff_conclude(struct psim_result *result, uint64_t waived)
{
	struct psim_signoff_result *signoff = result->signoff;
	uint32_t open = result->check->unproven_pins;
	uint32_t unplanned;

	PSIM_EACH_PIN (pin, open)
		if (needs_no_proof(result, pin, waived))
			open &= ~PSIM_BIT(pin);
	unplanned = open;
	for (unsigned int i = 0; i < signoff->hookups->len; i++)
		unplanned &= ~list_hookup(result, psim_hookup_at(result, i), open);

	g_autofree char *pins = psim_pins_text(unplanned);

	if (unplanned)
		psim_text_add(signoff->to_do, "Add a hook-up with CK and %s to the plan.", pins);
	psim_result_conclude(result);
	if (signoff->to_do->len && result->verdict != PSIM_FAIL)
		result->check->held_back =
			psim_text_printf("%u step%s still to do", signoff->to_do->len,
					 signoff->to_do->len == 1 ? " is" : "s are");
	psim_result_conclude(result);
}
