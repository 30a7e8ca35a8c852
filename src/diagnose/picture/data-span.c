#include "diagnose/picture/data-span.h"

#include "base/text.h"
#include "diagnose/finding.h"

#define MOST_LINES 2048
/* In blanking a sound source may go to black, and then show the next pixel early. */
#define BLANKING_CHANGES 2

static void note_levels(struct psim_data_span *span, const struct psim_panel *panel,
			const struct psim_line *line)
{
	const gboolean by_enab = line->enab_start.seen && line->enab_end.seen;
	const int64_t first =
		by_enab ? psim_line_clock(line, &line->enab_start) : panel->first_clock;
	const int64_t end = by_enab ? psim_line_clock(line, &line->enab_end) : first + panel->width;

	if (!psim_line_is_whole(line) || line->unknown || by_enab != line->enab_ever || first < 0 ||
	    end >= (int64_t)line->kept)
		return;
	span->high_at_end |= line->levels[end - 1] & PSIM_DATA;
	span->high_in_blanking |=
		line->levels[first ? first / 2 : (end + (int64_t)line->kept) / 2] & PSIM_DATA;
}

void psim_data_span_line(struct psim_data_span *span, const struct psim_panel *panel,
			 const struct psim_line *line)
{
	/* A spike that the panel takes for HSYNC cuts one line in two, and moves nothing else. */
	const gboolean is_usual = line->kept == span->line_clocks;

	span->line_clocks = line->kept;
	note_levels(span, panel, line);
	if (line->enab_ever)
		span->lines = MOST_LINES;
	if (span->lines == MOST_LINES || !is_usual || !psim_line_is_whole(line) || line->unknown)
		return;
	span->lines++;
	for (size_t clock = 1, outside = 0; clock < line->kept; clock++) {
		if ((line->levels[clock] ^ line->levels[clock - 1]) & PSIM_DATA) {
			span->first = span->first ? MIN(span->first, clock) : clock;
			span->last = MAX(span->last, clock);
			outside += (int64_t)clock < panel->first_clock ||
				   (int64_t)clock > panel->first_clock + panel->width;
			span->most_outside = MAX(span->most_outside, (uint32_t)outside);
		}
	}
}

/* Black margins hide the picture's edges, so only pixels outside the window prove that it is off.
 */
void psim_data_span_remark(const struct psim_data_span *span, const struct psim_log *log)
{
	struct psim_result *result = log->result;
	const int64_t start = log->panel->first_clock;
	const int64_t early = start - (int64_t)span->first;
	const int64_t late = (int64_t)span->last - start - log->panel->width;

	if (start < 0 || !span->first || (early > 0) == (late > 0) ||
	    log->clocking == PSIM_CLOCKED_BY_GUESS ||
	    (!(log->bus->probed & PSIM_ENAB) && log->panel->mode != PSIM_INPUT_SYNC) ||
	    result->activity->pins[PSIM_PIN_ENAB].edges || psim_findings_spoil_picture(result))
		return;

	g_autofree char *evidence = psim_text_printf(
		"ENAB stays low, so the panel takes its pixels from clock %" G_GINT64_FORMAT
		", but the data start at clock %zu and end at clock %zu: the picture lies at least %s too far %s.",
		start, span->first, span->last,
		psim_quantity_label((double)MAX(early, late), PSIM_PIXELS).text,
		early > 0 ? "left" : "right");
	g_autofree char *remedy = psim_text_printf(
		"If ENAB should pulse, check its pin multiplexing; if not, move as much from %s to %s.",
		psim_findings_setting(result, early > 0 ? PSIM_SETTING_HFRONT : PSIM_SETTING_HBACK),
		psim_findings_setting(result,
				      early > 0 ? PSIM_SETTING_HBACK : PSIM_SETTING_HFRONT));
	/* Sampling may move either HSYNC or the colours by a clock. */
	const gboolean is_proven = MAX(early, late) > (log->bus->resolution_ticks > 0 ? 2 : 0) &&
				   (early == -late || span->most_outside > BLANKING_CHANGES);
	const gboolean is_explained =
		psim_finding_is_made(result, PSIM_FINDING_PICTURE_OFFSET) ||
		psim_finding_is_made(result, PSIM_FINDING_PORCH_INCLUDES_SYNC) ||
		psim_finding_is_made(result, PSIM_FINDING_INVERTED_HSYNC) ||
		psim_result_rows_with(result, PSIM_PASS) & PSIM_ROW_BIT(PICTURE_MATCH);

	if (is_proven && !is_explained)
		psim_finding_add(result, PSIM_FINDING_PICTURE_OFFSET, PSIM_ROW_BIT(PICTURE_MATCH),
				 g_steal_pointer(&evidence), g_steal_pointer(&remedy));
	else
		psim_text_add(result->notes, "%s %s", evidence, remedy);
}
