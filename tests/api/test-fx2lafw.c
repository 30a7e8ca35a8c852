/* libsigrok's own fx2lafw driver, on a stand-in for libusb. No real analyzer takes part. */
#include "support/bus.h"
#include "support/findings.h"
#include "support/fx2.h"

/* At 24 MS/s: 9 samples a clock, 100 clocks a line and 60 lines a frame, so 2.25 ms a frame. */
#define CLOCK 9
#define LINE (100 * CLOCK)
#define FRAME (UINT64_C(60) * LINE)
#define FAULT (40 * FRAME + 30 * LINE)
#define MAP "map=CK=D0,HSYNC=D1,VSYNC=D2,ENAB=D3,R5=D4"

static int prepare(void **state G_GNUC_UNUSED)
{
	scratch_file(
		"small.panel",
		"[panel]\nformat=1\nname=small\nwidth=64 pixels\nheight=40 pixels\ncolour-bits=6\n"
		"[input]\nlatch-edge=falling\nhsync-active=low\nvsync-active=low\nenab-active=high\n"
		"[clock.frequency]\nmax=4 MHz\n[data.setup]\nmin=50 ns\n[data.hold]\nmin=50 ns\n"
		"[hsync.period]\nmin=95 clocks\nmax=105 clocks\n"
		"[vsync.period]\nmin=58 lines\nmax=62 lines\n");
	return 0;
}

static uint16_t sound(uint64_t index)
{
	const uint64_t clock = index / CLOCK % 100;
	const uint64_t line = index / LINE % 60;
	const gboolean shown = clock >= 20 && clock < 84 && line >= 10 && line < 50;

	return (uint16_t)((index % CLOCK < 5) | (clock >= 8) << 1 | (line >= 3) << 2 | shown << 3 |
			  (shown && clock % 4 < 2) << 4);
}

/* R5 rises once at clock 24 in the very sample in which CK falls. */
static uint16_t late_once(uint64_t index)
{
	return (uint16_t)(sound(index) & ~((index - FAULT - 24 * CLOCK < 5) << 4));
}

/* ENAB drops for two samples across one fall of CK. This panel has no row that would show it. */
static uint16_t spike_once(uint64_t index)
{
	return (uint16_t)(sound(index) & ~((index - FAULT - 24 * CLOCK - 4 < 2) << 3));
}

static struct psim_result *check(struct fx2 device, const char *words, GError **error)
{
	g_autofree char *all = g_strconcat(device.sample_at ? "driver=fx2lafw " : "", words, NULL);
	g_autoptr(psim_options) options = options_of(all);
	g_autoptr(psim_panel) panel = psim_panel_load(scratch_path("small.panel"), NULL);

	fx2 = device;
	return psim_capture_check(device.sample_at ? NULL : scratch_path("caught.sr"), panel,
				  options, error);
}

TEST(a_sound_bus_passes_at_the_highest_rate_that_its_channels_allow)
{
	g_autoptr(psim_result) mapped =
		check((struct fx2){ .sample_at = sound }, MAP " time=20ms", NULL);

	assert_int_equal(mapped->verdict, PSIM_PASS);
	assert_near(fx2.rate_hz, 24e6, 0);
	assert_int_equal(fx2.sample_bytes, 1);
	assert_near(mapped->mode.clock_hz, 24e6 / CLOCK, 1);

	g_autoptr(psim_result) wide =
		check((struct fx2){ .sample_at = sound }, MAP ",G5=D12 time=20ms", NULL);

	assert_int_equal(wide->verdict, PSIM_PASS);
	assert_near(fx2.rate_hz, 12e6, 0);
	assert_int_equal(fx2.sample_bytes, 2);
}

TEST(a_lost_transfer_is_counted_and_is_no_fault)
{
	struct psim_result *result = check((struct fx2){ sound, .failing_transfer = 3 },
					   MAP " time=150ms until-fail", NULL);

	assert_int_equal(result->verdict, PSIM_INCONCLUSIVE);

	assert_int_equal(result->activity->gap_count, 1);
	assert_near(psim_result_seconds(result, result->activity->end_tick), 0.15, 1e-3);
	assert_findings(result, "capture-gap");
}

static struct psim_result *catch_and_check_again(uint16_t (*sample_at)(uint64_t),
						 struct psim_result **again)
{
	g_autofree char *words =
		g_strconcat(MAP " time=2s until-fail save=", scratch_path("caught.sr"), NULL);
	struct psim_result *live =
		check((struct fx2){ sample_at, .failing_transfer = 3 }, words, NULL);

	assert_true(psim_result_seconds(live, live->activity->end_tick) < 0.2);
	*again = check((struct fx2){ .sample_at = NULL }, MAP, NULL);
	return live;
}

TEST(after_a_lost_transfer_a_change_in_the_latching_sample_stops_the_run_and_is_saved)
{
	g_autoptr(psim_result) again = NULL;
	g_autoptr(psim_result) live = catch_and_check_again(late_once, &again);

	assert_fails(live, "data.setup, data.hold");
	assert_fails(again, "data.setup, data.hold");
}

TEST(so_does_a_fault_that_fails_no_row)
{
	g_autoptr(psim_result) again = NULL;
	g_autoptr(psim_result) live = catch_and_check_again(spike_once, &again);
	g_autoptr(GPtrArray) faults = psim_result_faults(live);

	assert_int_equal(faults->len, 1);
	assert_string_equal(faults->pdata[0], "signal-glitch");
	assert_int_equal(again->verdict, PSIM_INCONCLUSIVE);
	assert_findings(g_steal_pointer(&again), "signal-glitch");
}

TEST(each_trouble_with_the_device_has_its_own_remedy)
{
	g_autoptr(GError) error = NULL;

	assert_null(check((struct fx2){ sound, .unplugged_at = 4 }, MAP " until-fail", &error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "so nothing is judged; check its cable");
	assert_null(check((struct fx2){ sound, .denied = true }, MAP " time=20ms", &error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "udev rules");
	assert_null(
		check((struct fx2){ .sample_at = sound }, MAP " time=20ms threshold=1.2V", &error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "its threshold is fixed");
	assert_null(check((struct fx2){ .sample_at = sound },
			  MAP " time=20ms channels=16 samplerate=24M", &error));
	assert_error(&error, PSIM_ERROR_CAPTURE, "16-bit samples");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sound_bus_passes_at_the_highest_rate_that_its_channels_allow),
		cmocka_unit_test(a_lost_transfer_is_counted_and_is_no_fault),
		cmocka_unit_test(
			after_a_lost_transfer_a_change_in_the_latching_sample_stops_the_run_and_is_saved),
		cmocka_unit_test(so_does_a_fault_that_fails_no_row),
		cmocka_unit_test(each_trouble_with_the_device_has_its_own_remedy),
	};

	return cmocka_run_group_tests(tests, prepare, NULL);
}
