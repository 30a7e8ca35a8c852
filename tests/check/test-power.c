#include "support/bus.h"
#include "support/test.h"

#define DRIVER "TCG057QVL"
#define STRING "STCG"

/* "corners" lists time:volts, with times from 0 to 100; straight lines join them. */
struct channel {
	const char *name;
	const char *corners;
	double period; /* The corners repeat after this, unless it is 0. */
	double lag; /* The time constant of an RC filter. */
	double ripple_v; /* Peak to peak, of a sine with a period of 3. */
	double noise_v; /* Peak to peak; readings are then rounded to 20 mV. */
	gboolean logic;
};

struct scope {
	const char *panel;
	const char *options;
	int samples;
	double length_s;
	struct channel channels[4];
};

static double corner_volts(const char *corners, double time)
{
	double last_time = 0;
	double last_v = NAN;

	for (char *rest = (char *)corners; *rest;) {
		const double next_time = g_ascii_strtod(rest, &rest);
		const double next_v = g_ascii_strtod(rest + 1, &rest);

		if (next_time > time + 1e-9)
			return last_v +
			       (next_v - last_v) * (time - last_time) / (next_time - last_time);
		last_time = next_time;
		last_v = next_v;
	}
	return last_v;
}

static void append_reading(GString *text, const struct channel *channel, double time, double step,
			   double *filtered_v, GRand *random)
{
	const double driven_v = corner_volts(
		channel->corners, channel->period > 0 ? fmod(time, channel->period) : time);
	const double kept = channel->lag > 0 && time > 0 ? exp(-step / channel->lag) : 0;

	*filtered_v = driven_v + (*filtered_v - driven_v) * kept;

	double volts = *filtered_v + channel->ripple_v / 2 * sin(2 * G_PI * time / 3);

	if (channel->noise_v > 0)
		volts = round((volts + (g_rand_double(random) - 0.5) * channel->noise_v) * 50) / 50;
	g_string_append_printf(text, channel->logic ? ",%.0f" : ",%.4f", volts);
}

static struct psim_result *check_file(const char *path, const char *panel_name, const char *given)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_options) options = options_of(given);
	g_autoptr(psim_panel) panel = psim_panel_load(panel_name ? panel_name : DRIVER, NULL);
	struct psim_result *result = psim_capture_check(path, panel, options, &error);

	assert_no_error(error);
	return result;
}

/* By default 2000 samples over 100 ms, so that times are in ms. */
static struct psim_result *check_scope(const struct scope *scope)
{
	const int samples = scope->samples ? scope->samples : 2000;
	const double length_s = scope->length_s > 0 ? scope->length_s : 0.1;
	g_autoptr(GString) text = g_string_new("time_s");
	g_autoptr(GRand) random = g_rand_new_with_seed(1);
	double filtered_v[G_N_ELEMENTS(scope->channels)] = { 0 };
	size_t count = 0;

	for (; count < G_N_ELEMENTS(scope->channels) && scope->channels[count].name; count++)
		g_string_append_printf(text, ",%s", scope->channels[count].name);
	for (int i = 0; i < samples; i++) {
		g_string_append_printf(text, "\n%.12f", length_s * i / samples);
		for (size_t j = 0; j < count; j++)
			append_reading(text, &scope->channels[j], 100.0 * i / samples,
				       100.0 / samples, &filtered_v[j], random);
	}
	g_string_append_c(text, '\n');
	return check_file(scratch_file("scope.csv", text->str), scope->panel, scope->options);
}

#define SCOPE(...) check_scope(&(struct scope){ __VA_ARGS__ })
#define PINS(...) .channels = { __VA_ARGS__ }
#define PIN(pin, ...)                                \
	{                                            \
		.name = #pin, .corners = __VA_ARGS__ \
	}
#define VDD(...) SCOPE(PINS(PIN(VDD, __VA_ARGS__)))

/* Releases @made. A letter for each power row: pass, FAIL, inconclusive, or - for none. */
static struct psim_label verdicts(struct psim_result *made, enum psim_row_id first, size_t count)
{
	g_autoptr(psim_result) result = made;
	struct psim_label letters = { "" };

	for (size_t i = 0; i < count; i++) {
		const enum psim_verdict verdict = result->rows[first + i].verdict;

		letters.text[i] = '-';
		if (verdict == PSIM_FAIL)
			letters.text[i] = 'F';
		else if (verdict == PSIM_PASS || verdict == PSIM_INCONCLUSIVE)
			letters.text[i] = psim_verdict_name(verdict)[0];
	}
	return letters;
}

