/* Each timing row of each built-in panel, on each limit and one step past it. */
#include "support/rig.h"

#define NONE NAN

/* As the datasheet has it. Lines are 800 clocks, with an HSYNC pulse of 96, where that matters. */
struct limit {
	const char *id;
	double min;
	double max;
};

static const struct limit vglba[] = {
	{ "clock.frequency", 22.66, 27.69 },
	{ "clock.duty", 40, 60 },
	{ "data.setup", 10, NONE },
	{ "data.hold", 10, NONE },
	{ "hsync.setup", 10, NONE },
	{ "hsync.hold", 10, NONE },
	{ "vsync.setup", 10, NONE },
	{ "vsync.hold", 10, NONE },
	{ "enab.setup", 10, NONE },
	{ "enab.hold", 10, NONE },
	{ "hsync.period", 770, 850 },
	{ "hsync.period-time", 30, NONE },
	{ "hsync.width", 5, NONE },
	{ "enab.width", 640, 640 },
	{ "enab.start", 112, 175 },
	{ "enab.idle", NONE, 0 },
	{ "vsync.period", 515, 560 },
	{ "vsync.width", 1, 5 },
	{ "vsync.phase", 0, 4 },
	{ "vsync.delay", 10, NONE },
	{ "display.first-line", 2, 76 },
	{ "display.columns", 640, NONE },
	{ "display.lines", 480, 480 },
	{ 0 },
};

static const struct limit qvga[] = {
	{ "clock.frequency", NONE, 7 },
	{ "clock.duty", 40, 60 },
	{ "data.setup", 12, NONE },
	{ "data.hold", 12, NONE },
	{ "hsync.setup", 12, NONE },
	{ "hsync.hold", 12, NONE },
	{ "vsync.setup", 12, NONE },
	{ "vsync.hold", 12, NONE },
	{ "enab.setup", 12, NONE },
	{ "enab.hold", 12, NONE },
	{ "hsync.period", 360, 450 },
	{ "hsync.width", 5, NONE },
	{ "enab.width", 320, 320 },
	{ "enab.start", 36, 88 },
	{ "enab.idle", NONE, 0 },
	{ "vsync.period", 251, 280 },
	{ "vsync.width", 1, 5 },
	{ "display.first-line", 2, 38 },
	{ "display.columns", 320, NONE },
	{ "display.lines", 240, 240 },
	{ 0 },
};

static const struct limit from_rise[] = {
	{ "clock.frequency", 22.66, 27.69 },
	{ "clock.duty", 40, 60 },
	{ "data.setup", 5, NONE },
	{ "data.hold", 10, NONE },
	{ "hsync.setup", 10, NONE },
	{ "hsync.hold", 10, NONE },
	{ "enab.setup", 5, NONE },
	{ "enab.hold", 10, NONE },
	{ "hsync.period", 770, 850 },
	{ "hsync.period-time", 30, NONE },
	{ "hsync.width", 2, 200 },
	{ "enab.width", 2, 800 - 10 },
	{ "enab.idle", NONE, 0 },
	{ "vsync.period", 515, 560 },
	{ "vsync.width", 2, 34 },
	{ "display.first-line", 34, 34 },
	{ "display.columns", 640, NONE },
	{ 0 },
};

static gboolean counts_from_rise(const char *panel)
{
	return bus_for(panel).hsync_clocks == 96;
}

/* For rows that need whole lines, but few. */
static void shorten_frame(struct bus *bus)
{
	bus->frame_lines = 5;
	bus->vsync_lines = 2;
	bus->first_line = 2;
	bus->height = 2;
}

/* For rows that need a whole frame, of lines of any length. */
static void shorten_lines(struct bus *bus)
{
	bus->line_clocks = 12;
	bus->hsync_clocks = 4;
	bus->first_clock = 6;
	bus->width = 4;
}

static uint32_t vsync_within_a_line(const struct bus *bus G_GNUC_UNUSED, struct bus_position at,
				    uint32_t levels)
{
	return at.line == 0 && at.clock == 3 ? levels & ~PSIM_VSYNC : levels;
}

/* `data` holds the first clock of line 2 with ENAB high, and how many have it. */
static uint32_t long_enab(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	const int *span = bus->data;
	const int clock = (at.line - 2) * bus->line_clocks + at.clock - span[0];

	return (levels & ~PSIM_ENAB) | (clock >= 0 && clock < span[1] ? PSIM_ENAB : 0);
}

