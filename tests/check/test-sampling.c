/*
 * No instrument may change a verdict, and a good one must reach it. The truth is worked from the
 * source's parameters, with none of the checker's code. PANELSIM_TRIALS makes the run longer, and
 * PANELSIM_SEED is where it starts.
 */
#include "support/rig.h"

/* The panel: 40 by 8 pixels, in lines of 60 to 68 clocks and frames of 15 to 17 lines. */
enum {
	WIDTH = 40,
	HEIGHT = 8,
	FIXED_CLOCK = 14,
	FIXED_LINE = 4,
	FRAMES = 4,
	USUAL_TRIALS = 2000,
};

static const double typical_mhz[] = { 3.5, 6.3, 9, 16, 25, 33, 45, 61 };

enum stop {
	RUNS,
	VSYNC_STOPS,
	SYNCS_STOP,
	CLOCK_STOPS,
	ALL_STOP,
	STOPS
};

struct trial {
	uint32_t seed;
	double typical_mhz;
	gboolean from_rise;
	struct bus bus;
	enum stop stop;
	double rate_hz;
	double crystal; /* The true rate over the stated one. */
	double phase;
	double skew_ps;
	double channel_ps[PSIM_LOGIC_PINS]; /* What each channel adds, against CK's. */
	gboolean has_clock;
};

/* A row's true figures, and how far the nearer limit is. NAN if the row does not apply. */
struct truth {
	double margins[PSIM_ROW_COUNT];
	double nearest_ps[PSIM_LOGIC_PINS]; /* From each pin's changes to a latching edge. */
};

static double real(GRand *rand, double from, double to)
{
	return g_rand_double_range(rand, from, to);
}

static int whole(GRand *rand, int from, int to)
{
	return g_rand_int_range(rand, from, to + 1);
}

/* Anywhere from @from to @to, or close to one of two limits. */
static double about(GRand *rand, double from, double to, double min, double max)
{
	const double limit = g_rand_boolean(rand) ? min : max;

	return g_rand_boolean(rand)
		       ? real(rand, from, to)
		       : limit + real(rand, -1, 1) * (to - from) / whole(rand, 20, 2000);
}

/* Setup and hold are each a quarter of the typical period, and so is vsync.delay. */
static double limit_ps(double mhz)
{
	return round(0.25e6 / mhz);
}

static double least_line_ps(double mhz)
{
	return round(60e6 / mhz);
}

static const char *panel_for(size_t speed, gboolean from_rise)
{
	static const char *const timed[] = { "data", "hsync", "vsync", "enab" };
	const double mhz = typical_mhz[speed];
	g_autoptr(GString) keys = g_string_new(
		"panel width 40 pixels\ninput first-clock 14 clocks\n"
		"hsync.period min 60 clocks\nhsync.period typ 64 clocks\nhsync.period max 68 clocks\n"
		"hsync.width min 5 clocks\nhsync.width max 8 clocks\n"
		"enab.width min 40 clocks\nenab.width max 40 clocks\n"
		"enab.start min 12 clocks\nenab.start max 17 clocks\n"
		"display.columns min 40 clocks\ndisplay.columns max 40 clocks\n");

	g_string_append_printf(
		keys,
		"clock.frequency min %.3f MHz\nclock.frequency typ %.3f MHz\nclock.frequency max %.3f MHz\n",
		0.9 * mhz, mhz, 1.1 * mhz);
	g_string_append_printf(keys, "hsync.period-time min %.0f ps\nvsync.delay min %.0f ps\n",
			       least_line_ps(mhz), limit_ps(mhz));
	for (size_t i = 0; i < G_N_ELEMENTS(timed); i++)
		g_string_append_printf(keys, "%s.setup min %.0f ps\n%s.hold min %.0f ps\n",
				       timed[i], limit_ps(mhz), timed[i], limit_ps(mhz));
	if (from_rise)
		g_string_append(keys, FROM_RISE
				"input first-clock 14 clocks\nenab.start max 10 clocks\n");
	return small_panel(keys->str);
}

static double random_delay_ps(GRand *rand, const struct trial *trial)
{
	const double high = trial->bus.high_ps;
	const double period = trial->bus.period_ps;
	const double limit = limit_ps(trial->typical_mhz);

	switch (whole(rand, 0, 5)) {
	case 0:
		return round(high + real(rand, -0.05, 0.05) * period);
	case 1:
		return round(
			fmin(fmax(about(rand, 0, 0.95 * period, high - limit, high + limit), 0),
			     0.95 * period));
	default:
		return round(real(rand, 0, 0.1 * period));
	}
}