#define assert_rows(result, first, letters) \
	assert_string_equal(verdicts(result, PSIM_ROW_##first, strlen(letters)).text, letters)
/* supply.vdd and supply.ripple; then signal.levels, if there is a third. */
#define assert_supply(result, letters) assert_rows(result, SUPPLY_VDD, letters)
#define assert_levels(result, letter) assert_rows(result, SIGNAL_LEVELS, letter)
/* backlight.supply, enable-level, vbrt and sequence. */
#define assert_lamp(result, letters) assert_rows(result, BACKLIGHT_SUPPLY, letters)

TEST(a_steady_supply_is_judged_on_both_sides_of_each_limit)
{
	assert_supply(VDD("0:2.99"), "Fp");
	assert_supply(VDD("0:3.0"), "pp");
	assert_supply(VDD("0:3.6"), "pp");
	assert_supply(VDD("0:3.61"), "Fp");
	assert_supply(VDD("0:0", .noise_v = 0.1), "--");
	assert_supply(SCOPE(.samples = 2, PINS(PIN(VDD, "0:3.3"))), "pp");
	assert_supply(SCOPE(.samples = 2, PINS(PIN(VDD, "0:2.8"))), "Fp");
}

TEST(ramps_of_any_speed_are_no_violations)
{
	assert_supply(VDD("0:0 10:0 10:3.3 90:3.3 90:0"), "pp");
	assert_supply(VDD("0:0 80:3.3"), "pp");
	assert_supply(VDD("0:0 30:3.3 70:3.3 100:0", .noise_v = 0.06), "pp");
	assert_supply(VDD("0:0 1:0 1:3.3", .lag = 12), "pp");
	assert_supply(VDD("0:0 5:0 5:3.3 60:3.3 60:0", .lag = 3, .noise_v = 0.06), "pp");
	assert_supply(VDD("0:0 5:0 6:2.5 30:2.5 31:3.3"), "pp");
	assert_supply(SCOPE(.samples = 10, PINS(PIN(VDD, "0:0 30:3.3 60:3.3 90:0"))), "pp");
}

TEST(a_ramp_that_the_capture_cuts_off_is_no_violation)
{
	assert_supply(VDD("0:2.5 10:3.3 90:3.3 100:2.7"), "pp");
	assert_supply(VDD("0:3.15 1:3.3", .lag = 5, .ripple_v = 0.09), "pp");
	assert_supply(VDD("0:1.7 0.1:3.1", .lag = 12, .ripple_v = 0.11), "pF");
	assert_supply(VDD("0:0 100:2.9"), "--");
	assert_supply(VDD("0:2.5 100:2.8"), "--");
	assert_supply(VDD("0:0 1:0 1:3.3", .lag = 44), "--");
	assert_supply(VDD("0:0 100:3.2"), "p-");
}

TEST(a_supply_that_rests_out_of_range_fails)
{
	assert_supply(VDD("0:0 10:2.8 80:2.8 90:0", .noise_v = 0.06), "Fp");
	assert_supply(VDD("0:0 1:0 1:2.8", .lag = 15), "Fp");
	assert_supply(VDD("0:0 10:1.2"), "Fp");
	assert_supply(VDD("0:0 10:3.7"), "Fp");
	assert_supply(VDD("0:0 5:3.3 50:3.3 51:2.8"), "F");
	assert_supply(VDD("0:0 5:3.3 50:3.3 51:2.8 80:2.8 85:0"), "F");
}

TEST(an_overshoot_is_held_to_the_maximum_but_is_no_ripple)
{
	assert_supply(VDD("0:0 10:0 11:3.5 14:3.3"), "pp");
	assert_supply(VDD("0:0 10:0 11:3.7 14:3.3"), "Fp");
}

TEST(a_dip_between_the_ramps_fails_and_is_placed)
{
	g_autoptr(psim_result) result = VDD("0:0 10:3.3 50:3.3 50:2.9 50.05:3.3 90:3.3 99:0");
	const struct psim_measurement *worst = &result->rows[PSIM_ROW_SUPPLY_VDD].worst[0];

	assert_near(worst->value, 2.9, 1e-9);
	assert_near(psim_bus_seconds(&result->bus, worst->tick), 0.05, 1e-9);
	assert_supply(VDD("0:3.3 50:3.3 50:0 50.05:3.3"), "F");
	assert_supply(VDD("0:3.3 50:3.3 50:0 55:0 55:3.3"), "F");
	assert_supply(VDD("0:3.3 30:3.3 31:2.9 70:2.9 71:3.3"), "F");
	assert_supply(VDD("0:0 40:3.3 41:3.3 41:2.9 41.1:3.3"), "F");
}

TEST(a_power_cycle_is_no_dip)
{
	assert_supply(VDD("0:0 2:3.3 30:3.3 32:0 50:0 52:3.3"), "pp");
	assert_supply(VDD("0:0 2:3.3 30:3.3 32:0 50:0 52:2.8"), "Fp");
}

TEST(ripple_of_any_shape_is_judged_on_both_sides_of_100_mv)
{
	assert_supply(VDD("0:3.3", .ripple_v = 0.09), "pp");
	assert_supply(VDD("0:3.3", .ripple_v = 0.11), "pF");
	assert_supply(VDD("0:3.25 10:3.25 10:3.35 20:3.35", .period = 20), "pp");
	assert_supply(VDD("0:3.25 10:3.25 10:3.36 20:3.36", .period = 20), "pF");
	assert_supply(VDD("0:0 9:3.3 50:3.3 50:3.39 50.05:3.3"), "pp");
	assert_supply(VDD("0:0 9:3.3 50:3.3 50:3.41 50.05:3.3"), "pF");
	assert_supply(VDD("0:0 30:3.1 70:3.1 99:0", .ripple_v = 0.09), "pp");
	assert_supply(VDD("0:0 30:3.1 70:3.1 99:0", .ripple_v = 0.11), "pF");
	assert_supply(VDD("0:0 1:3.3 90:3.3 90:0", .lag = 6, .ripple_v = 0.09), "pp");
	assert_supply(VDD("0:0 1:3.3 90:3.3 90:0", .lag = 6, .ripple_v = 0.11), "pF");
}

TEST(one_bad_sample_is_found_among_many)
{
	assert_supply(SCOPE(.samples = 100000,
			    PINS(PIN(VDD, "0:0 9:3.3 50:3.3 50:2.9 50.001:3.3", .ripple_v = 0.05))),
		      "F");
}

#define VINB PIN(VINB, "0:0 15:0 25:5 80:5 90:0", .noise_v = 0.1)
#define BLEN PIN(BLEN, "0:0 35:0 36:5 65:5 66:0", .noise_v = 0.1)
#define VBRT PIN(VBRT, "0:0 30:0 32:2.8 70:2.8 72:0", .noise_v = 0.1)

TEST(vinb_comes_up_first_and_goes_down_last)
{
	assert_lamp(SCOPE(PINS(VINB, BLEN, VBRT)), "pppp");
	assert_lamp(SCOPE(PINS(VINB, PIN(BLEN, "0:0 5:0 5:5 65:5 65:0"), VBRT)), "pppF");
	assert_lamp(SCOPE(PINS(VINB, PIN(BLEN, "0:5 65:5 65:0"), VBRT)), "pppF");
	assert_lamp(SCOPE(PINS(VINB, PIN(BLEN, "0:0 35:0 35:5"), VBRT)), "pppF");
	assert_lamp(SCOPE(PINS(VINB, BLEN, PIN(VBRT, "0:0 5:0 5:2 70:2 70:0"))), "pppF");
	assert_lamp(SCOPE(PINS(VINB, BLEN, PIN(VBRT, "0:0 30:0 30:2 95:2 95:0"))), "pppF");
	assert_lamp(SCOPE(PINS(VINB, PIN(BLEN, "0:0 15:0 25:5 65:5 65:0"), VBRT)), "pppF");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:0"), BLEN)), "---F");
}

TEST(edges_in_one_sample_prove_no_order)
{
	const struct channel vinb = PIN(VINB, "0:0 20:0 20:5");

	assert_lamp(SCOPE(PINS(vinb, PIN(BLEN, "0:0 19.95:0 19.95:5"))), "pp-F");
	assert_lamp(SCOPE(PINS(vinb, PIN(BLEN, "0:0 20:0 20:5"))), "pp-i");
	assert_lamp(SCOPE(PINS(vinb, PIN(BLEN, "0:0 20.05:0 20.05:5"))), "pp-p");
}

TEST(blen_may_be_a_logic_channel)
{
	assert_lamp(SCOPE(PINS(VINB, PIN(BLEN, "0:0 35:0 35:1 65:1 65:0", .logic = TRUE))), "p--p");
	assert_lamp(SCOPE(PINS(VINB, PIN(BLEN, "0:0 35:0 35:1 95:1 95:0", .logic = TRUE))), "p--F");
}

TEST(a_sequence_is_judged_as_far_as_the_capture_shows_it)
{
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:5"), BLEN)), "pp--");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:2 10:5"), BLEN)), "pp-p");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:2 10:5"), PIN(BLEN, "0:5"))), "pp--");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:5 95:5 100:2"), PIN(BLEN, "0:5"))), "pp--");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:0 5:0 6:5 30:5 31:0", .period = 50),
			       PIN(BLEN, "0:0 10:0 10:5 25:5 25:0", .period = 50))),
		    "pp-p");
}