static void set_time(struct rig *rig, struct bus *bus, enum psim_row_id row, double limit, int step)
{
	static const enum psim_pin pins[] = { PSIM_PIN_G0 + 3, PSIM_PIN_HSYNC, PSIM_PIN_VSYNC,
					      PSIM_PIN_ENAB };
	const unsigned int nth = row - PSIM_ROW_DATA_SETUP;
	const double value_ps = 1000 * limit + step;

	if (row == PSIM_ROW_CLOCK_FREQUENCY) {
		rig->exact_rate_hz = round(limit * 1e6) * 100000;
		bus->period_ps = 100000 - step;
		bus->high_ps = 50000;
	} else if (row == PSIM_ROW_CLOCK_DUTY) {
		bus->high_ps = bus->period_ps * limit / 100 + step;
	} else if (row == PSIM_ROW_HSYNC_PERIOD_TIME) {
		bus->period_ps = (1e6 * limit + step) / bus->line_clocks;
	} else if (row == PSIM_ROW_VSYNC_DELAY) {
		bus->vsync_clock = 0;
		bus->delays_ps[PSIM_PIN_VSYNC] = value_ps;
	} else {
		bus->delays_ps[pins[nth / 2]] = bus->high_ps + (nth % 2 ? value_ps : -value_ps);
	}
}

static void set_clocks(const char *panel, struct bus *bus, enum psim_row_id row, int clocks)
{
	const int line_start = counts_from_rise(panel) ? bus->hsync_clocks : 0;
	int *span = bus->data;

	if (row == PSIM_ROW_HSYNC_PERIOD) {
		bus->line_clocks = clocks;
	} else if (row == PSIM_ROW_HSYNC_WIDTH) {
		bus->hsync_clocks = clocks;
	} else if (row == PSIM_ROW_ENAB_START) {
		bus->first_clock = line_start + clocks;
	} else if (row == PSIM_ROW_VSYNC_PHASE) {
		bus->enab_low = TRUE;
		bus->vsync_clock = clocks;
	} else if (row == PSIM_ROW_VSYNC_LEAD) {
		bus->vsync_clock = line_start - clocks;
	} else if (row == PSIM_ROW_DISPLAY_COLUMNS) {
		bus->frame_lines = 38;
		bus->first_line = 34;
		bus->first_clock = bus->line_clocks + line_start - clocks;
	} else {
		bus->alter = long_enab;
		span[0] = row == PSIM_ROW_ENAB_IDLE ? line_start : bus->first_clock;
		span[1] = row == PSIM_ROW_ENAB_IDLE ? bus->line_clocks - 1 + clocks : clocks;
	}
}

static void set_lines(const char *panel, struct bus *bus, enum psim_row_id row, int lines)
{
	if (row == PSIM_ROW_VSYNC_PERIOD) {
		bus->frame_lines = lines;
	} else if (row == PSIM_ROW_VSYNC_WIDTH) {
		bus->vsync_lines = lines;
		bus->alter = lines ? NULL : vsync_within_a_line;
	} else if (row == PSIM_ROW_DISPLAY_FIRST_LINE) {
		bus->first_line = lines;
	} else if (counts_from_rise(panel) || bus->enab_low) {
		bus->frame_lines = bus->first_line + lines;
	} else {
		bus->height = lines;
	}
}

/* @step is -1, 0 or 1: a clock, a line or a picosecond. */
static void try_value(const char *panel, struct bus bus, enum psim_row_id row, double limit,
		      int step)
{
	const struct psim_row_type *type = &psim_row_types[row];
	struct rig rig = { .panel = panel };
	int span[2] = { 0 };

	bus.data = span;
	if (type->dimension == PSIM_LINES && row != PSIM_ROW_ENAB_IDLE) {
		shorten_lines(&bus);
		set_lines(panel, &bus, row, (int)limit + step);
	} else if (type->dimension == PSIM_CLOCKS || row == PSIM_ROW_ENAB_IDLE) {
		shorten_frame(&bus);
		set_clocks(panel, &bus, row, (int)limit + step);
	} else {
		shorten_frame(&bus);
		set_time(&rig, &bus, row, limit, step);
	}

	g_autoptr(psim_result) result = rig_check_bus(&rig, &bus);
	const struct psim_row *judged = &result->rows[row];

	if (judged->verdict != (step ? PSIM_FAIL : PSIM_PASS))
		fail_msg("%s: %s at %g%+d is %s", panel, type->id, limit, step,
			 psim_verdict_name(judged->verdict));
	if (!step)
		assert_near(judged->worst[0].margin, 0, 1e-9);
}