/* Each count runs from below its limits to above them. */
static void choose_bus(struct trial *trial, GRand *rand)
{
	struct bus *bus = &trial->bus;
	const double mhz = trial->typical_mhz;

	*bus = small_bus();
	bus->frames = FRAMES;
	bus->period_ps = round(1e6 / (whole(rand, 0, 7) ? mhz * about(rand, 0.86, 1.14, 0.9, 1.1)
							: real(rand, 3, 70)));
	bus->high_ps = round(bus->period_ps * about(rand, 0.36, 0.64, 0.4, 0.6));
	bus->line_clocks = whole(rand, 59, 69);
	bus->hsync_clocks = whole(rand, 4, 9);
	bus->first_clock = whole(rand, 11, 18);
	bus->width = WIDTH + whole(rand, -4, 4) / 4;
	bus->frame_lines = whole(rand, 14, 18);
	bus->vsync_lines = whole(rand, 1, 4);
	bus->vsync_clock = whole(rand, -2, 5) + (trial->from_rise ? whole(rand, -4, 6) : 0);
	bus->height = HEIGHT + whole(rand, -4, 4) / 4;
	bus->first_line = whole(rand, 2, MIN(6, bus->frame_lines - bus->height - 1));
	bus->enab_low = !whole(rand, 0, 3);
	bus->delays_ps[PSIM_PIN_R0 + 2] = random_delay_ps(rand, trial);
	for (int pin = PSIM_PIN_HSYNC; pin <= PSIM_PIN_ENAB; pin++)
		bus->delays_ps[pin] = random_delay_ps(rand, trial);
}

/* Locked to the clock, nearly so, one that analyzers have, or any. */
static double random_rate_hz(GRand *rand, const struct bus *bus)
{
	static const double usual_hz[] = { 12e6, 16e6, 24e6, 50e6, 100e6, 200e6, 500e6, 1e9 };
	const double clock_hz = 1e12 / bus->period_ps;

	switch (whole(rand, 0, 5)) {
	case 0:
		return round(clock_hz * whole(rand, 1, 12) / whole(rand, 1, 3));
	case 1:
		return round(clock_hz * whole(rand, 1, 24) / whole(rand, 1, 4) *
			     (1 + real(rand, -1e-3, 1e-3)));
	case 2:
		return usual_hz[whole(rand, 0, G_N_ELEMENTS(usual_hz) - 1)];
	default:
		return round(exp(real(rand, log(12e6), log(1e9))));
	}
}

static struct trial random_trial(uint32_t seed)
{
	g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
	struct trial trial = { seed, typical_mhz[seed / 2 % G_N_ELEMENTS(typical_mhz)],
			       .from_rise = seed % 2 != 0 };

	choose_bus(&trial, rand);
	trial.stop = whole(rand, 0, 3) ? RUNS : (enum stop)whole(rand, 1, STOPS - 1);
	trial.has_clock = whole(rand, 0, 7) > 0;
	trial.phase = real(rand, 0, 1);
	trial.crystal = whole(rand, 0, 1) ? 1 : 1 + real(rand, -99e-6, 99e-6);
	trial.skew_ps = whole(rand, 0, 2) ? 0 : round(real(rand, 0, 0.1 * trial.bus.period_ps));
	/* No two channels are further apart than the skew. */
	for (int pin = PSIM_PIN_R0 + 2; pin <= PSIM_PIN_ENAB; pin = MAX(pin + 1, PSIM_PIN_HSYNC))
		trial.channel_ps[pin] =
			trunc(real(rand, 0, 1) * trial.skew_ps * (seed & 16 ? 1 : -1));
	do
		trial.rate_hz = random_rate_hz(rand, &trial.bus);
	while (trial.rate_hz < 12e6 || trial.rate_hz > 1e9);
	return trial;
}

static double within(double value, double min, double max)
{
	return fmin(value - min, max - value);
}

/* A change at or after the falling edge is latched a clock later. */
static int lateness(const struct bus *bus, enum psim_pin pin)
{
	return bus->delays_ps[pin] >= bus->high_ps;
}