TEST(a_fault_of_vinb_fails_no_other_row)
{
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:0 9:5 48:5 50:2.9 52:5"), BLEN, VBRT)), "Fppp");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:0 9:2.8"), PIN(BLEN, "0:0 35:0 35:2.8"))), "F---");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:0 9:5.6"), BLEN, VBRT)), "Fppp");
}

static void assert_enable_level(const char *letter, struct channel blen)
{
	assert_rows(SCOPE(PINS(PIN(VINB, "0:5"), blen)), BACKLIGHT_ENABLE_LEVEL, letter);
}

#define assert_blen(letter, ...) \
	assert_enable_level(letter, (struct channel){ "BLEN", .corners = __VA_ARGS__ })

TEST(blen_may_ramp_between_its_levels_but_not_rest_there)
{
	assert_blen("p", "0:1 50:1 50:4");
	assert_blen("F", "0:1.05 50:1.05 50:4");
	assert_blen("F", "0:1 50:1 50:3.95");
	assert_blen("p", "0:0 100:5", .noise_v = 0.3);
	assert_blen("p", "0:0 1:5", .lag = 30, .noise_v = 0.1);
	assert_blen("p", "0:0 100:1.3");
	assert_blen("p", "0:0 1:4.1", .lag = 2, .noise_v = 0.4);
	assert_blen("F", "0:0 1:3.3", .lag = 2, .noise_v = 0.6);
	assert_blen("F", "0:0 30:0 31:2.5 60:2.5 61:5");
	assert_blen("F", "0:0.7 5:0.7 5:3.3 10:3.3", .period = 10);
	assert_blen("F", "0:0 50:0 50:5.2");
	assert_blen("F", "0:-0.2 50:-0.2 50:5");
}

