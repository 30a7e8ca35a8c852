/*
 * Each fault of the generator, alone and in pairs, must give its own cause and no other.
 * PANELSIM_TRIALS sets how many pairs are tried.
 */
#include "api/run.h"
#include "base/simd.h"
#include "stimulus/source.h"
#include "support/findings.h"
#include "support/rig.h"
#include "videomode/solve.h"

#include <stdlib.h>

/* What a fault disturbs, or needs in order to be seen. */
enum part {
	CLOCK = 1 << 0,
	LINES = 1 << 1,
	FRAMES = 1 << 2,
	WINDOW = 1 << 3,
	EDGES = 1 << 4,
	COLOURS = 1 << 5,
	PICTURE = 1 << 6,
	LATER_FRAMES = 1 << 7,
	EVERY_CYCLE = 1 << 8,
	ENAB_EDGES = 1 << 9,
	ALL = (1 << 10) - 1,
};

struct fault {
	const char *options;
	const char *cause;
	uint32_t pins; /* Those that the panel must have. */
	uint32_t disturbs;
	uint32_t needs;
};

static const struct fault faults[] = {
	{ "fault=runt-clock", "clock-glitch", 0, EDGES | PICTURE, CLOCK },
	{ "fault=dropped-clock", "clock-glitch", 0, EDGES | PICTURE, CLOCK },
	{ "fault=chatter=CK", "clock-glitch", 0, EDGES | PICTURE | COLOURS | EVERY_CYCLE, CLOCK },
	{ "fault=wandering-clock", "clock-jitter", 0, 0, CLOCK },
	{ "fault=stuck-low=CK", "dead-pin", 0, ALL, LINES },
	{ "fault=stop=CK", "signal-stops", 0, ALL, CLOCK },
	{ "fault=stop=bus", "signal-stops", 0, LATER_FRAMES, CLOCK },
	{ "fault=pause=bus", "signal-stops", 0, PICTURE, CLOCK },
	{ "fault=mode-change", "mode-change", 0, ALL, CLOCK | LINES | LATER_FRAMES },
	{ "fault=stretched-lines", "unstable-line", 0, 0, CLOCK | LINES | EVERY_CYCLE },
	{ "fault=wrong-clock-edge", "wrong-clock-edge", 0, EDGES | PICTURE, CLOCK | EDGES },
	{ "fault=inverted-hsync", "inverted-hsync", PSIM_HSYNC, PICTURE, LINES },
	{ "fault=inverted-vsync", "inverted-vsync", PSIM_VSYNC, PICTURE, FRAMES },
	{ "fault=inverted-enab", "inverted-enab", PSIM_ENAB, PICTURE, WINDOW },
	{ "fault=swapped-syncs", "swapped-syncs", PSIM_SYNCS, ALL, LINES | FRAMES },
	{ "fault=narrow-vsync", "narrow-sync", PSIM_VSYNC, 0, LINES | FRAMES },
	{ "fault=stuck-high=HSYNC", "dead-pin", PSIM_HSYNC, LINES | PICTURE, LINES },
	{ "fault=stuck-high=VSYNC frames=3", "dead-pin", PSIM_VSYNC, FRAMES | PICTURE, FRAMES },
	{ "fault=stop=VSYNC", "signal-stops", PSIM_VSYNC, PICTURE, FRAMES },
	{ "fault=stuck-high=ENAB", "enab-stuck-high", PSIM_CONTROLS, WINDOW | PICTURE,
	  LINES | WINDOW },
	{ "fault=gated-enab", "enab-gated-by-clock", PSIM_ENAB, WINDOW | PICTURE, CLOCK | WINDOW },
	{ "fault=spike=HSYNC", "signal-glitch", PSIM_HSYNC, 0, LINES },
	{ "fault=spike=VSYNC", "signal-glitch", PSIM_VSYNC, 0, FRAMES },
	{ "fault=chatter=ENAB", "signal-glitch", PSIM_ENAB, ENAB_EDGES, WINDOW },
	{ "fault=spike=B3", "signal-glitch", 0, 0, CLOCK },
	{ "delay=G3=16ns", "late-pin", 0, 0, CLOCK | EDGES },
	{ "delay=ENAB=16ns", "late-pin", PSIM_ENAB, 0, CLOCK | EDGES | WINDOW | ENAB_EDGES },
	{ "fault=stuck-high=G2", "stuck-pin", 0, COLOURS, PICTURE | COLOURS },
	{ "fault=stuck-low=R4", "stuck-pin", 0, COLOURS, PICTURE | COLOURS },
	{ "fault=crossed=G1:G4", "swapped-pins", 0, COLOURS, PICTURE | COLOURS },
	{ "fault=bridged=G0:G5", "bridged-pins", 0, COLOURS, PICTURE | COLOURS },
	{ "fault=crossed=R:B", "swapped-colours", 0, COLOURS, PICTURE | COLOURS },
	{ "fault=rgb565", "rgb565-source", 0, COLOURS, PICTURE | COLOURS },
	{ "fault=dither", "dithered", 0, COLOURS | PICTURE, PICTURE | COLOURS },
	{ "fault=underrun", "underrun", 0, COLOURS | PICTURE, PICTURE | COLOURS },
};

