#include "check/stated.h"

static void add_stated(struct psim_log *log, enum psim_row_id row, uint32_t pin, gboolean wrong)
{
	struct psim_measurement measurement = psim_measurement_exact(log, row, wrong);

	psim_log_add(log, row, &measurement, pin);
}

uint64_t psim_stated_judge(struct psim_log *log, const struct psim_timing *timing)
{
	const struct psim_result *result = log->result;
	uint64_t open =
		PSIM_PHASE_ROWS | PSIM_ROW_BIT(VSYNC_DELAY) | psim_rows_with(PSIM_SETUP_OR_HOLD);

	if (timing->drive != PSIM_DRIVE_UNSTATED)
		add_stated(log, PSIM_ROW_CONFIG_CLOCK_EDGE, PSIM_CK,
			   timing->drive != psim_drive_edge_for(result->check->latch_edge));
	PSIM_EACH_PIN (pin, PSIM_CONTROLS & log->panel->pins & ~log->bus->tied) {
		const enum psim_polarity stated = psim_timing_polarity_of(*timing, pin);

		if (stated != PSIM_POLARITY_UNSTATED)
			add_stated(log, PSIM_ROW_CONFIG_POLARITY, PSIM_BIT(pin),
				   stated != psim_panel_polarity(log->panel, PSIM_BIT(pin)));
	}
	PSIM_EACH_ROW (row, psim_rows_with(PSIM_TRAIT_STATED))
		open |= result->rows[row].count ? 0 : PSIM_SET(row);
	return open;
}