TEST(vbrt_is_undecided_past_the_curve_and_fails_past_vinb)
{
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:3.3"), PIN(VBRT, "0:2.8", .noise_v = 0.2))), "p-p-");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:3.3"), PIN(VBRT, "0:2 50:2 50:2.9"))), "p-i-");
	assert_lamp(SCOPE(PINS(PIN(VINB, "0:3.3"), PIN(VBRT, "0:2 50:2 50:3.5"))), "p-F-");
	assert_lamp(SCOPE(PINS(PIN(VDD, "0:3.3")), .options = "tie=VINB=5V,BLEN=3.3V,VBRT=2V"),
		    "pFp-");
}

/* CK at 6.25 MHz. A time of 1 is 80 ns, its high phase. */
#define CLOCK(name, count, ...)                                      \
	SCOPE(.panel = (name), .samples = (count), .length_s = 8e-6, \
	      PINS(PIN(VDD, "0:3.3"), PIN(CK, __VA_ARGS__, .period = 2)))

TEST(a_bus_pin_must_settle_at_its_levels)
{
	assert_levels(CLOCK(DRIVER, 4000, "0:0 1:0 1:3.3", .lag = 0.15, .noise_v = 0.2), "p");
	assert_levels(CLOCK(DRIVER, 4000, "0:0 0.9:3.3 1:3.3 1.9:0"), "p");
	assert_levels(CLOCK(DRIVER, 4000, "0:0.99 1:0.99 1:2.31"), "p");
	assert_levels(CLOCK(DRIVER, 4000, "0:0 1:0 1:2.28"), "F");
	assert_levels(CLOCK(DRIVER, 4000, "0:1.02 1:1.02 1:3.3"), "F");
	assert_levels(CLOCK(DRIVER, 4000, "0:0 1:0 1:1.8", .lag = 0.05, .noise_v = 0.2), "F");
	assert_levels(CLOCK(DRIVER, 4000, "0:0 1:0 1:5"), "F");
	assert_levels(CLOCK(DRIVER, 4000, "0:1.2 1:2.1 2:1.2"), "F");
}