static void work_out_times(struct truth *truth, const struct trial *trial)
{
	const struct bus *bus = &trial->bus;
	const double mhz = trial->typical_mhz;
	double *margins = truth->margins;

	margins[PSIM_ROW_CLOCK_FREQUENCY] = within(1e6 / bus->period_ps / mhz, 0.9, 1.1);
	margins[PSIM_ROW_CLOCK_DUTY] =
		within(bus->high_ps, 0.4 * bus->period_ps, 0.6 * bus->period_ps);
	margins[PSIM_ROW_HSYNC_PERIOD_TIME] =
		bus->line_clocks * bus->period_ps - least_line_ps(mhz);
	PSIM_EACH_PIN (pin,
		       PSIM_BIT(0) | PSIM_BIT(2) | (bus->enab_low ? PSIM_SYNCS : PSIM_CONTROLS)) {
		const double hold =
			fmod(bus->delays_ps[pin] - bus->high_ps + bus->period_ps, bus->period_ps);
		double *setup_margin = &margins[psim_row_of_pin(pin, PSIM_SETUP)];
		double *hold_margin = &margins[psim_row_of_pin(pin, PSIM_HOLD)];

		*setup_margin = fmin(*setup_margin, bus->period_ps - hold - limit_ps(mhz));
		*hold_margin = fmin(*hold_margin, hold - limit_ps(mhz));
		truth->nearest_ps[pin] = fmin(hold, bus->period_ps - hold);
	}
}

static void work_out_counts(struct truth *truth, const struct trial *trial)
{
	const struct bus *bus = &trial->bus;
	const gboolean from_rise = trial->from_rise;
	const int clock_0 = lateness(bus, PSIM_PIN_HSYNC) + (from_rise ? bus->hsync_clocks : 0);
	const int start = bus->first_clock + lateness(bus, PSIM_PIN_ENAB) - clock_0;
	const int vsync = bus->vsync_clock + lateness(bus, PSIM_PIN_VSYNC) - clock_0;
	const int line_0 = from_rise ? vsync > 0 : -(vsync < 0);
	const int vsync_clock = vsync - line_0 * bus->line_clocks;
	const gboolean by_enab = !bus->enab_low && !from_rise;
	double *margins = truth->margins;

	margins[PSIM_ROW_HSYNC_PERIOD] = within(bus->line_clocks, 60, 68);
	margins[PSIM_ROW_HSYNC_WIDTH] = within(bus->hsync_clocks, 5, 8);
	margins[PSIM_ROW_ENAB_IDLE] = 0;
	margins[PSIM_ROW_VSYNC_PERIOD] = within(bus->frame_lines, 15, 17);
	margins[PSIM_ROW_VSYNC_WIDTH] = within(bus->vsync_lines, 1, 3);
	margins[PSIM_ROW_DISPLAY_COLUMNS] =
		MIN(bus->line_clocks - (bus->enab_low ? FIXED_CLOCK : start) - WIDTH, 0);
	margins[PSIM_ROW_DISPLAY_LINES] = by_enab ? -ABS(bus->height - HEIGHT)
						  : MIN(bus->frame_lines - FIXED_LINE - HEIGHT, 0);
	if (from_rise)
		margins[PSIM_ROW_VSYNC_LEAD] =
			within(-vsync_clock, 2, bus->line_clocks - bus->hsync_clocks);
	else if (bus->enab_low)
		margins[PSIM_ROW_VSYNC_PHASE] = within(vsync_clock, 0, 4);
	else
		margins[PSIM_ROW_VSYNC_DELAY] =
			(bus->vsync_clock - line_0 * bus->line_clocks) * bus->period_ps +
			bus->delays_ps[PSIM_PIN_VSYNC] - bus->delays_ps[PSIM_PIN_HSYNC] -
			limit_ps(trial->typical_mhz);
	if (bus->enab_low)
		return;
	margins[PSIM_ROW_ENAB_WIDTH] = -ABS(bus->width - WIDTH);
	margins[PSIM_ROW_ENAB_START] = from_rise ? within(start, 4, 10) : within(start, 12, 17);
	margins[PSIM_ROW_DISPLAY_FIRST_LINE] = from_rise ? within(bus->first_line - line_0, 4, 4)
							 : within(bus->first_line - line_0, 3, 5);
}

static struct truth work_out(const struct trial *trial)
{
	const struct bus *bus = &trial->bus;
	struct truth truth;

