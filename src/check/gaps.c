#include "check/gaps.h"

/* At a gap each pin may change once, and the cycles or lines on either side of it may be wrong. */
#define MOST_A_PIN 6

static gboolean is_across_gap(const struct psim_result *result, enum psim_row_id id,
			      const struct psim_measurement *measurement)
{
	const struct psim_mode *mode = &psim_longest_stretch(result->activity)->mode;
	const double frame_ticks = isnan(mode->frame_ticks) ? INFINITY : mode->frame_ticks;
	const double tick = (double)measurement->tick;
	const double near = 2 * fmax(mode->line_ticks, 0);

	/* A picture is wrong from the gap on, and its measurement lies at its first wrong pixel. */
	if (id == PSIM_ROW_PICTURE_MATCH)
		return psim_gap_lies_in(result->activity, tick - frame_ticks, tick + near);
	return psim_gap_lies_in(result->activity, fmin(tick, (double)measurement->from_tick) - near,
				fmax(tick, (double)measurement->to_tick) + near);
}

gboolean psim_gaps_excuse_row(const struct psim_result *result, struct psim_row *row)
{
	const uint64_t gaps = result->activity ? result->activity->gap_count : 0;
	const struct psim_row old = *row;
	uint64_t dropped = 0;

	if (!gaps || !row->violations || psim_row_types[row->id].class == PSIM_CLASS_POWER)
		return FALSE;
	row->worst_count = 0;
	for (const struct psim_measurement *each = old.worst; each < old.worst + old.worst_count;
	     each++) {
		if (each->verdict == PSIM_FAIL && is_across_gap(result, row->id, each))
			dropped++;
		else
			row->worst[row->worst_count++] = *each;
	}
	if (!dropped)
		return FALSE;
	if (!row->worst_count || row->worst[0].verdict != PSIM_FAIL) {
		*row = old;
		return row->violations <=
		       gaps * MOST_A_PIN * (uint64_t)MAX(__builtin_popcountll(row->faulty_pins), 1);
	}
	/* Only the worst few are kept, so the range is now theirs where a gap had set it. */
	row->violations -= dropped;
	for (const struct psim_measurement *each = old.worst; each < old.worst + old.worst_count;
	     each++) {
		if (!is_across_gap(result, row->id, each))
			continue;
		row->min = each->value == old.min ? NAN : row->min;
		row->max = each->value == old.max ? NAN : row->max;
	}
	for (size_t i = 0; i < row->worst_count; i++) {
		row->min = fmin(row->min, row->worst[i].value);
		row->max = fmax(row->max, row->worst[i].value);
	}
	if (row->worst[0].tick != old.worst[0].tick)
		g_clear_pointer(&row->trace, psim_trace_free);
	return FALSE;
}

void psim_gaps_void_frames(struct psim_result *result)
{
	struct psim_check_result *check = result->check;
	struct psim_frame_summary *frames = (struct psim_frame_summary *)check->frames->data;

	for (unsigned int i = 0; result->activity->gap_count && i < check->frames->len; i++) {
		const double end =
			i + 1 < check->frames->len
				? (double)frames[i + 1].tick
				: (double)frames[i].tick + fmax(result->mode.frame_ticks, 0);

		if (!psim_gap_lies_in(result->activity, (double)frames[i].tick, end))
			continue;
		check->frame_count -= frames[i].complete != FALSE;
		check->shown_is_sure &= frames[i].index != check->shown_frame;
		frames[i].complete = FALSE;
	}
}