TEST(wrong_levels_show_with_two_samples_a_phase)
{
	assert_levels(CLOCK(DRIVER, 200, "0:0 1:0 1:3.3"), "p");
	assert_levels(CLOCK(DRIVER, 200, "0:0 1:0 1:1.8"), "F");
	assert_levels(CLOCK(DRIVER, 200, "0:0 1:0 1:5"), "F");
}

TEST(a_channel_too_slow_for_the_clock_proves_nothing)
{
	assert_levels(SCOPE(PINS(PIN(VDD, "0:3.3"), PIN(CK, "0:1.65"))), "i");
	assert_levels(SCOPE(PINS(PIN(VDD, "0:3.3"), PIN(VSYNC, "0:1.65"))), "F");
}

TEST(peaks_are_held_to_the_absolute_maxima)
{
	assert_levels(CLOCK(DRIVER, 4000, "0:-0.3 0.1:0 1:0 1:6 1.1:3.3"), "p");
	assert_levels(CLOCK(DRIVER, 4000, "0:-0.31 0.1:0 1:0 1:3.3"), "F");
	assert_levels(CLOCK(DRIVER, 4000, "0:0 1:0 1:6.01 1.1:3.3"), "F");
	assert_levels(CLOCK(STRING, 4000, "0:0 1:0 1:3.6 1.1:3.3"), "p");
	assert_levels(CLOCK(STRING, 4000, "0:0 1:0 1:3.61 1.1:3.3"), "F");
}

TEST(a_dip_of_vdd_fails_no_input)
{
	assert_supply(SCOPE(.panel = STRING, PINS(PIN(VDD, "0:0 9:3.3 49:3.3 50:2.5 51:3.3"),
						  PIN(VSYNC, "0:0 20:0 20:3.4"))),
		      "FFp");
}

TEST(a_pulsed_blen_gives_its_rate_duty_and_mean_luminance)
{
	g_autoptr(psim_result) result = SCOPE(.options = "tie=VINB=5V,VBRT=2.1V",
					      PINS(PIN(BLEN, "0:5 1.25:5 1.25:0", .period = 5)));

	assert_near(result->light->pulse_hz, 200, 1e-6);
	assert_near(result->light->pulse_duty_percent, 25, 1e-6);
	assert_near(result->light->luminance_cd_m2.typ, 180, 1e-6);
	assert_near(result->light->mean_luminance_cd_m2, 45, 1e-6);
	assert_contains(result->notes->pdata[result->notes->len - 1], "does not specify PWM");
}

static void assert_step(const struct psim_result *result, unsigned int index, double ms, double ma)
{
	const struct psim_light_step *step =
		&g_array_index(result->light->steps, struct psim_light_step, index);

	assert_near(1e3 * psim_bus_seconds(&result->bus, step->tick), ms, 1e-6);
	assert_near(1e3 * step->current_a, ma, 1e-3);
}

TEST(the_led_current_is_given_over_time_and_as_a_mean)
{
	g_autoptr(psim_result) result =
		SCOPE(PINS(PIN(BLEN, "0:0 20:0 20:3.3"), PIN(VBRT, "0:0 60:0 60:2.8")));

	assert_int_equal(result->light->steps->len, 3);
	assert_step(result, 0, 0, 0);
	assert_step(result, 1, 20, 15);
	assert_step(result, 2, 60, 3);
	assert_near(result->light->current_a.typ, 9e-3, 1e-5);
}

TEST(many_brief_steps_are_joined_and_long_ones_kept)
{
	g_autoptr(psim_result) result =
		SCOPE(.samples = 10000, PINS(PIN(VINB, "0:0 20:0 20:5"),
					     PIN(BLEN, "0:5 0.015:5 0.015:0", .period = 0.0625)));

	assert_in_range(result->light->steps->len, 100, 512);
	assert_step(result, 0, 0, 0);
	assert_near(psim_bus_seconds(
			    &result->bus,
			    g_array_index(result->light->steps, struct psim_light_step, 1).tick),
		    0.02, 1e-4);
}

static struct psim_result *check_simulation(const char *changes)
{
	g_autofree char *text = g_strconcat(
		"$version Icarus Verilog $end $timescale 1us $end $scope module tb $end\n"
		"$var real 1 d VDD $end $var real 1 v VINB $end $var wire 1 e BLEN $end\n"
		"$upscope $end $enddefinitions $end\n#0\nr0 d\nr0 v\n0e\n",
		changes, "\n#9000\n", NULL);