	for (size_t row = 0; row < PSIM_ROW_COUNT; row++)
		truth.margins[row] = NAN;
	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		truth.nearest_ps[pin] = INFINITY;
	work_out_times(&truth, trial);
	work_out_counts(&truth, trial);
	/* Two frames are left after the stop, which is far past any maximum. */
	if (trial->stop == VSYNC_STOPS)
		truth.margins[PSIM_ROW_VSYNC_PERIOD] = -1;
	if (trial->stop == SYNCS_STOP || trial->stop == CLOCK_STOPS)
		truth.margins[PSIM_ROW_HSYNC_PERIOD] = -1;
	/* The last line never ends, and if it has had no pulse, the next frame's comes deep into
	 * it. */
	if (trial->stop == SYNCS_STOP && !bus->enab_low &&
	    bus->first_line + bus->height <= bus->frame_lines - 2)
		truth.margins[PSIM_ROW_ENAB_START] = -1;
	if (trial->stop == CLOCK_STOPS)
		truth.margins[PSIM_ROW_CLOCK_FREQUENCY] = -1;
	return truth;
}

static struct psim_result *capture(const struct trial *trial, const char *panel)
{
	static const uint32_t stopped[STOPS] = { [VSYNC_STOPS] = PSIM_VSYNC,
						 [SYNCS_STOP] = PSIM_SYNCS,
						 [CLOCK_STOPS] = PSIM_CK,
						 [ALL_STOP] = PSIM_LOGIC };
	struct bus seen = trial->bus;
	g_autofree char *options = g_strdup_printf("skew=%.0fps", trial->skew_ps);
	const struct rig rig = { panel, options, .rate_hz = trial->rate_hz,
				 .probed = EVERY_PIN & ~(trial->has_clock ? 0 : PSIM_CK) };

	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		seen.delays_ps[pin] += trial->channel_ps[pin];

	g_autoptr(GArray) edges = bus_edges(&seen);

	/* In the last line but one of the second frame, where both syncs rest. */
	edges_freeze(edges, bus_time_ps(&seen, 2 * seen.frame_lines - 2, 30) + 1, INT64_MAX,
		     stopped[trial->stop]);

	g_autoptr(GArray) samples =
		bus_sample(edges, trial->rate_hz * trial->crystal, trial->phase);

	return rig_check(&rig, samples);
}

static double doubt_ps(const struct trial *trial)
{
	return 1e12 / trial->rate_hz + 2 * trial->skew_ps;
}

/* Whether the instrument is good enough, and the row far enough from its limit, to be decided. */
static gboolean is_clear(const struct trial *trial, const struct truth *truth, enum psim_row_id row)
{
	const struct bus *bus = &trial->bus;
	const double doubt = 2 * doubt_ps(trial);
	const double margin = fabs(truth->margins[row]);
	const gboolean sees_clock =
		trial->has_clock &&
		fmin(bus->high_ps, bus->period_ps - bus->high_ps) >
			(trial->stop == CLOCK_STOPS ? 1.7e12 : 1.3e12) / trial->rate_hz;
	const gboolean sees_syncs =
		bus->hsync_clocks * bus->period_ps >
		fmax(2.1e12 / trial->rate_hz, 2 * limit_ps(trial->typical_mhz) + doubt);
	double nearest = INFINITY;

	PSIM_EACH_PIN (pin, psim_row_types[row].pins & PSIM_DATA ? PSIM_DATA : PSIM_CONTROLS)
		nearest = fmin(nearest, truth->nearest_ps[pin]);
	if (row == PSIM_ROW_HSYNC_PERIOD_TIME)
		return sees_syncs && margin > doubt + bus->line_clocks * bus->period_ps / 1000 &&
		       (!sees_clock || nearest > doubt);
	if (row == PSIM_ROW_VSYNC_PERIOD && !sees_clock)
		return sees_syncs && (margin > 1 || trial->stop == VSYNC_STOPS);
	if (row == PSIM_ROW_CLOCK_FREQUENCY)
		return sees_clock && margin > 0.005;
	if (row == PSIM_ROW_CLOCK_DUTY)
		return sees_clock && margin > doubt;
	return sees_clock && nearest > doubt &&
	       (psim_row_types[row].dimension != PSIM_TIME || margin > doubt);
}