/* Returns the rows that it tried. */
static uint64_t try_limits(const char *panel, struct bus bus, const struct limit *limits)
{
	uint64_t rows = 0;

	for (const struct limit *limit = limits; limit->id; limit++) {
		enum psim_row_id row = 0;

		assert_true(psim_row_find(limit->id, &row, NULL));
		rows |= PSIM_SET(row);
		for (int step = 0; step <= 1; step++) {
			if (!isnan(limit->min))
				try_value(panel, bus, row, limit->min, -step);
			if (!isnan(limit->max))
				try_value(panel, bus, row, limit->max, step);
		}
	}
	return rows;
}

static void try_panel(const char *name, const struct limit *shared, const struct limit *own)
{
	g_autoptr(psim_panel) panel = psim_panel_load(name, NULL);
	const uint64_t tried =
		try_limits(name, bus_for(name), shared) | try_limits(name, bus_for(name), own);

	for (enum psim_row_id row = 0; row < PSIM_ROW_SIGNAL_DEFINED; row++)
		assert_int_equal(psim_panel_has_row(panel, row), (tried & PSIM_SET(row)) != 0);
}

#define LIMITS(...) ((const struct limit[]){ __VA_ARGS__, { 0 } })

TEST(tcg057vglba_holds_to_its_datasheet)
{
	try_panel("TCG057VGLBA", vglba, LIMITS({ 0 }));
}

TEST(tcg057qvlba_holds_to_its_datasheet)
{
	try_panel("TCG057QVLBA", qvga, LIMITS({ "hsync.period-time", 50, NONE }));
}

TEST(stcg057qvlab_holds_to_its_datasheet)
{
	try_panel("STCG057QVLAB", qvga, LIMITS({ 0 }));
}

TEST(tcg057vg1ca_holds_to_its_datasheet)
{
	try_panel("TCG057VG1CA", from_rise,
		  LIMITS({ "enab.start", 44, 104 }, { "vsync.lead", 2, 800 - 96 },
			 { "display.lines", 480, NONE }));
}

TEST(tcg062hvlda_holds_to_its_datasheet)
{
	try_panel("TCG062HVLDA", from_rise,
		  LIMITS({ "enab.start", 44, 800 - 664 }, { "vsync.lead", 2, 800 - 96 - 1 },
			 { "display.lines", 240, NONE }));
}

TEST(a_frame_with_enab_low_has_limits_of_its_own)
{
	struct bus bus = bus_for("TCG057VGLBA");

	bus.enab_low = TRUE;
	try_limits("TCG057VGLBA", bus,
		   LIMITS({ "vsync.period", 515, 535 }, { "display.lines", 480, NONE }));
}

TEST(a_limit_that_rests_on_the_line_follows_the_line)
{
	struct bus bus = bus_for("TCG062HVLDA");

	bus.line_clocks = 840;
	bus.hsync_clocks = 20;
	try_limits("TCG062HVLDA", bus,
		   LIMITS({ "enab.start", NONE, 176 }, { "enab.width", NONE, 830 },
			  { "vsync.lead", NONE, 819 }));
}

TEST(a_whole_frame_on_many_limits_at_once_passes)
{
	struct bus bus = bus_for("TCG057QVLBA");

	bus.high_ps = 96000;
	bus.delays_ps[PSIM_PIN_B0] = 84000;
	bus.line_clocks = 360;
	bus.hsync_clocks = 5;
	bus.first_clock = 36;
	bus.frame_lines = 251;
	bus.vsync_lines = 1;
	bus.first_line = 2;

	g_autoptr(psim_result) result = check_bus("TCG057QVLBA", &bus, NULL);

	assert_int_equal(result->verdict, PSIM_PASS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(tcg057vglba_holds_to_its_datasheet),
		cmocka_unit_test(tcg057qvlba_holds_to_its_datasheet),
		cmocka_unit_test(stcg057qvlab_holds_to_its_datasheet),
		cmocka_unit_test(tcg057vg1ca_holds_to_its_datasheet),
		cmocka_unit_test(tcg062hvlda_holds_to_its_datasheet),
		cmocka_unit_test(a_frame_with_enab_low_has_limits_of_its_own),
		cmocka_unit_test(a_limit_that_rests_on_the_line_follows_the_line),
		cmocka_unit_test(a_whole_frame_on_many_limits_at_once_passes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