#define MEDIUM                                                                                                                                     \
	"panel width 128 pixels\npanel height 96 pixels\ninput first-clock 40 clocks\ninput first-line 8 lines\n"                                  \
	"hsync.period min 170 clocks\nhsync.period typ 180 clocks\nhsync.period max 200 clocks\nhsync.period-time min 6 us\n"                      \
	"hsync.width min 8 clocks\nhsync.width max 24 clocks\nenab.width min 128 clocks\nenab.width max 128 clocks\n"                              \
	"enab.start min 30 clocks\nenab.start max 44 clocks\nvsync.period min 108 lines\nvsync.period typ 112 lines\nvsync.period max 120 lines\n" \
	"display.first-line min 6 lines\ndisplay.first-line max 10 lines\ndisplay.columns min 128 clocks\ndisplay.columns max 128 clocks\n"        \
	"display.lines min 96 lines\ndisplay.lines max 96 lines\n"

/* One that counts from the syncs' falls, one from HSYNC's rise, and one with ENAB alone. */
static const char *panel_of_kind(int kind)
{
	static const char *const keys[] = {
		MEDIUM,
		MEDIUM FROM_RISE
		"input first-clock 24 clocks\nenab.start max 30 clocks\ninput first-line 8 lines\ndisplay.first-line min 8 lines\ndisplay.first-line max 8 lines\n",
		MEDIUM
		"-hsync.setup\n-hsync.hold\n-hsync.width\n-vsync.setup\n-vsync.hold\n-vsync.width\n-vsync.phase\n-vsync.delay\n-enab.start\n-enab.idle\n-display.first-line\n-input\ninput latch-edge rising\ninput hsync-active none\ninput vsync-active none\ninput enab-active high\n",
	};

	return small_panel(keys[kind]);
}

static gboolean suits(const struct fault *fault, const char *panel_name)
{
	g_autoptr(psim_panel) panel = psim_panel_load(panel_name, NULL);

	return !(fault->pins & ~panel->pins);
}

/* The ids of the findings, between spaces. Advice on the instrument is left out. */
static char *causes_of(const char *panel_name, const char *options, const char *pattern,
		       gboolean expects)
{
	g_autofree char *source =
		g_strdup_printf("pattern=%s frames=4 samplerate=1G %s", pattern, options);
	g_autofree char *picture = g_strconcat("pattern=", pattern, NULL);
	g_autofree char *expect = g_strconcat("expect=", scratch_path("sent.png"), NULL);
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_panel) panel = psim_panel_load(panel_name, &error);
	g_autoptr(psim_options) for_source = options_of(g_strchomp(source));
	g_autoptr(psim_options) for_picture = options_of(picture);
	g_autoptr(psim_options) for_check = options_of(expects ? expect : NULL);
	GString *ids = g_string_new(" ");

	assert_no_error(error);
	psim_result_free(
		psim_capture_generate(scratch_path("sent.png"), panel, for_picture, &error));
	assert_no_error(error);
	psim_result_free(psim_capture_generate(scratch_path("bus.vcd"), panel, for_source, &error));
	assert_no_error(error);

	g_autoptr(psim_result) result =
		psim_capture_check(scratch_path("bus.vcd"), panel, for_check, &error);

	assert_no_error(error);
	for (unsigned int i = 0; i < result->findings->len; i++) {
		const char *id = g_array_index(result->findings, struct psim_finding, i).id;

		if (strcmp(id, "undersampled") != 0 && strcmp(id, "skew-sensitive") != 0)
			g_string_append_printf(ids, "%s ", id);
	}
	return g_string_free(ids, FALSE);
}

/* Whether @other leaves too little of the bus for @fault to be seen. */
static gboolean is_hidden(const struct fault *fault, const struct fault *other)
{
	return fault != other && (fault->needs & other->disturbs);
}