/* A row may fail as "setup or hold" if it is the other of the two that truly does. */
static gboolean truly_fails(const struct truth *truth, const struct psim_row *row)
{
	if (row->worst[0].either_side &&
	    truth->margins[psim_row_of_pin(row->worst[0].pin, !psim_row_side(row->id))] < 0)
		return strstr(row->reason, "setup or hold") != NULL;
	return truth->margins[row->id] < 0;
}

static const char *fault_of(const struct trial *trial, const struct truth *truth,
			    const struct psim_row *row)
{
	if (row->verdict == PSIM_PASS)
		return truth->margins[row->id] >= 0 ? NULL : "a false pass";
	if (row->verdict == PSIM_FAIL)
		return truly_fails(truth, row) ? NULL : "a false fail";
	if (row->verdict == PSIM_NOT_APPLICABLE)
		return isnan(truth->margins[row->id]) ? NULL : "said not to apply";
	return isnan(truth->margins[row->id]) || !is_clear(trial, truth, row->id) ? NULL
										  : "left open";
}

struct tally {
	unsigned int verdicts[PSIM_ROW_COUNT][PSIM_WAIVED];
	unsigned int aliased;
	unsigned int faults;
};

static void run_trial(uint32_t seed, const char *panel, struct tally *tally)
{
	const struct trial trial = random_trial(seed);
	const struct truth truth = work_out(&trial);
	g_autoptr(psim_result) result = capture(&trial, panel);

	tally->aliased += result->activity->aliasing != PSIM_NOT_ALIASED;
	if (trial.stop != RUNS)
		assert_int_not_equal(result->verdict, PSIM_PASS);
	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++) {
		const struct psim_row *row = &result->rows[id];

		if (!row->reported || psim_row_types[id].class != PSIM_CLASS_TIMING)
			continue;
		tally->verdicts[id][row->verdict]++;

		const char *fault = fault_of(&trial, &truth, row);

		if (fault && tally->faults++ < 200)
			print_error(
				"seed %u: %s is %s (%g to %g; true margin %g) at %.4f samples a clock, duty %.2f, stop %d, CK %d, aliasing %d, skew %g\n",
				seed, psim_row_types[id].id, fault, row->min, row->max,
				truth.margins[id], trial.rate_hz * trial.bus.period_ps / 1e12,
				trial.bus.high_ps / trial.bus.period_ps, trial.stop,
				trial.has_clock, result->activity->aliasing, trial.skew_ps);
	}
}

TEST(no_instrument_changes_a_verdict_and_a_good_one_reaches_it)
{
	const uint32_t first = test_setting("PANELSIM_SEED", 0);
	const uint32_t trials = test_setting("PANELSIM_TRIALS", USUAL_TRIALS);
	const char *panels[2 * G_N_ELEMENTS(typical_mhz)];
	struct tally tally = { .faults = 0 };
	int rows = 0;

	for (size_t i = 0; i < G_N_ELEMENTS(panels); i++)
		panels[i] = panel_for(i / 2, i % 2 != 0);
	for (uint32_t seed = first; seed < first + trials; seed++)
		run_trial(seed, panels[seed % G_N_ELEMENTS(panels)], &tally);
	assert_int_equal(tally.faults, 0);
	/* A short run repeats one seed, and cannot visit every verdict. */
	if (trials < USUAL_TRIALS)
		return;
	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++)
		rows += tally.verdicts[row][PSIM_PASS] && tally.verdicts[row][PSIM_FAIL] &&
			tally.verdicts[row][PSIM_INCONCLUSIVE];
	/* Of the 24 rows, ENAB is never held here, and lines are never too short for the picture.
	 */
	assert_int_equal(rows, 22);
	assert_true(tally.aliased > trials / 10);
}

/* Trials that took a rare kind of aliasing to get right. */
TEST(the_hardest_known_trials_are_right)
{
	static const uint32_t seeds[] = { 110862, 111643, 5007820 };
	struct tally tally = { .faults = 0 };

	for (const uint32_t *seed = seeds; seed < seeds + G_N_ELEMENTS(seeds); seed++)
		run_trial(*seed, panel_for(*seed / 2 % G_N_ELEMENTS(typical_mhz), *seed % 2 != 0),
			  &tally);
	assert_int_equal(tally.faults, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_instrument_changes_a_verdict_and_a_good_one_reaches_it),
		cmocka_unit_test(the_hardest_known_trials_are_right),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