	return check_file(scratch_file("power.vcd", text), NULL, NULL);
}

TEST(a_simulation_is_exact)
{
	assert_supply(check_simulation("#10 r1.1 d #20 r2.2 d #30 r3.3 d #40 r5 v #41 1e "
				       "#8000 0e #8001 r0 v #8010 r2.2 d #8020 r1.1 d #8030 r0 d"),
		      "pp-p--p");
	assert_supply(check_simulation("#10 r3.3 d #39 1e #40 r5 v #500 r2.9 d #501 r3.3 d"),
		      "FF-p--F");
	assert_supply(check_simulation("#10 r2.8 d #40 r5 v 1e"), "Fp-p--p");
}

TEST(the_sample_power_ups_pass_and_fail)
{
	const char *script = source_path("captures/power-up.sh");

	assert_int_equal(run_shell("sh '%s' good >good.csv", script).status, 0);
	assert_int_equal(run_shell("sh '%s' bad >bad.csv", script).status, 0);
	assert_supply(check_file(scratch_path("good.csv"), NULL, NULL), "pp-pppp");
	assert_supply(check_file(scratch_path("bad.csv"), NULL, NULL), "FF-pppF");
}

TEST(a_scopes_own_noise_fails_no_row)
{
	for (int millivolts = 60; millivolts <= 240; millivolts += 60) {
		g_autoptr(psim_result) result = VDD("0:3.3", .noise_v = millivolts / 1e3);

		assert_int_not_equal(result->rows[PSIM_ROW_SUPPLY_RIPPLE].verdict, PSIM_FAIL);
		assert_verdict(result, "supply.vdd", "pass");
		/* That of an even spread, with the rounding's added. */
		assert_near(result->check->noise_v[PSIM_PIN_VDD],
			    hypot(millivolts / 1e3, 0.02) / sqrt(12), 0.005);
	}
	assert_rows(VDD("0:3.02", .noise_v = 0.1), SUPPLY_VDD, "i");
	assert_supply(VDD("0:3.3", .noise_v = 0.06, .ripple_v = 0.25), "pF");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_steady_supply_is_judged_on_both_sides_of_each_limit),
		cmocka_unit_test(ramps_of_any_speed_are_no_violations),
		cmocka_unit_test(a_ramp_that_the_capture_cuts_off_is_no_violation),
		cmocka_unit_test(a_supply_that_rests_out_of_range_fails),
		cmocka_unit_test(an_overshoot_is_held_to_the_maximum_but_is_no_ripple),
		cmocka_unit_test(a_dip_between_the_ramps_fails_and_is_placed),
		cmocka_unit_test(a_power_cycle_is_no_dip),
		cmocka_unit_test(ripple_of_any_shape_is_judged_on_both_sides_of_100_mv),
		cmocka_unit_test(one_bad_sample_is_found_among_many),
		cmocka_unit_test(vinb_comes_up_first_and_goes_down_last),
		cmocka_unit_test(edges_in_one_sample_prove_no_order),
		cmocka_unit_test(blen_may_be_a_logic_channel),
		cmocka_unit_test(a_sequence_is_judged_as_far_as_the_capture_shows_it),
		cmocka_unit_test(a_fault_of_vinb_fails_no_other_row),
		cmocka_unit_test(blen_may_ramp_between_its_levels_but_not_rest_there),
		cmocka_unit_test(vbrt_is_undecided_past_the_curve_and_fails_past_vinb),
		cmocka_unit_test(a_bus_pin_must_settle_at_its_levels),
		cmocka_unit_test(wrong_levels_show_with_two_samples_a_phase),
		cmocka_unit_test(a_channel_too_slow_for_the_clock_proves_nothing),
		cmocka_unit_test(peaks_are_held_to_the_absolute_maxima),
		cmocka_unit_test(a_dip_of_vdd_fails_no_input),
		cmocka_unit_test(a_pulsed_blen_gives_its_rate_duty_and_mean_luminance),
		cmocka_unit_test(the_led_current_is_given_over_time_and_as_a_mean),
		cmocka_unit_test(many_brief_steps_are_joined_and_long_ones_kept),
		cmocka_unit_test(a_simulation_is_exact),
		cmocka_unit_test(the_sample_power_ups_pass_and_fail),
		cmocka_unit_test(a_scopes_own_noise_fails_no_row),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
