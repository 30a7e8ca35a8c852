/*
 * Latches with no CK to follow. With one record a clock, each tick is one. Otherwise each change of
 * a sync or ENAB gets one, which is all that counting lines needs, and if a picture is to be
 * drawn an estimated clock fills in between them.
 */
#include "model/latch-private.h"

void psim_latch_unclocked_init(struct psim_latch *latch, const struct psim_survey *survey)
{
	const struct psim_panel *panel = survey->panel;
	const struct psim_bus *bus = &survey->bus;
	const double clock_hz = 1e6 * psim_panel_typical(panel, PSIM_ROW_CLOCK_FREQUENCY, NAN);

	latch->line_pin = psim_survey_paces_by_enab(survey) ? PSIM_ENAB : PSIM_HSYNC;
	latch->line_clocks = psim_panel_typical(panel, PSIM_ROW_HSYNC_PERIOD, 1.25 * panel->width);
	if (latch->clocking == PSIM_CLOCKED_BY_RECORDS)
		latch->clock_ticks = 1;
	else if (!survey->draws)
		latch->line_pin = 0;
	else if (survey->line_ticks > 0)
		latch->clock_ticks = survey->line_ticks / latch->line_clocks;
	else if (bus->time == PSIM_TIME_REAL && clock_hz > 0)
		latch->clock_ticks = 1 / (clock_hz * psim_tick_seconds(bus->tick, 1));
}

static void take(struct psim_latch *latch, int64_t tick)
{
	if (latch->block.count == PSIM_BLOCK_SIZE)
		psim_latch_flush(latch);
	psim_latch_take(latch, tick, 0);
	latch->unlatched = 0;
}

/* No line keeps more than its capacity, so that an idle stretch need only be counted. */
static void run_until(struct psim_latch *latch, int64_t tick)
{
	if (latch->clock_ticks <= 0 || latch->next_tick >= (double)tick)
		return;

	const double due = fmin(ceil(((double)tick - latch->next_tick) / latch->clock_ticks), 1e15);
	const int64_t made =
		(int64_t)fmin(due, (double)(PSIM_LINE_CAPACITY - latch->steady_latches));

	for (int64_t i = 0; i < made; i++)
		take(latch, (int64_t)(latch->next_tick + (double)i * latch->clock_ticks));
	latch->steady_latches += made;
	if (latch->clocking == PSIM_CLOCKED_BY_RECORDS)
		latch->skipped += (int64_t)due - made;
	latch->next_tick = fmax(latch->next_tick + due * latch->clock_ticks, (double)tick);
}

/* The last line's time, over the panel's typical line length, is the best guess at a clock. */
static void keep_pace(struct psim_latch *latch, uint32_t begun, int64_t tick)
{
	if (begun & latch->line_pin) {
		const double clock_ticks = (double)(tick - latch->line_tick) / latch->line_clocks;

		if (latch->line_tick >= 0 &&
		    (latch->clock_ticks <= 0 || fabs(clock_ticks / latch->clock_ticks - 1) < 0.5))
			latch->clock_ticks = clock_ticks;
		latch->line_tick = tick;
	}
	if (begun & (PSIM_HSYNC | PSIM_ENAB))
		latch->next_tick = (double)tick + latch->clock_ticks / 2;
}

static void settle(struct psim_latch *latch)
{
	const int64_t *ticks = latch->control_ticks;

	if (latch->unlatched)
		take(latch, MAX(ticks[0], MAX(ticks[1], ticks[2])));
}

void psim_latch_unclocked_edge(struct psim_latch *latch, const struct psim_edge *edge)
{
	run_until(latch, edge->tick);
	if ((edge->levels ^ latch->levels) & ~edge->unknown & latch->inputs & PSIM_CONTROLS)
		settle(latch);

	const uint32_t changed = psim_latch_follow(latch, edge) & latch->inputs & PSIM_CONTROLS;

	if (changed)
		latch->steady_latches = 0;
	if (latch->clocking == PSIM_CLOCKED_BY_RECORDS)
		return;
	latch->unlatched |= changed;
	keep_pace(latch, changed & (latch->levels ^ latch->inverted), edge->tick);
}

void psim_latch_unclocked_stop(struct psim_latch *latch, int64_t tick)
{
	/* The last record counts even where the file ends on its tick. */
	run_until(latch, MAX(tick, (int64_t)latch->next_tick + 1));
	settle(latch);
}