/* 1 if the causes are wrong. */
static int try_pair(const char *panel, const struct fault *one, const struct fault *other)
{
	g_autofree char *options =
		g_strconcat(one->options, " ", one == other ? "" : other->options, NULL);
	g_autofree char *causes = causes_of(panel, options, "bring-up", TRUE);
	g_auto(GStrv) ids = g_strsplit(g_strstrip(causes), " ", -1);
	gboolean right =
		(is_hidden(one, other) || g_strv_contains((const char *const *)ids, one->cause)) &&
		(is_hidden(other, one) || g_strv_contains((const char *const *)ids, other->cause));

	for (char **id = ids; *id; id++)
		right &= strcmp(*id, one->cause) == 0 || strcmp(*id, other->cause) == 0;
	if (!right)
		print_error("%s, %s: \"%s\"\n", strrchr(panel, '/') ? strrchr(panel, '/') : panel,
			    options, causes);
	return !right;
}

TEST(each_fault_alone_gives_its_cause_and_no_other)
{
	int wrong = 0;

	for (int kind = 0; kind < 3; kind++) {
		const char *panel = panel_of_kind(kind);

		for (const struct fault *fault = faults; fault < faults + G_N_ELEMENTS(faults);
		     fault++)
			wrong += suits(fault, panel) && try_pair(panel, fault, fault);
	}
	assert_int_equal(wrong, 0);
}

TEST(two_faults_give_their_causes_and_no_other)
{
	const char *trials = getenv("PANELSIM_TRIALS");
	const char *panels[] = { panel_of_kind(0), panel_of_kind(1), panel_of_kind(2) };
	g_autoptr(GRand) rand = g_rand_new_with_seed(1);
	int wrong = 0;

	for (long trial = 0; trial < (trials ? strtol(trials, NULL, 10) : 120); trial++) {
		const char *panel = panels[trial % 3];
		const struct fault *one = &faults[g_rand_int_range(rand, 0, G_N_ELEMENTS(faults))];
		const struct fault *other =
			&faults[g_rand_int_range(rand, 0, G_N_ELEMENTS(faults))];

		wrong += suits(one, panel) && suits(other, panel) && try_pair(panel, one, other);
	}
	assert_int_equal(wrong, 0);
}

TEST(a_sound_bus_has_no_finding_whatever_its_picture)
{
	for (int kind = 0; kind < 3; kind++) {
		for (const char *const *pattern = psim_pattern_names; *pattern; pattern++) {
			g_autofree char *alone =
				causes_of(panel_of_kind(kind), "", *pattern, FALSE);
			g_autofree char *expected =
				causes_of(panel_of_kind(kind), "jitter=1ns", *pattern, TRUE);

			assert_string_equal(alone, " ");
			assert_string_equal(expected, " ");
		}
	}
}

TEST(each_fault_gives_the_same_result_edge_by_edge)
{
	static const char *const rates[] = { "", "samplerate=1G ", "samplerate=97M ",
					     "samplerate=61M " };
	const struct psim_check_plan singly = { .frames = psim_usual_plan.frames,
						.edge_by_edge = TRUE };
	const struct psim_options *defaults = psim_options_or_defaults(NULL);

	for (size_t i = 0; i < G_N_ELEMENTS(faults) * G_N_ELEMENTS(rates); i++) {
		const struct fault *fault = &faults[i / G_N_ELEMENTS(rates)];
		const char *name =
			panel_of_kind(suits(fault, panel_of_kind((int)(i % 3))) ? (int)(i % 3) : 0);
		g_autoptr(psim_panel) panel = psim_panel_load(name, NULL);
		g_autofree char *text =
			g_strconcat(i % 5 ? "" : "pattern=noise ", rates[i % G_N_ELEMENTS(rates)],
				    fault->options, NULL);
		g_autoptr(psim_options) options = options_of(text);
		const char *path = scratch_path(i % G_N_ELEMENTS(rates) > 1 ? "bus.sr" : "bus.vcd");
		g_autoptr(psim_result) made = psim_capture_generate(path, panel, options, NULL);

		psim_simd_is_off = TRUE;

		g_autoptr(psim_result) one = psim_run_capture(path, panel, defaults, &singly, NULL);

		psim_simd_is_off = FALSE;

		g_autoptr(psim_result) other =
			psim_run_capture(path, panel, defaults, &psim_usual_plan, NULL);

		assert_true(made && one && other);
		assert_same_result(one, other);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_fault_alone_gives_its_cause_and_no_other),
		cmocka_unit_test(two_faults_give_their_causes_and_no_other),
		cmocka_unit_test(a_sound_bus_has_no_finding_whatever_its_picture),
		cmocka_unit_test(each_fault_gives_the_same_result_edge_by_edge),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
